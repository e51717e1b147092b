//! The library's calculations, with typed units.

use super::components::Components;
use crate::data::File;
use crate::equilibrium::Solver;
use crate::equilibrium::phases::{Matter, matters, solid_mass_pct, solid_mass_pct_of_oil};
use crate::error::{Error, Keys, Result, notice, shorten};
use crate::fluid::units::{Pressure, Temperature};
use crate::fluid::{Fluid, Library};
use crate::measurement::{self, Instrument, Memo, Observable, Probe, recipe};
use crate::models;
use crate::study::binding::Binding;
use crate::study::parameter_file::ParameterFile;
use crate::study::predictor::BandOf;
use crate::study::predictors::Predictors;
use crate::study::validate::cautions;
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

/// A wax model: a choice of fluid, solids, pure properties and pressure rule, with its parameters and their uncertainty.
///
/// ```
/// let mut model = waxfit::Model::preset("coutinho2000")?;
/// model.set("xi", 0.03)?;
/// # Ok::<(), waxfit::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Model {
    pub(super) predictors: Predictors,
    components: Components,
}

/// waxfit's own model, `polymorph`.
impl Default for Model {
    fn default() -> Self {
        Self::of(&ParameterFile::of_preset(None), &Components::default())
            .expect("the default preset is valid")
    }
}

/// Where wax first appears on cooling.
#[derive(Debug, Clone, Copy)]
pub struct Wat {
    temperature: Temperature,
    form: &'static str,
    band: Option<[f64; 2]>,
    band_is_of: BandOf,
    no_band: Option<crate::models::accuracy::Unsupported>,
}

impl Wat {
    /// Why it has no band, where the model usually gives one.
    pub fn why_no_band(&self) -> Option<String> {
        self.no_band.map(|reason| reason.to_string())
    }

    /// The ends of its 95 % interval, if the model has one here.
    pub fn band(&self) -> Option<[Temperature; 2]> {
        self.band.map(|band| band.map(Temperature::calculated))
    }

    /// What its band is on, as the column `band` says it: `new measurement` or `model value`.
    pub fn band_is_of(&self) -> Option<&'static str> {
        self.band.map(|_| self.band_is_of.name())
    }

    /// The wax appearance temperature.
    pub fn temperature(&self) -> Temperature {
        self.temperature
    }

    /// The structure of the first solid, such as `orthorhombic` or `rotator`.
    pub fn crystal_form(&self) -> &str {
        self.form
    }
}

/// The phases of a fluid at one temperature and pressure.
#[derive(Debug, Clone)]
pub struct Equilibrium {
    solid_mass_pct: f64,
    solid_mass_pct_of_oil: f64,
    phases: Vec<Phase>,
}

impl Equilibrium {
    /// All the solids together, in mass % of the fluid.
    pub fn solid_mass_pct(&self) -> f64 {
        self.solid_mass_pct
    }

    /// The same in mass % of the oil: the liquids and the solids, without the vapour.
    pub fn solid_mass_pct_of_oil(&self) -> f64 {
        self.solid_mass_pct_of_oil
    }

    /// The phases that are present, in no particular order.
    pub fn phases(&self) -> &[Phase] {
        &self.phases
    }
}

/// One phase of an [`Equilibrium`].
#[derive(Debug, Clone)]
pub struct Phase {
    matter: Matter,
    form: Option<&'static str>,
    amount: f64,
    composition: Vec<(Arc<str>, f64)>,
}

impl Phase {
    /// Vapour, liquid or solid.
    pub fn matter(&self) -> Matter {
        self.matter
    }

    /// The structure, if this is a solid.
    pub fn crystal_form(&self) -> Option<&str> {
        self.form
    }

    /// Moles of this phase in a mole of the fluid.
    pub fn amount(&self) -> f64 {
        self.amount
    }

    /// The name and mole fraction of each component that can enter this phase.
    pub fn mole_fractions(&self) -> impl Iterator<Item = (&str, f64)> {
        self.composition.iter().map(|(name, x)| (&**name, *x))
    }
}

