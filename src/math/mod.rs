//! Numerical building blocks that know no thermodynamics.

mod kernels;
mod root;
mod scalar;
mod square;
pub mod statistics;

pub use root::bracketed_root;
pub use scalar::{Dual, LANES, NARROW, NarrowDual, Scalar, dual, lanes, seeded};
pub use square::Square;

/// The 97.5 % point of the normal distribution.
pub const NORMAL_95: f64 = 1.959_963_984_540_054;

/// Σ aᵢbᵢ.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    let n = a.len().min(b.len());
    let ((a_blocks, a_rest), (b_blocks, b_rest)) =
        (a[..n].as_chunks::<4>(), b[..n].as_chunks::<4>());
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// Scales `x` to sum to 1, and returns the sum that it had.
#[inline]
pub fn normalise(x: &mut [f64]) -> f64 {
    let sum: f64 = x.iter().sum();
    let scale = sum.recip();
    x.iter_mut().for_each(|x| *x *= scale);
    sum
}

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
