//! Phase amounts at fixed fugacity coefficients: the minimum of Michelsen's convex function
//! Q = Σ βₖ − Σ zᵢ ln Σₖ βₖ/φᵢₖ over β ≥ 0. It balances mass exactly, and sends surplus phases to zero.

use super::Phase;
use crate::math::vector::smaller;
use crate::math::{Scalar, Square, dot, wide};
use crate::models::System;
use std::ops::Range;

/// The cap on ln of the ratio of a component's φ in two phases. It keeps the ratio's square finite.
const MAX_LN_PHI_RATIO: f64 = 250.0;
/// A mole fraction below this may be an artefact of the cap on ratios of φ.
pub const CAPPED: f64 = 1e-70;
/// The amounts have converged when Σx of each phase present is within this of 1.
const TOLERANCE: f64 = 1e-13;
/// While each Eᵢ changes by a factor in this range, Q is nearly quadratic, and its rounding error would hide the gain.
const QUADRATIC_RATIOS: Range<f64> = 0.7..1.5;
/// A phase whose Σx exceeds this is far too small for a plain Newton step.
const UNDERSIZED_SUM: f64 = 3.0;

#[derive(Default)]
pub struct Amounts {
    members: Vec<Range<usize>>,
    /// 1/φᵢₖ, relative to the largest among the phases present.
    affinity: Vec<Vec<f64>>,
    /// Eᵢ = Σₖ βₖ/φᵢₖ.
    capacity: Vec<f64>,
    moved_capacity: Vec<f64>,
    /// zᵢ/Eᵢ.
    load: Vec<f64>,
    /// zᵢ/Eᵢ².
    stiffness: Vec<f64>,
    weighted: Vec<f64>,
    /// Σᵢ xᵢₖ, which is 1 at the minimum for a phase that is present.
    sums: Vec<f64>,
    beta: Vec<f64>,
    moved: Vec<f64>,
    free: Vec<usize>,
    scale: Vec<f64>,
    gradient: Vec<f64>,
    step: Vec<f64>,
    hessian: Square,
    inverse: Square,
}

impl Amounts {
    /// Replaces each phase's amount and `x`, from its `ln_phi`.
    pub fn solve(&mut self, system: &System, phases: &mut [Phase]) {
        wide!(self.load_phases(system, phases));
        let feed = &system.fluid.fractions[..];
        self.evaluate(feed);
        for _ in 0..100 + 2 * phases.len() {
            let settled = |(&sum, &beta): (&f64, &f64)| {
                sum < 1.0 + TOLERANCE && (beta == 0.0 || sum > 1.0 - TOLERANCE)
            };
            if self.sums.iter().zip(&self.beta).all(settled)
                || !(self.grow_undersized_phase() || self.newton(feed))
            {
                break;
            }
            self.evaluate(feed);
        }
        for (k, phase) in phases.iter_mut().enumerate() {
            phase.amount = self.beta[k] * self.sums[k];
            let scale = self.sums[k].recip();
            for ((x, affinity), load) in phase
                .x
                .iter_mut()
                .zip(&self.affinity[k])
                .zip(&self.load[self.members[k].clone()])
            {
                *x = affinity * load * scale;
            }
        }
    }

    #[inline(always)]
    fn load_phases(&mut self, system: &System, phases: &[Phase]) {
        let n = system.fluid.fractions.len();
        self.members.clear();
        self.members
            .extend(phases.iter().map(|phase| system.members(phase.kind)));
        self.beta.clear();
        self.beta.extend(phases.iter().map(|phase| phase.amount));
        self.affinity
            .resize_with(self.affinity.len().max(phases.len()), Vec::new);
        for values in [
            &mut self.capacity,
            &mut self.moved_capacity,
            &mut self.load,
            &mut self.stiffness,
            &mut self.weighted,
        ] {
            values.resize(n, 0.0);
        }
        let least = &mut self.weighted;
        least.fill(f64::INFINITY);
        for (phase, members) in phases
            .iter()
            .zip(&self.members)
            .filter(|(phase, _)| phase.amount > 0.0)
        {
            least[members.clone()]
                .iter_mut()
                .zip(&phase.ln_phi)
                .for_each(|(least, &ln_phi)| *least = smaller(*least, ln_phi));
        }
        for ((phase, members), affinity) in phases.iter().zip(&self.members).zip(&mut self.affinity)
        {
            affinity.clear();
            affinity.extend(least[members.clone()].iter().zip(&phase.ln_phi).map(
                |(least, ln_phi)| (least - ln_phi).clamp(-MAX_LN_PHI_RATIO, MAX_LN_PHI_RATIO),
            ));
            f64::exp_all(affinity);
        }
    }

    fn accumulate(members: &[Range<usize>], affinity: &[Vec<f64>], beta: &[f64], out: &mut [f64]) {
        wide!({
            out.fill(0.0);
            for ((members, affinity), beta) in members.iter().zip(affinity).zip(beta) {
                out[members.clone()]
                    .iter_mut()
                    .zip(affinity)
                    .for_each(|(out, affinity)| *out += beta * affinity);
            }
        })
    }

