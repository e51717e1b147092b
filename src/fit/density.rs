//! The posterior density of a fit, in coordinates without bounds and of about unit scale.
//!
//! A row has the likelihood exp(−w ρ(r/s)/2)/s. The scatter s is 1 where uncertainties are stated. Otherwise each unit of
//! measurement has its own, as a further parameter. A variable without a prior is uniform between its bounds.

use super::loss::Loss;
use super::problem::{Fit, Prior, Problem, Solution};
use super::uncertainty::Covariance;
use nalgebra::{DMatrix, DVector};

/// ln s has a normal prior of this width about the fit's own scatter. It only keeps an exact fit from collapsing.
const LN_SCATTER_PRIOR: f64 = 3.0;
/// With this scale, in units of s, each robust loss is a proper density, and Cauchy's is the Cauchy distribution.
const ROBUST_SCALE: f64 = std::f64::consts::SQRT_2;

/// A value within bounds, from a coordinate u that has none.
struct Bounded {
    value: f64,
    /// d value/du.
    slope: f64,
    /// d ln(slope)/du.
    bend: f64,
}

fn bounded(u: f64, (low, high): (f64, f64)) -> Bounded {
    match (low.is_finite(), high.is_finite()) {
        (true, true) => {
            let share = 1.0 / (1.0 + (-u).exp());
            Bounded {
                value: low + (high - low) * share,
                slope: (high - low) * share * (1.0 - share),
                bend: 1.0 - 2.0 * share,
            }
        }
        (true, false) => Bounded {
            value: low + u.exp(),
            slope: u.exp(),
            bend: 1.0,
        },
        (false, true) => Bounded {
            value: high - (-u).exp(),
            slope: (-u).exp(),
            bend: -1.0,
        },
        (false, false) => Bounded {
            value: u,
            slope: 1.0,
            bend: 0.0,
        },
    }
}

fn unbounded(value: f64, (low, high): (f64, f64)) -> f64 {
    match (low.is_finite(), high.is_finite()) {
        (true, true) => ((value - low) / (high - value)).ln(),
        (true, false) => (value - low).ln(),
        (false, true) => -(high - value).ln(),
        (false, false) => value,
    }
}

pub struct Density<'a, P> {
    fit: Fit<'a, P>,
    /// Each row's scatter parameter, unless its uncertainty is stated.
    scatter_of: Vec<Option<usize>>,
    /// The centre of each ln s.
    ln_scatters: Vec<f64>,
    /// u = centre + shape × position.
    centre: DVector<f64>,
    shape: DMatrix<f64>,
}

impl<'a, P: Problem> Density<'a, P> {
    /// Of the rows that the best fit solves.
    pub fn new(
        fit: &Fit<'a, P>,
        best: &Solution,
        covariance: &Covariance,
        scatter_of: &[Option<usize>],
    ) -> Self {
        let solved: Vec<usize> = (0..fit.rows.len())
            .filter(|&i| best.residuals[i].is_some())
            .collect();
        let ln_scatter = |scatter: usize| {
            let own = solved.iter().filter(|&&i| scatter_of[i] == Some(scatter));
            let squares: Vec<f64> = own
                .filter_map(|&i| Some(fit.rows[i].weight * best.residuals[i]?.powi(2)))
                .collect();
            Some(0.5 * crate::math::statistics::mean(&squares).ln())
                .filter(|ln| ln.is_finite() && covariance.freedom > 0.5)
                .unwrap_or(0.0)
        };
        let size = best.values.len();
        let errors: Vec<f64> = (fit.variables.iter().enumerate())
            .map(|(k, variable)| {
                let widest = 0.25 * (variable.range.1 - variable.range.0);
                covariance
                    .std_error(k)
                    .filter(|error| *error > 0.0)
                    .map_or(widest, |error| error.min(widest))
            })
            .collect();
        // A best value on a bound has no coordinate, so the chains start a little inside.
        let centre = DVector::from_fn(size, |k, _| {
            let (low, high) = fit.variables[k].bounds;
            unbounded(
                best.values[k]
                    .max(low + 0.5 * errors[k])
                    .min(high - 0.5 * errors[k]),
                (low, high),
            )
        });
        let correlations = DMatrix::from_fn(size, size, |a, b| {
            if a == b {
                1.0 + 1e-9
            } else {
                covariance.correlation(a, b).unwrap_or(0.0)
            }
        });
        let root = correlations
            .cholesky()
            .map_or(DMatrix::identity(size, size), |cholesky| cholesky.l());
        let shape = DMatrix::from_fn(size, size, |k, j| {
            root[(k, j)] * errors[k] / bounded(centre[k], fit.variables[k].bounds).slope
        });
        let mut own = fit.on(solved.iter().map(|&i| fit.rows[i]).collect());
        own.loss = Loss {
            scale: ROBUST_SCALE,
            ..fit.loss
        };
        Self {
            fit: own,
            scatter_of: solved.iter().map(|&i| scatter_of[i]).collect(),
            ln_scatters: (0..scatter_of.iter().flatten().max().map_or(0, |last| last + 1))
                .map(ln_scatter)
                .collect(),
            centre,
            shape,
        }
    }

