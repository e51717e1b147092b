//! A model against measurements.

use super::binding::BoundPoints;
use super::far_off;
use super::liquid_split;
use super::predictor::Answer;
use super::predictors::{Assigned, Predictors};
use super::scores::Scores;
use crate::data::{Column, Points};
use crate::error::{Failure, Kind, Notice, Result};
use crate::fit::Progress;
use crate::fluid::units::Pressure;
use crate::fluid::{Fluid, Library};
use crate::math::vector::separation;
use crate::measurement::{Activity, Memo, Observable, Point};
use crate::models::{Model, support};
use indexmap::IndexSet;
use rayon::prelude::*;
use std::sync::Arc;

/// Points between two steps of a progress bar.
const STRIDE: usize = 256;
/// Each flash starts from the one before within runs of this length, which do not depend on the threads.
pub(super) const RUN: usize = 25;
/// A flash starts from the one before only if their temperatures are this close, K.
const NEAR_TEMPERATURE: f64 = 6.0;
/// A flash starts from the one before only if their mole fractions' differences sum to less than this.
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

/// What the model ignores or assumes of a user's components, and the ways in which predictions at these fluids and
/// pressures leave its support.
pub fn cautions<'a>(model: &Model, states: impl Iterator<Item = (&'a Fluid, f64)>) -> Vec<Notice> {
    const CHECKED_SYSTEMS: usize = 100;
    let mut notices = IndexSet::new();
    let mut limits = IndexSet::new();
    let mut systems = IndexSet::new();
    for (fluid, pressure) in states {
        notices.extend(model.solute_notices(fluid, pressure));
        if liquid_split::is_checked(model, fluid) && systems.len() < CHECKED_SYSTEMS {
            let names: Vec<_> = fluid
                .components
                .iter()
                .map(|own| own.name.clone())
                .collect();
            if systems.insert(names) {
                notices.extend(liquid_split::notice(model, fluid, pressure));
            }
        }
        if let Ok(pressure) = Pressure::from_mpa(pressure) {
            limits.extend(model.cautions(fluid, pressure));
        }
    }
    let extrapolated = support::in_one_sentence(limits.into_iter());
    notices.extend(extrapolated.map(|sentence| Kind::Extrapolated.says(sentence)));
    notices.into_iter().collect()
}

impl Residual {
    /// The activity that a point implies is calculated once, so values that are set or fitted later reach only the liquid.
    pub fn ignoring<'a>(
        self,
        model: &Model,
        mut names: impl Iterator<Item = &'a String>,
    ) -> Option<Notice> {
        if !matches!(self, Self::Activity) {
            return None;
        }
        let name =
            names.find(|name| !model.is_of_liquid(name.split('/').next().unwrap_or_default()))?;
        Some(Kind::Interpreted.says(format!(
            "`{name}` is no parameter of the liquid, and `residual: activity` takes the crystals as the model first has them, \
             so its value is ignored; use `residual: temperature`"
        )))
    }
}

pub fn cautions_at(model: &Model, points: &Points) -> Vec<Notice> {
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
        component: named
            .or(point.fluid.main_solute())
            .unwrap_or(point.fluid.components.len() - 1),
    };
    let measured = activity.at_saturation(&mut model.system(&point.fluid, point.pressure).ok()?)?;
    Some(Point {
        observable: Observable::Activity(activity),
        measured,
        uncertainty: None,
        presumed_instrument: None,
        ..point.clone()
    })
}

/// Restates liquidus points as `residual` asks, and adds the columns that depend on the model.
pub fn restate(
    Points { points, table }: &mut Points,
    model: &Model,
    residual: Residual,
    library: &Library,
) {
    for (row, point) in points.iter_mut().enumerate() {
        if residual == Residual::Activity
            && point.observable.wat().is_some()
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
}

/// Points that are bound to a model and restated for it, with a warning if it is extrapolated there.
pub fn prepare(
    points: Points,
    predictors: &Predictors,
    residual: Residual,
    library: &Library,
) -> Result<BoundPoints> {
    let mut bound = BoundPoints::new(points, predictors, library)?;
    let model = &bound.model(0).shared.clone().model;
    restate(&mut bound.points, model, residual, library);
    bound.notices.extend(cautions_at(model, &bound.points));
    Ok(bound)
}

/// A model against all of some points, with what the user should know.
pub fn score(
    points: Points,
    predictors: &Predictors,
    library: &Library,
    progress: &dyn Progress,
) -> Result<(Scores, Vec<Notice>)> {
    predictors
        .shared
        .model
        .check_names(library, points.fluids())?;
    let bound = prepare(points, predictors, Residual::Temperature, library)?;
    let assigned = bound.assigned();
    let scores = validate(&bound.points, &assigned, progress);
    let mut notices = far_off::notices(&bound.points, &assigned, &scores);
    notices.extend(bound.notices);
    Ok((scores, notices))
}

/// Whether a point's equilibrium is a good start for the next one's, as it is along a wax curve.
fn leads_to(point: &Point, next: &Point) -> bool {
    let (fluid, other) = (&point.fluid, &next.fluid);
    point.observable.is_flash()
        && next.observable.is_flash()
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
        lower_bounds: all.iter().map(Point::is_lower_bound).collect(),
        ..Scores::default()
    }
}
