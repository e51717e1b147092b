//! Coutinho, Edmonds, Moorwood, Szczepanski and Zhang, Energy Fuels 20 (2006) 1081, doi:10.1021/ef050082i.

use super::coutinho2000::cubic;
use super::source::Source;
use crate::models::crystal::Form;

pub struct Set;

impl Source for Set {
    const SOLUTION: Form = Form::Orthorhombic;

    fn correlate(carbons: f64, _: f64) -> Option<[f64; 4]> {
        (carbons >= 9.0).then(|| coutinho2006(carbons))
    }
}

pub fn coutinho2006(n: f64) -> [f64; 4] {
    let tm = 421.63 - 1936412.0 * (-7.8945 * (n - 1.0).powf(0.07194)).exp();
    let ttr = 420.42 - 134784.0 * (-4.344 * (n + 6.592).powf(0.14627)).exp();
    let total = 3779.1 * n - 12654.0;
    let hm = if n < 42.0 {
        1e3 * cubic(n, [0.00355, -0.2376, 7.400, -34.814])
    } else {
        total
    };
    [tm, hm, ttr, total - hm]
}
