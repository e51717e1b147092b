//! One sheet as its user sees it, whatever kind of workbook holds it.

use crate::data::formats::format::{damaged, listed, stored_number};
use crate::data::grid::{Grid, UNCOMPUTED, past_limit};
use crate::data::headers::Header;
use crate::data::reading::{Area, column_letters};
use crate::error::{Choice, Kind, Notice, Result, message};
use crate::fluid::units::Unit;
use crate::limits::{CELLS, COLUMNS};
use calamine::{Data, Dimensions, Reader, Sheets};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::Cursor;
use std::ops::Range;

pub type Book<'a> = Sheets<Cursor<&'a [u8]>>;
/// A row and a column, from zero.
pub type Position = (u32, u32);
/// The text of each cell that has any.
type Texts = BTreeMap<Position, String>;

#[derive(Clone, Default)]
pub struct Style {
    pub shown: Shown,
    pub is_struck: bool,
}

#[derive(Default)]
pub struct Page {
    texts: Texts,
    struck: Vec<Position>,
    pub hidden_rows: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
    pub merged: Vec<Dimensions>,
}

impl Page {
    pub fn put(&mut self, at: Position, value: &Data, style: &Style) {
        let text = style.shown.text(value);
        if !text.is_empty() {
            self.texts.insert(at, text);
            self.struck.extend(style.is_struck.then_some(at));
        }
    }

    /// Takes the cells of a workbook whose styles calamine does not read.
    pub fn fill(
        &mut self,
        book: &mut Book,
        name: &str,
        style_at: impl Fn(Position) -> Style,
    ) -> Result<()> {
        let values = book.worksheet_range(name).map_err(damaged)?;
        let formulas = book.worksheet_formula(name).map_err(damaged)?;
        let position = |start: Option<Position>, row: usize, column: usize| {
            let (top, left) = start.unwrap_or_default();
            (top + row as u32, left + column as u32)
        };
        for (row, column, value) in values.used_cells() {
            let at = position(values.start(), row, column);
            self.put(at, value, &style_at(at));
        }
        let with_result = |(row, column, _)| {
            let at = position(formulas.start(), row, column);
            match values.get_value(at) {
                // An .xls file cannot store nothing, and stores empty text instead.
                Some(Data::String(text)) if text.is_empty() && matches!(book, Sheets::Xls(_)) => {
                    (at, Data::Int(0))
                }
                value => (at, value.cloned().unwrap_or_default()),
            }
        };
        self.mark_uncomputed(formulas.used_cells().map(with_result).collect());
        Ok(())
    }

    /// Programs that write workbooks without calculating them store nothing for a formula, or zero for every one.
    pub fn mark_uncomputed(&mut self, results: Vec<(Position, Data)>) {
        let never_calculated = results.iter().all(|(_, value)| is_blank_or_zero(value));
        for (at, value) in results {
            if never_calculated || value == Data::Empty {
                self.texts.insert(at, UNCOMPUTED.into());
            }
        }
    }

    /// What is hidden or struck out still counts, as it does in the spreadsheet's own sums, but may not be meant to.
    pub fn warnings(&self, area: Option<Area>) -> Vec<Notice> {
        let is_read = |at: &&Position| {
            area.as_ref().is_none_or(|area| {
                area.lines.contains(&(at.0 as usize + 1)) && area.columns.contains(&(at.1 as usize))
            })
        };
        let hidden = |ranges: &[Range<u32>], index_of: fn(&Position) -> u32| {
            let mut filled: BTreeSet<u32> =
                self.texts.keys().filter(is_read).map(index_of).collect();
            let mut found = BTreeSet::new();
            for range in ranges.iter().filter(|range| !range.is_empty()) {
                found.extend(filled.extract_if(range.clone(), |_| true));
            }
            found.into_iter().map(|index| index as usize)
        };
        let rows = hidden(&self.hidden_rows, |at| at.0).map(|row| row + 1);
        let columns = hidden(&self.hidden_columns, |at| at.1).map(column_letters);
        let struck = self
            .struck
            .iter()
            .filter(is_read)
            .map(|at| u64::from(at.0) + 1);
        let found = [
            ("hidden rows", "line", listed(rows)),
            ("hidden columns", "column", listed(columns)),
            ("struck-out cells", "line", listed(struck)),
        ];
        let warning = |(what, unit, places): (&str, &str, String)| {
            Kind::Interpreted.says(message![
                format!("{what} are read like any others: {unit} {places}; to leave them out, delete them or give "),
                Choice::Range
            ])
        };
        found
            .into_iter()
            .filter(|own| !own.2.is_empty())
            .map(warning)
            .collect()
    }

