//! NRTL, as in Provost et al., Rev. IFP 53 (1998) 27, doi:10.2516/ogst:1998005.

use crate::fluid::units::R;
use crate::math::Scalar;
use crate::models::activity::{Activity, Built, Context, missing};
use crate::models::parameters::{Declared, Scope};

const FORWARD: Declared = Declared::optional("nrtl_dg12", Scope::Pair, (-1e5, 1e5), "J/mol", "Δg12");
const BACKWARD: Declared = Declared::optional("nrtl_dg21", Scope::Pair, (-1e5, 1e5), "J/mol", "Δg21");
const ALPHA: Declared = Declared::global("nrtl_alpha", 0.4, (0.0, 1.0), "", "non-randomness");
pub const PARAMETERS: &[&Declared] = &[&FORWARD, &BACKWARD, &ALPHA];

#[derive(Clone, Copy)]
struct Pair<D> {
    energy: D,
    tau: D,
    g: D,
}

struct Nrtl<D> {
    size: usize,
    alpha: D,
    /// Row by row.
    pairs: Vec<Pair<D>>,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let size = context.components.len();
    let mut pairs = vec![Pair { energy: D::of(0.0), tau: D::of(0.0), g: D::of(1.0) }; size * size];
    for (i, a) in context.components.iter().enumerate() {
        for (j, b) in context.components.iter().enumerate().filter(|(j, _)| *j != i) {
            let absent = || if i > j { missing(&FORWARD, a, b) } else { missing(&BACKWARD, b, a) };
            pairs[i * size + j].energy = context.values.of_pair(&FORWARD, &BACKWARD, a, b).ok_or_else(absent)?.0;
        }
    }
    Ok(Box::new(Nrtl { size, alpha: context.values.get(&ALPHA), pairs }))
}

impl<D: Scalar> Activity<D> for Nrtl<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        let beta = (temperature * R).recip();
        for (i, row) in self.pairs.chunks_mut(self.size).enumerate() {
            for (_, pair) in row.iter_mut().enumerate().filter(|(j, _)| *j != i) {
                pair.tau = pair.energy * beta;
                pair.g = (-self.alpha * pair.tau).exp();
            }
        }
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        out.fill(D::of(0.0));
        for j in 0..self.size {
            let column = || (0..self.size).map(|k| &self.pairs[k * self.size + j]);
            let inverse = column().zip(x).map(|(pair, &x)| pair.g * x).sum::<D>().recip();
            let mean = column().zip(x).map(|(pair, &x)| pair.g * pair.tau * x).sum::<D>() * inverse;
            out[j] += mean;
            let weight = inverse * x[j];
            out.iter_mut().zip(column()).for_each(|(out, pair)| *out += weight * pair.g * (pair.tau - mean));
        }
    }
}
