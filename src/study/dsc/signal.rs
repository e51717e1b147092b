//! A trace on an even grid of temperatures, and least squares on its stretches.

use crate::data::trace::Trace;
use crate::math::statistics::{mean, median};
use std::ops::Range;

/// The cells of the grid in one kelvin.
pub const PER_KELVIN: usize = 4;
/// The width of a cell, K.
pub const CELL: f64 = 1.0 / PER_KELVIN as f64;
/// The running median takes so many cells on either side. It removes spikes, and leaves a rise where it is.
const MEDIAN_REACH: usize = 3;
/// A spike is at least this high, J/(g K), and so many times the usual scatter.
const SPIKE: (f64, f64) = (0.025, 8.0);

/// Cells count from the warm end.
pub struct Signal {
    /// The temperature at which the first cell starts, K.
    warmest: f64,
    /// The mean in each cell, without spikes, J/(g K).
    pub heats: Vec<f64>,
    /// Their running median.
    pub smooth: Vec<f64>,
}

/// The mean of each cell's readings, interpolated to its middle.
fn gridded(trace: &Trace) -> Vec<f64> {
    let rows = trace.temperatures.iter().zip(&trace.heats);
    let readings: Vec<(f64, f64)> = rows
        .map(|(temperature, &heat)| ((trace.temperatures[0] - temperature) / CELL, heat))
        .collect();
    let means: Vec<(f64, f64)> = readings
        .chunk_by(|a, b| a.0.floor() == b.0.floor())
        .map(|cell| {
            let (places, heats): (Vec<f64>, Vec<f64>) = cell.iter().copied().unzip();
            (mean(&places), mean(&heats))
        })
        .collect();
    let at = |cell: usize| {
        let middle = cell as f64 + 0.5;
        let next = means.partition_point(|mean| mean.0 < middle);
        let before = means[next.saturating_sub(1)];
        match means.get(next) {
            Some(after) if next > 0 => {
                before.1 + (after.1 - before.1) * (middle - before.0) / (after.0 - before.0)
            }
            _ => before.1,
        }
    };
    (0..readings.last().map_or(0, |last| last.0 as usize))
        .map(at)
        .collect()
}

impl Signal {
    pub fn of(trace: &Trace) -> Self {
        let mut heats = gridded(trace);
        let running_median = |cell: usize| {
            let reach = MEDIAN_REACH.min(cell).min(heats.len() - 1 - cell);
            median(heats[cell - reach..=cell + reach].iter().copied())
        };
        let smooth: Vec<f64> = (0..heats.len()).filter_map(running_median).collect();
        let scatter = median(
            heats
                .iter()
                .zip(&smooth)
                .map(|(heat, smooth)| (heat - smooth).abs()),
        );
        let spike = SPIKE.0.max(SPIKE.1 * scatter.unwrap_or(0.0));
        for (heat, &smooth) in heats.iter_mut().zip(&smooth) {
            if (*heat - smooth).abs() > spike {
                *heat = smooth;
            }
        }
        Self {
            warmest: trace.temperatures[0],
            heats,
            smooth,
        }
    }

    pub fn len(&self) -> usize {
        self.heats.len()
    }

    /// At a place on the grid, where whole numbers are the cells' middles.
    pub fn temperature(&self, place: f64) -> f64 {
        self.warmest - CELL * (place + 0.5)
    }
}

/// A polynomial in the place on the grid, fitted to a stretch by least squares.
pub struct Polynomial {
    middle: f64,
    /// From the constant up, in powers of the distance from the middle.
    coefficients: [f64; 3],
    /// The root mean square of the residuals.
    pub scatter: f64,
}

impl Polynomial {
    pub fn line(heats: &[f64], cells: Range<usize>) -> Self {
        Self::fitted(heats, cells, 1)
    }

    pub fn parabola(heats: &[f64], cells: Range<usize>) -> Self {
        Self::fitted(heats, cells, 2)
    }

    /// On an even grid, 1, x and x² less its mean are orthogonal, so that each is fitted by itself.
    fn fitted(heats: &[f64], cells: Range<usize>, degree: usize) -> Self {
        let count = cells.len() as f64;
        let middle = cells.start as f64 + 0.5 * (count - 1.0);
        let mean_square = (count * count - 1.0) / 12.0;
        let weight = |shape: &dyn Fn(f64) -> f64| {
            let mut product = 0.0;
            let mut norm = 0.0;
            for cell in cells.clone() {
                let value = shape(cell as f64 - middle);
                product += value * heats[cell];
                norm += value * value;
            }
            product / norm
        };
        let bend = if degree > 1 {
            weight(&|x| x * x - mean_square)
        } else {
            0.0
        };
        let mut fit = Self {
            middle,
            coefficients: [
                mean(&heats[cells.clone()]) - bend * mean_square,
                weight(&|x| x),
                bend,
            ],
            scatter: 0.0,
        };
        let squares: f64 = cells
            .map(|cell| (heats[cell] - fit.at(cell as f64)).powi(2))
            .sum();
        fit.scatter = (squares / count).sqrt();
        fit
    }

    pub fn at(&self, place: f64) -> f64 {
        let [level, slope, bend] = self.coefficients;
        let x = place - self.middle;
        level + x * (slope + x * bend)
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// What a least-squares fit leaves, as shapes join it one by one: modified Gram-Schmidt.
#[derive(Clone)]
pub struct Residuals {
    pub values: Vec<f64>,
    /// The shapes so far, orthonormal.
    basis: Vec<Vec<f64>>,
}

fn remove(direction: &[f64], from: &mut [f64]) {
    let weight = dot(direction, from);
    for (value, direction) in from.iter_mut().zip(direction) {
        *value -= weight * direction;
    }
}

impl Residuals {
    pub fn of(values: Vec<f64>) -> Self {
        Self {
            values,
            basis: Vec::new(),
        }
    }

    /// Adds a shape to the fit, and returns its coefficient. One that adds nothing new has none.
    pub fn fit(&mut self, mut shape: Vec<f64>) -> f64 {
        const DEPENDENT: f64 = 1e-9;
        let size = dot(&shape, &shape).sqrt();
        for direction in &self.basis {
            remove(direction, &mut shape);
        }
        let new = dot(&shape, &shape).sqrt();
        if new <= DEPENDENT * size {
            return 0.0;
        }
        shape.iter_mut().for_each(|value| *value /= new);
        let coefficient = dot(&shape, &self.values) / new;
        remove(&shape, &mut self.values);
        self.basis.push(shape);
        coefficient
    }

    pub fn squares(&self) -> f64 {
        dot(&self.values, &self.values)
    }
}
