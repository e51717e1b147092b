//! The multiphase flash: add what the stability test finds, minimise the Gibbs energy, repeat.
//! The scheme is Michelsen's, Fluid Phase Equilib. 9 (1982) 21. It minimises G/RT = Σₖ βₖ Σᵢ xᵢₖ ln(xᵢₖ φᵢₖ).

use super::fluids::Starts;
use super::minimise::{FLAT_TOLERANCE, STUCK, Workspace, is_continuum};
use super::moves::{SPLIT_GAIN, gibbs};
use super::stability::UNSTABLE;
use super::{Phase, Seek, Solver};
use crate::error::Failure;
use crate::math::normalise;
use crate::models::FLUID;
use std::ops::Range;

/// A change of G/RT that rounding alone can make.
const GIBBS_ROUNDING: f64 = 1e-13;
/// Each component's moles must be recovered to this share.
const MASS_BALANCE: f64 = 1e-9;
const MOST_NUCLEUS_HALVINGS: usize = 30;
/// Solids that share more than this much of their composition are neighbours.
const NEIGHBOUR_OVERLAP: f64 = 0.3;
/// One more solid of a kind that is present must lie this far below the plane. Nearer ones are the
/// halves of a phase at its critical point, and change no amount by more than a part in a million.
const NEIGHBOUR_DISTANCE: f64 = -1e-6;
/// The same in a continuum, where a further solid changes the total even less.
const CONTINUUM_DISTANCE: f64 = -3e-4;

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
    let is_neighbour = |phase: &&Phase| {
        trial.kind != FLUID && phase.kind == trial.kind && overlap(phase) > NEIGHBOUR_OVERLAP
    };
    let Some(amount) = phases
        .iter()
        .filter(is_neighbour)
        .map(|phase| phase.amount)
        .reduce(f64::max)
    else {
        return UNSTABLE;
    };
    let nearest = if is_continuum(phases) {
        CONTINUUM_DISTANCE
    } else {
        NEIGHBOUR_DISTANCE
    };
    (-10.0 * SPLIT_GAIN / amount).clamp(-FLAT_TOLERANCE, nearest)
}

