//! Draws from a fit's posterior with the No-U-Turn sampler of `nuts-rs`, one chain to a thread.

use super::convergence::{self, Convergence};
use super::density::Density;
use super::noise::normal_draw;
use super::problem::{Fit, Problem, Progress, Solution, stream};
use super::uncertainty::Covariance;
use nuts_rs::rand::SeedableRng;
use nuts_rs::{
    Chain, CpuLogpFunc, CpuMath, CpuMathError, DiagNutsSettings, HasDims, LogpError, Settings,
};
use rand::Rng;
use rayon::prelude::*;
use std::collections::HashMap;

/// Above the usual 0.8, since binary parameters lie in narrow, curved valleys.
const TARGET_ACCEPTANCE: f64 = 0.9;
/// A start that cannot be solved is drawn again, each time nearer to the best fit.
const MOST_STARTS: i32 = 20;

#[derive(Debug, Clone, Copy)]
pub struct Sampling {
    /// Kept from each chain.
    pub draws: usize,
    pub warmup: usize,
    pub chains: usize,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            draws: 1000,
            warmup: 500,
            chains: 4,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Posterior {
    /// The variables and then the scatters, chain after chain.
    pub draws: Vec<Vec<f64>>,
    /// Those that ran to their end.
    pub chains: usize,
    /// For each draw, whether its trajectory met a region too sharp to follow, or one that could not be solved.
    pub diverging: Vec<bool>,
    /// The number of draws that diverged.
    pub divergences: usize,
}

impl Posterior {
    pub fn column(&self, k: usize) -> Vec<f64> {
        self.draws.iter().map(|draw| draw[k]).collect()
    }

    pub fn convergence(&self, k: usize) -> Option<Convergence> {
        (self.chains > 0).then(|| convergence::of(&self.column(k), self.chains))?
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a point cannot be solved")]
struct Unsolved;

impl LogpError for Unsolved {
    fn is_recoverable(&self) -> bool {
        true
    }
}

/// One chain's view of the density.
struct Target<'a, P: Problem> {
    density: &'a Density<'a, P>,
    memos: Vec<P::Memo>,
}

impl<P: Problem> HasDims for Target<'_, P> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([(
            "unconstrained_parameter".to_owned(),
            self.density.dimension() as u64,
        )])
    }
}

impl<P: Problem> CpuLogpFunc for Target<'_, P> {
    type LogpError = Unsolved;
    type ExpandedVector = Vec<f64>;
    type FlowParameters = ();

    fn dim(&self) -> usize {
        self.density.dimension()
    }

    fn logp(&mut self, position: &[f64], gradient: &mut [f64]) -> Result<f64, Unsolved> {
        self.density
            .ln_density(position, &mut self.memos, gradient)
            .ok_or(Unsolved)
    }

    fn expand_vector<R: nuts_rs::rand::Rng + ?Sized>(
        &mut self,
        _: &mut R,
        position: &[f64],
    ) -> Result<Vec<f64>, CpuMathError> {
        Ok(position.to_vec())
    }
}

fn chain<P: Problem>(
    density: &Density<P>,
    sampling: Sampling,
    rng: &mut impl Rng,
    tick: &dyn Fn(),
) -> Option<Posterior> {
    let mut settings = DiagNutsSettings {
        num_tune: sampling.warmup as u64,
        ..Default::default()
    };
    settings.adapt_options.step_size_settings.target_accept = TARGET_ACCEPTANCE;
    let mut own_rng = nuts_rs::rand::rngs::StdRng::seed_from_u64(rng.random());
    let mut sampler = settings
        .new_chain(
            0,
            CpuMath::new(Target {
                density,
                memos: density.memos(),
            }),
            &mut own_rng,
        )
        .ok()?;
    (0..MOST_STARTS).find(|&attempt| {
        let start: Vec<f64> = (0..density.dimension())
            .map(|_| normal_draw(rng) * 0.7f64.powi(attempt))
            .collect();
        sampler.set_position(&start).is_ok()
    })?;
    let mut posterior = Posterior {
        chains: 1,
        ..Posterior::default()
    };
    // Each chain is later cut in two halves.
    for step in 0..sampling.warmup + sampling.draws.next_multiple_of(2) {
        let (position, progress) = sampler.draw().ok()?;
        if step >= sampling.warmup {
            posterior.draws.push(density.values(&position));
            posterior.diverging.push(progress.diverging);
            posterior.divergences += usize::from(progress.diverging);
        }
        tick();
    }
    Some(posterior)
}

impl<P: Problem> Fit<'_, P> {
    /// `scatter_of` numbers each row's scatter parameter from zero. A row with a stated uncertainty has none.
    pub fn posterior(
        &self,
        best: &Solution,
        covariance: &Covariance,
        scatter_of: &[Option<usize>],
        sampling: Sampling,
        seed: u64,
        progress: &dyn Progress,
    ) -> Posterior {
        let density = Density::new(self, best, covariance, scatter_of);
        let tick = progress.task(
            "posterior",
            sampling.chains * (sampling.warmup + sampling.draws),
        );
        let run = |job: usize| chain(&density, sampling, &mut stream(seed, job), &tick);
        let chains: Vec<Posterior> = (0..sampling.chains)
            .into_par_iter()
            .with_max_len(1)
            .filter_map(run)
            .collect();
        Posterior {
            chains: chains.len(),
            divergences: chains.iter().map(|chain| chain.divergences).sum(),
            diverging: chains
                .iter()
                .flat_map(|chain| chain.diverging.iter().copied())
                .collect(),
            draws: chains.into_iter().flat_map(|chain| chain.draws).collect(),
        }
    }
}
