//! What a column's header says: its quantity and its unit.

mod amount;
mod assay;
mod conditions;
mod header;
mod properties;

pub use amount::{Amount, percent};
pub use assay::CUMULATIVE;
pub use conditions::{BoilingEnd, PressureKind};
pub use header::{CARBON_NUMBER, COMPONENT, CUT, FAMILY, FLUID, Header, PARAFFIN};
pub use properties::DensityUnit;
