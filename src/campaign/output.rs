//! What a stage or a command produced.

use super::figure::Figure;
use crate::data::Table;
use crate::data::evaluate::Constants;
use crate::study::parameter_file::ParameterFile;
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

/// What one stage produced.
#[derive(Default, Serialize, Deserialize)]
pub struct Output {
    /// The main table has the empty name.
    pub tables: IndexMap<String, Table>,
    pub constants: Constants,
    pub figures: IndexMap<String, Figure>,
    pub parameters: Option<ParameterFile>,
    /// What the stage found, in plain words.
    pub findings: Vec<String>,
    pub warnings: Vec<String>,
    pub failures: Vec<String>,
    pub refused: Option<Refused>,
    pub lineage: Lineage,
}

impl Output {
    /// With a line for each reason why rows are out of range.
    pub fn all_warnings(&self) -> Vec<String> {
        self.warnings
            .iter()
            .chain(self.refused.iter().flat_map(|refused| &refused.reasons))
            .cloned()
            .collect()
    }

    pub fn with(mut self, name: &str, table: Table) -> Self {
        self.tables.insert(name.into(), table);
        self
    }
}

/// What a result inherits from its inputs.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Lineage {
    /// The optional files that are absent.
    pub missing: IndexSet<String>,
    pub reconstructed: bool,
}

impl Lineage {
    pub fn merge(&mut self, other: &Self) {
        self.missing.extend(other.missing.iter().cloned());
        self.reconstructed |= other.reconstructed;
    }
}

/// The rows that the model does not cover.
#[derive(Serialize, Deserialize)]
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
