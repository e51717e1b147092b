//! The `fit` stage.

use super::settings::summary_columns;
use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::method::{Parameter, specs, with_method};
use crate::campaign::values::{Expression, Many};
use crate::error::Result;
use crate::present::output::Output;
use crate::present::tabulate;
use crate::study::model_fit::Request;
use crate::study::validate::Residual;
use indexmap::IndexMap;

with_method! {
    /// Fits a model to measurements. Tables: the parameters, `summary`, `points`, `correlations`, `groups`, `scatters` and `folds`.
    pub struct FitStage {
        /// Datasets of points.
        data: Many<String>,
        /// Use only the points in which this holds.
        #[serde(rename = "where")]
        condition: Option<Expression>,
        model: Option<ModelSpec>,
        /// By name; `waxfit models` lists the names.
        parameters: IndexMap<String, Parameter>,
        #[serde(default)]
        residual: Residual,
        /// The columns that group the summary. Default `dataset`.
        by: Option<Many<String>>,
        /// Draw parity and residual plots.
        #[serde(default)]
        plot: bool,
    }
}

impl FitStage {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let method = self.method(context.seed())?;
        let by = summary_columns(&self.by);
        let request = Request {
            base: &context.model(self.model.as_ref())?,
            parameters: &specs(&self.parameters),
            residual: self.residual,
            method: &method,
        };
        context.check_fit(&request, &self.data, self.condition.as_ref())?;
        let points = context.points(&self.data, self.condition.as_ref())?;
        let rows = context.fittable(&points.table, request.parameters, &method.group_by)?;
        let fit = request.fit(points.take(&rows), context.library(), context.progress)?;
        let mut output = tabulate::fit(&fit.fitted, &fit.scores, &method, &by, context.units)?;
        if self.plot {
            output = tabulate::with_plots(output, &fit.scores, &by, context.units)?;
        }
        output.parameters = Some(fit.file);
        Ok(output)
    }
}
