//! Wilson's liquid with binary parameters: Wilson, J. Am. Chem. Soc. 86 (1964) 127.
//!
//! ln γᵢ = 1 − ln Sᵢ − Σₖ xₖ Λₖᵢ/Sₖ, where Sᵢ = Σⱼ xⱼ Λᵢⱼ and Λᵢⱼ = (Vⱼ/Vᵢ) exp(−Δλᵢⱼ/RT). V is the liquid's at 25 °C.

use crate::fluid::units::R;
use crate::math::{Scalar, Square};
use crate::models::activity::{Activity, Built, Context};
use crate::models::parameters::{Declared, Scope};

const FORWARD: Declared = Declared::optional(
    "wilson_dl12",
    Scope::Pair,
    (-1e5, 1e5),
    "J/mol",
    "λ12 − λ11",
)
.mirroring("wilson_dl21");
const BACKWARD: Declared = Declared::optional(
    "wilson_dl21",
    Scope::Pair,
    (-1e5, 1e5),
    "J/mol",
    "λ21 − λ22",
)
.mirroring("wilson_dl12");
pub const PARAMETERS: &[&Declared] = &[&FORWARD, &BACKWARD];

const VOLUME_TEMPERATURE: f64 = 298.15;

struct Wilson<D> {
    volumes: Vec<f64>,
    energies: Square<D>,
    lambda: Square<D>,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let energies = context.pair_matrix(&FORWARD, &BACKWARD)?;
    let volumes = context
        .components
        .iter()
        .map(|component| component.liquid_volume(VOLUME_TEMPERATURE))
        .collect();
    Ok(Box::new(Wilson {
        volumes,
        lambda: energies.clone(),
        energies,
    }))
}

impl<D: Scalar> Activity<D> for Wilson<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let beta = (temperature * R).recip();
        for (i, own) in self.volumes.iter().enumerate() {
            for (j, other) in self.volumes.iter().enumerate() {
                self.lambda[(i, j)] = (-self.energies[(i, j)] * beta).exp() * (other / own);
            }
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        ln_gamma_of_lambda(&self.lambda, x, out);
    }
}

/// Wilson's equation for any Λ.
pub fn ln_gamma_of_lambda<D: Scalar>(lambda: &Square<D>, x: &[f64], out: &mut [D]) {
    out.fill(D::of(1.0));
    for (k, &fraction) in x.iter().enumerate() {
        let sum = D::weighted(lambda.row(k), x);
        let weight = sum.recip() * fraction;
        out.iter_mut()
            .zip(lambda.row(k))
            .for_each(|(out, &lambda)| *out -= lambda * weight);
        out[k] -= sum.ln();
    }
}
