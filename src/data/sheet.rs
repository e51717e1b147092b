//! A table from a file of any supported kind, with its cells still as they were written.

use super::account::{Account, ExplainedRow, Role};
pub use super::cells::Measure;
use super::cells::decimal_mark;
use super::grid::{Grid, UNCOMPUTED};
use super::headers::Header;
use super::layout::{self, Aside, Purpose};
use super::numbers::{self, Decimal};
use super::reading::Reading;
use super::{Cell, Column, File, Table, formats};
use crate::error::{Choice, Error, Kind, Message, Notice, Piece, Result, message, shorten};
use crate::fluid::units::Unit;
use std::cell::{OnceCell, RefCell};

pub struct Sheet {
    pub name: String,
    pub format: &'static str,
    /// Where in the file the table is.
    pub block: String,
    pub(super) from_simulator: bool,
    pub(super) headers: Vec<Header>,
    pub(super) asides: Vec<Aside>,
    pub(super) totals_line: Option<usize>,
    /// Where each header's column is in the grid.
    places: Vec<usize>,
    /// Whether each column holds numbers, once that has been asked.
    numeric: Vec<OnceCell<bool>>,
    header_line: usize,
    grid: Grid,
    rows: Vec<u32>,
    /// The rows that are left, once a reader has said which are no data.
    kept: OnceCell<Vec<u32>>,
    /// Nothing if the file's numbers do not agree on one.
    pub(super) decimal: Option<Decimal>,
    /// The keys of `Reading::columns` that matched.
    pub renamed: Vec<String>,
    pub(super) account: RefCell<Account>,
}

impl Sheet {
    /// `wanted` are headers that the caller expects, besides those that waxfit knows.
    pub fn read(
        file: &File,
        reading: &Reading,
        purpose: Purpose,
        wanted: &[String],
    ) -> Result<Self> {
        Self::parse(file, reading, purpose, wanted).map_err(|error| error.in_file(&file.name))
    }

    fn parse(file: &File, reading: &Reading, purpose: Purpose, wanted: &[String]) -> Result<Self> {
        let (mut format, mut cells) = formats::read(file, reading)?;
        if format == formats::olga_wax::NAME && purpose != Purpose::Any {
            let cause = "this is a wax table, which holds a simulator's results and neither a whole fluid nor measurements";
            return Err(Error::input(
                cause,
                "give the fluid that it was made from; importing the table turns it into CSV",
            ));
        }
        if let Some(area) = reading.area()?
            && cells.turned_from.is_none()
        {
            cells.grid = cells
                .grid
                .cropped(&area.lines, |column| area.columns.contains(&column))?;
        }
        if cells.grid.len() == 0 && reading.range.is_some() {
            return Err(Error::input(
                "the chosen cells are empty",
                message!["check ", Choice::Range],
            ));
        }
        if formats::digitiser::tabulate(&mut cells, format, reading, purpose, wanted)? {
            format = formats::digitiser::NAME;
        }
        let keys: Vec<String> = wanted
            .iter()
            .chain(&reading.axes)
            .chain(&reading.series)
            .chain(reading.columns.keys())
            .map(|name| Header::new(name).key())
            .collect();
        let mut layout = layout::find(cells.grid, purpose, &|header| {
            header.is_familiar() || keys.contains(&header.key())
        })?;
        layout.extent = cells.turned_from.unwrap_or(layout.extent);
        let grid = layout.grid;
        let (mut headers, mut places, mut renamed) = (Vec::new(), Vec::new(), Vec::new());
        for (place, name) in layout.names.iter().enumerate() {
            let by_key = || {
                reading.columns.iter().find(|(old, _)| {
                    !name.is_empty() && Header::new(old).key() == Header::new(name).key()
                })
            };
            let mapping = reading.columns.get_key_value(name).or_else(by_key);
            renamed.extend(mapping.map(|(old, _)| old.clone()));
            let name = mapping.map_or(name, |(_, new)| new);
            let unused = name.is_empty()
                && layout
                    .rows
                    .iter()
                    .all(|&row| grid.cell(row as usize, place).is_empty());
            if name != "ignore" && !unused {
                headers.push(Header::new(&if name.is_empty() {
                    format!("column {}", place + 1)
                } else {
                    name.clone()
                }));
                places.push(place);
            }
        }
        Ok(Self {
            numeric: vec![Default::default(); headers.len()],
            name: file.name.clone(),
            format,
            block: cells.sheet.map_or(layout.extent.clone(), |sheet| {
                format!("{sheet}!{}", layout.extent)
            }),
            from_simulator: cells.from_simulator,
            account: RefCell::new(Account::new(
                headers.len(),
                [cells.notices, layout.notices].concat(),
            )),
            headers,
            asides: layout.asides,
            totals_line: layout.totals_line,
            places,
            header_line: layout.header_line,
            decimal: reading
                .decimal
                .or_else(|| decimal_mark(&grid, &layout.rows, cells.separator)),
            grid,
            rows: layout.rows,
            kept: OnceCell::new(),
            renamed,
        })
    }

