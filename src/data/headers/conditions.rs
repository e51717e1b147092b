//! Headers of temperatures and pressures. A unit alone does not make a column the condition of a measurement.

use super::figures::Role;
use super::header::Header;
use super::vocabulary::*;
use crate::fluid::units::{P0, Unit};

const FROM: Words = Words("ibp initial from start lower low min");
const TO: Words = Words("fbp ebp final to end upper high max");
const HEAT_FLOW: Words = Words("mw µw μw uw mwmg wg uvmg µvmg");
/// With these words and no others, a temperature is a WAT or is bare.
const OF_WAT: [Words; 6] = [TEMPERATURE, WAT, LIQUIDUS, ABOUT_WAT, MEASURED, JOINING];
/// With these words and no others, a pressure is that of the measurement.
pub(super) const OF_PRESSURE: [Words; 7] = [
    PRESSURE,
    GAUGE,
    ABOUT_PRESSURE,
    MEASURED,
    JOINING,
    WAT,
    ABOUT_WAT,
];

/// Which temperature of a boiling cut a column gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BoilingEnd {
    From,
    To,
    /// Its mean, or both ends in one cell.
    Whole,
}

/// What a temperature is called. Of several columns, the last kind here is the likeliest to be a WAT.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TemperatureKind {
    /// Known to be something else, such as a flash point or a calculated WAT.
    Other,
    PourPoint,
    /// Words that waxfit does not know say which temperature it is.
    Described,
    Bare,
    Wat,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PressureKind {
    /// The pressure at which a row was measured.
    Condition,
    /// A bubble or dew point.
    Saturation,
    /// Known to be something else, such as a yield stress.
    Other,
    /// It has a unit of pressure, and a name or a factor that waxfit does not understand.
    Unknown,
}

impl Header {
    /// The words of a temperature that are neither its name nor its unit.
    pub fn beside_temperature(&self) -> Vec<&str> {
        let (mut name, _) = self.split(Unit::temperature);
        if let Some(at) = name
            .iter()
            .position(|word| Words("run trial replicate").has(word))
        {
            name.drain(at..name.len().min(at + 2));
        }
        name.retain(|word| !is_among(word, &OF_WAT) && !is_among(word, &[POUR_POINT, UNCERTAINTY]));
        name
    }

    /// What kind of temperature the words name, with or without a unit.
    pub fn temperature_kind(&self) -> Option<TemperatureKind> {
        let (name, unit) = self.split(Unit::temperature);
        let has = |words: Words| name.iter().any(|word| words.has(word));
        let has_sign = self.text.contains(['°', '℃', '℉', '(', '[']) || self.text == "K";
        let is_bare_unit = unit.is_some()
            && name.iter().all(|word| UNCERTAINTY.has(word))
            && (name.len() == 1 || has_sign);
        let is_named = has(TEMPERATURE) || has(WAT) || has(POUR_POINT);
        let is_difference = [" - T", " − T"]
            .iter()
            .any(|minus| self.text.contains(minus))
            && has(Words("t"));
        let is_derived =
            has(DERIVED) || has(FUNCTION) || has(SOLVENT) || is_difference || self.has_factor();
        Some(
            if has(BOILING)
                || (has(OTHER_TEMPERATURE) || has(PLACE)) && !has(WAT) && !has(POUR_POINT)
                || is_named && is_derived
            {
                TemperatureKind::Other
            } else if has(POUR_POINT) && !has(WAT) {
                TemperatureKind::PourPoint
            } else if has(WAT) {
                TemperatureKind::Wat
            } else if !is_named && !is_bare_unit {
                return None;
            } else if self.beside_temperature().is_empty() {
                TemperatureKind::Bare
            } else {
                TemperatureKind::Described
            },
        )
    }

    /// If this may be a row's temperature or its uncertainty: the unit, where one is given.
    pub fn temperature(&self) -> Option<Option<Unit>> {
        let (name, unit) = self.split(Unit::temperature);
        let is_short = || name.len() <= 2 && self.amount().is_none();
        match self.temperature_kind()? {
            TemperatureKind::Other | TemperatureKind::PourPoint => None,
            _ => (unit.is_some() || is_short()).then_some(unit),
        }
    }

    /// If this is a pour point: the unit, where one is given.
    pub fn pour_point(&self) -> Option<Option<Unit>> {
        let is_it = self.temperature_kind() == Some(TemperatureKind::PourPoint)
            && !self.is_uncertainty()
            && self.amount().is_none();
        is_it.then(|| self.split(Unit::temperature).1)
    }

