//! What the user says to settle a file that is ambiguous.

use super::numbers::Decimal;
use super::values::Many;
use crate::error::{Choice, Error, Result, message, shorten};
use indexmap::IndexMap;
use std::ops::RangeInclusive;

/// What settles a file that is ambiguous. Most files need none of it.
#[derive(Debug, Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Reading {
    /// A workbook's sheet, by name or by number from 1.
    pub sheet: Option<String>,
    /// The cells that hold the table, such as `B10:I63`, `B:I` or `Sheet2!B10:I63`.
    pub range: Option<String>,
    /// The text's encoding, such as `windows-1251`.
    pub encoding: Option<String>,
    /// The decimal mark, where a number like 1,234 leaves it open.
    pub decimal: Option<Decimal>,
    /// New headers by old. `ignore` drops a column.
    pub columns: IndexMap<String, String>,
    /// The unit of amounts whose headers give none, such as `mass_pct`.
    pub basis: Option<String>,
    /// The component that makes up the rest of each composition.
    pub solvent: Option<String>,
    /// The headers of the two axes of a digitiser's export, such as `x` and `T_K`. One text may hold both: `x,T_K`.
    #[serde(deserialize_with = "one_or_many")]
    pub axes: Vec<String>,
    /// The header of the column that the names of that export's series fill, such as `solute`.
    pub series: Option<String>,
}

fn one_or_many<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    let given: Option<Many<String>> = serde::Deserialize::deserialize(deserializer)?;
    Ok(given.unwrap_or_default().0)
}

/// A rectangle of cells. Lines count from 1, and columns from 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Area {
    pub lines: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

impl Reading {
    /// What it says of compositions, which holds for the fluids that a table of measurements names too.
    pub(crate) fn of_compositions(&self) -> Self {
        Self {
            basis: self.basis.clone(),
            solvent: self.solvent.clone(),
            ..Self::default()
        }
    }

    /// The choices that it makes which only a digitiser's export has a use for.
    pub(crate) fn choices_of_export(&self) -> impl Iterator<Item = Choice> + use<> {
        let axes = (!self.axes.is_empty()).then_some(Choice::Axes);
        let series = self.series.is_some().then_some(Choice::Series);
        axes.into_iter().chain(series)
    }

    /// The headers of the two axes, and then that of the series if it is given.
    pub(super) fn headers_of_export(&self) -> Result<Vec<&str>> {
        let mut headers: Vec<&str> = match &self.axes[..] {
            [both] => both.split(',').map(str::trim).collect(),
            each => each.iter().map(|axis| axis.trim()).collect(),
        };
        if headers.len() != 2 || headers.contains(&"") {
            return Err(Error::input(
                message![Choice::Axes, " does not give two headers"],
                message![
                    "name the horizontal axis and then the vertical one, as in ",
                    Choice::Axes.set_to("x,T_K")
                ],
            ));
        }
        headers.extend(self.series.as_deref().map(str::trim));
        let is_unclear = |(place, header): (usize, &&str)| {
            header.is_empty() || headers[..place].contains(header)
        };
        if headers.iter().enumerate().any(is_unclear) {
            return Err(Error::input(
                "the axes and the series do not each have a header of their own",
                message!["correct ", Choice::Axes, " or ", Choice::Series],
            ));
        }
        Ok(headers)
    }

    pub(super) fn chosen_sheet(&self) -> Option<&str> {
        let in_range = self
            .range
            .as_deref()
            .and_then(|range| range.rsplit_once('!'));
        self.sheet
            .as_deref()
            .or(in_range.map(|(sheet, _)| sheet.trim_matches('\'')))
    }

    pub(super) fn area(&self) -> Result<Option<Area>> {
        let Some(range) = &self.range else {
            return Ok(None);
        };
        let cells = range
            .rsplit('!')
            .next()
            .unwrap_or_default()
            .replace('$', "");
        let corners = cells
            .split_once(':')
            .and_then(|(from, to)| corner(from).zip(corner(to)));
        let area = corners.map(|((left, top), (right, bottom))| Area {
            lines: top.unwrap_or(0)..=bottom.unwrap_or(usize::MAX),
            columns: left.unwrap_or(0)..=right.unwrap_or(usize::MAX),
        });
        let refusal = || {
            Error::input(
                format!("`{}` is not a range of cells", shorten(range)),
                "write it like B10:I63, or B:I for whole columns",
            )
        };
        area.filter(|area| !area.lines.is_empty() && !area.columns.is_empty())
            .map(Some)
            .ok_or_else(refusal)
    }
}

/// The column and the line of `B10`. Either may be left out.
fn corner(text: &str) -> Option<(Option<usize>, Option<usize>)> {
    let text = text.trim();
    let (letters, digits) = text.split_at(
        text.find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(text.len()),
    );
    if text.is_empty() || letters.len() > 4 {
        return None;
    }
    let ordinal = letters.bytes().fold(0, |number, letter| {
        26 * number + usize::from(letter.to_ascii_uppercase() - b'A') + 1
    });
    let line = if digits.is_empty() {
        None
    } else {
        Some(digits.parse().ok()?)
    };
    Some((ordinal.checked_sub(1), line))
}

/// `A` for the first column, as in a spreadsheet.
pub fn column_letters(column: usize) -> String {
    let before = (column / 26)
        .checked_sub(1)
        .map(column_letters)
        .unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
