//! From what a laboratory reports to a fluid of definite components.

use super::component::LONGEST;
use super::units::{P0, R};
use super::{Basis, Component, Family, Fluid, Library};
use crate::error::{Error, Result};
use crate::math::bracketed_root;
use schemars::JsonSchema;
use serde::Deserialize;
use std::sync::Arc;

/// One row of an analysis.
#[derive(Debug, Clone)]
pub enum Part {
    Known(Arc<Component>),
    /// The n-paraffins between two carbon numbers, known only in total.
    Range(u32, u32),
    /// Everything that boils with one carbon number.
    Cut {
        carbons: u32,
        molar_mass: f64,
    },
    /// Everything from one carbon number up.
    Plus {
        carbons: u32,
        molar_mass: f64,
    },
}

/// How to complete an analysis.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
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
    /// Share of n-paraffin in each cut up to C20. Default 0.15.
    pub paraffin_share: Option<f64>,
    /// Factor by which that share falls with each carbon above C20. Default 0.9.
    pub paraffin_decay: Option<f64>,
    /// Mole % of gas in the recombined fluid.
    pub gas_mole_pct: Option<f64>,
    /// Gas-oil ratio, in m³ of gas per m³ of oil at 15 °C and 1 atm.
    pub gor_sm3_sm3: Option<f64>,
    /// Density of the dead oil at 15 °C, for the gas-oil ratio. Estimated if absent.
    pub density_g_cm3: Option<f64>,
}

const STANDARD_TEMPERATURE: f64 = 288.15;

impl Recipe {
    pub fn check(&self) -> Result<()> {
        let ranges = [
            ("molar_mass_g_mol", self.molar_mass_g_mol, 16.0, 2000.0),
            ("paraffin_mass_pct", self.paraffin_mass_pct, 1e-6, 100.0),
            ("aromatic_mass_pct", self.aromatic_mass_pct, 0.0, 100.0),
            ("heaviest_mass_pct", self.heaviest_mass_pct, 1e-9, 100.0),
            ("extend_to", self.extend_to.map(f64::from), 10.0, LONGEST.into()),
            ("paraffin_share", self.paraffin_share, 0.0, 0.7),
            ("paraffin_decay", self.paraffin_decay, 0.1, 1.0),
            ("gas_mole_pct", self.gas_mole_pct, 0.0, 99.9999),
            ("gor_sm3_sm3", self.gor_sm3_sm3, 0.0, 1e6),
            ("density_g_cm3", self.density_g_cm3, 0.5, 1.2),
        ];
        for (name, value, low, high) in ranges {
            if let Some(value) = value.filter(|value| !(low..=high).contains(value)) {
                return Err(Error::input(format!("`{name}` is {value}"), format!("give a value from {low} to {high}")));
            }
        }
        Ok(())
    }

    /// Whether the analysis is only a part of the oil, so that it need not sum to 1.
    pub fn adds_solvent(&self) -> bool {
        self.molar_mass_g_mol.is_some() || self.paraffin_mass_pct.is_some()
    }

