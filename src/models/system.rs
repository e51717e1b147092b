//! A model bound to one fluid and pressure: all that the equilibrium solvers see of thermodynamics.

use super::Model;
use super::activity::{Activity, Context, Density};
use super::crystal::{Crystal, Form, Thermal};
use super::formulas::{Evaluator, Variable};
use super::parameters::Values;
use super::pressure::Compression;
use super::properties::Melting;
use super::solid::SolidPart;
use super::solute;
use crate::error::Failure;
use crate::fluid::units::P0;
use crate::fluid::{Component, Fluid};
use crate::math::semiseparable::Semiseparable;
use crate::math::{Scalar, Square};
use std::ops::Range;

/// The index of the fluid among the kinds of phase. Every other kind is a solid.
pub const FLUID: usize = 0;

/// How far a fluid is a live oil, from 0 to 1. It only places the model's error with gas, so its scales are round numbers.
fn gas_loading(fluid: &Fluid, pressure: f64) -> f64 {
    const MOLE_FRACTION: f64 = 0.05;
    const MEGAPASCAL: f64 = 2.0;
    let parts = fluid.components.iter().zip(&fluid.fractions);
    let gas: f64 = parts.filter(|(own, _)| own.is_gas()).map(|(_, x)| x).sum();
    (gas / MOLE_FRACTION).tanh() * ((pressure - P0).max(0.0) / MEGAPASCAL).tanh()
}

/// How many of these mole fractions count as formers. A trace must not move the WAT.
pub(super) fn counted(fractions: &[f64]) -> usize {
    const TRACE: f64 = 1e-10;
    fractions.iter().filter(|&&x| x > TRACE).count()
}

/// What a system is built from again at each temperature, if its model's formulas see that.
struct Source<D> {
    model: Model,
    values: Vec<D>,
    pressure: f64,
}

/// A kind of phase. Several phases may be of one kind.
struct Kind<D> {
    /// Nothing for the fluid.
    form: Option<Form>,
    members: Range<usize>,
    /// Where its members' crystals start.
    first_crystal: usize,
    /// Nothing for a pure solid.
    mixing: Option<Box<dyn Activity<D>>>,
    /// Whether it has been brought to the current temperature.
    current: bool,
}

pub struct System<'a, D = f64> {
    pub fluid: &'a Fluid,
    pub pressure: f64,
    at: Thermal<D>,
    compression: Compression<D>,
    kinds: Vec<Kind<D>>,
    crystals: Vec<Crystal<D>>,
    /// The driving force of each crystal.
    forces: Vec<D>,
    source: Option<Box<Source<D>>>,
    /// A formula's value that cannot be at the current temperature.
    fault: Option<Failure>,
}

impl<'a, D: Scalar> System<'a, D> {
    /// `values` stand in for the model's own, and may carry derivatives.
    pub fn new(
        model: &Model,
        values: &[D],
        fluid: &'a Fluid,
        pressure: f64,
    ) -> Result<Self, Failure> {
        /// Where first guesses take the values that depend on temperature, K.
        const ROOM: f64 = 298.15;
        let mut system = Self::at(model, values, fluid, pressure, D::of(ROOM))?;
        if model.formulas.see(Variable::Temperature) {
            system.source = Some(Box::new(Source {
                model: model.clone(),
                values: values.to_vec(),
                pressure,
            }));
        }
        Ok(system)
    }

    /// With the values that the model's formulas have at `temperature`.
    fn at(
        model: &Model,
        values: &[D],
        fluid: &'a Fluid,
        pressure: f64,
        temperature: D,
    ) -> Result<Self, Failure> {
        let formers = model.formers_of(fluid, pressure)?;
        let values = Values {
            keys: &model.keys,
            values,
            formulas: None,
        };
        if model.formulas.is_empty() {
            return Self::build(model, values, fluid, formers, pressure);
        }
        let formulas = Evaluator::new(
            &model.formulas,
            values,
            counted(&fluid.fractions[formers.clone()]),
            temperature,
        );
        let values = Values {
            formulas: Some(&formulas),
            ..values
        };
        let system = Self::build(model, values, fluid, formers, pressure)?;
        match formulas.take_fault() {
            Some(fault) if !fault.is_of_temperature => Err(fault.failure),
            fault => Ok(Self {
                fault: fault.map(|fault| fault.failure),
                ..system
            }),
        }
    }

