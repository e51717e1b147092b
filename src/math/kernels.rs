//! Vectorised inner loops. The instruction set is chosen at run time. No kernel fuses a multiply
//! with an add or reorders a sum, so every instruction set gives the same bits.

use multiversion::multiversion;

pub const WIDTH: usize = 8;
type Block = [f64; WIDTH];

/// Below this length the scalar functions are faster than one padded block.
const SHORT: usize = 4;
/// exp() saturates here, so that a mole fraction never becomes exactly zero or infinite.
const EXP_LIMIT: f64 = 690.0;
const LN2_HIGH: f64 = 0.693_147_180_369_123_8;
const LN2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// Adding this rounds to an integer, which is left in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

#[inline(always)]
fn exp_lane(x: f64) -> f64 {
    let x = x.clamp(-EXP_LIMIT, EXP_LIMIT);
    let shifted = x * std::f64::consts::LOG2_E + ROUNDER;
    let k = shifted - ROUNDER;
    let r = (x - k * LN2_HIGH) - k * LN2_LOW;
    let r2 = r * r;
    let r4 = r2 * r2;
    // Taylor's series to r¹³, grouped to shorten the chain of dependent operations.
    let low = (1.0 / 2.0 + r * (1.0 / 6.0)) + r2 * (1.0 / 24.0 + r * (1.0 / 120.0));
    let middle = (1.0 / 720.0 + r * (1.0 / 5040.0)) + r2 * (1.0 / 40320.0 + r * (1.0 / 362880.0));
    let high = (1.0 / 3628800.0 + r * (1.0 / 39916800.0))
        + r2 * (1.0 / 479001600.0 + r * (1.0 / 6227020800.0));
    let series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)));
    series * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

#[inline(always)]
fn ln_lane(x: f64) -> f64 {
    const SQRT_HALF: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    let bits = x.to_bits().wrapping_add(1f64.to_bits() - SQRT_HALF);
    let k = f64::from_bits(ROUNDER.to_bits() | bits >> 52) - (ROUNDER + 1023.0);
    let m = f64::from_bits((bits & ((1 << 52) - 1)) + SQRT_HALF);
    let s = (m - 1.0) / (m + 1.0);
    let u = s * s;
    let u2 = u * u;
    let u4 = u2 * u2;
    // ln m = 2 artanh s.
    let low = (2.0 / 3.0 + u * (2.0 / 5.0)) + u2 * (2.0 / 7.0 + u * (2.0 / 9.0));
    let high = (2.0 / 11.0 + u * (2.0 / 13.0)) + u2 * (2.0 / 15.0 + u * (2.0 / 17.0));
    let tail = u * (low + u4 * (high + u4 * (2.0 / 19.0)));
    let ln = k * LN2_HIGH + (2.0 * s + (s * tail + k * LN2_LOW));
    if (0.0..f64::INFINITY).contains(&x) {
        ln
    } else {
        f64::NAN
    }
}

macro_rules! elementwise {
    ($name:ident, $blocks:ident, $lane:ident, $short:expr) => {
        #[inline]
        pub fn $name(values: &mut [f64]) {
            if values.len() < SHORT {
                values.iter_mut().for_each(|x| *x = $short(*x));
            } else {
                $blocks(values);
            }
        }

        #[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
        fn $blocks(values: &mut [f64]) {
            let (blocks, rest) = values.as_chunks_mut::<WIDTH>();
            let mut last: Block =
                std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(1.0));
            for block in blocks
                .iter_mut()
                .chain((!rest.is_empty()).then_some(&mut last))
            {
                for x in block {
                    *x = $lane(*x);
                }
            }
            for lane in 0..WIDTH {
                if let Some(x) = rest.get_mut(lane) {
                    *x = last[lane];
                }
            }
        }
    };
}
elementwise!(exp, exp_blocks, exp_lane, |x: f64| x
    .clamp(-EXP_LIMIT, EXP_LIMIT)
    .exp());
