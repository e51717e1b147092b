//! Compositions that a program wrote as lists within single cells, such as `["nC12", "nC16"]` beside `[0.6, 0.4]`.

use super::Sheet;
use super::numbers::is_number;
use crate::error::{Error, Result, shorten};

/// Whether a cell holds several numbers, as a list or a mapping does.
fn lists_numbers(cell: &str) -> bool {
    let inner = cell
        .strip_prefix(['[', '{', '('])
        .and_then(|rest| rest.strip_suffix([']', '}', ')']));
    let items = match inner {
        Some(inner) => inner.split([',', ';', ':', '=', ' '].as_slice()),
        None => cell.split([';', '|', '='].as_slice()),
    };
    items.filter(|item| is_number(item.trim())).count() > 1
}

/// The column whose first cell lists several amounts, if the table has one.
pub(super) fn column(sheet: &Sheet) -> Option<usize> {
    (0..sheet.headers.len()).find(|&column| sheet.len() > 0 && lists_numbers(sheet.text(0, column)))
}

/// Gives the true cause for a table in which no composition was found, if that cause is a list.
pub(super) fn refuse(sheet: &Sheet) -> Result<()> {
    let Some(column) = column(sheet) else {
        return Ok(());
    };
    let cause = format!(
        "column {} holds a list in each cell, such as `{}`, and a composition is not read from lists",
        sheet.listed(&[column]),
        shorten(sheet.text(0, column))
    );
    let fix = "give each component a column of its own, such as `w_n-C20` (mass fraction) or `x_n-C20` (mole fraction); \
               or a row of its own, in a fluid table";
    Err(sheet.at_row(0, Error::input(cause, fix)))
}