    pub fn into_grid(mut self) -> Result<Grid> {
        fill_merged(&mut self.texts, &self.merged)?;
        grid(&self.texts)
    }
}

/// What a number format does to the meaning of a number.
#[derive(Clone, Default)]
pub enum Shown {
    #[default]
    Plain,
    /// Times 100, with a per cent sign.
    Percent,
    /// As it is, with a unit.
    With(String),
}

impl Shown {
    /// Text in quotes or after a backslash is printed as it stands, and text in square brackets is not printed.
    pub fn by(format_code: &str) -> Self {
        let mut literal = String::new();
        let mut code = format_code.chars();
        while let Some(c) = code.next() {
            match c {
                ';' => break,
                '%' => return Self::Percent,
                '"' => literal.extend(code.by_ref().take_while(|&c| c != '"')),
                '\\' => literal.extend(code.next()),
                '[' => drop(code.by_ref().find(|&c| c == ']')),
                '_' | '*' => drop(code.next()),
                _ => {}
            }
        }
        Self::beside(&literal)
    }

    /// A number that is printed with some text.
    pub fn beside(literal: &str) -> Self {
        let unit = literal.trim();
        let header = Header::new(unit);
        let is_share = header
            .amount()
            .is_some_and(|own| own.of.is_empty() && own.unit.scale < 1.0);
        let is_unit =
            unit == "%" || is_share || Unit::temperature(unit).or(Unit::pressure(unit)).is_some();
        if is_unit {
            Self::With(unit.into())
        } else {
            Self::Plain
        }
    }

    fn text(&self, value: &Data) -> String {
        let number = match value {
            Data::Float(number) => *number,
            Data::Int(number) => *number as f64,
            Data::DateTime(date) => return format!("date {date}"),
            other => return other.to_string(),
        };
        match self {
            Self::Plain => stored_number(number),
            Self::Percent => format!("{:.14e}%", 100.0 * number),
            Self::With(unit) => format!("{} {unit}", stored_number(number)),
        }
    }
}

pub fn is_blank_or_zero(value: &Data) -> bool {
    matches!(value, Data::Empty | Data::Float(0.0) | Data::Int(0))
}

/// A merged cell's value holds in each of its rows. A number also holds in each of its columns; text over several
/// columns is a title or a heading, which the layout reads.
fn fill_merged(texts: &mut Texts, ranges: &[Dimensions]) -> Result<()> {
    let rows: HashSet<u32> = texts.keys().map(|at| at.0).collect();
    let columns: HashSet<u32> = texts.keys().map(|at| at.1).collect();
    let mut room = CELLS;
    for &Dimensions { start, end } in ranges {
        let Some(text) = texts.get(&start).cloned() else {
            continue;
        };
        let last_column = if crate::data::numbers::is_number(&text) {
            end.1
        } else {
            start.1
        };
        let size = (end.0.saturating_sub(start.0) as usize + 1)
            * (last_column.saturating_sub(start.1) as usize + 1);
        room = room
            .checked_sub(size.saturating_mul(text.len()))
            .ok_or_else(|| past_limit("cells", CELLS))?;
        for row in (start.0..=end.0).filter(|row| rows.contains(row)) {
            for column in (start.1..=last_column).filter(|column| columns.contains(column)) {
                texts.insert((row, column), text.clone());
            }
        }
    }
    Ok(())
}

fn grid(texts: &Texts) -> Result<Grid> {
    let mut grid = Grid::default();
    let mut cells = texts.iter().peekable();
    while let Some(&(&(row, _), _)) = cells.peek() {
        let mut line = Vec::new();
        while let Some((&(_, column), text)) = cells.next_if(|(at, _)| at.0 == row) {
            if column as usize >= COLUMNS {
                return Err(past_limit("columns", COLUMNS));
            }
            line.resize(column as usize, "");
            line.push(text);
        }
        grid.push(row as usize + 1, line)?;
    }
    Ok(grid)
}
