//! What the user adds to an analysis, so that it can be completed.

use super::component::LONGEST;
use super::tail::END_BOUNDS;
use super::units;
use crate::error::{Choice, Error, Piece, Result, message};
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub molar_mass_g_mol: Option<f64>,
    /// The analysis covers only the n-paraffins, which are this mass % of the oil.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paraffin_mass_pct: Option<f64>,
    /// Mass % of the oil that is aromatic solvent. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aromatic_mass_pct: Option<f64>,
    /// Mass % of the oil in the heaviest member of a range such as `n-C10..n-C32`. Default 0.05.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heaviest_mass_pct: Option<f64>,
    /// Extend the n-paraffins exponentially to this carbon number. They then have no smooth end, unless one is stated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extend_to: Option<u32>,
    /// Share of n-paraffin in each cut up to C20. Default: that of measured crudes like this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paraffin_share: Option<f64>,
    /// Factor by which that share falls with each carbon above C20. Default 0.925.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paraffin_decay: Option<f64>,
    /// The carbon number about which the cuts' n-paraffins end. Default 50, unless there is an `extend_to`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paraffin_end: Option<f64>,
    /// The assay's paraffins, straight and branched together, in % of the oil. It narrows the share of n-paraffin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paraffin_content_pct: Option<f64>,
    /// The dead oil's measured wax content, in mass %. It narrows the share of n-paraffin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wax_mass_pct: Option<f64>,
    /// How a plus fraction is split. Default `exponential`, or `gamma` if there is a `gamma_shape`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub split: Option<Distribution>,
    /// Whitson's α. Default 1, which falls off like the exponential split.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gamma_shape: Option<f64>,
    /// Mole % of gas in the recombined fluid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gas_mole_pct: Option<f64>,
    /// Gas-oil ratio, in m³ of gas per m³ of oil at 15 °C and 1 atm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gor_sm3_sm3: Option<f64>,
    /// The same in scf/bbl.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gor_scf_bbl: Option<f64>,
    /// Density of the dead oil at 15 °C. It narrows the share of n-paraffin, and converts the gas-oil ratio.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density_g_cm3: Option<f64>,
    /// The same in °API.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub api_gravity: Option<f64>,
}

pub const MOST_PARAFFIN: f64 = 0.7;

/// One number of a recipe, with the range that it may have.
struct Entry {
    choice: Choice,
    value: Option<f64>,
    range: std::ops::RangeInclusive<f64>,
}

impl Recipe {
    /// The gas-oil ratio and the density are in their first units.
    fn entries(&self) -> [Entry; 14] {
        [
            (Choice::MolarMass, self.molar_mass_g_mol, 16.0..=2000.0),
            (
                Choice::ParaffinMassPct,
                self.paraffin_mass_pct,
                1e-6..=100.0,
            ),
            (Choice::AromaticMassPct, self.aromatic_mass_pct, 0.0..=100.0),
            (
                Choice::HeaviestMassPct,
                self.heaviest_mass_pct,
                1e-9..=100.0,
            ),
            (
                Choice::ExtendTo,
                self.extend_to.map(f64::from),
                10.0..=LONGEST.into(),
            ),
            (
                Choice::ParaffinShare,
                self.paraffin_share,
                0.0..=MOST_PARAFFIN,
            ),
            (Choice::ParaffinDecay, self.paraffin_decay, 0.1..=1.0),
            (
                Choice::ParaffinEnd,
                self.paraffin_end,
                END_BOUNDS.0..=END_BOUNDS.1,
            ),
            (
                Choice::ParaffinContent,
                self.paraffin_content_pct,
                0.1..=100.0,
            ),
            (Choice::WaxContent, self.wax_mass_pct, 0.01..=100.0),
            (Choice::GammaShape, self.gamma_shape, 0.2..=10.0),
            (Choice::GasMolePct, self.gas_mole_pct, 0.0..=99.9999),
            (Choice::GasOilRatio, self.gor_sm3_sm3, 0.0..=1e6),
            (Choice::Density, self.density_g_cm3, 0.5..=1.2),
        ]
        .map(|(choice, value, range)| Entry {
            choice,
            value,
            range,
        })
    }

    /// Every choice that it makes.
    pub(crate) fn choices(&self) -> Vec<Choice> {
        self.differences(&Self::default())
    }

    /// The choices that it makes, and that `other` lacks or makes otherwise.
    pub(crate) fn differences(&self, other: &Self) -> Vec<Choice> {
        let [own, others] = [self, other].map(|recipe| {
            Self {
                gor_sm3_sm3: recipe.gas_oil_ratio(),
                density_g_cm3: recipe.density(),
                ..recipe.clone()
            }
            .entries()
        });
        let differing = own
            .iter()
            .zip(&others)
            .filter(|(own, other)| own.value.is_some() && own.value != other.value);
        let split = (self.split.is_some() && self.split != other.split).then_some(Choice::Split);
        differing.map(|(own, _)| own.choice).chain(split).collect()
    }

    /// Its own choices, and those of `earlier` where it makes none of the same thing.
    pub(crate) fn or(&self, earlier: &Self) -> Self {
        let unless = |is_stated: bool| if is_stated { self } else { earlier };
        let gas = unless(self.gas_mole_pct.or(self.gas_oil_ratio()).is_some());
        let density = unless(self.density().is_some());
        let split = unless(self.split.is_some() || self.gamma_shape.is_some());
        Self {
            molar_mass_g_mol: self.molar_mass_g_mol.or(earlier.molar_mass_g_mol),
            paraffin_mass_pct: self.paraffin_mass_pct.or(earlier.paraffin_mass_pct),
            aromatic_mass_pct: self.aromatic_mass_pct.or(earlier.aromatic_mass_pct),
            heaviest_mass_pct: self.heaviest_mass_pct.or(earlier.heaviest_mass_pct),
            extend_to: self.extend_to.or(earlier.extend_to),
            paraffin_share: self.paraffin_share.or(earlier.paraffin_share),
            paraffin_decay: self.paraffin_decay.or(earlier.paraffin_decay),
            paraffin_end: self.paraffin_end.or(earlier.paraffin_end),
            paraffin_content_pct: self.paraffin_content_pct.or(earlier.paraffin_content_pct),
            wax_mass_pct: self.wax_mass_pct.or(earlier.wax_mass_pct),
            split: split.split,
            gamma_shape: split.gamma_shape,
            gas_mole_pct: gas.gas_mole_pct,
            gor_sm3_sm3: gas.gor_sm3_sm3,
            gor_scf_bbl: gas.gor_scf_bbl,
            density_g_cm3: density.density_g_cm3,
            api_gravity: density.api_gravity,
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let usual = self
            .entries()
            .map(|entry| (Piece::from(entry.choice), entry.value, entry.range));
        let in_field_units = [
            ("`gor_scf_bbl`".into(), self.gor_scf_bbl, 0.0..=5e6),
            ("`api_gravity`".into(), self.api_gravity, 0.0..=100.0),
        ];
        for (name, value, range) in usual.into_iter().chain(in_field_units) {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                return Err(Error::input(
                    message![name, format!(" is {value}")],
                    format!("give a value from {} to {}", range.start(), range.end()),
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
        [
            self.paraffin_share,
            self.paraffin_decay,
            self.paraffin_end,
            self.paraffin_content_pct,
        ]
        .iter()
        .any(Option::is_some)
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
