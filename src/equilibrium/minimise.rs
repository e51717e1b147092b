//! Minimises the Gibbs energy over given phases.
//!
//! Successive substitution brings new phases in. Quasi-Newton steps then converge in O(n) each, and where they cannot,
//! Newton's method does.

use super::amounts::CAPPED;
use super::moves::{STUCK, Workspace};
use super::response::NO_TRACE;
use super::tangent::TRACE;
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::vector::{largest_size, sum, weighted_dot};
use crate::math::wide;

/// The largest difference in ln f between phases at equilibrium.
pub(super) const TOLERANCE: f64 = 1e-10;
/// A flat direction ends the flash at this difference in ln f, but only when what is left to gain is below the rounding
/// of G.
const STALLED_TOLERANCE: f64 = 1e-7;
const STALLED_GAIN: f64 = 1e-17;
/// Converged flashes take tens of iterations. The next two limits only end one that cycles.
const USUAL_ITERATIONS: usize = 30;
const MOST_ITERATIONS: usize = 500;
const MOST_SPLITS: usize = 30;

/// Newton's method starts at once below this difference in ln f, and else after so many substitutions.
const NEWTON_BASIN: f64 = 0.5;
const FIRST_SUBSTITUTIONS: usize = 2;
/// The shares of a Newton step that are tried before substitution takes over. Along a flat direction the step can be far
/// too long, and substitution far too short, so a slow minimisation tries them all.
const LINE_SEARCH: [f64; 7] = [1.0, 0.4, 0.1, 2e-2, 4e-3, 8e-4, 1.6e-4];
const USUAL_SHARES: usize = 3;
/// With more components than this, a factorisation costs as much as many other steps, and is put off or used again.
pub const MANY_COMPONENTS: usize = 12;
/// Light steps give way to Newton's after so many, or after so many that gained nothing.
const MOST_LIGHT_STEPS: usize = 24;
const MOST_LIGHT_FAILURES: usize = 2;
/// A factorisation is used again while each step leaves at most this share of the difference in ln f, and only below
/// the next difference.
const REUSE_RATE: f64 = 0.3;
const REUSE_BASIN: f64 = 0.3;
/// Below this difference in ln f, Newton's method is slow only if a trace is not as idle as it is taken to be.
const SLOW_BASIN: f64 = 1e-3;

/// How an iteration moves.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Substitution,
    Light,
    /// Newton's step, with an earlier factorisation.
    Chord,
    Newton,
}

/// What a minimisation has done so far.
struct Course {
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
    light_steps: usize,
    light_failures: usize,
}

impl Course {
    const START: Self = Self {
        iteration: 0,
        last: Step::Substitution,
        gap: f64::INFINITY,
        newton_gap: f64::INFINITY,
        is_slow: false,
        splits: 0,
        light_steps: 0,
        light_failures: 0,
    };

    fn may_be_light(&self) -> bool {
        self.light_steps < MOST_LIGHT_STEPS && self.light_failures < MOST_LIGHT_FAILURES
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
pub(super) enum Patience {
    Endless,
    /// A phase inside its spinodal slows Newton's method, and a stability test is then the quicker way on.
    Short,
}

/// How far some phases are from equilibrium.
struct Departure {
    /// The largest difference in ln f from the plane.
    ln_fugacity: f64,
    /// The largest Σ moles × difference² of a phase, which is the Gibbs energy still to gain.
    gain: f64,
}

impl Departure {
    /// `previous` is the last iteration's difference in ln f.
    fn is_converged(&self, previous: f64) -> bool {
        let is_stalled = self.ln_fugacity > 0.1 * previous;
        let is_flat =
            is_stalled && self.gain < STALLED_GAIN && self.ln_fugacity < STALLED_TOLERANCE;
        self.ln_fugacity < TOLERANCE || is_flat
    }
}

impl Solver<'_> {
    /// Fills `steps` with each phase's departure from the plane.
    fn departures(&mut self, phases: &[Phase], steps: &mut Vec<Vec<f64>>) -> Departure {
        self.set_plane(phases);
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
        Departure {
            ln_fugacity: largest,
            gain: excess,
        }
    }

    /// Minimises the Gibbs energy over the given phases, some of which may vanish or merge. Returns whether it has converged.
    pub(super) fn minimise(
        &mut self,
        phases: &mut Vec<Phase>,
        work: &mut Workspace,
        patience: Patience,
    ) -> Result<bool, Failure> {
        let mut course = Course::START;
        work.history.anderson.interrupt();
        for iteration in 0..MOST_ITERATIONS {
            let departure = self.departures(phases, &mut work.steps);
            let gap = departure.ln_fugacity;
            log::trace!(
                "flash at {:.4} K, iteration {iteration}: {} phases, ln f differs by {gap:.1e}",
                self.system.temperature(),
                phases.len()
            );
            let has_new_phase = phases.iter().any(|phase| phase.amount == 0.0);
            let is_rough_enough = gap < self.effort.tolerance;
            if !has_new_phase && (is_rough_enough || departure.is_converged(course.newton_gap)) {
                return Ok(true);
            }
            if course.is_slow && patience == Patience::Short && work.factored.is_empty() {
                return Ok(false);
            }
            if !gap.is_finite() {
                break;
            }
            let step = if has_new_phase || iteration < FIRST_SUBSTITUTIONS && gap >= NEWTON_BASIN {
                Step::Substitution
            } else if course.may_be_light() && self.suits_light_steps(phases) {
                Step::Light
            } else if self.reuses_factors(phases, work, gap, course.gap) {
                Step::Chord
            } else {
                Step::Newton
            };
            course.record(step, gap, iteration);
            if !self.advance(phases, &mut course, work) {
                self.relax(phases, work)?;
            }
        }
        Err(STUCK)
    }

    /// Tries the step that `course` has just recorded. False if substitution is to follow.
    fn advance(
        &mut self,
        phases: &mut Vec<Phase>,
        course: &mut Course,
        work: &mut Workspace,
    ) -> bool {
        match course.last {
            Step::Substitution => false,
            Step::Light => {
                let steps = &mut work.steps[..phases.len()];
                let is_solved =
                    work.light
                        .solve(&mut self.system, phases, steps, &mut work.growths);
                let has_stepped = is_solved && self.try_accelerated(phases, course.shares(), work);
                course.light_steps += 1;
                course.light_failures += usize::from(!has_stepped);
                has_stepped
            }
            Step::Chord => self.try_newton(phases, &[1.0], work),
            Step::Newton => {
                work.factored.clear();
                work.history.anderson.forget();
                let trace = if course.is_slow { NO_TRACE } else { TRACE };
                let Ok(is_stable) = work.response.factor_phases(&mut self.system, phases, trace)
                else {
                    return false;
                };
                if !is_stable
                    && course.splits < MOST_SPLITS
                    && self.split(phases, &mut work.response)
                {
                    course.splits += 1;
                    return false;
                }
                if work.response.factor_balance(&self.system, phases).is_err() {
                    return false;
                }
                if is_stable {
                    work.factored.extend(phases.iter().map(|phase| phase.kind));
                }
                self.try_newton(phases, course.shares(), work)
            }
        }
    }

    /// Whether every solid is pure, or a solution that cannot split.
    fn suits_light_steps(&self, phases: &[Phase]) -> bool {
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
            work.history
                .accelerate(phases, &mut work.steps[..phases.len()], &mut work.growths);
        }
        let has_stepped = self.try_step(phases, shares, work);
        if !has_stepped {
            work.history.anderson.forget();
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
        work.growths.clone_from(&work.response.amounts);
        self.try_accelerated(phases, shares, work)
    }
}
