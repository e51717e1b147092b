//! The ideal solution, liquid or solid.

use super::activity::{Activity, Built, Context};
use super::parameters::Declared;
use crate::math::{Scalar, Square};

pub const PARAMETERS: &[&Declared] = &[];

struct Ideal;

pub fn build<D: Scalar>(_: &Context<D>) -> Built<D> {
    Ok(Box::new(Ideal))
}

impl<D: Scalar> Activity<D> for Ideal {
    fn set_conditions(&mut self, _: D, _: f64) {}

    fn ln_gamma(&mut self, _: &[f64], out: &mut [D]) {
        out.fill(D::of(0.0));
    }

    fn curvature(&mut self, _: &[f64], _: &[usize], _: &mut Square) {}
}
