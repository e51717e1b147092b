//! A campaign's numbers as they were, and how a new run departs from them.

use super::outcome::{Manifest, Outcome};
use crate::data::yaml::{VERSION, check_version};
use crate::data::{Cell, File, Table};
use crate::error::{Error, Result};
use crate::math::significant;
use crate::study::scores::identify;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The columns that name a row in a message.
const LABELS: [&str; 10] = [
    "item",
    "parameter",
    "model",
    "dataset",
    "source",
    "group",
    "system",
    "fluid",
    "boundary",
    "unit",
];
/// Tables that only repeat or detail others.
const UNWATCHED: [&str; 7] = [
    ".composition",
    ".draws",
    ".correlations",
    ".curve",
    ".folds",
    ".groups",
    ".matrix",
];
const CLAIMS: &str = "(claims)";

#[derive(Serialize, Deserialize)]
pub struct Baseline {
    version: u32,
    pub manifest: Manifest,
    tables: IndexMap<String, Watched>,
}

#[derive(Serialize, Deserialize)]
struct Watched {
    /// A name for each row, where the table's labels give distinct ones. Otherwise rows are matched by position.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rows: Vec<String>,
    columns: IndexMap<String, Vec<Cell>>,
}

#[derive(Serialize)]
pub struct Comparison {
    pub campaign: String,
    pub compared: usize,
    /// What moved, and by how much.
    pub drifts: Vec<String>,
    /// The largest change, in tolerances.
    pub worst: f64,
    /// Which of data, configuration and program differ from the baseline's.
    pub changed: Vec<String>,
}

fn label(table: &Table, row: usize) -> String {
    LABELS
        .iter()
        .filter_map(|column| table.cell(column, row).text())
        .collect::<Vec<_>>()
        .join(", ")
}

impl Watched {
    fn of(name: &str, table: &Table) -> Self {
        let labels: indexmap::IndexSet<String> =
            (0..table.len()).map(|row| label(table, row)).collect();
        let wanted = |column: &str, cells: &crate::data::Column| match name {
            _ if name.ends_with(".points") => column.ends_with("deviation"),
            _ => {
                column == "status" && name == CLAIMS || !cells.has_text() && !column.ends_with("_C")
            }
        };
        let rounded = |cell: &Cell| {
            cell.number()
                .and_then(|value| significant(value, 8).parse::<f64>().ok())
                .map_or(cell.clone(), Cell::from)
        };
        let columns = table
            .columns
            .iter()
            .filter(|(column, cells)| wanted(column, cells) && !cells.is_blank());
        Self {
            rows: if labels.len() == table.len() {
                labels.into_iter().collect()
            } else {
                Vec::new()
            },
            columns: columns
                .map(|(column, cells)| {
                    (
                        column.clone(),
                        (0..table.len())
                            .map(|row| rounded(cells.get(row)))
                            .collect(),
                    )
                })
                .collect(),
        }
    }

    fn len(&self) -> usize {
        self.columns.values().map(Vec::len).max().unwrap_or(0)
    }

    fn cell(&self, column: &str, row: usize) -> &Cell {
        self.columns
            .get(column)
            .and_then(|cells| cells.get(row))
            .unwrap_or(&Cell::Empty)
    }

    /// Solvers and fits converge far more tightly than this, so it holds across machines.
    fn tolerance(&self, table: &str, column: &str, row: usize, largest: f64) -> f64 {
        let size = self.cell(column, row).number().map_or(0.0, f64::abs);
        match self.cell("std_error", row).number() {
            Some(error) => (1e-3 * size).max(0.01 * error).max(1e-12),
            None if size >= 1000.0 || self.columns.contains_key("value") => (1e-3 * size).max(1e-9),
            None => (1e-3 * if table == CLAIMS { size } else { largest }).clamp(1e-6, 0.002),
        }
    }
}

fn tables(outcome: &Outcome) -> IndexMap<String, Table> {
    let watched = outcome
        .tables
        .iter()
        .filter(|(name, _)| !UNWATCHED.iter().any(|suffix| name.ends_with(suffix)));
    let claims = (!outcome.claims.is_empty())
        .then(|| (CLAIMS.to_owned(), super::claims::table(&outcome.claims)));
    claims
        .into_iter()
        .chain(watched.map(|(name, table)| (name.clone(), table.clone())))
        .collect()
}

impl Baseline {
    pub fn of(outcome: &Outcome) -> Self {
        let tables = tables(outcome)
            .into_iter()
            .map(|(name, table)| (name.clone(), Watched::of(&name, &table)))
            .collect();
        Self {
            version: VERSION,
            manifest: outcome.manifest.clone(),
            tables,
        }
    }

