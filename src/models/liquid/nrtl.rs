//! NRTL (Renon and Prausnitz, AIChE J. 14 (1968) 135), as in Provost et al., Rev. IFP 53 (1998) 27,
//! doi:10.2516/ogst:1998005.
//!
//! ln γᵢ = Eᵢ + Σⱼ xⱼ Gᵢⱼ (τᵢⱼ − Eⱼ)/Σₖ xₖ Gₖⱼ, where Eⱼ = Σₖ xₖ Gₖⱼ τₖⱼ/Σₖ xₖ Gₖⱼ, τᵢⱼ = Δgᵢⱼ/RT and Gᵢⱼ = exp(−α τᵢⱼ).

use crate::fluid::units::R;
use crate::math::Scalar;
use crate::models::activity::{Activity, Built, Context};
use crate::models::parameters::{Declared, Scope};

const FORWARD: Declared =
    Declared::optional("nrtl_dg12", Scope::Pair, (-1e5, 1e5), "J/mol", "Δg12")
        .mirroring("nrtl_dg21");
const BACKWARD: Declared =
    Declared::optional("nrtl_dg21", Scope::Pair, (-1e5, 1e5), "J/mol", "Δg21")
        .mirroring("nrtl_dg12");
pub const ALPHA: Declared = Declared::global("nrtl_alpha", 0.4, (0.0, 1.0), "", "non-randomness");
pub const PARAMETERS: &[&Declared] = &[&FORWARD, &BACKWARD, &ALPHA];

/// Molecule `i` around a central one.
struct Pair<D> {
    i: usize,
    energy: D,
    alpha: D,
    tau: D,
    g: D,
}

struct Nrtl<D> {
    /// The pairs of each central molecule in turn. Its own kind, with τ = 0 and G = 1, is left out.
    pairs: Vec<Pair<D>>,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let common_alpha = context.values.get(&ALPHA);
    let mut pairs = Vec::new();
    for j in 0..context.components.len() {
        for i in (0..context.components.len()).filter(|&i| i != j) {
            let energy = context.ordered_pair(&FORWARD, &BACKWARD, i, j)?;
            let alpha = context.values.stated_for_pair(
                &ALPHA,
                &context.components[i],
                &context.components[j],
            );
            pairs.push(Pair {
                i,
                energy,
                alpha: alpha.unwrap_or(common_alpha),
                tau: energy,
                g: energy,
            });
        }
    }
    Ok(Box::new(Nrtl { pairs }))
}

impl<D: Scalar> Activity<D> for Nrtl<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let beta = (temperature * R).recip();
        for pair in &mut self.pairs {
            pair.tau = pair.energy * beta;
            pair.g = (-pair.alpha * pair.tau).exp();
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        out.fill(D::of(0.0));
        for (j, around) in self.pairs.chunks(x.len().max(2) - 1).enumerate() {
            let (mut total, mut energy) = (D::of(x[j]), D::of(0.0));
            for pair in around {
                let share = pair.g * x[pair.i];
                (total, energy) = (total + share, energy + share * pair.tau);
            }
            let inverse = total.recip();
            let (mean, weight) = (energy * inverse, inverse * x[j]);
            out[j] += mean - weight * mean;
            for pair in around {
                out[pair.i] += weight * pair.g * (pair.tau - mean);
            }
        }
    }
}
