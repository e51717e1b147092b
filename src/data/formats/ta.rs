//! The exports of TA Instruments' Universal Analysis: keys, of which `Sig1` to `SigN` name the columns, then
//! `StartOfData` and the readings.

use super::format::{Cells, Format};
use super::scan_rows::{self, PREAMBLE, Segments};
use crate::data::reading::Reading;
use crate::error::{Error, Kind, Result};

pub const FORMAT: Format<str> = Format {
    name: "TA Universal Analysis DSC export",
    recognises: |text| text.lines().take(PREAMBLE).any(starts_data),
    read,
};

fn starts_data(line: &str) -> bool {
    line.trim_end_matches([' ', '\t', ',', ';']) == "StartOfData"
}

/// The number and the name in a line such as `Sig2 Temperature (°C)`.
fn signal(line: &str) -> Option<(usize, &str)> {
    const GAPS: [char; 4] = ['\t', ' ', ',', ';'];
    let (number, name) = line.strip_prefix("Sig")?.split_once(GAPS)?;
    Some((number.parse().ok()?, name.trim_matches(GAPS)))
}

fn read(text: &str, _: &Reading) -> Result<Cells> {
    let mut lines = scan_rows::lines(text);
    let mut names = Vec::new();
    let mut table = Segments::default();
    for (number, line) in lines.by_ref() {
        if starts_data(line) && !names.is_empty() {
            table.open(number, names.clone())?;
            break;
        }
        match signal(line) {
            Some((place, name)) if place == names.len() + 1 => names.push(name.to_owned()),
            None if !starts_data(line) => {}
            _ => {
                let cause = format!("`Sig{}` is missing", names.len() + 1);
                return Err(Error::input(cause, "export the file again").at_line(number));
            }
        }
    }
    let time = names.iter().position(|name| name.starts_with("Time"));
    let separator = lines
        .clone()
        .next()
        .and_then(|(_, line)| scan_rows::separator(line));
    let mut markers = 0;
    for (number, line) in lines {
        let cells = scan_rows::cells(line, separator);
        let time = time.and_then(|column| cells.get(column));
        if time.is_some_and(|time| time.starts_with('-')) {
            markers += 1;
        } else {
            table.push(number, &cells)?;
        }
    }
    let mut cells = table.finish(separator)?;
    if markers > 0 {
        cells.notices.push(Kind::SkippedRows.says(format!(
            "skipped as the instrument's markers: {markers} rows with a negative time"
        )));
    }
    Ok(cells)
}
