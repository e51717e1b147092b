//! What the phases of an equilibrium are, and how much of each component they hold.

use super::State;
use crate::fluid::Basis;
use crate::math::Scalar;
use crate::models::crystal::Form;
use crate::models::{FLUID, System};

/// The state of a phase.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Matter {
    /// The least dense fluid, if it is gas-like.
    Vapour,
    /// Any fluid that is not the vapour.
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

/// The matter of each phase. Only the least dense fluid can be the vapour.
pub fn matters(system: &mut System, state: &State) -> Vec<Matter> {
    system.set_temperature(state.temperature);
    let densities: Vec<_> = state
        .phases
        .iter()
        .map(|phase| {
            if phase.kind == FLUID {
                system.density(&phase.x)
            } else {
                None
            }
        })
        .collect();
    let thinnest = densities
        .iter()
        .flatten()
        .map(|density| density.expansion)
        .fold(0.0, f64::max);
    let matter = |(phase, density): (&super::Phase, &Option<_>)| match *density {
        _ if phase.kind != FLUID => Matter::Solid,
        Some(crate::models::Density {
            is_vapour: true,
            expansion,
        }) if expansion == thinnest => Matter::Vapour,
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
            let per_mole = if basis == Basis::Mass {
                components[i].molar_mass
            } else {
                1.0
            };
            totals[i] += moles(k, member) * per_mole;
        }
    }
    totals
}

impl State {
    pub fn moles(&self) -> impl Fn(usize, usize) -> f64 + Copy {
        |k, member| self.phases[k].amount * self.phases[k].x[member]
    }
}

/// All the solids together, in mass % of the feed.
pub fn solid_share<D: Scalar>(
    system: &System,
    state: &State,
    moles: impl Fn(usize, usize) -> D,
) -> D {
    let masses = gather(
        system,
        state,
        Basis::Mass,
        |k| state.phases[k].kind != FLUID,
        moles,
    );
    masses.into_iter().sum::<D>() * (100.0 / system.fluid.molar_mass())
}

pub fn solid_mass_pct(system: &System, state: &State) -> f64 {
    solid_share(system, state, state.moles()).min(100.0)
}

/// The phase that is free gas, if there is one.
pub fn vapour(system: &mut System, state: &State) -> Option<usize> {
    let fluids = state.phases.iter().filter(|phase| phase.kind == FLUID);
    if fluids.count() < 2 && !system.fluid.has_gas() {
        return None;
    }
    let matters = matters(system, state);
    matters.iter().position(|&matter| matter == Matter::Vapour)
}

/// All the solids together, in mass % of the oil, which is every phase but the `vapour`.
pub fn solid_share_of_oil<D: Scalar>(
    system: &System,
    state: &State,
    vapour: Option<usize>,
    moles: impl Fn(usize, usize) -> D + Copy,
) -> D {
    let of_feed = solid_share(system, state, moles);
    if vapour.is_none() || of_feed.value() == 0.0 {
        return of_feed;
    }
    let oil = gather(system, state, Basis::Mass, |k| Some(k) != vapour, moles);
    of_feed * system.fluid.molar_mass() / oil.into_iter().sum::<D>()
}

pub fn solid_mass_pct_of_oil(system: &mut System, state: &State) -> f64 {
    let vapour = vapour(system, state);
    solid_share_of_oil(system, state, vapour, state.moles()).min(100.0)
}

/// ln(f_liquid/f_solid) of a pure component, for the most stable of the accepted forms.
pub fn driving_force(
    system: &mut System,
    temperature: f64,
    component: usize,
    accept: impl Fn(Form) -> bool,
) -> Option<f64> {
    system.set_temperature(temperature);
    let solids = system.solids();
    let force = |kind: usize| {
        let members = system.members(kind);
        (members.contains(&component) && system.form(kind).is_some_and(&accept)).then(|| {
            let x: Vec<f64> = members
                .clone()
                .map(|i| if i == component { 1.0 } else { 1e-100 })
                .collect();
            let mut ln_phi = vec![0.0; x.len()];
            system.ln_phi(kind, &x, &mut ln_phi);
            -ln_phi[component - members.start]
        })
    };
    solids.filter_map(force).reduce(f64::max)
}
