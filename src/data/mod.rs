//! Files to typed measurements: tables as laboratories save them, ThermoML, and provenance.

mod binary;
pub mod components;
mod delimited;
mod encoding;
pub mod evaluate;
pub mod files;
pub mod fluids;
mod grid;
mod headers;
mod layout;
mod numbers;
pub mod points;
pub mod provenance;
pub mod sheet;
pub mod table;
#[cfg(test)]
mod tests;
pub mod thermoml;
mod xml;
pub mod yaml;

pub use files::File;
pub use numbers::Decimal;
pub use sheet::{Reading, Sheet};
pub use table::{Cell, Column, Table};
