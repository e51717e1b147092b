//! The moves of a flash. Each keeps the mass balance, so it is taken only if the Gibbs energy does not rise.

use super::minimise::{STUCK, Workspace, is_continuum};
use super::response::Response;
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::vector::{add_rows, weighted_length};
use crate::math::{Scalar, dot, normalise};

/// After so many halvings a step no longer changes G.
const MOST_HALVINGS: usize = 40;
/// A step that moves more than this share of a phase leaves the range of its linearisation.
const LONG_STEP: f64 = 0.03;
/// How far one step may lower and raise a ln x. A trace may vanish quickly, but must not swamp a phase.
const LN_X_STEP: (f64, f64) = (-30.0, 5.0);
/// The gain in G/RT per mole of feed for which a solution is split in two.
pub(super) const SPLIT_GAIN: f64 = 1e-9;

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

impl Solver<'_> {
    /// Takes the first of some shares of the workspace's step that lowers the Gibbs energy, if one does.
    pub(super) fn try_step(
        &mut self,
        phases: &mut Vec<Phase>,
        shares: &[f64],
        work: &mut Workspace,
    ) -> bool {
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
    pub(super) fn relax(
        &mut self,
        phases: &mut Vec<Phase>,
        work: &mut Workspace,
    ) -> Result<(), Failure> {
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
    pub(super) fn split(&mut self, phases: &mut Vec<Phase>, response: &mut Response) -> bool {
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
                .zip(&work.growths)
                .map(|(phase, &change)| room(phase, change))
                .fold(1.0, f64::min);
        work.candidate.clone_from(phases);
        work.totals.clear();
        work.totals.resize(self.plane.len(), 0.0);
        for ((phase, step), &change) in work
            .candidate
            .iter_mut()
            .zip(&work.steps)
            .zip(&work.growths)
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
            let totals = &mut work.totals[self.system.members(phase.kind)];
            add_rows(totals, 0.0, [&phase.x], [phase.amount]);
        }
        // The step balances mass only to first order. Each component's excess is shared among its phases.
        work.totals
            .iter_mut()
            .zip(&self.system.fluid.fractions)
            .for_each(|(total, z)| *total = z / *total);
        if !crate::math::vector::sum(&work.totals).is_finite() {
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
