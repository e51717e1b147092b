//! Where crystallisation starts.
//!
//! A departure is where the signal leaves the line through the kelvins before it, by much more than it usually does. A
//! bend can do that too, so a departure is an onset only if a corner fits the signal around it much better than any
//! smooth curve does. The corner that fits best is the WAT.

use super::signal::{CELL, PER_KELVIN, Polynomial, Residuals, Signal};
use crate::math::statistics::median;
use std::ops::Range;

/// The least baseline before an onset, in cells.
pub const SHORTEST_BASELINE: usize = 5 * PER_KELVIN;
/// A departure is from the line through this many cells.
const LINE: usize = 10 * PER_KELVIN;
/// A corner is fitted with this many cells before its departure.
const LEAD: usize = 15 * PER_KELVIN;
/// How far ahead of the line the signal is compared with it, in cells, and the least departure that counts there,
/// J/(g K). A baseline that bends by 0.04 J/(g K), as a real one does, stays within these.
const HORIZONS: [(usize, f64); 3] = [
    (2 * PER_KELVIN, 0.025),
    (4 * PER_KELVIN, 0.04),
    (8 * PER_KELVIN, 0.07),
];
/// A departure is this many standard deviations of the trace's own drift.
const SIGNIFICANT: f64 = 5.0;
/// The standard deviation of a normal distribution over its median absolute value.
const DEVIATION_PER_MEDIAN: f64 = 1.48;
/// A rise of this share of what counts may be wax, so that a later onset may not be the first.
const DOUBTFUL: f64 = 0.4;
/// A real baseline ripples by less than this from trough to crest, J/(g K).
const RIPPLE: f64 = 0.03;
/// A smooth curve must leave this many times the squares that a corner leaves.
const CORNER_GAIN: f64 = 1.5;
/// The corner's rise must explain this share of the least departure.
const EXPLAINED: f64 = 0.7;
/// Beyond this many times the least departure, the signal tells of the peak's shape and no more of its onset.
const PEAK: f64 = 8.0;
/// A fall of this many times the least departure is no drift.
const ENDOTHERM: f64 = 2.0;
/// A corner fits as well as the best if its squares are larger by fewer than this many mean squares.
const AS_GOOD: f64 = 8.0;
/// Corners that fit as well as the best must lie within this many K of it.
pub const PRECISION: f64 = 1.5;
/// A rise levels off over one of these many K. The first is a step, and the last is a straight ramp.
const RISES: [f64; 6] = [0.0, 0.5, 1.0, 2.0, 4.0, 1e3];
/// The transient at the start of a scan dies away over one of these many K.
const TRANSIENTS: [f64; 3] = [1.0, 2.0, 4.0];
/// A signal with more departures than this that are no corners has no baseline.
const MOST_DEPARTURES: usize = 60;

/// Why a trace gives no WAT. Temperatures are in K.
#[derive(Debug, PartialEq)]
pub enum NoOnset {
    /// Nothing stands out from the drift.
    NoWax,
    /// The signal falls at this temperature.
    Endotherm(f64),
    /// The signal rises near this temperature, but too gradually to say where.
    Gradual(f64),
    /// A rise that may or may not be wax comes before a clear one.
    Doubtful { weak: f64, clear: f64 },
}

pub struct Onset {
    /// On the signal's grid.
    pub place: f64,
    /// The first cell after the transient.
    pub settled: usize,
}

struct Departure {
    /// The first cell after the line.
    from: usize,
    /// The first cell after those that were compared with the line.
    end: usize,
    /// Positive for heat given off, J/(g K).
    excess: f64,
    /// The least excess that counts here.
    least: f64,
}

#[derive(Clone, Copy)]
struct Corner {
    place: f64,
    squares: f64,
}

struct Event {
    place: f64,
    /// How far the corners that fit as well lie from it, K.
    spread: f64,
    /// The signal's largest excess over the line soon after it, in least departures. Negative for a fall.
    height: f64,
    /// The most that the signal rises beyond both the line and the bend before it, J/(g K).
    rise: f64,
}

/// The first cell from which the signal is about as straight as it usually is.
fn settled(signal: &Signal) -> usize {
    /// A stretch with less scatter than this is straight in any trace, J/(g K).
    const STRAIGHT: f64 = 0.002;
    let scatters: Vec<f64> = (SHORTEST_BASELINE..signal.len())
        .map(|end| Polynomial::line(&signal.smooth, end - SHORTEST_BASELINE..end).scatter)
        .collect();
    let usual = median(scatters.iter().copied()).unwrap_or(0.0);
    let is_straight = |scatter: &f64| *scatter <= STRAIGHT.max(2.0 * usual);
    scatters.iter().position(is_straight).unwrap_or(0)
}

