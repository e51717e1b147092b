//! The inverse of a symmetric matrix, by the sweep operator: Goodnight, Am. Stat. 33 (1979) 149. Only the lower half is
//! worked on, in square tiles whose loops the compiler unrolls.

use super::kernels::{Block, WIDTH};
use multiversion::multiversion;
use std::array::from_fn;

/// A smaller pivot is rounding.
const LEAST_PIVOT: f64 = 1e-15;

/// So few rows are not worth a tile.
const FEW: usize = 4;

/// For each lane, a block of ones with a zero there.
const OTHER_LANES: [Block; WIDTH] = {
    let (mut blocks, mut lane) = ([[1.0; WIDTH]; WIDTH], 0);
    while lane < WIDTH {
        blocks[lane][lane] = 0.0;
        lane += 1;
    }
    blocks
};

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
struct Tile([Block; WIDTH]);

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
struct Line(Block);

#[derive(Debug, Clone, Default)]
pub struct Sweep {
    /// Row by row, up to the diagonal.
    tiles: Vec<Tile>,
    pivot_row: Vec<Line>,
}

/// Repeats a statement for each row of a tile. A loop would be vectorised across the rows, which is five times slower.
macro_rules! each_row {
    ($row:ident, $body:expr) => {
        each_row!($row, $body, 0 1 2 3 4 5 6 7)
    };
    ($row:ident, $body:expr, $($index:literal)*) => {
        $({
            let $row: usize = $index;
            $body;
        })*
    };
}

/// Where a row of tiles starts.
#[inline(always)]
fn first_tile(group: usize) -> usize {
    group * (group + 1) / 2
}

/// Inverts a small `matrix` + `shift` × I by Gauss-Jordan elimination in place. It fails as [`Sweep::invert`] does.
fn invert_few(matrix: &[f64], size: usize, shift: f64, inverse: &mut [f64]) -> Result<(), f64> {
    let rows = &mut inverse.as_chunks_mut::<WIDTH>().0[..size];
    for (k, (row, given)) in rows.iter_mut().zip(matrix.as_chunks().0).enumerate() {
        *row = *given;
        row[k] += shift;
    }
    for k in 0..size {
        let pivot = rows[k][k];
        if pivot.is_nan() || pivot <= LEAST_PIVOT {
            return Err(pivot / (1.0 + rows[k][..k].iter().map(|along| along * along).sum::<f64>()));
        }
        let (scale, kept) = (pivot.recip(), OTHER_LANES[k]);
        let scaled: [f64; FEW] =
            from_fn(|lane| (rows[k][lane] * kept[lane] + (1.0 - kept[lane])) * scale);
        for row in rows.iter_mut() {
            let factor = row[k];
            (0..FEW).for_each(|lane| row[lane] = row[lane] * kept[lane] - factor * scaled[lane]);
        }
        rows[k][..FEW].copy_from_slice(&scaled);
    }
    Ok(())
}

impl Sweep {
    /// Sets `inverse` to that of `matrix` + `shift` × I. Both have `size` rows, padded to whole blocks. If the sum is not
    /// safely positive definite, the error is a curvature that it has along some direction.
    pub fn invert(
        &mut self,
        matrix: &[f64],
        size: usize,
        shift: f64,
        inverse: &mut [f64],
    ) -> Result<(), f64> {
        #[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
        fn run(
            own: &mut Sweep,
            matrix: &[f64],
            size: usize,
            shift: f64,
            inverse: &mut [f64],
        ) -> Result<(), f64> {
            own.load(matrix.as_chunks().0, shift);
            for k in 0..size {
                own.sweep(k / WIDTH, k % WIDTH)?;
            }
            own.store(inverse.as_chunks_mut().0);
            Ok(())
        }
        if size <= FEW {
            return invert_few(matrix, size, shift, inverse);
        }
        let groups = size.div_ceil(WIDTH);
        self.tiles.resize(first_tile(groups), Tile::default());
        self.pivot_row.resize(groups, Line::default());
        run(self, matrix, size, shift, inverse)
    }

    #[inline(always)]
    fn load(&mut self, matrix: &[Block], shift: f64) {
        let groups = self.pivot_row.len();
        for group in 0..groups {
            let tiles = &mut self.tiles[first_tile(group)..first_tile(group + 1)];
            for (column, Tile(tile)) in tiles.iter_mut().enumerate() {
                let shift = if column == group { shift } else { 0.0 };
                each_row!(row, {
                    let block = *matrix
                        .get((group * WIDTH + row) * groups + column)
                        .unwrap_or(&[0.0; WIDTH]);
                    tile[row] =
                        from_fn(|lane| block[lane] + shift * (1.0 - OTHER_LANES[row][lane]));
                });
            }
        }
    }

    /// Pivots on the diagonal element at `place` in the group `own`.
    #[inline(always)]
    fn sweep(&mut self, own: usize, place: usize) -> Result<(), f64> {
        let (kept, own_tiles) = (OTHER_LANES[place], first_tile(own)..first_tile(own + 1));
        for (Line(block), Tile(tile)) in self
            .pivot_row
            .iter_mut()
            .zip(&self.tiles[own_tiles.clone()])
        {
            *block = tile[place];
        }
        let block = self.pivot_row[own].0;
        let pivot = block[place];
        if pivot.is_nan() || pivot <= LEAST_PIVOT {
            let direction = self
                .pivot_row
                .iter()
                .flat_map(|line| line.0)
                .take(own * WIDTH + place);
            return Err(pivot / (1.0 + direction.map(|along| along * along).sum::<f64>()));
        }
        self.pivot_row[own].0 = from_fn(|lane| block[lane] * kept[lane] + (kept[lane] - 1.0));
        for (group, Line(block)) in self.pivot_row.iter_mut().enumerate().skip(own + 1) {
            let Tile(tile) = &self.tiles[first_tile(group) + own];
            *block = from_fn(|row| tile[row][place]);
        }
        let scale = pivot.recip();
        let mut tiles = self.tiles.iter_mut();
        for (group, Line(factors)) in self.pivot_row.iter().enumerate() {
            for (column, (Line(block), Tile(tile))) in self.pivot_row[..group + 1]
                .iter()
                .zip(&mut tiles)
                .enumerate()
            {
                let scaled: Block = from_fn(|lane| block[lane] * scale);
                let kept = if column == own { kept } else { [1.0; WIDTH] };
                each_row!(
                    row,
                    tile[row] =
                        from_fn(|lane| tile[row][lane] * kept[lane] - factors[row] * scaled[lane])
                );
                if group == own {
                    tile[place] = scaled;
                }
            }
        }
        Ok(())
    }

    /// The tiles hold minus the inverse.
    #[inline(always)]
    fn store(&self, inverse: &mut [Block]) {
        let groups = self.pivot_row.len();
        for group in 0..groups {
            let tiles = &self.tiles[first_tile(group)..first_tile(group + 1)];
            for (column, Tile(tile)) in tiles.iter().enumerate() {
                for (row, cells) in tile.iter().enumerate() {
                    if let Some(block) = inverse.get_mut((group * WIDTH + row) * groups + column) {
                        *block = from_fn(|lane| -cells[lane]);
                    }
                    if column < group {
                        inverse[(column * WIDTH + row) * groups + group] =
                            from_fn(|lane| -tile[lane][row]);
                    }
                }
            }
        }
    }
}
