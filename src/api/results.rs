//! What results have in common: tables, and a way to stop long work.

use crate::data::{self, Cell};
use crate::error::Failure;
use crate::fit::Progress;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Results with the same columns as the command's CSV files. It prints as the command prints it.
#[derive(Debug, Clone)]
pub struct Table(pub(super) data::Table);

/// A cell of a [`Table`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Value<'a> {
    /// There is none. The row's `reason` says why.
    Empty,
    /// Always finite.
    Number(f64),
    /// A name, a status or a reason.
    Text(&'a str),
}

impl Table {
    /// The columns' names, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.columns.keys().map(String::as_str)
    }

    /// The cells of a column, if there is one of that name.
    pub fn column(&self, name: &str) -> Option<impl ExactSizeIterator<Item = Value<'_>> + use<'_>> {
        let column = self.0.get(name)?;
        Some((0..self.0.len()).map(move |row| match column.get(row) {
            Cell::Empty => Value::Empty,
            Cell::Number(number) => Value::Number(*number),
            Cell::Text(text) => Value::Text(text),
        }))
    }
}

impl std::fmt::Display for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&crate::report::tables::text(&self.0))
    }
}

/// Stops a fit or a campaign from another thread. The work then returns [`Failure::Interrupted`].
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks all work that holds a clone of this to stop.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Progress for Interrupt {
    fn task(&self, _: &str, _: usize) -> Box<dyn Fn() + Sync + '_> {
        Box::new(|| {})
    }

    fn check(&self) -> Result<(), Failure> {
        if self.0.load(Ordering::Relaxed) { Err(Failure::Interrupted) } else { Ok(()) }
    }
}
