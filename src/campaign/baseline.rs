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
const UNWATCHED: [&str; 6] = [
    ".draws",
    ".correlations",
    ".curve",
    ".folds",
    ".groups",
    ".matrix",
];
const CLAIMS: &str = "(claims)";
const COMPOSITION: &str = ".composition";
/// The columns that name crystal forms and phases.
const FORMS: [&str; 4] = ["form", "forms", "phase", "other_phase"];
/// Those that do so in a diagram's table of invariants.
const FORMS_OF_INVARIANTS: [&str; 5] = ["kind", "phase", "left", "middle", "right"];
/// A composition's numbers are stored to this many digits, which is ten times finer than their tolerance.
const COMPOSITION_DIGITS: usize = 6;

#[derive(Serialize, Deserialize)]
pub struct Baseline {
    version: u32,
    pub manifest: Manifest,
    /// A baseline that was recorded without compositions is compared without them.
    #[serde(default)]
    has_compositions: bool,
    tables: IndexMap<String, Watched>,
}

#[derive(Serialize, Deserialize)]
struct Watched {
    /// A name for each row, where the table's labels give distinct ones. Otherwise rows are matched by position.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rows: Vec<String>,
    columns: IndexMap<String, Vec<Cell>>,
    /// The columns of crystal forms, as runs of equal cells such as `12 rotator`.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    forms: IndexMap<String, Vec<String>>,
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

fn runs(table: &Table, column: &str) -> Vec<String> {
    let texts: Vec<&str> = (0..table.len())
        .map(|row| table.cell(column, row).text().unwrap_or_default())
        .collect();
    let run = |equal: &[&str]| format!("{} {}", equal.len(), equal[0]);
    texts.chunk_by(|one, next| one == next).map(run).collect()
}

fn cells_of_runs(runs: &[String]) -> Vec<Cell> {
    let cells = runs.iter().flat_map(|run| {
        let (count, text) = run.split_once(' ').unwrap_or_default();
        let cell = if text.is_empty() {
            Cell::Empty
        } else {
            text.into()
        };
        std::iter::repeat_n(cell, count.parse().unwrap_or(0))
    });
    cells.take(crate::limits::ROWS).collect()
}

/// A phase's composition in three numbers.
struct Moments {
    /// The mean carbon number, by mass, of the components that have one.
    mean: Option<f64>,
    /// The standard deviation of that carbon number.
    spread: Option<f64>,
    /// The mass % of the components that have none.
    others: Option<f64>,
}

impl Moments {
    fn of(composition: &Table, rows: &[usize], phase: &str) -> Self {
        let column = format!("{phase}_mass_pct");
        let mut chains = Vec::new();
        let mut others = None;
        for &row in rows {
            let Some(share) = composition.cell(&column, row).number() else {
                continue;
            };
            match composition.cell("carbon_number", row).number() {
                Some(carbons) => chains.push((carbons, share)),
                None => *others.get_or_insert(0.0) += share,
            }
        }
        let total: f64 = chains.iter().map(|(_, share)| share).sum();
        let average = |of: &dyn Fn(f64) -> f64| {
            let terms = chains.iter().map(|&(carbons, share)| of(carbons) * share);
            terms.sum::<f64>() / total
        };
        let mean = (total > 0.0).then(|| average(&|carbons| carbons));
        Self {
            mean,
            spread: mean.map(|mean| average(&|carbons| (carbons - mean).powi(2)).sqrt()),
            others,
        }
    }
}

/// A row for each state, in place of one for each component in each state.
fn by_state(composition: &Table) -> Table {
    const STATE: [&str; 3] = ["fluid", "P_MPa", "T_K"];
    let is_same_state = |one: &usize, next: &usize| {
        let is_same = |name: &&str| composition.cell(name, *one) == composition.cell(name, *next);
        STATE.iter().all(is_same)
    };
    let rows: Vec<usize> = (0..composition.len()).collect();
    let states: Vec<&[usize]> = rows.chunk_by(is_same_state).collect();
    let mut table = Table::new(states.len());
    for name in STATE {
        let cell = |rows: &&[usize]| composition.cell(name, rows[0]).clone();
        table.fill(name, states.iter().map(cell));
    }
    for phase in ["solid", "liquid", "vapour"] {
        let moments: Vec<Moments> = states
            .iter()
            .map(|rows| Moments::of(composition, rows, phase))
            .collect();
        let mut add = |name: &str, of: fn(&Moments) -> Option<f64>| {
            table.fill(&format!("{phase}_{name}"), moments.iter().map(of));
        };
        add("mean_carbon_number", |own| own.mean);
        add("spread_of_carbon_number", |own| own.spread);
        add("others_mass_pct", |own| own.others);
    }
    table
}

impl Watched {
    fn of(name: &str, table: &Table) -> Self {
        let labels: indexmap::IndexSet<String> =
            (0..table.len()).map(|row| label(table, row)).collect();
        let wanted = |column: &str, cells: &crate::data::Column| match name {
            _ if name.ends_with(".points") => column.ends_with("deviation"),
            // Its states are watched in the stage's main table.
            _ if name.ends_with(COMPOSITION) => ["solid_", "liquid_", "vapour_"]
                .iter()
                .any(|phase| column.starts_with(phase)),
            _ => {
                column == "status" && name == CLAIMS || !cells.has_text() && !column.ends_with("_C")
            }
        };
        let digits = if name.ends_with(COMPOSITION) {
            COMPOSITION_DIGITS
        } else {
            8
        };
        let forms: &[&str] = if name.ends_with(".invariants") {
            &FORMS_OF_INVARIANTS
        } else {
            &FORMS
        };
        let forms = forms.iter().filter(|column| table.get(column).is_some());
        let rounded = |cell: &Cell| {
            cell.number()
                .and_then(|value| significant(value, digits).parse::<f64>().ok())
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
            forms: forms
                .map(|column| (column.to_string(), runs(table, column)))
                .collect(),
        }
    }

