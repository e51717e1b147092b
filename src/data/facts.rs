//! What a report states around its table: in its titles, its side blocks and its footers.

use super::headers::vocabulary::*;
use super::headers::{Header, Value};
use super::labels::Label;
use super::layout::Aside;
use super::numbers::{self, Decimal};
use crate::fluid::Library;
use crate::fluid::units::Unit;

/// These leave a molar mass or a density that of the sample, or of its plus fraction.
const OF_SAMPLE: Words = Words(
    "average mean avg number overall bulk specific relative real liquid calculated calc \
     reference ref plus fraction residue heavy end ends properties property cryoscopy astm",
);
/// These say that the sample had lost its gas.
const STOCK_TANK: Words =
    Words("stock stocktank sto dead flashed residual stabilised stabilized api");

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Property {
    /// g/mol.
    MolarMass,
    /// g/cm³.
    Density,
    /// Of the measurements, MPa.
    Pressure,
    /// A pressure that may or may not be that of the measurements. Its value is not known.
    DoubtfulPressure,
    /// All the wax that the sample holds, as a mass fraction.
    TotalWax,
}

#[derive(Debug, Clone)]
pub struct Fact {
    pub line: usize,
    pub property: Property,
    /// The plus fraction that it describes. Nothing for the whole sample.
    pub plus: Option<u32>,
    /// Whether it is said to be of the oil without its gas.
    pub of_stock_tank: bool,
    /// The heading above the value, which may name a stream.
    pub heading: String,
    pub value: f64,
}

/// The plus fraction that a label such as `Molecular weight of C7+` speaks of.
fn plus_in(text: &str) -> Option<u32> {
    let library = Library::built_in();
    let words: Vec<&str> = text
        .split([' ', ',', ':', '(', ')', '_'])
        .filter(|word| !word.is_empty())
        .collect();
    let phrases = words
        .iter()
        .map(|&word| word.to_owned())
        .chain(words.windows(2).map(|pair| pair.join(" ")));
    phrases
        .take(40)
        .find_map(|phrase| match Label::parse(&phrase, &library) {
            Label::Plus { first, .. } => Some(first),
            _ => None,
        })
}

/// Whether a molar mass or a density is of the sample or its plus fraction, and not of its wax, gas or solvent.
fn is_of_sample(label: &Header) -> bool {
    let is_known =
        |word: &&str| is_among(word, &[SAMPLE, OF_SAMPLE, STOCK_TANK, MEASURED, JOINING]);
    // A single letter or a number tells samples apart, or names a standard.
    let is_tag = |word: &&str| word.chars().count() == 1 || word.contains(char::is_numeric);
    let others = label
        .beside_property()
        .into_iter()
        .filter(|word| !is_known(word) && !is_tag(word));
    others.count() <= usize::from(plus_in(&label.text).is_some())
}

/// Whether a pressure of a `sentence` is that of the measurements, from the text `before` it. Nothing if that is open.
fn is_of_measurements(sentence: &Header, before: &str) -> Option<bool> {
    const MEASURING: [Words; 4] = [
        WAT,
        WAX,
        ABOUT_SOLUTE,
        Words("measured determined tested test measurements"),
    ];
    const ELSEWHERE: [Words; 4] = [OTHER_PRESSURE, SATURATION, UNCERTAINTY, HANDLED];
    let clause = Header::of_sentence(before.rsplit([';', ',']).next().unwrap_or_default());
    let words: Vec<&str> = clause.words().collect();
    let last = |sets: &[Words]| words.iter().rposition(|word| is_among(word, sets));
    let mentions = |sets: &[Words]| sentence.words().any(|word| is_among(word, sets));
    let measuring = last(&MEASURING);
    let qualifier = last(&ELSEWHERE);
    let is_plain = words.iter().all(|word| {
        is_among(
            word,
            &[
                PRESSURE,
                GAUGE,
                ABOUT_PRESSURE,
                MEASURED,
                JOINING,
                SAMPLE,
                Words("table conditions condition"),
            ],
        ) || word.contains(char::is_numeric)
    });
    if last(&[HANDLED, UNCERTAINTY]) > measuring {
        Some(false)
    } else if clause.has(Words("saturated above below up between")) {
        None
    } else if measuring.is_some()
        && (!clause.has(PRESSURE) || qualifier < measuring || last(&[Words("at")]) > measuring)
    {
        Some(true)
    } else if qualifier.is_some() {
        // `Reservoir fluid at 200 bar` may say where it came from, or how it was measured.
        let names_sample =
            last(&[Words("fluid oil sample liquid")]) > qualifier && !clause.has(PRESSURE);
        (!names_sample).then_some(false)
    } else if mentions(&ELSEWHERE) {
        (!mentions(&MEASURING)).then_some(false)
    } else {
        is_plain.then_some(true)
    }
}

