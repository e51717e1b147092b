//! The linear response of an equilibrium to a change in the phases' potentials. It gives the
//! flash its Newton step, and a fit its exact gradients.
//!
//! With Mₖ = diag(1/x) + n ∂ln φ/∂n, a perturbation rₖ of the potentials of phase k moves it by δxₖ = Mₖ⁻¹ (δμ − rₖ).
//! The mass balance and xₖ·(δμ − rₖ) = 0 then fix δμ and the amounts δβ. This form stays regular
//! for a phase of vanishing amount, and costs one small inverse for each phase.

use super::Phase;
use crate::error::Failure;
use crate::math::{Square, dot};
use crate::models::{FLUID, System};

/// The least shift of the diagonal of √x M √x for a flat phase, which is dimensionless. Rounding errors grow with the
/// square of M⁻¹.
pub const MIN_CURVATURE: f64 = 1e-6;
/// A limit for traces that leaves out only the mole fractions whose squares would underflow.
pub const NO_TRACE: f64 = 1e-200;
const SINGULAR: Failure = Failure::NotConverged("Newton step");

/// M⁻¹ of one phase.
#[derive(Default)]
pub struct PhaseResponse {
    /// The members that are more than a trace. For the others M is diagonal.
    rows: Vec<usize>,
    root_x: Vec<f64>,
    matrix: Square,
    /// (√x M √x)⁻¹.
    inverse: Square,
    input: Vec<f64>,
    output: Vec<f64>,
    /// Whether the phase lies outside its spinodal.
    pub stable: bool,
}

impl PhaseResponse {
    /// Returns whether the phase is locally stable. If it is not, M is shifted until it is.
    pub fn factor(
        &mut self,
        system: &mut System,
        phase: &Phase,
        trace: f64,
    ) -> Result<bool, Failure> {
        self.rows.clear();
        // A solid that cannot split may be all but flat, and then even a trace has its effect.
        let may_be_flat =
            phase.kind != FLUID && !system.can_split(phase.kind, system.temperature());
        let trace = if may_be_flat {
            trace.min(NO_TRACE)
        } else {
            trace
        };
        let least_shift = if may_be_flat { MIN_CURVATURE } else { 0.0 };
        self.rows
            .extend((0..phase.x.len()).filter(|&i| phase.x[i] > trace));
        self.root_x.clear();
        self.root_x
            .extend(self.rows.iter().map(|&i| phase.x[i].sqrt()));
        system.curvature(phase.kind, &phase.x, &self.rows, &mut self.matrix);
        for (row, own) in self.root_x.iter().enumerate() {
            let cells = self.matrix.row_mut(row);
            cells
                .iter_mut()
                .zip(&self.root_x)
                .for_each(|(cell, other)| *cell *= own * other);
            cells[row] += 1.0;
        }
        self.output.resize(self.rows.len(), 0.0);
        let shift = self
            .inverse
            .invert_shifted(&self.matrix, least_shift)
            .ok_or(SINGULAR)?;
        self.stable = shift == least_shift;
        Ok(self.stable)
    }

    /// The change of ln x that costs the phase least, with mean zero and variance 1.
    pub fn softest_mode(&mut self, x: &[f64]) -> Vec<f64> {
        let mut direction: Vec<f64> = (0..x.len()).map(|i| i as f64).collect();
        for _ in 0..3 {
            self.apply(&mut direction);
            let mean = dot(x, &direction);
            let spread = x
                .iter()
                .zip(&direction)
                .map(|(x, along)| x * (along - mean).powi(2))
                .sum::<f64>()
                .sqrt();
            direction
                .iter_mut()
                .for_each(|along| *along = (*along - mean) / spread);
        }
        direction
    }

    /// Turns a change of potentials into the change of ln x.
    pub fn apply(&mut self, change: &mut [f64]) {
        self.input.clear();
        self.input.extend(
            self.rows
                .iter()
                .zip(&self.root_x)
                .map(|(&i, root_x)| change[i] * root_x),
        );
        self.inverse.combine_rows(&self.input, &mut self.output);
        self.rows
            .iter()
            .zip(&self.output)
            .zip(&self.root_x)
            .for_each(|((&i, output), root_x)| change[i] = output / root_x);
    }
}

/// Vectors over the components are divided by √z, which brings every diagonal near 1.
#[derive(Default)]
pub struct Response {
    pub phases: Vec<PhaseResponse>,
    /// 1/√z.
    scale: Vec<f64>,
    matrix: Square,
    /// (Σ βₖ Mₖ⁻¹)⁻¹.
    inverse: Square,
    /// (Σ βₖ Mₖ⁻¹)⁻¹ times each phase's x.
    pulls: Vec<Vec<f64>>,
    schur_scale: Vec<f64>,
    schur_inverse: Square,
    vector: Vec<f64>,
    local: Vec<f64>,
    /// δμ of the last solution.
    pub potentials: Vec<f64>,
    /// δβ of the last solution.
    pub amounts: Vec<f64>,
}

impl Response {
    /// Prepares [`Self::solve`]. Mole fractions below `trace` are taken not to affect the others.
    pub fn factor(
        &mut self,
        system: &mut System,
        phases: &[Phase],
        trace: f64,
    ) -> Result<(), Failure> {
        self.factor_phases(system, phases, trace)?;
        self.factor_balance(system, phases)
    }

