//! Anderson's acceleration of an iteration x ← x + f(x): the last few iterates are combined so that their f is least.
//! Walker and Ni, SIAM J. Numer. Anal. 49 (2011) 1715.

use super::vector::{add_rows, weighted_dot};

const MEMORY: usize = 4;
/// A change of f is left out if all but this share of its square lies along newer ones.
const DEPENDENT: f64 = 1e-8;

/// The step f, and the point x + f to which it leads; or the changes of both between two iterates.
#[derive(Default)]
struct Move {
    step: Vec<f64>,
    target: Vec<f64>,
}

#[derive(Default)]
pub struct Anderson {
    /// The newest first.
    changes: [Move; MEMORY],
    count: usize,
    /// The move of the last iterate. Empty if there is none.
    last: Move,
}

impl Anderson {
    pub fn forget(&mut self) {
        self.count = 0;
        self.interrupt();
    }

    /// The next iterate is of a slightly different problem. What was learnt of its slopes still holds.
    pub fn interrupt(&mut self) {
        self.last.step.clear();
    }

    /// Corrects the `step` from `point`. Steps are measured with `weights`.
    pub fn accelerate(&mut self, point: &[f64], step: &mut [f64], weights: &[f64]) {
        self.learn(point, step);
        let shares = self.least_squares(step, weights);
        for (change, share) in self.changes[..self.count].iter().zip(shares) {
            add_rows(step, 0.0, [&change.target], [-share]);
        }
    }

    fn learn(&mut self, point: &[f64], step: &[f64]) {
        if !self.last.step.is_empty() {
            self.changes.rotate_right(1);
            self.count = (self.count + 1).min(MEMORY);
            let newest = &mut self.changes[0];
            std::mem::swap(newest, &mut self.last);
            add_rows(&mut newest.step, 0.0, [step], [-1.0]);
            add_rows(&mut newest.target, 0.0, [point, step], [-1.0, -1.0]);
        }
        step.clone_into(&mut self.last.step);
        self.last.target.clear();
        self.last
            .target
            .extend(point.iter().zip(step).map(|(x, f)| x + f));
    }

    /// The shares of the changes that come nearest to `step`, by elimination on the normal equations.
    fn least_squares(&self, step: &[f64], weights: &[f64]) -> [f64; MEMORY] {
        let changes = &self.changes[..self.count];
        let mut upper = [[0.0; MEMORY]; MEMORY];
        let mut shares = [0.0; MEMORY];
        let mut inverse_pivots = [0.0; MEMORY];
        for (k, change) in changes.iter().enumerate() {
            for (l, other) in changes.iter().enumerate().skip(k) {
                upper[k][l] = weighted_dot(weights, &change.step, &other.step);
            }
            shares[k] = weighted_dot(weights, &change.step, step);
            let square = upper[k][k];
            for earlier in 0..k {
                let (above, factor) = (upper[earlier], upper[earlier][k] * inverse_pivots[earlier]);
                (k..MEMORY).for_each(|l| upper[k][l] -= factor * above[l]);
                shares[k] -= factor * shares[earlier];
            }
            if upper[k][k] > DEPENDENT * square {
                inverse_pivots[k] = upper[k][k].recip();
            }
        }
        for k in (0..self.count).rev() {
            let later: f64 = (k + 1..MEMORY).map(|l| upper[k][l] * shares[l]).sum();
            shares[k] = (shares[k] - later) * inverse_pivots[k];
        }
        shares
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_slow_linear_iteration_in_three_dimensions_ends_in_four_steps() {
        let mut anderson = super::Anderson::default();
        let mut x = [1.0, -2.0, 3.0];
        for _ in 0..4 {
            let mut step = [-0.01 * x[0], -0.3 * x[1] + 0.1 * x[0], -0.9 * x[2]];
            anderson.accelerate(&x, &mut step, &[1.0; 3]);
            x = std::array::from_fn(|i| x[i] + step[i]);
        }
        assert!(x.iter().all(|x| x.abs() < 1e-6), "{x:?}");
    }
}
