//! How sure fitted values are. All intervals are 95 %.
//!
//! A fit solves Σ w ψ(r) J + P (θ − θ₀) = 0, where ψ is half the slope of the loss and P holds the priors. With
//! A = E[ψ′] Σ w J Jᵀ + P, the estimate has the sandwich covariance A⁻¹ (Var Σ w ψ J + P) A⁻¹: Huber, Proc. Fifth Berkeley
//! Symp. 1 (1967) 221. The data's part is estimated, and takes Student's t. The priors' part is known.

use super::clusters::Clusters;
use super::noise::{NORMAL, Noise, student};
use super::problem::{Errors, Fit, Problem, Solution};
use nalgebra::{DMatrix, DVector};

/// A direction whose singular value is below this share of the largest is not determined.
const SINGULAR: f64 = 1e-10;
/// A variable is undetermined if it has more than this share in such a direction.
const INVOLVED: f64 = 1e-4;
/// With fewer degrees of freedom than this, the residuals say nothing about the scatter.
const LEAST_FREEDOM: f64 = 0.99;

/// What is known about the scatter of the measurements.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scatter {
    /// The stated uncertainties, which the residuals do not contradict.
    Stated,
    Estimated,
    /// No point is left over, so it is taken as the unit in which the fit weighs the data against the priors.
    Assumed,
    Unknown,
}

#[derive(Debug, Clone)]
pub struct Covariance {
    /// The part that comes from the measurements. Every matrix is meaningful only among the `determined` variables.
    pub data: DMatrix<f64>,
    pub prior: DMatrix<f64>,
    /// A⁻¹, the inverse of the cost's expected curvature.
    pub(super) inverse_curvature: DMatrix<f64>,
    pub determined: Vec<bool>,
    /// For each variable, what turns the data's standard error into the half-width of an interval.
    pub coverage_factors: Vec<f64>,
    pub scatter: Scatter,
    /// Of the residuals.
    pub(super) freedom: f64,
    pub(super) noise: Noise,
    /// The variables that a single cluster determines. Its points are then taken as independent.
    pub(super) from_one_cluster: Vec<bool>,
}

impl Covariance {
    pub fn between(&self, a: usize, b: usize) -> Option<f64> {
        let is_known = self.scatter != Scatter::Unknown && self.determined[a] && self.determined[b];
        is_known.then(|| self.data[(a, b)] + self.prior[(a, b)])
    }

    pub fn std_error(&self, k: usize) -> Option<f64> {
        self.between(k, k).map(f64::sqrt)
    }

    /// Where a prior alone holds the variable, rounding can leave the data's part just below zero.
    pub fn half_width(&self, k: usize) -> Option<f64> {
        self.between(k, k)?;
        Some(
            (self.coverage_factors[k] * self.data[(k, k)].max(0.0).sqrt())
                .hypot(NORMAL * self.prior[(k, k)].sqrt()),
        )
    }

    pub fn correlation(&self, a: usize, b: usize) -> Option<f64> {
        let total = |a: usize, b: usize| self.data[(a, b)] + self.prior[(a, b)];
        // A perfect fit has no errors, but its parameters still go together.
        let is_exact = total(a, a) * total(b, b) <= 0.0;
        let at = |a: usize, b: usize| {
            if is_exact {
                self.inverse_curvature[(a, b)]
            } else {
                total(a, b)
            }
        };
        (self.determined[a] && self.determined[b])
            .then(|| (at(a, b) / (at(a, a) * at(b, b)).sqrt()).clamp(-1.0, 1.0))
    }

    /// How far the cost rises at the ends of variable `k`'s interval, where the model is linear.
    pub(super) fn cost_rise(&self, k: usize) -> Option<f64> {
        let usual =
            || self.coverage_factors[k].powi(2) * self.noise.score_variance / self.noise.slope;
        let rise = self.half_width(k).map_or_else(usual, |half_width| {
            half_width.powi(2) / self.inverse_curvature[(k, k)]
        });
        (self.scatter != Scatter::Unknown && rise > 0.0).then_some(rise)
    }
}

