//! The residual term of Larsen's modified UNIFAC (AIChE J. 33 (1987), as used by Coutinho 2000).
//! It depends only on each molecule's area in chain, ring and aromatic groups.

use crate::math::{Scalar, Square, dot};
use crate::models::activity::Context;
use crate::models::parameters::Declared;

pub const AROMATIC_SCALE: Declared = Declared::global(
    "aromatic_scale",
    1.0,
    (0.0, 4.0),
    "",
    "multiplies UNIFAC's energies between saturated and aromatic groups",
);
pub const AROMATIC_SLOPE: Declared = Declared::global(
    "aromatic_slope",
    0.0,
    (-2.0, 2.0),
    "K/K",
    "added to the temperature slope of the saturated-aromatic energy",
);
pub const RING_ENERGY: Declared = Declared::global(
    "ring_energy",
    0.0,
    (-100.0, 200.0),
    "K",
    "energy between chain and naphthenic ring groups; UNIFAC has none",
);

const TO_AROMATIC: [f64; 3] = [62.88, -0.2493, 1.103];
const FROM_AROMATIC: [f64; 3] = [-1.447, -0.05638, -1.612];
const REFERENCE: f64 = 298.15;

pub struct Residual<D> {
    /// The area of each main group, in each molecule.
    areas: [Vec<f64>; 3],
    scale: D,
    slope: D,
    ring: D,
    /// exp(−a(m → k)/T) at `[m][k]`.
    psi: [[D; 3]; 3],
    pure: Vec<D>,
}

impl<D: Scalar> Residual<D> {
    /// Nothing for a mixture of chains alone, where the term is zero.
    pub fn new(context: &Context<D>) -> Option<Self> {
        context
            .components
            .iter()
            .find(|component| component.areas()[1..] != [0.0; 2])?;
        Some(Self {
            areas: [0, 1, 2].map(|group| {
                context
                    .components
                    .iter()
                    .map(|component| component.areas()[group])
                    .collect()
            }),
            scale: context.values.get(&AROMATIC_SCALE),
            slope: context.values.get(&AROMATIC_SLOPE),
            ring: context.values.get(&RING_ENERGY),
            psi: [[D::of(1.0); 3]; 3],
            pure: vec![D::of(0.0); context.components.len()],
        })
    }

    pub fn set_temperature(&mut self, t: D) {
        let (warming, curve) = (
            t - REFERENCE,
            t * (t.recip() * REFERENCE).ln() + t - REFERENCE,
        );
        let energy = |a: [f64; 3]| (warming * a[1] + curve * a[2] + a[0]) * self.scale;
        let boltzmann = |energy: D| (-energy / t).exp();
        let (to, from) = (
            boltzmann(energy(TO_AROMATIC) + self.slope * warming),
            boltzmann(energy(FROM_AROMATIC)),
        );
        let (one, ring) = (D::of(1.0), boltzmann(self.ring * 0.5));
        self.psi = [[one, ring, to], [ring, one, to], [from, from, one]];
        for i in 0..self.pure.len() {
            let areas = self.areas_of(i);
            let mixed = areas.iter().filter(|&&area| area != 0.0).count() > 1;
            self.pure[i] = if mixed {
                D::weighted(&self.ln_group(areas), &areas)
            } else {
                D::of(0.0)
            };
        }
    }

    fn areas_of(&self, molecule: usize) -> [f64; 3] {
        self.areas.each_ref().map(|areas| areas[molecule])
    }

    fn mean_areas(&self, x: &[f64]) -> [f64; 3] {
        self.areas.each_ref().map(|areas| dot(areas, x))
    }

    /// Area fractions θ, and the sums Σₘ θₘ ψₘₖ.
    fn surroundings(&self, areas: [f64; 3]) -> ([f64; 3], [D; 3]) {
        let total: f64 = areas.iter().sum();
        let theta = areas.map(|area| area / total);
        (
            theta,
            [0, 1, 2].map(|k| (0..3).map(|m| self.psi[m][k] * theta[m]).sum()),
        )
    }

    /// ln Γ of each main group, per unit area.
    fn ln_group(&self, areas: [f64; 3]) -> [D; 3] {
        let (theta, sums) = self.surroundings(areas);
        let shares = [0, 1, 2].map(|m| sums[m].recip() * theta[m]);
        [0, 1, 2]
            .map(|k| -sums[k].ln() - (0..3).map(|m| self.psi[k][m] * shares[m]).sum::<D>() + 1.0)
    }

    pub fn add_ln_gamma(&self, x: &[f64], out: &mut [D]) {
        let ln_group = self.ln_group(self.mean_areas(x));
        D::add_rows(
            out,
            D::of(0.0),
            self.areas.each_ref().map(Vec::as_slice),
            ln_group,
        );
        D::add_scaled(out, &self.pure, -1.0);
    }

    pub fn add_curvature(&self, x: &[f64], rows: &[usize], out: &mut Square) {
        let areas = self.mean_areas(x);
        let (theta, sums) = self.surroundings(areas);
        let ratio = |k: usize, m: usize| self.psi[k][m].value() / sums[m].value();
        let between = |k: usize, l: usize| {
            let shared: f64 = (0..3).map(|m| theta[m] * ratio(k, m) * ratio(l, m)).sum();
            (1.0 - ratio(k, l) - ratio(l, k) + shared) / areas.iter().sum::<f64>()
        };
        let groups = [0, 1, 2].map(|k| [0, 1, 2].map(|l| between(k, l)));
        for (row, &i) in rows.iter().enumerate() {
            let left = groups.map(|group| f64::weighted(&group, &self.areas_of(i)));
            for (out, &j) in out.row_mut(row).iter_mut().zip(rows) {
                *out += f64::weighted(&left, &self.areas_of(j));
            }
        }
    }
}
