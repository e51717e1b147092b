//! How a fit is done: the keys that `fit`, `regress` and `rank` share.

use super::values::{Either, Many, check_count};
use crate::data::Table;
use crate::error::{Error, Result};
use crate::fit::resample::deal;
use crate::fit::{Loss, Objective, Optimiser, Search, Variable};
use schemars::JsonSchema;
use serde::Deserialize;

/// A parameter to fit.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ParameterSpec {
    /// Default: the model's own value.
    pub start: Option<f64>,
    /// Lower and upper; `null` leaves a side open. Default: the parameter's physical limits.
    pub bounds: Option<[Option<f64>; 2]>,
    /// Hold it at `start`.
    pub fixed: bool,
    /// Fit one value for each group of `group_by`.
    pub per_group: bool,
    /// The standard deviation of a Gaussian prior about `start`.
    pub prior: Option<f64>,
}

/// Its start alone, or its keys.
pub type Parameter = Either<f64, ParameterSpec>;

impl Parameter {
    pub fn spec(&self) -> ParameterSpec {
        match self {
            Self::Short(start) => ParameterSpec { start: Some(*start), ..ParameterSpec::default() },
            Self::Long(spec) => spec.clone(),
        }
    }
}

impl ParameterSpec {
    /// `usual` is the start if none is given, and `limits` are the widest bounds that make sense.
    pub fn variable(&self, name: &str, usual: Option<f64>, limits: (f64, f64)) -> Result<Variable> {
        let refuse = |cause: &str, fix: String| Err(Error::input(format!("`{name}` {cause}"), fix));
        let [low, high] = self.bounds.unwrap_or_default();
        let bounds = (low.unwrap_or(limits.0).max(limits.0), high.unwrap_or(limits.1).min(limits.1));
        if low.is_some_and(f64::is_nan) || high.is_some_and(f64::is_nan) || bounds.0 >= bounds.1 {
            return refuse(
                "has bounds that leave no room",
                format!("give [lower, upper] within {} to {}; to hold it, use `fixed: true`", limits.0, limits.1),
            );
        }
        let Some(start) = self.start.or(usual.map(|usual| usual.clamp(bounds.0, bounds.1))) else {
            return refuse("has no start", "give it one".into());
        };
        if !(bounds.0..=bounds.1).contains(&start) || start.abs() > 1e100 {
            return refuse(&format!("starts at {start}, outside its bounds"), format!("start from {} to {}", bounds.0, bounds.1));
        }
        if self.prior.is_some_and(|prior| !(1e-100..1e100).contains(&prior)) {
            return refuse("has a prior that is not positive", "give its standard deviation".into());
        }
        // Physical limits are far wider than plausible values, so starts stay nearer than they do.
        let reach = if limits.1.is_finite() {
            0.1 * (limits.1 - limits.0)
        } else if start == 0.0 {
            1.0
        } else {
            2.0 * start.abs()
        };
        let side =
            |given: Option<f64>, near: f64| given.filter(|bound| bound.abs() < 1e100).unwrap_or(near).clamp(bounds.0, bounds.1);
        Ok(Variable {
            name: name.into(),
            start,
            bounds,
            range: (side(low, start - reach), side(high, start + reach)),
            prior: self.prior,
        })
    }
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BootstrapSpec {
    pub resamples: usize,
    /// `point`, or a column such as `system` whose groups are drawn whole. Default `point`.
    pub by: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Split {
    HoldOut,
    KFold,
    LeaveOneSystemOut,
    LeaveOneSourceOut,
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

pub type Validation = Either<Split, ValidationSpec>;

impl Validation {
    /// Each row's fold, and each fold's name. A row without one is never held out.
    pub fn folds(&self, table: &Table, seed: u64) -> Result<(Vec<Option<usize>>, Vec<String>)> {
        let spec = match self {
            Self::Short(method) => &ValidationSpec { method: *method, folds: None, fraction: None, condition: None },
            Self::Long(spec) => spec,
        };
        let rows = spec
            .condition
            .as_ref()
            .map_or(Ok((0..table.len()).collect()), |condition| table.rows_where(&condition.parse()?, &Default::default()))?;
        let (folds, names): (Vec<Option<usize>>, Vec<String>) = match spec.method {
            Split::KFold => {
                let count = check_count("folds", spec.folds.unwrap_or(5), 2)?.min(rows.len()).max(1);
                (
                    deal(rows.len(), count, seed).into_iter().map(Some).collect(),
                    (1..=count).map(|fold| format!("fold {fold}")).collect(),
                )
            }
            Split::HoldOut => {
                let fraction = spec.fraction.unwrap_or(if spec.condition.is_some() { 1.0 } else { 0.25 });
                if !(fraction > 0.0 && fraction <= 1.0) {
                    return Err(Error::input(format!("`fraction` is {fraction}"), "give a share above 0, and at most 1"));
                }
                let count = (fraction * rows.len() as f64).round().max(1.0) as usize;
                (
                    deal(rows.len(), rows.len().max(1), seed).into_iter().map(|rank| (rank < count).then_some(0)).collect(),
                    vec!["hold-out".into()],
                )
            }
            split => {
                let column = if split == Split::LeaveOneSystemOut { "system" } else { "source" };
                let chosen = table.select(&[column])?.take(&rows);
                let names = chosen.groups(&[column])?.iter().map(|rows| chosen.cell(column, rows[0]).to_string()).collect();
                (chosen.group_numbers(&[column])?.into_iter().map(Some).collect(), names)
            }
        };
        let mut fold_of = vec![None; table.len()];
        rows.into_iter().zip(folds).for_each(|(row, fold)| fold_of[row] = fold);
        Ok((fold_of, names))
    }
}

/// Declares a stage with the keys of [`Method`] after its own. Flattening a struct would lose the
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
            pub fn method(&self, seed: u64) -> $crate::error::Result<$crate::campaign::method::Method> {
                let Self { group_by, objective, scale, equal_weight, optimiser, starts, profile, bootstrap, cross_validation, .. } = self.clone();
                let (loss, search) = $crate::campaign::method::solver(objective, scale, optimiser, starts, seed)?;
                let bootstrap = bootstrap.map($crate::campaign::method::resampling).transpose()?;
                Ok($crate::campaign::method::Method { group_by, equal_weight, loss, search, profile, bootstrap, cross_validation })
            }
        }
    };
}
pub(crate) use with_method;

#[derive(Clone)]
pub struct Method {
    pub group_by: Many<String>,
    pub equal_weight: Many<String>,
    pub loss: Loss,
    pub search: Search,
    pub profile: bool,
    pub bootstrap: Option<BootstrapSpec>,
    pub cross_validation: Option<Validation>,
}

pub fn solver(
    objective: Objective,
    scale: Option<f64>,
    optimiser: Optimiser,
    starts: Option<usize>,
    seed: u64,
) -> Result<(Loss, Search)> {
    let scale = scale.unwrap_or(1.0);
    if !(1e-100..1e100).contains(&scale) {
        return Err(Error::input(format!("`scale` is {scale}"), "give a positive number"));
    }
    Ok((Loss { objective, scale }, Search { optimiser, starts: check_count("starts", starts.unwrap_or(8), 1)?, seed }))
}

pub fn resampling(bootstrap: Either<usize, BootstrapSpec>) -> Result<BootstrapSpec> {
    let BootstrapSpec { resamples, by } = match bootstrap {
        Either::Short(resamples) => BootstrapSpec { resamples, by: None },
        Either::Long(spec) => spec,
    };
    Ok(BootstrapSpec { resamples: check_count("bootstrap", resamples, 10)?, by: by.filter(|by| by != "point") })
}
