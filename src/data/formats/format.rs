//! What every format gives, and how it is described.

use crate::data::grid::Grid;
use crate::data::reading::Reading;
use crate::error::{Error, Notice, Result, shorten};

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
    /// The cells of the file from which the grid was rearranged, if it was. The user's range has then been applied.
    pub turned_from: Option<String>,
    pub notices: Vec<Notice>,
}

/// `Content` is bytes or text.
pub struct Format<Content: ?Sized> {
    pub name: &'static str,
    pub recognises: fn(&Content) -> bool,
    pub read: fn(&Content, &Reading) -> Result<Cells>,
}

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(
        format!("the file is damaged or of an unknown kind: {cause}"),
        "save it again, or export it as CSV",
    )
}

/// A number that a file stores as one. An exponent keeps `1.234` from being read as thousands.
pub fn stored_number(value: f64) -> String {
    let text = value.to_string();
    if text
        .split_once('.')
        .is_some_and(|(_, decimals)| decimals.len() == 3)
    {
        text + "e0"
    } else {
        text
    }
}

/// The first of some names or numbers, each once, for a message.
pub fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    const SHOWN: usize = 50;
    let mut shown = indexmap::IndexSet::new();
    for item in items {
        shown.insert(shorten(&item.to_string()));
        if shown.len() > SHOWN {
            shown.pop();
            shown.insert("...".into());
            break;
        }
    }
    Vec::from_iter(shown).join(", ")
}
