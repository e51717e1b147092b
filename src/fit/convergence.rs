//! Whether Markov chains have mixed: the rank-normalised split R-hat and the bulk effective sample size of Vehtari,
//! Gelman, Simpson, Carpenter and Bürkner, Bayesian Anal. 16 (2021) 667. They equal ArviZ's `rhat` and `ess`.

use crate::math::statistics::{mean, standard_deviation};
use statrs::distribution::{ContinuousCDF, Normal};

/// Normal scores that vary less than this differ only by rounding.
const LEAST_VARIANCE: f64 = 1e-20;

#[derive(Debug, Clone, Copy)]
pub struct Convergence {
    /// The larger of that of the draws and that of their distances from the median.
    pub r_hat: f64,
    pub effective_samples: f64,
}

/// Replaces each value by the normal score of its rank. Equal values share a rank.
fn normal_scores(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let rank = |value: f64| {
        0.5 * (sorted.partition_point(|other| *other < value)
            + sorted.partition_point(|other| *other <= value)
            + 1) as f64
    };
    values
        .iter()
        .map(|&value| {
            Normal::standard().inverse_cdf((rank(value) - 0.375) / (values.len() as f64 + 0.25))
        })
        .collect()
}

/// Each value's distance from the median. Chains that differ in spread then differ in location.
fn folded(values: &[f64]) -> Option<Vec<f64>> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let above = sorted.get(sorted.len() / 2)?;
    let below = sorted[(sorted.len() - 1) / 2];
    let median = 0.5 * (below + above);
    Some(values.iter().map(|value| (value - median).abs()).collect())
}

/// The normal scores of chains that are each cut in two halves.
struct SplitChains {
    /// Each half, less its own mean.
    halves: Vec<Vec<f64>>,
    /// Of one half.
    length: usize,
    /// The mean of the variances within the halves.
    within: f64,
    /// The estimate of the posterior's variance, which adds the variance between the halves.
    total: f64,
}

fn mean_autocovariance(centred: &[Vec<f64>], lag: usize) -> f64 {
    let of_half = |half: &Vec<f64>| {
        let products = half.iter().zip(&half[lag..]).map(|(a, b)| a * b);
        products.sum::<f64>() / half.len() as f64
    };
    centred.iter().map(of_half).sum::<f64>() / centred.len() as f64
}

impl SplitChains {
    /// Nothing if the values are constant within every half.
    fn new(draws: &[f64], chains: usize) -> Option<Self> {
        let length = draws.len() / (2 * chains);
        if length < 2 {
            return None;
        }
        let mut halves = Vec::new();
        let mut means = Vec::new();
        for half in normal_scores(draws).chunks_exact(length) {
            let centre = mean(half);
            halves.push(half.iter().map(|score| score - centre).collect());
            means.push(centre);
        }
        let variance = mean_autocovariance(&halves, 0);
        let within = variance * length as f64 / (length as f64 - 1.0);
        let total = variance + standard_deviation(&means)?.powi(2);
        (within > LEAST_VARIANCE).then_some(Self {
            halves,
            length,
            within,
            total,
        })
    }

    fn r_hat(&self) -> f64 {
        (self.total / self.within).sqrt()
    }

    fn autocorrelation(&self, lag: usize) -> f64 {
        if lag == 0 {
            1.0
        } else {
            1.0 - (self.within - mean_autocovariance(&self.halves, lag)) / self.total
        }
    }

    /// Sums the autocorrelations in pairs, as Geyer's initial monotone sequence, and ends the sum as ArviZ does.
    fn effective_samples(&self) -> f64 {
        let mut time = -1.0;
        let mut least_pair = f64::INFINITY;
        for lag in (0..).step_by(2) {
            let even = self.autocorrelation(lag);
            let pair = even + self.autocorrelation(lag + 1);
            if pair > 0.0 && lag + 4 < self.length {
                least_pair = least_pair.min(pair);
                time += 2.0 * least_pair;
            } else {
                // The last even lag steadies the estimate for antithetic chains.
                time += if pair < 0.0 { even.max(0.0) } else { even };
                break;
            }
        }
        let count = (self.halves.len() * self.length) as f64;
        count / time.max(count.log10().recip())
    }
}

