//! Finds the steady cooling among a run's holds, reheats and changes of rate.

use crate::math::statistics::median;
use std::ops::Range;

/// Fewer rows than this are no scan.
pub const LEAST_ROWS: usize = 40;
/// A scan covers at least this range, K.
pub const LEAST_RANGE: f64 = 15.0;
/// A sample that crystallises can warm itself. More warming than this is a reheat, K.
const REHEAT: f64 = 5.0;
/// The rate is steady within this factor.
const STEADY: f64 = 1.3;
/// A change of rate lasts longer than this many K. Crystallisation upsets the rate for fewer.
const UPSET: usize = 7;
/// A kelvin that takes this many times the usual time holds a pause.
const PAUSE: f64 = 2.0;

/// A run's rows, in order of time.
pub struct Run {
    /// K.
    pub temperatures: Vec<f64>,
    /// In any unit, with crystallisation positive.
    pub signals: Vec<f64>,
    /// Minutes, which never fall.
    pub clock: Option<Vec<f64>>,
}

pub struct Ramp {
    pub rows: Range<usize>,
    /// K/min, if the run has a clock.
    pub rate: Option<f64>,
}

/// The lowest temperature so far, at each row.
pub fn coldest_so_far(temperatures: &[f64]) -> Vec<f64> {
    let lowest = |coldest: &mut f64, &temperature: &f64| {
        *coldest = coldest.min(temperature);
        Some(*coldest)
    };
    temperatures.iter().scan(f64::INFINITY, lowest).collect()
}

/// The longest run of places at which `holds` does.
fn longest(count: usize, holds: impl Fn(usize) -> bool) -> Range<usize> {
    let mut best = 0..0;
    let mut start = 0;
    for place in 0..count {
        if !holds(place) {
            start = place + 1;
        } else if place + 1 - start > best.len() {
            best = start..place + 1;
        }
    }
    best
}

impl Run {
    /// From each warmest row to the coldest before the next reheat.
    fn descents(&self) -> Vec<Range<usize>> {
        let temperatures = &self.temperatures;
        let mut descents = Vec::new();
        let mut warmest = 0;
        let mut coldest = 0;
        for (row, &temperature) in temperatures.iter().enumerate() {
            let is_descent = temperatures[warmest] - temperatures[coldest] > REHEAT;
            let is_reheat = is_descent && temperature > temperatures[coldest] + REHEAT;
            if is_reheat {
                descents.push(warmest..coldest + 1);
            }
            if is_reheat || temperature >= temperatures[warmest] {
                warmest = row;
                coldest = row;
            } else if temperature < temperatures[coldest] {
                coldest = row;
            }
        }
        descents.push(warmest..temperatures.len().min(coldest + 1));
        descents
    }

    /// The longest part of a descent that keeps to its usual rate.
    fn steady_part(&self, descent: Range<usize>, clock: &[f64]) -> Option<Ramp> {
        // The row and the time at which each whole kelvin of cooling is reached.
        let mut rows = vec![descent.start];
        let mut times = vec![clock[descent.start]];
        for row in descent.start + 1..descent.end {
            let (above, here) = (self.temperatures[row - 1], self.temperatures[row]);
            loop {
                let level = self.temperatures[descent.start] - rows.len() as f64;
                if here > level {
                    break;
                }
                let share = (above - level) / (above - here);
                rows.push(row);
                times.push(clock[row - 1] + share * (clock[row] - clock[row - 1]));
            }
        }
        let durations: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let usual = median(durations.iter().copied())?;
        let is_usual = |duration: f64| (usual / STEADY..usual * STEADY).contains(&duration);
        let signal = |kelvin: usize| {
            median(
                self.signals[rows[kelvin]..=rows[kelvin + 1]]
                    .iter()
                    .copied(),
            )
        };
        let is_steady = |kelvin: usize| {
            let around =
                &durations[kelvin.saturating_sub(UPSET)..durations.len().min(kelvin + UPSET + 1)];
            // In a hold the signal falls. It rises where crystallisation is what delays the cooling.
            let is_hold = durations[kelvin] > PAUSE * usual
                && signal(kelvin) <= signal(kelvin.saturating_sub(UPSET));
            !is_hold && median(around.iter().copied()).is_some_and(is_usual)
        };
        let steady = longest(durations.len(), is_steady);
        let first = steady.clone().find(|&kelvin| is_usual(durations[kelvin]))?;
        let last = steady
            .clone()
            .rfind(|&kelvin| is_usual(durations[kelvin]))?
            + 1;
        // What is left of the last kelvin belongs to the ramp, until a whole one would be over.
        let end = if last == durations.len() {
            (rows[last]..descent.end).rfind(|&row| clock[row] < times[last] + usual)
        } else {
            None
        };
        Some(Ramp {
            rows: rows[first]..end.unwrap_or(rows[last]) + 1,
            rate: Some((last - first) as f64 / (times[last] - times[first])),
        })
    }

    /// Every cooling scan that is long enough.
    pub fn ramps(&self) -> Vec<Ramp> {
        let is_scan = |rows: &Range<usize>| {
            rows.len() >= LEAST_ROWS
                && self.temperatures[rows.start] - self.temperatures[rows.end - 1] >= LEAST_RANGE
        };
        let ramp = |rows| match &self.clock {
            Some(clock) => self.steady_part(rows, clock),
            None => Some(Ramp { rows, rate: None }),
        };
        let descents = self.descents().into_iter().filter(is_scan);
        descents
            .filter_map(ramp)
            .filter(|ramp| is_scan(&ramp.rows))
            .collect()
    }

    /// Of the scans that start warmest, and so with the least wax left, the first of the slowest.
    pub fn best<'a>(&self, ramps: &'a [Ramp]) -> Option<&'a Ramp> {
        let start = |ramp: &Ramp| self.temperatures[ramp.rows.start];
        let warmest = ramps.iter().map(start).reduce(f64::max)?;
        let mut warm = ramps
            .iter()
            .filter(|ramp| start(ramp) > warmest - 2.0 * REHEAT);
        let slowest = warm.clone().filter_map(|ramp| ramp.rate).reduce(f64::min);
        warm.find(|ramp| ramp.rate <= slowest.map(|rate| STEADY * rate))
    }
}
