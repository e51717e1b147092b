//! The global stability test: every kind of phase, from as many starts as its shape calls for.

use super::fluids::Starts;
use super::{Phase, Solver};
use crate::error::Failure;
use crate::models::FLUID;
use std::ops::Range;

/// A distance above this is zero, as far as a converged equilibrium can tell.
pub const UNSTABLE: f64 = -2e-9;
/// The test needs each distance's sign and rank, not its digits.
const ROUGH: f64 = 1e-2;
/// A solid is sought around a member only if that member is at least this saturated on its own, in ln.
/// Below that it could be no more than a few per cent of a stable phase.
const SATURATED: f64 = -3.0;

/// Further starts on a convex solid rarely find anything after this many.
const MOST_RESTARTS: usize = 4;

/// The mean index of a solid's members. Its minima are strung along this one coordinate.
fn position(phase: &Phase) -> f64 {
    phase.x.iter().enumerate().map(|(i, x)| i as f64 * x).sum()
}

impl Solver<'_> {
    /// Passes `found` each local minimum of the distance to the current plane, other than the
    /// `known` phases that lie in it. Without `thorough`, each kind gets one start.
    pub(super) fn minima(
        &mut self,
        kinds: Range<usize>,
        known: &[Phase],
        thorough: bool,
        trial: &mut Phase,
        found: &mut dyn FnMut(&Self, &Phase),
    ) -> Result<(), Failure> {
        for kind in kinds {
            let splits = self.system.can_split(kind, self.system.temperature());
            if splits && kind == FLUID {
                self.fluid_minima(Starts::All, known, trial, found)?;
            } else if splits && thorough {
                self.sweep(kind, known, trial, found)?;
            } else if !known.iter().any(|phase| phase.kind == kind) {
                let member = self.likeliest_member(kind);
                self.seed(trial, kind, member);
                self.descend(trial, ROUGH, |_| false)?;
                if thorough && kind != FLUID {
                    self.prove(trial)?;
                }
                found(self, trial);
            }
        }
        Ok(())
    }

    /// A descent can stall on a convex solid that is flat between groups of chains. No composition of
    /// it lies lower than the lowest member's potential, so a member below the plane is worth a start.
    pub(super) fn prove(&mut self, trial: &mut Phase) -> Result<(), Failure> {
        let mut tried = Vec::new();
        while trial.distance > UNSTABLE {
            let gaps = trial
                .potentials()
                .zip(&self.plane[self.system.members(trial.kind)])
                .map(|(own, plane)| own - plane);
            let lowest = gaps
                .enumerate()
                .filter(|(member, _)| !tried.contains(member))
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((member, _)) =
                lowest.filter(|lowest| lowest.1 < 10.0 * UNSTABLE && tried.len() < MOST_RESTARTS)
            else {
                break;
            };
            let mut other = Phase::default();
            self.seed(&mut other, trial.kind, member);
            self.descend(&mut other, ROUGH * ROUGH, |_| false)?;
            if other.distance < trial.distance {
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

    /// Starts from each member of a solid in turn. A stretch of positions that one descent has
    /// crossed in small steps drains to a known minimum, so starts in it are skipped, and descents
    /// that enter it are dropped unless they are already the lowest so far.
    fn sweep(
        &mut self,
        kind: usize,
        known: &[Phase],
        trial: &mut Phase,
        found: &mut dyn FnMut(&Self, &Phase),
    ) -> Result<(), Failure> {
        const MARGIN: f64 = 0.05;
        let own = known.iter().filter(|phase| phase.kind == kind);
        let mut drained: Vec<(f64, f64)> = own
            .map(|phase| (position(phase), position(phase)))
            .collect();
        let mut lowest = if drained.is_empty() {
            f64::INFINITY
        } else {
            UNSTABLE
        };
        let inside = |drained: &[(f64, f64)], at: f64| {
            drained
                .iter()
                .any(|&(from, to)| from - MARGIN <= at && at <= to + MARGIN)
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
            .min(SATURATED);
        for member in (0..saturations.len()).filter(|&member| saturations[member] >= least) {
            if inside(&drained, member as f64) {
                continue;
            }
            self.seed(trial, kind, member);
            let (mut last, mut crossed) = (f64::NAN, (0.0, 0.0));
            let reached = self.descend(trial, ROUGH, |trial| {
                let at = position(trial);
                crossed = if (at - last).abs() <= 1.0 {
                    (at.min(crossed.0), at.max(crossed.1))
                } else {
                    (at, at)
                };
                last = at;
                trial.distance >= lowest && inside(&drained, at)
            })?;
            let end = position(trial);
            let repeated = trial.distance >= lowest && inside(&drained, end);
            drained.push(if (end - last).abs() <= 1.0 {
                (end.min(crossed.0), end.max(crossed.1))
            } else {
                (end, end)
            });
            if reached && !repeated && !known.iter().any(|phase| phase.coincides(trial)) {
                lowest =
                    lowest.min(trial.distance * (1.0 + 10.0 * ROUGH * -trial.distance.signum()));
                found(self, trial);
            }
        }
        Ok(())
    }
}
