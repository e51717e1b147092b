//! A table from a file of any supported kind, with its cells still as they were written.

use super::grid::Grid;
use super::headers::Header;
use super::numbers::{self, Decimal, Unreadable};
use super::{Cell, Column, File, Table, binary, delimited, encoding, layout, thermoml};
use crate::error::{Error, Result, shorten};
use crate::fluid::units::Unit;
use indexmap::IndexMap;
use std::cell::RefCell;

/// What settles a file that is ambiguous.
#[derive(Debug, Clone, Default)]
pub struct Reading {
    pub sheet: Option<String>,
    pub encoding: Option<String>,
    pub decimal: Option<Decimal>,
    /// New headers by old. `ignore` drops a column.
    pub columns: IndexMap<String, String>,
    /// The unit of amounts whose headers give none, such as `mass_pct`.
    pub basis: Option<String>,
    /// What makes up the rest of a composition.
    pub solvent: Option<String>,
}

/// Notes on one file beyond this many are counted but not shown.
const NOTES: usize = 12;

pub struct Sheet {
    pub name: String,
    pub(super) headers: Vec<Header>,
    /// Where each header's column is in the grid.
    places: Vec<usize>,
    header_line: usize,
    grid: Grid,
    rows: Vec<u32>,
    /// Nothing if the file's numbers do not agree on one.
    decimal: Option<Decimal>,
    /// The keys of `Reading::columns` that matched.
    pub renamed: Vec<String>,
    notes: RefCell<(Vec<String>, usize)>,
}

/// A value in waxfit's own unit, with the uncertainty that its cell states.
pub struct Measure {
    pub value: f64,
    pub uncertainty: Option<f64>,
    /// As it was written.
    pub raw: f64,
}

fn decimal_mark(grid: &Grid, rows: &[u32], separator: Option<char>) -> Option<Decimal> {
    if !grid.contains(',') {
        return Some(Decimal::Point);
    }
    let cells = || rows.iter().flat_map(|&row| grid.filled(row as usize));
    let proves = |mark: char, decimal| cells().any(|cell| cell.contains(mark) && numbers::evidence(cell) == Some(decimal));
    let doubtful =
        |mark: char| cells().any(|cell| cell.contains(mark) && numbers::parse(cell, None) == Err(Unreadable::Ambiguous));
    match (proves(',', Decimal::Comma), proves('.', Decimal::Point)) {
        (false, _) if !doubtful(',') => Some(Decimal::Point),
        (false, true) if separator == Some(',') => Some(Decimal::Point),
        (comma, false) if (comma || separator == Some(';')) && !doubtful('.') => Some(Decimal::Comma),
        _ => None,
    }
}

impl Sheet {
    /// `wanted` are headers that the caller expects, besides those that waxfit knows.
    pub fn read(file: &File, reading: &Reading, wanted: &[String]) -> Result<Self> {
        Self::parse(file, reading, wanted).map_err(|error| error.in_file(&file.name))
    }

    fn parse(file: &File, reading: &Reading, wanted: &[String]) -> Result<Self> {
        let mut notes = Vec::new();
        let (grid, separator) = if binary::is_workbook(&file.bytes) {
            (binary::workbook(&file.bytes, reading.sheet.as_deref())?, None)
        } else if binary::is_parquet(&file.bytes) {
            (binary::parquet(&file.bytes)?, None)
        } else {
            match encoding::decode(&file.bytes, reading.encoding.as_deref(), &mut notes)? {
                text if thermoml::is_xml(&text) => (thermoml::grid(&text, &mut notes)?, Some(',')),
                text => delimited::read(&text)?,
            }
        };
        let keys: Vec<String> = wanted.iter().chain(reading.columns.keys()).map(|name| Header::new(name).key()).collect();
        let layout = layout::find(&grid, &|header| header.is_familiar() || keys.contains(&header.key()), &mut notes)?;
        let (mut headers, mut places, mut renamed) = (Vec::new(), Vec::new(), Vec::new());
        for (place, name) in layout.names.iter().enumerate() {
            let by_key =
                || reading.columns.iter().find(|(old, _)| !name.is_empty() && Header::new(old).key() == Header::new(name).key());
            let mapping = reading.columns.get_key_value(name).or_else(by_key);
            renamed.extend(mapping.map(|(old, _)| old.clone()));
            let name = mapping.map_or(name, |(_, new)| new);
            let unused = name.is_empty() && layout.rows.iter().all(|&row| grid.cell(row as usize, place).is_empty());
            if name != "ignore" && !unused {
                headers.push(Header::new(&if name.is_empty() { format!("column {}", place + 1) } else { name.clone() }));
                places.push(place);
            }
        }
        Ok(Self {
            name: file.name.clone(),
            headers,
            places,
            header_line: grid.line(layout.header),
            decimal: reading.decimal.or_else(|| decimal_mark(&grid, &layout.rows, separator)),
            grid,
            rows: layout.rows,
            renamed,
            notes: RefCell::new((notes, 0)),
        })
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.grid.line(self.rows[row] as usize)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.headers.iter().map(|header| header.text.as_str())
    }

