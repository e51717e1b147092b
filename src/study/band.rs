//! What a fit leaves uncertain, and the 95 % interval that this puts on a prediction.

use crate::fit::noise::NORMAL;
use crate::math::dot;
use crate::math::statistics::quantile;
use serde::{Deserialize, Serialize, Serializer};
use serde_saphyr::FlowSeq;
use statrs::distribution::{ContinuousCDF, Normal};

/// About this many draws are kept, since a band solves the model once for each. Its ends are then good to about 7 %.
pub const KEPT_DRAWS: usize = 400;
const TAIL: f64 = 0.025;
/// The fractional parts of its multiples cover 0 to 1 evenly, in no order that a sampler's draws could share.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Uncertainty {
    #[serde(serialize_with = "on_one_line")]
    pub parameters: Vec<String>,
    #[serde(serialize_with = "row_by_row")]
    pub covariance: Vec<Vec<f64>>,
    /// Turns a standard error that was estimated from data into the half-width of a 95 % interval.
    pub coverage_factor: f64,
    /// The part of `covariance` that is known in advance, and so takes the normal distribution's factor.
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        serialize_with = "row_by_row"
    )]
    pub from_priors: Vec<Vec<f64>>,
    /// From a posterior. They replace the covariance in a band.
    #[serde(
        default,
        skip_serializing_if = "Vec::is_empty",
        serialize_with = "row_by_row"
    )]
    pub draws: Vec<Vec<f64>>,
}

pub(super) fn on_one_line<S: Serializer>(
    names: &[String],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    FlowSeq(names).serialize(serializer)
}

fn row_by_row<S: Serializer>(rows: &[Vec<f64>], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(rows.iter().map(FlowSeq))
}

impl Uncertainty {
    /// That of the other parameters alone.
    pub fn without(&self, names: &[&str]) -> Self {
        let kept: Vec<usize> = (0..self.parameters.len())
            .filter(|&k| !names.contains(&self.parameters[k].as_str()))
            .collect();
        let row = |row: &Vec<f64>| kept.iter().map(|&k| row[k]).collect();
        let matrix =
            |rows: &[Vec<f64>]| kept.iter().filter_map(|&k| rows.get(k)).map(row).collect();
        Self {
            parameters: kept.iter().map(|&k| self.parameters[k].clone()).collect(),
            covariance: matrix(&self.covariance),
            coverage_factor: self.coverage_factor,
            from_priors: matrix(&self.from_priors),
            draws: self.draws.iter().map(row).collect(),
        }
    }

    /// With one more parameter, which has a normal prior and is independent of the others.
    pub fn with_prior(&self, name: &str, centre: f64, spread: f64) -> Self {
        let size = self.parameters.len();
        let mut wider = self.clone();
        wider.parameters.push(name.into());
        wider.from_priors.resize(size, vec![0.0; size]);
        for matrix in [&mut wider.covariance, &mut wider.from_priors] {
            matrix.iter_mut().for_each(|row| row.push(0.0));
            matrix.push([vec![0.0; size], vec![spread * spread]].concat());
        }
        for (count, draw) in (1..).zip(&mut wider.draws) {
            let probability = (f64::from(count) * GOLDEN_RATIO).fract();
            draw.push(centre + spread * Normal::standard().inverse_cdf(probability));
        }
        wider
    }

    /// Whether each table has a finite number for each parameter.
    pub fn is_sound(&self) -> bool {
        let size = self.parameters.len();
        let mut rows = self
            .covariance
            .iter()
            .chain(&self.from_priors)
            .chain(&self.draws);
        self.covariance.len() == size
            && [0, size].contains(&self.from_priors.len())
            && self.coverage_factor.is_finite()
            && rows.all(|row| row.len() == size && row.iter().all(|value| value.is_finite()))
    }

    /// The interval of a quantity with this value and gradient. `at` calculates it from other values of the parameters.
    pub fn band(
        &self,
        value: f64,
        gradient: &[f64],
        at: impl FnMut(&[f64]) -> Option<f64>,
    ) -> Option<[f64; 2]> {
        if !self.draws.is_empty() {
            return self.band_of_draws(at);
        }
        let half_width = self.half_width(gradient);
        Some([value - half_width, value + half_width])
    }

    /// The likeliest change of each parameter that takes a quantity to the top of its band. Nothing if none moves it.
    pub fn steps_to_end(&self, gradient: &[f64]) -> Option<Vec<f64>> {
        let pulls: Vec<f64> = self
            .covariance
            .iter()
            .map(|row| dot(row, gradient))
            .collect();
        let reach = self.half_width(gradient) / dot(&pulls, gradient);
        reach
            .is_finite()
            .then(|| pulls.iter().map(|pull| reach * pull).collect())
    }

    fn half_width(&self, gradient: &[f64]) -> f64 {
        let variance = |matrix: &[Vec<f64>]| {
            matrix
                .iter()
                .zip(gradient)
                .map(|(row, slope)| slope * dot(row, gradient))
                .sum::<f64>()
                .max(0.0)
        };
        let from_priors = variance(&self.from_priors);
        let from_data = (variance(&self.covariance) - from_priors).max(0.0);
        (self.coverage_factor * from_data.sqrt()).hypot(NORMAL * from_priors.sqrt())
    }

    /// A draw that cannot be solved might lie beyond either end. It widens the band, and too many leave none.
    fn band_of_draws(&self, at: impl FnMut(&[f64]) -> Option<f64>) -> Option<[f64; 2]> {
        let mut values: Vec<f64> = self
            .draws
            .iter()
            .map(Vec::as_slice)
            .filter_map(at)
            .collect();
        values.sort_by(f64::total_cmp);
        let tail = Some(TAIL - (1.0 - values.len() as f64 / self.draws.len() as f64))
            .filter(|tail| *tail > 0.0)?;
        Some([quantile(&values, tail)?, quantile(&values, 1.0 - tail)?])
    }
}
