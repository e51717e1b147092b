//! The columns and the remarks that every table of answers has.

use crate::data::{Column, Table};
use crate::error::{Failure, Kind};
use crate::models::accuracy::Unsupported;
use crate::present::output::{Output, Refused};
use crate::study::predictor::{Answer, Status};
use crate::study::scores::identify;
use indexmap::{IndexMap, IndexSet};

/// How a row's status follows from its answer.
pub type Judge = fn(&Answer) -> Status;

pub fn add_band(table: &mut Table, answers: &[Answer], names: [&str; 2]) {
    for (end, name) in names.into_iter().enumerate() {
        table.fill(
            name,
            answers
                .iter()
                .map(|answer| Some(answer.as_ref().ok()?.band?[end])),
        );
    }
}

/// The column `band`: what each row's band is on.
pub fn add_kind_of_band<'a>(table: &mut Table, answers: impl Iterator<Item = &'a Answer>) {
    let kind = |answer: &Answer| {
        let estimate = answer.as_ref().ok()?;
        estimate.band.map(|_| estimate.band_is_of.name())
    };
    let kinds = answers.map(kind).chain(std::iter::repeat(None));
    table.fill("band", kinds.take(table.len()));
}

pub fn add_form(table: &mut Table, answers: &[Answer]) {
    let form = |answer: &Answer| {
        answer
            .as_ref()
            .ok()
            .and_then(|estimate| estimate.form)
            .map_or("", |form| form.name())
    };
    table.set("form", Column::of_texts(answers.iter().map(form)));
}

pub fn add_status(table: &mut Table, answers: &[Answer], judge: Judge) {
    table.set(
        "status",
        Column::of_texts(answers.iter().map(|answer| judge(answer).name())),
    );
    table.fill(
        "reason",
        answers
            .iter()
            .map(|answer| answer.as_ref().err().map(Failure::to_string)),
    );
}

/// Names each row with a status, and gives its reason.
pub fn named(table: &Table, answers: &[Answer], judge: Judge, wanted: Status) -> Vec<String> {
    let rows = answers
        .iter()
        .enumerate()
        .filter(|(_, answer)| judge(answer) == wanted);
    rows.filter_map(|(row, answer)| {
        Some(format!(
            "{}: {}",
            identify(table, row),
            answer.as_ref().err()?
        ))
    })
    .collect()
}

/// An output without tables: each failure by name, and a warning for each reason why rows are out of range.
pub fn remarks(table: &Table, answers: &[Answer], judge: Judge) -> Output {
    let mut reasons = IndexMap::<String, (usize, usize)>::new();
    for (row, answer) in answers
        .iter()
        .enumerate()
        .filter(|(_, answer)| judge(answer) == Status::OutOfRange)
    {
        let (_, count) = reasons
            .entry(
                answer
                    .as_ref()
                    .err()
                    .map(Failure::to_string)
                    .unwrap_or_default(),
            )
            .or_insert((row, 0));
        *count += 1;
    }
    let rows = reasons.values().map(|(_, count)| count).sum();
    let first = reasons
        .first()
        .map(|(reason, &(row, _))| format!("{}: {reason}", identify(table, row)));
    let line = |(reason, &(first, count)): (&String, &(usize, usize))| {
        format!(
            "{count} of {} rows, from {}: {reason}",
            answers.len(),
            identify(table, first)
        )
    };
    let unsupported = answers
        .iter()
        .filter_map(|answer| answer.as_ref().ok()?.no_band);
    let without_band = |reason: Unsupported| {
        Kind::NoBand.says(format!(
            "{} of {} rows have no 95 % band: {reason}",
            unsupported.clone().filter(|own| *own == reason).count(),
            answers.len()
        ))
    };
    Output {
        warnings: unsupported
            .clone()
            .collect::<IndexSet<_>>()
            .into_iter()
            .map(without_band)
            .collect(),
        refused: first.map(|first| Refused {
            rows,
            all: rows == answers.len(),
            first,
            reasons: reasons.iter().map(line).collect(),
        }),
        failures: named(table, answers, judge, Status::Failed),
        ..Output::default()
    }
}
