//! The global stability test: every kind of phase, from as many starts as its shape calls for.

use super::fluid_stability::Starts;
use super::tpd::{COARSE_TPD_TOLERANCE, ZERO_TPD};
use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::vector::separation;
use crate::models::FLUID;
use std::ops::Range;

/// A solid is sought around a member only if that member is at least this saturated on its own, in ln.
/// Below that it could be no more than a few per cent of a stable phase.
const MIN_LN_SATURATION: f64 = -3.0;

/// After this many restarts, further ones on a convex solid rarely find anything.
const MAX_RESTARTS: usize = 4;

/// A descent that comes this close to an earlier one, in the sum of its mole fractions' differences, ends where that did.
const SAME_PATH: f64 = 0.05;
/// How many of the latest points of earlier descents a trial is compared with. Older ones started from distant members,
/// and are seldom met before their ends.
const REMEMBERED_POINTS: usize = 24;

/// How many trial phases each kind of solid gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    OneStart,
    /// As many as it takes to find every minimum.
    Thorough,
}

/// Compositions of a solid that lie in the basin of attraction of a minimum that has been found.
struct KnownBasins {
    minima: Vec<Vec<f64>>,
    /// What the last descents passed through, end to end.
    paths: Vec<f64>,
}

impl KnownBasins {
    /// Whether `x` is near a known point. Only the first `earlier` numbers of the paths count.
    fn contains(&self, x: &[f64], earlier: usize) -> bool {
        let passed = self.paths[..earlier]
            .rchunks_exact(x.len())
            .take(REMEMBERED_POINTS);
        let mut points = passed.chain(self.minima.iter().map(Vec::as_slice));
        points.any(|point| separation(point, x) < SAME_PATH)
    }
}

impl Solver<'_> {
    /// Passes `found` each local minimum of the distance to the current tangent plane, other than the
    /// `known` phases that lie in it.
    pub(super) fn stability_analysis(
        &mut self,
        kinds: Range<usize>,
        known: &[Phase],
        coverage: Coverage,
        trial: &mut Phase,
        found: &mut dyn FnMut(&Self, &Phase),
    ) -> Result<(), Failure> {
        let is_thorough = coverage == Coverage::Thorough;
        for kind in kinds {
            let splits = self.system.can_split(kind, self.system.temperature());
            if splits && kind == FLUID {
                self.fluid_stability_analysis(Starts::All, known, trial, found)?;
            } else if splits && is_thorough {
                self.multistart_solid(kind, known, trial, found)?;
            } else if !known.iter().any(|phase| phase.kind == kind) {
                let member = self.likeliest_member(kind);
                self.define_trial_phase(trial, kind, member);
                self.minimize_tpd(trial, COARSE_TPD_TOLERANCE)?;
                if is_thorough && kind != FLUID {
                    self.restart_stalled_trial(trial)?;
                }
                found(self, trial);
            }
        }
        Ok(())
    }

    /// The fluid that lies farthest below the tangent plane of the `feed`, if any does.
    pub(super) fn most_unstable_fluid(&mut self, feed: &Phase) -> Result<Option<Phase>, Failure> {
        let mut lowest = Phase {
            tpd: ZERO_TPD,
            ..Phase::default()
        };
        self.stability_analysis(
            FLUID..FLUID + 1,
            std::slice::from_ref(feed),
            Coverage::Thorough,
            &mut Phase::default(),
            &mut |_, trial| {
                if trial.tpd < lowest.tpd {
                    lowest.clone_from(trial);
                }
            },
        )?;
        Ok((!lowest.x.is_empty()).then_some(lowest))
    }

    /// A descent can stall on a convex solid that is flat between groups of chains. No composition of
    /// it lies lower than the lowest member's potential, so a member below the plane is worth a start.
    fn restart_stalled_trial(&mut self, trial: &mut Phase) -> Result<(), Failure> {
        let mut tried = Vec::new();
        while trial.tpd > ZERO_TPD {
            let gaps = trial
                .potentials()
                .zip(&self.plane[self.system.members(trial.kind)])
                .map(|(own, plane)| own - plane);
            let lowest = gaps
                .enumerate()
                .filter(|(member, _)| !tried.contains(member))
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let member = match lowest {
                Some((member, gap)) if gap < 10.0 * ZERO_TPD && tried.len() < MAX_RESTARTS => {
                    member
                }
                _ => break,
            };
            let mut other = Phase::default();
            self.define_trial_phase(&mut other, trial.kind, member);
            self.minimize_tpd(&mut other, COARSE_TPD_TOLERANCE * COARSE_TPD_TOLERANCE)?;
            if other.tpd < trial.tpd {
                *trial = other;
            }
            tried.push(member);
        }
        Ok(())
    }

    /// The member that is closest to forming this kind on its own.
    fn likeliest_member(&self, kind: usize) -> usize {
        let plane = &self.plane[self.system.members(kind)];
        if kind == FLUID || plane.len() == 1 {
            return (0..plane.len())
                .max_by(|&a, &b| plane[a].total_cmp(&plane[b]))
                .unwrap_or(0);
        }
        let inverse = self.system.temperature().recip();
        let saturation = self
            .system
            .melting(kind)
            .zip(plane)
            .map(|((enthalpy, entropy), plane)| plane + enthalpy * inverse - entropy);
        saturation
            .enumerate()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0, |(member, _)| member)
    }

    /// Starts from each member of a solid in turn. A descent that joins an earlier one is dropped, unless it is already the
    /// lowest so far.
    fn multistart_solid(
        &mut self,
        kind: usize,
        known: &[Phase],
        trial: &mut Phase,
        found: &mut dyn FnMut(&Self, &Phase),
    ) -> Result<(), Failure> {
        let own = known.iter().filter(|phase| phase.kind == kind);
        let mut basins = KnownBasins {
            minima: own.map(|phase| phase.x.clone()).collect(),
            paths: Vec::new(),
        };
        let mut lowest = if basins.minima.is_empty() {
            f64::INFINITY
        } else {
            ZERO_TPD
        };
        let plane = &self.plane[self.system.members(kind)];
        let saturations: Vec<f64> = self
            .system
            .driving_forces(kind)
            .zip(plane)
            .map(|(force, plane)| force + plane)
            .collect();
        let least = saturations
            .iter()
            .copied()
            .fold(f64::MIN, f64::max)
            .min(MIN_LN_SATURATION);
        for member in (0..saturations.len()).filter(|&member| saturations[member] >= least) {
            self.define_trial_phase(trial, kind, member);
            let earlier = basins.paths.len();
            let is_repeated = |basins: &KnownBasins, trial: &Phase| {
                trial.tpd >= lowest && basins.contains(&trial.x, earlier)
            };
            let reached = self.minimize_tpd_until(trial, COARSE_TPD_TOLERANCE, |trial| {
                basins.paths.extend(&trial.x);
                is_repeated(&basins, trial)
            })?;
            if reached
                && !is_repeated(&basins, trial)
                && !known.iter().any(|phase| phase.is_same_phase(trial))
            {
                basins.minima.push(trial.x.clone());
                lowest = lowest
                    .min(trial.tpd * (1.0 + 10.0 * COARSE_TPD_TOLERANCE * -trial.tpd.signum()));
                found(self, trial);
            }
        }
        Ok(())
    }
}
