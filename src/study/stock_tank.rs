//! The dead oil that a reservoir fluid leaves in the stock tank, on which most wax measurements are made.

use crate::data::Table;
use crate::equilibrium::Solver;
use crate::equilibrium::phases::{Matter, gather, matters};
use crate::error::{Error, Result};
use crate::fluid::characterise::Origin;
use crate::fluid::units::{P0, STANDARD_TEMPERATURE};
use crate::fluid::{Basis, Fluid};
use crate::measurement::{Point, Sample};
use crate::models::{Model, presets};
use std::sync::Arc;

/// The liquid of one flash to 15 °C and 1 atm, without the little gas that it still holds. Nothing if it has no gas.
pub fn oil_of(fluid: &Fluid) -> Result<Option<Fluid>> {
    if !fluid.has_gas() {
        return Ok(None);
    }
    if let Some(origin) = fluid
        .origin
        .as_deref()
        .filter(|origin| origin.gas.is_some())
    {
        let oil = origin.without_gas().into_fluid()?;
        return Ok(Some(oil_of(&oil)?.unwrap_or(oil)));
    }
    let mut solver = Solver::new(&Model::preset(presets::SECOND_DEFAULT)?, fluid, P0)?;
    let state = solver.flash(STANDARD_TEMPERATURE, None)?;
    let matters = matters(&mut solver.system, &state);
    let moles = gather(
        &solver.system,
        &state,
        Basis::Mole,
        |phase| matters[phase] != Matter::Vapour,
        state.moles(),
    );
    let share = |i: usize| {
        if fluid.components[i].is_gas() {
            0.0
        } else {
            (moles[i] / fluid.fractions[i]).min(1.0)
        }
    };
    if (0..moles.len()).all(|i| share(i) == 0.0) {
        return Err(Error::input(
            "the fluid leaves no oil in the stock tank",
            "give the composition of the oil that was measured",
        ));
    }
    let kept = Arc::new(
        fluid
            .components
            .iter()
            .enumerate()
            .map(|(i, component)| (component.name.clone(), share(i)))
            .collect(),
    );
    match fluid.origin.as_deref() {
        Some(origin) => Origin {
            kept_in_tank: Some(kept),
            ..origin.clone()
        }
        .into_fluid()
        .map(Some),
        None => fluid.thinned(&kept).map(Some),
    }
}

/// Fills the column `oil`, if some point may be of a stock-tank oil. `by_rule` is the rule of each row's model.
pub fn describe(table: &mut Table, points: &[Point], by_rule: impl Fn(usize) -> bool) {
    let is_in_doubt = |point: &Point| {
        point.sample != Sample::Whole
            && point.sample
                != Sample::OpenToAir {
                    is_stock_tank: Some(false),
                }
    };
    if !points.iter().any(is_in_doubt) && table.get("oil").is_none() {
        return;
    }
    let earlier = table.get("oil").cloned().unwrap_or_default();
    let oil = |(row, point): (usize, &Point)| match () {
        _ if point.sample.is_stock_tank(by_rule(row)) => "stock-tank".into(),
        _ if point.fluid.has_gas() => "live".into(),
        _ => earlier.get(row).clone(),
    };
    table.fill("oil", points.iter().enumerate().map(oil));
}
