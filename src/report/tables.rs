//! A table in each of its formats.

use super::text::printable;
use crate::data::{Cell, Column, Table};
use crate::error::{Error, Result};
use polars::prelude::{self as pl, NamedFrom, SerWriter};
use serde::ser::{Serialize, Serializer};

/// Of a cell with its separator.
const USUAL_WIDTH: usize = 12;

/// A spreadsheet would run text that starts like a formula, unless an apostrophe comes first.
fn inert(text: &str) -> String {
    format!(
        "{}{text}",
        if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
            "'"
        } else {
            ""
        }
    )
}

/// To 12 significant digits, which hides the last bits that unit conversions leave.
fn tidy(value: f64) -> f64 {
    let decimals = 11.0 - value.abs().log10().floor();
    if (0.0..=22.0).contains(&decimals) {
        (value * 10f64.powi(decimals as i32)).round() / 10f64.powi(decimals as i32)
    } else {
        value
    }
}

/// Each column is one chunk. With that, and with the writers' own parallelism off, polars never waits on its thread
/// pool, whose threads do not exist in a forked process.
fn frame(table: &Table, text: fn(&str) -> String) -> pl::PolarsResult<pl::DataFrame> {
    let series = |(name, column): (&String, &std::sync::Arc<Column>)| {
        let (name, cells) = (
            text(name).into(),
            (0..table.len()).map(|row| column.get(row)),
        );
        pl::Column::from(match () {
            _ if column.has_text() => {
                let written = |cell: &Cell| {
                    cell.text()
                        .map(text)
                        .or_else(|| cell.number().map(|_| cell.to_string()))
                };
                pl::Series::new(name, cells.map(written).collect::<Vec<_>>())
            }
            _ if column.is_whole() && !column.is_blank() => pl::Series::new(
                name,
                cells
                    .map(|cell| cell.number().map(|value| value as i64))
                    .collect::<Vec<_>>(),
            ),
            _ => pl::Series::new(
                name,
                cells
                    .map(|cell| cell.number().map(tidy))
                    .collect::<Vec<_>>(),
            ),
        })
    };
    pl::DataFrame::new(table.len(), table.columns.iter().map(series).collect())
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> pl::PolarsResult<()>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(|error| {
        Error::input(
            format!("a table cannot be written: {error}"),
            "give its columns distinct names",
        )
    })?;
    Ok(bytes)
}

pub fn csv(table: &Table) -> Result<Vec<u8>> {
    written(|bytes| {
        pl::CsvWriter::new(bytes)
            .n_threads(1)
            .finish(&mut frame(table, inert)?)
    })
}

pub fn parquet(table: &Table) -> Result<Vec<u8>> {
    written(|bytes| {
        pl::ParquetWriter::new(bytes)
            .set_parallel(false)
            .finish(&mut frame(table, str::to_owned)?)
            .map(drop)
    })
}

/// A column as people read it.
pub struct Shown {
    pub name: String,
    pub numeric: bool,
    pub cells: Vec<String>,
}

pub fn shown_cell(name: &str, cell: &Cell) -> String {
    match cell.number() {
        Some(value) if value.fract() == 0.0 && value.abs() < 1e9 => cell.to_string(),
        // Zeros in place of whole digits would look exact.
        Some(value) if (1e5..1e9).contains(&value.abs()) => format!("{value:.1}"),
        Some(_) if name == "value" => cell.rounded(7),
        Some(value) if value.abs() >= 100.0 => cell.rounded(5),
        Some(_) => cell.rounded(
            if ["aad", "bias", "rms", "max", "deviation", "std_error"]
                .iter()
                .any(|end| name.ends_with(end))
            {
                3
            } else {
                4
            },
        ),
        None => printable(&cell.to_string()),
    }
}

/// A cell that repeats the one above is not rounded again.
fn shown_cells(name: &str, column: &Column, rows: usize) -> Vec<String> {
    let mut cells: Vec<String> = Vec::with_capacity(rows);
    for row in 0..rows {
        let above = cells
            .last()
            .filter(|_| column.get(row - 1) == column.get(row));
        cells.push(
            above
                .cloned()
                .unwrap_or_else(|| shown_cell(name, column.get(row))),
        );
    }
    cells
}

/// The first `rows` rows, rounded, without the columns that are blank.
pub fn shown(table: &Table, rows: usize) -> Vec<Shown> {
    let one = |(name, column): (&String, &std::sync::Arc<Column>)| Shown {
        name: printable(name),
        numeric: !column.has_text(),
        cells: shown_cells(name, column, table.len().min(rows)),
    };
    table
        .columns
        .iter()
        .filter(|(_, column)| !column.is_blank())
        .map(one)
        .collect()
}

/// The header and then each row, with cells joined by `separator`. `add_cell` adds a column's cell to a line.
fn lines(
    columns: &[Shown],
    separator: &str,
    add_cell: impl Fn(&mut String, &Shown, &str),
) -> Vec<String> {
    let line = |text: &dyn Fn(&Shown) -> &str| {
        let mut line = String::with_capacity(USUAL_WIDTH * columns.len());
        for (k, column) in columns.iter().enumerate() {
            line += if k == 0 { "" } else { separator };
            add_cell(&mut line, column, text(column));
        }
        line
    };
    let rows = 0..columns.first().map_or(0, |column| column.cells.len());
    [line(&|column| &column.name)]
        .into_iter()
        .chain(rows.map(|row| line(&|column| &column.cells[row])))
        .collect()
}

/// Text that Markdown shows as it is. An underscore within a word is no emphasis, and stays.
pub fn markdown_text(text: &str) -> String {
    let (mut escaped, chars): (String, Vec<char>) =
        (String::new(), printable(text).chars().collect());
    for (at, &c) in chars.iter().enumerate() {
        let in_word = || {
            at > 0
                && chars[at - 1].is_alphanumeric()
                && chars.get(at + 1).is_some_and(|next| next.is_alphanumeric())
        };
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '[' | ']' | '|' | '~' | '$' | '#' | '!' => escaped.extend(['\\', c]),
            '_' if !in_word() => escaped += "\\_",
            _ => escaped.push(c),
        }
    }
    escaped
}

pub fn markdown(table: &Table) -> String {
    let columns = shown(table, usize::MAX);
    let mut lines = lines(&columns, " | ", |line, _, cell| {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" .-+".contains(&byte);
        if cell.bytes().all(is_plain) {
            *line += cell;
        } else {
            *line += &markdown_text(cell);
        }
    });
    lines.insert(
        1,
        columns
            .iter()
            .map(|column| if column.numeric { "--:" } else { "---" })
            .collect::<Vec<_>>()
            .join(" | "),
    );
    lines.iter().flat_map(|line| ["| ", line, " |\n"]).collect()
}

/// Serialises as a list with an object for each row.
pub struct Records<'a>(pub &'a Table);

struct Record<'a>(&'a Table, usize);

impl Serialize for Records<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.0.len()).map(|row| Record(self.0, row)))
    }
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.0
                .columns
                .iter()
                .map(|(name, column)| (name, column.get(self.1))),
        )
    }
}
