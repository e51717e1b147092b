//! The multiphase flash: add what the stability test finds, minimise the Gibbs energy, repeat.
//! The scheme is Michelsen's, Fluid Phase Equilib. 9 (1982) 21. It minimises G/RT = Σₖ βₖ Σᵢ xᵢₖ ln(xᵢₖ φᵢₖ).

use super::fluid_stability::Starts;
use super::moves::{NOT_CONVERGED, Workspace, gibbs_energy};
use super::phase_split::OnSlowProgress;
use super::stability::Coverage;
use super::tpd::{CLEARLY_UNSTABLE_TPD, ZERO_TPD};
use super::{Phase, Solver, StabilityScope};
use crate::error::Failure;
use crate::math::normalise;
use crate::models::FLUID;
use std::ops::Range;

/// A change of G/RT per mole of feed that rounding alone can make.
const GIBBS_ROUNDING: f64 = 1e-13;
/// The phases must hold each component's moles in the feed to this relative error.
const MASS_BALANCE_TOLERANCE: f64 = 1e-9;

/// Two solids of one kind are neighbours if Σ min(xᵢ, x′ᵢ) of their mole fractions exceeds this.
const NEIGHBOUR_OVERLAP: f64 = 0.3;
/// The distance, in RT, below which a trial solid joins a neighbour of its kind. Nearer ones are the halves of a phase
/// at its critical point, and change no amount by more than a part in a million.
const NEIGHBOUR_TPD: f64 = -1e-6;

/// An equilibrium.
#[derive(Debug, Clone, Default)]
pub struct State {
    pub temperature: f64,
    pub phases: Vec<Phase>,
}

/// The distance below which a trial phase is taken in. Next to a solid of its kind, it must promise a gain.
fn tpd_threshold(trial: &Phase, phases: &[Phase]) -> f64 {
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
        NEIGHBOUR_TPD
    } else {
        ZERO_TPD
    }
}

/// A callback for the stability analysis. It adds each trial that is to join the `phases` to `unstable`.
fn collect_unstable(phases: &[Phase], unstable: &mut Vec<Phase>) -> impl FnMut(&Solver, &Phase) {
    move |_, trial| {
        if trial.tpd < tpd_threshold(trial, phases) {
            unstable.push(Phase {
                amount: 0.0,
                ..trial.clone()
            });
        }
    }
}

fn any_is_clearly_unstable(trials: &[Phase]) -> bool {
    trials.iter().any(|trial| trial.tpd < CLEARLY_UNSTABLE_TPD)
}

/// Whether a minimisation has come back to the phases that it started from.
fn is_unchanged(before: &[Phase], after: &[Phase]) -> bool {
    gibbs_energy(after) > gibbs_energy(before) - GIBBS_ROUNDING
        && after
            .iter()
            .all(|phase| before.iter().any(|earlier| earlier.is_same_phase(phase)))
}

