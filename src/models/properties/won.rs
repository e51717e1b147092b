//! Won, Fluid Phase Equilib. 30 (1986) 265, doi:10.1016/0378-3812(86)80061-9. It has no solid-solid transition.

use super::source::Source;
use crate::fluid::units::CALORIE;

pub struct Set;

pub fn melting_temperature(mass: f64) -> f64 {
    if mass <= 450.0 {
        374.5 + 0.02617 * mass - 20172.0 / mass
    } else {
        411.4 - 32326.0 / mass
    }
}

impl Source for Set {
    fn correlate(_: f64, mass: f64) -> Option<[f64; 4]> {
        let melting = melting_temperature(mass);
        Some([melting, 0.1426 * CALORIE * mass * melting, melting, 0.0])
    }
}
