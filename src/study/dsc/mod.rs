//! A WAT and a wax curve from a cooling scan.
//!
//! Above the WAT the signal is the liquid's, and gives the baseline. The WAT is the corner at which the signal leaves
//! it. The wax is the heat above the baseline since then, over the heat that a gram of wax gives off.

mod baseline;
mod onset;
mod signal;
#[cfg(test)]
mod tests;

use crate::data::trace::Trace;
use crate::error::{Choice, Error, Result, message};
pub use baseline::Baseline;
use onset::{NoOnset, PRECISION};
use signal::Signal;

/// About the enthalpy of melting and transition of n-C20 to n-C30, J/g.
pub const USUAL_WAX_ENTHALPY: f64 = 200.0;
/// How uncertain that is for a real wax, as a share.
const ENTHALPY_UNCERTAINTY: f64 = 0.1;
/// No wax gives off more, J/g.
const LARGEST_ENTHALPY: f64 = 400.0;
/// The wax curve has a point at every so many K.
const SPACING: f64 = 5.0;
/// The scan's last readings may belong to its stop, so no point is within this many K of them.
const END_MARGIN: f64 = 0.5;
/// Water in an oil freezes between these temperatures, K.
const FREEZING_OF_WATER: std::ops::RangeInclusive<f64> = 228.15..=273.15;
/// An exotherm is sharp if it gives off `SHARP_SHARE` of its heat within this many K.
const SHARP_WIDTH: f64 = 4.0;
const SHARP_SHARE: f64 = 0.7;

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
    /// The most heat that the sample has given off above the baseline, J/g.
    pub heat: f64,
    /// Where the curve ends early, because the signal sinks below the baseline, K.
    pub lost_at: Option<f64>,
    /// Whether the only exotherm is a sharp one, at a temperature at which water freezes.
    pub may_be_ice: bool,
}

impl NoOnset {
    /// `shown` words a temperature in K.
    fn refusal(&self, shown: &dyn Fn(f64) -> String) -> Error {
        let stronger =
            "scan a larger sample, or read the WAT from the trace and give it in a table";
        match *self {
            Self::NoWax => Error::input(
                "the trace shows no wax: no onset stands out from its own drift",
                "if the oil has wax, give a scan that starts at least 10 K above the WAT, and ends below it",
            ),
            Self::Endotherm(at) => Error::input(
                format!(
                    "the signal leaves its baseline at {} as if the oil took up heat on cooling",
                    shown(at)
                ),
                message!["check the sign, which is set with ", Choice::Exotherm],
            ),
            Self::Gradual(near) => Error::input(
                format!(
                    "the signal rises near {}, too gradually to place the onset within {PRECISION} K",
                    shown(near)
                ),
                stronger,
            ),
            Self::Doubtful { weak, clear } => Error::input(
                format!(
                    "the signal has an onset at {}, after a rise at {} that may be wax or drift",
                    shown(clear),
                    shown(weak)
                ),
                format!("if it is drift, remove the rows down to it; or else {stronger}"),
            ),
        }
    }
}

/// `shown` words a temperature in K, for a refusal.
pub fn interpret(
    trace: &Trace,
    wax_enthalpy: f64,
    shown: &dyn Fn(f64) -> String,
) -> Result<Interpretation> {
    if !(20.0..=LARGEST_ENTHALPY).contains(&wax_enthalpy) {
        return Err(Error::input(
            format!("the wax's enthalpy is {wax_enthalpy} J/g"),
            format!("give a value from 20 to {LARGEST_ENTHALPY}"),
        ));
    }
    let signal = Signal::of(trace);
    let onset = onset::find(&signal).map_err(|why| why.refusal(shown))?;
    let baseline = Baseline::before(&onset, &signal);
    let corner = signal.temperature(onset.place);
    let wat = jump(trace, &baseline, corner).unwrap_or(corner);
    let first = trace.temperatures.partition_point(|&own| own > wat).max(1);
    let gap = trace.temperatures[first - 1] - trace.temperatures[first];
    if gap > PRECISION {
        return Err(Error::input(
            format!(
                "the readings are {gap:.1} K apart at the onset, near {}",
                shown(wat)
            ),
            "export the trace with a reading at least every kelvin",
        ));
    }
    let result = integrate(trace, first, wat, baseline, wax_enthalpy);
    if result.heat > LARGEST_ENTHALPY {
        return Err(Error::input(
            format!(
                "the heat of {:.0} J/g amounts to more wax than oil",
                result.heat
            ),
            message![
                "check the signal's unit, ",
                Choice::SampleMass,
                " and ",
                Choice::ScanRate
            ],
        ));
    }
    Ok(result)
}

/// The grid blurs a jump. If the signal does most of its rise near the corner between two readings, this is their middle.
fn jump(trace: &Trace, baseline: &Baseline, corner: f64) -> Option<f64> {
    /// How near, K.
    const REACH: f64 = 0.6;
    const MOST: f64 = 0.7;
    let row_at = |temperature: f64| trace.temperatures.partition_point(|&own| own > temperature);
    let rows = row_at(corner + REACH).max(1)..row_at(corner - REACH);
    let excess = |row: usize| trace.heats[row] - baseline.at(trace.temperatures[row]);
    let highest = rows.clone().map(excess).reduce(f64::max)?;
    let row = rows
        .into_iter()
        .find(|&row| excess(row) - excess(row - 1) > MOST * highest)?;
    Some(trace.temperatures[row].midpoint(trace.temperatures[row - 1]))
}

/// The wax curve, from the row `first` on.
fn integrate(
    trace: &Trace,
    first: usize,
    wat: f64,
    baseline: Baseline,
    wax_enthalpy: f64,
) -> Interpretation {
    let Trace {
        temperatures,
        heats,
        cooling,
    } = trace;
    let excess = |row: usize| heats[row] - baseline.at(temperatures[row]);
    let coldest = temperatures[temperatures.len() - 1] + END_MARGIN;
    let mut heat = 0.0;
    let mut most: f64 = 0.0;
    let mut near_onset = None;
    let mut of_baseline = 0.0;
    let mut curve: Vec<Amount> = Vec::new();
    let mut lost_at = None;
    for row in first..heats.len() {
        let temperature = temperatures[row];
        let step = cooling[row] - cooling[row - 1];
        heat += 0.5 * (excess(row - 1) + excess(row)) * step;
        most = most.max(heat);
        if temperature < wat - SHARP_WIDTH {
            near_onset.get_or_insert(most);
        }
        of_baseline += baseline.error(temperature) * step;
        if temperature > wat - SPACING * (curve.len() + 1) as f64 || temperature < coldest {
            continue;
        }
        // Wax does not melt on cooling, so a heat that falls shows that the baseline no longer holds.
        if heat < (1.0 - ENTHALPY_UNCERTAINTY) * most {
            lost_at = Some(temperature);
            break;
        }
        let solid = (100.0 * most / wax_enthalpy).min(100.0);
        let uncertainty = (ENTHALPY_UNCERTAINTY * solid).hypot(100.0 * of_baseline / wax_enthalpy);
        curve.push(Amount {
            temperature,
            solid,
            uncertainty: uncertainty.max(0.01),
        });
    }
    let is_sharp = near_onset.is_some_and(|early| early >= SHARP_SHARE * most);
    Interpretation {
        may_be_ice: is_sharp && FREEZING_OF_WATER.contains(&wat),
        baseline,
        wat,
        curve,
        heat: most,
        lost_at,
    }
}
