//! Crude assays, whose cuts run across and whose properties run down. They are turned into a plain table: of each
//! column's distillation curve if the whole crude has one, and else of the cuts' yields.

use super::format::{Cells, listed};
use crate::data::grid::Grid;
use crate::data::headers::{BoilingEnd, Header};
use crate::data::labels::{Label, distilled_at};
use crate::data::numbers::{self, Decimal, is_number};
use crate::data::reading::{Reading, column_letters};
use crate::error::{Choice, Error, Kind, Notice, Result, message, shorten};
use crate::fluid::units::Unit;
use std::ops::{Range, RangeInclusive};

/// An assay has no more rows than this, and no more columns.
const LARGEST: usize = 500;
/// Fewer rows than this are no distillation curve.
const LEAST_POINTS: usize = 3;
/// Densities are stated at 15 °C, 60 °F or 20 °C. In K, with room for rounding.
const STANDARD_TEMPERATURES: RangeInclusive<f64> = 288.0..=293.3;

struct Assay<'a> {
    grid: &'a Grid,
    /// What stands before the values in each row.
    labels: Vec<Header>,
    /// The columns of values.
    columns: Range<usize>,
    /// The row of the cuts' yields.
    yields: usize,
    /// The rows that name the columns.
    headings: Vec<usize>,
}

/// A table that is made of an assay, with the assay's rows that it uses.
struct Turned {
    grid: Grid,
    used: Vec<usize>,
    notices: Vec<Notice>,
}

/// Leaves any other cells as they are.
pub fn turn(cells: &mut Cells, reading: &Reading) -> Result<()> {
    if cells.from_simulator || cells.grid.len() > LARGEST {
        return Ok(());
    }
    let chosen = reading.area()?.map(|area| {
        cells
            .grid
            .cropped(&area.lines, |column| area.columns.contains(&column))
    });
    let chosen = chosen.transpose()?;
    let Some(assay) = Assay::find(chosen.as_ref().unwrap_or(&cells.grid)) else {
        return Ok(());
    };
    let turned = match assay.curves()? {
        Some(curves) => curves,
        None => assay.cuts(reading)?,
    };
    let is_unused = |row: &usize| {
        !turned.used.contains(row)
            && assay
                .columns
                .clone()
                .any(|column| assay.number(*row, column).is_some())
    };
    let unused = listed(
        (0..assay.grid.len())
            .filter(is_unused)
            .map(|row| assay.grid.line(row)),
    );
    if !unused.is_empty() {
        let said = format!("rows of the assay that are not used: line {unused}");
        cells.notices.push(Kind::SkippedRows.says(said));
    }
    cells.notices.extend(turned.notices);
    cells.notices.extend(assay.doubt_of_density());
    cells.turned_from = Some(assay.extent());
    cells.grid = turned.grid;
    Ok(())
}

/// The unit of temperature with which a label ends, as it is written.
fn degrees(label: &Header) -> Option<&str> {
    label
        .words()
        .last()
        .filter(|word| Unit::temperature(word).is_some())
}

/// The per cent that has distilled in a row such as `10 vol%, F`, `T50 (°C)` or `IBP, F`.
fn distilled(label: &Header) -> Option<f64> {
    let text = label.text.trim_start_matches('T');
    let digits = text
        .split(|c: char| !c.is_ascii_digit() && c != '.')
        .next()?;
    let is_share = label.is_percent() || text.len() < label.text.len();
    let named = || {
        distilled_at(label.text.split([',', '(', '[', '°']).next()?)
            .or(distilled_at(label.words().next()?))
    };
    let share = digits
        .parse()
        .ok()
        .filter(|share| is_share && *share <= 100.0);
    share.or_else(|| Some(100.0 * named()?))
}

/// The temperature in a label such as `Density at 15 °C` or `SG 60/60F`, K.
fn stated_temperature(label: &Header) -> Option<f64> {
    const MOST_DIGITS: usize = 20;
    let text = &label.text;
    let from = |(at, _): (usize, &str)| {
        if text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '.') {
            return None;
        }
        let rest = text[at..].trim_start_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
        let value = text[at..text.len() - rest.len()].replace(',', ".");
        let unit = rest
            .split(|c: char| !c.is_alphabetic() && !"℃℉".contains(c) || c == 'º')
            .find(|word| {
                !word.is_empty()
                    && !word
                        .to_lowercase()
                        .trim_end_matches("rees")
                        .ends_with("deg")
            })?;
        Some(Unit::temperature(unit)?.convert(value.parse().ok()?))
    };
    text.match_indices(|c: char| c.is_ascii_digit())
        .take(MOST_DIGITS)
        .find_map(from)
}

