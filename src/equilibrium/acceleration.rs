//! What a flash learns from its earlier steps, where those rest on a Hessian that is not exact.

use super::Phase;
use crate::math::Anderson;

/// Earlier steps are forgotten once a phase's amount changes by this share in one step.
const UNLIKE_AMOUNT: f64 = 0.3;

/// The earlier steps. A point is every phase's ln x and amount in one vector.
#[derive(Default)]
pub struct Acceleration {
    pub anderson: Anderson,
    /// Each phase's kind and amount at the last step.
    phases: Vec<(usize, f64)>,
    point: Vec<f64>,
    step: Vec<f64>,
    weights: Vec<f64>,
}

impl Acceleration {
    /// Corrects a step by what the earlier ones have shown.
    pub fn accelerate(&mut self, phases: &[Phase], steps: &mut [Vec<f64>], amounts: &mut [f64]) {
        let Self {
            anderson,
            phases: before,
            point,
            step,
            weights,
        } = self;
        let is_alike = |(phase, &(kind, amount)): (&Phase, &(usize, f64))| {
            phase.kind == kind && (phase.amount - amount).abs() < UNLIKE_AMOUNT * amount
        };
        if phases.len() != before.len() || !phases.iter().zip(&*before).all(is_alike) {
            anderson.forget();
        }
        before.clear();
        before.extend(phases.iter().map(|phase| (phase.kind, phase.amount)));
        for values in [&mut *point, step, weights] {
            values.clear();
        }
        for (phase, own) in phases.iter().zip(&*steps) {
            point.extend_from_slice(&phase.ln_x);
            step.extend_from_slice(own);
            weights.extend_from_slice(&phase.x);
        }
        point.extend(phases.iter().map(|phase| phase.amount));
        step.extend_from_slice(amounts);
        anderson.accelerate(point, step, weights);
        let mut rest = &step[..];
        for own in steps.iter_mut().map(Vec::as_mut_slice).chain([amounts]) {
            let corrected;
            (corrected, rest) = rest.split_at(own.len());
            own.copy_from_slice(corrected);
        }
    }
}
