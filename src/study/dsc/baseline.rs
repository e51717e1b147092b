//! The signal that the oil would give without wax: that of the liquid, carried on below the WAT.

use super::onset::{Onset, SHORTEST_BASELINE};
use super::signal::{CELL, PER_KELVIN, Polynomial, Signal};

/// A stretch follows a parabola if it scatters about it by no more than this many times its last kelvins do.
const FOLLOWS: f64 = 1.3;
/// The last kelvins, in cells.
const LAST: usize = 10 * PER_KELVIN;
/// A bend is carried on only if it holds over this many cells, and over half of the liquid's signal.
const SHORTEST_BEND: usize = 15 * PER_KELVIN;
/// A bend is carried on only if it is this many standard errors, with one independent reading in each kelvin.
const SIGNIFICANT: f64 = 5.0;
/// Less scatter than this is rounding, J/(g K).
const RESOLUTION: f64 = 1e-4;

pub struct Baseline {
    /// The temperature of the grid's first place, K.
    origin: f64,
    chosen: Polynomial,
    /// The line if the parabola is chosen, and else the parabola.
    rival: Polynomial,
    pub is_curved: bool,
    /// The warmest temperature that it was fitted to, K.
    pub warmest: f64,
}

impl Baseline {
    pub fn before(onset: &Onset, signal: &Signal) -> Self {
        let heats = &signal.heats;
        // The last half kelvin may hold the foot of the rise.
        let end = onset.place as usize - PER_KELVIN / 2;
        let last = end.saturating_sub(LAST).max(onset.settled);
        let scatter = RESOLUTION.max(Polynomial::parabola(heats, last..end).scatter);
        let follows =
            |&start: &usize| Polynomial::parabola(heats, start..end).scatter <= FOLLOWS * scatter;
        let longest = (onset.settled..last).find(follows).unwrap_or(last);
        // What is left of a transient bends the start of the stretch.
        let start = if longest > 0 && end - longest > 2 * SHORTEST_BASELINE {
            longest + (end - longest) / 5
        } else {
            longest
        };
        let line = Polynomial::line(heats, start..end);
        let parabola = Polynomial::parabola(heats, start..end);
        let explained =
            (line.scatter.powi(2) - parabola.scatter.powi(2)) * CELL * (end - start) as f64;
        let is_curved = end - start >= SHORTEST_BEND.max((end - onset.settled) / 2)
            && explained > (SIGNIFICANT * RESOLUTION.max(parabola.scatter)).powi(2);
        let (chosen, rival) = if is_curved {
            (parabola, line)
        } else {
            (line, parabola)
        };
        Self {
            origin: signal.temperature(0.0),
            chosen,
            rival,
            is_curved,
            warmest: signal.temperature(start as f64),
        }
    }

    pub fn at(&self, temperature: f64) -> f64 {
        self.chosen.at((self.origin - temperature) / CELL)
    }

    /// How far off it may be: by its scatter, and by half the gap between the line and the parabola.
    pub fn error(&self, temperature: f64) -> f64 {
        let place = (self.origin - temperature) / CELL;
        self.chosen
            .scatter
            .hypot(0.5 * (self.chosen.at(place) - self.rival.at(place)))
    }
}
