//! What a fit is made of, and the cost of a set of values.

use super::loss::Loss;
use ndarray::Array2;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use std::borrow::Cow;

/// Residuals as functions of parameters.
pub trait Problem: Sync {
    /// What one row's last solution leaves to speed up its next.
    type Memo: Default + Clone + Send + Sync;
    /// What one row leaves to speed up the row after it. It must not change any result.
    type Scratch: Default;
    /// A fit ends when a step would gain less than this share of the cost. Zero runs to the last digit.
    const TOLERANCE: f64;
    /// The fewest rows that are worth a thread.
    const BATCH: usize;

    /// Calculated less measured, with its gradient unless `gradient` is empty. Nothing if the row cannot be solved.
    fn residual(
        &self,
        row: usize,
        values: &[f64],
        memo: &mut Self::Memo,
        scratch: &mut Self::Scratch,
        gradient: &mut [f64],
    ) -> Option<f64>;
}

/// Shows how far long work has got.
pub trait Progress: Sync {
    /// Returns a function to call after each of `total` steps.
    fn task(&self, label: &str, total: usize) -> Box<dyn Fn() + Sync + '_>;

    /// Fails once the user has asked to stop. All that is left to solve then fails at once.
    fn check(&self) -> Result<(), crate::error::Failure> {
        Ok(())
    }
}

pub struct Silent;

impl Progress for Silent {
    fn task(&self, _: &str, _: usize) -> Box<dyn Fn() + Sync + '_> {
        Box::new(|| {})
    }
}

#[derive(Debug, Clone)]
pub struct Variable {
    pub name: String,
    pub start: f64,
    pub bounds: (f64, f64),
    /// Where further starts are drawn. Finite, and within the bounds.
    pub range: (f64, f64),
    /// About `start`.
    pub prior: Option<Prior>,
}

/// With the standard deviation of the variable, or of its logarithm.
#[derive(Debug, Clone, Copy)]
pub enum Prior {
    Normal(f64),
    LogNormal(f64),
}

impl Prior {
    /// How many standard deviations a value lies from the centre, and the slope of that.
    fn residual(self, centre: f64, value: f64) -> (f64, f64) {
        match self {
            Self::Normal(width) => ((value - centre) / width, width.recip()),
            Self::LogNormal(width) => ((value / centre).ln() / width, (value * width).recip()),
        }
    }

    /// The value that lies so many standard deviations from the centre.
    pub fn at(self, centre: f64, deviations: f64) -> f64 {
        match self {
            Self::Normal(width) => centre + width * deviations,
            Self::LogNormal(width) => centre * (width * deviations).exp(),
        }
    }
}

/// One measurement's part in a fit. It costs `weight` × loss(residual/`sigma`).
#[derive(Debug, Clone, Copy)]
pub struct Row {
    pub index: usize,
    pub weight: f64,
    pub sigma: f64,
    /// Added to residual/`sigma`, as if the measurement had come out otherwise.
    pub shift: f64,
    /// A bound pulls where it is broken, but says nothing of the scatter or of how sure the values are.
    pub is_bound: bool,
}

impl Row {
    pub fn plain(index: usize) -> Self {
        Self {
            index,
            weight: 1.0,
            sigma: 1.0,
            shift: 0.0,
            is_bound: false,
        }
    }
}

/// What the intervals assume about the errors of the rows.
#[derive(Debug, Clone)]
pub enum Errors {
    /// Independent, and of one size once divided by `sigma`.
    Alike,
    /// Independent, and of any size.
    Unequal,
    /// Independent only between clusters. Each row's is numbered from zero, by its `index`.
    Clustered(std::sync::Arc<[usize]>),
}

pub struct Fit<'a, P> {
    pub problem: &'a P,
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
    pub loss: Loss,
    /// Whether every `sigma` is a stated uncertainty, and not merely a scale.
    pub stated: bool,
    pub errors: Errors,
}

/// A set of values, and how the rows fare with it.
#[derive(Debug, Clone)]
pub struct Solution {
    pub values: Vec<f64>,
    /// Over each row's sigma. Nothing where the row failed.
    pub residuals: Vec<Option<f64>>,
    /// Over each row's sigma, and zero where the row failed.
    pub(super) jacobian: Array2<f64>,
    /// Of the rows that were solved, and the priors.
    pub cost: f64,
    pub converged: bool,
}

