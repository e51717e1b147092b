//! Excel workbooks and Parquet files to rows of cells.

use super::grid::{Grid, past_limit};
use crate::error::{Error, Result};
use crate::limits::{CELLS, FILE_BYTES, ROWS};
use calamine::{Data, Reader};
use polars::prelude::{DataType, ParquetReader, SerReader};
use std::io::{Cursor, Read};

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

pub fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PAR1")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is damaged or of an unknown kind: {cause}"), "save it again, or export it as CSV")
}

/// The libraries that decode these formats can panic on a damaged file.
fn guarded(read: impl FnOnce() -> Result<Grid> + std::panic::UnwindSafe) -> Result<Grid> {
    std::panic::catch_unwind(read).unwrap_or_else(|_| Err(damaged("its structure is inconsistent")))
}

/// A small archive can unpack to a huge one, whatever sizes it declares.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let mut room = 2 * FILE_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let size = if entry.size() > room {
            entry.size()
        } else {
            std::io::copy(&mut entry.take(room + 1), &mut std::io::sink()).map_err(damaged)?
        };
        room = room.checked_sub(size).ok_or_else(|| past_limit("unpacked bytes", 2 * FILE_BYTES as usize))?;
    }
    Ok(())
}

/// `sheet` is a name, or a number from 1. It is needed only if several sheets have content.
pub fn workbook(bytes: &[u8], sheet: Option<&str>) -> Result<Grid> {
    guarded(|| {
        check_unpacked_size(bytes)?;
        let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
        let mut names = book.sheet_names();
        if let Some(wanted) = sheet {
            let named = names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
            let chosen = named.or_else(|| names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?));
            names = vec![chosen.ok_or_else(|| Error::unknown("sheet", wanted, &names))?.clone()];
        }
        let mut found = None;
        for name in &names {
            let range = book.worksheet_range(name).map_err(damaged)?;
            if !range.is_empty() && found.replace(range).is_some() {
                return Err(Error::input(
                    "several sheets have content",
                    format!("choose one with --sheet: {}", names.join(", ")),
                ));
            }
        }
        let (range, mut grid) = (found.unwrap_or_default(), Grid::default());
        for (line, row) in (range.start().map_or(1, |start| start.0 as usize + 1)..).zip(range.rows()) {
            // An exponent marks a number that the workbook stores as one, so that no decimal rule applies to it.
            let text = |cell: &Data| match cell {
                Data::Float(value) if value.to_string().split_once('.').is_some_and(|parts| parts.1.len() == 3) => {
                    format!("{value}e0")
                }
                Data::DateTime(date) => format!("date {date}"),
                other => other.to_string(),
            };
            grid.push(line, row.iter().map(text))?;
        }
        Ok(grid)
    })
}

pub fn parquet(bytes: &[u8]) -> Result<Grid> {
    guarded(|| {
        let mut reader = ParquetReader::new(Cursor::new(bytes));
        let (rows, columns) = (reader.num_rows().map_err(damaged)?, reader.schema().map_err(damaged)?.len());
        if rows > ROWS || rows * columns > CELLS {
            return Err(if rows > ROWS { past_limit("rows", ROWS) } else { past_limit("cells", CELLS) });
        }
        let frame = reader.finish().map_err(damaged)?;
        let texts = frame
            .columns()
            .iter()
            .map(|column| column.cast(&DataType::String))
            .collect::<Result<Vec<_>, _>>()
            .map_err(damaged)?;
        let mut cells = texts.iter().map(|column| Ok(column.str().map_err(damaged)?.iter())).collect::<Result<Vec<_>>>()?;
        let mut grid = Grid::default();
        grid.push(1, frame.columns().iter().map(|column| column.name().as_str()))?;
        for row in 0..frame.height() {
            grid.push(row + 2, cells.iter_mut().map(|column| column.next().flatten().unwrap_or_default()))?;
        }
        Ok(grid)
    })
}
