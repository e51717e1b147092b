//! Fits repeated on resampled data. Each resample also draws the centre of every prior anew.

use super::noise::{NORMAL, normal_draw, student};
use super::problem::{Errors, Fit, Problem, Progress, Row, Solution, stream};
use super::uncertainty::{Covariance, Scatter};
use crate::math::statistics::{quantile, standard_deviation};
use rand::Rng;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

/// What a bootstrap draws.
#[derive(Clone, Copy)]
pub enum Drawn<'a> {
    Points,
    /// Whole groups. Each row's is numbered from zero.
    Groups(&'a [usize]),
}

pub struct Bootstrap {
    /// Of each variable, over the resamples that solved every row and converged.
    pub std_errors: Vec<Option<f64>>,
    pub intervals: Vec<Option<[f64; 2]>>,
    pub failed: usize,
}

impl<P: Problem> Fit<'_, P> {
    /// Plain least squares draws the points themselves. Any other fit keeps them and draws their errors, since a few
    /// heavily weighted points would otherwise go missing together.
    pub fn bootstrap(
        &self,
        best: &Solution,
        covariance: &Covariance,
        drawn: Drawn,
        resamples: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Bootstrap {
        let each: Vec<usize> = (0..self.rows.len()).collect();
        let unit_of = match (drawn, &self.errors) {
            (Drawn::Groups(numbers), _) => Some(numbers),
            (_, Errors::Clustered(numbers)) => Some(&numbers[..]),
            _ => (self.is_unweighted() && self.loss.is_quadratic()).then_some(&each[..]),
        };
        let units = unit_of
            .and_then(|numbers| numbers.iter().max())
            .map_or(0, |last| last + 1);
        let tick = progress.task("bootstrap", resamples);
        let refit = |job: usize| {
            let mut rng = stream(seed, job);
            let mut fit = self.on(match unit_of {
                Some(unit_of) => self.with_units_drawn(best, unit_of, units, &mut rng),
                None => self.with_errors_drawn(best, covariance, &mut rng),
            });
            for (variable, &value) in fit.variables.iter_mut().zip(&best.values) {
                // With errors drawn about the fitted model, the fitted values are the truth.
                let centre = if unit_of.is_some() {
                    variable.start
                } else {
                    value
                };
                variable.start = variable.prior.map_or(variable.start, |prior| {
                    prior.at(centre, normal_draw(&mut rng))
                });
            }
            let solution = fit.descend(best.values.clone());
            tick();
            (solution.converged && solution.failed() == 0).then_some(solution.values)
        };
        let samples: Vec<_> = (0..resamples).into_par_iter().filter_map(refit).collect();
        let mut bootstrap = Bootstrap {
            std_errors: Vec::new(),
            intervals: Vec::new(),
            failed: resamples - samples.len(),
        };
        for (k, variable) in self.variables.iter().enumerate() {
            let mut values: Vec<f64> = samples.iter().map(|sample| sample[k]).collect();
            values.sort_by(f64::total_cmp);
            let interval = match unit_of {
                Some(_) if self.is_unweighted() && units == self.rows.len() => {
                    expanded_percentiles(&values, units, self.variables.len())
                }
                Some(_) => stretched(
                    &values,
                    best.values[k],
                    stretch_for_groups(covariance, k, units),
                ),
                None => stretched(&values, best.values[k], stretch(covariance, k)),
            };
            bootstrap.intervals.push(
                interval
                    .map(|ends| ends.map(|end| end.clamp(variable.bounds.0, variable.bounds.1))),
            );
            bootstrap.std_errors.push(standard_deviation(&values));
        }
        bootstrap
    }

    fn with_units_drawn(
        &self,
        best: &Solution,
        unit_of: &[usize],
        units: usize,
        rng: &mut impl Rng,
    ) -> Vec<Row> {
        let mut times = vec![0.0; units];
        (0..units).for_each(|_| times[rng.random_range(0..units)] += 1.0);
        let kept = (0..self.rows.len())
            .filter(|&i| times[unit_of[i]] > 0.0 && best.residuals[i].is_some());
        kept.map(|i| Row {
            weight: self.rows[i].weight * times[unit_of[i]],
            ..self.rows[i]
        })
        .collect()
    }

    /// A drawn error is half a drawn residual and half normal, by variance. Residuals alone are too lumpy for a robust
    /// loss, which has pulled some of them to zero. Points of unequal scatter keep their own size: Wu's wild bootstrap.
    fn with_errors_drawn(
        &self,
        best: &Solution,
        covariance: &Covariance,
        rng: &mut impl Rng,
    ) -> Vec<Row> {
        let measured = self.without_bounds(best);
        let residuals: Vec<f64> = measured.residuals.iter().flatten().copied().collect();
        let inflation = (residuals.len() as f64 / covariance.freedom).sqrt();
        let redraw = |(row, own): (&Row, &Option<f64>)| {
            let own = (*own)?;
            let normal = normal_draw(rng);
            let error = match (covariance.scatter, &self.errors) {
                _ if row.is_bound => own,
                (Scatter::Estimated, Errors::Unequal) => own * inflation * normal,
                (Scatter::Estimated, _) => {
                    let sign = if rng.random() { 1.0 } else { -1.0 };
                    let residual =
                        sign * inflation * residuals[rng.random_range(0..residuals.len())];
                    (residual + covariance.noise.spread * normal) * std::f64::consts::FRAC_1_SQRT_2
                }
                _ => normal,
            };
            Some(Row {
                shift: error - own,
                ..*row
            })
        };
        self.rows
            .iter()
            .zip(&best.residuals)
            .filter_map(redraw)
            .collect()
    }
}

/// Hesterberg, Am. Stat. 69 (2015) 371: plain percentiles are too narrow for a small sample.
fn expanded_percentiles(sorted: &[f64], units: usize, variables: usize) -> Option<[f64; 2]> {
    let freedom = units.saturating_sub(variables).max(1) as f64;
    let tail = Normal::standard().cdf(-student(freedom) * (units as f64 / freedom).sqrt());
    let cut = (tail * sorted.len() as f64) as usize;
    Some([*sorted.get(cut)?, sorted[sorted.len() - 1 - cut]])
}

/// Student's t over the normal's, for the part of the error that is estimated.
fn stretch(covariance: &Covariance, k: usize) -> Option<f64> {
    let own = covariance
        .half_width(k)
        .zip(covariance.std_error(k))
        .map(|(half_width, error)| half_width / error);
    (covariance.scatter != Scatter::Unknown).then(|| {
        own.filter(|own| own.is_finite())
            .unwrap_or(covariance.coverage_factors[k])
            / NORMAL
    })
}

/// The same when only so many groups are drawn, whose spread a bootstrap also underestimates.
fn stretch_for_groups(covariance: &Covariance, k: usize, groups: usize) -> Option<f64> {
    let freedom = groups.saturating_sub(1).max(1) as f64;
    let of_data = student(freedom).max(covariance.coverage_factors[k])
        * (groups as f64 / freedom).sqrt()
        / NORMAL;
    let from_prior = covariance.between(k, k).map_or(0.0, |total| {
        covariance.prior[(k, k)] / total.max(f64::MIN_POSITIVE)
    });
    Some((from_prior + (1.0 - from_prior) * of_data * of_data).sqrt())
}

/// The central 95 % of the values, stretched about the estimate.
fn stretched(sorted: &[f64], estimate: f64, stretch: Option<f64>) -> Option<[f64; 2]> {
    let end = |share: f64| Some(estimate + stretch? * (quantile(sorted, share)? - estimate));
    Some([end(0.025)?, end(0.975)?])
}
