//! The standard figure of each kind of result.

use super::figure::{Axis, Figure, Guide, Layer, Style};
use super::output::{Output, Part};
use super::units::Units;
use crate::data::values::{Expression, Many};
use crate::data::{Dimension, Table};
use crate::error::Result;
use crate::measurement::Unit;

use indexmap::IndexMap;

/// The envelope's main figure reaches this far beyond the WAT line, K.
const AROUND_WAT: f64 = 20.0;

pub fn temperature(units: Units) -> String {
    units.label("Temperature", Unit::Kelvin)
}

fn pressure(units: Units) -> String {
    units.label("Pressure", Unit::Megapascal)
}

fn figure(title: &str, x: &str, y: &str, guide: Option<Guide>) -> Figure {
    let axis = |label: &str| Axis {
        label: label.into(),
        ..Axis::default()
    };
    Figure {
        title: title.into(),
        x: axis(x),
        y: axis(y),
        guide,
        ..Figure::default()
    }
}

fn layer(x: &str, y: &str, by: &[impl AsRef<str>], style: Style) -> Layer {
    Layer {
        x: Expression(x.into()),
        y: Expression(y.into()),
        by: Many(by.iter().map(|name| name.as_ref().into()).collect()),
        style,
        ..Layer::default()
    }
}

fn band(low: &str, high: &str) -> Option<[Expression; 2]> {
    Some([low, high].map(|name| Expression(name.into())))
}

fn drawn(mut figure: Figure, table: &Table, layer: Layer) -> Result<Figure> {
    figure
        .add(table, &layer, &Default::default())
        .map(|()| figure)
}

fn varies(table: &Table, column: &str) -> bool {
    (1..table.len()).any(|row| table.cell(column, row) != table.cell(column, 0))
}

/// Those of `columns` that tell rows apart, or else the first.
fn telling<'a>(table: &Table, columns: &[&'a str]) -> Vec<&'a str> {
    Some(
        columns
            .iter()
            .copied()
            .filter(|column| varies(table, column))
            .collect::<Vec<_>>(),
    )
    .filter(|found| !found.is_empty())
    .unwrap_or(vec![columns[0]])
}

/// A parity plot and a residual plot for each unit. `of_rows` has one for each row.
pub fn deviations(
    points: &Table,
    of_rows: &[Unit],
    by: &[String],
    units: Units,
) -> Result<IndexMap<String, Figure>> {
    let points = units.converted(points);
    let mut figures = IndexMap::new();
    for &kind in of_rows.iter().collect::<indexmap::IndexSet<_>>() {
        let table = points.take(
            &(0..of_rows.len())
                .filter(|&row| of_rows[row] == kind)
                .collect::<Vec<_>>(),
        );
        let (suffix, what) = match kind {
            Unit::Kelvin => ("", units.label("WAT", kind)),
            Unit::Megapascal | Unit::Percent => (
                "_saturation",
                units.label("saturation pressure", Unit::Megapascal),
            ),
            Unit::Gamma => ("_activity", "activity coefficient".into()),
            Unit::MassPercent => ("_mass", units.label("amount", kind)),
            Unit::MolePercent => ("_mole", units.label("amount", kind)),
        };
        let measured = format!("Measured {what}");
        let parity = figure(
            "Calculated against measured",
            &measured,
            &format!("Calculated {what}"),
            Some(Guide::Diagonal),
        );
        let residuals = figure(
            "Deviations",
            &measured,
            &units.label("Calculated − measured", kind),
            Some(Guide::Zero),
        );
        figures.insert(
            format!("parity{suffix}"),
            drawn(
                parity,
                &table,
                layer("measured", "calculated", by, Style::Points),
            )?,
        );
        figures.insert(
            format!("residuals{suffix}"),
            drawn(
                residuals,
                &table,
                layer("measured", "deviation", by, Style::Points),
            )?,
        );
    }
    Ok(figures)
}

/// `curve` is the fitted line with the name of its variable, if the formula has only one.
pub fn regression(
    points: &Table,
    curve: Option<(&Table, &str)>,
    y: &str,
    by: &[String],
) -> Result<IndexMap<String, Figure>> {
    let fit = match curve {
        Some((curve, x)) => {
            let line = Layer {
                label: "fit, 95 % band".into(),
                y_band: band("low", "high"),
                ..layer(x, "calculated", &["group"], Style::Line)
            };
            let data = Layer {
                label: "data".into(),
                ..layer(x, "measured", by, Style::Points)
            };
            let mut fit = figure("The fit", x, y, None);
            fit.add_all(&[(curve, &line), (points, &data)], &Default::default())?;
            fit
        }
        None => drawn(
            figure(
                "Calculated against measured",
                y,
                "Calculated",
                Some(Guide::Diagonal),
            ),
            points,
            layer("measured", "calculated", by, Style::Points),
        )?,
    };
    let (x, label) = curve.map_or(("measured", y), |(_, x)| (x, x));
    let residuals = drawn(
        figure(
            "Deviations",
            label,
            "Calculated − measured",
            Some(Guide::Zero),
        ),
        points,
        layer(x, "deviation", by, Style::Points),
    )?;
    Ok(IndexMap::from([
        ("fit".into(), fit),
        ("residuals".into(), residuals),
    ]))
}

