//! A tuning: before and after, what it found in plain words, and what to measure next.

use super::fits::{add_parameter_units, fit};
use super::points::groups;
use crate::data::{Dimension, Table};
use crate::error::Result;
use crate::math::significant;
use crate::measurement::{Observable, Unit};
use crate::present::output::{Output, Part};
use crate::present::units::Units;
use crate::study::method::Method;
use crate::study::predictor::value;
use crate::study::scores::Scores;
use crate::study::tune::{Advice, Candidate, Conflict, Knowledge, Tuned};

const POINT_COLUMNS: [&str; 16] = [
    "file",
    "line",
    "oil",
    "quantity",
    "instrument",
    "T_K",
    "P_MPa",
    "unit",
    "measured",
    "uncertainty",
    "before",
    "calculated",
    "deviation",
    "low",
    "high",
    "status",
];

fn in_words(parameter: &str) -> String {
    match parameter.split_once('/').unwrap_or((parameter, "")) {
        ("paraffin_share", _) => "the share of n-paraffin in the cuts".into(),
        ("paraffin_decay", _) => "how fast that share falls in the heavy cuts".into(),
        ("paraffin_end", _) => "where the n-paraffins end".into(),
        ("plus_molar_mass", _) => "the plus fraction's molar mass".into(),
        ("gas_oil_ratio", _) => "the gas-oil ratio".into(),
        ("temperature_shift", _) => "the wax's melting points".into(),
        ("gas_shift", _) => "the model's error under gas".into(),
        ("unknown_threshold", _) => "how much wax the instrument needed".into(),
        ("unknown_undercooling", _) => "how late it saw that wax".into(),
        ("enthalpy_scale", _) => "the wax's heat of melting".into(),
        ("gas_exchange" | "kij", gas) => format!("the solubility of {gas}"),
        (name, _) if crate::models::sample::is_of_instrument(name) => {
            format!(
                "the {}",
                name.replace('_', " ")
                    .replace("dsc", "DSC")
                    .replace("wdt", "WDT")
            )
        }
        _ => format!("`{parameter}`"),
    }
}

fn quantity(observable: Observable, units: Units) -> String {
    observable.in_words(&|temperature| units.text(temperature, Unit::Kelvin))
}

fn proposal(candidate: &Candidate, units: Units) -> String {
    let what = quantity(candidate.observable, units);
    match candidate.observable {
        _ if candidate.is_on_stock_tank => format!("{what}, on the dead oil"),
        Observable::Saturation(_) => what,
        _ => format!(
            "{what}, on the whole fluid at {}",
            units.text(candidate.pressure, Unit::Megapascal)
        ),
    }
}

fn verdict(knowledge: &Knowledge) -> &'static str {
    match () {
        _ if knowledge.is_strained => "pulled outside its prior",
        _ if knowledge.is_fixed() => "fixed by the data",
        _ if knowledge.rests_on_prior() => "rests on its prior",
        _ => "narrowed",
    }
}

fn parameters(tuned: &Tuned) -> Table {
    let (estimates, knowledge) = (&tuned.fit.fitted.parameters, &tuned.knowledge);
    let mut table = Table::new(estimates.len());
    table.fill(
        "parameter",
        estimates.iter().map(|estimate| estimate.name.as_str()),
    );
    table.fill("start", knowledge.iter().map(|own| own.before));
    table.fill("value", estimates.iter().map(|estimate| estimate.value));
    table.fill(
        "std_error",
        estimates.iter().map(|estimate| estimate.std_error),
    );
    table.fill("low", knowledge.iter().map(|own| Some(own.interval?[0])));
    table.fill("high", knowledge.iter().map(|own| Some(own.interval?[1])));
    table.fill("verdict", knowledge.iter().map(verdict));
    add_parameter_units(&mut table, estimates);
    table
}

fn next(advice: &Advice, units: Units) -> Table {
    let all = &advice.candidates;
    let mut table = Table::new(all.len());
    table.fill("rank", 1..=all.len());
    table.fill(
        "measurement",
        all.iter().map(|candidate| proposal(candidate, units)),
    );
    table.fill(
        "unit",
        all.iter()
            .map(|candidate| candidate.observable.unit().name()),
    );
    table.fill("expected", all.iter().map(|candidate| candidate.expected));
    table.fill(
        "uncertainty",
        all.iter().map(|candidate| candidate.uncertainty),
    );
    table.fill(
        "narrows_by_pct",
        all.iter()
            .map(|candidate| 100.0 * (1.0 - candidate.half_width / advice.half_width)),
    );
    table.mark(&["unit"], Dimension::RowUnit);
    table.mark(&["expected"], Dimension::OfRow);
    table.mark(&["uncertainty"], Dimension::DifferenceOfRow);
    table
}

