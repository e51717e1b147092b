//! Units. Inside waxfit temperatures are in K, pressures in MPa and energies in J/mol.

use crate::error::{Error, Result, shorten};
use std::str::FromStr;

/// The gas constant, J/(mol K).
pub const R: f64 = 8.314462618;
/// Atmospheric pressure, MPa.
pub const P0: f64 = 0.101325;
/// 0 °C, in K.
pub const ZERO_CELSIUS: f64 = 273.15;
/// Joules in a thermochemical calorie.
pub const CALORIE: f64 = 4.184;
/// The temperatures that the solvers search, K.
pub const TEMPERATURES: std::ops::RangeInclusive<f64> = 100.0..=1200.0;
const PRESSURES: std::ops::RangeInclusive<f64> = 1e-4..=2000.0;
const PSI: f64 = 6.894757293168e-3;
/// A kilogram-force on a square centimetre, MPa.
const TECHNICAL_ATMOSPHERE: f64 = 0.0980665;
/// 15 °C, at which volumes of oil and gas are stated.
pub const STANDARD_TEMPERATURE: f64 = 288.15;
/// One scf/bbl in Sm³/Sm³. A barrel is 5.614583 ft³, and the field's standard temperature is 60 °F.
pub const SCF_PER_BARREL: f64 = STANDARD_TEMPERATURE / 288.705_556 / 5.614_583;

/// In g/cm³. °API = 141.5/SG − 131.5, where water at 60 °F has 0.999016 g/cm³.
pub fn density_of_api(degrees: f64) -> f64 {
    0.999_016 * 141.5 / (degrees + 131.5)
}

/// A unit, as the map `value × scale + offset` to waxfit's own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    pub scale: f64,
    pub offset: f64,
}

impl Unit {
    pub const ONE: Self = Self {
        scale: 1.0,
        offset: 0.0,
    };

    pub fn convert(self, value: f64) -> f64 {
        value * self.scale + self.offset
    }

    pub fn temperature(name: &str) -> Option<Self> {
        let (scale, offset) = match bare(name).as_str() {
            // Cyrillic keyboards give their own К and С.
            "k" | "kelvin" | "degk" | "к" => (1.0, 0.0),
            "c" | "celsius" | "degc" | "oc" | "с" | "℃" => (1.0, 273.15),
            "f" | "fahrenheit" | "degf" | "of" | "℉" => (5.0 / 9.0, 459.67 * 5.0 / 9.0),
            "r" | "rankine" | "degr" => (5.0 / 9.0, 0.0),
            _ => return None,
        };
        Some(Self { scale, offset })
    }

    pub fn pressure(name: &str) -> Option<Self> {
        let (scale, offset) = match bare(name).as_str() {
            "mpa" | "mpaa" | "мпа" => (1.0, 0.0),
            "mpag" => (1.0, P0),
            "gpa" => (1e3, 0.0),
            "kpa" | "kpaa" | "кпа" => (1e-3, 0.0),
            "kpag" => (1e-3, P0),
            "pa" | "па" => (1e-6, 0.0),
            "bar" | "bara" | "barabs" | "бар" => (0.1, 0.0),
            "barg" => (0.1, P0),
            "mbar" | "hpa" => (1e-4, 0.0),
            "atm" | "атм" => (P0, 0.0),
            "psi" | "psia" => (PSI, 0.0),
            "psig" => (PSI, P0),
            "kgfcm" | "kgcm" | "kgfcma" | "kgcma" | "kgfcmabs" | "ata" | "кгссм" => {
                (TECHNICAL_ATMOSPHERE, 0.0)
            }
            "kgfcmg" | "kgcmg" | "kgfcmman" => (TECHNICAL_ATMOSPHERE, P0),
            "mmhg" | "torr" => (P0 / 760.0, 0.0),
            _ => return None,
        };
        Some(Self { scale, offset })
    }

