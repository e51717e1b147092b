//! A point's temperature and pressure.

use super::wax::is_amount_of_wax;
use crate::data::Sheet;
use crate::data::facts::{Fact, Property};
use crate::data::headers::{Header, PressureKind, TemperatureKind, Value};
use crate::data::plausible::impossible;
use crate::data::sheet::Measure;
use crate::error::{Error, Piece, Result, message, shorten};
use crate::fluid::units::{P0, Unit};
use crate::math::significant;
use crate::measurement::{Saturation, Share, Solid};

/// Two pressures that differ by this share are one, rounded in two units.
const SAME_PRESSURE: f64 = 0.015;

type Parser = fn(&str) -> Option<Unit>;
/// A column, with the unit in its header.
type Found = (usize, Option<Unit>);

pub struct Conditions {
    temperature: Found,
    pressure: Option<Found>,
    /// Of every row, if no column gives it, MPa.
    common_pressure: f64,
    uncertainty: Option<Found>,
    of_dew: Option<bool>,
    pressure_uncertainty: Option<Found>,
}

/// The one column of a quantity. waxfit's own headers win; other rivals must agree in every row.
fn choose(
    sheet: &Sheet,
    meaning: &str,
    own: &[&str],
    parse: Parser,
    unit: impl Fn(&Header) -> Option<Option<Unit>>,
) -> Result<Option<Found>> {
    let mut found: Vec<Found> = sheet
        .headers
        .iter()
        .enumerate()
        .filter_map(|(column, header)| Some((column, unit(header)?)))
        .collect();
    let rank = |&(column, unit): &Found| (unit.is_some(), sheet.headers[column].is(own));
    let best = found.iter().map(rank).max();
    found.retain(|candidate| Some(rank(candidate)) == best);
    let value = |(column, unit): Found, row| {
        sheet
            .measure(row, column, unit, parse)
            .ok()
            .flatten()
            .map(|measure| measure.value)
    };
    let agrees = |other: Found| {
        (0..sheet.len()).all(|row| {
            value(found[0], row)
                .zip(value(other, row))
                .is_some_and(|(a, b)| (a - b).abs() <= 1e-3 * a.abs())
        })
    };
    if let Some(&(other, _)) = found.iter().skip(1).find(|&&other| !agrees(other)) {
        let [first, second] =
            [found[0].0, other].map(|column| shorten(&sheet.headers[column].text));
        let fix = message!["leave one out with ", Piece::rename(&second, "ignore")];
        return Err(sheet.at_header(Error::input(
            format!("columns `{first}` and `{second}` could both be the one meant"),
            fix,
        )));
    }
    for &(column, _) in &found {
        sheet.assign(column, meaning, &sheet.headers[column].unit_with_factor());
    }
    Ok(found.first().copied())
}

/// Without a column of pressures: the one in the temperature's header or above the table, or else 1 atm.
fn common_pressure(sheet: &Sheet, temperature: usize, facts: &[Fact]) -> Result<f64> {
    let is_unknown = |&column: &usize| {
        matches!(
            sheet.headers[column].pressure(),
            Some((PressureKind::Unknown, _))
        )
    };
    if let Some(column) = sheet.unclaimed().into_iter().find(is_unknown) {
        let name = &sheet.headers[column].text;
        let cause = format!(
            "column `{}` has a unit of pressure, but does not say that the rows were measured at it, or has a factor that is unclear",
            shorten(name)
        );
        let pressure = format!("P ({})", sheet.headers[column].unit_text());
        let fix = message![
            "if they were, map it with ",
            Piece::rename(name, &pressure),
            "; otherwise with ",
            Piece::rename(name, "ignore")
        ];
        return Err(sheet.at_header(Error::input(cause, fix)));
    }
    let name = &sheet.headers[temperature].text;
    let unclear = |what: String| {
        let fix = message![
            "add a column `P_MPa`, or state the pressure in the header, as in ",
            Piece::rename(name, &format!("{name} at 1 atm")),
            ", with the true pressure in place of 1 atm"
        ];
        Error::input(
            format!("{what} has a pressure that may or may not be that of the measurements"),
            fix,
        )
    };
    if let Some((row, text)) = super::labels::stating_pressure(sheet) {
        let cause = format!(
            "`{}` states a pressure, and no column gives one",
            shorten(text)
        );
        return Err(sheet.at_row(row, Error::input(cause, "add a column `P_MPa`")));
    }
    let mut in_headers = Vec::new();
    let is_measured =
        |&(column, header): &(usize, &Header)| column == temperature || is_amount_of_wax(header);
    for (_, header) in sheet.headers.iter().enumerate().filter(is_measured) {
        for (_, value) in header.values() {
            match value {
                Value::Pressure(mpa) => in_headers.push(mpa),
                Value::UnclearPressure => {
                    return Err(
                        sheet.at_header(unclear(format!("column `{}`", shorten(&header.text))))
                    );
                }
                Value::Temperature | Value::Rate => {}
            }
        }
    }
    let doubtful = facts
        .iter()
        .find(|fact| fact.property == Property::DoubtfulPressure);
    if let Some(fact) = doubtful
        && in_headers.is_empty()
    {
        return Err(unclear("the text around the table".into())
            .at_line(fact.line)
            .in_file(&sheet.name));
    }
    let in_titles = facts
        .iter()
        .filter(|fact| fact.property == Property::Pressure);
    let mut stated = in_headers
        .into_iter()
        .chain(in_titles.map(|fact| fact.value));
    let Some(pressure) = stated.next() else {
        return Ok(P0);
    };
    if stated.any(|other| (other - pressure).abs() > SAME_PRESSURE * pressure) {
        return Err(sheet.at_header(Error::input(
            "the text around the table gives several pressures",
            "add a column `P_MPa`",
        )));
    }
    sheet.notify(format!(
        "every row is taken at {} MPa, which the header or a title states",
        significant(pressure, 6)
    ));
    Ok(pressure)
}

