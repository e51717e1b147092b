//! A point's temperature and pressure.

use crate::data::Sheet;
use crate::data::facts::{self, Property};
use crate::data::headers::{Header, PressureKind};
use crate::data::plausible::impossible;
use crate::data::sheet::Measure;
use crate::error::{Error, Piece, Result, message, shorten};
use crate::fluid::units::{P0, Unit};
use crate::math::significant;
use crate::measurement::Saturation;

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
        sheet.assign(column, meaning, sheet.headers[column].unit_text());
    }
    Ok(found.first().copied())
}

/// Without a column of pressures: the one in the temperature's header or above the table, or else 1 atm.
fn common_pressure(sheet: &Sheet, temperature: usize) -> Result<f64> {
    let is_unknown = |&column: &usize| {
        matches!(
            sheet.headers[column].pressure(),
            Some((PressureKind::Unknown, _))
        )
    };
    if let Some(column) = sheet.unclaimed().into_iter().find(is_unknown) {
        let name = &sheet.headers[column].text;
        let cause = format!(
            "column `{}` has a unit of pressure, but does not say that the rows were measured at it",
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
    let facts = facts::read(&sheet.asides);
    let stated = facts
        .iter()
        .filter(|fact| fact.property == Property::Pressure)
        .map(|fact| fact.value);
    let mut stated = sheet.headers[temperature]
        .pressure_within()
        .into_iter()
        .chain(stated);
    let Some(pressure) = stated.next() else {
        return Ok(P0);
    };
    if stated.any(|other| other != pressure) {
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

/// The unit of a column of pour points.
fn pour_point(header: &Header) -> Option<Option<Unit>> {
    let is_it = header.mentions(&["pour", "pourpoint"]) && !header.is_uncertainty();
    is_it.then(|| Unit::temperature(&Header::new(header.unit_text()).key()))
}

impl Conditions {
    pub fn find(sheet: &Sheet) -> Result<Self> {
        let of_wat = |header: &Header| header.temperature().filter(|_| !header.is_uncertainty());
        let has_wat = sheet.headers.iter().any(|header| of_wat(header).is_some());
        let of_row = |header: &Header| {
            if has_wat {
                of_wat(header)
            } else {
                pour_point(header)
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
                "no column is a temperature; the columns are: {}",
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
                common_pressure(sheet, temperature.0)?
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
        header.names_wat() || pour_point(header).is_some()
    }

    /// That of the temperatures.
    pub fn header<'a>(&self, sheet: &'a Sheet) -> &'a str {
        &sheet.headers[self.temperature.0].text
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
