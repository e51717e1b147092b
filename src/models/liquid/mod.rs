//! Models of the fluid phases.

mod attraction;
mod contrast;
pub mod cubic;
mod exchange;
mod flory_unifac;
mod gas_entropy;
mod joined;
mod nrtl;
mod peng_robinson;
pub mod redlich_kister;
pub mod regular;
mod unifac;
mod uniquac;
mod wilson;

pub(super) use nrtl::ALPHA as NRTL_ALPHA;
pub(super) use wilson::ln_gamma_of_lambda;

use super::activity::parts;
use super::ideal;

parts! {
    /// The model of the liquid and, where it has one, of the vapour.
    FluidPart {
        /// The ideal solution.
        Ideal = "ideal" => ideal,
        /// Flory free volume with Larsen's modified UNIFAC.
        FloryUnifac = "flory-unifac" => flory_unifac,
        /// NRTL.
        Nrtl = "nrtl" => nrtl,
        /// Two-parameter Margules, which is Redlich-Kister for more than two components.
        Margules = "margules" => redlich_kister,
        /// Wilson's equation, with binary parameters.
        Wilson = "wilson" => wilson,
        /// UNIQUAC, with binary parameters.
        Uniquac = "uniquac" => uniquac,
        /// Won's regular solution.
        Regular = "regular" => regular,
        /// Peng-Robinson, for liquid and vapour.
        PengRobinson = "peng-robinson" => peng_robinson,
        /// `flory-unifac` for the oil, with Peng-Robinson for dissolved gas and vapour.
        Joined = "joined" => joined,
    }
}
