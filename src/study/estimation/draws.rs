//! What a posterior says about each parameter.

use crate::fit::posterior::Posterior;
use crate::math::statistics::{mean, quantile, standard_deviation};

/// One parameter's posterior.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PosteriorEstimate {
    /// Of the draws.
    pub mean: f64,
    /// Of the draws.
    pub std_deviation: f64,
    /// The central 95 % of the draws.
    pub interval: [f64; 2],
    /// Below 1.01 once the chains agree.
    pub r_hat: f64,
    /// How many independent draws these are worth.
    pub effective_samples: f64,
}

impl PosteriorEstimate {
    pub(super) fn of(posterior: &Posterior, k: usize) -> Option<Self> {
        let convergence = posterior.convergence(k)?;
        let mut values = posterior.column(k);
        values.sort_by(f64::total_cmp);
        Some(Self {
            mean: mean(&values),
            std_deviation: standard_deviation(&values)?,
            interval: [quantile(&values, 0.025)?, quantile(&values, 0.975)?],
            r_hat: convergence.r_hat,
            effective_samples: convergence.effective_samples,
        })
    }
}

/// Every draw of the parameters that were fitted together.
#[derive(Debug, Clone)]
pub struct Draws {
    /// The group, if it was fitted alone.
    pub group: Option<String>,
    /// The parameters, which come first in each draw.
    pub names: Vec<String>,
    /// The unit of each scatter that follows them. Empty for a formula.
    pub scatters: Vec<String>,
    pub posterior: Posterior,
}
