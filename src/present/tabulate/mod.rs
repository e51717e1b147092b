//! Typed results to the tables that stages pass on and reports show. Nothing reads a result back out of a table.

mod answers;
mod diagram;
mod fits;
mod points;
mod predictions;
mod ranking;
mod tuning;

pub use diagram::diagram;
pub use fits::{fit, formula_fit, parameters};
pub use points::{validation, with_plots};
pub use predictions::{curve, envelope, solubility, wats};
pub use ranking::ranking;
pub use tuning::tuning;
