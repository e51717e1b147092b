//! The wax appearance temperature: the highest at which some solid makes the fluid unstable.
//!
//! One trial solid is followed to the temperature where its distance is zero, by a secant method
//! in 1/T inside a bracket. That is a lower bound on the WAT. The global test then either confirms
//! it, or names a solid that appears earlier, which is followed in turn.

use super::minimise::MANY_COMPONENTS;
use super::stability::Coverage;
use super::{Effort, Phase, Seek, Solver, State};
use crate::error::Failure;
use crate::fluid::units::TEMPERATURES;
use crate::models::FLUID;

pub const COLDEST: f64 = *TEMPERATURES.start();
/// The distance at an accepted WAT. It amounts to less than a microkelvin.
const TOLERANCE: f64 = 1e-9;
/// Evaporation can bring wax back on heating, so a fluid that may boil is searched from above in steps of this many K.
/// Condensing only delays a solid, so a step may also go the next share of the way to where the first one is expected.
const BOILING_STEP: f64 = 12.0;
const SAFE_SHARE: f64 = 0.7;
/// A hasty search solves its next flash to this share of the square of the solid's distance.
const FLASH_PRECISION: f64 = 3e-3;
/// The longest step of any other search, in K. The distance is nearly straight in 1/T over it.
const LONGEST_STEP: f64 = 40.0;
/// A bracket this narrow, in K, is at the rounding of the temperature. The distance may then be as large as the next.
const CLOSED_BRACKET: f64 = 1e-10;
const CLOSED_TOLERANCE: f64 = 1e-6;
/// Far from the root, a trial solid's distance is needed only to this share.
const TRIAL_PRECISION: f64 = 1e-4;
/// The secant method needs about five steps. After this many, every second step bisects.
const SECANT_STEPS: usize = 12;
/// These limits only end a search that cycles.
const MOST_STEPS: usize = 200;
const MOST_RIVALS: usize = 100;
/// How melting points rise with pressure, in K/MPa, up to the next in MPa. It only places the first guess.
const USUAL_SLOPE: f64 = 0.2;
const SLOPE_LIMIT: f64 = 500.0;

