//! Long chains dissolve more gas per mole than decane does. Peng-Robinson, for which a chain is one
//! sphere, misses this, and with it much of the fall of the WAT when gas dissolves.
//!
//! The term is Flory and Huggins' entropy of mixing the gas with the oil, less that with decane.
//! It is weighted by the oil's share of the fluid, so that it vanishes in a vapour.

use crate::math::vector::sum;
use crate::math::{Scalar, Square, dot};
use crate::models::parameters::Declared;
use nalgebra::Const;
use num_dual::{DualNum, DualSVec64, HyperDual64};

pub const GAS_ENTROPY: Declared = Declared::global(
    "gas_entropy",
    1.0,
    (0.0, 4.0),
    "",
    "multiplies the entropy that a gas gains among chains longer than decane",
);

pub struct GasEntropy<D> {
    strength: D,
    gases: usize,
    /// √(V/V of decane), which is halfway between mixing by moles and by volume. No oil is below 1.
    sizes: Vec<f64>,
}

/// G/RT, from the moles and the total size of the gas and of the oil.
fn gibbs<N: DualNum + Copy>([gas, gas_size, oil, oil_size]: [N; 4]) -> N {
    let size = gas_size + oil_size;
    (oil * (oil_size / oil).ln() - (gas + oil) * (size / (gas_size + oil)).ln()) * oil_size / size
}

impl<D: Scalar> GasEntropy<D> {
    /// `volumes` are relative to decane's, with the gases first.
    pub fn new(strength: D, gases: usize, volumes: impl Iterator<Item = f64>) -> Self {
        Self {
            strength,
            gases,
            sizes: volumes
                .enumerate()
                .map(|(i, volume)| if i < gases { volume } else { volume.max(1.0) }.sqrt())
                .collect(),
        }
    }

    /// `gas_free` holds the oil's own mole fractions, which are defined even in a pure gas.
    fn totals(&self, x: &[f64], gas_free: &[f64]) -> [f64; 4] {
        let ((gas, oil), sizes) = (x.split_at(self.gases), self.sizes.split_at(self.gases));
        let oil = sum(oil).max(1e-30);
        [
            gas.iter().sum(),
            dot(gas, sizes.0),
            oil,
            oil * dot(&gas_free[self.gases..], sizes.1),
        ]
    }

    /// Turns derivatives by the totals into that by the moles of component `i`.
    fn along(&self, i: usize, slopes: [f64; 4]) -> f64 {
        let first = if i < self.gases { 0 } else { 2 };
        slopes[first] + slopes[first + 1] * self.sizes[i]
    }

    pub fn add_ln_gamma(&self, x: &[f64], gas_free: &[f64], out: &mut [D]) {
        let totals = self.totals(x, gas_free);
        let variables = std::array::from_fn(|k| DualSVec64::<4>::from(totals[k]).derivative(k));
        let slopes = gibbs(variables).eps.unwrap_generic(Const::<4>, Const::<1>);
        let slope = |k: usize| self.strength * slopes[k];
        let (gas, oil) = out.split_at_mut(self.gases);
        D::add_rows(gas, slope(0), [&self.sizes], [slope(1)]);
        D::add_rows(oil, slope(2), [&self.sizes[self.gases..]], [slope(3)]);
    }

    pub fn add_curvature(&self, x: &[f64], gas_free: &[f64], rows: &[usize], out: &mut Square) {
        let totals = self.totals(x, gas_free);
        let second = |a, b| {
            gibbs(std::array::from_fn(|k| {
                HyperDual64::new(totals[k], f64::from(k == a), f64::from(k == b), 0.0)
            }))
            .eps1eps2
        };
        let matrix: [[f64; 4]; 4] =
            std::array::from_fn(|a| std::array::from_fn(|b| self.strength.value() * second(a, b)));
        for (row, &i) in rows.iter().enumerate() {
            let slopes = matrix.map(|slopes| self.along(i, slopes));
            out.row_mut(row)
                .iter_mut()
                .zip(rows)
                .for_each(|(out, &j)| *out += self.along(j, slopes));
        }
    }
}
