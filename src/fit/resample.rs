//! Cross-validation, and a criterion that stands in for it.

use super::problem::{Fit, Problem, Progress, Silent, Solution, stream};
use super::scatter::ScatterGroups;
use super::search::Search;
use rand::seq::SliceRandom;
use rayon::prelude::*;

/// A fold for each of `count` rows, dealt at random.
pub fn deal(count: usize, folds: usize, seed: u64) -> Vec<usize> {
    let mut dealt: Vec<usize> = (0..count).map(|i| i % folds).collect();
    dealt.shuffle(&mut stream(seed, usize::MAX));
    dealt
}

impl<P: Problem> Fit<'_, P> {
    /// For each fold, the values fitted without it. Each fit begins at the given start and not at
    /// the full fit's answer, which has seen the fold. With `scatter_groups`, each estimates its own scatters.
    pub fn cross_validate(
        &self,
        fold_of: &[Option<usize>],
        scatter_groups: Option<&ScatterGroups>,
        search: Search,
        progress: &dyn Progress,
    ) -> Vec<Solution> {
        let folds = fold_of.iter().flatten().max().map_or(0, |last| last + 1);
        let tick = progress.task("cross-validation", folds);
        let without = |fold: usize| {
            let rows = self
                .rows
                .iter()
                .zip(fold_of)
                .filter(|(_, own)| **own != Some(fold))
                .map(|(row, _)| *row);
            let fit = self.on(rows.collect());
            let mut minima = match scatter_groups {
                Some(groups) => fit.search_with_scatters(groups, search, &Silent).minima,
                None => fit.search(search, &Silent),
            };
            minima.swap_remove(0)
        };
        (0..folds)
            .into_par_iter()
            .with_max_len(1)
            .map(without)
            .inspect(|_| tick())
            .collect()
    }
}

/// Akaike's criterion with the small-sample correction. The variance counts as a parameter.
pub fn aicc(points: usize, sum_of_squares: f64, parameters: usize) -> Option<f64> {
    let (n, k) = (points as f64, parameters as f64 + 1.0);
    (n > k + 1.0 && sum_of_squares > 0.0)
        .then(|| n * (sum_of_squares / n).ln() + 2.0 * k * n / (n - k - 1.0))
}
