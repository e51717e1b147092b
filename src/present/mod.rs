//! Typed results to tables and figures, in the units that the user chose. Nothing here solves or writes anything.

pub mod calorimetry;
mod corner;
pub mod diagram;
pub mod figure;
mod namesakes;
pub mod output;
pub mod plots;
pub mod size;
pub mod tabulate;
pub mod units;
