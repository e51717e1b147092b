//! Fluids, and the tables that they and measurements are read from.

use crate::convert::{Raise, exception, parse};
use crate::work::interruptible;
use pyo3::prelude::*;
use std::sync::Arc;
use waxfit::{Components, Fluids, Instrument, Measurements, ReadOptions};

#[pyclass(frozen, from_py_object, module = "waxfit._native")]
#[derive(Clone)]
pub struct Fluid(pub Arc<waxfit::Fluid>);

#[pymethods]
impl Fluid {
    #[new]
    fn new(amounts: Vec<(String, f64)>, by_mass: bool, components: Vec<Source>) -> PyResult<Self> {
        let components = Components::read(components).or_raise()?;
        let amounts = amounts
            .iter()
            .map(|(name, amount)| (name.as_str(), *amount));
        let fluid = if by_mass {
            components.masses(amounts)
        } else {
            components.moles(amounts)
        };
        Ok(Self(Arc::new(fluid.or_raise()?)))
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        let fluid = waxfit::Fluid::from_bytes(bytes).or_raise()?;
        Ok(Self(Arc::new(fluid)))
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        self.0.to_bytes().or_raise()
    }

    fn mole_fractions(&self) -> Vec<(&str, f64)> {
        self.0.mole_fractions().collect()
    }

    fn molar_mass(&self) -> f64 {
        self.0.molar_mass()
    }
}

/// A path, or a name with the content of a file.
#[derive(FromPyObject)]
pub enum Source {
    Memory(String, Vec<u8>),
    Path(std::path::PathBuf),
}

impl From<Source> for waxfit::Source {
    fn from(source: Source) -> Self {
        match source {
            Source::Path(path) => Self::Path(path),
            Source::Memory(name, bytes) => Self::Memory(name, bytes),
        }
    }
}

/// The keywords that say what a table's rows mean.
#[derive(serde::Deserialize)]
struct Meaning {
    fluid: Option<String>,
    threshold_mass_pct: Option<f64>,
    instrument: Option<Instrument>,
    stock_tank: Option<bool>,
    weight: Option<String>,
    uncertainty: Option<f64>,
}

/// The reading, the recipe and the rows' meaning as JSON, the gas, and tables of components.
#[derive(FromPyObject)]
pub struct Options(String, String, String, Option<Fluid>, Vec<Source>);

impl Options {
    pub fn parse(self) -> PyResult<ReadOptions> {
        let Self(reading, recipe, meaning, gas, components) = self;
        let meaning: Meaning = parse(&meaning)?;
        let mut options = ReadOptions::default();
        options.reading = parse(&reading)?;
        options.recipe = parse(&recipe)?;
        options.gas = gas.map(|gas| (*gas.0).clone());
        options.components = Components::read(components).or_raise()?;
        options.fluid = meaning.fluid;
        options.threshold_mass_pct = meaning.threshold_mass_pct;
        options.instrument = meaning.instrument;
        options.stock_tank = meaning.stock_tank;
        options.weight = meaning.weight;
        options.uncertainty = meaning.uncertainty;
        Ok(options)
    }
}

type Named = Vec<(String, Fluid)>;

/// The fluids that measurements name.
#[derive(FromPyObject)]
enum FluidsGiven {
    Table(Source),
    Complete(Named),
}

/// Tables of measurements, the fluids that they name, and how to read them.
#[derive(FromPyObject)]
pub struct Data(Vec<Source>, Option<FluidsGiven>, Options);

impl Data {
    /// What reads them for a model, so that it can do so without the GIL.
    pub fn reader(
        self,
    ) -> PyResult<impl FnOnce(&waxfit::Model) -> waxfit::Result<Measurements> + Send> {
        let Self(sources, fluids, options) = self;
        let mut options = options.parse()?;
        if sources.is_empty() {
            return Err(exception(
                "InputError",
                "no table is given\n  fix: give at least one".into(),
            ));
        }
        let sources = sources.into_iter().map(Into::into).collect();
        Ok(move |model: &waxfit::Model| {
            options.components = model.components().clone();
            match fluids {
                None => Measurements::read_all(sources, None, &options),
                Some(FluidsGiven::Table(table)) => {
                    Measurements::read_with(sources, table.into(), &options, model)
                }
                Some(FluidsGiven::Complete(named)) => {
                    let fluids: Fluids = named
                        .into_iter()
                        .map(|(name, fluid)| (name, (*fluid.0).clone()))
                        .collect();
                    Measurements::read_all(sources, Some(&fluids), &options)
                }
            }
        })
    }
}

#[pyfunction]
pub fn read_fluids(py: Python, source: Source, options: Options) -> PyResult<(Named, Vec<String>)> {
    let options = options.parse()?;
    let fluids = interruptible(py, move |_| Fluids::read(source, &options))?;
    let named = fluids
        .iter()
        .map(|(name, fluid)| (name.to_owned(), Fluid(Arc::new(fluid.clone()))));
    Ok((named.collect(), fluids.notices().to_vec()))
}
