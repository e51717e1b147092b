//! WATs, wax curves, envelopes and liquidus lines.

use super::answers::{Judge, add_band, add_form, add_kind_of_band, add_status, named, remarks};
use crate::data::{Cell, Column, Dimension, Table};
use crate::error::{Failure, Kind};
use crate::fluid::units::ZERO_CELSIUS;
use crate::present::output::{Output, Part};
use crate::study::predict::{
    Case, CurvePoint, DETECTABLE, Envelope, Flashed, Partition, Subjects, WatResult,
};
use crate::study::predictor::{Answer, Status, value};
use crate::study::scores::identify;
use crate::study::solubility::Saturated;

/// The column `status` marks all the others.
const LISTED_WITHOUT_WAX: usize = 3;

fn conditions(subjects: &Subjects, cases: &[Case]) -> Table {
    let mut table = Table::new(cases.len());
    table.set(
        "fluid",
        Column::of_texts(cases.iter().map(|case| subjects.name(case.fluid))),
    );
    table.fill("P_MPa", cases.iter().map(|case| case.pressure));
    table.mark(&["P_MPa"], Dimension::Pressure);
    table
}

/// The columns `NAME_K` and `NAME_C`.
fn add_temperatures(
    table: &mut Table,
    name: &str,
    kelvin: impl Iterator<Item = Option<f64>> + Clone,
) {
    let [in_kelvin, in_celsius] = ["K", "C"].map(|unit| format!("{name}_{unit}"));
    table.fill(&in_kelvin, kelvin.clone());
    table.fill(
        &in_celsius,
        kelvin.map(|kelvin| Some(kelvin? - ZERO_CELSIUS)),
    );
    table.mark(&[&in_kelvin], Dimension::Temperature);
    table.mark(&[&in_celsius], Dimension::Celsius);
}

fn add_temperature_band(table: &mut Table, answers: &[Answer], names: [&str; 2]) {
    add_band(table, answers, names);
    table.mark(&names, Dimension::Temperature);
}

fn output(subjects: &Subjects, mut table: Table, answers: &[Answer], judge: Judge) -> Output {
    add_status(&mut table, answers, judge);
    let mut output = remarks(&table, answers, judge);
    output.warnings.splice(0..0, subjects.notices());
    let without_wax = named(&table, answers, judge, Status::NoWax);
    output.warnings.extend(
        without_wax
            .into_iter()
            .take(LISTED_WITHOUT_WAX)
            .map(|line| Kind::NoWax.says(line)),
    );
    output.with(Part::Main, table)
}

impl Output {
    /// The `answers` are those of its main table's first rows.
    fn with_kind_of_band<'a>(mut self, answers: impl Iterator<Item = &'a Answer>) -> Self {
        add_kind_of_band(&mut self.tables[&Part::Main], answers);
        self
    }
}

fn wat_line(subjects: &Subjects, results: &[WatResult], name: &str) -> Output {
    let answers: Vec<Answer> = results.iter().map(|result| result.answer.clone()).collect();
    let mut table = conditions(
        subjects,
        &results.iter().map(|result| result.case).collect::<Vec<_>>(),
    );
    add_temperatures(&mut table, name, answers.iter().map(value));
    add_temperature_band(&mut table, &answers, ["low_K", "high_K"]);
    add_form(&mut table, &answers);
    let mut output = output(subjects, table, &answers, Status::of_predicted_wat);
    output.warnings.extend(subjects.notices_of_wats(results));
    output
}

pub fn wats(subjects: &Subjects, results: &[WatResult]) -> Output {
    let mut output = wat_line(subjects, results, "wat");
    let detectable: Vec<Answer> = results
        .iter()
        .filter_map(|result| result.detectable.clone())
        .collect();
    if !detectable.is_empty() {
        let table = &mut output.tables[&Part::Main];
        add_temperatures(table, "detectable", detectable.iter().map(value));
        table.set("detectable_mass_pct", Column::constant(DETECTABLE));
        add_temperature_band(
            table,
            &detectable,
            ["detectable_low_K", "detectable_high_K"],
        );
        output.failures.extend(named(
            table,
            &detectable,
            Status::of_predicted_wat,
            Status::Failed,
        ));
    }
    output.with_kind_of_band(results.iter().map(|result| &result.answer))
}

