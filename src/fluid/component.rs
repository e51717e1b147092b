//! One component and the constants that every model may draw on.

use crate::error::{Error, Result};
use crate::math::Scalar;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The longest n-alkane in the library.
pub const LONGEST: u32 = 100;
const METHYLENE_MASS: f64 = 14.02658;
const HYDROGEN_MASS: f64 = 2.01588;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    #[serde(rename = "n-paraffin")]
    Paraffin,
    Isoparaffin,
    Naphthene,
    Aromatic,
    Olefin,
    Inorganic,
    /// Any other compound, such as an ester or an alcohol. Nothing is estimated for it.
    Other,
}

impl Family {
    pub fn parse(name: &str) -> Result<Self> {
        Self::parse_known(name).ok_or_else(|| {
            Error::unknown(
                "family",
                name,
                ["n-paraffin", "isoparaffin", "naphthene", "aromatic"],
            )
        })
    }

    /// The family of a row of a components table. Only there is `other` one: in an analysis it means the rest.
    pub fn of_compound(name: &str) -> Result<Self> {
        use Family::*;
        if name.trim().eq_ignore_ascii_case(Other.name()) {
            return Ok(Other);
        }
        let all = [
            Paraffin,
            Isoparaffin,
            Naphthene,
            Aromatic,
            Olefin,
            Inorganic,
            Other,
        ];
        Self::parse_known(name).ok_or_else(|| Error::unknown("family", name, all.map(Self::name)))
    }

    pub fn parse_known(name: &str) -> Option<Self> {
        let bare: String = name
            .to_lowercase()
            .chars()
            .filter(char::is_ascii_alphabetic)
            .collect();
        Some(match bare.trim_end_matches('s') {
            "nparaffin" | "nalkane" | "normalparaffin" | "normalalkane" | "normal"
            | "linearalkane" | "linearparaffin" => Self::Paraffin,
            "isoparaffin" | "isoalkane" | "iparaffin" | "ialkane" | "branchedalkane"
            | "branchedparaffin" => Self::Isoparaffin,
            "naphthene" | "naphthenic" | "cycloparaffin" | "cycloalkane" | "monocycloparaffin"
            | "dicycloparaffin" | "tricycloparaffin" | "monocycloalkane" | "dicycloalkane"
            | "tricycloalkane" | "mononaphthene" | "dinaphthene" | "polynaphthene"
            | "bicycloparaffin" => Self::Naphthene,
            "aromatic" | "alkylbenzene" | "cycloaromatic" | "diaromatic" | "monoaromatic"
            | "triaromatic" | "polyaromatic" | "naphthenoaromatic" | "naphthenicaromatic"
            | "alkylnaphthalene" | "indanestetralin" | "indanesandtetralin" => Self::Aromatic,
            "olefin" | "alkene" => Self::Olefin,
            "inorganic" => Self::Inorganic,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Paraffin => "n-paraffin",
            Self::Isoparaffin => "isoparaffin",
            Self::Naphthene => "naphthene",
            Self::Aromatic => "aromatic",
            Self::Olefin => "olefin",
            Self::Inorganic => "inorganic",
            Self::Other => "other",
        }
    }

    /// The molar mass of the family's member with `carbons` atoms: one ring, or none.
    pub fn molar_mass(self, carbons: f64) -> f64 {
        let hydrogen_pairs = match self {
            Self::Naphthene | Self::Olefin => 0.0,
            Self::Aromatic => -3.0,
            _ => 1.0,
        };
        METHYLENE_MASS * carbons + HYDROGEN_MASS * hydrogen_pairs
    }

    pub fn carbons(self, molar_mass: f64) -> f64 {
        (molar_mass - self.molar_mass(0.0)) / METHYLENE_MASS
    }
}

/// UNIFAC subgroups: name, R, Q (Larsen et al. 1987) and main group. Ring carbons have the sizes
/// of chain carbons, and a main group of their own so that a model can tell them apart.
pub const GROUPS: [(&str, f64, f64, usize); 8] = [
    ("CH3", 0.9011, 0.848, 0),
    ("CH2", 0.6744, 0.540, 0),
    ("CH", 0.4469, 0.228, 0),
    ("C", 0.2195, 0.0, 0),
    ("cCH2", 0.6744, 0.540, 1),
    ("cCH", 0.4469, 0.228, 1),
    ("ACH", 0.5313, 0.400, 2),
    ("AC", 0.3652, 0.120, 2),
];

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Critical {
    pub temperature: f64,
    pub pressure: f64,
    pub acentric: f64,
}

/// Twu's (1984) boiling point and critical constants of the n-alkane with this molar mass.
pub fn twu(molar_mass: f64) -> (f64, Critical) {
    // Past 1700 g/mol the boiling point overtakes the critical point and ω turns down.
    let molar_mass = molar_mass.clamp(16.0, 1700.0);
    let (t, n) = (molar_mass.ln(), Family::Paraffin.carbons(molar_mass));
    let boiling = (5.1264 + 2.71579 * t - 0.28659 * t * t - 39.8544 / t - 0.122488 / (t * t)).exp()
        - 13.7512 * t
        + 19.6197 * t * t;
    let reduced = 0.533272 + 3.43831e-4 * boiling + 2.526167e-7 * boiling.powi(2)
        - 1.65848e-10 * boiling.powi(3)
        + 4.60774e24 * boiling.powi(-13);
    let a = 1.0 - reduced;
    let pressure =
        (0.318317 + 0.099334 * a.sqrt() + 2.89698 * a + 3.0054 * a * a + 8.65163 * a.powi(4))
            .powi(2);
    let acentric = 0.0520750 + 0.0448946 * n - 0.000185397 * n * n;
    (
        boiling,
        Critical {
            temperature: boiling / reduced,
            pressure,
            acentric,
        },
    )
}

/// The carbon number, not always whole, of the n-alkane that boils at a temperature in K.
pub fn carbons_boiling_at(temperature: f64) -> f64 {
    let boiling = |carbons: u32| twu(Family::Paraffin.molar_mass(carbons.into())).0;
    let above = (2..=LONGEST)
        .find(|&carbons| boiling(carbons) >= temperature)
        .unwrap_or(LONGEST);
    let beyond = (temperature - boiling(above - 1)) / (boiling(above) - boiling(above - 1));
    f64::from(above - 1) + beyond.clamp(0.0, 1.0)
}

/// What is estimated for a hydrocarbon, and has to be given for any other compound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Constant {
    Carbons,
    Critical,
    Volume,
    Groups,
}

