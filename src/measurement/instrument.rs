//! How a WAT was seen. An instrument needs some solid to see it, and on cooling the crystals come late.

use crate::fluid::characterise::Edition;
use crate::fluid::{Fluid, petroleum};
use crate::models::parameters::Declared;
use crate::models::sample;

/// How a WAT is seen.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Hash,
    serde::Deserialize,
    serde::Serialize,
    schemars::JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Instrument {
    /// The first crystal at equilibrium: the liquidus.
    #[default]
    Equilibrium,
    /// The last visible crystal on warming, as for a jet fuel.
    FreezingPoint,
    /// The first visible cloud on cooling. A crude is too dark for that, so its cloud point is of unknown kind.
    CloudPoint,
    /// The first crystals under a cross-polarised microscope, on cooling.
    Microscope,
    /// The onset of a calorimeter's signal on cooling.
    Dsc,
    /// A laboratory's WAT of a petroleum fluid, by a method that is not stated.
    Unknown,
    /// The wax disappearance temperature, on warming.
    Wdt,
    /// Where the oil stops flowing. A measured one is only a lower bound on the WAT, which is what is calculated.
    PourPoint,
}

/// The standard deviations of an instrument's priors.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spreads {
    pub ln_threshold: f64,
    /// In K.
    pub undercooling: f64,
}

/// What laboratories write for each, without spaces or hyphens. The first that fits wins, so that a `cloud point by DSC`
/// is a DSC's, and a `DSC on heating` a WDT.
const SIGNS: [(Instrument, &[&str]); 8] = [
    (
        Instrument::PourPoint,
        &["pour", "d97", "d5853", "d5949", "d5950", "iso3016"],
    ),
    (Instrument::Equilibrium, &["equilibrium", "liquidus"]),
    (
        Instrument::FreezingPoint,
        &["freez", "d2386", "d5972", "d7153", "d7154"],
    ),
    (
        Instrument::Wdt,
        &["wdt", "disappear", "dissolution", "heating", "warming"],
    ),
    (Instrument::Microscope, &["microscop", "cpm", "crosspolar"]),
    (Instrument::Dsc, &["dsc", "calorimet"]),
    (
        Instrument::CloudPoint,
        &[
            "cloud", "d2500", "d5771", "d5772", "d5773", "d7683", "d7689", "iso3015",
        ],
    ),
    (Instrument::Unknown, &["unknown"]),
];

impl Instrument {
    pub(crate) const ALL: [Self; 8] = [
        Self::Equilibrium,
        Self::FreezingPoint,
        Self::CloudPoint,
        Self::Microscope,
        Self::Dsc,
        Self::Unknown,
        Self::Wdt,
        Self::PourPoint,
    ];

    /// As the column `instrument` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Equilibrium => "equilibrium",
            Self::FreezingPoint => "freezing-point",
            Self::CloudPoint => "cloud-point",
            Self::Microscope => "microscope",
            Self::Dsc => "dsc",
            Self::Unknown => "unknown",
            Self::Wdt => "wdt",
            Self::PourPoint => "pour-point",
        }
    }

    /// The instrument that a laboratory's words name, such as `DSC Q2000` or `ASTM D 2500`. Nothing for two techniques.
    pub(crate) fn named_in(text: &str) -> Option<Self> {
        let text = text
            .to_lowercase()
            .replace("vapour", "")
            .replace([' ', '-', '_'], "");
        let named: Vec<Self> = SIGNS
            .iter()
            .filter(|(_, signs)| signs.iter().any(|sign| text.contains(sign)))
            .map(|(instrument, _)| *instrument)
            .collect();
        let is_both = named.starts_with(&[Self::Microscope, Self::Dsc]);
        named.first().copied().filter(|_| !is_both)
    }

    /// The instrument whose threshold and undercooling hold on this fluid.
    pub(crate) fn on(self, fluid: &Fluid, edition: Edition) -> Self {
        match self {
            Self::CloudPoint if edition >= Edition::Third && petroleum::is_crude(fluid) => {
                Self::Unknown
            }
            Self::PourPoint | Self::Wdt if !petroleum::is_petroleum(fluid) => Self::Equilibrium,
            Self::PourPoint => Self::Unknown,
            own => own,
        }
    }

    pub(crate) fn threshold(self) -> Option<&'static Declared> {
        match self {
            Self::Equilibrium => None,
            Self::FreezingPoint => Some(&sample::FREEZING_POINT_THRESHOLD),
            Self::CloudPoint => Some(&sample::CLOUD_POINT_THRESHOLD),
            Self::Microscope | Self::Wdt => Some(&sample::MICROSCOPE_THRESHOLD),
            Self::Dsc => Some(&sample::DSC_THRESHOLD),
            Self::Unknown | Self::PourPoint => Some(&sample::UNKNOWN_THRESHOLD),
        }
    }

    pub(crate) fn undercooling(self) -> Option<&'static Declared> {
        match self {
            Self::Equilibrium | Self::FreezingPoint => None,
            Self::CloudPoint => Some(&sample::CLOUD_POINT_UNDERCOOLING),
            Self::Microscope => Some(&sample::MICROSCOPE_UNDERCOOLING),
            Self::Dsc => Some(&sample::DSC_UNDERCOOLING),
            Self::Unknown | Self::PourPoint => Some(&sample::UNKNOWN_UNDERCOOLING),
            Self::Wdt => Some(&sample::WDT_UNDERCOOLING),
        }
    }

    /// Whether its values in this edition come from a few real oils, and so are uncertain in every prediction.
    pub(crate) fn is_of_real_oils(self, edition: Edition) -> bool {
        match self {
            Self::Equilibrium | Self::FreezingPoint | Self::CloudPoint => false,
            Self::Microscope | Self::Dsc => edition >= Edition::Third,
            Self::Unknown | Self::Wdt | Self::PourPoint => true,
        }
    }

    /// `docs/real-oils.md` has the evidence.
    pub(crate) fn spreads(self, edition: Edition) -> Spreads {
        let (ln_threshold, undercooling) = match self {
            _ if !self.is_of_real_oils(edition) => (0.7, 1.0),
            Self::Microscope | Self::Dsc => (1.0, 2.0),
            Self::Wdt => (1.0, 3.0),
            _ => (1.5, 3.0),
        };
        Spreads {
            ln_threshold,
            undercooling,
        }
    }
}
