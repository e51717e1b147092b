//! A square matrix with rows padded for the vector kernels. It keeps its storage when resized,
//! so that solvers allocate nothing once they are warm.

use super::sweep::Sweep;
use super::{Scalar, kernels};
use std::ops::{Index, IndexMut};

/// A shift of the diagonal that fails is followed by this multiple of the one that it showed to be needed.
const SHIFT_GROWTH: f64 = 3.0;
/// The least shift of the diagonal that is tried after a failure.
const FIRST_SHIFT: f64 = 2e-4;
/// A matrix that needs this shift of its diagonal is not inverted.
const LARGEST_SHIFT: f64 = 1e8;

#[derive(Debug, Clone)]
pub struct Square<D = f64> {
    size: usize,
    stride: usize,
    data: Vec<D>,
    /// Where the first row starts: on a cache line, since the kernels load whole ones.
    start: usize,
    sweep: Sweep,
}

impl<D> Default for Square<D> {
    fn default() -> Self {
        Self {
            size: 0,
            stride: 0,
            data: Vec::new(),
            start: 0,
            sweep: Sweep::default(),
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
        self.data.clear();
        self.resize(size);
    }

    /// Changes the size, and leaves the elements arbitrary.
    fn resize(&mut self, size: usize) {
        self.size = size;
        self.stride = if D::NDERIV == 0 {
            size.next_multiple_of(kernels::WIDTH)
        } else {
            size
        };
        self.data
            .resize(size * self.stride + kernels::WIDTH, D::of(0.0));
        self.start = self
            .data
            .as_ptr()
            .align_offset(kernels::WIDTH * size_of::<f64>())
            % kernels::WIDTH;
    }

    #[inline]
    fn cells(&self) -> &[D] {
        &self.data[self.start..][..self.size * self.stride]
    }

    #[inline]
    fn cells_mut(&mut self) -> &mut [D] {
        &mut self.data[self.start..][..self.size * self.stride]
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[D] {
        &self.data[self.start + i * self.stride..][..self.size]
    }

    #[inline]
    pub fn row_mut(&mut self, i: usize) -> &mut [D] {
        &mut self.data[self.start + i * self.stride..][..self.size]
    }

    /// `out = Mᵀ weights`.
    #[inline]
    pub fn combine_rows(&self, weights: &[D], out: &mut [D]) {
        D::combine_rows(
            self.cells(),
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
        self.resize(symmetric.size);
        let mut shift = least;
        while shift < LARGEST_SHIFT {
            let cells = &mut self.data[self.start..][..self.size * self.stride];
            let Err(curvature) = self
                .sweep
                .invert(symmetric.cells(), self.size, shift, cells)
            else {
                return Some(shift);
            };
            shift = (SHIFT_GROWTH * (shift - curvature.min(0.0))).max(FIRST_SHIFT);
        }
        None
    }

    /// Sets this to `leftᵀ right`, which with the `rest` of each element must be symmetric.
    pub fn set_product(
        &mut self,
        left: &Square,
        right: &Square,
        rest: impl Fn(usize, usize) -> f64,
    ) {
        if self.size > 0 {
            kernels::lower_product(left.cells(), right.cells(), self.stride, self.cells_mut());
            self.mirror(|i, j, cell| cell + rest(i, j));
        }
    }

    /// Changes each element up to the diagonal, and copies it to its place above.
    #[inline]
    fn mirror(&mut self, change: impl Fn(usize, usize, f64) -> f64) {
        for i in 0..self.size {
            let (above, row) = self.data[self.start..].split_at_mut(i * self.stride);
            for (j, (cell, above)) in row
                .iter_mut()
                .zip(above.chunks_exact_mut(self.stride))
                .enumerate()
            {
                *cell = change(i, j, *cell);
                above[i] = *cell;
            }
            row[i] = change(i, i, row[i]);
        }
    }
}

impl<D> Index<(usize, usize)> for Square<D> {
    type Output = D;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &D {
        &self.data[self.start + i * self.stride + j]
    }
}

impl<D> IndexMut<(usize, usize)> for Square<D> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut D {
        &mut self.data[self.start + i * self.stride + j]
    }
}

#[cfg(test)]
mod tests {
    use super::Square;

    #[test]
    fn products_and_inverses_of_every_size_are_right() {
        for size in 1..28 {
            let cells = || (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
            let unit = |i: usize, j: usize| f64::from(i == j);
            let mut factor = Square::zeros(size);
            cells().for_each(|(i, j)| factor[(i, j)] = ((7 * i + 3 * j * j) % 11) as f64 - 5.0);
            let (mut matrix, mut inverse) = (Square::zeros(size), Square::default());
            matrix.set_product(&factor, &factor, unit);
            assert_eq!(inverse.invert_shifted(&matrix, 0.0), Some(0.0));
            for (i, j) in cells() {
                let product: f64 = (0..size).map(|k| factor[(k, i)] * factor[(k, j)]).sum();
                assert_eq!(matrix[(i, j)], product + unit(i, j));
                let identity: f64 = (0..size).map(|k| matrix[(i, k)] * inverse[(k, j)]).sum();
                assert!((identity - unit(i, j)).abs() < 1e-11, "{size}: ({i}, {j})");
            }
            matrix[(size - 1, size - 1)] = -1.0;
            assert!(inverse.invert_shifted(&matrix, 0.0).unwrap() > 1.0);
        }
    }
}
