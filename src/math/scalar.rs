//! The number types that models are generic over: plain values, and values with derivatives.

use super::kernels;
use nalgebra::{Const, SVector};
use num_dual::{Derivative, DualNum, DualSVec64};

/// Derivatives that one [`Dual`] carries.
pub const LANES: usize = 8;
pub type Dual = DualSVec64<LANES>;

/// Derivatives that one [`NarrowDual`] carries, for work so light that unused lanes would be most of it.
pub const NARROW: usize = 2;
pub type NarrowDual = DualSVec64<NARROW>;

pub trait Scalar: DualNum<Primitive = f64> + Copy + Send + Sync {
    fn of(value: f64) -> Self {
        Self::from(value)
    }

    fn value(self) -> f64;

    /// 1/self. For plain values, `recip` is a call that keeps a loop from being vectorised.
    fn inverse(self) -> Self {
        self.recip()
    }

    fn exp_all(values: &mut [Self]) {
        values.iter_mut().for_each(|x| *x = x.exp());
    }

    fn ln_all(values: &mut [Self]) {
        values.iter_mut().for_each(|x| *x = x.ln());
    }

    /// Σ xᵢ valuesᵢ.
    fn weighted(values: &[Self], x: &[f64]) -> Self {
        values.iter().zip(x).map(|(&value, &x)| value * x).sum()
    }

    /// `out += constant + Σₖ weights[k] × rows[k]`.
    fn add_rows<const K: usize>(
        out: &mut [Self],
        constant: Self,
        rows: [&[f64]; K],
        weights: [Self; K],
    ) {
        for (i, out) in out.iter_mut().enumerate() {
            *out += (0..K).fold(constant, |sum, k| sum + weights[k] * rows[k][i]);
        }
    }

    /// `out += row × weight`.
    fn add_scaled(out: &mut [Self], row: &[Self], weight: f64) {
        out.iter_mut()
            .zip(row)
            .for_each(|(out, &own)| *out += own * weight);
    }

    /// `out = Σₖ weights[k] × row k`.
    fn combine_rows(matrix: &[Self], stride: usize, weights: &[Self], out: &mut [Self]) {
        for (column, out) in out.iter_mut().enumerate() {
            *out = weights
                .iter()
                .enumerate()
                .map(|(k, &weight)| weight * matrix[k * stride + column])
                .sum();
        }
    }
}

impl Scalar for f64 {
    #[inline]
    fn value(self) -> f64 {
        self
    }

    #[inline]
    fn inverse(self) -> f64 {
        1.0 / self
    }

    #[inline]
    fn exp_all(values: &mut [f64]) {
        kernels::exp(values);
    }

    #[inline]
    fn ln_all(values: &mut [f64]) {
        kernels::ln(values);
    }

    #[inline]
    fn weighted(values: &[f64], x: &[f64]) -> f64 {
        super::dot(values, x)
    }

    #[inline]
    fn add_rows<const K: usize>(
        out: &mut [f64],
        constant: f64,
        rows: [&[f64]; K],
        weights: [f64; K],
    ) {
        super::vector::add_rows(out, constant, rows, weights);
    }

    #[inline]
    fn add_scaled(out: &mut [f64], row: &[f64], weight: f64) {
        super::vector::add_rows(out, 0.0, [row], [weight]);
    }

    #[inline]
    fn combine_rows(matrix: &[f64], stride: usize, weights: &[f64], out: &mut [f64]) {
        kernels::combine_rows(matrix, stride, weights, out);
    }
}

impl<const N: usize> Scalar for DualSVec64<N> {
    fn value(self) -> f64 {
        self.re
    }
}

/// `value` as the independent variable of one lane.
pub fn seeded(value: f64, lane: usize) -> Dual {
    Dual::of(value).derivative(lane)
}

pub fn dual(value: f64, lanes: [f64; LANES]) -> Dual {
    Dual::new(value, Derivative::some(SVector::from(lanes)))
}

pub fn lanes(value: Dual) -> [f64; LANES] {
    value.eps.unwrap_generic(Const::<LANES>, Const::<1>).into()
}
