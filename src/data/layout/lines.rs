//! The kinds of row that are not data.

use crate::data::grid::Grid;
use crate::data::headers::Header;
use crate::data::numbers::{self, Decimal, is_number};

const TOTALS: [&str; 14] = [
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "summe",
    "soma",
    "suma",
    "σ",
    "итого",
    "сумма",
    "合计",
    "合計",
    "합계",
];

pub fn has_number(grid: &Grid, row: usize) -> bool {
    grid.filled(row).any(is_number)
}

pub fn is_rule(grid: &Grid, row: usize) -> bool {
    grid.filled(row).all(|cell| {
        cell.len() > 2 && cell.chars().all(|c| "-=_:+".contains(c)) || cell.starts_with("```")
    })
}

/// A spreadsheet's errors, such as `#N/A` and `#DIV/0!`, are not comments, and nor is a number like `#1`.
pub fn is_comment(grid: &Grid, row: usize) -> bool {
    grid.cell(row, 0).strip_prefix('#').is_some_and(|rest| {
        !rest.starts_with(|c: char| {
            c.is_ascii_digit() || c.is_ascii_uppercase() && rest.ends_with(['!', '?', 'A'])
        })
    })
}

pub fn is_total(grid: &Grid, row: usize) -> bool {
    let label = |cell: &str| {
        cell.starts_with(|c: char| "tTsSgGΣиИсС合합".contains(c)) && {
            let key = Header::new(cell).key();
            TOTALS.iter().any(|total| {
                key.strip_prefix(total)
                    .is_some_and(|rest| matches!(rest, "" | "%" | "wt%" | "mol%"))
            })
        }
    };
    grid.filled(row).take(2).any(label)
}

/// Prose below the table.
pub fn is_footnote(grid: &Grid, row: usize) -> bool {
    let first = grid.filled(row).next().unwrap_or_default();
    let opening = first
        .split([' ', ':'])
        .next()
        .unwrap_or_default()
        .to_lowercase();
    let marked = first.starts_with(['*', '†', '‡', '¹', '²', 'ᵃ']) && !is_number(first)
        || ["note", "notes", "source", "примечание"].contains(&opening.as_str());
    let has_value = grid
        .filled(row)
        .any(|cell| numbers::parse(cell, Some(Decimal::Point)).is_ok());
    let is_word = |word: &&str| {
        word.chars()
            .all(|c| c.is_alphabetic() || ".,;:".contains(c))
    };
    let is_prose = grid
        .filled(row)
        .flat_map(str::split_whitespace)
        .filter(is_word)
        .count()
        >= 3;
    let cells = grid.filled(row).count();
    let is_short = cells < grid.filled(row.saturating_sub(1)).count();
    marked
        || (cells == 1 || is_prose) && !has_value
        || is_prose && is_short && first.contains(' ') && !first.ends_with("plus")
}
