//! A table aligned for a terminal. It may have millions of rows, so each column is one string and lines are never stored.

use super::tables::shown_cell;
use super::text::printable;
use crate::data::{Column, Table};
use std::fmt::{self, Write};

/// A longer cell pushes the rest of its line to the right.
const WIDEST: usize = 60;

pub struct Aligned {
    lines: usize,
    columns: Vec<Texts>,
}

struct Texts {
    /// The name and then the cells, each on a line. The last one repeats to the end of the table.
    cells: String,
    width: usize,
    is_numeric: bool,
}

impl Texts {
    fn of(name: &str, column: &Column, rows: usize) -> Self {
        let shown = (0..rows.min(column.stored())).map(|row| shown_cell(name, column.get(row)));
        let (mut cells, mut width) = (String::new(), 0);
        for cell in [printable(name)].into_iter().chain(shown) {
            width = width.max(cell.chars().count());
            cells.extend([&cell, "\n"]);
        }
        Self {
            cells,
            width: width.min(WIDEST),
            is_numeric: !column.has_text(),
        }
    }
}

impl Aligned {
    /// Without the columns that are blank.
    pub fn of(table: &Table) -> Self {
        let filled = table
            .columns
            .iter()
            .filter(|(_, column)| !column.is_blank());
        let columns: Vec<Texts> = filled
            .map(|(name, column)| Texts::of(name, column, table.len()))
            .collect();
        Self {
            lines: 1 + if columns.is_empty() { 0 } else { table.len() },
            columns,
        }
    }
}

impl fmt::Display for Aligned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cursors: Vec<_> = self
            .columns
            .iter()
            .map(|column| (column.cells.split_terminator('\n'), ""))
            .collect();
        let mut line = String::new();
        for _ in 0..self.lines {
            line.clear();
            for (column, (rest, cell)) in self.columns.iter().zip(&mut cursors) {
                *cell = rest.next().unwrap_or(cell);
                if column.is_numeric {
                    write!(line, "{cell:>0$}  ", column.width)?;
                } else {
                    write!(line, "{cell:<0$}  ", column.width)?;
                }
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::data::{Cell, Table};

    #[test]
    fn repeated_blank_and_broken_cells_keep_their_rows() {
        let row = |name: &str, value: Option<f64>| {
            vec![name.into(), Cell::Empty, value.into(), "K".into()]
        };
        let rows = [row("a\nb", Some(1.5)), row("c", None), row("c", None)];
        let table = Table::of_rows(&["name", "blank", "x", "unit"], &rows);
        let text = super::Aligned::of(&table).to_string();
        let lines: Vec<Vec<&str>> = text
            .lines()
            .map(|line| line.split_whitespace().collect())
            .collect();
        assert_eq!(lines[0], ["name", "x", "unit"]);
        assert!(lines[1].ends_with(&["1.5", "K"]));
        assert_eq!(lines[2..], [["c", "K"], ["c", "K"]]);
    }
}
