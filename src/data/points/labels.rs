//! A row's label counts as a header does: a mean, a flash point or a pour point among WATs is no measurement of its own.

use super::wax::is_amount_of_wax;
use crate::data::Sheet;
use crate::data::fluids::Fluids;
use crate::data::headers::vocabulary::*;
use crate::data::headers::{FLUID, Header, TemperatureKind, Value};
use crate::data::numbers;
use crate::error::{Error, Kind, Result, shorten};
use crate::measurement::Instrument;
use indexmap::IndexSet;
use std::collections::HashMap;

/// Columns whose cells describe a row, and do not say what it is.
const NOT_LABELS: Words = Words(
    "source reference ref doi citation file system solid solute solvent formulas flag phase \
     component boundary instrument method technique methode méthode método метод group quantity",
);
/// A cell of these columns is a label only if it is nothing but the name of another temperature.
const NOTES: Words = Words("note notes comment comments remark remarks");

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Wat,
    PourPoint,
    /// Another temperature, or a statistic of other rows.
    Other,
    Unknown,
}

impl Label {
    fn of(text: &str, column: &Header, fluids: Option<&Fluids>) -> Self {
        if numbers::is_number(text) || fluids.is_some_and(|fluids| fluids.contains_key(text)) {
            return Self::Unknown;
        }
        let header = Header::new(text);
        let words: Vec<&str> = header.words().collect();
        // A lone letter beside other words is a sample's tag, as in `n-C20` or `Oil N`.
        let is_statistic =
            |word: &str| STATISTIC.has(word) && (word.chars().count() > 1 || words.len() == 1);
        let goes_with_statistic = |word: &&str| {
            is_among(
                word,
                &[
                    STATISTIC,
                    ABOUT_STATISTIC,
                    JOINING,
                    MEASURED,
                    TEMPERATURE,
                    WAT,
                    ABOUT_WAT,
                    SAMPLE,
                ],
            ) || word.chars().all(char::is_numeric)
                || word.chars().count() == 1
                || fluids.is_some_and(|fluids| fluids.contains_key(*word))
        };
        // As `Median Creek` is, among the names of oils.
        let is_proper_name = (column.is(FLUID) || column.has(SAMPLE))
            && text
                .split_whitespace()
                .all(|word| word.starts_with(|c: char| c.is_uppercase() || c.is_numeric()));
        let is_summary = words.first().is_some_and(|first| {
            let goes_on = |second: &&str| is_among(second, &[MEASURED, JOINING]);
            is_statistic(first)
                && (first.len() > 3 && !is_proper_name || words.get(1).is_some_and(goes_on))
        }) || words.iter().any(|word| is_statistic(word))
            && words.iter().all(goes_with_statistic)
            || header.key().starts_with("uk") && text.contains('=');
        let is_derived = header.has(DERIVED)
            && words
                .iter()
                .all(|word| DERIVED.has(word) || goes_with_statistic(word));
        if is_summary || is_derived || header.has(DISCARDED) {
            return Self::Other;
        }
        let names_temperature = header.has(TEMPERATURE)
            || !header.has(PLACE)
                && (words.len() == 1 || header.has(Words("point punto ponto точка")));
        match header.temperature_kind() {
            _ if text == "PP" => Self::PourPoint,
            // At a eutectic's own composition, its temperature is the liquidus.
            _ if header.has(Words("eutectic")) => Self::Unknown,
            Some(TemperatureKind::Wat)
                if header
                    .beside_temperature()
                    .iter()
                    .all(|word| word.contains(char::is_numeric)) =>
            {
                Self::Wat
            }
            Some(TemperatureKind::PourPoint) => Self::PourPoint,
            Some(TemperatureKind::Other) if names_temperature || header.names_wat() => Self::Other,
            _ => Self::Unknown,
        }
    }

    fn of_note(text: &str) -> Self {
        let header = Header::new(text);
        let is_name = header.words().all(|word| {
            is_among(
                word,
                &[POUR_POINT, OTHER_TEMPERATURE, TEMPERATURE, ABOUT_WAT],
            )
        });
        match header.temperature_kind() {
            Some(TemperatureKind::PourPoint | TemperatureKind::Other) if is_name => Self::Other,
            _ => Self::Unknown,
        }
    }
}

