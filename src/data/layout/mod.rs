//! Finds the table in a grid: its header, its units, the rows that are data, and what stands around it.

mod aside;
mod blocks;
mod header_row;
mod heading;
mod lines;

use super::grid::Grid;
use super::headers::{self, Header};
use super::reading::column_letters;
use crate::error::{Choice, Error, Kind, Notice, Result, message};
use aside::ASIDES;
pub use aside::{Aside, Purpose};
use heading::Heading;

pub struct Layout {
    pub grid: Grid,
    pub header_line: usize,
    /// One for each column, with its unit or sample if other rows give one.
    pub names: Vec<String>,
    pub rows: Vec<u32>,
    /// The line of the last row of totals.
    pub totals_line: Option<usize>,
    /// The cells that hold the table, such as `B10:I65`.
    pub extent: String,
    pub asides: Vec<Aside>,
    pub notices: Vec<Notice>,
}

/// `expected` says whether the reader is looking for a header of that text.
pub fn find(grid: Grid, purpose: Purpose, expected: &dyn Fn(&Header) -> bool) -> Result<Layout> {
    let heading = Heading::find(&grid, expected)?;
    let mut asides: Vec<Aside> = (0..heading.row)
        .map(|row| Aside::of_row(&grid, row))
        .collect();
    let mut notices = Vec::new();
    let (grid, heading) =
        match blocks::without_side_blocks(&grid, &heading, purpose, &mut asides, &mut notices)? {
            Some(main) => Heading::find(&main, expected).map(|heading| (main, heading))?,
            None => (grid, heading),
        };
    let extent = extent(&grid, &heading);
    let (grid, heading) = match blocks::stacked(&grid, &heading, &mut notices)? {
        Some(stacked) => {
            let heading = Heading::plain(&stacked, 0);
            (stacked, heading)
        }
        None => (grid, heading),
    };
    let header_line = grid.line(heading.row);
    let mut layout = Layout {
        grid,
        header_line,
        names: Vec::new(),
        rows: Vec::new(),
        totals_line: None,
        extent,
        asides,
        notices,
    };
    layout.choose_rows(&heading);
    layout.names = heading.names;
    layout.check()?;
    Ok(layout)
}

fn extent(grid: &Grid, heading: &Heading) -> String {
    let rows = heading.row..grid.len();
    let left = rows
        .clone()
        .take(ASIDES)
        .filter_map(|row| grid.cells(row).position(|cell| !cell.is_empty()))
        .min();
    let right = rows.map(|row| grid.width(row)).max().unwrap_or(1);
    let [left, right] = [left.unwrap_or(0), right - 1].map(column_letters);
    format!(
        "{left}{}:{right}{}",
        grid.line(heading.row).max(1),
        grid.line(grid.len() - 1)
    )
}

fn listed(lines: &mut [usize]) -> String {
    const SHOWN: usize = 10;
    lines.sort();
    let shown: Vec<String> = lines.iter().take(SHOWN).map(usize::to_string).collect();
    format!(
        "line {}{}",
        shown.join(", "),
        if lines.len() > SHOWN { ", ..." } else { "" }
    )
}

impl Layout {
    fn choose_rows(&mut self, heading: &Heading) {
        let grid = &self.grid;
        let starts_with_names = heading
            .names
            .first()
            .is_some_and(|name| Header::new(name).is(headers::FLUID));
        let mut commented = Vec::new();
        for row in (heading.body..grid.len()).filter(|&row| !lines::is_rule(grid, row)) {
            let looks_like_data = || grid.width(row) > 1 && lines::has_number(grid, row);
            let is_name =
                || starts_with_names && !grid.cell(row, 0).starts_with("# ") && looks_like_data();
            if !lines::is_comment(grid, row) {
                self.rows.push(row as u32);
            } else if is_name() {
                self.rows.push(row as u32);
                let kept = Kind::Interpreted.says("a name that starts with `#` is a sample's name; to make its row a comment, put a space after the `#`");
                if !self.notices.contains(&kept) {
                    self.notices.push(kept);
                }
            } else if looks_like_data() {
                commented.push(grid.line(row));
            }
        }
        if !commented.is_empty() {
            self.notices.push(
                Kind::Interpreted.says(format!("skipped as comments: {}", listed(&mut commented))),
            );
        }

        let mut skipped = Vec::new();
        let is_closing = |row: &mut u32| {
            lines::is_footnote(grid, *row as usize) || lines::is_total(grid, *row as usize)
        };
        while let Some(row) = self.rows.pop_if(is_closing) {
            skipped.push(row as usize);
        }
        self.rows.retain(|&row| {
            let row = row as usize;
            let other = lines::is_total(grid, row)
                || (heading.row..heading.body).any(|header| grid.cells(row).eq(grid.cells(header)));
            skipped.extend(other.then_some(row));
            !other
        });
        self.totals_line = skipped
            .iter()
            .filter(|&&row| lines::is_total(grid, row))
            .map(|&row| grid.line(row))
            .max();
        self.asides.extend(
            skipped
                .iter()
                .take(ASIDES)
                .map(|&row| Aside::of_row(grid, row)),
        );
        if !skipped.is_empty() {
            let mut skipped: Vec<usize> = skipped.into_iter().map(|row| grid.line(row)).collect();
            self.notices.push(Kind::SkippedRows.says(format!(
                "skipped as totals, repeated headers or footnotes: {}",
                listed(&mut skipped)
            )));
        }
    }

    fn check(&self) -> Result<()> {
        let grid = &self.grid;
        if let Some(row) = self
            .rows
            .iter()
            .map(|&row| row as usize)
            .find(|&row| grid.width(row) > self.names.len())
        {
            let cause = format!(
                "the row has {} cells, but the header has {}",
                grid.width(row),
                self.names.len()
            );
            let fix = message![
                "name every column, or choose the table's cells with ",
                Choice::Range,
                "; quote a cell that holds the separator, and with decimal commas separate by semicolons"
            ];
            return Err(Error::input(cause, fix).at_line(grid.line(row)));
        }
        if self.rows.is_empty() {
            return Err(
                Error::input("the table has a header but no data", "add at least one row")
                    .at_line(self.header_line),
            );
        }
        Ok(())
    }
}
