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
mod page;
pub mod tables;
mod text;
mod verdicts;
pub mod writer;

pub use text::printable;
