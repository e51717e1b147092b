//! A symmetric matrix that is made of two running sums, and so is factored and solved in O(n).
//! Eidelman and Gohberg, Integr. Equ. Oper. Theory 34 (1999) 293.

use super::wide;

/// How many right-hand sides are solved at once.
pub const SIDES: usize = 4;
pub type Sides = [f64; SIDES];

/// What one index does. Below the diagonal, a column starts as its `source`: a pair (a, b) that travels down the rows.
/// At each row the pair is first multiplied by `decay`. The element is then a + `reading` b, and a gains `transfer` b.
#[derive(Debug, Clone, Copy, Default)]
pub struct Generator {
    pub diagonal: f64,
    pub source: [f64; 2],
    pub decay: [f64; 2],
    pub reading: f64,
    pub transfer: f64,
}

#[derive(Default)]
pub struct Semiseparable {
    pub rows: Vec<Generator>,
}

impl Semiseparable {
    /// Becomes L D Lᵀ: L has the same form, with other sources, and `diagonal` holds 1/D. False if the matrix is not
    /// positive definite.
    pub fn factor(&mut self) -> bool {
        // Σ D (a, b)(a, b)ᵀ over the columns of L so far.
        let (mut aa, mut ab, mut bb) = (0.0, 0.0, 0.0);
        for row in &mut self.rows {
            aa *= row.decay[0] * row.decay[0];
            ab *= row.decay[0] * row.decay[1];
            bb *= row.decay[1] * row.decay[1];
            let read = [aa + ab * row.reading, ab + bb * row.reading];
            let pivot = row.diagonal - (read[0] + read[1] * row.reading);
            if pivot.is_nan() || pivot <= 0.0 {
                return false;
            }
            let left = [
                row.source[0] - (read[0] + row.transfer * read[1]),
                row.source[1] - read[1],
            ];
            row.diagonal = pivot.recip();
            row.source = left.map(|left| left * row.diagonal);
            let passed = ab + row.transfer * bb;
            aa += row.transfer * (ab + passed) + left[0] * row.source[0];
            ab = passed + left[0] * row.source[1];
            bb += left[1] * row.source[1];
        }
        true
    }

    /// Replaces the right-hand sides with the solutions. The matrix must have been factored.
    pub fn solve(&self, sides: &mut [Sides]) {
        wide!({
            let (mut a, mut b) = ([0.0; SIDES], [0.0; SIDES]);
            for (row, side) in self.rows.iter().zip(&mut *sides) {
                for k in 0..SIDES {
                    let arrived = [a[k] * row.decay[0], b[k] * row.decay[1]];
                    let value = side[k] - arrived[0] - row.reading * arrived[1];
                    a[k] = arrived[0] + row.transfer * arrived[1] + row.source[0] * value;
                    b[k] = arrived[1] + row.source[1] * value;
                    side[k] = value * row.diagonal;
                }
            }
            (a, b) = ([0.0; SIDES], [0.0; SIDES]);
            for (row, side) in self.rows.iter().zip(sides).rev() {
                for k in 0..SIDES {
                    side[k] -= row.source[0] * a[k] + row.source[1] * b[k];
                    b[k] = (b[k] + row.transfer * a[k] + row.reading * side[k]) * row.decay[1];
                    a[k] = (a[k] + side[k]) * row.decay[0];
                }
            }
        })
    }
}
