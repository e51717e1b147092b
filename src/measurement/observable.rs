//! The list of measured quantities.

use super::activity::Activity;
use super::probe::{Calculation, Memo, Observed, Probe, Quantity, Unit};
use super::recipe;
use super::saturation::Saturation;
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

            /// The nearest value that it can have.
            pub fn possible(&self, value: f64) -> f64 {
                match self { $(Self::$quantity(_) => value.clamp(0.0, $quantity::MOST),)* }
            }

            pub fn usual_uncertainty(&self, value: f64, largest: f64) -> f64 {
                match self { $(Self::$quantity(quantity) => quantity.usual_uncertainty(value, largest),)* }
            }

            pub fn in_words(&self, temperature: &dyn Fn(f64) -> String) -> String {
                match self { $(Self::$quantity(quantity) => quantity.in_words(temperature),)* }
            }

            fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure> {
                match self { $(Self::$quantity(quantity) => quantity.calculate(calculation),)* }
            }
        }
    };
}

quantities!(Wat, Solid, Share, Activity, Saturation);

/// Below this pressure, in MPa, a sample has lost its gas.
const OPEN_TO_AIR: f64 = 0.2;

impl Observable {
    pub fn wat(&self) -> Option<Wat> {
        if let Self::Wat(wat) = self {
            Some(*wat)
        } else {
            None
        }
    }

    /// Whether it is a point of a wax curve.
    pub fn is_amount(&self) -> bool {
        matches!(self, Self::Solid(_))
    }

    /// Whether it is read off the equilibrium at a given temperature.
    pub fn is_flash(&self) -> bool {
        matches!(self, Self::Solid(_) | Self::Share(_))
    }

    /// Whether a sample that gives it at this pressure has lost its gas.
    pub fn is_open_to_air(&self, pressure: f64) -> bool {
        pressure < OPEN_TO_AIR && !matches!(self, Self::Saturation(_))
    }

    /// The same quantity in another completion of the same analysis.
    pub fn moved(mut self, from: &Fluid, to: &Fluid) -> Self {
        if let Self::Share(share) = &mut self {
            share.component = share
                .component
                .and_then(|at| to.position(&from.components[at].name));
        }
        self
    }
}

impl Probe<'_> {
    /// Calculates a quantity, and its derivative by each of the slots into `gradient`.
    pub fn observe(
        &self,
        fluid: &Fluid,
        pressure: f64,
        observable: Observable,
        memo: &mut Memo,
        gradient: &mut [f64],
    ) -> Result<Observed, Failure> {
        let calculate = |probe: Probe, memo: &mut Memo, gradient: &mut [f64]| {
            let remade = recipe::applied(probe.named(), fluid)
                .map_err(|error| Failure::OutOfRange(error.to_string()))?;
            let observable = remade
                .as_ref()
                .map_or(observable, |remade| observable.moved(fluid, remade));
            observable.calculate(&mut Calculation {
                probe,
                fluid: remade.as_ref().unwrap_or(fluid),
                pressure,
                memo,
                gradient,
            })
        };
        let observed = calculate(*self, memo, gradient)?;
        recipe::differentiate(*self, fluid, gradient, |probe| {
            Ok(calculate(probe, &mut memo.clone(), &mut [])?.value)
        })?;
        if observed.value.is_finite() && gradient.iter().all(|slope| slope.is_finite()) {
            Ok(observed)
        } else {
            Err(Failure::NotConverged("gradient"))
        }
    }
}
