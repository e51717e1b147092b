//! Excel and OpenDocument workbooks. A cell reads as the spreadsheet shows it: with its number format, and filled by a merge.

use super::format::{Cells, Format, damaged, stored_number};
use crate::data::grid::{Grid, UNCOMPUTED, past_limit};
use crate::data::reading::Reading;
use crate::error::{Choice, Error, Kind, Result, message};
use crate::fluid::units::Unit;
use crate::limits::{CELLS, COLUMNS, FILE_BYTES};
use calamine::{Data, Dimensions, Reader, Sheets, Xlsx};
use std::collections::{BTreeMap, HashSet};
use std::io::{Cursor, Read};

pub const FORMAT: Format<[u8]> = Format {
    name: "workbook",
    recognises,
    read,
};

type Book<'a> = Sheets<Cursor<&'a [u8]>>;
/// The text of each cell that has any, by row and column from zero.
type Texts = BTreeMap<(u32, u32), String>;

fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// A sheet must be chosen only if several have content.
fn read(bytes: &[u8], reading: &Reading) -> Result<Cells> {
    check_unpacked_size(bytes)?;
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let names = book.sheet_names();
    let candidates = match reading.chosen_sheet() {
        Some(wanted) => vec![find_sheet(&names, wanted)?],
        None => names.iter().collect(),
    };
    let mut found = None;
    for name in candidates {
        let texts = match &mut book {
            Sheets::Xlsx(book) => formatted_cells(book, name)?,
            book => plain_cells(book, name)?,
        };
        if !texts.is_empty() && found.replace((name, texts)).is_some() {
            let fix = message!["choose one with ", Choice::Sheet, ": ", names.join(", ")];
            return Err(Error::input("several sheets have content", fix));
        }
    }
    let Some((name, mut texts)) = found else {
        return Ok(Cells::default());
    };
    fill_merged(&mut texts, &merged_ranges(&mut book, name)?)?;
    let mut cells = Cells {
        grid: grid(&texts)?,
        sheet: Some(name.clone()),
        ..Cells::default()
    };
    if !matches!(book, Sheets::Xlsx(_)) {
        let unread = "number formats are read only from .xlsx, so a cell shown as 5 % counts as 0.05; if there are any, save the workbook as .xlsx";
        cells.notices.push(Kind::Interpreted.says(unread));
    }
    Ok(cells)
}

/// `wanted` is a name, or a number from 1.
fn find_sheet<'a>(names: &'a [String], wanted: &str) -> Result<&'a String> {
    let named = names
        .iter()
        .find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let numbered = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    named
        .or_else(numbered)
        .ok_or_else(|| Error::unknown("sheet", wanted, names))
}

/// A small archive can unpack to a huge one, whatever sizes it declares.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else {
        return Ok(());
    };
    let mut room = 2 * FILE_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let size = if entry.size() > room {
            entry.size()
        } else {
            std::io::copy(&mut entry.take(room + 1), &mut std::io::sink()).map_err(damaged)?
        };
        room = room
            .checked_sub(size)
            .ok_or_else(|| past_limit("unpacked bytes", 2 * FILE_BYTES as usize))?;
    }
    Ok(())
}

/// What a number format does to the meaning of a number.
#[derive(Clone, Default)]
enum Shown {
    #[default]
    Plain,
    /// Times 100, with a per cent sign.
    Percent,
    /// As it is, with a unit.
    With(String),
}

impl Shown {
    /// Text in quotes or after a backslash is printed as it stands, and text in square brackets is not printed.
    fn by(format_code: &str) -> Self {
        let mut literal = String::new();
        let mut code = format_code.chars();
        while let Some(c) = code.next() {
            match c {
                ';' => break,
                '%' => return Self::Percent,
                '"' => literal.extend(code.by_ref().take_while(|&c| c != '"')),
                '\\' => literal.extend(code.next()),
                '[' => drop(code.by_ref().find(|&c| c == ']')),
                '_' | '*' => drop(code.next()),
                _ => {}
            }
        }
        let unit = literal.trim();
        let is_unit = unit == "%" || Unit::temperature(unit).or(Unit::pressure(unit)).is_some();
        if is_unit {
            Self::With(unit.into())
        } else {
            Self::Plain
        }
    }