    fn build(
        model: &Model,
        values: Values<D>,
        fluid: &'a Fluid,
        formers: Range<usize>,
        pressure: f64,
    ) -> Result<Self, Failure> {
        let liquid = model.liquid_with(values, fluid)?;
        let components = &fluid.components[formers.clone()];
        // `formers_of` has checked that the set covers every former.
        let of_former = |component: &Component| {
            let pure = model.properties.of_alkane(component.chain()?)?;
            Some(match values.formulas {
                None => pure.lifted(),
                Some(formulas) => {
                    let in_solution = (components.len() > 1).then_some(component.molar_mass);
                    pure.restated(formulas.of_former(component, &pure), in_solution)
                }
            })
        };
        let mut meltings: Vec<Melting<D>> = Vec::with_capacity(components.len());
        meltings.extend(
            components
                .iter()
                .filter_map(|component| of_former(component)),
        );
        let pure = || components.iter().zip(&meltings);
        let with_capacity = |crystal: Crystal<D>, component: &Component, pure: &Melting<D>| {
            let stated = values.formulas.and_then(|formulas| {
                formulas.heat_capacity(component, pure, crystal.melting_temperature())
            });
            stated.map_or(crystal, |jump| crystal.with_only_heat_capacity(jump))
        };

        let mut system = Self {
            fluid,
            pressure,
            at: Thermal::new(D::of(1.0)),
            compression: model.pressure.at(pressure, &values),
            kinds: Vec::with_capacity(3 + formers.len()),
            crystals: Vec::with_capacity(model.solids.len() * formers.len()),
            forces: Vec::new(),
            source: None,
            fault: None,
        };
        system.add(None, 0..fluid.components.len(), Some(liquid), []);

        let set = model.properties;
        let crystals = set
            .crystals(values)
            .under_gas(|| gas_loading(fluid, pressure));
        let among_solutions = model.solids.iter().any(|&solid| solid != SolidPart::Pure);
        let sublimation: Vec<D> = if components.len() > 1 {
            pure().map(|(_, pure)| pure.sublimation).collect()
        } else {
            Vec::new()
        };
        let context = Context {
            components,
            feed: &fluid.fractions[formers.clone()],
            sublimation: &sublimation,
            values,
        };
        for &solid in &model.solids {
            let mixing = || {
                (components.len() > 1)
                    .then(|| solid.build(&context))
                    .transpose()
            };
            match solid {
                SolidPart::Pure => {
                    for (i, (component, pure)) in formers.clone().zip(pure()) {
                        if let Some((form, crystal)) =
                            set.pure(&crystals, component, pure, among_solutions)
                        {
                            system.add(
                                Some(form),
                                i..i + 1,
                                None,
                                [with_capacity(crystal, component, pure)],
                            );
                        }
                    }
                    for (i, component) in fluid.components[..formers.start].iter().enumerate() {
                        if let Some(crystal) = solute::crystal(component, &crystals, values) {
                            model.pressure.check_solute(component, pressure)?;
                            system.add(Some(Form::Pure), i..i + 1, None, [crystal]);
                        } else if let Some(crystal) = set.solvent(&crystals, component) {
                            system.add(Some(Form::Solvent), i..i + 1, None, [crystal]);
                        }
                    }
                }
                _ if components.is_empty() => {}
                SolidPart::Rotator => {
                    system.add(
                        Some(Form::Rotator),
                        formers.clone(),
                        mixing()?,
                        pure().map(|(c, pure)| {
                            with_capacity(set.rotator(&crystals, c, pure), c, pure)
                        }),
                    );
                }
                _ => {
                    let references = pure().map(|(component, pure)| {
                        with_capacity(set.in_solution(&crystals, component, pure), component, pure)
                    });
                    system.add(
                        Some(set.solution_form()),
                        formers.clone(),
                        mixing()?,
                        references,
                    );
                }
            }
        }
        system.forces = vec![D::of(0.0); system.crystals.len()];
        Ok(system)
    }

    fn add(
        &mut self,
        form: Option<Form>,
        members: Range<usize>,
        mixing: Option<Box<dyn Activity<D>>>,
        crystals: impl IntoIterator<Item = Crystal<D>>,
    ) {
        self.kinds.push(Kind {
            form,
            members,
            first_crystal: self.crystals.len(),
            mixing,
            current: false,
        });
        self.crystals.extend(crystals);
    }

    pub fn set_temperature(&mut self, temperature: D) {
        if D::NDERIV > 0 || temperature.value() != self.temperature() {
            self.at = Thermal::new(temperature);
            self.kinds.iter_mut().for_each(|kind| kind.current = false);
            if self.source.is_some() {
                self.follow_temperature();
            }
        }
    }

    #[cold]
    fn follow_temperature(&mut self) {
        let rebuilt = self.source.as_ref().map(|source| {
            Self::at(
                &source.model,
                &source.values,
                self.fluid,
                source.pressure,
                self.at.temperature,
            )
        });
        match rebuilt {
            Some(Ok(system)) => {
                self.kinds = system.kinds;
                self.crystals = system.crystals;
                self.fault = system.fault;
            }
            Some(Err(failure)) => self.fault = Some(failure),
            None => {}
        }
    }

