//! Plain tables, and the account of a file of any kind.

use super::usage::Usage;
use super::{FluidsOf, Loader, Options};
use crate::data::fluids::{Fluids, Reader};
use crate::data::understanding::{self, Kind, Understanding};
use crate::data::{Dimension, File, Purpose, Sheet, Table};
use crate::error::{self, Choice, Error, Result};
use crate::study::parameter_file::ParameterFile;

/// The column of a plain table that its dataset's weights go into, unless the table has one of that name.
const WEIGHT: &str = "weight";

impl Loader {
    /// `wanted` are the names that a formula has. Each finds its column as numbers, whatever its letter case and its
    /// unit in brackets, and `line` finds each row's line.
    pub fn table(&self, files: &[File], options: &Options, wanted: &[String]) -> Result<Table> {
        let mut usage = Usage::default();
        let mut parts = Vec::new();
        for file in files {
            self.record(file);
            self.cite(file)?;
            parts.push(usage.read(
                (file, &options.reading, Purpose::Any),
                wanted,
                &[],
                |sheet| with_wanted(sheet, wanted),
            )?);
        }
        usage.close(&options.reading, self)?;
        let mut table = Table::stack(&parts);
        for (name, label) in [("group", &options.group), ("source", &options.source)] {
            if let Some(label) = label {
                table = table.labelled(name, label.as_str());
            }
        }
        if let Some(rows) = options.kept(&table)? {
            table = table.take(&rows);
        }
        if let Some(weights) = options.weights(&table)? {
            let name = if table.get(WEIGHT).is_some() {
                "weight in the fit"
            } else {
                WEIGHT
            };
            table.set(name, weights);
            table.mark(&[name], Dimension::Weight);
        }
        Ok(table)
    }

    /// How a file is understood. What a run would refuse is its `refusal`.
    pub fn understand(
        &self,
        file: &File,
        fluids: FluidsOf,
        options: &Options,
    ) -> Result<Understanding> {
        if ParameterFile::is_in(file) {
            let fluids = self.fluids(Fluids::new(), std::slice::from_ref(file), options)?;
            return Ok(Understanding::of_stored("a tuned oil", fluids));
        }
        let given = match fluids {
            FluidsOf::Rows => None,
            FluidsOf::Given(fluids) => Some(fluids.clone()),
            FluidsOf::Files(files, reading) => Some(self.read_fluids(
                Fluids::new(),
                files,
                reading,
                options,
                &mut Usage::default(),
            )?),
        };
        let reader = Reader {
            library: &self.library,
            reading: &options.reading,
            recipe: &options.recipe,
            gas: options.gas.as_ref(),
            stock_tank: options.stock_tank,
        };
        let mut understood = understanding::of(file, given.as_ref(), reader)?;
        let files = std::slice::from_ref(file);
        let loaded = match understood.kind {
            Kind::Fluids => self.fluids(Fluids::new(), files, options).map(drop),
            Kind::Points if given.is_some() => self.points(files, fluids, options, None).map(drop),
            _ => Ok(()),
        };
        let is_idle = |choice: &Choice| {
            let mut notices = understood.notices.iter();
            notices.any(|notice| notice.kind == error::Kind::Idle(*choice))
        };
        let idle = options.reading.choices_of_export().find(is_idle);
        let idle = idle.map(|choice| {
            Error::idle(choice, "the file is not a digitiser's export").in_file(&file.name)
        });
        understood.refusal = understood.refusal.or(loaded.err()).or(idle);
        Ok(understood)
    }
}

fn with_wanted(sheet: &Sheet, wanted: &[String]) -> Result<Table> {
    let mut table = sheet.table();
    for name in wanted {
        match sheet.numbers_called(name)? {
            Some(column) => table.set(name, column),
            None if name == "line" => table.fill(name, (0..sheet.len()).map(|row| sheet.line(row))),
            None => {}
        }
    }
    Ok(table)
}
