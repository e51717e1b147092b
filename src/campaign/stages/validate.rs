//! The `validate` stage.

use super::settings::{Settings, leaks, summary_columns, with_settings};
use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::values::{Expression, Many};
use crate::error::Result;
use crate::present::output::Output;
use crate::present::tabulate;
use crate::study::far_off;
use crate::study::validate::{Residual, prepare, validate};

/// Scores a model on measurements. Tables: the summary, and `points`.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Validate {
    /// Datasets of points.
    data: Many<String>,
    /// Use only the points in which this holds.
    #[serde(rename = "where")]
    condition: Option<Expression>,
    model: Option<ModelSpec>,
    /// Parameter values, each a formula of the point's columns and of earlier stages' values.
    #[serde(default)]
    set: Settings,
    #[serde(default)]
    residual: Residual,
    /// The columns that group the summary. Default `dataset`.
    by: Option<Many<String>>,
    /// Draw parity and residual plots.
    #[serde(default)]
    plot: bool,
}

impl Validate {
    pub fn run(&self, context: &Context) -> Result<Output> {
        let predictors = context.model(self.model.as_ref())?;
        let all = context.all_points(&self.data)?;
        let model = &predictors.shared.model;
        model.check_names(context.library(), all.fluids())?;
        model.check_reach(self.set.keys().map(String::as_str), all.fluids())?;
        let points = context.points(&self.data, self.condition.as_ref())?;
        let bound = prepare(points, &predictors, self.residual, context.library())?;
        let assigned = with_settings(
            context,
            bound.assigned(),
            &predictors,
            &self.set,
            &bound.points.table,
        )?;
        let scores = validate(&bound.points, &assigned, context.progress);
        let by = summary_columns(&self.by);
        let mut output = tabulate::validation(&scores, &by)?;
        let far_off = far_off::notices(&bound.points, &assigned, &scores);
        output.warnings.extend(far_off);
        output
            .warnings
            .extend(self.residual.ignoring(model, self.set.keys()));
        output.warnings.extend(leaks(&self.set, &bound.points));
        output.warnings.extend(bound.notices);
        if self.plot {
            output = tabulate::with_plots(output, &scores, &by, context.units)?;
        }
        Ok(output)
    }
}
