//! A former's two phase changes.

use super::vaporisation::vaporisation;
use crate::math::Scalar;
use crate::models::formulas::Restated;

/// A phase change: temperature in K and enthalpy in J/mol.
#[derive(Debug, Clone, Copy)]
pub struct Change<D = f64> {
    pub temperature: D,
    pub enthalpy: D,
}

impl Change {
    pub fn lifted<D: Scalar>(self) -> Change<D> {
        Change {
            temperature: D::of(self.temperature),
            enthalpy: D::of(self.enthalpy),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Melting<D = f64> {
    pub melting: Change<D>,
    /// An enthalpy of zero means that there is no transition.
    pub transition: Change<D>,
    pub sublimation: D,
    /// Whether a formula gives the melting temperature.
    pub has_stated_melting_point: bool,
    /// Whether a formula gives an enthalpy.
    pub has_stated_enthalpy: bool,
}

impl Melting {
    pub fn lifted<D: Scalar>(self) -> Melting<D> {
        Melting {
            melting: self.melting.lifted(),
            transition: self.transition.lifted(),
            sublimation: D::of(self.sublimation),
            has_stated_melting_point: false,
            has_stated_enthalpy: false,
        }
    }

    /// With the values that formulas give. The enthalpy of sublimation follows them if the `molar_mass` is given.
    pub fn restated<D: Scalar>(self, stated: Restated<D>, molar_mass: Option<f64>) -> Melting<D> {
        let own = self.lifted::<D>();
        let melting = Change {
            temperature: stated
                .melting_temperature
                .unwrap_or(own.melting.temperature),
            enthalpy: stated.melting_enthalpy.unwrap_or(own.melting.enthalpy),
        };
        // A melting point that falls below the set's transition takes that with it, or the solid would melt above it.
        let is_overtaken = melting.temperature.value() < self.transition.temperature
            && self.transition.temperature <= self.melting.temperature;
        let unstated = if is_overtaken {
            melting.temperature
        } else {
            own.transition.temperature
        };
        let transition = Change {
            temperature: stated.transition_temperature.unwrap_or(unstated),
            enthalpy: stated
                .transition_enthalpy
                .unwrap_or(own.transition.enthalpy),
        };
        let of_vapour = match stated.melting_temperature.zip(molar_mass) {
            Some((temperature, molar_mass)) => vaporisation(molar_mass, temperature),
            None => own.sublimation - own.melting.enthalpy - own.transition.enthalpy,
        };
        Melting {
            melting,
            transition,
            sublimation: of_vapour + melting.enthalpy + transition.enthalpy,
            has_stated_melting_point: stated.melting_temperature.is_some(),
            has_stated_enthalpy: stated
                .melting_enthalpy
                .or(stated.transition_enthalpy)
                .is_some(),
        }
    }
}
