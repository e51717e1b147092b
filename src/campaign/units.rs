//! The units in which figures and printed tables are shown. CSV and JSON keep those that their headers name.

use super::figure::Figure;
use crate::data::{Cell, Table};
use crate::error::{Error, Result};
use crate::fluid::units::Unit;

const TEMPERATURES: [&str; 3] = ["K", "°C", "°F"];
const PRESSURES: [&str; 6] = ["MPa", "bar", "psia", "kPa", "barg", "psig"];
/// The columns of waxfit's own tables that hold a temperature or a pressure, without their unit.
const STATES: [&str; 8] = [
    "T",
    "P",
    "wat",
    "low",
    "high",
    "detectable",
    "detectable_low",
    "detectable_high",
];
/// The columns whose unit is that of their row: values, and then differences.
const VALUES: [&str; 6] = [
    "measured",
    "before",
    "calculated",
    "low",
    "high",
    "expected",
];
const DIFFERENCES: [&str; 7] = [
    "deviation",
    "uncertainty",
    "aad",
    "aad_before",
    "bias",
    "rms",
    "max",
];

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

    /// What takes the place of `K` or `MPa`, if anything does.
    fn replacing(&self, own: &str) -> Option<(&'static str, Unit)> {
        let (name, unit) = match own {
            "K" => (self.temperature, Unit::temperature(self.temperature)?),
            "MPa" => (self.pressure, Unit::pressure(self.pressure)?),
            _ => return None,
        };
        (name != own).then_some((name, unit))
    }

    /// A value in `K` or `MPa`, or in any other unit as it is, with the unit's name.
    pub fn text(&self, value: f64, own: &str, is_difference: bool) -> String {
        let (name, unit) = self.replacing(own).unwrap_or((own, Unit::ONE));
        let shown = (value - if is_difference { 0.0 } else { unit.offset }) / unit.scale;
        if own == "K" {
            format!("{shown:.1} {name}")
        } else {
            format!("{} {name}", crate::math::significant(shown, 3))
        }
    }

    /// Of one of waxfit's standard figures, whose labels end in their unit and show a difference with a minus sign.
    pub fn figure(&self, mut figure: Figure) -> Figure {
        let mut maps = [Unit::ONE; 2];
        for (axis, map) in [&mut figure.x, &mut figure.y].into_iter().zip(&mut maps) {
            let Some((what, own)) = axis
                .label
                .strip_suffix(')')
                .and_then(|label| label.rsplit_once(" ("))
            else {
                continue;
            };
            let Some((name, unit)) = self.replacing(own) else {
                continue;
            };
            let offset = if what.contains('−') {
                0.0
            } else {
                unit.offset
            };
            *map = Unit {
                scale: unit.scale.recip(),
                offset: -offset / unit.scale,
            };
            axis.label = format!("{what} ({name})");
            axis.range = axis.range.map(|range| range.map(|end| map.convert(end)));
        }
        let convert = |(x, y): (f64, f64)| (maps[0].convert(x), maps[1].convert(y));
        for mark in figure
            .series
            .iter_mut()
            .flat_map(|series| series.marks.iter_mut().flatten())
        {
            mark.at = convert(mark.at);
            mark.band = mark.band.map(|band| band.map(convert));
        }
        figure
    }

    /// Of one of waxfit's standard tables.
    pub fn table(&self, table: &Table) -> Table {
        if *self == Self::default() {
            return table.clone();
        }
        let of_row = |row: usize| self.replacing(table.cell("unit", row).text()?);
        let mut shown = Table::new(table.len());
        for (name, column) in &table.columns {
            let converted =
                |row: usize, unit: Option<Unit>| match unit.zip(column.get(row).number()) {
                    Some((unit, value)) => {
                        Cell::from(((value - unit.offset) / unit.scale * 1e9).round() / 1e9)
                    }
                    None => column.get(row).clone(),
                };
            let rows = 0..table.len();
            let state = name
                .rsplit_once('_')
                .filter(|(what, _)| STATES.contains(what));
            if let Some((what, (own, unit))) =
                state.and_then(|(what, own)| Some((what, self.replacing(own)?)))
            {
                shown.fill(
                    &format!("{what}_{}", own.trim_start_matches('°')),
                    rows.map(|row| converted(row, Some(unit))),
                );
            } else if state.is_some_and(|(_, own)| own == "C") && self.replacing("K").is_some() {
                continue;
            } else if VALUES.contains(&name.as_str()) {
                shown.fill(
                    name,
                    rows.map(|row| converted(row, of_row(row).map(|(_, unit)| unit))),
                );
            } else if DIFFERENCES.contains(&name.as_str()) {
                shown.fill(
                    name,
                    rows.map(|row| {
                        converted(
                            row,
                            of_row(row).map(|(_, unit)| Unit {
                                offset: 0.0,
                                ..unit
                            }),
                        )
                    }),
                );
            } else if name == "unit"
                && !table
                    .columns
                    .iter()
                    .any(|(name, _)| name.starts_with("held_out") || name == "difference")
            {
                shown.fill(
                    name,
                    rows.map(|row| {
                        of_row(row).map_or(column.get(row).clone(), |(own, _)| own.into())
                    }),
                );
            } else if name == "unit" {
                return table.clone();
            } else {
                shown.columns.insert(name.clone(), column.clone());
            }
        }
        shown
    }
}
