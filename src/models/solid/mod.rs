//! Models of the solid phases.

mod cohesion;
mod margules;
mod misfit;
mod paired_wilson;
mod regular;
mod rotator;
mod uniquac;
mod wilson;

pub(super) use cohesion::XI;

use super::activity::parts;
use super::ideal;

parts! {
    /// A kind of solid. A model may list several, which then compete.
    SolidPart {
        /// One pure crystal for each former.
        Pure = "pure" => ideal,
        /// The ideal solid solution.
        Ideal = "ideal" => ideal,
        /// Predictive Wilson: one solid solution.
        Wilson = "wilson" => wilson,
        /// Predictive UNIQUAC: as many solid solutions as are stable.
        Uniquac = "uniquac" => uniquac,
        /// Wilson with a cost for misfit in length: one phase for all of a broad wax's solutions.
        Misfit = "misfit" => misfit,
        /// Two-parameter Margules; by default it matches UNIQUAC at infinite dilution.
        Margules = "margules" => margules,
        /// Won's regular solution.
        Regular = "regular" => regular,
        /// The rotator solution, which has not undergone the solid-solid transition.
        Rotator = "rotator" => rotator,
    }
}
