//! The `validate` stage.

use super::settings::{Settings, assign, summary_columns};
use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::output::Output;
use crate::campaign::values::{Expression, Many};
use crate::campaign::{plots, tabulate};
use crate::error::Result;
use crate::study::validate::{Residual, cautions_at, prepare, validate};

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

impl Validate {
    pub fn run(&self, context: &Context) -> Result<Output> {
        let predictors = context.model(self.model.as_ref())?;
        let model = &predictors.shared.model;
        model.check_names(
            context.library(),
            context
                .all_points(&self.data)?
                .points
                .iter()
                .map(|point| &*point.fluid),
        )?;
        let points = prepare(
            context.points(&self.data, self.condition.as_ref())?,
            model,
            self.residual,
            context.library(),
        )?;
        let scores = validate(
            &points,
            &assign(context, &predictors, &self.set, &points.table)?,
            context.progress,
        );
        let by = summary_columns(&self.by);
        let mut output = tabulate::validation(&scores, &by)?;
        output.warnings = cautions_at(model, &points);
        if self.plot {
            output.figures = plots::deviations(&output.tables["points"], &scores.units, &by)?;
        }
        Ok(output)
    }
}
