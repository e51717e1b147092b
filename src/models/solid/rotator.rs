//! The rotator solution of `polymorph`: Wilson with weaker cohesion, since chains that rotate
//! tolerate neighbours of another length.

use super::cohesion::Chain;
use super::wilson::Wilson;
use crate::math::Scalar;
use crate::models::activity::{Built, Context};
use crate::models::parameters::Declared;

const COHESION: Declared =
    Declared::global("rotator_cohesion", 0.5, (0.05, 1.5), "", "share of the sublimation enthalpy that resists mixing in the rotator");
const XI: Declared = Declared::global("rotator_xi", 0.0, (-0.2, 0.5), "", "ξ of the rotator solution");
pub const PARAMETERS: &[&Declared] = &[&COHESION, &XI];

pub fn build<D: Scalar>(context: &Context<D>) -> Built<D> {
    let (cohesion, xi) = (context.values.get(&COHESION), context.values.get(&XI));
    let chains = context.sublimation.iter().map(|&sublimation| Chain { sublimation: cohesion * sublimation, xi });
    Ok(Box::new(Wilson::predictive(chains.collect())))
}