    pub fn text(&self, row: usize, column: usize) -> &str {
        self.grid.cell(self.rows[row] as usize, self.places[column])
    }

    /// The column with the earliest of `names` that any has.
    pub(super) fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.headers.iter().position(|header| header.is(&[name])))
    }

    pub fn note(&self, note: impl FnOnce() -> String) {
        let (shown, hidden) = &mut *self.notes.borrow_mut();
        if shown.len() < NOTES { shown.extend(Some(note()).filter(|note| !shown.contains(note))) } else { *hidden += 1 }
    }

    /// What the user should know about how the file was read.
    pub fn take_notes(&self) -> Vec<String> {
        let (shown, hidden) = self.notes.take();
        let more = (hidden > 0).then(|| format!("and {hidden} more notes of this kind"));
        shown.into_iter().chain(more).map(|note| format!("{}: {note}", self.name)).collect()
    }

    pub fn at_row(&self, row: usize, error: Error) -> Error {
        error.at_line(self.line(row)).in_file(&self.name)
    }

    pub fn at_header(&self, error: Error) -> Error {
        error.at_line(self.header_line).in_file(&self.name)
    }

    pub(super) fn bad_cell(&self, row: usize, column: usize, cause: &str, fix: impl Into<String>) -> Error {
        let (name, text) = (shorten(&self.headers[column].text), shorten(self.text(row, column)));
        let cell =
            if text.is_empty() { format!("the empty cell in column `{name}`") } else { format!("`{text}` in column `{name}`") };
        self.at_row(row, Error::input(format!("{cell} {cause}"), fix))
    }

    /// Nothing for an empty cell. `unit` is the header's, and `parse` reads one that the cell has.
    pub(super) fn measure(
        &self,
        row: usize,
        column: usize,
        unit: Option<Unit>,
        parse: fn(&str) -> Option<Unit>,
    ) -> Result<Option<Measure>> {
        let text = self.text(row, column);
        let not_a_number = || self.bad_cell(row, column, "is not a number", "correct the cell, or remove the row");
        let number = match numbers::parse(text, self.decimal) {
            Ok(number) => number,
            Err(_) if numbers::is_missing(text) => return Ok(None),
            Err(Unreadable::NotANumber) => return Err(not_a_number()),
            Err(Unreadable::Ambiguous) => {
                return Err(self.bad_cell(
                    row,
                    column,
                    "may hold decimals or thousands",
                    "give --decimal comma or --decimal point",
                ));
            }
        };
        let unit = if number.unit.is_empty() { unit } else { Some(parse(number.unit).ok_or_else(not_a_number)?) };
        let unit = unit.ok_or_else(|| {
            let name = shorten(&self.headers[column].text);
            let example = if parse("K").is_some() { "T_K, T_C or T_F" } else { "P_MPa, P_bar or P_psia" };
            let fix = format!("put the unit in the header, or map it with --column '{name}=NEW', where NEW is {example}");
            self.at_header(Error::input(format!("column `{name}` has no unit that waxfit knows"), fix))
        })?;
        Ok(Some(Measure {
            value: unit.convert(number.value),
            uncertainty: number.uncertainty.map(|u| u * unit.scale),
            raw: number.value,
        }))
    }

    pub fn number(&self, row: usize, column: usize) -> Result<Option<f64>> {
        Ok(self.measure(row, column, Some(Unit::ONE), |_| None)?.map(|measure| measure.value))
    }

    /// Numbers if every cell is one or is empty, and otherwise text.
    pub fn column(&self, column: usize) -> Column {
        let mut numeric = true;
        let number = |row: usize| match numbers::parse(self.text(row, column), self.decimal) {
            Ok(number) if number.unit.is_empty() => Some(Cell::Number(number.value)),
            _ => {
                numeric = numbers::is_missing(self.text(row, column));
                numeric.then_some(Cell::Empty)
            }
        };
        let numbers = (0..self.len()).map_while(number).collect();
        if numeric { numbers } else { Column::of_texts((0..self.len()).map(|row| self.text(row, column))) }
    }

    /// The column of that name as numbers. Letter case, spaces and a unit in brackets need not match, if only one column is meant.
    pub fn numbers_called(&self, name: &str) -> Result<Option<Column>> {
        let key = Header::new(name).key();
        let alike = |header: &Header| {
            header.key() == key || Header::new(header.text.split(['(', '[']).next().unwrap_or_default()).key() == key
        };
        let similar: Vec<usize> = (0..self.headers.len()).filter(|&column| alike(&self.headers[column])).collect();
        let column = self.names().position(|own| own == name).or(similar.first().copied().filter(|_| similar.len() == 1));
        column.map(|column| (0..self.len()).map(|row| self.number(row, column)).collect()).transpose()
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new(self.len());
        for (column, name) in self.names().enumerate() {
            table.set(
                &if table.get(name).is_some() { format!("{name} {}", column + 1) } else { name.into() },
                self.column(column),
            );
        }
        table
    }
}
