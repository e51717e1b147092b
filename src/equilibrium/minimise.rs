//! Minimises the Gibbs energy over given phases.
//!
//! Substitution, with [`Amounts`], brings new phases in. [`Light`] steps then converge in O(n) each, and where they cannot,
//! Newton's method does.

use super::amounts::{Amounts, CAPPED};
use super::light::Light;
use super::response::Response;
use super::tangent::TRACE;
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::vector::{largest_size, sum, weighted_dot};
use crate::models::FLUID;

/// The largest difference in ln f between phases at equilibrium.
pub(super) const TOLERANCE: f64 = 1e-10;
/// More solutions than this are nearly a continuum: material moves between neighbours at almost no
/// cost. The flash then ends when little Gibbs energy is left to gain, within [`FLAT_TOLERANCE`].
const CONTINUUM_SOLUTIONS: usize = 10;
pub(super) const FLAT_TOLERANCE: f64 = 1e-2;
/// The G/RT per mole of feed that such a continuum may leave to gain.
const CONTINUUM_GAIN: f64 = 1e-10;
/// With fewer solutions, a flat direction ends the flash only at this difference in ln f, and only when what is left to
/// gain is below the rounding of G.
const STALLED_TOLERANCE: f64 = 1e-4;
const STALLED_GAIN: f64 = 1e-17;
/// Converged flashes take tens of iterations. These limits only end one that cycles.
const MOST_ITERATIONS: usize = 500;
const MOST_SPLITS: usize = 30;

/// Newton's method starts at once below this difference in ln f, and else after two substitutions.
const NEWTON_BASIN: f64 = 0.5;
/// The shares of a Newton step that are tried before substitution takes over.
const LINE_SEARCH: [f64; 3] = [1.0, 0.4, 0.1];
/// With more components than this, a factorisation costs as much as many other steps, and is put off or used again.
pub const MANY_COMPONENTS: usize = 12;
/// Light steps give way to Newton's after so many, or after so many that gained nothing.
const MOST_LIGHT_STEPS: usize = 24;
const MOST_LIGHT_FAILURES: usize = 2;
/// A factorisation is used again while each step leaves at most this share of the difference in ln f, and only below
/// the next difference.
const REUSE_RATE: f64 = 0.3;
const REUSE_BASIN: f64 = 0.3;
pub(super) const STUCK: Failure = Failure::NotConverged("flash");

#[derive(Default)]
pub struct Workspace {
    pub(super) amounts: Amounts,
    light: Light,
    pub response: Response,
    /// Each phase's potentials less the plane, and then its step in ln x.
    pub(super) steps: Vec<Vec<f64>>,
    /// The step in each phase's amount.
    pub(super) growths: Vec<f64>,
    pub(super) candidate: Vec<Phase>,
    pub(super) totals: Vec<f64>,
    /// The kinds of the phases that `response` was factored for, if that may be used again.
    pub factored: Vec<usize>,
}

/// How an iteration moves.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Substitution,
    Light,
    /// Newton's, with an earlier factorisation.
    Chord,
    Newton,
}

pub(super) fn is_continuum(phases: &[Phase]) -> bool {
    phases.iter().filter(|phase| phase.x.len() > 1).count() > CONTINUUM_SOLUTIONS
}

/// How far some phases are from equilibrium.
struct Departure {
    /// The largest difference in ln f from the plane.
    ln_fugacity: f64,
    /// The largest Σ moles × difference² of a phase, which is the Gibbs energy still to gain.
    gain: f64,
}

impl Departure {
    /// `previous` is the last iteration's difference in ln f.
    fn is_converged(&self, phases: &[Phase], iteration: usize, previous: f64) -> bool {
        let is_flat = if is_continuum(phases) {
            iteration > 1 && self.gain < CONTINUUM_GAIN && self.ln_fugacity < FLAT_TOLERANCE
        } else {
            let is_stalled = self.ln_fugacity > 0.1 * previous;
            is_stalled && self.gain < STALLED_GAIN && self.ln_fugacity < STALLED_TOLERANCE
        };
        self.ln_fugacity < TOLERANCE || is_flat
    }
}

