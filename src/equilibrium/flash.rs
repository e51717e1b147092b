//! The multiphase flash: add what the stability test finds, minimise the Gibbs energy, repeat.
//! The scheme is Michelsen's, Fluid Phase Equilib. 9 (1982) 21. It minimises G/RT = Σₖ βₖ Σᵢ xᵢₖ ln(xᵢₖ φᵢₖ).

use super::fluids::Starts;
use super::minimise::Patience;
use super::moves::{STUCK, Workspace, gibbs};
use super::stability::Coverage;
use super::tangent::{PLAIN_DISTANCE, UNSTABLE};
use super::{Phase, Seek, Solver};
use crate::error::Failure;
use crate::math::normalise;
use crate::models::FLUID;
use std::ops::Range;

/// A change of G/RT that rounding alone can make.
const GIBBS_ROUNDING: f64 = 1e-13;
/// Each component's moles must be recovered to this share.
const MASS_BALANCE: f64 = 1e-9;

/// Solids that share more than this much of their composition are neighbours.
const NEIGHBOUR_OVERLAP: f64 = 0.3;
/// One more solid of a kind that is present must lie this far below the plane. Nearer ones are the
/// halves of a phase at its critical point, and change no amount by more than a part in a million.
const NEIGHBOUR_DISTANCE: f64 = -1e-6;

/// An equilibrium.
#[derive(Debug, Clone, Default)]
pub struct State {
    pub temperature: f64,
    pub phases: Vec<Phase>,
}

/// The distance below which a trial phase is taken in. Next to a solid of its kind, it must promise a gain.
fn threshold(trial: &Phase, phases: &[Phase]) -> f64 {
    let overlap = |phase: &Phase| {
        phase
            .x
            .iter()
            .zip(&trial.x)
            .map(|(a, b)| a.min(*b))
            .sum::<f64>()
    };
    let is_neighbour = |phase: &Phase| {
        trial.kind != FLUID && phase.kind == trial.kind && overlap(phase) > NEIGHBOUR_OVERLAP
    };
    if phases.iter().any(is_neighbour) {
        NEIGHBOUR_DISTANCE
    } else {
        UNSTABLE
    }
}

/// A callback for the stability analysis. It adds each trial that is to join the `phases` to `unstable`.
fn keeper(phases: &[Phase], unstable: &mut Vec<Phase>) -> impl FnMut(&Solver, &Phase) {
    move |_, trial| {
        if trial.distance < threshold(trial, phases) {
            unstable.push(Phase {
                amount: 0.0,
                ..trial.clone()
            });
        }
    }
}

fn any_is_plain(trials: &[Phase]) -> bool {
    trials.iter().any(|trial| trial.distance < PLAIN_DISTANCE)
}

/// Whether a minimisation has come back to the phases that it started from.
fn is_unchanged(before: &[Phase], after: &[Phase]) -> bool {
    gibbs(after) > gibbs(before) - GIBBS_ROUNDING
        && after
            .iter()
            .all(|phase| before.iter().any(|earlier| earlier.coincides(phase)))
}

