//! Points that were read off a plot with WebPlotDigitizer or Engauge. An export names its series and not its axes, so
//! the user names the axes, and the series are put one below another in a table with those headers.

use super::format::{Cells, Format, damaged, listed, stored_number};
use crate::data::grid::Grid;
use crate::data::headers::Header;
use crate::data::labels::Label;
use crate::data::layout::Purpose;
use crate::data::numbers::{self, Decimal, is_missing, is_number};
use crate::data::reading::Reading;
use crate::error::{Choice, Error, Kind, Notice, Result, message, shorten};
use crate::fluid::Library;
use indexmap::IndexSet;
use serde::Deserialize;
use std::collections::HashSet;

pub const NAME: &str = "digitiser's export";

/// WebPlotDigitizer's project.
pub const PROJECT: Format<str> = Format {
    name: "WebPlotDigitizer project",
    recognises: |text| {
        text.trim_start().starts_with('{')
            && (text.contains("\"datasetColl\"") || text.contains("\"dataSeries\""))
    },
    read: read_project,
};

/// Two numbers on every line, and no header that could show which mark separates them.
pub const PAIRS: Format<str> = Format {
    name: super::delimited::FORMAT.name,
    recognises: |text| separator_of_pairs(text).is_some(),
    read: read_pairs,
};

fn separator_of_pairs(text: &str) -> Option<&'static str> {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines().next()?;
    [";", "\t", ", ", " ", ","].into_iter().find(|separator| {
        lines().all(|line| {
            line.split_once(separator)
                .is_some_and(|(x, y)| is_number(x) && is_number(y) && !y.contains(separator))
        })
    })
}

fn read_pairs(text: &str, _: &Reading) -> Result<Cells> {
    let separator = separator_of_pairs(text).unwrap_or(",");
    let mut cells = Cells::default();
    for (line, content) in (1..).zip(text.lines()) {
        cells.grid.push(line, content.trim().split(separator))?;
    }
    Ok(cells)
}

#[derive(Deserialize)]
struct Project {
    #[serde(default, rename = "axesColl")]
    axes: Vec<ProjectAxes>,
    #[serde(default, rename = "datasetColl", alias = "dataSeries")]
    datasets: Vec<ProjectDataset>,
    /// Before version 4, the whole project stands under this key.
    wpd: Option<Box<Project>>,
}

#[derive(Deserialize)]
struct ProjectAxes {
    name: String,
    #[serde(rename = "type")]
    kind: Option<String>,
}

#[derive(Deserialize)]
struct ProjectDataset {
    name: String,
    #[serde(default, rename = "axesName")]
    axes: String,
    #[serde(default)]
    data: Vec<ProjectPoint>,
}

/// Its `x` and `y` are pixels, and are not read.
#[derive(Deserialize)]
struct ProjectPoint {
    /// In the units of the axes, even if they are logarithmic.
    value: Option<Vec<serde_json::Value>>,
}

