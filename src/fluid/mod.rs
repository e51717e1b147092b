//! Components, mixtures, characterisation and units.

pub mod analysis;
pub mod characterise;
pub mod component;
pub mod library;
pub mod paraffins;
pub mod petroleum;
pub mod recipe;
pub mod record;
mod share;
pub mod split;
pub mod tail;
pub mod units;

pub use component::{Component, Family};
pub use library::Library;

use crate::error::{Error, Result};
use crate::{limits, math};
use std::sync::Arc;

/// Whether amounts are moles or masses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    Mole,
    Mass,
}

/// Mole fractions below this are left out: no instrument or solver can tell them from zero.
const NEGLIGIBLE: f64 = 1e-30;

/// The place of the user's solute that melts highest, or of the longest n-alkane if that is heavier.
pub(crate) fn main_solute(components: &[Arc<Component>]) -> Option<usize> {
    let places = || 0..components.len();
    let melting_point = |i: usize| {
        components[i]
            .freezing
            .map_or(0.0, |(temperature, _)| temperature)
    };
    let solute = places()
        .filter(|&i| components[i].solute.is_some())
        .max_by(|&i, &j| melting_point(i).total_cmp(&melting_point(j)));
    let longest = places()
        .filter(|&i| components[i].chain().is_some())
        .max_by_key(|&i| components[i].chain());
    solute.into_iter().chain(longest).max_by(|&i, &j| {
        components[i]
            .molar_mass
            .total_cmp(&components[j].molar_mass)
    })
}

/// A mixture of known composition.
///
/// ```
/// let fluid = waxfit::Fluid::from_masses([("n-C10", 80.0), ("octacosane", 20.0)])?;
/// assert_eq!(fluid.mole_fractions().count(), 2);
/// # Ok::<(), waxfit::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Fluid {
    // Gases come first, then other solvents, then n-alkanes by length, and no amount is zero.
    // Results therefore cannot depend on the order of input, and a solid's formers are adjacent.
    pub(crate) components: Arc<[Arc<Component>]>,
    pub(crate) fractions: Vec<f64>,
    /// The analysis that it was completed from, if that took assumptions.
    pub(crate) origin: Option<Arc<characterise::Origin>>,
}

