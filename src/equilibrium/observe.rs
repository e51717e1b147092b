//! The quantities that can be measured, each with its exact gradient in the model's parameters.

use super::{Solver, State};
use crate::error::Failure;
use crate::fluid::{Basis, Fluid};
use crate::math::{Dual, LANES, Scalar, lanes, seeded};
use crate::models::crystal::Form;
use crate::models::{FLUID, Model, System};

/// The state of a phase.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Matter {
    /// The least dense fluid, if it is gas-like.
    Vapour,
    /// Any other fluid.
    Liquid,
    /// Wax, or a solvent that has frozen.
    Solid,
}

impl Matter {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Vapour => "vapour",
            Self::Liquid => "liquid",
            Self::Solid => "solid",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Observable {
    /// The temperature at which the solid reaches this mass % of the feed. Zero is the true onset.
    Wat { threshold: f64 },
    /// Mass % of the feed that is solid.
    Solid { temperature: f64 },
    /// Per cent of a component in all the phases of one matter. `None` is a component that the feed lacks.
    Share { temperature: f64, matter: Matter, component: Option<usize>, basis: Basis },
    /// A component's activity coefficient in the feed, as one liquid.
    Activity { temperature: f64, component: usize },
}

/// What the last solution of a point leaves to speed up the next.
#[derive(Debug, Clone, Default)]
pub struct Memo {
    wat: Option<f64>,
    state: Option<State>,
}

impl Memo {
    pub fn state(&self) -> Option<&State> {
        self.state.as_ref()
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Observed {
    pub value: f64,
    /// Of a WAT: the solid that appears first.
    pub form: Option<Form>,
}

/// A model with the parameter values to use, and the ones to differentiate by.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub model: &'a Model,
    pub values: &'a [f64],
    pub slots: &'a [usize],
}

type Slopes = Result<[f64; LANES], Failure>;

/// The matter of each phase. Only the least dense fluid can be the vapour.
pub fn matters(system: &mut System, state: &State) -> Vec<Matter> {
    system.set_temperature(state.temperature);
    let densities: Vec<_> =
        state.phases.iter().map(|phase| (phase.kind == FLUID).then(|| system.density(&phase.x)).flatten()).collect();
    let thinnest = densities.iter().flatten().map(|density| density.expansion).fold(0.0, f64::max);
    let matter = |(phase, density): (&super::Phase, &Option<_>)| match *density {
        _ if phase.kind != FLUID => Matter::Solid,
        Some(crate::models::Density { is_vapour: true, expansion }) if expansion == thinnest => Matter::Vapour,
        _ => Matter::Liquid,
    };
    state.phases.iter().zip(&densities).map(matter).collect()
}

/// The moles or mass of each component in the chosen phases, per mole of feed.
pub fn gather<D: Scalar>(
    system: &System,
    state: &State,
    basis: Basis,
    chosen: impl Fn(usize) -> bool,
    moles: impl Fn(usize, usize) -> D,
) -> Vec<D> {
    let components = &system.fluid.components;
    let mut totals = vec![D::of(0.0); components.len()];
    for (k, phase) in state.phases.iter().enumerate().filter(|(k, _)| chosen(*k)) {
        for (member, i) in system.members(phase.kind).enumerate() {
            totals[i] += moles(k, member) * if basis == Basis::Mass { components[i].molar_mass } else { 1.0 };
        }
    }
    totals
}

impl State {
    pub fn moles(&self) -> impl Fn(usize, usize) -> f64 + Copy {
        |k, member| self.phases[k].amount * self.phases[k].x[member]
    }
}

fn solid_share<D: Scalar>(system: &System, state: &State, moles: impl Fn(usize, usize) -> D) -> D {
    let masses = gather(system, state, Basis::Mass, |k| state.phases[k].kind != FLUID, moles);
    masses.into_iter().sum::<D>() * (100.0 / system.fluid.molar_mass())
}

pub fn solid_mass_pct(system: &System, state: &State) -> f64 {
    solid_share(system, state, state.moles()).min(100.0)
}

/// The activity coefficient that a liquidus point implies if `component` crystallises pure.
pub fn measured_activity(system: &mut System, temperature: f64, component: usize) -> Option<f64> {
    let force = driving_force(system, temperature, component, |_| true)?;
    Some((-force).exp() / system.fluid.fractions[component])
}

/// ln(f_liquid/f_solid) of a pure component, for the most stable of the accepted forms.
pub fn driving_force(system: &mut System, temperature: f64, component: usize, accept: impl Fn(Form) -> bool) -> Option<f64> {
    system.set_temperature(temperature);
    let solids = system.solids();
    let force = |kind: usize| {
        let members = system.members(kind);
        (members.contains(&component) && system.form(kind).is_some_and(&accept)).then(|| {
            let x: Vec<f64> = members.clone().map(|i| if i == component { 1.0 } else { 1e-100 }).collect();
            let mut ln_phi = vec![0.0; x.len()];
            system.ln_phi(kind, &x, &mut ln_phi);
            -ln_phi[component - members.start]
        })
    };
    solids.filter_map(force).reduce(f64::max)
}

fn activity<D: Scalar>(system: &mut System<D>, component: usize) -> D {
    let mut ln_gamma = vec![D::of(0.0); system.fluid.fractions.len()];
    system.ln_phi(FLUID, &system.fluid.fractions, &mut ln_gamma);
    ln_gamma[component].exp()
}

impl<'a> Probe<'a> {
    /// The model as it stands, without a gradient.
    pub fn plain(model: &'a Model) -> Self {
        Self { model, values: &model.values, slots: &[] }
    }

