//! A calorimeter's cooling scan, as the heat that a gram of oil gives off for each kelvin.

mod columns;
mod pressure;
mod ramp;
mod stated;
#[cfg(test)]
mod tests;

use super::{File, Reading, Sheet};
use crate::error::{Choice, Error, Kind, Message, Result, message};
use crate::math::significant;
use columns::{Columns, Flow};
use ramp::{LEAST_RANGE, LEAST_ROWS, Ramp, Run};
use stated::Stated;
use std::ops::RangeInclusive;

/// No scan of an oil leaves these temperatures, K.
const TEMPERATURES: RangeInclusive<f64> = 70.0..=1000.0;
/// No calorimeter reads more than this, J/(g K).
const LARGEST_HEAT: f64 = 1e9;
/// A rate that the user gives agrees with the file's if it is within this share of it.
const SAME_RATE: f64 = 0.1;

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
    /// The coldest that the sample has been, K. It stands still while crystallisation warms the sample.
    pub temperatures: Vec<f64>,
    /// J/(g K), with crystallisation positive.
    pub heats: Vec<f64>,
    /// The time since the first row times the rate of cooling, K. The heats are integrated over it.
    pub cooling: Vec<f64>,
}

/// A trace, with how it was taken from its file.
pub struct Found {
    pub trace: Trace,
    /// The first and the last of the scan.
    lines: [usize; 2],
    /// Of cooling, K/min.
    rate: f64,
    exotherm: Exotherm,
    /// In mg. Nothing for a signal that is per mass.
    mass: Option<f64>,
    /// In MPa. Nothing if the file states none.
    pub pressure: Option<f64>,
    pub cautions: Vec<Message>,
}

impl Exotherm {
    fn name(self) -> &'static str {
        match self {
            Self::Up => "up",
            Self::Down => "down",
        }
    }
}

impl Found {
    /// The lines, the rate, the pressure, the sign and the mass, in words.
    pub fn account(&self) -> String {
        let [first, last] = self.lines;
        let rate = significant(self.rate, 3);
        let mut account = format!("lines {first} to {last}, cooled at {rate} K/min");
        if let Some(pressure) = self.pressure {
            account += &format!(" and {} MPa", significant(pressure, 6));
        }
        account += &format!(", with the exotherm {}", self.exotherm.name());
        if let Some(mass) = self.mass {
            account += &format!(" and a sample of {} mg", significant(mass, 4));
        }
        account
    }
}

/// Puts in the sheet's account how the trace is read, and names the choices that the file leaves to the user.
pub(super) fn explain(file: &File, sheet: &Sheet, reading: &Reading) -> Result<()> {
    let columns = Columns::of(sheet).map_err(|error| sheet.at_header(error))?;
    let stated = Stated::in_file(file, sheet, reading);
    let needs_mass = matches!(columns.flow, Flow::Whole(_));
    let needs_rate = !matches!(columns.time, Some((_, Some(_))));
    // Any value will do for what is left open, since it is not shown.
    let open = Scan {
        exotherm: (stated.exotherms.len() != 1).then_some(Exotherm::Up),
        scan_rate: (needs_rate && stated.rates.len() != 1).then_some(1.0),
        sample_mass: (needs_mass && stated.masses.len() != 1).then_some(1.0),
        wax_enthalpy: None,
    };
    let found = read(file, sheet, reading, &open)?;
    let [first, last] = found.lines;
    sheet.notify(format!("the cooling scan is in lines {first} to {last}"));
    let say = |what: &str, value: String, choice: Choice, is_open: bool| {
        if is_open {
            let cause = format!("the file does not settle {what}; to import or tune, give ");
            sheet.notify(message![cause, choice]);
        } else {
            sheet.notify(format!("{what} is {value}"));
        }
    };
    let rate = format!("{} K/min", significant(found.rate, 3));
    say(
        "the rate of cooling",
        rate,
        Choice::ScanRate,
        open.scan_rate.is_some(),
    );
    let way = found.exotherm.name().into();
    say(
        "the exotherm",
        way,
        Choice::Exotherm,
        open.exotherm.is_some(),
    );
    if let Some(mass) = found.mass {
        let mass = format!("{} mg", significant(mass, 4));
        say(
            "the sample's mass",
            mass,
            Choice::SampleMass,
            open.sample_mass.is_some(),
        );
    }
    sheet.notify(match found.pressure {
        Some(pressure) => format!("the pressure is {} MPa", significant(pressure, 6)),
        None => "the pressure is assumed to be 1 atm".into(),
    });
    for caution in found.cautions {
        sheet.notify(caution);
    }
    Ok(())
}

