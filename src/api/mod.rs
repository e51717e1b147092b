//! The library: a small front over `load`, `study` and `campaign`.

mod campaign;
mod components;
mod inputs;
pub(crate) mod jobs;
mod model;
mod pickle;
mod predictions;
mod results;
mod studies;
mod tuning;

pub use campaign::{CampaignResults, run_campaign, run_campaign_in_memory};
pub use components::Components;
pub use inputs::{Fluids, Measurements, ReadOptions, Source};
pub use model::{Equilibrium, Model, Phase, Wat};
pub use predictions::WaxTable;
pub use results::{Interrupt, Results, Table, Value, write_file};
pub use studies::{Fit, FitOptions, PointResult, Validation};
pub use tuning::{TuneOptions, tune};
