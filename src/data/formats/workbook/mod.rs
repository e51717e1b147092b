//! Excel and OpenDocument workbooks. A cell reads as the spreadsheet shows it: with its number format, and filled by a merge.

mod archive;
mod ods;
mod page;
mod xls;
mod xlsx;

use super::format::{Cells, Format, damaged, listed};
use crate::data::reading::Reading;
use crate::error::{Choice, Error, Kind, Result, message};
use calamine::{Reader, SheetVisible, Sheets};
use page::{Book, Page, Style};
use std::io::Cursor;

pub const FORMAT: Format<[u8]> = Format {
    name: "workbook",
    recognises,
    read,
};

fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// A sheet must be chosen only if several have content and are not hidden.
fn read(bytes: &[u8], reading: &Reading) -> Result<Cells> {
    archive::check_unpacked_size(bytes)?;
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let names = book.sheet_names();
    let (mut candidates, mut hidden) = (Vec::new(), Vec::new());
    if let Some(wanted) = reading.chosen_sheet() {
        candidates.push(find_sheet(&names, wanted)?);
    } else {
        for (name, sheet) in names.iter().zip(book.sheets_metadata()) {
            match sheet.visible {
                SheetVisible::Visible => candidates.push(name),
                _ => hidden.push(name),
            }
        }
    }
    let choose = |cause: &str| {
        let fix = message!["choose one with ", Choice::Sheet, ": ", names.join(", ")];
        Err(Error::input(cause, fix))
    };
    let mut found = None;
    for name in candidates {
        if has_content(&mut book, name)? && found.replace(name).is_some() {
            return choose("several sheets have content");
        }
    }
    let name = match found {
        Some(name) => name,
        None if hidden.is_empty() => return Ok(Cells::default()),
        None => return choose("every sheet is empty or hidden"),
    };
    let index = names.iter().position(|own| own == name).unwrap_or(0);
    let mut notices = Vec::new();
    let page = match &mut book {
        Sheets::Xlsx(book) => xlsx::page(bytes, book, name)?,
        book @ Sheets::Xls(_) => xls::page(bytes, book, name, index)?,
        book @ Sheets::Ods(_) => ods::page(bytes, book, name, index)?,
        book => {
            let unread = "formats, merges and hidden rows are not read from .xlsb, so a cell shown as 5 % counts as 0.05; if there are any, save the workbook as .xlsx";
            notices.push(Kind::Interpreted.says(unread));
            let mut page = Page::default();
            page.fill(book, name, |_| Style::default())?;
            page
        }
    };
    notices.extend(page.warnings(reading.area()?));
    if !hidden.is_empty() {
        notices
            .push(Kind::Format.says(format!("hidden sheets are passed over: {}", listed(hidden))));
    }
    Ok(Cells {
        grid: page.into_grid()?,
        sheet: Some(name.clone()),
        notices,
        ..Cells::default()
    })
}

fn has_content(book: &mut Book, name: &str) -> Result<bool> {
    if let Sheets::Xlsx(book) = book {
        return xlsx::has_content(book, name);
    }
    let values = book.worksheet_range(name).map_err(damaged)?;
    Ok(values.used_cells().any(|(.., value)| value != ""))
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
