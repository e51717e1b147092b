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

/// How the words begin that laboratories write for each, or after a `*` what they hold, and the standards that define it.
/// The first that fits wins, so
/// that a `cloud point by DSC` is a DSC's, and a `DSC on heating` a WDT.
const SIGNS: [(Instrument, &str, &str); 8] = [
    (
        Instrument::PourPoint,
        "pour",
        "d97 d5853 d5949 d5950 d5985 d6749 d6892 d7346 ip15 ip441 iso3016",
    ),
    (Instrument::Equilibrium, "equilibrium liquidus", ""),
    (
        Instrument::FreezingPoint,
        "freez",
        "d2386 d5972 d7153 d7154 ip16 iso3013",
    ),
    (
        Instrument::Wdt,
        "wdt disappear dissolution heating warming melting endset",
        "",
    ),
    (Instrument::Microscope, "cpm crosspolar *microscop", ""),
    (Instrument::Dsc, "*dsc *calorimet", "ip389"),
    (
        Instrument::CloudPoint,
        "cloud",
        "d2500 d3117 d5771 d5772 d5773 d7683 d7689 ip219 iso3015",
    ),
    (Instrument::Unknown, "unknown", ""),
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
        let text = text.to_lowercase();
        let all: Vec<&str> = text
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let is_denied = |at: usize| at > 0 && ["non", "not", "no"].contains(&all[at - 1]);
        let kept: Vec<&str> = (0..all.len())
            .filter(|&at| !is_denied(at))
            .map(|at| all[at])
            .collect();
        // A name may be written in two parts, as `D 2500` and `cross polar` are.
        let pairs = kept
            .windows(2)
            .filter(|pair| pair[1].starts_with(char::is_numeric) || pair[0] == "cross")
            .map(<[&str]>::concat);
        let words: Vec<String> = kept
            .iter()
            .map(|&word| word.to_owned())
            .chain(pairs)
            .collect();
        let is_on_cooling = all.contains(&"cooling") && !all.contains(&"wdt");
        let is_named = |(instrument, stems, standards): &&(Self, &str, &str)| {
            let fits = |word: &String| {
                stems.split(' ').any(|stem| {
                    stem.strip_prefix('*')
                        .map_or(word.starts_with(stem), |inner| word.contains(inner))
                }) || standards
                    .split_whitespace()
                    .any(|standard| word.trim_start_matches("astm") == standard)
            };
            words.iter().any(fits) && !(*instrument == Self::Wdt && is_on_cooling)
        };
        let named: Vec<Self> = SIGNS.iter().filter(is_named).map(|sign| sign.0).collect();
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

#[cfg(test)]
mod tests {
    use super::Instrument::{self, *};

    #[test]
    fn a_method_is_known_by_whole_words() {
        for (text, instrument) in [
            ("ASTM D-97", Some(PourPoint)),
            ("IP 15", Some(PourPoint)),
            ("Lab method 97", None),
            ("ASTMD2500", Some(CloudPoint)),
            ("cross polarized light", Some(Microscope)),
            ("DSC cooling after heating to 80C", Some(Dsc)),
            ("DSC non-equilibrium", Some(Dsc)),
            ("DSC endset", Some(Wdt)),
            ("MDSC", Some(Dsc)),
            ("videomicroscopy", Some(Microscope)),
            ("CPM/DSC", None),
            ("not DSC", None),
        ] {
            assert_eq!(Instrument::named_in(text), instrument, "{text}");
        }
    }
}
