//! Nichita, Goual and Firoozabadi, SPE Prod. Facil. 16 (2001) 250, with Won's melting point.

use super::source::Source;
use super::won;
use crate::fluid::units::CALORIE;

pub struct Set;

/// Equations 17-19 of Khussainova et al. 2025, which are in cal/mol.
pub fn with_enthalpies(mass: f64, tm: f64, ttr: f64) -> [f64; 4] {
    let (melting, transition) = if mass > 282.0 {
        (0.1186, 0.0577)
    } else {
        (0.1777, 0.0)
    };
    [
        tm,
        melting * CALORIE * mass * tm,
        ttr,
        transition * CALORIE * mass * ttr,
    ]
}

impl Source for Set {
    fn correlate(_: f64, mass: f64) -> Option<[f64; 4]> {
        Some(with_enthalpies(
            mass,
            won::melting_temperature(mass),
            366.39775 + 0.03609 * mass - 2.08796e4 / mass,
        ))
    }
}