elementwise!(ln, ln_blocks, ln_lane, |x: f64| if x == 0.0 {
    -709.0
} else {
    x.ln()
});

/// `out = Σₖ weights[k] × row k`, for rows padded to `stride`.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn combine_rows(matrix: &[f64], stride: usize, weights: &[f64], out: &mut [f64]) {
    let blocks = stride / WIDTH;
    let matrix = matrix.as_chunks::<WIDTH>().0;
    for (column, out) in out.chunks_mut(WIDTH).enumerate() {
        // Even and odd rows are summed apart, so that two additions are in flight.
        let mut sums: [Block; 2] = [[0.0; WIDTH]; 2];
        let (pairs, odd) = weights.as_chunks::<2>();
        for (k, pair) in pairs.iter().enumerate() {
            let (first, second) = (
                &matrix[2 * k * blocks + column],
                &matrix[(2 * k + 1) * blocks + column],
            );
            for lane in 0..WIDTH {
                sums[0][lane] += pair[0] * first[lane];
                sums[1][lane] += pair[1] * second[lane];
            }
        }
        if let [weight] = odd {
            let row = &matrix[(weights.len() - 1) * blocks + column];
            for lane in 0..WIDTH {
                sums[0][lane] += weight * row[lane];
            }
        }
        let total: Block = std::array::from_fn(|lane| sums[0][lane] + sums[1][lane]);
        match <&mut Block>::try_from(&mut *out) {
            Ok(whole) => *whole = total,
            Err(_) => out
                .iter_mut()
                .zip(total)
                .for_each(|(out, total)| *out = total),
        }
    }
}

/// Gauss-Jordan inversion in place. Returns false at a pivot below `floor`, which for a
/// symmetric matrix means that it is not safely positive definite.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn invert(matrix: &mut [f64], size: usize, stride: usize, floor: f64) -> bool {
    for k in 0..size {
        let (above, rest) = matrix[..size * stride].split_at_mut(k * stride);
        let (pivot_row, below) = rest.split_at_mut(stride);
        let pivot = pivot_row[k];
        if pivot.is_nan() || pivot <= floor {
            return false;
        }
        let scale = pivot.recip();
        pivot_row.iter_mut().for_each(|x| *x *= scale);
        pivot_row[k] = scale;
        let pivot_blocks = pivot_row.as_chunks::<WIDTH>().0;
        for rows in [above, below] {
            for row in rows.chunks_exact_mut(stride) {
                let factor = row[k];
                if factor == 0.0 {
                    continue;
                }
                for (block, pivot_block) in
                    row.as_chunks_mut::<WIDTH>().0.iter_mut().zip(pivot_blocks)
                {
                    *block = std::array::from_fn(|lane| block[lane] - factor * pivot_block[lane]);
                }
                row[k] = -factor * scale;
            }
        }
    }
    true
}

#[cfg(test)]
mod tests {
    #[test]
    fn exp_and_ln_match_the_standard_library() {
        let inputs: Vec<f64> = (0..20_003)
            .map(|i| (i as f64 - 10_000.0) * 0.0671)
            .collect();
        let mut values = inputs.clone();
        super::exp(&mut values);
        for (x, value) in inputs.iter().zip(&values) {
            assert!((value / x.exp() - 1.0).abs() < 5e-16, "exp({x})");
        }
        let mut logs = values.clone();
        super::ln(&mut logs);
        for (x, value) in values.iter().zip(&logs) {
            assert!((value - x.ln()).abs() <= 5e-16 * x.ln().abs(), "ln({x})");
        }
    }

    #[test]
    fn bad_input_is_not_disguised() {
        let mut values = [f64::NAN, -1.0, f64::INFINITY, 1.0];
        super::ln(&mut values);
        assert!(values[..3].iter().all(|x| x.is_nan()));
        super::exp(&mut values);
        assert!(values[0].is_nan() && values[3] == 1.0);
    }
}