    pub fn read(file: &File) -> Result<Self> {
        let damaged = |error: serde_json::Error| {
            Error::input(
                format!("the baseline is damaged: {error}"),
                "restore it, or record a new one",
            )
            .at_line(error.line())
        };
        let parse = || {
            let version = serde_json::from_slice::<serde_json::Value>(&file.bytes)
                .map_err(damaged)?["version"]
                .as_u64();
            check_version(
                version.map(|version| version.try_into().unwrap_or(u32::MAX)),
                VERSION,
            )?;
            serde_json::from_slice(&file.bytes).map_err(damaged)
        };
        parse().map_err(|error| error.in_file(&file.name))
    }

    /// JSON with each list on one line, so that a diff shows which columns moved.
    pub fn to_json(&self) -> String {
        let pretty = serde_json::to_string_pretty(self).unwrap_or_default();
        let (mut text, mut in_list) = (String::new(), false);
        for line in pretty.lines() {
            text += if in_list { line.trim_start() } else { line };
            in_list = line.ends_with('[') || in_list && !line.trim_start().starts_with(']');
            text += if in_list { "" } else { "\n" };
        }
        text
    }

    fn changes(&self, now: &Manifest) -> Vec<String> {
        let old = &self.manifest;
        let differing = old
            .inputs
            .keys()
            .chain(now.inputs.keys())
            .filter(|file| old.inputs.get(*file) != now.inputs.get(*file));
        let files: indexmap::IndexSet<&str> = differing.map(String::as_str).collect();
        let causes = [
            (!files.is_empty()).then(|| {
                format!(
                    "data ({})",
                    files.into_iter().collect::<Vec<_>>().join(", ")
                )
            }),
            (old.campaign_sha256 != now.campaign_sha256).then(|| "configuration".into()),
            (old.program_sha256 != now.program_sha256).then(|| "program".into()),
        ];
        causes.into_iter().flatten().collect()
    }

    pub fn compare(&self, outcome: &Outcome) -> Comparison {
        let mut comparison = Comparison {
            changed: self.changes(&outcome.manifest),
            ..Comparison::new(&outcome.name, Vec::new())
        };
        let current = tables(outcome);
        for (name, old) in &self.tables {
            match current.get(name) {
                Some(table) => comparison.add(name, old, table),
                None => comparison
                    .drifts
                    .push(format!("{name}: the table vanished")),
            }
        }
        comparison.drifts.extend(
            current
                .keys()
                .filter(|name| !self.tables.contains_key(*name))
                .map(|name| format!("{name}: the table is new")),
        );
        comparison
    }
}

impl Comparison {
    pub fn new(campaign: &str, drifts: Vec<String>) -> Self {
        Self {
            campaign: campaign.into(),
            compared: 0,
            drifts,
            worst: 0.0,
            changed: Vec::new(),
        }
    }

    fn add(&mut self, name: &str, old: &Watched, table: &Table) {
        let new = Watched::of(name, table);
        let by_name: std::collections::HashMap<&String, usize> = new.rows.iter().zip(0..).collect();
        let largest = |cells: &Vec<Cell>| {
            cells
                .iter()
                .filter_map(Cell::number)
                .fold(0.0, |largest, value| value.abs().max(largest))
        };
        let scales: Vec<f64> = old.columns.values().map(largest).collect();
        for row in 0..old.len() {
            let named = old.rows.get(row).filter(|_| !new.rows.is_empty());
            let Some(now) = named.map_or((row < table.len()).then_some(row), |label| {
                by_name.get(label).copied()
            }) else {
                self.drifts.push(format!(
                    "{name}, {}: the row vanished",
                    old.rows
                        .get(row)
                        .cloned()
                        .unwrap_or_else(|| format!("row {}", row + 1))
                ));
                continue;
            };
            for (column, &scale) in old.columns.keys().zip(&scales) {
                let (before, after, tolerance) = (
                    old.cell(column, row),
                    new.cell(column, now),
                    old.tolerance(name, column, row, scale),
                );
                let change = before
                    .number()
                    .zip(after.number())
                    .map(|(before, after)| after - before);
                self.compared += 1;
                self.worst = self
                    .worst
                    .max(change.map_or(0.0, |change| change.abs() / tolerance));
                if change.map_or(before != after, |change| change.abs() > tolerance) {
                    let place = named
                        .cloned()
                        .unwrap_or_else(|| format!("row {} {}", now + 1, identify(table, now)));
                    let [before, after] = [before, after].map(|cell| {
                        if *cell == Cell::Empty {
                            "nothing".into()
                        } else {
                            cell.rounded(7)
                        }
                    });
                    let amount = change.map(|change| {
                        format!(
                            ", by {} (tolerance {})",
                            significant(change, 3),
                            significant(tolerance, 2)
                        )
                    });
                    self.drifts.push(format!(
                        "{name}, {}: {column} moved from {before} to {after}{}",
                        place.trim(),
                        amount.unwrap_or_default()
                    ));
                }
            }
        }
        if table.len() > old.len() && !old.columns.is_empty() {
            self.drifts
                .push(format!("{name}: {} rows are new", table.len() - old.len()));
        }
    }
}
