//! Minimises the Gibbs energy over given phases.
//!
//! Substitution, with [`Amounts`], brings new phases in; Newton's method then converges quadratically.
//! Every iterate balances mass, so a step is kept only if the Gibbs energy does not rise.

use super::amounts::{Amounts, CAPPED};
use super::response::Response;
use super::secants::product;
use super::tangent::{TRACE, weighted_length};
use super::{Effort, Phase, Solver};
use crate::error::Failure;
use crate::math::{Scalar, dot, normalise};
use crate::models::FLUID;

/// The largest difference in ln f between phases at equilibrium.
const TOLERANCE: f64 = 1e-10;
/// More solutions than this are nearly a continuum: material moves between neighbours at almost no
/// cost. The flash then ends when little Gibbs energy is left to gain, within [`FLAT_TOLERANCE`].
const CONTINUUM_SOLUTIONS: usize = 10;
pub(super) const FLAT_TOLERANCE: f64 = 1e-2;
/// The G/RT per mole of feed that such a continuum may leave to gain.
const CONTINUUM_GAIN: f64 = 1e-10;
/// With fewer solutions, a flat direction ends the flash only at this difference in ln f, and only when what is left to
/// gain is below the rounding of G.
const STALLED_TOLERANCE: f64 = 1e-4;
const STALLED_GAIN: f64 = 1e-17;
/// Converged flashes take tens of iterations. These limits only end one that cycles.
const MOST_ITERATIONS: usize = 500;
const MOST_SPLITS: usize = 30;
/// After so many halvings a step no longer changes G.
const MOST_HALVINGS: usize = 40;
/// Newton's method starts at once below this difference in ln f, and else after two substitutions.
const NEWTON_BASIN: f64 = 0.5;
/// The shares of a Newton step that are tried before substitution takes over.
const LINE_SEARCH: [f64; 3] = [1.0, 0.4, 0.1];
/// A step that moves more than this share of a phase leaves the range of its linearisation.
const LONG_STEP: f64 = 0.03;
/// How far one step may lower and raise a ln x. A trace may vanish quickly, but must not swamp a phase.
const LN_X_STEP: (f64, f64) = (-30.0, 5.0);
/// The gain in G/RT per mole of feed for which a solution is split in two.
pub(super) const SPLIT_GAIN: f64 = 1e-9;
/// With more components than this, a factorisation costs as much as many other steps, and is put off or used again.
pub const MANY_COMPONENTS: usize = 32;
/// Substitution among fluids, or a step with the last factorisation, goes on while it leaves at most this share of the
/// difference in ln f. A factorisation is used again only below the next difference.
const SUBSTITUTION_RATE: f64 = 0.5;
const REUSE_RATE: f64 = 0.3;
const REUSE_BASIN: f64 = 0.3;
/// A scan for the first solid needs ln f only to this.
const SCAN_TOLERANCE: f64 = 0.03;
pub(super) const STUCK: Failure = Failure::NotConverged("flash");

#[derive(Default)]
pub struct Workspace {
    amounts: Amounts,
    pub response: Response,
    /// Each phase's potentials less the plane, and then its Newton step.
    steps: Vec<Vec<f64>>,
    candidate: Vec<Phase>,
    totals: Vec<f64>,
    /// The kinds of the phases that `response` was factored for, if that may be used again.
    pub factored: Vec<usize>,
}

/// How an iteration moves.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Substitution,
    /// Newton's, with an earlier factorisation.
    Chord,
    Newton,
}

pub(super) fn gibbs(phases: &[Phase]) -> f64 {
    phases
        .iter()
        .map(|phase| phase.amount * (dot(&phase.x, &phase.ln_x) + dot(&phase.x, &phase.ln_phi)))
        .sum()
}

/// The Gibbs energy, with its rounding error.
fn ceiling(phases: &[Phase]) -> f64 {
    let energy = gibbs(phases);
    energy + 2e-14 * (10.0 + energy.abs())
}

