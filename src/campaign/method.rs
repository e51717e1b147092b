//! How a fit is done: the keys that `fit`, `regress` and `rank` share.

use super::values::Either;
use crate::error::Result;
use crate::fit::posterior::Sampling;
use crate::study::method::{Folding, ParameterSpec, Resampling, Split};
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

/// Its start alone, or its keys.
pub type Parameter = Either<f64, ParameterSpec>;

impl Parameter {
    pub fn spec(&self) -> ParameterSpec {
        match self {
            Self::Short(start) => ParameterSpec {
                start: Some(*start),
                ..ParameterSpec::default()
            },
            Self::Long(spec) => spec.clone(),
        }
    }
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BootstrapSpec {
    pub resamples: usize,
    /// `point`, or a column such as `system` whose groups are drawn whole. Default `point`.
    pub by: Option<String>,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ValidationSpec {
    pub method: Split,
    /// For `k-fold`. Default 5.
    pub folds: Option<usize>,
    /// The share that `hold-out` draws at random. Default 0.25, or all that `where` chooses.
    pub fraction: Option<f64>,
    /// Only the rows in which this holds are ever held out.
    #[serde(rename = "where")]
    pub condition: Option<super::values::Expression>,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PosteriorSpec {
    /// Kept from each chain. Default 1000.
    pub draws: Option<usize>,
    /// Spent by each chain on adapting. Default 500.
    pub warmup: Option<usize>,
    /// Default 4.
    pub chains: Option<usize>,
}

/// Whether to sample, or how many draws to keep from each chain.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(
    untagged,
    expecting = "true, a number of draws, or {draws, warmup, chains}"
)]
pub enum Draws {
    Usual(bool),
    Count(usize),
}

pub fn sampling(posterior: &Either<Draws, PosteriorSpec>) -> Option<Sampling> {
    let usual = Sampling::default();
    match posterior {
        Either::Short(Draws::Usual(wanted)) => wanted.then_some(usual),
        Either::Short(Draws::Count(draws)) => Some(Sampling {
            draws: *draws,
            ..usual
        }),
        Either::Long(spec) => Some(Sampling {
            draws: spec.draws.unwrap_or(usual.draws),
            warmup: spec.warmup.unwrap_or(usual.warmup),
            chains: spec.chains.unwrap_or(usual.chains),
        }),
    }
}

pub type Validation = Either<Split, ValidationSpec>;

impl Validation {
    pub fn folding(&self) -> Result<Folding> {
        Ok(match self {
            Self::Short(split) => Folding::of(*split),
            Self::Long(spec) => Folding {
                folds: spec.folds,
                fraction: spec.fraction,
                condition: spec
                    .condition
                    .as_ref()
                    .map(super::values::Expression::parse)
                    .transpose()?,
                ..Folding::of(spec.method)
            },
        })
    }
}

pub fn specs(parameters: &IndexMap<String, Parameter>) -> IndexMap<String, ParameterSpec> {
    parameters
        .iter()
        .map(|(name, parameter)| (name.clone(), parameter.spec()))
        .collect()
}

/// Declares a stage with the keys of a fit's method after its own. Flattening a struct would lose the
/// check for unknown keys.
macro_rules! with_method {
    ($(#[$about:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        $(#[$about])*
        #[derive(Debug, Clone, Default, serde::Deserialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($fields)*
            /// The columns that define the groups of `per_group` parameters.
            #[serde(default)]
            pub group_by: $crate::campaign::values::Many<String>,
            #[serde(default)]
            pub objective: $crate::fit::Objective,
            /// Where a robust objective departs from squares: in uncertainties if stated, else in the data's unit. Default 1.
            pub scale: Option<f64>,
            /// Gives each group of these columns, such as `source`, the same total weight.
            #[serde(default)]
            pub equal_weight: $crate::campaign::values::Many<String>,
            /// Gives each group of these columns, such as `source`, a scatter that is estimated with the parameters.
            #[serde(default)]
            pub scatter_by: $crate::campaign::values::Many<String>,
            /// Lets the points in each group of these columns, such as `source` or `system`, share an error.
            #[serde(default)]
            pub cluster: $crate::campaign::values::Many<String>,
            /// Samples the posterior: `true`, a number of draws, or `{draws, warmup, chains}`.
            pub posterior: Option<$crate::campaign::values::Either<$crate::campaign::method::Draws, $crate::campaign::method::PosteriorSpec>>,
            #[serde(default)]
            pub optimiser: $crate::fit::Optimiser,
            /// How many starts, counting the given one. Default 8.
            pub starts: Option<usize>,
            /// Add profile-likelihood intervals.
            #[serde(default)]
            pub profile: bool,
            /// The number of resamples, or `{resamples, by}`.
            pub bootstrap: Option<$crate::campaign::values::Either<usize, $crate::campaign::method::BootstrapSpec>>,
            pub cross_validation: Option<$crate::campaign::method::Validation>,
        }

        impl $name {
            pub fn method(&self, seed: u64) -> $crate::error::Result<$crate::study::method::Method> {
                use $crate::study::method::Method;
                let usual = Method::default();
                let starts = self.starts.unwrap_or(usual.search.starts);
                let method = Method {
                    group_by: self.group_by.to_vec(),
                    equal_weight: self.equal_weight.to_vec(),
                    scatter_by: self.scatter_by.to_vec(),
                    cluster: self.cluster.to_vec(),
                    posterior: self.posterior.as_ref().and_then($crate::campaign::method::sampling),
                    loss: $crate::fit::Loss { objective: self.objective, scale: self.scale.unwrap_or(usual.loss.scale) },
                    search: $crate::fit::Search { optimiser: self.optimiser, starts, seed },
                    profile: self.profile,
                    bootstrap: self.bootstrap.as_ref().map($crate::campaign::method::resampling),
                    cross_validation: self.cross_validation.as_ref().map(|validation| validation.folding()).transpose()?,
                };
                method.check().map(|()| method)
            }
        }
    };
}
pub(crate) use with_method;

pub fn resampling(bootstrap: &Either<usize, BootstrapSpec>) -> Resampling {
    match bootstrap {
        Either::Short(resamples) => Resampling {
            resamples: *resamples,
            by: None,
        },
        Either::Long(spec) => Resampling {
            resamples: spec.resamples,
            by: spec.by.clone().filter(|by| by != "point"),
        },
    }
}
