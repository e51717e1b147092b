//! What a whole campaign produced.

use super::{claims, spec};
use crate::data::Table;
use crate::data::provenance::Provenance;
use crate::error::Notice;
use crate::present::figure;
use crate::present::output::{Output, Part, qualified};
use crate::study::parameter_file;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// What went into a run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub version: u32,
    pub waxfit: String,
    pub program_sha256: String,
    pub campaign: String,
    pub campaign_sha256: String,
    pub seed: u64,
    /// SHA-256 by file name.
    pub inputs: IndexMap<String, String>,
    pub external_data: bool,
}

/// Everything that a campaign produced.
#[derive(Clone)]
pub struct Outcome {
    pub name: String,
    pub title: String,
    pub description: String,
    pub summary: String,
    pub findings: Vec<String>,
    pub units: crate::present::units::Units,
    /// The tables whose numbers stand inside text, once more in its units.
    pub reworded: IndexMap<String, Table>,
    pub formats: Vec<spec::Format>,
    pub manifest: Manifest,
    pub sources: Vec<Provenance>,
    /// By `stage` or `stage.table`.
    pub tables: IndexMap<String, Table>,
    /// The captions of the tables that the report shows.
    pub shown: IndexMap<String, String>,
    pub figures: IndexMap<String, figure::Figure>,
    pub parameters: IndexMap<String, parameter_file::ParameterFile>,
    pub claims: Vec<claims::Claim>,
    /// What the files that fill them should hold, by name.
    pub templates: IndexMap<String, super::templates::Template>,
    pub warnings: Vec<Notice>,
    /// Each point that failed to solve.
    pub failures: Vec<String>,
    /// The stages that were taken from an interrupted run.
    pub resumed: Vec<String>,
}

impl Outcome {
    /// A table as people read it.
    pub fn shown_table(&self, name: &str) -> Table {
        self.reworded
            .get(name)
            .cloned()
            .unwrap_or_else(|| self.units.table(&self.tables[name]))
    }

    /// Empty if the stage has no rows for it.
    pub fn table(&self, stage: &str, part: Part) -> Table {
        self.tables
            .get(&qualified(stage, part.name()))
            .cloned()
            .unwrap_or_default()
    }

    pub(super) fn absorb(&mut self, stage: &str, output: &Output) {
        for (part, table) in &output.tables {
            let name = qualified(stage, part.name());
            self.tables.insert(name.clone(), table.clone());
            self.reworded.extend(
                output
                    .reworded
                    .get(part)
                    .map(|table| (name.clone(), table.clone())),
            );
            if matches!(
                part,
                Part::Main | Part::Summary | Part::Groups | Part::Invariants
            ) {
                self.shown.insert(name.clone(), name);
            }
        }
        for (part, figure) in &output.figures {
            self.figures.insert(
                qualified(stage, part),
                figure.clone().marked(output.lineage.reconstructed),
            );
        }
        self.findings.extend(output.findings.iter().cloned());
        self.parameters.extend(
            output
                .parameters
                .clone()
                .map(|file| (stage.to_owned(), file)),
        );
        self.warnings.extend(
            output
                .all_warnings()
                .into_iter()
                .map(|warning| warning.within(stage)),
        );
        self.failures.extend(
            output
                .failures
                .iter()
                .map(|failure| format!("{stage}: {failure}")),
        );
    }
}
