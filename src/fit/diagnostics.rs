//! What is doubtful about a fit, in plain words.

use super::noise::{OUTLYING, robust_spread};
use super::posterior::{Posterior, Sampling};
use super::problem::{Errors, Fit, Problem, Solution};
use super::uncertainty::{Covariance, Scatter};
use crate::error::{Choice, Kind, Notice, message};
use crate::math::significant;

const STRONG_CORRELATION: f64 = 0.95;
/// The limits that Vehtari et al. (2021) recommend.
const MIXED: f64 = 1.01;
const ENOUGH_SAMPLES: f64 = 400.0;

impl<P: Problem> Fit<'_, P> {
    /// `minima` are those of a search, the best first.
    pub fn warnings(&self, minima: &[Solution], covariance: &Covariance) -> Vec<Notice> {
        let (best, mut warnings) = (&minima[0], Vec::new());
        if !best.converged {
            warnings.push(Kind::NotConverged.says(
                "the fit had not converged when it stopped; try other starts or tighter bounds",
            ));
        }
        if covariance.scatter == Scatter::Assumed {
            warnings.push(Kind::Intervals.says("no point is left over to estimate the scatter from, so it is taken as 1 in the unit of the data; state an uncertainty to replace that"));
        }
        if covariance.scatter == Scatter::Unknown {
            warnings.push(Kind::Intervals.says("no point is left over to estimate errors from; add points, or state their uncertainty"));
        }
        for (k, (variable, &value)) in self.variables.iter().zip(&best.values).enumerate() {
            let (name, (low, high)) = (&variable.name, variable.bounds);
            if value <= low || value >= high {
                let side = if value <= low { "lower" } else { "upper" };
                warnings.push(Kind::AtBound.says(format!(
                    "`{name}` ended at its {side} bound, {value}: the data would take it further, and its error is only a guide"
                )));
            }
            if !covariance.determined[k]
                || covariance
                    .half_width(k)
                    .is_some_and(|half_width| half_width > high - low)
            {
                warnings.push(Kind::Undetermined.says(format!("the data cannot determine `{name}`; fix it, or add measurements that depend on it")));
            }
            if covariance.from_one_cluster[k] && matches!(self.errors, Errors::Clustered(_)) {
                warnings.push(Kind::Intervals.says(format!(
                    "one cluster alone determines `{name}`, so its interval takes that cluster's points as independent"
                )));
            }
            for (other, earlier) in self.variables[..k].iter().enumerate() {
                if let Some(r) = covariance
                    .correlation(k, other)
                    .filter(|r| r.abs() > STRONG_CORRELATION)
                {
                    warnings.push(Kind::Correlated.says(format!(
                        "`{}` and `{name}` are strongly correlated (r = {r:.4}): use them only together",
                        earlier.name
                    )));
                }
            }
        }
        if let Some(rival) = self.rival(minima, covariance) {
            let values = self
                .variables
                .iter()
                .zip(&rival.values)
                .map(|(v, &value)| format!("{} = {}", v.name, significant(value, 4)));
            warnings.push(Kind::RivalMinimum.says(format!(
                "several minima fit about equally well: {} has {:.2} times the best cost",
                values.collect::<Vec<_>>().join(", "),
                if best.cost > 1e-20 {
                    rival.cost / best.cost
                } else {
                    1.0
                },
            )));
        }
        warnings
    }

    /// Why the draws may not stand for the posterior.
    pub fn posterior_warnings(&self, posterior: &Posterior, sampling: Sampling) -> Vec<Notice> {
        let mut warnings = Vec::new();
        if posterior.chains < sampling.chains {
            warnings.push(Kind::Sampling.says(format!(
                "{} of {} chains could not be run, since points near the best fit cannot be solved",
                sampling.chains - posterior.chains,
                sampling.chains
            )));
        }
        if posterior.divergences > 0 {
            let lost = format!(
                "the sampler lost its way in {} of {} draws, so it may miss a narrow part of the posterior; tighter bounds help; so does a ",
                posterior.divergences,
                posterior.draws.len()
            );
            warnings.push(Kind::Sampling.says(message![lost, Choice::Prior]));
        }
        for (k, variable) in self
            .variables
            .iter()
            .enumerate()
            .filter(|_| posterior.chains > 0)
        {
            let name = &variable.name;
            let doubt = match posterior.convergence(k) {
                None => message![format!(
                    "the chains never moved in `{name}`, so do not use its posterior"
                )],
                Some(found) if found.r_hat > MIXED => message![
                    format!(
                        "the chains disagree about `{name}` (R-hat {:.3})",
                        found.r_hat
                    ),
                    ", so its posterior is not yet reliable; ask for more draws; or give it a ",
                    Choice::Prior
                ],
                Some(found) if found.effective_samples < ENOUGH_SAMPLES => message![
                    format!(
                        "the draws of `{name}` are worth only {:.0}",
                        found.effective_samples
                    ),
                    " independent ones, so the ends of its interval are rough; ask for more draws"
                ],
                Some(_) => continue,
            };
            warnings.push(Kind::Sampling.says(doubt));
        }
        warnings
    }

    /// Another minimum inside the best one's joint 95 % region, with a ridge between the two.
    fn rival<'a>(&self, minima: &'a [Solution], covariance: &Covariance) -> Option<&'a Solution> {
        let best = &minima[0];
        let reach: f64 = (0..best.values.len())
            .filter_map(|k| covariance.cost_rise(k))
            .sum();
        let apart = |other: &&Solution| {
            let middle = best
                .values
                .iter()
                .zip(&other.values)
                .map(|(a, b)| 0.5 * (a + b))
                .collect();
            let ridge = self.evaluate(middle, &mut self.memos(), false);
            ridge.failed() > best.failed() || ridge.cost > 1.01 * other.cost.max(best.cost) + 1e-9
        };
        let close = |other: &&Solution| {
            other.converged
                && other.failed() == best.failed()
                && other.cost <= best.cost + reach + 1e-12
        };
        minima[1..]
            .iter()
            .filter(close)
            .filter(apart)
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// The positions of the rows that lie far outside the others' scatter.
    pub fn outliers(&self, best: &Solution) -> Vec<usize> {
        let best = &*self.without_bounds(best);
        let enough = best.solved() >= best.values.len() + 4;
        let Some(spread) =
            robust_spread(best.residuals.iter().flatten().copied(), best.values.len())
                .filter(|_| enough)
        else {
            return Vec::new();
        };
        let limit = OUTLYING * spread.max(if self.stated { 1.0 } else { 1e-6 });
        (0..self.rows.len())
            .filter(|&i| best.residuals[i].is_some_and(|residual| residual.abs() > limit))
            .collect()
    }
}
