//! A fit's parameters, correlations, groups and folds.

use super::answers::{add_band, remarks};
use super::points::{points, summary};
use crate::data::Table;
use crate::error::Result;
use crate::present::output::{Output, Part};
use crate::present::units::Units;
use crate::present::{corner, plots};
use crate::study::estimation::{Draws, Fitted, ParameterEstimate, ScatterEstimate};
use crate::study::formula_fit::{Curve, FormulaFit, at_bound};
use crate::study::method::Method;
use crate::study::predictor::{Status, value};
use crate::study::scores::Scores;

pub fn parameters(fitted: &Fitted) -> Table {
    let estimates = &fitted.parameters;
    let mut table = Table::new(estimates.len());
    table.fill(
        "parameter",
        estimates.iter().map(|estimate| estimate.name.as_str()),
    );
    table.fill(
        "group",
        estimates.iter().map(|estimate| estimate.group.as_deref()),
    );
    let mut add = |name: &str, of: fn(&ParameterEstimate) -> Option<f64>| {
        table.fill(name, estimates.iter().map(of))
    };
    add("value", |estimate| Some(estimate.value));
    add("std_error", |estimate| estimate.std_error);
    add("low", |estimate| Some(estimate.interval?[0]));
    add("high", |estimate| Some(estimate.interval?[1]));
    add("profile_low", |estimate| estimate.profile[0]);
    add("profile_high", |estimate| estimate.profile[1]);
    add("bootstrap_std_error", |estimate| {
        estimate.bootstrap_std_error
    });
    add("bootstrap_low", |estimate| {
        Some(estimate.bootstrap_interval?[0])
    });
    add("bootstrap_high", |estimate| {
        Some(estimate.bootstrap_interval?[1])
    });
    if !fitted.draws.is_empty() {
        add("posterior_mean", |estimate| Some(estimate.posterior?.mean));
        add("posterior_std", |estimate| {
            Some(estimate.posterior?.std_deviation)
        });
        add("posterior_low", |estimate| {
            Some(estimate.posterior?.interval[0])
        });
        add("posterior_high", |estimate| {
            Some(estimate.posterior?.interval[1])
        });
        add("r_hat", |estimate| Some(estimate.posterior?.r_hat));
        add("ess", |estimate| {
            Some(estimate.posterior?.effective_samples)
        });
    }
    add_parameter_units(&mut table, estimates);
    table
}

/// Parameters stay in the units that files and `set` take, whichever units are shown.
pub fn add_parameter_units(table: &mut Table, estimates: &[ParameterEstimate]) {
    table.fill(
        "parameter_unit",
        estimates.iter().map(|estimate| estimate.unit),
    );
}

fn draws(fitted: &Fitted) -> Table {
    let of_block = |draws: &Draws| {
        let posterior = &draws.posterior;
        let count = posterior.draws.len();
        let length = count / posterior.chains.max(1);
        let mut table = Table::new(count);
        table.fill("group", (0..count).map(|_| draws.group.as_deref()));
        table.fill("chain", (0..count).map(|row| row / length + 1));
        table.fill("draw", (0..count).map(|row| row % length + 1));
        for (k, (name, _)) in corner::variables(draws, Units::default())
            .iter()
            .enumerate()
        {
            table.fill(name, posterior.column(k));
        }
        table.fill(
            "diverging",
            posterior
                .diverging
                .iter()
                .map(|&has_diverged| usize::from(has_diverged)),
        );
        table
    };
    Table::stack(&fitted.draws.iter().map(of_block).collect::<Vec<_>>())
}

fn correlations(fitted: &Fitted) -> Table {
    let all = &fitted.correlations;
    let mut table = Table::new(all.len());
    table.fill("group", all.iter().map(|pair| pair.group.as_deref()));
    table.fill("first", all.iter().map(|pair| pair.names[0].as_str()));
    table.fill("second", all.iter().map(|pair| pair.names[1].as_str()));
    table.fill("correlation", all.iter().map(|pair| pair.coefficient));
    table
}

fn folds(fitted: &Fitted) -> Table {
    let all = &fitted.folds;
    let mut table = Table::new(all.len());
    table.fill(
        "parameter",
        all.iter()
            .map(|fold| fitted.parameters[fold.parameter].name.as_str()),
    );
    table.fill(
        "group",
        all.iter()
            .map(|fold| fitted.parameters[fold.parameter].group.as_deref()),
    );
    table.fill("without", all.iter().map(|fold| fold.without.as_str()));
    table.fill("value", all.iter().map(|fold| fold.value));
    table
}