    /// Calculates a quantity, and its derivative by each of `slots` into `gradient`.
    pub fn observe(
        &self,
        fluid: &Fluid,
        pressure: f64,
        observable: Observable,
        memo: &mut Memo,
        gradient: &mut [f64],
    ) -> Result<Observed, Failure> {
        let mut solver = Solver::of(System::new(self.model, self.values, fluid, pressure)?);
        let mut form = None;
        // Each arm gives the derivatives of either the value itself, or a function that is zero at it.
        let mut differentiate = |temperature, implicit, slopes: &mut dyn FnMut(&mut System<Dual>) -> _| {
            self.differentiate(fluid, pressure, temperature, implicit, gradient, slopes)
        };
        let value = match observable {
            Observable::Wat { threshold } => {
                let onset = solver.onset(memo.wat)?;
                (memo.wat, form) = (Some(onset.fluid.temperature), solver.system.form(onset.incipient_solid.kind));
                let detected = (threshold > 0.0).then(|| solver.detection(&onset, threshold)).transpose()?;
                match detected.filter(|state| state.temperature < onset.fluid.temperature - 1e-5) {
                    Some(state) => {
                        differentiate(state.temperature, true, &mut |twin| {
                            let moles = solver.moles(twin, &state)?;
                            Ok(lanes(solid_share(&solver.system, &state, |k, i| moles[k][i])))
                        })?;
                        state.temperature
                    }
                    None => {
                        differentiate(onset.fluid.temperature, true, &mut |twin| {
                            solver.system.set_temperature(onset.fluid.temperature);
                            solver.onset_slopes(twin, &onset)
                        })?;
                        onset.fluid.temperature
                    }
                }
            }
            Observable::Solid { temperature } => {
                let state = memo.state.insert(solver.flash(temperature, memo.state.clone())?);
                differentiate(temperature, false, &mut |twin| {
                    let moles = solver.moles(twin, state)?;
                    Ok(lanes(solid_share(&solver.system, state, |k, i| moles[k][i])))
                })?;
                solid_mass_pct(&solver.system, state)
            }
            Observable::Share { temperature, matter, component, basis } => {
                fn percent<D: Scalar>(totals: Vec<D>, component: Option<usize>) -> D {
                    component.map_or(D::of(0.0), |i| totals[i] / totals.iter().copied().sum::<D>() * 100.0)
                }
                let state = memo.state.insert(solver.flash(temperature, memo.state.clone())?);
                let matters = matters(&mut solver.system, state);
                if !matters.contains(&matter) {
                    return Err(Failure::PhaseAbsent(matter.name()));
                }
                differentiate(temperature, false, &mut |twin| {
                    let moles = solver.moles(twin, state)?;
                    Ok(lanes(percent(
                        gather(&solver.system, state, basis, |k| matters[k] == matter, |k, i| moles[k][i]),
                        component,
                    )))
                })?;
                percent(gather(&solver.system, state, basis, |k| matters[k] == matter, state.moles()), component)
            }
            Observable::Activity { temperature, component } => {
                differentiate(temperature, false, &mut |twin| Ok(lanes(activity(twin, component))))?;
                solver.system.set_temperature(temperature);
                activity(&mut solver.system, component)
            }
        };
        if value.is_finite() && gradient.iter().all(|slope| slope.is_finite()) {
            Ok(Observed { value, form })
        } else {
            Err(Failure::NotConverged("gradient"))
        }
    }

    /// Seeds the parameters a few at a time. The last lane is temperature: if `implicit`, the
    /// result is how temperature must move to keep the function unchanged.
    fn differentiate(
        &self,
        fluid: &Fluid,
        pressure: f64,
        temperature: f64,
        implicit: bool,
        gradient: &mut [f64],
        slopes: &mut dyn FnMut(&mut System<Dual>) -> Slopes,
    ) -> Result<(), Failure> {
        const TEMPERATURE: usize = LANES - 1;
        let mut warming = None;
        for (slots, gradient) in self.slots.chunks(TEMPERATURE).zip(gradient.chunks_mut(TEMPERATURE)) {
            let mut values: Vec<Dual> = self.values.iter().map(|&value| Dual::of(value)).collect();
            slots.iter().enumerate().for_each(|(lane, &slot)| values[slot] = seeded(self.values[slot], lane));
            let mut twin = System::new(self.model, &values, fluid, pressure)?;
            twin.set_temperature(if implicit && warming.is_none() {
                seeded(temperature, TEMPERATURE)
            } else {
                Dual::of(temperature)
            });
            let slopes = slopes(&mut twin)?;
            let scale = if implicit { -warming.get_or_insert(slopes[TEMPERATURE]).recip() } else { 1.0 };
            gradient.iter_mut().zip(slopes).for_each(|(gradient, slope)| *gradient = slope * scale);
        }
        Ok(())
    }
}
