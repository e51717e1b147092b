//! The stability test among fluids: lighter and heavier versions of each fluid present, by Wilson's volatilities, and each
//! major gas or solvent on its own, which finds a second liquid.

use super::tpd::{CLEARLY_UNSTABLE_TPD, COARSE_TPD_TOLERANCE};
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::vector::{dot, separation};
use crate::models::FLUID;

/// The relative tolerance of a trial fluid's distance. It is tight because fluids differ little near a critical point.
const FLUID_TPD_TOLERANCE: f64 = 1e-6;
/// The powers of Wilson's K that make a lighter and a heavier fluid, and two milder ones for a critical region.
const VOLATILITY_POWERS: [f64; 4] = [1.0, -1.0, 0.2, -0.1];
/// A gas above this mole fraction of the feed may form a liquid of its own.
const MAJOR_GAS: f64 = 0.05;
/// A component that is not a gas may form a liquid of its own above this mole fraction of the feed.
const MAJOR_SOLVENT: f64 = 0.2;
/// ln x of the gases in a liquid that starts without them.
const NO_GAS: f64 = -30.0;

/// A trial can be taken for a known minimum only within this sum of the mole fractions' differences from it.
const TRIVIAL_RADIUS: f64 = 0.05;
/// A trial can be taken for a known minimum only if its distance is within this share of a paraboloid about it.
const TRIVIAL_MISFIT: f64 = 0.1;

/// Which trial fluids a stability analysis starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Starts {
    /// A lighter and a heavier version of a single fluid.
    Likely,
    /// Every start that is not among the likely ones.
    Unlikely,
    All,
}

enum Start<'a> {
    /// ln x of a fluid, and the power of the volatilities that multiplies it.
    Wilson(&'a [f64], f64),
    /// Solids can take up all the oil, and no fluid then resembles the liquid that would dissolve them.
    Dissolved,
    /// A major gas or solvent on its own.
    Major(usize),
}

/// Whether a trial lies where the distance is still a paraboloid about a `minimum`, and so can only end there. Half of
/// the slope times the way is then the rise. This is the test for a trivial solution in Michelsen (1982).
fn is_trivial_solution(trial: &Phase, minimum: &Phase) -> bool {
    if minimum.kind != FLUID || separation(&trial.x, &minimum.x) > TRIVIAL_RADIUS {
        return false;
    }
    let moved = trial.potentials().zip(minimum.potentials());
    let gaps: Vec<f64> = moved.map(|(own, lowest)| own - lowest).collect();
    let rise = dot(&trial.x, &gaps);
    let slope = rise - dot(&minimum.x, &gaps);
    (2.0 * rise - slope).abs() < TRIVIAL_MISFIT * slope
}

impl Solver<'_> {
    /// Passes `found` each local minimum of the distance that is not among the `known` phases.
    pub(super) fn fluid_stability_analysis(
        &mut self,
        starts: Starts,
        known: &[Phase],
        trial: &mut Phase,
        found: &mut dyn FnMut(&Self, &Phase),
    ) -> Result<(), Failure> {
        let plane = self.plane.clone();
        let fluids = known.iter().filter(|phase| phase.kind == FLUID);
        let mut bases: Vec<&[f64]> = fluids.map(|phase| &phase.ln_x[..]).collect();
        if bases.is_empty() {
            bases.push(&plane);
        }
        let is_chosen = |start: &Start| {
            let is_likely =
                bases.len() == 1 && matches!(start, Start::Wilson(_, power) if power.abs() == 1.0);
            starts == Starts::All || is_likely == (starts == Starts::Likely)
        };
        let fluid = self.system.fluid;
        let wilson = bases
            .iter()
            .flat_map(|base| VOLATILITY_POWERS.map(|power| Start::Wilson(base, power)));
        let dissolved = known
            .iter()
            .any(|phase| phase.kind != FLUID)
            .then_some(Start::Dissolved);
        let least = |i: usize| {
            if fluid.components[i].is_gas() {
                MAJOR_GAS
            } else {
                MAJOR_SOLVENT
            }
        };
        let majors = (0..plane.len()).filter(|&i| fluid.fractions[i] > least(i));
        let mut volatilities = None;
        let mut seen = Vec::new();
        for start in wilson
            .chain(dissolved)
            .chain(majors.map(Start::Major))
            .filter(is_chosen)
        {
            trial.become_kind(FLUID, plane.len());
            match start {
                Start::Wilson(base, power) => {
                    let ln_k = volatilities.get_or_insert_with(|| self.ln_volatilities());
                    for ((ln_x, base), ln_k) in trial.ln_x.iter_mut().zip(base).zip(&*ln_k) {
                        *ln_x = base + power * ln_k;
                    }
                }
                Start::Dissolved => {
                    for ((ln_x, component), &potential) in
                        trial.ln_x.iter_mut().zip(&*fluid.components).zip(&plane)
                    {
                        *ln_x = if component.is_gas() {
                            NO_GAS
                        } else {
                            potential
                        };
                    }
                }
                Start::Major(member) => self.define_trial_phase(trial, FLUID, member),
            }
            let is_known = |trial: &Phase| {
                known
                    .iter()
                    .chain(&seen)
                    .any(|phase| phase.is_same_phase(trial) || is_trivial_solution(trial, phase))
            };
            // The flash converges a fluid that is plainly there, so its descent can end early.
            let is_coarse = starts == Starts::Likely;
            let tolerance = if is_coarse {
                COARSE_TPD_TOLERANCE
            } else {
                FLUID_TPD_TOLERANCE
            };
            let mut reached = self.minimize_tpd_until(trial, tolerance, is_known)?;
            if reached && is_coarse && trial.tpd > CLEARLY_UNSTABLE_TPD {
                reached = self.minimize_tpd_until(trial, FLUID_TPD_TOLERANCE, is_known)?;
            }
            if reached && !is_known(trial) {
                found(self, trial);
                seen.push(trial.clone());
            }
        }
        Ok(())
    }

    /// ln of each component's K by Wilson's correlation.
    fn ln_volatilities(&self) -> Vec<f64> {
        let temperature = self.system.temperature();
        let ln_pressure = self.system.pressure.ln();
        let components = self.system.fluid.components.iter();
        components
            .map(|component| component.ln_volatility(temperature, ln_pressure))
            .collect()
    }
}
