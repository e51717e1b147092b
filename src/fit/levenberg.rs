//! Bounded Levenberg-Marquardt, in the trust-region form of Moré (1978). argmin has no such
//! solver, and the `levenberg-marquardt` crate has neither bounds nor rows that can fail.

use super::problem::{Fit, Problem, Solution};
use super::step::Linear;
use ndarray::ArrayView1;
use std::ops::ControlFlow;

/// Gains below this share of the cost are lost in its rounding.
const ROUNDING: f64 = 1e-13;

/// A fit that runs to the last digit may solve about this many rows, within the next limits on its steps.
const MOST_EVALUATIONS: usize = 20_000_000;
const EXACT_STEPS: (usize, usize) = (200, 5000);
/// Any other fit converges in tens of steps, or is lost.
const MOST_STEPS: usize = 300;
const MOST_REWEIGHTINGS: usize = 100;
/// A step is kept if it gains this share of what it promised, as in MINPACK.
const ACCEPTED_GAIN: f64 = 1e-4;

/// The trust region grows after a step that kept its promise, and shrinks after one that did not.
fn next_radius(radius: f64, length: f64, gain_ratio: f64) -> f64 {
    match gain_ratio {
        0.75.. => radius.max(2.0 * length),
        0.25.. => radius,
        -1.0.. => 0.4 * radius.min(length),
        _ => 0.2 * radius.min(length),
    }
}

fn length(step: &[f64], scale: &[f64]) -> f64 {
    step.iter()
        .zip(scale)
        .map(|(step, scale)| (step * scale).powi(2))
        .sum::<f64>()
        .sqrt()
}

impl<P: Problem> Fit<'_, P> {
    /// The linearised problem, with each solved row weighted by `weight` of its position.
    pub(super) fn linearise(&self, at: &Solution, weight: impl Fn(usize) -> f64) -> Linear {
        let size = at.values.len();
        let mut linear = Linear::new(size);
        for (i, (slopes, residual)) in at
            .jacobian
            .rows()
            .into_iter()
            .zip(&at.residuals)
            .enumerate()
        {
            if let Some(residual) = residual {
                linear.add(
                    slopes.iter().copied(),
                    *residual,
                    (self.rows[i].weight * weight(i)).sqrt(),
                );
            }
        }
        for (k, slope, residual) in self.priors(&at.values) {
            linear.add(
                (0..size).map(|column| if column == k { slope } else { 0.0 }),
                residual,
                1.0,
            );
        }
        linear
    }

    fn moved(&self, values: &[f64], step: &[f64]) -> Vec<f64> {
        let one =
            |((value, step), variable): ((&f64, &f64), &super::problem::Variable)| match variable
                .bounds
            {
                (low, _) if *step <= low - value => low,
                (_, high) if *step >= high - value => high,
                _ => value + step,
            };
        values
            .iter()
            .zip(step)
            .zip(&self.variables)
            .map(one)
            .collect()
    }

    /// The best step of the linearised problem, and its gain. A robust cost is minimised there by
    /// reweighting, which is far cheaper than solving the rows again.
    fn propose(
        &self,
        at: &Solution,
        scale: &mut [f64],
        radius: &mut Option<f64>,
    ) -> (Vec<f64>, f64) {
        let room: Vec<_> = self
            .variables
            .iter()
            .zip(&at.values)
            .map(|(v, value)| (v.bounds.0 - value, v.bounds.1 - value))
            .collect();
        let plain = self.linearise(at, |_| 1.0);
        scale
            .iter_mut()
            .zip(plain.column_norms())
            .for_each(|(scale, norm)| *scale = scale.max(norm));
        let radius =
            *radius.get_or_insert_with(|| length(&at.values, scale).max(0.1 * at.cost.sqrt()));
        let (mut step, mut cost, mut expected) =
            (vec![0.0; room.len()], at.cost, at.residuals.clone());
        for _ in 0..if self.loss.is_quadratic() {
            1
        } else {
            MOST_REWEIGHTINGS
        } {
            let reweighted = (!self.loss.is_quadratic())
                .then(|| self.linearise(at, |i| self.loss.weight(expected[i].unwrap_or(0.0))));
            step = reweighted
                .as_ref()
                .unwrap_or(&plain)
                .solve(scale, radius, &room);
            let change = at.jacobian.dot(&ArrayView1::from(&step));
            expected = at
                .residuals
                .iter()
                .zip(change)
                .map(|(residual, change)| residual.map(|r| r + change))
                .collect();
            let before = std::mem::replace(
                &mut cost,
                self.cost(&self.moved(&at.values, &step), expected.iter().copied()),
            );
            if before - cost <= 1e-3 * (at.cost - cost)
                && self.loss.objective != super::loss::Objective::Absolute
                || before <= cost
            {
                break;
            }
        }
        (step, at.cost - cost)
    }

    /// The local minimum from `start`. Rows that fail have no say until they can be solved, and no
    /// step may lose a row that was solved, so failing is never a way to lower the cost.
    pub fn descend(&self, start: Vec<f64>) -> Solution {
        let limit = if P::TOLERANCE == 0.0 {
            (MOST_EVALUATIONS / self.rows.len().max(1)).clamp(EXACT_STEPS.0, EXACT_STEPS.1)
        } else {
            MOST_STEPS
        };
        let mut descent = Descent::new(self, start);
        let _ = (0..limit).try_for_each(|_| descent.step(self));
        descent.best
    }
}

