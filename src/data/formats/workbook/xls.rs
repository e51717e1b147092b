//! A sheet of an `.xls` workbook. Its styles and hidden rows come from its records, as [MS-XLS] 2.4 lays them out.

use super::page::{Book, Page, Position, Shown, Style};
use crate::data::formats::format::damaged;
use crate::error::Result;
use calamine::Sheets;
use std::collections::HashMap;
use std::io::{Cursor, Read};

const END: u16 = 0x000A;
const FONT: u16 = 0x0031;
const COLUMNS: u16 = 0x007D;
const SHEET: u16 = 0x0085;
const SEVERAL_NUMBERS: u16 = 0x00BD;
const STYLE: u16 = 0x00E0;
const ROW: u16 = 0x0208;
const NUMBER_FORMAT: u16 = 0x041E;
const BEGINNING: u16 = 0x0809;
/// Formula, LabelSst, Number, Label and RK, which all start with their row, column and style.
const CELLS: [u16; 5] = [0x0006, 0x00FD, 0x0203, 0x0204, 0x027E];

const STRUCK_FONT: u16 = 0x08;
const HIDDEN_ROW: u16 = 0x20;
const HIDDEN_COLUMN: u16 = 0x01;
/// The version of Excel 97 and later, whose text may be in UTF-16.
const BIFF8: u16 = 0x0600;

/// The 16 bits at a byte's place, or zero beyond the end.
fn word(data: &[u8], at: usize) -> u16 {
    let bytes = data.get(at..).and_then(|rest| rest.first_chunk());
    bytes.map_or(0, |bytes| u16::from_le_bytes(*bytes))
}

/// The kind and the data of each record, up to the end of the part in which they start.
fn records(mut rest: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let kind = word(rest, 0);
        let (data, after) = rest.get(4..)?.split_at_checked(word(rest, 2).into())?;
        rest = after;
        (kind != END).then_some((kind, data))
    })
}

fn format_code(data: &[u8], version: u16) -> String {
    let is_wide = version == BIFF8 && word(data, 4) & 1 == 1;
    let text = data
        .get(if version == BIFF8 { 5 } else { 3 }..)
        .unwrap_or_default();
    let encoding = if is_wide {
        encoding_rs::UTF_16LE
    } else {
        encoding_rs::WINDOWS_1252
    };
    encoding.decode(text).0.into_owned()
}

pub fn page(bytes: &[u8], book: &mut Book, name: &str, index: usize) -> Result<Page> {
    let mut container = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let path = if container.exists("Workbook") {
        "Workbook"
    } else {
        "Book"
    };
    let mut stream = Vec::new();
    let opened = container.open_stream(path).map_err(damaged)?;
    opened
        .take(bytes.len() as u64)
        .read_to_end(&mut stream)
        .map_err(damaged)?;

    let mut version = BIFF8;
    let mut struck_fonts = Vec::new();
    // The formats `0%` and `0.00%` are built in.
    let mut formats = HashMap::from([(9, Shown::Percent), (10, Shown::Percent)]);
    let mut styles = Vec::new();
    let mut starts = Vec::new();
    for (kind, data) in records(&stream) {
        match kind {
            BEGINNING => version = word(data, 0),
            FONT => struck_fonts.push(word(data, 2) & STRUCK_FONT != 0),
            NUMBER_FORMAT => {
                drop(formats.insert(word(data, 0), Shown::by(&format_code(data, version))))
            }
            STYLE => {
                // No font has the number 4.
                let font = usize::from(word(data, 0));
                styles.push(Style {
                    shown: formats.get(&word(data, 2)).cloned().unwrap_or_default(),
                    is_struck: struck_fonts.get(font - usize::from(font > 4)) == Some(&true),
                });
            }
            SHEET => starts.push(usize::from(word(data, 0)) | usize::from(word(data, 2)) << 16),
            _ => {}
        }
    }

    let mut page = Page::default();
    let mut styled: HashMap<Position, u16> = HashMap::new();
    let sheet = starts.get(index).and_then(|&start| stream.get(start..));
    for (kind, data) in records(sheet.unwrap_or_default()) {
        let [first, second] = [0, 2].map(|at| u32::from(word(data, at)));
        match kind {
            ROW if word(data, 12) & HIDDEN_ROW != 0 => page.hidden_rows.push(first..first + 1),
            COLUMNS if word(data, 8) & HIDDEN_COLUMN != 0 => {
                page.hidden_columns.push(first..second + 1)
            }
            SEVERAL_NUMBERS => {
                let numbers = data.get(4..).unwrap_or_default().as_chunks::<6>().0;
                styled.extend(
                    (second..)
                        .zip(numbers)
                        .map(|(column, number)| ((first, column), word(number, 0))),
                );
            }
            _ if CELLS.contains(&kind) => drop(styled.insert((first, second), word(data, 4))),
            _ => {}
        }
    }
    let style_at = |at: Position| styles.get(usize::from(*styled.get(&at)?)).cloned();
    page.fill(book, name, |at| style_at(at).unwrap_or_default())?;
    if let Sheets::Xls(book) = book {
        page.merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
    }
    Ok(page)
}
