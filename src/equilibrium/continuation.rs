//! Where the next flash of a search starts. The logarithm of each component's moles in each phase is nearly straight in
//! temperature, so the last two equilibria point to the next.

use super::{Phase, Solver, State};
use crate::math::{Scalar, normalise};

/// A line through two equilibria is followed for at most this multiple of the way between them.
const MAX_EXTRAPOLATION: f64 = 1.5;

/// The phase that lies a multiple `reach` of the way from `earlier` to `last` beyond the latter. Only its `x` and amount
/// are up to date.
fn extrapolated(earlier: &Phase, last: &Phase, reach: f64) -> Phase {
    let mut next = last.clone();
    for ((x, from), to) in next.x.iter_mut().zip(&earlier.ln_x).zip(&last.ln_x) {
        *x = to + reach * (to - from);
    }
    f64::exp_all(&mut next.x);
    normalise(&mut next.x);
    next.amount *= (last.amount / earlier.amount).powf(reach);
    next
}

impl Solver<'_> {
    /// Turns the equilibrium `state` into a start for the flash at `temperature`. `earlier` is the one before it, and
    /// `state` takes its place.
    pub(super) fn continue_to(&self, temperature: f64, state: &mut State, earlier: &mut State) {
        if state.phases.len() < 2 || temperature == state.temperature {
            return;
        }
        let reach = (temperature - state.temperature) / (state.temperature - earlier.temperature);
        let pairs = || earlier.phases.iter().zip(&state.phases);
        let is_alike = earlier.phases.len() == state.phases.len()
            && pairs().all(|(from, to)| from.kind == to.kind);
        let ahead = if is_alike && reach.abs() < MAX_EXTRAPOLATION {
            let phases = pairs().map(|(from, to)| extrapolated(from, to, reach));
            self.rescaled_to_feed(phases.collect())
        } else {
            None
        };
        let start = State {
            temperature,
            phases: ahead.unwrap_or_else(|| state.phases.clone()),
        };
        *earlier = std::mem::replace(state, start);
    }
}

#[cfg(test)]
mod tests {
    use super::super::phases::solid_mass_pct;
    use super::*;
    use crate::fluid::{Fluid, units::P0};
    use crate::models::Model;

    #[test]
    fn two_equilibria_foretell_a_third() {
        let model = Model::preset("coutinho-wilson").unwrap();
        let fluid = Fluid::from_moles([("C10", 0.9), ("C24", 0.06), ("C26", 0.04)]).unwrap();
        let mut solver = Solver::new(&model, &fluid, P0).unwrap();
        let [mut earlier, last, next] =
            [290.0, 289.5, 289.0].map(|t| solver.flash(t, None).unwrap());
        let mut start = last.clone();
        solver.continue_to(next.temperature, &mut start, &mut earlier);
        let solid = |state: &State| solid_mass_pct(&solver.system, state);
        let error = |state: &State| (solid(state) - solid(&next)).abs();
        assert!(error(&start) < 0.2 * error(&last));
        assert_eq!(earlier.temperature, last.temperature);
    }
}
