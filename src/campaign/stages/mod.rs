//! The kinds of stage.

mod compute;
mod fit;
mod predict;
mod properties;
mod rank;
pub mod regress;
mod solubility;
mod validate;

use super::context::{Context, Output};
use super::predictor::Predictors;
use super::score::Assigned;
use super::values::Expression;
use crate::data::Table;
use crate::error::{Failure, Result};
use indexmap::IndexMap;
use std::sync::Arc;

/// One step of a campaign.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Stage {
    Validate(validate::Validate),
    Fit(fit::FitStage),
    Regress(regress::Regress),
    Rank(rank::Rank),
    Compute(compute::Compute),
    Wat(predict::Wat),
    Curve(predict::Curve),
    Envelope(predict::Envelope),
    Solubility(solubility::Solubility),
    Properties(properties::Properties),
    Fusion(properties::Fusion),
}

impl Stage {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        match self {
            Self::Validate(stage) => stage.run(context),
            Self::Fit(stage) => stage.run(context),
            Self::Regress(stage) => stage.run(context),
            Self::Rank(stage) => stage.run(context),
            Self::Compute(stage) => stage.run(context),
            Self::Wat(stage) => stage.run(context),
            Self::Curve(stage) => stage.run(context),
            Self::Envelope(stage) => stage.run(context),
            Self::Solubility(stage) => stage.run(context),
            Self::Properties(stage) => stage.run(context),
            Self::Fusion(stage) => stage.run(context),
        }
    }
}

/// Parameter values by name. Each is a formula of the row's columns and of earlier stages' values.
type Settings = IndexMap<String, Expression>;

/// The predictor of each row of `table`: its group's, with the values that `set` gives it.
fn assign(context: &Context, predictors: &Predictors, set: &Settings, table: &Table) -> Result<Assigned> {
    predictors.shared.model.check_distinct(set.keys().map(String::as_str), context.library())?;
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
            column.get(row).number().ok_or_else(|| Failure::MissingParameter(name.clone()))
        };
        let values = set.keys().zip(&columns).map(value).collect::<Result<Vec<f64>, Failure>>()?;
        let refused = |error: crate::Error| Failure::OutOfRange(error.on_one_line());
        predictor.with(set.keys().map(String::as_str).zip(values), context.library()).map(Arc::new).map_err(refused)
    };
    Ok((0..table.len()).map(one).collect())
}