    fn text(&self, value: &Data) -> String {
        let number = match value {
            Data::Float(number) => *number,
            Data::Int(number) => *number as f64,
            Data::DateTime(date) => return format!("date {date}"),
            other => return other.to_string(),
        };
        match self {
            Self::Plain => stored_number(number),
            Self::Percent => format!("{:.14e}%", 100.0 * number),
            Self::With(unit) => format!("{} {unit}", stored_number(number)),
        }
    }
}

fn plain_cells(book: &mut Book, name: &str) -> Result<Texts> {
    let range = book.worksheet_range(name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    let cell = |(row, column, value): (usize, usize, &Data)| {
        (
            (top + row as u32, left + column as u32),
            Shown::Plain.text(value),
        )
    };
    Ok(range.used_cells().map(cell).collect())
}

fn formatted_cells(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Texts> {
    let mut reader = match book.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Texts::new()),
        reader => reader.map_err(damaged)?,
    };
    let shown_by = |style: &calamine::Style| {
        style
            .number_format
            .as_ref()
            .map(|format| Shown::by(&format.format_code))
    };
    let styles: Vec<Shown> = reader
        .styles()
        .iter()
        .map(|style| shown_by(style).unwrap_or_default())
        .collect();
    let mut texts = Texts::new();
    let mut may_be_uncomputed = false;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let value = Data::from(cell.get_value().clone());
        may_be_uncomputed |= is_blank_or_zero(&value);
        let text = styles.get(style).unwrap_or(&Shown::Plain).text(&value);
        if !text.is_empty() {
            texts.insert(cell.get_position(), text);
        }
    }
    drop(reader);
    if may_be_uncomputed {
        texts.extend(
            uncomputed_formulas(book, name)?
                .into_iter()
                .map(|at| (at, UNCOMPUTED.to_owned())),
        );
    }
    Ok(texts)
}

fn is_blank_or_zero(value: &Data) -> bool {
    matches!(value, Data::Empty | Data::Float(0.0) | Data::Int(0))
}

/// Programs that write workbooks without calculating them store nothing for a formula, or zero for every one.
fn uncomputed_formulas(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Vec<(u32, u32)>> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut formulas = Vec::new();
    while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
        formulas.extend(cell.formula.map(|_| (cell.pos, Data::from(cell.value))));
    }
    let never_calculated = formulas.iter().all(|(_, value)| is_blank_or_zero(value));
    Ok(formulas
        .into_iter()
        .filter(|(_, value)| never_calculated || *value == Data::Empty)
        .map(|(at, _)| at)
        .collect())
}

fn merged_ranges(book: &mut Book, name: &str) -> Result<Vec<Dimensions>> {
    match book {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name).map_err(damaged),
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).map_err(damaged),
        _ => Ok(Vec::new()),
    }
}

/// A merged cell's value holds in each of its rows. A number also holds in each of its columns; text over several
/// columns is a title or a heading, which the layout reads.
fn fill_merged(texts: &mut Texts, ranges: &[Dimensions]) -> Result<()> {
    let rows: HashSet<u32> = texts.keys().map(|at| at.0).collect();
    let columns: HashSet<u32> = texts.keys().map(|at| at.1).collect();
    let mut room = CELLS;
    for &Dimensions { start, end } in ranges {
        let Some(text) = texts.get(&start).cloned() else {
            continue;
        };
        let last_column = if crate::data::numbers::is_number(&text) {
            end.1
        } else {
            start.1
        };
        let size = (end.0.saturating_sub(start.0) as usize + 1)
            * (last_column.saturating_sub(start.1) as usize + 1);
        room = room
            .checked_sub(size.saturating_mul(text.len()))
            .ok_or_else(|| past_limit("cells", CELLS))?;
        for row in (start.0..=end.0).filter(|row| rows.contains(row)) {
            for column in (start.1..=last_column).filter(|column| columns.contains(column)) {
                texts.insert((row, column), text.clone());
            }
        }
    }
    Ok(())
}

fn grid(texts: &Texts) -> Result<Grid> {
    let mut grid = Grid::default();
    let mut cells = texts.iter().peekable();
    while let Some(&(&(row, _), _)) = cells.peek() {
        let mut line = Vec::new();
        while let Some((&(_, column), text)) = cells.next_if(|(at, _)| at.0 == row) {
            if column as usize >= COLUMNS {
                return Err(past_limit("columns", COLUMNS));
            }
            line.resize(column as usize, "");
            line.push(text);
        }
        grid.push(row as usize + 1, line)?;
    }
    Ok(grid)
}
