//! Stability, WAT, flash and envelope. Nothing here knows a particular model, or any file.
//!
//! The terms are Michelsen's. The *tangent plane* is each component's μ/RT in the phases present. A *trial phase* whose
//! tangent-plane distance, `tpd`, is negative shows that those are unstable. A *kind* is the fluid or one type of solid,
//! and its *members* are the components that it can hold.

mod acceleration;
mod amounts;
mod continuation;
mod derivative;
mod detection;
pub mod envelope;
mod flash;
mod fluid_stability;
mod gibbs_change;
mod lbfgs;
mod moves;
mod phase_split;
pub mod phases;
mod quasi_newton;
mod response;
mod saturation;
mod stability;
#[cfg(test)]
mod tests;
mod tpd;
mod wat;

pub use flash::State;
pub use wat::Onset;

use crate::error::Failure;
use crate::fluid::Fluid;
use crate::math::vector::{largest, separation};
use crate::math::{Scalar, wide};
use crate::models::{FLUID, Model, System};

/// Phases are distinct if the differences of their mole fractions add up to this.
const SAME_COMPOSITION: f64 = 2e-3;
/// Phases are distinct if any component's ln φ differs by this.
const SAME_LN_PHI: f64 = 0.05;

/// One phase of an equilibrium, or a trial phase of a stability test.
#[derive(Debug, Default)]
pub struct Phase {
    pub kind: usize,
    /// Moles per mole of feed.
    pub amount: f64,
    /// Mole fractions of the kind's members.
    pub x: Vec<f64>,
    ln_x: Vec<f64>,
    ln_phi: Vec<f64>,
    /// Of a trial phase: its tangent-plane distance, over RT. Negative means unstable.
    tpd: f64,
}

impl Clone for Phase {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    /// Reuses the storage, which a derived `Clone` would not.
    fn clone_from(&mut self, source: &Self) {
        self.kind = source.kind;
        self.amount = source.amount;
        self.tpd = source.tpd;
        self.x.clone_from(&source.x);
        self.ln_x.clone_from(&source.ln_x);
        self.ln_phi.clone_from(&source.ln_phi);
    }
}

impl Phase {
    /// Makes this a phase of `kind`, with its composition still to be set.
    fn become_kind(&mut self, kind: usize, members: usize) {
        self.kind = kind;
        for values in [&mut self.x, &mut self.ln_x, &mut self.ln_phi] {
            values.resize(members, 0.0);
        }
    }

    /// The whole feed as one fluid.
    fn feed(system: &mut System) -> Self {
        let mut phase = Self {
            amount: 1.0,
            x: system.fluid.fractions.clone(),
            ..Self::default()
        };
        phase.become_kind(FLUID, phase.x.len());
        phase.update_from_x(system);
        phase
    }

    fn update_from_x(&mut self, system: &mut System) {
        self.ln_x.copy_from_slice(&self.x);
        f64::ln_all(&mut self.ln_x);
        system.ln_phi(self.kind, &self.x, &mut self.ln_phi);
    }

    /// `ln_x` need not be normalised.
    fn update_from_ln_x(&mut self, system: &mut System) {
        wide!({
            let top = largest(&self.ln_x);
            self.x
                .iter_mut()
                .zip(&self.ln_x)
                .for_each(|(x, ln_x)| *x = ln_x - top);
            f64::exp_all(&mut self.x);
            let ln_sum = top + crate::math::normalise(&mut self.x).ln();
            self.ln_x.iter_mut().for_each(|ln_x| *ln_x -= ln_sum);
            system.ln_phi(self.kind, &self.x, &mut self.ln_phi);
        })
    }

    /// Each member's μ/RT.
    fn potentials(&self) -> impl Iterator<Item = f64> {
        self.ln_x
            .iter()
            .zip(&self.ln_phi)
            .map(|(ln_x, ln_phi)| ln_x + ln_phi)
    }

    /// Whether the two are one phase. Comparing ln φ too tells a nearly pure liquid from its vapour.
    fn is_same_phase(&self, other: &Self) -> bool {
        self.kind == other.kind
            && separation(&self.x, &other.x) < SAME_COMPOSITION
            && self
                .ln_phi
                .iter()
                .zip(&other.ln_phi)
                .all(|(a, b)| (a - b).abs() < SAME_LN_PHI)
    }
}

/// Solves equilibria of one fluid at one pressure. It owns the storage that the iterations reuse.
pub struct Solver<'a> {
    pub system: System<'a>,
    /// μ/RT of each component: the tangent plane.
    plane: Vec<f64>,
    tpd_workspace: tpd::Workspace,
    /// Allocated by the first flash.
    flash_workspace: Option<Box<moves::Workspace>>,
    options: FlashOptions,
}

/// How carefully a flash inside a search is solved. The answer of every search is confirmed with [`Self::FULL`].
#[derive(Debug, Clone, Copy, PartialEq)]
struct FlashOptions {
    /// The largest difference in ln f between phases at which the flash ends.
    tolerance: f64,
    stability: StabilityScope,
}

/// Which new phases a flash looks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum StabilityScope {
    /// No stability analysis: the flash keeps the phases that it starts from.
    Skip,
    /// Every solid, and a second fluid that is clearly lighter or heavier.
    Likely,
    All,
}

impl FlashOptions {
    const FULL: Self = Self {
        tolerance: phase_split::LN_FUGACITY_TOLERANCE,
        stability: StabilityScope::All,
    };
    /// The largest tolerance in ln f that a search can still use.
    const COARSEST_TOLERANCE: f64 = 0.03;

    fn coarse(tolerance: f64, stability: StabilityScope) -> Self {
        Self {
            tolerance: tolerance
                .clamp(phase_split::LN_FUGACITY_TOLERANCE, Self::COARSEST_TOLERANCE),
            stability,
        }
    }

    /// Whether what the flash leaves unconverged could pass for an error of this size.
    fn is_too_coarse_for(self, error: f64) -> bool {
        self.tolerance > (0.1 * error.abs()).max(phase_split::LN_FUGACITY_TOLERANCE)
    }
}

impl<'a> Solver<'a> {
    pub fn new(model: &Model, fluid: &'a Fluid, pressure: f64) -> Result<Self, Failure> {
        Ok(Self::of(model.system(fluid, pressure)?))
    }

    pub fn of(system: System<'a>) -> Self {
        Self {
            plane: vec![0.0; system.fluid.fractions.len()],
            system,
            tpd_workspace: tpd::Workspace::default(),
            flash_workspace: None,
            options: FlashOptions::FULL,
        }
    }

    /// Sets the plane to each component's potential, averaged over the phases that hold it.
    fn set_tangent_plane(&mut self, phases: &[Phase]) {
        wide!({
            let feed = &self.system.fluid.fractions;
            self.plane.fill(0.0);
            for phase in phases {
                let members = self.system.members(phase.kind);
                let cells = self.plane[members.clone()].iter_mut().zip(&feed[members]);
                for (((plane, z), x), potential) in cells.zip(&phase.x).zip(phase.potentials()) {
                    *plane += phase.amount * x / z * potential;
                }
            }
        })
    }
}