/// The kind of column that holds each row's temperature: a WAT, unless something else is measured at another temperature.
fn kind_of_temperature(sheet: &Sheet) -> Result<Option<TemperatureKind>> {
    let columns = |wanted: fn(TemperatureKind) -> bool| {
        let is_usable = |header: &Header| {
            !header.is_uncertainty() && header.temperature().or(header.pour_point()).is_some()
        };
        let usable = sheet
            .headers
            .iter()
            .enumerate()
            .filter(move |(_, header)| is_usable(header));
        let kinds =
            usable.filter_map(|(column, header)| Some((header.temperature_kind()?, column)));
        kinds.filter(|(kind, _)| wanted(*kind)).max()
    };
    let condition =
        columns(|kind| matches!(kind, TemperatureKind::Bare | TemperatureKind::Described));
    let wat = columns(|kind| kind == TemperatureKind::Wat);
    let wax = sheet.headers.iter().position(is_amount_of_wax);
    let has_own_quantity = [Solid::COLUMNS, Share::COLUMNS, Saturation::COLUMNS]
        .iter()
        .any(|names| sheet.find(names).is_some());
    match (condition, wat, wax) {
        (Some((kind, _)), ..) if has_own_quantity => Ok(Some(kind)),
        (Some((kind, _)), None, Some(_)) => Ok(Some(kind)),
        (Some((kind, own)), Some((_, wat)), Some(wax)) => {
            // A curve repeats its one WAT, or leaves it out, from row to row.
            let goes_on = |row: usize| {
                [sheet.text(row - 1, wat), ""].contains(&sheet.text(row, wat))
                    && sheet.text(row, own) != sheet.text(row - 1, own)
            };
            if (1..sheet.len()).any(goes_on) {
                Ok(Some(kind))
            } else if sheet.headers[wax].is_total_wax() {
                Ok(Some(TemperatureKind::Wat))
            } else {
                let cause = format!(
                    "the rows could be WATs, or the wax at {}",
                    sheet.listed(&[own])
                );
                let fix = message![
                    "leave one out with ",
                    Piece::rename(&sheet.headers[wat].text, "ignore"),
                    " or ",
                    Piece::rename(&sheet.headers[own].text, "ignore")
                ];
                Err(sheet.at_header(Error::input(cause, fix)))
            }
        }
        (Some((TemperatureKind::Bare, own)), Some((_, wat)), None)
            if !sheet.headers[wat].beside_temperature().is_empty() =>
        {
            let cause = format!(
                "columns {} could both be the measured WAT",
                sheet.listed(&[own, wat])
            );
            let fix = message![
                "leave one out with ",
                Piece::rename(&sheet.headers[wat].text, "ignore"),
                " or ",
                Piece::rename(&sheet.headers[own].text, "ignore")
            ];
            Err(sheet.at_header(Error::input(cause, fix)))
        }
        _ => Ok(columns(|_| true).map(|(kind, _)| kind)),
    }
}

