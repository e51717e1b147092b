//! Which row is the header. A row of data never is.

use super::lines::{has_number, is_comment, is_rule};
use crate::data::grid::{Grid, usual};
use crate::data::headers::Header;
use crate::data::labels::Label;
use crate::data::numbers::{self, is_number};
use crate::error::{Error, Result};
use crate::fluid::Library;

/// Title rows beyond this many are not searched.
const TITLES: usize = 200;
/// A row is judged by this many of its cells.
const CELLS: usize = 100;

/// Such a header may stand in the row of units, under a stream's name.
pub fn is_property(header: &Header) -> bool {
    header.molar_mass().is_some() || header.density().is_some()
}

/// A row near the top of the grid, as a candidate for its header.
struct Candidate<'a> {
    grid: &'a Grid,
    row: usize,
    /// The cells that the reader is looking for.
    known: Vec<Header>,
}

impl<'a> Candidate<'a> {
    fn new(grid: &'a Grid, row: usize, expected: &dyn Fn(&Header) -> bool) -> Self {
        let cells = grid.filled(row).take(CELLS).map(Header::new);
        let known = cells.filter(|header| expected(header)).collect();
        Self { grid, row, known }
    }

    /// How many columns it names. A row of units alone is the header only if no row of names stands above it.
    fn names(&self) -> usize {
        let has_units = self.known.iter().any(Header::is_unit);
        let is_name = |header: &&Header| !(header.is_unit() || has_units && is_property(header));
        self.known.iter().filter(is_name).count()
    }

    /// A label with its value, such as a molar mass beside the table, is no header. Samples may have numbers for names.
    fn has_known_names(&self) -> bool {
        self.names() > 0
            && (!has_number(self.grid, self.row)
                || self.known.iter().any(Header::names_components)
                || 2 * self.names() > self.grid.filled(self.row).count())
    }

    /// Whether it looks like the rows around it, and so cannot be their header.
    fn is_data(&self) -> bool {
        let Self { grid, row, .. } = *self;
        if grid.filled(row).all(is_number) {
            return true;
        }
        let is_asked_for = self.known.iter().any(|header| !header.is_familiar());
        if is_asked_for {
            false
        } else if has_number(grid, row) {
            !self.has_word_over_numbers() && (!self.has_known_names() || self.repeats_a_name())
        } else {
            self.known.is_empty() && self.lists_a_component()
        }
    }

    fn cells(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let cells = self.grid.cells(self.row).enumerate();
        cells.filter(|(_, cell)| !cell.is_empty()).take(CELLS)
    }

    /// The first few rows below it that hold numbers.
    fn below(&self) -> impl Iterator<Item = usize> {
        const COMPARED: usize = 5;
        let rows = (self.row + 1..self.grid.len()).take(COMPARED);
        rows.filter(|&row| has_number(self.grid, row))
    }

    fn has_word_over_numbers(&self) -> bool {
        self.cells().any(|(column, cell)| {
            let is_word = cell.starts_with(|c: char| !c.is_ascii_digit()) && !is_value(cell);
            let numbers = self
                .below()
                .filter(|&row| is_number(self.grid.cell(row, column)));
            is_word && 2 * numbers.count() > self.below().count() && !is_component(cell)
        })
    }

    /// A word such as `n-paraffin` can head a column or fill it.
    fn repeats_a_name(&self) -> bool {
        let neighbours = [self.row.checked_sub(1), self.below().next()];
        let mut rows = neighbours.into_iter().flatten();
        rows.any(|row| {
            let is_same = |(column, cell): (usize, &str)| self.grid.cell(row, column) == cell;
            let is_known =
                |(_, cell): &(usize, &str)| self.known.iter().any(|own| own.text == *cell);
            has_number(self.grid, row) && self.cells().filter(is_known).any(is_same)
        })
    }

    /// Whether it starts with a component, as the next row of numbers does: `C1, trace` is data.
    fn lists_a_component(&self) -> bool {
        let first = self.cells().next().zip(self.below().next());
        first.is_some_and(|((column, cell), below)| {
            is_component(cell) && is_component(self.grid.cell(below, column))
        })
    }

    /// Whether it names every column but the first, as a header does that leaves the rows' labels unnamed.
    fn has_blank_corner(&self, width: usize) -> bool {
        let Self { grid, row, .. } = *self;
        let start = |row: usize| grid.cells(row).position(|cell| !cell.is_empty());
        let is_labelled = |column: usize| !is_number(grid.cell(row + 1, column));
        row + 1 < grid.len()
            && grid.filled(row).count() + 1 == width
            && !has_number(grid, row)
            && has_number(grid, row + 1)
            && start(row + 1)
                .is_some_and(|corner| start(row) == Some(corner + 1) && is_labelled(corner))
    }

    /// The greater is the likelier header of a table with `width` columns.
    fn merit(&self, width: usize) -> impl Ord + use<> {
        let Self { grid, row, .. } = *self;
        let cells = grid.filled(row).count() + usize::from(self.has_blank_corner(width));
        let is_header = !self.is_data();
        (
            self.has_known_names() && is_header,
            2 * cells > width || self.names() > 1,
            is_header && !self.known.is_empty(),
            if is_header { self.names() } else { 0 },
            !is_comment(grid, row),
            cells.min(width),
            is_header,
        )
    }
}

/// Whether a cell is a number, or stands for one.
fn is_value(cell: &str) -> bool {
    is_number(cell) || numbers::is_missing(cell) || numbers::detection_limit(cell).is_some()
}

fn is_component(cell: &str) -> bool {
    !is_number(cell) && !matches!(Label::parse(cell, &Library::built_in()), Label::Unknown)
}

pub fn likeliest_header(grid: &Grid, expected: &dyn Fn(&Header) -> bool) -> Result<usize> {
    let sampled = (0..grid.len().min(5 * TITLES)).filter(|&row| has_number(grid, row));
    let (width, _) = usual(sampled.map(|row| grid.filled(row).count()));
    let rows = (0..grid.len().min(TITLES))
        .filter(|&row| !is_rule(grid, row) && (row + 1 < grid.len() || row == 0));
    let candidates = rows.map(|row| Candidate::new(grid, row, expected));
    let Some(best) = candidates.rev().max_by_key(|own| own.merit(width)) else {
        return Err(Error::input(
            "the file is empty",
            "give a header row and at least one row of data",
        ));
    };
    if best.is_data() {
        let fix = "add a first row that names each column with its unit";
        return Err(Error::input("the table has no header", fix).at_line(grid.line(best.row)));
    }
    Ok(best.row)
}
