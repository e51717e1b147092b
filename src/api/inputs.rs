//! Fluids and measurements from files.

use crate::data::fluids::{self, Reader};
use crate::data::{File, Points, Purpose, Reading, Sheet, points};
use crate::error::{Error, Result};
use crate::fluid::recipe::Recipe;
use crate::fluid::{Fluid, Library};
use crate::measurement::{Instrument, Wat};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where a table comes from. A path converts to one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Source {
    /// A file of any format that waxfit reads. Paths under `datasets/` also find the built-in files.
    Path(PathBuf),
    /// A name for messages, and the content of such a file.
    Memory(String, Vec<u8>),
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self::Path(path.as_ref().into())
    }
}

impl Source {
    pub(super) fn open(self) -> Result<File> {
        match self {
            Self::Path(path) => File::open(&path),
            Self::Memory(name, bytes) => Ok(File::in_memory(&name, bytes)),
        }
    }
}

/// All that the user may add to a table. Start from the default, and set what is needed.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What settles an ambiguous file.
    pub reading: Reading,
    /// How to complete an analysis.
    pub recipe: Recipe,
    /// The gas that the recipe recombines with.
    pub gas: Option<Fluid>,
    /// The solid, in mass %, at which measured WATs were seen.
    pub threshold_mass_pct: Option<f64>,
    /// How they were seen, if neither a threshold nor the rows say.
    pub instrument: Option<Instrument>,
}

impl ReadOptions {
    /// Reads one table, and returns it with its notices.
    fn read<T>(
        &self,
        source: Source,
        purpose: Purpose,
        read: impl FnOnce(&File, &Sheet, Reader) -> Result<T>,
    ) -> Result<(T, Vec<String>)> {
        self.recipe.check()?;
        let file = source.open()?;
        let sheet = Sheet::read(&file, &self.reading, purpose, &[])?;
        Sheet::check_renamed(&self.reading, [&sheet].into_iter())?;
        let library = Library::built_in();
        let reader = Reader {
            library: &library,
            reading: &self.reading,
            recipe: &self.recipe,
            gas: self.gas.as_ref(),
            edition: crate::fluid::characterise::Edition::CURRENT,
        };
        let content = read(&file, &sheet, reader)?;
        Ok((
            content,
            sheet
                .take_notices()
                .iter()
                .map(ToString::to_string)
                .collect(),
        ))
    }
}

/// Fluids by name, in the order of their file.
///
/// ```
/// let fluids = waxfit::Fluids::read("datasets/dasilva2017_fluids.csv", &Default::default())?;
/// assert_eq!(fluids.get("Bim0")?.mole_fractions().count(), 20);
/// # Ok::<(), waxfit::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Fluids {
    pub(super) fluids: fluids::Fluids,
    notices: Vec<String>,
}

impl Fluids {
    /// The fluids of a table, a PVT report or a simulator's file.
    pub fn read(source: impl Into<Source>, options: &ReadOptions) -> Result<Self> {
        let (fluids, notices) =
            options.read(source.into(), Purpose::Fluids, |file, sheet, reader| {
                fluids::read(sheet, &file.stem(), reader)
            })?;
        Ok(Self { fluids, notices })
    }

    /// The fluid of that name.
    pub fn get(&self, name: &str) -> Result<&Fluid> {
        self.fluids
            .get(name)
            .map(|fluid| &**fluid)
            .ok_or_else(|| Error::unknown("fluid", name, self.fluids.keys()))
    }

    /// Each fluid with its name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Fluid)> {
        self.fluids
            .iter()
            .map(|(name, fluid)| (name.as_str(), &**fluid))
    }

    /// What was assumed or left out in reading. Show these to the user.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

impl FromIterator<(String, Fluid)> for Fluids {
    fn from_iter<I: IntoIterator<Item = (String, Fluid)>>(fluids: I) -> Self {
        Self {
            fluids: fluids
                .into_iter()
                .map(|(name, fluid)| (name, Arc::new(fluid)))
                .collect(),
            notices: Vec::new(),
        }
    }
}

/// Measured points of any kind.
#[derive(Clone)]
pub struct Measurements {
    pub(super) points: Points,
    notices: Vec<String>,
}

impl Measurements {
    /// `fluids` are those that the rows name, unless each row has its own composition.
    pub fn read(
        source: impl Into<Source>,
        fluids: Option<&Fluids>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let seen = Wat::new(options.threshold_mass_pct, options.instrument)?;
        let fluids = fluids.map(|fluids| &fluids.fluids);
        let (points, notices) =
            options.read(source.into(), Purpose::Points, |file, sheet, reader| {
                let mut points = points::read(sheet, &file.file_name(), fluids, seen, reader)?;
                if points.table.get("source").is_none() {
                    let provenance = crate::data::provenance::beside(file)?;
                    points.table = points.table.labelled(
                        "source",
                        provenance.map_or(file.stem(), |provenance| provenance.name),
                    );
                }
                Ok(points)
            })?;
        Ok(Self { points, notices })
    }

    /// These, followed by others.
    pub fn and(self, others: Self) -> Self {
        Self {
            points: Points::stack(vec![self.points, others.points]),
            notices: [self.notices, others.notices].concat(),
        }
    }

    /// What was assumed or left out in reading. Show these to the user.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}