    /// The dead oil. Amounts are fractions of the whole, and assumptions are added to `notes`.
    pub fn characterise(
        &self,
        analysis: Vec<(Part, f64)>,
        basis: Basis,
        library: &Library,
        notes: &mut Vec<String>,
    ) -> Result<Fluid> {
        let has_plus = analysis.iter().any(|(part, _)| matches!(part, Part::Plus { .. }));
        if analysis.iter().any(|(part, _)| matches!(part, Part::Cut { .. } | Part::Plus { .. })) && self.paraffin_share.is_none()
        {
            notes.push("the cuts' n-paraffin content is not measured, and is assumed to be 15 % of each cut; set it with --paraffin-share, or tune the model".into());
        }
        let mut parts = Vec::with_capacity(analysis.len());
        for (part, amount) in analysis {
            match part {
                Part::Known(component) => parts.push((component, amount)),
                Part::Range(..) if basis == Basis::Mole => {
                    return Err(Error::input("a range of n-paraffins is given in moles", "give the analysis in mass %"));
                }
                Part::Range(from, to) => self.spread(from, to, amount, library, &mut parts)?,
                Part::Cut { carbons, molar_mass } | Part::Plus { carbons, molar_mass } => {
                    let plus = matches!(part, Part::Plus { .. });
                    let moles = if basis == Basis::Mass { amount / molar_mass } else { amount };
                    for (component, share) in self.split(carbons, molar_mass, plus, library)? {
                        let unit = if basis == Basis::Mass { component.molar_mass } else { 1.0 };
                        parts.push((component, moles * share * unit));
                    }
                }
            }
        }
        if let Some(heaviest) = self.extend_to.filter(|_| !has_plus) {
            extend(&mut parts, heaviest, library)?;
        }
        let total: f64 = parts.iter().map(|part| part.1).sum();
        let listed = Fluid::new(parts, basis)?;
        if self.adds_solvent() { self.add_solvent(listed, total, basis, notes) } else { Ok(listed) }
    }

    /// Masses in geometric progression that sum to `total` and end at `heaviest_mass_pct`.
    fn spread(&self, from: u32, to: u32, total: f64, library: &Library, parts: &mut Vec<(Arc<Component>, f64)>) -> Result<()> {
        let last = self.heaviest_mass_pct.unwrap_or(0.05) / 100.0;
        let mass = |ratio: f64, n: u32| last * ratio.powi((to - n) as i32);
        let excess = |ln_ratio: f64| Ok::<_, Error>(((from..=to).map(|n| mass(ln_ratio.exp(), n)).sum::<f64>() / total).ln());
        let ratio = bracketed_root(excess, -6.0, 6.0, 1e-13)?.map(f64::exp).ok_or_else(|| {
            let cause = format!("{} mass % cannot be spread over C{from}-C{to} with {} % in C{to}", total * 100.0, last * 100.0);
            Error::input(cause, "choose another --heaviest-mass-pct")
        })?;
        for n in from..=to {
            parts.push((library.alkane(n)?, mass(ratio, n)));
        }
        Ok(())
    }

    /// One mole of a cut or plus fraction as n-paraffins and one naphthenic remainder, of the same mass.
    fn split(&self, carbons: u32, molar_mass: f64, plus: bool, library: &Library) -> Result<Vec<(Arc<Component>, f64)>> {
        let name = format!("C{carbons}{}", if plus { "+" } else { "" });
        let last = if plus { self.extend_to.unwrap_or(80).max(carbons) } else { carbons };
        // Pedersen's cuts weigh 14 n − 4 g/mol and fall off exponentially. The tail beyond `last` stays in the remainder.
        let beyond = (molar_mass + 4.0) / 14.0 - f64::from(carbons);
        if plus && beyond <= 0.0 {
            let fix = format!("check the molar mass, which must be above {} g/mol", 14 * carbons - 4);
            return Err(Error::input(format!("{name} is lighter than its own first cut"), fix));
        }
        let ratio = if plus { beyond / (1.0 + beyond) } else { 0.0 };
        let mut parts = Vec::new();
        for n in carbons..=last {
            let share =
                self.paraffin_share.unwrap_or(0.15) * self.paraffin_decay.unwrap_or(0.9).powi(n.saturating_sub(20) as i32);
            parts.push((library.alkane(n)?, share * (1.0 - ratio) * ratio.powi((n - carbons) as i32)));
        }
        let moles = 1.0 - parts.iter().map(|part| part.1).sum::<f64>();
        let mass = molar_mass - parts.iter().map(|(alkane, share)| alkane.molar_mass * share).sum::<f64>();
        parts.push((Component::pseudo(&format!("{name} rest"), Family::Naphthene, mass / moles)?, moles));
        Ok(parts)
    }

