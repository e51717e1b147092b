//! What a formula may set, and what it sees.

use crate::models::liquid::NRTL_ALPHA;
use crate::models::parameters::{Declared, Scope};
use crate::models::solid::XI;

/// What a formula sees, besides its coefficients.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    Carbons,
    MolarMass,
    FirstCarbons,
    SecondCarbons,
    FirstMolarMass,
    SecondMolarMass,
    Formers,
    Temperature,
    MeltingTemperature,
    TransitionTemperature,
}

impl Variable {
    /// Each with its name, its unit and its meaning.
    pub const ALL: [(Self, &str, &str, &str); 10] = [
        (Self::Carbons, "n", "", "the component's carbon number"),
        (Self::MolarMass, "M", "g/mol", "the component's molar mass"),
        (
            Self::FirstCarbons,
            "n_i",
            "",
            "the carbon number of a pair's first: the heavier, unless the key names it",
        ),
        (
            Self::SecondCarbons,
            "n_j",
            "",
            "the carbon number of a pair's second",
        ),
        (
            Self::FirstMolarMass,
            "M_i",
            "g/mol",
            "the molar mass of a pair's first",
        ),
        (
            Self::SecondMolarMass,
            "M_j",
            "g/mol",
            "the molar mass of a pair's second",
        ),
        (
            Self::Formers,
            "formers",
            "",
            "how many of the fluid's n-alkanes can crystallise",
        ),
        (
            Self::Temperature,
            "T",
            "K",
            "the temperature of the state being solved",
        ),
        (
            Self::MeltingTemperature,
            MELTING_TEMPERATURE.name,
            "K",
            "the component's, from its formula if it has one",
        ),
        (
            Self::TransitionTemperature,
            TRANSITION_TEMPERATURE.name,
            "K",
            "the component's, from its formula if it has one",
        ),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|own| own.1 == name).map(|own| own.0)
    }
}

const fn of_former(
    name: &'static str,
    bounds: (f64, f64),
    unit: &'static str,
    meaning: &'static str,
) -> Declared {
    Declared::optional(name, Scope::Component, bounds, unit, meaning)
}

pub const MELTING_TEMPERATURE: Declared =
    of_former("melting_temperature", (50.0, 600.0), "K", "of each former");
pub const MELTING_ENTHALPY: Declared =
    of_former("melting_enthalpy", (100.0, 1e6), "J/mol", "of each former");
pub const TRANSITION_TEMPERATURE: Declared = of_former(
    "transition_temperature",
    (50.0, 600.0),
    "K",
    "of each former's solid-solid transition",
);
pub const TRANSITION_ENTHALPY: Declared = of_former(
    "transition_enthalpy",
    (0.0, 1e6),
    "J/mol",
    "of each former's solid-solid transition; 0 for none",
);
pub const HEAT_CAPACITY: Declared = of_former(
    "heat_capacity",
    (-1e4, 1e4),
    "J/(mol K)",
    "Cp(liquid) − Cp(solid) of each former; it is integrated from T to the melting point",
);
const XI_OF_PAIR: Declared = Declared {
    scope: Scope::Pair,
    meaning: "ξ of the fluid, or of each pair of formers",
    ..XI
};
const ALPHA_OF_PAIR: Declared = Declared {
    scope: Scope::Pair,
    ..NRTL_ALPHA
};

/// Something that a formula may set.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// A value outside its bounds cannot be.
    pub declared: &'static Declared,
    pub sees: &'static [Variable],
    /// The parameters of the built-in rule, which a formula leaves without effect.
    pub replaces: &'static [&'static str],
}

impl Target {
    /// For a model whose parts have these parameters.
    pub fn all(parameters: &[&'static Declared]) -> Vec<Self> {
        use Variable::*;
        const OF_FORMER: &[Variable] = &[
            Carbons,
            MolarMass,
            Formers,
            Temperature,
            MeltingTemperature,
            TransitionTemperature,
        ];
        const OF_PAIR: &[Variable] = &[
            FirstCarbons,
            SecondCarbons,
            FirstMolarMass,
            SecondMolarMass,
            Formers,
            Temperature,
        ];
        const CAPACITIES: &[&str] = &[
            "heat_capacity_ends",
            "heat_capacity_rise",
            "rotator_heat_capacity",
            "pedersen_heat_capacity",
        ];
        let target = |declared, sees, replaces| Self {
            declared,
            sees,
            replaces,
        };
        let of_formers = [
            target(&MELTING_TEMPERATURE, &OF_FORMER[..4], &[]),
            target(&TRANSITION_TEMPERATURE, &OF_FORMER[..5], &[]),
            target(&MELTING_ENTHALPY, OF_FORMER, &[]),
            target(&TRANSITION_ENTHALPY, OF_FORMER, &[]),
            target(&HEAT_CAPACITY, OF_FORMER, CAPACITIES),
        ];
        let of_pairs = parameters.iter().filter_map(|&own| match own.scope {
            _ if own.name == XI.name => Some(target(&XI_OF_PAIR, OF_PAIR, &["xi_per_paraffin"])),
            _ if own.name == NRTL_ALPHA.name => Some(target(&ALPHA_OF_PAIR, OF_PAIR, &[])),
            Scope::Pair => Some(target(own, OF_PAIR, &[])),
            _ => None,
        });
        of_formers.into_iter().chain(of_pairs).collect()
    }
}
