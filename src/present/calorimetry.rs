//! A DSC trace as a table of measurements, with a figure of the baseline that was chosen.

use super::figure::{Axis, Figure, Mark, Series, Style};
use super::units::Units;
use crate::data::trace::{self, Scan};
use crate::data::{Dimension, File, Sheet, Table};
use crate::error::{Kind, Notice, Result};
use crate::measurement::{Instrument, Unit};
use crate::study::dsc;

pub struct Converted {
    pub table: Table,
    pub figure: Figure,
    pub notice: Notice,
}

pub fn convert(file: &File, sheet: &Sheet, scan: &Scan, units: Units) -> Result<Converted> {
    let trace = trace::read(file, sheet, scan)?;
    let enthalpy = scan.wax_enthalpy.unwrap_or(dsc::USUAL_WAX_ENTHALPY);
    let dsc::Interpretation {
        baseline,
        wat,
        curve,
    } = dsc::interpret(&trace, enthalpy).map_err(|error| error.in_file(&file.name))?;
    let mut table = Table::new(1 + curve.len());
    table.fill(
        "T_K",
        [wat]
            .into_iter()
            .chain(curve.iter().map(|amount| amount.temperature)),
    );
    table.fill(
        "instrument",
        (0..=curve.len()).map(|row| (row == 0).then_some(Instrument::Dsc.name())),
    );
    table.fill(
        "solid_mass_pct",
        [None]
            .into_iter()
            .chain(curve.iter().map(|amount| Some(amount.solid))),
    );
    // The points share one enthalpy and one baseline, so together they may weigh no more than one of them.
    let shared = (curve.len() as f64).sqrt();
    table.fill(
        "u_solid_mass_pct",
        [None].into_iter().chain(
            curve
                .iter()
                .map(|amount| Some((shared * amount.uncertainty).min(100.0))),
        ),
    );

    let series = |label: &str, style: Style, points: Vec<(f64, f64)>| Series {
        group: String::new(),
        label: label.into(),
        style,
        marks: points
            .into_iter()
            .map(|(temperature, heat)| {
                (units.value(temperature, Some(Dimension::Temperature)), heat)
            })
            .map(|at| Some(Mark { at, band: None }))
            .collect(),
    };
    let on_baseline = |temperature: f64| (temperature, baseline.at(temperature));
    let ends = [
        trace.temperatures[0],
        trace.temperatures[trace.temperatures.len() - 1],
    ];
    let figure = Figure {
        title: format!("The baseline of {}", file.file_name()),
        x: Axis {
            label: super::plots::temperature(units),
            ..Axis::default()
        },
        y: Axis {
            label: "Heat given off, J/g per kelvin".into(),
            ..Axis::default()
        },
        series: vec![
            series(
                "trace",
                Style::Line,
                trace
                    .temperatures
                    .iter()
                    .copied()
                    .zip(trace.heats)
                    .collect(),
            ),
            series("baseline", Style::Dashed, ends.map(on_baseline).into()),
            series("WAT", Style::Points, vec![on_baseline(wat)]),
        ],
        ..Figure::default()
    };
    let notice = Kind::Interpreted.says(format!(
        "the WAT is {}; the wax curve assumes a straight baseline and {enthalpy} J/g of wax, so check the figure",
        units.text(wat, Unit::Kelvin)
    )).within(&file.name);
    Ok(Converted {
        table,
        figure,
        notice,
    })
}
