//! A campaign's datasets. Each is read once, as points, fluids or a plain table, when a stage first asks.

use super::dataset::{Dataset, weigh};
use super::output::Lineage;
use super::setting::Setting;
use super::values::Many;
use crate::data::fluids::{self, Fluids, Reader};
use crate::data::provenance::{self, Provenance};
use crate::data::yaml::{At, Document};
use crate::data::{File, Points, Purpose, Sheet, Table, components, files, points};
use crate::error::{Error, Result};
use crate::fluid::analysis::{Analysis, Part};
use crate::fluid::characterise::{Edition, Origin};
use crate::fluid::recipe::Recipe;
use crate::fluid::{Basis, Library};
use crate::measurement::Wat;
use indexmap::{IndexMap, IndexSet};
use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

pub type Loaded<T> = Arc<(T, Lineage)>;

#[derive(Default)]
struct State {
    points: HashMap<String, Loaded<Points>>,
    fluids: HashMap<String, Loaded<Fluids>>,
    tables: HashMap<String, Loaded<Table>>,
    hashes: IndexMap<String, String>,
    sources: IndexMap<String, Provenance>,
    notes: IndexSet<String>,
}

/// What a campaign says about its inputs.
#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub datasets: &'a IndexMap<String, At<Dataset>>,
    pub components: &'a [String],
    /// Where its paths start.
    pub folder: &'a Path,
    pub document: &'a Document,
}

pub struct Inputs<'a> {
    pub campaign: Declared<'a>,
    setting: &'a Setting,
    pub library: Arc<Library>,
    state: Mutex<State>,
}

