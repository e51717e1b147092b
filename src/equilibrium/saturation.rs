//! The saturation pressure: where a second fluid has zero distance from the feed's tangent plane.
//!
//! The stability test finds that fluid inside the two-phase region. Newton's method in ln P then follows it to the
//! boundary, within a bracket. Near a critical point it merges with the feed, which also marks the stable side.

use super::{Phase, Solver};
use crate::error::Failure;
use crate::math::{Dual, LANES, Scalar, lanes};
use crate::models::{FLUID, System};
use std::ops::Range;

/// Newton's method has converged when its step in ln P is shorter than this.
const LN_PRESSURE_TOLERANCE: f64 = 1e-10;
/// The longest step in ln P.
const MAX_STEP: f64 = 0.5;
/// Pressure is not a dual number. At fixed compositions, a central difference of this step in ln P has nine digits.
const DIFFERENCE_STEP: f64 = 1e-5;
/// The two-phase region is sought at these distances in ln P, below the start and then above it.
const SEARCH_OFFSETS: [f64; 9] = [0.0, 0.1, 0.25, 0.5, 1.0, 1.7, 2.5, 4.0, 6.0];
/// No boundary is sought outside these pressures, in MPa.
const PRESSURES: Range<f64> = 1e-7..1000.0;
/// Next to a critical point the distance has a double root, and is lost in rounding below this, in RT.
const ROUNDING: f64 = 1e-13;
/// Newton's method is slow next to a critical point, so bisection takes over after this many steps.
const NEWTON_STEPS: usize = 15;
/// Bisection ends at this width in ln P.
const CLOSED_BRACKET: f64 = 1e-7;
/// This many steps in pressure end a search that cycles.
const MAX_STEPS: usize = 100;

/// A feed at its bubble or dew point, with the first drop or bubble.
pub struct Saturated {
    pub pressure: f64,
    feed: Phase,
    incipient: Phase,
    /// ∂distance/∂ln P.
    tpd_slope: f64,
}

impl Saturated {
    /// dP/dθ = −P (∂distance/∂θ)/(∂distance/∂ln P). The incipient phase sits at a minimum, so its shift does not count.
    pub fn slopes(&self, twin: &mut System<Dual>) -> [f64; LANES] {
        lanes(excess(twin, &self.incipient, &self.feed) * (-self.pressure / self.tpd_slope))
    }
}

/// The part of a trial's distance that depends on the model: Σ w (ln φ(w) − ln φ(z)).
fn excess<D: Scalar>(system: &mut System<D>, trial: &Phase, feed: &Phase) -> D {
    let mut ln_phi = vec![D::of(0.0); feed.x.len()];
    let mut weighted = |phase: &Phase| {
        system.ln_phi(FLUID, &phase.x, &mut ln_phi);
        D::weighted(&ln_phi, &trial.x)
    };
    weighted(trial) - weighted(feed)
}

