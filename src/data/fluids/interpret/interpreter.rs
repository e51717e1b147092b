//! What the interpretation of an analysis works with.

use crate::data::Sheet;
use crate::data::facts::{Fact, Property};
use crate::data::fluids::entries::Entry;
use crate::data::labels::Label;
use crate::fluid::analysis::Part;
use crate::fluid::component::LONGEST;
use crate::fluid::recipe::Recipe;
use crate::fluid::{Basis, Family, Library};

/// A row that weighs within this of its n-alkane may be that n-alkane, g/mol.
pub(super) const SAME_MASS: f64 = 0.7;
/// A last cut that is heavier than its name by more carbons than this holds all that follows it.
pub(super) const OVERWEIGHT: f64 = 1.5;
/// So many cuts must precede a plus fraction for its molar mass to follow from theirs.
pub(super) const CUTS_TO_CONTINUE: usize = 6;

/// Pseudo-components with these words in their names are solvents, even among cuts.
pub(super) const SOLVENTS: &[&str] = &[
    "solvent",
    "rest",
    "asphaltene",
    "asphaltenes",
    "resin",
    "resins",
    "asph",
];

/// One fluid's rows, and all that bears on their meaning.
pub struct Interpreter<'a> {
    pub sheet: &'a Sheet,
    pub name: &'a str,
    pub library: &'a Library,
    pub recipe: &'a Recipe,
    /// Those that describe this fluid.
    pub facts: Vec<&'a Fact>,
}

/// A row's meaning. A pseudo-component's carbon numbers depend on its neighbours, so it waits for them.
pub(super) enum Meaning {
    Parts(Vec<(Part, f64)>),
    Pseudo {
        molar_mass: f64,
        first_reading: Option<Part>,
    },
}

/// What the table as a whole shows.
pub(super) struct Evidence {
    pub basis: Basis,
    pub has_cuts: bool,
    /// An analysis of n-paraffins, whose lumps and plus fraction hold nothing else.
    pub paraffinic: bool,
    pub heaviest: u32,
    pub implied: Vec<Option<f64>>,
}

pub(super) fn is_alkane_mass(carbons: u32, molar_mass: f64) -> bool {
    let rounded = f64::from(14 * carbons + 2);
    (molar_mass - Family::Paraffin.molar_mass(carbons.into())).abs() <= SAME_MASS
        || molar_mass == rounded
}

/// The last carbon number that a row names, if it may be a cut.
pub(super) fn last_carbons(entry: &Entry) -> Option<u32> {
    match entry.label {
        Label::Carbon(last)
        | Label::Cut(last)
        | Label::Lump { last, .. }
        | Label::LightLump {
            last_cut: Some(last),
            ..
        } => Some(last),
        Label::Plus { .. } => Some(LONGEST + 1),
        _ => None,
    }
}

pub(super) fn chain(entry: &Entry) -> Option<u32> {
    if let Label::Compound(component) = &entry.label {
        component.chain()
    } else {
        None
    }
}

impl Interpreter<'_> {
    pub(super) fn skip(&self, entry: &Entry, why: &str) {
        self.sheet.explain(entry.row, self.name, entry.text, || {
            format!("left out: {why}")
        });
    }

    pub(super) fn fact(&self, property: Property, plus: Option<u32>) -> Option<&Fact> {
        self.facts
            .iter()
            .copied()
            .find(|fact| fact.property == property && fact.plus == plus)
    }
}