impl Constant {
    /// With its columns in a components table.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Carbons => "a `carbon_number`",
            Self::Critical => "critical constants (`Tc_K`, `Pc_MPa`, `acentric`)",
            Self::Volume => "a liquid volume (`V25_cm3_mol`)",
            Self::Groups => "hydrocarbon UNIFAC `groups`",
        }
    }
}

/// What the crystal of a user's own solute has besides its melting point.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Solute {
    /// Temperature and enthalpy of a solid-solid transition, in K and J/mol.
    pub transition: Option<(f64, f64)>,
    /// Cp(liquid) − Cp(solid), J/(mol K).
    pub heat_capacity: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Component {
    pub name: Arc<str>,
    pub family: Family,
    pub carbons: f64,
    pub molar_mass: f64,
    pub critical: Critical,
    /// The liquid's molar volume in cm³/mol is `volume[0] + volume[1] T`.
    pub volume: [f64; 2],
    /// How many of each of [`GROUPS`].
    pub groups: [f64; 8],
    /// Melting temperature and enthalpy of a solvent or a solute that freezes.
    pub freezing: Option<(f64, f64)>,
    /// A solute freezes wherever there are pure solids. The library's solvents do only if the property set says so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solute: Option<Solute>,
    /// The constants that nobody gave. Their fields hold placeholders, which no model may use.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unknown: Vec<Constant>,
}