    /// Fills the oil up with solvent: one isoparaffin and, if asked, one aromatic of the same molar mass.
    fn add_solvent(&self, listed: Fluid, total: f64, basis: Basis, notes: &mut Vec<String>) -> Result<Fluid> {
        let mean = self.molar_mass_g_mol.unwrap_or_else(|| {
            notes.push(
                "no mean molar mass is given, so the solvent takes that of the n-paraffins; set it with --molar-mass".into(),
            );
            listed.molar_mass()
        });
        let share = match (self.paraffin_mass_pct, basis) {
            (Some(percent), _) => percent / 100.0,
            (None, Basis::Mass) => total,
            (None, Basis::Mole) => total * listed.molar_mass() / mean,
        };
        if (share - 1.0).abs() < 1e-9 && self.paraffin_mass_pct.is_some() {
            return Ok(listed);
        }
        let aromatic = self.aromatic_mass_pct.unwrap_or(0.0) / 100.0;
        let solvent_mass = (1.0 - share) / (1.0 / mean - share / listed.molar_mass());
        if share + aromatic > 1.0 || !(50.0..=5000.0).contains(&solvent_mass) {
            return Err(Error::input(
                format!(
                    "no solvent gives a mean molar mass of {mean} g/mol: the analysis is {:.2} mass % of the oil, at {:.1} g/mol",
                    share * 100.0,
                    listed.molar_mass()
                ),
                "check --molar-mass; if the analysis is normalised to 100 %, give its share of the oil with --paraffin-mass-pct",
            ));
        }
        let mut parts: Vec<_> =
            listed.components.iter().cloned().zip(listed.mass_fractions().iter().map(|w| w * share)).collect();
        parts.push((Component::pseudo("solvent", Family::Isoparaffin, solvent_mass)?, 1.0 - (share + aromatic)));
        parts.push((Component::pseudo("aromatic solvent", Family::Aromatic, solvent_mass)?, aromatic));
        Fluid::new(parts, Basis::Mass)
    }

    /// The live oil.
    pub fn recombine(&self, oil: Fluid, gas: Option<&Fluid>) -> Result<Fluid> {
        match (gas, self.gas_mole_pct, self.gor_sm3_sm3) {
            (None, None, None) => Ok(oil),
            (Some(gas), Some(percent), None) => oil.blend(gas, percent / 100.0),
            (Some(gas), None, Some(ratio)) => {
                let estimate =
                    || oil.components.iter().zip(&oil.fractions).map(|(c, x)| x * c.liquid_volume(STANDARD_TEMPERATURE)).sum();
                let volume = self.density_g_cm3.map_or_else(estimate, |density| oil.molar_mass() / density);
                let moles = ratio * volume * P0 / (R * STANDARD_TEMPERATURE);
                oil.blend(gas, moles / (1.0 + moles))
            }
            _ => Err(Error::input(
                "recombination needs a gas and exactly one ratio",
                "give --gas with either --gas-mole-pct or --gor (in a campaign: `gas`, with `gas_mole_pct` or `gor_sm3_sm3`)",
            )),
        }
    }
}

/// Continues the n-paraffins to `heaviest` with the mean decay of their last six members.
fn extend(parts: &mut Vec<(Arc<Component>, f64)>, heaviest: u32, library: &Library) -> Result<()> {
    let mut chains: Vec<(u32, f64)> =
        parts.iter().filter(|part| part.1 > 0.0).filter_map(|(c, x)| Some((c.chain()?, *x))).collect();
    chains.sort_by_key(|chain| chain.0);
    let tail = &chains[chains.len().saturating_sub(6)..];
    match *tail {
        [(first, from), .., (last, to)] if to < from && first < last => {
            let ratio = (to / from).powf(1.0 / f64::from(last - first));
            for n in last + 1..=heaviest {
                parts.push((library.alkane(n)?, to * ratio.powi((n - last) as i32)));
            }
            Ok(())
        }
        _ => Err(Error::input("the n-paraffins do not fall off, so no tail can be fitted to them", "leave out --extend-to")),
    }
}