    /// Fails if a formula has a value that cannot be at this temperature.
    pub fn check_formulas(&mut self, temperature: f64) -> Result<(), Failure> {
        if self.source.is_none() {
            return Ok(());
        }
        self.set_temperature(D::of(temperature));
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// Moves the fluid alone to another pressure. The solids keep the one that the system was made for.
    pub fn set_fluid_pressure(&mut self, pressure: f64) {
        self.pressure = pressure;
        self.kinds[FLUID].current = false;
    }

    pub fn temperature(&self) -> f64 {
        self.at.temperature.value()
    }

    pub fn kinds(&self) -> Range<usize> {
        0..self.kinds.len()
    }

    pub fn solids(&self) -> Range<usize> {
        FLUID + 1..self.kinds.len()
    }

    /// The components that can enter a kind of phase. In a solid they are ordered by length.
    pub fn members(&self, kind: usize) -> Range<usize> {
        self.kinds[kind].members.clone()
    }

    pub fn form(&self, kind: usize) -> Option<Form> {
        self.kinds[kind].form
    }

    pub fn can_split(&self, kind: usize, temperature: f64) -> bool {
        self.kinds[kind]
            .mixing
            .as_ref()
            .is_some_and(|mixing| mixing.can_split(temperature, self.pressure))
    }

    /// Each member's ΔH/R and ΔS/R of melting from a solid, for first guesses.
    pub fn melting(&self, kind: usize) -> impl Iterator<Item = (f64, f64)> {
        let Kind {
            first_crystal,
            members,
            ..
        } = &self.kinds[kind];
        self.crystals[*first_crystal..][..members.len()]
            .iter()
            .map(|crystal| (crystal.enthalpy().value(), crystal.entropy().value()))
    }

    /// Each member's ln(f_liquid/f_solid) as a pure crystal of this kind.
    pub fn driving_forces(&mut self, kind: usize) -> impl Iterator<Item = D> {
        self.update(kind);
        let Kind {
            first_crystal,
            members,
            ..
        } = &self.kinds[kind];
        self.forces[*first_crystal..][..members.len()]
            .iter()
            .copied()
    }

    /// Only the kinds that are asked for are brought to the temperature.
    #[inline]
    fn update(&mut self, kind: usize) {
        let Kind {
            form,
            members,
            first_crystal,
            mixing,
            current,
        } = &mut self.kinds[kind];
        if std::mem::replace(current, true) {
            return;
        }
        if let Some(mixing) = mixing {
            mixing.set_conditions(self.at.temperature, self.pressure);
        }
        if let Some(form) = *form {
            for ((crystal, force), component) in self.crystals[*first_crystal..]
                .iter()
                .zip(&mut self.forces[*first_crystal..])
                .zip(&self.fluid.components[members.clone()])
            {
                *force = self
                    .compression
                    .driving_force(crystal, form, component, &self.at);
            }
        }
    }

    /// ln φ, where μᵢ/RT = ln xᵢ + ln φᵢ on a scale that all kinds share.
    pub fn ln_phi(&mut self, kind: usize, x: &[f64], out: &mut [D]) {
        self.update(kind);
        let Kind {
            form,
            first_crystal,
            mixing,
            ..
        } = &mut self.kinds[kind];
        match mixing {
            Some(mixing) => mixing.ln_gamma(x, out),
            None => out.fill(D::of(0.0)),
        }
        if form.is_some() {
            out.iter_mut()
                .zip(&self.forces[*first_crystal..])
                .for_each(|(out, force)| *out -= *force);
        }
    }

    /// n ∂ln φᵢ/∂nⱼ for the members in `rows`.
    pub fn curvature(&mut self, kind: usize, x: &[f64], rows: &[usize], out: &mut Square) {
        self.update(kind);
        out.reset(rows.len());
        if let Some(mixing) = &mut self.kinds[kind].mixing {
            mixing.curvature(x, rows, out);
        }
    }

    /// See [`Activity::running_hessian`].
    pub fn running_hessian(&mut self, kind: usize, x: &[f64], out: &mut Semiseparable) -> bool {
        self.update(kind);
        let mixing = self.kinds[kind].mixing.as_mut();
        mixing.is_some_and(|mixing| mixing.running_hessian(x, out))
    }

    pub fn density(&mut self, x: &[f64]) -> Option<Density> {
        self.update(FLUID);
        self.kinds[FLUID].mixing.as_mut()?.density(x)
    }
}
