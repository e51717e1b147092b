//! One measurement on one fluid.

use super::observable::Observable;
use super::probe::Unit;
use super::{Instrument, Wat};
use crate::error::Failure;
use crate::fluid::{Component, Fluid};
use std::sync::Arc;

/// Which oil of its fluid a point was measured on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sample {
    Whole,
    StockTank,
    /// Wax at 1 atm in a fluid with gas. Unless the user says, the model's own rule decides.
    OpenToAir {
        is_stock_tank: Option<bool>,
    },
}

impl Sample {
    pub fn is_stock_tank(self, by_rule: bool) -> bool {
        match self {
            Self::Whole => false,
            Self::StockTank => true,
            Self::OpenToAir { is_stock_tank } => is_stock_tank.unwrap_or(by_rule),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Point {
    pub fluid: Arc<Fluid>,
    pub sample: Sample,
    /// Multiplies its cost in a fit.
    pub weight: f64,
    pub pressure: f64,
    pub observable: Observable,
    /// Of a WAT that states no method: the instrument that saw it, if the fluid is petroleum.
    pub presumed_instrument: Option<Instrument>,
    pub measured: f64,
    /// The standard uncertainty, in the unit of `measured`.
    pub uncertainty: Option<f64>,
    /// What crystallised, if that is a compound which no model here can freeze.
    pub foreign_crystal: Option<Arc<Component>>,
}

impl Point {
    pub const WEIGHTS: std::ops::Range<f64> = 1e-12..1e12;

    /// Whether the true value may be anything above the measured one.
    pub fn is_lower_bound(&self) -> bool {
        self.observable == Observable::Wat(Wat::Seen(Instrument::PourPoint))
    }

    /// The standard uncertainty that each of these points is taken to have if it states none.
    pub fn usual_uncertainties(points: &[Self]) -> Vec<f64> {
        let amounts = points.iter().filter(|point| point.observable.is_amount());
        let largest = amounts.map(|point| point.measured).fold(0.0, f64::max);
        let usual = |point: &Self| point.observable.usual_uncertainty(point.measured, largest);
        points.iter().map(usual).collect()
    }

    /// Why no model can be held to this measurement, if none can.
    pub fn check(&self) -> Result<(), Failure> {
        self.foreign_crystal.as_ref().map_or(Ok(()), |crystal| {
            let name = &crystal.name;
            Err(Failure::OutOfRange(format!(
                "the crystal is {name}, which is not wax; define it with its melting data to score this point"
            )))
        })
    }

    pub fn temperature(&self) -> f64 {
        self.observable.temperature(self.measured)
    }

    /// What counts as one unit of its deviation: a per cent of a pressure, and else 1.
    pub fn scale(&self) -> f64 {
        if self.observable.unit().of_errors() == Unit::Percent {
            self.measured / 100.0
        } else {
            1.0
        }
    }

    /// Tells this measurement from others, whichever file it is read from and however its oil is characterised.
    /// Parameter files store it, so it must never change.
    pub fn fingerprint(&self) -> u64 {
        // FNV-1a.
        const OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x100_0000_01b3;
        let amount = match self.observable {
            Observable::Wat(_) | Observable::Activity(_) => 0.0,
            _ => self.measured,
        };
        let defined = self
            .fluid
            .components
            .last()
            .filter(|_| !self.fluid.has_invented_tail());
        let numbers = [
            100.0 * self.temperature(),
            10.0 * self.pressure,
            100.0 * amount,
            defined.map_or(0.0, |heaviest| heaviest.carbons),
        ];
        // Rounding up from 0.45 keeps the values that end in a half, as printed ones often do, away from the edge.
        let bytes = numbers
            .into_iter()
            .flat_map(|number| ((number + 0.55).floor() as i64).to_le_bytes());
        bytes.fold(OFFSET, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(PRIME)
        }) >> 16
    }
}