/// Whether a row holds yields without saying of what, as `Yield (%)` does.
fn is_bare_yield(label: &Header) -> bool {
    label.mentions(&["yield", "yields"])
        && !label.is_yield()
        && Header::new(&format!("{} wt", label.text)).is_yield()
}

impl<'a> Assay<'a> {
    /// An assay has a row of yields, and cuts with boiling ranges or a curve of the whole crude.
    fn find(grid: &'a Grid) -> Option<Self> {
        let has_yields = |row: usize, is_meant: fn(&Header) -> bool| {
            let label: Vec<&str> = grid
                .filled(row)
                .take_while(|cell| !is_number(cell))
                .take(3)
                .collect();
            grid.width(row) <= LARGEST
                && grid.filled(row).any(is_number)
                && is_meant(&Header::new(&label.join(" ")))
        };
        let rows_of = |is_meant: fn(&Header) -> bool| {
            Vec::from_iter((0..grid.len()).filter(|&row| has_yields(row, is_meant)))
        };
        let mut rows = rows_of(Header::is_yield);
        if rows.is_empty() {
            rows = rows_of(is_bare_yield);
        }
        let top = *rows.first()?;
        let left = grid.cells(top).position(|cell| !cell.is_empty())?;
        let has_numbers =
            |column: &usize| (top..grid.len()).any(|row| is_number(grid.cell(row, *column)));
        let first = (left + 1..grid.width(top)).find(has_numbers)?;
        let columns = first..grid.width(top).max(first + 1);
        let label = |row: usize| {
            let cells: Vec<&str> = grid.cells(row).take(first).skip(left).collect();
            Header::new(cells.join(" ").trim())
        };
        let labels: Vec<Header> = (0..grid.len()).map(label).collect();
        let is_heading = |row: &usize| {
            let cells = columns.clone().map(|column| grid.cell(*row, column));
            2 * cells
                .filter(|cell| !cell.is_empty() && !is_number(cell))
                .count()
                > columns.len()
        };
        let assay = Self {
            grid,
            // Masses need no densities.
            yields: rows
                .into_iter()
                .find(|&row| !labels[row].names_volume())
                .unwrap_or(top),
            headings: (0..top).filter(is_heading).collect(),
            labels,
            columns,
        };
        let cuts = assay
            .columns
            .clone()
            .filter_map(|column| assay.boiling_range(column));
        (cuts.count() > 1 || assay.points().len() >= LEAST_POINTS).then_some(assay)
    }

    fn extent(&self) -> String {
        let top = self
            .grid
            .line(*self.headings.first().unwrap_or(&self.yields));
        let bottom = self.grid.line(self.grid.len() - 1);
        format!("A{top}:{}{bottom}", column_letters(self.columns.end - 1))
    }

    fn number(&self, row: usize, column: usize) -> Option<f64> {
        let text = self.grid.cell(row, column);
        let decimal = numbers::evidence(text).unwrap_or(Decimal::Point);
        Some(numbers::parse(text, Some(decimal)).ok()?.value)
    }

    fn row(&self, is_meant: impl Fn(&Header) -> bool) -> Option<usize> {
        let has_values = |row: usize| {
            self.columns
                .clone()
                .any(|column| self.number(row, column).is_some())
        };
        (0..self.grid.len()).find(|&row| is_meant(&self.labels[row]) && has_values(row))
    }

    /// Empty if there is no such row, and for a zero.
    fn value(&self, row: Option<usize>, column: usize) -> &str {
        let row = row.filter(|&row| self.number(row, column) != Some(0.0));
        row.map_or("", |row| self.grid.cell(row, column))
    }

    fn name(&self, column: usize) -> String {
        let words = self
            .headings
            .iter()
            .flat_map(|&row| self.grid.cell(row, column).split_whitespace());
        match words.collect::<Vec<_>>().join(" ") {
            name if name.is_empty() => format!("column {}", column_letters(column)),
            name => name,
        }
    }

    fn is_whole(&self, column: usize) -> bool {
        let name = Header::new(&self.name(column));
        self.number(self.yields, column)
            .is_some_and(|share| (share - 100.0).abs() < 0.5)
            || name.mentions(&["whole", "crude", "total"]) && self.boiling_range(column).is_none()
    }

