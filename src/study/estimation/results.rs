//! What a regression found.

use super::block::{Block, Solved};
use super::draws::{Draws, PosteriorEstimate};
use super::request::Regression;
use crate::error::{Kind, Notice};
use crate::fit::scatter::FEWEST_ROWS;
use crate::study::band::{KEPT_DRAWS, Uncertainty};
use crate::study::scores::{Scores, identify};

/// One fitted value. Every interval is 95 %.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ParameterEstimate {
    /// As the fit named it.
    pub name: String,
    /// The group that it holds for, unless it is shared.
    pub group: Option<String>,
    /// That of its value and its errors, such as `K`. Empty if it has none, or if it is the user's own.
    pub unit: &'static str,
    /// The best value.
    pub value: f64,
    /// Nothing if the data cannot determine it.
    pub std_error: Option<f64>,
    /// From the covariance.
    pub interval: Option<[f64; 2]>,
    /// From the profile of the cost. An end is absent if it is open, or if no profile was asked for.
    pub profile: [Option<f64>; 2],
    /// From a bootstrap.
    pub bootstrap_std_error: Option<f64>,
    /// From a bootstrap.
    pub bootstrap_interval: Option<[f64; 2]>,
    /// From a posterior.
    pub posterior: Option<PosteriorEstimate>,
}

/// How closely the errors of two fitted values go together.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Correlation {
    /// The group, if it was fitted alone.
    pub group: Option<String>,
    /// The names of the two.
    pub names: [String; 2],
    /// From −1 to 1. Nothing if either is undetermined.
    pub coefficient: Option<f64>,
}

/// A parameter's value in the fit that left one fold out.
#[derive(Debug, Clone)]
pub struct FoldValue {
    /// Its place among the estimates.
    pub parameter: usize,
    pub without: String,
    pub value: f64,
}

/// The estimated scatter of the rows in one group of `scatter_by`.
#[derive(Debug, Clone)]
pub struct ScatterEstimate {
    /// The group of `group_by`, if it was fitted alone.
    pub group: Option<String>,
    pub first_row: usize,
    pub points: usize,
    /// How many of the parameters these rows determine.
    pub leverage: f64,
    /// Their standard deviation in the unit of their errors, or its mean if they state different uncertainties.
    pub scatter: f64,
}

/// The values that hold for some rows.
#[derive(Debug, Clone)]
pub struct Group {
    pub label: String,
    pub first_row: usize,
    /// In the order of the unknowns.
    pub values: Vec<f64>,
    pub std_errors: Vec<Option<f64>>,
    /// Whether each ended on a bound, and so is no estimate.
    pub at_bounds: Vec<bool>,
    pub uncertainty: Option<Uncertainty>,
}

#[derive(Debug, Clone, Default)]
pub struct Fitted {
    /// Each unknown's name, and whether it has a value for each group.
    pub unknowns: Vec<(String, bool)>,
    pub parameters: Vec<ParameterEstimate>,
    pub correlations: Vec<Correlation>,
    pub folds: Vec<FoldValue>,
    /// The columns that name the groups of `scatters`.
    pub scatter_by: Vec<String>,
    pub scatters: Vec<ScatterEstimate>,
    pub draws: Vec<Draws>,
    pub groups: Vec<Group>,
    /// Nothing for a row whose group has no usable row.
    pub group_of: Vec<Option<usize>>,
    pub warnings: Vec<Notice>,
    /// The rows that could not be solved when they were held out.
    pub failures: Vec<String>,
    outliers: Vec<bool>,
    held_out: Option<Vec<Option<f64>>>,
}

impl Fitted {
    pub(super) fn new(regression: &Regression) -> Self {
        let rows = regression.table.len();
        Self {
            unknowns: regression
                .unknowns
                .iter()
                .map(|unknown| (unknown.variable.name.clone(), unknown.per_group))
                .collect(),
            scatter_by: regression.method.scatter_by.clone(),
            group_of: vec![None; rows],
            outliers: vec![false; rows],
            held_out: regression
                .method
                .cross_validation
                .as_ref()
                .map(|_| vec![None; rows]),
            ..Self::default()
        }
    }

    /// Adds what the fit knows of each row to the scores at the fitted values.
    pub fn complete(&self, scores: Scores) -> Scores {
        Scores {
            outliers: Some(self.outliers.clone()),
            held_out: self.held_out.clone(),
            ..scores
        }
    }

