//! What a report says around its table: in its titles, its side blocks and its footers.

use super::headers::{Header, PressureKind};
use super::labels::Label;
use super::layout::Aside;
use super::numbers::{self, Decimal};
use crate::fluid::Library;
use crate::fluid::units::Unit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Property {
    /// g/mol.
    MolarMass,
    /// g/cm³.
    Density,
    /// Of the measurements, MPa.
    Pressure,
}

#[derive(Debug, Clone)]
pub struct Fact {
    pub line: usize,
    pub property: Property,
    /// The plus fraction that it describes. Nothing for the whole sample.
    pub plus: Option<u32>,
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

fn value_of(label: &Header, text: &str) -> Option<(Property, f64)> {
    let decimal = numbers::evidence(text).unwrap_or(Decimal::Point);
    let (number, unit) = match numbers::parse(text, Some(decimal)) {
        Ok(number) => (number.value, number.unit.to_owned()),
        Err(_) => crate::fluid::units::number_and_unit(text)?,
    };
    let with_unit = Header::new(&format!("{} {unit}", label.text));
    if let Some(molar_mass) = with_unit.molar_mass() {
        return Some((
            Property::MolarMass,
            molar_mass.unit.unwrap_or(Unit::ONE).convert(number),
        ));
    }
    if let Some(density) = with_unit.density() {
        return Some((Property::Density, density.unit.in_g_cm3(number)));
    }
    match with_unit.pressure() {
        Some((PressureKind::Condition, Some(unit))) => {
            Some((Property::Pressure, unit.convert(number)))
        }
        _ => None,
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
        for (heading, text) in values {
            if let Some((property, value)) =
                value_of(&header, &text).filter(|(_, value)| *value > 0.0)
            {
                let plus = plus_in(label).or(section.filter(|_| !of_whole));
                facts.push(Fact {
                    line: aside.line,
                    property,
                    plus,
                    heading: heading.into(),
                    value,
                });
            }
        }
    }
    facts
}
