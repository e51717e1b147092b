//! Written by `scripts/paraffin_share.py --write`. `docs/characterisation.md` credits the data.

#![allow(clippy::approx_constant)]

/// A whole crude's share: the geometric mean of the four lines of evidence.
pub const CRUDE_SHARE: f64 = 0.147;
/// The standard error of ln of a whole crude's share, among the lines of evidence.
pub const CRUDE_SHARE_ERROR: f64 = 0.223;
/// The share of a distillate of which only the curve is known.
pub const DISTILLATE_SHARE: f64 = 0.246;
/// The share of a distillate with no excess density.
pub const SHARE_AT_USUAL_DENSITY: f64 = 0.356;
/// The slope of ln of a distillate's share, per g/cm³.
pub const PER_EXCESS_DENSITY: f64 = -44.7;
/// The share of a distillate with the usual paraffin content.
pub const SHARE_AT_USUAL_CONTENT: f64 = 0.229;
/// The slope of ln of a distillate's share in ln of its paraffin content.
pub const PER_LN_CONTENT: f64 = 1.83;
/// The paraffin content of a usual C12 cut, %.
pub const USUAL_CONTENT_AT_C12: f64 = 40.3;
/// The factor by which the usual paraffin content falls with each carbon.
pub const CONTENT_DECAY: f64 = 0.949;
/// The standard deviation of ln of a distillate's share, given its curve alone.
pub const DISTILLATE_SPREAD: f64 = 0.752;
/// The standard deviation of ln of a distillate's share, given its density.
pub const SPREAD_WITH_DENSITY: f64 = 0.45;
/// The standard deviation of ln of a distillate's share, given its paraffin content.
pub const SPREAD_WITH_CONTENT: f64 = 0.614;
/// The standard deviation of ln of a distillate's share, given its density and its paraffin content.
pub const SPREAD_WITH_BOTH: f64 = 0.45;
