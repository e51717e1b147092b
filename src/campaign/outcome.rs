//! What a whole campaign produced.

use super::output::{Output, qualified};
use super::{claims, figure, spec};
use crate::data::Table;
use crate::data::provenance::Provenance;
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
    pub units: super::units::Units,
    /// The tables that `compute` or `regress` stages made, whose columns may mean anything.
    pub users_tables: Vec<String>,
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
    pub warnings: Vec<String>,
    /// Each point that failed to solve.
    pub failures: Vec<String>,
    /// The stages that were taken from an interrupted run.
    pub resumed: Vec<String>,
}

/// Fewer warnings of a kind than this are all shown.
const FOLDED: usize = 3;

/// What a warning says, without its stage, its group, its place and its numbers.
fn kind_of(warning: &str) -> String {
    let is_label =
        |part: &&str| part.contains(" + ") && !part.contains(" in ") || part.split(' ').count() < 3;
    let text = warning
        .split(": ")
        .skip_while(is_label)
        .collect::<Vec<_>>()
        .join(": ");
    let text = text
        .split(" in ")
        .next()
        .filter(|text| !text.is_empty())
        .unwrap_or(warning);
    text.split(' ')
        .filter(|word| word.contains('`') || !word.contains(|c: char| c.is_ascii_digit()))
        .collect()
}

impl Outcome {
    /// A table as the report shows it.
    pub fn shown_table(&self, name: &String) -> Table {
        if self.users_tables.contains(name) {
            self.tables[name].clone()
        } else {
            self.units.table(&self.tables[name])
        }
    }

    /// Warnings that differ only in their stage, group or numbers, as one line for each kind.
    pub fn folded_warnings(&self) -> Vec<String> {
        let mut kinds: IndexMap<String, Vec<&String>> = IndexMap::new();
        self.warnings
            .iter()
            .for_each(|warning| kinds.entry(kind_of(warning)).or_default().push(warning));
        let fold = |alike: Vec<&String>| match alike.len() {
            ..FOLDED => alike.into_iter().cloned().collect(),
            count => vec![format!(
                "{} (and {} more like it, which warnings.txt lists)",
                alike[0],
                count - 1
            )],
        };
        kinds.into_values().flat_map(fold).collect()
    }

    pub(super) fn absorb(&mut self, stage: &str, output: &Output, is_standard: bool) {
        let units = if is_standard {
            self.units
        } else {
            Default::default()
        };
        self.users_tables.extend(
            output
                .tables
                .keys()
                .filter(|_| !is_standard)
                .map(|part| qualified(stage, part)),
        );
        let qualified = |part: &str| qualified(stage, part);
        for (part, table) in &output.tables {
            self.tables.insert(qualified(part), table.clone());
            if ["", "summary", "groups"].contains(&part.as_str()) {
                self.shown.insert(qualified(part), qualified(part));
            }
        }
        let figures = output.figures.iter().map(|(part, figure)| {
            (
                qualified(part),
                units.figure(figure.clone().marked(output.lineage.reconstructed)),
            )
        });
        self.figures.extend(figures);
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
                .iter()
                .map(|warning| format!("{stage}: {warning}")),
        );
        self.failures.extend(
            output
                .failures
                .iter()
                .map(|failure| format!("{stage}: {failure}")),
        );
    }
}
