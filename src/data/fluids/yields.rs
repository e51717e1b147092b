//! Each cut's own yield by volume, as a mass.

use super::columns::Stream;
use super::entries::{Entry, Listed};
use crate::data::Sheet;
use crate::data::headers::{BoilingEnd, Header};
use crate::data::labels::Label;
use crate::error::{Choice, Error, Kind, Result, message, shorten};
use crate::fluid::analysis::{cut_molar_mass, usual_density};
use crate::fluid::component::carbons_boiling_at;

/// The yields of single cuts sum to no more than this, with their rounding.
pub const LARGEST_SUM: f64 = 1.02;
/// From liquefied ethane to a vacuum residue, g/cm³.
const DENSITIES: std::ops::RangeInclusive<f64> = 0.29..=1.25;

/// Whether the rows are cuts with their own volumes, and not the points of a curve.
pub fn are_listed(sheet: &Sheet) -> bool {
    let Some(volumes) = sheet.headers.iter().position(Header::is_volume_yield) else {
        return false;
    };
    let has_ranges = sheet.headers.iter().enumerate().any(|(column, header)| {
        let is_range = |unit, row| Label::boiling(sheet.text(row, column), unit).is_some();
        (header.of_distillation())
            .is_some_and(|unit| (0..sheet.len()).all(|row| is_range(unit, row)))
    });
    let has_start = |header: &Header| matches!(header.boiling(), Some((BoilingEnd::From, _)));
    let header = &sheet.headers[volumes];
    let volume = |row| {
        sheet
            .measure(row, volumes, header.distilled_volume(), |unit| {
                (unit == "%").then_some(crate::data::headers::Amount::MASS_PERCENT.unit)
            })
            .ok()?
    };
    let sum: f64 = (0..sheet.len())
        .filter_map(volume)
        .map(|own| own.value)
        .sum();
    has_ranges
        || sum <= LARGEST_SUM
            && !sheet.headers.iter().any(Header::is_cumulative)
            && (header.mentions(&["yield"]) || sheet.headers.iter().any(has_start))
}

/// The amounts keep their sum, so that one that is not the whole is still noticed.
pub fn to_masses(sheet: &Sheet, stream: &Stream, listed: &mut Listed) -> Result<()> {
    let sum = |entries: &[Entry]| entries.iter().map(|entry| entry.amount).sum::<f64>();
    let volume = sum(&listed.entries);
    for entry in listed.entries.iter_mut().filter(|entry| entry.amount > 0.0) {
        entry.amount *= density(sheet, stream, entry)?;
    }
    let mean_density = sum(&listed.entries) / volume;
    for entry in listed.entries.iter_mut().filter(|entry| entry.amount > 0.0) {
        entry.amount /= mean_density;
    }
    sheet.assign(stream.column, "amount", "by volume");
    sheet.report(Kind::Format.says("volumes become masses by the densities of their rows"));
    Ok(())
}

fn density(sheet: &Sheet, stream: &Stream, entry: &Entry) -> Result<f64> {
    if let Some((column, unit)) = stream.density
        && let Some(written) = sheet.number(entry.row, column)?
    {
        let density = unit.in_g_cm3(written);
        if !DENSITIES.contains(&density) {
            let fix = "check it against the header's unit";
            return Err(sheet.bad_cell(entry.row, column, "is not the density of a liquid", fix));
        }
        return Ok(density);
    }
    let carbons = match entry.label {
        Label::Boiling(from, to) => from
            .or(to)
            .zip(to.or(from))
            .map(|(from, to)| carbons_boiling_at((from + to) / 2.0)),
        Label::Cut(carbons) => Some(carbons.into()),
        _ => None,
    };
    let Some(carbons) = carbons else {
        let cause = format!(
            "`{}` is given by volume, and has no density",
            shorten(entry.text)
        );
        let fix = message![
            "give each row's liquid density in a `density_g_cm3` column; for a gas, whose volumes are its moles, give ",
            Choice::Basis.set_to("mole_pct")
        ];
        return Err(sheet.at_row(entry.row, Error::input(cause, fix)));
    };
    sheet.notify(
        "a cut that is given by volume and has no density is assumed to have the usual one",
    );
    Ok(usual_density(
        entry.molar_mass.unwrap_or(cut_molar_mass(carbons.max(3.0))),
    ))
}
