//! What a stage can see: datasets, models, and the results of earlier stages.

use super::inputs::Inputs;
use super::values::{Either, Expression};
use crate::data::evaluate::Constants;
use crate::data::fluids::{self, Fluids};
use crate::data::{Points, Table, files};
use crate::error::{Error, Kind, Result};
use crate::fit::Progress;
use crate::fluid::Library;
use crate::models::{Model, Parts, presets};
use crate::present::output::{Lineage, Output, qualified};
use crate::study::method::ParameterSpec;
use crate::study::model_fit::Request;
use crate::study::parameter_file::ParameterFile;
use crate::study::predictors::{Predictors, TunedOil};
use crate::study::validate::prepare;
use indexmap::IndexMap;
use std::cell::RefCell;
use std::sync::Arc;

/// A preset, an earlier `fit` stage or a parameter file by name, or a model by its parts.
pub type ModelSpec = Either<String, Parts>;

pub struct Context<'a> {
    inputs: &'a Inputs<'a>,
    seed: u64,
    default_model: ParameterFile,
    default_oil: Option<Arc<TunedOil>>,
    /// In a dry run every input has its columns and no rows.
    pub dry: bool,
    pub units: crate::present::units::Units,
    pub progress: &'a dyn Progress,
    pub outputs: IndexMap<String, Output>,
    /// By `stage.name`.
    pub constants: Constants,
    /// Of all that has been asked for since it was last taken.
    lineage: RefCell<Lineage>,
}

impl<'a> Context<'a> {
    pub fn new(inputs: &'a Inputs, seed: u64, dry: bool, progress: &'a dyn Progress) -> Self {
        Self {
            inputs,
            seed,
            default_model: ParameterFile::of(Parts::default()),
            default_oil: None,
            dry,
            units: Default::default(),
            progress,
            outputs: IndexMap::new(),
            constants: Constants::new(),
            lineage: RefCell::default(),
        }
    }

    /// Sets the model of the stages that name none.
    pub fn use_model(&mut self, model: ParameterFile) -> Result<()> {
        self.default_model = model;
        self.default_oil = self.model(None)?.oil;
        Ok(())
    }

    pub fn library(&self) -> &'a Library {
        &self.inputs.loader.library
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Whether every file that has been asked for is there, and none is an external one, which may be partial.
    pub fn is_complete(&self) -> bool {
        let lineage = self.lineage.borrow();
        lineage.missing.is_empty() && lineage.supplied.is_empty()
    }

    pub fn take_lineage(&self) -> Lineage {
        self.lineage.take()
    }

    /// Whether a stage cannot have this name.
    pub fn is_taken(&self, name: &str) -> bool {
        self.inputs.spec.datasets.contains_key(name)
            || presets::names().any(|preset| preset == name)
            || self
                .outputs
                .keys()
                .any(|other| other.to_lowercase() == name.to_lowercase())
    }

    /// In a dry run, finds what would stop a fit on the points that it will have.
    pub fn check_fit(
        &self,
        request: &Request,
        data: &[String],
        condition: Option<&Expression>,
    ) -> Result<()> {
        if !self.dry {
            return Ok(());
        }
        let model = request.starting_model(self.library())?;
        let all = self.all_points(data)?;
        model.check_names(self.library(), all.fluids())?;
        let rows_where = |condition: &Expression| {
            let described = prepare(
                all.clone(),
                request.base,
                Default::default(),
                self.library(),
            )?
            .points
            .table;
            described.rows_where(&condition.parse()?, &self.constants)
        };
        let rows = condition.map(rows_where).transpose()?;
        let chosen = rows.map(|rows| all.take(&rows)).unwrap_or(all);
        let rows = self.fittable(&chosen.table, request.parameters, &request.method.group_by)?;
        request.check(chosen.take(&rows), self.library())
    }

    pub fn add(&mut self, name: &str, output: Output) {
        self.constants.extend(
            output
                .constants
                .iter()
                .map(|(key, value)| (format!("{name}.{key}"), value.clone())),
        );
        self.outputs.insert(name.into(), output);
        self.inputs.loader.expect(self.default_oil.clone());
    }

    /// The rows of `table` that a stage works on.
    pub fn chosen(&self, table: &Table, condition: Option<&Expression>) -> Result<Vec<usize>> {
        let rows = condition.map_or(Ok((0..table.len()).collect()), |condition| {
            table.rows_where(&condition.parse()?, &self.constants)
        })?;
        Ok(if self.dry { Vec::new() } else { rows })
    }

    /// The rows of a fit. A supplied file may be half filled, so a group that is too small to fit waits for more.
    pub fn fittable(
        &self,
        table: &Table,
        parameters: &IndexMap<String, ParameterSpec>,
        group_by: &[String],
    ) -> Result<Vec<usize>> {
        if self.lineage.borrow().supplied.is_empty() || table.len() == 0 {
            return Ok((0..table.len()).collect());
        }
        let needs_a_point = |own: &&ParameterSpec| {
            let has_prior = own.prior.or(own.log_prior).is_some();
            !own.fixed && !has_prior && (own.per_group || group_by.is_empty())
        };
        let fewest = parameters.values().filter(needs_a_point).count();
        let (small, enough): (Vec<_>, Vec<_>) = table
            .groups(group_by)?
            .into_iter()
            .partition(|rows| rows.len() < fewest);
        for rows in small {
            let name = |column: &String| format!(" of {}", table.cell(column, rows[0]));
            let group: String = group_by.iter().map(name).collect();
            self.inputs.loader.notify([Kind::Interpreted.says(format!(
                "the supplied points{group} are not fitted: {} cannot give {fewest} parameters",
                rows.len()
            ))]);
        }
        let mut rows = enough.concat();
        rows.sort_unstable();
        Ok(rows)
    }

