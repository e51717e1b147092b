//! The `validate` stage.

use super::{Settings, assign};
use crate::campaign::context::{Context, Output};
use crate::campaign::predictor::Predictors;
use crate::campaign::spec::ModelSpec;
use crate::campaign::values::{Expression, Many};
use crate::campaign::{plots, score};
use crate::data::Table;
use crate::data::points::{Point, Points, describe};
use crate::equilibrium::observe::{Observable, measured_activity};
use crate::error::Result;
use crate::fluid::Library;
use crate::models::Model;

/// What is compared at a liquidus point.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Residual {
    /// The WAT.
    #[default]
    Temperature,
    /// The activity coefficient that the pure crystal implies: of the component in the `solid` column, else of the longest n-alkane.
    Activity,
}

/// Scores a model on measurements. Tables: the summary, and `points`.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Validate {
    /// Datasets of points.
    data: Many<String>,
    /// Use only the points in which this holds.
    #[serde(rename = "where")]
    condition: Option<Expression>,
    model: Option<ModelSpec>,
    /// Parameter values, each a formula of the point's columns and of earlier stages' values.
    #[serde(default)]
    set: Settings,
    #[serde(default)]
    residual: Residual,
    /// The columns that group the summary. Default `dataset`.
    by: Option<Many<String>>,
    /// Draw parity and residual plots.
    #[serde(default)]
    plot: bool,
}

pub fn summary_columns(by: &Option<Many<String>>) -> Vec<String> {
    by.as_ref().map_or(vec!["dataset".into()], |by| by.to_vec())
}

/// Adds the columns that depend on the model, and restates liquidus points as `residual` asks.
pub fn prepare(points: Points, model: &Model, residual: Residual, library: &Library) -> Result<Points> {
let mut points = points.in_edition(model.edition)?;
    let as_activity = |point: &Point, solid: Option<&str>| {
        let named = solid.and_then(|name| point.fluid.position(&library.find(name)?.name));
        let (temperature, component) = (point.measured, named.unwrap_or(point.fluid.components.len() - 1));
        let measured = measured_activity(&mut model.system(&point.fluid, point.pressure).ok()?, temperature, component)?;
        Some(Point { observable: Observable::Activity { temperature, component }, measured, uncertainty: None, ..point.clone() })
    };
    for (row, point) in points
        .points
        .iter_mut()
        .enumerate()
        .filter(|(_, point)| residual == Residual::Activity && matches!(point.observable, Observable::Wat { .. }))
    {
        // A point that cannot be restated is out of the model's range as a WAT too.
        if let Some(restated) = as_activity(point, points.table.cell("solid", row).text()) {
            *point = restated;
        }
    }
    points.table.fill("formers", points.points.iter().map(|point| score::formers(model, &point.fluid)));
    points.table.set("unit", crate::data::Column::of_texts(points.points.iter().map(|point| describe(point.observable).1)));
Ok(points)
}

/// The table of deviations.
pub fn deviations(context: &Context, predictors: &Predictors, set: &Settings, points: &Points) -> Result<Table> {
    let assigned = assign(context, predictors, set, &points.table)?;
    Ok(score::points_table(points, &score::solve(points, &assigned, context.progress)))
}

pub fn cautions(model: &Model, points: &Points) -> Vec<String> {
    score::cautions(model, points.points.iter().map(|point| (&*point.fluid, point.pressure)))
}

impl Validate {
    pub fn run(&self, context: &Context) -> Result<Output> {
        let predictors = context.model(self.model.as_ref())?;
        let model = &predictors.shared.model;
        model.check_names(context.library(), context.all_points(&self.data)?.points.iter().map(|point| &*point.fluid))?;
        let points = prepare(context.points(&self.data, self.condition.as_ref())?, model, self.residual, context.library())?;
        let (table, by) = (deviations(context, &predictors, &self.set, &points)?, summary_columns(&self.by));
        let output = Output {
            figures: if self.plot { plots::deviations(&table, &by)? } else { Default::default() },
            warnings: [cautions(model, &points), score::refusals(&table)?].concat(),
            failures: score::named(&table, "failed"),
            ..Output::default()
        };
        Ok(output.with("", score::summary(&table, &by)?).with("points", table))
    }
}
