//! The moves of a flash. Each keeps the mass balance, so it is taken only if the Gibbs energy does not rise.

use super::acceleration::Acceleration;
use super::amounts::Amounts;
use super::quasi_newton::QuasiNewton;
use super::response::Response;
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::vector::{add_rows, sum, weighted_length};
use crate::math::{Scalar, dot, normalise, wide};
use crate::models::FLUID;

/// After so many halvings a step no longer changes G.
const MAX_HALVINGS: usize = 40;
/// A step that moves more than this share of a phase's moles leaves the range of its linearisation.
const LONG_STEP: f64 = 0.03;
/// A solid that can split lies in a narrow valley, which a step leaves if it moves more than this share of its moles.
const LONG_SPLITTING_STEP: f64 = 0.003;
/// The furthest that one step lowers a ln x. A trace may vanish quickly.
const MIN_LN_X_STEP: f64 = -30.0;
/// The furthest that one step raises a ln x. A trace must not swamp a phase.
const MAX_LN_X_STEP: f64 = 5.0;
/// The gain in G/RT per mole of a solution for which it is split in two.
const SPLIT_GAIN: f64 = 1e-8;
/// How often the amount of a new phase is halved in search of one that lowers G.
const MAX_NUCLEUS_HALVINGS: usize = 30;

pub(super) const NOT_CONVERGED: Failure = Failure::NotConverged("flash");

/// The storage that the iterations of a flash reuse.
#[derive(Default)]
pub struct Workspace {
    amounts: Amounts,
    pub quasi_newton: QuasiNewton,
    pub acceleration: Acceleration,
    pub response: Response,
    /// Each phase's potentials less the plane, and then its step in ln x.
    pub steps: Vec<Vec<f64>>,
    /// The step in each phase's amount.
    pub amount_steps: Vec<f64>,
    /// The phases after a move that has yet to be accepted.
    candidate: Vec<Phase>,
    /// Each component's moles in the candidate.
    totals: Vec<f64>,
    /// The kinds of the phases that `response` was factored for, if that may be used again.
    pub factored: Vec<usize>,
}

/// G/RT per mole of feed.
pub(super) fn gibbs_energy(phases: &[Phase]) -> f64 {
    phases
        .iter()
        .map(|phase| phase.amount * (dot(&phase.x, &phase.ln_x) + dot(&phase.x, &phase.ln_phi)))
        .sum()
}

