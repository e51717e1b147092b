//! Each point's deviation, and their summary.

use super::answers::{add_band, add_form, add_kind_of_band, add_status, remarks};
use crate::data::{Column, Dimension, Table};
use crate::error::Result;
use crate::present::output::{Output, Part};
use crate::present::plots;
use crate::present::units::Units;
use crate::study::predictor::{Status, value};
use crate::study::scores::{Scores, Statistics, Summary};

/// The description of each point, then how it fared.
pub fn points(scores: &Scores) -> Table {
    let mut table = scores.described.clone();
    let is_of_model = table.get("quantity").is_some() && scores.units.len() == scores.len();
    if is_of_model {
        table.set(
            "unit",
            Column::of_texts(scores.units.iter().map(|unit| unit.name())),
        );
    }
    table.fill("measured", scores.measured.iter().copied());
    table.fill("calculated", scores.answers.iter().map(value));
    table.fill(
        "deviation",
        (0..scores.len()).map(|row| scores.deviation(row)),
    );
    let has_pressures = (0..scores.len()).any(|row| scores.is_relative(row));
    let in_percent = |of: fn(&Scores, usize) -> Option<f64>| {
        (0..scores.len()).map(move |row| of(scores, row).filter(|_| scores.is_relative(row)))
    };
    if has_pressures {
        table.fill("deviation_pct", in_percent(Scores::error));
    }
    add_band(&mut table, &scores.answers, ["low", "high"]);
    if is_of_model {
        add_form(&mut table, &scores.answers);
    }
    add_status(&mut table, &scores.answers, Status::of);
    if let Some(outliers) = &scores.outliers {
        table.fill(
            "outlier",
            outliers.iter().map(|&flagged| usize::from(flagged)),
        );
    }
    if let Some(held_out) = &scores.held_out {
        table.fill("held_out_deviation", held_out.iter().copied());
        if has_pressures {
            table.fill("held_out_deviation_pct", in_percent(Scores::held_out_error));
        }
    }
    if table.get("band").is_none() {
        add_kind_of_band(&mut table, scores.answers.iter());
    }
    if is_of_model {
        table.mark(&["unit"], Dimension::RowUnit);
        table.mark(&["measured", "calculated", "low", "high"], Dimension::OfRow);
        table.mark(
            &["deviation", "held_out_deviation"],
            Dimension::DifferenceOfRow,
        );
    }
    table
}

/// The summary of each group of points, and a table of what defines the groups. Units are never mixed.
pub fn groups(scores: &Scores, points: &Table, by: &[String]) -> Result<(Table, Vec<Summary>)> {
    let mut keys: Vec<&str> = by.iter().map(String::as_str).collect();
    keys.extend(
        points
            .get("unit")
            .map(|_| "unit")
            .filter(|unit| !keys.contains(unit)),
    );
    let groups = points.groups(&keys)?;
    let mut labels = points
        .select(&keys)?
        .take(&groups.iter().map(|rows| rows[0]).collect::<Vec<_>>());
    let summaries: Vec<Summary> = groups.iter().map(|rows| scores.summary(rows)).collect();
    if summaries.iter().any(|summary| summary.unit.is_some()) {
        labels.fill(
            "unit",
            summaries
                .iter()
                .map(|summary| summary.unit.map(|unit| unit.name())),
        );
    }
    Ok((labels, summaries))
}

fn add_statistics(table: &mut Table, prefix: &str, all: &[Option<Statistics>]) {
    let mut add = |name: &str, of: fn(Statistics) -> f64| {
        let name = format!("{prefix}{name}");
        table.fill(&name, all.iter().map(|statistics| statistics.map(of)));
        table.mark(&[&name], Dimension::DifferenceOfRow);
    };
    add("aad", |statistics| statistics.aad);
    add("bias", |statistics| statistics.bias);
    add("rms", |statistics| statistics.rms);
    add("max", |statistics| statistics.max);
}

pub fn summary(scores: &Scores, points: &Table, by: &[String]) -> Result<Table> {
    let (mut table, summaries) = groups(scores, points, by)?;
    table.fill("n", summaries.iter().map(|summary| summary.n));
    add_statistics(
        &mut table,
        "",
        &summaries
            .iter()
            .map(|summary| summary.deviations)
            .collect::<Vec<_>>(),
    );
    if scores.held_out.is_some() {
        add_statistics(
            &mut table,
            "held_out_",
            &summaries
                .iter()
                .map(|summary| summary.held_out)
                .collect::<Vec<_>>(),
        );
        table.fill(
            "held_out_n",
            summaries
                .iter()
                .map(|summary| summary.held_out.map_or(0, |held_out| held_out.n)),
        );
    }
    table.fill("failed", summaries.iter().map(|summary| summary.failed));
    table.fill(
        "out_of_range",
        summaries.iter().map(|summary| summary.out_of_range),
    );
    Ok(table)
}

/// The summary as the main table, and `points`.
pub fn validation(scores: &Scores, by: &[String]) -> Result<Output> {
    let table = points(scores);
    Ok(remarks(&table, &scores.answers, Status::of)
        .with(Part::Main, summary(scores, &table, by)?)
        .with(Part::Points, table))
}

/// The same with the parity and residual plots, coloured `by` some columns.
pub fn with_plots(
    mut output: Output,
    scores: &Scores,
    by: &[String],
    units: Units,
) -> Result<Output> {
    output.figures.extend(plots::deviations(
        &output[Part::Points],
        &scores.units,
        by,
        units,
    )?);
    Ok(output)
}
