//! The wax appearance temperature: the highest at which some solid makes the fluid unstable.
//!
//! One trial solid is followed to the temperature where its distance is zero, by a secant method
//! in 1/T inside a bracket. That is a lower bound on the WAT. The global test then either confirms
//! it, or names a solid that appears earlier, which is followed in turn.

use super::phase_split::MANY_COMPONENTS;
use super::stability::Coverage;
use super::{FlashOptions, Phase, Solver, StabilityScope, State};
use crate::error::Failure;
use crate::fluid::units::TEMPERATURES;
use crate::models::FLUID;

/// No solid is sought below this temperature, in K.
pub const MIN_TEMPERATURE: f64 = *TEMPERATURES.start();
/// The solid's distance at an accepted WAT, in RT. It amounts to less than a microkelvin.
const TPD_TOLERANCE: f64 = 1e-9;
/// Evaporation can bring wax back on heating, so a fluid that may boil is searched from above in steps of this many K.
const BOILING_STEP: f64 = 12.0;
/// Condensing only delays a solid, so a step from above may go this share of the way to where the first one is
/// expected.
const SAFE_SHARE: f64 = 0.7;
/// With fixed fluid phases, a flash's tolerance in ln f is this multiple of the square of the solid's distance in RT.
const FLASH_PRECISION: f64 = 3e-3;
/// The longest step for a fluid that cannot boil, in K. The distance is nearly straight in 1/T over it.
const MAX_STEP: f64 = 40.0;
/// A bracket this narrow, in K, is at the rounding of the temperature.
const CLOSED_BRACKET: f64 = 1e-10;
/// The solid's distance, in RT, that is accepted once the bracket can get no narrower.
const CLOSED_TOLERANCE: f64 = 1e-6;
/// The relative tolerance of a trial solid's distance. Far from the root, more digits are of no use.
const TRIAL_TOLERANCE: f64 = 1e-4;
/// The secant method needs about five steps. After this many, every second step bisects.
const SECANT_STEPS: usize = 12;
/// This many steps in temperature for one solid end a search that cycles.
const MAX_STEPS: usize = 200;
/// This many solids, each appearing earlier than the last, end a search that cycles.
const MAX_SOLIDS_FOLLOWED: usize = 100;
/// How melting points rise with pressure, in K/MPa. It only places the initial estimate.
const MELTING_SLOPE: f64 = 0.2;
/// The initial estimate takes melting points to rise no further above this pressure, in MPa.
const MELTING_SLOPE_LIMIT: f64 = 500.0;

const NOT_CONVERGED: Failure = Failure::NotConverged("WAT search");

/// The fluid at its WAT, with the first solid.
#[derive(Debug, Clone)]
pub struct Onset {
    pub fluid: State,
    pub incipient_solid: Phase,
}

/// How a WAT search treats the phases of the solid-free fluid.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FluidPhases {
    /// It keeps those that it finds at the ceiling, and solves its flashes only as exactly as each step needs.
    Fixed,
    /// It runs a full flash at every temperature.
    Retested,
}

/// Where a WAT search starts, in K.
#[derive(Clone, Copy)]
struct Estimate {
    /// Where the first pure crystal would leave an ideal liquid.
    wat: f64,
    /// Just above where the last pure crystal melts.
    ceiling: f64,
}

