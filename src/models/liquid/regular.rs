//! Won's regular solution, for the liquid and for the solid.
//! Won, Fluid Phase Equilib. 30 (1986) 265, doi:10.1016/0378-3812(86)80061-9.

use crate::error::Failure;
use crate::fluid::units::{CALORIE, R};
use crate::fluid::{Component, Family};
use crate::math::{Scalar, Square, dot};
use crate::models::activity::{Activity, Built, Context};
use crate::models::parameters::Declared;

const SCALE: Declared = Declared::global(
    "regular_scale",
    1.0,
    (0.0, 100.0),
    "",
    "multiplies the liquid's excess Gibbs energy",
);
pub const PARAMETERS: &[&Declared] = &[&SCALE];

const CARBONS: [f64; 11] = [
    7.0, 8.0, 9.0, 10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0,
];
/// Solubility parameters at [`CARBONS`], in (cal/cm³)^½.
const LIQUID: [f64; 11] = [
    7.41, 7.53, 7.63, 7.71, 7.83, 7.96, 8.09, 8.18, 8.25, 8.30, 8.35,
];

pub struct Regular<D> {
    volume: Vec<f64>,
    delta: Vec<f64>,
    scale: D,
    factor: D,
    splits: bool,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    if let Some(gas) = context
        .components
        .iter()
        .find(|component| component.family == Family::Inorganic)
    {
        return Err(Failure::OutOfRange(format!(
            "Won's table has no entry for {}; use `polymorph` or `multisolid`",
            gas.name
        )));
    }
    Ok(Box::new(Regular::new(
        context,
        &LIQUID,
        context.values.get(&SCALE),
        false,
    )))
}

impl<D: Scalar> Regular<D> {
    pub fn new(context: &Context<D>, table: &[f64; 11], scale: D, splits: bool) -> Self {
        let delta = context
            .components
            .iter()
            .map(|component| interpolate(table, component))
            .collect();
        let volume = context
            .components
            .iter()
            .map(|component| volume(component))
            .collect();
        Self {
            volume,
            delta,
            scale,
            factor: scale,
            splits,
        }
    }

    /// The mean molar volume, and the volume-weighted solubility parameter.
    fn means(&self, x: &[f64]) -> (f64, f64) {
        let volume = dot(&self.volume, x);
        (
            volume,
            x.iter()
                .zip(&self.volume)
                .zip(&self.delta)
                .map(|((x, v), delta)| x * v * delta)
                .sum::<f64>()
                / volume,
        )
    }
}

/// Every hydrocarbon takes the value of the n-alkane of its molar mass. The table is continued
/// along its slope below C7, and held level above C40.
fn interpolate(table: &[f64; 11], component: &Component) -> f64 {
    let n = Family::Paraffin.carbons(component.molar_mass).min(40.0);
    let upper = CARBONS.partition_point(|&carbons| carbons < n).clamp(1, 10);
    let share = (n - CARBONS[upper - 1]) / (CARBONS[upper] - CARBONS[upper - 1]);
    table[upper - 1] + share * (table[upper] - table[upper - 1])
}

fn volume(component: &Component) -> f64 {
    let mass = component.molar_mass;
    // Won's density falls to zero at methane, so gases take their group-contribution volume.
    if component.is_gas() {
        component.liquid_volume(298.15)
    } else {
        mass / (0.8155 + 0.6272e-4 * mass - 13.06 / mass)
    }
}

impl<D: Scalar> Activity<D> for Regular<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        self.factor = self.scale / temperature * (CALORIE / R);
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        let (_, mean) = self.means(x);
        for ((out, volume), delta) in out.iter_mut().zip(&self.volume).zip(&self.delta) {
            *out = self.factor * (volume * (delta - mean).powi(2));
        }
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        let (volume, mean) = self.means(x);
        let pull = |i: usize| self.volume[i] * (self.delta[i] - mean);
        for (row, &i) in rows.iter().enumerate() {
            let left = -2.0 * self.factor.value() * pull(i) / volume;
            out.row_mut(row)
                .iter_mut()
                .zip(rows)
                .for_each(|(out, &j)| *out = left * pull(j));
        }
    }

    fn can_split(&self, _: f64, _: f64) -> bool {
        self.splits
    }
}
