//! Predictive Wilson, as in Sansot et al., AIChE J. 51 (2005) 2089, doi:10.1002/aic.10434.
//! Its equation 6 misprints λii as λji.
//!
//! A pair's energy belongs to its shorter chain, so Λᵢⱼ = `shared[min(i, j)]` × `own[i]`, and
//! running sums give ln γ in O(n).

use super::cohesion::{self, Chain, LocalCurvature};
use crate::math::{Scalar, Square};
use crate::models::activity::{Activity, Built, Context};

pub use cohesion::PARAMETERS;

pub struct Wilson<D> {
    chains: Vec<Chain<D>>,
    own: Vec<D>,
    shared: Vec<D>,
    /// 1/Σⱼ xⱼ Λᵢⱼ.
    inverse: Vec<D>,
    local: LocalCurvature,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    Ok(Box::new(Wilson::new(cohesion::chains(context))))
}

impl<D: Scalar> Wilson<D> {
    pub fn new(chains: Vec<Chain<D>>) -> Self {
        let zeros = vec![D::of(0.0); chains.len()];
        Self { chains, own: zeros.clone(), shared: zeros.clone(), inverse: zeros, local: LocalCurvature::default() }
    }

    fn surroundings(&mut self, x: &[f64]) {
        let n = x.len();
        let (own, shared, sums) = (&self.own[..n], &self.shared[..n], &mut self.inverse[..n]);
        let (mut shorter, mut longer) = (D::of(0.0), 0.0);
        for i in (0..n).rev() {
            sums[i] = shared[i] * longer;
            longer += x[i];
        }
        for i in 0..n {
            sums[i] = (sums[i] + shorter) * own[i] + x[i];
            shorter += shared[i] * x[i];
        }
        sums.iter_mut().for_each(|sum| *sum = sum.recip());
    }
}

impl<D: Scalar> Activity<D> for Wilson<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let beta = cohesion::beta(temperature);
        for ((own, shared), chain) in self.own.iter_mut().zip(&mut self.shared).zip(&self.chains) {
            let (like, unlike) = chain.energies(beta);
            (*own, *shared) = (like, -unlike);
        }
        D::exp_all(&mut self.own);
        D::exp_all(&mut self.shared);
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        self.surroundings(x);
        let n = x.len();
        let (own, shared, inverse, out) = (&self.own[..n], &self.shared[..n], &self.inverse[..n], &mut out[..n]);
        out.copy_from_slice(inverse);
        D::ln_all(out);
        let (mut shorter, mut longer) = (D::of(0.0), D::of(0.0));
        for i in 0..n {
            let share = inverse[i] * x[i];
            out[i] -= shorter + share - 1.0;
            shorter += share * (own[i] * shared[i]);
        }
        for i in (0..n).rev() {
            out[i] -= longer * shared[i];
            longer += inverse[i] * x[i] * own[i];
        }
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        self.surroundings(x);
        let lambda = |i: usize, j: usize| if i == j { 1.0 } else { self.own[i].value() * self.shared[i.min(j)].value() };
        self.local.fill(rows, |i| x[i], |i, j| lambda(i, j) * self.inverse[i].value(), out);
    }
}
