//! The components of a diagram under one model and pressure, and the phases that they form.

use crate::equilibrium::Solver;
use crate::equilibrium::phases::{Matter, matters};
use crate::error::{Failure, Kind, Notice};
use crate::fluid::{Basis, Component, Fluid};
use crate::models::Model;
use std::sync::Arc;

/// The mole fraction that stands for none at a diagram's edge, so that every flash has the same kinds of phase.
/// It lowers a melting point by about a microkelvin.
pub const EDGE: f64 = 1e-7;

/// Mole fractions in the order of the diagram's components. A binary's third is zero.
pub type Composition = [f64; 3];

/// One phase of an equilibrium.
#[derive(Debug, Clone)]
pub struct Phase {
    /// The solver's kind of phase.
    pub kind: usize,
    pub matter: Matter,
    /// `liquid`, `vapour` or the crystal form, which is followed by the component if the crystal is pure.
    pub name: String,
    pub x: Composition,
}

/// A state that has no answer.
#[derive(Debug, Clone)]
pub struct Unsolved {
    pub temperature: f64,
    pub feed: Composition,
    pub failure: Failure,
}

pub struct Mixture<'a> {
    model: &'a Model,
    components: &'a [Arc<Component>],
    pressure: f64,
    /// Whether each component can enter a solid.
    freezes: Vec<bool>,
}

impl Phase {
    /// The largest difference in a mole fraction.
    pub fn distance(&self, other: &Self) -> f64 {
        let differences = self.x.iter().zip(other.x).map(|(a, b)| (a - b).abs());
        differences.fold(0.0, f64::max)
    }

    pub fn is_near(&self, other: &Self, distance: f64) -> bool {
        self.kind == other.kind && self.distance(other) <= distance
    }

    /// The name of the line on which this phase lies when it coexists with `other`.
    pub fn boundary_with(&self, other: &Self) -> &'static str {
        match (self.matter, other.matter) {
            (Matter::Liquid, Matter::Solid) => "liquidus",
            (Matter::Liquid, Matter::Liquid) => "binodal",
            (Matter::Liquid, Matter::Vapour) => "bubble",
            (Matter::Solid, Matter::Liquid) => "solidus",
            (Matter::Solid, Matter::Solid) => "solvus",
            (Matter::Solid, Matter::Vapour) => "sublimation",
            (Matter::Vapour, Matter::Solid) => "frost",
            (Matter::Vapour, _) => "dew",
        }
    }
}

impl<'a> Mixture<'a> {
    /// Fails if the model does not cover the components, or freezes none of them.
    pub fn new(
        model: &'a Model,
        components: &'a [Arc<Component>],
        pressure: f64,
    ) -> Result<Self, Failure> {
        let mut mixture = Self {
            model,
            components,
            pressure,
            freezes: Vec::new(),
        };
        let fluid = mixture.fluid([1.0; 3])?;
        let system = model.system(&fluid, pressure)?;
        let freezes = |component: &Arc<Component>| {
            let holds = |at| {
                system
                    .solids()
                    .any(|kind| system.members(kind).contains(&at))
            };
            fluid.position(&component.name).is_some_and(holds)
        };
        mixture.freezes = components.iter().map(freezes).collect();
        if mixture.freezes.contains(&true) {
            Ok(mixture)
        } else {
            Err(Failure::NoFormers)
        }
    }

    pub fn can_freeze(&self, component: usize) -> bool {
        self.freezes[component]
    }

    /// Says which components stay liquid only because the model has no solid for them.
    pub fn never_solid(&self) -> Option<Notice> {
        let components = self.components.iter().zip(&self.freezes);
        let liquids = components.filter(|(_, freezes)| !**freezes);
        let names: Vec<&str> = liquids.map(|(own, _)| &*own.name).collect();
        if names.is_empty() {
            return None;
        }
        Some(Kind::Run.says(format!(
            "the model has no solid of {}, so the diagram does not show it freezing",
            names.join(" or ")
        )))
    }

    fn fluid(&self, feed: Composition) -> Result<Fluid, Failure> {
        let parts = self.components.iter().cloned().zip(feed);
        Fluid::new(parts.collect(), Basis::Mole)
            .map_err(|error| Failure::OutOfRange(error.on_one_line()))
    }

    /// The temperature of the first crystal.
    pub fn liquidus(&self, feed: Composition) -> Result<f64, Failure> {
        let fluid = self.fluid(feed)?;
        let onset = Solver::new(self.model, &fluid, self.pressure)?.onset(None)?;
        Ok(onset.fluid.temperature)
    }

    /// The phases at equilibrium, in the order of their kinds.
    pub fn flash(&self, temperature: f64, feed: Composition) -> Result<Vec<Phase>, Unsolved> {
        self.phases(temperature, feed).map_err(|failure| Unsolved {
            temperature,
            feed,
            failure,
        })
    }

    fn phases(&self, temperature: f64, feed: Composition) -> Result<Vec<Phase>, Failure> {
        let fluid = self.fluid(feed)?;
        let mut solver = Solver::new(self.model, &fluid, self.pressure)?;
        let state = solver.flash(temperature, None)?;
        let matters = matters(&mut solver.system, &state);
        let mut phases = Vec::new();
        for (phase, matter) in state.phases.iter().zip(matters) {
            let members = &fluid.components[solver.system.members(phase.kind)];
            let mut x = [0.0; 3];
            for (x, component) in x.iter_mut().zip(self.components) {
                let member = members.iter().position(|own| own.name == component.name);
                *x = member.map_or(0.0, |member| phase.x[member]);
            }
            let name = match (solver.system.form(phase.kind), members) {
                (None, _) => matter.name().to_owned(),
                (Some(form), [only]) => format!("{} {}", form.name(), only.name),
                (Some(form), _) => form.name().to_owned(),
            };
            phases.push(Phase {
                kind: phase.kind,
                matter,
                name,
                x,
            });
        }
        phases.sort_by_key(|phase| phase.kind);
        Ok(phases)
    }
}
