//! The units in which figures and printed tables are shown. CSV and JSON keep those that their headers name.

use crate::data::{Cell, Dimension, Table};
use crate::error::{Error, Result};
use crate::fluid::units::Unit;
use crate::measurement;

const TEMPERATURES: [&str; 3] = ["K", "°C", "°F"];
const PRESSURES: [&str; 6] = ["MPa", "bar", "psia", "kPa", "barg", "psig"];
/// A converted value is rounded to a multiple of one over this, which hides the last bits of the conversion.
const ROUNDING: f64 = 1e9;

#[derive(Debug, Clone, Copy, PartialEq, schemars::JsonSchema)]
#[schemars(with = "String")]
pub struct Units {
    temperature: &'static str,
    pressure: &'static str,
}

impl Default for Units {
    fn default() -> Self {
        Self {
            temperature: TEMPERATURES[0],
            pressure: PRESSURES[0],
        }
    }
}

impl std::str::FromStr for Units {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let words = match text.to_lowercase().as_str() {
            "si" => "K,MPa",
            "metric" => "C,bar",
            "field" => "F,psia",
            _ => text,
        };
        let unknown = |word: &str| {
            Error::unknown(
                "unit",
                word,
                TEMPERATURES
                    .into_iter()
                    .chain(PRESSURES)
                    .chain(["metric", "field"]),
            )
        };
        words.split(',').try_fold(Self::default(), |units, word| {
            units.with(word).ok_or_else(|| unknown(word))
        })
    }
}

impl<'de> serde::Deserialize<'de> for Units {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(|error: Error| serde::de::Error::custom(error.on_one_line()))
    }
}

impl std::fmt::Display for Units {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{},{}",
            self.temperature.trim_start_matches('°'),
            self.pressure
        )
    }
}

impl Units {
    /// With one of the two replaced by the unit of that name.
    pub fn with(self, name: &str) -> Option<Self> {
        let among = |names: &[&'static str], parse: fn(&str) -> Option<Unit>| {
            names.iter().copied().find(|own| parse(own) == parse(name))
        };
        let temperature = among(&TEMPERATURES, Unit::temperature).map(|temperature| Self {
            temperature,
            ..self
        });
        temperature.or(among(&PRESSURES, Unit::pressure).map(|pressure| Self { pressure, ..self }))
    }

    /// The name of the unit that a dimension is shown in, and how much of K or MPa that unit is.
    fn of(&self, dimension: Dimension) -> Option<(&'static str, Unit)> {
        let (name, unit) = match dimension {
            Dimension::Temperature | Dimension::TemperatureDifference => {
                (self.temperature, Unit::temperature(self.temperature)?)
            }
            Dimension::Pressure | Dimension::PressureDifference => {
                (self.pressure, Unit::pressure(self.pressure)?)
            }
            _ => return None,
        };
        let is_difference = matches!(
            dimension,
            Dimension::TemperatureDifference | Dimension::PressureDifference
        );
        Some((
            name,
            Unit {
                offset: if is_difference { 0.0 } else { unit.offset },
                ..unit
            },
        ))
    }

    pub fn value(&self, value: f64, dimension: Option<Dimension>) -> f64 {
        match dimension.and_then(|dimension| self.of(dimension)) {
            Some((_, unit)) if unit != Unit::ONE => {
                ((value - unit.offset) / unit.scale * ROUNDING).round() / ROUNDING
            }
            _ => value,
        }
    }

    /// What a measured unit is shown as.
    pub fn name(&self, unit: measurement::Unit) -> &'static str {
        let shown = Dimension::of_value(unit).and_then(|dimension| self.of(dimension));
        shown.map_or(unit.name(), |(name, _)| name)
    }

    /// An axis's label, such as `Temperature (°F)`.
    pub fn label(&self, what: &str, unit: measurement::Unit) -> String {
        format!("{what} ({})", self.name(unit))
    }

    /// A value with its unit, for a sentence.
    pub fn text(&self, value: f64, unit: measurement::Unit) -> String {
        self.worded(self.value(value, Dimension::of_value(unit)), unit)
    }

    /// A difference with its unit, for a sentence.
    pub fn text_of_difference(&self, difference: f64, unit: measurement::Unit) -> String {
        self.worded(self.value(difference, Dimension::of_difference(unit)), unit)
    }

    fn worded(&self, shown: f64, unit: measurement::Unit) -> String {
        if unit == measurement::Unit::Kelvin {
            format!("{shown:.1} {}", self.name(unit))
        } else {
            format!("{} {}", crate::math::significant(shown, 3), self.name(unit))
        }
    }

    /// With its numbers in these units, and its headers as they were. Figures are drawn from this.
    pub fn converted(&self, table: &Table) -> Table {
        let mut converted = table.clone().without_units();
        if *self == Self::default() {
            return converted;
        }
        let row_units = table.marked(Dimension::RowUnit);
        let unit_of = |row: usize| measurement::Unit::named(row_units?.get(row).text()?);
        for (name, column) in &table.columns {
            let Some(dimension) = table.dimension(name) else {
                continue;
            };
            let cell = |row: usize| {
                let own = match dimension {
                    Dimension::RowUnit => {
                        return unit_of(row)
                            .map_or(column.get(row).clone(), |unit| self.name(unit).into());
                    }
                    Dimension::OfRow => unit_of(row).and_then(Dimension::of_value),
                    Dimension::DifferenceOfRow => unit_of(row).and_then(Dimension::of_difference),
                    fixed => Some(fixed),
                };
                let number = column.get(row).number();
                number.map_or(column.get(row).clone(), |value| {
                    Cell::from(self.value(value, own))
                })
            };
            converted.fill(name, (0..table.len()).map(cell));
        }
        converted
    }

    /// With its numbers in these units, and its headers ending in them.
    pub fn table(&self, table: &Table) -> Table {
        let mut shown = self.converted(table);
        if *self == Self::default() {
            return shown;
        }
        let is_kelvin = self.temperature == TEMPERATURES[0];
        for (name, column) in std::mem::take(&mut shown.columns) {
            let dimension = table.dimension(&name);
            let header = match dimension.and_then(|dimension| self.of(dimension)) {
                Some((unit, _)) => {
                    let stem = name.rsplit_once('_').map_or(&name[..], |(stem, _)| stem);
                    format!("{stem}_{}", unit.trim_start_matches('°'))
                }
                None if dimension == Some(Dimension::Celsius) && !is_kelvin => continue,
                None => name,
            };
            // A file's own column may have the name that a converted one takes.
            shown.columns.entry(header).or_insert(column);
        }
        shown
    }
}
