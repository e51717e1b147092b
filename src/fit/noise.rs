//! The scatter of the residuals, and what it does to a loss.

use super::loss::Loss;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The 97.5 % point of the normal distribution.
pub const NORMAL: f64 = 1.959_963_984_540_054;
/// Robust standard deviations beyond which a point is an outlier (Iglewicz and Hoaglin 1993).
pub const OUTLYING: f64 = 3.5;
/// The midpoint rule over this many standard deviations, in this many steps, gives a normal mean to four digits.
const REACH: f64 = 7.0;
const STEPS: usize = 700;

/// The 97.5 % point of Student's distribution.
pub fn student(freedom: f64) -> f64 {
    let exact = StudentsT::new(0.0, 1.0, freedom.max(1.0))
        .ok()
        .filter(|_| freedom < 5000.0);
    exact.map_or(NORMAL, |distribution| distribution.inverse_cdf(0.975))
}

/// The standard deviation that the median size implies, leaving out the `fitted` smallest.
pub fn robust_spread(residuals: impl Iterator<Item = f64>, fitted: usize) -> Option<f64> {
    let mut sizes: Vec<f64> = residuals.map(f64::abs).collect();
    sizes.sort_by(f64::total_cmp);
    sizes
        .get((sizes.len() + fitted) / 2)
        .map(|median| 1.4826 * median)
}

/// A standard normal number, by the method of Box and Muller.
pub fn normal_draw(rng: &mut impl rand::Rng) -> f64 {
    let radius = (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
    radius * (std::f64::consts::TAU * rng.random::<f64>()).cos()
}

/// ψ is half the slope of the loss, which for least squares is the residual itself.
#[derive(Debug, Clone, Copy)]
pub struct Noise {
    /// The standard deviation of a residual that is no outlier.
    pub spread: f64,
    /// E[ψ′].
    pub slope: f64,
    /// E[ψ²].
    pub score_variance: f64,
}

impl Noise {
    /// Of normal errors. Stein's identity gives E[ψ′] = E[r ψ]/σ², which holds at a corner of the loss too.
    pub fn normal(loss: Loss, spread: f64) -> Self {
        if loss.is_quadratic() || spread < 1e-100 {
            return Self {
                spread,
                slope: 1.0,
                score_variance: spread * spread,
            };
        }
        let mean = |of: &dyn Fn(f64) -> f64| {
            let nodes = (0..STEPS).map(|step| (step as f64 + 0.5) * REACH / STEPS as f64);
            let density = |z: f64| (-0.5 * z * z).exp();
            nodes
                .clone()
                .map(|z| density(z) * of(z * spread))
                .sum::<f64>()
                / nodes.map(density).sum::<f64>()
        };
        Self {
            spread,
            slope: mean(&|r| r * loss.score(r)) / (spread * spread),
            score_variance: mean(&|r| loss.score(r).powi(2)),
        }
    }

    /// A robust loss is taken to meet normal errors and some outliers. Averages of ψ′ over the residuals themselves
    /// would be far too large, since a narrow loss pulls some of them to zero.
    pub fn of_residuals(loss: Loss, residuals: &[f64], fitted: usize, freedom: f64) -> Self {
        let spread =
            robust_spread(residuals.iter().copied(), fitted).filter(|_| !loss.is_quadratic());
        let limit = spread.map_or(f64::INFINITY, |spread| OUTLYING * spread);
        let (outliers, usual): (Vec<f64>, Vec<f64>) = residuals
            .iter()
            .partition(|residual| residual.abs() > limit);
        let squares: f64 = usual.iter().map(|residual| residual * residual).sum();
        let normal = Self::normal(
            loss,
            (squares / (freedom - outliers.len() as f64).max(freedom.min(1.0))).sqrt(),
        );
        let count = residuals.len() as f64;
        let share = usual.len() as f64 / count;
        let from_outliers = outliers
            .iter()
            .map(|&residual| loss.score(residual).powi(2))
            .sum::<f64>()
            / count;
        Self {
            slope: share * normal.slope,
            score_variance: share * normal.score_variance + from_outliers,
            ..normal
        }
    }
}
