//! A quasi-Newton step of the flash that costs O(n).
//!
//! Substitution treats every phase as ideal. That serves fluids, but not a solid solution that is nearly flat between
//! groups of chains. This step is Newton's with the true Hessian N of the largest such solid, which is made of running
//! sums, and with the other phases ideal. Anderson's acceleration then learns what that leaves out.
//!
//! With rₖ a phase's potentials less the plane, an ideal phase moves by δln xₖ = δμ − rₖ, and the solid's β moles by
//! δn = β N⁻¹(δμ − r). The mass balance and xₖ·(δμ − rₖ) = 0 fix δμ and the amounts δβₖ.

use super::Phase;
use crate::math::semiseparable::{SIDES, Semiseparable, Sides};
use crate::math::vector::{add_rows, sum};
use crate::math::{Square, dot, wide};
use crate::models::{FLUID, System};

#[derive(Default)]
pub struct QuasiNewton {
    hessian: Semiseparable,
    /// The phase whose true Hessian is used.
    solid: Option<usize>,
    /// The phases that are treated as ideal.
    ideal: Vec<usize>,
    /// 1/D, where D is each component's moles in the ideal phases.
    inverse_moles: Vec<f64>,
    /// δμ with fixed amounts of the ideal phases, and then its fall with each of those amounts.
    potentials: Vec<Vec<f64>>,
    /// The solid's δn/β for each of the `potentials`, a few at a time.
    moves: Vec<Vec<Sides>>,
    schur: Square,
    schur_inverse: Square,
    scales: Vec<f64>,
    gradient: Vec<f64>,
    amount_steps: Vec<f64>,
}

impl QuasiNewton {
    /// Replaces each phase's r with its δln x, and sets the δβ. False, with `steps` spoilt, if there is no such step.
    pub fn solve(
        &mut self,
        system: &mut System,
        phases: &[Phase],
        steps: &mut [Vec<f64>],
        amounts: &mut Vec<f64>,
    ) -> bool {
        self.choose_solid(system, phases);
        wide!(self.load_ideal(system, phases, steps));
        if let Some(k) = self.solid
            && !wide!(self.add_solid(system, &phases[k], &steps[k]))
        {
            return false;
        }
        if !self.solve_amount_steps(system, phases, steps) {
            return false;
        }
        amounts.resize(phases.len(), 0.0);
        for (&k, &growth) in self.ideal.iter().zip(&self.amount_steps) {
            let potentials = &self.potentials[0][system.members(phases[k].kind)];
            steps[k]
                .iter_mut()
                .zip(potentials)
                .for_each(|(step, potential)| *step = potential - *step);
            amounts[k] = growth;
        }
        if let Some(k) = self.solid {
            amounts[k] = phases[k].amount * wide!(self.move_solid(&phases[k], &mut steps[k]));
        }
        amounts.iter().all(|amount| amount.is_finite())
    }

    fn choose_solid(&mut self, system: &mut System, phases: &[Phase]) {
        let solutions =
            (0..phases.len()).filter(|&k| phases[k].kind != FLUID && phases[k].x.len() > 1);
        let largest = solutions.max_by(|&a, &b| phases[a].amount.total_cmp(&phases[b].amount));
        self.solid = None;
        if let Some(k) = largest
            && system.running_hessian(phases[k].kind, &phases[k].x, &mut self.hessian)
        {
            self.solid = Some(k);
        }
        self.ideal.clear();
        self.ideal
            .extend((0..phases.len()).filter(|&k| Some(k) != self.solid));
    }

    /// Sets `potentials` to what they would be without the solid: Σ βₖxₖrₖ/D, and each xₖ/D.
    #[inline(always)]
    fn load_ideal(&mut self, system: &System, phases: &[Phase], perturbations: &[Vec<f64>]) {
        self.potentials.resize_with(1 + self.ideal.len(), Vec::new);
        for values in self.potentials.iter_mut().chain([&mut self.inverse_moles]) {
            values.clear();
            values.resize(system.fluid.fractions.len(), 0.0);
        }
        for (side, &k) in (1..).zip(&self.ideal) {
            let phase = &phases[k];
            let members = system.members(phases[k].kind);
            add_rows(
                &mut self.inverse_moles[members.clone()],
                0.0,
                [&phase.x],
                [phase.amount],
            );
            for ((total, x), perturbation) in self.potentials[0][members.clone()]
                .iter_mut()
                .zip(&phase.x)
                .zip(&perturbations[k])
            {
                *total += phase.amount * x * perturbation;
            }
            self.potentials[side][members].copy_from_slice(&phase.x);
        }
        self.inverse_moles
            .iter_mut()
            .for_each(|moles| *moles = moles.recip());
        for values in &mut self.potentials {
            values
                .iter_mut()
                .zip(&self.inverse_moles)
                .for_each(|(value, inverse)| *value *= inverse);
        }
    }

