//! The amount of wax: a point of a wax curve.

use super::probe::{Calculation, Dependence, Observed, Quantity, Unit, amount_uncertainty};
use crate::equilibrium::phases::{solid_mass_pct, solid_share};
use crate::equilibrium::{Solver, State};
use crate::error::Failure;
use crate::math::{Dual, LANES, lanes};
use crate::models::System;

/// Mass % of the feed that is solid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Solid {
    pub temperature: f64,
}

impl Solid {
    /// waxfit's own headers for it, which win over any other that speaks of wax.
    pub const COLUMNS: &[&str] = &["solidmasspct", "solidmassfraction"];
    pub const UNCERTAINTY_COLUMNS: &[&str] = &["usolid", "uwax"];
    /// A measured amount may lie this far below zero, as a fraction, by the noise of its baseline.
    pub const NOISE: f64 = 0.005;
}

fn slopes_of_solid(
    solver: &mut Solver,
    twin: &mut System<Dual>,
    state: &State,
) -> Result<[f64; LANES], Failure> {
    let moles = solver.moles(twin, state)?;
    Ok(lanes(solid_share(
        &solver.system,
        state,
        |phase, member| moles[phase][member],
    )))
}

impl Quantity for Solid {
    const NAME: &'static str = "solid";
    const MOST: f64 = 100.0;

    /// A curve's points share one baseline and one scale, so the largest sets the error of all.
    fn usual_uncertainty(&self, _: f64, largest: f64) -> f64 {
        amount_uncertainty(largest)
    }

    fn in_words(&self, temperature: &dyn Fn(f64) -> String) -> String {
        format!("the amount of wax at {}", temperature(self.temperature))
    }

    fn unit(&self) -> Unit {
        Unit::MassPercent
    }

    fn temperature(&self, _: f64) -> f64 {
        self.temperature
    }

    fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure> {
        let mut solver = calculation.solver()?;
        let state = calculation.flash(&mut solver, self.temperature)?;
        calculation.differentiate(self.temperature, Dependence::Explicit, |twin| {
            slopes_of_solid(&mut solver, twin, &state)
        })?;
        Ok(Observed {
            value: solid_mass_pct(&solver.system, &state),
            form: None,
        })
    }
}
