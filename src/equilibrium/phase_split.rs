//! Minimises the Gibbs energy over given phases.
//!
//! Successive substitution brings new phases in. Quasi-Newton steps then converge in O(n) each, and where they cannot,
//! Newton's method does.

use super::amounts::CAPPED;
use super::moves::{NOT_CONVERGED, Workspace};
use super::response::NO_TRACE;
use super::tpd::TRACE;
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::vector::{largest_size, sum, weighted_dot};
use crate::math::wide;

/// The largest difference in ln f between phases at equilibrium.
pub(super) const LN_FUGACITY_TOLERANCE: f64 = 1e-10;
/// A flash that has stalled along a flat direction may end below this difference in ln f.
const STALLED_TOLERANCE: f64 = 1e-7;
/// A stalled flash may end only with less than this G/RT per mole of feed left to gain, which is below the rounding of
/// G.
const STALLED_GAIN: f64 = 1e-17;
/// Most flashes converge within this many iterations. Later ones try the whole line search.
const USUAL_ITERATIONS: usize = 30;
/// This many iterations end a minimisation that cycles.
const MAX_ITERATIONS: usize = 500;
/// How often one minimisation may split phases that lie inside their spinodals. It only ends a cycle.
const MAX_SPLITS: usize = 30;

/// Below this difference in ln f, a minimisation skips its opening substitutions.
const NEWTON_BASIN: f64 = 0.5;
/// How many substitutions open a minimisation that starts far from equilibrium.
const FIRST_SUBSTITUTIONS: usize = 2;
/// The shares of a Newton step that are tried before substitution takes over. Along a flat direction the step can be far
/// too long, and substitution far too short, so a slow minimisation tries them all.
const LINE_SEARCH: [f64; 7] = [1.0, 0.4, 0.1, 2e-2, 4e-3, 8e-4, 1.6e-4];
/// How many shares of a step the line search tries while convergence is fast.
const USUAL_SHARES: usize = 3;
/// With more components than this, a factorisation costs as much as many other steps, and is put off or used again.
pub const MANY_COMPONENTS: usize = 12;
/// Quasi-Newton steps give way to Newton's after this many.
const MAX_QUASI_NEWTON_STEPS: usize = 24;
/// Quasi-Newton steps give way to Newton's after this many that gained nothing.
const MAX_QUASI_NEWTON_FAILURES: usize = 2;
/// A factorisation is used again only while each step leaves less than this share of the difference in ln f.
const REUSE_RATE: f64 = 0.3;
/// A factorisation is used again only below this difference in ln f.
const REUSE_BASIN: f64 = 0.3;
/// Below this difference in ln f, Newton's method is slow only if a trace is not as idle as it is taken to be.
const SLOW_BASIN: f64 = 1e-3;

/// How an iteration moves.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Substitution,
    QuasiNewton,
    /// Newton's step, with an earlier factorisation.
    Chord,
    Newton,
}

/// What a minimisation has done so far.
struct Progress {
    iteration: usize,
    last: Step,
    /// The difference in ln f before the last step.
    gap: f64,
    /// The difference in ln f before the last step if that was a late step of Newton's, and else infinite. Only such
    /// steps can show that a direction is flat.
    newton_gap: f64,
    /// Whether Newton's method has converged no better than linearly.
    is_slow: bool,
    splits: usize,
    quasi_newton_steps: usize,
    quasi_newton_failures: usize,
}

impl Progress {
    const START: Self = Self {
        iteration: 0,
        last: Step::Substitution,
        gap: f64::INFINITY,
        newton_gap: f64::INFINITY,
        is_slow: false,
        splits: 0,
        quasi_newton_steps: 0,
        quasi_newton_failures: 0,
    };

    fn allows_quasi_newton(&self) -> bool {
        self.quasi_newton_steps < MAX_QUASI_NEWTON_STEPS
            && self.quasi_newton_failures < MAX_QUASI_NEWTON_FAILURES
    }