impl Solver<'_> {
    /// The equilibrium at `temperature`. `start` is an equilibrium of the same or a similar fluid; it saves time and does
    /// not change the answer.
    pub fn flash(&mut self, temperature: f64, start: Option<State>) -> Result<State, Failure> {
        let phases = self.flash_among(
            self.system.kinds(),
            temperature,
            start
                .and_then(|state| self.refilled(state.phases))
                .unwrap_or_default(),
        )?;
        Ok(State {
            temperature,
            phases,
        })
    }

    /// The same phases holding this feed, with each component shared among them as before. Nothing if they cannot.
    fn refilled(&self, mut phases: Vec<Phase>) -> Option<Vec<Phase>> {
        let system = &self.system;
        let fits = |phase: &Phase| {
            system.kinds().contains(&phase.kind)
                && system.members(phase.kind).len() == phase.x.len()
        };
        let totals = phases.iter().all(fits).then(|| self.totals(&phases))?;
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

    /// The same with only some kinds of phase allowed. Leaves the plane at the answer.
    pub(super) fn flash_among(
        &mut self,
        kinds: Range<usize>,
        temperature: f64,
        mut phases: Vec<Phase>,
    ) -> Result<Vec<Phase>, Failure> {
        self.system.set_temperature(temperature);
        let mut work = self.flash.take().unwrap_or_default();
        let warm = phases.len() > 1;
        phases
            .iter_mut()
            .for_each(|phase| phase.update_from_x(&mut self.system));
        let mut outcome = self.add_phases(kinds.clone(), &mut phases, &mut work);
        if outcome.is_err() && warm {
            phases.clear();
            outcome = self.add_phases(kinds, &mut phases, &mut work);
        }
        self.flash = Some(work);
        outcome.map(|()| phases)
    }

    fn add_phases(
        &mut self,
        kinds: Range<usize>,
        phases: &mut Vec<Phase>,
        work: &mut Workspace,
    ) -> Result<(), Failure> {
        if phases.is_empty() {
            phases.push(Phase::feed(&mut self.system));
        }
        self.minimise(phases, work)?;
        if self.effort.seeks == Seek::Nothing {
            return self.check(phases);
        }
        for _ in 0..50 + 2 * self.plane.len() {
            let mut unstable = self.newcomers(kinds.clone(), phases)?;
            let Some(lowest) = unstable.iter().map(|trial| trial.distance).reduce(f64::min) else {
                return self.check(phases);
            };
            // Most pure crystals lose to a solution, so they wait until no solution is unstable.
            if unstable
                .iter()
                .any(|trial| trial.x.len() > 1 && trial.kind != FLUID)
            {
                unstable.retain(|trial| trial.x.len() > 1 || trial.distance == lowest);
            }
            let (count, before) = (phases.len(), gibbs(phases));
            let twins = unstable
                .iter()
                .all(|trial| phases.iter().any(|phase| phase.kind == trial.kind));
            let newcomer = unstable
                .iter()
                .find(|trial| trial.distance == lowest && lowest < -FLAT_TOLERANCE)
                .cloned();
            phases.append(&mut unstable);
            self.minimise(phases, work)?;
            if let Some(newcomer) = newcomer.filter(|_| gibbs(phases) > before - GIBBS_ROUNDING) {
                self.nucleate(phases, newcomer);
                self.minimise(phases, work)?;
            }
            // Next to a critical point the new phase cannot be told from its parent, and merges back.
            if twins
                && lowest > -FLAT_TOLERANCE
                && phases.len() <= count
                && gibbs(phases) > before - GIBBS_ROUNDING
            {
                return self.check(phases);
            }
        }
        Err(STUCK)
    }

    /// Trial phases that lie below the plane. The unlikely fluids are sought only once nothing else is found.
    fn newcomers(&mut self, kinds: Range<usize>, phases: &[Phase]) -> Result<Vec<Phase>, Failure> {
        let (mut trial, mut unstable) = (Phase::default(), Vec::new());
        let keep = |unstable: &mut Vec<Phase>, trial: &Phase| {
            if trial.distance < threshold(trial, phases) {
                unstable.push(Phase {
                    amount: 0.0,
                    ..trial.clone()
                });
            }
        };
        let boils = self.system.can_split(FLUID, self.system.temperature());
        let others = if boils { FLUID + 1..kinds.end } else { kinds };
        if boils {
            self.fluid_minima(Starts::Likely, phases, &mut trial, &mut |_, trial| {
                keep(&mut unstable, trial)
            })?;
        }
        self.minima(others, phases, true, &mut trial, &mut |_, trial| {
            keep(&mut unstable, trial)
        })?;
        let is_plain = unstable
            .iter()
            .any(|trial| trial.distance < -FLAT_TOLERANCE);
        if boils && !is_plain && self.effort.seeks == Seek::All {
            self.fluid_minima(Starts::Unlikely, phases, &mut trial, &mut |_, trial| {
                keep(&mut unstable, trial)
            })?;
        }
        Ok(unstable)
    }

    /// Substitution can hand a whole phase to a newcomer, which then merely takes its place.
    /// Drawing a little of the newcomer out of the others always gains.
    fn nucleate(&mut self, phases: &mut Vec<Phase>, mut newcomer: Phase) {
        let (feed, members) = (
            &self.system.fluid.fractions,
            self.system.members(newcomer.kind),
        );
        let mut shares = vec![0.0; feed.len()];
        members
            .zip(&newcomer.x)
            .for_each(|(i, x)| shares[i] = x / feed[i]);
        newcomer.amount = shares.iter().copied().fold(0.0, f64::max).recip();
        for _ in 0..MOST_NUCLEUS_HALVINGS {
            newcomer.amount *= 0.5;
            let mut drawn = phases.clone();
            for phase in &mut drawn {
                phase
                    .x
                    .iter_mut()
                    .zip(&shares[self.system.members(phase.kind)])
                    .for_each(|(x, share)| *x *= 1.0 - newcomer.amount * share);
                phase.amount *= normalise(&mut phase.x);
                phase.update_from_x(&mut self.system);
            }
            drawn.push(newcomer.clone());
            if gibbs(&drawn) < gibbs(phases) {
                return *phases = drawn;
            }
        }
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
