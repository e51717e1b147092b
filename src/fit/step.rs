//! Linear least squares within a trust region and a box.

use nalgebra::{DMatrix, DVector};

/// Minimises ‖A x + b‖. It is stored as the triangle of [A b], built row by row with Givens
/// rotations: that keeps the digits that normal equations lose, in memory that does not grow.
pub struct Linear {
    size: usize,
    triangle: Vec<f64>,
    incoming: Vec<f64>,
}

/// Singular values, and the right singular vectors as rows.
pub struct Spectrum {
    pub values: DVector<f64>,
    pub directions: DMatrix<f64>,
    left: DMatrix<f64>,
}

impl Linear {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            triangle: vec![0.0; size * (size + 1)],
            incoming: vec![0.0; size + 1],
        }
    }

    /// Adds `scale` × (`slopes`·x + `residual`) to the sum of squares.
    pub fn add(&mut self, slopes: impl Iterator<Item = f64>, residual: f64, scale: f64) {
        self.incoming
            .iter_mut()
            .zip(slopes.chain([residual]))
            .for_each(|(cell, value)| *cell = value * scale);
        for (k, row) in self.triangle.chunks_mut(self.size + 1).enumerate() {
            let length = (row[k] * row[k] + self.incoming[k] * self.incoming[k]).sqrt();
            if self.incoming[k] != 0.0 && length > 0.0 {
                let (cos, sin) = (row[k] * length.recip(), self.incoming[k] * length.recip());
                for (kept, incoming) in row[k..].iter_mut().zip(&mut self.incoming[k..]) {
                    (*kept, *incoming) =
                        (cos * *kept + sin * *incoming, cos * *incoming - sin * *kept);
                }
            }
        }
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.triangle[row * (self.size + 1) + column]
    }

    pub fn column_norms(&self) -> Vec<f64> {
        (0..self.size)
            .map(|k| {
                (0..=k)
                    .map(|row| self.at(row, k).powi(2))
                    .sum::<f64>()
                    .sqrt()
            })
            .collect()
    }

    /// Of the `free` columns, each divided by its `scale`.
    pub fn spectrum(&self, free: &[usize], scale: &[f64]) -> Option<Spectrum> {
        let matrix = DMatrix::from_fn(self.size, free.len(), |row, k| {
            self.at(row, free[k]) / scale[free[k]]
        });
        let usable = !free.is_empty() && matrix.iter().all(|value| value.is_finite());
        let svd = usable.then(|| matrix.try_svd_unordered(true, true, f64::EPSILON, 10_000))??;
        Some(Spectrum {
            values: svd.singular_values,
            directions: svd.v_t?,
            left: svd.u?,
        })
    }

    /// The best x with ‖scale × x‖ ≤ `radius` and each xₖ within `room[k]`, which contains zero.
    pub fn solve(&self, scale: &[f64], radius: f64, room: &[(f64, f64)]) -> Vec<f64> {
        let mut step = vec![0.0; self.size];
        let movable = |&k: &usize| {
            let slope: f64 = (0..=k)
                .map(|row| self.at(row, k) * self.at(row, self.size))
                .sum();
            scale[k] > 0.0 && (slope >= 0.0 && room[k].0 < 0.0 || slope <= 0.0 && room[k].1 > 0.0)
        };
        let mut free: Vec<usize> = (0..self.size).filter(movable).collect();
        while let Some(spectrum) = self.spectrum(&free, scale) {
            let rest = |row: usize, _| {
                self.at(row, self.size)
                    + (0..self.size)
                        .map(|k| self.at(row, k) * step[k])
                        .sum::<f64>()
            };
            let scaled = spectrum.damped(&DVector::from_fn(self.size, rest), radius);
            let moves: Vec<f64> = free
                .iter()
                .zip(&scaled)
                .map(|(&k, scaled)| scaled / scale[k])
                .collect();
            let inside = |at: usize| moves[at].clamp(room[free[at]].0, room[free[at]].1);
            let blocked = (0..free.len()).filter(|&at| inside(at) != moves[at]);
            let Some(first) =
                blocked.min_by(|&a, &b| (inside(a) / moves[a]).total_cmp(&(inside(b) / moves[b])))
            else {
                free.iter()
                    .zip(&moves)
                    .for_each(|(&k, &moved)| step[k] = moved);
                break;
            };
            step[free[first]] = inside(first);
            free.remove(first);
        }
        step
    }
}

impl Spectrum {
    /// Moré's choice of damping: none if the Gauss-Newton step fits the radius, else just enough.
    fn damped(&self, residual: &DVector<f64>, radius: f64) -> DVector<f64> {
        let (pull, floor) = (self.left.tr_mul(residual), 1e-14 * self.values.max());
        let step = |damping: f64| {
            self.values.zip_map(&pull, |s, pull| {
                if s > floor {
                    -s * pull / (s * s + damping)
                } else {
                    0.0
                }
            })
        };
        let mut damping = 0.0;
        for _ in 0..50 {
            let step = step(damping);
            let length = step.norm();
            if length <= 1.05 * radius {
                break;
            }
            let stiffness: f64 = step
                .iter()
                .zip(&self.values)
                .filter(|(_, s)| **s > floor)
                .map(|(x, s)| x * x / (s * s + damping))
                .sum();
            damping += (length / radius - 1.0) * length * length / stiffness;
        }
        self.directions.tr_mul(&step(damping))
    }
}