impl Solver<'_> {
    /// The fluid at its WAT. `hint` is a nearby WAT. It saves time and does not change the answer.
    pub fn onset(&mut self, hint: Option<f64>) -> Result<Onset, Failure> {
        let onset = self.onset_by_any_route(hint);
        let reached = onset
            .as_ref()
            .map_or(self.system.temperature(), |onset| onset.fluid.temperature);
        if !matches!(onset, Err(Failure::NoFormers)) {
            self.system.check_formulas(reached)?;
        }
        onset
    }

    fn onset_by_any_route(&mut self, hint: Option<f64>) -> Result<Onset, Failure> {
        let estimate = self.initial_estimate().ok_or(Failure::NoFormers)?;
        let may_boil = self.system.can_split(FLUID, estimate.ceiling);
        if may_boil && self.plane.len() > MANY_COMPONENTS {
            let outcome = self.search_onset(hint, estimate, FluidPhases::Fixed);
            self.options = FlashOptions::FULL;
            if let Ok(onset) = outcome
                && self.has_all_fluids(&onset)
            {
                return Ok(onset);
            }
        }
        self.search_onset(hint, estimate, FluidPhases::Retested)
    }

    /// Whether the stability test finds no further fluid at the onset.
    fn has_all_fluids(&mut self, onset: &Onset) -> bool {
        let mut tested = onset.fluid.clone();
        let is_same = |tested: &State| {
            tested.phases.len() == onset.fluid.phases.len()
                && tested
                    .phases
                    .iter()
                    .zip(&onset.fluid.phases)
                    .all(|(a, b)| a.is_same_phase(b))
        };
        self.flash_fluid(&mut tested, onset.fluid.temperature)
            .is_ok()
            && is_same(&tested)
    }

    /// Follows the solid that is expected first, and then each one that the stability analysis finds to come earlier.
    fn search_onset(
        &mut self,
        hint: Option<f64>,
        estimate: Estimate,
        fluid_phases: FluidPhases,
    ) -> Result<Onset, Failure> {
        let may_boil = self.system.can_split(FLUID, estimate.ceiling);
        self.options = if fluid_phases == FluidPhases::Fixed {
            FlashOptions::coarse(FlashOptions::COARSEST_TOLERANCE, StabilityScope::Likely)
        } else {
            FlashOptions::FULL
        };
        let mut fluid = State::default();
        let mut solid = Phase::default();
        let mut trial = Phase::default();
        let start = if may_boil {
            estimate.ceiling
        } else {
            hint.unwrap_or(estimate.wat)
        };
        self.flash_fluid(&mut fluid, start)?;
        if fluid_phases == FluidPhases::Fixed {
            self.options.stability = StabilityScope::Skip;
        }
        let mut earlier = State::default();
        loop {
            let expected = self.expected_first_solid(&mut solid, &mut trial)?.recip();
            let next = fluid.temperature - BOILING_STEP;
            if !may_boil || expected > next || next < MIN_TEMPERATURE {
                break;
            }
            let safe = fluid.temperature
                - SAFE_SHARE * (fluid.temperature - expected.max(MIN_TEMPERATURE));
            self.continue_to(next.min(safe), &mut fluid, &mut earlier);
            self.flash_fluid(&mut fluid, next.min(safe))?;
        }
        let is_only_solid =
            self.system.solids().len() == 1 && !self.system.can_split(solid.kind, estimate.wat);
        let longest_step = if may_boil { BOILING_STEP } else { MAX_STEP };
        let mut competitor = Phase::default();
        for _ in 0..MAX_SOLIDS_FOLLOWED {
            let found = self.solve_zero_tpd(&mut fluid, &mut earlier, &mut solid, longest_step)?;
            if !is_only_solid {
                self.most_unstable_other_solid(&solid, &mut competitor, &mut trial)?;
            }
            if is_only_solid || competitor.tpd > -10.0 * TPD_TOLERANCE {
                return if found {
                    Ok(Onset {
                        fluid,
                        incipient_solid: solid,
                    })
                } else {
                    Err(Failure::NoSolid(MIN_TEMPERATURE))
                };
            }
            std::mem::swap(&mut solid, &mut competitor);
        }
        Err(NOT_CONVERGED)
    }

    /// Nothing if no component can form a solid.
    fn initial_estimate(&self) -> Option<Estimate> {
        let system = &self.system;
        let mut guess = f64::NAN;
        let mut ceiling = f64::NAN;
        for kind in system.solids() {
            for ((enthalpy, entropy), z) in system
                .melting(kind)
                .zip(&system.fluid.fractions[system.members(kind)])
            {
                ceiling = ceiling.max(enthalpy / entropy);
                if guess.is_nan() || enthalpy / entropy > guess {
                    guess = guess.max(enthalpy / (entropy - z.ln()));
                }
            }
        }
        if guess.is_nan() {
            return None;
        }
        let rise = MELTING_SLOPE * system.pressure.min(MELTING_SLOPE_LIMIT);
        Some(Estimate {
            wat: (guess + rise).max(MIN_TEMPERATURE),
            ceiling: (ceiling + 1.3 * rise + 3.0).max(MIN_TEMPERATURE),
        })
    }

    /// Brings the solid-free fluid, and the plane, to a temperature.
    pub(super) fn flash_fluid(
        &mut self,
        fluid: &mut State,
        temperature: f64,
    ) -> Result<(), Failure> {
        fluid.temperature = temperature;
        if self.system.can_split(FLUID, temperature) {
            fluid.phases = self.flash_among(
                FLUID..FLUID + 1,
                temperature,
                std::mem::take(&mut fluid.phases),
            )?;
            return Ok(());
        }
        self.system.set_temperature(temperature);
        match &mut fluid.phases[..] {
            [phase] => self.system.ln_phi(FLUID, &phase.x, &mut phase.ln_phi),
            _ => fluid.phases = vec![Phase::feed(&mut self.system)],
        }
        self.plane
            .iter_mut()
            .zip(fluid.phases[0].potentials())
            .for_each(|(plane, potential)| *plane = potential);
        Ok(())
    }

    /// How fast a trial solid's distance falls with 1/T.
    fn steepness(&self, solid: &Phase) -> f64 {
        self.system
            .melting(solid.kind)
            .zip(&solid.x)
            .map(|((enthalpy, _), x)| enthalpy * x)
            .sum()
    }

    /// Sets `solid` to the trial that is expected to appear first, and returns 1/T of that.
    fn expected_first_solid(
        &mut self,
        solid: &mut Phase,
        trial: &mut Phase,
    ) -> Result<f64, Failure> {
        let mut least = f64::INFINITY;
        self.stability_analysis(
            self.system.solids(),
            &[],
            Coverage::OneStart,
            trial,
            &mut |solver, trial| {
                let wait = trial.tpd / solver.steepness(trial);
                if wait < least {
                    least = wait;
                    solid.clone_from(trial);
                }
            },
        )?;
        if least.is_finite() {
            Ok(self.system.temperature().recip() + least)
        } else {
            Err(NOT_CONVERGED)
        }
    }

    /// Sets `competitor` to the lowest minimum other than `solid`.
    fn most_unstable_other_solid(
        &mut self,
        solid: &Phase,
        competitor: &mut Phase,
        trial: &mut Phase,
    ) -> Result<(), Failure> {
        competitor.tpd = 0.0;
        self.stability_analysis(
            self.system.solids(),
            std::slice::from_ref(solid),
            Coverage::Thorough,
            trial,
            &mut |_, trial| {
                if trial.tpd < competitor.tpd {
                    competitor.clone_from(trial);
                }
            },
        )
    }

    /// Moves to where `solid` has zero distance. False if it has not by the lowest temperature. `earlier` is the fluid at
    /// the last temperature but one.
    fn solve_zero_tpd(
        &mut self,
        fluid: &mut State,
        earlier: &mut State,
        solid: &mut Phase,
        longest_step: f64,
    ) -> Result<bool, Failure> {
        let mut unstable = f64::NEG_INFINITY;
        let mut stable = f64::INFINITY;
        let mut previous: Option<(f64, f64)> = None;
        for iteration in 0..MAX_STEPS {
            self.minimize_tpd(solid, TRIAL_TOLERANCE)?;
            let temperature = fluid.temperature;
            while self.options.is_too_coarse_for(solid.tpd) {
                self.tighten_flash_for(solid.tpd);
                self.flash_fluid(fluid, temperature)?;
                self.minimize_tpd(solid, TRIAL_TOLERANCE)?;
            }
            let tpd = solid.tpd;
            log::trace!(
                "WAT search, step {iteration}: at {temperature:.6} K the solid is {tpd:+.2e} RT from the tangent plane"
            );
            if tpd < 0.0 {
                unstable = temperature;
            } else {
                stable = temperature;
            }
            let is_closed = stable - unstable < CLOSED_BRACKET;
            if tpd.abs() < TPD_TOLERANCE || is_closed && tpd.abs() < CLOSED_TOLERANCE {
                return Ok(true);
            }
            if stable <= MIN_TEMPERATURE {
                return Ok(false);
            }
            if is_closed {
                // The trial slid into another minimum between the two ends, so the bracket is void.
                unstable = f64::NEG_INFINITY;
                stable = f64::INFINITY;
                previous = None;
            }
            let secant =
                previous.map(|(inverse, before)| (before - tpd) / (temperature.recip() - inverse));
            let steepness = match secant {
                Some(slope) if slope > 0.0 => slope,
                _ => self.steepness(solid),
            };
            previous = Some((temperature.recip(), tpd));
            let mut next = (temperature.recip() + tpd / steepness).max(1e-4).recip();
            next = next
                .clamp(temperature - longest_step, temperature + longest_step)
                .clamp(MIN_TEMPERATURE, *TEMPERATURES.end());
            let is_outside = next <= unstable || next >= stable;
            let is_bisection_due = iteration > SECANT_STEPS && iteration % 2 == 0;
            if (stable - unstable).is_finite() && (is_outside || is_bisection_due) {
                next = 0.5 * (unstable + stable);
            }
            self.tighten_flash_for(tpd);
            self.continue_to(next, fluid, earlier);
            self.flash_fluid(fluid, next)?;
        }
        Err(NOT_CONVERGED)
    }

    /// Makes the flashes of a search with fixed fluid phases as exact as the step from this distance needs.
    fn tighten_flash_for(&mut self, tpd: f64) {
        if self.options.stability == StabilityScope::Skip {
            let tolerance = FLASH_PRECISION * tpd.abs() * tpd.abs().min(1.0);
            self.options = FlashOptions::coarse(tolerance, StabilityScope::Skip);
        }
    }
}
