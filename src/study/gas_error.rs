//! The model's error of a WAT under gas, which a fit that did not estimate it has not narrowed.

use crate::fit::noise::NORMAL;
use crate::fluid::Fluid;
use crate::fluid::characterise::Edition;
use crate::models::accuracy::Accuracy;
use crate::models::{Model, presets};

/// A WAT moves by (WAT/Tm)² of a shift of the melting points, which is about this for the long chains of an oil.
const WAT_PER_SHIFT: f64 = 0.65;

/// The standard deviation of the prior of `gas_shift`, K. Nothing without gas, or in an earlier edition.
pub fn spread(model: &Model, fluid: &Fluid) -> Option<f64> {
    if model.edition < Edition::Third || !fluid.has_gas() {
        return None;
    }
    let half_width = Accuracy::of_preset(presets::DEFAULT)?.with_gas().ok()?;
    Some(half_width / NORMAL / WAT_PER_SHIFT)
}
