//! The quantities that can be measured. Each has one file, with its columns, its unit, its calculation and its
//! exact gradient, and one line in the list of `observable.rs`.

mod activity;
mod observable;
mod point;
mod probe;
mod share;
mod solid;
#[cfg(test)]
mod tests;
mod wat;

pub use activity::{Activity, KeptLiquid};
pub use observable::Observable;
pub use point::Point;
pub use probe::{Memo, Probe, Unit};
pub use share::Share;
pub use solid::Solid;
pub use wat::{Wat, check_threshold};
