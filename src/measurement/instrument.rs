//! How a WAT was seen. An instrument needs some solid to see it, and on cooling the crystals come late.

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
    /// The first visible cloud on cooling.
    CloudPoint,
    /// The first crystals under a cross-polarised microscope, on cooling.
    Microscope,
    /// The onset of a calorimeter's signal on cooling.
    Dsc,
}

impl Instrument {
    pub(crate) const ALL: [Self; 5] = [
        Self::Equilibrium,
        Self::FreezingPoint,
        Self::CloudPoint,
        Self::Microscope,
        Self::Dsc,
    ];

    /// As the column `instrument` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Equilibrium => "equilibrium",
            Self::FreezingPoint => "freezing-point",
            Self::CloudPoint => "cloud-point",
            Self::Microscope => "microscope",
            Self::Dsc => "dsc",
        }
    }

    /// The one instrument that a laboratory's words name, such as `DSC Q2000` or `CPM`.
    pub(crate) fn named_in(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let is_named = |instrument: &Self| {
            let signs: &[&str] = match instrument {
                Self::Equilibrium => &["equilibrium", "liquidus"],
                Self::FreezingPoint => &["freez", "d2386", "d5972"],
                Self::CloudPoint => &["cloud", "d2500", "d5773"],
                Self::Microscope => &["microscop", "cpm"],
                Self::Dsc => &["dsc", "calorimet"],
            };
            signs.iter().any(|sign| text.contains(sign))
        };
        let mut named = Self::ALL.into_iter().filter(is_named);
        named.next().filter(|_| named.next().is_none())
    }

    pub(crate) fn threshold(self) -> Option<&'static Declared> {
        match self {
            Self::Equilibrium => None,
            Self::FreezingPoint => Some(&sample::FREEZING_POINT_THRESHOLD),
            Self::CloudPoint => Some(&sample::CLOUD_POINT_THRESHOLD),
            Self::Microscope => Some(&sample::MICROSCOPE_THRESHOLD),
            Self::Dsc => Some(&sample::DSC_THRESHOLD),
        }
    }

    pub(crate) fn undercooling(self) -> Option<&'static Declared> {
        match self {
            Self::Equilibrium | Self::FreezingPoint => None,
            Self::CloudPoint => Some(&sample::CLOUD_POINT_UNDERCOOLING),
            Self::Microscope => Some(&sample::MICROSCOPE_UNDERCOOLING),
            Self::Dsc => Some(&sample::DSC_UNDERCOOLING),
        }
    }
}
