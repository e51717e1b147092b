//! One local minimum of the tangent-plane distance (tpd): substitution with secant corrections,
//! then Newton's method if that is slow. The distance of a trial phase w from the plane μ is
//! Σ wᵢ (ln wᵢ + ln φᵢ(w) − μᵢ/RT): Michelsen, Fluid Phase Equilib. 9 (1982) 1.

use super::lbfgs::Lbfgs;
use super::response::{MIN_CURVATURE, PhaseResponse};
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::semiseparable::{SIDES, Semiseparable, Sides};
use crate::math::vector::weighted_length;
use crate::math::{dot, wide};

/// A tangent-plane distance above this, in RT, is zero as far as a converged equilibrium can tell.
pub const ZERO_TPD: f64 = -2e-9;
/// A trial phase whose distance is below this, in RT, is not near any critical point.
pub const CLEARLY_UNSTABLE_TPD: f64 = -1e-2;
/// The relative tolerance of a distance whose sign and rank are needed, but not its digits.
pub const COARSE_TPD_TOLERANCE: f64 = 1e-2;

/// Mole fractions below this have no noticeable effect on the other components.
pub const TRACE: f64 = 1e-6;
/// Newton's method costs a factorisation, so it waits until this many cheap steps have not sufficed.
const SECANT_STEPS: usize = 16;
/// The limit on the steps of one minimisation. Only a descent along a flat valley takes so many.
const MAX_STEPS: usize = 300;
/// The mole fraction of an absent component, whose logarithm must stay finite.
const ABSENT: f64 = 1e-100;
/// A rise of the distance that rounding alone can make, in RT.
const ROUNDING: f64 = 5e-13;
/// Once a step gains less than this, in RT, the distance is nearly quadratic.
const QUADRATIC_GAIN: f64 = 0.05;
/// The largest share of a trial phase's moles that one step moves, once the distance is nearly quadratic.
const MAX_STEP: f64 = 0.7;
/// No ln x rises by more than this beyond what substitution would give it.
const TRACE_RISE: f64 = 4.0;
/// A step that goes uphill is multiplied by this factor.
const BACKTRACK: f64 = 0.3;
/// A trial phase is at its minimum if even this share of a step goes uphill.
const MIN_SHARE: f64 = 1e-6;
/// A step that gains less than this, in RT, is within any relative tolerance.
const MIN_GAIN: f64 = 1e-13;
/// After this many steps, even a step that had to be shortened can end the minimisation.
const LATE_STEP: usize = 20;

/// The storage that the minimisations of the distance reuse.
#[derive(Default)]
pub struct Workspace {
    next: Phase,
    residual: Vec<f64>,
    previous_residual: Vec<f64>,
    lbfgs: Lbfgs,
    step: Vec<f64>,
    response: Option<Box<PhaseResponse>>,
    hessian: Semiseparable,
    sides: Vec<Sides>,
}

