//! What the lines around a trace say of its sign, its sample's mass, its rate of cooling and its pressure.

use super::Exotherm;
use super::columns::{mentions, milligrams, words};
use crate::data::facts::{self, Fact, Property};
use crate::data::formats::workbook;
use crate::data::headers::vocabulary::{PRESSURE, Words};
use crate::data::headers::{Header, Value};
use crate::data::layout::Aside;
use crate::data::{File, Reading, Sheet, encoding};
use crate::fluid::units::Unit;

/// Longer lines are cut to this many bytes.
const LONGEST_LINE: usize = 1000;

/// Every value that the file states, each once. More than one is a contradiction.
#[derive(Default)]
pub struct Stated {
    pub exotherms: Vec<Exotherm>,
    /// In mg.
    pub masses: Vec<f64>,
    /// Of cooling, in K/min.
    pub rates: Vec<f64>,
    /// In MPa.
    pub pressures: Vec<f64>,
    /// The first line with a pressure that may or may not be the sample's.
    pub doubtful_pressure: Option<usize>,
}

/// A number in a line, with the text on either side.
pub struct Number<'a> {
    pub before: &'a str,
    pub value: f64,
    after: &'a str,
}

/// A point or a comma between digits is a decimal mark. Digits that end a word are no number.
pub fn numbers(line: &str) -> Vec<Number<'_>> {
    let bytes = line.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let end_of_digits = |from: usize| (from..).find(|&at| !is_digit(at)).unwrap_or(from);
    let mut found = Vec::new();
    let mut end = 0;
    while let Some(mut start) = (end..bytes.len()).find(|&at| is_digit(at)) {
        end = end_of_digits(start);
        if matches!(bytes.get(end), Some(b'.' | b',')) && is_digit(end + 1) {
            end = end_of_digits(end + 1);
        } else if line[..start].ends_with(" .") {
            start -= 1;
        }
        if matches!(bytes.get(end), Some(b'e' | b'E')) {
            let digits = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
            if is_digit(digits) {
                end = end_of_digits(digits);
            }
        }
        start -= usize::from(line[..start].ends_with('-'));
        let before = &line[..start];
        if let Ok(value) = line[start..end].replace(',', ".").parse()
            && !before.ends_with(char::is_alphabetic)
        {
            let after = &line[end..];
            found.push(Number {
                before,
                value,
                after,
            });
        }
    }
    found
}

/// From `Exotherm Up`, `endo down`, `^exo` or Netzsch's `#EXO:-1`.
fn exotherms(line: &str) -> Vec<Exotherm> {
    const FILLERS: Words = Words("direction is are peak peaks heat flow");
    let way = |is_up| if is_up { Exotherm::Up } else { Exotherm::Down };
    let mut words = words(&line.replace('↑', " up ").replace('↓', " down "));
    words.retain(|word| !FILLERS.has(word));
    if words == ["exo"] {
        return match &numbers(line)[..] {
            [sign] if sign.value.abs() == 1.0 => vec![way(sign.value > 0.0)],
            [] if line.contains("^exo") => vec![Exotherm::Up],
            _ => Vec::new(),
        };
    }
    let of_pair = |pair: &[String]| {
        let is_exotherm = match pair[0].as_str() {
            "exo" | "exotherm" | "exotherms" | "exothermic" | "exothermal" => true,
            "endo" | "endotherm" | "endotherms" | "endothermic" | "endothermal" => false,
            _ => return None,
        };
        let is_up = match pair[1].as_str() {
            "up" | "upward" | "upwards" | "positive" => true,
            "down" | "downward" | "downwards" | "negative" => false,
            _ => return None,
        };
        Some(way(is_exotherm == is_up))
    };
    words.windows(2).filter_map(of_pair).collect()
}

/// From `Size 9.0 mg`, `#SAMPLE MASS /mg:8` or `Sample: oil, 8.0 mg`.
fn mass(line: &str) -> Option<f64> {
    const MASS: Words = Words("mass size weight masse masa massa einwaage probenmasse масса");
    const OF_OTHERS: Words = Words(
        "reference ref crucible pan lid molar molecular mol loss final calibration standard blank \
         sapphire tare",
    );
    numbers(line).into_iter().find_map(|number| {
        // A key reaches back to the number before it.
        let key = words(number.before.rsplit(|c: char| c.is_ascii_digit()).next()?);
        let after = words(number.after.split(char::is_numeric).next()?);
        let unit = after.first().and_then(|unit| milligrams(unit));
        let names_sample = words(number.before)
            .first()
            .is_some_and(|word| word == "sample");
        let is_mass = mentions(&key, MASS) || names_sample && unit.is_some() && after.len() == 1;
        if !is_mass || mentions(&key, OF_OTHERS) || number.value <= 0.0 {
            return None;
        }
        // No calorimeter holds a sample of several grams, so such a number without a unit is in mg.
        let is_bare = key == ["sample", "mass"] && after.is_empty() && number.value >= 2.0;
        let unit = unit
            .or_else(|| milligrams(key.last()?))
            .or(is_bare.then_some(1.0))?;
        Some(number.value * unit)
    })
}

