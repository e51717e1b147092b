//! Phase diagrams.

use crate::data::{Cell, Dimension, Table};
use crate::equilibrium::phases::Matter;
use crate::error::{Kind, Notice};
use crate::math::significant;
use crate::present::output::{Output, Part};
use crate::study::diagram::binary::Binary;
use crate::study::diagram::mixture::{Composition, Unsolved};
use crate::study::diagram::ternary::Ternary;
use crate::study::diagram::{Diagram, Shape};
use crate::study::predictor::Status;

/// A table whose rows each have a composition, which follows the other columns.
fn with_compositions(
    diagram: &Diagram,
    names: &[&str],
    rows: Vec<(Vec<Cell>, Composition)>,
) -> Table {
    let (cells, compositions): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let mut table = Table::of_rows(names, &cells);
    let columns: &[(&str, usize)] = match diagram.shape {
        Shape::Binary(_) => &[("x", 1)],
        Shape::Ternary(_) => &[("x_a", 0), ("x_b", 1), ("x_c", 2)],
    };
    for &(name, component) in columns {
        table.fill(name, compositions.iter().map(|x| x[component]));
    }
    table
}

fn at_pressure(mut table: Table, pressure: f64) -> Table {
    table.fill("P_MPa", vec![pressure; table.len()]);
    table.mark(&["P_MPa"], Dimension::Pressure);
    table.mark(&["T_K"], Dimension::Temperature);
    table
}

/// A row for each end of each tie line. The rows of one `line` are a boundary, in order.
fn boundaries(diagram: &Diagram) -> Table {
    let fields: Vec<Vec<_>> = match &diagram.shape {
        Shape::Binary(binary) => (binary.fields.iter())
            .map(|field| {
                field
                    .iter()
                    .map(|(at, tie)| (*at, [&tie.left, &tie.right]))
                    .collect()
            })
            .collect(),
        Shape::Ternary(ternary) => (ternary.fields.iter())
            .map(|field| {
                field
                    .iter()
                    .map(|tie| (ternary.temperature, tie.each_ref()))
                    .collect()
            })
            .collect(),
    };
    let mut rows = Vec::new();
    for (field, ties) in fields.iter().enumerate() {
        for end in 0..2 {
            for (tie, (temperature, ends)) in ties.iter().enumerate() {
                let own = ends[end];
                let other = ends[1 - end];
                let cells = vec![
                    (field + 1).into(),
                    (2 * field + end + 1).into(),
                    (tie + 1).into(),
                    own.boundary_with(other).into(),
                    own.name.as_str().into(),
                    other.name.as_str().into(),
                    (*temperature).into(),
                ];
                rows.push((cells, own.x));
            }
        }
    }
    let solved = rows.len();
    for state in &diagram.unsolved {
        let mut cells = vec![Cell::Empty; 6];
        cells.push(state.temperature.into());
        rows.push((cells, state.feed));
    }
    let names = [
        "field",
        "line",
        "tie",
        "boundary",
        "phase",
        "other_phase",
        "T_K",
    ];
    let mut table = at_pressure(with_compositions(diagram, &names, rows), diagram.pressure);
    let unsolved = || std::iter::repeat_n(None, solved).chain(diagram.unsolved.iter().map(Some));
    let status = |state: Option<&Unsolved>| state.map_or(Status::Ok, |_| Status::Failed).name();
    table.fill("status", unsolved().map(status));
    table.fill(
        "reason",
        unsolved().map(|state| Some(state?.failure.to_string())),
    );
    table
}

fn invariants(binary: &Binary) -> Table {
    let mut rows = Vec::new();
    for invariant in &binary.invariants {
        let phases = &invariant.phases;
        let liquid = phases.iter().find(|own| own.matter == Matter::Liquid);
        let middle = if phases.len() == 3 {
            phases.get(1)
        } else {
            None
        };
        let mut row: Vec<Cell> = vec![
            invariant.reaction.name().into(),
            invariant.temperature.into(),
            liquid.map(|own| own.x[1]).into(),
        ];
        for phase in [phases.first(), middle, phases.last()] {
            row.push(phase.map(|own| own.name.as_str()).into());
            row.push(phase.map(|own| own.x[1]).into());
        }
        rows.push(row);
    }
    let names = [
        "kind", "T_K", "x_liquid", "left", "x_left", "middle", "x_middle", "right", "x_right",
    ];
    Table::of_rows(&names, &rows)
}

/// A row for each corner of each three-phase triangle.
fn triangles(diagram: &Diagram, ternary: &Ternary) -> Table {
    let mut rows = Vec::new();
    for (triangle, corners) in ternary.triangles.iter().enumerate() {
        for corner in corners {
            let cells = vec![
                "three-phase".into(),
                ternary.temperature.into(),
                (triangle + 1).into(),
                corner.name.as_str().into(),
            ];
            rows.push((cells, corner.x));
        }
    }
    with_compositions(diagram, &["kind", "T_K", "triangle", "phase"], rows)
}

fn points(diagram: &Diagram) -> Table {
    let placed = diagram.measurements.placed.iter();
    let rows = placed.map(|point| (vec![point.what.into(), point.temperature.into()], point.x));
    with_compositions(diagram, &["measured", "T_K"], rows.collect())
}

fn left_out(diagram: &Diagram) -> Option<Notice> {
    let reasons = diagram.measurements.left_out.iter();
    let reasons: Vec<_> = reasons
        .map(|(why, count)| format!("{count} {why}"))
        .collect();
    if reasons.is_empty() {
        return None;
    }
    Some(Kind::Run.says(format!(
        "some measurements are not on the diagram: {}",
        reasons.join("; ")
    )))
}

fn named(diagram: &Diagram, state: &Unsolved) -> String {
    let parts = diagram.components.iter().zip(state.feed);
    let parts: Vec<_> = parts
        .map(|(name, x)| format!("{} {name}", significant(x, 7)))
        .collect();
    format!(
        "{} at {:.3} K: {}",
        parts.join(" + "),
        state.temperature,
        state.failure
    )
}

/// Tables: the boundaries, `invariants` and `points`.
pub fn diagram(diagram: &Diagram) -> Output {
    let invariants = match &diagram.shape {
        Shape::Binary(binary) => invariants(binary),
        Shape::Ternary(ternary) => triangles(diagram, ternary),
    };
    let notices = diagram.notices.iter().cloned();
    let failures = diagram.unsolved.iter().map(|state| named(diagram, state));
    let output = Output {
        warnings: notices.chain(left_out(diagram)).collect(),
        failures: failures.collect(),
        ..Output::default()
    };
    output
        .with(Part::Main, boundaries(diagram))
        .with(Part::Invariants, at_pressure(invariants, diagram.pressure))
        .with(Part::Points, at_pressure(points(diagram), diagram.pressure))
}
