//! One local minimum of the tangent-plane distance: substitution, then Newton if that is slow.

use super::response::PhaseResponse;
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::dot;

/// Mole fractions below this have no noticeable effect on the other components.
pub const TRACE: f64 = 1e-7;

#[derive(Default)]
pub struct Workspace {
    next: Phase,
    residual: Vec<f64>,
    step: Vec<f64>,
    response: Option<Box<PhaseResponse>>,
}

impl Solver<'_> {
    /// Brings a trial phase with `ln_x` set up to date, with its distance.
    pub(super) fn measure(&mut self, trial: &mut Phase) {
        let plane = &self.plane[self.system.members(trial.kind)];
        if let [potential] = plane {
            (trial.x[0], trial.ln_x[0]) = (1.0, 0.0);
            self.system.ln_phi(trial.kind, &trial.x, &mut trial.ln_phi);
            trial.distance = trial.ln_phi[0] - potential;
        } else {
            trial.update_from_ln_x(&mut self.system);
            trial.distance = dot(&trial.x, &trial.ln_x) + dot(&trial.x, &trial.ln_phi) - dot(&trial.x, plane);
        }
    }

    /// Starts a trial phase where one substitution leads from the pure `member`.
    pub(super) fn seed(&mut self, trial: &mut Phase, kind: usize, member: usize) {
        let members = self.system.members(kind);
        trial.become_kind(kind, members.len());
        if members.len() > 1 {
            trial.x.fill(1e-100);
            trial.x[member] = 1.0;
            self.system.ln_phi(kind, &trial.x, &mut trial.ln_phi);
            for ((ln_x, plane), ln_phi) in trial.ln_x.iter_mut().zip(&self.plane[members]).zip(&trial.ln_phi) {
                *ln_x = plane - ln_phi;
            }
        }
    }

    /// Moves `trial` downhill until a step gains less than `precision` × its distance, or until
    /// `abandon` says so. Returns whether it got to a minimum.
    pub(super) fn descend(&mut self, trial: &mut Phase, precision: f64, mut abandon: impl FnMut(&Phase) -> bool) -> Result<bool, Failure> {
        self.measure(trial);
        let mut outcome = Ok(true);
        if trial.x.len() > 1 {
            let mut work = std::mem::take(&mut self.tangent);
            outcome = self.iterate(trial, &mut work, precision, &mut abandon);
            self.tangent = work;
        }
        if trial.distance.is_finite() { outcome } else { Err(Failure::NotConverged("stability test")) }
    }

    fn iterate(&mut self, trial: &mut Phase, work: &mut Workspace, precision: f64, abandon: &mut dyn FnMut(&Phase) -> bool) -> Result<bool, Failure> {
        const ROUNDING: f64 = 5e-13;
        let members = self.system.members(trial.kind);
        work.next.become_kind(trial.kind, members.len());
        let (mut previous_gain, mut newton) = (f64::INFINITY, false);
        for iteration in 0..300 {
            work.residual.clear();
            work.residual.extend(self.plane[members.clone()].iter().zip(trial.potentials()).map(|(plane, own)| plane - own + trial.distance));
            work.step.clone_from(&work.residual);
            if newton {
                let response = work.response.get_or_insert_default();
                response.factor(&mut self.system, trial, TRACE)?;
                response.apply(&mut work.step);
                // Near a spinodal the step is unbounded.
                let length: f64 = trial.x.iter().zip(&work.step).map(|(x, step)| x * step.abs()).sum();
                if length > 1.0 {
                    work.step.iter_mut().for_each(|step| *step /= length);
                }
            }
            let mut share = 1.0;
            loop {
                for ((next, ln_x), step) in work.next.ln_x.iter_mut().zip(&trial.ln_x).zip(&work.step) {
                    *next = ln_x + share * step;
                }
                self.measure(&mut work.next);
                if work.next.distance <= trial.distance + ROUNDING {
                    break;
                }
                share *= 0.4;
                if share < 1e-6 {
                    return Ok(true);
                }
            }
            let gain = (dot(&work.next.x, &work.residual) - dot(&trial.x, &work.residual)).abs() / share;
            std::mem::swap(trial, &mut work.next);
            if gain < 1e-13 + precision * trial.distance.abs() && (share == 1.0 || iteration > 20) {
                return Ok(true);
            }
            if abandon(trial) {
                return Ok(false);
            }
            newton |= iteration >= 3 + members.len() / 16 && gain > 0.2 * previous_gain;
            previous_gain = gain;
        }
        Err(Failure::NotConverged("stability test"))
    }
}
