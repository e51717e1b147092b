//! The list of measured quantities.

use super::activity::Activity;
use super::probe::{Calculation, Memo, Observed, Probe, Quantity, Unit};
use super::share::Share;
use super::solid::Solid;
use super::wat::Wat;
use crate::error::Failure;
use crate::fluid::Fluid;

macro_rules! quantities {
    ($($quantity:ident),*) => {
        /// What a point measures.
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub enum Observable {
            $($quantity($quantity),)*
        }

        impl Observable {
            pub fn name(&self) -> &'static str {
                match self { $(Self::$quantity(_) => $quantity::NAME,)* }
            }

            pub fn unit(&self) -> Unit {
                match self { $(Self::$quantity(quantity) => quantity.unit(),)* }
            }

            pub fn temperature(&self, measured: f64) -> f64 {
                match self { $(Self::$quantity(quantity) => quantity.temperature(measured),)* }
            }

            fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure> {
                match self { $(Self::$quantity(quantity) => quantity.calculate(calculation),)* }
            }
        }
    };
}

quantities!(Wat, Solid, Share, Activity);

impl Probe<'_> {
    /// Calculates a quantity, and its derivative by each of the slots into `gradient`.
    pub fn observe(&self, fluid: &Fluid, pressure: f64, observable: Observable, memo: &mut Memo, gradient: &mut [f64]) -> Result<Observed, Failure> {
        let observed = observable.calculate(&mut Calculation { probe: *self, fluid, pressure, memo, gradient })?;
        if observed.value.is_finite() && gradient.iter().all(|slope| slope.is_finite()) {
            Ok(observed)
        } else {
            Err(Failure::NotConverged("gradient"))
        }
    }
}
