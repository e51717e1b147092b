//! What is doubtful about a fit, in plain words.

use super::uncertainty::{Covariance, robust_spread};
use super::{Fit, Problem, Solution};
use crate::math::significant;

const STRONG_CORRELATION: f64 = 0.95;
/// Robust standard deviations beyond which a point is flagged (Iglewicz and Hoaglin 1993).
const OUTLYING: f64 = 3.5;

impl<P: Problem> Fit<'_, P> {
    /// `minima` are those of a search, the best first.
    pub fn warnings(&self, minima: &[Solution], covariance: &Covariance) -> Vec<String> {
        let (best, mut warnings) = (&minima[0], Vec::new());
        if !best.converged {
            warnings.push("the fit had not converged when it stopped; try other starts or tighter bounds".into());
        }
        if covariance.variance.is_none() {
            warnings.push("no point is left over to estimate errors from; add points, or state their uncertainty".into());
        }
        for (k, (variable, &value)) in self.variables.iter().zip(&best.values).enumerate() {
            let (name, (low, high)) = (&variable.name, variable.bounds);
            if value <= low || value >= high {
                let side = if value <= low { "lower" } else { "upper" };
                warnings.push(format!(
                    "`{name}` ended at its {side} bound, {value}: the data would take it further, and its error is only a guide"
                ));
            }
            if !covariance.determined[k]
                || covariance.std_error(k).is_some_and(|error| covariance.coverage_factor * error > high - low)
            {
                warnings.push(format!("the data cannot determine `{name}`; fix it, or add measurements that depend on it"));
            }
            for (other, earlier) in self.variables[..k].iter().enumerate() {
                if let Some(r) = covariance.correlation(k, other).filter(|r| r.abs() > STRONG_CORRELATION) {
                    warnings.push(format!(
                        "`{}` and `{name}` are strongly correlated (r = {r:.4}): use them only together",
                        earlier.name
                    ));
                }
            }
        }
        if let Some(rival) = self.rival(minima, covariance) {
            let values =
                self.variables.iter().zip(&rival.values).map(|(v, &value)| format!("{} = {}", v.name, significant(value, 4)));
            warnings.push(format!(
                "several minima fit about equally well: {} has {:.2} times the best cost",
                values.collect::<Vec<_>>().join(", "),
                if best.cost > 1e-20 { rival.cost / best.cost } else { 1.0 },
            ));
        }
        warnings
    }

    /// Another minimum inside the best one's joint 95 % region, with a ridge between the two.
    fn rival<'a>(&self, minima: &'a [Solution], covariance: &Covariance) -> Option<&'a Solution> {
        let best = &minima[0];
        let reach = covariance.variance.unwrap_or(0.0) * covariance.coverage_factor.powi(2) * best.values.len() as f64;
        let apart = |other: &&Solution| {
            let middle = best.values.iter().zip(&other.values).map(|(a, b)| 0.5 * (a + b)).collect();
            let ridge = self.evaluate(middle, &mut self.memos(), false);
            ridge.failed() > best.failed() || ridge.cost > 1.01 * other.cost.max(best.cost) + 1e-9
        };
        let close =
            |other: &&Solution| other.converged && other.failed() == best.failed() && other.cost <= best.cost + reach + 1e-12;
        minima[1..].iter().filter(close).filter(apart).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// The positions of the rows that lie far outside the others' scatter.
    pub fn outliers(&self, best: &Solution) -> Vec<usize> {
        let enough = best.solved() >= best.values.len() + 4;
        let Some(spread) = robust_spread(best.residuals.iter().flatten().copied(), best.values.len()).filter(|_| enough) else {
            return Vec::new();
        };
        let limit = OUTLYING * spread.max(if self.stated { 1.0 } else { 1e-6 });
        (0..self.rows.len()).filter(|&i| best.residuals[i].is_some_and(|residual| residual.abs() > limit)).collect()
    }
}