    fn shares(&self) -> &'static [f64] {
        if self.is_slow || self.iteration > USUAL_ITERATIONS {
            &LINE_SEARCH
        } else {
            &LINE_SEARCH[..USUAL_SHARES]
        }
    }

    fn record(&mut self, step: Step, gap: f64, iteration: usize) {
        let is_newton = step == Step::Newton;
        let is_linear = (REUSE_RATE * self.newton_gap..self.newton_gap).contains(&gap);
        self.is_slow |= is_newton && is_linear && gap < SLOW_BASIN;
        self.newton_gap = if is_newton && iteration > FIRST_SUBSTITUTIONS {
            gap
        } else {
            f64::INFINITY
        };
        self.last = step;
        self.gap = gap;
        self.iteration = iteration;
    }
}

/// Whether a slow minimisation is carried through.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnSlowProgress {
    Continue,
    /// A phase inside its spinodal slows Newton's method, and a stability test is then the quicker way on.
    Stop,
}

/// How far some phases are from equilibrium.
struct Residual {
    /// The largest difference in ln f from the plane.
    ln_fugacity: f64,
    /// The largest Σ moles × difference² of a phase, which is the Gibbs energy still to gain.
    gain: f64,
}

impl Residual {
    /// `previous` is the last iteration's difference in ln f.
    fn is_converged(&self, previous: f64) -> bool {
        let is_stalled = self.ln_fugacity > 0.1 * previous;
        let is_flat =
            is_stalled && self.gain < STALLED_GAIN && self.ln_fugacity < STALLED_TOLERANCE;
        self.ln_fugacity < LN_FUGACITY_TOLERANCE || is_flat
    }
}