/// The scatter of each group of `scatter_by`. It stays in the units of the fit, whichever units are shown.
pub fn scatters(fitted: &Fitted, scores: &Scores, points: &Table) -> Result<Table> {
    let all = &fitted.scatters;
    let first_rows: Vec<usize> = all.iter().map(|group| group.first_row).collect();
    let mut table = points.select(&fitted.scatter_by)?.take(&first_rows);
    if all.iter().any(|group| group.group.is_some()) {
        table.fill("fit", all.iter().map(|group| group.group.as_deref()));
    }
    table.fill("n", all.iter().map(|group| group.points));
    table.fill("leverage", all.iter().map(|group| group.leverage));
    table.fill("scatter", all.iter().map(|group| group.scatter));
    let unit =
        |group: &ScatterEstimate| Some(scores.units.get(group.first_row)?.of_errors().name());
    table.fill("scatter_unit", all.iter().map(unit));
    Ok(table)
}

fn groups(fitted: &Fitted, scores: &Scores, points: &Table, group_by: &[String]) -> Result<Table> {
    let mut table = points.select(group_by)?.take(
        &fitted
            .groups
            .iter()
            .map(|group| group.first_row)
            .collect::<Vec<_>>(),
    );
    for (k, (name, _)) in fitted.unknowns.iter().enumerate() {
        table.fill(name, fitted.groups.iter().map(|group| group.values[k]));
        table.fill(
            &format!("{name}.std_error"),
            fitted.groups.iter().map(|group| group.std_errors[k]),
        );
        table.fill(
            &at_bound(name),
            fitted
                .groups
                .iter()
                .map(|group| usize::from(group.at_bounds[k])),
        );
    }
    // A group with points in several units has no single deviation.
    let summary = summary(scores, points, group_by)?;
    let single: Vec<usize> = summary
        .groups(group_by)?
        .into_iter()
        .filter(|rows| rows.len() == 1)
        .flatten()
        .collect();
    table.join(&summary.take(&single), group_by)
}

/// `by` groups the summary.
pub fn fit(
    fitted: &Fitted,
    scores: &Scores,
    method: &Method,
    by: &[String],
    units: Units,
) -> Result<Output> {
    let points = points(scores);
    let mut output =
        remarks(&points, &scores.answers, Status::of).with(Part::Main, parameters(fitted));
    output
        .warnings
        .splice(0..0, fitted.warnings.iter().cloned());
    output.failures.extend(fitted.failures.iter().cloned());
    output
        .refused
        .iter_mut()
        .flat_map(|refused| &mut refused.reasons)
        .for_each(|reason| reason.insert_str(0, "left out of the fit: "));
    for (k, (name, _)) in fitted
        .unknowns
        .iter()
        .enumerate()
        .filter(|(_, (_, per_group))| !per_group)
    {
        let shared = fitted.groups.first();
        output
            .constants
            .insert(name.clone(), shared.map(|group| group.values[k]).into());
        output.constants.insert(
            format!("{name}.std_error"),
            shared.and_then(|group| group.std_errors[k]).into(),
        );
    }
    if method.posterior.is_some() {
        output = output.with(Part::Draws, draws(fitted));
        output.figures.extend(corner::plots(&fitted.draws, units));
    }
    if !method.scatter_by.is_empty() {
        output = output.with(Part::Scatters, scatters(fitted, scores, &points)?);
    }
    if !method.group_by.is_empty() {
        output = output.with(
            Part::Groups,
            groups(fitted, scores, &points, &method.group_by)?,
        );
    }
    Ok(output
        .with(Part::Summary, summary(scores, &points, by)?)
        .with(Part::Points, points)
        .with(Part::Correlations, correlations(fitted))
        .with(Part::Folds, folds(fitted)))
}

fn curve(curve: &Curve) -> Table {
    let answers: Vec<_> = curve
        .lines
        .iter()
        .flat_map(|(_, answers)| answers.iter().cloned())
        .collect();
    let mut table = Table::new(answers.len());
    table.fill(
        "group",
        curve
            .lines
            .iter()
            .flat_map(|(label, answers)| answers.iter().map(move |_| label.as_str())),
    );
    table.fill(
        &curve.variable,
        curve.lines.iter().flat_map(|_| curve.grid.iter().copied()),
    );
    table.fill("calculated", answers.iter().map(value));
    add_band(&mut table, &answers, ["low", "high"]);
    table
}

pub fn formula_fit(
    result: &FormulaFit,
    method: &Method,
    by: &[String],
    plot: bool,
) -> Result<Output> {
    let mut output = fit(&result.fitted, &result.scores, method, by, Units::default())?;
    output.constants.insert("rss".into(), result.rss.into());
    output
        .tables
        .extend(result.curve.as_ref().map(|line| (Part::Curve, curve(line))));
    if plot {
        let line = output
            .tables
            .get(&Part::Curve)
            .zip(result.curve.as_ref().map(|line| line.variable.as_str()));
        output.figures.extend(plots::regression(
            &output[Part::Points],
            line,
            &result.observed,
            &method.group_by,
        )?);
    }
    Ok(output)
}
