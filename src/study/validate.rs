//! A model against measurements.

use super::predictor::Assigned;
use super::scores::Scores;
use crate::data::{Column, Points};
use crate::error::Result;
use crate::fit::Progress;
use crate::fluid::units::Pressure;
use crate::fluid::{Fluid, Library};
use crate::measurement::{Activity, Memo, Observable, Point};
use crate::models::Model;
use indexmap::IndexSet;
use rayon::prelude::*;

/// Points between two steps of a progress bar.
const STRIDE: usize = 256;

/// What is compared at a liquidus point.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Residual {
    /// The WAT.
    #[default]
    Temperature,
    /// The activity coefficient that the pure crystal implies: of the component in the `solid` column, else of the longest n-alkane.
    Activity,
}

/// Sansot's Nb: how many components can enter the wax.
pub fn formers(model: &Model, fluid: &Fluid) -> Option<usize> {
    model
        .formers_of(fluid, 0.0)
        .ok()
        .map(|formers| formers.len())
}

/// The ways in which predictions at these fluids and pressures leave the model's support.
pub fn cautions<'a>(model: &Model, states: impl Iterator<Item = (&'a Fluid, f64)>) -> Vec<String> {
    let of_state = |(fluid, pressure): (&Fluid, f64)| {
        Some(model.cautions(fluid, Pressure::from_mpa(pressure).ok()?))
    };
    let all: IndexSet<&str> = states.filter_map(of_state).flatten().collect();
    all.into_iter().map(String::from).collect()
}

pub fn cautions_at(model: &Model, points: &Points) -> Vec<String> {
    cautions(
        model,
        points
            .points
            .iter()
            .map(|point| (&*point.fluid, point.pressure)),
    )
}

/// Nothing for a point that is out of the model's range, as it is as a WAT too.
fn as_activity(
    point: &Point,
    crystal: Option<&str>,
    model: &Model,
    library: &Library,
) -> Option<Point> {
    let named = crystal.and_then(|name| point.fluid.position(&library.find(name)?.name));
    let activity = Activity {
        temperature: point.measured,
        component: named.unwrap_or(point.fluid.components.len() - 1),
    };
    let measured = activity.at_saturation(&mut model.system(&point.fluid, point.pressure).ok()?)?;
    Some(Point {
        observable: Observable::Activity(activity),
        measured,
        uncertainty: None,
        ..point.clone()
    })
}

/// The points as the model needs them: with cuts completed by its rules, liquidus points restated as `residual`
/// asks, and the columns that depend on the model.
pub fn prepare(
    points: Points,
    model: &Model,
    residual: Residual,
    library: &Library,
) -> Result<Points> {
    let Points {
        mut points,
        mut table,
    } = points.in_edition(model.edition)?;
    for (row, point) in points.iter_mut().enumerate() {
        if residual == Residual::Activity
            && matches!(point.observable, Observable::Wat(_))
            && let Some(restated) =
                as_activity(point, table.cell("solid", row).text(), model, library)
        {
            *point = restated;
        }
    }
    table.fill(
        "formers",
        points.iter().map(|point| formers(model, &point.fluid)),
    );
    table.set(
        "unit",
        Column::of_texts(points.iter().map(|point| point.observable.unit().name())),
    );
    Ok(Points { points, table })
}

/// Calculates every point with its own predictor.
pub fn validate(points: &Points, predictors: &Assigned, progress: &dyn Progress) -> Scores {
    let tick = progress.task("points", points.points.len().div_ceil(STRIDE));
    let answer = |(row, point): (usize, &Point)| {
        if row % STRIDE == 0 {
            tick();
        }
        progress.check()?;
        point.check()?;
        predictors.of(row)?.observe(
            &point.fluid,
            point.pressure,
            point.observable,
            &mut Memo::default(),
        )
    };
    Scores {
        described: points.table.clone(),
        measured: points.points.iter().map(|point| point.measured).collect(),
        units: points
            .points
            .iter()
            .map(|point| point.observable.unit())
            .collect(),
        answers: points
            .points
            .par_iter()
            .enumerate()
            .with_max_len(STRIDE)
            .map(answer)
            .collect(),
        ..Scores::default()
    }
}
