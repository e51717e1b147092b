//! Measurements against a model: each point's deviation, and their summary.

use super::predictor::{Answer, Predictor, status};
use crate::data::points::{Points, describe};
use crate::data::{Cell, Column, Table};
use crate::equilibrium::observe::Memo;
use crate::error::{Failure, Result};
use crate::fit::Progress;
use crate::fluid::Fluid;
use crate::fluid::units::Pressure;
use crate::models::Model;
use indexmap::IndexSet;
use rayon::prelude::*;
use std::sync::Arc;

/// A predictor for each row, or why it has none.
pub type Assigned = Vec<Result<Arc<Predictor>, Failure>>;

/// Points between two steps of a progress bar.
const STRIDE: usize = 256;

pub fn solve(points: &Points, predictors: &Assigned, progress: &dyn Progress) -> Vec<Answer> {
    let tick = progress.task("points", points.points.len().div_ceil(STRIDE));
    let one = |(row, (point, predictor)): (usize, (&crate::data::points::Point, &Result<Arc<Predictor>, Failure>))| {
        if row % STRIDE == 0 {
            tick();
        }
        point.check()?;
predictor.as_ref().map_err(Failure::clone)?.observe(&point.fluid, point.pressure, point.observable, &mut Memo::default())
    };
    points.points.par_iter().zip(predictors).enumerate().with_max_len(STRIDE).map(one).collect()
}

/// Sansot's Nb: how many components can enter the wax.
pub fn formers(model: &Model, fluid: &Fluid) -> Option<usize> {
    model.formers_of(fluid, 0.0).ok().map(|formers| formers.len())
}

/// The ways in which predictions at these fluids and pressures leave the model's support.
pub fn cautions<'a>(model: &Model, states: impl Iterator<Item = (&'a Fluid, f64)>) -> Vec<String> {
    let all: IndexSet<&str> = states
        .filter_map(|(fluid, pressure)| Some(model.cautions(fluid, Pressure::from_mpa(pressure).ok()?)))
        .flatten()
        .collect();
    all.into_iter().map(String::from).collect()
}

/// Adds each answer's interval, crystal form, status and reason for failing.
pub fn add_details(table: &mut Table, answers: &[Answer], [low, high]: [&str; 2]) {
    let estimates = || answers.iter().map(|answer| answer.as_ref().ok());
    table.fill(low, estimates().map(|estimate| estimate?.interval()[0]));
    table.fill(high, estimates().map(|estimate| estimate?.interval()[1]));
    table.set(
        "form",
        Column::of_texts(estimates().map(|estimate| estimate.and_then(|estimate| estimate.form).map_or("", |form| form.name()))),
    );
    table.set("status", Column::of_texts(answers.iter().map(status)));
    table.fill("reason", answers.iter().map(|answer| answer.as_ref().err().map(Failure::to_string)));
}

/// The description of each point, then how it fared. Deviations are calculated less measured.
pub fn deviations(mut table: Table, measured: &[f64], answers: &[Answer]) -> Table {
    let calculated = || answers.iter().map(|answer| answer.as_ref().ok().map(|estimate| estimate.value));
    table.fill("measured", measured.iter().copied());
    table.fill("calculated", calculated());
    table.fill("deviation", calculated().zip(measured).map(|(calculated, measured)| Some(calculated? - measured)));
    add_details(&mut table, answers, ["low", "high"]);
    table
}

pub fn points_table(points: &Points, answers: &[Answer]) -> Table {
    let mut table = points.table.clone();
    table.set("unit", Column::of_texts(points.points.iter().map(|point| describe(point.observable).1)));
    deviations(table, &points.points.iter().map(|point| point.measured).collect::<Vec<_>>(), answers)
}

/// Which point or state a row is.
pub fn identify(table: &Table, row: usize) -> String {
    let known = |column: &str| Some(table.cell(column, row)).filter(|cell| **cell != Cell::Empty).map(|cell| cell.rounded(6));
    let place = [
        known("model"),
        known("file"),
        known("line").map(|line| format!("line {line}")),
        known("row").map(|row| format!("row {row}")),
    ];
    let state =
        [known("system").or(known("fluid")), known("T_K").map(|t| format!("{t} K")), known("P_MPa").map(|p| format!("{p} MPa"))];
    place.into_iter().chain(state).flatten().collect::<Vec<_>>().join(", ")
}

/// Names each row whose status is `wanted`, with its reason.
pub fn named(table: &Table, wanted: &str) -> Vec<String> {
    let rows = (0..table.len()).filter(|&row| table.cell("status", row).text() == Some(wanted));
    rows.map(|row| format!("{}: {}", identify(table, row), table.cell("reason", row))).collect()
}

/// A line for each reason why rows are out of range.
pub fn refusals(table: &Table) -> Result<Vec<String>> {
    let groups = table
        .groups(&["status", "reason"])?
        .into_iter()
        .filter(|rows| table.cell("status", rows[0]).text() == Some("out of range"));
    Ok(groups
        .map(|rows| {
            format!(
                "{} of {} rows, from {}: {}",
                rows.len(),
                table.len(),
                identify(table, rows[0]),
                table.cell("reason", rows[0])
            )
        })
        .collect())
}

/// The mean absolute value, the mean, the root mean square and the largest size.
pub fn statistics(values: &[f64]) -> [Option<f64>; 4] {
    let mean =
        |of: fn(f64) -> f64| (!values.is_empty()).then(|| values.iter().copied().map(of).sum::<f64>() / values.len() as f64);
    [mean(f64::abs), mean(|x| x), mean(|x| x * x).map(f64::sqrt), values.iter().map(|x| x.abs()).reduce(f64::max)]
}

pub fn numbers(table: &Table, name: &str, rows: &[usize]) -> Vec<f64> {
    table.get(name).map_or(Vec::new(), |column| rows.iter().filter_map(|&row| column.get(row).number()).collect())
}

/// A row for each group of a table of deviations. Different units are never averaged together.
pub fn summary(points: &Table, by: &[String]) -> Result<Table> {
    let mut keys: Vec<&str> = by.iter().map(String::as_str).collect();
    keys.extend(points.get("unit").map(|_| "unit").filter(|unit| !keys.contains(unit)));
    let groups = points.groups(&keys)?;
    let mut table = points.select(&keys)?.take(&groups.iter().map(|rows| rows[0]).collect::<Vec<_>>());
    let status = points.column("status")?;
    table.fill("n", groups.iter().map(Vec::len));
    let mut add_statistics = |source: &str, prefix: &str| {
        let all: Vec<_> = groups.iter().map(|rows| statistics(&numbers(points, source, rows))).collect();
        for (k, name) in ["aad", "bias", "rms", "max"].iter().enumerate() {
            table.fill(&format!("{prefix}{name}"), all.iter().map(|statistics| statistics[k]));
        }
    };
    add_statistics("deviation", "");
    if points.get("held_out_deviation").is_some() {
        add_statistics("held_out_deviation", "held_out_");
        table.fill("held_out_n", groups.iter().map(|rows| numbers(points, "held_out_deviation", rows).len()));
    }
    for (name, wanted) in [("failed", "failed"), ("out_of_range", "out of range")] {
        table.fill(name, groups.iter().map(|rows| rows.iter().filter(|&&row| status.get(row).text() == Some(wanted)).count()));
    }
    Ok(table)
}
