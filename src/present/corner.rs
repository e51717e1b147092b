//! The corner plot of a posterior: each parameter's histogram, and the draws of each pair.

use super::figure::{Axis, Figure, Mark, Panel, Series, Style};
use super::units::Units;
use crate::data::Dimension;
use crate::math::statistics::quantile;
use crate::measurement::Unit;
use crate::study::estimation::Draws;

/// More than these would not be legible on a page. The table of draws has them all.
const MOST_PARAMETERS: usize = 6;
const MOST_FIGURES: usize = 12;
const MOST_MARKS: usize = 1000;
const BINS: usize = 30;
/// This share of the draws may lie beyond each end of an axis.
const CLIPPED: f64 = 0.002;

fn series(style: Style, points: impl Iterator<Item = (f64, f64)>) -> Vec<Series> {
    vec![Series {
        group: String::new(),
        label: String::new(),
        style,
        marks: points.map(|at| Some(Mark { at, band: None })).collect(),
    }]
}

fn axis(name: &str, values: &[f64]) -> Option<Axis> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let range = [
        quantile(&sorted, CLIPPED)?,
        quantile(&sorted, 1.0 - CLIPPED)?,
    ];
    (range[0] < range[1]).then(|| Axis {
        label: name.into(),
        log: false,
        range: Some(range),
    })
}

fn histogram(x: Axis, values: &[f64]) -> Figure {
    let [low, high] = x.range.unwrap_or_default();
    let edge = |bin: usize| (low + (high - low) * bin as f64 / BINS as f64).min(high);
    let step = |bin: usize| {
        let count = values
            .iter()
            .filter(|value| (edge(bin)..edge(bin + 1)).contains(value))
            .count();
        [edge(bin), edge(bin + 1)].map(|x| (x, 100.0 * count as f64 / values.len() as f64))
    };
    let y = Axis {
        label: "Draws (%)".into(),
        ..Axis::default()
    };
    Figure {
        x,
        y,
        series: series(Style::Line, (0..BINS).flat_map(step)),
        ..Figure::default()
    }
}

/// The name of each number in a draw, with its dimension if it is shown in the user's units.
pub fn variables(draws: &Draws, units: Units) -> Vec<(String, Option<Dimension>)> {
    let scatter = |unit: &String| match Unit::named(unit) {
        // A pressure's scatter is relative, though its points are in MPa.
        Some(Unit::Kelvin) => (
            units.label("scatter", Unit::Kelvin),
            Some(Dimension::TemperatureDifference),
        ),
        Some(other) => (format!("scatter ({})", other.name()), None),
        None => ("scatter".into(), None),
    };
    let parameters = draws.names.iter().map(|name| (name.clone(), None));
    parameters
        .chain(draws.scatters.iter().map(scatter))
        .collect()
}

fn plot(draws: &Draws, units: Units) -> Option<Figure> {
    let variables = variables(draws, units);
    let column = |(k, &(_, dimension)): (usize, &(String, Option<Dimension>))| {
        draws
            .posterior
            .column(k)
            .into_iter()
            .map(|value| units.value(value, dimension))
            .collect()
    };
    let columns: Vec<Vec<f64>> = variables
        .iter()
        .take(MOST_PARAMETERS)
        .enumerate()
        .map(column)
        .collect();
    let axes: Vec<Axis> = variables
        .iter()
        .zip(&columns)
        .map(|((name, _), values)| axis(name, values))
        .collect::<Option<_>>()?;
    let mut panels = Vec::new();
    for (row, y) in columns.iter().enumerate() {
        for (column, x) in columns[..row].iter().enumerate() {
            let points = x
                .iter()
                .copied()
                .zip(y.iter().copied())
                .step_by(x.len().div_ceil(MOST_MARKS));
            let figure = Figure {
                x: axes[column].clone(),
                y: axes[row].clone(),
                series: series(Style::Points, points),
                ..Figure::default()
            };
            panels.push(Panel {
                row,
                column,
                figure,
            });
        }
        panels.push(Panel {
            row,
            column: row,
            figure: histogram(axes[row].clone(), y),
        });
    }
    let title = draws
        .group
        .as_ref()
        .map_or("The posterior".into(), |group| {
            format!("The posterior of {group}")
        });
    Some(Figure {
        title,
        panels,
        ..Figure::default()
    })
}

/// With their names.
pub fn plots(all: &[Draws], units: Units) -> impl Iterator<Item = (String, Figure)> {
    let name = |k: usize| {
        if all.len() == 1 {
            "corner".into()
        } else {
            format!("corner{}", k + 1)
        }
    };
    all.iter()
        .take(MOST_FIGURES)
        .enumerate()
        .filter_map(move |(k, draws)| Some((name(k), plot(draws, units)?)))
}
