//! The table that stages pass to each other and to the report.

use super::dimension::Dimension;
use crate::error::{Error, Result};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::Arc;

/// A number is always finite: what has no value is `Empty`.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(untagged)]
pub enum Cell {
    #[default]
    Empty,
    Number(f64),
    Text(Arc<String>),
}

impl Cell {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(value) = self {
            Some(*value)
        } else {
            None
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self {
            Some(text)
        } else {
            None
        }
    }

    /// With numbers cut to `digits` significant digits.
    pub fn rounded(&self, digits: usize) -> String {
        self.number().map_or_else(
            || self.to_string(),
            |value| crate::math::significant(value, digits),
        )
    }
}

/// A whole number is written without a decimal point, so that counts stay integers in JSON.
impl Serialize for Cell {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_unit(),
            Self::Number(value) if value.fract() == 0.0 && value.abs() < 1e15 => {
                serializer.serialize_i64(*value as i64)
            }
            Self::Number(value) => serializer.serialize_f64(*value),
            Self::Text(text) => serializer.serialize_str(text),
        }
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Number(value) => f.write_str(&crate::math::significant(*value, 12)),
            Self::Text(text) => f.write_str(text),
        }
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        if value.is_finite() {
            Self::Number(value + 0.0)
        } else {
            Self::Empty
        }
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        if text.is_empty() {
            Self::Empty
        } else {
            Self::Text(Arc::new(text))
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// The last cell repeats to the end of the table, so a constant column stores one.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Column(Vec<Cell>);

impl Column {
    pub fn constant(cell: impl Into<Cell>) -> Self {
        Self(vec![cell.into()])
    }

    /// Stores each distinct text once.
    pub fn of_texts<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let (mut known, mut last) = (HashMap::new(), ("", Cell::Empty));
        let shared = |text: &'a str| {
            if text != last.0 {
                last = (
                    text,
                    if known.len() < 10_000 {
                        known
                            .entry(text)
                            .or_insert_with(|| Cell::from(text))
                            .clone()
                    } else {
                        text.into()
                    },
                );
            }
            last.1.clone()
        };
        texts.map(shared).collect()
    }

    /// Sets the cell of the row after the last one that was set.
    pub fn push(&mut self, row: usize, cell: Cell) {
        if self.0.last() != Some(&cell) {
            self.0
                .resize(row, self.0.last().cloned().unwrap_or_default());
            self.0.push(cell);
        }
    }

    pub fn get(&self, row: usize) -> &Cell {
        self.0.get(row).or(self.0.last()).unwrap_or(&Cell::Empty)
    }

    /// All later rows repeat the last of so many.
    pub fn stored(&self) -> usize {
        self.0.len()
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(|cell| *cell == Cell::Empty)
    }

    pub fn has_text(&self) -> bool {
        self.0.iter().any(|cell| cell.text().is_some())
    }

    /// Whether every number in it is whole.
    pub fn is_whole(&self) -> bool {
        self.0
            .iter()
            .filter_map(Cell::number)
            .all(|value| value.fract() == 0.0 && value.abs() < 1e15)
    }
}

impl<T: Into<Cell>> FromIterator<T> for Column {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut column = Self::default();
        for (row, value) in values.into_iter().enumerate() {
            column.push(row, value.into());
        }
        column.0.shrink_to_fit();
        column
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Table {
    /// By column. Nothing is known of a user's own columns.
    dimensions: IndexMap<String, Dimension>,
    rows: usize,
    pub columns: IndexMap<String, Arc<Column>>,
    /// Its file is absent, so its columns are not all known: any name then gives a blank column.
    pub open: bool,
}

impl Table {
    pub fn new(rows: usize) -> Self {
        Self {
            rows,
            ..Self::default()
        }
    }

    pub fn of_rows(names: &[impl AsRef<str>], rows: &[Vec<Cell>]) -> Self {
        let mut table = Self::new(rows.len());
        for (k, name) in names.iter().enumerate() {
            table.fill(name.as_ref(), rows.iter().map(|row| row.get(k).cloned()));
        }
        table
    }

    pub fn len(&self) -> usize {
        self.rows
    }

    /// Adds a column, or replaces the one of that name.
    pub fn set(&mut self, name: &str, column: Column) {
        self.columns.insert(name.into(), Arc::new(column));
    }

    pub fn fill<T: Into<Cell>>(&mut self, name: &str, cells: impl IntoIterator<Item = T>) {
        self.set(name, cells.into_iter().collect());
    }

    /// Gives those of these columns that it has a dimension.
    pub fn mark(&mut self, names: &[&str], dimension: Dimension) {
        let present = names
            .iter()
            .filter(|name| self.columns.contains_key(**name));
        self.dimensions
            .extend(present.map(|&name| (name.to_owned(), dimension)));
    }

    pub fn dimension(&self, name: &str) -> Option<Dimension> {
        self.dimensions.get(name).copied()
    }

    /// The first column of a dimension.
    pub fn marked(&self, dimension: Dimension) -> Option<&Column> {
        let mut columns = self.columns.iter();
        let (_, column) = columns.find(|(name, _)| self.dimension(name) == Some(dimension))?;
        Some(column)
    }

