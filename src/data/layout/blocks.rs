//! Several tables on one sheet: side blocks that belong to no table, and tables that repeat or continue the first.

use super::aside::{ASIDES, Aside, Purpose};
use super::heading::Heading;
use super::lines::{has_number, is_rule, is_total};
use crate::data::grid::Grid;
use crate::data::headers::{self, Header};
use crate::data::numbers::is_number;
use crate::data::reading::column_letters;
use crate::error::{Choice, Error, Kind, Notice, Result, message};
use std::collections::HashSet;
use std::ops::Range;

/// Rows that are looked at to tell what a column holds.
const SAMPLED: usize = 1000;

/// A table's heading and body, by which its columns are judged.
struct Columns<'a> {
    grid: &'a Grid,
    heading: &'a Heading,
}

impl Columns<'_> {
    fn name(&self, column: usize) -> &str {
        self.heading.names.get(column).map_or("", String::as_str)
    }

    fn body(&self) -> Range<usize> {
        self.heading.body..self.grid.len().min(self.heading.body + SAMPLED)
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body()
            .map(move |row| self.grid.cell(row, column))
            .filter(|cell| !cell.is_empty())
    }

    fn is_text(&self, column: usize) -> bool {
        2 * self.cells(column).filter(|cell| is_number(cell)).count() < self.cells(column).count()
    }

    /// The columns that have a header or any content.
    fn used(&self) -> Vec<usize> {
        let rows = self.heading.body..self.grid.len();
        let mut used: Vec<bool> = self
            .heading
            .names
            .iter()
            .map(|name| !name.is_empty())
            .collect();
        let named = used.iter().take_while(|&&used| used).count();
        for row in rows.filter(|&row| self.grid.width(row) > named) {
            used.resize(used.len().max(self.grid.width(row)), false);
            self.grid
                .cells(row)
                .zip(&mut used)
                .for_each(|(cell, used)| *used |= !cell.is_empty());
        }
        (0..used.len()).filter(|&column| used[column]).collect()
    }

    /// The stretches between empty columns. A lone column of labels belongs with the values in its rows beyond the gap.
    fn segments(&self) -> Vec<Range<usize>> {
        let mut segments: Vec<Range<usize>> = Vec::new();
        for run in self.used().chunk_by(|left, right| left + 1 == *right) {
            let next = run[0]..run[run.len() - 1] + 1;
            let labels_it = |last: &&mut Range<usize>| {
                last.len() == 1 && self.is_text(last.start) && {
                    let (labelled, filled) = (self.filled_rows(last), self.filled_rows(&next));
                    4 * filled
                        .iter()
                        .filter(|row| labelled.binary_search(row).is_ok())
                        .count()
                        >= 3 * filled.len()
                }
            };
            match segments.last_mut().filter(labels_it) {
                Some(labels) => labels.end = next.end,
                None => segments.push(next),
            }
        }
        segments
    }

    fn purpose(&self, segment: &Range<usize>) -> Purpose {
        let mut headers = segment.clone().map(|column| Header::new(self.name(column)));
        if headers
            .clone()
            .any(|header| header.temperature().is_some() && !header.is_uncertainty())
        {
            Purpose::Points
        } else if headers.any(|header| header.names_components()) {
            Purpose::Fluids
        } else {
            Purpose::Any
        }
    }

    fn filled_rows(&self, segment: &Range<usize>) -> Vec<usize> {
        let is_filled = |&row: &usize| {
            segment
                .clone()
                .any(|column| !self.grid.cell(row, column).is_empty())
        };
        self.body()
            .filter(|&row| !is_rule(self.grid, row))
            .filter(is_filled)
            .collect()
    }

    /// Whether the columns of `other` hold what those of `first` do: the same headers, or none and the same kinds of cell.
    fn repeats(&self, first: &[usize], other: &[usize]) -> bool {
        let pairs = || first.iter().zip(other);
        let same_header = pairs()
            .all(|(&a, &b)| Header::new(self.name(a)).key() == Header::new(self.name(b)).key());
        let is_property = |cell: &str| {
            Header::new(cell).molar_mass().is_some() || Header::new(cell).density().is_some()
        };
        let continues = || {
            self.is_text(first[0])
                && !self.cells(other[0]).any(is_property)
                && pairs()
                    .all(|(&a, &b)| self.name(b).is_empty() && self.is_text(a) == self.is_text(b))
        };
        first.len() == other.len() && first.len() > 1 && (same_header || continues())
    }

    fn is_side_block(&self, main: &Range<usize>, other: &Range<usize>) -> bool {
        let main_columns: Vec<usize> = main.clone().collect();
        if other.len() < 2 || self.repeats(&main_columns, &other.clone().collect::<Vec<_>>()) {
            return false;
        }
        let (own, beside) = (self.filled_rows(other), self.filled_rows(main));
        let is_ragged = 10 * own.len() < 9 * beside.len()
            || own.iter().any(|row| beside.binary_search(row).is_err());
        let has_labels =
            self.is_text(other.start) && !Header::new(self.name(other.start)).is(headers::FLUID);
        let is_other_table =
            self.purpose(other) != Purpose::Any && self.purpose(main) != Purpose::Any;
        let is_unnamed = other.clone().all(|column| self.name(column).is_empty());
        let has_two_keys =
            self.purpose(other) == Purpose::Fluids && self.purpose(main) == Purpose::Fluids;
        is_ragged && is_other_table || has_labels && (is_ragged || is_unnamed) || has_two_keys
    }
}

