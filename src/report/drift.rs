//! A revalidation as Markdown, as JUnit XML, and as rows of a history.

use super::tables::{markdown, markdown_text};
use super::text::escape;
use crate::campaign::baseline::Comparison;
use crate::data::values::{Expression, Many};
use crate::data::{Cell, Table};
use crate::error::Result;
use crate::present::figure::{Axis, Figure, Layer};

/// Drifts of one campaign beyond this many are only in the JUnit file.
pub const LISTED: usize = 25;

fn cause(comparison: &Comparison) -> String {
    if comparison.changed.is_empty() {
        "nothing".into()
    } else {
        comparison.changed.join(", ")
    }
}

pub fn overview(comparisons: &[Comparison]) -> Table {
    let row = |comparison: &Comparison| {
        let Comparison {
            campaign,
            compared,
            drifts,
            worst,
            ..
        } = comparison;
        let verdict = if drifts.is_empty() { "ok" } else { "drift" };
        vec![
            campaign.as_str().into(),
            verdict.into(),
            (*compared).into(),
            drifts.len().into(),
            (*worst).into(),
            cause(comparison).into(),
        ]
    };
    Table::of_rows(
        &[
            "campaign",
            "verdict",
            "compared",
            "drifts",
            "worst_in_tolerances",
            "changed",
        ],
        &comparisons.iter().map(row).collect::<Vec<_>>(),
    )
}

/// What moved in one campaign, a line for each.
pub fn details(comparison: &Comparison) -> Vec<String> {
    let more = comparison
        .drifts
        .len()
        .checked_sub(LISTED + 1)
        .map(|more| format!("and {} more", more + 1));
    comparison
        .drifts
        .iter()
        .take(LISTED)
        .cloned()
        .chain(more)
        .collect()
}

pub fn summary(comparisons: &[Comparison]) -> String {
    let drifted: Vec<_> = comparisons
        .iter()
        .filter(|comparison| !comparison.drifts.is_empty())
        .collect();
    let mut text = format!(
        "# Revalidation: {} of {} campaigns drifted\n\n{}",
        drifted.len(),
        comparisons.len(),
        markdown(&overview(comparisons))
    );
    for comparison in drifted {
        text += &format!(
            "\n## {}\n\nChanged since the baseline: {}.\n\n",
            markdown_text(&comparison.campaign),
            markdown_text(&cause(comparison))
        );
        text.extend(
            details(comparison)
                .iter()
                .map(|line| format!("- {}\n", markdown_text(line))),
        );
    }
    text
}

pub fn junit(comparisons: &[Comparison]) -> String {
    let case = |comparison: &Comparison| {
        let lines: String = comparison
            .drifts
            .iter()
            .map(|line| escape(line) + "\n")
            .collect();
        let failure = format!(
            "<failure type=\"drift\" message=\"{} results drifted; changed: {}\">{lines}</failure>",
            comparison.drifts.len(),
            escape(&cause(comparison))
        );
        format!(
            "    <testcase classname=\"revalidate\" name=\"{}\">{}</testcase>\n",
            escape(&comparison.campaign),
            if lines.is_empty() { "" } else { &failure }
        )
    };
    let counts = format!(
        "tests=\"{}\" failures=\"{}\"",
        comparisons.len(),
        comparisons
            .iter()
            .filter(|comparison| !comparison.drifts.is_empty())
            .count()
    );
    let cases: String = comparisons.iter().map(case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite name=\"waxfit revalidate\" {counts} errors=\"0\">\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

/// The history with this run's rows added.
pub fn extended(history: Table, comparisons: &[Comparison], time: &str) -> Table {
    let run = (0..history.len())
        .filter_map(|row| history.cell("run", row).number())
        .fold(0.0, f64::max)
        + 1.0;
    Table::stack(&[
        history,
        overview(comparisons)
            .labelled("time", time)
            .labelled("run", Cell::from(run)),
    ])
}

pub fn trend(history: &Table) -> Result<Figure> {
    let axis = |label: &str| Axis {
        label: label.into(),
        ..Axis::default()
    };
    let title = "Largest change from the baseline; above 1 is drift".into();
    let mut figure = Figure {
        title,
        x: axis("Run"),
        y: axis("Largest change (tolerances)"),
        ..Figure::default()
    };
    let layer = Layer {
        x: Expression("run".into()),
        y: Expression("worst_in_tolerances".into()),
        by: Many(vec!["campaign".into()]),
        ..Layer::default()
    };
    figure.add(
        history,
        &Layer {
            style: crate::present::figure::Style::Line,
            ..layer.clone()
        },
        &Default::default(),
    )?;
    figure.add(history, &layer, &Default::default())?;
    Ok(figure)
}
