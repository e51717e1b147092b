//! The fit of a tuning.

use super::findings::{self, Conflict, Knowledge};
use super::{bound, choice};
use crate::data::Points;
use crate::error::Result;
use crate::fit::{Progress, Search};
use crate::fluid::record::Record;
use crate::fluid::{Fluid, Library};
use crate::math::dot;
use crate::measurement::Point;
use crate::study::binding::BoundPoints;
use crate::study::method::{Method, ParameterSpec};
use crate::study::model_fit::{ModelFit, Request};
use crate::study::predictors::Predictors;
use crate::study::scores::Scores;
use crate::study::validate::{Residual, score};
use indexmap::IndexMap;

const STARTS: usize = 3;
/// With this many amounts of wax, their scatter is estimated and no longer only assumed.
const ENOUGH_FOR_SCATTER: usize = 5;
/// In that estimate, the assumed uncertainty counts as this many points.
const WEIGHT_OF_ASSUMPTION: f64 = 1.0;
/// The degrees of freedom that the fit is taken to use up among the amounts.
const USED_UP: f64 = 2.0;

pub struct Tuned {
    pub before: Scores,
    pub fit: ModelFit,
    pub predictors: Predictors,
    /// Of each point, as the fit used it.
    pub uncertainties: Vec<f64>,
    /// How many of those were not stated.
    pub assumed: usize,
    /// In the order of the fit's parameters.
    pub knowledge: Vec<Knowledge>,
    pub conflicts: Vec<Conflict>,
    /// The uncertainty that WATs were given because they contradict each other, K.
    pub scatter_of_wats: Option<f64>,
}

fn is_amount(point: &Point) -> bool {
    point.observable.is_amount()
}

fn is_wat(point: &Point) -> bool {
    point.observable.wat().is_some()
}

/// The standard deviation of the WATs about the tuned model, if two of them contradict each other.
fn scatter_of_wats(fit: &ModelFit, conflicts: &[Conflict]) -> Option<f64> {
    let is_of_wat = |row: usize| is_wat(&fit.points[row]);
    let between_wats = |own: &Conflict| is_of_wat(own.row) && own.rival.is_some_and(is_of_wat);
    let wats = (0..fit.points.len()).filter(|&row| is_of_wat(row));
    let deviations: Vec<f64> = wats.filter_map(|row| fit.scores.deviation(row)).collect();
    let variance = dot(&deviations, &deviations) / (deviations.len() as f64 - 1.0).max(1.0);
    // The instruments' parameters can take up the gap between a WAT and a pour point above it, and so hide it.
    let gap = |own: &Conflict| Some(fit.points[own.row].measured - fit.points[own.rival?].measured);
    let widest_gap = conflicts
        .iter()
        .filter(|own| own.is_pour_point_above_wat)
        .filter_map(gap)
        .fold(0.0, f64::max);
    let scatter = variance.sqrt().max(widest_gap / std::f64::consts::SQRT_2);
    conflicts.iter().any(between_wats).then_some(scatter)
}

/// `fluid` is the whole fluid, of which the points may hold only the dead oil. `own` parameters replace or join the chosen ones.
pub fn tune(
    base: &Predictors,
    (name, fluid): (&str, &Fluid),
    mut points: Points,
    own: &IndexMap<String, ParameterSpec>,
    seed: u64,
    library: &Library,
    progress: &dyn Progress,
) -> Result<Tuned> {
    let model = &base.shared.model;
    let seen = BoundPoints::new(points.clone(), base, library)?.points;
    let mut parameters = choice::parameters(model, fluid, &seen.points, library)?;

    parameters.extend(own.clone());
    let unstated: Vec<usize> = (0..points.points.len())
        .filter(|&row| points.points[row].uncertainty.is_none())
        .collect();
    let assumed = Point::usual_uncertainties(&points.points);
    for (point, usual) in points.points.iter_mut().zip(assumed) {
        point.uncertainty.get_or_insert(usual);
    }
    let usual = Method::default();
    let method = Method {
        search: Search {
            starts: STARTS,
            seed,
            ..usual.search
        },
        ..usual
    };
    let request = Request {
        base,
        parameters: &parameters,
        residual: Residual::Temperature,
        method: &method,
    };
    let tick = progress.task("tuning", 3);

    let (before, _) = score(points.clone(), base, library, progress)?;
    tick();
    let mut fit = request.fit(points.clone(), library, progress)?;
    tick();
    let amounts: Vec<usize> = unstated
        .iter()
        .copied()
        .filter(|&row| is_amount(&points.points[row]))
        .collect();
    if amounts.len() >= ENOUGH_FOR_SCATTER {
        let assumed = points.points[amounts[0]].uncertainty.unwrap_or(1.0);
        let squares: f64 = amounts
            .iter()
            .filter_map(|&row| fit.scores.deviation(row))
            .map(|deviation| deviation * deviation)
            .sum();
        let variance = (squares + WEIGHT_OF_ASSUMPTION * assumed * assumed)
            / (amounts.len() as f64 - USED_UP + WEIGHT_OF_ASSUMPTION);
        amounts
            .iter()
            .for_each(|&row| points.points[row].uncertainty = Some(variance.sqrt()));
        fit = request.fit(points.clone(), library, progress)?;
    }
    let first = Predictors::new(&fit.file, library)?;
    let conflicts = findings::conflicts(&first.shared, &fit.points, &fit.scores);
    let scatter_of_wats = scatter_of_wats(&fit, &conflicts);
    if let Some(scatter) = scatter_of_wats {
        for point in points.points.iter_mut().filter(|point| is_wat(point)) {
            point.uncertainty = point.uncertainty.map(|own| own.max(scatter));
        }
        fit = request.fit(points.clone(), library, progress)?;
    }
    if fit.points.iter().any(Point::is_lower_bound) {
        let unbounded = request.fit(bound::unheeded(&points), library, progress)?;
        let unbounded = Predictors::new(&unbounded.file, library)?;
        if let Some(stand_in) = bound::stand_in(&unbounded.shared, &fit.points) {
            fit = request.fit_with(points.clone(), Some(&stand_in), library, progress)?;
        }
    }
    tick();
    fit.file.oil = Some(Record::of(name, &fluid.origin()));
    let predictors = Predictors::new(&fit.file, library)?;
    Ok(Tuned {
        knowledge: fit
            .fitted
            .parameters
            .iter()
            .map(|estimate| {
                let bounds = model.key(&estimate.name, library)?.1.bounds;
                Ok(Knowledge::of(estimate, &parameters[&estimate.name], bounds))
            })
            .collect::<Result<_>>()?,
        conflicts,
        scatter_of_wats,
        uncertainties: points
            .points
            .iter()
            .filter_map(|point| point.uncertainty)
            .collect(),
        assumed: unstated.len(),
        before,
        fit,
        predictors,
    })
}