/// The user's value, or else the only one that the file states. `what` completes "the file does not say".
fn settled<T: Copy>(given: Option<T>, stated: &[T], what: &str, fix: Message) -> Result<T> {
    match (given, stated) {
        (Some(value), _) | (None, &[value]) => Ok(value),
        (None, []) => Err(Error::input(format!("the file does not say {what}"), fix)),
        (None, _) => Err(Error::input(
            format!("the file says more than one thing of {what}"),
            fix,
        )),
    }
}

/// The rows that have every reading, in order of time, and the place of each in the sheet.
fn run(sheet: &Sheet, columns: &Columns, sign: f64) -> Result<(Run, Vec<usize>)> {
    let mut places = Vec::new();
    let mut temperatures = Vec::new();
    let mut signals = Vec::new();
    let mut times = Vec::new();
    for row in 0..sheet.len() {
        let time = match columns.time {
            Some((column, _)) => sheet.number(row, column)?,
            None => Some(0.0),
        };
        let temperature = sheet.number(row, columns.temperature)?;
        let signal = sheet.number(row, columns.signal)?;
        let (Some(time), Some(temperature), Some(signal)) = (time, temperature, signal) else {
            continue;
        };
        let temperature = columns.temperature_unit.convert(temperature);
        if !TEMPERATURES.contains(&temperature) {
            let cause = "is no temperature of a scan";
            return Err(sheet.bad_cell(
                row,
                columns.temperature,
                cause,
                "check the column's unit, or remove the row",
            ));
        }
        places.push(row);
        temperatures.push(temperature);
        signals.push(sign * signal);
        times.push(time);
    }
    // Some programs sort a cooling scan by temperature.
    let falls = times.windows(2).filter(|pair| pair[1] < pair[0]).count();
    if 2 * falls > times.len() {
        places.reverse();
        temperatures.reverse();
        signals.reverse();
        times.reverse();
    }
    // The time may start again with each segment.
    let clock = columns.time.and_then(|(_, unit)| unit).map(|minutes| {
        let mut clock = vec![0.0];
        for pair in times.windows(2) {
            clock.push(clock[clock.len() - 1] + minutes * (pair[1] - pair[0]).max(0.0));
        }
        clock
    });
    Ok((
        Run {
            temperatures,
            signals,
            clock,
        },
        places,
    ))
}