impl Solver<'_> {
    /// Fills `steps` with each phase's departure from the plane.
    fn residuals(&mut self, phases: &[Phase], steps: &mut Vec<Vec<f64>>) -> Residual {
        self.set_tangent_plane(phases);
        steps.resize_with(steps.len().max(phases.len()), Vec::new);
        let mut largest = 0.0;
        let mut excess = 0f64;
        for (phase, step) in phases.iter().zip(steps) {
            step.resize(phase.x.len(), 0.0);
            let gaps = phase
                .potentials()
                .zip(&self.plane[self.system.members(phase.kind)])
                .zip(&phase.x);
            wide!(
                for (step, ((own, plane), &x)) in step.iter_mut().zip(gaps) {
                    let is_capped = x < CAPPED && own > *plane;
                    *step = if is_capped { 0.0 } else { own - plane };
                }
            );
            largest = if sum(step).is_nan() {
                f64::INFINITY
            } else {
                largest_size(step).max(largest)
            };
            excess = excess.max(phase.amount * weighted_dot(&phase.x, step, step));
        }
        Residual {
            ln_fugacity: largest,
            gain: excess,
        }
    }

    /// Minimises the Gibbs energy over the given phases, some of which may vanish or merge. Returns whether it has converged.
    pub(super) fn minimize_gibbs_energy(
        &mut self,
        phases: &mut Vec<Phase>,
        work: &mut Workspace,
        on_slow_progress: OnSlowProgress,
    ) -> Result<bool, Failure> {
        let mut progress = Progress::START;
        work.acceleration.anderson.interrupt();
        for iteration in 0..MAX_ITERATIONS {
            let residual = self.residuals(phases, &mut work.steps);
            let gap = residual.ln_fugacity;
            log::trace!(
                "flash at {:.4} K, iteration {iteration}: {} phases, ln f differs by {gap:.1e}",
                self.system.temperature(),
                phases.len()
            );
            let has_new_phase = phases.iter().any(|phase| phase.amount == 0.0);
            let is_within_tolerance = gap < self.options.tolerance;
            if !has_new_phase && (is_within_tolerance || residual.is_converged(progress.newton_gap))
            {
                return Ok(true);
            }
            if progress.is_slow
                && on_slow_progress == OnSlowProgress::Stop
                && work.factored.is_empty()
            {
                return Ok(false);
            }
            if !gap.is_finite() {
                break;
            }
            let step = if has_new_phase || iteration < FIRST_SUBSTITUTIONS && gap >= NEWTON_BASIN {
                Step::Substitution
            } else if progress.allows_quasi_newton() && self.suits_quasi_newton(phases) {
                Step::QuasiNewton
            } else if self.reuses_factors(phases, work, gap, progress.gap) {
                Step::Chord
            } else {
                Step::Newton
            };
            progress.record(step, gap, iteration);
            if !self.try_chosen_step(phases, &mut progress, work) {
                self.substitution_step(phases, work)?;
            }
        }
        Err(NOT_CONVERGED)
    }

    /// Tries the step that `progress` has just recorded. False if substitution is to follow.
    fn try_chosen_step(
        &mut self,
        phases: &mut Vec<Phase>,
        progress: &mut Progress,
        work: &mut Workspace,
    ) -> bool {
        match progress.last {
            Step::Substitution => false,
            Step::QuasiNewton => {
                let steps = &mut work.steps[..phases.len()];
                let is_solved = work.quasi_newton.solve(
                    &mut self.system,
                    phases,
                    steps,
                    &mut work.amount_steps,
                );
                let has_stepped =
                    is_solved && self.try_accelerated(phases, progress.shares(), work);
                progress.quasi_newton_steps += 1;
                progress.quasi_newton_failures += usize::from(!has_stepped);
                has_stepped
            }
            Step::Chord => self.try_newton(phases, &[1.0], work),
            Step::Newton => {
                work.factored.clear();
                work.acceleration.anderson.forget();
                let trace = if progress.is_slow { NO_TRACE } else { TRACE };
                let Ok(is_stable) = work.response.factor_phases(&mut self.system, phases, trace)
                else {
                    return false;
                };
                if !is_stable
                    && progress.splits < MAX_SPLITS
                    && self.split_unstable_phases(phases, &mut work.response)
                {
                    progress.splits += 1;
                    return false;
                }
                if work.response.factor_balance(&self.system, phases).is_err() {
                    return false;
                }
                if is_stable {
                    work.factored.extend(phases.iter().map(|phase| phase.kind));
                }
                self.try_newton(phases, progress.shares(), work)
            }
        }
    }

    /// Whether every solid is pure, or a solution that cannot split.
    fn suits_quasi_newton(&self, phases: &[Phase]) -> bool {
        self.plane.len() > MANY_COMPONENTS
            && !phases.iter().any(|phase| self.is_splitting_solid(phase))
    }

    fn try_accelerated(
        &mut self,
        phases: &mut Vec<Phase>,
        shares: &[f64],
        work: &mut Workspace,
    ) -> bool {
        if self.plane.len() > MANY_COMPONENTS {
            work.acceleration.accelerate(
                phases,
                &mut work.steps[..phases.len()],
                &mut work.amount_steps,
            );
        }
        let has_stepped = self.try_step(phases, shares, work);
        if !has_stepped {
            work.acceleration.anderson.forget();
        }
        has_stepped
    }

    /// Whether the last factorisation is likely to serve as well as a new one. `before` is the last step's gap.
    fn reuses_factors(&self, phases: &[Phase], work: &Workspace, gap: f64, before: f64) -> bool {
        let is_factored = phases
            .iter()
            .map(|phase| phase.kind)
            .eq(work.factored.iter().copied());
        let is_costly = self.plane.len() > MANY_COMPONENTS;
        is_costly && is_factored && gap < REUSE_BASIN && gap < REUSE_RATE * before
    }

    fn try_newton(
        &mut self,
        phases: &mut Vec<Phase>,
        shares: &[f64],
        work: &mut Workspace,
    ) -> bool {
        work.response
            .solve(&self.system, phases, &mut work.steps[..phases.len()]);
        work.amount_steps.clone_from(&work.response.amounts);
        self.try_accelerated(phases, shares, work)
    }
}
