//! What a tuning learnt about each parameter, and which measurements cannot both be right.

use crate::fit::noise::NORMAL;
use crate::measurement::{Point, Wat};
use crate::study::estimation::ParameterEstimate;
use crate::study::method::ParameterSpec;
use crate::study::predictor::Predictor;
use crate::study::scores::Scores;

/// A parameter whose error is below this share of its prior's is fixed by the data.
const FIXED: f64 = 0.5;
/// A parameter whose error is above this share of its prior's was hardly touched by the data.
const UNTOUCHED: f64 = 0.9;
/// A point, or a parameter, this many standard deviations from where it should be needs explaining.
const STRAINED: f64 = 2.5;

#[derive(Debug, Clone, Copy)]
pub struct Knowledge {
    pub before: Option<f64>,
    /// Its standard error over that of its prior.
    pub remaining: Option<f64>,
    /// Taken in logarithms where the prior is, and within the parameter's bounds.
    pub interval: Option<[f64; 2]>,
    /// Whether the data pulled it far outside its prior.
    pub is_strained: bool,
}

impl Knowledge {
    pub(super) fn of(
        estimate: &ParameterEstimate,
        spec: &ParameterSpec,
        (least, most): (f64, f64),
    ) -> Self {
        let ParameterEstimate {
            value,
            std_error,
            interval,
            ..
        } = *estimate;
        let start = spec.start.unwrap_or(value);
        let width = spec.prior.or(spec.log_prior.map(|spread| spread * value));
        let pull = spec
            .prior
            .map(|prior| (value - start) / prior)
            .or(spec.log_prior.map(|spread| (value / start).ln() / spread));
        let in_logarithms = spec
            .log_prior
            .and(std_error)
            .map(|error| [-NORMAL, NORMAL].map(|side| value * (side * error / value).exp()));
        Self {
            before: spec.start,
            remaining: std_error
                .zip(width)
                .map(|(error, width)| (error / width).min(1.0)),
            interval: in_logarithms
                .or(interval)
                .map(|ends| ends.map(|end| end.clamp(least, most))),
            is_strained: pull.is_some_and(|pull| pull.abs() > STRAINED),
        }
    }

    pub fn is_fixed(&self) -> bool {
        !self.is_strained && self.remaining.is_none_or(|share| share < FIXED)
    }

    pub fn rests_on_prior(&self) -> bool {
        !self.is_strained && self.remaining.is_some_and(|share| share > UNTOUCHED)
    }
}

/// A point that the tuned model misses by far more than its uncertainty.
#[derive(Debug, Clone, Copy)]
pub struct Conflict {
    pub row: usize,
    /// In its own uncertainties.
    pub miss: f64,
    /// The point that pulls hardest the other way. Nothing if only the priors do.
    pub rival: Option<usize>,
    /// Whether it contradicts its rival under any model. `miss` is then the gap between them, in their joint uncertainty.
    pub is_pour_point_above_wat: bool,
}

/// A pour point far above a WAT that was seen in the same oil.
fn pour_point_above_wat(points: &[Point], row: usize) -> Option<Conflict> {
    let bound = Some(&points[row]).filter(|point| point.is_lower_bound())?;
    let is_open = |point: &Point| point.observable.is_open_to_air(point.pressure);
    let is_comparable = |other: &Point| {
        matches!(other.observable.wat(), Some(Wat::Seen(_)))
            && !other.is_lower_bound()
            && other.fluid.has_gas() == bound.fluid.has_gas()
            && (other.pressure == bound.pressure || is_open(other) && is_open(bound))
    };
    let gap = |other: usize| {
        let uncertainty = bound.uncertainty?.hypot(points[other].uncertainty?);
        Some((
            other,
            (bound.measured - points[other].measured) / uncertainty,
        ))
    };
    let (rival, miss) = (0..points.len())
        .filter(|&other| is_comparable(&points[other]))
        .filter_map(gap)
        .max_by(|a, b| a.1.total_cmp(&b.1))?;
    (miss > STRAINED).then_some(Conflict {
        row,
        miss,
        rival: Some(rival),
        is_pour_point_above_wat: true,
    })
}

/// Point j moves the prediction of point i by cov(i, j) × its residual/σ².
pub(super) fn conflicts(predictor: &Predictor, points: &[Point], scores: &Scores) -> Vec<Conflict> {
    let miss = |row: usize| Some(scores.deviation(row)? / points[row].uncertainty?);
    let gradients: Vec<_> = points
        .iter()
        .map(|point| {
            predictor
                .linearised(&point.fluid, point.pressure, point.observable)
                .ok()
        })
        .collect();
    let conflict = |row: usize| {
        let own = miss(row).filter(|miss| miss.abs() > STRAINED)?;
        let push = |other: usize| {
            let coupling =
                predictor.covariance(&gradients[row].as_ref()?.1, &gradients[other].as_ref()?.1);
            let size = miss(other).filter(|miss| miss.abs() > 1.0)? / points[other].uncertainty?;
            Some((other, -own.signum() * coupling * size)).filter(|(_, push)| *push > 0.0)
        };
        let rival = (0..points.len())
            .filter_map(push)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        Some(Conflict {
            row,
            miss: own,
            rival: rival.map(|(other, _)| other),
            is_pour_point_above_wat: false,
        })
    };
    let mut all: Vec<Conflict> = (0..points.len()).filter_map(conflict).collect();
    let pairs: Vec<_> = all
        .iter()
        .map(|conflict| (conflict.row, conflict.rival))
        .collect();
    all.retain(|conflict| {
        conflict.rival.is_none_or(|rival| {
            rival > conflict.row || !pairs.contains(&(rival, Some(conflict.row)))
        })
    });
    for plain in (0..points.len()).filter_map(|row| pour_point_above_wat(points, row)) {
        let is_reversed =
            |own: &Conflict| Some(own.row) == plain.rival && own.rival == Some(plain.row);
        all.retain(|own| own.row != plain.row && !is_reversed(own));
        all.push(plain);
    }
    all
}