    pub(super) fn add(&mut self, regression: &Regression, block: &Block, solved: &Solved) {
        let alone = Some(block.labels[0].clone())
            .filter(|label| block.labels.len() == 1 && !label.is_empty());
        self.add_parameters(block, solved, alone.as_ref());
        self.add_groups(block, solved);
        self.add_scatters(regression, block, solved, alone.as_ref());
        if let Some(posterior) = solved.posterior.clone() {
            self.draws.push(Draws {
                group: alone.clone(),
                names: block
                    .variables
                    .iter()
                    .map(|variable| variable.name.clone())
                    .collect(),
                scatters: block.scatters.clone(),
                posterior,
            });
        }
        let row = |member: usize| block.members[member].0;
        for &(member, deviation) in &solved.held_out {
            let is_met_bound = block.rows[member].is_bound && deviation == Some(0.0);
            if let Some(held_out) = &mut self.held_out
                && !is_met_bound
            {
                held_out[row(member)] = deviation;
            }
            self.failures.extend(deviation.is_none().then(|| {
                format!(
                    "{}: failed when held out",
                    identify(regression.table, row(member))
                )
            }));
        }
        solved
            .outliers
            .iter()
            .for_each(|&member| self.outliers[row(member)] = true);
        let of_group = |warning: Notice| match &alone {
            Some(label) => warning.within(label),
            None => warning,
        };
        self.warnings.extend(
            warnings(regression, block, solved)
                .into_iter()
                .map(of_group),
        );
    }

    fn add_parameters(&mut self, block: &Block, solved: &Solved, alone: Option<&String>) {
        let Solved {
            best,
            covariance,
            bootstrap,
            ..
        } = solved;
        for (k, (&value, &(unknown, group))) in best.values.iter().zip(&block.owners).enumerate() {
            let parameter = self.parameters.len();
            self.parameters.push(ParameterEstimate {
                name: self.unknowns[unknown].0.clone(),
                group: group.map(|group| block.labels[group].clone()),
                unit: "",
                value,
                std_error: covariance.std_error(k),
                interval: covariance
                    .half_width(k)
                    .map(|half_width| [value - half_width, value + half_width]),
                profile: solved.profiles[k],
                bootstrap_std_error: bootstrap
                    .as_ref()
                    .and_then(|bootstrap| bootstrap.std_errors[k]),
                bootstrap_interval: bootstrap
                    .as_ref()
                    .and_then(|bootstrap| bootstrap.intervals[k]),
                posterior: solved
                    .posterior
                    .as_ref()
                    .and_then(|posterior| PosteriorEstimate::of(posterior, k)),
            });
            self.correlations.extend((0..k).map(|other| Correlation {
                group: alone.cloned(),
                names: [other, k].map(|variable| block.variables[variable].name.clone()),
                coefficient: covariance.correlation(other, k),
            }));
            let folds = solved.folds.iter().zip(&block.folds);
            self.folds.extend(folds.map(|(fold, without)| FoldValue {
                parameter,
                without: without.clone(),
                value: fold.values[k],
            }));
        }
    }

    fn add_scatters(
        &mut self,
        regression: &Regression,
        block: &Block,
        solved: &Solved,
        alone: Option<&String>,
    ) {
        let Some(grouping) = &block.scatter_groups else {
            return;
        };
        let mut groups = vec![Vec::new(); solved.scatters.len()];
        for (member, &group) in grouping.of_row.iter().enumerate() {
            groups[group].push(member);
        }
        let row = |member: usize| block.members[member].0;
        let sigma = |&member: &usize| block.rows[member].sigma / regression.scale(row(member));
        for (members, found) in groups.iter().zip(&solved.scatters) {
            let mean_sigma = members.iter().map(sigma).sum::<f64>() / members.len() as f64;
            self.scatters.push(ScatterEstimate {
                group: alone.cloned(),
                first_row: row(members[0]),
                points: members.len(),
                leverage: found.leverage,
                scatter: found.scatter * mean_sigma,
            });
        }
    }

