//! What several stages share: the key `set`, the fluids of a prediction, and the columns of a summary.

use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::values::{Expression, Many};
use crate::data::{Points, Table, fluids};
use crate::error::{Failure, Kind, Notice, Result};
use crate::study::predict::Subjects;
use crate::study::predictors::{Assigned, Predictors};
use crate::study::validate::formers;
use indexmap::IndexMap;

pub fn summary_columns(by: &Option<Many<String>>) -> Vec<String> {
    by.as_ref().map_or(vec!["dataset".into()], |by| by.to_vec())
}

/// Parameter values by name. Each is a formula of the row's columns and of earlier stages' values.
pub type Settings = IndexMap<String, Expression>;

/// The predictor of each row of `table`, with the values that `set` gives it.
pub fn with_settings(
    context: &Context,
    assigned: Assigned,
    predictors: &Predictors,
    set: &Settings,
    table: &Table,
) -> Result<Assigned> {
    if set.is_empty() {
        return Ok(assigned);
    }
    predictors
        .shared
        .model
        .check_distinct(set.keys().map(String::as_str), context.library())?;
    let mut columns = Vec::new();
    for expression in set.values() {
        let formula = expression.parse()?;
        context.depends_on(&formula.names);
        columns.push(table.evaluate(&formula, &context.constants)?.column);
    }
    Ok(assigned.changed(table.len(), |row, predictor| {
        let mut values = Vec::new();
        for (name, column) in set.keys().zip(&columns) {
            let value = column
                .get(row)
                .number()
                .ok_or_else(|| Failure::MissingParameter(name.clone()))?;
            values.push((name.as_str(), value));
        }
        predictor
            .with(values, context.library())
            .map_err(|error| Failure::OutOfRange(error.on_one_line()))
    }))
}

/// A value that depends on a WAT's own measured temperature lets the answer into the model.
pub fn leaks(set: &Settings, points: &Points) -> Option<Notice> {
    let measured_in = |expression: &Expression| {
        let names = expression.parse().ok()?.names;
        names
            .into_iter()
            .find(|name| ["T_K", "T_C", "T_F"].contains(&name.as_str()))
    };
    let (name, column) = set
        .iter()
        .find_map(|(name, expression)| Some((name, measured_in(expression)?)))?;
    points.points.iter().any(|point| point.observable.wat().is_some()).then(|| {
        Kind::Interpreted.says(format!(
            "`{column}` in the value of `{name}` is each WAT as it was measured, so the result is no prediction and one mixture can have two; \
             for the temperature being solved, use `T` in the model's `formulas`"
        ))
    })
}

pub fn subjects(
    context: &Context,
    names: &[String],
    condition: Option<&Expression>,
    model: Option<&ModelSpec>,
    set: &Settings,
    pressures: Vec<f64>,
) -> Result<Subjects> {
    let predictors = context.model(model)?;
    let mut subjects = Subjects::new(
        &predictors,
        context.fluids(names, condition)?,
        pressures,
        context.library(),
    )?;
    let all = subjects.fluids.values().map(|fluid| &**fluid);
    predictors
        .shared
        .model
        .check_reach(set.keys().map(String::as_str), all)?;
    let mut table = fluids::describe(&subjects.fluids);
    table.fill(
        "formers",
        subjects
            .fluids
            .values()
            .map(|fluid| formers(&predictors.shared.model, fluid)),
    );
    subjects.predictors = with_settings(context, subjects.predictors, &predictors, set, &table)?;
    Ok(subjects)
}