const STUCK: Failure = Failure::NotConverged("WAT search");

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
        let estimate = self.first_guess().ok_or(Failure::NoFormers)?;
        let boils = self.system.can_split(FLUID, estimate.ceiling);
        if boils && self.plane.len() > MANY_COMPONENTS {
            let outcome = self.search(hint, estimate, FluidPhases::Fixed);
            self.effort = Effort::FULL;
            if let Ok(onset) = outcome
                && self.has_all_fluids(&onset)
            {
                return Ok(onset);
            }
        }
        self.search(hint, estimate, FluidPhases::Retested)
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
                    .all(|(a, b)| a.coincides(b))
        };
        self.set_fluid(&mut tested, onset.fluid.temperature).is_ok() && is_same(&tested)
    }

    /// Follows the solid that is expected first, and then each one that the stability analysis finds to come earlier.
    fn search(
        &mut self,
        hint: Option<f64>,
        estimate: Estimate,
        fluid_phases: FluidPhases,
    ) -> Result<Onset, Failure> {
        let boils = self.system.can_split(FLUID, estimate.ceiling);
        self.effort = if fluid_phases == FluidPhases::Fixed {
            Effort::rough(Effort::ROUGHEST, Seek::Likely)
        } else {
            Effort::FULL
        };
        let mut fluid = State::default();
        let mut solid = Phase::default();
        let mut trial = Phase::default();
        let start = if boils {
            estimate.ceiling
        } else {
            hint.unwrap_or(estimate.wat)
        };
        self.set_fluid(&mut fluid, start)?;
        if fluid_phases == FluidPhases::Fixed {
            self.effort.seeks = Seek::Nothing;
        }
        let mut earlier = State::default();
        loop {
            let expected = self.earliest(&mut solid, &mut trial)?.recip();
            let next = fluid.temperature - BOILING_STEP;
            if !boils || expected > next || next < COLDEST {
                break;
            }
            let safe = fluid.temperature - SAFE_SHARE * (fluid.temperature - expected.max(COLDEST));
            self.continue_to(next.min(safe), &mut fluid, &mut earlier);
            self.set_fluid(&mut fluid, next.min(safe))?;
        }
        let alone =
            self.system.solids().len() == 1 && !self.system.can_split(solid.kind, estimate.wat);
        let longest_step = if boils { BOILING_STEP } else { LONGEST_STEP };
        let mut rival = Phase::default();
        for _ in 0..MOST_RIVALS {
            let found = self.follow(&mut fluid, &mut earlier, &mut solid, longest_step)?;
            if !alone {
                self.rival(&solid, &mut rival, &mut trial)?;
            }
            if alone || rival.distance > -10.0 * TOLERANCE {
                return if found {
                    Ok(Onset {
                        fluid,
                        incipient_solid: solid,
                    })
                } else {
                    Err(Failure::NoSolid(COLDEST))
                };
            }
            std::mem::swap(&mut solid, &mut rival);
        }
        Err(STUCK)
    }

    /// Nothing if no component can form a solid.
    fn first_guess(&self) -> Option<Estimate> {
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
        let rise = USUAL_SLOPE * system.pressure.min(SLOPE_LIMIT);
        Some(Estimate {
            wat: (guess + rise).max(COLDEST),
            ceiling: (ceiling + 1.3 * rise + 3.0).max(COLDEST),
        })
    }

    /// Brings the solid-free fluid, and the plane, to a temperature.
    pub(super) fn set_fluid(&mut self, fluid: &mut State, temperature: f64) -> Result<(), Failure> {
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
    fn earliest(&mut self, solid: &mut Phase, trial: &mut Phase) -> Result<f64, Failure> {
        let mut least = f64::INFINITY;
        self.minima(
            self.system.solids(),
            &[],
            Coverage::OneStart,
            trial,
            &mut |solver, trial| {
                let wait = trial.distance / solver.steepness(trial);
                if wait < least {
                    least = wait;
                    solid.clone_from(trial);
                }
            },
        )?;
        if least.is_finite() {
            Ok(self.system.temperature().recip() + least)
        } else {
            Err(STUCK)
        }
    }

    /// Sets `rival` to the lowest minimum other than `solid`.
    fn rival(
        &mut self,
        solid: &Phase,
        rival: &mut Phase,
        trial: &mut Phase,
    ) -> Result<(), Failure> {
        rival.distance = 0.0;
        self.minima(
            self.system.solids(),
            std::slice::from_ref(solid),
            Coverage::Thorough,
            trial,
            &mut |_, trial| {
                if trial.distance < rival.distance {
                    rival.clone_from(trial);
                }
            },
        )
    }

    /// Moves to where `solid` has zero distance. False if it has not by the lowest temperature. `earlier` is the fluid at
    /// the last temperature but one.
    fn follow(
        &mut self,
        fluid: &mut State,
        earlier: &mut State,
        solid: &mut Phase,
        longest_step: f64,
    ) -> Result<bool, Failure> {
        let mut unstable = f64::NEG_INFINITY;
        let mut stable = f64::INFINITY;
        let mut previous: Option<(f64, f64)> = None;
        for iteration in 0..MOST_STEPS {
            self.descend(solid, TRIAL_PRECISION)?;
            let temperature = fluid.temperature;
            while self.effort.blurs(solid.distance) {
                self.refine_for(solid.distance);
                self.set_fluid(fluid, temperature)?;
                self.descend(solid, TRIAL_PRECISION)?;
            }
            let distance = solid.distance;
            log::trace!(
                "WAT search, step {iteration}: at {temperature:.6} K the solid is {distance:+.2e} RT from the tangent plane"
            );
            if distance < 0.0 {
                unstable = temperature;
            } else {
                stable = temperature;
            }
            let is_closed = stable - unstable < CLOSED_BRACKET;
            if distance.abs() < TOLERANCE || is_closed && distance.abs() < CLOSED_TOLERANCE {
                return Ok(true);
            }
            if stable <= COLDEST {
                return Ok(false);
            }
            if is_closed {
                // The trial slid into another minimum between the two ends, so the bracket is void.
                unstable = f64::NEG_INFINITY;
                stable = f64::INFINITY;
                previous = None;
            }
            let secant = previous
                .map(|(inverse, before)| (before - distance) / (temperature.recip() - inverse));
            let steepness = match secant {
                Some(slope) if slope > 0.0 => slope,
                _ => self.steepness(solid),
            };
            previous = Some((temperature.recip(), distance));
            let mut next = (temperature.recip() + distance / steepness)
                .max(1e-4)
                .recip();
            next = next
                .clamp(temperature - longest_step, temperature + longest_step)
                .clamp(COLDEST, *TEMPERATURES.end());
            let is_outside = next <= unstable || next >= stable;
            let is_bisection_due = iteration > SECANT_STEPS && iteration % 2 == 0;
            if (stable - unstable).is_finite() && (is_outside || is_bisection_due) {
                next = 0.5 * (unstable + stable);
            }
            self.refine_for(distance);
            self.continue_to(next, fluid, earlier);
            self.set_fluid(fluid, next)?;
        }
        Err(STUCK)
    }

    /// Makes the flashes of a search with fixed fluid phases as exact as the step from this distance needs.
    fn refine_for(&mut self, distance: f64) {
        if self.effort.seeks == Seek::Nothing {
            let tolerance = FLASH_PRECISION * distance.abs() * distance.abs().min(1.0);
            self.effort = Effort::rough(tolerance, Seek::Nothing);
        }
    }
}
