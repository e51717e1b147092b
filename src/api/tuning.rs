//! Tuning a model to one oil.

use super::components::Components;
use super::inputs::{ReadOptions, Source};
use super::jobs::{self, Destination};
use super::model::Model;
use super::results::{Interrupt, Results};
use crate::campaign::tuning::{Order, STAGE};
use crate::data::Reading;
use crate::data::trace::Scan;
use crate::error::Result;
use crate::fluid::units::{Pressure, Temperature};
use std::path::PathBuf;

/// The flags of `waxfit tune`. Start from the default, and set what is needed.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct TuneOptions {
    /// How to read and complete the fluid, and how the WATs were seen.
    pub read: ReadOptions,
    /// How to read the measurements: their sheet, range, encoding and columns.
    pub measured: Reading,
    /// Which fluid, if the source has several.
    pub fluid: Option<String>,
    /// What a DSC trace leaves open.
    pub scan: Scan,
    /// The model to start from. Default `polymorph`.
    pub model: Option<Model>,
    /// The pressure for which the next measurement is chosen.
    pub pressure: Option<Pressure>,
    /// With a temperature, it is chosen for the amount of wax there, and else for the WAT.
    pub temperature: Option<Temperature>,
    /// The folder for the report, the campaign and the parameter file. Without one, nothing is written.
    pub out: Option<PathBuf>,
    /// Lets another thread stop the tuning.
    pub interrupt: Interrupt,
}

/// Does what `waxfit tune` does, and returns the tuned model with its report.
///
/// ```
/// let mut options = waxfit::TuneOptions::default();
/// options.fluid = Some("Bim0".into());
/// let (_, report) = waxfit::tune("datasets/dasilva2017_fluids.csv", ["datasets/dasilva2017_curve.csv"], &options)?;
/// assert!(report.findings().iter().any(|finding| finding.starts_with("Measure next")));
/// # Ok::<(), waxfit::Error>(())
/// ```
pub fn tune(
    fluid: impl Into<Source>,
    measured: impl IntoIterator<Item = impl Into<Source>>,
    options: &TuneOptions,
) -> Result<(Model, Results)> {
    let mut read = options.read.for_loader();
    if let Some(name) = &options.fluid {
        read.chosen = vec![name.clone()];
    }
    let (of_fluids, of_measured) = read.for_tuning(options.measured.clone());
    let of_model = options.model.iter().map(Model::components);
    let all = of_model.chain([&options.read.components]);
    let components = Components::of(all.flat_map(|own| own.tables.to_vec()).collect())?;
    let order = Order {
        fluids: fluid.into().open()?,
        of_fluids,
        measured: measured
            .into_iter()
            .map(|source| source.into().open())
            .collect::<Result<_>>()?,
        of_measured,
        components: components.tables.to_vec(),
        scan: options.scan,
        model: options
            .model
            .as_ref()
            .map(|model| model.predictors.to_file()),
        pressure: options.pressure.map(Pressure::mpa),
        temperature: options.temperature.map(Temperature::kelvin),
        units: None,
    };
    let outcome = jobs::tune(
        order,
        Vec::new(),
        options.out.as_deref().map(Destination::plain),
        &options.interrupt,
    )?;
    Ok((
        Model::of(&outcome.parameters[STAGE], &components)?,
        Results::of_outcome(outcome, STAGE),
    ))
}