impl Solver<'_> {
    /// The equilibrium at `temperature`. `start` is an equilibrium of the same or a similar fluid; it saves time and does
    /// not change the answer.
    pub fn flash(&mut self, temperature: f64, start: Option<State>) -> Result<State, Failure> {
        let start = start
            .and_then(|state| self.refilled(state.phases))
            .unwrap_or_default();
        let phases = self.flash_among(self.system.kinds(), temperature, start)?;
        Ok(State {
            temperature,
            phases,
        })
    }

    /// Makes the `phases` of a similar fluid hold this feed, with each component shared among them as before. Nothing if they cannot.
    pub(super) fn refilled(&self, mut phases: Vec<Phase>) -> Option<Vec<Phase>> {
        let system = &self.system;
        let fits = |phase: &Phase| {
            system.kinds().contains(&phase.kind)
                && system.members(phase.kind).len() == phase.x.len()
        };
        if !phases.iter().all(fits) {
            return None;
        }
        let totals = self.totals(&phases);
        let scales: Vec<f64> = system
            .fluid
            .fractions
            .iter()
            .zip(totals)
            .map(|(z, total)| z / total)
            .collect();
        if scales
            .iter()
            .all(|scale| (scale - 1.0).abs() < 0.1 * MASS_BALANCE)
        {
            return Some(phases);
        }
        for phase in &mut phases {
            phase
                .x
                .iter_mut()
                .zip(&scales[system.members(phase.kind)])
                .for_each(|(x, scale)| *x *= scale);
            phase.amount *= normalise(&mut phase.x);
        }
        scales
            .iter()
            .all(|scale| scale.is_finite())
            .then_some(phases)
    }

    /// The moles of each component in all the phases.
    fn totals(&self, phases: &[Phase]) -> Vec<f64> {
        let mut totals = vec![0.0; self.plane.len()];
        for phase in phases {
            totals[self.system.members(phase.kind)]
                .iter_mut()
                .zip(&phase.x)
                .for_each(|(total, x)| *total += phase.amount * x);
        }
        totals
    }

    /// A flash that allows only these `kinds` of phase, starting from `phases`. Leaves the plane at the answer.
    pub(super) fn flash_among(
        &mut self,
        kinds: Range<usize>,
        temperature: f64,
        mut phases: Vec<Phase>,
    ) -> Result<Vec<Phase>, Failure> {
        self.system.set_temperature(temperature);
        let mut work = self.flash.take().unwrap_or_default();
        let is_warm_start = phases.len() > 1;
        phases
            .iter_mut()
            .for_each(|phase| phase.update_from_x(&mut self.system));
        let mut outcome = self.add_phases(kinds.clone(), &mut phases, &mut work);
        if outcome.is_err() && is_warm_start {
            phases.clear();
            outcome = self.add_phases(kinds, &mut phases, &mut work);
        }
        self.flash = Some(work);
        outcome.map(|()| phases)
    }

    /// Alternates stability analysis and minimisation until no trial phase is unstable.
    fn add_phases(
        &mut self,
        kinds: Range<usize>,
        phases: &mut Vec<Phase>,
        work: &mut Workspace,
    ) -> Result<(), Failure> {
        if phases.is_empty() {
            phases.push(Phase::feed(&mut self.system));
        }
        if self.effort.seeks == Seek::Nothing {
            self.minimise(phases, work, Patience::Endless)?;
            return self.check(phases);
        }
        let mut is_converged = self.minimise(phases, work, Patience::Short)?;
        for _ in 0..50 + 2 * self.plane.len() {
            let mut unstable = self.newcomers(kinds.clone(), phases)?;
            let lowest = unstable
                .iter()
                .min_by(|a, b| a.distance.total_cmp(&b.distance));
            let Some(lowest) = lowest.cloned() else {
                if is_converged {
                    return self.check(phases);
                }
                is_converged = self.minimise(phases, work, Patience::Endless)?;
                continue;
            };
            // Most pure crystals lose to a solution, so they wait until no solution is unstable.
            if unstable
                .iter()
                .any(|trial| trial.x.len() > 1 && trial.kind != FLUID)
            {
                unstable.retain(|trial| trial.x.len() > 1 || trial.distance == lowest.distance);
            }
            let before = phases.clone();
            let is_near_critical = lowest.distance > PLAIN_DISTANCE
                && unstable
                    .iter()
                    .all(|trial| phases.iter().any(|phase| phase.kind == trial.kind));
            phases.append(&mut unstable);
            is_converged = self.minimise(phases, work, Patience::Short)?;
            if is_unchanged(&before, phases) {
                self.nucleate(phases, lowest);
                is_converged = self.minimise(phases, work, Patience::Endless)?;
                // There the new phase cannot be told from its parent, and merges back.
                if is_near_critical && is_unchanged(&before, phases) {
                    return self.check(phases);
                }
            }
        }
        Err(STUCK)
    }

    /// Trial phases that lie below the plane. The unlikely fluids are sought only once nothing else is found.
    fn newcomers(&mut self, kinds: Range<usize>, phases: &[Phase]) -> Result<Vec<Phase>, Failure> {
        let mut trial = Phase::default();
        let mut unstable = Vec::new();
        let boils = self.system.can_split(FLUID, self.system.temperature());
        let others = if boils { FLUID + 1..kinds.end } else { kinds };
        if boils {
            let found = &mut keeper(phases, &mut unstable);
            self.fluid_minima(Starts::Likely, phases, &mut trial, found)?;
        }
        for kind in others {
            self.newcomers_of(kind, phases, &mut trial, &mut unstable)?;
        }
        if boils && !any_is_plain(&unstable) && self.effort.seeks == Seek::All {
            let found = &mut keeper(phases, &mut unstable);
            self.fluid_minima(Starts::Unlikely, phases, &mut trial, found)?;
        }
        Ok(unstable)
    }

    /// Adds the trial phases of one kind that lie below the plane to `unstable`.
    fn newcomers_of(
        &mut self,
        kind: usize,
        phases: &[Phase],
        trial: &mut Phase,
        unstable: &mut Vec<Phase>,
    ) -> Result<(), Failure> {
        // The first solid of a kind that can split soon breaks up into most of the others, so one start may do.
        let is_first = phases.iter().all(|phase| phase.kind != kind);
        if is_first && self.system.can_split(kind, self.system.temperature()) {
            let earlier = unstable.len();
            self.minima(
                kind..kind + 1,
                phases,
                Coverage::OneStart,
                trial,
                &mut keeper(phases, unstable),
            )?;
            if any_is_plain(&unstable[earlier..]) {
                return Ok(());
            }
            unstable.truncate(earlier);
        }
        self.minima(
            kind..kind + 1,
            phases,
            Coverage::Thorough,
            trial,
            &mut keeper(phases, unstable),
        )
    }

    /// The mass balance. [`Self::minimise`] has checked the fugacities.
    fn check(&self, phases: &[Phase]) -> Result<(), Failure> {
        let balanced = self
            .totals(phases)
            .iter()
            .zip(&self.system.fluid.fractions)
            .all(|(total, z)| (total / z - 1.0).abs() < MASS_BALANCE);
        if balanced && self.plane.iter().all(|potential| potential.is_finite()) {
            Ok(())
        } else {
            Err(Failure::NotConverged("mass balance"))
        }
    }
}
