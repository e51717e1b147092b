//! Parameters that every model has, since they describe the sample and the instrument and not the thermodynamics.

use super::parameters::{Declared, Scope};
use crate::fluid::recipe::MOST_PARAFFIN;
use crate::fluid::tail::END_BOUNDS;

pub const SHARE: Declared = Declared::optional(
    "paraffin_share",
    Scope::Global,
    (1e-5, MOST_PARAFFIN),
    "",
    "share of n-paraffin in each cut up to C20; replaces the recipe's",
);
pub const DECAY: Declared = Declared::optional(
    "paraffin_decay",
    Scope::Global,
    (0.1, 1.0),
    "",
    "factor by which that share falls with each further carbon",
);
pub const END: Declared = Declared::optional(
    "paraffin_end",
    Scope::Global,
    END_BOUNDS,
    "",
    "carbon number about which the cuts' n-paraffins end",
);
pub const PLUS_MOLAR_MASS: Declared = Declared::optional(
    "plus_molar_mass",
    Scope::Global,
    (70.0, 2000.0),
    "g/mol",
    "replaces the plus fraction's molar mass",
);
pub const GAS_OIL_RATIO: Declared = Declared::optional(
    "gas_oil_ratio",
    Scope::Global,
    (1e-3, 1e6),
    "Sm³/Sm³",
    "replaces the ratio of a recombination",
);
pub const RECIPE: &[&Declared] = &[&SHARE, &DECAY, &END, &PLUS_MOLAR_MASS, &GAS_OIL_RATIO];

/// It carries the model's held-out error of a WAT under gas, which only a live oil's wax can narrow.
pub const GAS_SHIFT: Declared = Declared::global(
    "gas_shift",
    0.0,
    (-50.0, 50.0),
    "K",
    "added to `temperature_shift` where the fluid holds gas under pressure",
);

const fn threshold(name: &'static str, assumed: f64) -> Declared {
    Declared::global(
        name,
        assumed,
        (1e-4, 20.0),
        "mass %",
        "the least solid that this instrument sees",
    )
}

const fn undercooling(name: &'static str, assumed: f64) -> Declared {
    Declared::global(
        name,
        assumed,
        (-5.0, 20.0),
        "K",
        "how far below equilibrium this instrument sees it on cooling",
    )
}

// These defaults are assumptions. Those that were fitted are replaced, in every preset, by the fitted values.
pub const FREEZING_POINT_THRESHOLD: Declared = threshold("freezing_point_threshold", 0.3);
pub const CLOUD_POINT_THRESHOLD: Declared = threshold("cloud_point_threshold", 0.1);
pub const CLOUD_POINT_UNDERCOOLING: Declared = undercooling("cloud_point_undercooling", 1.0);
pub const MICROSCOPE_THRESHOLD: Declared = threshold("microscope_threshold", 0.02);
pub const MICROSCOPE_UNDERCOOLING: Declared = undercooling("microscope_undercooling", 1.0);
pub const DSC_THRESHOLD: Declared = threshold("dsc_threshold", 0.2);
pub const DSC_UNDERCOOLING: Declared = undercooling("dsc_undercooling", 1.0);
pub const UNKNOWN_THRESHOLD: Declared = threshold("unknown_threshold", 0.005);
pub const UNKNOWN_UNDERCOOLING: Declared = Declared {
    bounds: (-15.0, 20.0),
    ..undercooling("unknown_undercooling", 0.0)
};
/// In 14 Alaskan crudes wax disappears 4-13 K above where a microscope sees it appear: Anyanwu, MS thesis, University of
/// Alaska Fairbanks (2007).
pub const WDT_UNDERCOOLING: Declared = Declared {
    bounds: (-30.0, 5.0),
    ..undercooling("wdt_undercooling", -8.0)
};
pub const INSTRUMENTS: &[&Declared] = &[
    &FREEZING_POINT_THRESHOLD,
    &CLOUD_POINT_THRESHOLD,
    &CLOUD_POINT_UNDERCOOLING,
    &MICROSCOPE_THRESHOLD,
    &MICROSCOPE_UNDERCOOLING,
    &DSC_THRESHOLD,
    &DSC_UNDERCOOLING,
    &UNKNOWN_THRESHOLD,
    &UNKNOWN_UNDERCOOLING,
    &WDT_UNDERCOOLING,
];

/// What real oils show, where the first two editions assumed the defaults above. See `docs/real-oils.md`.
pub const OF_REAL_OILS: &[(&str, f64)] = &[
    (MICROSCOPE_THRESHOLD.name, 0.001),
    (MICROSCOPE_UNDERCOOLING.name, 0.0),
    (DSC_THRESHOLD.name, 0.005),
];

pub fn is_of_instrument(name: &str) -> bool {
    INSTRUMENTS.iter().any(|parameter| parameter.name == name)
}

pub fn is_of_recipe(name: &str) -> bool {
    RECIPE.iter().any(|parameter| parameter.name == name)
}
