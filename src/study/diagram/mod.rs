//! Phase diagrams: the T-x diagram of a binary, and the isotherm of a ternary.
//!
//! Both are made of flashes alone, so they hold whatever phases the model has.

pub mod binary;
pub mod invariant;
pub mod measured;
pub mod mixture;
pub mod section;
pub mod ternary;

use super::liquid_split;
use super::predict::Subjects;
use super::predictors::Predictors;
use crate::data::fluids::Fluids;
use crate::error::{Error, Notice, Result};
use crate::fluid::{Basis, Component, Fluid, Library};
use crate::measurement::Point;
use binary::Binary;
use measured::Measurements;
use mixture::{Mixture, Unsolved};
use std::sync::Arc;
use ternary::Ternary;

/// The temperatures of a diagram, in K.
#[derive(Clone, Copy)]
enum Extent {
    /// Of a binary. Nothing leaves the choice to the model's liquidus.
    Range(Option<[f64; 2]>),
    /// Of a ternary.
    Isotherm(f64),
}

/// A diagram that is asked for.
pub struct Request {
    components: Vec<Arc<Component>>,
    pressure: f64,
    extent: Extent,
    /// The equimolar mixture, with the model bound to it.
    pub subjects: Subjects,
}

pub enum Shape {
    Binary(Binary),
    Ternary(Ternary),
}

pub struct Diagram {
    /// In the order of every composition.
    pub components: Vec<String>,
    pub pressure: f64,
    pub shape: Shape,
    pub unsolved: Vec<Unsolved>,
    pub measurements: Measurements,
    pub notices: Vec<Notice>,
}

impl Extent {
    fn new(components: usize, temperatures: &[f64]) -> Result<Self> {
        let lowest = temperatures.iter().copied().fold(f64::MAX, f64::min);
        let highest = temperatures.iter().copied().fold(f64::MIN, f64::max);
        match (components, temperatures) {
            (2, []) => Ok(Self::Range(None)),
            (2, [_, _]) if lowest < highest => Ok(Self::Range(Some([lowest, highest]))),
            (2, _) => Err(Error::input(
                "the diagram of a binary spans a range of temperatures, and these are not its two ends",
                "give the two ends of the range, or none",
            )),
            (3, &[temperature]) => Ok(Self::Isotherm(temperature)),
            (3, _) => Err(Error::input(
                "the diagram of a ternary is an isotherm",
                "give exactly one temperature",
            )),
            _ => Err(Error::input(
                format!("a diagram has two or three components, not {components}"),
                "name two for a T-x diagram, or three for an isotherm",
            )),
        }
    }
}

impl Request {
    /// `temperatures` are the ends of a binary's range, which may be left out, or the one of a ternary.
    pub fn new(
        names: &[String],
        pressure: f64,
        temperatures: &[f64],
        model: &Predictors,
        library: &Library,
    ) -> Result<Self> {
        let extent = Extent::new(names.len(), temperatures)?;
        let components = names.iter().map(|name| library.get(name));
        let components = components.collect::<Result<Vec<_>>>()?;
        let parts = components.iter().map(|own| (own.clone(), 1.0));
        let equimolar = Fluid::new(parts.collect(), Basis::Mole)?;
        if equimolar.components.len() < names.len() {
            return Err(Error::input(
                format!("{} names a component twice", names.join(" + ")),
                "name different components",
            ));
        }
        let system: Vec<&str> = equimolar.mole_fractions().map(|(name, _)| name).collect();
        let fluids = Fluids::from([(system.join(" + "), Arc::new(equimolar.clone()))]);
        Ok(Self {
            subjects: Subjects::new(model, fluids, vec![pressure], library)?,
            components,
            pressure,
            extent,
        })
    }

    /// Solves the diagram, and places those of the `points` that belong on it.
    pub fn solve(&self, points: &[Point]) -> Result<Diagram> {
        let refusal = |failure| {
            Error::input(
                format!("{} has no diagram: {failure}", self.subjects.name(0)),
                "choose a model that covers these components and can freeze one of them",
            )
        };
        let model = &self.subjects.predictor(0).map_err(refusal)?.model;
        let mixture = Mixture::new(model, &self.components, self.pressure).map_err(refusal)?;
        let equimolar = Fluid::new(
            self.components
                .iter()
                .map(|own| (own.clone(), 1.0))
                .collect(),
            Basis::Mole,
        )?;
        let split = match self.extent {
            Extent::Range(_) => liquid_split::notice(model, &equimolar, self.pressure),
            Extent::Isotherm(temperature) => {
                liquid_split::notice_at(model, &equimolar, temperature, self.pressure)
            }
        };
        if let Some(split) = split {
            return Err(Error::input(
                split.message,
                "bound the liquid's parameters so that it mixes, or use `fluid: wilson`, which cannot split",
            ));
        }
        let mut diagram = self.blank();
        let mut isotherm = None;
        diagram.shape = match self.extent {
            Extent::Range(given) => {
                let range = given.map_or_else(|| binary::melting_range(&mixture), Ok);
                let range = range.map_err(refusal)?;
                Shape::Binary(Binary::solve(&mixture, range, &mut diagram.unsolved))
            }
            Extent::Isotherm(temperature) => {
                isotherm = Some(temperature);
                Shape::Ternary(Ternary::solve(&mixture, temperature, &mut diagram.unsolved))
            }
        };
        diagram.measurements = measured::place(points, &self.components, self.pressure, isotherm);
        diagram.notices = self.subjects.notices();
        diagram.notices.extend(mixture.never_solid());
        Ok(diagram)
    }

    /// The diagram with nothing on it, which is all that a dry run needs.
    pub fn blank(&self) -> Diagram {
        let names = self.components.iter().map(|own| own.name.to_string());
        Diagram {
            components: names.collect(),
            pressure: self.pressure,
            shape: match self.extent {
                Extent::Range(_) => Shape::Binary(Binary::default()),
                Extent::Isotherm(temperature) => Shape::Ternary(Ternary::blank(temperature)),
            },
            unsolved: Vec::new(),
            measurements: Measurements::default(),
            notices: Vec::new(),
        }
    }
}
