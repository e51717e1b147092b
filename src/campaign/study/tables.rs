//! A study's results as tables.

use super::block::{Block, Solved};
use super::{Fitted, Group, Study};
use crate::campaign::Output;
use crate::campaign::parameter_file::Uncertainty;
use crate::campaign::score::{self, identify};
use crate::data::{Cell, Table};
use crate::error::Result;

const PARAMETER_COLUMNS: [&str; 11] = [
    "parameter",
    "group",
    "value",
    "std_error",
    "low",
    "high",
    "profile_low",
    "profile_high",
    "bootstrap_std_error",
    "bootstrap_low",
    "bootstrap_high",
];

impl Fitted {
    pub(super) fn add(&mut self, study: &Study, block: &Block, solved: Solved) {
        let Solved { best, covariance, bootstrap, .. } = &solved;
        let name = |k: usize| Cell::from(study.unknowns[block.owners[k].0].variable.name.as_str());
        let group = |k: usize| Cell::from(block.owners[k].1.map(|group| block.labels[group].as_str()));
        let alone = Some(block.labels[0].as_str()).filter(|label| block.labels.len() == 1 && !label.is_empty());
        for (k, &value) in best.values.iter().enumerate() {
            let error = covariance.std_error(k);
            let [low, high] = [-1.0, 1.0].map(|side| error.map(|error| value + side * covariance.coverage_factor * error));
            let drawn =
                bootstrap.as_ref().and_then(|bootstrap| bootstrap.interval(k)).map_or([None; 2], |interval| interval.map(Some));
            let numbers = [
                Some(value),
                error,
                low,
                high,
                solved.profiles[k][0],
                solved.profiles[k][1],
                bootstrap.as_ref().and_then(|b| b.std_error(k)),
                drawn[0],
                drawn[1],
            ];
            self.parameters.push([name(k), group(k)].into_iter().chain(numbers.map(Cell::from)).collect());
            let full_name = |k: usize| Cell::from(block.variables[k].name.as_str());
            self.correlations.extend(
                (0..k).map(|other| vec![alone.into(), full_name(other), full_name(k), covariance.correlation(other, k).into()]),
            );
            self.folds.extend(
                solved
                    .folds
                    .iter()
                    .zip(&block.folds)
                    .map(|(fold, without)| vec![name(k), group(k), without.as_str().into(), fold.values[k].into()]),
            );
        }

        let first_group = self.groups.len();
        for (label, layout) in block.labels.iter().zip(&block.layout) {
            let matrix: Option<_> = layout.iter().map(|&a| layout.iter().map(|&b| covariance.between(a, b)).collect()).collect();
            let parameters = study.unknowns.iter().map(|unknown| unknown.variable.name.clone()).collect();
            self.groups.push(Group {
                label: label.clone(),
                first_row: 0,
                values: layout.iter().map(|&k| best.values[k]).collect(),
                std_errors: layout.iter().map(|&k| covariance.std_error(k)).collect(),
                uncertainty: matrix.map(|matrix| Uncertainty {
                    parameters,
                    covariance: matrix,
                    coverage_factor: covariance.coverage_factor,
                }),
            });
        }
        for &(row, group) in block.members.iter().rev() {
            self.group_of[row] = Some(first_group + group);
            self.groups[first_group + group].first_row = row;
        }
        self.variables += best.values.len();

        let row = |member: usize| block.members[member].0;
        for &(member, deviation) in &solved.held_out {
            self.held_out[row(member)] = deviation;
            self.failures
                .extend(deviation.is_none().then(|| format!("{}: failed when held out", identify(study.table, row(member)))));
        }
        self.outliers.extend(solved.outliers.iter().map(|&member| row(member)));
        let mut warnings = solved.warnings.clone();
        if let Some(&first) = solved.outliers.first() {
            warnings.push(format!(
                "outliers, flagged and kept in the fit: {}, the first at {}",
                solved.outliers.len(),
                identify(study.table, row(first))
            ));
        }
        if let Some(failed) = bootstrap.as_ref().map(|bootstrap| bootstrap.failed).filter(|&failed| failed > 0) {
            warnings.push(format!("{failed} bootstrap resamples did not converge, and are not in the intervals"));
        }
        let open = |&k: &usize| study.method.profile && solved.profiles[k].contains(&None);
        warnings.extend(
            (0..best.values.len())
                .filter(open)
                .map(|k| format!("the profile interval of `{}` is open on one side or both", block.variables[k].name)),
        );
        self.warnings
            .extend(warnings.into_iter().map(|warning| alone.map_or(warning.clone(), |label| format!("{label}: {warning}"))));
    }

    /// `points` holds the deviations at the fitted values. `by` groups their summary.
    pub fn output(&self, study: &Study, mut points: Table, by: &[String]) -> Result<Output> {
        let method = study.method;
        let mut flagged = vec![0.0; points.len()];
        self.outliers.iter().for_each(|&row| flagged[row] = 1.0);
        points.fill("outlier", flagged);
        if method.cross_validation.is_some() {
            points.fill("held_out_deviation", self.held_out.iter().copied());
        }
        let mut output =
            Output { warnings: self.warnings.clone(), failures: score::named(&points, "failed"), ..Output::default() };
        output.failures.extend(self.failures.iter().cloned());
        output.warnings.extend(score::refusals(&points)?.into_iter().map(|refusal| format!("left out of the fit: {refusal}")));
        for (k, unknown) in study.unknowns.iter().enumerate().filter(|(_, unknown)| !unknown.per_group) {
            let (name, group) = (&unknown.variable.name, self.groups.first());
            output.constants.insert(name.clone(), group.map(|group| group.values[k]).into());
            output.constants.insert(format!("{name}.std_error"), group.and_then(|group| group.std_errors[k]).into());
        }
        output = output.with("", Table::of_rows(&PARAMETER_COLUMNS, &self.parameters));
        if !method.group_by.is_empty() {
            let mut groups =
                points.select(&method.group_by)?.take(&self.groups.iter().map(|group| group.first_row).collect::<Vec<_>>());
            for (k, unknown) in study.unknowns.iter().enumerate() {
                groups.fill(&unknown.variable.name, self.groups.iter().map(|group| group.values[k]));
                groups.fill(&format!("{}.std_error", unknown.variable.name), self.groups.iter().map(|group| group.std_errors[k]));
            }
            // A group with points in several units has no single deviation.
            let summary = score::summary(&points, &method.group_by)?;
            let single: Vec<usize> =
                summary.groups(&method.group_by)?.into_iter().filter(|rows| rows.len() == 1).flatten().collect();
            output = output.with("groups", groups.join(&summary.take(&single), &method.group_by)?);
        }
        Ok(output
            .with("summary", score::summary(&points, by)?)
            .with("points", points)
            .with("correlations", Table::of_rows(&["group", "first", "second", "correlation"], &self.correlations))
            .with("folds", Table::of_rows(&["parameter", "group", "without", "value"], &self.folds)))
    }
}
