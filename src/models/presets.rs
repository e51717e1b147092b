//! The named models.

use super::liquid::FluidPart as F;
use super::pressure::PressureRule as Rule;
use super::properties::PropertySet as Set;
use super::solid::SolidPart as S;
use super::support::{self, Limit};
use crate::error::{Error, Result};
use crate::fluid::characterise::Edition;

/// An alias of the newest model of our own, which campaigns follow as it improves.
pub const DEFAULT: &str = "polymorph";
/// The defaults of the releases. Once released they never change, and they inherit from nothing that can.
pub const FIRST_DEFAULT: &str = "polymorph-1";
pub const SECOND_DEFAULT: &str = "polymorph-2";
pub const THIRD_DEFAULT: &str = "polymorph-3";
const NEWEST: &str = THIRD_DEFAULT;

pub struct Preset {
    pub name: &'static str,
    pub citation: &'static str,
    pub fluid: F,
    pub solids: &'static [S],
    pub properties: Set,
    /// The shortest n-alkane that crystallises. The property set decides the longest.
    pub lightest_former: u32,
    pub pressure: Rule,
    pub parameters: &'static [(&'static str, f64)],
    /// More values, as the CSV that a campaign of ours wrote.
    pub regressed: &'static str,
    pub fitted: Fitted,
    /// Where its measurements stop. A published model states its own range instead.
    pub support: &'static [Limit],
    /// Its errors on held-out measurements, as the CSV that a campaign of ours wrote. They give it bands.
    pub errors: &'static str,
    pub edition: Edition,
}

/// What a preset's values were fitted to, as far as that bears on measurements that a user may hold.
#[derive(Clone, Copy)]
pub struct Fitted {
    pub parameters: fn() -> Vec<&'static str>,
    /// Patterns of shipped point tables, each with its table of fluids if it has one.
    pub datasets: &'static [(&'static str, Option<&'static str>)],
    /// Mixtures whose measurements are not shipped.
    pub systems: &'static [&'static [&'static str]],
}

const NOT_FITTED: Fitted = Fitted {
    parameters: Vec::new,
    datasets: &[],
    systems: &[],
};
const THIRD_VALUES: &str = include_str!("../../results/polymorph.parameters.csv");
const SECOND_VALUES: &str = include_str!("../../results/polymorph-2.parameters.csv");
const FIRST_VALUES: &str = include_str!("../../results/polymorph-1.parameters.csv");
/// `polymorph-1` was fitted to the first ten.
const FIRST_DATASETS: usize = 10;
const SECOND_DATA: &[(&str, Option<&str>)] = &[
    ("datasets/milhet2005_*.csv", None),
    ("datasets/fpe2019_*.csv", None),
    ("datasets/morawski2005_*.csv", None),
    ("datasets/jennings2005_*.csv", None),
    ("datasets/jced20*.csv", None),
    ("datasets/jct2012_*.csv", None),
    ("datasets/tca2006_*.csv", None),
    ("datasets/gregorowicz2006_C3_C40.csv", None),
    (
        "datasets/dasilva2017_wat.csv",
        Some("datasets/dasilva2017_fluids.csv"),
    ),
    (
        "datasets/dasilva2017_curve.csv",
        Some("datasets/dasilva2017_fluids.csv"),
    ),
    (
        "datasets/crc_av3322_wat.csv",
        Some("datasets/crc_av3322_fluids.csv"),
    ),
    ("datasets/ajftd_wat.csv", Some("datasets/ajftd_fluids.csv")),
    (
        "datasets/mueller2016_wat.csv",
        Some("datasets/mueller2016_fluids.csv"),
    ),
    ("datasets/oakley2017_C16.csv", None),
    ("datasets/zhou2026_heptane.csv", None),
    ("datasets/eutectics_mole.csv", None),
    ("datasets/gregorowicz2006_ethene_C20.csv", None),
    ("datasets/saturation/*.csv", None),
];

/// The instruments that were fitted with an edition's default model. Every model of that edition is given them.
pub fn instruments(edition: Edition) -> impl Iterator<Item = (&'static str, f64)> {
    let (of_real_oils, values) = match edition {
        Edition::First | Edition::Second => (&[][..], SECOND_VALUES),
        Edition::Third => (super::sample::OF_REAL_OILS, THIRD_VALUES),
    };
    let fitted = values_in(values).filter(|(name, _)| super::sample::is_of_instrument(name));
    of_real_oils.iter().copied().chain(fitted)
}

const POLYMORPH_1: Preset = Preset {
    name: FIRST_DEFAULT,
    citation: "waxfit's own model as it was first released; see docs/polymorph.md",
    fluid: F::Joined,
    solids: &[S::Misfit, S::Rotator, S::Pure],
    properties: Set::Polymorph,
    lightest_former: 9,
    pressure: Rule::MeltingLine,
    parameters: &[("size_exponent", 1.0 / 3.0)],
    regressed: FIRST_VALUES,
    fitted: Fitted {
        parameters: || values_in(FIRST_VALUES).map(|(name, _)| name).collect(),
        datasets: SECOND_DATA.split_at(FIRST_DATASETS).0,
        systems: &[],
    },
    support: support::FIRST_POLYMORPH,
    errors: "",
    edition: Edition::First,
};

const POLYMORPH_2: Preset = Preset {
    name: SECOND_DEFAULT,
    citation: "waxfit's own model; see docs/polymorph.md",
    properties: Set::Polymorph2,
    regressed: SECOND_VALUES,
    fitted: Fitted {
        parameters: || values_in(SECOND_VALUES).map(|(name, _)| name).collect(),
        datasets: SECOND_DATA,
        systems: &[],
    },
    support: support::SECOND_POLYMORPH,
    errors: include_str!("../../results/polymorph-2.errors.csv"),
    edition: Edition::Second,
    ..POLYMORPH_1
};

const POLYMORPH_3: Preset = Preset {
    name: THIRD_DEFAULT,
    parameters: &[("end_energy_slope", -1.0)],
    regressed: THIRD_VALUES,
    fitted: Fitted {
        parameters: || values_in(THIRD_VALUES).map(|(name, _)| name).collect(),
        datasets: SECOND_DATA,
        systems: &[],
    },
    errors: include_str!("../../results/polymorph.errors.csv"),
    edition: Edition::Third,
    ..POLYMORPH_2
};

/// Every name that a user may give, the default first.
pub fn names() -> impl Iterator<Item = &'static str> {
    std::iter::once(DEFAULT).chain(PRESETS.iter().map(|preset| preset.name))
}

