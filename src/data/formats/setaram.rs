//! Setaram's DSC exports: lines on the sample, then a table with the furnace's temperature and the `HeatFlow`.

use super::format::{Cells, Format, damaged};
use super::scan_rows::{self, PREAMBLE};
use crate::data::reading::Reading;
use crate::error::Result;

pub const FORMAT: Format<str> = Format {
    name: "Setaram DSC export",
    recognises: |text| header_line(text).is_some(),
    read,
};

fn header_line(text: &str) -> Option<usize> {
    scan_rows::lines(text)
        .take(PREAMBLE)
        .find(|(_, line)| line.contains("Furnace") && line.contains("HeatFlow"))
        .map(|(number, _)| number)
}

fn read(text: &str, _: &Reading) -> Result<Cells> {
    let header = header_line(text).ok_or_else(|| damaged("it has no header"))?;
    scan_rows::table_from(text, header)
}
