//! A campaign's datasets. Each is loaded once, as points, fluids or a plain table, when a stage first asks.

use super::components;
use super::dataset::{Dataset, Use};
use super::home::Home;
use super::setting::Setting;
use super::spec::Spec;
use super::supplied::Supplied;
use super::templates::{self, Template};
use crate::data::fluids::{self, Fluids};
use crate::data::{File, Points, Purpose, Sheet, Table, files};
use crate::error::{Error, Kind, Result};
use crate::fluid::{Basis, Fluid};
use crate::load::{FluidsOf, Loader, Options};
use crate::present::output::Lineage;
use indexmap::IndexMap;
use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub type Loaded<T> = Arc<(T, Lineage)>;
/// A dataset's name, and what else decides how it is read: the columns that a formula wants, or the model's tuned oil.
type Key = (String, Vec<String>);

#[derive(Default)]
struct State {
    points: HashMap<Key, Loaded<Points>>,
    fluids: HashMap<Key, Loaded<Fluids>>,
    tables: HashMap<Key, Loaded<Table>>,
    hashes: IndexMap<String, String>,
}

pub struct Inputs<'a> {
    pub spec: &'a Spec,
    home: &'a Home,
    setting: &'a Setting,
    pub loader: Loader,
    state: Mutex<State>,
}