    /// With the crystal forms among the columns.
    fn unpacked(&self) -> Self {
        let mut columns = self.columns.clone();
        for (column, runs) in &self.forms {
            columns
                .entry(column.clone())
                .or_insert_with(|| cells_of_runs(runs));
        }
        Self {
            rows: self.rows.clone(),
            columns,
            forms: IndexMap::new(),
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
    let watched = watched.map(|(name, table)| {
        if name.ends_with(COMPOSITION) && table.get("carbon_number").is_some() {
            (name.clone(), by_state(table))
        } else {
            (name.clone(), table.clone())
        }
    });
    claims.into_iter().chain(watched).collect()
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
            has_compositions: true,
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

    /// The inputs that the run no longer read, under their own name or another.
    fn vanished_inputs(&self, now: &Manifest) -> Vec<&str> {
        let is_gone = |(file, hash): &(&String, &String)| {
            !now.inputs.contains_key(*file) && now.inputs.values().all(|own| own != *hash)
        };
        let gone = self.manifest.inputs.iter().filter(is_gone);
        gone.map(|(file, _)| file.as_str()).collect()
    }

    fn changes(&self, now: &Manifest) -> Vec<String> {
        let old = &self.manifest;
        let differing = old
            .inputs
            .keys()
            .chain(now.inputs.keys())
            .filter(|file| old.inputs.get(*file) != now.inputs.get(*file));
        let vanished = self.vanished_inputs(now);
        let described = |file: &String| {
            if vanished.contains(&file.as_str()) {
                format!("{file} vanished")
            } else {
                file.clone()
            }
        };
        let files: indexmap::IndexSet<String> = differing.map(described).collect();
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
        let mut current = tables(outcome);
        if !self.has_compositions {
            current.retain(|name, _| !name.ends_with(COMPOSITION));
        }
        for (name, old) in &self.tables {
            match current.get(name) {
                Some(table) => comparison.add(name, &old.unpacked(), table),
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
        // The likely cause comes first, since a long list of drifts is cut short.
        if !comparison.drifts.is_empty() {
            let lacks_external = self.manifest.external_data && !outcome.manifest.external_data;
            let hint = if lacks_external {
                "; WAXFIT_EXTERNAL_DATA was set for the baseline, and is not now"
            } else {
                ""
            };
            let vanished = self.vanished_inputs(&outcome.manifest);
            let lines = vanished
                .iter()
                .map(|file| format!("{file}: the input vanished{hint}"));
            comparison.drifts.splice(0..0, lines);
        }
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
        let new = Watched::of(name, table).unpacked();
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