    /// A cut's range as text, and its ends in K. It closes a heading, or has a row for each end.
    fn boiling_range(&self, column: usize) -> Option<(String, Range<f64>)> {
        let parsed = |text: String| match Label::boiling(&text, None)? {
            Label::Boiling(from, to) => {
                Some((text, from.unwrap_or(0.0)..to.unwrap_or(f64::INFINITY)))
            }
            _ => None,
        };
        let in_heading = |&row: &usize| {
            let cell = self
                .grid
                .cell(row, column)
                .replace(['(', ')', '[', ']'], " ");
            let words: Vec<&str> = cell.split_whitespace().take(20).collect();
            let unit = degrees(&self.labels[row]).unwrap_or_default();
            (0..words.len()).find_map(|first| {
                let text = words[first..].join(" ");
                parsed(format!("{text} {unit}").trim().into()).or_else(|| parsed(text))
            })
        };
        let in_rows = || {
            let end =
                |end: BoilingEnd| self.row(|label| label.boiling().is_some_and(|own| own.0 == end));
            let [from, to] = [end(BoilingEnd::From)?, end(BoilingEnd::To)?];
            let unit = degrees(&self.labels[to])?;
            let from = Some(self.grid.cell(from, column)).filter(|cell| !numbers::is_missing(cell));
            parsed(format!(
                "{}-{} °{unit}",
                from.unwrap_or("IBP"),
                self.grid.cell(to, column)
            ))
        };
        self.headings.iter().find_map(in_heading).or_else(in_rows)
    }

    /// The rows of the first distillation curve, each with its per cent and its unit of temperature.
    fn points(&self) -> Vec<(usize, f64, &str)> {
        let mut points: Vec<(usize, f64, &str)> = Vec::new();
        let mut of_section = None;
        for (row, label) in self.labels.iter().enumerate().skip(self.yields) {
            let Some(share) = distilled(label) else {
                of_section = degrees(label).filter(|_| label.of_distillation().is_some());
                continue;
            };
            if let Some(unit) = degrees(label).or(of_section)
                && points
                    .last()
                    .is_none_or(|last| last.1 < share && last.2 == unit)
            {
                points.push((row, share, unit));
            }
        }
        points
    }

    /// The first row of densities at a standard temperature, or else at none that is stated, or else at any.
    fn density(&self) -> Option<usize> {
        let at = |is_meant: fn(Option<f64>) -> bool| {
            self.row(|label| label.density().is_some() && is_meant(stated_temperature(label)))
        };
        at(|stated| stated.is_some_and(|kelvin| STANDARD_TEMPERATURES.contains(&kelvin)))
            .or_else(|| at(|stated| stated.is_none()))
            .or_else(|| at(|_| true))
    }

    fn doubt_of_density(&self) -> Option<Notice> {
        let row = self.density()?;
        let label = &self.labels[row];
        let is_standard = STANDARD_TEMPERATURES.contains(&stated_temperature(label)?);
        (!is_standard).then(|| {
            Kind::Interpreted.says(format!(
                "line {}: `{}` is taken for the density at 15 °C, with no correction; add a row at 15 to 20 °C",
                self.grid.line(row),
                shorten(&label.text)
            ))
        })
    }

