//! Temperatures and pressures that cannot be, and how they most likely came about.

use crate::error::Error;
use crate::fluid::units::Pressure;
use crate::math::significant;
use std::ops::RangeInclusive;

/// No n-alkane melts outside this range at any pressure that waxfit covers, K.
const PLAUSIBLE: RangeInclusive<f64> = 100.0..=500.0;
/// Nearly all wax points lie in this range, K.
const USUAL: RangeInclusive<f64> = 150.0..=450.0;
/// Atmospheric pressure, as people write it in kPa.
const ATMOSPHERIC_KPA: RangeInclusive<f64> = 99.9..=101.4;

/// Why a temperature and pressure cannot be, and the likely cause. Each comes as converted and as written.
pub fn impossible(temperature: (f64, f64), pressure: (f64, f64)) -> Option<Error> {
    let [(kelvin, written_t), (mpa, written_p)] = [temperature, pressure];
    let in_kelvin = written_t == kelvin;
    let in_kpa = (written_p - 1e3 * mpa).abs() < 1e-6;
    let looks_like_kelvin = USUAL.contains(&written_p) || USUAL.contains(&mpa);
    let swapped = if in_kelvin {
        looks_like_kelvin
            && written_t > 0.0
            && !USUAL.contains(&kelvin)
            && (kelvin < *USUAL.start() || in_kpa || kelvin > *PLAUSIBLE.end())
    } else {
        in_kpa && ATMOSPHERIC_KPA.contains(&written_t) && written_p < 90.0
    };
    let fix = match (PLAUSIBLE.contains(&kelvin), Pressure::from_mpa(mpa).is_ok()) {
        _ if swapped => "temperature and pressure look swapped; check the row against its source",
        (true, true) => return None,
        (false, _) if in_kelvin && PLAUSIBLE.contains(&(kelvin + 273.15)) => {
            "the value looks like °C in a column of K; correct the header or the cell"
        }
        (false, _) if PLAUSIBLE.contains(&written_t) => {
            "the value looks like K in a column of another unit; correct the header or the cell"
        }
        (false, _) => "check the value and its unit; wax forms between 100 and 500 K",
        (true, false) if mpa <= 0.0 => {
            "pressures are absolute; for a gauge pressure, name the unit barg, psig or kPag"
        }
        (true, false) => "check the unit in the header: the value may be in Pa or kPa",
    };
    Some(Error::input(
        format!(
            "T = {} K at P = {} MPa is impossible",
            significant(kelvin, 6),
            significant(mpa, 6)
        ),
        fix,
    ))
}
