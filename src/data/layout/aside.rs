//! Which table of a sheet is wanted, and what stands around it.

use crate::data::grid::Grid;

/// Only so many rows around a table are searched for what they say about it.
pub const ASIDES: usize = 500;

/// Which table is wanted, of several that stand side by side.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Fluids,
    Points,
    Any,
}

/// A row that is no part of the table: a title, a footnote, or a row of a side block.
pub struct Aside {
    pub line: usize,
    /// Each cell that has content, with the heading above it.
    pub cells: Vec<(String, String)>,
}

impl Aside {
    /// Its cells as one sentence.
    pub fn text(&self) -> String {
        let cells: Vec<&str> = self.cells.iter().map(|(_, text)| text.as_str()).collect();
        cells.join(" ")
    }

    pub(super) fn of_row(grid: &Grid, row: usize) -> Self {
        Self {
            line: grid.line(row),
            cells: grid
                .filled(row)
                .map(|cell| (String::new(), cell.to_owned()))
                .collect(),
        }
    }
}
