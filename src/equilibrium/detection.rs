//! The temperature at which the solid reaches a given share of the oil on cooling. Free gas is no part of the oil.
//!
//! Below the WAT the amount is nearly a power of the cooling, so a secant method in the logarithms of both converges in a
//! few flashes. Those keep their phases, and the stability test then confirms the answer. Where the amount jumps, as when
//! a pure component freezes, a bracket takes over.

use super::phases::solid_mass_pct_of_oil;
use super::wat::{MIN_TEMPERATURE, Onset};
use super::{FlashOptions, Solver, StabilityScope, State};
use crate::error::Failure;
use crate::math::bracketed_root;

/// The tolerance of a WAT at a threshold, in K.
const DETECTION_TOLERANCE: f64 = 1e-8;
/// No step cools by more than this, in K.
const MAX_COOLING: f64 = 16.0;
/// A step in K that is certain to cross a solved temperature, and changes no result.
const NUDGE: f64 = 1e-6;
/// Without a hint, the search starts this far below the WAT, in K.
const FIRST_COOLING: f64 = 3.0;
/// Until a secant is known, the amount of solid is taken to grow as this power of the cooling.
const USUAL_POWER: f64 = 2.0;
/// An amount that grows as no more than this power of the cooling is left to the bracket.
const MIN_POWER: f64 = 0.01;
/// Over a shorter step than this along an [`Axis`], which is dimensionless, rounding hides the growth of the amount.
const MIN_SECANT: f64 = 1e-7;
/// Well below the WAT, so many K of cooling add about as much wax as e times the cooling does near it.
const TEMPERATURE_SCALE: f64 = 16.0;
/// No secant step changes the cooling by more than this factor.
const MAX_FACTOR: f64 = 5.0;
/// The secant method gives up after this many flashes.
const MAX_SECANT_STEPS: usize = 30;
/// The stability analysis is run until ln of the amount is within this of the wanted one, and then only at the end.
const NEAR_LN_AMOUNT: f64 = 0.5;
/// A flash's tolerance in ln f is this multiple of the square of the last error in ln of the amount.
const FLASH_PRECISION: f64 = 4e-3;
const NOT_CONVERGED: Failure = Failure::NotConverged("WAT search");

/// What ln of the amount is nearly straight in.
#[derive(Clone, Copy)]
enum Axis {
    /// ln of the cooling below this WAT.
    Cooling(f64),
    /// The temperature itself, as it is well below the WAT of a broad wax.
    Temperature,
}

impl Axis {
    fn position(self, temperature: f64) -> f64 {
        match self {
            Self::Cooling(wat) => (wat - temperature).ln(),
            Self::Temperature => -temperature / TEMPERATURE_SCALE,
        }
    }

    /// The temperature that lies a `step` along from another.
    fn moved(self, temperature: f64, step: f64) -> f64 {
        let step = step.clamp(-MAX_FACTOR.ln(), MAX_FACTOR.ln());
        let next = match self {
            Self::Cooling(wat) => wat - (wat - temperature) * step.exp(),
            Self::Temperature => temperature - TEMPERATURE_SCALE * step,
        };
        next.max(temperature - MAX_COOLING)
    }
}