    /// Whether the table was made from a digitiser's export.
    pub fn is_digitised(&self) -> bool {
        self.format == formats::digitiser::NAME
    }

    fn rows(&self) -> &[u32] {
        self.kept.get().unwrap_or(&self.rows)
    }

    /// Leaves out the rows that `choose` gives, in order. Only the first call counts.
    pub(super) fn leave_out(&self, choose: impl FnOnce() -> Result<Vec<usize>>) -> Result<()> {
        if self.kept.get().is_none() {
            let others = choose()?;
            let kept = self
                .rows
                .iter()
                .enumerate()
                .filter(|(row, _)| others.binary_search(row).is_err());
            self.kept
                .get_or_init(|| kept.map(|(_, &place)| place).collect());
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.rows().len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.grid.line(self.rows()[row] as usize)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.headers.iter().map(|header| header.text.as_str())
    }

    pub fn text(&self, row: usize, column: usize) -> &str {
        self.grid
            .cell(self.rows()[row] as usize, self.places[column])
    }

    /// The column with the earliest of `names` that any has.
    pub(super) fn find(&self, names: &[&str]) -> Option<usize> {
        names
            .iter()
            .find_map(|name| self.headers.iter().position(|header| header.is(&[name])))
    }

    /// Whether the file gave the column no header.
    pub(super) fn is_unnamed(&self, column: usize) -> bool {
        self.headers[column].text == format!("column {}", self.places[column] + 1)
    }

    /// Whether most of the column's filled cells are numbers, or formulas for them.
    pub(super) fn is_numeric(&self, column: usize) -> bool {
        const SAMPLED: usize = 1000;
        let filled = || {
            (0..self.len())
                .map(|row| self.text(row, column))
                .filter(|text| !numbers::is_missing(text))
                .take(SAMPLED)
        };
        let is_value = |text: &&str| {
            *text == UNCOMPUTED
                || numbers::is_number(numbers::detection_limit(text).unwrap_or(text))
        };
        *self.numeric[column]
            .get_or_init(|| 2 * filled().filter(is_value).count() > filled().count())
    }

    pub(super) fn is_blank(&self, column: usize) -> bool {
        (0..self.len()).all(|row| numbers::is_missing(self.text(row, column)))
    }

    /// Records what a column is taken for.
    pub(super) fn assign(&self, column: usize, meaning: impl Into<String>, unit: &str) {
        self.account.borrow_mut().roles[column] = Some(Role {
            meaning: meaning.into(),
            unit: unit.into(),
        });
    }

    /// The columns with content that no reader has claimed.
    pub(super) fn unclaimed(&self) -> Vec<usize> {
        let roles = &self.account.borrow().roles;
        (0..roles.len())
            .filter(|&column| roles[column].is_none() && !self.is_blank(column))
            .collect()
    }

    /// Accounts for the words that are left over in the headers of the columns in use, but for those that their reader converts.
    pub(super) fn check_headers(&self, converted: &[usize]) -> Result<()> {
        let roles = self.account.borrow().roles.clone();
        for (column, header) in self.headers.iter().enumerate() {
            let has_unit = roles[column]
                .as_ref()
                .is_some_and(|role| !role.unit.is_empty());
            if !has_unit || converted.contains(&column) {
                continue;
            }
            match header.leftover() {
                Some(leftover) if leftover.is_doubtful => {
                    return Err(self.doubt(column, &leftover.words));
                }
                Some(leftover) => self.remark(|| {
                    format!(
                        "in column {}, `{}` is not used",
                        self.listed(&[column]),
                        leftover.words
                    )
                }),
                None => {}
            }
        }
        Ok(())
    }

    /// Refuses words of a header that could change what its numbers mean.
    pub(super) fn doubt(&self, column: usize, words: &str) -> Error {
        let cause = format!(
            "in column {}, `{}` could change what the numbers mean, and waxfit cannot apply it",
            self.listed(&[column]),
            shorten(words)
        );
        let fix = message![
            "convert the numbers; or, if they need none, name their quantity and unit alone with ",
            Piece::rename(&self.headers[column].text, "NEW")
        ];
        self.at_header(Error::input(cause, fix))
    }

    /// Names the lines around the table, but for those that were used.
    pub(super) fn remark_on_asides(&self, used: &[usize]) {
        const SHOWN: usize = 6;
        let unused = || {
            self.asides
                .iter()
                .filter(|aside| !used.contains(&aside.line) && !aside.cells.is_empty())
        };
        if unused().next().is_some() {
            self.remark(|| {
                let shown = unused()
                    .take(SHOWN)
                    .map(|aside| format!("line {} `{}`", aside.line, shorten(&aside.text())));
                let more = unused().count().saturating_sub(SHOWN);
                let all: Vec<String> = shown
                    .chain((more > 0).then(|| format!("and {more} more")))
                    .collect();
                format!(
                    "text around the table that gives no value: {}",
                    all.join(", ")
                )
            });
        }
    }

    /// Says what changes nothing, if the user asked how the file was understood.
    pub(super) fn remark(&self, message: impl FnOnce() -> String) {
        if self.account.borrow().rows.is_some() {
            self.report(Kind::UnusedColumns.says(message()));
        }
    }

    /// Some headers, for a message.
    pub(super) fn listed(&self, columns: &[usize]) -> String {
        const SHOWN: usize = 12;
        let names: Vec<String> = columns
            .iter()
            .take(SHOWN)
            .map(|&column| format!("`{}`", shorten(&self.headers[column].text)))
            .collect();
        names.join(", ") + if columns.len() > SHOWN { ", ..." } else { "" }
    }

    /// Records what a row is taken for, if the user asked to see that.
    pub(super) fn explain(
        &self,
        row: usize,
        fluid: &str,
        written: &str,
        meaning: impl FnOnce() -> String,
    ) {
        let explained = || ExplainedRow {
            line: self.line(row),
            fluid: fluid.into(),
            written: written.into(),
            meaning: meaning(),
        };
        self.account.borrow_mut().explain(explained);
    }

    /// How one row was interpreted.
    pub(super) fn note(&self, row: usize, message: impl FnOnce() -> String) {
        self.note_as(Kind::Interpreted, row, message);
    }

    pub(super) fn note_as(&self, kind: Kind, row: usize, message: impl FnOnce() -> String) {
        let notice = || kind.says(format!("line {}: {}", self.line(row), message()));
        self.account.borrow_mut().note(notice);
    }

    /// How the whole table was interpreted.
    pub(super) fn notify(&self, message: impl Into<Message>) {
        self.report(Kind::Interpreted.says(message));
    }

    pub(super) fn report(&self, notice: Notice) {
        self.account.borrow_mut().insist(notice);
    }

    /// What the user should know about how the file was read.
    pub fn take_notices(&self) -> Vec<Notice> {
        let notices = self.account.borrow_mut().take_notices();
        notices
            .into_iter()
            .map(|notice| notice.within(&self.name))
            .collect()
    }

    /// Refuses a mapping of a column that none of the sheets has.
    pub fn check_renamed<'a>(
        reading: &Reading,
        sheets: impl Iterator<Item = &'a Self> + Clone,
    ) -> Result<()> {
        let unused = reading
            .columns
            .keys()
            .find(|old| sheets.clone().all(|sheet| !sheet.renamed.contains(old)));
        match unused.zip(sheets.clone().last()) {
            Some((old, last)) => {
                Err(last.at_header(Error::unknown("column", old, sheets.flat_map(Self::names))))
            }
            None => Ok(()),
        }
    }

