//! Fluids, and the tables that they and measurements are read from.

use crate::convert::{Raise, instrument, parse};
use crate::work::interruptible;
use pyo3::prelude::*;
use std::sync::Arc;
use waxfit::{Fluids, Measurements, ReadOptions};

#[pyclass(frozen, from_py_object, module = "waxfit._native")]
#[derive(Clone)]
pub struct Fluid(pub Arc<waxfit::Fluid>);

#[pymethods]
impl Fluid {
    #[new]
    fn new(amounts: Vec<(String, f64)>, by_mass: bool) -> PyResult<Self> {
        let amounts = amounts
            .iter()
            .map(|(name, amount)| (name.as_str(), *amount));
        let fluid = if by_mass {
            waxfit::Fluid::from_masses(amounts)
        } else {
            waxfit::Fluid::from_moles(amounts)
        };
        Ok(Self(Arc::new(fluid.or_raise()?)))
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

/// The reading and the recipe as JSON, the gas, the threshold and the instrument.
#[derive(FromPyObject)]
pub struct Options(String, String, Option<Fluid>, Option<f64>, Option<String>);

impl Options {
    pub fn parse(self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.reading = parse(&self.0)?;
        options.recipe = parse(&self.1)?;
        options.gas = self.2.map(|gas| (*gas.0).clone());
        options.threshold_mass_pct = self.3;
        options.instrument = instrument(self.4.as_deref())?;
        Ok(options)
    }
}

/// Tables of measurements, the fluids that they name, and how to read them.
#[derive(FromPyObject)]
pub struct Data(Vec<Source>, Option<Vec<(String, Fluid)>>, Options);

impl Data {
    /// What reads them, so that it can do so without the GIL.
    pub fn reader(self) -> PyResult<impl FnOnce() -> waxfit::Result<Measurements> + Send> {
        let Self(mut sources, fluids, options) = self;
        let options = options.parse()?;
        let last = sources.pop().ok_or_else(|| {
            crate::convert::exception(
                "InputError",
                "no table is given\n  fix: give at least one".into(),
            )
        })?;
        Ok(move || {
            let fluids = fluids.map(|all| {
                all.into_iter()
                    .map(|(name, fluid)| (name, (*fluid.0).clone()))
                    .collect::<Fluids>()
            });
            let read = |source: Source| Measurements::read(source, fluids.as_ref(), &options);
            sources
                .into_iter()
                .rev()
                .try_fold(read(last)?, |later, source| Ok(read(source)?.and(later)))
        })
    }
}

type Named = Vec<(String, Fluid)>;

#[pyfunction]
pub fn read_fluids(py: Python, source: Source, options: Options) -> PyResult<(Named, Vec<String>)> {
    let options = options.parse()?;
    let fluids = interruptible(py, move |_| Fluids::read(source, &options))?;
    let named = fluids
        .iter()
        .map(|(name, fluid)| (name.to_owned(), Fluid(Arc::new(fluid.clone()))));
    Ok((named.collect(), fluids.notices().to_vec()))
}
