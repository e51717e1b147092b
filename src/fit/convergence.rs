//! Whether Markov chains have mixed: the rank-normalised split R-hat and the bulk effective sample size of Vehtari,
//! Gelman, Simpson, Carpenter and Bürkner, Bayesian Anal. 16 (2021) 667.

use crate::math::statistics::{mean, standard_deviation};
use statrs::distribution::{ContinuousCDF, Normal};

#[derive(Debug, Clone, Copy)]
pub struct Convergence {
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

fn autocovariance(chain: &[f64], centre: f64, lag: usize) -> f64 {
    chain
        .iter()
        .zip(&chain[lag..])
        .map(|(a, b)| (a - centre) * (b - centre))
        .sum::<f64>()
        / chain.len() as f64
}

/// `draws` holds `chains` chains of one even length, one after another. Nothing if no chain ever moved.
pub fn of(draws: &[f64], chains: usize) -> Option<Convergence> {
    let scores = normal_scores(draws);
    let length = scores.len() / (2 * chains);
    let halves: Vec<&[f64]> = scores.chunks_exact(length.max(1)).collect();
    let means: Vec<f64> = halves.iter().map(|half| mean(half)).collect();
    let at_lag = |lag: usize| {
        halves
            .iter()
            .zip(&means)
            .map(|(half, &centre)| autocovariance(half, centre, lag))
            .sum::<f64>()
            / halves.len() as f64
    };
    let within = at_lag(0) * length as f64 / (length as f64 - 1.0);
    let total = at_lag(0) + standard_deviation(&means)?.powi(2);
    let correlation = |lag: usize| {
        if lag == 0 {
            1.0
        } else {
            1.0 - (within - at_lag(lag)) / total
        }
    };
    // Geyer's initial monotone sequence.
    let pairs = (0..length / 2)
        .map(|pair| correlation(2 * pair) + correlation(2 * pair + 1))
        .take_while(|pair| *pair > 0.0);
    let sum: f64 = pairs
        .scan(f64::INFINITY, |least, pair| {
            *least = pair.min(*least);
            Some(*least)
        })
        .sum();
    let count = scores.len() as f64;
    let effective_samples = count / (2.0 * sum - 1.0).max(count.log10().recip());
    (within > 1e-20).then(|| Convergence {
        r_hat: (total / within).sqrt(),
        effective_samples,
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
}