pub(super) fn is_continuum(phases: &[Phase]) -> bool {
    phases.iter().filter(|phase| phase.x.len() > 1).count() > CONTINUUM_SOLUTIONS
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
    fn is_converged(&self, phases: &[Phase], iteration: usize, previous: f64) -> bool {
        let is_flat = if is_continuum(phases) {
            iteration > 1 && self.gain < CONTINUUM_GAIN && self.ln_fugacity < FLAT_TOLERANCE
        } else {
            let is_stalled = self.ln_fugacity > 0.1 * previous;
            is_stalled && self.gain < STALLED_GAIN && self.ln_fugacity < STALLED_TOLERANCE
        };
        self.ln_fugacity < TOLERANCE || is_flat
    }
}

impl Solver<'_> {
    /// Fills `steps` with each phase's departure from the plane.
    fn departures(&mut self, phases: &[Phase], steps: &mut Vec<Vec<f64>>) -> Departure {
        self.set_plane(phases);
        steps.resize_with(steps.len().max(phases.len()), Vec::new);
        let (mut largest, mut excess) = (0.0, 0f64);
        for (phase, step) in phases.iter().zip(steps) {
            step.clear();
            let gaps = phase
                .potentials()
                .zip(&self.plane[self.system.members(phase.kind)])
                .zip(&phase.x);
            step.extend(gaps.map(|((own, plane), &x)| {
                if x < CAPPED && own > *plane {
                    0.0
                } else {
                    own - plane
                }
            }));
            largest = step.iter().fold(largest, |largest, gap| {
                if gap.abs() <= largest {
                    largest
                } else {
                    gap.abs()
                }
            });
            excess = excess.max(phase.amount * product(&phase.x, step, step));
        }
        Departure {
            ln_fugacity: largest,
            gain: excess,
        }
    }

    /// Minimises the Gibbs energy over the given phases, some of which may vanish or merge.
    pub(super) fn minimise(
        &mut self,
        phases: &mut Vec<Phase>,
        work: &mut Workspace,
    ) -> Result<(), Failure> {
        let mut splits = MOST_SPLITS;
        let mut previous = f64::INFINITY;
        let mut last = (Step::Newton, f64::INFINITY);
        for iteration in 0..MOST_ITERATIONS {
            let departure = self.departures(phases, &mut work.steps);
            let gap = departure.ln_fugacity;
            log::trace!(
                "flash at {:.4} K, iteration {iteration}: {} phases, ln f differs by {gap:.1e}",
                self.system.temperature(),
                phases.len()
            );
            let newcomers = phases.iter().any(|phase| phase.amount == 0.0);
            let is_rough_enough = self.effort == Effort::Scanning && gap < SCAN_TOLERANCE;
            if !newcomers
                && (is_rough_enough || departure.is_converged(phases, iteration, previous))
            {
                return Ok(());
            }
            if !gap.is_finite() {
                break;
            }
            let is_near = !newcomers && (iteration >= 2 || gap < NEWTON_BASIN);
            let cheaper = if is_near {
                self.cheaper_step(phases, work, iteration, gap, last)
            } else {
                Some(Step::Substitution)
            };
            // Only Newton's own steps can show that a direction is flat.
            previous = if iteration > 2 && cheaper.is_none() {
                gap
            } else {
                f64::INFINITY
            };
            last = (cheaper.unwrap_or(Step::Newton), gap);
            let has_stepped = match last.0 {
                Step::Substitution => false,
                Step::Chord => self.try_newton(phases, &[1.0], work),
                Step::Newton if self.factor(phases, work).is_err() => false,
                Step::Newton if splits > 0 && self.split(phases, &mut work.response) => {
                    splits -= 1;
                    false
                }
                Step::Newton => self.try_newton(phases, &LINE_SEARCH, work),
            };
            if !has_stepped {
                self.relax(phases, work)?;
            }
        }
        Err(STUCK)
    }

    /// A step that is likely to serve as well as a new factorisation. `last` is the last step, and the gap before it.
    fn cheaper_step(
        &self,
        phases: &[Phase],
        work: &Workspace,
        iteration: usize,
        gap: f64,
        last: (Step, f64),
    ) -> Option<Step> {
        if self.plane.len() <= MANY_COMPONENTS || is_continuum(phases) {
            return None;
        }
        if phases.iter().all(|phase| phase.kind == FLUID) {
            let converges =
                iteration <= 2 || last.0 == Step::Substitution && gap < SUBSTITUTION_RATE * last.1;
            return converges.then_some(Step::Substitution);
        }
        let is_factored = phases
            .iter()
            .map(|phase| phase.kind)
            .eq(work.factored.iter().copied());
        (is_factored && gap < REUSE_BASIN && gap < REUSE_RATE * last.1).then_some(Step::Chord)
    }

    fn factor(&mut self, phases: &[Phase], work: &mut Workspace) -> Result<(), Failure> {
        let trace = if is_continuum(phases) {
            100.0 * TRACE
        } else {
            TRACE
        };
        work.factored.clear();
        work.response.factor(&mut self.system, phases, trace)?;
        if work.response.phases[..phases.len()]
            .iter()
            .all(|phase| phase.stable)
        {
            work.factored.extend(phases.iter().map(|phase| phase.kind));
        }
        Ok(())
    }

    /// Takes the first of some shares of Newton's step that lowers the Gibbs energy, if one does.
    fn try_newton(
        &mut self,
        phases: &mut Vec<Phase>,
        shares: &[f64],
        work: &mut Workspace,
    ) -> bool {
        work.response
            .solve(&self.system, phases, &mut work.steps[..phases.len()]);
        let ceiling = ceiling(phases);
        let has_stepped = shares
            .iter()
            .any(|&share| self.newton_step(phases, share, ceiling, work));
        if has_stepped {
            std::mem::swap(phases, &mut work.candidate);
            self.prune(phases);
        }
        has_stepped
    }

    /// One step of substitution that does not raise the Gibbs energy.
    fn relax(&mut self, phases: &mut Vec<Phase>, work: &mut Workspace) -> Result<(), Failure> {
        let ceiling = ceiling(phases);
        work.candidate.clone_from(phases);
        if self.substitute(work) > ceiling {
            self.retreat(phases, &mut work.candidate, ceiling)?;
        }
        std::mem::swap(phases, &mut work.candidate);
        self.prune(phases);
        Ok(())
    }

    /// Halves each phase that lies inside its spinodal, along its softest direction. Newton's
    /// method could only creep towards such a phase, and the stability test would then undo it.
    fn split(&mut self, phases: &mut Vec<Phase>, response: &mut Response) -> bool {
        let count = phases.len();
        for k in 0..count {
            if response.phases[k].stable
                || !self
                    .system
                    .can_split(phases[k].kind, self.system.temperature())
            {
                continue;
            }
            let direction = response.phases[k].softest(&phases[k].x);
            let halves = [0.6, 0.3].into_iter().find_map(|reach| {
                let shares: Vec<f64> = direction
                    .iter()
                    .map(|along| 0.5 + 0.5 * (reach * along).clamp(-6.0, 6.0).tanh())
                    .collect();
                let halves = [true, false].map(|first| {
                    let mut half = phases[k].clone();
                    half.x
                        .iter_mut()
                        .zip(&shares)
                        .for_each(|(x, share)| *x *= if first { *share } else { 1.0 - share });
                    half.amount *= normalise(&mut half.x);
                    half.update_from_x(&mut self.system);
                    half
                });
                (gibbs(&halves) < gibbs(&phases[k..=k]) - SPLIT_GAIN).then_some(halves)
            });
            if let Some([first, second]) = halves {
                phases[k] = first;
                phases.push(second);
            }
        }
        phases.len() > count
    }

    /// Makes the candidate from a share of the Newton step, and returns whether its Gibbs energy is
    /// below `ceiling`. The step ends early where a phase vanishes.
    fn newton_step(
        &mut self,
        phases: &Vec<Phase>,
        share: f64,
        ceiling: f64,
        work: &mut Workspace,
    ) -> bool {
        let room = |phase: &Phase, change: f64| {
            if change < 0.0 {
                -phase.amount / change
            } else {
                f64::INFINITY
            }
        };
        let share = share
            * phases
                .iter()
                .zip(&work.response.amounts)
                .map(|(phase, &change)| room(phase, change))
                .fold(1.0, f64::min);
        work.candidate.clone_from(phases);
        work.totals.clear();
        work.totals.resize(self.plane.len(), 0.0);
        for ((phase, step), &change) in work
            .candidate
            .iter_mut()
            .zip(&work.steps)
            .zip(&work.response.amounts)
        {
            phase.amount = if room(phase, change) <= share {
                0.0
            } else {
                phase.amount + share * change
            };
            let share = share / (share * weighted_length(&phase.x, step)).max(1.0);
            phase
                .x
                .iter_mut()
                .zip(&phase.ln_x)
                .zip(step)
                .for_each(|((x, ln_x), step)| {
                    *x = ln_x + (share * step).clamp(LN_X_STEP.0, LN_X_STEP.1)
                });
            f64::exp_all(&mut phase.x);
            normalise(&mut phase.x);
            work.totals[self.system.members(phase.kind)]
                .iter_mut()
                .zip(&phase.x)
                .for_each(|(total, x)| *total += phase.amount * x);
        }
        // The step balances mass only to first order. Each component's excess is shared among its phases.
        work.totals
            .iter_mut()
            .zip(&self.system.fluid.fractions)
            .for_each(|(total, z)| *total = z / *total);
        if work.totals.iter().any(|scale| !scale.is_finite()) {
            return false;
        }
        for phase in &mut work.candidate {
            phase
                .x
                .iter_mut()
                .zip(&work.totals[self.system.members(phase.kind)])
                .for_each(|(x, scale)| *x *= scale);
            phase.amount *= normalise(&mut phase.x);
            phase.update_from_x(&mut self.system);
        }
        // A long step leaves the curved valley in which the phases lie, and substitution returns to it.
        let long = is_continuum(phases)
            || phases
                .iter()
                .zip(&work.steps)
                .any(|(phase, step)| share * weighted_length(&phase.x, step) > LONG_STEP);
        work.candidate.retain(|phase| phase.amount > 0.0 || !long);
        if long {
            self.substitute(work) <= ceiling
        } else {
            gibbs(&work.candidate) <= ceiling
        }
    }

    /// Moves the candidate by successive substitution, and returns its Gibbs energy.
    fn substitute(&mut self, work: &mut Workspace) -> f64 {
        work.amounts.solve(&self.system, &mut work.candidate);
        work.candidate
            .iter_mut()
            .for_each(|phase| phase.update_from_x(&mut self.system));
        gibbs(&work.candidate)
    }

    /// Substitution can overshoot, but it points downhill: halve it until it gains.
    fn retreat(
        &mut self,
        phases: &[Phase],
        candidate: &mut [Phase],
        ceiling: f64,
    ) -> Result<(), Failure> {
        for _ in 0..MOST_HALVINGS {
            for (moved, phase) in candidate.iter_mut().zip(phases) {
                moved.amount *= 0.5;
                self.absorb(moved, phase, 0.5 * phase.amount);
            }
            if gibbs(candidate) <= ceiling {
                return Ok(());
            }
        }
        Err(STUCK)
    }

    /// Adds `amount` moles of `other` to `phase`.
    fn absorb(&mut self, phase: &mut Phase, other: &Phase, amount: f64) {
        if amount > 0.0 {
            let (kept, added) = (
                phase.amount / (phase.amount + amount),
                amount / (phase.amount + amount),
            );
            phase
                .x
                .iter_mut()
                .zip(&other.x)
                .for_each(|(x, other)| *x = kept * *x + added * other);
            phase.amount += amount;
            phase.update_from_x(&mut self.system);
        }
    }

    fn prune(&mut self, phases: &mut Vec<Phase>) {
        phases.retain(|phase| phase.amount != 0.0);
        for later in (1..phases.len()).rev() {
            if let Some(earlier) =
                (0..later).find(|&earlier| phases[earlier].coincides(&phases[later]))
            {
                let twin = phases.remove(later);
                self.absorb(&mut phases[earlier], &twin, twin.amount);
            }
        }
    }
}