/// From `80°C/2.0(K/min)/-20°C`, `Ramp 2 °C/min` or `Cooling rate (K/min): 2`. Rates of heating are left out.
fn cooling_rates(line: &str) -> Vec<f64> {
    let is_unit = |words: &[String]| matches!(words, [degree, per] if per == "min" && ["k", "c", "ºc", "øc", "degc"].contains(&degree.as_str()));
    let all_words = words(line);
    if mentions(&all_words, Words("heating heat")) && !mentions(&all_words, Words("cooling cool")) {
        return Vec::new();
    }
    let numbers = numbers(line);
    let mut rates = Vec::new();
    for (place, number) in numbers.iter().enumerate() {
        let before = words(
            number
                .before
                .rsplit(char::is_numeric)
                .next()
                .unwrap_or_default(),
        );
        let after = words(
            number
                .after
                .split(char::is_numeric)
                .next()
                .unwrap_or_default(),
        );
        let has_unit = after.get(..2).is_some_and(is_unit)
            || mentions(&before, Words("rate"))
                && before.last_chunk::<2>().is_some_and(|unit| is_unit(unit));
        let is_range = number.before.ends_with('/') && place > 0;
        let heats = is_range
            && numbers
                .get(place + 1)
                .is_some_and(|end| end.value >= numbers[place - 1].value);
        if has_unit && !heats && number.value != 0.0 {
            rates.push(number.value.abs());
        }
    }
    rates
}

/// A line as a row of cells. A comma divides them unless it is a decimal mark, or has a space after it.
fn as_row(line: usize, text: &str) -> Aside {
    let divides = |&(at, mark): &(usize, &str)| {
        let (before, after) = (&text[..at], &text[at + 1..]);
        let is_decimal = before.ends_with(char::is_numeric) && after.starts_with(char::is_numeric);
        mark != "," || !is_decimal && !after.starts_with(' ')
    };
    let ends = text.match_indices(['\t', ';', ',']).filter(divides);
    let mut cells = Vec::new();
    let mut start = 0;
    for end in ends.map(|(at, _)| at).chain([text.len()]) {
        let cell = text[start..end].trim_matches([' ', '"', '#']);
        if !cell.is_empty() {
            cells.push((String::new(), cell.to_owned()));
        }
        start = end + 1;
    }
    Aside { line, cells }
}

/// What a line says of pressures. That of a purge gas is not the sample's, and casts no doubt.
fn pressures(line: usize, text: &str) -> Vec<Fact> {
    const PURGE: Words = Words("purge purging protective carrier spülgas schutzgas balayage purga");
    let is_of_pressure = |word: &String| PRESSURE.has(word) || Unit::pressure(word).is_some();
    if !words(text).iter().any(is_of_pressure) {
        return Vec::new();
    }
    // In `Pressure: 200 bar, purge N2`, the second clause is of something else.
    let turns_to_purge = |&(at, _): &(usize, &str)| {
        let opens_with_purge = words(&text[at..]).first().is_some_and(|own| PURGE.has(own));
        opens_with_purge && words(&text[..at]).iter().any(is_of_pressure)
    };
    let turn = text.match_indices([',', ';']).find(turns_to_purge);
    let text = turn.map_or(text, |(at, _)| &text[..at]);
    let row = as_row(line, text);
    let sentence = Header::of_sentence(&row.text());
    let first = sentence
        .values()
        .find(|(_, value)| matches!(value, Value::Pressure(_) | Value::UnclearPressure));
    let is_of_purge = mentions(&words(first.map_or(text, |(before, _)| before)), PURGE);
    let mut facts = facts::read([&row]);
    facts.retain(|fact| !(is_of_purge && fact.property == Property::DoubtfulPressure));
    facts
}

/// Two values are enough to show a contradiction.
fn add<T: PartialEq>(known: &mut Vec<T>, values: impl IntoIterator<Item = T>) {
    for value in values {
        if known.len() < 2 && !known.contains(&value) {
            known.push(value);
        }
    }
}

impl Stated {
    pub fn in_file(file: &File, sheet: &Sheet, reading: &Reading) -> Self {
        let mut stated = Self::default();
        if (workbook::FORMAT.recognises)(&file.bytes) {
            for aside in &sheet.asides {
                let cells: Vec<&str> = aside.cells.iter().map(|(_, cell)| cell.as_str()).collect();
                stated.take(aside.line, &cells.join("\t"));
            }
        } else if let Ok(text) =
            encoding::decode(&file.bytes, reading.encoding.as_deref(), &mut Vec::new())
        {
            let mut is_under_sample = false;
            for (number, line) in (1..).zip(text.lines()) {
                // Mettler gives the sample's name and mass in the line below their title.
                if is_under_sample {
                    stated.take(number, &format!("Sample: {line}"));
                } else {
                    stated.take(number, line);
                }
                is_under_sample = line.trim() == "Sample:";
            }
        }
        for name in sheet.names() {
            add(&mut stated.exotherms, exotherms(name));
        }
        stated
    }

    fn take(&mut self, number: usize, line: &str) {
        let line = &line[..line.floor_char_boundary(LONGEST_LINE)];
        let has_words = line.contains(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E'));
        if has_words {
            add(&mut self.exotherms, exotherms(line));
            add(&mut self.masses, mass(line));
            add(&mut self.rates, cooling_rates(line));
            for fact in pressures(number, line) {
                match fact.property {
                    Property::Pressure => add(&mut self.pressures, [fact.value]),
                    Property::DoubtfulPressure => {
                        self.doubtful_pressure.get_or_insert(number);
                    }
                    _ => {}
                }
            }
        }
    }
}
