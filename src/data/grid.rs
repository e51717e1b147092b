//! Rows of cells as text, before anything is known about them.

use crate::error::{Error, Result};
use crate::limits::{CELLS, COLUMNS, FILE_BYTES, ROWS};
use std::ops::RangeInclusive;

/// Stands in a cell for a formula whose result the workbook does not store.
pub const UNCOMPUTED: &str = "=uncomputed";

/// All the text is in one string, so that a cell costs four bytes more than its content.
#[derive(Default)]
pub struct Grid {
    text: String,
    ends: Vec<u32>,
    /// Where each row's cells end, and its line in the file.
    rows: Vec<(u32, u32)>,
}

pub fn past_limit(what: &str, limit: usize) -> Error {
    Error::input(
        format!("the table has more {what} than the limit of {limit}"),
        "split the table",
    )
}

impl Grid {
    /// Adds a row, trimmed. One with no content is left out.
    pub fn push<S: AsRef<str>>(
        &mut self,
        line: usize,
        cells: impl IntoIterator<Item = S>,
    ) -> Result<()> {
        let first = self.ends.len();
        let mut used = first;
        for cell in cells {
            let cell = cell.as_ref().trim_matches(|c: char| {
                c.is_whitespace() || matches!(c, '\0' | '\u{FEFF}' | '\u{200B}')
            });
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
            used = if cell.is_empty() {
                used
            } else {
                self.ends.len()
            };
        }
        self.ends.truncate(used);
        if used > first {
            self.rows.push((used as u32, line as u32));
        }
        let sizes = [
            ("columns", used - first, COLUMNS),
            ("rows", self.rows.len(), ROWS),
            ("cells", used, CELLS),
            ("bytes", self.text.len(), FILE_BYTES as usize),
        ];
        sizes
            .iter()
            .find(|size| size.1 > size.2)
            .map_or(Ok(()), |size| Err(past_limit(size.0, size.2).at_line(line)))
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].1 as usize
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1)
            .map_or(0, |above| self.rows[above].0 as usize)
    }

    /// Up to the last cell with content.
    pub fn width(&self, row: usize) -> usize {
        self.rows[row].0 as usize - self.first_cell(row)
    }

    /// Empty beyond the row's end.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let index = self.first_cell(row) + column;
        if index >= self.rows[row].0 as usize {
            return "";
        }
        &self.text[index
            .checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize)
            ..self.ends[index] as usize]
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    pub fn filled(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        self.cells(row).filter(|cell| !cell.is_empty())
    }

    /// The cells of some lines and columns, in their places.
    pub fn cropped(
        &self,
        lines: &RangeInclusive<usize>,
        keep: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let mut cropped = Self::default();
        for row in (0..self.len()).filter(|&row| lines.contains(&self.line(row))) {
            cropped.push(
                self.line(row),
                self.cells(row)
                    .enumerate()
                    .map(|(column, cell)| if keep(column) { cell } else { "" }),
            )?;
        }
        Ok(cropped)
    }

    pub fn contains(&self, character: char) -> bool {
        self.text.contains(character)
    }
}

/// The most frequent count above 1, the larger on a tie, and how often it occurs.
pub fn usual(counts: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut tally = std::collections::BTreeMap::new();
    counts
        .filter(|&count| count > 1)
        .for_each(|count| *tally.entry(count).or_insert(0) += 1);
    tally
        .into_iter()
        .max_by_key(|&(_, times)| times)
        .unwrap_or((1, 0))
}
