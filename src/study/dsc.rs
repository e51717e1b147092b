//! A WAT and a wax curve from a cooling scan.
//!
//! Above the WAT the signal is the liquid's, and a straight line through it is the baseline. The WAT is where the signal
//! leaves that line for good. The wax is the heat above the line since then, over the heat that a gram of wax gives off.

use crate::data::trace::Trace;
use crate::error::{Choice, Error, Result, message};
use crate::math::statistics::mean;

/// About the enthalpy of melting and transition of n-C20 to n-C30, J/g.
pub const USUAL_WAX_ENTHALPY: f64 = 200.0;
/// How uncertain that is for a real wax, as a share.
const ENTHALPY_UNCERTAINTY: f64 = 0.1;
/// The instrument needs this much cooling to reach a steady rate, K.
const SETTLING: f64 = 2.0;
/// The least cooling that a baseline is drawn through, K.
const SHORTEST_BASELINE: f64 = 6.0;
/// The signal is compared with the baseline as its mean over stretches of this length, K.
const STRETCH: f64 = 1.0;
/// The signal has left the baseline if this many stretches in a row lie off it.
const STRETCHES: usize = 3;
/// A stretch lies off the baseline if its mean is this many standard errors from it.
const SIGNIFICANT: f64 = 4.0;
/// Less heat than this, in J/(g K), is within the bend of any real baseline.
const LEAST_HEAT: f64 = 0.003;
/// The wax curve has a point at every so many K.
const SPACING: f64 = 5.0;

#[derive(Debug, Clone, Copy)]
pub struct Baseline {
    centre: f64,
    level: f64,
    slope: f64,
    /// The variances of one reading, of the level and of the slope.
    variances: [f64; 3],
}

impl Baseline {
    fn through(temperatures: &[f64], heats: &[f64]) -> Self {
        let (centre, level) = (mean(temperatures), mean(heats));
        let pairs = || {
            temperatures
                .iter()
                .zip(heats)
                .map(|(temperature, heat)| (temperature - centre, heat - level))
        };
        let spread: f64 = pairs().map(|(x, _)| x * x).sum();
        let slope = pairs().map(|(x, y)| x * y).sum::<f64>() / spread;
        let count = heats.len() as f64;
        let noise = pairs().map(|(x, y)| (y - slope * x).powi(2)).sum::<f64>() / (count - 2.0);
        Self {
            centre,
            level,
            slope,
            variances: [noise, noise / count, noise / spread],
        }
    }

    pub fn at(&self, temperature: f64) -> f64 {
        self.level + self.slope * (temperature - self.centre)
    }

    /// Of the mean excess of some readings around a temperature.
    fn error(&self, temperature: f64, readings: usize) -> f64 {
        let [noise, level, slope] = self.variances;
        (noise / readings as f64 + level + slope * (temperature - self.centre).powi(2)).sqrt()
    }
}

/// One point of the wax curve, in K and mass %.
pub struct Amount {
    pub temperature: f64,
    pub solid: f64,
    pub uncertainty: f64,
}

pub struct Interpretation {
    pub baseline: Baseline,
    pub wat: f64,
    pub curve: Vec<Amount>,
}

/// The first row after which the signal stays off the baseline of the rows before, with that baseline and the side.
fn departure(trace: &Trace) -> Option<(usize, Baseline, f64)> {
    let Trace {
        temperatures,
        heats,
    } = trace;
    let row_at = |cooling: f64| {
        temperatures
            .iter()
            .position(|own| *own <= temperatures[0] - cooling)
    };
    let start = row_at(SETTLING)?;
    let width = ((row_at(SETTLING + SHORTEST_BASELINE)? - start) as f64 * STRETCH
        / SHORTEST_BASELINE)
        .ceil()
        .max(1.0) as usize;
    let first = row_at(SETTLING + SHORTEST_BASELINE)?.max(start + 8);
    (first..heats.len().checked_sub(STRETCHES * width)?)
        .step_by(width.div_ceil(4))
        .find_map(|row| {
            let baseline = Baseline::through(&temperatures[start..row], &heats[start..row]);
            let sides = (0..STRETCHES).map(|stretch| {
                let rows = row + stretch * width..row + (stretch + 1) * width;
                let temperature = mean(&temperatures[rows.clone()]);
                let excess = mean(&heats[rows]) - baseline.at(temperature);
                if excess.abs() > (SIGNIFICANT * baseline.error(temperature, width)).max(LEAST_HEAT)
                {
                    excess.signum()
                } else {
                    0.0
                }
            });
            let side = sides.sum::<f64>() / STRETCHES as f64;
            // The signal rose somewhere inside the first stretch.
            let is_off = |&own: &usize| {
                side * (heats[own] - baseline.at(temperatures[own]))
                    > (2.0 * baseline.variances[0].sqrt()).max(LEAST_HEAT)
            };
            (side.abs() == 1.0).then(|| {
                (
                    (row..row + width)
                        .rev()
                        .take_while(is_off)
                        .last()
                        .unwrap_or(row + width / 2),
                    baseline,
                    side,
                )
            })
        })
}

pub fn interpret(trace: &Trace, wax_enthalpy: f64) -> Result<Interpretation> {
    if !(20.0..=400.0).contains(&wax_enthalpy) {
        return Err(Error::input(
            format!("the wax's enthalpy is {wax_enthalpy} J/g"),
            "give a value from 20 to 400",
        ));
    }
    let none = || {
        Error::input(
            "the signal never leaves a straight baseline",
            "give a scan that starts at least 10 K above the WAT, and ends below it",
        )
    };
    let (onset, baseline, side) = departure(trace).ok_or_else(none)?;
    if side < 0.0 {
        return Err(Error::input(
            "the signal leaves its baseline as if the oil took up heat on cooling",
            message!["check the sign, which is set with ", Choice::Exotherm],
        ));
    }
    let Trace {
        temperatures,
        heats,
    } = trace;
    let wat = temperatures[onset];
    let excess = |row: usize| heats[row] - baseline.at(temperatures[row]);
    let mut heat = 0.0;
    let mut curve: Vec<Amount> = Vec::new();
    for row in onset..heats.len() {
        heat += 0.5 * (excess(row - 1) + excess(row)) * (temperatures[row - 1] - temperatures[row]);
        let temperature = temperatures[row];
        if temperature <= curve.last().map_or(wat, |last| last.temperature) - SPACING {
            let solid = (100.0 * heat / wax_enthalpy).max(0.0);
            let of_baseline = 100.0
                * (wat - temperature)
                * baseline.error(0.5 * (wat + temperature), row - onset)
                / wax_enthalpy;
            curve.push(Amount {
                temperature,
                solid,
                uncertainty: (ENTHALPY_UNCERTAINTY * solid).hypot(of_baseline).max(0.01),
            });
        }
    }
    if curve.iter().any(|amount| amount.solid > 100.0) {
        return Err(Error::input(
            "the heat amounts to more wax than oil",
            message!["check the signal's unit, and ", Choice::ScanRate],
        ));
    }
    Ok(Interpretation {
        baseline,
        wat,
        curve,
    })
}
