//! What the calorimeters' exports share: rows of readings among lines that are no part of the table.

use super::delimited;
use super::format::Cells;
use crate::data::grid::Grid;
use crate::data::numbers::is_number;
use crate::error::{Error, Result};

/// An export shows its kind within this many lines.
pub const PREAMBLE: usize = 5000;

/// A line's number, from 1, and its text.
pub type Line<'a> = (usize, &'a str);

/// The lines that are not blank.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty())
}

/// Nothing if spaces separate the cells. A comma beside spaces alone is a decimal mark.
pub fn separator(line: &str) -> Option<char> {
    let is_spaced = line.split_whitespace().count() > 1
        && line.split_whitespace().all(|cell| !cell.ends_with(','));
    ['\t', ';', ',']
        .into_iter()
        .find(|&mark| line.contains(mark) && (mark != ',' || !is_spaced))
}

pub fn cells(line: &str, separator: Option<char>) -> Vec<&str> {
    match separator {
        Some(mark) => line
            .split(mark)
            .map(|cell| cell.trim().trim_matches('"'))
            .collect(),
        None => line.split_whitespace().collect(),
    }
}

/// Whether the line holds numbers, and nothing else.
pub fn is_readings(line: &str) -> bool {
    let mut cells = cells(line, separator(line));
    cells.retain(|cell| !cell.is_empty());
    cells.len() > 1 && cells.into_iter().all(is_number)
}

/// The table whose header is in line `header`, without the lines above it.
pub fn table_from(text: &str, header: usize) -> Result<Cells> {
    let mut table = "\n".repeat(header - 1);
    for line in text.lines().skip(header - 1) {
        // A header may carry the mark of a comment.
        let is_header = table.len() < header;
        table += if is_header {
            line.trim_start_matches('#')
        } else {
            line
        };
        table.push('\n');
    }
    delimited::read(&table)
}

/// One table from the segments of a run, each of which has a header of its own.
#[derive(Default)]
pub struct Segments {
    names: Vec<String>,
    grid: Grid,
}

impl Segments {
    pub fn open(&mut self, line: usize, names: Vec<String>) -> Result<()> {
        if self.names.is_empty() {
            self.names = names;
            self.grid.push(line, &self.names)
        } else if names == self.names {
            Ok(())
        } else {
            Err(Error::input(
                "this segment has other columns than the first",
                "export the cooling segment alone, or all with the same signals",
            )
            .at_line(line))
        }
    }

    pub fn push(&mut self, line: usize, cells: &[&str]) -> Result<()> {
        self.grid.push(line, cells)
    }

    pub fn finish(self, separator: Option<char>) -> Result<Cells> {
        if self.grid.len() < 2 {
            return Err(Error::input(
                "the export holds no readings",
                "export it again, with its signals",
            ));
        }
        Ok(Cells {
            grid: self.grid,
            separator,
            ..Cells::default()
        })
    }
}