impl Solver<'_> {
    /// Takes the first of some shares of the workspace's step that lowers the Gibbs energy, if one does.
    pub(super) fn try_step(
        &mut self,
        phases: &mut Vec<Phase>,
        shares: &[f64],
        work: &mut Workspace,
    ) -> bool {
        let has_stepped = shares
            .iter()
            .any(|&share| wide!(self.newton_step(phases, share, work)));
        if has_stepped {
            std::mem::swap(phases, &mut work.candidate);
            self.prune(phases);
        }
        has_stepped
    }

    /// One step of substitution that does not raise the Gibbs energy.
    pub(super) fn substitution_step(
        &mut self,
        phases: &mut Vec<Phase>,
        work: &mut Workspace,
    ) -> Result<(), Failure> {
        work.candidate.clone_from(phases);
        self.substitute(work);
        if !self.lowers_energy(phases, &work.candidate) {
            let outcome = self.backtrack(phases, &mut work.candidate);
            // A new phase that is far from ideal can make every share of the step go uphill. It is then left out.
            if outcome.is_err() && phases.iter().any(|phase| phase.amount == 0.0) {
                self.prune(phases);
                return Ok(());
            }
            outcome?;
        }
        std::mem::swap(phases, &mut work.candidate);
        self.prune(phases);
        Ok(())
    }

    /// Substitution can hand a whole phase to a new phase, which then merely takes its place.
    /// Drawing a little of the new phase out of the others always gains.
    pub(super) fn introduce_phase(&mut self, phases: &mut Vec<Phase>, mut new_phase: Phase) {
        let feed = &self.system.fluid.fractions;
        let members = self.system.members(new_phase.kind);
        let mut shares = vec![0.0; feed.len()];
        members
            .zip(&new_phase.x)
            .for_each(|(i, x)| shares[i] = x / feed[i]);
        new_phase.amount = shares.iter().copied().fold(0.0, f64::max).recip();
        for _ in 0..MAX_NUCLEUS_HALVINGS {
            new_phase.amount *= 0.5;
            let mut drawn = phases.clone();
            for phase in &mut drawn {
                phase
                    .x
                    .iter_mut()
                    .zip(&shares[self.system.members(phase.kind)])
                    .for_each(|(x, share)| *x *= 1.0 - new_phase.amount * share);
                phase.amount *= normalise(&mut phase.x);
                phase.update_from_x(&mut self.system);
            }
            if self.gibbs_change(phases, &drawn).value
                + new_phase.amount * self.tangent_plane_distance(&new_phase)
                < 0.0
            {
                drawn.push(new_phase);
                *phases = drawn;
                return;
            }
        }
    }

    /// Halves each phase that lies inside its spinodal, along its softest direction. Newton's
    /// method could only creep towards such a phase, and the stability test would then undo it.
    pub(super) fn split_unstable_phases(
        &mut self,
        phases: &mut Vec<Phase>,
        response: &mut Response,
    ) -> bool {
        let count = phases.len();
        for k in 0..count {
            if response.phases[k].stable
                || !self
                    .system
                    .can_split(phases[k].kind, self.system.temperature())
            {
                continue;
            }
            let direction = response.phases[k].softest_mode(&phases[k].x);
            let halves = [0.6, 0.3].into_iter().find_map(|reach| {
                let shares: Vec<f64> = direction
                    .iter()
                    .map(|along| 0.5 + 0.5 * (reach * along).clamp(-6.0, 6.0).tanh())
                    .collect();
                let halves = [
                    self.part_of(&phases[k], shares.iter().copied()),
                    self.part_of(&phases[k], shares.iter().map(|share| 1.0 - share)),
                ];
                (gibbs_energy(&halves)
                    < gibbs_energy(&phases[k..=k]) - SPLIT_GAIN * phases[k].amount)
                    .then_some(halves)
            });
            if let Some([first, second]) = halves {
                phases[k] = first;
                phases.push(second);
            }
        }
        phases.len() > count
    }

    /// The phase that holds these `shares` of each member's moles in `whole`.
    fn part_of(&mut self, whole: &Phase, shares: impl Iterator<Item = f64>) -> Phase {
        let mut part = whole.clone();
        part.x
            .iter_mut()
            .zip(shares)
            .for_each(|(x, share)| *x *= share);
        part.amount *= normalise(&mut part.x);
        part.update_from_x(&mut self.system);
        part
    }

    /// Makes the candidate from a share of the Newton step, and returns whether that lowers the Gibbs
    /// energy. The step ends early where a phase vanishes.
    #[inline(always)]
    fn newton_step(&mut self, phases: &Vec<Phase>, share: f64, work: &mut Workspace) -> bool {
        let room = |phase: &Phase, change: f64| {
            if change < 0.0 {
                -phase.amount / change
            } else {
                f64::INFINITY
            }
        };
        let feasible = phases
            .iter()
            .zip(&work.amount_steps)
            .map(|(phase, &change)| room(phase, change))
            .fold(1.0, f64::min);
        let share = share * feasible;
        work.candidate.clone_from(phases);
        work.totals.clear();
        work.totals.resize(self.plane.len(), 0.0);
        for ((phase, step), &change) in work
            .candidate
            .iter_mut()
            .zip(&work.steps)
            .zip(&work.amount_steps)
        {
            phase.amount = if room(phase, change) <= share {
                0.0
            } else {
                phase.amount + share * change
            };
            let share = share / (share * weighted_length(&phase.x, step)).max(1.0);
            for ((x, ln_x), step) in phase.x.iter_mut().zip(&phase.ln_x).zip(step) {
                *x = ln_x + (share * step).clamp(MIN_LN_X_STEP, MAX_LN_X_STEP);
            }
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
        if !sum(&work.totals).is_finite() {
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
        let is_short = |(phase, step): (&Phase, &Vec<f64>)| {
            let limit = if self.is_splitting_solid(phase) {
                LONG_SPLITTING_STEP
            } else {
                LONG_STEP
            };
            share * weighted_length(&phase.x, step) <= limit
        };
        if phases.iter().zip(&work.steps).all(is_short)
            && self.lowers_energy(phases, &work.candidate)
        {
            return true;
        }
        self.substitute(work);
        self.lowers_energy(phases, &work.candidate)
    }

    pub(super) fn is_splitting_solid(&self, phase: &Phase) -> bool {
        phase.kind != FLUID && self.system.can_split(phase.kind, self.system.temperature())
    }

    /// Moves the candidate by successive substitution.
    fn substitute(&mut self, work: &mut Workspace) {
        work.amounts.solve(&self.system, &mut work.candidate);
        work.candidate
            .iter_mut()
            .for_each(|phase| phase.update_from_x(&mut self.system));
    }

    /// Substitution can overshoot, but it points downhill: halve it until it gains.
    fn backtrack(&mut self, phases: &[Phase], candidate: &mut [Phase]) -> Result<(), Failure> {
        for _ in 0..MAX_HALVINGS {
            for (moved, phase) in candidate.iter_mut().zip(phases) {
                moved.amount *= 0.5;
                self.absorb(moved, phase, 0.5 * phase.amount);
            }
            if self.lowers_energy(phases, candidate) {
                return Ok(());
            }
        }
        Err(NOT_CONVERGED)
    }

    /// Adds `amount` moles of `other` to `phase`.
    fn absorb(&mut self, phase: &mut Phase, other: &Phase, amount: f64) {
        if amount > 0.0 {
            let kept = phase.amount / (phase.amount + amount);
            let added = amount / (phase.amount + amount);
            phase
                .x
                .iter_mut()
                .zip(&other.x)
                .for_each(|(x, other)| *x = kept * *x + added * other);
            phase.amount += amount;
            phase.update_from_x(&mut self.system);
        }
    }

    /// Drops the phases that have vanished, and merges those that have become one.
    fn prune(&mut self, phases: &mut Vec<Phase>) {
        phases.retain(|phase| phase.amount != 0.0);
        for later in (1..phases.len()).rev() {
            if let Some(earlier) =
                (0..later).find(|&earlier| phases[earlier].is_same_phase(&phases[later]))
            {
                let twin = phases.remove(later);
                self.absorb(&mut phases[earlier], &twin, twin.amount);
            }
        }
    }
}