    fn evaluate(&mut self, feed: &[f64]) {
        Self::accumulate(
            &self.members,
            &self.affinity,
            &self.beta,
            &mut self.capacity,
        );
        let cells = self.load.iter_mut().zip(&mut self.stiffness);
        let cells = cells.zip(&self.capacity).zip(feed);
        wide!(for (((load, stiffness), capacity), z) in cells {
            let inverse = capacity.recip();
            *load = z * inverse;
            *stiffness = z * inverse * inverse;
        });
        self.sums.clear();
        self.sums.extend(
            self.members
                .iter()
                .zip(&self.affinity)
                .map(|(members, affinity)| dot(affinity, &self.load[members.clone()])),
        );
    }

    /// Fills `weighted` with phase k's factor in the Hessian, and returns its diagonal element.
    fn weigh(&mut self, k: usize) -> f64 {
        let members = self.members[k].clone();
        let weighted = &mut self.weighted[members.clone()];
        let factors = self.affinity[k].iter().zip(&self.stiffness[members]);
        wide!(
            for (out, (affinity, stiffness)) in weighted.iter_mut().zip(factors) {
                *out = affinity * stiffness;
            }
        );
        dot(weighted, &self.affinity[k])
    }

    /// Plain Newton only doubles a phase that is far too small. Newton on 1/Σx, which is concave
    /// and nearly linear, gets there at once and never overshoots.
    fn grow_undersized_phase(&mut self) -> bool {
        let Some(k) = (0..self.beta.len())
            .filter(|&k| self.sums[k] > UNDERSIZED_SUM)
            .max_by(|&a, &b| self.sums[a].total_cmp(&self.sums[b]))
        else {
            return false;
        };
        self.beta[k] += (self.sums[k] - 1.0) / self.weigh(k) * self.sums[k];
        true
    }

    /// Sets `step` to Newton's step in the free amounts. False if there is none.
    fn direction(&mut self) -> bool {
        let count = self.free.len();
        self.hessian.reset(count);
        self.scale.clear();
        for a in 0..count {
            let k = self.free[a];
            let scale = self.weigh(k).sqrt().recip();
            self.scale.push(scale);
            for (b, &l) in self.free[..=a].iter().enumerate() {
                let shared = self.members[k].start.max(self.members[l].start)
                    ..self.members[k].end.min(self.members[l].end);
                if !shared.is_empty() {
                    let value = dot(
                        &self.affinity[l][shared.start - self.members[l].start..],
                        &self.weighted[shared],
                    ) * scale
                        * self.scale[b];
                    self.hessian[(a, b)] = value;
                    self.hessian[(b, a)] = value;
                }
            }
        }
        self.gradient.clear();
        self.gradient.extend(
            self.free
                .iter()
                .zip(&self.scale)
                .map(|(&k, scale)| (self.sums[k] - 1.0) * scale),
        );
        self.step.resize(count, 0.0);
        // With more phases than the phase rule allows the Hessian is singular. The shift then gives
        // a long step along the flat direction, which ends where one phase vanishes.
        let solved = self.inverse.invert_shifted(&self.hessian, 1e-12).is_some();
        self.inverse.combine_rows(&self.gradient, &mut self.step);
        self.step
            .iter_mut()
            .zip(&self.scale)
            .for_each(|(step, scale)| *step *= scale);
        solved
    }

    /// One projected Newton step. False if it makes no progress.
    fn newton(&mut self, feed: &[f64]) -> bool {
        self.free.clear();
        self.free
            .extend((0..self.beta.len()).filter(|&k| self.beta[k] > 0.0 || self.sums[k] > 1.0));
        loop {
            if !self.direction() {
                return false;
            }
            let count = self.free.len();
            let mut steps = self.step.iter();
            self.free
                .retain(|&k| steps.next().is_some_and(|&step| step > 0.0) || self.beta[k] > 0.0);
            if self.free.len() == count {
                break;
            }
        }
        let room = |(&k, &step): (&usize, &f64)| {
            if step < 0.0 {
                -self.beta[k] / step
            } else {
                f64::INFINITY
            }
        };
        let mut share = self
            .free
            .iter()
            .zip(&self.step)
            .map(room)
            .fold(1.0, f64::min);
        for attempt in 0..40 {
            self.moved.clone_from(&self.beta);
            for (k, step) in self.free.iter().zip(&self.step) {
                self.moved[*k] = if room((k, step)) <= share {
                    0.0
                } else {
                    (self.beta[*k] + share * step).max(0.0)
                };
            }
            Self::accumulate(
                &self.members,
                &self.affinity,
                &self.moved,
                &mut self.moved_capacity,
            );
            let ratios = &mut self.moved_capacity;
            let mut accepted = true;
            let mut is_positive = true;
            wide!(
                for (ratio, capacity) in ratios.iter_mut().zip(&self.capacity) {
                    *ratio /= capacity;
                    accepted &=
                        (*ratio >= QUADRATIC_RATIOS.start) & (*ratio < QUADRATIC_RATIOS.end);
                    is_positive &= *ratio > 1e-30;
                }
            );
            if !accepted && is_positive {
                f64::ln_all(ratios);
                let growth: f64 = self
                    .moved
                    .iter()
                    .zip(&self.beta)
                    .map(|(moved, beta)| moved - beta)
                    .sum();
                accepted = growth <= dot(feed, ratios) + 1e-15 * self.beta.iter().sum::<f64>();
            }
            if accepted {
                std::mem::swap(&mut self.beta, &mut self.moved);
                return self.beta != self.moved;
            }
            share *= if attempt == 0 { 0.9 } else { 0.5 };
        }
        false
    }
}
