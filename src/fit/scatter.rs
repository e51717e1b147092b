//! A scatter for each group of rows, estimated with the variables.
//!
//! A group's residuals are divided by its scatter s, which solves s² (n − h + ν) = Σ w ψ(z) z s²/κ + ν s₀², with z = r/s.
//! n is the group's weight and h its leverage, so that for least squares this is the restricted likelihood of Patterson and
//! Thompson (1971). κ = E[ψ(z) z] makes s the standard deviation of normal errors under any loss. The prior is worth ν points
//! at s₀, the scatter of all the rows in the group's unit. A unit with few rows leans on its usual uncertainty, and never on
//! another unit.

use super::levenberg::Descent;
use super::noise::Noise;
use super::problem::{Fit, Problem, Progress, Row, Solution};
use super::search::Search;

/// ν. A group whose two points are met exactly then has at most one and a half times the usual weight.
const PRIOR_POINTS: f64 = 4.0;
/// A unit with fewer rows than this keeps its usual uncertainty.
pub const FEWEST_ROWS: usize = 3;
/// In units of a row's sigma. Exact data would otherwise get an infinite weight.
const LEAST_SCATTER: f64 = 1e-9;
/// The scatters have settled when none changes by more than this share.
const SETTLED: f64 = 1e-6;
const MOST_STEPS: usize = 1000;
/// For the scatters of fixed residuals, which cost nothing to evaluate.
const MOST_ITERATIONS: usize = 200;

/// Which rows share a scatter. Groups and units are numbered from zero.
#[derive(Debug, Clone)]
pub struct ScatterGroups {
    /// Each row's group, by its `index`.
    pub of_row: Vec<usize>,
    /// Each group's unit. Only the groups of one unit are expected to scatter alike.
    pub units: Vec<usize>,
    /// Each unit's usual uncertainty, in units of a row's sigma. Nothing where the quantity is not known.
    pub usual: Vec<Option<f64>>,
}

/// The scatter of one group of rows.
#[derive(Debug, Clone, Copy)]
pub struct GroupScatter {
    /// The standard deviation, in units of a row's sigma.
    pub scatter: f64,
    /// How many of the variables the group's rows determine.
    pub leverage: f64,
}

/// A fit whose rows are divided by their estimated scatters.
pub struct Weighted<'a, P> {
    pub fit: Fit<'a, P>,
    /// The minimum from every start, the best first.
    pub minima: Vec<Solution>,
    /// By the number of the group.
    pub groups: Vec<GroupScatter>,
}

/// The solved rows of a group, or of the whole fit.
#[derive(Clone, Default)]
struct Sample {
    /// Each row's weight and residual.
    rows: Vec<(f64, f64)>,
    leverage: f64,
}

impl Sample {
    fn weight(&self) -> f64 {
        self.rows.iter().map(|(weight, _)| weight).sum()
    }

    fn freedom(&self) -> f64 {
        (self.weight() - self.leverage).max(0.0)
    }
}

/// Estimates the scatters of one fit.
struct Estimator<'a, 'p, P> {
    fit: &'a Fit<'p, P>,
    grouping: &'a ScatterGroups,
    /// Of normal errors of size 1. Its `slope` is κ.
    noise: Noise,
}

