//! What the user adds to an analysis, so that it can be completed.

use super::component::LONGEST;
use super::units;
use crate::error::{Choice, Error, Result, message};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How a plus fraction is spread over carbon numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Distribution {
    /// Pedersen's exponential decay.
    Exponential,
    /// Whitson's gamma distribution.
    Gamma,
}

/// How to complete an analysis.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Recipe {
    /// Mean molar mass of the whole oil. What the analysis leaves out becomes a solvent that matches it.
    pub molar_mass_g_mol: Option<f64>,
    /// The analysis covers only the n-paraffins, which are this mass % of the oil.
    pub paraffin_mass_pct: Option<f64>,
    /// Mass % of the oil that is aromatic solvent. Default 0.
    pub aromatic_mass_pct: Option<f64>,
    /// Mass % of the oil in the heaviest member of a range such as `n-C10..n-C32`. Default 0.05.
    pub heaviest_mass_pct: Option<f64>,
    /// Extend the n-paraffins exponentially to this carbon number. A plus fraction is split to C80 by default.
    pub extend_to: Option<u32>,
    /// Share of n-paraffin in each cut up to C20. Default: that of measured crudes like this one.
    pub paraffin_share: Option<f64>,
    /// Factor by which that share falls with each carbon above C20. Default 0.925.
    pub paraffin_decay: Option<f64>,
    /// The dead oil's measured wax content, in mass %. It narrows the share of n-paraffin.
    pub wax_mass_pct: Option<f64>,
    /// How a plus fraction is split. Default `exponential`, or `gamma` if there is a `gamma_shape`.
    pub split: Option<Distribution>,
    /// Whitson's α. Default 1, which falls off like the exponential split.
    pub gamma_shape: Option<f64>,
    /// Mole % of gas in the recombined fluid.
    pub gas_mole_pct: Option<f64>,
    /// Gas-oil ratio, in m³ of gas per m³ of oil at 15 °C and 1 atm.
    pub gor_sm3_sm3: Option<f64>,
    /// The same in scf/bbl.
    pub gor_scf_bbl: Option<f64>,
    /// Density of the dead oil at 15 °C. It narrows the share of n-paraffin, and converts the gas-oil ratio.
    pub density_g_cm3: Option<f64>,
    /// The same in °API.
    pub api_gravity: Option<f64>,
}

pub const MOST_PARAFFIN: f64 = 0.7;

impl Recipe {
    pub(crate) fn check(&self) -> Result<()> {
        let ranges = [
            ("molar_mass_g_mol", self.molar_mass_g_mol, 16.0, 2000.0),
            ("paraffin_mass_pct", self.paraffin_mass_pct, 1e-6, 100.0),
            ("aromatic_mass_pct", self.aromatic_mass_pct, 0.0, 100.0),
            ("heaviest_mass_pct", self.heaviest_mass_pct, 1e-9, 100.0),
            (
                "extend_to",
                self.extend_to.map(f64::from),
                10.0,
                LONGEST.into(),
            ),
            ("paraffin_share", self.paraffin_share, 0.0, MOST_PARAFFIN),
            ("paraffin_decay", self.paraffin_decay, 0.1, 1.0),
            ("wax_mass_pct", self.wax_mass_pct, 0.01, 100.0),
            ("gamma_shape", self.gamma_shape, 0.2, 10.0),
            ("gas_mole_pct", self.gas_mole_pct, 0.0, 99.9999),
            ("gor_sm3_sm3", self.gor_sm3_sm3, 0.0, 1e6),
            ("gor_scf_bbl", self.gor_scf_bbl, 0.0, 5e6),
            ("density_g_cm3", self.density_g_cm3, 0.5, 1.2),
            ("api_gravity", self.api_gravity, 0.0, 100.0),
        ];
        for (name, value, low, high) in ranges {
            if let Some(value) = value.filter(|value| !(low..=high).contains(value)) {
                return Err(Error::input(
                    format!("`{name}` is {value}"),
                    format!("give a value from {low} to {high}"),
                ));
            }
        }
        let twice = [
            ("gor_scf_bbl", self.gor_scf_bbl.and(self.gor_sm3_sm3)),
            ("api_gravity", self.api_gravity.and(self.density_g_cm3)),
        ];
        if let Some((name, _)) = twice.iter().find(|(_, both)| both.is_some()) {
            return Err(Error::input(
                format!("`{name}` is also given in another unit"),
                "keep one of the two",
            ));
        }
        if self.split == Some(Distribution::Exponential) && self.gamma_shape.is_some() {
            return Err(Error::input(
                "the exponential split has no shape",
                message!["leave out ", Choice::GammaShape],
            ));
        }
        Ok(())
    }

    /// Whether the analysis is only a part of the oil, so that it need not sum to 1.
    pub(crate) fn adds_solvent(&self) -> bool {
        self.molar_mass_g_mol.is_some() || self.paraffin_mass_pct.is_some()
    }

    /// Whether it says something that only cuts have, so that rows like `C12` are cuts.
    pub(crate) fn speaks_of_cuts(&self) -> bool {
        self.paraffin_share.or(self.paraffin_decay).is_some()
    }

    pub(crate) fn gas_oil_ratio(&self) -> Option<f64> {
        self.gor_sm3_sm3
            .or(self.gor_scf_bbl.map(|ratio| ratio * units::SCF_PER_BARREL))
    }

    pub(crate) fn density(&self) -> Option<f64> {
        self.density_g_cm3
            .or(self.api_gravity.map(units::density_of_api))
    }

    /// Whitson's α, if the split is his.
    pub(crate) fn gamma(&self) -> Option<f64> {
        self.gamma_shape
            .or((self.split == Some(Distribution::Gamma)).then_some(1.0))
    }
}
