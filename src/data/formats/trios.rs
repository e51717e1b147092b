//! The exports of TA Instruments' TRIOS: a preamble, then a `[step]` for each segment, with its name, a row of the
//! columns' names, a row of their units, and the readings.

use super::format::{Cells, Format};
use super::scan_rows::{self, Line, PREAMBLE, Segments};
use crate::data::reading::Reading;
use crate::error::{Error, Result};

pub const FORMAT: Format<str> = Format {
    name: "TRIOS DSC export",
    recognises: |text| text.lines().take(PREAMBLE).any(opens_step),
    read,
};

fn opens_step(line: &str) -> bool {
    line.trim_matches([' ', '\t', ',', ';', '"'])
        .eq_ignore_ascii_case("[step]")
}

fn headers(names: &str, units: &str, separator: Option<char>) -> Vec<String> {
    let mut units = scan_rows::cells(units, separator).into_iter();
    scan_rows::cells(names, separator)
        .into_iter()
        .map(|name| match units.next() {
            None | Some("") => name.to_owned(),
            Some(unit) => format!("{name} ({unit})"),
        })
        .collect()
}

fn read(text: &str, _: &Reading) -> Result<Cells> {
    let mut table = Segments::default();
    let mut separator = None;
    // The step's lines so far, until its readings start.
    let mut heading: Option<Vec<Line>> = None;
    for (number, line) in scan_rows::lines(text).skip_while(|(_, line)| !opens_step(line)) {
        if opens_step(line) {
            heading = Some(Vec::new());
            continue;
        }
        if let Some(above) = &mut heading {
            if !scan_rows::is_readings(line) {
                above.push((number, line));
                continue;
            }
            let [.., (header_line, names), (_, units)] = above[..] else {
                return Err(Error::input(
                    "the step's readings have no names and units above them",
                    "export the file again, with its headers and units",
                )
                .at_line(number));
            };
            separator = scan_rows::separator(line);
            table.open(header_line, headers(names, units, separator))?;
            heading = None;
        }
        table.push(number, &scan_rows::cells(line, separator))?;
    }
    table.finish(separator)
}
