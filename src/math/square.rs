//! A square matrix with rows padded for the vector kernels. It keeps its storage when resized,
//! so that solvers allocate nothing once they are warm.

use super::{Scalar, kernels};
use std::ops::{Index, IndexMut};

#[derive(Debug, Clone)]
pub struct Square<D = f64> {
    size: usize,
    stride: usize,
    data: Vec<D>,
}

impl<D> Default for Square<D> {
    fn default() -> Self {
        Self {
            size: 0,
            stride: 0,
            data: Vec::new(),
        }
    }
}

impl<D: Scalar> Square<D> {
    pub fn zeros(size: usize) -> Self {
        let mut matrix = Self::default();
        matrix.reset(size);
        matrix
    }

    /// Makes this a zero matrix of `size`.
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.stride = if D::NDERIV == 0 {
            size.next_multiple_of(kernels::WIDTH)
        } else {
            size
        };
        self.data.clear();
        self.data.resize(size * self.stride, D::of(0.0));
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[D] {
        &self.data[i * self.stride..][..self.size]
    }

    #[inline]
    pub fn row_mut(&mut self, i: usize) -> &mut [D] {
        &mut self.data[i * self.stride..][..self.size]
    }

    /// `out = Mᵀ weights`.
    #[inline]
    pub fn combine_rows(&self, weights: &[D], out: &mut [D]) {
        D::combine_rows(
            &self.data,
            self.stride,
            &weights[..self.size],
            &mut out[..self.size],
        );
    }
}

impl Square {
    /// Sets this to the inverse of `symmetric` + shift × I. The shift starts at `least` and grows
    /// until the sum is positive definite. Returns the shift, or nothing if no shift serves.
    pub fn invert_shifted(&mut self, symmetric: &Square, least: f64) -> Option<f64> {
        (self.size, self.stride) = (symmetric.size, symmetric.stride);
        let mut shift = least;
        while shift < 1e8 {
            self.data.clone_from(&symmetric.data);
            (0..self.size).for_each(|i| self[(i, i)] += shift);
            if kernels::invert(&mut self.data, self.size, self.stride, 1e-15) {
                return Some(shift);
            }
            shift = (5.0 * shift).max(2e-4);
        }
        None
    }
}

impl<D> Index<(usize, usize)> for Square<D> {
    type Output = D;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &D {
        &self.data[i * self.stride + j]
    }
}

impl<D> IndexMut<(usize, usize)> for Square<D> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut D {
        &mut self.data[i * self.stride + j]
    }
}
