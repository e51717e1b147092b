//! Results to tables, figures and HTML. Nothing here computes a result.

pub mod aligned;
pub mod bundle;
pub mod chart;
pub mod drift;
pub mod folder;
mod html;
pub mod olga;
pub mod tables;
pub mod tuning;

mod text;

pub use text::printable;
