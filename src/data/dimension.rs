//! What a column holds.

use crate::measurement::Unit;
use serde::{Deserialize, Serialize};

/// What a column's numbers are, as far as showing them in other units needs to know.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dimension {
    /// In K.
    Temperature,
    /// In K.
    TemperatureDifference,
    /// In MPa.
    Pressure,
    /// In MPa.
    PressureDifference,
    /// Another column's temperature again, in °C.
    Celsius,
    /// Each row's unit.
    RowUnit,
    /// A value in its row's unit.
    OfRow,
    /// A difference in its row's unit.
    DifferenceOfRow,
    /// Each row's weight in a fit.
    Weight,
}

impl Dimension {
    pub fn of_value(unit: Unit) -> Option<Self> {
        match unit {
            Unit::Kelvin => Some(Self::Temperature),
            Unit::Megapascal => Some(Self::Pressure),
            _ => None,
        }
    }

    pub fn of_difference(unit: Unit) -> Option<Self> {
        match unit {
            Unit::Kelvin => Some(Self::TemperatureDifference),
            Unit::Megapascal => Some(Self::PressureDifference),
            _ => None,
        }
    }
}
