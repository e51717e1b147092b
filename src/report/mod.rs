//! Results to tables, figures and HTML. Nothing here computes a result.

pub mod aligned;
pub mod bundle;
pub mod chart;
pub mod drift;
pub mod folder;
mod html;
mod latex;
mod ledger;
mod notation;
pub mod olga;
pub mod tables;
mod text;
pub mod writer;

pub use text::printable;
