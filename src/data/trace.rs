//! A calorimeter's cooling scan, as the heat that a gram of oil gives off for each kelvin.

use super::headers::Header;
use super::{File, Sheet};
use crate::error::{Choice, Error, Result, message};
use crate::fluid::units::Unit;

/// Fewer rows than this are no trace.
const LEAST_ROWS: usize = 40;
/// A scan covers at least this range, K.
const LEAST_RANGE: f64 = 15.0;

/// Which way the signal goes when the sample gives off heat.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Exotherm {
    /// Crystallisation raises the signal.
    Up,
    /// Crystallisation lowers it.
    Down,
}

/// What a DSC file may leave open.
#[derive(Debug, Clone, Copy, Default, serde::Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Scan {
    /// Which way crystallisation moves the signal.
    pub exotherm: Option<Exotherm>,
    /// The rate of cooling, K/min.
    pub scan_rate: Option<f64>,
    /// In mg, for a signal that is not per mass.
    pub sample_mass: Option<f64>,
    /// The heat that a gram of wax gives off, J/g. Default 200.
    pub wax_enthalpy: Option<f64>,
}

pub struct Trace {
    /// Falling, K.
    pub temperatures: Vec<f64>,
    /// J/(g K), with crystallisation positive.
    pub heats: Vec<f64>,
}

/// The text after a key such as `#EXO:` above the table.
fn stated(head: &str, key: &str) -> Option<String> {
    head.lines().find_map(|line| {
        Some(
            line.trim_start_matches('#')
                .strip_prefix(key)?
                .split_once(':')?
                .1
                .trim()
                .replace(',', "."),
        )
    })
}

fn exotherm(head: &str, scan: &Scan) -> Result<f64> {
    let by_key = stated(head, "exo")
        .and_then(|sign| sign.parse::<f64>().ok())
        .map(f64::signum);
    let words = [
        ("exo up", 1.0),
        ("endo down", 1.0),
        ("exo down", -1.0),
        ("endo up", -1.0),
        ("exothermic up", 1.0),
        ("exothermic down", -1.0),
    ];
    let by_words = words
        .into_iter()
        .find(|(words, _)| head.replace(['-', '_'], " ").contains(words))
        .map(|(_, sign)| sign);
    let given = scan
        .exotherm
        .map(|way| if way == Exotherm::Up { 1.0 } else { -1.0 });
    let fix = message![
        "say so with ",
        Choice::Exotherm.set_to("up"),
        " or ",
        Choice::Exotherm.set_to("down")
    ];
    given.or(by_key).or(by_words).ok_or_else(|| {
        Error::input(
            "the file does not say which way crystallisation moves the signal",
            fix,
        )
    })
}

/// What turns the signal into W/g.
fn per_gram(header: &Header, head: &str, scan: &Scan) -> Result<f64> {
    let text = header.text.to_lowercase().replace(' ', "");
    if ["mw/mg", "w/g", "mw_mg", "w_g"]
        .iter()
        .any(|unit| text.contains(unit))
        && !text.contains("mw/g")
    {
        return Ok(1.0);
    }
    let units = [
        ("mw/g", None),
        ("mw", Some(1.0)),
        ("µw", Some(1e-3)),
        ("μw", Some(1e-3)),
        ("uw", Some(1e-3)),
    ];
    let unknown = || {
        Error::input(
            format!("the unit of `{}` is not one of heat flow", header.text),
            "give it in mW/mg, W/g or mW",
        )
    };
    let Some(milliwatts) = units
        .into_iter()
        .find(|(unit, _)| text.contains(unit))
        .ok_or_else(unknown)?
        .1
    else {
        return Ok(1e-3);
    };
    let mass = scan
        .sample_mass
        .or_else(|| stated(head, "sample mass")?.parse().ok())
        .filter(|mass| *mass > 0.0);
    Ok(milliwatts
        / mass.ok_or_else(|| {
            Error::input(
                "the signal is not per mass",
                message!["give the sample's in mg with ", Choice::SampleMass],
            )
        })?)
}

/// From the warmest row before the coldest to the coldest, without the holds at either end.
fn cooling(temperatures: &[f64]) -> std::ops::Range<usize> {
    let first_of = |rows: std::ops::Range<usize>, sign: f64| {
        rows.min_by(|&a, &b| (sign * temperatures[a]).total_cmp(&(sign * temperatures[b])))
            .unwrap_or(0)
    };
    let warmest = first_of(0..temperatures.len(), -1.0);
    let coldest = first_of(warmest..temperatures.len(), 1.0);
    let start = (warmest..coldest)
        .rfind(|&row| temperatures[row] > temperatures[warmest] - 0.05)
        .unwrap_or(warmest);
    start
        ..(start..coldest)
            .find(|&row| temperatures[row] < temperatures[coldest] + 0.05)
            .unwrap_or(coldest)
            + 1
}

