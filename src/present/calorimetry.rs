//! A DSC trace as a table of measurements, with a figure of the baseline that was chosen.

use super::figure::{Axis, Figure, Mark, Series, Style};
use super::units::Units;
use crate::data::trace::{self, Scan, Trace};
use crate::data::{Dimension, File, Reading, Sheet, Table};
use crate::error::{Choice, Kind, Message, Notice, Result, message};
use crate::math::linspace;
use crate::measurement::{Instrument, Unit};
use crate::study::dsc;

/// A curved baseline is drawn through so many points.
const BASELINE_POINTS: usize = 50;

pub struct Converted {
    pub table: Table,
    pub figure: Figure,
    pub notices: Vec<Notice>,
}

/// The highest reading in each tenth of a kelvin, as a temperature and a heat.
fn thinned(trace: &Trace) -> Vec<(f64, f64)> {
    const STEP: f64 = 0.1;
    let temperatures = trace.temperatures.iter().copied();
    let readings: Vec<(f64, f64)> = temperatures.zip(trace.heats.iter().copied()).collect();
    readings
        .chunk_by(|a, b| (a.0 / STEP).floor() == (b.0 / STEP).floor())
        .filter_map(|step| step.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)))
        .collect()
}

pub fn convert(
    file: &File,
    sheet: &Sheet,
    reading: &Reading,
    scan: &Scan,
    units: Units,
) -> Result<Converted> {
    let found = trace::read(file, sheet, reading, scan)?;
    let account = found.account();
    let trace = found.trace;
    let enthalpy = scan.wax_enthalpy.unwrap_or(dsc::USUAL_WAX_ENTHALPY);
    let shown = |kelvin: f64| units.text(kelvin, Unit::Kelvin);
    let dsc::Interpretation {
        baseline,
        wat,
        curve,
        heat,
        lost_at,
        may_be_ice,
    } = dsc::interpret(&trace, enthalpy, &shown).map_err(|error| error.in_file(&file.name))?;
    let mut table = Table::new(1 + curve.len());
    table.fill(
        "T_K",
        [wat]
            .into_iter()
            .chain(curve.iter().map(|amount| amount.temperature)),
    );
    if let Some(pressure) = found.pressure {
        table.fill("P_MPa", (0..=curve.len()).map(|_| pressure));
    }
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
    let coldest = trace.temperatures[trace.temperatures.len() - 1];
    let along = linspace(
        baseline.warmest,
        lost_at.unwrap_or(coldest),
        BASELINE_POINTS,
    );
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
            series("trace", Style::Line, thinned(&trace)),
            series(
                "baseline",
                Style::Dashed,
                along.into_iter().map(on_baseline).collect(),
            ),
            series("WAT", Style::Points, vec![on_baseline(wat)]),
        ],
        ..Figure::default()
    };
    let mut remarks: Vec<Message> = vec![
        format!(
            "the WAT is {}, from {}; the wax curve assumes a {} baseline and {enthalpy} J/g of wax, so check the figure",
            shown(wat),
            account,
            if baseline.is_curved { "curved" } else { "straight" },
        )
        .into(),
    ];
    if may_be_ice {
        remarks.push("the only exotherm is a sharp one between -45 and 0 °C, as when water freezes; if the sample may be wet, dry it and scan it again".into());
    }
    if heat > enthalpy {
        remarks.push(message![
            format!("the sample gave off {heat:.0} J/g, so the wax curve is capped at 100 %; give the wax's own heat with "),
            Choice::WaxEnthalpy
        ]);
    }
    if let Some(temperature) = lost_at {
        remarks.push(
            format!(
                "the wax curve stops before {}, where the signal has sunk below the baseline",
                shown(temperature)
            )
            .into(),
        );
    }
    let remarks = remarks
        .into_iter()
        .chain(found.cautions)
        .map(|remark| Kind::Interpreted.says(remark).within(&file.name));
    let of_file = sheet
        .take_notices()
        .into_iter()
        .filter(|notice| notice.kind != Kind::Encoding);
    Ok(Converted {
        table,
        figure,
        notices: remarks.chain(of_file).collect(),
    })
}