/// One name for each model: the newest of our own goes by its alias.
pub fn distinct() -> impl Iterator<Item = &'static str> {
    names().filter(|name| *name != NEWEST)
}

pub fn named(name: &str) -> Result<&'static Preset> {
    let name = if name == DEFAULT { NEWEST } else { name };
    PRESETS
        .iter()
        .find(|preset| preset.name == name)
        .ok_or_else(|| Error::unknown("model", name, names()))
}

const COUTINHO: Preset = Preset {
    name: "coutinho2000",
    citation: "Coutinho, Energy Fuels 14 (2000) 625, doi:10.1021/ef990203c",
    fluid: F::FloryUnifac,
    solids: &[S::Uniquac],
    properties: Set::Coutinho2000,
    lightest_former: 9,
    pressure: Rule::None,
    parameters: &[],
    regressed: "",
    fitted: NOT_FITTED,
    support: &[],
    errors: "",
    // A campaign that names a published model keeps its numbers.
    edition: Edition::Second,
};

// In Provost's Table 2, index 1 is the heavy alkane and 2 is heptane, whatever the equations'
// subscripts say. The ideal pair of the ternary is C26-C28.
const PROVOST: Preset = Preset {
    name: "provost1998-nrtl",
    citation: "Provost, Chevallier, Bouroukba, Dirand, Ruffier-Meray, Béhar, Rev. IFP 53 (1998) 27, doi:10.2516/ogst:1998005",
    fluid: F::Nrtl,
    solids: &[S::Pure, S::Margules],
    properties: Set::Provost1998,
    parameters: &[
        ("nrtl_dg12/n-C26/n-C7", 9978.0),
        ("nrtl_dg21/n-C26/n-C7", -3008.0),
        ("nrtl_dg12/n-C28/n-C7", 9749.0),
        ("nrtl_dg21/n-C28/n-C7", -2620.0),
        ("nrtl_dg12/n-C28/n-C26", 0.0),
        ("nrtl_dg21/n-C28/n-C26", 0.0),
    ],
    fitted: Fitted {
        parameters: || {
            vec![
                "nrtl_dg12/n-C26/n-C7",
                "nrtl_dg21/n-C26/n-C7",
                "nrtl_dg12/n-C28/n-C7",
                "nrtl_dg21/n-C28/n-C7",
            ]
        },
        systems: &[&["n-C7", "n-C26"], &["n-C7", "n-C28"]],
        ..NOT_FITTED
    },
    ..COUTINHO
};

