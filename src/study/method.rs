//! What to fit, and how.

use crate::data::Table;
use crate::error::{Choice, Error, Piece, Result, message};
use crate::fit::posterior::Sampling;
use crate::fit::resample::deal;
use crate::fit::{Loss, Objective, Optimiser, Prior, Search, Variable};
use crate::limits::REPEATS;
use crate::math::formula::Formula;
use schemars::JsonSchema;
use serde::Deserialize;

pub fn check_count(name: impl Into<Piece>, count: usize, least: usize) -> Result<usize> {
    let refusal = || {
        Error::input(
            message![name.into(), format!(" is {count}")],
            format!("give from {least} to the limit of {REPEATS}"),
        )
    };
    (least..=REPEATS)
        .contains(&count)
        .then_some(count)
        .ok_or_else(refusal)
}

/// A parameter to fit.
#[derive(Debug, Clone, Default, serde::Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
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
    /// The same for the parameter's logarithm: 0.7 means a factor of two.
    pub log_prior: Option<f64>,
}

impl ParameterSpec {
    /// `usual` is the start if none is given, and `limits` are the widest bounds that make sense.
    pub(crate) fn variable(
        &self,
        name: &str,
        usual: Option<f64>,
        limits: (f64, f64),
    ) -> Result<Variable> {
        let refuse = |cause: &str, fix: crate::error::Message| {
            Err(Error::input(format!("`{name}` {cause}"), fix))
        };
        let [low, high] = self.bounds.unwrap_or_default();
        let bounds = (
            low.unwrap_or(limits.0).max(limits.0),
            high.unwrap_or(limits.1).min(limits.1),
        );
        if low.is_some_and(f64::is_nan) || high.is_some_and(f64::is_nan) || bounds.0 >= bounds.1 {
            return refuse(
                "has bounds that leave no room",
                message![
                    format!(
                        "give a lower and an upper bound within {} to {}; to hold it, use ",
                        limits.0, limits.1
                    ),
                    Choice::Fixed
                ],
            );
        }
        let Some(start) = self
            .start
            .or(usual.map(|usual| usual.clamp(bounds.0, bounds.1)))
        else {
            return refuse("has no start", "give it one".into());
        };
        if !(bounds.0..=bounds.1).contains(&start) || start.abs() > 1e100 {
            return refuse(
                &format!("starts at {start}, outside its bounds"),
                format!("start from {} to {}", bounds.0, bounds.1).into(),
            );
        }
        if self.log_prior.is_some() && (self.prior.is_some() || start <= 0.0) {
            return refuse(
                "has a `log_prior` with a `prior`, or with a start that is not positive",
                "keep one prior, and start above zero".into(),
            );
        }
        let bounds = if self.log_prior.is_some() {
            (bounds.0.max(start * 1e-9), bounds.1)
        } else {
            bounds
        };
        if self
            .prior
            .or(self.log_prior)
            .is_some_and(|prior| !(1e-100..1e100).contains(&prior))
        {
            return refuse(
                "has a prior that is not positive",
                "give its standard deviation".into(),
            );
        }
        // Physical limits are far wider than plausible values, so starts stay nearer than they do.
        let reach = if let Some(spread) = self.log_prior {
            start * spread.min(0.9)
        } else if limits.1.is_finite() {
            0.1 * (limits.1 - limits.0)
        } else if start == 0.0 {
            1.0
        } else {
            2.0 * start.abs()
        };
        let side = |given: Option<f64>, near: f64| {
            given
                .filter(|bound| bound.abs() < 1e100)
                .unwrap_or(near)
                .clamp(bounds.0, bounds.1)
        };
        Ok(Variable {
            name: name.into(),
            start,
            bounds,
            range: (side(low, start - reach), side(high, start + reach)),
            prior: self
                .prior
                .map(Prior::Normal)
                .or(self.log_prior.map(Prior::LogNormal)),
        })
    }
}

/// How points are held out of a fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Split {
    /// A random share, once.
    HoldOut,
    /// Each of several random shares in turn.
    KFold,
    /// Each mixture in turn.
    LeaveOneSystemOut,
    /// Each source in turn.
    LeaveOneSourceOut,
}

/// A cross-validation.
#[derive(Debug, Clone)]
pub struct Folding {
    pub split: Split,
    pub folds: Option<usize>,
    pub fraction: Option<f64>,
    /// Only the rows in which this holds are ever held out.
    pub condition: Option<Formula>,
    /// Deals the rows that the model does not cover too, so that every model gets the same folds.
    pub over_all_rows: bool,
}

/// The fold of each row, and the name of each fold. A row without a fold is never held out.
#[derive(Default)]
pub struct Folds {
    pub of_row: Vec<Option<usize>>,
    pub names: Vec<String>,
}

impl Folding {
    pub fn of(split: Split) -> Self {
        Self {
            split,
            folds: None,
            fraction: None,
            condition: None,
            over_all_rows: false,
        }
    }