    /// To g/mol.
    pub fn molar_mass(name: &str) -> Option<Self> {
        let scale = match bare(name).as_str() {
            "gmol" | "gmole" | "ggmol" | "kgkmol" | "kgkmole" | "kgkgmol" | "kgkgmole"
            | "гмоль" | "кгкмоль" => 1.0,
            "lblbmol" | "lblbmole" | "lbmlbmol" | "lbmlbmole" | "lbmol" | "dalton" | "amu" => 1.0,
            "kgmol" | "kgmole" => 1e3,
            _ => return None,
        };
        Some(Self { scale, offset: 0.0 })
    }

    /// To g/cm³.
    pub fn density(name: &str) -> Option<Self> {
        let scale = match bare(name).as_str() {
            "gcm" | "gcc" | "gmcc" | "gml" | "kgl" | "kgdm" | "гсм" => 1.0,
            "kgm" | "kgsm" | "кгм" => 1e-3,
            "lbft" | "lbmft" | "lbcuft" => 0.016_018_463,
            _ => return None,
        };
        Some(Self { scale, offset: 0.0 })
    }
}

/// A unit's letters, in lower case.
fn bare(name: &str) -> String {
    name.to_lowercase()
        .chars()
        .filter(|&c| (c.is_alphabetic() && c != 'º') || "℃℉".contains(c))
        .collect()
}

/// Splits `10MPa` or `200 kgf/cm2` into its number and its unit.
pub fn number_and_unit(text: &str) -> Option<(f64, String)> {
    let plain = text.trim().replace('−', "-");
    let numeric = plain
        .find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c))
        .unwrap_or(plain.len());
    let (number, unit) = plain.split_at(numeric);
    let power = |c: char| c.is_ascii_digit() && !unit.contains('/');
    let value = number
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && !unit.contains(power))?;
    Some((value, unit.trim().to_owned()))
}

fn parse(text: &str, unit: fn(&str) -> Option<Unit>, example: &str) -> Result<f64> {
    match number_and_unit(text).and_then(|(number, name)| Some((number, unit(&name)?))) {
        Some((number, unit)) => Ok(unit.convert(number)),
        _ => Err(Error::input(
            format!("`{}` is not a number with a known unit", shorten(text)),
            format!("write it like {example}"),
        )),
    }
}

/// A temperature. It parses from text such as `300K`, `-10C` or `98.6F`.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Temperature(f64);

impl Temperature {
    /// A temperature between 100 and 1200 K.
    pub fn from_kelvin(kelvin: f64) -> Result<Self> {
        if TEMPERATURES.contains(&kelvin) {
            return Ok(Self(kelvin));
        }
        Err(Error::input(
            format!("{kelvin} K is outside 100-1200 K"),
            "check the value and its unit",
        ))
    }

    pub(crate) fn calculated(kelvin: f64) -> Self {
        Self(kelvin)
    }

    /// The value in K.
    pub fn kelvin(self) -> f64 {
        self.0
    }

    /// The value in °C.
    pub fn celsius(self) -> f64 {
        self.0 - 273.15
    }
}

impl FromStr for Temperature {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_kelvin(parse(text, Unit::temperature, "300K, 25C or 77F")?)
    }
}

/// An absolute pressure. It parses from text such as `10MPa`, `100bar`, `50barg` or `1450psia`.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Pressure(f64);

impl Pressure {
    /// 0.101325 MPa.
    pub const ATMOSPHERIC: Self = Self(P0);

    /// A pressure between 100 Pa and 2000 MPa.
    pub fn from_mpa(mpa: f64) -> Result<Self> {
        if PRESSURES.contains(&mpa) {
            return Ok(Self(mpa));
        }
        let fix = "check the value and its unit; pressures are absolute unless the unit is barg, psig or kPag";
        Err(Error::input(
            format!("{mpa} MPa is outside 0.0001-2000 MPa"),
            fix,
        ))
    }

    /// The value in MPa.
    pub fn mpa(self) -> f64 {
        self.0
    }
}

impl FromStr for Pressure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_mpa(parse(
            text,
            Unit::pressure,
            "10MPa, 100bar, 50barg or 1450psia",
        )?)
    }
}
