//! Melting and transition properties of the pure n-alkanes, by source.

use crate::fluid::Family;
use crate::fluid::component::{LONGEST, twu};
use crate::fluid::units::{CALORIE, R};
use std::sync::OnceLock;

/// A source of pure-component properties.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum PropertySet {
    /// Coutinho 2000, equations A.9-A.17. C9-C40.
    Coutinho2000,
    /// Coutinho et al. 2006. C9 and up.
    Coutinho2006,
    /// Provost et al. 1998, Table 1. C26 and C28.
    Provost1998,
    /// Won's melting point and enthalpy.
    Won,
    /// Won's melting point, with Nichita's transition temperature and enthalpies.
    Nichita,
    /// Lira-Galeana's melting point and enthalpy, meant for naphthenes and aromatics.
    LiraGaleana,
    /// Khussainova et al. 2025, equations 33 and 35, with Nichita's enthalpies.
    Khussainova2025,
    /// Measured values where there are any, else Coutinho et al. 2006; even chains have a crystal of their own.
    Polymorph,
}

/// A phase change: temperature in K and enthalpy in J/mol.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    pub temperature: f64,
    pub enthalpy: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Melting {
    pub melting: Change,
    /// An enthalpy of zero means that there is no transition.
    pub transition: Change,
    pub sublimation: f64,
}

/// Odd chains, measured by Finke et al., JACS 76 (1954) 333: n, Tm, ΔHm, Ttr, ΔHtr in K and cal/mol.
const MEASURED_ODD: [(u32, f64, f64, f64, f64); 4] = [
    (9, 219.659, 3697.0, 217.2, 1501.0),
    (11, 247.592, 5301.0, 236.6, 1639.0),
    (13, 267.792, 6812.0, 255.0, 1831.0),
    (15, 283.108, 8268.0, 270.9, 2191.0),
];

/// The triclinic crystal of an even chain. To C16 from Finke et al.; C18 and C20 from the CRC
/// Handbook, as tabulated in the `chemicals` package.
pub fn triclinic(carbons: u32) -> Option<Change> {
    let (temperature, enthalpy) = match carbons {
        10 => (243.512, 6863.0 * CALORIE),
        12 => (263.589, 8804.0 * CALORIE),
        14 => (279.027, 10772.0 * CALORIE),
        16 => (291.34, 12753.0 * CALORIE),
        18 => (301.32, 61_700.0),
        20 => (309.63, 69_900.0),
        _ => return None,
    };
    Some(Change { temperature, enthalpy })
}

impl PropertySet {
    pub fn name(self) -> String {
        serde_json::to_value(self).ok().and_then(|name| name.as_str().map(str::to_owned)).unwrap_or_default()
    }

    /// The properties of the n-alkane with `carbons` atoms, if the set covers it.
    pub fn of_alkane(self, carbons: u32) -> Option<Melting> {
        static TABLES: [OnceLock<Vec<Option<Melting>>>; 8] = [const { OnceLock::new() }; 8];
        let row = |n: u32| self.of_molar_mass(Family::Paraffin.molar_mass(n.into()));
        *TABLES[self as usize].get_or_init(|| (0..=LONGEST).map(row).collect()).get(carbons as usize)?
    }

    /// The same for any molar mass, such as the mean of a mixture.
    pub fn of_molar_mass(self, mass: f64) -> Option<Melting> {
        let exact = Family::Paraffin.carbons(mass);
        let n = if (exact - exact.round()).abs() < 1e-6 { exact.round() } else { exact };
        let won = if mass <= 450.0 { 374.5 + 0.02617 * mass - 20172.0 / mass } else { 411.4 - 32326.0 / mass };
        let [tm, hm, ttr, htr] = match self {
            _ if n < 5.0 => return None,
            Self::Coutinho2000 if (9.0..=40.0).contains(&n) => coutinho2000(n),
            Self::Coutinho2006 if n >= 9.0 => coutinho2006(n),
            Self::Polymorph if n >= 9.0 => polymorph(n),
            Self::Provost1998 if n == 26.0 => [329.4, 58_700.0, 325.9, 32_900.0],
            Self::Provost1998 if n == 28.0 => [333.9, 61_900.0, 330.5, 33_400.0],
            Self::Won => [won, 0.1426 * CALORIE * mass * won, won, 0.0],
            Self::Nichita => nichita(mass, won, 366.39775 + 0.03609 * mass - 2.08796e4 / mass),
            Self::Khussainova2025 => {
                nichita(mass, 71.415211139 * mass.ln() - 109.3111576707, 80.8333681767 * mass.ln() - 166.6728533726)
            }
            Self::LiraGaleana => {
                let tm = 333.46 - 419.01 * (-0.008546 * mass).exp();
                [tm, 0.2208 * mass * tm, tm, 0.0]
            }
            _ => return None,
        };
        Some(Melting {
            melting: Change { temperature: tm, enthalpy: hm },
            transition: Change { temperature: ttr, enthalpy: htr },
            sublimation: vaporisation(mass, tm) + hm + htr,
        })
    }
}

fn cubic(n: f64, [a, b, c, d]: [f64; 4]) -> f64 {
    ((a * n + b) * n + c) * n + d
}

