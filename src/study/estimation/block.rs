//! Groups that share parameters, solved as one least-squares problem.

use super::request::Regression;
use crate::error::{Choice, Error, Kind, Notice, Result, message};
use crate::fit::bootstrap::{Bootstrap, Drawn};
use crate::fit::posterior::Posterior;
use crate::fit::scatter::{GroupScatter, ScatterGroups};
use crate::fit::uncertainty::Covariance;
use crate::fit::{Errors, Fit, Problem, Progress, Row, Solution, Variable};
use crate::study::method::{Folds, Method};
use rayon::prelude::*;

pub struct Block {
    pub labels: Vec<String>,
    /// For each group, the variable of each unknown.
    pub layout: Vec<Vec<usize>>,
    pub variables: Vec<Variable>,
    /// Each variable's unknown, and its group unless it is shared.
    pub owners: Vec<(usize, Option<usize>)>,
    /// Each row of the problem with its group. The fit's own rows index this list.
    pub members: Vec<(usize, usize)>,
    pub rows: Vec<Row>,
    stated: bool,
    errors: Errors,
    /// The unit of each scatter that a posterior has as a parameter.
    pub scatters: Vec<String>,
    scatter_of: Vec<Option<usize>>,
    /// Each member's group under `scatter_by`.
    pub scatter_groups: Option<ScatterGroups>,
    /// What a bootstrap draws.
    units: Vec<usize>,
    fold_of: Vec<Option<usize>>,
    pub folds: Vec<String>,
}

pub struct Solved {
    pub best: Solution,
    pub covariance: Covariance,
    /// One for each group of `scatter_by`.
    pub scatters: Vec<GroupScatter>,
    pub profiles: Vec<[Option<f64>; 2]>,
    pub bootstrap: Option<Bootstrap>,
    pub posterior: Option<Posterior>,
    pub folds: Vec<Solution>,
    /// Each member that was held out, with its deviation if it could be solved.
    pub held_out: Vec<(usize, Option<f64>)>,
    pub outliers: Vec<usize>,
    pub warnings: Vec<Notice>,
}

/// Gives each row its own group's values.
struct Grouped<'a, P> {
    inner: &'a P,
    block: &'a Block,
    progress: &'a dyn Progress,
}

impl<P: Problem> Problem for Grouped<'_, P> {
    type Memo = P::Memo;
    type Scratch = P::Scratch;
    const TOLERANCE: f64 = P::TOLERANCE;
    const BATCH: usize = P::BATCH;

    fn residual(
        &self,
        member: usize,
        values: &[f64],
        memo: &mut P::Memo,
        scratch: &mut P::Scratch,
        gradient: &mut [f64],
    ) -> Option<f64> {
        self.progress.check().ok()?;
        let (row, group) = self.block.members[member];
        if self.block.layout.len() == 1 {
            return self.inner.residual(row, values, memo, scratch, gradient);
        }
        let layout = &self.block.layout[group];
        let mut slopes = vec![0.0; if gradient.is_empty() { 0 } else { layout.len() }];
        let residual = self.inner.residual(
            row,
            &layout.iter().map(|&k| values[k]).collect::<Vec<_>>(),
            memo,
            scratch,
            &mut slopes,
        );
        layout
            .iter()
            .zip(slopes)
            .for_each(|(&k, slope)| gradient[k] = slope);
        residual
    }
}

impl Block {
    pub fn new(study: &Regression, groups: &[(String, Vec<Row>)]) -> Result<Self> {
        let (mut variables, mut owners, mut layout) =
            (Vec::new(), Vec::new(), vec![Vec::new(); groups.len()]);
        for (k, unknown) in study.unknowns.iter().enumerate() {
            for (group, (label, _)) in groups.iter().enumerate() {
                if unknown.per_group || group == 0 {
                    let name = if unknown.per_group && groups.len() > 1 {
                        format!("{} of {label}", unknown.variable.name)
                    } else {
                        unknown.variable.name.clone()
                    };
                    variables.push(Variable {
                        name,
                        ..unknown.variable.clone()
                    });
                    owners.push((k, unknown.per_group.then_some(group)));
                }
                layout[group].push(variables.len() - 1);
            }
        }
        let all = || {
            groups
                .iter()
                .enumerate()
                .flat_map(|(group, (_, rows))| rows.iter().map(move |row| (row, group)))
        };
        let members: Vec<(usize, usize)> = all().map(|(row, group)| (row.index, group)).collect();
        let scope = if groups.len() == 1 && !groups[0].0.is_empty() {
            format!(" in group {}", groups[0].0)
        } else {
            String::new()
        };
        let free = variables
            .iter()
            .filter(|variable| variable.prior.is_none())
            .count();
        if members.len() < free {
            let cause = format!(
                "there are more parameters than points{scope}: {free} against {}",
                members.len()
            );
            return Err(Error::input(
                cause,
                message![
                    "fix some parameters, or add points; or give them a ",
                    Choice::Prior
                ],
            ));
        }

        let Method {
            bootstrap,
            cross_validation,
            search,
            ..
        } = study.method;
        let table = (bootstrap.is_some() || cross_validation.is_some()).then(|| {
            study
                .table
                .take(&members.iter().map(|member| member.0).collect::<Vec<_>>())
        });
        let table = table.unwrap_or_default();
        let units = bootstrap
            .as_ref()
            .and_then(|bootstrap| bootstrap.by.as_ref())
            .map_or(Ok((0..table.len()).collect()), |by| {
                table.group_numbers(&[by])
            })?;
        if bootstrap.is_some() && units.iter().all(|&unit| unit == 0) {
            return Err(Error::input(
                message![
                    Choice::Bootstrap,
                    format!(" has only one unit to draw{scope}")
                ],
                "draw by point, or add data",
            ));
        }
        let Folds {
            of_row: fold_of,
            names: folds,
        } = match cross_validation {
            Some(folding) if folding.over_all_rows => {
                let all = folding.deal(study.table, search.seed)?;
                Folds {
                    of_row: members.iter().map(|&(row, _)| all.of_row[row]).collect(),
                    ..all
                }
            }
            Some(folding) => folding.deal(&table, search.seed)?,
            None => Folds::default(),
        };
        let left = |fold: usize| fold_of.iter().filter(|own| **own != Some(fold)).count();
        if let Some(fold) = (0..folds.len()).find(|&fold| left(fold) < free.max(1)) {
            let shortage = format!(
                " leaves {} points for {free} parameters{scope}, without {}",
                left(fold),
                folds[fold]
            );
            return Err(Error::input(
                message![Choice::CrossValidation, shortage],
                "hold fewer points out at a time, as more folds do, or add data",
            ));
        }
        let own_rows: Vec<usize> = members.iter().map(|member| member.0).collect();
        let (scatters, scatter_of) = study
            .method
            .posterior
            .map(|_| study.scatters(&own_rows))
            .unwrap_or_default();
        Ok(Self {
            errors: study.errors(&own_rows)?,
            scatters,
            scatter_of,
            scatter_groups: study
                .scatter_groups(&all().map(|(row, _)| *row).collect::<Vec<_>>())?,
            labels: groups.iter().map(|group| group.0.clone()).collect(),
            rows: all()
                .enumerate()
                .map(|(index, (row, _))| Row { index, ..*row })
                .collect(),
            stated: members
                .iter()
                .all(|member| study.uncertainties[member.0].is_some()),
            layout,
            variables,
            owners,
            members,
            units,
            fold_of,
            folds,
        })
    }