    pub fn deal(&self, table: &Table, seed: u64) -> Result<Folds> {
        let rows = match &self.condition {
            Some(condition) => table.rows_where(condition, &Default::default())?,
            None => (0..table.len()).collect(),
        };
        let Folds {
            of_row: chosen,
            names,
        } = match self.split {
            Split::KFold => self.k_fold(rows.len(), seed)?,
            Split::HoldOut => self.hold_out(rows.len(), seed)?,
            Split::LeaveOneSystemOut => {
                by_column(&table.select(&["system"])?.take(&rows), "system")?
            }
            Split::LeaveOneSourceOut => {
                by_column(&table.select(&["source"])?.take(&rows), "source")?
            }
        };
        let mut of_row = vec![None; table.len()];
        rows.into_iter()
            .zip(chosen)
            .for_each(|(row, fold)| of_row[row] = fold);
        Ok(Folds { of_row, names })
    }

    fn k_fold(&self, rows: usize, seed: u64) -> Result<Folds> {
        let count = check_count(Choice::Folds, self.folds.unwrap_or(5), 2)?
            .min(rows)
            .max(1);
        let names = (1..=count).map(|fold| format!("fold {fold}")).collect();
        Ok(Folds {
            of_row: deal(rows, count, seed).into_iter().map(Some).collect(),
            names,
        })
    }

    fn hold_out(&self, rows: usize, seed: u64) -> Result<Folds> {
        let fraction = self
            .fraction
            .unwrap_or(if self.condition.is_some() { 1.0 } else { 0.25 });
        if !(fraction > 0.0 && fraction <= 1.0) {
            return Err(Error::input(
                format!("`fraction` is {fraction}"),
                "give a share above 0, and at most 1",
            ));
        }
        let count = (fraction * rows as f64).round().max(1.0) as usize;
        let of_row = deal(rows, rows.max(1), seed)
            .into_iter()
            .map(|rank| (rank < count).then_some(0))
            .collect();
        Ok(Folds {
            of_row,
            names: vec!["hold-out".into()],
        })
    }
}

fn by_column(table: &Table, column: &str) -> Result<Folds> {
    let names = table
        .groups(&[column])?
        .iter()
        .map(|rows| table.cell(column, rows[0]).to_string())
        .collect();
    Ok(Folds {
        of_row: table
            .group_numbers(&[column])?
            .into_iter()
            .map(Some)
            .collect(),
        names,
    })
}

/// A bootstrap.
#[derive(Debug, Clone)]
pub struct Resampling {
    pub resamples: usize,
    /// The column whose groups are drawn whole. Nothing for single points.
    pub by: Option<String>,
}

#[derive(Debug, Clone)]
pub struct Method {
    /// The columns that define the groups of `per_group` parameters.
    pub group_by: Vec<String>,
    /// The columns whose groups each get the same total weight.
    pub equal_weight: Vec<String>,
    /// The columns whose groups each get a scatter that is estimated with the parameters.
    pub scatter_by: Vec<String>,
    /// The columns whose groups may share an error.
    pub cluster: Vec<String>,
    pub posterior: Option<Sampling>,
    pub loss: Loss,
    pub search: Search,
    pub profile: bool,
    pub bootstrap: Option<Resampling>,
    pub cross_validation: Option<Folding>,
}

impl Default for Method {
    fn default() -> Self {
        Self {
            group_by: Vec::new(),
            equal_weight: Vec::new(),
            scatter_by: Vec::new(),
            cluster: Vec::new(),
            posterior: None,
            loss: Loss {
                objective: Objective::LeastSquares,
                scale: 1.0,
            },
            search: Search {
                optimiser: Optimiser::MultiStart,
                starts: 8,
                seed: 1,
            },
            profile: false,
            bootstrap: None,
            cross_validation: None,
        }
    }
}

impl Method {
    pub fn check(&self) -> Result<()> {
        if !(1e-100..1e100).contains(&self.loss.scale) {
            return Err(Error::input(
                message![Choice::Scale, format!(" is {}", self.loss.scale)],
                "give a positive number",
            ));
        }
        check_count(Choice::Starts, self.search.starts, 1)?;
        if let Some(Sampling {
            draws,
            warmup,
            chains,
        }) = self.posterior
        {
            check_count("the number of draws", draws, 20)?;
            check_count("`warmup`", warmup, 50)?;
            check_count("`chains`", chains, 1)?;
            check_count("chains × draws", chains * draws, 20)?;
            if !self.scatter_by.is_empty() {
                return Err(Error::input(
                    message![
                        "a posterior has one scatter for each unit, which ",
                        Choice::ScatterBy,
                        " denies"
                    ],
                    message![
                        "remove it, or use ",
                        Choice::Bootstrap,
                        " in place of ",
                        Choice::Posterior
                    ],
                ));
            }
            if !self.equal_weight.is_empty() || !self.cluster.is_empty() {
                let denial = if self.cluster.is_empty() {
                    Choice::EqualWeight
                } else {
                    Choice::Cluster
                };
                return Err(Error::input(
                    message![
                        "a posterior takes every point as independent evidence, which ",
                        denial,
                        " denies"
                    ],
                    message![
                        "remove it, or use ",
                        Choice::Bootstrap,
                        " in place of ",
                        Choice::Posterior
                    ],
                ));
            }
        }
        self.bootstrap.iter().try_for_each(|bootstrap| {
            check_count(Choice::Bootstrap, bootstrap.resamples, 10).map(drop)
        })
    }
}
