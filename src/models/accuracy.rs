//! The errors that a preset made on held-out measurements, by kind of fluid.

use super::presets::{self, values_in};
use crate::fluid::petroleum::{has_broad_wax, has_chains_beyond};
use crate::fluid::{Component, Family, Fluid};

/// A gas below this mole fraction changes a WAT by less than any band's last digit.
const TRACE_GAS: f64 = 0.02;

/// The measurements stop at these, in MPa and carbons.
const HIGHEST_PRESSURE: f64 = 106.5;
const LONGEST_CHAIN: u32 = 50;

/// Above this mole fraction, CO2 splits the liquid in two.
const MOST_CO2: f64 = 0.75;

/// Why no measurement supports a band.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
pub enum Unsupported {
    #[error("no wax was measured above 106 MPa")]
    Pressure,
    #[error("no defined mixture was measured with a chain beyond n-C50")]
    LongChain,
    #[error("nothing like it was measured with so much of this gas")]
    Gas,
    #[error("no measurement has a solute of your own, or a compound of the family `other`")]
    OwnCompound,
    #[error("amounts of wax were measured only for broad waxes")]
    Amount,
    #[error("nothing of this kind was measured")]
    Quantity,
    #[error("its ends could not be solved")]
    Unsolved,
    #[error("the fit leaves it almost free")]
    Free,
}

/// Half-widths that held 95 % of the held-out deviations, by the name of their group in `configs/polymorph.yaml`.
#[derive(Debug, Clone)]
pub struct Accuracy {
    groups: Vec<(&'static str, f64)>,
    /// Whether gas and traces count when it tells the kind of a fluid, as they did in the second release.
    judges_whole_feed: bool,
}

fn share(fluid: &Fluid, counts: impl Fn(&Component) -> bool) -> f64 {
    fluid
        .components
        .iter()
        .zip(&fluid.fractions)
        .filter(|(component, _)| counts(component))
        .map(|(_, x)| x)
        .sum()
}

impl Accuracy {
    pub fn of_preset(name: &str) -> Option<Self> {
        let preset = presets::named(name).ok()?;
        let groups: Vec<_> = values_in(preset.errors).collect();
        (!groups.is_empty()).then_some(Self {
            groups,
            judges_whole_feed: preset.name == presets::SECOND_DEFAULT,
        })
    }

    fn of_group(&self, name: &str) -> Result<f64, Unsupported> {
        self.groups
            .iter()
            .find(|(group, _)| *group == name)
            .map(|(_, half_width)| *half_width)
            .ok_or(Unsupported::Quantity)
    }

    /// In K.
    pub fn with_gas(&self) -> Result<f64, Unsupported> {
        self.of_group("wax with gas")
    }

    /// Whether wax was measured in anything like this fluid, and if so whether it has gas.
    fn has_gas(fluid: &Fluid, pressure: f64) -> Result<bool, Unsupported> {
        if pressure > HIGHEST_PRESSURE {
            return Err(Unsupported::Pressure);
        }
        if share(fluid, |own| {
            own.solute.is_some() || own.family == Family::Other
        }) > 0.0
        {
            return Err(Unsupported::OwnCompound);
        }
        let gas = share(fluid, Component::is_gas);
        if gas > TRACE_GAS
            && share(fluid, |component| component.family == Family::Inorganic) > 0.5 * gas
        {
            return Err(Unsupported::Gas);
        }
        Ok(gas > TRACE_GAS)
    }

    /// In K. A fluid of two kinds takes the wider band.
    pub fn of_wat(&self, fluid: &Fluid, pressure: f64) -> Result<f64, Unsupported> {
        let has_gas = Self::has_gas(fluid, pressure)?;
        let (oil, has_long_chains) = if self.judges_whole_feed {
            let longest = fluid.components.last().and_then(|own| own.chain());
            (1.0, longest.is_some_and(|chain| chain > LONGEST_CHAIN))
        } else {
            let oil = share(fluid, |component| !component.is_gas());
            (oil, has_chains_beyond(fluid, LONGEST_CHAIN))
        };
        let others = share(fluid, |component| {
            component.chain().is_none() && !component.is_gas()
        });
        let has_solvent = others > TRACE_GAS * oil;
        let is_real = has_solvent && has_broad_wax(fluid);
        if !is_real && has_long_chains {
            return Err(Unsupported::LongChain);
        }
        let of_oil = self.of_group(match () {
            _ if is_real => "fuels",
            _ if has_solvent => "solvents",
            _ => "n-alkanes",
        })?;
        Ok(if has_gas {
            of_oil.max(self.with_gas()?)
        } else {
            of_oil
        })
    }

    /// In mass %.
    pub fn of_solid(&self, fluid: &Fluid, pressure: f64) -> Result<f64, Unsupported> {
        Self::has_gas(fluid, pressure)?;
        if has_broad_wax(fluid) {
            self.of_group("wax curves")
        } else {
            Err(Unsupported::Amount)
        }
    }

    /// In per cent, by the gas of which the fluid has the most.
    pub fn of_saturation(&self, fluid: &Fluid) -> Result<f64, Unsupported> {
        let gases = fluid
            .components
            .iter()
            .zip(&fluid.fractions)
            .filter(|(component, _)| component.is_gas());
        let (gas, &fraction) = gases
            .max_by(|a, b| a.1.total_cmp(b.1))
            .ok_or(Unsupported::Quantity)?;
        if &*gas.name == "carbon dioxide" && fraction > MOST_CO2 {
            return Err(Unsupported::Gas);
        }
        self.of_group(&gas.name).map_err(|_| Unsupported::Gas)
    }
}