    /// For a table that the user's formulas add to, whose columns would otherwise be shown in mixed units.
    pub fn without_units(mut self) -> Self {
        self.dimensions
            .retain(|_, dimension| *dimension == Dimension::Weight);
        self
    }

    /// With a constant column in front.
    pub fn labelled(mut self, name: &str, label: impl Into<Cell>) -> Self {
        self.columns
            .shift_insert(0, name.into(), Arc::new(Column::constant(label)));
        self
    }

    pub fn get(&self, name: &str) -> Option<&Column> {
        self.columns.get(name).map(Arc::as_ref)
    }

    pub fn column(&self, name: &str) -> Result<&Column> {
        static BLANK: Column = Column(Vec::new());
        self.get(name)
            .or(self.open.then_some(&BLANK))
            .ok_or_else(|| Error::unknown("column", name, self.columns.keys()))
    }

    /// Empty if there is no such column.
    pub fn cell(&self, name: &str, row: usize) -> &Cell {
        self.get(name)
            .map_or(&Cell::Empty, |column| column.get(row))
    }

    pub fn select(&self, names: &[impl AsRef<str>]) -> Result<Self> {
        let pick = |name: &str| {
            self.column(name).map(|_| {
                (
                    name.to_owned(),
                    self.columns.get(name).cloned().unwrap_or_default(),
                )
            })
        };
        Ok(Self {
            columns: names
                .iter()
                .map(|name| pick(name.as_ref()))
                .collect::<Result<_>>()?,
            dimensions: self.dimensions.clone(),
            ..*self
        })
    }

    pub fn take(&self, rows: &[usize]) -> Self {
        let mut table = Self {
            open: self.open,
            dimensions: self.dimensions.clone(),
            ..Self::new(rows.len())
        };
        self.columns.iter().for_each(|(name, column)| {
            table.fill(name, rows.iter().map(|&row| column.get(row).clone()))
        });
        table
    }

    /// One below another. A column that a table lacks is empty there.
    pub fn stack(tables: &[Self]) -> Self {
        if let [table] = tables {
            return table.clone();
        }
        let mut stacked = Self {
            open: tables.iter().all(|table| table.open),
            dimensions: tables
                .iter()
                .flat_map(|table| table.dimensions.clone())
                .collect(),
            ..Self::new(tables.iter().map(Self::len).sum())
        };
        for name in tables.iter().flat_map(|table| table.columns.keys()) {
            if stacked.get(name).is_none() {
                let parts = tables.iter().map(|table| (table.rows, table.get(name)));
                stacked.fill(
                    name,
                    parts.flat_map(|(rows, column)| {
                        (0..rows).map(move |row| column.map(|column| column.get(row).clone()))
                    }),
                );
            }
        }
        stacked
    }

    /// The rows of each combination of values in `by`, in order of first appearance.
    pub fn groups(&self, by: &[impl AsRef<str>]) -> Result<Vec<Vec<usize>>> {
        let columns = by
            .iter()
            .map(|name| self.column(name.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        let (mut groups, mut current) = (IndexMap::<Vec<String>, Vec<usize>>::new(), 0);
        for row in 0..self.rows {
            if row == 0
                || columns
                    .iter()
                    .any(|column| column.get(row) != column.get(row - 1))
            {
                let entry = groups.entry(
                    columns
                        .iter()
                        .map(|column| column.get(row).to_string())
                        .collect(),
                );
                current = entry.index();
                entry.or_default();
            }
            groups[current].push(row);
        }
        Ok(groups.into_values().collect())
    }

    /// Each row's group, numbered from zero.
    pub fn group_numbers(&self, by: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        let mut numbers = vec![0; self.rows];
        self.groups(by)?
            .iter()
            .enumerate()
            .for_each(|(number, rows)| rows.iter().for_each(|&row| numbers[row] = number));
        Ok(numbers)
    }

    /// Adds the columns that this table lacks, from the one row of `other` that agrees on `on`.
    pub fn join(mut self, other: &Self, on: &[String]) -> Result<Self> {
        let key = |keys: &Self, row: usize| {
            keys.columns
                .values()
                .map(|column| column.get(row).to_string())
                .collect::<Vec<_>>()
        };
        let (left, right, mut index) = (self.select(on)?, other.select(on)?, HashMap::new());
        if let Some(row) =
            (0..other.rows).find(|&row| index.insert(key(&right, row), row).is_some())
        {
            let cause = format!(
                "the joined table has several rows for {}",
                key(&right, row).join(", ")
            );
            return Err(Error::input(
                cause,
                "join on more columns, or summarise that table first",
            ));
        }
        let partners: Vec<Option<usize>> = (0..self.rows)
            .map(|row| index.get(&key(&left, row)).copied())
            .collect();
        self.open |= other.open;
        for (name, column) in &other.columns {
            if self.get(name).is_none() {
                self.dimensions
                    .extend(other.dimension(name).map(|own| (name.clone(), own)));
                self.fill(
                    name,
                    partners
                        .iter()
                        .map(|partner| partner.map(|row| column.get(row).clone())),
                );
            }
        }
        Ok(self)
    }
}