/// Gives the datasets of one pair of axes as Engauge would stack them. A line is then a point's place in that list.
fn read_project(text: &str, reading: &Reading) -> Result<Cells> {
    let mut project: Project =
        serde_json::from_str(text).map_err(|error| damaged(&error).at_line(error.line()))?;
    if let Some(inner) = project.wpd.take() {
        project = *inner;
    }
    if reading.range.is_some() {
        return Err(Error::idle(Choice::Range, "a project has no cells"));
    }
    if reading.axes.is_empty() {
        return Err(without_axes(project.datasets.len()));
    }
    let (empty, filled): (Vec<_>, Vec<_>) =
        project.datasets.iter().partition(|own| own.data.is_empty());
    let in_use: IndexSet<&str> = filled.iter().map(|own| own.axes.as_str()).collect();
    let chosen = chosen_axes(&in_use, reading)?;
    let described = project.axes.iter().find(|own| own.name == chosen);
    if let Some(kind) = described.and_then(|own| own.kind.as_deref())
        && kind != "XYAxes"
    {
        return Err(Error::input(
            format!(
                "the axes are `{}`, and not those of an X-Y plot",
                shorten(kind)
            ),
            "export the points as CSV, and add a first row that names each column with its unit",
        ));
    }

    let mut cells = Cells {
        sheet: reading.sheet.as_ref().map(|_| chosen.into()),
        ..Cells::default()
    };
    let grid = &mut cells.grid;
    for dataset in filled.iter().filter(|own| own.axes == chosen) {
        grid.push(grid.len() + 1, ["x", &dataset.name])?;
        for (place, point) in (1..).zip(&dataset.data) {
            let values = point.value.iter().flatten().map(serde_json::Value::as_f64);
            let [Some(x), Some(y)] = values.collect::<Vec<_>>()[..] else {
                let name = shorten(&dataset.name);
                return Err(Error::input(
                    format!("point {place} of `{name}` has no `value` of two numbers"),
                    "calibrate the axes as an X-Y plot, and save the project again",
                ));
            };
            grid.push(grid.len() + 1, [x, y].map(stored_number))?;
        }
    }
    if !empty.is_empty() {
        let names = listed(empty.iter().map(|own| &own.name));
        let said = format!("datasets without points: {names}");
        cells.notices.push(Kind::SkippedRows.says(said));
    }
    Ok(cells)
}

/// Each pair of axes may show other quantities, so only one is read, as one sheet of a workbook is.
fn chosen_axes<'a>(in_use: &IndexSet<&'a str>, reading: &Reading) -> Result<&'a str> {
    match (&reading.sheet, in_use.first()) {
        (_, None) => Err(no_points()),
        (Some(name), _) => in_use
            .get(name.as_str())
            .copied()
            .ok_or_else(|| Error::unknown("pair of axes", name, in_use)),
        (None, Some(only)) if in_use.len() == 1 => Ok(only),
        (None, Some(first)) => Err(Error::input(
            format!(
                "the datasets are on {} pairs of axes, which may show different quantities: {}",
                in_use.len(),
                listed(in_use)
            ),
            message![
                "export the datasets of one pair as CSV; or choose a pair, as in ",
                Choice::Sheet.set_to(&shorten(first))
            ],
        )),
    }
}

fn no_points() -> Error {
    Error::input("the export has no points", "mark some, and save it again")
}

fn without_axes(series: usize) -> Error {
    let axes = Choice::Axes.set_to("x,T_K");
    let fix = if series > 1 {
        let names = Choice::Series.set_to("solute");
        message![
            "give the headers of its two axes, as in ",
            axes,
            ", and of the column for its series' names, as in ",
            names
        ]
    } else {
        message!["give the headers of its two axes, as in ", axes]
    };
    Error::input(
        "this is a digitiser's export, which does not say what its axes are",
        fix,
    )
}

/// Where the points of one series are in the grid.
struct Series<'a> {
    /// Empty if the export gives none.
    name: &'a str,
    rows: std::ops::Range<usize>,
    x_column: usize,
    y_column: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// One series without a header.
    Bare,
    /// WebPlotDigitizer's: a row of names over a row of `X,Y,X,Y`.
    SideBySide,
    /// Engauge's: blocks under `x,NAME`, `x,NAME,NAME` or `x,NAME,x,NAME`.
    Blocks,
}

struct Export<'a> {
    grid: &'a Grid,
    form: Form,
    /// The rows above this one are titles.
    top: usize,
    series: Vec<Series<'a>>,
}

/// Whether Engauge gave the curve its name.
fn is_default_name(name: &str) -> bool {
    name.strip_prefix("Curve")
        .is_some_and(|number| number.trim().parse::<u32>().is_ok())
}

/// Whether the name is one that a series has, and a column of a plain table hardly.
fn names_a_series(name: &str) -> bool {
    is_default_name(name)
        || !is_number(name) && !matches!(Label::parse(name, &Library::built_in()), Label::Unknown)
}

