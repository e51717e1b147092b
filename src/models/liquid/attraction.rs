//! The matrix aᵢⱼ of a cubic equation of state.

use crate::math::{Scalar, Square};

pub trait Attraction<D> {
    fn between(&self, i: usize, j: usize) -> D;

    /// Σⱼ xⱼ aᵢⱼ for each i.
    fn sums(&self, x: &[D], out: &mut [D]);
}

impl<D: Scalar> Attraction<D> for Square<D> {
    fn between(&self, i: usize, j: usize) -> D {
        self[(i, j)]
    }

    fn sums(&self, x: &[D], out: &mut [D]) {
        self.combine_rows(x, out);
    }
}

/// aᵢⱼ = cᵢ bⱼ + cⱼ bᵢ − eᵢⱼ, where e is zero unless one of the two is among the first few components. A sum over it
/// costs as much as those few rows.
pub struct LowRank<D> {
    pub cohesion: Vec<D>,
    pub covolume: Vec<D>,
    /// The first rows of e, from beyond their diagonal.
    pub exchange: Vec<Vec<D>>,
}

impl<D: Scalar> LowRank<D> {
    pub fn new(covolume: Vec<D>, rows: usize) -> Self {
        let zeros = |count: usize| vec![D::of(0.0); count];
        Self {
            cohesion: zeros(covolume.len()),
            exchange: (1..=rows).map(|row| zeros(covolume.len() - row)).collect(),
            covolume,
        }
    }
}

/// Four partial sums, so that the additions need not wait for each other.
fn product<D: Scalar>(first: &[D], second: &[D]) -> D {
    let ((firsts, first_rest), (seconds, second_rest)) =
        (first.as_chunks::<4>(), second.as_chunks::<4>());
    let mut sums = [D::of(0.0); 4];
    for (first, second) in firsts.iter().zip(seconds) {
        sums = std::array::from_fn(|lane| sums[lane] + first[lane] * second[lane]);
    }
    sums.into_iter()
        .chain(first_rest.iter().zip(second_rest).map(|(&a, &b)| a * b))
        .sum()
}

impl<D: Scalar> Attraction<D> for LowRank<D> {
    fn between(&self, i: usize, j: usize) -> D {
        let athermal = self.cohesion[i] * self.covolume[j] + self.cohesion[j] * self.covolume[i];
        let exchange = self
            .exchange
            .get(i.min(j))
            .filter(|_| i != j)
            .map(|row| row[i.abs_diff(j) - 1]);
        exchange.map_or(athermal, |exchange| athermal - exchange)
    }

    fn sums(&self, x: &[D], out: &mut [D]) {
        let (cohesion, covolume) = (product(&self.cohesion, x), product(&self.covolume, x));
        for ((out, &own_cohesion), &own_covolume) in
            out.iter_mut().zip(&self.cohesion).zip(&self.covolume)
        {
            *out = own_cohesion * covolume + own_covolume * cohesion;
        }
        for (i, row) in self.exchange.iter().enumerate() {
            out[i] -= product(row, &x[i + 1..]);
            out[i + 1..]
                .iter_mut()
                .zip(row)
                .for_each(|(out, &exchange)| *out -= exchange * x[i]);
        }
    }
}