/// The linearised fit, in coordinates where A is the identity.
struct Whitened {
    /// T, with A⁻¹ = T Tᵀ. It has a column for each direction that is determined.
    basis: DMatrix<f64>,
    determined: Vec<bool>,
}

impl<P: Problem> Fit<'_, P> {
    pub(super) fn has_priors(&self) -> bool {
        self.variables
            .iter()
            .any(|variable| variable.prior.is_some())
    }

    /// Whether it has neither priors nor unequal weights.
    pub(super) fn is_unweighted(&self) -> bool {
        !self.has_priors() && self.rows.iter().all(|row| (row.weight - 1.0).abs() < 1e-9)
    }

    /// Stated uncertainties are taken at their word unless the scatter is larger. Without them, the scatter sets the scale.
    pub fn covariance(&self, at: &Solution) -> Covariance {
        let at = &*self.without_bounds(at);
        let mut whitened = self.whiten(at, 1.0);
        let freedom = self.freedom(at, &whitened.basis);
        let (scatter, noise) = self.noise(at, whitened.basis.ncols(), freedom);
        if !self.loss.is_quadratic() {
            whitened = self.whiten(at, noise.slope);
        }
        let Whitened { basis, determined } = whitened;
        let size = at.values.len();
        let inverse_curvature = &basis * basis.transpose();
        let mut prior = DMatrix::zeros(size, size);
        for (k, slope, _) in self.priors(&at.values) {
            prior.ger(
                slope * slope,
                &inverse_curvature.column(k),
                &inverse_curvature.column(k),
                1.0,
            );
        }
        let factor = if scatter == Scatter::Estimated {
            student(freedom)
        } else {
            NORMAL
        };
        let data = if self.is_unweighted() {
            &inverse_curvature * (noise.score_variance / noise.slope)
        } else {
            &basis * self.moment(at, &basis, 2) * basis.transpose() * noise.score_variance
        };
        let from_one_cluster = vec![false; size];
        let coverage_factors = vec![factor; size];
        let mut covariance = Covariance {
            data,
            prior,
            inverse_curvature,
            determined,
            coverage_factors,
            scatter,
            freedom,
            noise,
            from_one_cluster,
        };
        if let Some(clusters) = self.clusters(at, &basis, &covariance) {
            covariance.data = &basis * clusters.score_covariance() * basis.transpose();
            for k in 0..size {
                let direction = basis.row(k).transpose();
                covariance.coverage_factors[k] =
                    clusters.freedom(&direction).map_or(factor, student);
                covariance.from_one_cluster[k] = clusters.has_sole_say(&direction);
            }
        }
        for k in 0..size {
            covariance.determined[k] &=
                (covariance.data[(k, k)] + covariance.inverse_curvature[(k, k)]).is_finite();
        }
        covariance
    }

    fn whiten(&self, at: &Solution, slope: f64) -> Whitened {
        let size = at.values.len();
        let linear = self.linearise(at, |_| slope);
        let scale = linear.column_norms();
        let felt: Vec<usize> = (0..size).filter(|&k| scale[k] > 0.0).collect();
        let mut determined = vec![false; size];
        let mut columns = Vec::new();
        if let Some(spectrum) = linear.spectrum(&felt, &scale) {
            felt.iter().for_each(|&k| determined[k] = true);
            for (direction, &value) in spectrum.directions.row_iter().zip(&spectrum.values) {
                let is_regular = value > SINGULAR * spectrum.values.max();
                let mut column = DVector::zeros(size);
                for (&k, along) in felt.iter().zip(&direction) {
                    determined[k] &= is_regular || along.abs() < INVOLVED;
                    column[k] = along / (value * scale[k]);
                }
                columns.extend(is_regular.then_some(column));
            }
        }
        Whitened {
            basis: DMatrix::from_fn(size, columns.len(), |k, j| columns[j][k]),
            determined,
        }
    }

    /// Each solved row's position, with its whitened gradient z = Tᵀ J.
    fn gradients<'a>(
        &self,
        at: &'a Solution,
        basis: &'a DMatrix<f64>,
    ) -> impl Iterator<Item = (usize, DVector<f64>)> + 'a {
        let solved = (0..at.residuals.len()).filter(|&i| at.residuals[i].is_some());
        solved.map(|i| {
            (
                i,
                basis.tr_mul(&DVector::from_fn(basis.nrows(), |k, _| at.jacobian[(i, k)])),
            )
        })
    }

    /// Each solved row's position, with the share of its own error that the fit absorbs. `slope` is E[ψ′].
    pub(super) fn leverages(&self, at: &Solution, slope: f64) -> Vec<(usize, f64)> {
        let at = &*self.without_bounds(at);
        let basis = self.whiten(at, slope).basis;
        self.gradients(at, &basis)
            .map(|(i, z)| (i, slope * self.rows[i].weight * z.norm_squared()))
            .collect()
    }

    /// Σ wᵖ z zᵀ.
    fn moment(&self, at: &Solution, basis: &DMatrix<f64>, power: i32) -> DMatrix<f64> {
        let mut sum = DMatrix::zeros(basis.ncols(), basis.ncols());
        self.gradients(at, basis)
            .for_each(|(i, z)| sum.ger(self.rows[i].weight.powi(power), &z, &z, 1.0));
        sum
    }

    /// n − 2 tr H + tr H Hᵀ, where H takes measurements to fitted values. It is the expected sum of squares per variance.
    fn freedom(&self, at: &Solution, basis: &DMatrix<f64>) -> f64 {
        if self.is_unweighted() {
            return at.solved().saturating_sub(basis.ncols()) as f64;
        }
        let [plain, weighted, squared] = [0, 1, 2].map(|power| self.moment(at, basis, power));
        at.solved() as f64 - 2.0 * weighted.trace() + plain.dot(&squared)
    }

    fn noise(&self, at: &Solution, rank: usize, freedom: f64) -> (Scatter, Noise) {
        let residuals: Vec<f64> = at.residuals.iter().flatten().copied().collect();
        let estimate = (freedom > LEAST_FREEDOM)
            .then(|| Noise::of_residuals(self.loss, &residuals, rank, freedom));
        let unit = Noise::normal(self.loss, 1.0);
        match estimate {
            Some(noise) if !self.stated || noise.spread > 1.0 => (Scatter::Estimated, noise),
            _ if self.stated => (Scatter::Stated, unit),
            _ if self.has_priors() => (Scatter::Assumed, unit),
            _ => (Scatter::Unknown, unit),
        }
    }

    /// The groups of rows whose errors are estimated apart, if they do not all share one scatter.
    fn clusters(
        &self,
        at: &Solution,
        basis: &DMatrix<f64>,
        pooled: &Covariance,
    ) -> Option<Clusters> {
        let cluster_of = |i: usize| {
            if let Errors::Clustered(numbers) = &self.errors {
                numbers[self.rows[i].index]
            } else {
                i
            }
        };
        let applies = match self.errors {
            Errors::Alike => false,
            Errors::Unequal => pooled.scatter == Scatter::Estimated,
            Errors::Clustered(_) => pooled.freedom > LEAST_FREEDOM,
        };
        let rows = self.gradients(at, basis).map(|(i, z)| {
            (
                cluster_of(i),
                self.rows[i].weight,
                self.loss.score(at.residuals[i].unwrap_or(0.0)),
                z,
            )
        });
        (applies && basis.ncols() > 0).then(|| Clusters::new(rows, basis.ncols(), pooled.noise))
    }
}
