//! Advice that refers to choices which the user can make. Each front words a choice in its own terms:
//! the command as a flag, and a campaign or a program as a key.

use std::fmt;

/// Something that the user can state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Sheet,
    Range,
    Column,
    Basis,
    Solvent,
    Decimal,
    Encoding,
    Fluids,
    Components,
    Threshold,
    Instrument,
    Exotherm,
    ScanRate,
    SampleMass,
    Fluid,
    MolarMass,
    ParaffinMassPct,
    AromaticMassPct,
    HeaviestMassPct,
    ExtendTo,
    ParaffinShare,
    ParaffinDecay,
    WaxContent,
    Split,
    GammaShape,
    Gas,
    GasMolePct,
    GasOilRatio,
    Density,
}

impl Choice {
    /// Its key in a campaign.
    pub fn key(self) -> &'static str {
        match self {
            Self::Sheet => "sheet",
            Self::Range => "range",
            Self::Column => "columns",
            Self::Basis => "basis",
            Self::Solvent => "solvent",
            Self::Decimal => "decimal",
            Self::Encoding => "encoding",
            Self::Fluids => "fluids",
            Self::Components => "components",
            Self::Threshold => "threshold_mass_pct",
            Self::Instrument => "instrument",
            Self::Exotherm => "exotherm",
            Self::ScanRate => "scan_rate",
            Self::SampleMass => "sample_mass",
            Self::Fluid => "fluid",
            Self::MolarMass => "molar_mass_g_mol",
            Self::ParaffinMassPct => "paraffin_mass_pct",
            Self::AromaticMassPct => "aromatic_mass_pct",
            Self::HeaviestMassPct => "heaviest_mass_pct",
            Self::ExtendTo => "extend_to",
            Self::ParaffinShare => "paraffin_share",
            Self::ParaffinDecay => "paraffin_decay",
            Self::WaxContent => "wax_mass_pct",
            Self::Split => "split",
            Self::GammaShape => "gamma_shape",
            Self::Gas => "gas",
            Self::GasMolePct => "gas_mole_pct",
            Self::GasOilRatio => "gor_sm3_sm3",
            Self::Density => "density_g_cm3",
        }
    }

    pub fn set_to(self, value: &str) -> Piece {
        Piece::Value(self, value.into())
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Piece {
    Text(String),
    Choice(Choice),
    Value(Choice, String),
    /// Gives the column with the first header the second.
    Rename(String, String),
}

impl Piece {
    pub fn rename(old: &str, new: &str) -> Self {
        Self::Rename(old.into(), new.into())
    }
}

/// In the words of a campaign.
impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Choice(choice) => write!(f, "`{}`", choice.key()),
            Self::Value(choice, value) => write!(f, "`{}: {value}`", choice.key()),
            Self::Rename(old, new) => write!(f, "`columns: {{\"{old}\": {new}}}`"),
        }
    }
}

impl From<Choice> for Piece {
    fn from(choice: Choice) -> Self {
        Self::Choice(choice)
    }
}

impl From<String> for Piece {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Piece {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// The fix of an error, or a notice.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Message(pub(crate) Vec<Piece>);

impl Message {
    /// Whether it points to this choice.
    pub fn offers(&self, choice: Choice) -> bool {
        self.0
            .iter()
            .any(|piece| matches!(piece, Piece::Choice(own) if *own == choice))
    }

    pub(crate) fn worded(&self, word: impl Fn(&Piece) -> String) -> String {
        self.0.iter().map(word).collect()
    }

    pub(crate) fn after(mut self, opening: String) -> Self {
        self.0.insert(0, Piece::Text(opening));
        self
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|piece| piece.fmt(f))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// A [`Message`] from texts and choices: `message!["choose one with ", Choice::Sheet]`.
macro_rules! message {
    ($($piece:expr),+ $(,)?) => {
        $crate::error::Message(vec![$($crate::error::Piece::from($piece)),+])
    };
}
pub(crate) use message;
