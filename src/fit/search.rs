//! The search for the global minimum: seeded starts, each finished by Levenberg-Marquardt.

use super::problem::{Fit, Problem, Progress, Solution, stream};
use argmin::core::{CostFunction, Executor};
use argmin::solver::particleswarm::ParticleSwarm;
use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

/// Where the starts after the first come from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Optimiser {
    /// A Latin hypercube within the bounds.
    #[default]
    MultiStart,
    /// The best members of a particle swarm.
    ParticleSwarm,
}

#[derive(Debug, Clone, Copy)]
pub struct Search {
    pub optimiser: Optimiser,
    /// Counts the given start.
    pub starts: usize,
    pub seed: u64,
}

/// Starts that are added when every one so far leaves rows unsolved.
const RESCUES: usize = 16;

struct Landscape<'a, P>(&'a Fit<'a, P>);

impl<P: Problem> CostFunction for Landscape<'_, P> {
    type Param = Vec<f64>;
    type Output = f64;

    /// Only ranks the particles: one that leaves a row unsolved comes last.
    fn cost(&self, values: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        let solution = self.0.evaluate(values.clone(), &mut self.0.memos(), false);
        Ok(if solution.failed() == 0 {
            solution.cost
        } else {
            f64::INFINITY
        })
    }

    fn bulk_cost<V: std::borrow::Borrow<Vec<f64>>>(
        &self,
        swarm: &[V],
    ) -> Result<Vec<f64>, argmin::core::Error> {
        swarm
            .iter()
            .map(|values| values.borrow())
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(|values| self.cost(values))
            .collect()
    }
}

impl<P: Problem> Fit<'_, P> {
    fn hypercube(&self, count: usize, seed: u64) -> Vec<Vec<f64>> {
        let (mut rng, mut starts) = (stream(seed, count), vec![Vec::new(); count]);
        for variable in &self.variables {
            let mut strata: Vec<usize> = (0..count).collect();
            strata.shuffle(&mut rng);
            for (start, stratum) in starts.iter_mut().zip(strata) {
                let (low, high) = variable.range;
                start.push(
                    low + (high - low) * (stratum as f64 + rng.random::<f64>()) / count as f64,
                );
            }
        }
        starts
    }

    fn swarm(&self, count: usize, seed: u64) -> Option<Vec<Vec<f64>>> {
        let ranges: (Vec<f64>, Vec<f64>) =
            self.variables.iter().map(|variable| variable.range).unzip();
        let solver = ParticleSwarm::new(ranges, 24 + 8 * self.variables.len())
            .with_rng_generator(stream(seed, 0));
        let outcome = Executor::new(Landscape(self), solver)
            .configure(|state| state.max_iters(40))
            .ctrlc(false)
            .run()
            .ok()?;
        let mut particles = outcome.state.population?;
        particles.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Some(
            outcome
                .state
                .best_individual
                .into_iter()
                .chain(particles)
                .take(count)
                .map(|particle| particle.position)
                .collect(),
        )
    }

    /// The minimum from every start, the best first.
    pub fn search(&self, search: Search, progress: &dyn Progress) -> Vec<Solution> {
        self.search_by(|start| self.descend(start), search, progress)
    }

    /// What `descend` makes of every start, the best first.
    pub(super) fn search_by(
        &self,
        descend: impl Fn(Vec<f64>) -> Solution + Sync,
        search: Search,
        progress: &dyn Progress,
    ) -> Vec<Solution> {
        let Search {
            optimiser,
            starts,
            seed,
        } = search;
        let descend_all = |starts: Vec<Vec<f64>>| -> Vec<Solution> {
            let tick = progress.task("starts", starts.len());
            starts
                .into_par_iter()
                .with_max_len(1)
                .map(&descend)
                .inspect(|_| tick())
                .collect()
        };
        let swarm = (optimiser == Optimiser::ParticleSwarm)
            .then(|| self.swarm(starts.max(2) - 1, seed))
            .flatten();
        let further = swarm.unwrap_or_else(|| self.hypercube(starts.saturating_sub(1), seed));
        let mut minima = descend_all([vec![self.start()], further].concat());
        if minima.iter().all(|minimum| minimum.failed() > 0) {
            minima.extend(descend_all(self.hypercube(RESCUES, seed)));
        }
        // Of minima that tie, such as two terms that swap places, the one from the earliest start wins.
        let noise = 1e-18
            * self
                .evaluate(self.start(), &mut self.memos(), false)
                .cost
                .min(1.0);
        let beats = |a: &Solution, b: &Solution| {
            (a.failed(), a.cost * (1.0 + 1e-6) + noise) < (b.failed(), b.cost)
        };
        let best = (1..minima.len()).fold(0, |best, k| {
            if beats(&minima[k], &minima[best]) {
                k
            } else {
                best
            }
        });
        minima[..=best].rotate_right(1);
        minima
    }
}