impl Conditions {
    pub fn find(sheet: &Sheet, facts: &[Fact]) -> Result<Self> {
        let kind = kind_of_temperature(sheet)?;
        let of_row = |header: &Header| {
            let is_meant = !header.is_uncertainty() && header.temperature_kind() == kind;
            if is_meant {
                header.temperature().or(header.pour_point())
            } else {
                None
            }
        };
        let Some(temperature) = choose(
            sheet,
            "temperature",
            &["tk", "tc"],
            Unit::temperature,
            of_row,
        )?
        else {
            let cause = format!(
                "no column is a temperature at which wax was measured; the columns are: {}",
                shorten(&sheet.names().collect::<Vec<_>>().join(", "))
            );
            let fix = message![
                "name it `T_K` or `T_C`, or map it with ",
                Piece::rename("OLD", "T_K")
            ];
            return Err(sheet.at_header(Error::input(cause, fix)));
        };
        let difference = |header: &Header| {
            header
                .temperature()
                .filter(|_| header.is_uncertainty())
                .map(|unit| {
                    unit.map(|unit| Unit {
                        offset: 0.0,
                        ..unit
                    })
                })
        };
        let condition = |header: &Header| {
            header
                .pressure()
                .filter(|(kind, _)| *kind == PressureKind::Condition)
                .map(|(_, unit)| unit)
        };
        let mut pressure = choose(sheet, "pressure", &["pmpa"], Unit::pressure, condition)?;
        let mut of_dew = None;
        if pressure.is_none()
            && !sheet.headers[temperature.0].names_wat()
            && !sheet.headers.iter().any(Header::speaks_of_wax)
        {
            let saturation = |header: &Header| {
                header
                    .pressure()
                    .filter(|(kind, _)| *kind == PressureKind::Saturation)
                    .map(|(_, unit)| unit)
            };
            pressure = choose(
                sheet,
                "saturation pressure",
                &[],
                Unit::pressure,
                saturation,
            )?;
            of_dew = pressure.map(|(column, _)| {
                sheet.headers[column].mentions(&["dew", "dewpoint", "pd", "pdew"])
            });
        }
        let is_saturation = of_dew.is_some() || sheet.find(Saturation::COLUMNS).is_some();
        let of_pressure = |header: &Header| {
            header
                .pressure_uncertainty()
                .filter(|_| is_saturation)
                .map(Some)
        };
        Ok(Self {
            of_dew,
            pressure_uncertainty: choose(
                sheet,
                "uncertainty of the pressure",
                &[],
                Unit::pressure,
                of_pressure,
            )?,
            temperature,
            pressure,
            common_pressure: if pressure.is_some() {
                P0
            } else {
                common_pressure(sheet, temperature.0, facts)?
            },
            uncertainty: choose(
                sheet,
                "uncertainty of the temperature",
                &["utk"],
                Unit::temperature,
                difference,
            )?,
        })
    }

    /// If the pressure's own header says that it is a saturation pressure: whether it is a dew point.
    pub fn saturation(&self) -> Option<bool> {
        self.of_dew
    }

    pub fn has_pressures(&self) -> bool {
        self.pressure.is_some()
    }

    /// Whether the temperature's header says that it is a WAT.
    pub fn names_wat(&self, sheet: &Sheet) -> bool {
        let header = &sheet.headers[self.temperature.0];
        header.names_wat() || header.pour_point().is_some()
    }

    /// That of the temperatures.
    pub fn header<'a>(&self, sheet: &'a Sheet) -> &'a Header {
        &sheet.headers[self.temperature.0]
    }

    /// In MPa.
    pub fn pressure_uncertainty(&self, sheet: &Sheet, row: usize) -> Result<Option<f64>> {
        let measure = self
            .pressure_uncertainty
            .map_or(Ok(None), |(column, unit)| {
                sheet.measure(row, column, unit, Unit::pressure)
            })?;
        Ok(measure.map(|measure| measure.value))
    }

    pub fn read(&self, sheet: &Sheet, row: usize) -> Result<(Measure, f64)> {
        let required = |(column, unit): Found, parse: Parser| {
            let measure = sheet.measure(row, column, unit, parse)?;
            measure.ok_or_else(|| {
                sheet.bad_cell(row, column, "has no value", "fill it in, or remove the row")
            })
        };
        let mut temperature = required(self.temperature, Unit::temperature)?;
        let pressure = match self.pressure {
            Some(column) => {
                required(column, Unit::pressure).map(|measure| (measure.value, measure.raw))?
            }
            None => (self.common_pressure, self.common_pressure),
        };
        if let Some(error) = impossible((temperature.value, temperature.raw), pressure) {
            return Err(sheet.at_row(row, error));
        }
        if let Some((column, unit)) = self.uncertainty {
            let stated = sheet
                .measure(row, column, unit, Unit::temperature)?
                .map(|measure| measure.raw * unit.map_or(1.0, |unit| unit.scale));
            temperature.uncertainty = stated.or(temperature.uncertainty);
        }
        Ok((temperature, pressure.0))
    }
}
