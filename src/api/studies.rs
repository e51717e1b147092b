//! Validating and fitting.

use super::inputs::Measurements;
use super::model::Model;
use super::results::{Interrupt, Results, Table};
use crate::error::{Failure, Keys, Notice, Result, notice};
use crate::fit::posterior::Sampling;
use crate::fit::{Loss, Objective, Search, Silent};
use crate::measurement::Unit;
use crate::present::tabulate;
use crate::present::units::Units;
use crate::study::estimation::{Correlation, Fitted, ParameterEstimate};
use crate::study::method::{Folding, Method, ParameterSpec, Resampling, Split};
use crate::study::model_fit::Request;
use crate::study::predictor::{Status, value};
use crate::study::scores::{Scores, Summary};
use crate::study::validate::{Residual, score};

/// How one measurement fared.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PointResult {
    /// Of both values.
    pub unit: Unit,
    /// As it was read.
    pub measured: f64,
    /// Nothing unless the status is [`Status::Ok`].
    pub calculated: Option<f64>,
    /// The ends of the 95 % interval of `calculated`, if the model has one.
    pub band: Option<[f64; 2]>,
    /// How the calculation ended.
    pub status: Status,
    /// Why it has no value.
    pub failure: Option<Failure>,
}

/// A model against measurements.
#[derive(Debug, Clone)]
pub struct Validation {
    pub(super) scores: Scores,
    notices: Vec<Notice>,
    warnings: Vec<String>,
}

impl Validation {
    /// In the order in which they were read.
    pub fn points(&self) -> impl ExactSizeIterator<Item = PointResult> {
        self.scores
            .answers
            .iter()
            .enumerate()
            .map(|(row, answer)| PointResult {
                unit: self.scores.units[row],
                measured: self.scores.measured[row],
                calculated: value(answer),
                band: answer.as_ref().ok().and_then(|estimate| estimate.band),
                status: Status::of(answer),
                failure: answer.as_ref().err().cloned(),
            })
    }

    /// One for each unit among the points.
    pub fn summaries(&self) -> Vec<Summary> {
        self.scores
            .by_unit()
            .iter()
            .map(|rows| self.scores.summary(rows))
            .collect()
    }

    /// Where the model is extrapolated, and which points have no value.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The summaries as the main table, `points`, and the parity and residual plots.
    pub fn results(&self) -> Result<Results> {
        let mut output = tabulate::validation(&self.scores, &[])?;
        output.warnings.extend(self.notices.iter().cloned());
        tabulate::with_plots(output, &self.scores, &["system".into()], Units::default())
            .map(Results::of)
    }

    /// `failures` are those that the scores do not show.
    fn new(scores: Scores, notices: Vec<Notice>, failures: &[String]) -> Result<Self> {
        let mut all = notices.clone();
        let mut failures = failures.to_vec();
        if scores.answers.iter().any(|answer| {
            answer
                .as_ref()
                .map_or(true, |estimate| estimate.no_band.is_some())
        }) {
            let output = tabulate::validation(&scores, &[])?;
            all.extend(output.all_warnings());
            failures.extend(output.failures);
        }
        let warnings = [notice::listed(&all, &Keys), failures].concat();
        Ok(Self {
            scores,
            notices,
            warnings,
        })
    }
}

/// What to fit, and how. The fields are the keys of a campaign's `fit` stage.
#[derive(Debug, Clone, Default, serde::Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct FitOptions {
    /// By name.
    pub parameters: Vec<(String, ParameterSpec)>,
    /// What is compared at a liquidus point.
    pub residual: Residual,
    /// What is minimised.
    pub objective: Objective,
    /// Where a robust objective departs from squares. Default 1.
    pub scale: Option<f64>,
    /// The columns that define the groups of `per_group` parameters.
    pub group_by: Vec<String>,
    /// Columns, such as `source`, whose groups each get the same total weight.
    pub equal_weight: Vec<String>,
    /// Columns, such as `source`, whose groups each get a scatter that is estimated with the parameters.
    pub scatter_by: Vec<String>,
    /// Columns, such as `source`, in whose groups the points may share an error.
    pub cluster: Vec<String>,
    /// Samples the posterior with four chains, and keeps this many draws from each.
    pub posterior: Option<usize>,
    /// How many starts, counting the given one. Default 8.
    pub starts: Option<usize>,
    /// Adds profile-likelihood intervals.
    pub profile: bool,
    /// Adds bootstrap intervals from this many resamples.
    pub bootstrap: Option<usize>,
    /// Adds held-out deviations.
    pub cross_validation: Option<Split>,
    /// Seeds every start, fold and resample. Default 1.
    pub seed: Option<u64>,
    /// Lets another thread stop the fit.
    #[serde(skip)]
    pub interrupt: Interrupt,
}

