//! Files to cells. A format is one file here, and one line in a list below. Content decides, never the file's name.

mod delimited;
mod eclipse;
mod neqsim;
mod netzsch;
mod olga_tab;
mod parquet;
mod simulator;
pub mod thermoml;
mod winprop;
mod workbook;

use super::encoding;
use super::grid::Grid;
use super::reading::Reading;
use crate::error::{Choice, Error, Message, Result, message};

/// A file's cells, with what the format itself says about them.
#[derive(Default)]
pub struct Cells {
    pub grid: Grid,
    /// Of delimited text.
    pub separator: Option<char>,
    /// Of a workbook.
    pub sheet: Option<String>,
    /// In a simulator's fluid, everything heavy is a cut, whatever it is called.
    pub from_simulator: bool,
    pub notices: Vec<Message>,
}

/// `Content` is bytes or text.
pub struct Format<Content: ?Sized> {
    name: &'static str,
    recognises: fn(&Content) -> bool,
    read: fn(&Content, &Reading) -> Result<Cells>,
}

const BINARY: [Format<[u8]>; 2] = [workbook::FORMAT, parquet::FORMAT];
/// Any other text is delimited.
const TEXT: [Format<str>; 6] =
    [thermoml::FORMAT, neqsim::FORMAT, olga_tab::FORMAT, winprop::FORMAT, eclipse::FORMAT, netzsch::FORMAT];

/// The format's name, and the cells.
pub fn read(bytes: &[u8], reading: &Reading) -> Result<(&'static str, Cells)> {
    let mut notices = Vec::new();
    let (name, mut cells) = match BINARY.iter().find(|format| (format.recognises)(bytes)) {
        Some(format) => {
            if reading.encoding.is_some() {
                notices.push(message![Choice::Encoding, " has no effect, since the file is not text"]);
            }
            // The libraries that decode these formats can panic on a damaged file.
            let read = std::panic::catch_unwind(|| (format.read)(bytes, reading));
            (format.name, read.unwrap_or_else(|_| Err(damaged("its structure is inconsistent")))?)
        }
        None => {
            let text = encoding::decode(bytes, reading.encoding.as_deref(), &mut notices)?;
            let format = TEXT.iter().find(|format| (format.recognises)(&text)).unwrap_or(&delimited::FORMAT);
            (format.name, (format.read)(&text, reading)?)
        }
    };
    if reading.sheet.is_some() && cells.sheet.is_none() {
        notices.push(message![Choice::Sheet, " has no effect, since the file is not a workbook"]);
    }
    cells.notices.extend(notices);
    Ok((name, cells))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is damaged or of an unknown kind: {cause}"), "save it again, or export it as CSV")
}

/// A number that a file stores as one. An exponent keeps `1.234` from being read as thousands.
fn stored_number(value: f64) -> String {
    let text = value.to_string();
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) { text + "e0" } else { text }
}
