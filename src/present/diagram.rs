//! The figure of a phase diagram. Each boundary has the colour of the phase whose composition it gives.

use super::figure::{Axis, Figure, Mark, Note, Series, Style};
use super::units::Units;
use crate::data::Dimension;
use crate::equilibrium::phases::Matter;
use crate::measurement::Unit;
use crate::study::diagram::binary::{Binary, Field};
use crate::study::diagram::mixture::Phase;
use crate::study::diagram::ternary::{Ternary, Tie};
use crate::study::diagram::{Diagram, Shape};
use indexmap::IndexMap;

/// The width of a character of a field's name, in mole fraction.
const CHARACTER: f64 = 0.014;
/// Half the height of a field's name, as a share of the temperature axis.
const HALF_LINE: f64 = 0.02;
/// A tie line is drawn each time one of its ends has moved by this mole fraction, or by a third of a narrow field.
const TIE_SPACING: f64 = 0.06;

fn series(
    group: &str,
    label: &str,
    style: Style,
    at: impl IntoIterator<Item = (f64, f64)>,
) -> Series {
    let marks = at.into_iter().map(|at| Some(Mark { at, band: None }));
    Series {
        group: group.into(),
        label: label.into(),
        style,
        marks: marks.collect(),
    }
}

fn boundary(own: &Phase, other: &Phase, at: impl Iterator<Item = (f64, f64)>) -> Series {
    let style = match (own.matter, other.matter) {
        (Matter::Solid, Matter::Solid) => Style::Dotted,
        (Matter::Solid, _) => Style::Dashed,
        _ => Style::Line,
    };
    series(&own.name, own.boundary_with(other), style, at)
}

/// The field's name where it has most room, with its mole fraction and temperature. Nothing if it does not fit.
fn name_of(field: &Field, half_line: f64) -> Option<(String, f64, f64)> {
    let (top, first) = field.first()?;
    let (bottom, _) = field.last()?;
    let text = format!("{} + {}", first.left.name, first.right.name);
    let room_at = |temperature: f64| {
        let beside = field
            .iter()
            .filter(|(at, _)| (at - temperature).abs() <= 2.0 * half_line);
        beside.fold([0f64, 1.0], |[start, end], (_, tie)| {
            [start.max(tie.start()), end.min(tie.end())]
        })
    };
    let fits = |at: &f64| {
        let [start, end] = room_at(*at);
        let is_inside = (bottom + half_line..top - half_line).contains(at);
        is_inside && end - start > CHARACTER * text.chars().count() as f64
    };
    let places: Vec<f64> = field.iter().map(|(at, _)| *at).filter(fits).collect();
    let middle = 0.5 * (places.first()? + places.last()?);
    let [start, end] = room_at(middle);
    Some((text, 0.5 * (start + end), middle))
}

fn binary(diagram: &Diagram, binary: &Binary, units: Units) -> Figure {
    let shown = |kelvin: f64| units.value(kelvin, Some(Dimension::Temperature));
    let mut figure = Figure::default();
    for field in &binary.fields {
        let Some((_, first)) = field.first() else {
            continue;
        };
        let left = field.iter().map(|(at, tie)| (tie.start(), shown(*at)));
        let right = field.iter().map(|(at, tie)| (tie.end(), shown(*at)));
        figure
            .series
            .push(boundary(&first.left, &first.right, left));
        figure
            .series
            .push(boundary(&first.right, &first.left, right));
        let half_line = HALF_LINE * (binary.range[1] - binary.range[0]);
        if let Some((text, x, temperature)) = name_of(field, half_line) {
            let at = (x, shown(temperature));
            figure.notes.push(Note { at, text });
        }
    }
    figure.series.sort_by_key(|own| own.style != Style::Line);
    for invariant in binary.invariants.iter().filter(|own| own.phases.len() == 3) {
        let temperature = shown(invariant.temperature);
        let at = invariant.phases.iter().map(|own| (own.x[1], temperature));
        figure
            .series
            .push(series("three phases", "", Style::Line, at));
    }
    for point in &diagram.measurements.placed {
        add_point(
            &mut figure,
            point.what,
            (point.x[1], shown(point.temperature)),
        );
    }
    figure.x.label = format!("Mole fraction of {}", diagram.components[1]);
    figure.x.range = Some([0.0, 1.0]);
    figure.y.label = units.label("Temperature", Unit::Kelvin);
    figure
}

fn add_point(figure: &mut Figure, what: &str, at: (f64, f64)) {
    let label = format!("measured {what}");
    match figure.series.iter_mut().find(|own| own.label == label) {
        Some(own) => own.marks.push(Some(Mark { at, band: None })),
        None => figure.series.push(series("", &label, Style::Points, [at])),
    }
}

/// Tie lines that are far enough apart to be told from each other. The first lies on an edge or a triangle's side.
fn spaced(field: &[Tie]) -> Vec<&Tie> {
    let shift = |a: &Tie, b: &Tie| a[0].distance(&b[0]).max(a[1].distance(&b[1]));
    let length: f64 = field.windows(2).map(|pair| shift(&pair[0], &pair[1])).sum();
    let spacing = TIE_SPACING.min(length / 3.0);
    let mut ties: Vec<&Tie> = field.iter().collect();
    ties.dedup_by(|next, kept| shift(next, kept) < spacing);
    ties.into_iter().skip(1).collect()
}

fn ternary(diagram: &Diagram, ternary: &Ternary) -> Figure {
    let at = |phase: &Phase| (phase.x[1], phase.x[2]);
    let axis = |component: usize| Axis {
        label: format!("Mole fraction of {}", diagram.components[component]),
        ..Axis::default()
    };
    let mut figure = Figure {
        x: axis(1),
        y: axis(2),
        corners: diagram.components.clone().try_into().ok(),
        ..Figure::default()
    };
    for field in &ternary.fields {
        for tie in spaced(field) {
            let name = format!("{} + {}", tie[0].name, tie[1].name);
            figure
                .series
                .push(series(&name, "", Style::Dotted, tie.iter().map(at)));
        }
    }
    for [a, b, c] in &ternary.triangles {
        figure.series.push(series(
            "three phases",
            "",
            Style::Line,
            [a, b, c, a].map(at),
        ));
    }
    for field in &ternary.fields {
        for end in 0..2 {
            let is_pure = field.iter().all(|tie| tie[end].x.contains(&1.0));
            if let Some(first) = field.first()
                && !is_pure
            {
                let line = field.iter().map(|tie| at(&tie[end]));
                figure
                    .series
                    .push(series(&first[end].name, "", Style::Line, line));
            }
        }
    }
    for point in &diagram.measurements.placed {
        add_point(&mut figure, point.what, (point.x[1], point.x[2]));
    }
    figure
}

/// The diagram, as the main figure.
pub fn figures(diagram: &Diagram, units: Units) -> IndexMap<String, Figure> {
    let mut conditions = units.text(diagram.pressure, Unit::Megapascal);
    let mut figure = match &diagram.shape {
        Shape::Binary(own) => binary(diagram, own, units),
        Shape::Ternary(own) => {
            conditions = format!(
                "{} and {conditions}",
                units.text(own.temperature, Unit::Kelvin)
            );
            ternary(diagram, own)
        }
    };
    figure.title = format!("{} at {conditions}", diagram.components.join(" + "));
    [(String::new(), figure)].into()
}