impl Model {
    pub(super) fn of(file: &ParameterFile, components: &Components) -> Result<Self> {
        Ok(Self {
            predictors: Predictors::new(file, &components.library)?,
            components: components.clone(),
        })
    }

    pub(super) fn core(&self) -> &models::Model {
        &self.predictors.shared.model
    }

    pub(super) fn library(&self) -> &Library {
        &self.components.library
    }

    /// Its predictors, for a fluid that belongs to no group.
    pub(super) fn without_groups(&self) -> Result<&Predictors> {
        if self.predictors.has_groups() {
            let labels: Vec<&str> = self.predictors.group_labels().collect();
            return Err(Error::input(
                "the model has values for each of several groups",
                format!("take one of its `groups`: {}", shorten(&labels.join("; "))),
            ));
        }
        Ok(&self.predictors)
    }

    pub(super) fn bind<'a>(&'a self, fluid: &'a Fluid) -> Result<Binding<'a>> {
        self.without_groups()?.bind(fluid, self.library())
    }

    /// The model of each group, by the group's label, if it was fitted with `group_by`.
    ///
    /// A model with groups validates each measurement with the values of its own group, and predicts nothing else.
    pub fn groups(&self) -> Result<Vec<(String, Self)>> {
        let group = |label: &str| {
            let model = Self {
                predictors: self.predictors.only(label)?,
                components: self.components.clone(),
            };
            Ok((label.to_owned(), model))
        };
        self.predictors.group_labels().map(group).collect()
    }

