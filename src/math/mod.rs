//! Numerical building blocks that know no thermodynamics.

mod anderson;
mod kernels;
mod root;
mod scalar;
pub mod semiseparable;
mod square;
pub mod statistics;
pub mod vector;

pub use anderson::Anderson;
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

/// `value` to `digits` significant digits, without trailing zeros.
pub fn significant(value: f64, digits: usize) -> String {
    let scientific = format!("{:.*e}", digits - 1, value);
    match scientific.parse::<f64>() {
        Ok(0.0) => "0".into(),
        Ok(rounded) if (1e-4..1e9).contains(&rounded.abs()) => rounded.to_string(),
        Ok(rounded) => format!("{rounded:e}"),
        Err(_) => scientific,
    }
}
