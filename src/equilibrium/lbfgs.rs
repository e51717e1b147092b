//! Limited-memory BFGS for a trial phase. Substitution is slow along only one or two directions,
//! such as a solid's mean chain length, and a few secant pairs learn those in O(n) each.

use crate::math::vector::{add_rows, largest_size, sum, weighted_dot};

/// How many secant pairs are kept.
const MEMORY: usize = 3;
/// A step in ln x of this size has overflowed: no sound one comes near it.
const MAX_STEP: f64 = 1e6;

#[derive(Default)]
struct Pair {
    step: Vec<f64>,
    /// The fall in the residual over that step.
    change: Vec<f64>,
    inverse_curvature: f64,
}

#[derive(Default)]
pub struct Lbfgs {
    /// The newest first.
    pairs: [Pair; MEMORY],
    count: usize,
}

impl Lbfgs {
    pub fn forget(&mut self) {
        self.count = 0;
    }

    /// Returns false, and forgets everything, if the distance is not convex along the step.
    pub fn update(&mut self, x: &[f64], step: &[f64], before: &[f64], after: &[f64]) -> bool {
        self.pairs.rotate_right(1);
        let pair = &mut self.pairs[0];
        let mean = crate::math::dot(x, step);
        pair.step.clear();
        pair.step.extend(step.iter().map(|step| step - mean));
        let mean = crate::math::dot(x, before);
        pair.change.clear();
        pair.change.extend(
            before
                .iter()
                .zip(after)
                .map(|(before, after)| before - mean - after),
        );
        let curvature = weighted_dot(x, &pair.step, &pair.change);
        pair.inverse_curvature = curvature.recip();
        self.count = if curvature > 1e-4 * weighted_dot(x, &pair.step, &pair.step) {
            (self.count + 1).min(MEMORY)
        } else {
            0
        };
        self.count > 0
    }

    /// Corrects `step`, which comes in as a copy of `residual`.
    pub fn apply(&mut self, x: &[f64], residual: &[f64], step: &mut [f64]) {
        let mut weights = [0.0; MEMORY];
        for (pair, weight) in self.pairs[..self.count].iter().zip(&mut weights) {
            *weight = pair.inverse_curvature * weighted_dot(x, &pair.step, step);
            add_rows(step, 0.0, [&pair.change], [-*weight]);
        }
        for (pair, weight) in self.pairs[..self.count].iter().zip(&weights).rev() {
            let along = weight - pair.inverse_curvature * weighted_dot(x, &pair.change, step);
            add_rows(step, 0.0, [&pair.step], [along]);
        }
        // A pair learnt in an all but pure phase has next to no curvature, and overflows once the phase is a mixture.
        if self.count > 0 && (largest_size(step) >= MAX_STEP || sum(step).is_nan()) {
            self.forget();
            step.copy_from_slice(residual);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_pair_from_a_pure_phase_gives_way_to_substitution_in_a_mixture() {
        for trace in [1e-300, 1e-100, 1e-20] {
            let mut lbfgs = super::Lbfgs::default();
            assert!(lbfgs.update(&[1.0, trace], &[0.0, 4.0], &[0.0, 5.0], &[0.0, 1.0]));
            let residual = [-0.4, 0.4];
            let mut step = residual;
            lbfgs.apply(&[0.5, 0.5], &residual, &mut step);
            assert_eq!(step, residual);
        }
    }
}
