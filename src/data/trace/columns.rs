//! Which of a calorimeter's columns hold the sample's temperature, the heat flow and the time.

use crate::data::Sheet;
use crate::data::headers::Header;
use crate::error::{Error, Piece, Result, message, shorten};
use crate::fluid::units::Unit;

const TEMPERATURE: &[&str] = &["t", "ts", "tr", "tsample", "tref", "温度", "온도"];
const OF_SAMPLE: &[&str] = &[
    "sample",
    "ts",
    "tsample",
    "probe",
    "probentemperatur",
    "échantillon",
    "muestra",
    "amostra",
    "образца",
];
/// A temperature of the instrument, from which the sample's lags.
const OF_INSTRUMENT: &[&str] = &[
    "furnace",
    "oven",
    "ofen",
    "ofentemperatur",
    "four",
    "horno",
    "forno",
    "печи",
    "block",
    "tr",
    "tref",
    "ref",
    "reference",
    "program",
    "programme",
    "programmed",
    "set",
    "setpoint",
    "tzero",
    "flange",
    "sink",
    "jacket",
];
/// A column that is derived from a temperature or a heat flow, or is a part of one.
const DERIVED: &[&str] = &[
    "delta",
    "difference",
    "deriv",
    "derivative",
    "ddsc",
    "rev",
    "nonrev",
    "reversing",
    "nonreversing",
    "modulated",
    "amplitude",
    "phase",
    "baseline",
    "blank",
];
/// What may follow the unit of a heat flow without changing it.
const REMARKS: &[&str] = &[
    "exo",
    "endo",
    "exotherm",
    "endotherm",
    "exothermic",
    "endothermic",
    "up",
    "down",
    "positive",
    "negative",
    "normalized",
    "normalised",
    "sample",
    "oil",
];
const JOULES_PER_CALORIE: f64 = 4.184;

/// The unit of a heat flow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Flow {
    /// So many W/g.
    PerMass(f64),
    /// So many mW.
    Whole(f64),
}

pub struct Columns {
    pub temperature: usize,
    pub temperature_unit: Unit,
    /// Whether the file has no temperature but the instrument's.
    pub is_of_instrument: bool,
    pub signal: usize,
    pub flow: Flow,
    /// With the minutes in its unit, if it has one.
    pub time: Option<(usize, Option<f64>)>,
}

/// The runs of letters, in lower case.
pub fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

pub fn mentions(words: &[String], any: &[&str]) -> bool {
    words.iter().any(|word| any.contains(&word.as_str()))
}

pub fn milligrams(unit: &str) -> Option<f64> {
    match unit {
        "ug" | "µg" | "μg" => Some(1e-3),
        "mg" | "мг" => Some(1.0),
        "g" | "г" => Some(1e3),
        "kg" => Some(1e6),
        _ => None,
    }
}

fn milliwatts(unit: &str) -> Option<f64> {
    match unit {
        "uw" | "µw" | "μw" => Some(1e-3),
        "mw" | "мвт" => Some(1.0),
        "w" | "вт" => Some(1e3),
        _ => None,
    }
}

fn millijoules(unit: &str) -> Option<f64> {
    match unit {
        "mj" => Some(1.0),
        "j" => Some(1e3),
        "mcal" => Some(JOULES_PER_CALORIE),
        "cal" => Some(1e3 * JOULES_PER_CALORIE),
        _ => None,
    }
}

fn minutes(unit: &str) -> Option<f64> {
    match unit {
        "ms" => Some(1.0 / 60_000.0),
        "s" | "sec" | "secs" | "second" | "seconds" | "сек" => Some(1.0 / 60.0),
        "min" | "mins" | "minute" | "minutes" | "мин" => Some(1.0),
        "h" | "hr" | "hour" | "hours" => Some(60.0),
        _ => None,
    }
}

/// Nothing unless the whole unit is understood: `W/mol` and `mW × 100` are not read as `W` and `mW`.
fn flow(text: &str) -> Option<Flow> {
    if text.contains("10") || text.contains('×') {
        return None;
    }
    // Mettler writes `Wg^-1`.
    let words = words(&text.replace("Wg", "W g").replace("Wmg", "W mg"));
    let (start, mut power) = (0..words.len()).find_map(|at| {
        let size = milliwatts(&words[at]).or_else(|| millijoules(&words[at]))?;
        Some((at, size))
    })?;
    let mut needs_time = millijoules(&words[start]).is_some();
    let mut mass = None;
    for word in &words[start + 1..] {
        if let (true, Some(minutes)) = (needs_time, minutes(word)) {
            power /= 60.0 * minutes;
            needs_time = false;
        } else if mass.is_none() && milligrams(word).is_some() {
            mass = milligrams(word);
        } else if word != "per" && !REMARKS.contains(&word.as_str()) {
            return None;
        }
    }
    match mass {
        _ if needs_time => None,
        Some(mass) => Some(Flow::PerMass(power / mass)),
        None => Some(Flow::Whole(power)),
    }
}

