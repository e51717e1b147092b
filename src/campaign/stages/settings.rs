//! What several stages share: the key `set`, the fluids of a prediction, and the columns of a summary.

use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::values::{Expression, Many};
use crate::data::{Table, fluids};
use crate::error::{Failure, Result};
use crate::study::predict::Subjects;
use crate::study::predictor::{Assigned, Predictors};
use crate::study::validate::formers;
use indexmap::IndexMap;
use std::sync::Arc;

pub fn summary_columns(by: &Option<Many<String>>) -> Vec<String> {
    by.as_ref().map_or(vec!["dataset".into()], |by| by.to_vec())
}

/// Parameter values by name. Each is a formula of the row's columns and of earlier stages' values.
pub type Settings = IndexMap<String, Expression>;

/// The predictor of each row of `table`: its group's, with the values that `set` gives it.
pub fn assign(
    context: &Context,
    predictors: &Predictors,
    set: &Settings,
    table: &Table,
) -> Result<Assigned> {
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
    let one = |row: usize| {
        let predictor = predictors.of_row(table, row)?;
        if set.is_empty() {
            return Ok(predictor);
        }
        let value = |(name, column): (&'_ String, &crate::data::Column)| {
            column
                .get(row)
                .number()
                .ok_or_else(|| Failure::MissingParameter(name.clone()))
        };
        let values = set
            .keys()
            .zip(&columns)
            .map(value)
            .collect::<Result<Vec<f64>, Failure>>()?;
        let refused = |error: crate::Error| Failure::OutOfRange(error.on_one_line());
        predictor
            .with(
                set.keys().map(String::as_str).zip(values),
                context.library(),
            )
            .map(Arc::new)
            .map_err(refused)
    };
    Ok((0..table.len()).map(one).collect())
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
    let mut fluids = context.fluids(names, condition)?;
    for fluid in fluids.values_mut() {
        *fluid = fluid
            .in_edition(predictors.shared.model.edition)?
            .map_or(fluid.clone(), std::sync::Arc::new);
    }
    let mut table = fluids::describe(&fluids);
    table.fill(
        "formers",
        fluids
            .values()
            .map(|fluid| formers(&predictors.shared.model, fluid)),
    );
    if !context.dry {
        predictors
            .shared
            .model
            .check_names(context.library(), fluids.values().map(|fluid| &**fluid))?;
    }
    Ok(Subjects {
        predictors: assign(context, &predictors, set, &table)?,
        fluids,
        pressures,
    })
}