    /// The unit of temperature or pressure, as it was written.
    pub fn unit_text(&self) -> &str {
        let found = self
            .unit_run(Unit::pressure)
            .or_else(|| self.unit_run(Unit::temperature));
        found.map_or("", |(run, _)| self.written(run))
    }

    /// The same, with the factor of a pressure.
    pub fn unit_with_factor(&self) -> String {
        let plain = self.split(Unit::pressure).1;
        match plain.and_then(|unit| Some(self.scaled_pressure(unit)?.scale / unit.scale)) {
            Some(factor) if self.has_factor() => format!("{factor:.0e} {}", self.unit_text()),
            _ => self.unit_text().into(),
        }
    }

    pub fn names_wat(&self) -> bool {
        self.has(WAT)
    }

    /// If this is a boiling temperature: which, and its unit where one is given.
    pub fn boiling(&self) -> Option<(BoilingEnd, Option<Unit>)> {
        let (name, unit) = self.split(Unit::temperature);
        let end = match (self.has(FROM), self.has(TO)) {
            (true, false) => BoilingEnd::From,
            (false, true) => BoilingEnd::To,
            _ => BoilingEnd::Whole,
        };
        let of_cut = unit.is_some()
            && (name.iter().any(|word| ["cut", "range"].contains(word))
                || end != BoilingEnd::Whole && name.len() == 1);
        (self.has(BOILING) || of_cut).then_some((end, unit))
    }

    /// The unit times the header's factor. Nothing if that could multiply or divide.
    fn scaled_pressure(&self, unit: Unit) -> Option<Unit> {
        const PASCAL: f64 = 1e-6;
        let exponent = match self.factors().collect::<Vec<_>>()[..] {
            [] => return Some(unit),
            [Role::OfUnit(exponent)] => exponent,
            [Role::Before(exponent)] => -exponent,
            // Nobody tabulates a pressure in less than pascals.
            [Role::After(exponent)] if unit.scale == PASCAL => exponent.abs(),
            [Role::After(exponent)] if self.text.contains('/') => -exponent,
            _ => return None,
        };
        Some(Unit {
            scale: unit.scale * 10f64.powi(exponent),
            ..unit
        })
    }

    /// If this is measured as a pressure: what it is, and its unit where one is given.
    pub fn pressure(&self) -> Option<(PressureKind, Option<Unit>)> {
        let (name, unit) = self.split(Unit::pressure);
        let is_name = |word: &&str| {
            PRESSURE.has(word)
                && (word.chars().count() > 1
                    || name.len() == 1
                    || self.text.contains(['(', '[', '/']))
        };
        let is_unitless_pressure = || name.first().is_some_and(is_name) && self.amount().is_none();
        if self.is_uncertainty() || unit.is_none() && !is_unitless_pressure() {
            return None;
        }
        let is_named = name.is_empty() || self.has(PRESSURE);
        let is_plain = unit.is_none() || name.iter().all(|word| is_among(word, &OF_PRESSURE));
        let scaled = unit.and_then(|unit| self.scaled_pressure(unit));
        let kind = if self.has(DERIVED) {
            PressureKind::Other
        } else if scaled.is_some() != unit.is_some() || self.has(FUNCTION) {
            PressureKind::Unknown
        } else if self.has(SATURATION) {
            PressureKind::Saturation
        } else if self.has(OTHER_PRESSURE) {
            PressureKind::Other
        } else if is_named && is_plain {
            PressureKind::Condition
        } else {
            PressureKind::Unknown
        };
        let is_gauge = name.iter().any(|word| GAUGE.has(word));
        Some((
            kind,
            scaled.map(|unit| {
                if is_gauge {
                    Unit { offset: P0, ..unit }
                } else {
                    unit
                }
            }),
        ))
    }

    /// The unit of a header such as `u_P_MPa`.
    pub fn pressure_uncertainty(&self) -> Option<Unit> {
        if !self.is_uncertainty() {
            return None;
        }
        let unit = self.scaled_pressure(self.split(Unit::pressure).1?)?;
        Some(Unit {
            offset: 0.0,
            ..unit
        })
    }

    /// Whether this is the signal of a calorimeter.
    pub fn is_heat_flow(&self) -> bool {
        let (_, unit) = self.split(|unit| HEAT_FLOW.has(unit).then_some(Unit::ONE));
        // `MW` is a molar mass.
        let in_watts = unit.is_some() && !self.text.contains("MW") && self.words.len() > 1;
        let named = self.key().contains("heatflow") || self.is(&["dsc", "hf", "dscsignal"]);
        (in_watts || named) && self.temperature().is_none()
    }
}
