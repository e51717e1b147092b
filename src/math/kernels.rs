//! Vectorised inner loops. The instruction set is chosen at run time. No kernel fuses a multiply
//! with an add or reorders a sum, so every instruction set gives the same bits.

use multiversion::multiversion;

pub const WIDTH: usize = 8;
pub type Block = [f64; WIDTH];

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
            let apply = |block: &mut Block| block.iter_mut().for_each(|x| *x = $lane(*x));
            // The last block overlaps the one before it, or else is padded.
            let start = values.len().saturating_sub(WIDTH);
            let mut last: Block = match values.last_chunk() {
                Some(whole) => *whole,
                None => std::array::from_fn(|lane| values.get(lane).copied().unwrap_or(1.0)),
            };
            let before_last = values[..start.next_multiple_of(WIDTH)].as_chunks_mut().0;
            for block in before_last.iter_mut().chain([&mut last]) {
                apply(block);
            }
            match values.last_chunk_mut() {
                Some(whole) => *whole = last,
                None => values.iter_mut().zip(last).for_each(|(x, last)| *x = last),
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
    #[inline(always)]
    fn columns<const K: usize>(
        matrix: &[f64],
        stride: usize,
        weights: &[f64],
        first: usize,
        out: &mut [f64],
    ) {
        let mut sums: [Block; K] = [[0.0; WIDTH]; K];
        for (k, weight) in weights.iter().enumerate() {
            let row = matrix[k * stride + first..][..K * WIDTH]
                .as_chunks::<WIDTH>()
                .0;
            for (sum, block) in sums.iter_mut().zip(row) {
                *sum = std::array::from_fn(|lane| sum[lane] + weight * block[lane]);
            }
        }
        let (whole, rest) = out.as_chunks_mut::<WIDTH>();
        whole.iter_mut().zip(sums).for_each(|(out, sum)| *out = sum);
        for (lane, sum) in sums[K - 1].into_iter().enumerate() {
            rest.get_mut(lane).into_iter().for_each(|out| *out = sum);
        }
    }
    /// Blocks that are summed side by side, so that as many additions are in flight.
    const GROUP: usize = 4;
    for (first, out) in (0..)
        .step_by(GROUP * WIDTH)
        .zip(out.chunks_mut(GROUP * WIDTH))
    {
        match out.len().div_ceil(WIDTH) {
            1 => columns::<1>(matrix, stride, weights, first, out),
            2 => columns::<2>(matrix, stride, weights, first, out),
            3 => columns::<3>(matrix, stride, weights, first, out),
            _ => columns::<GROUP>(matrix, stride, weights, first, out),
        }
    }
}

/// `out = leftᵀ right`, for a product that is known to be symmetric. Only the blocks up to the diagonal are written.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn lower_product(left: &[f64], right: &[f64], stride: usize, out: &mut [f64]) {
    /// Rows that are summed together, so that each block of `right` is loaded once for all of them.
    const TILE: usize = 4;
    let blocks = stride / WIDTH;
    let (left, right) = (left.as_chunks::<TILE>().0, right.as_chunks::<WIDTH>().0);
    for (tile, out) in out.chunks_mut(TILE * stride).enumerate() {
        for column in 0..=tile * TILE / WIDTH {
            let mut sums: [Block; TILE] = [[0.0; WIDTH]; TILE];
            for (left, right) in left
                .chunks_exact(stride / TILE)
                .zip(right.chunks_exact(blocks))
            {
                let (weights, block) = (left[tile], right[column]);
                for (sum, weight) in sums.iter_mut().zip(weights) {
                    *sum = std::array::from_fn(|lane| sum[lane] + weight * block[lane]);
                }
            }
            for (row, sum) in out
                .as_chunks_mut::<WIDTH>()
                .0
                .chunks_exact_mut(blocks)
                .zip(sums)
            {
                row[column] = sum;
            }
        }
    }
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
