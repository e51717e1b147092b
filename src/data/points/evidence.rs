//! A temperature is a WAT only if the table shows it to be one. These checks refuse the tables that show otherwise.

use crate::data::Sheet;
use crate::data::headers::vocabulary::DERIVED;
use crate::data::headers::{self, Header, TemperatureKind};
use crate::error::{Error, Kind, Piece, Result, message, shorten};
use crate::measurement::Point;

/// Amounts that describe the sample or the method, and are not what was measured at the row's temperature.
const DESCRIPTIVE: &[&str] = &[
    "purity",
    "deviation",
    "dev",
    "aad",
    "aromatics",
    "saturates",
    "resins",
    "asphaltene",
    "asphaltenes",
    "sulfur",
    "sulphur",
    "water",
    "bsw",
    "inhibitor",
    "additive",
    "dose",
    "dosage",
    "ppd",
    "evaporated",
    "molar",
    "molecular",
    "sample",
    "humidity",
];
/// Columns that keep a laboratory's books, and need no notice.
const BOOKKEEPING: &[&str] = &[
    "run",
    "id",
    "no",
    "nr",
    "number",
    "index",
    "point",
    "line",
    "row",
    "year",
    "replicate",
    "repeat",
    "trial",
    "test",
    "weight",
];
/// Repeated WATs of one sample do not spread over as much as this, K.
const WIDEST_SCATTER: f64 = 8.0;

pub fn refuse_heat_flow(sheet: &Sheet) -> Result<()> {
    let Some(column) = sheet.headers.iter().position(Header::is_heat_flow) else {
        return Ok(());
    };
    let cause = format!(
        "this is a DSC heat-flow trace ({}), and its temperatures are not WATs",
        sheet.listed(&[column])
    );
    Err(sheet.at_header(Error::input(
        cause,
        "tune to it, or import it, which turns it into a WAT and a wax curve",
    )))
}

fn mapping(sheet: &Sheet, column: usize, cause: &str) -> Error {
    let name = &sheet.headers[column].text;
    let fix = message![
        "if it is the wax, map it with ",
        Piece::rename(name, "solid_mass_pct"),
        " or ",
        Piece::rename(name, "solid_mass_fraction"),
        "; if the temperatures are WATs, leave it out with ",
        Piece::rename(name, "ignore"),
    ];
    sheet.at_header(Error::input(
        format!("column `{}` {cause}", shorten(name)),
        fix,
    ))
}

fn is_bookkeeping(header: &Header) -> bool {
    header.is_uncertainty() || header.words().all(|word| BOOKKEEPING.contains(&word))
}

/// The columns of numbers that nothing has explained.
fn unexplained(sheet: &Sheet) -> Vec<usize> {
    sheet
        .unclaimed()
        .into_iter()
        .filter(|&column| sheet.is_numeric(column) && !is_bookkeeping(&sheet.headers[column]))
        .collect()
}

/// Whether the table names several fluids, and the column has one value for each, as the share of a blend does.
fn describes_fluids(sheet: &Sheet, column: usize) -> bool {
    let Some(names) = sheet.find(headers::FLUID) else {
        return false;
    };
    let mut values = std::collections::HashMap::new();
    let is_constant = (0..sheet.len()).all(|row| {
        *values
            .entry(sheet.text(row, names))
            .or_insert(sheet.text(row, column))
            == sheet.text(row, column)
    });
    is_constant && values.len() > 1 && !values.contains_key("")
}

/// For a table whose temperatures would be WATs only because nothing else is known to be measured at them.
pub fn check_columns(sheet: &Sheet) -> Result<()> {
    for column in unexplained(sheet) {
        let header = &sheet.headers[column];
        if header.speaks_of_wax()
            || header.is_like_an_amount()
                && !header.mentions(DESCRIPTIVE)
                && !header.has(DERIVED)
                && !describes_fluids(sheet, column)
        {
            return Err(mapping(
                sheet,
                column,
                "is not clearly the solid by mass of the feed",
            ));
        }
    }
    Ok(())
}