    /// Inverts M of each phase. Returns whether every phase is locally stable.
    pub fn factor_phases(
        &mut self,
        system: &mut System,
        phases: &[Phase],
        trace: f64,
    ) -> Result<bool, Failure> {
        self.phases
            .resize_with(self.phases.len().max(phases.len()), PhaseResponse::default);
        let mut is_stable = true;
        for (phase, own) in phases.iter().zip(&mut self.phases) {
            is_stable &= own.factor(system, phase, trace)?;
        }
        Ok(is_stable)
    }

    /// Factors the mass balance that ties the phases together. [`Self::factor_phases`] must have run.
    pub fn factor_balance(&mut self, system: &System, phases: &[Phase]) -> Result<(), Failure> {
        let n = system.fluid.fractions.len();
        self.scale.clear();
        self.scale
            .extend(system.fluid.fractions.iter().map(|z| z.sqrt().recip()));
        self.pulls.resize_with(self.phases.len(), Vec::new);
        self.matrix.reset(n);
        for (phase, own) in phases.iter().zip(&self.phases) {
            let first = system.members(phase.kind).start;
            self.local.clear();
            self.local.extend(
                own.rows
                    .iter()
                    .zip(&own.root_x)
                    .map(|(i, root_x)| root_x * self.scale[first + i]),
            );
            let adjacent = own
                .rows
                .last()
                .is_some_and(|last| last - own.rows[0] + 1 == own.rows.len());
            for (row, i) in own.rows.iter().enumerate() {
                let cells = &mut self.matrix.row_mut(first + i)[first..];
                let left = phase.amount * self.local[row];
                let terms = own
                    .inverse
                    .row(row)
                    .iter()
                    .zip(&self.local)
                    .map(|(value, right)| left * value * right);
                if adjacent {
                    cells[own.rows[0]..]
                        .iter_mut()
                        .zip(terms)
                        .for_each(|(cell, term)| *cell += term);
                } else {
                    own.rows
                        .iter()
                        .zip(terms)
                        .for_each(|(&j, term)| cells[j] += term);
                }
            }
            let mut rows = own.rows.iter().peekable();
            for (member, x) in phase
                .x
                .iter()
                .enumerate()
                .filter(|(member, _)| rows.next_if_eq(&member).is_none())
            {
                self.matrix[(first + member, first + member)] +=
                    phase.amount * x * self.scale[first + member].powi(2);
            }
        }
        self.inverse
            .invert_shifted(&self.matrix, 0.0)
            .ok_or(SINGULAR)?;

        self.matrix.reset(phases.len());
        self.schur_scale.clear();
        for (k, phase) in phases.iter().enumerate() {
            self.vector.clear();
            self.vector.resize(n, 0.0);
            for (i, x) in system.members(phase.kind).zip(&phase.x) {
                self.vector[i] = x * self.scale[i];
            }
            self.pulls[k].resize(n, 0.0);
            self.inverse.combine_rows(&self.vector, &mut self.pulls[k]);
            self.schur_scale
                .push(dot(&self.vector, &self.pulls[k]).sqrt().recip());
            for l in 0..=k {
                let value =
                    dot(&self.vector, &self.pulls[l]) * self.schur_scale[k] * self.schur_scale[l];
                self.matrix[(k, l)] = value;
                self.matrix[(l, k)] = value;
            }
        }
        self.schur_inverse
            .invert_shifted(&self.matrix, 1e-13)
            .ok_or(SINGULAR)?;
        Ok(())
    }

    /// Replaces each phase's perturbation with its δln x.
    pub fn solve(&mut self, system: &System, phases: &[Phase], perturbations: &mut [Vec<f64>]) {
        self.vector.fill(0.0);
        for ((phase, own), perturbation) in phases.iter().zip(&mut self.phases).zip(&*perturbations)
        {
            self.local.clone_from(perturbation);
            own.apply(&mut self.local);
            for ((i, x), moved) in system.members(phase.kind).zip(&phase.x).zip(&self.local) {
                self.vector[i] += phase.amount * x * moved * self.scale[i];
            }
        }
        self.local.clear();
        for (k, phase) in phases.iter().enumerate() {
            self.local.push(
                (dot(&self.pulls[k], &self.vector) - dot(&phase.x, &perturbations[k]))
                    * self.schur_scale[k],
            );
        }
        self.amounts.resize(phases.len(), 0.0);
        self.schur_inverse
            .combine_rows(&self.local, &mut self.amounts);
        self.potentials.resize(self.vector.len(), 0.0);
        self.inverse
            .combine_rows(&self.vector, &mut self.potentials);
        for ((amount, scale), pull) in self
            .amounts
            .iter_mut()
            .zip(&self.schur_scale)
            .zip(&self.pulls)
        {
            *amount *= scale;
            self.potentials
                .iter_mut()
                .zip(pull)
                .for_each(|(potential, pull)| *potential -= *amount * pull);
        }
        self.potentials
            .iter_mut()
            .zip(&self.scale)
            .for_each(|(potential, scale)| *potential *= scale);
        for ((phase, own), perturbation) in phases.iter().zip(&mut self.phases).zip(perturbations) {
            perturbation
                .iter_mut()
                .zip(&self.potentials[system.members(phase.kind)])
                .for_each(|(perturbation, potential)| *perturbation = potential - *perturbation);
            own.apply(perturbation);
        }
    }
}