const WON: Preset = Preset {
    name: "won1986",
    citation: "Won, Fluid Phase Equilib. 30 (1986) 265, doi:10.1016/0378-3812(86)80061-9",
    fluid: F::Regular,
    solids: &[S::Regular],
    properties: Set::Won,
    lightest_former: 7,
    ..COUTINHO
};

static PRESETS: [Preset; 14] = [
    POLYMORPH_3,
    POLYMORPH_2,
    POLYMORPH_1,
    COUTINHO,
    Preset {
        name: "coutinho2006",
        citation: "Coutinho, Edmonds, Moorwood, Szczepanski, Zhang, Energy Fuels 20 (2006) 1081, doi:10.1021/ef050082i",
        properties: Set::Coutinho2006,
        ..COUTINHO
    },
    Preset {
        name: "coutinho-wilson",
        solids: &[S::Wilson],
        ..COUTINHO
    },
    Preset {
        name: "ideal-solid",
        solids: &[S::Ideal],
        ..COUTINHO
    },
    Preset {
        name: "sansot2005",
        citation: "Sansot, Pauly, Daridon, Coutinho, AIChE J. 51 (2005) 2089, doi:10.1002/aic.10434",
        fluid: F::PengRobinson,
        solids: &[S::Wilson],
        properties: Set::Coutinho2006,
        lightest_former: 11,
        pressure: Rule::Poynting,
        parameters: &[("xi_per_paraffin", 3.537e-3)],
        ..COUTINHO
    },
    Preset {
        name: "ghafourian2026",
        citation: "Ghafourian, Fani Kheshti, Saei Moghaddam, Chem. Process Des. 5 (2026) 54, doi:10.22111/cpd.2025.52907.1071",
        fluid: F::Ideal,
        solids: &[S::Wilson],
        pressure: Rule::Slope,
        // The paper gives no slope. Ours was chosen while looking at its errors on these points.
        fitted: Fitted {
            parameters: || vec!["alpha"],
            datasets: &[("datasets/milhet2005_*.csv", None)],
            systems: &[],
        },
        ..COUTINHO
    },
    PROVOST,
    Preset {
        name: "provost1998-margules",
        fluid: F::Margules,
        parameters: &[
            ("margules_a/n-C26/n-C7", -154.0),
            ("margules_b/n-C26/n-C7", 1956.0),
            ("margules_a/n-C28/n-C7", 650.0),
            ("margules_b/n-C28/n-C7", 1635.0),
            ("margules_a/n-C28/n-C26", 0.0),
            ("margules_b/n-C28/n-C26", 0.0),
        ],
        fitted: Fitted {
            parameters: || {
                vec![
                    "margules_a/n-C26/n-C7",
                    "margules_b/n-C26/n-C7",
                    "margules_a/n-C28/n-C7",
                    "margules_b/n-C28/n-C7",
                ]
            },
            ..PROVOST.fitted
        },
        ..PROVOST
    },
    WON,
    Preset {
        name: "khussainova2025",
        citation: "Khussainova et al., Eng. Technol. Appl. Sci. Res. 15 (2025) 21505, doi:10.48084/etasr.9644",
        properties: Set::Khussainova2025,
        ..WON
    },
    Preset {
        name: "multisolid",
        citation: "Lira-Galeana, Firoozabadi, Prausnitz, AIChE J. 42 (1996) 239, doi:10.1002/aic.690420120; Nichita, Goual, Firoozabadi, SPE Prod. Facil. 16 (2001) 250",
        fluid: F::PengRobinson,
        solids: &[S::Pure],
        properties: Set::Nichita,
        pressure: Rule::Poynting,
        ..WON
    },
];

/// The rows of a CSV of names and values.
pub fn values_in(table: &'static str) -> impl Iterator<Item = (&'static str, f64)> {
    table.lines().filter_map(|line| {
        let mut cells = line.split(',');
        Some((cells.next()?, cells.next()?.parse().ok()?))
    })
}