impl<'a> Inputs<'a> {
    pub fn new(spec: &'a Spec, home: &'a Home, setting: &'a Setting) -> Result<Self> {
        let mut inputs = Self {
            spec,
            home,
            setting,
            loader: Loader::default(),
            state: Mutex::default(),
        };
        let mut components = setting.components.clone();
        components.iter().for_each(|file| inputs.record(file));
        for pattern in spec.components.iter() {
            components.extend(
                inputs
                    .files(pattern)
                    .map_err(|error| home.locate(error, 1))?,
            );
        }
        inputs.loader = Loader::with_components(&components)?;
        Ok(inputs)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn hashes(&self) -> IndexMap<String, String> {
        self.state().hashes.clone()
    }

    fn record(&self, file: &File) {
        self.loader.record(file);
        self.hash(file);
        file.included().values().for_each(|own| self.hash(own));
    }

    fn hash(&self, file: &File) {
        let hash = files::sha256(&file.bytes);
        let hashes = &mut self.state().hashes;
        let has_namesake = hashes
            .get(&file.file_name())
            .is_some_and(|other| *other != hash);
        hashes.insert(
            if has_namesake {
                file.name.clone()
            } else {
                file.file_name()
            },
            hash,
        );
    }

    /// At least one file.
    pub fn files(&self, pattern: &str) -> Result<Vec<File>> {
        let found = self.home.find(pattern)?;
        found.iter().for_each(|file| self.record(file));
        if !found.is_empty() {
            return Ok(found);
        }
        let others = self
            .home
            .find(&Path::new(pattern).with_file_name("*.csv").to_string_lossy());
        let names: Vec<String> = others
            .unwrap_or_default()
            .iter()
            .map(File::file_name)
            .collect();
        let near = crate::error::nearest(
            pattern.rsplit('/').next().unwrap_or(pattern),
            names.iter().map(String::as_str),
        );
        let hint = near
            .map(|near| format!("did you mean `{near}`? "))
            .unwrap_or_default();
        Err(Error::input(
            format!("no file matches `{pattern}`"),
            hint + "Paths start from the campaign's folder; `optional: true` lets a file be absent",
        ))
    }

    /// Those of a dataset's files that are there.
    fn present(&self, dataset: &Dataset, lineage: &mut Lineage) -> Result<Vec<File>> {
        let mut found = Vec::new();
        for pattern in dataset.file.iter() {
            if !dataset.optional {
                found.extend(self.files(pattern)?);
                continue;
            }
            let files = self.with_rows(self.home.find(pattern)?);
            if files.is_empty() {
                lineage.missing.insert(pattern.clone());
            }
            found.extend(files);
        }
        for pattern in dataset.external.iter() {
            let folder = self.setting.external.as_ref();
            let files = self
                .with_rows(folder.map_or(Ok(Vec::new()), |folder| File::find(folder, pattern))?);
            let name = format!("{}{pattern}", templates::EXTERNAL);
            if files.is_empty() {
                lineage.missing.insert(name);
            } else {
                lineage.supplied.insert(name);
            }
            found.extend(files);
        }
        Ok(found)
    }

    /// A table with no rows counts as absent.
    fn with_rows(&self, mut files: Vec<File>) -> Vec<File> {
        files.retain(|file| !templates::is_blank(file));
        files.iter().for_each(|file| self.record(file));
        files
    }

    /// What each absent file should hold, by its name. Without a template of the campaign's, its use suggests the columns.
    pub fn absent(&self) -> Result<IndexMap<String, Template>> {
        let mut absent = IndexMap::new();
        for (name, dataset) in &self.spec.datasets {
            let mut lineage = Lineage::default();
            self.present(&dataset.value, &mut lineage)?;
            let state = self.state();
            let mut wanted = state
                .tables
                .keys()
                .filter(|key| key.0 == *name)
                .flat_map(|key| &key.1)
                .map(String::as_str)
                .collect::<Vec<_>>();
            wanted.sort_unstable();
            wanted.dedup();
            let usual = if state.points.keys().any(|key| key.0 == *name) {
                let mixture: &[&str] = if dataset.value.fluids.is_some() {
                    &["fluid"]
                } else {
                    &["solute", "solvent", "x"]
                };
                [mixture, &["P_MPa", "T_K"]].concat()
            } else if state.fluids.keys().any(|key| key.0 == *name) {
                vec!["fluid", "component", "mole_pct"]
            } else {
                wanted
            };
            for missing in &lineage.missing {
                let file = templates::file_of(missing);
                let stated = self.spec.templates.get(file).map(|own| own.value.clone());
                absent
                    .entry(file.to_owned())
                    .or_insert_with(|| stated.unwrap_or_else(|| Template::with_columns(&usual)));
            }
        }
        Ok(absent)
    }

    /// Builds a dataset once, and points its errors at its own lines.
    fn load<T>(
        &self,
        key: Key,
        cache: fn(&mut State) -> &mut HashMap<Key, Loaded<T>>,
        build: impl FnOnce(&Dataset, &mut Lineage) -> Result<T>,
    ) -> Result<Loaded<T>> {
        if let Some(loaded) = cache(&mut self.state()).get(&key) {
            return Ok(loaded.clone());
        }
        let (name, datasets) = (&key.0, &self.spec.datasets);
        let dataset = datasets
            .get(name)
            .ok_or_else(|| Error::unknown("dataset", name, datasets.keys()))?;
        let mut lineage = Lineage {
            reconstructed: dataset.value.reconstructed,
            ..Lineage::default()
        };
        let built = dataset
            .value
            .check_content(name)
            .and_then(|()| build(&dataset.value, &mut lineage));
        let loaded = Arc::new((
            built.map_err(|error| self.home.locate(error, dataset.line))?,
            lineage,
        ));
        cache(&mut self.state()).insert(key, loaded.clone());
        Ok(loaded)
    }

    fn key(&self, name: &str) -> Key {
        let oil = self.loader.expected();
        (
            name.into(),
            oil.iter().map(|oil| format!("{:?}", oil.record)).collect(),
        )
    }

    /// Whether `fluids` or `gas` names a file, and not a dataset.
    fn is_file(&self, reference: &str) -> bool {
        !self.spec.datasets.contains_key(reference) && reference.contains('.')
    }

    fn referred(&self, name: &str, lineage: &mut Lineage) -> Result<Fluids> {
        let loaded = self.fluids(name)?;
        lineage.merge(&loaded.1);
        Ok(loaded.0.clone())
    }

    /// A dataset, a file or a component.
    fn gas(&self, reference: &str, lineage: &mut Lineage) -> Result<Fluid> {
        let gases = match (
            self.spec.datasets.get(reference),
            self.loader.library.find(reference),
        ) {
            (Some(dataset), _) if dataset.value.gas.is_some() => {
                return Err(Error::input(
                    "the `gas` has a gas of its own",
                    "give the gas as a plain composition",
                ));
            }
            (None, Some(component)) => return Fluid::new(vec![(component, 1.0)], Basis::Mole),
            _ if self.is_file(reference) => {
                self.loader
                    .fluids(Fluids::new(), &self.files(reference)?, &Options::default())?
            }
            _ => self.referred(reference, lineage)?,
        };
        fluids::only(&gases).cloned()
    }

    fn options(&self, dataset: &Dataset, lineage: &mut Lineage) -> Result<Options> {
        let gas = dataset
            .gas
            .as_ref()
            .map(|gas| self.gas(gas, lineage))
            .transpose()?;
        Ok(Options {
            gas,
            ..dataset.options()
        })
    }

    pub fn table(&self, name: &str, wanted: &[String]) -> Result<Loaded<Table>> {
        let build = |dataset: &Dataset, lineage: &mut Lineage| {
            self.loader
                .table(&self.present(dataset, lineage)?, &dataset.options(), wanted)
        };
        self.load(
            (name.into(), wanted.into()),
            |state| &mut state.tables,
            build,
        )
    }

    pub fn fluids(&self, name: &str) -> Result<Loaded<Fluids>> {
        let build = |dataset: &Dataset, lineage: &mut Lineage| {
            let options = self.options(dataset, lineage)?;
            let mut written = Fluids::new();
            for (mixtures, basis) in [
                (&dataset.moles, Basis::Mole),
                (&dataset.masses, Basis::Mass),
            ] {
                for (name, amounts) in mixtures {
                    written.insert(
                        name.clone(),
                        Arc::new(self.loader.mixture(amounts, basis, &options)?),
                    );
                }
            }
            self.loader
                .fluids(written, &self.present(dataset, lineage)?, &options)
        };
        self.load(self.key(name), |state| &mut state.fluids, build)
    }

    /// The points, each once, if every external file is what its template asks for.
    fn held_to_templates(&self, mut all: Points, dataset: &Dataset) -> Result<Points> {
        for file in dataset.external.iter() {
            let Some(template) = self.spec.templates.get(file) else {
                continue;
            };
            let supplied = Supplied { file, all: &all };
            supplied.check(&template.value, &self.loader.library)?;
            let (repeated, notice) = supplied.repeated();
            if !repeated.is_empty() {
                let is_kept = |row: &usize| repeated.binary_search(row).is_err();
                all = all.take(&Vec::from_iter((0..all.points.len()).filter(is_kept)));
            }
            self.loader.notify(notice);
        }
        Ok(all)
    }

    pub fn points(&self, name: &str) -> Result<Loaded<Points>> {
        let build = |dataset: &Dataset, lineage: &mut Lineage| {
            let options = self.options(dataset, lineage)?;
            let (given, files, reading);
            let fluids = match &dataset.fluids {
                None => FluidsOf::Rows,
                Some(reference) if self.is_file(reference) => {
                    files = self.files(reference)?;
                    reading = options.reading.of_compositions();
                    FluidsOf::Files(&files, &reading)
                }
                Some(reference) => {
                    given = self.referred(reference, lineage)?;
                    FluidsOf::Given(&given)
                }
            };
            let present = self.present(dataset, lineage)?;
            let read = self.loader.points(&present, fluids, &options, Some(name))?;
            let Points { points, table } = self.held_to_templates(read, dataset)?;
            let mut all = Points {
                points,
                table: table.labelled("dataset", name),
            };
            components::describe_shares(&mut all);
            if !dataset.external.is_empty() {
                components::allow_for_shares(&mut all.table);
            }
            Ok(all)
        };
        self.load(self.key(name), |state| &mut state.points, build)
    }

    /// Refuses a key that no use of its dataset heeds. A dataset that no stage uses must still be readable.
    pub fn check_unused(&self) -> Result<()> {
        let files = || {
            self.spec.datasets.values().flat_map(|dataset| {
                dataset
                    .value
                    .file
                    .iter()
                    .chain(dataset.value.external.iter())
            })
        };
        if let Some((name, template)) = self
            .spec
            .templates
            .iter()
            .find(|(name, _)| files().all(|file| file != *name))
        {
            return Err(self
                .home
                .locate(Error::unknown("file", name, files()), template.line));
        }
        for (name, dataset) in &self.spec.datasets {
            let uses: Vec<Use> = {
                let state = self.state();
                let has = |keys: Vec<&Key>, own: Use| {
                    keys.iter().any(|key| key.0 == *name).then_some(own)
                };
                [
                    has(state.points.keys().collect(), Use::Points),
                    has(state.fluids.keys().collect(), Use::Fluids),
                    has(state.tables.keys().collect(), Use::Table),
                ]
                .into_iter()
                .flatten()
                .collect()
            };
            let checked = if uses.is_empty() {
                self.check_readable(name, &dataset.value)
            } else {
                dataset.value.check_keys(&uses)
            };
            checked.map_err(|error| self.home.locate(error, dataset.line))?;
        }
        Ok(())
    }

    fn check_readable(&self, name: &str, dataset: &Dataset) -> Result<()> {
        for file in self.present(dataset, &mut Lineage::default())? {
            Sheet::read(&file, &dataset.options().reading, Purpose::Any, &[])?;
        }
        self.loader
            .notify([Kind::Run.says(format!("no stage uses dataset `{name}`"))]);
        Ok(())
    }
}
