//! gE = Σ xᵢxⱼ [A + B (xᵢ − xⱼ)] over pairs: Margules for two components, Redlich-Kister for more.
//! Provost et al., Rev. IFP 53 (1998) 27, doi:10.2516/ogst:1998005.

use crate::fluid::units::R;
use crate::math::{Scalar, Square};
use crate::models::activity::{Activity, Built, Context, missing};
use crate::models::parameters::{Declared, Scope};

const A: Declared = Declared::optional(
    "margules_a",
    Scope::Pair,
    (-1e5, 1e5),
    "J/mol",
    "symmetric term A",
);
const B: Declared = Declared::optional(
    "margules_b",
    Scope::Pair,
    (-1e5, 1e5),
    "J/mol",
    "B, which multiplies x1 − x2",
);
pub const PARAMETERS: &[&Declared] = &[&A, &B];

pub struct RedlichKister<D> {
    /// Symmetric.
    pub a: Square<D>,
    /// Antisymmetric.
    pub b: Square<D>,
    beta: D,
}

impl<D: Scalar> RedlichKister<D> {
    pub fn new(size: usize) -> Self {
        Self {
            a: Square::zeros(size),
            b: Square::zeros(size),
            beta: D::of(0.0),
        }
    }

    pub fn set_pair(&mut self, i: usize, j: usize, a: D, b: D) {
        (
            self.a[(i, j)],
            self.a[(j, i)],
            self.b[(i, j)],
            self.b[(j, i)],
        ) = (a, a, b, -b);
    }
}

/// B for the order (i, j), whichever order it was given in.
pub fn oriented<D: Scalar>((value, as_given): (D, bool)) -> D {
    if as_given { value } else { -value }
}

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let mut model = RedlichKister::new(context.components.len());
    for (i, first) in context.components.iter().enumerate() {
        for (j, second) in context.components[..i].iter().enumerate() {
            let a = context
                .values
                .symmetric(&A, first, second)
                .ok_or_else(|| missing(&A, first, second))?;
            let b = context
                .values
                .of_pair(&B, &B, first, second)
                .ok_or_else(|| missing(&B, first, second))?;
            model.set_pair(i, j, a, oriented(b));
        }
    }
    Ok(Box::new(model))
}

impl<D: Scalar> Activity<D> for RedlichKister<D> {
    fn set_conditions(&mut self, temperature: D, _: f64) {
        self.beta = (temperature * R).recip();
    }

    fn ln_gamma(&mut self, x: &[f64], out: &mut [D]) {
        // ln γ = ∂g/∂x − g₂ − 2 g₃, for the quadratic and cubic parts of g.
        let mut constant = D::of(0.0);
        for (i, out) in out.iter_mut().enumerate() {
            let quadratic = D::weighted(self.a.row(i), x);
            let cubic: D = self
                .b
                .row(i)
                .iter()
                .zip(x)
                .map(|(&b, xj)| b * (xj * (2.0 * x[i] - xj)))
                .sum();
            constant += (quadratic * 0.5 + cubic * (2.0 / 3.0)) * x[i];
            *out = quadratic + cubic;
        }
        out.iter_mut()
            .for_each(|out| *out = (*out - constant) * self.beta);
    }
}
