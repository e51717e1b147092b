//! Won's regular solid solution. The equations are those of the liquid.

use crate::math::Scalar;
use crate::models::activity::{Built, Context};
use crate::models::liquid::regular::Regular;
use crate::models::parameters::Declared;

const SCALE: Declared = Declared::global(
    "solid_regular_scale",
    1.0,
    (0.0, 100.0),
    "",
    "multiplies the solid's excess Gibbs energy",
);
pub const PARAMETERS: &[&Declared] = &[&SCALE];

const SOLID: [f64; 11] = [
    8.50, 8.78, 9.00, 9.17, 9.44, 9.72, 10.0, 10.2, 10.4, 10.5, 10.6,
];

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    Ok(Box::new(Regular::new(
        context,
        &SOLID,
        context.values.get(&SCALE),
        true,
    )))
}
