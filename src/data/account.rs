//! The account of a file: what each column and row was taken for, and what the user should know.

use crate::error::{Kind, Notice};

/// Notices on one file beyond this many are counted but not shown.
const NOTICES: usize = 20;
/// Rows beyond this many are not explained.
const EXPLAINED: usize = 2000;

#[derive(Debug, Clone, PartialEq)]
pub struct Role {
    pub meaning: String,
    pub unit: String,
}

#[derive(Debug, Clone)]
pub struct ExplainedRow {
    pub line: usize,
    pub fluid: String,
    pub written: String,
    pub meaning: String,
}

#[derive(Default)]
pub struct Account {
    /// For each column. Nothing if no reader has claimed it.
    pub roles: Vec<Option<Role>>,
    /// Nothing unless the user asked to see each row.
    pub rows: Option<Vec<ExplainedRow>>,
    notices: Vec<Notice>,
    hidden: usize,
}

impl Account {
    pub fn new(columns: usize, notices: Vec<Notice>) -> Self {
        Self {
            roles: vec![None; columns],
            notices,
            ..Self::default()
        }
    }

    pub fn note(&mut self, notice: impl FnOnce() -> Notice) {
        if self.notices.len() >= NOTICES {
            self.hidden += 1;
        } else {
            self.insist(notice());
        }
    }

    /// A notice on the whole file, which no number of notices on single rows may crowd out.
    pub fn insist(&mut self, notice: Notice) {
        if self.notices.len() < 3 * NOTICES && !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }

    pub fn explain(&mut self, row: impl FnOnce() -> ExplainedRow) {
        if let Some(rows) = self.rows.as_mut().filter(|rows| rows.len() < EXPLAINED) {
            rows.push(row());
        }
    }

    pub fn take_notices(&mut self) -> Vec<Notice> {
        let hidden = std::mem::take(&mut self.hidden);
        let more = (hidden > 0)
            .then(|| Kind::Interpreted.says(format!("and {hidden} more notes on single rows")));
        self.notices.drain(..).chain(more).collect()
    }
}
