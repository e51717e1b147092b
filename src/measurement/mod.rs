//! The quantities that can be measured. Each has one file, with its columns, its unit, its calculation and its
//! exact gradient, and one line in the list of `observable.rs`.

mod activity;
mod instrument;
mod observable;
mod point;
mod probe;
pub mod recipe;
mod saturation;
mod share;
mod solid;
#[cfg(test)]
mod tests;
mod wat;

pub use activity::{Activity, KeptLiquid};
pub use instrument::Instrument;
pub use observable::Observable;
pub use point::{Point, Sample};
pub use probe::{Memo, Observed, Probe, Unit};
pub use saturation::Saturation;
pub use share::Share;
pub use solid::Solid;
pub use wat::Wat;
