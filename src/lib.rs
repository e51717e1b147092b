//! Wax appearance temperatures and wax amounts of petroleum fluids.
//!
//! A [`Model`] is applied to a [`Fluid`]. Campaigns, fits and reports belong to the `waxfit`
//! command; a model that it fitted is loaded with [`Model::from_file`].
//!
//! ```
//! use waxfit::{Fluid, Model, Pressure, Temperature};
//!
//! let oil = Fluid::from_masses([("decane", 80.0), ("n-C24", 12.0), ("n-C25", 8.0)])?;
//! let model = Model::preset("polymorph")?;
//!
//! let wat = model.wat(&oil, "10MPa".parse()?)?;
//! println!("{} wax appears at {:.1} °C", wat.crystal_form(), wat.temperature().celsius());
//!
//! let cold = model.flash(&oil, Temperature::from_kelvin(280.0)?, Pressure::ATMOSPHERIC)?;
//! assert!(cold.solid_mass_pct() > 10.0 && cold.solid_mass_pct() < 20.0);
//! # Ok::<(), waxfit::Error>(())
//! ```

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod api;
mod campaign;
#[doc(hidden)]
pub mod cli;
mod data;
mod equilibrium;
mod error;
mod fit;
mod fluid;
mod limits;
mod math;
mod models;
mod report;

pub use api::{Equilibrium, Phase, Wat};
pub use equilibrium::observe::Matter;
pub use error::{Error, Failure, Result};
pub use fluid::Fluid;
pub use fluid::units::{Pressure, Temperature};
pub use models::Model;
