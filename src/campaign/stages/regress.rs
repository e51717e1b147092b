//! The `regress` stage.

use crate::campaign::context::Context;
use crate::campaign::method::{Parameter, specs, with_method};
use crate::campaign::values::{Expression, Many};
use crate::error::{Error, Result};
use crate::math::formula::Formula;
use crate::present::output::Output;
use crate::present::tabulate;
use crate::study::formula_fit::Request;
use indexmap::IndexMap;

with_method! {
    /// Fits a formula to a table. Tables: the parameters, `summary`, `points`, `curve`, `correlations`, `groups` and `folds`.
    pub struct Regress {
        /// A dataset, or an earlier stage's table.
        pub from: String,
        /// Use only the rows in which this holds.
        #[serde(rename = "where")]
        pub condition: Option<Expression>,
        /// Such as `y = a*ln(x) + b`.
        pub formula: String,
        pub parameters: IndexMap<String, Parameter>,
        /// The standard uncertainty of the left side in each row.
        pub uncertainty: Option<Expression>,
        /// The columns that group the summary. Default: none.
        #[serde(default)]
        pub by: Many<String>,
        /// Draw the fit and its residuals.
        #[serde(default)]
        pub plot: bool,
    }
}

impl Regress {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let (left, right) = Formula::equation(&self.formula)?;
        let mut names = [left.names, right.names].concat();
        context.depends_on(&names);
        names.retain(|name| {
            !self.parameters.contains_key(name) && !context.constants.contains_key(name)
        });
        let table = context.table_for(&self.from, &names, self.condition.as_ref())?;
        let method = self.method(context.seed())?;
        let uncertainty = self
            .uncertainty
            .as_ref()
            .map(|expression| expression.0.as_str());
        let request = Request {
            formula: &self.formula,
            parameters: &specs(&self.parameters),
            uncertainty,
            constants: &context.constants,
            method: &method,
        };
        let table = table.take(&context.fittable(&table, request.parameters, &method.group_by)?);
        let fit = request.fit(&table, context.progress)?;
        if table.len() == 0 && !context.dry && context.is_complete() {
            return Err(Error::input(
                format!("`{}` has no row to fit", self.from),
                "check `where`",
            ));
        }
        tabulate::formula_fit(&fit, &method, &self.by, self.plot)
    }
}
