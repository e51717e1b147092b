//! A lower bound on the WAT, as a tuning uses it.
//!
//! A bound cuts off the low side of what the priors and the measurements allow, and leaves the high side. A tuned model is a
//! normal distribution, so it takes the one with the mean and the 90th percentile of what is left. Both rise with the bound.

use crate::data::Points;
use crate::measurement::{Instrument, Observable, Point, Wat};
use crate::study::model_fit::StandIn;
use crate::study::predictor::Predictor;
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

/// The share of the distribution above the percentile that is kept.
const UPPER_TAIL: f64 = 0.1;
/// A bound that lies more standard deviations than this below the WAT cuts off nothing.
const IDLE_BELOW: f64 = -3.0;
/// One that lies further above it leaves nothing but the bound itself, and the normal tail would underflow.
const FARTHEST: f64 = 30.0;
/// A point with this uncertainty pulls on nothing, K.
const UNHEEDED: f64 = 1e6;

/// The same points, with bounds that have no effect.
pub(super) fn unheeded(points: &Points) -> Points {
    let mut points = points.clone();
    for point in points.points.iter_mut().filter(|own| own.is_lower_bound()) {
        point.uncertainty = Some(UNHEEDED);
    }
    points
}

/// A normal distribution of the WAT that would be measured at a bound's point, without that bound.
struct Expected {
    row: usize,
    wat: f64,
    spread: f64,
    /// Where the bound lies, in standard deviations.
    cut: f64,
}

/// The mean and the standard deviation that stand for a standard normal distribution above `cut`.
fn above(cut: f64) -> (f64, f64) {
    let normal = Normal::standard();
    let left = normal.sf(cut);
    let mean = normal.pdf(cut) / left;
    let percentile = -normal.inverse_cdf(UPPER_TAIL * left);
    (mean, (percentile - mean) / -normal.inverse_cdf(UPPER_TAIL))
}

/// The measured WAT that has the effect of the tightest bound, which implies the others. `unbounded` was tuned without them.
pub(super) fn stand_in(unbounded: &Predictor, points: &[Point]) -> Option<StandIn> {
    let expected = |row: usize| {
        let point = &points[row];
        let (wat, slopes) = unbounded
            .linearised(&point.fluid, point.pressure, point.observable)
            .ok()?;
        let spread = unbounded
            .covariance(&slopes, &slopes)
            .sqrt()
            .hypot(point.uncertainty?);
        let cut = (point.measured - wat) / spread;
        Some(Expected {
            row,
            wat,
            spread,
            cut,
        })
    };
    let Expected {
        row,
        wat,
        spread,
        cut,
    } = (0..points.len())
        .filter(|&row| points[row].is_lower_bound())
        .filter_map(expected)
        .max_by(|a, b| a.cut.total_cmp(&b.cut))
        .filter(|own| (IDLE_BELOW..FARTHEST).contains(&own.cut))?;
    let (mean, width) = above(cut);
    // A measurement moves the mean by this share of its distance, and takes the same share off the variance.
    let gain = 1.0 - width * width;
    let bound = &points[row];
    let instrument = Instrument::PourPoint.on(&bound.fluid, unbounded.model.edition);
    let point = Point {
        observable: Observable::Wat(Wat::Seen(instrument)),
        measured: wat + spread * mean / gain,
        uncertainty: Some((spread * width / gain.sqrt()).hypot(bound.uncertainty?)),
        ..bound.clone()
    };
    Some(StandIn { row, point })
}

#[cfg(test)]
mod tests {
    #[test]
    fn half_a_normal_distribution_keeps_its_mean_and_its_percentile() {
        let (mean, width) = super::above(0.0);
        assert!((mean - (2.0 / std::f64::consts::PI).sqrt()).abs() < 1e-9);
        assert!((mean + 1.281_552 * width - 1.644_854).abs() < 1e-5);
    }
}
