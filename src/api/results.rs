//! What results have in common: tables, and a way to stop long work.

use crate::campaign::outcome::Outcome;
use crate::data::{self, Cell};
use crate::error::{Error, Failure, Keys, Result, notice};
use crate::fit::Progress;
use crate::present::figure::Figure;
use crate::present::output::Output;
use crate::report::writer::{Entry, Writer};
use indexmap::IndexMap;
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
        std::fmt::Display::fmt(&crate::report::aligned::Aligned::of(&self.0), f)
    }
}

/// Tables and figures by name, with all that the user should be told. The main table and figure have the empty name.
#[derive(Debug, Clone, Default)]
pub struct Results(pub(super) Content);

#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Content {
    tables: IndexMap<String, data::Table>,
    figures: IndexMap<String, Figure>,
    findings: Vec<String>,
    warnings: Vec<String>,
    failures: Vec<String>,
}

impl Results {
    pub(super) fn of(output: Output) -> Self {
        Self(Content {
            warnings: notice::folded(&output.all_warnings(), &Keys),
            tables: output
                .tables
                .into_iter()
                .map(|(part, table)| (part.name().into(), table))
                .collect(),
            figures: output.figures,
            findings: output.findings,
            failures: output.failures,
        })
    }

    /// The names lose that of `stage`, if there is one.
    pub(super) fn of_outcome(outcome: Outcome, stage: &str) -> Self {
        let own = |name: String| {
            name.strip_prefix(stage)
                .map_or(name.clone(), |part| part.trim_start_matches('.').into())
        };
        Self(Content {
            warnings: notice::folded(&outcome.warnings, &Keys),
            tables: outcome
                .tables
                .into_iter()
                .map(|(name, table)| (own(name), table))
                .collect(),
            figures: outcome
                .figures
                .into_iter()
                .map(|(name, figure)| (own(name), figure))
                .collect(),
            findings: outcome.findings,
            failures: outcome.failures,
        })
    }

    /// Each table with its name.
    pub fn tables(&self) -> impl Iterator<Item = (&str, Table)> {
        self.0
            .tables
            .iter()
            .map(|(name, table)| (name.as_str(), Table(table.clone())))
    }

    /// The names of the figures.
    pub fn figures(&self) -> impl Iterator<Item = &str> {
        self.0
            .figures
            .iter()
            .filter(|(_, figure)| !figure.is_empty())
            .map(|(name, _)| name.as_str())
    }

    /// Draws a figure.
    pub fn svg(&self, name: &str) -> Result<String> {
        crate::report::chart::svg(
            self.0
                .figures
                .get(name)
                .ok_or_else(|| Error::unknown("figure", name, self.figures()))?,
        )
    }

    /// What was found, in plain words.
    pub fn findings(&self) -> &[String] {
        &self.0.findings
    }

    /// All that was assumed, and all that is doubtful.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Each point that failed to solve.
    pub fn failures(&self) -> &[String] {
        &self.0.failures
    }
}

/// Writes a file as the command does. One that is there, and is not waxfit's own as it wrote it, is kept under a new name.
/// Returns a warning if that happened.
pub fn write_file(path: impl AsRef<std::path::Path>, bytes: Vec<u8>) -> Result<Vec<String>> {
    let notices = Writer::default().write(vec![Entry::new(path.as_ref(), bytes)])?;
    Ok(notice::listed(&notices, &Keys))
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
        if self.0.load(Ordering::Relaxed) {
            Err(Failure::Interrupted)
        } else {
            Ok(())
        }
    }
}
