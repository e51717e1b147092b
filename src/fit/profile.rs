//! Intervals that follow the cost itself, and so need not be symmetric.

use super::problem::{Fit, Problem, Solution};
use super::uncertainty::Covariance;

/// The search for an end starts within this share of the variable's range, and widens by the next factor.
const FIRST_STEP: f64 = 0.05;
const WIDENING: f64 = 2.2;
const MOST_WIDENINGS: usize = 30;

impl<P: Problem> Fit<'_, P> {
    /// The values of variable `k` at which the best cost of the others has risen as far as it would at the ends of the
    /// covariance's interval, were the model linear. An end is absent if the cost does not rise that far before a bound.
    pub fn profile(&self, best: &Solution, covariance: &Covariance, k: usize) -> [Option<f64>; 2] {
        [-1.0, 1.0].map(|side| self.profile_end(best, covariance, k, side))
    }

    fn profile_end(
        &self,
        best: &Solution,
        covariance: &Covariance,
        k: usize,
        side: f64,
    ) -> Option<f64> {
        let variable = &self.variables[k];
        let threshold = covariance.cost_rise(k)?;
        let room = side
            * (if side < 0.0 {
                variable.bounds.0
            } else {
                variable.bounds.1
            } - best.values[k]);
        let mut held = self.on(self.rows.clone());
        let mut values = best.values.clone();
        let mut excess = |distance: f64| {
            values[k] = best.values[k] + side * distance;
            held.variables[k].bounds = (values[k], values[k]);
            let solution = held.descend(values.clone());
            let rise = (solution.failed() <= best.failed())
                .then_some(solution.cost - best.cost)
                .ok_or(())?;
            values = solution.values;
            Ok::<f64, ()>((rise.max(0.0) / threshold).sqrt() - 1.0)
        };
        let first = FIRST_STEP * (variable.range.1 - variable.range.0);
        let mut near = 0.0;
        let mut far = covariance
            .std_error(k)
            .map_or(first, |error| error.min(first));
        for _ in 0..MOST_WIDENINGS {
            far = far.min(room);
            if excess(far).ok()? >= 0.0 {
                let distance =
                    crate::math::bracketed_root(excess, near, far, 1e-5 * far).ok()??;
                return Some(best.values[k] + side * distance);
            }
            near = (far < room).then_some(far)?;
            far *= WIDENING;
        }
        None
    }
}