fn temperature_unit(header: &Header) -> Option<Unit> {
    let words = words(&header.text);
    if mentions(&words, DERIVED) {
        return None;
    }
    let is_named = mentions(&words, TEMPERATURE)
        || words
            .iter()
            .any(|word| word.contains("temp") || word.starts_with("темп"));
    if !is_named {
        return header.temperature()?;
    }
    let unit = words.last()?;
    // In the wrong code page, a degree sign is a letter such as `ø`.
    let without_sign = unit.trim_start_matches(|c: char| !c.is_ascii());
    Unit::temperature(unit)
        .or_else(|| Unit::temperature(without_sign))
        .or_else(|| header.temperature()?)
}

/// The one candidate of the lowest rank.
fn only<T: Copy>(sheet: &Sheet, what: &str, ranked: &[(u8, usize, T)]) -> Result<(u8, usize, T)> {
    let best = ranked.iter().map(|candidate| candidate.0).min();
    let mut rivals = ranked.iter().filter(|candidate| Some(candidate.0) == best);
    match (rivals.next(), rivals.next()) {
        (Some(&chosen), None) => Ok(chosen),
        (Some(first), Some(second)) => Err(Error::input(
            format!(
                "more than one column may be the sample's {what}: {}",
                sheet.listed(&[first.1, second.1])
            ),
            message![
                "drop those that are not, as with ",
                Piece::rename(&sheet.headers[second.1].text, "ignore")
            ],
        )),
        (None, _) => Err(Error::input(
            format!("the trace has no {what} with a unit"),
            message![
                "export the temperature and the heat flow with their units, or name a column as in ",
                Piece::rename("OLD", "T_C")
            ],
        )),
    }
}

fn signal(sheet: &Sheet) -> Result<(usize, Flow)> {
    let mut signals = Vec::new();
    let mut unreadable = None;
    for (column, header) in sheet.headers.iter().enumerate() {
        if mentions(&words(&header.text), DERIVED) {
            continue;
        }
        let is_named = header.is_heat_flow();
        match flow(&header.text) {
            Some(flow @ Flow::PerMass(_)) if is_named => signals.push((0, column, flow)),
            Some(flow) if is_named => signals.push((1, column, flow)),
            None if is_named => unreadable = unreadable.or(Some(&header.text)),
            _ => {}
        }
    }
    if let (None, Some(name)) = (signals.first(), unreadable) {
        return Err(Error::input(
            format!("the unit of `{}` is not one of heat flow", shorten(name)),
            message![
                "give it in mW/mg, W/g or mW; if it is in one of them, say so as in ",
                Piece::rename(name, "heat_flow_mW")
            ],
        ));
    }
    only(sheet, "heat flow", &signals).map(|(_, column, flow)| (column, flow))
}

fn time(sheet: &Sheet) -> Option<(usize, Option<f64>)> {
    const TIME: &[&str] = &["time", "zeit", "temps", "tiempo", "tempo", "время", "时间"];
    let columns = sheet.headers.iter().enumerate();
    let times = columns.filter_map(|(column, header)| {
        let words = words(&header.text);
        let unit = words.last().and_then(|unit| minutes(unit));
        let is_symbol = words.len() == 2 && words[0] == "t" && unit.is_some();
        let is_time = (is_symbol || mentions(&words, TIME)) && !header.is_heat_flow();
        (is_time && sheet.is_numeric(column)).then_some((column, unit))
    });
    times.min_by_key(|(_, unit)| unit.is_none())
}

impl Columns {
    pub fn of(sheet: &Sheet) -> Result<Self> {
        const INSTRUMENT_RANK: u8 = 2;
        let mut temperatures = Vec::new();
        for (column, header) in sheet.headers.iter().enumerate() {
            let words = words(&header.text);
            let rank = if mentions(&words, OF_INSTRUMENT) {
                INSTRUMENT_RANK
            } else {
                u8::from(!mentions(&words, OF_SAMPLE))
            };
            temperatures.extend(temperature_unit(header).map(|unit| (rank, column, unit)));
        }
        let (rank, temperature, temperature_unit) = only(sheet, "temperature", &temperatures)?;
        let (signal, flow) = signal(sheet)?;
        Ok(Self {
            temperature,
            temperature_unit,
            is_of_instrument: rank == INSTRUMENT_RANK,
            signal,
            flow,
            time: time(sheet),
        })
    }
}
