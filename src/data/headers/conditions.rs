//! Headers of temperatures and pressures. A unit alone does not make a column the condition of a measurement.

use super::header::{Header, UNCERTAINTY};
use crate::fluid::units::{P0, Unit};

const TEMPERATURE: &[&str] = &[
    "t",
    "temp",
    "temperature",
    "texp",
    "т",
    "температура",
    "température",
    "temperatura",
    "temperatur",
    "温度",
    "온도",
];
const WAT: &[&str] = &[
    "wat",
    "wdt",
    "cloud",
    "liquidus",
    "freezing",
    "appearance",
    "disappearance",
    "tiac",
    "析蜡点",
    "析蜡温度",
];
/// Temperatures of something else.
const OTHER_TEMPERATURE: &[&str] = &[
    "pour",
    "gel",
    "gelation",
    "flash",
    "critical",
    "solidus",
    "ambient",
    "room",
    "reservoir",
    "separator",
    "hydrate",
    "cfpp",
    "glass",
    "preheat",
];
const BOILING: &[&str] = &[
    "tb", "bp", "nbp", "tbp", "boiling", "tboil", "ibp", "fbp", "ebp", "abp", "沸点",
];
const FROM: &[&str] = &["ibp", "initial", "from", "start", "lower", "low", "min"];
const TO: &[&str] = &["fbp", "ebp", "final", "to", "end", "upper", "high", "max"];

const PRESSURE: &[&str] = &[
    "p",
    "pres",
    "press",
    "pressure",
    "pexp",
    "р",
    "давление",
    "pression",
    "druck",
    "pressão",
    "pressao",
    "presión",
    "presion",
    "pressione",
    "trykk",
    "druk",
    "压力",
    "壓力",
    "圧力",
    "압력",
];
const SATURATION: &[&str] = &[
    "bubble",
    "bubblepoint",
    "dew",
    "dewpoint",
    "saturation",
    "sat",
    "psat",
    "pb",
    "pbub",
    "pdew",
    "saturação",
    "насыщения",
];
/// Other things that are measured in units of pressure.
const OTHER_PRESSURE: &[&str] = &[
    "stress",
    "yield",
    "strength",
    "modulus",
    "shear",
    "tau",
    "vapor",
    "vapour",
    "rvp",
    "tvp",
    "critical",
    "pc",
    "pcrit",
    "drop",
    "dp",
    "δp",
    "differential",
    "reservoir",
    "separator",
    "wellhead",
    "sampling",
    "opening",
    "onset",
    "aop",
    "restart",
    "partial",
    "hydrate",
];
const HEAT_FLOW: &[&str] = &["mw", "µw", "μw", "uw", "mwmg", "wg", "uvmg", "µvmg"];

/// Which temperature of a boiling cut a column gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BoilingEnd {
    From,
    To,
    /// Its mean, or both ends in one cell.
    Whole,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PressureKind {
    /// The pressure at which a row was measured.
    Condition,
    /// A bubble or dew point.
    Saturation,
    /// Known to be something else, such as a yield stress.
    Other,
    /// It has a unit of pressure, and a name that waxfit does not know.
    Unknown,
}

impl Header {
    /// If this is a row's temperature or its uncertainty: the unit, where one is given.
    pub fn temperature(&self) -> Option<Option<Unit>> {
        let (name, unit) = self.split(Unit::temperature);
        let named = name
            .iter()
            .any(|word| TEMPERATURE.contains(word) || WAT.contains(word));
        let bare = name.iter().all(|word| UNCERTAINTY.contains(word))
            && (name.len() == 1 || self.text.contains(['°', '℃', '(', '[']) || self.text == "K");
        let is_other =
            self.mentions(OTHER_TEMPERATURE) && !self.names_wat() || self.mentions(BOILING);
        match unit {
            _ if is_other => None,
            Some(_) => (named || bare).then_some(unit),
            None => (named && name.len() <= 2 && self.amount().is_none()).then_some(None),
        }
    }

    /// The unit of temperature or pressure, as it was written.
    pub fn unit_text(&self) -> &str {
        let name = self
            .split(Unit::temperature)
            .0
            .len()
            .min(self.split(Unit::pressure).0.len());
        self.written(name..self.words.len())
    }

    pub fn names_wat(&self) -> bool {
        self.mentions(WAT)
    }

    /// If this is a boiling temperature: which, and its unit where one is given.
    pub fn boiling(&self) -> Option<(BoilingEnd, Option<Unit>)> {
        let (name, unit) = self.split(Unit::temperature);
        let end = match (self.mentions(FROM), self.mentions(TO)) {
            (true, false) => BoilingEnd::From,
            (false, true) => BoilingEnd::To,
            _ => BoilingEnd::Whole,
        };
        let of_cut = unit.is_some()
            && (name.iter().any(|word| ["cut", "range"].contains(word))
                || end != BoilingEnd::Whole && name.len() == 1);
        (self.mentions(BOILING) || of_cut).then_some((end, unit))
    }

    /// If this is measured as a pressure: what it is, and its unit where one is given.
    pub fn pressure(&self) -> Option<(PressureKind, Option<Unit>)> {
        let (name, unit) = self.split(Unit::pressure);
        let is_name = |word: &&str| {
            PRESSURE.contains(word)
                && (word.chars().count() > 1
                    || name.len() == 1
                    || self.text.contains(['(', '[', '/']))
        };
        let named = if unit.is_some() {
            name.is_empty() || name.iter().any(|word| PRESSURE.contains(word))
        } else {
            name.first().is_some_and(is_name)
        };
        if self.is_uncertainty() || unit.is_none() && (!named || self.amount().is_some()) {
            return None;
        }
        let kind = if self.mentions(SATURATION) {
            PressureKind::Saturation
        } else if self.mentions(OTHER_PRESSURE) {
            PressureKind::Other
        } else if named {
            PressureKind::Condition
        } else {
            PressureKind::Unknown
        };
        let offset = |unit: Unit| {
            if self.mentions(&["gauge", "manométrica"]) {
                P0
            } else {
                unit.offset
            }
        };
        Some((
            kind,
            unit.map(|unit| Unit {
                offset: offset(unit),
                ..unit
            }),
        ))
    }

    /// The unit of a header such as `u_P_MPa`.
    pub fn pressure_uncertainty(&self) -> Option<Unit> {
        self.split(Unit::pressure)
            .1
            .filter(|_| self.is_uncertainty())
            .map(|unit| Unit {
                offset: 0.0,
                ..unit
            })
    }

    /// The pressure in MPa that a header such as `WAT at 100 bar (°C)` holds.
    pub fn pressure_within(&self) -> Option<f64> {
        let text = self.text.replace(['(', ')', '[', ']', '@', '_'], " ");
        let words: Vec<&str> = text.split_whitespace().collect();
        let pairs = words
            .windows(2)
            .map(<[&str]>::concat)
            .chain(words.iter().map(|&word| word.to_owned()));
        pairs
            .into_iter()
            .find_map(|text| text.parse::<crate::Pressure>().ok())
            .map(crate::Pressure::mpa)
    }

    /// Whether this is the signal of a calorimeter.
    pub fn is_heat_flow(&self) -> bool {
        let (_, unit) = self.split(|unit| HEAT_FLOW.contains(&unit).then_some(Unit::ONE));
        // `MW` is a molar mass.
        let in_watts = unit.is_some() && !self.text.contains("MW") && self.words.len() > 1;
        let named = self.key().contains("heatflow") || self.is(&["dsc", "hf", "dscsignal"]);
        (in_watts || named) && self.temperature().is_none()
    }
}