fn letters(columns: &Range<usize>) -> String {
    format!(
        "{}:{}",
        column_letters(columns.start),
        column_letters(columns.end - 1)
    )
}

/// The grid without what stands beside its table, if anything does. Those rows are added to `asides`.
pub fn without_side_blocks(
    grid: &Grid,
    heading: &Heading,
    purpose: Purpose,
    asides: &mut Vec<Aside>,
    notices: &mut Vec<Notice>,
) -> Result<Option<Grid>> {
    let columns = Columns { grid, heading };
    let segments = columns.segments();
    let fitness = |segment: &&Range<usize>| {
        (
            purpose != Purpose::Any && columns.purpose(segment) == purpose,
            columns.purpose(segment) != Purpose::Any,
        )
    };
    let Some(main) = segments.iter().rev().max_by_key(fitness) else {
        return Ok(None);
    };
    let sides: Vec<&Range<usize>> = segments
        .iter()
        .filter(|&other| other != main && columns.is_side_block(main, other))
        .collect();
    if sides.is_empty() {
        return Ok(None);
    }
    if let Some(rival) = sides
        .iter()
        .find(|side| purpose != Purpose::Any && columns.purpose(side) == purpose)
    {
        let cause = format!(
            "columns {} and {} hold different tables, and either could be meant",
            letters(main),
            letters(rival)
        );
        return Err(Error::input(
            cause,
            message!["choose one with ", Choice::Range.set_to(&letters(main))],
        )
        .at_line(grid.line(heading.row)));
    }
    // A side block may have an empty column of its own, so all that lies beyond its start belongs to it.
    let start = sides
        .iter()
        .filter(|side| side.end <= main.start)
        .map(|side| side.end)
        .max()
        .unwrap_or(0);
    let end = sides
        .iter()
        .filter(|side| side.start >= main.end)
        .map(|side| side.start)
        .min()
        .unwrap_or(usize::MAX);
    for outside in [0..start, end..usize::MAX] {
        for row in (heading.row..grid.len()).take(ASIDES) {
            let cells = grid
                .cells(row)
                .enumerate()
                .filter(|(column, cell)| outside.contains(column) && !cell.is_empty());
            let cells: Vec<_> = cells
                .map(|(column, cell)| (grid.cell(heading.row, column).to_owned(), cell.to_owned()))
                .collect();
            asides.extend((!cells.is_empty()).then(|| Aside {
                line: grid.line(row),
                cells,
            }));
        }
    }
    let places: Vec<String> = segments
        .iter()
        .filter(|segment| !(start..end).contains(&segment.start))
        .take(10)
        .map(letters)
        .collect();
    let notice = format!(
        "columns {} stand beside the table, and are not part of it; to choose other cells, give ",
        places.join(", ")
    );
    notices.push(Kind::UnusedColumns.says(message![notice, Choice::Range]));
    grid.cropped(&(0..=usize::MAX), |column| (start..end).contains(&column))
        .map(Some)
}

/// One of several tables with the same columns.
struct Block {
    columns: Vec<usize>,
    rows: Range<usize>,
    name: Option<String>,
}

/// The one cell that stands over some columns in a row.
fn caption(grid: &Grid, row: usize, columns: &[usize]) -> Option<String> {
    let mut cells = (columns[0]..=columns[columns.len() - 1])
        .map(|column| grid.cell(row, column))
        .filter(|cell| !cell.is_empty());
    let text = match (cells.next()?, cells.next(), cells.next()) {
        (label, Some(name), None) if Header::new(label).is(headers::FLUID) => name,
        (text, None, _) => text
            .split_once(':')
            .filter(|(label, _)| Header::new(label).is(headers::FLUID))
            .map_or(text, |(_, name)| name),
        _ => return None,
    };
    Some(text.trim().to_owned())
}

