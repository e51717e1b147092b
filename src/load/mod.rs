//! The one way in. The command, campaigns and the libraries all get their fluids, points, tables and models here.

mod fluids;
mod options;
mod points;
mod table;
mod usage;

pub use options::Options;
pub use points::FluidsOf;

use crate::data::provenance::{self, Provenance};
use crate::data::{File, components};
use crate::error::{Kind, Notice, Result, Role};
use crate::fluid::Library;
use crate::study::parameter_file::ParameterFile;
use crate::study::predictors::{Predictors, TunedOil};
use indexmap::{IndexMap, IndexSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Reads the inputs of one run, and keeps the account of them.
pub struct Loader {
    pub library: Arc<Library>,
    account: Mutex<Account>,
}

#[derive(Default)]
struct Account {
    notices: IndexSet<Notice>,
    paths: IndexSet<PathBuf>,
    sources: IndexMap<String, Provenance>,
    /// That of the run's model. Its analysis is read with its recipe.
    tuned_oil: Option<Arc<TunedOil>>,
}

impl Default for Loader {
    fn default() -> Self {
        Self {
            library: Library::built_in(),
            account: Mutex::default(),
        }
    }
}

impl Loader {
    /// With the components of these tables in its library.
    pub fn with_components(tables: &[File]) -> Result<Self> {
        let mut loader = Self::default();
        for file in tables {
            loader.record(file);
            components::extend(Arc::make_mut(&mut loader.library), file)
                .map_err(|error| error.about(Role::Accessory))?;
        }
        Ok(loader)
    }

    fn account(&self) -> MutexGuard<'_, Account> {
        self.account.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that the run reads this file and those that it includes, so that they are never written.
    pub fn record(&self, file: &File) {
        let included = file.included().into_values().filter_map(|own| own.path);
        self.account()
            .paths
            .extend(file.path.clone().into_iter().chain(included));
    }

    /// The files on disk that were read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.account().paths.iter().cloned().collect()
    }

    pub fn notify(&self, notices: impl IntoIterator<Item = Notice>) {
        self.account().notices.extend(notices);
    }

    /// What was assumed or left out so far.
    pub fn all_notices(&self) -> Vec<Notice> {
        self.account().notices.iter().cloned().collect()
    }

    /// The same for a run that binds a model to the fluids. That tells whether their share of n-paraffin is assumed.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.all_notices();
        notices.retain(|notice| notice.kind != Kind::AssumedShare);
        notices
    }

    pub fn sources(&self) -> Vec<Provenance> {
        self.account().sources.values().cloned().collect()
    }

    /// The name of the source that a provenance file beside this one cites.
    fn cite(&self, file: &File) -> Result<Option<String>> {
        let Some(source) = provenance::beside(file)? else {
            return Ok(None);
        };
        let name = source.name.clone();
        self.account().sources.insert(name.clone(), source);
        Ok(Some(name))
    }

    pub fn parameter_file(&self, file: &File) -> Result<ParameterFile> {
        self.record(file);
        Predictors::read_file(file, &self.library)
    }

    /// Says which tuned oil the run's model has.
    pub fn expect(&self, oil: Option<Arc<TunedOil>>) {
        self.account().tuned_oil = oil;
    }

    pub fn expected(&self) -> Option<Arc<TunedOil>> {
        self.account().tuned_oil.clone()
    }
}