impl Solution {
    pub fn failed(&self) -> usize {
        self.residuals
            .iter()
            .filter(|residual| residual.is_none())
            .count()
    }

    pub fn solved(&self) -> usize {
        self.residuals.len() - self.failed()
    }
}

/// The random stream of one job. Each job has its own, so results cannot depend on the threads.
pub(super) fn stream(seed: u64, job: usize) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(
        seed.wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .wrapping_add(job as u64),
    )
}

impl<P: Problem> Fit<'_, P> {
    /// The same fit on other rows.
    pub(super) fn on(&self, rows: Vec<Row>) -> Self {
        Self {
            rows,
            variables: self.variables.clone(),
            errors: self.errors.clone(),
            ..*self
        }
    }

    /// A solution in which only the measurements count as solved.
    pub(super) fn without_bounds<'s>(&self, at: &'s Solution) -> Cow<'s, Solution> {
        let mut measured = Cow::Borrowed(at);
        for (i, _) in self.rows.iter().enumerate().filter(|(_, row)| row.is_bound) {
            measured.to_mut().residuals[i] = None;
        }
        measured
    }

    pub fn start(&self) -> Vec<f64> {
        self.variables
            .iter()
            .map(|variable| variable.start)
            .collect()
    }

    pub(super) fn memos(&self) -> Vec<P::Memo> {
        vec![P::Memo::default(); self.rows.len()]
    }

    pub(super) fn evaluate(
        &self,
        values: Vec<f64>,
        memos: &mut [P::Memo],
        with_gradient: bool,
    ) -> Solution {
        let width = if with_gradient { values.len() } else { 0 };
        let mut jacobian = Array2::zeros((self.rows.len(), width.max(1)));
        let one = |scratch: &mut P::Scratch,
                   ((row, memo), gradient): ((&Row, &mut P::Memo), &mut [f64])| {
            let residual =
                self.problem
                    .residual(row.index, &values, memo, scratch, &mut gradient[..width]);
            gradient.iter_mut().for_each(|slope| *slope /= row.sigma);
            let usable = |value: &f64| value.abs() < 1e140;
            let residual = residual
                .map(|residual| residual / row.sigma + row.shift)
                .filter(|r| usable(r) && gradient.iter().all(usable));
            if residual.is_none() {
                gradient.fill(0.0);
            }
            residual
        };
        let gradients = jacobian.as_slice_mut().unwrap_or_default();
        let residuals: Vec<_> = if self.rows.len() < 2 * P::BATCH {
            let mut scratch = P::Scratch::default();
            self.rows
                .iter()
                .zip(memos)
                .zip(gradients.chunks_mut(width.max(1)))
                .map(|row| one(&mut scratch, row))
                .collect()
        } else {
            let rows = self
                .rows
                .par_iter()
                .zip(memos)
                .zip(gradients.par_chunks_mut(width.max(1)));
            rows.with_min_len(P::BATCH)
                .with_max_len(2 * P::BATCH)
                .map_init(P::Scratch::default, one)
                .collect()
        };
        let cost = self.cost(&values, residuals.iter().copied());
        Solution {
            values,
            residuals,
            jacobian,
            cost,
            converged: false,
        }
    }

    pub(super) fn cost(&self, values: &[f64], residuals: impl Iterator<Item = Option<f64>>) -> f64 {
        let rows: f64 = self
            .rows
            .iter()
            .zip(residuals)
            .filter_map(|(row, r)| Some(row.weight * self.loss.cost(r?)))
            .sum();
        rows + self
            .priors(values)
            .map(|(_, _, residual)| residual * residual)
            .sum::<f64>()
    }

    /// Each prior's variable, slope and residual.
    pub(super) fn priors<'a>(
        &'a self,
        values: &'a [f64],
    ) -> impl Iterator<Item = (usize, f64, f64)> + 'a {
        let prior = |(k, variable): (usize, &Variable)| {
            let (residual, slope) = variable.prior?.residual(variable.start, values[k]);
            Some((k, slope, residual))
        };
        self.variables.iter().enumerate().filter_map(prior)
    }
}