/// `(20.0 ± 0.1) MPa` as `20.0 MPa`.
fn without_uncertainties(sentence: &str) -> String {
    let signed = sentence.replace("+/-", "±");
    let mut parts = signed.split('±');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let rest = part
            .trim_start()
            .trim_start_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
        plain += rest.strip_prefix(')').unwrap_or(rest);
    }
    plain
}

/// The pressures that a sentence states, as in `WAT measured at 200 bar`.
fn pressures_in(sentence: &str) -> Vec<(Property, f64)> {
    let sentence = Header::of_sentence(&without_uncertainties(sentence));
    let is_gauge = sentence.has(Words("gauge gage"));
    let stated =
        |(before, value): (&str, Value)| match (value, is_of_measurements(&sentence, before)) {
            (Value::Temperature | Value::Rate, _) | (_, Some(false)) => None,
            (Value::Pressure(mpa), Some(true)) if is_gauge => {
                Some((Property::Pressure, mpa + crate::fluid::units::P0))
            }
            (Value::Pressure(mpa), Some(true)) => Some((Property::Pressure, mpa)),
            (Value::Pressure(0.09..0.11), None) => None,
            _ => Some((Property::DoubtfulPressure, 0.0)),
        };
    sentence.values().filter_map(stated).collect()
}

/// What a label and its value state.
fn value_of(label: &str, text: &str) -> Option<(Property, f64)> {
    let decimal = numbers::evidence(text).unwrap_or(Decimal::Point);
    let (number, unit) = match numbers::parse(text, Some(decimal)) {
        Ok(number) => (number.value, number.unit.to_owned()),
        Err(_) => crate::fluid::units::number_and_unit(text)?,
    };
    let whole = Header::new(&format!("{label} {unit}"));
    if number <= 0.0 {
        None
    } else if let Some(molar_mass) = whole.molar_mass() {
        is_of_sample(&whole).then(|| {
            (
                Property::MolarMass,
                molar_mass.unit.unwrap_or(Unit::ONE).convert(number),
            )
        })
    } else if let Some(density) = whole.density() {
        is_of_sample(&whole).then(|| (Property::Density, density.unit.in_g_cm3(number)))
    } else if whole.is_total_wax() {
        Some((
            Property::TotalWax,
            whole.amount_or_percent()?.unit.convert(number),
        ))
    } else if unit.is_empty() && !whole.unit_text().is_empty() {
        // `Pressure (bar)` and `200` are the sentence `Pressure 200 bar`.
        let name = label
            .rsplit_once(whole.unit_text())?
            .0
            .trim_end_matches(['(', '[', '/', ',', ' ']);
        pressures_in(&format!("{name} = {text} {}", whole.unit_text())).pop()
    } else {
        None
    }
}

/// A row with a label alone opens a section, such as `C36+`, and the rows below it describe that.
pub fn read<'a>(asides: impl IntoIterator<Item = &'a Aside>) -> Vec<Fact> {
    let mut facts = Vec::new();
    let mut section = None;
    for aside in asides {
        let Some(((_, first), others)) = aside.cells.split_first() else {
            continue;
        };
        let mut values: Vec<(&str, String)> = others
            .iter()
            .map(|(heading, text)| (heading.as_str(), text.clone()))
            .collect();
        let label = match first.split_once([':', '=']) {
            Some((label, value)) if !value.trim().is_empty() => {
                values = vec![("", value.trim().to_owned())];
                label
            }
            _ => first,
        };
        // A unit may have a cell of its own after the value.
        if let [(heading, value), (_, unit)] = &values[..]
            && !numbers::is_number(unit)
        {
            values = vec![(*heading, format!("{value} {unit}"))];
        }
        if values.is_empty() && !label.starts_with('(') {
            section = plus_in(label);
        }
        let header = Header::new(label);
        let of_whole = header.mentions(&["whole", "average", "mean", "oil", "sample"]);
        let fact = |heading: &str, (property, value): (Property, f64)| Fact {
            line: aside.line,
            property,
            plus: plus_in(label).or(if of_whole { None } else { section }),
            of_stock_tank: header.has(STOCK_TANK),
            heading: heading.into(),
            value,
        };
        facts.extend(
            values
                .iter()
                .filter_map(|(heading, text)| Some(fact(heading, value_of(label, text)?))),
        );
        facts.extend(
            pressures_in(&aside.text())
                .into_iter()
                .map(|stated| fact("", stated)),
        );
    }
    facts
}
