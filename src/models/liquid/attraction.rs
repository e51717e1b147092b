//! The matrix aᵢⱼ of a cubic equation of state.

use crate::math::{Scalar, Square, dot};

pub trait Attraction<D> {
    fn between(&self, i: usize, j: usize) -> D;

    /// Σⱼ xⱼ aᵢⱼ for each i. `x` lacks the first `absent` components, and their sums are not needed.
    fn sums(&self, x: &[f64], absent: usize, out: &mut [D]);
}

impl<D: Scalar> Attraction<D> for Square<D> {
    fn between(&self, i: usize, j: usize) -> D {
        self[(i, j)]
    }

    fn sums(&self, x: &[f64], _: usize, out: &mut [D]) {
        for (i, out) in out.iter_mut().enumerate() {
            *out = D::weighted(self.row(i), x);
        }
    }
}

/// aᵢⱼ = cᵢ bⱼ + cⱼ bᵢ − eᵢⱼ, where e is zero unless one of the two is among the first few components. A sum over it
/// costs as much as those few rows.
pub struct LowRank<D> {
    pub cohesion: Vec<D>,
    pub covolume: Vec<f64>,
    /// The first rows of e, with zeros up to and on the diagonal.
    pub exchange: Vec<Vec<D>>,
}

impl<D: Scalar> LowRank<D> {
    pub fn new(covolume: Vec<f64>, rows: usize) -> Self {
        let zeros = vec![D::of(0.0); covolume.len()];
        Self {
            exchange: vec![zeros.clone(); rows],
            cohesion: zeros,
            covolume,
        }
    }

    /// Without e, for a mixture that lacks the first few components.
    fn athermal_sums(&self, x: &[f64], out: &mut [D]) {
        let (cohesion, covolume) = (D::weighted(&self.cohesion, x), dot(&self.covolume, x));
        for ((out, &own_cohesion), &own_covolume) in
            out.iter_mut().zip(&self.cohesion).zip(&self.covolume)
        {
            *out = own_cohesion * covolume + cohesion * own_covolume;
        }
    }
}

impl<D: Scalar> Attraction<D> for LowRank<D> {
    fn between(&self, i: usize, j: usize) -> D {
        let athermal = self.cohesion[i] * self.covolume[j] + self.cohesion[j] * self.covolume[i];
        self.exchange
            .get(i.min(j))
            .map_or(athermal, |row| athermal - row[i.max(j)])
    }

    fn sums(&self, x: &[f64], absent: usize, out: &mut [D]) {
        self.athermal_sums(x, out);
        if absent >= self.exchange.len() {
            return;
        }
        for (row, &x) in self.exchange.iter().zip(x) {
            D::add_scaled(out, row, -x);
        }
        for (row, out) in self.exchange.iter().zip(out) {
            *out -= D::weighted(row, x);
        }
    }
}
