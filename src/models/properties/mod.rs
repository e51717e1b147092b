//! Melting and transition properties of the pure n-alkanes. A source is one file here, and one line in the list below.

mod coutinho2000;
mod coutinho2006;
mod khussainova2025;
mod lira_galeana;
mod melting;
mod nichita;
mod polymorph;
mod polymorph2;
mod provost1998;
mod source;
mod vaporisation;
mod won;

pub use melting::{Change, Melting};
pub use source::Crystals;

use super::crystal::{Crystal, Form};
use super::parameters::{Declared, Values};
use crate::fluid::component::LONGEST;
use crate::fluid::{Component, Family};
use crate::math::Scalar;
use source::Source;
use std::sync::OnceLock;
use vaporisation::vaporisation;

macro_rules! sources {
    ($($(#[$about:meta])* $variant:ident => $module:ident,)*) => {
        /// A source of pure-component properties.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(rename_all = "kebab-case")]
        pub enum PropertySet {
            $($(#[$about])* $variant,)*
        }

        impl PropertySet {
            const COUNT: usize = [$(Self::$variant),*].len();

            fn correlate(self, carbons: f64, molar_mass: f64) -> Option<[f64; 4]> {
                match self { $(Self::$variant => $module::Set::correlate(carbons, molar_mass),)* }
            }

            fn own_parameters(self) -> &'static [&'static Declared] {
                match self { $(Self::$variant => $module::Set::PARAMETERS,)* }
            }

            /// The form of a solid solution that is not the rotator.
            pub fn solution_form(self) -> Form {
                match self { $(Self::$variant => $module::Set::SOLUTION,)* }
            }

            pub fn rotator<D: Scalar>(self, crystals: &Crystals<D>, component: &Component, pure: &Melting<D>) -> Crystal<D> {
                match self { $(Self::$variant => $module::Set::rotator(crystals, component, pure),)* }
            }

            pub fn in_solution<D: Scalar>(self, crystals: &Crystals<D>, component: &Component, pure: &Melting<D>) -> Crystal<D> {
                match self { $(Self::$variant => $module::Set::in_solution(crystals, component, pure),)* }
            }

            pub fn pure<D: Scalar>(
                self,
                crystals: &Crystals<D>,
                component: &Component,
                pure: &Melting<D>,
                among_solutions: bool,
            ) -> Option<(Form, Crystal<D>)> {
                match self { $(Self::$variant => $module::Set::pure(crystals, component, pure, among_solutions),)* }
            }

            pub fn solvent<D: Scalar>(self, crystals: &Crystals<D>, component: &Component) -> Option<Crystal<D>> {
                match self { $(Self::$variant => $module::Set::solvent(crystals, component),)* }
            }
        }
    };
}

sources! {
    /// Coutinho 2000, equations A.9-A.17. C9-C40.
    Coutinho2000 => coutinho2000,
    /// Coutinho et al. 2006. C9 and up.
    Coutinho2006 => coutinho2006,
    /// Provost et al. 1998, Table 1. C26 and C28.
    Provost1998 => provost1998,
    /// Won's melting point and enthalpy.
    Won => won,
    /// Won's melting point, with Nichita's transition temperature and enthalpies.
    Nichita => nichita,
    /// Lira-Galeana's melting point and enthalpy, meant for naphthenes and aromatics.
    LiraGaleana => lira_galeana,
    /// Khussainova et al. 2025, equations 33 and 35, with Nichita's enthalpies.
    Khussainova2025 => khussainova2025,
    /// Measured values where there are any, else Coutinho et al. 2006; even chains have a crystal of their own.
    Polymorph => polymorph,
    /// The same with the heat capacities of calorimetry, and with light n-alkanes that freeze.
    Polymorph2 => polymorph2,
}

/// No n-alkane with fewer carbon atoms than this crystallises.
pub const LIGHTEST_FORMER: u32 = 5;

impl PropertySet {
    pub fn name(self) -> String {
        serde_json::to_value(self)
            .ok()
            .and_then(|name| name.as_str().map(str::to_owned))
            .unwrap_or_default()
    }

    pub fn parameters(self) -> Vec<&'static Declared> {
        [source::ADJUSTMENTS, self.own_parameters()].concat()
    }

    pub fn crystals<D: Scalar>(self, values: Values<'_, D>) -> Crystals<'_, D> {
        Crystals::new(values, self.own_parameters())
    }

    /// The properties of the n-alkane with `carbons` atoms, if the set covers it.
    pub fn of_alkane(self, carbons: u32) -> Option<Melting> {
        static TABLES: [OnceLock<Vec<Option<Melting>>>; PropertySet::COUNT] =
            [const { OnceLock::new() }; PropertySet::COUNT];
        let row = |n: u32| self.of_molar_mass(Family::Paraffin.molar_mass(n.into()));
        *TABLES[self as usize]
            .get_or_init(|| (0..=LONGEST).map(row).collect())
            .get(carbons as usize)?
    }

    /// The properties of an n-alkane of any molar mass, such as the mean of a mixture.
    pub fn of_molar_mass(self, mass: f64) -> Option<Melting> {
        let exact = Family::Paraffin.carbons(mass);
        let carbons = if (exact - exact.round()).abs() < 1e-6 {
            exact.round()
        } else {
            exact
        };
        let [tm, hm, ttr, htr] = self
            .correlate(carbons, mass)
            .filter(|_| carbons >= LIGHTEST_FORMER.into())?;
        Some(Melting {
            melting: Change {
                temperature: tm,
                enthalpy: hm,
            },
            transition: Change {
                temperature: ttr,
                enthalpy: htr,
            },
            sublimation: vaporisation(mass, tm) + hm + htr,
            has_stated_melting_point: false,
            has_stated_enthalpy: false,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::polymorph::triclinic;
    use super::*;
    use crate::fluid::component::twu;
    use crate::fluid::units::CALORIE;

    #[test]
    fn hexadecane_vaporises_with_the_known_enthalpy() {
        assert!((vaporisation(Family::Paraffin.molar_mass(16.0), 298.15) - 81_900.0).abs() < 50.0);
    }

    #[test]
    fn coutinho2000_matches_the_reference() {
        for line in include_str!("../../../tests/reference/pure.csv")
            .lines()
            .skip(1)
        {
            let expected: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let pure = PropertySet::Coutinho2000
                .of_alkane(expected[0] as u32)
                .unwrap();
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
        for line in include_str!("../../../datasets/finke1954_pure.csv")
            .lines()
            .skip(2)
        {
            let row: Vec<f64> = line
                .split(',')
                .filter_map(|cell| cell.parse().ok())
                .collect();
            let n = row[0] as u32;
            let melting =
                triclinic(n).unwrap_or(PropertySet::Polymorph.of_alkane(n).unwrap().melting);
            assert_eq!(
                (melting.temperature, melting.enthalpy),
                (row[1], row[2] * CALORIE)
            );
        }
    }

    #[test]
    fn polymorph_stays_sound_to_c100() {
        for n in 9..100 {
            let [a, b] = [n, n + 1].map(|n| PropertySet::Polymorph.of_alkane(n).unwrap());
            assert!(b.melting.temperature > a.melting.temperature && b.melting.temperature < 390.0);
            assert!(
                b.sublimation > a.sublimation
                    && b.melting.enthalpy > a.melting.enthalpy
                    && b.transition.enthalpy > 0.0
            );
        }
    }
}