    /// Solves (N + β/D) δn/β = δμ − r for each of the `potentials`, and takes from them what the solid draws.
    #[inline(always)]
    fn add_solid(&mut self, system: &System, solid: &Phase, perturbation: &[f64]) -> bool {
        let members = system.members(solid.kind);
        let inverse_moles = &self.inverse_moles[members.clone()];
        for (row, inverse) in self.hessian.rows.iter_mut().zip(inverse_moles) {
            row.diagonal += solid.amount * inverse;
        }
        if !self.hessian.factor() {
            return false;
        }
        self.moves
            .resize_with(self.potentials.len().div_ceil(SIDES), Vec::new);
        for (batch, (potentials, moves)) in self
            .potentials
            .chunks_mut(SIDES)
            .zip(&mut self.moves)
            .enumerate()
        {
            moves.clear();
            moves.resize(members.len(), [0.0; SIDES]);
            for (lane, potentials) in potentials.iter().enumerate() {
                moves
                    .iter_mut()
                    .zip(&potentials[members.clone()])
                    .for_each(|(sides, own)| sides[lane] = *own);
            }
            if batch == 0 {
                moves
                    .iter_mut()
                    .zip(perturbation)
                    .for_each(|(sides, perturbation)| sides[0] -= perturbation);
            }
            self.hessian.solve(moves);
            for (lane, potentials) in potentials.iter_mut().enumerate() {
                for ((own, sides), inverse) in potentials[members.clone()]
                    .iter_mut()
                    .zip(&*moves)
                    .zip(inverse_moles)
                {
                    *own -= solid.amount * sides[lane] * inverse;
                }
            }
        }
        true
    }

    /// Finds δβ of the ideal phases, and leaves the whole δμ first among the `potentials`.
    fn solve_amount_steps(
        &mut self,
        system: &System,
        phases: &[Phase],
        perturbations: &[Vec<f64>],
    ) -> bool {
        self.schur.reset(self.ideal.len());
        self.scales.clear();
        self.gradient.clear();
        for (a, &k) in self.ideal.iter().enumerate() {
            let along = |side: usize| {
                dot(
                    &phases[k].x,
                    &self.potentials[side][system.members(phases[k].kind)],
                )
            };
            let scale = along(1 + a).sqrt().recip();
            self.scales.push(scale);
            self.gradient
                .push((along(0) - dot(&phases[k].x, &perturbations[k])) * scale);
            self.schur[(a, a)] = 1.0;
            for b in 0..a {
                let value = along(1 + b) * scale * self.scales[b];
                self.schur[(a, b)] = value;
                self.schur[(b, a)] = value;
            }
        }
        if self
            .schur_inverse
            .invert_shifted(&self.schur, 1e-13)
            .is_none()
        {
            return false;
        }
        self.amount_steps.resize(self.ideal.len(), 0.0);
        self.schur_inverse
            .combine_rows(&self.gradient, &mut self.amount_steps);
        let (whole, falls) = self.potentials.split_at_mut(1);
        for ((growth, scale), fall) in self.amount_steps.iter_mut().zip(&self.scales).zip(falls) {
            *growth *= scale;
            add_rows(&mut whole[0], 0.0, [fall], [-*growth]);
        }
        true
    }

    /// Sets the solid's δln x, and returns its δβ/β.
    #[inline(always)]
    fn move_solid(&self, solid: &Phase, step: &mut [f64]) -> f64 {
        step.iter_mut()
            .zip(&self.moves[0])
            .for_each(|(step, sides)| *step = sides[0]);
        for (side, growth) in (1..).zip(&self.amount_steps) {
            for (step, sides) in step.iter_mut().zip(&self.moves[side / SIDES]) {
                *step -= growth * sides[side % SIDES];
            }
        }
        let growth = sum(step);
        step.iter_mut()
            .zip(&solid.x)
            .for_each(|(step, x)| *step = *step / x - growth);
        growth
    }
}