impl Component {
    /// A family's member with `carbons` atoms, which need not be a whole number. Naphthenes are
    /// alkylcyclohexanes, aromatics are alkylbenzenes, and isoparaffins have one methyl branch.
    pub fn of_family(name: &str, family: Family, carbons: f64) -> Self {
        // Volumes: Elbro's GCVOL for chains; methylcyclohexane or toluene plus CH2 for rings.
        const CH2: [f64; 2] = [12.52, 0.01294];
        let chain = [2.0 * 18.96, 2.0 * 0.04558];
        let side = (carbons - 6.0).max(0.0);
        let (methyl, ch2) = (side.min(1.0), (side - 1.0).max(0.0));
        let (base, base_carbons, groups) = match family {
            Family::Naphthene => (
                [84.50, 0.1470],
                7.0,
                [
                    methyl,
                    ch2,
                    0.,
                    0.,
                    carbons.min(6.0) - methyl,
                    methyl,
                    0.,
                    0.,
                ],
            ),
            Family::Aromatic => (
                [71.95, 0.1171],
                7.0,
                [
                    methyl,
                    ch2,
                    0.,
                    0.,
                    0.,
                    0.,
                    carbons.min(6.0) - methyl,
                    methyl,
                ],
            ),
            Family::Isoparaffin if carbons >= 4.0 => {
                (chain, 2.0, [3.0, carbons - 4.0, 1.0, 0., 0., 0., 0., 0.])
            }
            _ => (chain, 2.0, [2.0, carbons - 2.0, 0., 0., 0., 0., 0., 0.]),
        };
        let molar_mass = family.molar_mass(carbons);
        Self {
            name: name.into(),
            family,
            carbons,
            molar_mass,
            critical: twu(molar_mass).1,
            volume: [0, 1].map(|k| base[k] + (carbons - base_carbons) * CH2[k]),
            groups,
            freezing: None,
            solute: None,
            unknown: Vec::new(),
        }
    }

    /// A pseudo-component that never crystallises.
    pub fn pseudo(name: &str, family: Family, molar_mass: f64) -> Result<Arc<Self>> {
        if !(50.0..=5000.0).contains(&molar_mass)
            || matches!(family, Family::Inorganic | Family::Paraffin | Family::Other)
        {
            return Err(Error::input(
                format!(
                    "`{name}` cannot be a pseudo-component: {} of {molar_mass:.1} g/mol",
                    family.name()
                ),
                "a pseudo-component is an isoparaffin, naphthene or aromatic of 50-5000 g/mol; name others exactly",
            ));
        }
        Ok(Arc::new(Self::of_family(
            name,
            family,
            family.carbons(molar_mass),
        )))
    }

    /// The carbon number of an n-alkane.
    pub fn chain(&self) -> Option<u32> {
        (self.family == Family::Paraffin).then_some(self.carbons as u32)
    }

    /// Butanes and everything lighter.
    pub fn is_gas(&self) -> bool {
        self.critical.temperature < 450.0 && self.carbons < 4.5 && !self.lacks(Constant::Critical)
    }

    pub fn lacks(&self, constant: Constant) -> bool {
        self.unknown.contains(&constant)
    }

    pub fn liquid_volume<D: Scalar>(&self, temperature: D) -> D {
        temperature * self.volume[1] + self.volume[0]
    }

    /// Van der Waals volume, cm³/mol.
    pub fn hard_volume(&self) -> f64 {
        match self.family {
            Family::Paraffin => 27.34 + 10.23 * (self.carbons - 2.0),
            _ => {
                15.17
                    * self
                        .groups
                        .iter()
                        .zip(GROUPS)
                        .map(|(count, group)| count * group.1)
                        .sum::<f64>()
            }
        }
    }

    /// Surface area in chain, ring and aromatic groups.
    pub fn areas(&self) -> [f64; 3] {
        let mut areas = [0.0; 3];
        self.groups
            .iter()
            .zip(GROUPS)
            .for_each(|(count, group)| areas[group.3] += count * group.2);
        areas
    }

    /// ln of Wilson's estimate of the vapour-liquid ratio.
    pub fn ln_volatility(&self, temperature: f64, ln_pressure: f64) -> f64 {
        let Critical {
            temperature: tc,
            pressure: pc,
            acentric,
        } = self.critical;
        pc.ln() - ln_pressure + 5.373 * (1.0 + acentric) * (1.0 - tc / temperature)
    }
}
