//! A model, and all that is calculated with one.

use crate::convert::{Raise, instrument, parse, pressure, pressures, temperature, temperatures};
use crate::inputs::{Data, Fluid, Options, Source};
use crate::results::{Columns, Results, columns};
use crate::work::interruptible;
use pyo3::prelude::*;
use std::path::PathBuf;
use waxfit::{Components, Extent, FitOptions, Pressure, Temperature, TuneOptions};

#[pyclass(frozen, from_py_object, module = "waxfit._native")]
#[derive(Clone)]
pub struct Model(pub waxfit::Model);

/// The WAT, its band, what that is on, its crystal form, and the warnings.
type Wat = (
    f64,
    Option<[f64; 2]>,
    Option<&'static str>,
    String,
    Vec<String>,
);
/// A phase's matter, crystal form, amount and mole fractions.
type Phase = (String, Option<String>, f64, Vec<(String, f64)>);
type Range = (Option<f64>, Option<f64>);
/// A wax table's number of points, whether its pressures adapt, and its number of lumps.
type Layout = (Option<usize>, bool, Option<usize>);

pub fn plain(results: waxfit::Results) -> Results {
    Results::new(results, &[])
}

#[pymethods]
impl Model {
    #[new]
    fn new(yaml: &str, components: Vec<Source>) -> PyResult<Self> {
        let components = Components::read(components).or_raise()?;
        waxfit::Model::from_yaml_with(yaml, &components)
            .map(Self)
            .or_raise()
    }

    #[staticmethod]
    fn from_file(path: PathBuf, components: Vec<Source>) -> PyResult<Self> {
        let components = Components::read(components).or_raise()?;
        waxfit::Model::from_file_with(&path, &components)
            .map(Self)
            .or_raise()
    }

