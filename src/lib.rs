//! Wax appearance temperatures and wax amounts of petroleum fluids.
//!
//! A [`Model`] is applied to a [`Fluid`]. [`Fluids`] and [`Measurements`] are read from files, a model is
//! scored and fitted with [`Model::validate`] and [`Model::fit`], and [`run_campaign`] does what `waxfit run` does.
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
mod load;
mod math;
mod measurement;
mod models;
mod present;
mod report;
mod study;

pub use api::{
    CampaignResults, Equilibrium, Fit, FitOptions, Fluids, Interrupt, Measurements, Model, Phase,
    PointResult, ReadOptions, Results, Source, Table, TuneOptions, Validation, Value, Wat,
    WaxTable, run_campaign, tune, write_file,
};
#[doc(hidden)]
pub use api::{Components, run_campaign_in_memory};
pub use data::trace::{Exotherm, Scan};
pub use data::{Decimal, Reading};
pub use equilibrium::phases::Matter;
pub use error::{Error, Failure, Result};
pub use fit::Objective;
pub use fluid::Fluid;
pub use fluid::recipe::{Distribution, Recipe};
pub use fluid::units::{Pressure, Temperature};
pub use measurement::{Instrument, Unit};
pub use study::estimation::{Correlation, ParameterEstimate, PosteriorEstimate};
pub use study::method::{ParameterSpec, Split};
#[doc(hidden)]
pub use study::parameter_file::VERSION as PARAMETER_FILE_VERSION;
pub use study::predictor::Status;
pub use study::scores::{Statistics, Summary};
pub use study::validate::Residual;
pub use study::wax_table::Extent;
