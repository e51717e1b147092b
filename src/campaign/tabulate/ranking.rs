//! A ranking, and each entrant's points and summaries.

use super::answers::named;
use super::fits::parameters;
use super::points::{groups, points, summary};
use crate::campaign::output::Output;
use crate::data::Table;
use crate::error::Result;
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
    table
}

/// A model's AAD in one group, or why it has none.
fn matrix_cell(summary: &Summary) -> String {
    match summary.deviations {
        Some(solved) if solved.n == summary.n => format!("{:.2}", solved.aad),
        Some(solved) => format!("{:.2} ({} of {})", solved.aad, solved.n, summary.n),
        None => if summary.failed > 0 {
            Status::Failed
        } else {
            Status::OutOfRange
        }
        .name()
        .into(),
    }
}

/// Tables: the ranking, `parameters`, `matrix`, `summary` and `points`.
pub fn ranking(entrants: &[Entrant], ranked: &[Standing], by: &[String]) -> Result<Output> {
    let mut output = Output::default().with("", standings(entrants, ranked));
    let mut matrix: Option<Table> = None;
    let [mut all_parameters, mut summaries, mut all_points] = [Vec::new(), Vec::new(), Vec::new()];
    for Entrant {
        label,
        scores,
        fitted,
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
        if let Some(fitted) = fitted {
            output.warnings.extend(fitted.warnings.iter().map(own));
            output.failures.extend(fitted.failures.iter().map(own));
            all_parameters.push(parameters(fitted).labelled("model", label.as_str()));
        }
        let (mut labels, in_groups) = groups(scores, &table, by)?;
        labels.fill("n", in_groups.iter().map(|summary| summary.n));
        matrix
            .get_or_insert(labels)
            .fill(label, in_groups.iter().map(matrix_cell));
        summaries.push(summary(scores, &table, by)?.labelled("model", label.as_str()));
        all_points.push(table.labelled("model", label.as_str()));
    }
    if !all_parameters.is_empty() {
        output = output.with("parameters", Table::stack(&all_parameters));
    }
    Ok(output
        .with("matrix", matrix.unwrap_or_default())
        .with("summary", Table::stack(&summaries))
        .with("points", Table::stack(&all_points)))
}