    /// The names of the presets.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        models::presets::names()
    }

    /// A named model, such as `polymorph` or `coutinho2000`.
    pub fn preset(name: &str) -> Result<Self> {
        Self::of(
            &ParameterFile::of_preset(Some(name)),
            &Components::default(),
        )
    }

    /// The model in a parameter file that a fit wrote.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file_with(path.as_ref(), &Components::default())
    }

    /// The model in the text of a parameter file, which may also be written by hand.
    ///
    /// ```
    /// let model = waxfit::Model::from_yaml("version: 2\nmodel: {preset: coutinho2006, fluid: nrtl, solids: [pure]}")?;
    /// assert!(model.to_yaml()?.contains("nrtl"));
    /// # Ok::<(), waxfit::Error>(())
    /// ```
    pub fn from_yaml(text: &str) -> Result<Self> {
        Self::from_yaml_with(text, &Components::default())
    }

    #[doc(hidden)]
    pub fn from_file_with(path: &Path, components: &Components) -> Result<Self> {
        Self::read(&File::on_disk(path)?, components)
    }

    #[doc(hidden)]
    pub fn from_yaml_with(text: &str, components: &Components) -> Result<Self> {
        Self::read(&File::in_memory("the model", text.into()), components)
    }

    fn read(file: &File, components: &Components) -> Result<Self> {
        Self::of(
            &Predictors::read_file(file, &components.library)?,
            components,
        )
    }

    /// Those that its parameters, and the tables that are read for it, may name.
    #[doc(hidden)]
    pub fn components(&self) -> &Components {
        &self.components
    }

    /// The text of a parameter file that gives this model's numbers.
    pub fn to_yaml(&self) -> Result<String> {
        self.predictors.to_file().to_yaml()
    }

    /// Sets a parameter, such as `xi` or `kij/methane/n-C10`.
    pub fn set(&mut self, name: &str, value: f64) -> Result<()> {
        self.predictors = self.predictors.with(&[(name, value)], self.library())?;
        Ok(())
    }

    /// The ways in which a prediction goes beyond the measurements that `polymorph` was fitted to.
    /// Empty for the published models, which state their own ranges.
    pub fn cautions(&self, fluid: &Fluid, pressure: Pressure) -> Vec<&'static str> {
        self.core().cautions(fluid, pressure)
    }

    /// Those cautions, after a notice if the model was tuned on another oil or the fluid was tuned with another model.
    pub fn notices(&self, fluid: &Fluid, pressure: Pressure) -> Result<Vec<String>> {
        let Binding {
            predictors,
            fluid,
            mut notices,
        } = self.bind(fluid)?;
        notices.retain(|notice| notice.kind.weight() != notice::Weight::Routine);
        notices.extend(cautions(
            &predictors.shared.model,
            [(&*fluid, pressure.mpa())].into_iter(),
        ));
        Ok(notice::listed(&notices, &Keys))
    }

    /// The highest temperature at which any solid is stable.
    ///
    /// ```
    /// use waxfit::{Error, Failure, Fluid, Model, Pressure};
    ///
    /// let solvent = Fluid::from_moles([("toluene", 1.0)])?;
    /// let answer = Model::preset("coutinho2006")?.wat(&solvent, Pressure::ATMOSPHERIC);
    /// assert!(matches!(answer, Err(Error::Failed(Failure::NoFormers))));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn wat(&self, fluid: &Fluid, pressure: Pressure) -> Result<Wat> {
        self.wat_at_threshold(fluid, pressure, 0.0)
    }

    /// The temperature at which the solid reaches `mass_pct` of the oil, without its free gas, as an instrument would see it.
    pub fn wat_at_threshold(
        &self,
        fluid: &Fluid,
        pressure: Pressure,
        mass_pct: f64,
    ) -> Result<Wat> {
        self.onset(
            fluid,
            pressure,
            measurement::Wat::new(Some(mass_pct), None)?,
        )
    }

    /// The WAT as an instrument would report it.
    pub fn wat_seen_by(
        &self,
        fluid: &Fluid,
        pressure: Pressure,
        instrument: Instrument,
    ) -> Result<Wat> {
        self.onset(fluid, pressure, measurement::Wat::Seen(instrument))
    }

    fn onset(&self, fluid: &Fluid, pressure: Pressure, seen: measurement::Wat) -> Result<Wat> {
        let observable = Observable::Wat(seen);
        let bound = self.bind(fluid)?;
        let estimate = bound.predictors.shared.observe(
            &bound.fluid,
            pressure.mpa(),
            observable,
            &mut Memo::default(),
        )?;
        let form = estimate.form.map_or("", |form| form.name());
        Ok(Wat {
            temperature: Temperature::calculated(estimate.value),
            form,
            band: estimate.band,
            band_is_of: estimate.band_is_of,
            no_band: estimate.no_band,
        })
    }

    /// The vapour, liquids and solids at equilibrium.
    pub fn flash(
        &self,
        fluid: &Fluid,
        temperature: Temperature,
        pressure: Pressure,
    ) -> Result<Equilibrium> {
        let Binding {
            predictors, fluid, ..
        } = self.bind(fluid)?;
        let model = &predictors.shared.model;
        let fluid = recipe::applied(Probe::plain(model).named(), &fluid)?.map_or(fluid, Cow::Owned);
        let mut solver = Solver::new(model, &fluid, pressure.mpa())?;
        let state = solver.flash(temperature.kelvin(), None)?;
        let solid_mass_pct_of_oil = solid_mass_pct_of_oil(&mut solver.system, &state);
        let (matters, system) = (matters(&mut solver.system, &state), &solver.system);
        let phase = |(phase, matter): (&crate::equilibrium::Phase, Matter)| Phase {
            matter,
            form: system.form(phase.kind).map(|form| form.name()),
            amount: phase.amount,
            composition: fluid.components[system.members(phase.kind)]
                .iter()
                .map(|component| component.name.clone())
                .zip(phase.x.iter().copied())
                .collect(),
        };
        Ok(Equilibrium {
            solid_mass_pct: solid_mass_pct(system, &state),
            solid_mass_pct_of_oil,
            phases: state.phases.iter().zip(matters).map(phase).collect(),
        })
    }
}
