//! The multiphase flash: add what the stability test finds, minimise the Gibbs energy, repeat.
//!
//! Each iteration predicts the compositions by Newton's method, takes φ there, and lets
//! [`Amounts`] restore the mass balance. That converges quadratically, and every iterate is a
//! feasible state, so a step is kept only if the Gibbs energy does not rise.

use super::amounts::{Amounts, CAPPED};
use super::response::Response;
use super::stability::UNSTABLE;
use super::tangent::TRACE;
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::dot;
use crate::models::FLUID;
use std::ops::Range;

/// The largest difference in ln f between phases at equilibrium.
const TOLERANCE: f64 = 1e-10;
const STUCK: Failure = Failure::NotConverged("flash");

/// An equilibrium.
#[derive(Debug, Clone, Default)]
pub struct State {
    pub temperature: f64,
    pub phases: Vec<Phase>,
}

#[derive(Default)]
pub struct Workspace {
    amounts: Amounts,
    pub response: Response,
    /// Each phase's potentials less the plane, and then its Newton step.
    steps: Vec<Vec<f64>>,
    candidate: Vec<Phase>,
}

fn gibbs(phases: &[Phase]) -> f64 {
    phases.iter().map(|phase| phase.amount * (dot(&phase.x, &phase.ln_x) + dot(&phase.x, &phase.ln_phi))).sum()
}

