//! From a YAML campaign to calls into `study`, and from their results to tables, figures, claims and baselines.

pub mod baseline;
pub mod calorimetry;
pub mod claims;
mod context;
mod corner;
mod dataset;
pub mod figure;
mod figure_spec;
mod inputs;
mod method;
pub mod outcome;
pub mod output;
pub mod plan;
pub mod plots;
mod resume;
pub mod setting;
pub mod spec;
mod stages;
pub mod tabulate;
pub mod tuning;
pub mod units;
pub mod values;
