//! A cell as a value: its number, and the unit, limit or footnote mark that it may carry.

use super::Sheet;
use super::grid::{Grid, UNCOMPUTED};
use super::headers::{Amount, Header};
use super::numbers::{self, Decimal, Unreadable};
use crate::error::{Choice, Error, Piece, Result, message, shorten};
use crate::fluid::units::Unit;

/// A value in waxfit's own unit, with the uncertainty that its cell states.
pub struct Measure {
    pub value: f64,
    pub uncertainty: Option<f64>,
    /// As it was written.
    pub raw: f64,
}

/// Whether a point may divide thousands, as in a column of `500` and `1.000`, with no number to show that it is decimal.
fn may_group_by_points(grid: &Grid, rows: &[u32], separator: Option<char>) -> bool {
    let is_doubtful = |cell: &&str| numbers::parse(cell, None) == Err(Unreadable::Ambiguous);
    let column = |place: usize| rows.iter().map(move |&row| grid.cell(row as usize, place));
    let mut cells = rows.iter().flat_map(|&row| grid.filled(row as usize));
    if cells.any(|cell| cell.contains('.') && numbers::evidence(cell) == Some(Decimal::Point)) {
        return false;
    }
    let is_grouped = |place: usize| {
        let doubtful = || {
            column(place)
                .filter(|cell| cell.contains('.'))
                .filter(is_doubtful)
        };
        let has_hundreds = || {
            column(place)
                .any(|cell| cell.len() > 1 && cell.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let is_round = |cell: &str| cell.ends_with("00");
        match separator {
            _ if doubtful().next().is_none() => false,
            Some(',') => has_hundreds() && doubtful().any(is_round),
            _ => has_hundreds() || separator == Some(';') && doubtful().all(is_round),
        }
    };
    let width = rows.first().map_or(0, |&row| grid.width(row as usize));
    (0..width).any(is_grouped)
}

/// Nothing if the file's numbers do not agree on one.
pub(super) fn decimal_mark(grid: &Grid, rows: &[u32], separator: Option<char>) -> Option<Decimal> {
    if !grid.contains(',') {
        return (!may_group_by_points(grid, rows, separator)).then_some(Decimal::Point);
    }
    let cells = || rows.iter().flat_map(|&row| grid.filled(row as usize));
    let proves = |mark: char, decimal| {
        cells().any(|cell| cell.contains(mark) && numbers::evidence(cell) == Some(decimal))
    };
    let doubtful = |mark: char| {
        cells().any(|cell| {
            cell.contains(mark) && numbers::parse(cell, None) == Err(Unreadable::Ambiguous)
        })
    };
    match (proves(',', Decimal::Comma), proves('.', Decimal::Point)) {
        (false, _) if !doubtful(',') => Some(Decimal::Point),
        (false, true) if separator == Some(',') => Some(Decimal::Point),
        (comma, false) if (comma || separator == Some(';')) && !doubtful('.') => {
            Some(Decimal::Comma)
        }
        _ => None,
    }
}

/// The unit that a cell of amounts carries itself, if it says nothing else and keeps its column's basis.
fn share_in_cell(unit: &str, column: &Amount) -> Option<Unit> {
    if unit == "%" {
        return Some(Amount::MASS_PERCENT.unit);
    }
    let header = Header::new(unit);
    let own = header.amount()?;
    let is_plain = own.of.is_empty() && header.leftover().is_none();
    (is_plain && own.basis == column.basis && own.unit.scale < 1.0).then_some(own.unit)
}

impl Sheet {
    /// Whether it is one letter, with which a note below the table opens.
    fn is_footnote_mark(&self, text: &str) -> bool {
        let bare = |text: &str| {
            text.trim_matches(['(', ')', '[', ']', '^', ':', '.'])
                .to_owned()
        };
        let mark = bare(text);
        let opens = |note: &str| {
            note.split_whitespace()
                .next()
                .is_some_and(|first| bare(first) == mark)
        };
        mark.chars().count() == 1 && self.asides.iter().any(|aside| opens(&aside.text()))
    }

    /// Nothing for an empty cell. `unit` is the header's, and `parse` reads one that the cell has.
    pub(super) fn measure(
        &self,
        row: usize,
        column: usize,
        unit: Option<Unit>,
        parse: fn(&str) -> Option<Unit>,
    ) -> Result<Option<Measure>> {
        self.measure_text(self.text(row, column), row, column, unit, parse)
    }

    /// The same for a part of the cell.
    pub(super) fn measure_text(
        &self,
        text: &str,
        row: usize,
        column: usize,
        unit: Option<Unit>,
        parse: impl Fn(&str) -> Option<Unit>,
    ) -> Result<Option<Measure>> {
        let not_a_number = || {
            self.bad_cell(
                row,
                column,
                "is not a number",
                "correct the cell, or remove the row",
            )
        };
        let number = match numbers::parse(text, self.decimal) {
            Ok(number) => number,
            Err(_) if numbers::is_missing(text) => return Ok(None),
            Err(_) if text == UNCOMPUTED => {
                let cause = format!(
                    "the cell in column `{}` is a formula with no stored value",
                    shorten(&self.headers[column].text)
                );
                return Err(self.at_row(
                    row,
                    Error::input(
                        cause,
                        "open the workbook in a spreadsheet, let it calculate, and save it",
                    ),
                ));
            }
            Err(Unreadable::NotANumber) => return Err(not_a_number()),
            Err(Unreadable::Ambiguous) => {
                return Err(self.bad_cell(
                    row,
                    column,
                    "may hold decimals or thousands",
                    message![
                        "give ",
                        Choice::Decimal.set_to("comma"),
                        " or ",
                        Choice::Decimal.set_to("point")
                    ],
                ));
            }
        };
        let own = if number.unit.is_empty() {
            None
        } else {
            parse(number.unit)
        };
        let unit = match own {
            _ if number.unit.is_empty() => unit,
            own if own.is_some() && own == unit => unit,
            _ if unit.is_some() && self.is_footnote_mark(number.unit) => {
                self.note(row, || {
                    format!(
                        "the end of `{}` is taken for a footnote's mark",
                        shorten(text)
                    )
                });
                unit
            }
            // A letter that touches its number may be a footnote's mark.
            Some(own)
                if unit.is_none()
                    || number.unit.chars().count() > 1 && !number.unit.starts_with('(')
                    || text.ends_with(" K") =>
            {
                Some(own)
            }
            _ if unit.is_some() && number.unit.contains(char::is_alphabetic) => {
                let cause = format!(
                    "ends in `{}`, which is not the unit of its header",
                    shorten(number.unit)
                );
                return Err(self.bad_cell(
                    row,
                    column,
                    &cause,
                    "leave the number alone in its cell, in the header's unit",
                ));
            }
            _ => return Err(not_a_number()),
        };
        let unit = unit.ok_or_else(|| {
            let name = shorten(&self.headers[column].text);
            let example = if parse("K").is_some() {
                "T_K, T_C or T_F"
            } else {
                "P_MPa, P_bar or P_psia"
            };
            let fix = message![
                "put the unit in the header, or map it with ",
                Piece::rename(&name, "NEW"),
                ", where NEW is ",
                example
            ];
            self.at_header(Error::input(
                format!("column `{name}` has no unit that waxfit knows"),
                fix,
            ))
        })?;
        Ok(Some(Measure {
            value: unit.convert(number.value),
            uncertainty: number.uncertainty.map(|u| u * unit.scale),
            raw: number.value,
        }))
    }

    /// An amount as a fraction. One that is below a detection limit, or negative by no more than `noise`, is zero.
    pub(super) fn amount(
        &self,
        row: usize,
        column: usize,
        amount: &Amount,
        noise: f64,
    ) -> Result<Option<Measure>> {
        /// No instrument's detection limit is as large as this fraction.
        const LARGEST_LIMIT: f64 = 0.0101;
        let text = self.text(row, column);
        let limit = numbers::detection_limit(text);
        let measure = self.measure_text(
            limit.unwrap_or(text),
            row,
            column,
            Some(amount.unit),
            |unit| share_in_cell(unit, amount),
        )?;
        let why = match (limit, measure.as_ref().map_or(0.0, |measure| measure.value)) {
            (Some(_), ..LARGEST_LIMIT) => "is below the detection limit",
            (Some(_), _) => {
                return Err(self.bad_cell(
                    row,
                    column,
                    "is a limit, and too large to count as zero",
                    "give a value",
                ));
            }
            (None, 0.0..) => return Ok(measure),
            (None, value) if value >= -noise => "is slightly negative",
            (None, _) => {
                return Err(self.bad_cell(
                    row,
                    column,
                    "is negative",
                    "amounts are zero or positive",
                ));
            }
        };
        self.note(row, || {
            format!("`{}` {why}, and counts as zero", shorten(text))
        });
        Ok(Some(Measure {
            value: 0.0,
            raw: 0.0,
            uncertainty: measure.and_then(|measure| measure.uncertainty),
        }))
    }
}
