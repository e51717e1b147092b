//! A point's temperature and pressure.

use crate::data::Sheet;
use crate::data::headers::Header;
use crate::data::sheet::Measure;
use crate::error::{Error, Result, shorten};
use crate::fluid::units::{P0, Pressure, Unit};
use crate::math::significant;

/// No n-alkane melts outside this range at any pressure that waxfit covers, K.
const PLAUSIBLE: std::ops::RangeInclusive<f64> = 100.0..=500.0;

type Parser = fn(&str) -> Option<Unit>;

pub struct Conditions {
    temperature: (usize, Option<Unit>),
    pressure: Option<(usize, Option<Unit>)>,
    uncertainty: Option<(usize, Option<Unit>)>,
}

/// Why a temperature and pressure cannot be, and the likely cause. Each comes as converted and as written.
pub fn impossible(temperature: (f64, f64), pressure: (f64, f64)) -> Option<Error> {
    let [(kelvin, written_t), (mpa, written_p)] = [temperature, pressure];
    let fix = match (PLAUSIBLE.contains(&kelvin), Pressure::from_mpa(mpa).is_ok()) {
        (true, true) => return None,
        (false, _)
            if [written_p, mpa].iter().any(|value| (150.0..450.0).contains(value) && *value != 101.325)
                && written_t > 0.0
                && written_t == kelvin =>
        {
            "temperature and pressure look swapped; check the row against its source"
        }
        (false, _) if written_t == kelvin && PLAUSIBLE.contains(&(kelvin + 273.15)) => {
            "the value looks like °C in a column of K; correct the header or the cell"
        }
        (false, _) if PLAUSIBLE.contains(&written_t) => {
            "the value looks like K in a column of another unit; correct the header or the cell"
        }
        (false, _) => "check the value and its unit; wax forms between 100 and 500 K",
        (true, false) if mpa <= 0.0 => "pressures are absolute; for a gauge pressure, name the unit barg, psig or kPag",
        (true, false) => "check the unit in the header: the value may be in Pa or kPa",
    };
    Some(Error::input(format!("T = {} K at P = {} MPa is impossible", significant(kelvin, 6), significant(mpa, 6)), fix))
}

/// The one column of a quantity. waxfit's own headers win; other rivals must agree in every row.
fn choose(
    sheet: &Sheet,
    own: &[&str],
    parse: Parser,
    unit: impl Fn(&Header) -> Option<Option<Unit>>,
) -> Result<Option<(usize, Option<Unit>)>> {
    let mut found: Vec<_> =
        sheet.headers.iter().enumerate().filter_map(|(column, header)| Some((column, unit(header)?))).collect();
    let rank = |&(column, unit): &(usize, Option<Unit>)| (unit.is_some(), sheet.headers[column].is(own));
    let best = found.iter().map(rank).max();
    found.retain(|candidate| Some(rank(candidate)) == best);
    let value = |(column, unit): (usize, Option<Unit>), row| {
        sheet.measure(row, column, unit, parse).ok().flatten().map(|measure| measure.value)
    };
    let agree = |other| {
        (0..sheet.len())
            .all(|row| value(found[0], row).zip(value(other, row)).is_some_and(|(a, b)| (a - b).abs() <= 1e-3 * a.abs()))
    };
    if let Some(other) = found.iter().skip(1).find(|&&other| !agree(other)) {
        let [first, second] = [found[0].0, other.0].map(|column| shorten(&sheet.headers[column].text));
        let fix = format!("leave one out with --column '{second}=ignore'");
        return Err(sheet.at_header(Error::input(format!("columns `{first}` and `{second}` could both be the one meant"), fix)));
    }
    Ok(found.first().copied())
}

impl Conditions {
    pub fn find(sheet: &Sheet) -> Result<Self> {
        let temperature =
            choose(sheet, &["tk", "tc"], Unit::temperature, |header| header.temperature().filter(|_| !header.is_uncertainty()))?;
        let lacking = || {
            let cause = format!(
                "no column is a temperature; the columns are: {}",
                shorten(&sheet.names().collect::<Vec<_>>().join(", "))
            );
            sheet.at_header(Error::input(cause, "name it `T_K` or `T_C`, or map it with --column 'OLD=T_K'"))
        };
        let temperature = temperature.ok_or_else(lacking)?;
        let difference = |header: &Header| {
            header.temperature().filter(|_| header.is_uncertainty()).map(|unit| unit.map(|unit| Unit { offset: 0.0, ..unit }))
        };
        Ok(Self {
            temperature,
            pressure: choose(sheet, &["pmpa"], Unit::pressure, Header::pressure)?,
            uncertainty: choose(sheet, &["utk"], Unit::temperature, difference)?,
        })
    }

    pub fn read(&self, sheet: &Sheet, row: usize) -> Result<(Measure, f64)> {
        let required = |(column, unit), parse: Parser| {
            sheet
                .measure(row, column, unit, parse)?
                .ok_or_else(|| sheet.bad_cell(row, column, "has no value", "fill it in, or remove the row"))
        };
        let mut temperature = required(self.temperature, Unit::temperature)?;
        let pressure = self
            .pressure
            .map(|column| required(column, Unit::pressure))
            .transpose()?
            .map_or((P0, P0), |measure| (measure.value, measure.raw));
        if let Some(error) = impossible((temperature.value, temperature.raw), pressure) {
            return Err(sheet.at_row(row, error));
        }
        if let Some((column, unit)) = self.uncertainty {
            temperature.uncertainty =
                sheet.measure(row, column, unit, |_| None)?.map(|measure| measure.value).or(temperature.uncertainty);
        }
        Ok((temperature, pressure.0))
    }
}