/// Whether the name is a quantity's with its unit, such as `T_K`, and not a value such as `10 MPa`.
fn names_a_quantity(name: &str) -> bool {
    let header = Header::new(name);
    let has_unit = matches!(header.temperature(), Some(Some(_)))
        || matches!(header.pressure(), Some((_, Some(_))))
        || header.amount().is_some();
    let has_value = name
        .split([' ', '='])
        .any(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    has_unit && !has_value && !names_a_series(name)
}

impl<'a> Export<'a> {
    fn find(grid: &'a Grid, reading: &Reading) -> Option<Self> {
        const TITLES: usize = 20;
        let body = (0..grid.len().min(TITLES)).find(|&row| {
            // A title or the name of a series may be a number too.
            let is_title = row == 0 && grid.width(row) == 1;
            let has_names = row + 1 < grid.len() && is_x_y(grid, row + 1);
            starts_with_number(grid, row) && !is_title && !has_names
        })?;
        match body.checked_sub(1) {
            None => Self::bare(grid),
            Some(header) if is_x_y(grid, header) => Some(Self::side_by_side(grid, header)),
            Some(header) => Self::blocks(grid, header, reading),
        }
    }

    fn bare(grid: &'a Grid) -> Option<Self> {
        let only = Series {
            name: "",
            rows: 0..grid.len(),
            x_column: 0,
            y_column: 1,
        };
        let is_pair = grid.width(0) == 2 && grid.cells(0).all(is_number);
        let is_continued = grid.len() == 1 || starts_with_number(grid, 1);
        (is_pair && is_continued).then(|| Self {
            grid,
            form: Form::Bare,
            top: 0,
            series: vec![only],
        })
    }

    fn side_by_side(grid: &'a Grid, header: usize) -> Self {
        let names = header.checked_sub(1);
        let series = (0..grid.width(header)).step_by(2).map(|column| Series {
            name: names.map_or("", |row| grid.cell(row, column)),
            rows: header + 1..grid.len(),
            x_column: column,
            y_column: column + 1,
        });
        Self {
            grid,
            form: Form::SideBySide,
            top: names.unwrap_or(header),
            series: series.collect(),
        }
    }

    fn blocks(grid: &'a Grid, first: usize, reading: &Reading) -> Option<Self> {
        // Engauge's header for gnuplot is a comment.
        let start = |row: usize| grid.cell(row, 0).trim_start_matches(['#', ' ']);
        let label = start(first);
        if label.is_empty() {
            return None;
        }
        // A curve without points leaves its header just above the next.
        let headers: Vec<usize> = (0..grid.len()).filter(|&row| start(row) == label).collect();
        // The label of the x axis can be changed.
        let is_engauge = label == "x"
            || grid.cells(first).any(is_default_name)
            || headers.len() > 1 && !reading.axes.is_empty();
        if !is_engauge {
            return None;
        }
        let ends = headers.iter().copied().skip(1).chain([grid.len()]);
        let mut series = Vec::new();
        for (&header, end) in headers.iter().zip(ends) {
            let mut x_column = 0;
            let width = grid.width(header).max(2);
            for column in 1..width {
                let name = grid.cell(header, column);
                if name == label && column > x_column + 1 && column + 1 < width {
                    x_column = column;
                } else {
                    series.push(Series {
                        name,
                        rows: header + 1..end,
                        x_column,
                        y_column: column,
                    });
                }
            }
        }
        Some(Self {
            grid,
            form: Form::Blocks,
            top: *headers.first()?,
            series,
        })
    }

    fn names(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.series.iter().map(|series| series.name)
    }

    /// Whether each block has the same header, as one table has that runs over several pages.
    fn has_one_header(&self) -> bool {
        let is_like_the_first = |series: &Series| {
            let header = self.grid.cells(series.rows.start - 1);
            series.y_column > 1 || header.eq(self.grid.cells(self.top))
        };
        self.series.iter().all(is_like_the_first)
    }

    /// A table such as `x,T_K` has the shape of an export too. `wanted` are the headers that a formula names.
    fn is_plain_table(&self, reading: &Reading, purpose: Purpose, wanted: &[String]) -> bool {
        let is_same = |own: &str, name: &str| Header::new(own).key() == Header::new(name).key();
        let is_wanted = |name: &str| wanted.iter().any(|own| is_same(own, name));
        let is_renamed = |name: &str| reading.columns.keys().any(|own| is_same(own, name));
        let is_single = self.series.len() == 1;
        let takes_any = purpose == Purpose::Any;
        match self.form {
            Form::Bare => false,
            Form::SideBySide => {
                let is_untitled = self.names().all(str::is_empty);
                let is_asked_for = takes_any || is_wanted("Y") || is_renamed("Y");
                reading.axes.is_empty() && is_single && (is_untitled || is_asked_for)
            }
            Form::Blocks if !self.has_one_header() => false,
            Form::Blocks if self.names().any(names_a_quantity) => true,
            Form::Blocks if !reading.axes.is_empty() => false,
            Form::Blocks if self.names().any(is_wanted) => true,
            Form::Blocks if takes_any && !self.names().any(is_default_name) => true,
            Form::Blocks if self.names().all(names_a_series) => {
                is_single && self.names().all(is_renamed)
            }
            Form::Blocks => {
                let is_known = |name: &str| is_renamed(name) || Header::new(name).is_familiar();
                self.names().any(is_known)
            }
        }
    }

    /// Refuses a reading under which series would be mixed, or which has no use.
    fn check_names(&self, reading: &Reading) -> Result<()> {
        let count = self.series.len();
        if count > 1 && reading.series.is_none() {
            return Err(Error::input(
                format!("the export has {count} series: {}", listed(self.names())),
                message![
                    "give the header of the column that their names fill, as in ",
                    Choice::Series.set_to("solute")
                ],
            ));
        }
        if count == 1 && reading.series.is_some() && self.names().all(str::is_empty) {
            let why = "the export does not name its series";
            return Err(Error::idle(Choice::Series, why));
        }
        let mut seen = HashSet::new();
        let unclear = self
            .names()
            .find(|name| count > 1 && name.is_empty() || !seen.insert(*name));
        let cause = match unclear {
            None => return Ok(()),
            Some("") => "a series has no name".into(),
            Some(name) => format!("two series are called `{}`", shorten(name)),
        };
        Err(Error::input(cause, "give each series a name of its own"))
    }

    /// Refuses a row whose cells cannot be placed. Spaces leave no trace of an empty cell.
    fn check_widths(&self, is_aligned: bool) -> Result<()> {
        for block in self.series.chunk_by(|one, next| one.rows == next.rows) {
            let Some(last) = block.last() else { continue };
            let width = last.y_column + 1;
            for row in last.rows.clone() {
                let filled = self.grid.filled(row).count();
                let found = self.grid.width(row);
                if found > width || is_aligned && filled < width {
                    return Err(Error::input(
                        format!("the row has {filled} values, but the export has {width} columns"),
                        "export the points alone, separated by semicolons or tabs",
                    )
                    .at_line(self.grid.line(row)));
                }
            }
        }
        Ok(())
    }

    /// A digitiser does not group thousands, so a mark that is alone in the export is the decimal one.
    fn decimal_mark(&self) -> Option<Decimal> {
        let has = |mark: char| {
            self.series.iter().any(|series| {
                series.rows.clone().any(|row| {
                    self.grid.cell(row, series.x_column).contains(mark)
                        || self.grid.cell(row, series.y_column).contains(mark)
                })
            })
        };
        match (has('.'), has(',')) {
            (true, true) => None,
            (false, true) => Some(Decimal::Comma),
            (_, false) => Some(Decimal::Point),
        }
    }

    fn coordinate(&self, row: usize, column: usize, decimal: Option<Decimal>) -> Result<String> {
        let text = self.grid.cell(row, column);
        let cause = match numbers::parse(text, decimal) {
            Ok(number) if number.unit.is_empty() && number.uncertainty.is_none() => {
                return Ok(stored_number(number.value));
            }
            Err(numbers::Unreadable::Ambiguous) => {
                format!("`{text}` is ambiguous, since the export has both decimal marks")
            }
            _ if text.is_empty() => "a point has only one of its two coordinates".into(),
            _ => format!("`{}` is not a number", shorten(text)),
        };
        Err(
            Error::input(cause, "correct it, or export the points again")
                .at_line(self.grid.line(row)),
        )
    }

    fn shares_x(&self) -> bool {
        self.series
            .iter()
            .any(|own| own.y_column > own.x_column + 1)
    }

    fn table(&self, reading: &Reading, notices: &mut Vec<Notice>) -> Result<Grid> {
        let mut table = Grid::default();
        for title in 0..self.top {
            table.push(self.grid.line(title), self.grid.cells(title))?;
        }
        table.push(self.grid.line(self.top), reading.headers_of_export()?)?;
        let decimal = reading.decimal.or_else(|| self.decimal_mark());
        let shares_x = self.shares_x();
        let mut empty = Vec::new();
        for series in &self.series {
            let before = table.len();
            for row in series.rows.clone() {
                let lacks = |column: usize| is_missing(self.grid.cell(row, column));
                if lacks(series.y_column) && (shares_x || lacks(series.x_column)) {
                    continue;
                }
                let x = self.coordinate(row, series.x_column, decimal)?;
                let y = self.coordinate(row, series.y_column, decimal)?;
                let name = reading.series.as_ref().map(|_| series.name.to_owned());
                table.push(self.grid.line(row), [x, y].into_iter().chain(name))?;
            }
            if table.len() == before {
                empty.push(series.name);
            }
        }
        if empty.len() == self.series.len() {
            return Err(no_points());
        }
        if !empty.is_empty() {
            notices
                .push(Kind::Interpreted.says(format!("series without points: {}", listed(empty))));
        }
        if shares_x {
            notices.push(Kind::Interpreted.says(
                "the series share one column of x, where Engauge may interpolate and extrapolate; for the marked points alone, export raw Xs and Ys",
            ));
        }
        if reading.series.is_none() && !self.names().all(str::is_empty) {
            let said = format!("the series' name, `{}`, is not used", listed(self.names()));
            notices.push(Kind::UnusedColumns.says(said));
        }
        Ok(table)
    }
}

fn starts_with_number(grid: &Grid, row: usize) -> bool {
    grid.filled(row).next().is_some_and(is_number)
}

/// Whether the row is `X,Y`, once or more.
fn is_x_y(grid: &Grid, row: usize) -> bool {
    let expected = ["X", "Y"].into_iter().cycle();
    grid.width(row).is_multiple_of(2)
        && grid.cells(row).zip(expected).all(|(cell, own)| cell == own)
}

/// If the cells of a file in `format` are an export, makes them a table with the user's headers, and says so.
pub fn tabulate(
    cells: &mut Cells,
    format: &str,
    reading: &Reading,
    purpose: Purpose,
    wanted: &[String],
) -> Result<bool> {
    let is_project = format == PROJECT.name;
    let is_text = format == PAIRS.name;
    let export = if is_project || is_text || cells.sheet.is_some() {
        Export::find(&cells.grid, reading)
    } else {
        None
    };
    let export = match export {
        Some(own) if is_project || !own.is_plain_table(reading, purpose, wanted) => own,
        _ => {
            let why = "the file is not a digitiser's export";
            let idle = reading.choices_of_export();
            cells
                .notices
                .extend(idle.map(|choice| Notice::idle(choice, why)));
            return Ok(false);
        }
    };
    let top_line = cells.grid.line(export.top);
    if reading.axes.is_empty() {
        let refusal = if export.form == Form::Bare {
            let fix = message![
                "add a first row that names each column with its unit; for a digitiser's export, give the headers of its two axes, as in ",
                Choice::Axes.set_to("x,T_K")
            ];
            Error::input("the table has no header", fix)
        } else {
            without_axes(export.series.len())
        };
        return Err(refusal.at_line(top_line));
    }
    export.check_widths(is_text && cells.separator.is_none())?;
    export.check_names(reading)?;
    let table = export.table(reading, &mut cells.notices)?;
    let last_line = cells.grid.line(cells.grid.len() - 1);
    cells.turned_from = Some(if is_project {
        "its datasets".into()
    } else {
        format!("lines {top_line} to {last_line}")
    });
    cells.grid = table;
    cells.separator = None;
    Ok(true)
}
