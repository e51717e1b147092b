//! How far a measurement lies outside what a model expects, on one scale for all quantities.

use crate::measurement::{Observable, Point};
use crate::study::predictor::Estimate;

/// One step of a temperature, K.
pub const KELVIN_STEP: f64 = 5.0;
/// One step of an amount or an activity coefficient, as a factor.
const FACTOR_STEP: f64 = 2.0;
/// One step of a large amount, which has no room to grow by factors, in per cent.
const PERCENT_STEP: f64 = 12.0;
/// One step of a saturation pressure, as a factor.
const PRESSURE_STEP: f64 = 1.5;
/// Amounts of wax below this differ by nothing that can be measured, mass %.
const TRACE_OF_WAX: f64 = 0.1;
/// A phase's minor components are predicted to no better than this, in per cent.
const TRACE_IN_PHASE: f64 = 2.0;
/// A band without the scatter of measuring, or the lack of any, is allowed this many steps for it.
const SCATTER: f64 = 0.6;
/// A measurement may be off by this many of its stated uncertainties.
const UNCERTAINTIES: f64 = 3.0;

/// The steps by which a point lies outside its band. It is zero inside.
pub fn steps_outside(point: &Point, estimate: &Estimate) -> f64 {
    let [low, high] = estimate.band.unwrap_or([estimate.value; 2]);
    let slack = UNCERTAINTIES * point.uncertainty.unwrap_or(0.0);
    let steps = if point.measured - slack > high {
        steps_between(point.observable, high, point.measured - slack)
    } else if point.measured + slack < low && !point.is_lower_bound() {
        steps_between(point.observable, point.measured + slack, low)
    } else {
        0.0
    };
    if estimate.has_band_of_measurement() {
        steps
    } else {
        (steps - SCATTER).max(0.0)
    }
}

/// The steps from a point to the calculated value itself.
pub fn steps_from_value(point: &Point, estimate: &Estimate) -> f64 {
    let lower = point.measured.min(estimate.value);
    let upper = point.measured.max(estimate.value);
    steps_between(point.observable, lower, upper)
}

fn steps_between(observable: Observable, lower: f64, upper: f64) -> f64 {
    let of_amount = |trace: f64| {
        let by_factor = ((upper + trace) / (lower + trace)).log(FACTOR_STEP);
        by_factor.max((upper - lower) / PERCENT_STEP)
    };
    match observable {
        Observable::Wat(_) => (upper - lower) / KELVIN_STEP,
        Observable::Solid(_) => of_amount(TRACE_OF_WAX),
        Observable::Share(_) => of_amount(TRACE_IN_PHASE),
        Observable::Activity(_) => (upper / lower).log(FACTOR_STEP),
        Observable::Saturation(_) => (upper / lower).log(PRESSURE_STEP),
    }
}