impl Fluid {
    /// A mixture of library components in the given moles, which need not sum to 1.
    pub fn from_moles<'a>(amounts: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Self> {
        Self::named(amounts, Basis::Mole, &Library::built_in())
    }

    /// A mixture of library components in the given masses, which need not sum to 1.
    pub fn from_masses<'a>(amounts: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Self> {
        Self::named(amounts, Basis::Mass, &Library::built_in())
    }

    /// Each component's name and mole fraction.
    pub fn mole_fractions(&self) -> impl Iterator<Item = (&str, f64)> {
        self.components
            .iter()
            .zip(&self.fractions)
            .map(|(component, &x)| (&*component.name, x))
    }

    /// The mean molar mass in g/mol, by Kay's rule.
    pub fn molar_mass(&self) -> f64 {
        self.components
            .iter()
            .zip(&self.fractions)
            .map(|(component, x)| component.molar_mass * x)
            .sum()
    }

    pub(crate) fn named<'a>(
        amounts: impl IntoIterator<Item = (&'a str, f64)>,
        basis: Basis,
        library: &Library,
    ) -> Result<Self> {
        let parts: Result<Vec<_>> = amounts
            .into_iter()
            .map(|(name, amount)| Ok((library.get(name)?, amount)))
            .collect();
        Self::new(parts?, basis)
    }

    /// Sorts, merges and normalises the parts.
    pub(crate) fn new(mut parts: Vec<(Arc<Component>, f64)>, basis: Basis) -> Result<Self> {
        if let Some((component, amount)) = parts
            .iter()
            .find(|(_, amount)| !(0.0..1e300).contains(amount))
        {
            return Err(Error::input(
                format!("the amount of {} is {amount}", component.name),
                "amounts are zero or positive",
            ));
        }
        if basis == Basis::Mass {
            parts
                .iter_mut()
                .for_each(|(component, amount)| *amount /= component.molar_mass);
        }
        let total: f64 = parts.iter().map(|part| part.1).sum();
        parts.retain(|part| part.1 > NEGLIGIBLE * total && part.1 > 1e-290);
        let rank = |c: &Component| (!c.is_gas(), c.family == Family::Paraffin);
        parts.sort_by(|(a, _), (b, _)| {
            rank(a)
                .cmp(&rank(b))
                .then(a.molar_mass.total_cmp(&b.molar_mass))
                .then_with(|| a.name.cmp(&b.name))
        });
        parts.dedup_by(|later, kept| {
            let same = later.0.name == kept.0.name && later.0.molar_mass == kept.0.molar_mass;
            kept.1 += if same { later.1 } else { 0.0 };
            same
        });
        if parts.is_empty() {
            return Err(Error::input(
                "the fluid is empty",
                "give at least one component a positive amount",
            ));
        }
        if parts.len() > limits::COMPONENTS {
            let cause = format!(
                "the fluid has {} components; the limit is {}",
                parts.len(),
                limits::COMPONENTS
            );
            return Err(Error::input(
                cause,
                "lump the components that do not crystallise",
            ));
        }
        let mut fractions: Vec<f64> = parts.iter().map(|part| part.1).collect();
        math::normalise(&mut fractions);
        Ok(Self {
            components: parts.into_iter().map(|part| part.0).collect(),
            fractions,
            origin: None,
        })
    }

    /// A fluid from its own stored mole fractions. Normalising them again would change their last bits.
    pub(crate) fn exactly(parts: Vec<(Arc<Component>, f64)>) -> Result<Self> {
        const ROUNDING: f64 = 1e-14;
        let stored: Vec<f64> = parts.iter().map(|(_, x)| *x).collect();
        let mut fluid = Self::new(parts, Basis::Mole)?;
        if stored.len() == fluid.fractions.len()
            && math::vector::separation(&stored, &fluid.fractions) < ROUNDING
        {
            fluid.fractions = stored;
        }
        Ok(fluid)
    }

    /// `share` moles of `other` in each mole of the blend.
    pub(crate) fn blend(&self, other: &Self, share: f64) -> Result<Self> {
        let scaled = |fluid: &Self, scale: f64| -> Vec<_> {
            fluid
                .components
                .iter()
                .cloned()
                .zip(fluid.fractions.iter().map(|x| x * scale))
                .collect()
        };
        Self::new(
            [scaled(self, 1.0 - share), scaled(other, share)].concat(),
            Basis::Mole,
        )
    }

    /// The molar volume as an ideal liquid, cm³/mol.
    pub(crate) fn liquid_volume(&self, temperature: f64) -> f64 {
        self.components
            .iter()
            .zip(&self.fractions)
            .map(|(component, x)| x * component.liquid_volume(temperature))
            .sum()
    }

    /// The same, or a refusal if a component has none. `user` is what needs it.
    pub(crate) fn known_liquid_volume(&self, temperature: f64, user: &str) -> Result<f64> {
        match self
            .components
            .iter()
            .find(|own| own.lacks(component::Constant::Volume))
        {
            None => Ok(self.liquid_volume(temperature)),
            Some(own) => Err(Error::input(
                format!("{user} needs the liquid volume of `{}`", own.name),
                "give its `V25_cm3_mol` in the components table",
            )),
        }
    }

    /// Where the component stands that a solubility is taken to be of.
    pub(crate) fn main_solute(&self) -> Option<usize> {
        main_solute(&self.components)
    }

    pub(crate) fn has_gas(&self) -> bool {
        self.components
            .first()
            .is_some_and(|component| component.is_gas())
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.components
            .iter()
            .position(|component| &*component.name == name)
    }

    pub(crate) fn mass_fractions(&self) -> Vec<f64> {
        let mass = self.molar_mass();
        self.components
            .iter()
            .zip(&self.fractions)
            .map(|(component, x)| x * component.molar_mass / mass)
            .collect()
    }
}
