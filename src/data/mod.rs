//! Files to typed fluids and measurements, with an account of everything in them.

mod account;
mod cells;
pub mod components;
mod dimension;
mod encoding;
pub mod evaluate;
mod facts;
pub mod files;
pub mod fluids;
mod formats;
mod grid;
mod headers;
mod labels;
mod layout;
mod lists;
mod measurements;
mod numbers;
mod plausible;
pub mod points;
pub mod provenance;
mod reading;
pub mod sheet;
#[cfg(test)]
mod spellings;
pub mod table;
#[cfg(test)]
mod tests;
pub mod trace;
pub mod understanding;
pub mod values;
pub mod wax_table;
mod xml;
pub mod yaml;

pub use dimension::Dimension;
pub use files::File;
pub use formats::thermoml;
pub use layout::Purpose;
pub use measurements::{DESCRIPTORS, Points};
pub use numbers::Decimal;
pub use reading::Reading;
pub use sheet::Sheet;
pub use table::{Cell, Column, Table};
