//! The library: a small front over `data`, `study` and `campaign`.

mod campaign;
mod inputs;
mod model;
mod results;
mod studies;

pub use campaign::{CampaignResults, run_campaign};
pub use inputs::{Fluids, Measurements, ReadOptions, Source};
pub use model::{Equilibrium, Model, Phase, Wat};
pub use results::{Interrupt, Table, Value};
pub use studies::{Fit, FitOptions, PointResult, Validation};