    pub fn dimension(&self) -> usize {
        self.centre.len() + self.ln_scatters.len()
    }

    pub fn memos(&self) -> Vec<P::Memo> {
        self.fit.memos()
    }

    fn variables(&self, position: &[f64]) -> Vec<Bounded> {
        let u =
            &self.centre + &self.shape * DVector::from_column_slice(&position[..self.centre.len()]);
        u.iter()
            .zip(&self.fit.variables)
            .map(|(&u, variable)| bounded(u, variable.bounds))
            .collect()
    }

    fn scatters(&self, position: &[f64]) -> Vec<f64> {
        self.ln_scatters
            .iter()
            .zip(&position[self.centre.len()..])
            .map(|(centre, offset)| (centre + offset).exp())
            .collect()
    }

    /// The variables, and then the scatters.
    pub fn values(&self, position: &[f64]) -> Vec<f64> {
        self.variables(position)
            .iter()
            .map(|variable| variable.value)
            .chain(self.scatters(position))
            .collect()
    }

    /// With its gradient. Nothing where a row cannot be solved.
    pub fn ln_density(
        &self,
        position: &[f64],
        memos: &mut [P::Memo],
        gradient: &mut [f64],
    ) -> Option<f64> {
        let variables = self.variables(position);
        let scatters = self.scatters(position);
        let at = self.fit.evaluate(
            variables.iter().map(|variable| variable.value).collect(),
            memos,
            true,
        );
        let (by_position, by_scatter) = gradient.split_at_mut(variables.len());
        let mut total = 0.0;
        for (slope, offset) in by_scatter.iter_mut().zip(&position[variables.len()..]) {
            total -= 0.5 * (offset / LN_SCATTER_PRIOR).powi(2);
            *slope = -offset / LN_SCATTER_PRIOR.powi(2);
        }
        let ln_scatters: Vec<f64> = scatters.iter().map(|scatter| scatter.ln()).collect();
        let mut by_value = vec![0.0; variables.len()];
        for (i, (row, own)) in self.fit.rows.iter().zip(&self.scatter_of).enumerate() {
            let precision = row.weight.sqrt() / own.map_or(1.0, |own| scatters[own]);
            let residual = at.residuals[i]? * precision;
            let score = self.fit.loss.score(residual);
            total -= 0.5 * self.fit.loss.cost(residual);
            by_value
                .iter_mut()
                .zip(at.jacobian.row(i))
                .for_each(|(sum, slope)| *sum -= score * precision * slope);
            if let Some(own) = *own {
                let measurements = f64::from(!row.is_bound);
                total -= measurements * ln_scatters[own];
                by_scatter[own] += score * residual - measurements;
            }
        }
        for (k, slope, residual) in self.fit.priors(&at.values) {
            total -= 0.5 * residual * residual;
            by_value[k] -= residual * slope;
            if let Some(Prior::LogNormal(_)) = self.fit.variables[k].prior {
                total -= at.values[k].ln();
                by_value[k] -= at.values[k].recip();
            }
        }
        total += variables
            .iter()
            .map(|variable| variable.slope.ln())
            .sum::<f64>();
        let by_u = DVector::from_fn(variables.len(), |k, _| {
            by_value[k] * variables[k].slope + variables[k].bend
        });
        by_position.copy_from_slice(self.shape.tr_mul(&by_u).as_slice());
        total.is_finite().then_some(total)
    }
}
