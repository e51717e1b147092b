//! The `rank` stage.

use super::settings::summary_columns;
use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::method::{Parameter, specs, with_method};
use crate::campaign::values::{Either, Expression, Many};
use crate::error::Result;
use crate::models::Model;
use crate::present::output::{Output, Part};
use crate::present::{plots, tabulate};
use crate::study::method::Method;
use crate::study::model_fit::Request;
use crate::study::predictors::Chosen;
use crate::study::rank;
use indexmap::IndexMap;

/// A model to rank, and what to fit in it first.
#[derive(Debug, Clone, Default, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Entrant {
    model: Option<ModelSpec>,
    parameters: IndexMap<String, Parameter>,
}

with_method! {
    /// Ranks models on the points that all of them solve. Tables: the ranking, `summary`, `matrix`, `points`, `parameters` and `scatters`.
    pub struct Rank {
        /// Datasets of points.
        data: Many<String>,
        /// Use only the points in which this holds.
        #[serde(rename = "where")]
        condition: Option<Expression>,
        /// `all` for every preset, a list of models, or `{label: {model, parameters}}`.
        models: Option<Either<Many<String>, IndexMap<String, Entrant>>>,
        /// The columns that group the summary and the matrix. Default `dataset`.
        by: Option<Many<String>>,
    }
}

impl Rank {
    fn entrants(&self) -> IndexMap<String, Entrant> {
        let named = |name: &str| {
            (
                name.to_owned(),
                Entrant {
                    model: Some(Either::Short(name.into())),
                    ..Entrant::default()
                },
            )
        };
        match &self.models {
            Some(Either::Long(entrants)) => entrants.clone(),
            Some(Either::Short(names)) if names[..] != ["all"] => {
                names.iter().map(|name| named(name)).collect()
            }
            _ => Model::presets().map(named).collect(),
        }
    }

    fn score(
        &self,
        context: &Context,
        label: &str,
        entrant: &Entrant,
        method: &Method,
    ) -> Result<rank::Entrant> {
        let mut model = context.model(entrant.model.as_ref())?;
        if entrant.model.is_some() {
            model.chosen = Chosen::AsItIs;
        }
        let parameters = specs(&entrant.parameters);
        if !parameters.is_empty() {
            let request = Request {
                base: &model,
                parameters: &parameters,
                residual: Default::default(),
                method,
            };
            context.check_fit(&request, &self.data, self.condition.as_ref())?;
        }
        let points = context.points(&self.data, self.condition.as_ref())?;
        rank::Entrant::score(
            label,
            &model,
            &parameters,
            method,
            points,
            context.library(),
            context.progress,
        )
    }

    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let method = self.method(context.seed())?;
        let scored = self
            .entrants()
            .iter()
            .map(|(label, entrant)| self.score(context, label, entrant, &method))
            .collect::<Result<Vec<_>>>()?;
        let mut output = tabulate::ranking(
            &scored,
            &rank::rank(&scored)?,
            &summary_columns(&self.by),
            context.units,
        )?;
        let units: Vec<_> = scored
            .iter()
            .flat_map(|entrant| entrant.scores.units.iter().copied())
            .collect();
        output.figures = plots::deviations(
            &output[Part::Points],
            &units,
            &["model".into()],
            context.units,
        )?;
        Ok(output)
    }
}