struct Search<'a> {
    signal: &'a Signal,
    settled: usize,
}

impl Search<'_> {
    fn line_before(&self, cell: usize) -> Polynomial {
        Polynomial::line(
            &self.signal.smooth,
            cell.saturating_sub(LINE).max(self.settled)..cell,
        )
    }

    /// At every cell and horizon, in the order in which the scan reaches their ends.
    fn departures(&self) -> Vec<Departure> {
        let first = self.settled + SHORTEST_BASELINE;
        let lines: Vec<Polynomial> = (first..self.signal.len())
            .map(|cell| self.line_before(cell))
            .collect();
        let drift = |excesses: &[f64]| {
            DEVIATION_PER_MEDIAN * median(excesses.iter().map(|excess| excess.abs())).unwrap_or(0.0)
        };
        let mut departures = Vec::new();
        for (horizon, floor) in HORIZONS {
            let excess = |(from, line): (usize, &Polynomial)| {
                let far_half = from + horizon / 2..from + horizon;
                let sum: f64 = far_half
                    .map(|cell| self.signal.smooth[cell] - line.at(cell as f64))
                    .sum();
                sum / (horizon / 2) as f64
            };
            let starts = first..(self.signal.len() + 1).saturating_sub(horizon);
            let excesses: Vec<f64> = starts.zip(&lines).map(excess).collect();
            let of_whole = drift(&excesses);
            for (count, &excess) in excesses.iter().enumerate() {
                if excess.abs() < DOUBTFUL * floor {
                    continue;
                }
                // Peaks further on add to the whole trace's drift, so what came before counts once there is enough of it.
                let before = &excesses[..count.saturating_sub(horizon)];
                let own = if before.len() > SHORTEST_BASELINE {
                    of_whole.min(drift(before))
                } else {
                    of_whole
                };
                departures.push(Departure {
                    from: first + count,
                    end: first + count + horizon,
                    excess,
                    least: floor.max(SIGNIFICANT * own),
                });
            }
        }
        departures.sort_by_key(|departure| departure.end);
        departures
    }

    /// The cells that show a departure's corner: those before it, and those of its rise.
    fn window(
        &self,
        departure: &Departure,
        excess: impl Fn(usize) -> f64,
        limit: usize,
    ) -> Range<usize> {
        /// The rise is over where the excess has fallen to this share of its highest.
        const PAST_TOP: f64 = 0.8;
        let start = departure.from.saturating_sub(LEAD).max(self.settled);
        let latest = limit.min(departure.end + 4 * PER_KELVIN);
        let mut highest: f64 = 0.0;
        for cell in departure.from..latest {
            if excess(cell) > PEAK * departure.least {
                return start..limit.min(cell + 2);
            }
            if cell >= departure.end && excess(cell) < PAST_TOP * highest {
                return start..cell;
            }
            highest = highest.max(excess(cell));
        }
        start..latest
    }

    /// The corner of a departure, if it has one before the cell `limit`.
    fn event(&self, departure: &Departure, limit: usize) -> Option<Event> {
        let side = departure.excess.signum();
        let line = self.line_before(departure.from);
        let excess = |cell: usize| side * (self.signal.smooth[cell] - line.at(cell as f64));
        let cells = self.window(departure, excess, limit);
        // A shape is a function of the cooling since a place, in K.
        let shape = |place: f64, form: &dyn Fn(f64) -> f64| -> Vec<f64> {
            cells
                .clone()
                .map(|cell| form(CELL * (cell as f64 - place)))
                .collect()
        };
        let power = |degree: i32| shape(departure.from as f64, &|cooling| cooling.powi(degree));
        let mut parabola = Residuals::of(
            cells
                .clone()
                .map(|cell| side * self.signal.heats[cell])
                .collect(),
        );
        for degree in 0..=2 {
            parabola.fit(power(degree));
        }

        let mut quartic = parabola.clone();
        quartic.fit(power(3));
        quartic.fit(power(4));
        let with_transient = |length: f64| {
            let mut fit = parabola.clone();
            fit.fit(shape(cells.start as f64, &|cooling| {
                (-cooling / length).exp()
            }));
            fit.squares()
        };
        let smooth = TRANSIENTS
            .map(with_transient)
            .into_iter()
            .fold(quartic.squares(), f64::min);

        let corner_at = |place: f64| {
            let mut bent = parabola.clone();
            let is_rising = bent.fit(shape(place, &|cooling| cooling.max(0.0).powi(2))) > 0.0;
            let mut squares = if is_rising {
                bent.squares()
            } else {
                f64::INFINITY
            };
            for length in RISES {
                let rise = |cooling: f64| match length {
                    0.0 => (cooling / CELL + 0.5).clamp(0.0, 1.0),
                    _ => 1.0 - (-cooling.max(0.0) / length).exp(),
                };
                let mut fit = bent.clone();
                if fit.fit(shape(place, &rise)) > 0.0 {
                    squares = squares.min(fit.squares());
                }
            }
            Corner { place, squares }
        };
        let best = |corners: &[Corner]| {
            corners
                .iter()
                .copied()
                .min_by(|a, b| a.squares.total_cmp(&b.squares))
        };
        let earliest = departure
            .from
            .saturating_sub(6 * PER_KELVIN)
            .max(cells.start + 4 * PER_KELVIN);
        let corners: Vec<Corner> = (earliest..departure.end.min(cells.end - 1))
            .map(|cell| corner_at(cell as f64 - 0.5))
            .collect();
        let coarse = best(&corners)?;
        let corner =
            best(&[0.0, -0.5, -0.25, 0.25, 0.5].map(|shift| corner_at(coarse.place + shift)))?;

        let baseline = Polynomial::parabola(
            &self.signal.heats,
            cells.start..corner.place.ceil() as usize,
        );
        let rise = (corner.place.ceil() as usize..cells.end)
            .map(|cell| side * (self.signal.smooth[cell] - baseline.at(cell as f64)))
            .fold(0.0, f64::max);
        let is_corner = smooth > CORNER_GAIN * corner.squares
            && rise > EXPLAINED * departure.least.min(departure.excess.abs());
        let as_good = coarse.squares * (1.0 + AS_GOOD / cells.len() as f64);
        let rivals = corners.iter().filter(|rival| rival.squares <= as_good);
        let soon = departure.from..limit.min(departure.end + 4 * PER_KELVIN);
        let highest = soon.map(excess).fold(0.0, f64::max);
        is_corner.then(|| Event {
            place: corner.place,
            spread: rivals
                .map(|rival| CELL * (rival.place - coarse.place).abs())
                .fold(0.0, f64::max),
            height: side * highest / departure.least,
            rise: rise.min(highest),
        })
    }

    /// The corners before the cell `limit` of those departures that reach `share` of what counts.
    fn events<'a>(
        &'a self,
        departures: &'a [Departure],
        share: f64,
        limit: usize,
    ) -> impl Iterator<Item = Event> + 'a {
        let mut last: Option<&Departure> = None;
        // Departures within a kelvin of one that was tried show the same, unless they are much larger.
        let is_new = move |departure: &&'a Departure| {
            let is_new = last.is_none_or(|last| {
                departure.end >= last.end + PER_KELVIN
                    || departure.excess.abs() > 2.0 * last.excess.abs()
            });
            if is_new {
                last = Some(*departure);
            }
            is_new
        };
        departures
            .iter()
            .filter(move |departure| {
                departure.end <= limit && departure.excess.abs() >= share * departure.least
            })
            .filter(is_new)
            .take(MOST_DEPARTURES)
            .filter_map(move |departure| self.event(departure, limit))
    }
}

pub fn find(signal: &Signal) -> Result<Onset, NoOnset> {
    let search = Search {
        signal,
        settled: settled(signal),
    };
    let departures = search.departures();
    let event = search
        .events(&departures, 1.0, signal.len())
        .find(|event| event.height > 0.0 || event.height < -ENDOTHERM)
        .ok_or(NoOnset::NoWax)?;
    let temperature = signal.temperature(event.place);
    if event.height < 0.0 {
        return Err(NoOnset::Endotherm(temperature));
    }
    if event.spread > PRECISION {
        return Err(NoOnset::Gradual(temperature));
    }
    let is_earlier = |weak: &Event| {
        weak.height > 0.0 && weak.rise > RIPPLE && CELL * (event.place - weak.place) > PRECISION
    };
    if let Some(weak) = search
        .events(&departures, DOUBTFUL, event.place as usize)
        .find(is_earlier)
    {
        return Err(NoOnset::Doubtful {
            weak: signal.temperature(weak.place),
            clear: temperature,
        });
    }
    Ok(Onset {
        place: event.place,
        settled: search.settled,
    })
}
