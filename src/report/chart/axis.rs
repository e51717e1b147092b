//! An axis with its range and ticks.

use crate::math::significant;
use crate::present::figure::Axis;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// Values on it are already logarithms if the axis is logarithmic.
#[derive(Clone)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    log: bool,
    pub most_ticks: usize,
}

impl Scale {
    pub fn new(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        let mut scale = Self {
            low: f64::MAX,
            high: f64::MIN,
            log: axis.log,
            most_ticks: 8,
        };
        let given = axis
            .range
            .and_then(|[low, high]| scale.place(low).zip(scale.place(high)));
        let (low, high) = values
            .filter_map(|value| scale.place(value))
            .fold((f64::MAX, f64::MIN), |(low, high), value| {
                (low.min(value), high.max(value))
            });
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let margin = if high - low > 1e-9 * high.abs().max(1e-200) {
            0.04 * (high - low)
        } else {
            (0.01 * high.abs()).max(0.5)
        };
        (scale.low, scale.high) = given.unwrap_or((low - margin, high + margin));
        scale
    }

    /// Nothing for a value that no such axis could show.
    pub fn place(&self, value: f64) -> Option<f64> {
        Some(if self.log { value.log10() } else { value }).filter(|placed| placed.abs() < 1e300)
    }

    pub fn holds(&self, placed: f64) -> bool {
        (self.low..=self.high).contains(&placed)
    }

    /// The ticks at these first digits, on a logarithmic axis of less than three decades.
    fn in_each_decade(&self, digits: &[f64]) -> Vec<f64> {
        let starts = (0..4).map(|decade| self.low.floor() + f64::from(decade));
        starts
            .flat_map(|start| digits.iter().map(move |digit| start + digit.log10()))
            .filter(|&tick| self.holds(tick))
            .collect()
    }

    pub fn ticks(&self) -> Vec<f64> {
        let even = |low: f64, high: f64, least: f64| {
            let most = self.most_ticks as f64;
            let unit = 10f64.powf(((high - low) / most).log10().floor());
            let step = [1.0, 2.0, 5.0, 10.0]
                .map(|factor| factor * unit)
                .into_iter()
                .find(|step| (high - low) / step <= most)
                .unwrap_or(10.0 * unit)
                .max(least);
            (0..10)
                .map(move |k| ((low / step).ceil() + f64::from(k)) * step)
                .filter(move |tick| *tick <= high)
        };
        match self.high - self.low {
            _ if !self.log => even(self.low, self.high, 0.0).collect(),
            2.5.. => even(self.low, self.high, 1.0).collect(),
            0.8.. => {
                let ticks = self.in_each_decade(&[1.0, 2.0, 5.0]);
                let decades = self.in_each_decade(&[1.0]);
                if ticks.len() <= self.most_ticks {
                    ticks
                } else if decades.len() > 1 {
                    decades
                } else {
                    ticks.into_iter().step_by(2).collect()
                }
            }
            _ => even(10f64.powf(self.low), 10f64.powf(self.high), 0.0)
                .map(f64::log10)
                .collect(),
        }
    }

    pub fn label(&self, tick: f64) -> String {
        significant(if self.log { 10f64.powf(tick) } else { tick }, 10).replace('-', "−")
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (f64::from(to - from)
            * ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0))
        .round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.ticks()
        }
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, tick: &f64) -> String {
        self.label(*tick)
    }
}
