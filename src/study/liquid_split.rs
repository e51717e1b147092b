//! NRTL, Margules and UNIQUAC liquids are solved as one phase. These checks say when their parameters would make two.

use crate::equilibrium::Solver;
use crate::error::{Kind, Notice};
use crate::fluid::{Basis, Component, Fluid};
use crate::models::liquid::FluidPart;
use crate::models::{FLUID, Model};
use std::sync::Arc;

/// A mole fraction of the second component at which the pair's liquid lies inside its spinodal.
pub fn unstable_fraction(
    model: &Model,
    pair: [&Arc<Component>; 2],
    temperature: f64,
    pressure: f64,
) -> Option<f64> {
    let is_unstable = |x: f64| {
        let fluid = Fluid::new(
            vec![(pair[0].clone(), 1.0 - x), (pair[1].clone(), x)],
            Basis::Mole,
        )
        .ok()?;
        let mut solver = Solver::new(model, &fluid, pressure).ok()?;
        if solver.system.can_split(FLUID, temperature) {
            return None;
        }
        solver.liquid_is_unstable(temperature).ok()
    };
    let mut fractions = crate::math::linspace(-5.0, 5.0, 61)
        .into_iter()
        .map(|logit| 1.0 / (1.0 + logit.exp()));
    fractions.find(|&x| is_unstable(x) == Some(true))
}

/// Whether a fluid is a few components in a liquid of binary parameters.
pub fn is_checked(model: &Model, fluid: &Fluid) -> bool {
    matches!(
        model.fluid,
        FluidPart::Nrtl | FluidPart::Margules | FluidPart::Uniquac
    ) && (2..=3).contains(&fluid.components.len())
}

/// Says so if some pair of the fluid's components would split at its WAT.
pub fn notice(model: &Model, fluid: &Fluid, pressure: f64) -> Option<Notice> {
    if !is_checked(model, fluid) {
        return None;
    }
    let temperature = Solver::new(model, fluid, pressure)
        .ok()?
        .onset(None)
        .ok()?
        .fluid
        .temperature;
    notice_at(model, fluid, temperature, pressure)
}

/// Says so if some pair of the fluid's components would split at this temperature.
pub fn notice_at(model: &Model, fluid: &Fluid, temperature: f64, pressure: f64) -> Option<Notice> {
    if !is_checked(model, fluid) {
        return None;
    }
    let all = &fluid.components;
    let mut pairs = (1..all.len()).flat_map(|j| (0..j).map(move |i| [&all[i], &all[j]]));
    let [first, second] =
        pairs.find(|&pair| unstable_fraction(model, pair, temperature, pressure).is_some())?;
    Some(Kind::FalseSplit.says(format!(
        "the `{}` liquid of {} + {} would split in two near {temperature:.0} K, and waxfit solves it as one: within that gap the results are not equilibria",
        model.fluid.name(),
        first.name,
        second.name
    )))
}
