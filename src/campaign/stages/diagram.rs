//! The `diagram` stage.

use super::settings::{Settings, with_settings};
use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::values::{Expression, Many, Values};
use crate::data::fluids;
use crate::error::{Error, Result};
use crate::fluid::units::{P0, Pressure, Temperature};
use crate::present::diagram::figures;
use crate::present::output::Output;
use crate::present::tabulate;
use crate::study::diagram::Request;

/// The T-x diagram of a binary, or the isotherm of a ternary. Tables: the boundaries, `invariants` and `points`.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Diagram {
    /// Two or three. A binary's `x` is the mole fraction of the second.
    components: Vec<String>,
    model: Option<ModelSpec>,
    /// Parameter values, each a formula of earlier stages' values.
    #[serde(default)]
    set: Settings,
    /// A ternary's temperature, or the ends of a binary's range. Default for a binary: where it melts.
    #[serde(rename = "T_K")]
    temperatures: Option<Values>,
    /// Default 1 atm.
    #[serde(rename = "P_MPa")]
    pressure: Option<f64>,
    /// Datasets of points to draw on it.
    data: Option<Many<String>>,
    /// Use only the points in which this holds.
    #[serde(rename = "where")]
    condition: Option<Expression>,
    /// Draw the result. Default true.
    plot: Option<bool>,
}

impl Diagram {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let pressure = Pressure::from_mpa(self.pressure.unwrap_or(P0))?.mpa();
        let temperatures = match &self.temperatures {
            Some(values) => values.list(Temperature::from_kelvin)?,
            None => Vec::new(),
        };
        let model = context.model(self.model.as_ref())?;
        let library = context.library();
        let mut request = Request::new(&self.components, pressure, &temperatures, &model, library)?;
        let described = fluids::describe(&request.subjects.fluids);
        let assigned = request.subjects.predictors;
        request.subjects.predictors =
            with_settings(context, assigned, &model, &self.set, &described)?;
        let points = match (&self.data, &self.condition) {
            (Some(data), condition) => context.points(data, condition.as_ref())?.points,
            (None, None) => Vec::new(),
            (None, Some(_)) => {
                return Err(Error::input(
                    "`where` chooses among the points of `data`, and there is none",
                    "add `data`, or leave out `where`",
                ));
            }
        };
        let diagram = if context.dry {
            request.blank()
        } else {
            request.solve(&points)?
        };
        let mut output = tabulate::diagram(&diagram);
        if self.plot.unwrap_or(true) {
            output.figures = figures(&diagram, context.units);
        }
        Ok(output)
    }
}
