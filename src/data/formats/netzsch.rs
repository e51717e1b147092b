//! Netzsch's DSC exports: `#KEY:value` lines, then a header that starts with `##`, then the scan.

use super::delimited;
use super::format::{Cells, Format};
use crate::data::reading::Reading;
use crate::error::Result;

pub const FORMAT: Format<str> = Format {
    name: "Netzsch DSC export",
    recognises,
    read,
};

fn recognises(text: &str) -> bool {
    text.starts_with('#')
        && text
            .lines()
            .take(200)
            .any(|line| line.starts_with("##Temp"))
}

/// The header loses its marks. The keys stay above it, as titles.
fn read(text: &str, _: &Reading) -> Result<Cells> {
    delimited::read(&text.replacen("\n##Temp", "\nTemp", 1))
}
