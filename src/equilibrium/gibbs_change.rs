//! What a move of the flash does to the Gibbs energy.
//!
//! A solid of a millionth of the feed changes G by less than its rounding. Potentials are therefore taken from the plane,
//! which moves that keep the mass balance do not feel, and a phase that hardly moves is integrated along its move.

use super::{Phase, Solver};
use crate::math::dot;
use crate::math::vector::{add_rows, length, weighted_excess};

/// The relative rounding error of a potential.
const ROUNDING: f64 = 2e-15;
/// A usual size of μ/RT. It is added to a phase's own, so that a potential near zero still has a rounding error.
const USUAL_POTENTIAL: f64 = 10.0;
/// While a move takes less than this share of a phase's moles, the trapezoidal rule is more exact than a difference of
/// G.
const SHORT_MOVE: f64 = 1e-4;

/// A change of G/RT per mole of feed.
#[derive(Default)]
pub struct GibbsChange {
    pub value: f64,
    rounding: f64,
}

impl Solver<'_> {
    /// Whether G does not rise, as far as rounding can tell. False if the change is not a number.
    pub(super) fn lowers_energy(&self, before: &[Phase], after: &[Phase]) -> bool {
        let change = self.gibbs_change(before, after);
        change.value <= change.rounding
    }

    /// A phase's mean potential above the plane.
    pub(super) fn tangent_plane_distance(&self, phase: &Phase) -> f64 {
        let plane = &self.plane[self.system.members(phase.kind)];
        weighted_excess(&phase.x, &phase.ln_x, &phase.ln_phi, plane)
    }

    /// The change from `before` to `after`, which are the same phases, moved.
    pub(super) fn gibbs_change(&self, before: &[Phase], after: &[Phase]) -> GibbsChange {
        let mut change = GibbsChange::default();
        let mut moves = Vec::with_capacity(self.plane.len());
        for (old, new) in before.iter().zip(after) {
            let plane = &self.plane[self.system.members(old.kind)];
            moves.clear();
            moves.resize(plane.len(), 0.0);
            add_rows(&mut moves, 0.0, [&new.x, &old.x], [new.amount, -old.amount]);
            let moved = length(&moves);
            let size = old.amount.max(new.amount);
            let precision = ROUNDING * (USUAL_POTENTIAL + dot(&old.x, plane).abs());
            if moved < SHORT_MOVE * size {
                let [from, to] =
                    [old, new].map(|end| weighted_excess(&moves, &end.ln_x, &end.ln_phi, plane));
                change.value += 0.5 * (from + to);
                change.rounding += precision * moved;
            } else {
                change.value += new.amount * self.tangent_plane_distance(new)
                    - old.amount * self.tangent_plane_distance(old);
                change.rounding += precision * size;
            }
        }
        change
    }
}
