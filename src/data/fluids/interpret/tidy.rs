//! Rows that are left out, renamed or subtracted before any is interpreted.

use super::interpreter::{Interpreter, chain};
use crate::data::fluids::columns::Content;
use crate::data::fluids::entries::Entry;
use crate::data::fluids::summaries;
use crate::data::labels::{FIRST_CUT, Label, names_lipid};
use crate::error::{Choice, Error, Kind, Result, message, shorten};

impl Interpreter<'_> {
    /// Removes what is no part of the oil, and returns how much of the whole that was.
    pub(super) fn leave_out(&self, entries: &mut Vec<Entry>) -> f64 {
        for entry in entries.extract_if(.., |entry| entry.amount == 0.0) {
            self.skip(&entry, "its amount is zero");
            if matches!(entry.label, Label::Unknown) && entry.content == Content::Rows {
                self.sheet.report(Kind::SkippedRows.says(format!(
                    "`{}` is not a name that waxfit knows, but its amount is zero",
                    shorten(entry.text)
                )));
            }
        }
        for entry in summaries::remove(entries, !self.recipe.adds_solvent()) {
            self.skip(&entry, "it adds up other rows");
            self.sheet.note_as(Kind::SkippedRows, entry.row, || {
                format!(
                    "`{}` only adds up other rows, and is skipped",
                    shorten(entry.text)
                )
            });
        }
        let mut left_out = 0.0;
        for entry in entries.extract_if(.., |entry| {
            matches!(entry.label, Label::Foreign) && entry.content == Content::Rows
        }) {
            self.skip(&entry, "no model holds it");
            self.sheet.notify(format!(
                "`{}` is left out, since no model here holds it; the rest is normalised",
                shorten(entry.text)
            ));
            left_out += entry.amount;
        }
        left_out
    }

    pub(super) fn check_names(&self, entries: &[Entry]) -> Result<()> {
        /// Lighter esters and alcohols are solvents, g/mol.
        const LIGHTEST_LIPID: f64 = 140.0;
        let is_lipid = |entry: &&Entry| {
            matches!(entry.label, Label::Unknown)
                && entry.content == Content::Rows
                && entry.molar_mass.is_none_or(|own| own > LIGHTEST_LIPID)
                && names_lipid(entry.text)
        };
        if let Some(lipid) = entries.iter().find(is_lipid) {
            let cause = format!(
                "`{}` names an ester, a fatty acid or an alcohol, and is no petroleum cut",
                shorten(lipid.text)
            );
            let fix = message![
                "define it, with its melting data, in a file for ",
                Choice::Components
            ];
            return Err(self.sheet.at_row(lipid.row, Error::input(cause, fix)));
        }
        let has_size = |entry: &Entry| {
            entry.molar_mass.or(entry.boiling).is_some()
                || entry.carbons.is_some() && entry.content != Content::Rows
        };
        let unknown: Vec<&Entry> = entries
            .iter()
            .filter(|entry| matches!(entry.label, Label::Unknown) && !has_size(entry))
            .collect();
        let names: indexmap::IndexSet<&str> = unknown.iter().map(|entry| entry.text).collect();
        let Some(first) = unknown.first() else {
            return Ok(());
        };
        let error = match self.library.get(first.text) {
            Err(error) if names.len() == 1 => error,
            _ => self.library.unknown(&names.into_iter().collect::<Vec<_>>()),
        };
        Err(self.sheet.at_row(first.row, error))
    }

    /// A total stands for what the other columns of its row leave. Their rounding is no remainder.
    pub(super) fn subtract_from_totals(&self, entries: &mut Vec<Entry>) -> Result<()> {
        const ROUNDING: f64 = 0.02;
        for row in entries.chunk_by_mut(|a, b| a.row == b.row) {
            let Some((total, others)) = row
                .split_last_mut()
                .filter(|(last, _)| last.content == Content::Total)
            else {
                continue;
            };
            let rest = total.amount - others.iter().map(|entry| entry.amount).sum::<f64>();
            let noise = ROUNDING * total.amount + 2e-5;
            if rest < -noise {
                let cause = format!(
                    "the parts of `{}` are more than its total",
                    shorten(total.text)
                );
                return Err(self.sheet.at_row(
                    total.row,
                    Error::input(cause, "give every column as a share of the whole oil"),
                ));
            }
            let is_stated = others
                .iter()
                .any(|entry| entry.content == Content::NonParaffin);
            (total.content, total.amount) = (
                Content::NonParaffin,
                if rest <= noise || is_stated {
                    0.0
                } else {
                    rest
                },
            );
        }
        entries.retain(|entry| entry.amount > 0.0);
        Ok(())
    }

    /// Some laboratories write `Heptane`, `Octane`, `Nonane` and `Decanes plus`, and mean cuts throughout.
    pub(super) fn name_singular_cuts(&self, entries: &mut [Entry]) {
        let is_plain = |entry: &Entry| {
            entry.text.to_lowercase().ends_with("ane")
                && !entry.text.contains(['-', ' '])
                && entry.content == Content::Rows
        };
        let plain = |carbons: u32| {
            entries
                .iter()
                .any(|entry| chain(entry) == Some(carbons) && is_plain(entry))
        };
        let follows_them = |entry: &Entry| matches!(entry.label, Label::Plus { first: first @ 10.., paraffinic: false } if (first - 3..first).all(plain));
        if entries.iter().any(follows_them) {
            for entry in entries.iter_mut().filter(|entry| is_plain(entry)) {
                entry.label = chain(entry)
                    .filter(|&carbons| carbons >= FIRST_CUT)
                    .map_or(entry.label.clone(), Label::Cut);
            }
            self.sheet.notify(
                "names like `Decane` run up to a plus fraction, and are taken as whole cuts; write `n-Decane` for the n-alkane",
            );
        }
    }
}
