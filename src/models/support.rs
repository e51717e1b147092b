//! Where measurements stop supporting our own model.

use crate::fluid::{Component, Fluid, petroleum};

/// A warning, and the states that deserve it.
#[derive(Debug)]
pub struct Limit {
    pub warning: &'static str,
    pub is_passed: fn(&Extent) -> bool,
}

/// What a fluid and a pressure ask of a model.
pub struct Extent<'a> {
    fluid: &'a Fluid,
    pressure: f64,
    longest: u32,
}

/// Components below this mole fraction ask nothing.
const TRACE: f64 = 1e-10;

impl<'a> Extent<'a> {
    pub fn of(fluid: &'a Fluid, pressure: f64) -> Self {
        let mut extent = Self {
            fluid,
            pressure,
            longest: 0,
        };
        extent.longest = extent
            .present()
            .filter_map(Component::chain)
            .max()
            .unwrap_or(0);
        extent
    }

    fn present(&self) -> impl Iterator<Item = &'a Component> + use<'a> {
        self.fluid
            .components
            .iter()
            .zip(&self.fluid.fractions)
            .filter(|(_, x)| **x > TRACE)
            .map(|(component, _)| &**component)
    }
}

/// Some warnings, with the opening that they share said once.
pub fn in_one_sentence<'a>(mut warnings: impl Iterator<Item = &'a str>) -> Option<String> {
    let first = warnings.next()?.to_owned();
    Some(warnings.fold(first, |sentence, warning| {
        sentence + "; " + warning.trim_start_matches("polymorph is extrapolated: ")
    }))
}

const HIGHEST_PRESSURE: Limit = Limit {
    warning: "polymorph is extrapolated: its measurements stop at 106 MPa",
    is_passed: |extent| extent.pressure > 106.5,
};

const COMPRESSED_SOLVENT: Limit = Limit {
    warning: "polymorph is extrapolated: a solvent that freezes is given the n-alkanes' melting slope",
    is_passed: |extent| {
        extent.pressure > 6.0
            && extent
                .present()
                .any(|component| component.freezing.is_some())
    },
};

pub const SECOND_POLYMORPH: &[Limit] = &[
    HIGHEST_PRESSURE,
    Limit {
        warning: "polymorph is extrapolated: its measurements stop at n-C50",
        is_passed: |extent| petroleum::has_chains_beyond(extent.fluid, 50),
    },
    Limit {
        warning: "polymorph is extrapolated: no measurement has hydrogen sulfide",
        is_passed: |extent| {
            extent
                .present()
                .any(|component| &*component.name == "hydrogen sulfide")
        },
    },
    Limit {
        warning: "polymorph is extrapolated: it was fitted to wax in propane and ethene, and to other gases only through saturation pressures",
        is_passed: |extent| {
            extent.present().any(|component| {
                component.is_gas() && !["propane", "ethene"].contains(&&*component.name)
            })
        },
    },
    COMPRESSED_SOLVENT,
];

pub const FIRST_POLYMORPH: &[Limit] = &[
    HIGHEST_PRESSURE,
    Limit {
        warning: "polymorph is extrapolated: its measurements stop at n-C44",
        is_passed: |extent| extent.longest > 44,
    },
    Limit {
        warning: "polymorph is extrapolated: its measurements have no wax shorter than n-C12",
        is_passed: |extent| (9..12).contains(&extent.longest),
    },
    Limit {
        warning: "polymorph is extrapolated: propane is the only gas in its measurements, and none has methane",
        is_passed: |extent| {
            extent
                .present()
                .any(|component| component.is_gas() && component.chain() != Some(3))
        },
    },
    COMPRESSED_SOLVENT,
];