    #[staticmethod]
    fn presets() -> Vec<&'static str> {
        waxfit::Model::presets().collect()
    }

    fn to_yaml(&self) -> PyResult<String> {
        self.0.to_yaml().or_raise()
    }

    fn components(&self) -> Vec<(&str, &[u8])> {
        self.0.components().tables().collect()
    }

    fn groups(&self) -> PyResult<Vec<(String, Self)>> {
        let groups = self.0.groups().or_raise()?.into_iter();
        Ok(groups.map(|(label, model)| (label, Self(model))).collect())
    }

    fn wat(
        &self,
        py: Python,
        fluid: &Fluid,
        mpa: f64,
        threshold: Option<f64>,
        seen_by: Option<&str>,
    ) -> PyResult<Wat> {
        let at = Pressure::from_mpa(mpa).or_raise()?;
        let seen_by = instrument(seen_by)?.unwrap_or_default();
        let solve = || match threshold {
            Some(mass_pct) => self.0.wat_at_threshold(&fluid.0, at, mass_pct),
            None => self.0.wat_seen_by(&fluid.0, at, seen_by),
        };
        let wat = py.detach(solve).or_raise()?;
        let mut warnings = self.0.notices(&fluid.0, at).or_raise()?;
        if let Some(reason) = wat.why_no_band() {
            warnings.push(format!("there is no 95 % band: {reason}"));
        }
        Ok((
            wat.temperature().kelvin(),
            wat.band().map(|band| band.map(Temperature::kelvin)),
            wat.band_is_of(),
            wat.crystal_form().into(),
            warnings,
        ))
    }

    fn wats(
        &self,
        py: Python,
        fluid: Fluid,
        mpa: Vec<f64>,
        threshold: Option<f64>,
        seen_by: Option<&str>,
    ) -> PyResult<Results> {
        let (model, at, seen_by) = (self.0.clone(), pressures(mpa)?, instrument(seen_by)?);
        interruptible(py, move |_| model.wats(&fluid.0, &at, threshold, seen_by)).map(plain)
    }

    fn flash(
        &self,
        py: Python,
        fluid: &Fluid,
        kelvin: f64,
        mpa: f64,
    ) -> PyResult<([f64; 2], Vec<Phase>, Vec<String>)> {
        let at = Pressure::from_mpa(mpa).or_raise()?;
        let state = py
            .detach(|| {
                self.0
                    .flash(&fluid.0, Temperature::from_kelvin(kelvin)?, at)
            })
            .or_raise()?;
        let phase = |phase: &waxfit::Phase| {
            let fractions = phase
                .mole_fractions()
                .map(|(name, x)| (name.to_owned(), x))
                .collect();
            (
                format!("{:?}", phase.matter()).to_lowercase(),
                phase.crystal_form().map(String::from),
                phase.amount(),
                fractions,
            )
        };
        Ok((
            [state.solid_mass_pct(), state.solid_mass_pct_of_oil()],
            state.phases().iter().map(phase).collect(),
            self.0.notices(&fluid.0, at).or_raise()?,
        ))
    }

    fn curve(
        &self,
        py: Python,
        fluid: Fluid,
        kelvin: Vec<f64>,
        mpa: Vec<f64>,
    ) -> PyResult<Results> {
        let (model, temperatures, pressures) =
            (self.0.clone(), temperatures(kelvin)?, pressures(mpa)?);
        interruptible(py, move |_| {
            model.curve(&fluid.0, &temperatures, &pressures)
        })
        .map(plain)
    }

    fn envelope(
        &self,
        py: Python,
        fluid: Fluid,
        kelvin: Vec<f64>,
        mpa: Vec<f64>,
        threshold: Option<f64>,
        seen_by: Option<&str>,
    ) -> PyResult<Results> {
        let (model, temperatures, pressures, seen_by) = (
            self.0.clone(),
            temperatures(kelvin)?,
            pressures(mpa)?,
            instrument(seen_by)?,
        );
        interruptible(py, move |_| {
            model.envelope(&fluid.0, &temperatures, &pressures, threshold, seen_by)
        })
        .map(plain)
    }

    fn solubility(
        &self,
        py: Python,
        solute: Fluid,
        solvent: String,
        fractions: Vec<f64>,
        kelvin: Vec<f64>,
        mpa: Vec<f64>,
    ) -> PyResult<Results> {
        let model = self.0.clone();
        let temperatures = temperatures(kelvin)?;
        let pressures = pressures(mpa)?;
        interruptible(py, move |_| {
            model.solubility(&solute.0, &solvent, &fractions, &temperatures, &pressures)
        })
        .map(plain)
    }

    fn validate(&self, py: Python, data: Data) -> PyResult<Results> {
        let (model, read) = (self.0.clone(), data.reader()?);
        interruptible(py, move |_| {
            let measured = read(&model)?;
            Ok(Results::new(
                model.validate(&measured)?.results()?,
                measured.notices(),
            ))
        })
    }

    fn fit(&self, py: Python, data: Data, options: &str) -> PyResult<(Self, Results)> {
        let (model, read, mut options) = (
            self.0.clone(),
            data.reader()?,
            parse::<FitOptions>(options)?,
        );
        interruptible(py, move |interrupt| {
            options.interrupt = interrupt;
            let measured = read(&model)?;
            let fit = model.fit(&measured, &options)?;
            Ok((
                Self(fit.model().clone()),
                Results::new(fit.results()?, measured.notices()),
            ))
        })
    }

    /// Returns OLGA's text, the grid and the warnings.
    fn wax_table(
        &self,
        py: Python,
        fluid: (String, Fluid),
        percentile: Option<f64>,
        kelvin: Range,
        mpa: Range,
        layout: Layout,
    ) -> PyResult<(String, Columns, Vec<String>)> {
        let mut extent = Extent::default();
        extent.percentile = percentile;
        (extent.points, extent.adaptive_pressures, extent.lumps) = layout;
        (extent.min_temperature, extent.max_temperature) =
            (temperature(kelvin.0)?, temperature(kelvin.1)?);
        (extent.min_pressure, extent.max_pressure) = (pressure(mpa.0)?, pressure(mpa.1)?);
        let highest = extent.max_pressure.unwrap_or(Pressure::ATMOSPHERIC);
        let mut notices = self.0.notices(&fluid.1.0, highest).or_raise()?;
        let model = self.0.clone();
        let table = interruptible(py, move |interrupt| {
            model.wax_table(&fluid.0, &fluid.1.0, &extent, &interrupt)
        })?;
        notices.extend_from_slice(table.warnings());
        Ok((table.to_olga(), columns(py, &table.grid())?, notices))
    }
}

/// The fluid's name, the DSC scan and the measurements' reading as JSON, the model, the temperature and pressure of
/// interest, and the folder.
#[derive(FromPyObject)]
pub struct Choices(
    Option<String>,
    String,
    String,
    Option<Model>,
    Option<f64>,
    Option<f64>,
    Option<PathBuf>,
);

#[pyfunction]
pub fn tune(
    py: Python,
    fluid: Source,
    measured: Vec<Source>,
    options: Options,
    choices: Choices,
) -> PyResult<(Model, Results)> {
    let Choices(name, scan, reading, model, kelvin, mpa, out) = choices;
    let mut all = TuneOptions::default();
    all.read = options.parse()?;
    all.fluid = name;
    all.scan = parse(&scan)?;
    all.measured = parse(&reading)?;
    all.model = model.map(|model| model.0);
    all.temperature = temperature(kelvin)?;
    all.pressure = pressure(mpa)?;
    all.out = out;
    interruptible(py, move |interrupt| {
        all.interrupt = interrupt;
        waxfit::tune(fluid, measured, &all).map(|(model, results)| (Model(model), plain(results)))
    })
}