impl Solver<'_> {
    /// The equilibrium at which the solid reaches `mass_pct` on cooling.
    ///
    /// `hint` is the answer for a similar fluid or model. It saves time. Where evaporation makes the amount pass
    /// `mass_pct` twice, it also chooses the side.
    pub fn detection(
        &mut self,
        onset: &Onset,
        mass_pct: f64,
        hint: Option<State>,
    ) -> Result<State, Failure> {
        let wat = onset.fluid.temperature;
        let (start, stability) = match hint {
            Some(hint) if hint.temperature < wat - NUDGE => (hint, StabilityScope::Skip),
            _ => {
                let cooled = State {
                    temperature: wat - FIRST_COOLING,
                    ..onset.fluid.clone()
                };
                (cooled, StabilityScope::Likely)
            }
        };
        self.options = FlashOptions::coarse(FlashOptions::COARSEST_TOLERANCE, stability);
        let found = self.by_secants(Axis::Cooling(wat), mass_pct, start);
        self.options = FlashOptions::FULL;
        let found = found.map_or_else(|| self.by_bracket(onset, mass_pct), Ok)?;
        self.system.check_formulas(found.temperature)?;
        Ok(found)
    }

    /// [`Self::detection`] from a hint alone, which spares the search for the WAT. Nothing if the hint was too far off.
    pub fn detection_near(&mut self, hint: State, mass_pct: f64) -> Option<State> {
        self.options = FlashOptions::coarse(FlashOptions::COARSEST_TOLERANCE, StabilityScope::Skip);
        let found = self.by_secants(Axis::Temperature, mass_pct, hint);
        self.options = FlashOptions::FULL;
        found.filter(|state| self.system.check_formulas(state.temperature).is_ok())
    }

    /// The secant method along `axis`, from `state`. Nothing if it does not converge.
    fn by_secants(&mut self, axis: Axis, mass_pct: f64, mut state: State) -> Option<State> {
        let mut temperature = state.temperature;
        let mut previous: Option<(f64, f64)> = None;
        let mut power = USUAL_POWER;
        let mut earlier = State::default();
        for _ in 0..MAX_SECANT_STEPS {
            if temperature <= MIN_TEMPERATURE || temperature.is_nan() {
                return None;
            }
            state = self.flash(temperature, Some(state)).ok()?;
            let excess = (solid_mass_pct_of_oil(&mut self.system, &state) / mass_pct).ln();
            if !excess.is_finite() {
                return None;
            }
            log::trace!(
                "threshold search: at {:.6} K the solid is off by {excess:+.2e} in ln",
                state.temperature
            );
            let tolerance = FLASH_PRECISION * excess.powi(2);
            if self.options.is_too_coarse_for(excess) {
                self.options = FlashOptions::coarse(tolerance, StabilityScope::Skip);
                continue;
            }
            let position = axis.position(temperature);
            if let Some((from, before)) = previous
                && (position - from).abs() > MIN_SECANT
            {
                power = (excess - before) / (position - from);
                if power <= MIN_POWER || power.is_nan() {
                    return None;
                }
            }
            let next = axis.moved(temperature, -excess / power);
            let is_converged = (next - temperature).abs() < DETECTION_TOLERANCE;
            if is_converged && self.options == FlashOptions::FULL {
                return Some(state);
            }
            self.options = if is_converged {
                FlashOptions::FULL
            } else if excess.abs() > NEAR_LN_AMOUNT {
                FlashOptions::coarse(tolerance, StabilityScope::Likely)
            } else {
                FlashOptions::coarse(tolerance, StabilityScope::Skip)
            };
            previous = Some((position, excess));
            temperature = if is_converged { temperature } else { next };
            self.continue_to(temperature, &mut state, &mut earlier);
        }
        None
    }

    /// Cools from the WAT until the solid exceeds `mass_pct`, and then closes the bracket.
    fn by_bracket(&mut self, onset: &Onset, mass_pct: f64) -> Result<State, Failure> {
        let mut state = onset.fluid.clone();
        let mut excess = |solver: &mut Self, temperature: f64| {
            state = solver.flash(temperature, Some(std::mem::take(&mut state)))?;
            Ok::<_, Failure>(solid_mass_pct_of_oil(&mut solver.system, &state) - mass_pct)
        };
        let mut warm = onset.fluid.temperature + NUDGE;
        let mut step = 1.0;
        let mut cold = (warm - step).max(MIN_TEMPERATURE);
        while excess(self, cold)? < 0.0 {
            if cold <= MIN_TEMPERATURE {
                return Err(Failure::NoSolid(MIN_TEMPERATURE));
            }
            step = (2.0 * step).min(MAX_COOLING);
            warm = cold;
            cold = (cold - step).max(MIN_TEMPERATURE);
        }
        let root = bracketed_root(
            |temperature| excess(self, temperature),
            cold,
            warm,
            DETECTION_TOLERANCE,
        )?
        .ok_or(NOT_CONVERGED)?;
        // The amount jumps where a pure component or a eutectic freezes; report the side with solid.
        if excess(self, root)? < -1e-4 * mass_pct {
            excess(self, root - NUDGE)?;
        }
        Ok(State {
            temperature: root,
            phases: state.phases,
        })
    }
}
