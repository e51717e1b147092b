//! The rows that name a table's columns: the header, a row of units below it, and a row of samples above it.

use super::header_row::{is_property, likeliest_header};
use super::lines::{has_number, is_comment, is_rule};
use crate::data::grid::Grid;
use crate::data::headers::Header;
use crate::data::numbers;
use crate::error::Result;
use std::collections::HashMap;

/// A row of units is known by this many of its cells.
const SAMPLED: usize = 200;

pub struct Heading {
    pub row: usize,
    /// The first row after the header and its units.
    pub body: usize,
    pub names: Vec<String>,
}

impl Heading {
    /// One row, as it stands.
    pub fn plain(grid: &Grid, row: usize) -> Self {
        let names = grid
            .cells(row)
            .map(|name| name.trim_start_matches(['#', ' ']).replace('\n', " "))
            .collect();
        Self {
            row,
            body: row + 1,
            names,
        }
    }

    pub fn find(grid: &Grid, expected: &dyn Fn(&Header) -> bool) -> Result<Self> {
        let row = likeliest_header(grid, expected)?;
        let mut heading = Self::plain(grid, row);
        // A header may be wrapped over three rows, as in `Liquid`, `Mole`, `%`.
        for _ in 0..2 {
            let below = (heading.body..grid.len())
                .find(|&row| !is_rule(grid, row) && !is_comment(grid, row));
            let Some(units) = below.filter(|&below| heading.is_continued_by(grid, below)) else {
                break;
            };
            heading.add_units(grid, units);
        }
        heading.add_samples(grid);
        Ok(heading)
    }

    fn is_continued_by(&self, grid: &Grid, row: usize) -> bool {
        // A header that is merged over two rows stands in both.
        let new = || {
            grid.cells(row)
                .enumerate()
                .filter(|&(column, cell)| !cell.is_empty() && cell != grid.cell(self.row, column))
        };
        let headers = || new().take(SAMPLED).map(|(_, cell)| Header::new(cell));

        let units = headers()
            .filter(|header| {
                header.is_unit() && (self.body == self.row + 1 || !header.key().is_empty())
            })
            .count();
        let others = headers()
            .filter(|header| !header.is_unit() && !is_property(header))
            .count();
        let mut values = new().map(|(_, cell)| cell);
        !has_number(grid, row)
            && units > 0
            && others <= 1
            && !values.any(|cell| numbers::detection_limit(cell).is_some())
    }

    fn add_units(&mut self, grid: &Grid, row: usize) {
        self.body = row + 1;
        self.names
            .resize(self.names.len().max(grid.width(row)), String::new());
        // A stream's name stands over the first of its columns.
        let mut stream = String::new();
        for (name, written) in self.names.iter_mut().zip(grid.cells(row)) {
            let unit = if written.starts_with(['(', '[', '/']) {
                written.trim_matches(['(', ')', '[', ']', '/', ' '])
            } else {
                written
            };
            if !name.is_empty() || unit.is_empty() {
                stream = if Header::new(name).is_familiar() || unit.is_empty() {
                    String::new()
                } else {
                    name.clone()
                };
            } else {
                name.clone_from(&stream);
            }
            let unit_key = Header::new(unit).key();
            let is_repeated = Header::new(name).key().ends_with(&unit_key)
                && name.contains(['_', '(', '[', ' '])
                || name.ends_with("_pct")
                || name == unit;
            if !numbers::is_missing(unit)
                && !is_repeated
                && unit_key != "unit"
                && unit_key != "units"
            {
                *name = format!("{name} ({unit})").trim().into();
            }
        }
    }

    /// Columns of amounts with one and the same header are told apart by the names in the row above.
    fn add_samples(&mut self, grid: &Grid) {
        let headers: Vec<Header> = self.names.iter().map(|name| Header::new(name)).collect();
        let is_bare_amount =
            |header: &Header| header.amount().is_some_and(|amount| amount.of.is_empty());
        let mut counts = HashMap::new();
        for header in &headers {
            *counts.entry(header.key()).or_insert(0) += 1;
        }
        let is_repeated = |header: &Header| counts[&header.key()] > 1;
        let needs_names = headers
            .iter()
            .any(|header| is_bare_amount(header) && is_repeated(header));
        let has_blocks = headers
            .iter()
            .find(|header| !header.text.is_empty())
            .is_some_and(is_repeated);
        let Some(above) = self
            .row
            .checked_sub(1)
            .filter(|_| needs_names && !has_blocks)
        else {
            return;
        };
        let mut sample = "";
        for (column, (name, header)) in self.names.iter_mut().zip(&headers).enumerate() {
            if name.is_empty() || header.names_components() {
                continue;
            }
            sample = Some(grid.cell(above, column))
                .filter(|cell| !cell.is_empty())
                .unwrap_or(sample);
            if !sample.is_empty() && is_repeated(header) {
                *name = format!("{sample} ({name})");
            }
        }
    }
}
