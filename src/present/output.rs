//! What a stage or a command produced.

use super::figure::Figure;
use super::units::Units;
use crate::data::Table;
use crate::data::evaluate::Constants;
use crate::error::{Kind, Notice};
use crate::study::parameter_file::ParameterFile;
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

macro_rules! parts {
    ($($part:ident: $name:literal),* $(,)?) => {
        /// Which of a result's tables.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Part { $($part,)* }

        impl Part {
            pub const ALL: &[Self] = &[$(Self::$part,)*];

            /// As files and campaigns call it. The main table has no name of its own.
            pub fn name(self) -> &'static str {
                match self { $(Self::$part => $name,)* }
            }
        }
    };
}

parts! {
    Main: "", Summary: "summary", Points: "points", Correlations: "correlations", Groups: "groups", Folds: "folds",
    Draws: "draws", Curve: "curve", Envelope: "envelope", Composition: "composition", Fluid: "fluid", Next: "next",
    Matrix: "matrix", Parameters: "parameters", Scatters: "scatters", Invariants: "invariants",
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Output {
    pub tables: IndexMap<Part, Table>,
    /// The tables whose numbers stand inside text, once more in the user's units.
    pub reworded: IndexMap<Part, Table>,
    pub constants: Constants,
    /// The main figure has the empty name.
    pub figures: IndexMap<String, Figure>,
    pub parameters: Option<ParameterFile>,
    /// What the stage found, in plain words.
    pub findings: Vec<String>,
    pub warnings: Vec<Notice>,
    pub failures: Vec<String>,
    pub refused: Option<Refused>,
    pub lineage: Lineage,
}

impl std::ops::Index<Part> for Output {
    type Output = Table;

    fn index(&self, part: Part) -> &Table {
        &self.tables[&part]
    }
}

impl Output {
    /// With a notice for each reason why rows are out of range.
    pub fn all_warnings(&self) -> Vec<Notice> {
        let reasons = self.refused.iter().flat_map(|refused| &refused.reasons);
        let refusals = reasons.map(|reason| Kind::OutOfRange.says(reason.as_str()));
        self.warnings.iter().cloned().chain(refusals).collect()
    }

    pub fn with(mut self, part: Part, table: Table) -> Self {
        self.tables.insert(part, table);
        self
    }

    /// A table as people read it.
    pub fn shown(&self, part: Part, units: Units) -> Table {
        self.reworded
            .get(&part)
            .cloned()
            .unwrap_or_else(|| units.table(&self[part]))
    }
}

/// What a result inherits from its inputs.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Lineage {
    /// The optional files that are absent.
    pub missing: IndexSet<String>,
    /// The external files that are there, each of which may hold only a part of its data.
    #[serde(default)]
    pub supplied: IndexSet<String>,
    pub reconstructed: bool,
}

impl Lineage {
    pub fn merge(&mut self, other: &Self) {
        self.missing.extend(other.missing.iter().cloned());
        self.supplied.extend(other.supplied.iter().cloned());
        self.reconstructed |= other.reconstructed;
    }
}

/// The rows that the model does not cover.
#[derive(Clone, Serialize, Deserialize)]
pub struct Refused {
    pub rows: usize,
    pub all: bool,
    /// The first, with its reason.
    pub first: String,
    /// A line for each reason.
    pub reasons: Vec<String>,
}

/// The name of a stage's or a command's table or figure. Its main one has no `part`.
pub fn qualified(owner: &str, part: &str) -> String {
    if part.is_empty() {
        owner.to_owned()
    } else {
        format!("{owner}.{part}")
    }
}