/// The first cell of text that states a pressure, as `measured at 200 bar` does, with its row.
pub fn stating_pressure(sheet: &Sheet) -> Option<(usize, &str)> {
    let states = |text: &str| {
        let is_pressure = |(_, value): (&str, Value)| {
            !matches!(
                value,
                Value::Pressure(0.09..0.11) | Value::Temperature | Value::Rate
            )
        };
        ["bar", "Pa", "psi", "atm"]
            .iter()
            .any(|unit| text.contains(unit))
            && Header::of_sentence(text).values().any(is_pressure)
    };
    let is_described = |&column: &usize| {
        !sheet.headers[column].is(FLUID) && sheet.headers[column].pressure().is_none()
    };
    let mut cells = columns(sheet)
        .filter(is_described)
        .flat_map(|column| (0..sheet.len()).map(move |row| (row, sheet.text(row, column))));
    cells.find(|(_, text)| states(text))
}

/// The columns that may hold labels.
fn columns(sheet: &Sheet) -> impl Iterator<Item = usize> {
    (0..sheet.headers.len()).filter(|&column| {
        let header = &sheet.headers[column];
        !header.has(NOT_LABELS) && header.temperature().is_none()
    })
}

fn labels_in(sheet: &Sheet, column: usize, fluids: Option<&Fluids>) -> Option<Vec<Label>> {
    let has_letters = |row: usize| {
        sheet
            .text(row, column)
            .contains(|c: char| c.is_alphabetic() && c != 'e')
    };
    if !(0..sheet.len()).any(has_letters) {
        return None;
    }
    let are_notes = sheet.headers[column].has(NOTES);
    let mut known: HashMap<&str, Label> = HashMap::new();
    let label = |row: usize| {
        let text = sheet.text(row, column);
        *known.entry(text).or_insert_with(|| {
            if are_notes {
                Label::of_note(text)
            } else {
                Label::of(text, &sheet.headers[column], fluids)
            }
        })
    };
    Some((0..sheet.len()).map(label).collect())
}

/// The column that says which temperature each row is, as one of `Cloud point` and `WDT` does.
pub fn naming_column(sheet: &Sheet, fluids: Option<&Fluids>) -> Option<usize> {
    let names = |label: &Label| matches!(label, Label::Wat | Label::PourPoint);
    columns(sheet).find(|&column| {
        Label::of(sheet.text(0, column), &sheet.headers[column], fluids) != Label::Unknown
            && labels_in(sheet, column, fluids).is_some_and(|labels| labels.iter().all(names))
    })
}

/// Leaves out the rows whose labels say that they are something else, with a notice.
pub fn leave_out_others(sheet: &Sheet, fluids: Option<&Fluids>) -> Result<()> {
    sheet.leave_out(|| {
        let is_called_wat = sheet.headers.iter().any(Header::names_wat);
        let amounts: Vec<usize> = (0..sheet.headers.len())
            .filter(|&column| is_amount_of_wax(&sheet.headers[column]))
            .collect();
        let has_amount = |row: usize| {
            amounts
                .iter()
                .any(|&column| !sheet.text(row, column).is_empty())
        };
        let is_some_wat = |text: &str| {
            text.is_empty()
                || Header::new(text).has(LIQUIDUS)
                || Header::new(text).names_wat()
                || Instrument::named_in(text).is_some()
        };
        let mut others: Vec<(usize, &str)> = Vec::new();
        for column in columns(sheet) {
            let Some(labels) = labels_in(sheet, column, fluids) else {
                continue;
            };
            // Where a column lists several tests, one that waxfit does not know is not a WAT either.
            let has_wats = labels.contains(&Label::Wat) && !is_called_wat;
            let has_more_than_pour_points = labels.iter().any(|label| *label != Label::PourPoint);
            let is_other = |&row: &usize| match labels[row] {
                Label::Other => true,
                Label::PourPoint => has_more_than_pour_points,
                Label::Unknown => {
                    has_wats && !has_amount(row) && !is_some_wat(sheet.text(row, column))
                }
                Label::Wat => false,
            };
            others.extend(
                (0..sheet.len())
                    .filter(is_other)
                    .map(|row| (row, sheet.text(row, column))),
            );
        }
        others.sort();
        others.dedup_by_key(|other| other.0);
        let names: IndexSet<String> = others.iter().map(|(_, label)| shorten(label)).collect();
        let names = names.into_iter().take(8).collect::<Vec<_>>().join("` or `");
        if others.len() == sheet.len() {
            let cause = format!("no row is a measurement of wax: they are called `{names}`");
            let fix = "give the measurements themselves; if these rows are WATs, call them so";
            return Err(sheet.at_header(Error::input(cause, fix)));
        }
        if let Some(&(first, _)) = others.first() {
            let more = if others.len() > 1 {
                format!(" and {} more", others.len() - 1)
            } else {
                String::new()
            };
            sheet.report(Kind::Interpreted.says(format!(
                "line {}{more}: skipped, since a row called `{names}` is no measured WAT",
                sheet.line(first)
            )));
        }
        Ok(others.into_iter().map(|(row, _)| row).collect())
    })
}
