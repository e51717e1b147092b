//! The matrix aᵢⱼ of a cubic equation of state.

use crate::math::{Scalar, Square, dot, wide};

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

/// aᵢⱼ = cᵢ bⱼ + cⱼ bᵢ − eᵢⱼ, where e is zero unless one of the two is a gas. The gases come first. Between a gas and
/// the oil e is of rank two, so a sum over the matrix takes a few passes, however many gases there are.
pub struct LowRank<D> {
    pub cohesion: Vec<D>,
    pub covolume: Vec<f64>,
    /// How a component of the oil differs from the rest, as a gas sees it.
    trend: Vec<f64>,
    pub gases: Vec<GasRow<D>>,
}

/// A gas's e with each later component j.
#[derive(Clone)]
pub struct GasRow<D> {
    /// In the oil, these multiply j's covolume and its trend.
    pub with_oil: [D; 2],
    /// Added for single partners.
    pub pairs: Vec<(usize, D)>,
}

impl<D: Scalar> LowRank<D> {
    pub fn new(covolume: Vec<f64>, trend: Vec<f64>, gases: usize) -> Self {
        let row = GasRow {
            with_oil: [D::of(0.0); 2],
            pairs: Vec::new(),
        };
        Self {
            cohesion: vec![D::of(0.0); covolume.len()],
            trend,
            gases: vec![row; gases],
            covolume,
        }
    }

    /// e, for `first` ≤ `second`.
    fn exchange(&self, first: usize, second: usize) -> D {
        let Some(GasRow { with_oil, pairs }) = self.gases.get(first) else {
            return D::of(0.0);
        };
        let pair = pairs.iter().find(|(partner, _)| *partner == second);
        let single = pair.map_or(D::of(0.0), |(_, energy)| *energy);
        if second < self.gases.len() {
            single
        } else {
            single + with_oil[0] * self.covolume[second] + with_oil[1] * self.trend[second]
        }
    }

    /// Σⱼ xⱼ aᵢⱼ without e, for a mixture that lacks the gases.
    fn athermal_sums(&self, x: &[f64], out: &mut [D]) {
        wide!({
            let (cohesion, covolume) = (D::weighted(&self.cohesion, x), dot(&self.covolume, x));
            for ((out, &own_cohesion), &own_covolume) in
                out.iter_mut().zip(&self.cohesion).zip(&self.covolume)
            {
                *out = own_cohesion * covolume + cohesion * own_covolume;
            }
        })
    }
}

impl<D: Scalar> Attraction<D> for LowRank<D> {
    fn between(&self, i: usize, j: usize) -> D {
        let athermal = self.cohesion[i] * self.covolume[j] + self.cohesion[j] * self.covolume[i];
        athermal - self.exchange(i.min(j), i.max(j))
    }

    fn sums(&self, x: &[f64], absent: usize, out: &mut [D]) {
        self.athermal_sums(x, out);
        let first_oil = self.gases.len();
        if absent >= first_oil {
            return;
        }
        let oil = [&self.covolume[first_oil..], &self.trend[first_oil..]];
        let oil_totals = oil.map(|own| dot(own, &x[first_oil..]));
        let mut from_gases = [D::of(0.0); 2];
        for (i, GasRow { with_oil, pairs }) in self.gases.iter().enumerate() {
            let mut own = with_oil[0] * oil_totals[0] + with_oil[1] * oil_totals[1];
            for &(j, energy) in pairs {
                own += energy * x[j];
                out[j] -= energy * x[i];
            }
            out[i] -= own;
            from_gases = [0, 1].map(|k| from_gases[k] - with_oil[k] * x[i]);
        }
        D::add_rows(&mut out[first_oil..], D::of(0.0), oil, from_gases);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sums_are_those_of_the_elements() {
        let covolume = vec![1.0, 2.0, 4.0, 5.0, 8.0];
        let mut matrix = LowRank::new(covolume, vec![0.0, 0.0, 1.0, 2.0, 6.0], 2);
        matrix.cohesion = vec![3.0, 1.0, 7.0, 2.0, 9.0];
        matrix.gases[0].with_oil = [2.0, -1.0];
        matrix.gases[0].pairs = vec![(1, 5.0), (3, -4.0)];
        matrix.gases[1].with_oil = [3.0, 4.0];
        assert_eq!(matrix.between(3, 0), 17.0 - (10.0 - 2.0 - 4.0));
        let (x, mut sums) = ([2.0, 3.0, 1.0, 4.0, 5.0], [0.0; 5]);
        matrix.sums(&x, 0, &mut sums);
        for (i, sum) in sums.into_iter().enumerate() {
            assert_eq!(
                sum,
                (0..5).map(|j| x[j] * matrix.between(i, j)).sum::<f64>()
            );
        }
    }
}
