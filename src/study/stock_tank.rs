//! The dead oil that a reservoir fluid leaves in the stock tank, on which most wax measurements are made.

use crate::data::Points;
use crate::equilibrium::Solver;
use crate::equilibrium::phases::{Matter, gather, matters};
use crate::error::{Error, Result};
use crate::fluid::characterise::Origin;
use crate::fluid::units::{P0, STANDARD_TEMPERATURE};
use crate::fluid::{Basis, Fluid};
use crate::measurement::Observable;
use crate::models::{Model, presets};
use std::sync::Arc;

/// Below this pressure, in MPa, a sample has lost its gas.
const OPEN_TO_AIR: f64 = 0.2;

/// The liquid of one flash to 15 °C and 1 atm, without the little gas that it still holds. Nothing if it has no gas.
pub fn oil_of(fluid: &Fluid) -> Result<Option<Fluid>> {
    if !fluid.components.iter().any(|component| component.is_gas()) {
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

/// Moves wax measurements to the stock-tank oil: those at 1 atm, and those that a column `oil` puts there. That
/// column then says which oil each row has.
pub fn apply(
    Points {
        mut points,
        mut table,
    }: Points,
) -> Result<Points> {
    let mut oils: Vec<(Arc<Fluid>, Option<Arc<Fluid>>)> = Vec::new();
    let mut samples = Vec::new();
    for (row, point) in points.iter_mut().enumerate() {
        let said = table.cell("oil", row).to_string().to_lowercase();
        let is_dead = match said.split([' ', '-', '_']).next().unwrap_or_default() {
            "dead" | "stock" | "sto" => true,
            "live" | "reservoir" => false,
            "" => {
                point.pressure < OPEN_TO_AIR
                    && !matches!(point.observable, Observable::Saturation(_))
            }
            _ => return Err(Error::unknown("oil", &said, ["stock-tank", "live"])),
        };
        if !oils.iter().any(|(live, _)| Arc::ptr_eq(live, &point.fluid)) {
            oils.push((point.fluid.clone(), oil_of(&point.fluid)?.map(Arc::new)));
        }
        let dead = oils
            .iter()
            .find(|(live, _)| Arc::ptr_eq(live, &point.fluid))
            .and_then(|(_, dead)| dead.clone());
        samples.push(
            dead.as_ref()
                .map(|_| if is_dead { "stock-tank" } else { "live" }),
        );
        if let Some(dead) = dead.filter(|_| is_dead) {
            point.observable = point.observable.moved(&point.fluid, &dead);
            point.fluid = dead;
        }
    }
    table.fill("oil", samples);
    Ok(Points { points, table })
}
