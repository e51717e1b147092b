//! The grammar of headers, titles and rows' labels. Each is parsed whole, as
//! `[factor] quantity [factor] [unit] [of or per what] [at a condition]`, and a word that fits nowhere is a leftover.

mod amount;
mod assay;
mod conditions;
mod figures;
mod header;
mod leftover;
mod properties;
pub mod vocabulary;

pub use amount::{Amount, Whole};
pub use assay::CUMULATIVE;
pub use conditions::{BoilingEnd, PressureKind, TemperatureKind};
pub use figures::Value;
pub use header::{CARBON_NUMBER, COMPONENT, CUT, FAMILY, FLUID, Header, PARAFFIN};
pub use properties::DensityUnit;
