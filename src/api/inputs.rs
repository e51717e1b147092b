//! Fluids and measurements from files.

use super::components::Components;
use super::model::Model;
use crate::data::values::Expression;
use crate::data::{File, Points, Reading, fluids};
use crate::error::{Error, Keys, Result, notice};
use crate::fluid::Fluid;
use crate::fluid::recipe::Recipe;
use crate::load::{FluidsOf, Loader, Options};
use crate::measurement::Instrument;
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
///
/// One value may serve for a table of fluids and then for its measurements.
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
    /// Whether wax at 1 atm was measured on the stock-tank oil. Default true, unless the model's file says otherwise.
    pub stock_tank: Option<bool>,
    /// A formula of the columns that multiplies each point's cost in a fit.
    pub weight: Option<String>,
    /// The standard uncertainty of the points that state none, in K, MPa or mass %, whatever their file's units.
    pub uncertainty: Option<f64>,
    /// The only fluid to keep, which is also that of the rows that name none.
    pub fluid: Option<String>,
    #[doc(hidden)]
    pub components: Components,
}

impl ReadOptions {
    pub(super) fn for_loader(&self) -> Options {
        let own = self.clone();
        Options {
            reading: own.reading,
            recipe: own.recipe,
            gas: own.gas,
            chosen: own.fluid.into_iter().collect(),
            threshold: own.threshold_mass_pct,
            instrument: own.instrument,
            stock_tank: own.stock_tank,
            weight: own.weight.map(Expression),
            uncertainty: own.uncertainty,
            ..Options::default()
        }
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
    /// The fluids of a table, a PVT report or a simulator's file. That of a tuned oil's file carries its tuning.
    pub fn read(source: impl Into<Source>, options: &ReadOptions) -> Result<Self> {
        let loader = options.components.loader();
        let fluids = loader.fluids(
            Default::default(),
            &[source.into().open()?],
            &options.for_loader(),
        )?;
        Ok(Self {
            fluids,
            notices: notice::folded(&loader.all_notices(), &Keys),
        })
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
        Self::read_all(vec![source.into()], fluids, options)
    }

    /// Several tables as one, so that an option need serve only some of them.
    pub fn read_all(
        sources: Vec<Source>,
        fluids: Option<&Fluids>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let fluids = fluids.map_or(FluidsOf::Rows, |fluids| FluidsOf::Given(&fluids.fluids));
        Self::load(&options.components.loader(), sources, fluids, options)
    }

    /// The same with their fluids' file, which the options complete, as `waxfit validate --fluids` does for a model.
    pub fn read_with(
        sources: Vec<Source>,
        fluids: Source,
        options: &ReadOptions,
        model: &Model,
    ) -> Result<Self> {
        let loader = options.components.loader();
        loader.expect(model.predictors.oil.clone());
        let reading = options.reading.of_compositions();
        Self::load(
            &loader,
            sources,
            FluidsOf::Files(&[fluids.open()?], &reading),
            options,
        )
    }

    fn load(
        loader: &Loader,
        sources: Vec<Source>,
        fluids: FluidsOf,
        options: &ReadOptions,
    ) -> Result<Self> {
        if sources.is_empty() {
            return Err(Error::input("no table is given", "give at least one"));
        }
        let files = sources
            .into_iter()
            .map(Source::open)
            .collect::<Result<Vec<_>>>()?;
        let points = loader.points(&files, fluids, &options.for_loader(), None)?;
        Ok(Self {
            points,
            notices: notice::folded(&loader.notices(), &Keys),
        })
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