/// Tables: the amounts, and `composition`.
pub fn curve(subjects: &Subjects, points: &[CurvePoint]) -> Output {
    let mut states = conditions(
        subjects,
        &points.iter().map(|point| point.case).collect::<Vec<_>>(),
    );
    add_temperatures(
        &mut states,
        "T",
        points.iter().map(|point| Some(point.temperature)),
    );
    let answers: Vec<Answer> = points
        .iter()
        .map(|point| {
            point
                .flashed
                .as_ref()
                .map(|flashed| flashed.solid)
                .map_err(Failure::clone)
        })
        .collect();
    let mut table = states.clone();
    let mut add = |name: &str, of: fn(&Flashed) -> Cell| {
        table.fill(
            name,
            points
                .iter()
                .map(|point| point.flashed.as_ref().ok().map(of)),
        )
    };
    add("solid_mass_pct", |flashed| flashed.solid.value.into());
    add("vapour_mass_pct", |flashed| flashed.vapour.into());
    add("liquids", |flashed| flashed.liquids.into());
    add("solids", |flashed| flashed.solids.into());
    add("forms", |flashed| {
        flashed
            .forms
            .iter()
            .map(|form| form.name())
            .collect::<Vec<_>>()
            .join(" + ")
            .into()
    });
    add_band(&mut table, &answers, ["low_mass_pct", "high_mass_pct"]);

    let partitions = || {
        points.iter().enumerate().flat_map(|(row, point)| {
            point
                .flashed
                .iter()
                .flat_map(|flashed| &flashed.components)
                .map(move |own| (row, own))
        })
    };
    let mut composition = states.take(&partitions().map(|(row, _)| row).collect::<Vec<_>>());
    composition.set(
        "component",
        Column::of_texts(partitions().map(|(_, own)| &*own.component.name)),
    );
    let mut add = |name: &str, of: fn(&Partition) -> Option<f64>| {
        composition.fill(name, partitions().map(|(_, own)| of(own)))
    };
    add("carbon_number", |own| own.component.chain().map(f64::from));
    add("feed_mass_pct", |own| Some(own.feed));
    add("liquid_mass_pct", |own| own.liquid);
    add("solid_mass_pct", |own| own.solid);
    add("vapour_mass_pct", |own| own.vapour);
    add("crystallised_pct", |own| Some(own.crystallised));
    let mut output = output(subjects, table, &answers, Status::of);
    let dry = points
        .iter()
        .filter(|point| point.flashed.as_ref().is_ok_and(Flashed::is_in_dry_gas));
    output
        .warnings
        .extend(subjects.notice_of_dry_gas(dry.map(|point| point.case)));
    let of_oil = |point: &CurvePoint| Some(point.flashed.as_ref().ok()?.solid_of_oil);
    output.tables[&Part::Main].fill("solid_mass_pct_of_oil", points.iter().map(of_oil));
    output
        .with_kind_of_band(answers.iter())
        .with(Part::Composition, composition)
}

pub fn envelope(subjects: &Subjects, envelope: &Envelope) -> Output {
    let mut output = wat_line(subjects, &envelope.wats, "T");

    let mut rows = Vec::new();
    let mut failed = Vec::new();
    for isotherm in &envelope.isotherms {
        let row = |boundary: &str, rest: [Cell; 4]| {
            let state = [
                subjects.name(isotherm.fluid).into(),
                boundary.into(),
                isotherm.temperature.into(),
                (isotherm.temperature - ZERO_CELSIUS).into(),
            ];
            [state, rest].concat()
        };
        match &isotherm.boundaries {
            // Branches are counted from the highest pressure, which keeps a retrograde dew line apart from the lower one.
            Ok(found) => rows.extend((1usize..).zip(found).map(|(branch, (kind, pressure))| {
                row(
                    kind.name(),
                    [
                        (*pressure).into(),
                        branch.into(),
                        Status::Ok.name().into(),
                        Cell::Empty,
                    ],
                )
            })),
            // The WAT line has said so already.
            Err(failure) if failure.is_out_of_range() => {}
            Err(failure) => {
                failed.push((rows.len(), failure));
                rows.push(row(
                    "fluid",
                    [
                        Cell::Empty,
                        Cell::Empty,
                        Status::Failed.name().into(),
                        failure.to_string().into(),
                    ],
                ));
            }
        }
    }
    let lines = Table::of_rows(
        &[
            "fluid", "boundary", "T_K", "T_C", "P_MPa", "branch", "status", "reason",
        ],
        &rows,
    );
    output.failures.extend(
        failed
            .into_iter()
            .map(|(row, failure)| format!("{}: {failure}", identify(&lines, row))),
    );
    let mut wat_line = output[Part::Main].clone();
    wat_line
        .columns
        .shift_insert(1, "boundary".into(), Column::constant("wat").into());
    output
        .with(Part::Main, Table::stack(&[wat_line, lines]))
        .with_kind_of_band(envelope.wats.iter().map(|result| &result.answer))
}

/// Tables: the liquidus, and `composition`.
pub fn solubility(solutes: &Subjects, results: &[Saturated]) -> Output {
    let mut table = conditions(
        solutes,
        &results.iter().map(|result| result.case).collect::<Vec<_>>(),
    );
    table.fill("T_K", results.iter().map(|result| result.temperature));
    table.mark(&["T_K"], Dimension::Temperature);
    table.fill(
        "solute_fraction",
        results.iter().map(|result| result.fraction),
    );
    let ties = || {
        results
            .iter()
            .enumerate()
            .flat_map(|(row, result)| result.tie_line.iter().map(move |tie| (row, tie)))
    };
    let mut composition = table.take(&ties().map(|(row, _)| row).collect::<Vec<_>>());
    composition.fill("component", ties().map(|(_, tie)| tie.component.as_str()));
    composition.fill("liquid_mole_fraction", ties().map(|(_, tie)| tie.liquid));
    composition.fill("solid_mole_fraction", ties().map(|(_, tie)| tie.solid));
    let answers: Vec<Answer> = results
        .iter()
        .map(|result| result.liquidus.clone())
        .collect();
    add_temperature_band(&mut table, &answers, ["low_K", "high_K"]);
    add_form(&mut table, &answers);
    output(solutes, table, &answers, Status::of)
        .with_kind_of_band(answers.iter())
        .with(Part::Composition, composition)
}