/// For the same kind of table: words that waxfit does not know, or a title, may say that it holds some other temperature.
pub fn check_name(sheet: &Sheet, header: &Header) -> Result<()> {
    let cause = if header.temperature_kind() == Some(TemperatureKind::Described) {
        let words = header.beside_temperature().join(" ");
        format!(
            "`{}` in column `{}` may say that it is some other temperature than a WAT",
            shorten(&words),
            shorten(&header.text)
        )
    } else if let Some((line, title)) = super::titles::naming_another_temperature(sheet) {
        format!(
            "line {line}, `{}`, may say that the temperatures are no WATs",
            shorten(&title)
        )
    } else {
        return Ok(());
    };
    let unit = header.unit_text();
    let fix = message![
        "say what they are, with ",
        Piece::rename(&header.text, &format!("WAT ({unit})")),
        " or ",
        Piece::rename(&header.text, &format!("Pour point ({unit})"))
    ];
    Err(sheet.at_header(Error::input(cause, fix)))
}

fn same_sample(a: &Point, b: &Point) -> bool {
    a.pressure == b.pressure
        && a.fluid.fractions == b.fluid.fractions
        && a.fluid
            .components
            .iter()
            .zip(&*b.fluid.components)
            .all(|(a, b)| a.name == b.name)
}

/// For the same kind of table, once it is read: one sample cannot have a series of WATs.
pub fn check_rows(sheet: &Sheet, points: &[Point], temperatures: &[f64]) -> Result<()> {
    let others = unexplained(sheet);
    let mut start = 0;
    for sample in points.chunk_by(same_sample) {
        let rows = start..start + sample.len();
        start = rows.end;
        let wats: Vec<usize> = rows
            .clone()
            .filter(|&row| points[row].observable.wat().is_some())
            .collect();
        let Some(&coldest) = wats
            .iter()
            .min_by(|&&a, &&b| temperatures[a].total_cmp(&temperatures[b]))
        else {
            continue;
        };
        let has_wax =
            |&row: &usize| points[row].observable.is_amount() && points[row].measured > 0.0;
        let scan = &temperatures[rows.clone()];
        let is_in_order = scan.is_sorted_by(|a, b| a < b) || scan.is_sorted_by(|a, b| a > b);
        let warmest_wax = rows
            .clone()
            .filter(has_wax)
            .map(|row| temperatures[row])
            .fold(0.0, f64::max);
        let is_gap = |&row: &usize| {
            let follows_wax = row > rows.start
                && has_wax(&(row - 1))
                && temperatures[row - 1] > temperatures[row];
            let is_unexplained = points[row].presumed_instrument.is_some();
            let depth = warmest_wax - temperatures[row];
            (follows_wax || is_in_order && is_unexplained) && depth > WIDEST_SCATTER
                || is_in_order
                    && is_unexplained
                    && depth > 0.0
                    && row > rows.start
                    && row + 1 < rows.end
        };
        if let Some(gap) = wats.iter().copied().find(is_gap) {
            let cause = "the row has no amount of wax, so it would be a WAT, but it lies inside the wax curve";
            let fix = "fill in the amount, or remove the row; if it is a WAT, name its instrument in a column `method`";
            return Err(sheet.at_row(gap, Error::input(cause, fix)));
        }
        let span = wats
            .iter()
            .map(|&row| temperatures[row] - temperatures[coldest])
            .fold(0.0, f64::max);
        if span <= WIDEST_SCATTER
            || wats
                .iter()
                .any(|&row| points[row].observable != points[coldest].observable)
        {
            continue;
        }
        let varies = |&column: &usize| {
            wats.iter()
                .any(|&row| sheet.text(row, column) != sheet.text(coldest, column))
        };
        if let Some(column) = others
            .iter()
            .copied()
            .find(varies)
            .filter(|&column| !sheet.headers[column].mentions(DESCRIPTIVE))
        {
            return Err(mapping(
                sheet,
                column,
                &format!(
                    "varies while one sample's temperatures span {span:.0} K, so they look like a scan and not like WATs"
                ),
            ));
        }
        sheet.note(rows.start, || {
            format!("one sample's temperatures span {span:.0} K, and each is taken as a WAT")
        });
    }
    Ok(())
}

/// Says which columns of numbers go into the results without being used.
pub fn note_carried(sheet: &Sheet) {
    let carried = unexplained(sheet);
    if !carried.is_empty() {
        sheet.report(Kind::UnusedColumns.says(format!(
            "columns that are carried along, and not used: {}",
            sheet.listed(&carried)
        )));
    }
    for column in sheet.unclaimed() {
        sheet.assign(column, "carried along", "");
    }
}
