//! Files to cells. A format is one file here, and one line in a list below. Content decides, never the file's name.

mod assay;
mod delimited;
pub mod digitiser;
pub mod eclipse;
mod format;
mod mettler;
mod neqsim;
mod netzsch;
mod olga_tab;
pub mod olga_wax;
mod parquet;
mod scan_rows;
mod setaram;
mod simulator;
mod ta;
pub mod thermoml;
mod trios;
mod winprop;
pub(super) mod workbook;

use super::reading::Reading;
use super::{File, encoding};
use crate::error::{Choice, Notice, Result};
pub use format::Cells;
use format::{Format, damaged};

const BINARY: [Format<[u8]>; 2] = [workbook::FORMAT, parquet::FORMAT];
/// Any other text is an Eclipse deck, which may need the files beside it, or is delimited.
const TEXT: [Format<str>; 12] = [
    thermoml::FORMAT,
    olga_wax::FORMAT,
    digitiser::PROJECT,
    neqsim::FORMAT,
    olga_tab::FORMAT,
    winprop::FORMAT,
    netzsch::FORMAT,
    ta::FORMAT,
    trios::FORMAT,
    mettler::FORMAT,
    setaram::FORMAT,
    digitiser::PAIRS,
];

/// The format's name, and the cells.
pub fn read(file: &File, reading: &Reading) -> Result<(&'static str, Cells)> {
    let bytes = &*file.bytes;
    let mut notices = Vec::new();
    let (name, mut cells) = match BINARY.iter().find(|format| (format.recognises)(bytes)) {
        Some(format) => {
            if reading.encoding.is_some() {
                notices.push(Notice::idle(Choice::Encoding, "the file is not text"));
            }
            // The libraries that decode these formats can panic on a damaged file.
            let read = std::panic::catch_unwind(|| (format.read)(bytes, reading));
            (
                format.name,
                read.unwrap_or_else(|_| Err(damaged("its structure is inconsistent")))?,
            )
        }
        None => {
            let text = encoding::decode(bytes, reading.encoding.as_deref(), &mut notices)?;
            let format = TEXT.iter().find(|format| (format.recognises)(&text));
            if format.is_none() && eclipse::recognises(&text) {
                (eclipse::NAME, eclipse::read(file, &text)?)
            } else {
                let format = format.unwrap_or(&delimited::FORMAT);
                (format.name, (format.read)(&text, reading)?)
            }
        }
    };
    if reading.sheet.is_some() && cells.sheet.is_none() {
        notices.push(Notice::idle(Choice::Sheet, "the file is not a workbook"));
    }
    assay::turn(&mut cells, reading)?;
    cells.notices.extend(notices);
    Ok((name, cells))
}
