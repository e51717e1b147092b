//! The composition of a phase.

use super::probe::{Calculation, Dependence, Observed, Quantity, Unit};
use crate::equilibrium::phases::{Matter, gather, matters};
use crate::error::Failure;
use crate::fluid::Basis;
use crate::math::{Scalar, lanes};

/// Per cent of a component in all the phases of one matter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Share {
    pub temperature: f64,
    pub matter: Matter,
    /// Nothing for a component that the feed lacks.
    pub component: Option<usize>,
    pub basis: Basis,
}

impl Share {
    /// What its column of amounts is called.
    pub const COLUMNS: &[&str] = &["phase"];
    pub const UNCERTAINTY_COLUMNS: &[&str] = &["uphase"];

    fn percent_of<D: Scalar>(&self, totals: &[D]) -> D {
        self.component.map_or(D::of(0.0), |i| {
            totals[i] / totals.iter().copied().sum::<D>() * 100.0
        })
    }
}

impl Quantity for Share {
    const NAME: &'static str = "composition";
    const MOST: f64 = 100.0;

    fn unit(&self) -> Unit {
        if self.basis == Basis::Mass {
            Unit::MassPercent
        } else {
            Unit::MolePercent
        }
    }

    fn temperature(&self, _: f64) -> f64 {
        self.temperature
    }

    fn calculate(&self, calculation: &mut Calculation) -> Result<Observed, Failure> {
        let mut solver = calculation.solver()?;
        let state = calculation.flash(&mut solver, self.temperature)?;
        let matters = matters(&mut solver.system, &state);
        if !matters.contains(&self.matter) {
            return Err(Failure::PhaseAbsent(self.matter.name()));
        }
        let is_chosen = |phase: usize| matters[phase] == self.matter;
        calculation.differentiate(self.temperature, Dependence::Explicit, |twin| {
            let moles = solver.moles(twin, &state)?;
            let totals = gather(
                &solver.system,
                &state,
                self.basis,
                is_chosen,
                |phase, member| moles[phase][member],
            );
            Ok(lanes(self.percent_of(&totals)))
        })?;
        let totals = gather(&solver.system, &state, self.basis, is_chosen, state.moles());
        Ok(Observed {
            value: self.percent_of(&totals),
            form: None,
        })
    }
}
