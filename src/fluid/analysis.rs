//! What a laboratory or a simulator says of a fluid, before it is completed.

use super::{Basis, Component};
use std::sync::Arc;

/// A composition in which some parts still stand for many components.
#[derive(Debug, Clone)]
pub struct Analysis {
    /// Each with its fraction of the whole.
    pub parts: Vec<(Part, f64)>,
    pub basis: Basis,
    /// A density that the report gives for many rows together.
    pub bulk_density: Option<BulkDensity>,
}

/// The density of everything from one carbon number up.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BulkDensity {
    pub from_carbons: u32,
    pub g_cm3: f64,
}

/// One row of an analysis.
#[derive(Debug, Clone)]
pub enum Part {
    Known(Arc<Component>),
    /// The n-paraffins between two carbon numbers, written `n-C10..n-C32`.
    Range(u32, u32),
    Cut(Cut),
}

/// All that boils within one carbon number, within several (a lump), or from one upwards (a plus fraction).
#[derive(Debug, Clone)]
pub struct Cut {
    pub first: u32,
    /// Nothing for a plus fraction.
    pub last: Option<u32>,
    pub molar_mass: f64,
    pub density: Option<f64>,
    /// Whether it is all n-paraffin. Otherwise its n-paraffin content is unknown.
    pub paraffinic: bool,
    /// How the first release read this row, where that differs and was no fault.
    pub first_reading: Option<Box<Part>>,
}

const MASS_PER_CARBON: f64 = 14.0;
const HYDROGEN_DEFICIT: f64 = 4.0;

/// Pedersen's molar mass of a carbon-number cut, 14 n − 4 g/mol.
pub fn cut_molar_mass(carbons: f64) -> f64 {
    MASS_PER_CARBON * carbons - HYDROGEN_DEFICIT
}

pub fn cut_carbons(molar_mass: f64) -> f64 {
    (molar_mass + HYDROGEN_DEFICIT) / MASS_PER_CARBON
}

/// The specific gravity of a usual cut (Riazi and Al-Sahhaf's correlation).
pub fn usual_density(molar_mass: f64) -> f64 {
    1.07 - (3.56073 - 2.93886 * molar_mass.powf(0.1)).exp()
}

impl Cut {
    pub fn new(first: u32, last: Option<u32>, molar_mass: f64) -> Self {
        Self {
            first,
            last,
            molar_mass,
            density: None,
            paraffinic: false,
            first_reading: None,
        }
    }

    pub fn name(&self) -> String {
        let prefix = if self.paraffinic { "n-C" } else { "C" };
        match self.last {
            None => format!("{prefix}{}+", self.first),
            Some(last) if last == self.first => format!("{prefix}{last}"),
            Some(last) => format!("{prefix}{}-C{last}", self.first),
        }
    }
}

impl Part {
    /// A range has the molar mass of its middle, which serves for shares of the whole.
    pub fn molar_mass(&self) -> f64 {
        match self {
            Self::Known(component) => component.molar_mass,
            Self::Range(from, to) => super::Family::Paraffin.molar_mass(f64::from(from + to) / 2.0),
            Self::Cut(cut) => cut.molar_mass,
        }
    }

    /// What it is, in words.
    pub fn describe(&self) -> String {
        let molar_mass = self.molar_mass();
        match self {
            Self::Known(component) => format!(
                "{} ({}, {molar_mass:.1} g/mol)",
                component.name,
                component.family.name()
            ),
            Self::Range(from, to) => format!("the n-paraffins from C{from} to C{to}"),
            Self::Cut(cut) => {
                let kind = match cut.last {
                    None => "plus fraction",
                    Some(last) if last == cut.first => "cut",
                    Some(_) => "lump",
                };
                format!("{} ({kind}, {molar_mass:.1} g/mol)", cut.name())
            }
        }
    }
}

impl Analysis {
    /// Each part with its mass, in any one unit.
    pub fn masses(&self) -> impl Iterator<Item = (&Part, f64)> {
        let mass = |part: &Part, amount: f64| match self.basis {
            Basis::Mass => amount,
            Basis::Mole => amount * part.molar_mass(),
        };
        self.parts
            .iter()
            .map(move |(part, amount)| (part, mass(part, *amount)))
    }

    /// The cuts that are present.
    pub fn cuts(&self) -> impl Iterator<Item = &Cut> {
        self.parts.iter().filter_map(|(part, amount)| match part {
            Part::Cut(cut) if *amount > 0.0 => Some(cut),
            _ => None,
        })
    }

    pub fn has_unknown_paraffins(&self) -> bool {
        self.cuts().any(|cut| !cut.paraffinic)
    }

    pub fn plus_fraction(&self) -> Option<&Cut> {
        self.cuts().find(|cut| cut.last.is_none())
    }

    pub fn as_first_read(&self) -> Self {
        let earlier = |(part, amount): &(Part, f64)| match part {
            Part::Cut(Cut {
                first_reading: Some(earlier),
                ..
            }) => ((**earlier).clone(), *amount),
            _ => (part.clone(), *amount),
        };
        Self {
            parts: self.parts.iter().map(earlier).collect(),
            ..self.clone()
        }
    }
}