impl FitOptions {
    /// Fits these parameters from these starts, by least squares.
    pub fn new<'a>(starts: impl IntoIterator<Item = (&'a str, f64)>) -> Self {
        let parameter = |(name, start): (&str, f64)| {
            (
                name.to_owned(),
                ParameterSpec {
                    start: Some(start),
                    ..ParameterSpec::default()
                },
            )
        };
        Self {
            parameters: starts.into_iter().map(parameter).collect(),
            ..Self::default()
        }
    }

    fn method(&self) -> Result<Method> {
        let usual = Method::default();
        let method = Method {
            group_by: self.group_by.clone(),
            equal_weight: self.equal_weight.clone(),
            scatter_by: self.scatter_by.clone(),
            cluster: self.cluster.clone(),
            posterior: self.posterior.map(|draws| Sampling {
                draws,
                ..Sampling::default()
            }),
            loss: Loss {
                objective: self.objective,
                scale: self.scale.unwrap_or(usual.loss.scale),
            },
            search: Search {
                starts: self.starts.unwrap_or(usual.search.starts),
                seed: self.seed.unwrap_or(usual.search.seed),
                ..usual.search
            },
            profile: self.profile,
            bootstrap: self.bootstrap.map(|resamples| Resampling {
                resamples,
                by: None,
            }),
            cross_validation: self.cross_validation.map(Folding::of),
        };
        method.check().map(|()| method)
    }
}

/// A fitted model, with what the fit found.
#[derive(Debug, Clone)]
pub struct Fit {
    model: Model,
    method: Method,
    fitted: Fitted,
    validation: Validation,
}

impl Fit {
    /// Its predictions carry the fit's uncertainty.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// In the order in which they were asked for.
    pub fn parameters(&self) -> &[ParameterEstimate] {
        &self.fitted.parameters
    }

    /// Of each pair of parameters.
    pub fn correlations(&self) -> &[Correlation] {
        &self.fitted.correlations
    }

    /// The measurements against the fitted model. Its warnings include all that is doubtful about the fit.
    pub fn validation(&self) -> &Validation {
        &self.validation
    }

    /// The tables and figures of a `fit` stage: the parameters as the main table, `summary`, `points`, `correlations`, and
    /// the `groups`, `scatters` and `draws` that the options asked for.
    pub fn results(&self) -> Result<Results> {
        let scores = &self.validation.scores;
        let output = tabulate::fit(&self.fitted, scores, &self.method, &[], Units::default())?;
        tabulate::with_plots(output, scores, &["system".into()], Units::default()).map(Results::of)
    }

    /// A row for each parameter.
    pub fn table(&self) -> Table {
        Table(tabulate::parameters(&self.fitted))
    }
}

impl Model {
    /// Calculates every measurement.
    ///
    /// ```
    /// use waxfit::{Measurements, Model};
    ///
    /// let measured = Measurements::read("datasets/jennings2005_toluene_C28.csv", None, &Default::default())?;
    /// let summary = Model::preset("coutinho2000")?.validate(&measured)?.summaries()[0];
    /// assert!(summary.failed == 0 && summary.deviations.is_some_and(|deviations| deviations.aad < 1.0));
    /// # Ok::<(), waxfit::Error>(())
    /// ```
    pub fn validate(&self, measurements: &Measurements) -> Result<Validation> {
        let (scores, notices) = score(
            measurements.points.clone(),
            &self.predictors,
            self.library(),
            &Silent,
        )?;
        Validation::new(scores, notices, &[])
    }

    /// Fits some parameters, and keeps this model's values for the others. `examples/fit_nrtl.rs` is a whole program.
    pub fn fit(&self, measurements: &Measurements, options: &FitOptions) -> Result<Fit> {
        let library = self.library();
        self.core().check_distinct(
            options.parameters.iter().map(|(name, _)| name.as_str()),
            library,
        )?;
        let parameters = options.parameters.iter().cloned().collect();
        let method = options.method()?;
        let request = Request {
            base: &self.predictors,
            parameters: &parameters,
            residual: options.residual,
            method: &method,
        };
        request
            .starting_model(library)?
            .check_names(library, measurements.points.fluids())?;
        request.check(measurements.points.clone(), library)?;
        let fit = request.fit(measurements.points.clone(), library, &options.interrupt)?;
        Ok(Fit {
            model: Self::of(&fit.file, self.components())?,
            method,
            validation: Validation::new(
                fit.scores,
                fit.fitted.warnings.clone(),
                &fit.fitted.failures,
            )?,
            fitted: fit.fitted,
        })
    }
}
