//! From a YAML campaign to calls into `study`, and from their results to claims and baselines.

pub mod baseline;
pub mod claims;
mod components;
mod context;
mod dataset;
mod evidence;
mod figure_spec;
mod home;
mod inputs;
mod method;
pub mod outcome;
pub mod plan;
mod resume;
pub mod setting;
pub mod spec;
mod stages;
mod supplied;
pub mod templates;
pub mod tuning;
pub mod values;