impl Solver<'_> {
    /// The boundary that is nearest to the system's pressure, if `is_dew`, and otherwise the upper one.
    pub fn saturation(&mut self, temperature: f64, is_dew: bool) -> Result<Saturated, Failure> {
        self.system.check_formulas(temperature)?;
        self.system.set_temperature(temperature);
        let (mut unstable, mut incipient) = self.find_two_phase_pressure()?;
        let feed = self.feed_at(unstable);
        let side = if is_dew && self.tpd_slope_at(unstable, &incipient, &feed) < 0.0 {
            -1.0
        } else {
            1.0
        };
        let mut stable = side * f64::INFINITY;
        let mut ln_pressure = unstable;
        for step in 0..MAX_STEPS {
            let feed = self.feed_at(ln_pressure);
            let mut trial = incipient.clone();
            let is_trivial_solution = |trial: &Phase| trial.is_same_phase(&feed);
            let reached = self.minimize_tpd_until(&mut trial, 0.0, is_trivial_solution);
            let is_distinct = reached == Ok(true) && !is_trivial_solution(&trial);
            log::trace!(
                "saturation, step {step}: at {:.6} MPa the new phase is {:+.2e} RT from the tangent plane",
                ln_pressure.exp(),
                trial.tpd
            );
            let tpd_slope = if is_distinct {
                self.tpd_slope_at(ln_pressure, &trial, &feed)
            } else {
                0.0
            };
            let newton = (side * tpd_slope > 0.0).then(|| -trial.tpd / tpd_slope);
            if newton.is_some_and(|newton| {
                newton.abs() < LN_PRESSURE_TOLERANCE || trial.tpd.abs() < ROUNDING
            }) {
                return Ok(Saturated {
                    pressure: ln_pressure.exp(),
                    feed,
                    incipient: trial,
                    tpd_slope,
                });
            }
            // A trial that has merged may leave another, on the far side of the feed.
            let lower = if !is_distinct {
                self.most_unstable_fluid(&feed)?
            } else if trial.tpd < 0.0 {
                Some(trial)
            } else {
                None
            };
            if let Some(trial) = lower {
                unstable = ln_pressure;
                incipient = trial;
            } else {
                stable = ln_pressure;
            }
            if (stable - unstable).abs() < CLOSED_BRACKET
                && (step >= NEWTON_STEPS || newton.is_none())
            {
                let feed = self.feed_at(unstable);
                let tpd_slope = self.tpd_slope_at(unstable, &incipient, &feed);
                return Ok(Saturated {
                    pressure: unstable.exp(),
                    feed,
                    incipient,
                    tpd_slope,
                });
            }
            let is_inside = |next: f64| {
                side * (next - unstable) > 0.0
                    && side * (stable - next) > 0.0
                    && (step < NEWTON_STEPS || stable.is_infinite())
            };
            let fallback = if stable.is_finite() {
                0.5 * (stable + unstable)
            } else {
                unstable + side * MAX_STEP
            };
            let proposed = newton.map(|newton| ln_pressure + newton.clamp(-MAX_STEP, MAX_STEP));
            ln_pressure = match proposed {
                Some(next) if is_inside(next) => next,
                _ => fallback,
            };
            if !PRESSURES.contains(&ln_pressure.exp()) {
                return Err(Failure::OutOfRange("the model splits this fluid in two at every pressure, so it has no saturation pressure".into()));
            }
        }
        Err(Failure::NotConverged("saturation pressure"))
    }

    /// The feed as one phase at a ln P, with the plane set to it.
    fn feed_at(&mut self, ln_pressure: f64) -> Phase {
        self.system.set_fluid_pressure(ln_pressure.exp());
        let feed = Phase::feed(&mut self.system);
        self.set_tangent_plane(std::slice::from_ref(&feed));
        feed
    }

    /// ∂distance/∂ln P of a trial phase, at fixed compositions.
    fn tpd_slope_at(&mut self, ln_pressure: f64, trial: &Phase, feed: &Phase) -> f64 {
        let [low, high] = [-DIFFERENCE_STEP, DIFFERENCE_STEP].map(|step| {
            self.system.set_fluid_pressure((ln_pressure + step).exp());
            excess(&mut self.system, trial, feed)
        });
        (high - low) / (2.0 * DIFFERENCE_STEP)
    }

    /// A ln P at which the feed is unstable, and the phase that would form.
    fn find_two_phase_pressure(&mut self) -> Result<(f64, Phase), Failure> {
        let start = self.system.pressure.ln();
        for ln_pressure in SEARCH_OFFSETS
            .iter()
            .flat_map(|offset| [start - offset, start + offset])
            .skip(1)
        {
            let feed = self.feed_at(ln_pressure);
            if let Some(lowest) = self.most_unstable_fluid(&feed)? {
                return Ok((ln_pressure, lowest));
            }
        }
        if self.system.density(&self.system.fluid.fractions).is_none() {
            return Err(Failure::OutOfRange(
                "the model has no vapour for this fluid; use `polymorph` or `sansot2005`".into(),
            ));
        }
        Err(Failure::PhaseAbsent("bubble or dew point"))
    }
}
