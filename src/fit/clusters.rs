//! Errors that are estimated from each cluster's own residuals: the CR2 estimator and its degrees of freedom, after Bell
//! and McCaffrey, Survey Methodology 28 (2002) 169. With one row in each cluster it is HC2.
//!
//! All vectors are whitened, so that the clusters' leverages G = E[ψ′] Σ w z zᵀ and the priors' sum to the identity.

use super::noise::Noise;
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeMap;

/// Past this leverage a cluster fits itself, and its residuals say nothing about its error.
const SOLE_SAY: f64 = 0.999;

/// One eigenvector of a cluster's leverage.
struct Axis {
    direction: DVector<f64>,
    leverage: f64,
}

struct Cluster {
    axes: Vec<Axis>,
    /// Σ w ψ z.
    score: DVector<f64>,
    mean_weight: f64,
}

/// A row's weight, ψ and whitened gradient.
type Member = (f64, f64, DVector<f64>);

impl Cluster {
    fn new(members: &[Member], rank: usize, slope: f64) -> Self {
        let axes = if let [(weight, _, z)] = members {
            z.try_normalize(0.0)
                .map(|direction| Axis {
                    direction,
                    leverage: slope * weight * z.norm_squared(),
                })
                .into_iter()
                .collect()
        } else {
            let mut leverage = DMatrix::zeros(rank, rank);
            members
                .iter()
                .for_each(|(weight, _, z)| leverage.ger(slope * weight, z, z, 1.0));
            let eigen = leverage.try_symmetric_eigen(f64::EPSILON, 10_000);
            let pairs = eigen
                .iter()
                .flat_map(|eigen| eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues));
            pairs
                .map(|(direction, &leverage)| Axis {
                    direction: direction.into(),
                    leverage,
                })
                .collect()
        };
        Self {
            axes,
            score: members
                .iter()
                .fold(DVector::zeros(rank), |sum, (weight, score, z)| {
                    sum + z * (weight * score)
                }),
            mean_weight: members.iter().map(|member| member.0).sum::<f64>() / members.len() as f64,
        }
    }

    /// f(G) v, along the axes on which other clusters have a say too.
    fn apply(&self, vector: &DVector<f64>, function: impl Fn(f64) -> f64) -> DVector<f64> {
        let shared = self.axes.iter().filter(|axis| axis.leverage < SOLE_SAY);
        shared.fold(DVector::zeros(vector.len()), |sum, axis| {
            sum + &axis.direction * (function(axis.leverage) * axis.direction.dot(vector))
        })
    }

    fn sole_axes(&self) -> impl Iterator<Item = &DVector<f64>> {
        self.axes
            .iter()
            .filter(|axis| axis.leverage >= SOLE_SAY)
            .map(|axis| &axis.direction)
    }
}

/// Undoes the shrinking of a cluster's residuals by its own pull on the fit.
fn inflation(leverage: f64) -> f64 {
    (1.0 - leverage).sqrt().recip()
}

pub struct Clusters {
    clusters: Vec<Cluster>,
    rank: usize,
    pooled: Noise,
}

impl Clusters {
    /// Each row gives its cluster, weight, ψ and whitened gradient.
    pub fn new(
        rows: impl Iterator<Item = (usize, f64, f64, DVector<f64>)>,
        rank: usize,
        pooled: Noise,
    ) -> Self {
        let mut members: BTreeMap<usize, Vec<Member>> = BTreeMap::new();
        rows.for_each(|(cluster, weight, score, z)| {
            members.entry(cluster).or_default().push((weight, score, z))
        });
        Self {
            clusters: members
                .into_values()
                .map(|members| Cluster::new(&members, rank, pooled.slope))
                .collect(),
            rank,
            pooled,
        }
    }

    /// Var Σ w ψ z. Where one cluster has the sole say, the scatter of all points stands in.
    pub fn score_covariance(&self) -> DMatrix<f64> {
        let mut sum = DMatrix::zeros(self.rank, self.rank);
        for cluster in &self.clusters {
            let score = cluster.apply(&cluster.score, inflation);
            sum.ger(1.0, &score, &score, 1.0);
            let pooled = cluster.mean_weight * self.pooled.score_variance / self.pooled.slope;
            cluster
                .sole_axes()
                .for_each(|axis| sum.ger(pooled, axis, axis, 1.0));
        }
        sum
    }

    /// Whether most of the error along `direction` rests on single clusters.
    pub fn has_sole_say(&self, direction: &DVector<f64>) -> bool {
        let sole: f64 = self
            .clusters
            .iter()
            .flat_map(Cluster::sole_axes)
            .map(|axis| axis.dot(direction).powi(2))
            .sum();
        sole > 0.5 * direction.norm_squared()
    }

    /// Satterthwaite's (tr Ω)²/tr Ω², where Ω is the covariance of the clusters' inflated scores along `direction`.
    pub fn freedom(&self, direction: &DVector<f64>) -> Option<f64> {
        let mut trace = 0.0;
        let mut trace_of_square = 0.0;
        let mut pulls = DMatrix::zeros(self.rank, self.rank);
        for cluster in &self.clusters {
            let own = cluster
                .apply(direction, |leverage| leverage / (1.0 - leverage))
                .dot(direction);
            let pull = cluster.apply(direction, |leverage| leverage * inflation(leverage));
            trace += own - pull.norm_squared();
            trace_of_square += own * (own - 2.0 * pull.norm_squared());
            pulls.ger(1.0, &pull, &pull, 1.0);
        }
        Some(trace * trace / (trace_of_square + pulls.norm_squared()))
            .filter(|freedom| freedom.is_finite() && !self.has_sole_say(direction))
    }
}
