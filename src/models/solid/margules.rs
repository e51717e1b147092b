//! The Margules solid solution of Provost et al. 1998. The paper does not print its A and B, so a
//! pair without values takes those that match predictive UNIQUAC at both infinite dilutions.

use super::uniquac;
use crate::fluid::units::R;
use crate::math::{Scalar, Square};
use crate::models::activity::{Activity, Built, Context};
use crate::models::liquid::redlich_kister::{RedlichKister, oriented};
use crate::models::parameters::{Declared, Scope};

const A: Declared = Declared::optional(
    "solid_a",
    Scope::Pair,
    (-1e5, 1e5),
    "J/mol",
    "Margules A of the solid; predicted if absent",
);
const B: Declared = Declared::optional(
    "solid_b",
    Scope::Pair,
    (-1e5, 1e5),
    "J/mol",
    "Margules B of the solid; predicted if absent",
);
pub const PARAMETERS: &[&Declared] = &[&A, &B];

struct Given<D> {
    i: usize,
    j: usize,
    a: Option<D>,
    b: Option<D>,
}

struct Margules<D> {
    pairs: Vec<Given<D>>,
    predictive: Box<dyn Activity<D>>,
    /// ln γ of component i in pure j, at (j, i).
    dilute: Square<D>,
    mixing: RedlichKister<D>,
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let (components, values) = (context.components, &context.values);
    let pair = |i: usize, j: usize| {
        let (first, second) = (&components[i], &components[j]);
        Given {
            i,
            j,
            a: values.symmetric(&A, first, second),
            b: values.of_pair(&B, &B, first, second).map(oriented),
        }
    };
    let n = components.len();
    let pairs = (0..n)
        .flat_map(|i| (0..i).map(move |j| pair(i, j)))
        .collect();
    Ok(Box::new(Margules {
        pairs,
        predictive: uniquac::build(context)?,
        dilute: Square::zeros(n),
        mixing: RedlichKister::new(n),
    }))
}

impl<D: Scalar> Activity<D> for Margules<D> {
    fn set_conditions(&mut self, temperature: D, pressure: f64) {
        self.predictive.set_conditions(temperature, pressure);
        let mut pure = vec![0.0; self.dilute.size()];
        for j in 0..pure.len() {
            pure[j] = 1.0;
            self.predictive.ln_gamma(&pure, self.dilute.row_mut(j));
            pure[j] = 0.0;
        }
        let half = temperature * (R / 2.0);
        for &Given { i, j, a, b } in &self.pairs {
            let (first, second) = (self.dilute[(j, i)] * half, self.dilute[(i, j)] * half);
            self.mixing.set_pair(
                i,
                j,
                a.unwrap_or(first + second),
                b.unwrap_or(second - first),
            );
        }
        self.mixing.set_conditions(temperature, pressure);
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        self.mixing.ln_gamma(x, out);
    }

    fn can_split(&self, _: f64, _: f64) -> bool {
        true
    }
}
