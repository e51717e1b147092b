//! The bubble or dew pressure of the fluid without solid.

use super::probe::{Calculation, Dependence, Observed, Quantity, Unit};
use crate::error::Failure;

/// The point's own pressure starts the search. It matters only in choosing between an upper and a lower dew point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Saturation {
    pub temperature: f64,
    pub is_dew: bool,
}

impl Saturation {
    /// What the column is called that marks a row as `bubble` or `dew`.
    pub const COLUMNS: &[&str] = &["boundary"];
}

impl Quantity for Saturation {
    const NAME: &'static str = "saturation";

    fn usual_uncertainty(&self, value: f64, _: f64) -> f64 {
        const SHARE: f64 = 0.02;
        SHARE * value
    }

    fn in_words(&self, temperature: &dyn Fn(f64) -> String) -> String {
        format!(
            "the saturation pressure at {}",
            temperature(self.temperature)
        )
    }

    fn unit(&self) -> Unit {
        Unit::Megapascal
    }

    fn temperature(&self, _: f64) -> f64 {
        self.temperature
    }

    fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure> {
        let mut solver = calculation.solver()?;
        let saturated = solver.saturation(self.temperature, self.is_dew)?;
        calculation.pressure = saturated.pressure;
        calculation.differentiate(self.temperature, Dependence::Explicit, |twin| {
            Ok(saturated.slopes(twin))
        })?;
        Ok(Observed {
            value: saturated.pressure,
            form: None,
        })
    }
}
