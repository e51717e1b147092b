//! A model against measurements.

use super::predict::RUN;
use super::predictor::{Answer, Assigned};
use super::scores::Scores;
use crate::data::{Column, Points};
use crate::error::{Failure, Result};
use crate::fit::Progress;
use crate::fluid::units::Pressure;
use crate::fluid::{Fluid, Library};
use crate::math::vector::separation;
use crate::measurement::{Activity, Memo, Observable, Point};
use crate::models::Model;
use indexmap::IndexSet;
use rayon::prelude::*;
use std::sync::Arc;

/// Points between two steps of a progress bar.
const STRIDE: usize = 256;
/// A flash starts from the one before if they differ by no more than this in K, and than the next in the sum of their
/// mole fractions' differences.
const NEAR_TEMPERATURE: f64 = 6.0;
const NEAR_COMPOSITION: f64 = 0.02;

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

/// Whether a point's equilibrium is a good start for the next one's, as it is along a wax curve.
fn leads_to(point: &Point, next: &Point) -> bool {
    let is_flash = |point: &Point| {
        matches!(
            point.observable,
            Observable::Solid(_) | Observable::Share(_)
        )
    };
    let (fluid, other) = (&point.fluid, &next.fluid);
    is_flash(point)
        && is_flash(next)
        && point.pressure == next.pressure
        && (point.temperature() - next.temperature()).abs() <= NEAR_TEMPERATURE
        && Arc::ptr_eq(&fluid.components, &other.components)
        && separation(&fluid.fractions, &other.fractions) < NEAR_COMPOSITION
}

/// Calculates every point with its own predictor.
pub fn validate(points: &Points, predictors: &Assigned, progress: &dyn Progress) -> Scores {
    let all = &points.points;
    let tick = progress.task("points", all.len().div_ceil(STRIDE));
    let answer = |row: usize, memo: &mut Memo| {
        if row.is_multiple_of(STRIDE) {
            tick();
        }
        let point = &all[row];
        progress.check()?;
        point.check()?;
        predictors
            .of(row)?
            .observe(&point.fluid, point.pressure, point.observable, memo)
    };
    let mut answers: Vec<Answer> = vec![Err(Failure::Interrupted); all.len()];
    answers
        .par_chunks_mut(RUN)
        .enumerate()
        .with_max_len(1)
        .for_each(|(chunk, answers)| {
            let mut slots: Vec<_> = (chunk * RUN..).zip(answers).collect();
            let runs: Vec<_> = slots
                .chunk_by_mut(|a, b| leads_to(&all[a.0], &all[b.0]))
                .collect();
            runs.into_par_iter().for_each(|run| {
                let mut memo = Memo::default();
                run.iter_mut()
                    .for_each(|(row, slot)| **slot = answer(*row, &mut memo));
            });
        });
    Scores {
        described: points.table.clone(),
        measured: points.points.iter().map(|point| point.measured).collect(),
        units: points
            .points
            .iter()
            .map(|point| point.observable.unit())
            .collect(),
        answers,
        ..Scores::default()
    }
}