fn coutinho2000(n: f64) -> [f64; 4] {
    let [tm, ttr] = if n < 16.0 {
        [[0.040, -2.2133, 46.197, -45.777], [-0.0038, -0.1159, 13.386, 108.79]]
    } else {
        [[0.0028, -0.3185, 13.559, 143.15], [0.0038, -0.4126, 16.741, 99.885]]
    };
    let [hm, htr] = if n < 19.0 {
        [[-0.0009, -0.0011, 3.6119, -16.282], [0.0009, 0.0011, 0.1668, 3.693]]
    } else {
        [[0.0036, -0.2376, 7.400, -34.814], [-0.0032, 0.2353, -3.912, 25.261]]
    };
    [cubic(n, tm), 1e3 * cubic(n, hm), cubic(n, ttr), 1e3 * cubic(n, htr)]
}

fn coutinho2006(n: f64) -> [f64; 4] {
    let tm = 421.63 - 1936412.0 * (-7.8945 * (n - 1.0).powf(0.07194)).exp();
    let ttr = 420.42 - 134784.0 * (-4.344 * (n + 6.592).powf(0.14627)).exp();
    let total = 3779.1 * n - 12654.0;
    let hm = if n < 42.0 { 1e3 * cubic(n, [0.00355, -0.2376, 7.400, -34.814]) } else { total };
    [tm, hm, ttr, total - hm]
}

fn polymorph(n: f64) -> [f64; 4] {
    if let Some(&(_, tm, hm, ttr, htr)) = MEASURED_ODD.iter().find(|row| f64::from(row.0) == n) {
        return [tm, hm * CALORIE, ttr, htr * CALORIE];
    }
    let [tm, hm, ttr, htr] = coutinho2006(n);
    // The published ΔHm jumps at C42. Past C36 its share of the total is held instead, and the
    // transition is not allowed above the melting point.
    let [_, last_hm, _, last_htr] = coutinho2006(36.0);
    let melting = if n > 36.0 { (hm + htr) * last_hm / (last_hm + last_htr) } else { hm };
    [tm, melting, ttr.min(tm), hm + htr - melting]
}

/// Equations 17-19 of Khussainova et al. 2025, which are in cal/mol.
fn nichita(mass: f64, tm: f64, ttr: f64) -> [f64; 4] {
    let (melting, transition) = if mass > 282.0 { (0.1186, 0.0577) } else { (0.1777, 0.0) };
    [tm, melting * CALORIE * mass * tm, ttr, transition * CALORIE * mass * ttr]
}

/// Morgan and Kobayashi's PERT2, with Twu's critical constants.
fn vaporisation(molar_mass: f64, temperature: f64) -> f64 {
    const EXPONENTS: [f64; 6] = [0.3333, 0.8333, 1.2083, 1.0, 2.0, 3.0];
    // The `chemicals` package has 0.080022 in the second row; the wax literature has 0.80022.
    const COEFFICIENTS: [[f64; 6]; 3] = [
        [5.2804, 12.865, 1.171, -13.116, 0.4858, -1.088],
        [0.80022, 273.23, 465.08, -638.51, -145.12, 74.049],
        [7.2543, -346.45, -610.48, 839.89, 160.05, -50.711],
    ];
    let critical = twu(molar_mass).1;
    let powers = EXPONENTS.map(|exponent| (1.0 - temperature / critical.temperature).powf(exponent));
    let [h0, h1, h2] = COEFFICIENTS.map(|row| crate::math::dot(&row, &powers));
    R * critical.temperature * (h0 + critical.acentric * (h1 + critical.acentric * h2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hexadecane_vaporises_with_the_known_enthalpy() {
        assert!((vaporisation(Family::Paraffin.molar_mass(16.0), 298.15) - 81_900.0).abs() < 50.0);
    }

    #[test]
    fn coutinho2000_matches_the_reference() {
        for line in include_str!("../../tests/reference/pure.csv").lines().skip(1) {
            let expected: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let pure = PropertySet::Coutinho2000.of_alkane(expected[0] as u32).unwrap();
            let (boiling, critical) = twu(Family::Paraffin.molar_mass(expected[0]));
            let (m, t) = (pure.melting, pure.transition);
            let ours = [
                m.temperature,
                t.temperature,
                m.enthalpy,
                t.enthalpy,
                pure.sublimation,
                boiling,
                critical.temperature,
                critical.pressure,
                critical.acentric,
            ];
            for (ours, expected) in ours.iter().zip(&expected[1..]) {
                assert!((ours / expected - 1.0).abs() < 1e-6, "{line}: {ours}");
            }
        }
    }

    #[test]
    fn measured_constants_are_those_of_the_dataset() {
        for line in include_str!("../../datasets/finke1954_pure.csv").lines().skip(2) {
            let row: Vec<f64> = line.split(',').filter_map(|cell| cell.parse().ok()).collect();
            let n = row[0] as u32;
            let melting = triclinic(n).unwrap_or(PropertySet::Polymorph.of_alkane(n).unwrap().melting);
            assert_eq!((melting.temperature, melting.enthalpy), (row[1], row[2] * CALORIE));
        }
    }

    #[test]
    fn polymorph_stays_sound_to_c100() {
        for n in 9..100 {
            let [a, b] = [n, n + 1].map(|n| PropertySet::Polymorph.of_alkane(n).unwrap());
            assert!(b.melting.temperature > a.melting.temperature && b.melting.temperature < 390.0);
            assert!(b.sublimation > a.sublimation && b.melting.enthalpy > a.melting.enthalpy && b.transition.enthalpy > 0.0);
        }
    }
}
