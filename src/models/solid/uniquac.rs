//! Predictive UNIQUAC. Coutinho, Energy Fuels 14 (2000) 625, doi:10.1021/ef990203c.

use super::cohesion::{self, COORDINATION, Chain, LocalCurvature};
use crate::math::{Scalar, Square, dot};
use crate::models::activity::{Activity, Built, Context};

pub use cohesion::PARAMETERS;

const HALF_Z: f64 = COORDINATION / 2.0;

struct Uniquac<D> {
    chains: Vec<Chain<D>>,
    xi_of_pairs: Option<Square<D>>,
    r: Vec<f64>,
    q: Vec<f64>,
    /// ln r − (Z/2) q ln(r/q), the part of ln γ that no composition changes.
    shape: Vec<f64>,
    tau: Square<D>,
    transposed: Square<D>,
    theta: Vec<D>,
    sums: Vec<D>,
    local: LocalCurvature,
    /// The r and q of a curvature's rows.
    chosen: [Vec<f64>; 2],
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let sizes = |offset: f64| -> Vec<f64> {
        context
            .components
            .iter()
            .map(|c| 0.1 * c.carbons + offset)
            .collect()
    };
    let (r, q, n) = (sizes(0.0672), sizes(0.1141), context.components.len());
    let (mut shape, mut ln_q) = (r.clone(), q.clone());
    f64::ln_all(&mut shape);
    f64::ln_all(&mut ln_q);
    shape
        .iter_mut()
        .zip(&q)
        .zip(ln_q)
        .for_each(|((ln_r, q), ln_q)| *ln_r -= HALF_Z * q * (*ln_r - ln_q));
    Ok(Box::new(Uniquac {
        chains: cohesion::chains(context),
        xi_of_pairs: cohesion::xi_of_pairs(context),
        r,
        q,
        shape,
        tau: Square::zeros(n),
        transposed: Square::zeros(n),
        theta: vec![D::of(0.0); n],
        sums: vec![D::of(0.0); n],
        local: LocalCurvature::default(),
        chosen: Default::default(),
    }))
}

impl<D: Scalar> Uniquac<D> {
    /// Fills `theta` and `sums` = Σⱼ θⱼ τᵢⱼ, and returns the mean r and q.
    fn surroundings(&mut self, x: &[f64]) -> (f64, f64) {
        let (r, q) = (dot(&self.r, x), dot(&self.q, x));
        let scale = q.recip();
        self.theta
            .iter_mut()
            .zip(x)
            .zip(&self.q)
            .for_each(|((theta, x), q)| *theta = D::of(x * q * scale));
        self.transposed.combine_rows(&self.theta, &mut self.sums);
        (r, q)
    }
}

impl<D: Scalar> Activity<D> for Uniquac<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let (beta, n) = (cohesion::beta(temperature), self.chains.len());
        let unlike = &mut self.sums;
        for i in 0..n {
            let (like, with_longer) = self.chains[i].energies(beta);
            unlike[i] = with_longer;
            // Only shorter partners need an exponential each: all longer ones share one value.
            let (row, scale) = (self.tau.row_mut(i), self.q[i].recip());
            let distinct = (i + 1)
                .next_multiple_of(if D::NDERIV == 0 { 8 } else { 1 })
                .min(n);
            row[..distinct]
                .iter_mut()
                .zip(&*unlike)
                .for_each(|(tau, &unlike)| *tau = (like - unlike) * scale);
            row[i + 1..distinct].fill(D::of(0.0));
            D::exp_all(&mut row[..distinct]);
            let longer = row[i];
            row[i + 1..].fill(longer);
            row[i] = D::of(1.0);
        }
        if let Some(xi) = &self.xi_of_pairs {
            let like = |i: usize| self.chains[i].energies(beta).0;
            for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
                let unlike = like(i.min(j)) * (-xi[(i, j)] + 1.0);
                self.tau[(i, j)] = ((like(i) - unlike) / self.q[i]).exp();
            }
        }
        for j in 0..n {
            self.transposed
                .row_mut(j)
                .iter_mut()
                .enumerate()
                .for_each(|(i, cell)| *cell = self.tau[(i, j)]);
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        let (r, q) = self.surroundings(x);
        self.theta
            .iter_mut()
            .zip(&self.sums)
            .for_each(|(theta, &sum)| *theta /= sum);
        self.tau.combine_rows(&self.theta, out);
        D::ln_all(&mut self.sums);
        let (constant, per_r, per_q) = (
            1.0 - r.ln(),
            (HALF_Z * q - 1.0) / r,
            1.0 - HALF_Z * (1.0 + (q / r).ln()),
        );
        let sizes = self.r.iter().zip(&self.q).zip(&self.shape);
        for ((out, &ln_sum), ((r, &q), shape)) in out.iter_mut().zip(&self.sums).zip(sizes) {
            *out = (ln_sum + *out) * -q + (shape + constant + per_r * r + per_q * q);
        }
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        let (r, q) = self.surroundings(x);
        let terms = |i: usize| (self.theta[i].value(), self.sums[i].value().recip());
        self.local.fill(rows, &self.tau, terms, out);
        let (per_r, per_q) = (r.recip(), q.recip());
        for (chosen, all) in self.chosen.iter_mut().zip([&self.r, &self.q]) {
            chosen.clear();
            chosen.extend(rows.iter().map(|&i| all[i]));
        }
        for (row, &i) in rows.iter().enumerate() {
            let (size, area) = (self.r[i] * per_r, self.q[i] * per_q);
            let asymmetry = HALF_Z * q * (size - area);
            let (constant, by_r, by_q) = (
                1.0 - size,
                (size - 1.0 - asymmetry) * per_r,
                asymmetry * per_q,
            );
            for ((out, r), q) in out
                .row_mut(row)
                .iter_mut()
                .zip(&self.chosen[0])
                .zip(&self.chosen[1])
            {
                *out = (*out * area + by_q) * q + by_r * r + constant;
            }
        }
    }

    fn can_split(&self, _: f64, _: f64) -> bool {
        true
    }
}
