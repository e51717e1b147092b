//! One fit from start to finish, for any problem: groups, weights, errors, resampling and folds.

mod block;
mod draws;
mod request;
mod results;
mod run;

pub use draws::{Draws, PosteriorEstimate};
pub use request::{Regression, Unknown};
pub use results::{Correlation, Fitted, Group, ParameterEstimate, ScatterEstimate};