pub fn read(file: &File, sheet: &Sheet, scan: &Scan) -> Result<Trace> {
    let head = String::from_utf8_lossy(&file.bytes[..file.bytes.len().min(8000)]).to_lowercase()
        + &sheet.names().collect::<String>().to_lowercase();
    let find = |is_meant: &dyn Fn(&Header) -> bool| sheet.headers.iter().position(is_meant);
    let required = |column: usize| {
        (0..sheet.len())
            .map(|row| {
                sheet
                    .number(row, column)?
                    .ok_or_else(|| sheet.bad_cell(row, column, "has no value", "remove the row"))
            })
            .collect::<Result<Vec<f64>>>()
    };
    let lacks = |what: &str| {
        sheet.at_header(Error::input(
            format!("the trace has no {what}"),
            "export the temperature and the heat flow, each with its unit",
        ))
    };
    let (column, unit): (usize, Unit) = sheet
        .headers
        .iter()
        .enumerate()
        .find_map(|(column, header)| Some((column, header.temperature()??)))
        .ok_or_else(|| lacks("temperature"))?;
    let temperatures: Vec<f64> = required(column)?
        .into_iter()
        .map(|value| unit.convert(value))
        .collect();
    let signal = find(&Header::is_heat_flow).ok_or_else(|| lacks("heat flow"))?;
    let time = find(&|header| header.mentions(&["time"]));
    let mut rows: Vec<usize> = cooling(&temperatures).collect();
    let span = |rows: &[usize], values: &[f64]| values[rows[0]] - values[rows[rows.len() - 1]];
    if let Some(times) = time.map(required).transpose()? {
        // Some programs sort a cooling scan by temperature.
        if times.first() > times.last() {
            let reversed: Vec<f64> = temperatures.iter().rev().copied().collect();
            rows = cooling(&reversed)
                .map(|row| temperatures.len() - 1 - row)
                .collect();
        }
    }
    if rows.len() < LEAST_ROWS || span(&rows, &temperatures) < LEAST_RANGE {
        return Err(sheet.at_header(Error::input(
            "the trace has no cooling scan of 15 K and 40 rows",
            "give the scan on cooling, from well above the WAT",
        )));
    }
    let minutes = time.and_then(|column| {
        let header = &sheet.headers[column];
        let per_unit = if header.mentions(&["min", "minutes"]) {
            1.0
        } else {
            header
                .mentions(&["s", "sec", "seconds"])
                .then_some(1.0 / 60.0)?
        };
        Some(-span(&rows, &required(column).ok()?) * per_unit)
    });
    let by_range = || {
        head.split("(k/min)")
            .next()
            .filter(|before| before.len() < head.len())?
            .rsplit('/')
            .next()?
            .replace(',', ".")
            .parse::<f64>()
            .ok()
    };
    let rate = scan
        .scan_rate
        .or(minutes.map(|minutes| span(&rows, &temperatures) / minutes))
        .or_else(by_range)
        .map(f64::abs);
    let unknown = || {
        Error::input(
            "the file does not say how fast the sample was cooled",
            message!["give the rate in K/min with ", Choice::ScanRate],
        )
    };
    let scale = rate
        .filter(|rate| rate.is_normal())
        .ok_or_else(unknown)
        .and_then(|rate| {
            Ok(
                exotherm(&head, scan)? * per_gram(&sheet.headers[signal], &head, scan)? * 60.0
                    / rate,
            )
        });
    let (scale, signals) = (
        scale.map_err(|error| sheet.at_header(error))?,
        required(signal)?,
    );
    Ok(Trace {
        temperatures: rows.iter().map(|&row| temperatures[row]).collect(),
        heats: rows.iter().map(|&row| scale * signals[row]).collect(),
    })
}

impl Scan {
    /// For a run that has no trace.
    pub(crate) fn check_unused(&self) -> Result<()> {
        let stated = [
            (Choice::Exotherm, self.exotherm.is_some()),
            (Choice::ScanRate, self.scan_rate.is_some()),
            (Choice::SampleMass, self.sample_mass.is_some()),
            (Choice::WaxEnthalpy, self.wax_enthalpy.is_some()),
        ];
        match stated.into_iter().find(|(_, is_stated)| *is_stated) {
            Some((choice, _)) => Err(Error::idle(choice, "no file is a DSC trace")),
            None => Ok(()),
        }
    }
}
