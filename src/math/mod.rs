//! Numerical building blocks that know no thermodynamics.

mod anderson;
mod digits;
pub mod dispatch;
pub mod formula;
mod kernels;
mod root;
mod scalar;
pub mod semiseparable;
mod square;
pub mod statistics;
mod sweep;
pub mod vector;

pub use anderson::Anderson;
pub use digits::significant;
pub(crate) use dispatch::wide;
pub use root::bracketed_root;
pub use scalar::{Dual, LANES, NARROW, NarrowDual, Scalar, dual, lanes, seeded};
pub use square::Square;
pub use vector::{dot, normalise};

/// The 97.5 % point of the normal distribution.
pub const NORMAL_95: f64 = 1.959_963_984_540_054;

/// `count` evenly spaced values from `from` to `to`.
pub fn linspace(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..count)
        .map(|i| from + (to - from) * i as f64 / (count.max(2) - 1) as f64)
        .collect()
}
