//! How sure fitted values are: covariance, and profile-likelihood intervals. All intervals are 95 %.

use super::{Fit, Objective, Problem, Solution};
use ndarray::Array2;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The 97.5 % point of the normal distribution.
const NORMAL: f64 = 1.959_963_984_540_054;
/// A direction whose singular value is below this share of the largest is not determined.
const SINGULAR: f64 = 1e-10;

pub fn student(freedom: usize) -> f64 {
    let exact = StudentsT::new(0.0, 1.0, freedom as f64).ok().filter(|_| freedom < 5000);
    exact.map_or(NORMAL, |distribution| distribution.inverse_cdf(0.975))
}

/// The standard deviation that the median size implies, leaving out the `fitted` smallest.
pub fn robust_spread(residuals: impl Iterator<Item = f64>, fitted: usize) -> Option<f64> {
    let mut sizes: Vec<f64> = residuals.map(f64::abs).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get((sizes.len() + fitted) / 2).map(|median| 1.4826 * median)
}

#[derive(Debug, Clone)]
pub struct Covariance {
    /// Meaningful only among the variables that are `determined`.
    pub matrix: Array2<f64>,
    pub determined: Vec<bool>,
    /// Of a residual of unit weight. Nothing if no degree of freedom is left to estimate it.
    pub variance: Option<f64>,
    /// Turns a standard error into the half-width of an interval.
    pub coverage_factor: f64,
}

impl Covariance {
    pub fn std_error(&self, k: usize) -> Option<f64> {
        self.variance.filter(|_| self.determined[k]).map(|variance| (variance * self.matrix[(k, k)]).sqrt())
    }

    pub fn half_width(&self, k: usize) -> Option<f64> {
Some(self.coverage_factor * self.std_error(k)?)
}

pub fn between(&self, a: usize, b: usize) -> Option<f64> {
        self.variance.filter(|_| self.determined[a] && self.determined[b]).map(|variance| variance * self.matrix[(a, b)])
    }

    pub fn correlation(&self, a: usize, b: usize) -> Option<f64> {
        let scale = (self.matrix[(a, a)] * self.matrix[(b, b)]).sqrt();
        (self.determined[a] && self.determined[b]).then(|| (self.matrix[(a, b)] / scale).clamp(-1.0, 1.0))
    }
}

impl<P: Problem> Fit<'_, P> {
    /// Stated uncertainties are taken at their word unless the scatter is larger. Without them,
    /// the scatter alone sets the scale.
    pub fn covariance(&self, at: &Solution) -> Covariance {
        let (size, linear) = (at.values.len(), self.linearise(at, |_| 1.0));
        let scale = linear.column_norms();
        let felt: Vec<usize> = (0..size).filter(|&k| scale[k] > 0.0).collect();
        let (mut matrix, mut determined, mut rank) = (Array2::<f64>::zeros((size, size)), vec![false; size], 0);
        if let Some(spectrum) = linear.spectrum(&felt, &scale) {
            felt.iter().for_each(|&k| determined[k] = true);
            for (direction, &value) in spectrum.directions.row_iter().zip(&spectrum.values) {
                let regular = value > SINGULAR * spectrum.values.max();
                rank += usize::from(regular);
                for (&a, along_a) in felt.iter().zip(&direction) {
                    determined[a] &= regular || along_a.abs() < 1e-4;
                    for (&b, along_b) in felt.iter().zip(&direction).filter(|_| regular) {
                        matrix[(a, b)] += along_a * along_b / (value * value * scale[a] * scale[b]);
                    }
                }
            }
        }
        (0..size).for_each(|k| determined[k] &= matrix[(k, k)].is_finite());
        let freedom = (at.solved() + self.priors(&at.values).count()).saturating_sub(rank);
        let weighted = self.rows.iter().zip(&at.residuals).filter_map(|(row, residual)| Some(row.weight.sqrt() * (*residual)?));
        let scatter = match self.loss.objective {
            _ if freedom == 0 => None,
            Objective::LeastSquares => Some(at.cost / freedom as f64),
            // Under normal errors, the variance of a median is π/2 times that of a mean.
            Objective::Absolute => robust_spread(weighted, rank).map(|spread| spread * spread * std::f64::consts::FRAC_PI_2),
            _ => robust_spread(weighted, rank).map(|spread| spread * spread * 1.1),
        };
        let factor = student(freedom);
        let trusted = self.stated && scatter.is_none_or(|scatter| scatter <= 1.0);
        let (variance, coverage_factor) = if trusted { (Some(1.0), NORMAL) } else { (scatter, factor) };
        Covariance { matrix, determined, variance, coverage_factor }
    }

    /// The values of variable `k` at which the best cost of the others has risen by one coverage
    /// factor squared. An end is absent if the cost does not rise that far before a bound.
    pub fn profile(&self, best: &Solution, covariance: &Covariance, k: usize) -> [Option<f64>; 2] {
        let variable = &self.variables[k];
        [-1.0, 1.0].map(|side| {
            let variance = covariance.variance.filter(|&variance| variance > 0.0)?;
            // The cost of an absolute fit rises with its spread, not with its variance.
            let unit = if self.loss.objective == Objective::Absolute { variance.sqrt() * self.loss.scale } else { variance };
            let room = side * (if side < 0.0 { variable.bounds.0 } else { variable.bounds.1 } - best.values[k]);
            let (mut held, mut values) = (self.on(self.rows.clone()), best.values.clone());
            let mut excess = |distance: f64| {
                values[k] = best.values[k] + side * distance;
                held.variables[k].bounds = (values[k], values[k]);
                let solution = held.descend(values.clone());
                let rise = (solution.failed() <= best.failed()).then_some(solution.cost - best.cost).ok_or(())?;
                values = solution.values;
                Ok::<f64, ()>((rise.max(0.0) / unit).sqrt() - covariance.coverage_factor)
            };
            let width = variable.range.1 - variable.range.0;
            let (mut near, mut far) = (0.0, covariance.std_error(k).map_or(0.05 * width, |error| error.min(0.05 * width)));
            for _ in 0..30 {
                far = far.min(room);
                if excess(far).ok()? >= 0.0 {
                    let distance = crate::math::bracketed_root(excess, near, far, 1e-5 * far).ok()??;
                    return Some(best.values[k] + side * distance);
                }
                (near, far) = ((far < room).then_some(far)?, 2.2 * far);
            }
            None
        })
    }
}