impl<'a> Inputs<'a> {
    pub fn new(campaign: Declared<'a>, setting: &'a Setting) -> Result<Self> {
        let mut inputs = Self {
            campaign,
            setting,
            library: Library::built_in(),
            state: Mutex::default(),
        };
        let mut additions = setting
            .components
            .iter()
            .map(|path| File::open(path))
            .collect::<Result<Vec<_>>>()?;
        additions.iter().for_each(|file| inputs.record(file));
        for pattern in campaign.components.iter() {
            additions.extend(
                inputs
                    .files(pattern)
                    .map_err(|error| campaign.document.locate(error, 1))?,
            );
        }
        additions
            .iter()
            .try_for_each(|file| components::extend(Arc::make_mut(&mut inputs.library), file))?;
        Ok(inputs)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state
            .lock()
            .unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    pub fn hashes(&self) -> IndexMap<String, String> {
        self.state().hashes.clone()
    }

    pub fn sources(&self) -> Vec<Provenance> {
        self.state().sources.values().cloned().collect()
    }

    pub fn notes(&self) -> Vec<String> {
        self.state().notes.iter().cloned().collect()
    }

    fn take_notices(&self, sheet: &Sheet) {
        self.state()
            .notes
            .extend(sheet.take_notices().iter().map(ToString::to_string));
    }

    fn record(&self, file: &File) {
        let (hash, hashes) = (files::sha256(&file.bytes), &mut self.state().hashes);
        let namesake = hashes
            .get(&file.file_name())
            .is_some_and(|other| *other != hash);
        hashes.insert(
            if namesake {
                file.name.clone()
            } else {
                file.file_name()
            },
            hash,
        );
    }

    /// At least one file.
    pub fn files(&self, pattern: &str) -> Result<Vec<File>> {
        let found = File::find(self.campaign.folder, pattern)?;
        found.iter().for_each(|file| self.record(file));
        if found.is_empty() {
            let others = File::find(
                self.campaign.folder,
                &std::path::Path::new(pattern)
                    .with_file_name("*.csv")
                    .to_string_lossy(),
            )
            .unwrap_or_default();
            let names: Vec<String> = others.iter().map(File::file_name).collect();
            let near = crate::error::nearest(
                pattern.rsplit('/').next().unwrap_or(pattern),
                names.iter().map(String::as_str),
            );
            let hint = near
                .map(|near| format!("did you mean `{near}`? "))
                .unwrap_or_default();
            return Err(Error::input(
                format!("no file matches `{pattern}`"),
                hint + "Paths start from the campaign's folder; `optional: true` lets a file be absent",
            ));
        }
        Ok(found)
    }

    fn sheets(
        &self,
        dataset: &Dataset,
        purpose: Purpose,
        lineage: &mut Lineage,
    ) -> Result<Vec<(File, Sheet, Option<String>)>> {
        let mut found = Vec::new();
        for pattern in dataset.file.iter() {
            match self.files(pattern) {
                Err(Error::Input { .. })
                    if dataset.optional
                        && File::find(self.campaign.folder, pattern)?.is_empty() =>
                {
                    lineage.missing.insert(pattern.clone());
                }
                files => found.extend(files?),
            }
        }
        for pattern in dataset.external.iter() {
            let files = self
                .setting
                .external
                .as_ref()
                .map_or(Ok(Vec::new()), |folder| File::find(folder, pattern))?;
            lineage.missing.extend(
                files
                    .is_empty()
                    .then(|| format!("$WAXFIT_EXTERNAL_DATA/{pattern}")),
            );
            files.iter().for_each(|file| self.record(file));
            found.extend(files);
        }
        let reading = dataset.reading();
        let read = |file: File| {
            let (sheet, source) = (
                Sheet::read(&file, &reading, purpose, &[])?,
                provenance::beside(&file)?,
            );
            let label = source.as_ref().map(|source| source.name.clone());
            self.state().sources.extend(label.clone().zip(source));
            Ok((file, sheet, label))
        };
        let sheets = found.into_iter().map(read).collect::<Result<Vec<_>>>()?;
        Sheet::check_renamed(&reading, sheets.iter().map(|(_, sheet, _)| sheet))?;
        Ok(sheets)
    }

    /// Builds a dataset once, and points its errors at its own lines.
    fn load<T>(
        &self,
        name: &str,
        cache: fn(&mut State) -> &mut HashMap<String, Loaded<T>>,
        build: impl FnOnce(&Dataset, &mut Lineage) -> Result<T>,
    ) -> Result<Loaded<T>> {
        if let Some(loaded) = cache(&mut self.state()).get(name) {
            return Ok(loaded.clone());
        }
        let datasets = self.campaign.datasets;
        let dataset = datasets
            .get(name)
            .ok_or_else(|| Error::unknown("dataset", name, datasets.keys()))?;
        let Dataset {
            file,
            external,
            moles,
            masses,
            reconstructed,
            ..
        } = &dataset.value;
        let mut lineage = Lineage {
            reconstructed: *reconstructed,
            ..Lineage::default()
        };
        let built = match file.len() + external.len() + moles.len() + masses.len() {
            0 => Err(Error::input(
                format!("dataset {name} has no content"),
                "give it a `file`, `external`, `moles` or `masses`",
            )),
            _ => build(&dataset.value, &mut lineage),
        };
        let loaded = Arc::new((
            built.map_err(|error| self.campaign.document.locate(error, dataset.line))?,
            lineage,
        ));
        cache(&mut self.state()).insert(name.into(), loaded.clone());
        Ok(loaded)
    }

    pub fn table(&self, name: &str) -> Result<Loaded<Table>> {
        self.load(
            name,
            |state| &mut state.tables,
            |dataset, lineage| {
                let sheets = self.sheets(dataset, Purpose::Any, lineage)?;
                let table = Table::stack(
                    &sheets
                        .iter()
                        .map(|(_, sheet, _)| sheet.table())
                        .collect::<Vec<_>>(),
                );
                sheets
                    .iter()
                    .for_each(|(_, sheet, _)| self.take_notices(sheet));
                Ok(dataset
                    .kept(&table)?
                    .map(|rows| table.take(&rows))
                    .unwrap_or(table))
            },
        )
    }

    pub fn fluids(&self, name: &str) -> Result<Loaded<Fluids>> {
        self.load(
            name,
            |state| &mut state.fluids,
            |dataset, lineage| self.build_fluids(dataset, lineage),
        )
    }

    /// The fluids that a dataset refers to. If they are a file, it is read as `otherwise` says.
    fn referred(
        &self,
        reference: &str,
        otherwise: Dataset,
        lineage: &mut Lineage,
    ) -> Result<Fluids> {
        if !self.campaign.datasets.contains_key(reference) && reference.contains('.') {
            return self.build_fluids(
                &Dataset {
                    file: Many(vec![reference.into()]),
                    ..otherwise
                },
                lineage,
            );
        }
        if otherwise.recipe != Recipe::default() || otherwise.gas.is_some() {
            self.state()
                .notes
                .insert(format!("a `recipe` or `gas` beside `fluids: {reference}` has no effect; give it in that dataset"));
        }
        let loaded = self.fluids(reference)?;
        lineage.merge(&loaded.1);
        Ok(loaded.0.clone())
    }

    fn build_fluids(&self, dataset: &Dataset, lineage: &mut Lineage) -> Result<Fluids> {
        let Dataset { recipe, gas, .. } = dataset;
        recipe.check()?;
        if gas
            .as_ref()
            .and_then(|gas| self.campaign.datasets.get(gas))
            .is_some_and(|gas| gas.value.gas.is_some())
        {
            return Err(Error::input(
                "the `gas` has a gas of its own",
                "give the gas as a plain composition",
            ));
        }
        let gases = gas
            .as_ref()
            .map(|gas| self.referred(gas, Dataset::default(), lineage))
            .transpose()?;
        let gas = gases.as_ref().map(fluids::only).transpose()?;
        let (reading, mut all) = (dataset.reading(), Fluids::new());
        for (written, basis) in [
            (&dataset.moles, Basis::Mole),
            (&dataset.masses, Basis::Mass),
        ] {
            for (name, amounts) in written {
                let parts = amounts
                    .iter()
                    .map(|(component, &amount)| {
                        Ok((Part::Known(self.library.get(component)?), amount))
                    })
                    .collect::<Result<_>>()?;
                // A composition that is written out is whole, so only its gas is added.
                let Recipe {
                    gas_mole_pct,
                    gor_sm3_sm3,
                    gor_scf_bbl,
                    density_g_cm3,
                    api_gravity,
                    ..
                } = *recipe;
                let of_gas = Recipe {
                    gas_mole_pct,
                    gor_sm3_sm3,
                    gor_scf_bbl,
                    density_g_cm3,
                    api_gravity,
                    ..Recipe::default()
                };
                if of_gas != *recipe && dataset.file.len() + dataset.external.len() == 0 {
                    self.state().notes.insert(format!(
                        "fluid `{name}` is written out in full, so its `recipe` can only add gas"
                    ));
                }
                let analysis = Analysis {
                    parts,
                    basis,
                    bulk_density: None,
                };
                let origin = Origin {
                    analysis,
                    recipe: of_gas,
                    gas: gas.cloned(),
                    library: self.library.clone(),
                    edition: Edition::CURRENT,
                    kept_in_tank: None,
                };
                all.insert(name.clone(), Arc::new(origin.into_fluid()?));
            }
        }
        for (file, sheet, _) in self.sheets(dataset, Purpose::Fluids, lineage)? {
            for (name, fluid) in fluids::read(
                &sheet,
                &file.stem(),
                Reader {
                    library: &self.library,
                    reading: &reading,
                    recipe,
                    gas,
                    edition: Edition::CURRENT,
                },
            )? {
                if all.insert(name.clone(), fluid).is_some() {
                    return Err(Error::input(
                        format!("two fluids are called `{name}`"),
                        "rename one",
                    )
                    .in_file(&file.name));
                }
            }
            self.take_notices(&sheet);
        }
        Ok(dataset
            .kept(&fluids::describe(&all))?
            .map(|rows| fluids::take(&all, &rows))
            .unwrap_or(all))
    }

    pub fn points(&self, name: &str) -> Result<Loaded<Points>> {
        self.load(
            name,
            |state| &mut state.points,
            |dataset, lineage| {
                let as_file = Dataset {
                    recipe: dataset.recipe.clone(),
                    gas: dataset.gas.clone(),
                    ..Dataset::default()
                };
                let fluids = dataset
                    .fluids
                    .as_ref()
                    .map(|fluids| self.referred(fluids, as_file, lineage))
                    .transpose()?;
                let (reading, seen) = (
                    dataset.reading(),
                    Wat::new(dataset.threshold_mass_pct, dataset.instrument)?,
                );
                let reader = Reader {
                    library: &self.library,
                    reading: &reading,
                    recipe: &Recipe::default(),
                    gas: None,
                    edition: Edition::CURRENT,
                };
                let labelled = |mut points: Points, source: &str| {
                    for (column, label) in [
                        ("group", dataset.group.as_deref()),
                        ("source", dataset.source.as_deref()),
                    ] {
                        if label.is_some() || points.table.get(column).is_none() {
                            points.table = points
                                .table
                                .labelled(column, label.or((column == "source").then_some(source)));
                        }
                    }
                    Points {
                        table: points.table.labelled("dataset", name),
                        ..points
                    }
                };
                let mut parts = Vec::new();
                for (file, sheet, source) in self
                    .sheets(dataset, Purpose::Points, lineage)?
                    .into_iter()
                    .filter(|_| fluids.as_ref().is_none_or(|fluids| !fluids.is_empty()))
                {
                    parts.push(labelled(
                        points::read(&sheet, &file.file_name(), fluids.as_ref(), seen, reader)?,
                        source.as_deref().unwrap_or(name),
                    ));
                    self.take_notices(&sheet);
                }
                if parts.is_empty() {
                    return Ok(labelled(Points::none(), name));
                }
                let all = Points::stack(parts);
                let all = if dataset.stock_tank {
                    crate::study::stock_tank::apply(all)?
                } else {
                    all
                };
                weigh(
                    dataset
                        .kept(&all.table)?
                        .map(|rows| all.take(&rows))
                        .unwrap_or(all),
                    dataset,
                )
            },
        )
    }

    /// A dataset that no stage uses must still be readable.
    pub fn check_unused(&self) -> Result<()> {
        let used = |name: &String| {
            let state = self.state();
            state.points.contains_key(name)
                || state.fluids.contains_key(name)
                || state.tables.contains_key(name)
        };
        for (name, dataset) in self
            .campaign
            .datasets
            .iter()
            .filter(|(name, _)| !used(name))
        {
            self.sheets(&dataset.value, Purpose::Any, &mut Lineage::default())
                .map_err(|error| self.campaign.document.locate(error, dataset.line))?;
            self.state()
                .notes
                .insert(format!("no stage uses dataset `{name}`"));
        }
        Ok(())
    }
}