    /// With as many parameters as points, a residual means that the model cannot get there.
    fn unreached(&self, best: &Solution) -> Option<Notice> {
        let is_exact = self.rows.len() == self.variables.len()
            && self
                .variables
                .iter()
                .all(|variable| variable.prior.is_none());
        let gaps = best
            .residuals
            .iter()
            .zip(&self.rows)
            .filter_map(|(residual, row)| Some((*residual)? * row.sigma));
        let gap = gaps
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .filter(|gap| is_exact && gap.abs() > 0.01)?;
        let names: Vec<&str> = self
            .variables
            .iter()
            .map(|variable| variable.name.as_str())
            .collect();
        Some(Kind::Unreached.says(format!(
            "no value of `{}` reaches the measurement: the closest is off by {gap:+.2}",
            names.join("`, `")
        )))
    }

    pub fn solve<P: Problem>(&self, inner: &P, method: &Method, progress: &dyn Progress) -> Solved {
        let problem = Grouped {
            inner,
            block: self,
            progress,
        };
        let fit = Fit {
            problem: &problem,
            variables: self.variables.clone(),
            rows: self.rows.clone(),
            loss: method.loss,
            stated: self.stated,
            errors: self.errors.clone(),
        };
        let scatter_groups = self.scatter_groups.as_ref();
        let search = || match scatter_groups {
            Some(groups) => {
                let found = fit.search_with_scatters(groups, method.search, progress);
                (Some(found.fit), found.minima, found.groups)
            }
            None => (None, fit.search(method.search, progress), Vec::new()),
        };
        let ((weighted, mut minima, scatters), folds) = rayon::join(search, || {
            fit.cross_validate(&self.fold_of, scatter_groups, method.search, progress)
        });
        let fit = weighted.unwrap_or(fit);
        let covariance = fit.covariance(&minima[0]);
        let mut warnings = fit.warnings(&minima, &covariance);
        let best = minima.swap_remove(0);
        warnings.splice(0..0, self.unreached(&best));
        let seed = method.search.seed;
        let posterior = method.posterior.map(|sampling| {
            let posterior = fit.posterior(
                &best,
                &covariance,
                &self.scatter_of,
                sampling,
                seed,
                progress,
            );
            warnings.extend(fit.posterior_warnings(&posterior, sampling));
            posterior
        });
        let bootstrap = method.bootstrap.as_ref().map(|spec| {
            let drawn = if spec.by.is_some() {
                Drawn::Groups(&self.units)
            } else {
                Drawn::Points
            };
            fit.bootstrap(&best, &covariance, drawn, spec.resamples, seed, progress)
        });
        let held_out = |(member, fold): (usize, &Option<usize>)| {
            Some((
                member,
                problem.residual(
                    member,
                    &folds[(*fold)?].values,
                    &mut Default::default(),
                    &mut Default::default(),
                    &mut [],
                ),
            ))
        };
        let profile = |k: usize| {
            if method.profile {
                fit.profile(&best, &covariance, k)
            } else {
                [None; 2]
            }
        };
        Solved {
            profiles: (0..self.variables.len())
                .into_par_iter()
                .map(profile)
                .collect(),
            bootstrap,
            posterior,
            held_out: self
                .fold_of
                .par_iter()
                .enumerate()
                .filter_map(held_out)
                .collect(),
            outliers: fit.outliers(&best),
            best,
            covariance,
            scatters,
            folds,
            warnings,
        }
    }
}
