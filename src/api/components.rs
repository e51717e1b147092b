//! Components of one's own, for Python.

use super::inputs::Source;
use crate::data::File;
use crate::error::Result;
use crate::fluid::{Basis, Fluid, Library};
use crate::load::Loader;
use std::sync::Arc;

/// Tables of components, with the library that they extend. The default is the built-in library alone.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Components {
    pub(super) tables: Arc<[File]>,
    pub(super) library: Arc<Library>,
}

impl Default for Components {
    fn default() -> Self {
        Self {
            tables: Arc::default(),
            library: Library::built_in(),
        }
    }
}

impl Components {
    pub fn read(sources: impl IntoIterator<Item = impl Into<Source>>) -> Result<Self> {
        let tables = sources.into_iter().map(|source| source.into().open());
        Self::of(tables.collect::<Result<_>>()?)
    }

    pub(super) fn of(tables: Vec<File>) -> Result<Self> {
        Ok(Self {
            library: Loader::with_components(&tables)?.library,
            tables: tables.into(),
        })
    }

    /// The name and the content of each table.
    pub fn tables(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.tables.iter().map(|file| (&*file.name, &*file.bytes))
    }

    pub fn moles<'a>(&self, amounts: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Fluid> {
        Fluid::named(amounts, Basis::Mole, &self.library)
    }

    pub fn masses<'a>(&self, amounts: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Fluid> {
        Fluid::named(amounts, Basis::Mass, &self.library)
    }

    pub(super) fn loader(&self) -> Loader {
        let mut loader = Loader::default();
        loader.library = self.library.clone();
        loader
    }
}
