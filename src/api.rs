//! The library's calculations, with typed units.

use crate::campaign::inputs::check_threshold;
use crate::campaign::parameter_file::ParameterFile;
use crate::campaign::predictor::Predictors;
use crate::data::File;
use crate::equilibrium::Solver;
use crate::equilibrium::observe::{Memo, Observable, Probe, matters, solid_mass_pct};
use crate::fluid::Library;
use crate::{Error, Fluid, Matter, Model, Pressure, Result, Temperature};
use std::sync::Arc;

/// Where wax first appears on cooling.
#[derive(Debug, Clone, Copy)]
pub struct Wat {
    temperature: Temperature,
    form: &'static str,
}

impl Wat {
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
    phases: Vec<Phase>,
}

impl Equilibrium {
    /// All the solids together, in mass % of the fluid.
    pub fn solid_mass_pct(&self) -> f64 {
        self.solid_mass_pct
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
    /// The model in a parameter file that a `fit` stage wrote.
    pub fn from_file(path: impl AsRef<std::path::Path>) -> Result<Self> {
        let (file, library) = (File::on_disk(path.as_ref())?, Library::built_in());
        let parameters = ParameterFile::read(&file, &library)?;
        if !parameters.groups.is_empty() {
            return Err(
                Error::input("the file holds a model for each of several groups", "fit the one group alone").in_file(&file.name)
            );
        }
        Ok(Predictors::new(&parameters, &library)?.shared.model.clone())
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

    /// The temperature at which the solid reaches `mass_pct` of the fluid, as an instrument would see it.
    pub fn wat_at_threshold(&self, fluid: &Fluid, pressure: Pressure, mass_pct: f64) -> Result<Wat> {
        let observable = Observable::Wat { threshold: check_threshold(mass_pct)? };
        let observed = Probe::plain(self).observe(fluid, pressure.mpa(), observable, &mut Memo::default(), &mut [])?;
        Ok(Wat { temperature: Temperature::calculated(observed.value), form: observed.form.map_or("", |form| form.name()) })
    }

    /// The vapour, liquids and solids at equilibrium.
    pub fn flash(&self, fluid: &Fluid, temperature: Temperature, pressure: Pressure) -> Result<Equilibrium> {
        let mut solver = Solver::new(self, fluid, pressure.mpa())?;
        let state = solver.flash(temperature.kelvin(), None)?;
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
            phases: state.phases.iter().zip(matters).map(phase).collect(),
        })
    }
}
