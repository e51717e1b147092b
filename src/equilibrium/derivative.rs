//! Implicit differentiation of a solved equilibrium. `twin` is the same system in dual numbers,
//! at the same temperature; whatever its lanes stand for, the results carry their derivatives.

use super::response::{NO_TRACE, PhaseResponse};
use super::wat::Onset;
use super::{Phase, Solver, State};
use crate::error::Failure;
use crate::math::{Dual, LANES, Scalar, dual, lanes};
use crate::models::System;

fn ln_phi(twin: &mut System<Dual>, phase: &Phase) -> Vec<Dual> {
    let mut out = vec![Dual::of(0.0); phase.x.len()];
    twin.ln_phi(phase.kind, &phase.x, &mut out);
    out
}

impl Solver<'_> {
    /// Calls `each` for every lane, with δμ, δβ and every phase's δln x.
    fn for_each_sensitivity(
        &mut self,
        twin: &mut System<Dual>,
        state: &State,
        mut each: impl FnMut(usize, &[f64], &[f64], &[Vec<f64>]),
    ) -> Result<(), Failure> {
        let work = self.flash_workspace.get_or_insert_default();
        work.factored.clear();
        let response = &mut work.response;
        response.factor(&mut self.system, &state.phases, NO_TRACE)?;
        let slopes: Vec<Vec<[f64; LANES]>> = state
            .phases
            .iter()
            .map(|phase| ln_phi(twin, phase).into_iter().map(lanes).collect())
            .collect();
        for lane in
            (0..LANES).filter(|&lane| slopes.iter().flatten().any(|slope| slope[lane] != 0.0))
        {
            let mut perturbations: Vec<Vec<f64>> = slopes
                .iter()
                .map(|phase| phase.iter().map(|slope| slope[lane]).collect())
                .collect();
            response.solve(&self.system, &state.phases, &mut perturbations);
            each(
                lane,
                &response.potentials,
                &response.amounts,
                &perturbations,
            );
        }
        Ok(())
    }

    /// The derivatives of the first solid's distance. It sits at a minimum, so its own shift does not count.
    pub fn onset_slopes(
        &mut self,
        twin: &mut System<Dual>,
        onset: &Onset,
    ) -> Result<[f64; LANES], Failure> {
        self.system.set_temperature(onset.fluid.temperature);
        let solid = &onset.incipient_solid;
        let members = self.system.members(solid.kind);
        let own = Dual::weighted(&ln_phi(twin, solid), &solid.x);
        if let [liquid] = &onset.fluid.phases[..] {
            return Ok(lanes(
                own - Dual::weighted(&ln_phi(twin, liquid)[members], &solid.x),
            ));
        }
        let mut slopes = lanes(own);
        self.for_each_sensitivity(twin, &onset.fluid, |lane, potentials, _, _| {
            slopes[lane] -= f64::weighted(&potentials[members.clone()], &solid.x)
        })?;
        Ok(slopes)
    }

    /// The moles of each member in each phase.
    pub fn moles(
        &mut self,
        twin: &mut System<Dual>,
        state: &State,
    ) -> Result<Vec<Vec<Dual>>, Failure> {
        let mut slopes: Vec<_> = state
            .phases
            .iter()
            .map(|phase| vec![[0.0; LANES]; phase.x.len()])
            .collect();
        self.for_each_sensitivity(twin, state, |lane, _, amounts, ln_x| {
            for (k, phase) in state.phases.iter().enumerate() {
                for (i, x) in phase.x.iter().enumerate() {
                    slopes[k][i][lane] = x * (amounts[k] + phase.amount * ln_x[k][i]);
                }
            }
        })?;
        let of_phase = |(phase, slopes): (&Phase, Vec<_>)| {
            phase
                .x
                .iter()
                .zip(slopes)
                .map(|(x, slope)| dual(phase.amount * x, slope))
                .collect()
        };
        Ok(state.phases.iter().zip(slopes).map(of_phase).collect())
    }

    /// Whether the feed, as one liquid, lies inside its spinodal.
    pub fn liquid_is_unstable(&mut self, temperature: f64) -> Result<bool, Failure> {
        self.system.set_temperature(temperature);
        let feed = Phase::feed(&mut self.system);
        Ok(!PhaseResponse::default().factor(&mut self.system, &feed, 0.0)?)
    }
}
