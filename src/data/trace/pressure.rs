//! The pressure at which a sample was scanned.

use super::columns::Columns;
use super::stated::Stated;
use crate::data::Sheet;
use crate::data::headers::Value;
use crate::error::{Error, Piece, Result, message};

/// In MPa. Nothing if the file states none. The headers in use win over the lines around the table.
pub fn of(sheet: &Sheet, columns: &Columns, stated: &Stated) -> Result<Option<f64>> {
    let refusal = |cause: &str| {
        let name = &sheet.headers[columns.temperature].text;
        let fix = message![
            "state the sample's pressure in a header, as in ",
            Piece::rename(name, &format!("{name} at 1 atm"))
        ];
        Error::input(cause, fix)
    };
    let mut pressures = Vec::new();
    for column in [columns.temperature, columns.signal] {
        for (_, value) in sheet.headers[column].values() {
            match value {
                Value::Pressure(mpa) => pressures.push(mpa),
                Value::UnclearPressure => {
                    let cause =
                        format!("column {} has no single pressure", sheet.listed(&[column]));
                    let fix = message![
                        "name it with one, or with none, by ",
                        Piece::rename(&sheet.headers[column].text, "NEW")
                    ];
                    return Err(sheet.at_header(Error::input(cause, fix)));
                }
                Value::Temperature | Value::Rate => {}
            }
        }
    }
    if pressures.is_empty() {
        if let Some(line) = stated.doubtful_pressure {
            let cause =
                "the text around the trace has a pressure that may or may not be the sample's";
            return Err(refusal(cause).at_line(line).in_file(&sheet.name));
        }
        pressures.clone_from(&stated.pressures);
    }
    if pressures.windows(2).any(|pair| pair[0] != pair[1]) {
        return Err(sheet.at_header(refusal("the file gives several pressures")));
    }
    Ok(pressures.first().copied())
}