impl Solver<'_> {
    /// Fills `steps` with each phase's departure from the plane.
    fn departures(&mut self, phases: &[Phase], steps: &mut Vec<Vec<f64>>) -> Departure {
        self.set_plane(phases);
        steps.resize_with(steps.len().max(phases.len()), Vec::new);
        let (mut largest, mut excess) = (0.0, 0f64);
        for (phase, step) in phases.iter().zip(steps) {
            step.clear();
            let gaps = phase
                .potentials()
                .zip(&self.plane[self.system.members(phase.kind)])
                .zip(&phase.x);
            step.extend(gaps.map(|((own, plane), &x)| {
                if x < CAPPED && own > *plane {
                    0.0
                } else {
                    own - plane
                }
            }));
            largest = if sum(step).is_nan() {
                f64::INFINITY
            } else {
                largest_size(step).max(largest)
            };
            excess = excess.max(phase.amount * weighted_dot(&phase.x, step, step));
        }
        Departure {
            ln_fugacity: largest,
            gain: excess,
        }
    }

    /// Minimises the Gibbs energy over the given phases, some of which may vanish or merge.
    pub(super) fn minimise(
        &mut self,
        phases: &mut Vec<Phase>,
        work: &mut Workspace,
    ) -> Result<(), Failure> {
        let mut splits = MOST_SPLITS;
        let mut previous = f64::INFINITY;
        let mut last = (Step::Newton, f64::INFINITY);
        let (mut light_steps, mut light_failures) = (0, 0);
        work.light.anderson().interrupt();
        for iteration in 0..MOST_ITERATIONS {
            let departure = self.departures(phases, &mut work.steps);
            let gap = departure.ln_fugacity;
            log::trace!(
                "flash at {:.4} K, iteration {iteration}: {} phases, ln f differs by {gap:.1e}",
                self.system.temperature(),
                phases.len()
            );
            let newcomers = phases.iter().any(|phase| phase.amount == 0.0);
            let is_rough_enough = gap < self.effort.tolerance;
            if !newcomers
                && (is_rough_enough || departure.is_converged(phases, iteration, previous))
            {
                return Ok(());
            }
            if !gap.is_finite() {
                break;
            }
            let is_near = !newcomers && (iteration >= 2 || gap < NEWTON_BASIN);
            let may_be_light =
                light_steps < MOST_LIGHT_STEPS && light_failures < MOST_LIGHT_FAILURES;
            let cheaper = if !is_near {
                Some(Step::Substitution)
            } else if may_be_light && self.suits_light_steps(phases) {
                Some(Step::Light)
            } else {
                self.reuses_factors(phases, work, gap, last.1)
                    .then_some(Step::Chord)
            };
            // Only Newton's own steps can show that a direction is flat.
            previous = if iteration > 2 && cheaper.is_none() {
                gap
            } else {
                f64::INFINITY
            };
            last = (cheaper.unwrap_or(Step::Newton), gap);
            let has_stepped = match last.0 {
                Step::Substitution => false,
                Step::Light => {
                    let has_stepped = self.try_light(phases, work);
                    light_steps += 1;
                    light_failures += usize::from(!has_stepped);
                    has_stepped
                }
                Step::Chord => self.try_newton(phases, &[1.0], work),
                Step::Newton if self.factor(phases, work).is_err() => false,
                Step::Newton if splits > 0 && self.split(phases, &mut work.response) => {
                    splits -= 1;
                    false
                }
                Step::Newton => self.try_newton(phases, &LINE_SEARCH, work),
            };
            if !has_stepped {
                self.relax(phases, work)?;
            }
        }
        Err(STUCK)
    }

    /// Whether every solid is pure, or a solution that cannot split.
    fn suits_light_steps(&self, phases: &[Phase]) -> bool {
        let temperature = self.system.temperature();
        let splits =
            |phase: &Phase| phase.kind != FLUID && self.system.can_split(phase.kind, temperature);
        self.plane.len() > MANY_COMPONENTS && !phases.iter().any(splits)
    }

    fn try_light(&mut self, phases: &mut Vec<Phase>, work: &mut Workspace) -> bool {
        let steps = &mut work.steps[..phases.len()];
        let is_solved = work
            .light
            .solve(&mut self.system, phases, steps, &mut work.growths);
        if is_solved {
            work.light.accelerate(phases, steps, &mut work.growths);
        }
        let has_stepped = is_solved && self.try_step(phases, &LINE_SEARCH, work);
        if !has_stepped {
            work.light.anderson().forget();
        }
        has_stepped
    }

    /// Whether the last factorisation is likely to serve as well as a new one. `before` is the last step's gap.
    fn reuses_factors(&self, phases: &[Phase], work: &Workspace, gap: f64, before: f64) -> bool {
        let is_factored = phases
            .iter()
            .map(|phase| phase.kind)
            .eq(work.factored.iter().copied());
        let is_costly = self.plane.len() > MANY_COMPONENTS && !is_continuum(phases);
        is_costly && is_factored && gap < REUSE_BASIN && gap < REUSE_RATE * before
    }

    fn try_newton(
        &mut self,
        phases: &mut Vec<Phase>,
        shares: &[f64],
        work: &mut Workspace,
    ) -> bool {
        work.response
            .solve(&self.system, phases, &mut work.steps[..phases.len()]);
        work.growths.clone_from(&work.response.amounts);
        self.try_step(phases, shares, work)
    }

    fn factor(&mut self, phases: &[Phase], work: &mut Workspace) -> Result<(), Failure> {
        let trace = if is_continuum(phases) {
            100.0 * TRACE
        } else {
            TRACE
        };
        work.factored.clear();
        work.response.factor(&mut self.system, phases, trace)?;
        if work.response.phases[..phases.len()]
            .iter()
            .all(|phase| phase.stable)
        {
            work.factored.extend(phases.iter().map(|phase| phase.kind));
        }
        Ok(())
    }
}
