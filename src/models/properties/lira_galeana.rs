//! Lira-Galeana, Firoozabadi and Prausnitz, AIChE J. 42 (1996) 239, doi:10.1002/aic.690420120.

use super::source::Source;

pub struct Set;

impl Source for Set {
    fn correlate(_: f64, mass: f64) -> Option<[f64; 4]> {
        let melting = 333.46 - 419.01 * (-0.008546 * mass).exp();
        Some([melting, 0.2208 * mass * melting, melting, 0.0])
    }
}
