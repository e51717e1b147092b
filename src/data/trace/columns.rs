//! Which of a calorimeter's columns hold the sample's temperature, the heat flow and the time.

use super::stated::{Number, numbers};
use crate::data::Sheet;
use crate::data::headers::Header;
use crate::data::headers::vocabulary::{TEMPERATURE, Words};
use crate::error::{Error, Piece, Result, message, shorten};
use crate::fluid::units::Unit;
use crate::math::significant;

const TEMPERATURE_SYMBOL: Words = Words("ts tr tsample tref");
const OF_SAMPLE: Words =
    Words("sample ts tsample probe probentemperatur échantillon muestra amostra образца");
/// A temperature of the instrument, from which the sample's lags.
const OF_INSTRUMENT: Words = Words(
    "furnace oven ofen ofentemperatur four horno forno печи block tr tref ref reference \
     program programme programmed set setpoint tzero flange sink jacket",
);
/// A column that is derived from a temperature or a heat flow, or is a part of one.
const DERIVED: Words = Words(
    "delta difference deriv derivative ddsc rev nonrev reversing nonreversing modulated \
     amplitude phase",
);
/// Beside another heat flow, a column with one of these is not the sample's.
const BASELINE: Words = Words("baseline blank");
/// What may follow the unit of a heat flow without changing it.
const REMARKS: Words = Words(
    "exo endo exotherm endotherm exothermic endothermic up down positive negative normalized \
     normalised sample oil",
);
/// A header has no more numbers than this.
const MOST_NUMBERS: usize = 20;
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

pub fn mentions(words: &[String], any: Words) -> bool {
    words.iter().any(|word| any.has(word))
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

/// Whether a number scales the heat flow or its unit, as in `× 1000` and `mW/100 mg`. That of `at 10 K/min` does not.
fn is_scaled(header: &Header) -> bool {
    let scales = |number: &Number| {
        let is_condition = header.values().any(|(before, _)| {
            let gap = number.before.strip_prefix(before);
            gap.is_some_and(|gap| !gap.contains(char::is_numeric))
        });
        let is_power = |word: &String| milliwatts(word).or(millijoules(word)).is_some();
        let is_in_unit = number
            .before
            .trim_end()
            .ends_with(['/', '(', '[', '×', '*'])
            || words(number.before).iter().any(is_power);
        is_in_unit && !is_condition && number.value.abs() != 1.0
    };
    header.has_factor() || numbers(&header.text).iter().take(MOST_NUMBERS).any(scales)
}

/// Nothing unless the whole unit is understood: `W/mol` and `mW × 100` are not read as `W` and `mW`.
fn flow(header: &Header) -> Option<Flow> {
    if is_scaled(header) {
        return None;
    }
    // Mettler writes `Wg^-1`.
    let spaced = Header::new(&header.text.replace("Wg", "W g").replace("Wmg", "W mg"));
    let words: Vec<String> = spaced.words().flat_map(words).collect();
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
        } else if word != "per" && !REMARKS.has(word) {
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
    if header.has(DERIVED) || header.has(BASELINE) {
        return None;
    }
    let is_named = mentions(&words, TEMPERATURE)
        || mentions(&words, TEMPERATURE_SYMBOL)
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
    let is_signal = |(_, header): &(usize, &Header)| header.is_heat_flow() && !header.has(DERIVED);
    let mut named = Vec::from_iter(sheet.headers.iter().enumerate().filter(is_signal));
    if named.iter().any(|(_, header)| !header.has(BASELINE)) {
        named.retain(|(_, header)| !header.has(BASELINE));
    }
    let ranked = |&(column, header): &(usize, &Header)| {
        let flow = flow(header)?;
        Some((u8::from(matches!(flow, Flow::Whole(_))), column, flow))
    };
    let signals: Vec<_> = named.iter().filter_map(ranked).collect();
    if let (None, Some((_, header))) = (signals.first(), named.first()) {
        let (why, example) = if is_scaled(header) {
            (
                ", since it has a factor",
                "; numbers that are 1000 times those in W/g are in mW/g",
            )
        } else {
            ("", "")
        };
        return Err(Error::input(
            format!(
                "the unit of `{}` is not one of heat flow{why}",
                shorten(&header.text)
            ),
            message![
                "convert the numbers, or name the unit in which they stand with ",
                Piece::rename(&header.text, "Heat flow (UNIT)"),
                format!(", where UNIT is such as W/g, mW/g or mW{example}")
            ],
        ));
    }
    only(sheet, "heat flow", &signals).map(|(_, column, flow)| (column, flow))
}

fn time(sheet: &Sheet) -> Option<(usize, Option<f64>)> {
    const TIME: Words = Words("time zeit temps tiempo tempo время 时间");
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

/// A unit in words, by its size in another.
fn multiple(size: f64, unit: &str) -> String {
    if size == 1.0 {
        unit.into()
    } else {
        format!("{} {unit}", significant(size, 4))
    }
}

impl Columns {
    /// Records their roles in the sheet's account.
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
        let time = time(sheet);
        sheet.assign(
            temperature,
            "temperature",
            sheet.headers[temperature].unit_text(),
        );
        match flow {
            Flow::PerMass(size) => sheet.assign(signal, "heat flow", &multiple(size, "W/g")),
            Flow::Whole(size) => sheet.assign(signal, "heat flow", &multiple(size, "mW")),
        }
        match time {
            Some((column, Some(size))) => sheet.assign(column, "time", &multiple(size, "min")),
            Some((column, None)) => sheet.assign(column, "order of the readings", ""),
            None => {}
        }
        Ok(Self {
            temperature,
            temperature_unit,
            is_of_instrument: rank == INSTRUMENT_RANK,
            signal,
            flow,
            time,
        })
    }
}