pub fn read(file: &File, sheet: &Sheet, reading: &Reading, scan: &Scan) -> Result<Found> {
    scan.check_positive()?;
    let at_header = |error| sheet.at_header(error);
    let columns = Columns::of(sheet).map_err(at_header)?;
    let stated = Stated::in_file(file, sheet, reading);
    let exotherm = scan.exotherm(&stated).map_err(at_header)?;
    let pressure = pressure::of(sheet, &columns, &stated)?;
    let sign = match exotherm {
        Exotherm::Up => 1.0,
        Exotherm::Down => -1.0,
    };
    let (run, places) = run(sheet, &columns, sign)?;
    let mut ramps = run.ramps();
    let has_given_rate = |ramp: &Ramp| {
        let rates = scan.scan_rate.zip(ramp.rate);
        rates.is_some_and(|(given, own)| (given.abs() / own - 1.0).abs() <= SAME_RATE)
    };
    if ramps.iter().any(has_given_rate) {
        ramps.retain(has_given_rate);
    }
    let ramp = run.best(&ramps).ok_or_else(|| {
        at_header(Error::input(
            format!(
                "the trace has no steady cooling scan of {LEAST_RANGE} K and {LEAST_ROWS} rows"
            ),
            "give the scan on cooling, from well above the WAT",
        ))
    })?;
    let rate = scan.rate(ramp.rate, &stated).map_err(at_header)?;
    let rows = ramp.rows.clone();
    let mut lines = [rows.start, rows.end - 1].map(|row| sheet.line(places[row]));
    lines.sort_unstable();

    let mut cautions: Vec<Message> = Vec::new();
    let mut overridden = |choice: Choice, differs: bool| {
        if differs {
            cautions.push(message![choice, " is used, though the file says otherwise"]);
        }
    };
    overridden(
        Choice::Exotherm,
        stated.exotherms.len() == 1 && stated.exotherms != [exotherm],
    );
    overridden(
        Choice::ScanRate,
        ramp.rate
            .is_some_and(|own| (rate / own - 1.0).abs() > SAME_RATE),
    );
    let (watts_per_gram, mass) = match columns.flow {
        Flow::PerMass(unit) => {
            if scan.sample_mass.is_some() {
                cautions.push(message![
                    Choice::SampleMass,
                    " is not used, since the signal is per mass"
                ]);
            }
            (unit, None)
        }
        Flow::Whole(unit) => {
            let mass = scan.mass(&stated).map_err(at_header)?;
            overridden(
                Choice::SampleMass,
                stated.masses.len() == 1 && stated.masses != [mass],
            );
            (unit / mass, Some(mass))
        }
    };
    if ramps.len() > 1 {
        cautions.push(message![
            format!(
                "the file has {} cooling scans, and the first of the slowest that start warmest is used; export another alone, or choose it by its rate with ",
                ramps.len()
            ),
            Choice::ScanRate
        ]);
    }
    if columns.is_of_instrument {
        let column = sheet.listed(&[columns.temperature]);
        cautions.push(
            format!(
                "the only temperature is {column}, and the sample is warmer than that as it cools"
            )
            .into(),
        );
    }
    if pressure.is_none()
        && let Some(column) = sheet
            .headers
            .iter()
            .position(|header| header.pressure().is_some())
    {
        let column = sheet.listed(&[column]);
        cautions.push(format!("the scan is taken at 1 atm, whatever {column} holds; for another pressure, add a line such as `Pressure: 200 bar` above the table").into());
    }
    if places.len() < sheet.len() {
        cautions.push(
            format!(
                "{} rows lack a reading, and are left out",
                sheet.len() - places.len()
            )
            .into(),
        );
    }

    let used = [
        Some(columns.temperature),
        Some(columns.signal),
        columns.time.map(|time| time.0),
    ];
    let unused: Vec<usize> = (0..sheet.headers.len())
        .filter(|&column| !used.contains(&Some(column)))
        .collect();
    if !unused.is_empty() {
        sheet.report(Kind::UnusedColumns.says(format!("not used: {}", sheet.listed(&unused))));
    }

    let temperatures = ramp::coldest_so_far(&run.temperatures[rows.clone()]);
    let scale = watts_per_gram * 60.0 / rate;
    let heats: Vec<f64> = run.signals[rows.clone()]
        .iter()
        .map(|signal| scale * signal)
        .collect();
    if let Some(row) = heats
        .iter()
        .position(|heat| !(-LARGEST_HEAT..LARGEST_HEAT).contains(heat))
    {
        let fix = "check its unit, the sample's mass and the rate of cooling";
        return Err(sheet.bad_cell(
            places[rows.start + row],
            columns.signal,
            "is too large for a heat flow",
            fix,
        ));
    }
    let cooling = match run.clock.as_ref().zip(ramp.rate) {
        Some((clock, own_rate)) => clock[rows.clone()]
            .iter()
            .map(|time| own_rate * (time - clock[rows.start]))
            .collect(),
        None => temperatures
            .iter()
            .map(|temperature| temperatures[0] - temperature)
            .collect(),
    };
    Ok(Found {
        trace: Trace {
            temperatures,
            heats,
            cooling,
        },
        lines,
        rate,
        exotherm,
        mass,
        pressure,
        cautions,
    })
}

impl Scan {
    fn check_positive(&self) -> Result<()> {
        // A rate of cooling may be written with a minus sign.
        let rate = self.scan_rate.map(f64::abs);
        for (choice, value) in [
            (Choice::ScanRate, rate),
            (Choice::SampleMass, self.sample_mass),
        ] {
            if let Some(value) = value
                && !(value.is_normal() && value > 0.0)
            {
                return Err(Error::input(
                    message![choice, format!(" is {value}")],
                    "give a positive number",
                ));
            }
        }
        Ok(())
    }

    fn exotherm(&self, stated: &Stated) -> Result<Exotherm> {
        let fix = message![
            "say so with ",
            Choice::Exotherm.set_to("up"),
            " or ",
            Choice::Exotherm.set_to("down")
        ];
        settled(
            self.exotherm,
            &stated.exotherms,
            "which way crystallisation moves the signal",
            fix,
        )
    }

    /// `timed` is the rate by the file's column of times.
    fn rate(&self, timed: Option<f64>, stated: &Stated) -> Result<f64> {
        let fix = message!["give the rate in K/min with ", Choice::ScanRate];
        settled(
            self.scan_rate.map(f64::abs).or(timed),
            &stated.rates,
            "how fast the sample was cooled",
            fix,
        )
    }

    fn mass(&self, stated: &Stated) -> Result<f64> {
        let fix = message!["give it in mg with ", Choice::SampleMass];
        settled(
            self.sample_mass,
            &stated.masses,
            "the sample's mass, and the signal is not per mass",
            fix,
        )
    }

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
