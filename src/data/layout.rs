//! Finds the table in a grid: its header, its units, and the rows that are data.

use super::grid::{Grid, usual};
use super::headers::Header;
use super::numbers::{self, Decimal, is_number};
use crate::error::{Error, Result};

/// Title rows beyond this many are not searched.
const TITLES: usize = 200;
const TOTALS: [&str; 9] = ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "σ", "итого", "сумма"];

pub struct Layout {
    pub header: usize,
    /// One for each column, with its unit if a second row gives one.
    pub names: Vec<String>,
    pub rows: Vec<u32>,
}

fn has_number(grid: &Grid, row: usize) -> bool {
    grid.filled(row).any(is_number)
}

fn is_rule(grid: &Grid, row: usize) -> bool {
    grid.filled(row).all(|cell| cell.len() > 2 && cell.chars().all(|c| "-=_:+".contains(c)) || cell.starts_with("```"))
}

fn is_comment(grid: &Grid, row: usize) -> bool {
    grid.cell(row, 0).strip_prefix('#').is_some_and(|rest| {
        !rest.starts_with(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase() && rest.ends_with(['!', '?', 'A']))
    })
}

fn is_total(grid: &Grid, row: usize) -> bool {
    let label = |cell: &str| {
        cell.starts_with(|c: char| "tTsSgGΣиИсС".contains(c)) && {
            let key = Header::new(cell).key();
            TOTALS.iter().any(|total| key.strip_prefix(total).is_some_and(|rest| matches!(rest, "" | "%" | "wt%" | "mol%")))
        }
    };
    grid.filled(row).take(2).any(label)
}

/// Prose below the table.
fn is_footnote(grid: &Grid, row: usize) -> bool {
    let first = grid.filled(row).next().unwrap_or_default();
    let opening = first.split([' ', ':']).next().unwrap_or_default().to_lowercase();
    let marked = first.starts_with(['*', '†', '‡', '¹', '²', 'ᵃ']) && !is_number(first)
        || ["note", "notes", "source", "примечание"].contains(&opening.as_str());
    let numeric = |cell: &str| numbers::parse(cell, Some(Decimal::Point)).is_ok();
    let prose = grid
        .filled(row)
        .flat_map(str::split_whitespace)
        .filter(|word| word.chars().all(|c| c.is_alphabetic() || ".,;:".contains(c)))
        .count()
        >= 3;
    marked
        || (grid.filled(row).count() == 1 || prose) && !grid.filled(row).any(numeric)
        || prose && grid.filled(row).count() < grid.filled(row.saturating_sub(1)).count() && first.contains(' ')
}

/// `expected` says whether the reader is looking for a header of that text.
pub fn find(grid: &Grid, expected: &dyn Fn(&Header) -> bool, notes: &mut Vec<String>) -> Result<Layout> {
    let top = 0..grid.len().min(TITLES);
    let width = usual((0..grid.len().min(5 * TITLES)).filter(|&row| has_number(grid, row)).map(|row| grid.filled(row).count())).0;
    let merit = |&row: &usize| {
        let headers = grid.filled(row).take(100).map(Header::new);
        let (named, units) = headers
            .filter(|header| expected(header))
            .fold((0, 0), |(named, units), header| (named + 1, units + usize::from(header.is_unit())));
        // A row of units alone is the header only if no row of names stands above it.
        (
            named > units,
            2 * grid.filled(row).count() > width,
            named - units,
            !is_comment(grid, row),
            grid.filled(row).count().min(width),
        )
    };
    let candidates = top.filter(|&row| !is_rule(grid, row) && (row + 1 < grid.len() || row == 0));
    let header = candidates
        .rev()
        .max_by_key(merit)
        .ok_or_else(|| Error::input("the file is empty", "give a header row and at least one row of data"))?;
    if grid.filled(header).all(is_number) {
        return Err(Error::input("the table has no header", "add a first row that names each column with its unit")
            .at_line(grid.line(header)));
    }

    let mut names: Vec<String> = grid.cells(header).map(|name| name.trim_start_matches(['#', ' ']).replace('\n', " ")).collect();
    let mut body = (header + 1..grid.len()).filter(|&row| !is_rule(grid, row) && !is_comment(grid, row)).peekable();
    let is_units = |&row: &usize| {
        let units = grid.filled(row).filter(|cell| Header::new(cell).is_unit()).count();
        !has_number(grid, row) && units > 0 && units + 1 >= grid.filled(row).count()
    };
    if let Some(units) = body.next_if(is_units) {
        names.resize(names.len().max(grid.width(units)), String::new());
        for (name, unit) in names.iter_mut().zip(grid.cells(units)) {
            let unit = unit.trim_matches(['(', ')', '[', ']', '/', ' ']);
            let repeated = Header::new(name).key().ends_with(&Header::new(unit).key()) && name.contains(['_', '(', '[', ' '])
                || name.ends_with("_pct");
            if !numbers::is_missing(unit)
                && !repeated
                && Header::new(&format!("({unit})")).key() != "unit"
                && !unit.eq_ignore_ascii_case("units")
            {
                *name = format!("{name} ({unit})").trim().into();
            }
        }
    }

    let mut rows: Vec<u32> = body.map(|row| row as u32).collect();
    let mut skipped = Vec::new();
    while let Some(row) = rows.pop_if(|row| is_footnote(grid, *row as usize) || is_total(grid, *row as usize)) {
        skipped.push(grid.line(row as usize));
    }
    rows.retain(|&row| {
        let other = is_total(grid, row as usize) || grid.cells(row as usize).eq(grid.cells(header));
        skipped.extend(other.then(|| grid.line(row as usize)));
        !other
    });
    skipped.sort();
    if !skipped.is_empty() {
        let lines: Vec<String> = skipped.iter().take(10).map(usize::to_string).collect();
        notes.push(format!(
            "skipped as totals, repeated headers or footnotes: line {}{}",
            lines.join(", "),
            if skipped.len() > 10 { ", ..." } else { "" }
        ));
    }
    if let Some(&row) = rows.iter().find(|&&row| grid.width(row as usize) > names.len()) {
        let cause = format!("the row has {} cells, but the header has {}", grid.width(row as usize), names.len());
        let fix = "name every column; quote a cell that holds the separator, and with decimal commas separate by semicolons";
        return Err(Error::input(cause, fix).at_line(grid.line(row as usize)));
    }
    if rows.is_empty() {
        return Err(Error::input("the table has a header but no data", "add at least one row").at_line(grid.line(header)));
    }
    Ok(Layout { header, names, rows })
}