    /// The points of some datasets, even in a dry run.
    pub fn all_points(&self, names: &[String]) -> Result<Points> {
        let one = |name: &String| {
            let loaded = self.inputs.points(name)?;
            self.lineage.borrow_mut().merge(&loaded.1);
            Ok(loaded.0.clone())
        };
        if names.is_empty() {
            return Err(Error::input("`data` names no dataset", "name at least one"));
        }
        Ok(Points::stack(names.iter().map(one).collect::<Result<_>>()?))
    }

    pub fn points(&self, names: &[String], condition: Option<&Expression>) -> Result<Points> {
        let all = self.all_points(names)?;
        let rows = self.chosen(&all.table, condition)?;
        if rows.is_empty() && !self.dry && self.is_complete() {
            return Err(Error::input(
                "`where` leaves no point",
                "check its values and units",
            ));
        }
        Ok(if rows.len() == all.points.len() {
            all
        } else {
            all.take(&rows)
        })
    }

    /// The fluids of a dataset, even in a dry run.
    pub fn all_fluids(&self, name: &str) -> Result<Fluids> {
        let loaded = self.inputs.fluids(name)?;
        self.lineage.borrow_mut().merge(&loaded.1);
        Ok(loaded.0.clone())
    }

    pub fn fluids(&self, names: &[String], condition: Option<&Expression>) -> Result<Fluids> {
        let mut all = Fluids::new();
        for name in names {
            let loaded = self.inputs.fluids(name)?;
            self.lineage.borrow_mut().merge(&loaded.1);
            if let Some(twice) = loaded.0.keys().find(|fluid| all.contains_key(*fluid)) {
                return Err(Error::input(
                    format!("two datasets hold a fluid called {twice}"),
                    "use a stage for each",
                ));
            }
            all.extend(loaded.0.clone());
        }
        Ok(fluids::take(
            &all,
            &self.chosen(&fluids::describe(&all), condition)?,
        ))
    }

    /// A dataset or a stage's table, even in a dry run.
    fn whole_table(&self, reference: &str, wanted: &[String]) -> Result<Table> {
        let (stage, part) = reference.split_once('.').unwrap_or((reference, ""));
        if self.inputs.spec.datasets.contains_key(reference) {
            let loaded = self.inputs.table(reference, wanted)?;
            self.lineage.borrow_mut().merge(&loaded.1);
            return Ok(loaded.0.clone());
        }
        let Some((output, table)) = self.outputs.get(stage).and_then(|output| {
            Some((
                output,
                output.tables.iter().find(|(own, _)| own.name() == part)?.1,
            ))
        }) else {
            let tables = self.outputs.iter().flat_map(|(stage, output)| {
                output
                    .tables
                    .keys()
                    .map(move |part| qualified(stage, part.name()))
            });
            return Err(Error::unknown(
                "table",
                reference,
                tables.chain(self.inputs.spec.datasets.keys().cloned()),
            ));
        };
        self.lineage.borrow_mut().merge(&output.lineage);
        Ok(table.clone())
    }

    pub fn table(&self, reference: &str, condition: Option<&Expression>) -> Result<Table> {
        self.table_for(reference, &[], condition)
    }

    /// `wanted` are the names in a formula that is to be fitted to it.
    pub fn table_for(
        &self,
        reference: &str,
        wanted: &[String],
        condition: Option<&Expression>,
    ) -> Result<Table> {
        let table = self.whole_table(reference, wanted)?;
        Ok(table.take(&self.chosen(&table, condition)?))
    }

    /// Notes that a formula depends on the stages whose values it names.
    pub fn depends_on(&self, names: &[String]) {
        let stages = names
            .iter()
            .filter_map(|name| self.outputs.get(name.split_once('.')?.0));
        stages.for_each(|output| self.lineage.borrow_mut().merge(&output.lineage));
    }

    pub fn parameter_file(&self, model: Option<&ModelSpec>) -> Result<ParameterFile> {
        let name = match model {
            None => return Ok(self.default_model.clone()),
            Some(Either::Long(parts)) => {
                Model::from_parts(parts, self.library())?
                    .check_distinct(parts.parameters.keys().map(String::as_str), self.library())?;
                return Ok(ParameterFile::of(parts.clone()));
            }
            Some(Either::Short(name)) => name,
        };
        let fitted = || {
            self.outputs.iter().filter_map(|(stage, output)| {
                Some((stage.as_str(), output.parameters.as_ref()?, &output.lineage))
            })
        };
        match fitted().find(|stage| stage.0 == name) {
            Some((_, file, lineage)) => {
                self.lineage.borrow_mut().merge(lineage);
                Ok(file.clone())
            }
            None if files::has_extension(name, &["yaml", "yml"]) => self
                .inputs
                .loader
                .parameter_file(&self.inputs.files(name)?[0]),
            None if presets::names().any(|preset| preset == name) => {
                Ok(ParameterFile::of_preset(Some(name)))
            }
            None => Err(Error::unknown(
                "model",
                name,
                fitted()
                    .map(|stage| stage.0)
                    .chain(presets::names().map(|preset| -> &str { preset })),
            )),
        }
    }

    /// The stage's fluids are read for this model from now on.
    pub fn model(&self, model: Option<&ModelSpec>) -> Result<Predictors> {
        let predictors = Predictors::new(&self.parameter_file(model)?, self.library())?;
        self.inputs.loader.expect(predictors.oil.clone());
        Ok(predictors)
    }
}
