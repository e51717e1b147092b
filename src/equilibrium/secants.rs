//! Limited-memory BFGS for a trial phase. Substitution is slow along only one or two directions,
//! such as a solid's mean chain length, and a few secant pairs learn those in O(n) each.

const MEMORY: usize = 3;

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
    sums.iter().sum::<f64>() + x.1.iter().zip(a.1).zip(b.1).map(|((x, a), b)| x * a * b).sum::<f64>()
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
        pair.change.extend(before.iter().zip(after).map(|(before, after)| before - mean - after));
        let curvature = product(x, &pair.step, &pair.change);
        pair.inverse_curvature = curvature.recip();
        self.count = if curvature > 1e-4 * product(x, &pair.step, &pair.step) { (self.count + 1).min(MEMORY) } else { 0 };
        self.count > 0
    }

    /// Turns a residual into a step.
    pub fn apply(&self, x: &[f64], step: &mut [f64]) {
        let mut weights = [0.0; MEMORY];
        for (pair, weight) in self.pairs[..self.count].iter().zip(&mut weights) {
            *weight = pair.inverse_curvature * product(x, &pair.step, step);
            step.iter_mut().zip(&pair.change).for_each(|(step, change)| *step -= *weight * change);
        }
        for (pair, weight) in self.pairs[..self.count].iter().zip(&weights).rev() {
            let along = weight - pair.inverse_curvature * product(x, &pair.change, step);
            step.iter_mut().zip(&pair.step).for_each(|(step, earlier)| *step += along * earlier);
        }
    }
}
