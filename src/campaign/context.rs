//! What a stage can see: datasets, models, and the results of earlier stages.

use super::figure::Figure;
use super::inputs::{Inputs, Lineage};
use super::parameter_file::ParameterFile;
use super::predictor::Predictors;
use super::spec::ModelSpec;
use super::stages::Stage;
use super::values::{Either, Expression};
use super::{Campaign, Setting, check_name};
use crate::data::evaluate::Constants;
use crate::data::fluids::{self, Fluids};
use crate::data::points::Points;
use crate::data::{Table, files};
use crate::error::{Error, Result};
use crate::fit::Progress;
use crate::fluid::Library;
use crate::models::{Model, Parts};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

/// What one stage produced.
#[derive(Default, Serialize, Deserialize)]
pub struct Output {
    /// The main table has the empty name.
    pub tables: IndexMap<String, Table>,
    pub constants: Constants,
    pub figures: IndexMap<String, Figure>,
    pub parameters: Option<ParameterFile>,
    pub warnings: Vec<String>,
    pub failures: Vec<String>,
    pub lineage: Lineage,
}

impl Output {
    pub fn with(mut self, name: &str, table: Table) -> Self {
        self.tables.insert(name.into(), table);
        self
    }
}

pub struct Context<'a> {
    campaign: &'a Campaign,
    inputs: &'a Inputs<'a>,
    default_model: ParameterFile,
    /// In a dry run every input has its columns and no rows.
    pub dry: bool,
    pub progress: &'a dyn Progress,
    pub outputs: IndexMap<String, Output>,
    /// By `stage.name`.
    pub constants: Constants,
    /// Of all that has been asked for since it was last taken.
    lineage: RefCell<Lineage>,
}

impl<'a> Context<'a> {
    pub fn new(
        campaign: &'a Campaign,
        inputs: &'a Inputs,
        setting: &Setting,
        dry: bool,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let default_model = ParameterFile::of(Parts::default());
        let mut context = Self {
            campaign,
            inputs,
            default_model,
            dry,
            progress,
            outputs: IndexMap::new(),
            constants: Constants::new(),
            lineage: RefCell::default(),
        };
        if let Some(model) = &campaign.spec.model {
            let checked = context.model(Some(&model.value)).and_then(|_| context.parameter_file(Some(&model.value)));
            context.default_model = checked.map_err(|error| campaign.document.locate(error, model.line))?;
        }
        context.default_model = setting.model.clone().unwrap_or(context.default_model);
        Ok(context)
    }