impl Solver<'_> {
    /// The equilibrium at `temperature`. `start` is an equilibrium of the same fluid at other
    /// conditions; it saves time and does not change the answer.
    pub fn flash(&mut self, temperature: f64, start: Option<State>) -> Result<State, Failure> {
        let phases = self.flash_among(self.system.kinds(), temperature, start.map(|state| state.phases).unwrap_or_default())?;
        Ok(State { temperature, phases })
    }

    /// The same with only some kinds of phase allowed. Leaves the plane at the answer.
    pub(super) fn flash_among(&mut self, kinds: Range<usize>, temperature: f64, mut phases: Vec<Phase>) -> Result<Vec<Phase>, Failure> {
        self.system.set_temperature(temperature);
        let mut work = self.flash.take().unwrap_or_default();
        let warm = phases.len() > 1;
        phases.iter_mut().for_each(|phase| phase.update_from_x(&mut self.system));
        let mut outcome = self.add_phases(kinds.clone(), &mut phases, &mut work);
        if outcome.is_err() && warm {
            phases.clear();
            outcome = self.add_phases(kinds, &mut phases, &mut work);
        }
        self.flash = Some(work);
        outcome.map(|()| phases)
    }

    fn add_phases(&mut self, kinds: Range<usize>, phases: &mut Vec<Phase>, work: &mut Workspace) -> Result<(), Failure> {
        if phases.is_empty() {
            phases.push(Phase::feed(&mut self.system));
        }
        self.minimise(phases, work)?;
        let (mut trial, mut unstable) = (Phase::default(), Vec::new());
        for _ in 0..50 + 2 * self.plane.len() {
            self.minima(kinds.clone(), phases, true, &mut trial, &mut |_, trial| {
                if trial.distance < UNSTABLE {
                    unstable.push(Phase { amount: 0.0, ..trial.clone() });
                }
            })?;
            let Some(lowest) = unstable.iter().map(|trial| trial.distance).reduce(f64::min) else {
                return self.check(phases);
            };
            // Most pure crystals lose to a solution, so they wait until no solution is unstable.
            if unstable.iter().any(|trial| trial.x.len() > 1 && trial.kind != FLUID) {
                unstable.retain(|trial| trial.x.len() > 1 || trial.distance == lowest);
            }
            let (count, before) = (phases.len(), gibbs(phases));
            phases.append(&mut unstable);
            self.minimise(phases, work)?;
            // Next to a critical point the new phase cannot be told from its parent, and merges back.
            if lowest > -1e-6 && phases.len() == count && gibbs(phases) > before - 1e-13 {
                return self.check(phases);
            }
        }
        Err(STUCK)
    }

    /// The mass balance. [`Self::minimise`] has checked the fugacities.
    fn check(&self, phases: &[Phase]) -> Result<(), Failure> {
        let mut total = vec![0.0; self.plane.len()];
        for phase in phases {
            total[self.system.members(phase.kind)].iter_mut().zip(&phase.x).for_each(|(total, x)| *total += phase.amount * x);
        }
        let balanced = total.iter().zip(&self.system.fluid.fractions).all(|(total, z)| (total / z - 1.0).abs() < 1e-9);
        if balanced && self.plane.iter().all(|potential| potential.is_finite()) { Ok(()) } else { Err(Failure::NotConverged("mass balance")) }
    }

    /// Fills `steps` with each phase's departure from the plane, and returns the largest.
    fn departures(&mut self, phases: &[Phase], steps: &mut Vec<Vec<f64>>) -> f64 {
        self.set_plane(phases);
        steps.resize_with(steps.len().max(phases.len()), Vec::new);
        let mut largest = 0.0;
        for (phase, step) in phases.iter().zip(steps) {
            step.clear();
            let gaps = phase.potentials().zip(&self.plane[self.system.members(phase.kind)]).zip(&phase.x);
            step.extend(gaps.map(|((own, plane), &x)| if x < CAPPED && own > *plane { 0.0 } else { own - plane }));
            largest = step.iter().fold(largest, |largest, gap| if gap.abs() <= largest { largest } else { gap.abs() });
        }
        largest
    }

    /// Minimises the Gibbs energy over the given phases, some of which may vanish or merge.
    fn minimise(&mut self, phases: &mut Vec<Phase>, work: &mut Workspace) -> Result<(), Failure> {
        for iteration in 0..500 {
            let departure = self.departures(phases, &mut work.steps);
            let newcomers = phases.iter().any(|phase| phase.amount == 0.0);
            // Far from the usual count, rounding in a nearly singular system is what is left.
            if !newcomers && departure < if iteration < 60 { TOLERANCE } else { 100.0 * TOLERANCE } {
                return Ok(());
            }
            if !departure.is_finite() {
                break;
            }
            let newton = !newcomers && (iteration >= 2 || departure < 0.5) && work.response.factor(&mut self.system, phases, TRACE).is_ok();
            let mut shares: &[f64] = &[0.0];
            if newton {
                work.response.solve(&self.system, phases, &mut work.steps[..phases.len()]);
                shares = &[1.0, 0.3, 0.0];
            }
            let before = gibbs(phases);
            let ceiling = before + 2e-14 * (10.0 + before.abs());
            if !shares.iter().any(|&share| self.try_step(phases, share, work) <= ceiling) {
                self.retreat(phases, &mut work.candidate, ceiling)?;
            }
            std::mem::swap(phases, &mut work.candidate);
            self.prune(phases);
        }
        Err(STUCK)
    }

    /// Makes the candidate from a share of the Newton step, and returns its Gibbs energy. A share
    /// of zero is plain substitution.
    fn try_step(&mut self, phases: &Vec<Phase>, share: f64, work: &mut Workspace) -> f64 {
        work.candidate.clone_from(phases);
        for (phase, step) in work.candidate.iter_mut().zip(&work.steps).filter(|(phase, _)| share > 0.0 && phase.x.len() > 1) {
            let length: f64 = phase.x.iter().zip(step).map(|(x, step)| x * step.abs()).sum();
            let share = share / length.max(1.0);
            phase.ln_x.iter_mut().zip(step).for_each(|(ln_x, step)| *ln_x += (share * step).min(5.0));
            phase.update_from_ln_x(&mut self.system);
        }
        work.amounts.solve(&self.system, &mut work.candidate);
        work.candidate.iter_mut().for_each(|phase| phase.update_from_x(&mut self.system));
        gibbs(&work.candidate)
    }

    /// Substitution can overshoot, but it points downhill: halve it until it gains.
    fn retreat(&mut self, phases: &[Phase], candidate: &mut [Phase], ceiling: f64) -> Result<(), Failure> {
        for _ in 0..40 {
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
            let (kept, added) = (phase.amount / (phase.amount + amount), amount / (phase.amount + amount));
            phase.x.iter_mut().zip(&other.x).for_each(|(x, other)| *x = kept * *x + added * other);
            phase.amount += amount;
            phase.update_from_x(&mut self.system);
        }
    }

    fn prune(&mut self, phases: &mut Vec<Phase>) {
        phases.retain(|phase| phase.amount != 0.0);
        for later in (1..phases.len()).rev() {
            if let Some(earlier) = (0..later).find(|&earlier| phases[earlier].coincides(&phases[later])) {
                let twin = phases.remove(later);
                self.absorb(&mut phases[earlier], &twin, twin.amount);
            }
        }
    }
}
