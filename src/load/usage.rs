//! Which of the user's choices did something. One that did nothing to any file of a dataset is refused.

use super::Loader;
use crate::data::{File, Purpose, Reading, Sheet};
use crate::error::{Choice, Error, Kind, Notice, Result, Role};

#[derive(Default)]
pub struct Usage {
    /// Each file that was read, with how.
    sheets: Vec<(Sheet, Role, Vec<Notice>)>,
    /// Each choice with the table that it was made for, and the notice that it did nothing there if so.
    tried: Vec<(Choice, Role, Option<Notice>)>,
}

/// The choices of a reading that a file may have no use for.
fn choices_of(reading: &Reading) -> impl Iterator<Item = Choice> {
    let stated = [
        (Choice::Sheet, &reading.sheet),
        (Choice::Encoding, &reading.encoding),
        (Choice::Basis, &reading.basis),
        (Choice::Solvent, &reading.solvent),
    ];
    stated
        .into_iter()
        .filter_map(|(choice, value)| value.as_ref().map(|_| choice))
        .chain(reading.choices_of_export())
}

impl Usage {
    /// Reads one file. `more` are the choices besides the reading's that `read` may report as idle.
    pub fn read<T>(
        &mut self,
        (file, reading, purpose): (&File, &Reading, Purpose),
        wanted: &[String],
        more: &[Choice],
        read: impl FnOnce(&Sheet) -> Result<T>,
    ) -> Result<T> {
        let role = match purpose {
            Purpose::Fluids => Role::Fluids,
            Purpose::Points => Role::Measured,
            Purpose::Any => Role::Any,
        };
        let sheet =
            Sheet::read(file, reading, purpose, wanted).map_err(|error| error.about(role))?;
        let content = read(&sheet).map_err(|error| error.about(role))?;
        let mut notices = sheet.take_notices();
        notices
            .iter_mut()
            .for_each(|notice| notice.message.set_role(role));
        for choice in choices_of(reading).chain(more.iter().copied()) {
            let idle = notices
                .iter()
                .find(|notice| notice.kind == Kind::Idle(choice));
            self.tried.push((choice, role, idle.cloned()));
        }
        notices.retain(|notice| !matches!(notice.kind, Kind::Idle(_)));
        self.sheets.push((sheet, role, notices));
        Ok(content)
    }

    /// A file that takes no reading at all.
    pub fn pass_over(&mut self, file: &File, reading: &Reading, why: &str) {
        let of_table = [
            (Choice::Range, reading.range.is_some()),
            (Choice::Column, !reading.columns.is_empty()),
        ];
        let stated = of_table
            .into_iter()
            .filter_map(|(choice, is_stated)| is_stated.then_some(choice));
        for choice in choices_of(reading).chain(stated) {
            self.tried.push((
                choice,
                Role::Fluids,
                Some(Notice::idle(choice, why).within(&file.name)),
            ));
        }
    }

    /// Refuses a choice that did nothing, and hands the notices to the loader.
    pub fn close(self, reading: &Reading, loader: &Loader) -> Result<()> {
        let role = self.sheets.last().map_or(Role::Any, |(_, role, _)| *role);
        Sheet::check_renamed(reading, self.sheets.iter().map(|(sheet, ..)| sheet))
            .map_err(|error| error.about(role))?;
        for (choice, role, idle) in &self.tried {
            // Fluids and their measurements each have a sheet of their own, and may share the other choices.
            let serves = |other: &(Choice, Role, Option<Notice>)| {
                other.0 == *choice
                    && other.2.is_none()
                    && (*choice != Choice::Sheet || other.1 == *role)
            };
            let is_renaming = *choice == Choice::Column && !self.sheets.is_empty();
            if let Some(idle) = idle
                && !self.tried.iter().any(serves)
                && !is_renaming
            {
                return Err(Error::input(idle.clone().into_message(), "leave it out").about(*role));
            }
        }
        loader.notify(self.sheets.into_iter().flat_map(|(.., notices)| notices));
        Ok(())
    }
}