    pub fn library(&self) -> &'a Library {
        &self.inputs.library
    }

    pub fn seed(&self) -> u64 {
        self.campaign.spec.seed
    }

    /// Whether every file that has been asked for is there.
    pub fn is_complete(&self) -> bool {
        self.lineage.borrow().missing.is_empty()
    }

    pub fn take_lineage(&self) -> Lineage {
        self.lineage.take()
    }

    pub fn run(&self, name: &str, stage: &Stage) -> Result<Output> {
        check_name("stage", name)?;
        let taken = self.campaign.spec.datasets.contains_key(name) || Model::presets().any(|preset| preset == name);
        if taken || self.outputs.keys().any(|other| other.to_lowercase() == name.to_lowercase()) {
            return Err(Error::input(format!("stage {name} has the name of a dataset, a preset or another stage"), "rename it"));
        }
        let mut output = stage.run(self)?;
        output.lineage = self.take_lineage();
        Ok(output)
    }

    pub fn add(&mut self, name: &str, output: Output) {
        self.constants.extend(output.constants.iter().map(|(key, value)| (format!("{name}.{key}"), value.clone())));
        self.outputs.insert(name.into(), output);
    }

    /// The rows of `table` that a stage works on.
    pub fn chosen(&self, table: &Table, condition: Option<&Expression>) -> Result<Vec<usize>> {
        let rows = condition
            .map_or(Ok((0..table.len()).collect()), |condition| table.rows_where(&condition.parse()?, &self.constants))?;
        Ok(if self.dry { Vec::new() } else { rows })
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
            return Err(Error::input("`where` leaves no point", "check its values and units"));
        }
        Ok(if rows.len() == all.points.len() { all } else { all.take(&rows) })
    }

    pub fn fluids(&self, names: &[String], condition: Option<&Expression>) -> Result<Fluids> {
        let mut all = Fluids::new();
        for name in names {
            let loaded = self.inputs.fluids(name)?;
            self.lineage.borrow_mut().merge(&loaded.1);
            if let Some(twice) = loaded.0.keys().find(|fluid| all.contains_key(*fluid)) {
                return Err(Error::input(format!("two datasets hold a fluid called {twice}"), "use a stage for each"));
            }
            all.extend(loaded.0.clone());
        }
        Ok(fluids::take(&all, &self.chosen(&fluids::describe(&all), condition)?))
    }

    /// A dataset or a stage's table, even in a dry run.
    fn whole_table(&self, reference: &str) -> Result<Table> {
        let (stage, part) = reference.split_once('.').unwrap_or((reference, ""));
        if self.campaign.spec.datasets.contains_key(reference) {
            let loaded = self.inputs.table(reference)?;
            self.lineage.borrow_mut().merge(&loaded.1);
            return Ok(loaded.0.clone());
        }
        let Some((output, table)) = self.outputs.get(stage).and_then(|output| Some((output, output.tables.get(part)?))) else {
            let tables = self
                .outputs
                .iter()
                .flat_map(|(stage, output)| output.tables.keys().map(move |part| super::qualified(stage, part)));
            return Err(Error::unknown("table", reference, tables.chain(self.campaign.spec.datasets.keys().cloned())));
        };
        self.lineage.borrow_mut().merge(&output.lineage);
        Ok(table.clone())
    }

    pub fn table(&self, reference: &str, condition: Option<&Expression>) -> Result<Table> {
        let table = self.whole_table(reference)?;
        Ok(table.take(&self.chosen(&table, condition)?))
    }

    /// Notes that a formula depends on the stages whose values it names.
    pub fn depends_on(&self, names: &[String]) {
        let stages = names.iter().filter_map(|name| self.outputs.get(name.split_once('.')?.0));
        stages.for_each(|output| self.lineage.borrow_mut().merge(&output.lineage));
    }

    fn parameter_file(&self, model: Option<&ModelSpec>) -> Result<ParameterFile> {
        let name = match model {
            None => return Ok(self.default_model.clone()),
            Some(Either::Long(parts)) => {
Model::from_parts(parts, self.library())?.check_distinct(parts.parameters.keys().map(String::as_str), self.library())?;
return Ok(ParameterFile::of(parts.clone()));
}
            Some(Either::Short(name)) => name,
        };
        let fitted = || {
            self.outputs.iter().filter_map(|(stage, output)| Some((stage.as_str(), output.parameters.as_ref()?, &output.lineage)))
        };
        match fitted().find(|stage| stage.0 == name) {
            Some((_, file, lineage)) => {
                self.lineage.borrow_mut().merge(lineage);
                Ok(file.clone())
            }
            None if files::has_extension(name, &["yaml", "yml"]) => {
                ParameterFile::read(&self.inputs.files(name)?[0], self.library())
            }
            None if Model::presets().any(|preset| preset == name) => {
                Ok(ParameterFile::of(Parts { preset: Some(name.clone()), ..Parts::default() }))
            }
            None => Err(Error::unknown(
                "model",
                name,
                fitted().map(|stage| stage.0).chain(Model::presets().map(|preset| -> &str { preset })),
            )),
        }
    }

    pub fn model(&self, model: Option<&ModelSpec>) -> Result<Predictors> {
        Predictors::new(&self.parameter_file(model)?, self.library())
    }
}