pub fn wat(output: &Output, units: Units) -> Result<IndexMap<String, Figure>> {
    let table = &units.converted(&output[Part::Main]);
    let style = if varies(table, "P_MPa") {
        Style::Line
    } else {
        Style::Points
    };
    let line = Layer {
        y_band: band("low_K", "high_K"),
        ..layer("P_MPa", "wat_K", &["fluid"], style)
    };
    let axes = figure(
        "Wax appearance temperature",
        &pressure(units),
        &units.label("WAT", Unit::Kelvin),
        None,
    );
    Ok([(String::new(), drawn(axes, table, line)?)].into())
}

pub fn solubility(output: &Output, units: Units) -> Result<IndexMap<String, Figure>> {
    let table = &units.converted(&output[Part::Main]);
    let line = Layer {
        y_band: band("low_K", "high_K"),
        ..layer(
            "solute_fraction",
            "T_K",
            &telling(table, &["fluid", "P_MPa"]),
            Style::Line,
        )
    };
    let axes = figure(
        "Solubility",
        "Mole fraction of solute",
        &temperature(units),
        None,
    );
    Ok([(String::new(), drawn(axes, table, line)?)].into())
}

/// The amount of wax, and for one fluid also its composition at a few states.
pub fn curve(output: &Output, units: Units) -> Result<IndexMap<String, Figure>> {
    let table = &units.converted(&output[Part::Main]);
    let composition = &units.converted(&output[Part::Composition]);
    let (x, label, other) = if varies(table, "T_K") || !varies(table, "P_MPa") {
        ("T_K", &temperature(units), "P_MPa")
    } else {
        ("P_MPa", &pressure(units), "T_K")
    };
    let line = Layer {
        y_band: band("low_mass_pct", "high_mass_pct"),
        ..layer(
            x,
            "solid_mass_pct",
            &telling(table, &["fluid", other]),
            Style::Line,
        )
    };
    let mut figures = IndexMap::from([(
        String::new(),
        drawn(
            figure("Wax curve", label, "Solid (mass % of feed)", None),
            table,
            line,
        )?,
    )]);
    if !varies(table, "fluid") && !varies(table, other) {
        let states: Vec<_> = composition
            .groups(&[x])?
            .into_iter()
            .filter(|rows| {
                composition
                    .cell("solid_mass_pct", rows[0])
                    .number()
                    .is_some()
            })
            .collect();
        let rows = states
            .iter()
            .step_by(states.len().div_ceil(6).max(1))
            .flatten()
            .copied();
        let rows: Vec<usize> = rows
            .filter(|&row| {
                composition
                    .cell("crystallised_pct", row)
                    .number()
                    .is_some_and(|share| share > 0.0)
            })
            .collect();
        let solid = Figure {
            legend: label.into(),
            ..figure(
                "Composition of the wax",
                "Carbon number",
                "Mass % of the solid",
                None,
            )
        };
        figures.insert(
            "solid".into(),
            drawn(
                solid,
                &composition.take(&rows),
                layer("carbon_number", "solid_mass_pct", &[x], Style::Line),
            )?,
        );
    }
    Ok(figures)
}

/// The surroundings of the WAT line, and `whole` if other boundaries go beyond them.
pub fn envelope(output: &Output, units: Units) -> Result<IndexMap<String, Figure>> {
    let table = &units.converted(&output[Part::Main]);
    let margin = units.value(AROUND_WAT, Some(Dimension::TemperatureDifference));
    let by = if varies(table, "fluid") {
        &["fluid", "boundary"][..]
    } else {
        &["boundary"]
    };
    let lines = Layer {
        x_band: band("low_K", "high_K"),
        split: Many(vec!["branch".into()]),
        ..layer("T_K", "P_MPa", by, Style::Line)
    };
    let whole = drawn(
        figure(
            "Phase envelope",
            &temperature(units),
            &pressure(units),
            None,
        ),
        table,
        lines,
    )?;
    let of_wax =
        || (0..table.len()).filter(|&row| *table.cell("form", row) != crate::data::Cell::Empty);
    let wats = || {
        of_wax()
            .flat_map(|row| {
                ["T_K", "low_K", "high_K"].map(|column| table.cell(column, row).number())
            })
            .flatten()
    };
    let range = wats()
        .reduce(f64::min)
        .zip(wats().reduce(f64::max))
        .map(|(low, high)| [low - margin, high + margin]);
    let Some(range) = range.filter(|_| of_wax().count() < table.len()) else {
        return Ok([(String::new(), whole)].into());
    };
    let near = Figure {
        x: Axis {
            range: Some(range),
            ..whole.x.clone()
        },
        ..whole.clone()
    };
    Ok([(String::new(), near), ("whole".into(), whole)].into())
}

/// A wax curve before and after tuning, with the amounts that were measured on the same oil.
pub fn tuning(title: &str, tables: [&Table; 4], units: Units) -> Result<Figure> {
    let [before, after, measured, pour_point] = &tables.map(|table| units.converted(table));
    let line = |label: &str, style: Style| Layer {
        label: label.into(),
        ..layer("T_K", "solid_mass_pct", &[""; 0], style)
    };
    let figure = drawn(
        figure(title, &temperature(units), "Solid (mass % of feed)", None),
        before,
        line("before", Style::Dashed),
    )?;
    let mut figure = drawn(
        figure,
        after,
        Layer {
            y_band: band("low_mass_pct", "high_mass_pct"),
            ..line("tuned, 95 % band", Style::Line)
        },
    )?;
    for (table, layer) in [
        (measured, line("measured", Style::Points)),
        (
            pour_point,
            line("pour point, a lower bound on the WAT", Style::Dotted),
        ),
    ] {
        if table.len() > 0 {
            figure = drawn(figure, table, layer)?;
        }
    }
    Ok(figure)
}
