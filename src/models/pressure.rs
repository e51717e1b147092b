//! How pressure changes a crystal's driving force.

use super::crystal::{Crystal, Form, Thermal};
use super::liquid::cubic::Pure;
use super::parameters::{Declared, Values};
use super::solute::lacking;
use crate::error::Failure;
use crate::fluid::Component;
use crate::fluid::component::Constant;
use crate::fluid::units::P0;
use crate::math::Scalar;

/// Up to this pressure, in MPa, a crystal needs no pressure rule: its melting point rises by about 0.2 K at most.
pub const NEARLY_AMBIENT: f64 = 1.0;
/// What the Poynting term takes from a component.
const OF_POYNTING: [Constant; 2] = [Constant::Volume, Constant::Critical];

const ALPHA: Declared = Declared::global(
    "alpha",
    0.215,
    (0.0, 1.0),
    "K/MPa",
    "slope of the melting lines",
);
const BETA: Declared = Declared::global(
    "beta",
    0.9,
    (0.5, 1.0),
    "",
    "the solid's molar volume over the liquid's",
);
const ORDERED_SLOPE: Declared = Declared::global(
    "ordered_slope",
    0.22,
    (0.0, 1.0),
    "K/MPa",
    "initial slope of the melting line of the ordered crystals",
);
const ROTATOR_SLOPE: Declared = Declared::global(
    "rotator_slope",
    0.20,
    (0.0, 1.0),
    "K/MPa",
    "initial slope of the rotator's melting line",
);
const FLATTENING: Declared = Declared::global(
    "slope_flattening",
    0.0,
    (0.0, 20.0),
    "1/GPa",
    "κ in slope/(1 + κ ΔP): the liquid compresses more than the solid",
);

/// The effect of pressure on the solids.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum PressureRule {
    /// None. Points above 1 MPa are refused.
    None,
    /// Ghafourian's straight melting line, which replaces the driving force at every pressure.
    Slope,
    /// Sansot's Poynting term, with the solid's volume a fraction β of the liquid's.
    Poynting,
    /// A curved melting line for each crystal form.
    MeltingLine,
}

impl PressureRule {
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Slope => "slope",
            Self::Poynting => "poynting",
            Self::MeltingLine => "melting-line",
        }
    }

    pub fn parameters(self) -> &'static [&'static Declared] {
        match self {
            Self::None => &[],
            Self::Slope => &[&ALPHA],
            Self::Poynting => &[&BETA],
            Self::MeltingLine => &[&ORDERED_SLOPE, &ROTATOR_SLOPE, &FLATTENING],
        }
    }

    /// The parameter that says how fast a pure crystal's melting point rises.
    pub fn of_pure_crystal(self) -> Option<&'static Declared> {
        self.parameters().first().copied()
    }

    /// Refuses a solute that lacks what the rule needs at this pressure.
    pub fn check_solute(self, solute: &Component, pressure: f64) -> Result<(), Failure> {
        match lacking(solute, &OF_POYNTING) {
            Some(lacked) if self == Self::Poynting && pressure > NEARLY_AMBIENT => {
                Err(Failure::OutOfRange(format!(
                    "above {NEARLY_AMBIENT} MPa the `poynting` rule needs {lacked}, which `{}` lacks; give that in the components \
                 table, or use `pressure: melting-line` with its `ordered_slope`",
                    solute.name
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn at<D: Scalar>(self, pressure: f64, values: &Values<D>) -> Compression<D> {
        let excess = pressure - P0;
        match self {
            Self::Slope => Compression::Slope(values.get(&ALPHA) * excess),
            Self::Poynting if excess != 0.0 => {
                Compression::Poynting(-values.get(&BETA) + 1.0, pressure)
            }
            Self::MeltingLine if excess != 0.0 => {
                let bend = values.get(&FLATTENING) * (excess * 1e-3);
                let mean_slope = if bend.value().abs() < 1e-5 {
                    bend * (bend / 3.0 - 0.5) + 1.0
                } else {
                    bend.ln_1p() / bend
                };
                let rise = |slope| values.get(slope) * mean_slope * excess;
                Compression::MeltingLine {
                    ordered: rise(&ORDERED_SLOPE),
                    rotator: rise(&ROTATOR_SLOPE),
                }
            }
            _ => Compression::None,
        }
    }
}

/// A pressure rule at one pressure. Rises of the melting point are in K.
#[derive(Clone, Copy)]
pub enum Compression<D> {
    None,
    Slope(D),
    /// 1 − β, and the pressure.
    Poynting(D, f64),
    MeltingLine {
        ordered: D,
        rotator: D,
    },
}

impl<D: Scalar> Compression<D> {
    pub fn driving_force(
        &self,
        crystal: &Crystal<D>,
        form: Form,
        component: &Component,
        at: &Thermal<D>,
    ) -> D {
        match *self {
            Self::None => crystal.driving_force(at),
            // Only a solute's melting changes its volume, so that its melting point rises by the slope whatever its transition.
            Self::Slope(rise) | Self::MeltingLine { ordered: rise, .. }
                if component.solute.is_some() =>
            {
                crystal.driving_force(at) + crystal.melting_entropy() * rise * at.inverse
            }
            // `check_solute` lets this pass only near the ambient pressure.
            Self::Poynting(..)
                if OF_POYNTING
                    .iter()
                    .any(|&constant| component.lacks(constant)) =>
            {
                crystal.driving_force(at)
            }
            // Equations 3 and 5 of Ghafourian et al. print R² where the dimensions need R.
            Self::Slope(rise) => {
                crystal.enthalpy()
                    * at.inverse.powi(2)
                    * (crystal.melting_temperature() + rise - at.temperature)
            }
            Self::Poynting(shrinkage, pressure) => {
                let volume = component.liquid_volume(at.temperature);
                crystal.driving_force(at)
                    + shrinkage
                        * Pure::new(component.critical).compression(
                            at.temperature,
                            pressure,
                            volume,
                        )
            }
            // By Clapeyron, ∫ ΔV dP = ΔS × the rise of the melting point.
            Self::MeltingLine { ordered, rotator } => {
                crystal.driving_force(at)
                    + crystal.entropy()
                        * if form == Form::Rotator {
                            rotator
                        } else {
                            ordered
                        }
                        * at.inverse
            }
        }
    }
}
