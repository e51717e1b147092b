//! Titles and footnotes that say what a table's numbers are. One that the headers do not agree with is refused.

use crate::data::Sheet;
use crate::data::headers::vocabulary::*;
use crate::data::headers::{Header, PressureKind, Whole};
use crate::error::{Choice, Error, Result, message, shorten};

/// A clause that opens with one of these speaks of the table's amounts.
const SUBJECTS: Words = Words(
    "x w composition compositions solubility solubilities wax amounts values results data all mole mass",
);

/// The clauses around the table that hold no value of their own, each with its line.
fn definitions(sheet: &Sheet) -> impl Iterator<Item = (usize, Header)> {
    let clauses = sheet.asides.iter().flat_map(|aside| {
        let text = aside.text().replace(". ", ";");
        text.split(';')
            .map(|clause| (aside.line, Header::new(clause.trim())))
            .collect::<Vec<_>>()
    });
    clauses.filter(|(_, clause)| {
        let numbers = clause
            .words()
            .filter(|word| word.chars().all(char::is_numeric));
        let is_caption = clause.has(Words("table tab figure fig astm iso ip"));
        let has_value = numbers.count() > usize::from(is_caption);
        !has_value && !clause.has(Words("not no")) && !clause.is_uncertainty()
    })
}

/// The first line that calls the temperatures something else, unless another calls them WATs.
pub fn naming_another_temperature(sheet: &Sheet) -> Option<(usize, String)> {
    if sheet
        .asides
        .iter()
        .any(|aside| Header::new(&aside.text()).names_wat())
    {
        return None;
    }
    let names_another = |(_, clause): &(usize, Header)| {
        let is_point = clause.has(Words("point points temperatures"))
            && (clause.has(OTHER_TEMPERATURE) || clause.has(BOILING));
        clause.values().next().is_none() && (clause.has(POUR_POINT) || is_point)
    };
    definitions(sheet)
        .find(names_another)
        .map(|(line, clause)| (line, clause.text))
}

/// Whether a clause gives the table's amounts another factor, basis, unit or whole than any header does.
fn restates_amounts(sheet: &Sheet, clause: &Header) -> bool {
    let opening = clause
        .words()
        .find(|word| word.len() > 1 && !JOINING.has(word) || SUBJECTS.has(word));
    if !opening.is_some_and(|word| SUBJECTS.has(word)) && !clause.key().contains("oftotalwax") {
        return false;
    }
    let is_per = |header: &Header| matches!(header.whole().0, Whole::Per(name) if name.is_empty() || Header::new(name).has(WAX) || header.text.contains('/') || header.has(Words("per")));
    let amounts = || {
        sheet
            .headers
            .iter()
            .filter(|header| header.amount_or_percent().is_some() && !header.is_uncertainty())
    };
    if clause.has_factor() {
        return !sheet.headers.iter().any(Header::has_factor);
    }
    let names_unit = clause.is_percent() || clause.has(FRACTION) || is_per(clause);
    let (true, Some(stated)) = (names_unit, clause.amount_or_percent()) else {
        return false;
    };
    let agrees = |header: &Header| {
        let is_alike = header.amount_or_percent().is_some_and(|own| {
            (own.basis == stated.basis || clause.amount().is_none())
                && (own.unit == stated.unit || header.has_factor())
        });
        is_alike && is_per(header) == is_per(clause)
    };
    amounts().next().is_some() && !amounts().any(agrees)
}

pub fn check(sheet: &Sheet) -> Result<()> {
    let has_absolute_pressures = sheet.headers.iter().any(|header| {
        matches!(header.pressure(), Some((PressureKind::Condition, Some(unit))) if unit.offset == 0.0) && !header.has(Words("abs absolute bara psia"))
    });
    let is_measured = sheet
        .asides
        .iter()
        .any(|aside| Header::new(&aside.text()).has(Words("measured experimental")));
    let is_doubtful = |(_, clause): &(usize, Header)| {
        let is_calculated = clause
            .words()
            .next()
            .is_some_and(|first| Words("calculated predicted simulated").has(first));
        let is_gauge = clause.has(Words("pressures")) && clause.has(Words("gauge gage"));
        is_calculated && !is_measured
            || is_gauge && has_absolute_pressures
            || restates_amounts(sheet, clause)
    };
    let Some((line, clause)) = definitions(sheet).find(is_doubtful) else {
        return Ok(());
    };
    let cause = format!(
        "`{}` could change what the table's numbers mean",
        shorten(&clause.text)
    );
    let fix = message![
        "say it in the column's header; if it does not apply, leave the line out with ",
        Choice::Range
    ];
    Err(Error::input(cause, fix).at_line(line).in_file(&sheet.name))
}