    pub fn at_row(&self, row: usize, error: Error) -> Error {
        error.at_line(self.line(row)).in_file(&self.name)
    }

    pub fn at_header(&self, error: Error) -> Error {
        error.at_line(self.header_line).in_file(&self.name)
    }

    pub(super) fn bad_cell(
        &self,
        row: usize,
        column: usize,
        cause: &str,
        fix: impl Into<Message>,
    ) -> Error {
        let (name, text) = (
            shorten(&self.headers[column].text),
            shorten(self.text(row, column)),
        );
        let cell = if text.is_empty() {
            format!("the empty cell in column `{name}`")
        } else {
            format!("`{text}` in column `{name}`")
        };
        self.at_row(row, Error::input(format!("{cell} {cause}"), fix))
    }

    pub fn number(&self, row: usize, column: usize) -> Result<Option<f64>> {
        Ok(self
            .measure(row, column, Some(Unit::ONE), |_| None)?
            .map(|measure| measure.value))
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
        if numeric {
            numbers
        } else {
            Column::of_texts((0..self.len()).map(|row| self.text(row, column)))
        }
    }

    /// The column of that name as numbers. Letter case, spaces and a unit in brackets need not match, if only one column is meant.
    pub fn numbers_called(&self, name: &str) -> Result<Option<Column>> {
        let key = Header::new(name).key();
        let alike = |header: &Header| {
            header.key() == key
                || Header::new(header.text.split(['(', '[']).next().unwrap_or_default()).key()
                    == key
        };
        let similar: Vec<usize> = (0..self.headers.len())
            .filter(|&column| alike(&self.headers[column]))
            .collect();
        let column = self
            .names()
            .position(|own| own == name)
            .or(similar.first().copied().filter(|_| similar.len() == 1));
        column
            .map(|column| {
                (0..self.len())
                    .map(|row| self.number(row, column))
                    .collect()
            })
            .transpose()
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new(self.len());
        for (column, name) in self.names().enumerate() {
            table.set(
                &if table.get(name).is_some() {
                    format!("{name} {}", column + 1)
                } else {
                    name.into()
                },
                self.column(column),
            );
        }
        table
    }
}
