//! The column `oil`, which names either a row's fluid or the state that its sample was in.

use crate::data::Sheet;
use crate::data::fluids::Fluids;
use crate::data::headers::{FLUID, Header};
use crate::error::{Error, Result};
use crate::fluid::Fluid;
use crate::measurement::Sample;

fn sample_called(text: &str) -> Option<Sample> {
    match Header::new(text)
        .key()
        .trim_end_matches("oil")
        .trim_end_matches("fluid")
    {
        "dead" | "stock" | "stocktank" | "sto" => Some(Sample::StockTank),
        "live" | "reservoir" => Some(Sample::Whole),
        _ => None,
    }
}

/// The column `oil`, unless it holds the fluids' names.
pub fn sample_column(sheet: &Sheet, fluids: Option<&Fluids>) -> Option<usize> {
    let column = sheet.find(&["oil"])?;
    let filled = || {
        (0..sheet.len())
            .map(|row| sheet.text(row, column))
            .filter(|text| !text.is_empty())
    };
    let holds_names = sheet.find(FLUID) == Some(column)
        && (filled().all(|text| sample_called(text).is_none())
            || fluids.is_some_and(|fluids| filled().all(|text| fluids.contains_key(text))));
    (!holds_names || sheet.is_blank(column)).then_some(column)
}

/// The column that names each row's fluid.
pub fn name_column(sheet: &Sheet, fluids: Option<&Fluids>) -> Option<usize> {
    let samples = sample_column(sheet, fluids);
    FLUID
        .iter()
        .filter_map(|name| sheet.find(&[name]))
        .find(|&column| Some(column) != samples)
}

/// What a row says of its sample. A fluid without gas is the same either way.
pub fn stated(
    sheet: &Sheet,
    row: usize,
    column: Option<usize>,
    fluid: &Fluid,
) -> Result<Option<Sample>> {
    let text = column.map_or("", |column| sheet.text(row, column));
    if text.is_empty() || !fluid.has_gas() {
        return Ok(None);
    }
    let first_word = text.split([' ', '-', '_']).next().unwrap_or_default();
    let unknown = || sheet.at_row(row, Error::unknown("oil", text, ["stock-tank", "live"]));
    sample_called(text)
        .or(sample_called(first_word))
        .map(Some)
        .ok_or_else(unknown)
}
