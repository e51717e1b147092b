//! Coutinho, Energy Fuels 14 (2000) 625, doi:10.1021/ef990203c, equations A.9-A.17: cubics in the carbon number.
//! They run away past C40.

use super::source::Source;
use crate::models::crystal::Form;

pub struct Set;

impl Source for Set {
    const SOLUTION: Form = Form::Orthorhombic;

    fn correlate(carbons: f64, _: f64) -> Option<[f64; 4]> {
        (9.0..=40.0)
            .contains(&carbons)
            .then(|| coutinho2000(carbons))
    }
}

pub fn cubic(n: f64, [a, b, c, d]: [f64; 4]) -> f64 {
    ((a * n + b) * n + c) * n + d
}

fn coutinho2000(n: f64) -> [f64; 4] {
    let [tm, ttr] = if n < 16.0 {
        [
            [0.040, -2.2133, 46.197, -45.777],
            [-0.0038, -0.1159, 13.386, 108.79],
        ]
    } else {
        [
            [0.0028, -0.3185, 13.559, 143.15],
            [0.0038, -0.4126, 16.741, 99.885],
        ]
    };
    let [hm, htr] = if n < 19.0 {
        [
            [-0.0009, -0.0011, 3.6119, -16.282],
            [0.0009, 0.0011, 0.1668, 3.693],
        ]
    } else {
        [
            [0.0036, -0.2376, 7.400, -34.814],
            [-0.0032, 0.2353, -3.912, 25.261],
        ]
    };
    [
        cubic(n, tm),
        1e3 * cubic(n, hm),
        cubic(n, ttr),
        1e3 * cubic(n, htr),
    ]
}
