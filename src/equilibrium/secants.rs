//! Limited-memory BFGS for a trial phase. Substitution is slow along only one or two directions,
//! such as a solid's mean chain length, and a few secant pairs learn those in O(n) each.

const MEMORY: usize = 3;
/// No sound step in ln x comes near this.
const LONGEST_STEP: f64 = 1e6;

#[derive(Default)]
struct Pair {
    step: Vec<f64>,
    /// The fall in the residual over that step.
    change: Vec<f64>,
    inverse_curvature: f64,
}

#[derive(Default)]
pub struct Secants {
    /// The newest first.
    pairs: [Pair; MEMORY],
    count: usize,
}

/// The product in which plain substitution is a step of steepest descent.
pub fn product(x: &[f64], a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    let (x, a, b) = (x.as_chunks::<4>(), a.as_chunks::<4>(), b.as_chunks::<4>());
    for ((x, a), b) in x.0.iter().zip(a.0).zip(b.0) {
        (0..4).for_each(|lane| sums[lane] += x[lane] * a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>()
        + x.1
            .iter()
            .zip(a.1)
            .zip(b.1)
            .map(|((x, a), b)| x * a * b)
            .sum::<f64>()
}

impl Secants {
    pub fn forget(&mut self) {
        self.count = 0;
    }

    /// Returns false, and forgets everything, if the distance is not convex along the step.
    pub fn learn(&mut self, x: &[f64], step: &[f64], before: &[f64], after: &[f64]) -> bool {
        self.pairs.rotate_right(1);
        let (pair, mean) = (&mut self.pairs[0], crate::math::dot(x, step));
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
        let curvature = product(x, &pair.step, &pair.change);
        pair.inverse_curvature = curvature.recip();
        self.count = if curvature > 1e-4 * product(x, &pair.step, &pair.step) {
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
            *weight = pair.inverse_curvature * product(x, &pair.step, step);
            step.iter_mut()
                .zip(&pair.change)
                .for_each(|(step, change)| *step -= *weight * change);
        }
        for (pair, weight) in self.pairs[..self.count].iter().zip(&weights).rev() {
            let along = weight - pair.inverse_curvature * product(x, &pair.change, step);
            step.iter_mut()
                .zip(&pair.step)
                .for_each(|(step, earlier)| *step += along * earlier);
        }
        // A pair learnt in an all but pure phase has next to no curvature, and overflows once the phase is a mixture.
        if self.count > 0 && !step.iter().all(|step| step.abs() < LONGEST_STEP) {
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
            let mut secants = super::Secants::default();
            assert!(secants.learn(&[1.0, trace], &[0.0, 4.0], &[0.0, 5.0], &[0.0, 1.0]));
            let residual = [-0.4, 0.4];
            let mut step = residual;
            secants.apply(&[0.5, 0.5], &residual, &mut step);
            assert_eq!(step, residual);
        }
    }
}