fn conflict(conflict: Conflict, scores: &Scores, units: Units) -> String {
    let Conflict {
        row, miss, rival, ..
    } = conflict;
    let point = |row: usize| {
        let cell = |column: &str| scores.described.cell(column, row);
        format!(
            "{} in line {} of {}",
            units.text(scores.measured[row], scores.units[row]),
            cell("line"),
            cell("file")
        )
    };
    let opponent = rival.map_or("what is known of oils like this one".into(), |rival| {
        format!("the {}", point(rival))
    });
    if conflict.is_pour_point_above_wat {
        return format!(
            "The pour point of {} contradicts {opponent}: an oil cannot set above its WAT.",
            point(row)
        );
    }
    format!(
        "The {} contradicts {opponent}: the tuned model misses it by {:.1} times its uncertainty.",
        point(row),
        miss.abs()
    )
}

fn findings(tuned: &Tuned, advice: Option<&Advice>, units: Units) -> Vec<String> {
    let mut findings = Vec::new();
    let mut list = |opening: &str, belongs: &dyn Fn(&Knowledge) -> bool| {
        let own = tuned
            .fit
            .fitted
            .parameters
            .iter()
            .zip(&tuned.knowledge)
            .filter(|(_, knowledge)| belongs(knowledge));
        let names: Vec<String> = own.map(|(estimate, _)| in_words(&estimate.name)).collect();
        findings.extend((!names.is_empty()).then(|| format!("{opening}: {}.", names.join("; "))));
    };
    list("The data fixed", &Knowledge::is_fixed);
    list("The data narrowed, but did not fix", &|own| {
        !own.is_fixed() && !own.rests_on_prior() && !own.is_strained
    });
    list(
        "These still rest on their priors",
        &Knowledge::rests_on_prior,
    );
    list(
        "These were pulled far outside their priors, so check the analysis and the measurements",
        &|own| own.is_strained,
    );
    findings.extend(
        tuned
            .conflicts
            .iter()
            .map(|&own| conflict(own, &tuned.fit.scores, units)),
    );
    if tuned.conflicts.is_empty() {
        findings.push("No measurement contradicts another.".into());
    }
    if let Some(scatter) = tuned.scatter_of_wats {
        findings.push(format!(
            "The WATs are therefore taken to be uncertain by {}, which is their own scatter.",
            units.text_of_difference(scatter, Unit::Kelvin)
        ));
    }
    if tuned.assumed > 0 {
        findings.push(format!(
            "{} of the measurements state no uncertainty. The table of points shows what was taken for them.",
            tuned.assumed
        ));
    }
    let Some(advice) = advice else {
        return findings;
    };
    let unit = advice.observable.unit();
    let value = units.text(advice.value, unit);
    let half_width = units.text_of_difference(advice.half_width, unit);
    findings.push(format!(
        "At {}, {} is {value} ± {half_width}. That band is on the model's value, and a new measurement adds its own scatter.",
        units.text(advice.pressure, Unit::Megapascal),
        quantity(advice.observable, units)
    ));
    findings.extend(advice.candidates.first().map(|best| {
        let gain = significant(100.0 * (1.0 - best.half_width / advice.half_width), 2);
        format!(
            "Measure next: {}. That would narrow this band by {gain} %.",
            proposal(best, units)
        )
    }));
    findings
}

/// Tables: the parameters, `summary`, `points`, `correlations` and `next`.
pub fn tuning(tuned: &Tuned, advice: Option<&Advice>, units: Units) -> Result<Output> {
    let by = ["quantity".to_owned()];
    let mut output = fit(
        &tuned.fit.fitted,
        &tuned.fit.scores,
        &Method::default(),
        &by,
        units,
    )?;
    let mut points = output[Part::Points].clone();
    let before = groups(&tuned.before, &points, &by)?.1;
    output.tables[&Part::Summary].fill(
        "aad_before",
        before.iter().map(|summary| Some(summary.deviations?.aad)),
    );
    output.tables[&Part::Summary].mark(&["aad_before"], Dimension::DifferenceOfRow);
    points.fill("uncertainty", tuned.uncertainties.iter().copied());
    points.fill("before", tuned.before.answers.iter().map(value));
    points.mark(&["uncertainty"], Dimension::DifferenceOfRow);
    points.mark(&["before"], Dimension::OfRow);
    let columns: Vec<&str> = POINT_COLUMNS
        .into_iter()
        .chain(["reason", "band"])
        .filter(|name| points.get(name).is_some())
        .collect();
    output.findings = findings(tuned, advice, units);
    output.tables.insert(
        Part::Next,
        advice.map(|advice| next(advice, units)).unwrap_or_default(),
    );
    Ok(output
        .with(Part::Main, parameters(tuned))
        .with(Part::Points, points.select(&columns)?))
}
