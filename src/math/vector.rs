//! Sums over a vector, and combinations of vectors. Each sum keeps partial sums in fixed lanes, so that its additions
//! need not wait for each other and every instruction set gives the same bits.

use multiversion::multiversion;

const LANES: usize = 8;
/// A shorter vector is faster in a plain loop.
const SHORT: usize = 12;
/// From this length, wider instructions repay the call that chooses them.
const WIDE: usize = 32;

/// Folds the `term`s of the columns of some equally long vectors, lane by lane, as far as whole blocks go.
#[inline(always)]
fn fold_lanes<const K: usize>(
    vectors: [&[f64]; K],
    start: f64,
    term: impl Fn([f64; K]) -> f64,
    join: impl Fn(f64, f64) -> f64,
) -> [f64; LANES] {
    let whole = vectors[0].len() / LANES;
    let blocks = vectors.map(|vector| &vector.as_chunks::<LANES>().0[..whole]);
    let mut lanes = [start; LANES];
    for block in 0..whole {
        let block = blocks.map(|blocks| blocks[block]);
        for (lane, total) in lanes.iter_mut().enumerate() {
            *total = join(*total, term(block.map(|block| block[lane])));
        }
    }
    lanes
}

#[inline(always)]
fn join_lanes(lanes: [f64; LANES], join: impl Fn(f64, f64) -> f64) -> f64 {
    let halves: [f64; 4] = std::array::from_fn(|lane| join(lanes[lane], lanes[lane + 4]));
    join(join(halves[0], halves[2]), join(halves[1], halves[3]))
}

/// Declares a function that joins one term for each index of its vectors. The first vector sets the length.
macro_rules! reduction {
    ($(#[$doc:meta])* $name:ident($first:ident $(, $other:ident)*) = $join:expr, from $start:expr, of $term:expr) => {
        $(#[$doc])*
        #[inline]
        pub fn $name($first: &[f64] $(, $other: &[f64])*) -> f64 {
            // Were the lanes joined in here, the compiler would use vectors of half the width.
            #[multiversion(targets("x86_64+avx2"))]
            fn blocks($first: &[f64] $(, $other: &[f64])*) -> [f64; LANES] {
                fold_lanes([$first $(, $other)*], $start, |[$first $(, $other)*]| $term, $join)
            }
            let length = $first.len();
            $(let $other = &$other[..length];)*
            let rest = |from: usize| (from..length).fold($start, |total, i| {
                let [$first $(, $other)*] = [$first[i] $(, $other[i])*];
                $join(total, $term)
            });
            if length < SHORT {
                return rest(0);
            }
            let lanes = if length < WIDE {
                fold_lanes([$first $(, $other)*], $start, |[$first $(, $other)*]| $term, $join)
            } else {
                blocks($first $(, $other)*)
            };
            $join(join_lanes(lanes, $join), rest(length - length % LANES))
        }
    };
}

#[inline(always)]
fn plus(a: f64, b: f64) -> f64 {
    a + b
}

/// Unlike `f64::max`, this is one instruction. It passes over a `b` that is not a number.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// Unlike `f64::min`, this is one instruction. It passes over a `b` that is not a number.
#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

reduction!(
    /// Σ aᵢ.
    sum(a) = plus, from 0.0, of a
);
reduction!(
    /// The largest element that is a number.
    largest(a) = larger, from f64::MIN, of a
);
reduction!(
    /// The largest |aᵢ| that is a number.
    largest_size(a) = larger, from 0.0, of a.abs()
);
reduction!(
    /// Σ aᵢbᵢ, for vectors of one length.
    inner(a, b) = plus, from 0.0, of a * b
);
reduction!(
    /// Σ wᵢaᵢbᵢ.
    weighted_dot(w, a, b) = plus, from 0.0, of w * a * b
);
reduction!(
    /// Σ wᵢ(aᵢ + bᵢ − cᵢ).
    weighted_excess(w, a, b, c) = plus, from 0.0, of w * (a + b - c)
);
reduction!(
    /// Σ |aᵢ|.
    length(a) = plus, from 0.0, of a.abs()
);
reduction!(
    /// Σ wᵢ|aᵢ|.
    weighted_length(w, a) = plus, from 0.0, of w * a.abs()
);
reduction!(
    /// Σ |aᵢ − bᵢ|.
    separation(a, b) = plus, from 0.0, of (a - b).abs()
);

/// Σ aᵢbᵢ, as far as both go.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    inner(&a[..a.len().min(b.len())], b)
}

/// Scales `x` to sum to 1, and returns the sum that it had.
#[inline]
pub fn normalise(x: &mut [f64]) -> f64 {
    let sum = sum(x);
    let scale = sum.recip();
    x.iter_mut().for_each(|x| *x *= scale);
    sum
}

/// `out += constant + Σₖ weights[k] × rows[k]`, in one pass.
#[inline]
pub fn add_rows<const K: usize>(
    out: &mut [f64],
    constant: f64,
    rows: [&[f64]; K],
    weights: [f64; K],
) {
    #[inline(always)]
    fn add<const K: usize>(out: &mut [f64], constant: f64, rows: [&[f64]; K], weights: [f64; K]) {
        let rows = rows.map(|row| &row[..out.len()]);
        for i in 0..out.len() {
            out[i] += (0..K).fold(constant, |sum, k| sum + weights[k] * rows[k][i]);
        }
    }
    #[multiversion(targets("x86_64+avx2"))]
    fn long<const K: usize>(out: &mut [f64], constant: f64, rows: [&[f64]; K], weights: [f64; K]) {
        add(out, constant, rows, weights);
    }
    if out.len() < WIDE {
        add(out, constant, rows, weights);
    } else {
        long(out, constant, rows, weights);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_matches_a_plain_loop() {
        for length in 1..40 {
            let a: Vec<f64> = (0..length).map(|i| f64::from(i * 7 % 11) - 6.0).collect();
            let b: Vec<f64> = (0..length).map(|i| f64::from(i * 5 % 13)).collect();
            let total = |term: fn(f64, f64) -> f64| {
                a.iter().zip(&b).map(|(&a, &b)| term(a, b)).sum::<f64>()
            };
            assert_eq!(sum(&a), total(|a, _| a));
            assert_eq!(dot(&a, &b), total(|a, b| a * b));
            assert_eq!(weighted_dot(&b, &a, &a), total(|a, b| b * a * a));
            assert_eq!(
                weighted_excess(&b, &a, &a, &b),
                total(|a, b| b * (2.0 * a - b))
            );
            assert_eq!(super::length(&a), total(|a, _| a.abs()));
            assert_eq!(weighted_length(&b, &a), total(|a, b| b * a.abs()));
            assert_eq!(separation(&a, &b), total(|a, b| (a - b).abs()));
            assert_eq!(largest(&a), a.iter().copied().fold(f64::MIN, f64::max));
            assert_eq!(largest_size(&a), 6.0);
            let mut out = a.clone();
            add_rows(&mut out, 1.0, [&a, &b], [2.0, -3.0]);
            assert!((0..a.len()).all(|i| out[i] == 3.0 * a[i] + 1.0 - 3.0 * b[i]));
        }
    }
}
