//! Fits repeated on other rows: the bootstrap and cross-validation.

use super::uncertainty::student;
use super::{Fit, Problem, Progress, Row, Search, Silent, Solution, stream};
use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

/// The values of the resamples that solved every row and converged.
pub struct Bootstrap {
    samples: Vec<Vec<f64>>,
    pub failed: usize,
    units: usize,
}

impl Bootstrap {
    pub fn std_error(&self, k: usize) -> Option<f64> {
        let count = (self.samples.len() > 1).then_some(self.samples.len() as f64)?;
        let mean = self.samples.iter().map(|sample| sample[k]).sum::<f64>() / count;
        Some((self.samples.iter().map(|sample| (sample[k] - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt())
    }

    /// Hesterberg's expanded percentiles, since plain ones are too narrow for a small sample.
    pub fn interval(&self, k: usize) -> Option<[f64; 2]> {
        let mut values: Vec<f64> = self.samples.iter().map(|sample| sample[k]).collect();
        values.sort_by(f64::total_cmp);
        let freedom = self.units.saturating_sub(self.samples.first()?.len()).max(1);
        let tail = Normal::standard().cdf(-student(freedom) * (self.units as f64 / freedom as f64).sqrt());
        let cut = (tail * values.len() as f64) as usize;
        Some([values[cut], values[values.len() - 1 - cut]])
    }
}

/// A fold for each of `count` rows, dealt at random.
pub fn deal(count: usize, folds: usize, seed: u64) -> Vec<usize> {
    let mut dealt: Vec<usize> = (0..count).map(|i| i % folds).collect();
    dealt.shuffle(&mut stream(seed, usize::MAX));
    dealt
}

impl<P: Problem> Fit<'_, P> {
    /// Draws whole units with replacement. `unit_of` numbers each row's unit from zero.
    pub fn bootstrap(
        &self,
        best: &Solution,
        unit_of: &[usize],
        resamples: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Bootstrap {
        let (units, tick) = (unit_of.iter().max().map_or(0, |last| last + 1), progress.task("bootstrap", resamples));
        let refit = |job: usize| {
            let (mut rng, mut drawn) = (stream(seed, job), vec![0.0; units]);
            (0..units).for_each(|_| drawn[rng.random_range(0..units)] += 1.0);
            let rows = self
                .rows
                .iter()
                .zip(unit_of)
                .zip(&best.residuals)
                .filter(|((_, unit), solved)| drawn[**unit] > 0.0 && solved.is_some());
            let solution = self
                .on(rows.map(|((row, &unit), _)| Row { weight: row.weight * drawn[unit], ..*row }).collect())
                .descend(best.values.clone());
            tick();
            (solution.converged && solution.failed() == 0).then_some(solution.values)
        };
        let samples: Vec<_> = (0..resamples).into_par_iter().filter_map(refit).collect();
        Bootstrap { failed: resamples - samples.len(), samples, units }
    }

    /// For each fold, the values fitted without it. Each fit begins at the given start and not at
    /// the full fit's answer, which has seen the fold.
    pub fn cross_validate(&self, fold_of: &[Option<usize>], search: Search, progress: &dyn Progress) -> Vec<Solution> {
        let folds = fold_of.iter().flatten().max().map_or(0, |last| last + 1);
        let tick = progress.task("cross-validation", folds);
        let without = |fold: usize| {
            let rows = self.rows.iter().zip(fold_of).filter(|(_, own)| **own != Some(fold)).map(|(row, _)| *row);
            self.on(rows.collect()).search(search, &Silent).swap_remove(0)
        };
        (0..folds).into_par_iter().with_max_len(1).map(without).inspect(|_| tick()).collect()
    }
}

/// Akaike's criterion with the small-sample correction. The variance counts as a parameter.
pub fn aicc(points: usize, sum_of_squares: f64, parameters: usize) -> Option<f64> {
    let (n, k) = (points as f64, parameters as f64 + 1.0);
    (n > k + 1.0 && sum_of_squares > 0.0).then(|| n * (sum_of_squares / n).ln() + 2.0 * k * n / (n - k - 1.0))
}