/// `draws` holds `chains` chains of one even length, one after another. Nothing if no chain ever moved.
pub fn of(draws: &[f64], chains: usize) -> Option<Convergence> {
    let bulk = SplitChains::new(draws, chains)?;
    let tails = SplitChains::new(&folded(draws)?, chains);
    Some(Convergence {
        r_hat: bulk.r_hat().max(tails.map_or(0.0, |tails| tails.r_hat())),
        effective_samples: bulk.effective_samples(),
    })
}

#[cfg(test)]
mod tests {
    use crate::fit::noise::normal_draw;
    use crate::fit::problem::stream;

    #[test]
    fn an_autoregressive_chain_has_its_known_size_and_a_stray_chain_shows() {
        let mut rng = stream(1, 0);
        let mut value = 0.0;
        let mut draws: Vec<f64> = (0..20_000)
            .map(|_| {
                value = 0.8 * value + normal_draw(&mut rng);
                value
            })
            .collect();
        let mixed = super::of(&draws, 4).unwrap();
        assert!(
            mixed.r_hat < 1.01 && (mixed.effective_samples / (20_000.0 / 9.0) - 1.0).abs() < 0.15,
            "{mixed:?}"
        );
        draws[..5000].iter_mut().for_each(|draw| *draw += 2.0);
        assert!(super::of(&draws, 4).unwrap().r_hat > 1.1);
    }

    /// Four autoregressive chains, of which the first is `stretch` times as wide and moved by `shift`.
    fn chains(length: usize, memory: f64, stretch: f64, shift: f64) -> Vec<f64> {
        let mut state = 1_u64;
        let mut value = 0.0;
        let draw = |k: usize| {
            state = state * 48_271 % 2_147_483_647;
            value = memory * value + (state % 101) as f64 - 50.0;
            if k < length {
                stretch * value + shift
            } else {
                value
            }
        };
        (0..4 * length).map(draw).collect()
    }

    /// The references are `arviz.rhat` and `arviz.ess` of ArviZ 0.23.4, on the same draws.
    #[test]
    fn r_hat_and_the_effective_sample_size_are_those_of_arviz() {
        let cases = [
            (
                "mixed",
                chains(200, 0.5, 1.0, 0.0),
                1.0086634959,
                324.60778702,
            ),
            (
                "one is wider",
                chains(200, 0.5, 4.0, 0.0),
                1.2251516882,
                383.8259869,
            ),
            (
                "one is astray",
                chains(200, 0.5, 1.0, 60.0),
                1.2906741133,
                11.641605391,
            ),
            (
                "slow",
                chains(200, 0.99, 1.0, 0.0),
                1.302988853,
                10.676603224,
            ),
            (
                "antithetic",
                chains(200, -0.3, 1.0, 0.0),
                1.0016748196,
                2203.7024607,
            ),
            (
                "tied",
                chains(200, 0.0, 1.0, 0.0),
                1.0040270424,
                880.36968503,
            ),
            (
                "short",
                chains(10, 0.5, 1.0, 0.0),
                1.3184359705,
                20.219687512,
            ),
        ];
        for (name, draws, r_hat, effective_samples) in cases {
            let found = super::of(&draws, 4).unwrap();
            assert!(
                (found.r_hat / r_hat - 1.0).abs() < 1e-9,
                "{name}: {found:?}"
            );
            assert!(
                (found.effective_samples / effective_samples - 1.0).abs() < 1e-9,
                "{name}: {found:?}"
            );
        }
    }

    #[test]
    fn chains_that_never_moved_have_no_diagnostics() {
        assert!(super::of(&[1.0; 40], 4).is_none());
        assert!(super::of(&[], 4).is_none());
    }
}
