//! The UNIQUAC liquid with binary parameters: Abrams and Prausnitz, AIChE J. 21 (1975) 116.
//!
//! ln γᵢ = 1 − Vᵢ + ln Vᵢ − (z/2) qᵢ (1 − Vᵢ/Fᵢ + ln(Vᵢ/Fᵢ)) + qᵢ (1 − ln Sᵢ − Σⱼ θⱼ τᵢⱼ/Sⱼ), where Vᵢ = rᵢ/Σ x r,
//! Fᵢ = qᵢ/Σ x q, θᵢ = xᵢ Fᵢ, Sⱼ = Σₖ θₖ τₖⱼ and τᵢⱼ = exp(−Δuᵢⱼ/RT). r and q are sums over a molecule's UNIFAC groups.

use crate::error::Failure;
use crate::fluid::component::GROUPS;
use crate::fluid::units::R;
use crate::fluid::{Component, Family};
use crate::math::{Scalar, Square, dot};
use crate::models::activity::{Activity, Built, Context};
use crate::models::parameters::{Declared, Scope};

const FORWARD: Declared = Declared::optional(
    "uniquac_du12",
    Scope::Pair,
    (-1e5, 1e5),
    "J/mol",
    "u12 − u22",
)
.mirroring("uniquac_du21");
const BACKWARD: Declared = Declared::optional(
    "uniquac_du21",
    Scope::Pair,
    (-1e5, 1e5),
    "J/mol",
    "u21 − u11",
)
.mirroring("uniquac_du12");
pub const PARAMETERS: &[&Declared] = &[&FORWARD, &BACKWARD];

/// Half the coordination number z = 10.
const HALF_Z: f64 = 5.0;

struct Uniquac<D> {
    r: Vec<f64>,
    q: Vec<f64>,
    energies: Square<D>,
    tau: Square<D>,
}

fn volume(component: &Component) -> f64 {
    component
        .groups
        .iter()
        .zip(GROUPS)
        .map(|(count, group)| count * group.1)
        .sum()
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    if let Some(gas) = context
        .components
        .iter()
        .find(|component| component.family == Family::Inorganic)
    {
        return Err(Failure::OutOfRange(format!(
            "UNIQUAC has no size for {}",
            gas.name
        )));
    }
    let energies = context.pair_matrix(&FORWARD, &BACKWARD)?;
    Ok(Box::new(Uniquac {
        r: context
            .components
            .iter()
            .map(|component| volume(component))
            .collect(),
        q: context
            .components
            .iter()
            .map(|component| component.areas().iter().sum())
            .collect(),
        tau: energies.clone(),
        energies,
    }))
}

impl<D: Scalar> Activity<D> for Uniquac<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let beta = (temperature * R).recip();
        for i in 0..self.r.len() {
            self.tau
                .row_mut(i)
                .iter_mut()
                .zip(self.energies.row(i))
                .for_each(|(tau, &energy)| *tau = (-energy * beta).exp());
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        let mean_r = dot(&self.r, x);
        let mean_q = dot(&self.q, x);
        let theta = |i: usize| x[i] * self.q[i] / mean_q;
        for ((out, r), q) in out.iter_mut().zip(&self.r).zip(&self.q) {
            let size = r / mean_r;
            let shape = size * mean_q / q;
            *out = D::of(1.0 - size + size.ln() - HALF_Z * q * (1.0 - shape + shape.ln()) + q);
        }
        for j in 0..x.len() {
            let sum: D = (0..x.len()).map(|k| self.tau[(k, j)] * theta(k)).sum();
            let weight = sum.recip() * theta(j);
            out.iter_mut()
                .enumerate()
                .for_each(|(i, out)| *out -= self.tau[(i, j)] * weight * self.q[i]);
            out[j] -= sum.ln() * self.q[j];
        }
    }
}
