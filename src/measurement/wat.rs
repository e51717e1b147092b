//! The wax appearance temperature.

use super::probe::{Calculation, Dependence, Observed, Quantity, Unit};
use super::solid::slopes_of_solid;
use crate::error::{Error, Failure, Result};

/// A threshold that is reached within this of the onset is reached at once, as when a pure component freezes, K.
const AT_ONCE: f64 = 1e-5;

/// The temperature at which the solid reaches some mass % of the feed on cooling.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wat {
    /// Zero is the first crystal.
    pub threshold: f64,
}

impl Wat {
    /// What a column of amounts is called if it holds each row's threshold.
    pub const THRESHOLD_COLUMNS: &[&str] = &["threshold"];
    pub const FIRST_CRYSTAL: Self = Self::at_threshold(0.0);

    pub const fn at_threshold(mass_pct: f64) -> Self {
        Self { threshold: mass_pct }
    }
}

pub fn check_threshold(mass_pct: f64) -> Result<f64> {
    let refusal = || Error::input(format!("the threshold is {mass_pct} mass %"), "give a value from 0 to below 100");
    (0.0..100.0).contains(&mass_pct).then_some(mass_pct).ok_or_else(refusal)
}

impl Quantity for Wat {
    const NAME: &'static str = "wat";

    fn unit(&self) -> Unit {
        Unit::Kelvin
    }

    fn temperature(&self, measured: f64) -> f64 {
        measured
    }

    fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure> {
        let mut solver = calculation.solver()?;
        let onset = solver.onset(calculation.memo.wat)?;
        let first_crystal = onset.fluid.temperature;
        calculation.memo.wat = Some(first_crystal);
        let form = solver.system.form(onset.incipient_solid.kind);
        let detected = (self.threshold > 0.0).then(|| solver.detection(&onset, self.threshold)).transpose()?;
        let implicit = Dependence::ImplicitInTemperature;
        let value = match detected.filter(|state| state.temperature < first_crystal - AT_ONCE) {
            Some(state) => {
                calculation.differentiate(state.temperature, implicit, |twin| slopes_of_solid(&mut solver, twin, &state))?;
                state.temperature
            }
            None => {
                calculation.differentiate(first_crystal, implicit, |twin| solver.onset_slopes(twin, &onset))?;
                first_crystal
            }
        };
        Ok(Observed { value, form })
    }
}
