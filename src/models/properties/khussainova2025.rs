//! Khussainova et al., Eng. Technol. Appl. Sci. Res. 15 (2025) 21505, doi:10.48084/etasr.9644, equations 33 and 35.

use super::nichita::with_enthalpies;
use super::source::Source;

pub struct Set;

impl Source for Set {
    fn correlate(_: f64, mass: f64) -> Option<[f64; 4]> {
        Some(with_enthalpies(
            mass,
            71.415211139 * mass.ln() - 109.3111576707,
            80.8333681767 * mass.ln() - 166.6728533726,
        ))
    }
}
