//! A ranking, and each entrant's points and summaries.

use super::answers::named;
use super::fits::{parameters, scatters};
use super::points::{groups, points, summary};
use crate::data::{Dimension, Table};
use crate::error::{Notice, Result};
use crate::present::output::{Output, Part};
use crate::present::units::Units;
use crate::study::predictor::Status;
use crate::study::rank::{Entrant, Remark, Standing, Verdict};
use crate::study::scores::Summary;

fn note(remark: Remark) -> String {
    match remark {
        Remark::CoversFewPoints => "out of range on most points".into(),
        Remark::FittedBefore { points } => {
            format!("fitted earlier to {points} of these points, so it has no held-out error here")
        }
        Remark::PerhapsFittedBefore => "fitted earlier, perhaps to these points".into(),
    }
}

fn verdict(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Best => "best",
        Verdict::Worse => "worse than the best",
        Verdict::Indistinguishable => "within the error of the best",
        Verdict::OneSource => "one source cannot tell",
    }
}

fn standings(entrants: &[Entrant], all: &[Standing]) -> Table {
    let mut table = Table::new(all.len());
    table.fill("rank", all.iter().map(|standing| standing.rank));
    table.fill(
        "model",
        all.iter()
            .map(|standing| entrants[standing.entrant].label.as_str()),
    );
    table.fill("unit", all.iter().map(|standing| standing.unit.name()));
    table.fill(
        "parameters",
        all.iter()
            .map(|standing| entrants[standing.entrant].parameters),
    );
    table.fill(
        "n",
        all.iter()
            .map(|standing| standing.in_sample.map_or(0, |all| all.n)),
    );
    table.fill("left_out", all.iter().map(|standing| standing.left_out));
    let mut add =
        |name: &str, of: fn(&Standing) -> Option<f64>| table.fill(name, all.iter().map(of));
    add("aad", |standing| Some(standing.in_sample?.aad));
    add("bias", |standing| Some(standing.in_sample?.bias));
    add("rms", |standing| Some(standing.in_sample?.rms));
    add("held_out_aad", |standing| Some(standing.held_out?.aad));
    add("aicc", |standing| standing.aicc);
    table.fill("note", all.iter().map(|standing| standing.remark.map(note)));
    table.fill(
        "held_out_n",
        all.iter()
            .map(|standing| standing.held_out.map(|all| all.n)),
    );
    table.fill(
        "difference",
        all.iter()
            .map(|standing| standing.difference.map(|difference| difference.value)),
    );
    table.fill(
        "difference_half_width",
        all.iter().map(|standing| standing.difference?.half_width),
    );
    table.fill(
        "verdict",
        all.iter().map(|standing| {
            standing
                .difference
                .map(|difference| verdict(difference.verdict))
        }),
    );
    table.mark(&["unit"], Dimension::RowUnit);
    table.mark(
        &[
            "aad",
            "bias",
            "rms",
            "held_out_aad",
            "difference",
            "difference_half_width",
        ],
        Dimension::DifferenceOfRow,
    );
    table
}

/// A model's AAD in one group, or why it has none.
fn matrix_cell(summary: &Summary, units: Units) -> String {
    let shown = |aad: f64| units.value(aad, summary.unit.and_then(Dimension::of_difference));
    match summary.deviations {
        Some(solved) if solved.n == summary.n => format!("{:.2}", shown(solved.aad)),
        Some(solved) => format!("{:.2} ({} of {})", shown(solved.aad), solved.n, summary.n),
        None => if summary.failed > 0 {
            Status::Failed
        } else {
            Status::OutOfRange
        }
        .name()
        .into(),
    }
}

/// Tables: the ranking, `parameters`, `scatters`, `matrix`, `summary` and `points`.
pub fn ranking(
    entrants: &[Entrant],
    ranked: &[Standing],
    by: &[String],
    units: Units,
) -> Result<Output> {
    let mut output = Output::default().with(Part::Main, standings(entrants, ranked));
    let mut matrix: Option<Table> = None;
    let mut shown_matrix: Option<Table> = None;
    let [mut all_parameters, mut summaries, mut all_points] = [Vec::new(), Vec::new(), Vec::new()];
    let mut all_scatters = Vec::new();
    for Entrant {
        label,
        scores,
        fitted,
        notices,
        ..
    } in entrants
    {
        let table = points(scores);
        let own = |line: &String| format!("{label}: {line}");
        output.failures.extend(
            named(&table, &scores.answers, Status::of, Status::Failed)
                .iter()
                .map(own),
        );
        let of_entrant = |notice: &Notice| notice.clone().within(label);
        output.warnings.extend(notices.iter().map(of_entrant));
        if let Some(fitted) = fitted {
            output
                .warnings
                .extend(fitted.warnings.iter().map(of_entrant));
            output.failures.extend(fitted.failures.iter().map(own));
            all_parameters.push(parameters(fitted).labelled("model", label.as_str()));
            if !fitted.scatters.is_empty() {
                all_scatters
                    .push(scatters(fitted, scores, &table)?.labelled("model", label.as_str()));
            }
        }
        let (mut labels, in_groups) = groups(scores, &table, by)?;
        labels.fill("n", in_groups.iter().map(|summary| summary.n));
        for (matrix, units) in [(&mut matrix, Units::default()), (&mut shown_matrix, units)] {
            let cells = in_groups.iter().map(|summary| matrix_cell(summary, units));
            matrix
                .get_or_insert_with(|| units.table(&labels))
                .fill(label, cells);
        }
        summaries.push(summary(scores, &table, by)?.labelled("model", label.as_str()));
        all_points.push(table.labelled("model", label.as_str()));
    }
    output
        .reworded
        .extend(shown_matrix.map(|matrix| (Part::Matrix, matrix)));
    if !all_scatters.is_empty() {
        output = output.with(Part::Scatters, Table::stack(&all_scatters));
    }
    if !all_parameters.is_empty() {
        output = output.with(Part::Parameters, Table::stack(&all_parameters));
    }
    Ok(output
        .with(Part::Matrix, matrix.unwrap_or_default())
        .with(Part::Summary, Table::stack(&summaries))
        .with(Part::Points, Table::stack(&all_points)))
}