impl Solver<'_> {
    /// The equilibrium at `temperature`. `start` is an equilibrium of the same or a similar fluid; it saves time and does
    /// not change the answer.
    pub fn flash(&mut self, temperature: f64, start: Option<State>) -> Result<State, Failure> {
        self.system.check_formulas(temperature)?;
        let start = start
            .and_then(|state| self.rescaled_to_feed(state.phases))
            .unwrap_or_default();
        let phases = self.flash_among(self.system.kinds(), temperature, start)?;
        Ok(State {
            temperature,
            phases,
        })
    }

    /// Makes the `phases` of a similar fluid hold this feed, with each component shared among them as before.
    /// Nothing if they cannot.
    pub(super) fn rescaled_to_feed(&self, mut phases: Vec<Phase>) -> Option<Vec<Phase>> {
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
            .all(|scale| (scale - 1.0).abs() < 0.1 * MASS_BALANCE_TOLERANCE)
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
        let mut work = self.flash_workspace.take().unwrap_or_default();
        let is_warm_start = phases.len() > 1;
        phases
            .iter_mut()
            .for_each(|phase| phase.update_from_x(&mut self.system));
        let mut outcome = self.add_phases(kinds.clone(), &mut phases, &mut work);
        if outcome.is_err() && is_warm_start {
            phases.clear();
            outcome = self.add_phases(kinds, &mut phases, &mut work);
        }
        self.flash_workspace = Some(work);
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
        if self.options.stability == StabilityScope::Skip {
            self.minimize_gibbs_energy(phases, work, OnSlowProgress::Continue)?;
            return self.check_mass_balance(phases);
        }
        let mut is_converged = self.minimize_gibbs_energy(phases, work, OnSlowProgress::Stop)?;
        for _ in 0..50 + 2 * self.plane.len() {
            let mut unstable = self.unstable_trials(kinds.clone(), phases)?;
            let lowest = unstable.iter().min_by(|a, b| a.tpd.total_cmp(&b.tpd));
            let Some(lowest) = lowest.cloned() else {
                if is_converged {
                    return self.check_mass_balance(phases);
                }
                is_converged =
                    self.minimize_gibbs_energy(phases, work, OnSlowProgress::Continue)?;
                continue;
            };
            // Most pure crystals lose to a solution, so they wait until no solution is unstable.
            if unstable
                .iter()
                .any(|trial| trial.x.len() > 1 && trial.kind != FLUID)
            {
                unstable.retain(|trial| trial.x.len() > 1 || trial.tpd == lowest.tpd);
            }
            let before = phases.clone();
            let is_near_critical = lowest.tpd > CLEARLY_UNSTABLE_TPD
                && unstable
                    .iter()
                    .all(|trial| phases.iter().any(|phase| phase.kind == trial.kind));
            phases.append(&mut unstable);
            is_converged = self.minimize_gibbs_energy(phases, work, OnSlowProgress::Stop)?;
            if is_unchanged(&before, phases) {
                self.introduce_phase(phases, lowest);
                is_converged =
                    self.minimize_gibbs_energy(phases, work, OnSlowProgress::Continue)?;
                // There the new phase cannot be told from its parent, and merges back.
                if is_near_critical && is_unchanged(&before, phases) {
                    return self.check_mass_balance(phases);
                }
            }
        }
        Err(NOT_CONVERGED)
    }

    /// Trial phases that lie below the plane. The unlikely fluids are sought only once nothing else is found.
    fn unstable_trials(
        &mut self,
        kinds: Range<usize>,
        phases: &[Phase],
    ) -> Result<Vec<Phase>, Failure> {
        let mut trial = Phase::default();
        let mut unstable = Vec::new();
        let may_boil = self.system.can_split(FLUID, self.system.temperature());
        let others = if may_boil {
            FLUID + 1..kinds.end
        } else {
            kinds
        };
        if may_boil {
            let found = &mut collect_unstable(phases, &mut unstable);
            self.fluid_stability_analysis(Starts::Likely, phases, &mut trial, found)?;
        }
        for kind in others {
            self.add_unstable_trials(kind, phases, &mut trial, &mut unstable)?;
        }
        if may_boil
            && !any_is_clearly_unstable(&unstable)
            && self.options.stability == StabilityScope::All
        {
            let found = &mut collect_unstable(phases, &mut unstable);
            self.fluid_stability_analysis(Starts::Unlikely, phases, &mut trial, found)?;
        }
        Ok(unstable)
    }

    /// Adds the trial phases of one kind that lie below the plane to `unstable`.
    fn add_unstable_trials(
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
            self.stability_analysis(
                kind..kind + 1,
                phases,
                Coverage::OneStart,
                trial,
                &mut collect_unstable(phases, unstable),
            )?;
            if any_is_clearly_unstable(&unstable[earlier..]) {
                return Ok(());
            }
            unstable.truncate(earlier);
        }
        self.stability_analysis(
            kind..kind + 1,
            phases,
            Coverage::Thorough,
            trial,
            &mut collect_unstable(phases, unstable),
        )
    }

    /// The mass balance. [`Self::minimize_gibbs_energy`] has checked the fugacities.
    fn check_mass_balance(&self, phases: &[Phase]) -> Result<(), Failure> {
        let balanced = self
            .totals(phases)
            .iter()
            .zip(&self.system.fluid.fractions)
            .all(|(total, z)| (total / z - 1.0).abs() < MASS_BALANCE_TOLERANCE);
        if balanced && self.plane.iter().all(|potential| potential.is_finite()) {
            Ok(())
        } else {
            Err(Failure::NotConverged("mass balance"))
        }
    }
}