/// What one step leaves for the next.
pub(super) struct Descent<P: Problem> {
    pub best: Solution,
    memos: Vec<P::Memo>,
    scale: Vec<f64>,
    radius: Option<f64>,
    last_length: f64,
    steps: usize,
}

impl<P: Problem> Descent<P> {
    pub fn new(fit: &Fit<P>, start: Vec<f64>) -> Self {
        let mut memos = fit.memos();
        Self {
            scale: vec![0.0; start.len()],
            best: fit.evaluate(start, &mut memos, true),
            memos,
            radius: None,
            last_length: f64::INFINITY,
            steps: 0,
        }
    }

    /// After a change of the cost, a step may be longer than the last one without being mere rounding.
    pub fn reopen(&mut self) {
        self.last_length = f64::INFINITY;
    }

    /// Tries one step, or breaks if none is worth trying.
    pub fn step(&mut self, fit: &Fit<P>) -> ControlFlow<()> {
        let best = &mut self.best;
        log::trace!(
            "fit, step {}: cost {:.9e} at {:?}",
            self.steps,
            best.cost,
            best.values
        );
        self.steps += 1;
        let (step, promised) = fit.propose(best, &mut self.scale, &mut self.radius);
        let length = length(&step, &self.scale);
        let values = fit.moved(&best.values, &step);
        // Below the rounding of the cost, Gauss-Newton steps still add digits while they shrink.
        let polishing = promised.abs() <= ROUNDING * best.cost;
        let enough = P::TOLERANCE > 0.0 && promised.abs() <= P::TOLERANCE * (best.cost + 1e-5);
        if enough
            || values == best.values
            || !length.is_finite()
            || polishing && length >= 0.95 * self.last_length
        {
            best.converged = length.is_finite();
            return ControlFlow::Break(());
        }
        self.last_length = length;
        let trial = fit.evaluate(values, &mut self.memos, true);
        let pairs = || best.residuals.iter().zip(&trial.residuals);
        let lost = pairs().any(|(old, new)| old.is_some() && new.is_none());
        let gain = best.cost - fit.cost(&trial.values, pairs().map(|(old, new)| old.and(*new)));
        let ratio = if lost || promised <= 0.0 {
            -1.0
        } else {
            gain / promised
        };
        if polishing && !lost && gain >= -1e-9 * best.cost {
            *best = trial;
            return ControlFlow::Continue(());
        }
        self.radius = self.radius.map(|radius| next_radius(radius, length, ratio));
        if ratio > ACCEPTED_GAIN {
            *best = trial;
        }
        ControlFlow::Continue(())
    }
}
