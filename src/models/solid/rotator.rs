//! The rotator solution of `polymorph`: Wilson with weaker cohesion, since chains that rotate
//! tolerate neighbours of another length.

use super::cohesion::Chain;
use super::wilson::{Link, Wilson};
use crate::math::Scalar;
use crate::models::activity::{Built, Context};
use crate::models::parameters::Declared;

const COHESION: Declared = Declared::global(
    "rotator_cohesion",
    0.5,
    (0.05, 1.5),
    "",
    "share of the sublimation enthalpy that resists mixing in the rotator",
);
pub const PARAMETERS: &[&Declared] = &[&COHESION];

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let cohesion = context.values.get(&COHESION);
    let chains = context.sublimation.iter().map(|&sublimation| Chain {
        sublimation: cohesion * sublimation,
        xi: D::of(0.0),
    });
    Ok(Box::new(Wilson::new(
        chains.map(Link::predictive).collect(),
    )))
}
