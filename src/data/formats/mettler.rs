//! Mettler Toledo's DSC exports: sections under titles such as `Sample:`. That of `Curve Values:` has a row of names,
//! a row of units and the readings, in columns of fixed width.

use super::format::{Cells, Format};
use super::scan_rows::{self, PREAMBLE, Segments};
use crate::data::reading::Reading;
use crate::error::{Error, Result};

pub const FORMAT: Format<str> = Format {
    name: "Mettler Toledo DSC export",
    recognises: |text| text.lines().take(PREAMBLE).any(opens_values),
    read,
};

fn opens_values(line: &str) -> bool {
    line.trim() == "Curve Values:"
}

/// Nothing if the units do not match the names. The index alone has no unit.
fn headers(names: &str, units: &str) -> Option<Vec<String>> {
    let mut units = units.split('[').skip(1);
    let header = |name: &str| {
        if name == "Index" {
            return Some(name.to_owned());
        }
        let (unit, _) = units.find(|unit| !unit.starts_with('#'))?.split_once(']')?;
        let name = match name {
            "t" => "Time",
            "Ts" => "Sample temperature",
            "Tr" => "Reference temperature",
            "Value" if unit.contains('W') => "Heat flow",
            other => other,
        };
        Some(format!("{name} ({unit})"))
    };
    names.split_whitespace().map(header).collect()
}

fn read(text: &str, _: &Reading) -> Result<Cells> {
    let mut table = Segments::default();
    let mut lines = scan_rows::lines(text).peekable();
    while let Some((title, _)) = lines.find(|(_, line)| opens_values(line)) {
        let heading = lines.next().zip(lines.next());
        let (number, names) = heading
            .and_then(|((number, names), (_, units))| Some((number, headers(names, units)?)))
            .ok_or_else(|| {
                Error::input(
                    "the curve's values have no names and units above them",
                    "export the curve again as text",
                )
                .at_line(title)
            })?;
        table.open(number, names)?;
        while let Some((number, line)) = lines.next_if(|(_, line)| !line.contains(':')) {
            table.push(number, &scan_rows::cells(line, None))?;
        }
    }
    table.finish(None)
}
