//! Flory's free-volume term with the residual term of modified UNIFAC.
//! Coutinho, Energy Fuels 14 (2000) 625, doi:10.1021/ef990203c.

use super::unifac::{AROMATIC_SCALE, AROMATIC_SLOPE, RING_ENERGY, Residual};
use crate::error::Failure;
use crate::fluid::Family;
use crate::math::{Scalar, Square, wide};
use crate::models::activity::{Activity, Built, Context};
use crate::models::parameters::Declared;

pub const EXPONENT: Declared = Declared::global(
    "free_volume_exponent",
    3.3,
    (0.0, 6.0),
    "",
    "power of the free length V^⅓ − Vw^⅓ in the free volume",
);
pub const SIZE_EXPONENT: Declared = Declared::global(
    "size_exponent",
    0.0,
    (-1.0, 1.0),
    "",
    "extra power of the hard volume Vw in the free volume",
);
pub const PARAMETERS: &[&Declared] = &[
    &EXPONENT,
    &SIZE_EXPONENT,
    &AROMATIC_SCALE,
    &AROMATIC_SLOPE,
    &RING_ENERGY,
];

struct Molecule {
    volume: [f64; 2],
    ln_hard_volume: f64,
    hard_length: f64,
}

struct FloryUnifac<D> {
    molecules: Vec<Molecule>,
    exponent: D,
    size_exponent: D,
    free: Vec<D>,
    ln_free: Vec<D>,
    residual: Option<Residual<D>>,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    if let Some(gas) = context
        .components
        .iter()
        .find(|component| component.family == Family::Inorganic)
    {
        return Err(Failure::OutOfRange(format!(
            "UNIFAC has no parameters for {}; use `polymorph` or `sansot2005`",
            gas.name
        )));
    }
    let molecules = context.components.iter().map(|component| {
        let ln_hard_volume = component.hard_volume().ln();
        Molecule {
            volume: component.volume,
            ln_hard_volume,
            hard_length: (ln_hard_volume / 3.0).exp(),
        }
    });
    let zeros = vec![D::of(0.0); context.components.len()];
    Ok(Box::new(FloryUnifac {
        molecules: molecules.collect(),
        exponent: context.values.get(&EXPONENT),
        size_exponent: context.values.get(&SIZE_EXPONENT),
        free: zeros.clone(),
        ln_free: zeros,
        residual: Residual::new(context),
    }))
}

impl<D: Scalar> Activity<D> for FloryUnifac<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let work = &mut self.ln_free;
        work.iter_mut()
            .zip(&self.molecules)
            .for_each(|(v, molecule)| *v = temperature * molecule.volume[1] + molecule.volume[0]);
        D::ln_all(work);
        work.iter_mut().for_each(|v| *v *= 1.0 / 3.0);
        D::exp_all(work);
        work.iter_mut()
            .zip(&self.molecules)
            .for_each(|(length, molecule)| *length -= molecule.hard_length);
        D::ln_all(work);
        for (ln_free, molecule) in work.iter_mut().zip(&self.molecules) {
            *ln_free = *ln_free * self.exponent + self.size_exponent * molecule.ln_hard_volume;
        }
        self.free.copy_from_slice(work);
        D::exp_all(&mut self.free);
        if let Some(residual) = &mut self.residual {
            residual.set_temperature(temperature);
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        wide!({
            let mean = D::weighted(&self.free, x);
            let (constant, inverse) = (-mean.ln() + 1.0, mean.recip());
            for ((out, &free), &ln_free) in out.iter_mut().zip(&self.free).zip(&self.ln_free) {
                *out = ln_free + constant - free * inverse;
            }
            if let Some(residual) = &self.residual {
                residual.add_ln_gamma(x, out);
            }
        })
    }

    fn curvature(&mut self, x: &[f64], rows: &[usize], out: &mut Square) {
        let inverse = D::weighted(&self.free, x).value().recip();
        let excess = |i: usize| self.free[i].value() * inverse - 1.0;
        for (row, &i) in rows.iter().enumerate() {
            out.row_mut(row)
                .iter_mut()
                .zip(rows)
                .for_each(|(out, &j)| *out = excess(i) * excess(j));
        }
        if let Some(residual) = &self.residual {
            residual.add_curvature(x, rows, out);
        }
    }
}