    fn add_groups(&mut self, block: &Block, solved: &Solved) {
        let Solved {
            best, covariance, ..
        } = solved;
        let is_at_bound = |&k: &usize| {
            let (low, high) = block.variables[k].bounds;
            best.values[k] <= low || best.values[k] >= high
        };
        let first_group = self.groups.len();
        for (label, layout) in block.labels.iter().zip(&block.layout) {
            let parameters = self.unknowns.iter().map(|(name, _)| name.clone()).collect();
            self.groups.push(Group {
                label: label.clone(),
                first_row: 0,
                values: layout.iter().map(|&k| best.values[k]).collect(),
                std_errors: layout.iter().map(|&k| covariance.std_error(k)).collect(),
                at_bounds: layout.iter().map(is_at_bound).collect(),
                uncertainty: uncertainty(parameters, layout, solved),
            });
        }
        for &(row, group) in block.members.iter().rev() {
            self.group_of[row] = Some(first_group + group);
            self.groups[first_group + group].first_row = row;
        }
    }
}

/// Of the variables in `layout`. Nothing if one is undetermined.
fn uncertainty(parameters: Vec<String>, layout: &[usize], solved: &Solved) -> Option<Uncertainty> {
    let covariance = &solved.covariance;
    let matrix = |at: &dyn Fn(usize, usize) -> Option<f64>| {
        layout
            .iter()
            .map(|&a| layout.iter().map(|&b| at(a, b)).collect())
            .collect::<Option<Vec<Vec<f64>>>>()
    };
    let has_priors = layout.iter().any(|&k| covariance.prior[(k, k)] > 0.0);
    let all = solved
        .posterior
        .as_ref()
        .map_or(&[][..], |posterior| &posterior.draws);
    let kept = all.iter().step_by((all.len() / KEPT_DRAWS).max(1));
    Some(Uncertainty {
        parameters,
        covariance: matrix(&|a, b| covariance.between(a, b))?,
        coverage_factor: layout
            .iter()
            .map(|&k| covariance.coverage_factors[k])
            .fold(0.0, f64::max),
        from_priors: matrix(&|a, b| has_priors.then(|| covariance.prior[(a, b)]))
            .unwrap_or_default(),
        draws: kept
            .map(|draw| layout.iter().map(|&k| draw[k]).collect())
            .collect(),
    })
}

/// A notice for each unit with too few points to have a scatter of its own.
fn assumed_scatters(regression: &Regression, block: &Block) -> Vec<Notice> {
    let Some(grouping) = &block.scatter_groups else {
        return Vec::new();
    };
    let notice = |unit: usize| {
        grouping.usual[unit]?;
        let members = || {
            (0..block.rows.len()).filter(|&member| grouping.units[grouping.of_row[member]] == unit)
        };
        let measurements = members()
            .filter(|&member| !block.rows[member].is_bound)
            .count();
        let name = regression
            .table
            .cell("unit", block.members[members().next()?].0);
        (measurements < FEWEST_ROWS).then(|| {
            Kind::Intervals.says(format!(
                "too few points are in {name} to estimate a scatter, so they keep their stated uncertainty, or else the usual one of their quantity"
            ))
        })
    };
    (0..grouping.usual.len()).filter_map(notice).collect()
}

fn warnings(regression: &Regression, block: &Block, solved: &Solved) -> Vec<Notice> {
    let mut warnings = solved.warnings.clone();
    warnings.extend(assumed_scatters(regression, block));
    if let Some(&first) = solved.outliers.first() {
        let place = identify(regression.table, block.members[first].0);
        warnings.push(Kind::Outliers.says(format!(
            "outliers, flagged and kept in the fit: {}, the first at {place}",
            solved.outliers.len()
        )));
    }
    if let Some(failed) = solved
        .bootstrap
        .as_ref()
        .map(|bootstrap| bootstrap.failed)
        .filter(|&failed| failed > 0)
    {
        warnings.push(Kind::Intervals.says(format!(
            "{failed} bootstrap resamples did not converge, and are not in the intervals"
        )));
    }
    let open = block
        .variables
        .iter()
        .zip(&solved.profiles)
        .filter(|(_, ends)| regression.method.profile && ends.contains(&None));
    warnings.extend(open.map(|(variable, _)| {
        Kind::Intervals.says(format!(
            "the profile interval of `{}` is open on one side or both",
            variable.name
        ))
    }));
    warnings
}