    /// The header for the cuts' yields. It names no basis if the user gives that.
    fn yield_header(&self, reading: &Reading) -> Result<&'static str> {
        let label = &self.labels[self.yields];
        if !is_bare_yield(label) {
            return Ok(if label.names_volume() {
                "vol %"
            } else {
                "mass_pct"
            });
        }
        if reading.basis.is_some() {
            return Ok("amount");
        }
        let cause = format!(
            "`{}` does not say whether it is by mass or by volume",
            shorten(&label.text)
        );
        let fix = message![
            "call the row `Yield (% wt)` or `Yield (% vol)`; or, if it is by mass, give ",
            Choice::Basis.set_to("mass_pct")
        ];
        Err(Error::input(cause, fix).at_line(self.grid.line(self.yields)))
    }

    /// The rows of the density and of the paraffin content, and a header for each.
    fn properties(&self) -> ([Option<usize>; 2], [&str; 2]) {
        let density = self.density();
        let header = density.map_or("", |row| &self.labels[row].text);
        let paraffins = self.row(Header::is_paraffin_content);
        (
            [density, paraffins],
            [header, paraffins.map_or("", |_| "paraffin_content_pct")],
        )
    }

    /// Nothing if the whole crude has no curve, or if some curve is from a flask, which hides the long chains.
    fn curves(&self) -> Result<Option<Turned>> {
        let points = self.points();
        let is_filled =
            |row: usize, column: usize| !numbers::is_missing(self.grid.cell(row, column));
        let has_curve = |column: &usize| {
            points
                .iter()
                .filter(|point| is_filled(point.0, *column))
                .count()
                >= LEAST_POINTS
        };
        let (with_curve, without): (Vec<usize>, Vec<usize>) =
            self.columns.clone().partition(has_curve);
        let texts = (0..self.grid.len()).flat_map(|row| self.grid.filled(row).take(LARGEST));
        let said: Vec<Header> = texts
            .filter(|text| !is_number(text))
            .map(Header::new)
            .collect();
        if !with_curve.iter().any(|&column| self.is_whole(column))
            || said.iter().any(Header::names_flask_distillation)
        {
            return Ok(None);
        }
        // A curve whose rows name no basis has that of the line above it, and else is said to be taken by volume.
        let around = &self.labels[points[0].0.saturating_sub(1)..=points[1].0];
        let amount = match around
            .iter()
            .rev()
            .find(|label| label.names_volume() || label.names_mass())
        {
            Some(label) if label.names_volume() => "cumulative_vol_pct",
            Some(_) => "cumulative_mass_pct",
            None => "% recovered",
        };
        let method = if said.iter().any(Header::names_true_boiling) {
            "TBP"
        } else if said.iter().any(Header::names_simulated_distillation) {
            "SimDist temperature"
        } else {
            "Boiling point"
        };
        let temperature = format!("{method} (°{})", points[0].2.to_uppercase());
        let (rows, headers) = self.properties();
        let mut grid = Grid::default();
        grid.push(
            self.grid.line(points[0].0),
            ["fluid", amount, &temperature].into_iter().chain(headers),
        )?;
        for column in with_curve {
            let name = self.name(column);
            for &(row, share, _) in points.iter().filter(|point| is_filled(point.0, column)) {
                let share = format!("{}e-2", (100.0 * share).round());
                let own = [name.as_str(), &share, self.grid.cell(row, column)];
                grid.push(
                    self.grid.line(row),
                    own.into_iter()
                        .chain(rows.map(|row| self.value(row, column))),
                )?;
            }
        }
        let mut notices = vec![
            Kind::Format.says("each column of the assay is a fluid, by its own distillation curve"),
        ];
        if !without.is_empty() {
            let names = listed(without.into_iter().map(|column| self.name(column)));
            notices.push(Kind::UnusedColumns.says(format!(
                "columns of the assay with no curve are left out: {names}"
            )));
        }
        let used = points
            .iter()
            .map(|point| point.0)
            .chain(rows.into_iter().flatten())
            .collect();
        Ok(Some(Turned {
            grid,
            used,
            notices,
        }))
    }

    /// The whole crude, from its cuts. A cut that covers others, such as a long residue, would count twice.
    fn cuts(&self, reading: &Reading) -> Result<Turned> {
        let has_yield = |column: &usize| !numbers::is_missing(self.grid.cell(self.yields, *column));
        let (whole, cuts): (Vec<usize>, Vec<usize>) = self
            .columns
            .clone()
            .partition(|&column| self.is_whole(column));
        let with_range = |column: usize| (column, self.boiling_range(column));
        let cuts: Vec<_> = cuts.into_iter().filter(has_yield).map(with_range).collect();
        let ranges = || {
            cuts.iter()
                .filter_map(|(_, range)| Some(&range.as_ref()?.1))
        };
        let covers = |own: &Range<f64>| {
            ranges().any(|other| {
                other != own
                    && own.start <= other.start
                    && other.end <= own.end
                    && other.start > 0.0
            })
        };
        let ([density, paraffins], headers) = self.properties();
        let amount = self.yield_header(reading)?;
        let line = self.grid.line(self.yields);
        let mut grid = Grid::default();
        grid.push(line, ["cut", amount].into_iter().chain(headers))?;
        let of_whole = whole
            .first()
            .map_or("", |&column| self.value(paraffins, column));
        let mut notices = vec![Kind::Format.says("the assay is read as one fluid, by its cuts' yields, since the whole crude has no true-boiling-point curve")];
        for (column, range) in &cuts {
            let name = match range {
                Some((text, range)) if covers(range) => {
                    notices.push(
                        Kind::UnusedColumns
                            .says(format!("the cut `{text}` covers others, and is left out")),
                    );
                    continue;
                }
                Some((text, _)) => text.clone(),
                None => self.name(*column),
            };
            grid.push(
                line,
                [
                    &name,
                    self.grid.cell(self.yields, *column),
                    self.value(density, *column),
                    of_whole,
                ],
            )?;
        }
        let is_end =
            |row: &usize| self.headings.is_empty() && self.labels[*row].boiling().is_some();
        let ends = (0..self.yields).filter(is_end);
        let used = [Some(self.yields), density, paraffins]
            .into_iter()
            .flatten()
            .chain(ends)
            .collect();
        Ok(Turned {
            grid,
            used,
            notices,
        })
    }
}