fn side_by_side(columns: &Columns) -> Vec<Block> {
    let (grid, heading) = (columns.grid, columns.heading);
    let used = columns.used();
    let first_name = used
        .iter()
        .map(|&column| columns.name(column))
        .find(|name| !name.is_empty())
        .unwrap_or_default();
    let named: Vec<usize> = (0..used.len())
        .filter(|&k| columns.name(used[k]) == first_name)
        .collect();
    let width = match named[..] {
        [first, second, ..] => second - first,
        _ => used
            .iter()
            .rposition(|&column| !columns.name(column).is_empty())
            .map_or(0, |last| last + 1),
    };
    if width == 0
        || !used
            .chunks(width)
            .skip(1)
            .all(|other| columns.repeats(&used[..width], other))
    {
        return Vec::new();
    }
    let captions = |row: usize| {
        used.chunks(width)
            .map(|block| caption(grid, row, block))
            .collect::<Option<Vec<String>>>()
    };
    let names = (0..heading.row)
        .rev()
        .take(3)
        .find_map(captions)
        .unwrap_or_default();
    let block = |(k, own): (usize, &[usize])| Block {
        columns: own.to_vec(),
        rows: heading.body..grid.len(),
        name: names.get(k).cloned(),
    };
    used.chunks(width).enumerate().map(block).collect()
}

/// Tables one below another, each under a name and its own copy of the header.
fn one_below_another(columns: &Columns) -> Vec<Block> {
    let (grid, heading) = (columns.grid, columns.heading);
    let all: Vec<usize> = (0..heading.names.len()).collect();
    let headers: Vec<usize> = (heading.row..grid.len())
        .filter(|&row| grid.cells(row).eq(grid.cells(heading.row)))
        .collect();
    let block = |(k, &header): (usize, &usize)| {
        let above = header
            .checked_sub(1)
            .filter(|&above| !has_number(grid, above) || grid.filled(above).count() == 1)?;
        let end = headers.get(k + 1).map_or(grid.len(), |next| next - 1);
        Some(Block {
            columns: all.clone(),
            rows: header + heading.body - heading.row..end,
            name: Some(caption(grid, above, &all)?),
        })
    };
    let blocks = headers
        .iter()
        .enumerate()
        .map(block)
        .collect::<Option<Vec<Block>>>();
    blocks
        .filter(|_| (heading.body..grid.len()).all(|row| grid.width(row) <= all.len()))
        .unwrap_or_default()
}

/// Whether two blocks list the same components, so that one cannot continue the other.
fn overlap(grid: &Grid, first: &Block, second: &Block, column: usize) -> bool {
    let labels = |block: &Block| -> HashSet<&str> {
        let rows = block
            .rows
            .clone()
            .take(SAMPLED)
            .filter(|&row| !is_total(grid, row));
        rows.map(|row| grid.cell(row, block.columns[column]))
            .filter(|cell| !cell.is_empty())
            .collect()
    };
    let (first, second) = (labels(first), labels(second));
    2 * first.intersection(&second).count() > first.len().min(second.len())
}

/// Tables that repeat the first as one long table under one header row, if there are any.
pub fn stacked(grid: &Grid, heading: &Heading, notices: &mut Vec<Notice>) -> Result<Option<Grid>> {
    let columns = Columns { grid, heading };
    let mut blocks = side_by_side(&columns);
    if blocks.len() < 2 {
        blocks = one_below_another(&columns);
    }
    let [first, second, ..] = &blocks[..] else {
        return Ok(None);
    };
    let names: Vec<&str> = first
        .columns
        .iter()
        .map(|&column| columns.name(column))
        .collect();
    let has_fluids = names
        .iter()
        .any(|name| Header::new(name).is(headers::FLUID));
    let label = names
        .iter()
        .position(|name| Header::new(name).names_components());
    let are_samples = label.map(|label| overlap(grid, first, second, label));
    let captions: HashSet<&String> = blocks
        .iter()
        .filter_map(|block| block.name.as_ref())
        .collect();
    let continued =
        |name: &&String| Header::new(name).mentions(&["continued", "cont", "contd", "page"]);
    let are_named =
        !has_fluids && captions.len() == blocks.len() && !captions.iter().any(continued);
    let are_fluids = are_named || !has_fluids && are_samples == Some(true);
    let meaning = if are_fluids {
        "each is one fluid"
    } else {
        "they are read as one, from left to right or top to bottom"
    };
    let count = blocks.len();
    notices.push(Kind::Interpreted.says(format!(
        "{count} tables have the same columns, and {meaning}"
    )));

    let mut long = Grid::default();
    long.push(
        grid.line(heading.row),
        are_fluids.then_some("fluid").into_iter().chain(names),
    )?;
    for (k, block) in blocks.iter().enumerate() {
        let name = block
            .name
            .clone()
            .filter(|_| are_named)
            .unwrap_or_else(|| format!("table {}", k + 1));
        for row in block.rows.clone().filter(|&row| !is_rule(grid, row)) {
            let cells = || block.columns.iter().map(|&column| grid.cell(row, column));
            if cells().any(|cell| !cell.is_empty()) {
                long.push(
                    grid.line(row),
                    are_fluids
                        .then_some(name.as_str())
                        .into_iter()
                        .chain(cells()),
                )?;
            }
        }
    }
    Ok(Some(long))
}
