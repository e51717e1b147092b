//! Results go to standard output; progress, warnings and errors to standard error.

use super::wording::Flags;
use crate::data::Table;
use crate::error::{Error, Notice, Result, notice};
use crate::fit::Progress;
use crate::present::units::Units;
use crate::report::aligned::Aligned;
use crate::report::{printable, tables};
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{IsTerminal, Write};

/// Lines of one list beyond this many are only counted.
const LISTED: usize = 20;

pub struct Console {
    pub json: bool,
    pub units: Units,
    pub flags: Flags,
    quiet: bool,
    bars: Option<MultiProgress>,
}

impl Console {
    pub fn new(json: bool, quiet: bool, units: Units, flags: Flags) -> Self {
        Self {
            flags,
            json,
            units,
            quiet,
            bars: (!quiet && std::io::stderr().is_terminal()).then(MultiProgress::new),
        }
    }

    /// A reader that has closed the pipe wants no more, which is no error.
    fn write(&self, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
        let mut out = std::io::BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                Err(Error::io("standard output", error))
            }
            _ => Ok(()),
        }
    }

    pub fn text(&self, text: &str) -> Result<()> {
        self.write(|out| out.write_all(text.as_bytes()))
    }

    /// One or the other, as `--json` says.
    pub fn result<T: std::fmt::Display>(
        &self,
        json: &impl serde::Serialize,
        text: impl FnOnce() -> T,
    ) -> Result<()> {
        if !self.json {
            return self.write(|out| write!(out, "{}", text()));
        }
        self.write(|out| {
            let mut buffered = std::io::BufWriter::with_capacity(1 << 16, out);
            serde_json::to_writer(&mut buffered, json)?;
            writeln!(buffered).and_then(|()| buffered.flush())
        })
    }

    pub fn table(&self, table: &Table) -> Result<()> {
        self.result(&tables::Records(table), || Aligned::of(table))
    }

    fn aside(&self, line: &str) {
        let write = || drop(writeln!(std::io::stderr(), "{line}"));
        self.bars
            .as_ref()
            .map_or_else(write, |bars| bars.suspend(write));
    }

    pub fn note(&self, line: &str) {
        if !self.quiet {
            self.aside(&printable(line));
        }
    }

    fn list(&self, prefix: &str, lines: &[String], most: usize) {
        lines
            .iter()
            .take(most)
            .for_each(|line| self.aside(&format!("{prefix}: {}", printable(line))));
        if lines.len() > most {
            self.aside(&format!("{prefix}: and {} more", lines.len() - most));
        }
    }

    pub fn warnings(&self, lines: &[String]) {
        if !self.quiet {
            self.list("warning", lines, LISTED);
        }
    }

    /// Not even `--quiet` hides these.
    pub fn failures(&self, lines: &[String]) {
        self.list("failed", lines, LISTED);
    }

    pub fn notices(&self, notices: &[Notice]) {
        if !self.quiet {
            self.list("warning", &notice::folded(notices, &self.flags), usize::MAX);
        }
    }

    pub fn error(&self, error: &Error) {
        self.aside(&format!(
            "error: {}",
            error
                .in_words(&self.flags)
                .lines()
                .map(printable)
                .collect::<Vec<_>>()
                .join("\n")
        ));
    }
}

/// Prints the iterations that the solvers log.
pub struct Tracer;

impl log::Log for Tracer {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("waxfit")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            let _ = writeln!(std::io::stderr(), "trace: {}", record.args());
        }
    }

    fn flush(&self) {}
}

pub fn plain(table: &Table) -> String {
    Aligned::of(table).to_string()
}

/// Without the column `status`, for results that are all in order.
pub fn without_status(table: &Table) -> Table {
    let mut table = table.clone();
    table.columns.shift_remove("status");
    table
}

impl Progress for Console {
    fn task(&self, label: &str, total: usize) -> Box<dyn Fn() + Sync + '_> {
        let Some(bars) = self.bars.as_ref().filter(|_| total > 1) else {
            return Box::new(|| {});
        };
        let style = ProgressStyle::with_template("{msg:>20} {bar:36} {pos}/{len} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = bars.add(
            ProgressBar::new(total as u64)
                .with_style(style)
                .with_message(label.to_owned())
                .with_finish(ProgressFinish::AndClear),
        );
        Box::new(move || bar.inc(1))
    }
}