impl<'p, P: Problem> Estimator<'_, 'p, P> {
    fn unit_scatters(&self) -> Vec<GroupScatter> {
        let unit = GroupScatter {
            scatter: 1.0,
            leverage: 0.0,
        };
        vec![unit; self.grouping.units.len()]
    }

    fn weighted(&self, groups: &[GroupScatter]) -> Fit<'p, P> {
        let widened = |row: &Row| Row {
            sigma: row.sigma * groups[self.grouping.of_row[row.index]].scatter,
            ..*row
        };
        Fit {
            stated: false,
            ..self.fit.on(self.fit.rows.iter().map(widened).collect())
        }
    }

    /// The root of the module's equation, with a prior of `prior_points` at `prior_scatter`.
    fn scatter(&self, sample: &Sample, prior_points: f64, prior_scatter: f64) -> f64 {
        let prior_squares = prior_points * prior_scatter * prior_scatter;
        let mut scatter = prior_scatter;
        for _ in 0..MOST_ITERATIONS {
            let square = |&(weight, residual): &(f64, f64)| {
                weight * self.fit.loss.weight(residual / scatter) * residual * residual
            };
            let squares = sample.rows.iter().map(square).sum::<f64>() / self.noise.slope;
            let variance = (squares + prior_squares) / (sample.freedom() + prior_points);
            let last = std::mem::replace(&mut scatter, variance.sqrt().max(LEAST_SCATTER));
            if (scatter / last - 1.0).abs() < 1e-3 * SETTLED {
                break;
            }
        }
        scatter
    }

    /// s₀. The points that a unit lacks are taken to have its usual uncertainty, or else the rows' own sigmas.
    fn pooled(&self, unit: &Sample, usual: Option<f64>) -> f64 {
        let left_over = unit.freedom().min(unit.rows.len() as f64 - unit.leverage);
        let wanted = if usual.is_some() { PRIOR_POINTS } else { 1.0 };
        self.scatter(unit, (wanted - left_over).max(0.0), usual.unwrap_or(1.0))
    }

    /// The samples of each group and of all together. `at` is a solution of `weighted`.
    fn samples(&self, weighted: &Fit<P>, at: &Solution) -> (Vec<Sample>, Sample) {
        let mut groups = vec![Sample::default(); self.grouping.units.len()];
        let mut all = Sample::default();
        for (i, leverage) in weighted.leverages(at, self.noise.slope) {
            let row = self.fit.rows[i];
            let residual = at.residuals[i].unwrap_or(0.0) * weighted.rows[i].sigma / row.sigma;
            for sample in [&mut groups[self.grouping.of_row[row.index]], &mut all] {
                sample.rows.push((row.weight, residual));
                sample.leverage += leverage;
            }
        }
        (groups, all)
    }

    /// The scatters that the residuals of `at`, a solution of `weighted`, imply.
    fn estimate(&self, weighted: &Fit<P>, at: &Solution) -> Vec<GroupScatter> {
        let (groups, _) = self.samples(weighted, at);
        let units = &self.grouping.units;
        let mut of_units = vec![Sample::default(); self.grouping.usual.len()];
        for (group, &unit) in groups.iter().zip(units) {
            of_units[unit].rows.extend(&group.rows);
            of_units[unit].leverage += group.leverage;
        }
        let usual = &self.grouping.usual;
        let pooled: Vec<f64> = (of_units.iter().zip(usual))
            .map(|(unit, &usual)| self.pooled(unit, usual))
            .collect();
        let of_group = |(sample, &unit): (&Sample, &usize)| GroupScatter {
            scatter: match usual[unit] {
                Some(usual) if of_units[unit].rows.len() < FEWEST_ROWS => usual,
                _ => self.scatter(sample, PRIOR_POINTS, pooled[unit]),
            },
            leverage: sample.leverage,
        };
        groups.iter().zip(units).map(of_group).collect()
    }

    /// Estimates the scatters anew, and restates `at` with them. Returns whether they had settled.
    fn update(&self, groups: &mut Vec<GroupScatter>, at: &mut Solution) -> bool {
        let before = self.weighted(groups);
        let estimates = self.estimate(&before, at);
        let has_settled = (groups.iter().zip(&estimates))
            .all(|(old, new)| (new.scatter / old.scatter - 1.0).abs() < SETTLED);
        *groups = estimates;
        self.weighted(groups).restate(at, &before);
        has_settled
    }

    /// Levenberg-Marquardt, with new scatters before each step. The solution is in the sigmas of the plain fit, and its
    /// cost is the exponential of the deviance per point, by which minima with different scatters can be compared.
    fn descend(&self, start: Vec<f64>) -> Solution {
        let mut groups = self.unit_scatters();
        let mut descent = Descent::new(self.fit, start);
        let mut has_converged = false;
        for _ in 0..MOST_STEPS {
            let has_settled = self.update(&mut groups, &mut descent.best);
            if !has_settled {
                descent.reopen();
            }
            if descent.step(&self.weighted(&groups)).is_break() && has_settled {
                has_converged = descent.best.converged;
                break;
            }
        }
        let weighted = self.weighted(&groups);
        let mut best = descent.best;
        let (samples, all) = self.samples(&weighted, &best);
        let widths = (samples.iter().zip(&groups))
            .map(|(sample, group)| 2.0 * sample.weight() * group.scatter.ln());
        let deviance = best.cost / self.noise.slope + widths.sum::<f64>();
        self.fit.restate(&mut best, &weighted);
        best.cost = (deviance / all.weight().max(1.0)).exp();
        best.converged = has_converged;
        best
    }
}

impl<'p, P: Problem> Fit<'p, P> {
    /// Turns a solution of `other`, which differs only in its sigmas, into one of this fit.
    fn restate(&self, solution: &mut Solution, other: &Self) {
        for (i, (own, other)) in self.rows.iter().zip(&other.rows).enumerate() {
            let factor = other.sigma / own.sigma;
            solution.residuals[i] = solution.residuals[i].map(|residual| residual * factor);
            let mut slopes = solution.jacobian.row_mut(i);
            slopes *= factor;
        }
        solution.cost = self.cost(&solution.values, solution.residuals.iter().copied());
    }

    /// Searches for the variables and the scatters together.
    pub fn search_with_scatters(
        &self,
        grouping: &ScatterGroups,
        search: Search,
        progress: &dyn Progress,
    ) -> Weighted<'p, P> {
        let estimator = Estimator {
            fit: self,
            grouping,
            noise: Noise::normal(self.loss, 1.0),
        };
        let mut minima = self.search_by(|start| estimator.descend(start), search, progress);
        let mut groups = estimator.unit_scatters();
        for _ in 0..MOST_ITERATIONS {
            if estimator.update(&mut groups, &mut minima[0]) {
                break;
            }
        }
        let fit = estimator.weighted(&groups);
        for rival in &mut minima[1..] {
            fit.restate(rival, self);
        }
        Weighted {
            fit,
            minima,
            groups,
        }
    }
}
