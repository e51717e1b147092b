//! Least squares, global search, uncertainty and cross-validation. Nothing here knows thermodynamics.

pub mod bootstrap;
mod clusters;
mod convergence;
pub mod correlation;
#[cfg(test)]
mod coverage;
mod density;
pub mod diagnostics;
mod levenberg;
mod loss;
pub mod noise;
pub mod posterior;
mod problem;
mod profile;
pub mod resample;
pub mod scatter;
mod search;
mod step;
#[cfg(test)]
mod tests;
pub mod uncertainty;

pub use loss::{Loss, Objective};
pub use problem::{Errors, Fit, Prior, Problem, Progress, Row, Silent, Solution, Variable};
pub use search::{Optimiser, Search};
