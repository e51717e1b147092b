//! Measurements against a model or a formula: how each fared, and the statistics of any set of them.

use super::predictor::{Answer, Status, value};
use crate::data::{Cell, Table};
use crate::measurement::Unit;

/// How each row of a table fared.
#[derive(Debug, Clone, Default)]
pub struct Scores {
    /// What the rows are: their place, their fluid, their conditions and the user's own columns.
    pub described: Table,
    pub measured: Vec<f64>,
    /// Empty for a formula, whose unit is the user's.
    pub units: Vec<Unit>,
    pub answers: Vec<Answer>,
    /// The rows whose measurement is only a lower bound. Empty for a formula.
    pub lower_bounds: Vec<bool>,
    /// Of a fit: the rows that lie far outside the others' scatter.
    pub outliers: Option<Vec<bool>>,
    /// Of a cross-validation: each row's deviation in a fit that never saw it, if there was one.
    pub held_out: Option<Vec<Option<f64>>>,
}

/// The size of some deviations.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// How many there are.
    pub n: usize,
    /// The mean absolute deviation.
    pub aad: f64,
    /// The mean of calculated less measured.
    pub bias: f64,
    /// The root mean square.
    pub rms: f64,
    /// The largest in size.
    pub max: f64,
}

impl Statistics {
    /// Nothing if there are no deviations.
    pub(crate) fn of(deviations: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let n = deviations.clone().count();
        let mean = |of: fn(f64) -> f64| deviations.clone().map(of).sum::<f64>() / n as f64;
        let max = deviations.clone().map(f64::abs).reduce(f64::max)?;
        Some(Self {
            n,
            aad: mean(f64::abs),
            bias: mean(|x| x),
            rms: mean(|x| x * x).sqrt(),
            max,
        })
    }
}

/// How some points in one unit fared.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Nothing for a formula.
    pub unit: Option<Unit>,
    /// All the points, solved or not.
    pub n: usize,
    /// Of the points that were solved. Nothing if none was.
    pub deviations: Option<Statistics>,
    /// Of the points that were held out of a fit.
    pub held_out: Option<Statistics>,
    /// The points that the model covers and could not solve.
    pub failed: usize,
    /// The points that the model does not cover.
    pub out_of_range: usize,
}

impl Scores {
    pub fn len(&self) -> usize {
        self.answers.len()
    }

    /// Calculated less measured. A bound that is met has none.
    pub fn deviation(&self, row: usize) -> Option<f64> {
        let deviation = value(&self.answers[row])? - self.measured[row];
        (deviation < 0.0 || self.lower_bounds.get(row) != Some(&true)).then_some(deviation)
    }

    pub fn held_out_deviation(&self, row: usize) -> Option<f64> {
        self.held_out.as_ref()?[row]
    }

    /// A deviation as summaries count it: in per cent for a pressure, and else as it is.
    fn scaled(&self, row: usize, deviation: f64) -> f64 {
        if self.is_relative(row) {
            100.0 * deviation / self.measured[row]
        } else {
            deviation
        }
    }

    pub fn is_relative(&self, row: usize) -> bool {
        self.units
            .get(row)
            .is_some_and(|unit| unit.of_errors() == Unit::Percent)
    }

    pub fn error(&self, row: usize) -> Option<f64> {
        Some(self.scaled(row, self.deviation(row)?))
    }

    pub fn held_out_error(&self, row: usize) -> Option<f64> {
        Some(self.scaled(row, self.held_out_deviation(row)?))
    }

    pub fn status(&self, row: usize) -> Status {
        Status::of(&self.answers[row])
    }

    /// The rows of each unit, in order of first appearance.
    pub fn by_unit(&self) -> Vec<Vec<usize>> {
        let mut groups = indexmap::IndexMap::<Option<Unit>, Vec<usize>>::new();
        (0..self.len()).for_each(|row| {
            groups
                .entry(self.units.get(row).copied())
                .or_default()
                .push(row)
        });
        groups.into_values().collect()
    }

    /// The rows must share a unit.
    pub fn summary(&self, rows: &[usize]) -> Summary {
        let count = |status: Status| {
            rows.iter()
                .filter(|&&row| self.status(row) == status)
                .count()
        };
        Summary {
            unit: rows
                .first()
                .and_then(|&row| Some(self.units.get(row)?.of_errors())),
            n: rows.len(),
            deviations: Statistics::of(rows.iter().filter_map(|&row| self.error(row))),
            held_out: Statistics::of(rows.iter().filter_map(|&row| self.held_out_error(row))),
            failed: count(Status::Failed),
            out_of_range: count(Status::OutOfRange),
        }
    }
}

/// Which point or state a row is, for a message.
pub fn identify(table: &Table, row: usize) -> String {
    let known = |column: &str| {
        Some(table.cell(column, row))
            .filter(|cell| **cell != Cell::Empty)
            .map(|cell| cell.rounded(6))
    };
    let parts = [
        known("model"),
        known("file"),
        known("line").map(|line| format!("line {line}")),
        known("row").map(|row| format!("row {row}")),
        known("system").or(known("fluid")),
        known("T_K").map(|kelvin| format!("{kelvin} K")),
        known("P_MPa").map(|mpa| format!("{mpa} MPa")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