impl Solver<'_> {
    /// Brings a trial phase with `ln_x` set up to date, with its distance.
    pub(super) fn update_tpd(&mut self, trial: &mut Phase) {
        let plane = &self.plane[self.system.members(trial.kind)];
        if let [potential] = plane {
            trial.x[0] = 1.0;
            trial.ln_x[0] = 0.0;
            self.system.ln_phi(trial.kind, &trial.x, &mut trial.ln_phi);
            trial.tpd = trial.ln_phi[0] - potential;
        } else {
            trial.update_from_ln_x(&mut self.system);
            trial.tpd = self.tangent_plane_distance(trial);
        }
    }

    /// Starts a trial phase where one substitution leads from the pure `member`.
    pub(super) fn define_trial_phase(&mut self, trial: &mut Phase, kind: usize, member: usize) {
        let members = self.system.members(kind);
        trial.become_kind(kind, members.len());
        if members.len() > 1 {
            trial.x.fill(ABSENT);
            trial.x[member] = 1.0;
            self.system.ln_phi(kind, &trial.x, &mut trial.ln_phi);
            for ((ln_x, plane), ln_phi) in trial
                .ln_x
                .iter_mut()
                .zip(&self.plane[members])
                .zip(&trial.ln_phi)
            {
                *ln_x = plane - ln_phi;
            }
        }
    }

    /// Moves `trial` downhill until a step gains less than `tolerance` × its distance.
    pub(super) fn minimize_tpd(
        &mut self,
        trial: &mut Phase,
        tolerance: f64,
    ) -> Result<(), Failure> {
        self.minimize_tpd_until(trial, tolerance, |_| false)?;
        Ok(())
    }

    /// Moves `trial` downhill until a step gains less than `tolerance` × its distance, or until `abandon` says so.
    /// Returns whether it got to a minimum.
    pub(super) fn minimize_tpd_until(
        &mut self,
        trial: &mut Phase,
        tolerance: f64,
        mut abandon: impl FnMut(&Phase) -> bool,
    ) -> Result<bool, Failure> {
        self.update_tpd(trial);
        let mut outcome = Ok(true);
        if trial.x.len() > 1 {
            let mut work = std::mem::take(&mut self.tpd_workspace);
            outcome = self.iterate_tpd(trial, &mut work, tolerance, &mut abandon);
            self.tpd_workspace = work;
        }
        if trial.tpd.is_finite() {
            outcome
        } else {
            Err(Failure::NotConverged("stability test"))
        }
    }

    /// Turns the residual in `work.step` into Newton's step in ln x. That costs O(n) if the Hessian is made of running sums.
    fn apply_newton(&mut self, trial: &Phase, work: &mut Workspace) -> Result<(), Failure> {
        let Workspace {
            hessian,
            sides,
            step,
            ..
        } = work;
        if self.system.running_hessian(trial.kind, &trial.x, hessian) {
            for (row, x) in hessian.rows.iter_mut().zip(&trial.x) {
                row.diagonal += MIN_CURVATURE / x;
            }
            if hessian.factor() {
                sides.clear();
                sides.extend(step.iter().map(|&residual| [residual; SIDES]));
                hessian.solve(sides);
                for ((step, moles), x) in step.iter_mut().zip(&*sides).zip(&trial.x) {
                    *step = moles[0] / x;
                }
                return Ok(());
            }
        }
        let response = work.response.get_or_insert_default();
        response.factor(&mut self.system, trial, TRACE)?;
        response.apply(step);
        Ok(())
    }

    /// Iterates from a `trial` that is up to date. Returns whether it got to a minimum.
    fn iterate_tpd(
        &mut self,
        trial: &mut Phase,
        work: &mut Workspace,
        tolerance: f64,
        abandon: &mut dyn FnMut(&Phase) -> bool,
    ) -> Result<bool, Failure> {
        let members = self.system.members(trial.kind);
        work.next.become_kind(trial.kind, members.len());
        work.lbfgs.forget();
        let mut gain = f64::INFINITY;
        for iteration in 0..MAX_STEPS {
            std::mem::swap(&mut work.residual, &mut work.previous_residual);
            work.residual.clear();
            work.residual.extend(
                self.plane[members.clone()]
                    .iter()
                    .zip(trial.potentials())
                    .map(|(plane, own)| plane - own + trial.tpd),
            );
            // The first steps are too long to say anything about the curvature here.
            let is_concave = gain < QUADRATIC_GAIN
                && !work.lbfgs.update(
                    &trial.x,
                    &work.step,
                    &work.previous_residual,
                    &work.residual,
                );
            let reach = if is_concave {
                2.0 * weighted_length(&trial.x, &work.step)
            } else {
                0.0
            };
            work.step.clone_from(&work.residual);
            if iteration >= SECANT_STEPS {
                self.apply_newton(trial, work)?;
            } else {
                work.lbfgs.apply(&trial.x, &work.residual, &mut work.step);
            }
            // Near a spinodal the step is unbounded, and inside one it is too short.
            let length = weighted_length(&trial.x, &work.step);
            let mut share = if gain < QUADRATIC_GAIN {
                (reach / length).clamp(1.0, 8.0).min(MAX_STEP / length)
            } else {
                1.0
            };
            let intended = share;
            loop {
                // Traces have no say in the curvature, so their own steps are kept within reason.
                wide!(for (((next, ln_x), step), residual) in work
                    .next
                    .ln_x
                    .iter_mut()
                    .zip(&trial.ln_x)
                    .zip(&work.step)
                    .zip(&work.residual)
                {
                    let limit = if *residual > 0.0 {
                        residual + TRACE_RISE
                    } else {
                        TRACE_RISE
                    };
                    let rise = if share * step < limit {
                        share * step
                    } else {
                        limit
                    };
                    *next = ln_x + rise;
                });
                self.update_tpd(&mut work.next);
                if work.next.tpd <= trial.tpd + ROUNDING {
                    break;
                }
                work.lbfgs.forget();
                share *= BACKTRACK;
                if share < MIN_SHARE * intended {
                    return Ok(true);
                }
            }
            gain = (dot(&work.next.x, &work.residual) - dot(&trial.x, &work.residual)).abs()
                * intended
                / share;
            work.step
                .iter_mut()
                .zip(&work.next.ln_x)
                .zip(&trial.ln_x)
                .for_each(|((step, next), ln_x)| *step = next - ln_x);
            std::mem::swap(trial, &mut work.next);
            let is_small = gain < MIN_GAIN + tolerance * trial.tpd.abs();
            if is_small && (share == intended || iteration > LATE_STEP) {
                return Ok(true);
            }
            if abandon(trial) {
                return Ok(false);
            }
        }
        // On a flat solid the last digits come slowly, and do not matter.
        if gain < 1e-9 + 1e-3 * trial.tpd.abs() {
            Ok(true)
        } else {
            Err(Failure::NotConverged("stability test"))
        }
    }
}
