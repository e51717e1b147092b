//! Advice that refers to choices which the user can make. Each front words a choice in its own terms:
//! the command as a flag, and a campaign or a program as a key.

use serde::{Deserialize, Serialize};
use std::fmt;

/// Something that the user can state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Choice {
    Sheet,
    Range,
    Column,
    Basis,
    Solvent,
    Decimal,
    Encoding,
    Axes,
    Series,
    Fluids,
    Components,
    Threshold,
    Instrument,
    Exotherm,
    ScanRate,
    SampleMass,
    WaxEnthalpy,
    Fluid,
    MolarMass,
    ParaffinMassPct,
    AromaticMassPct,
    HeaviestMassPct,
    ExtendTo,
    ParaffinShare,
    ParaffinDecay,
    ParaffinEnd,
    ParaffinContent,
    WaxContent,
    Split,
    GammaShape,
    Gas,
    GasMolePct,
    GasOilRatio,
    Density,
    StockTank,
    Weight,
    Uncertainty,
    Filter,
    Model,
    Fixed,
    Prior,
    Scale,
    Starts,
    Folds,
    Points,
    Bootstrap,
    Posterior,
    Cluster,
    EqualWeight,
    ScatterBy,
    CrossValidation,
    ParameterFile,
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
            Self::Axes => "axes",
            Self::Series => "series",
            Self::Fluids => "fluids",
            Self::Components => "components",
            Self::Threshold => "threshold_mass_pct",
            Self::Instrument => "instrument",
            Self::Exotherm => "exotherm",
            Self::ScanRate => "scan_rate",
            Self::SampleMass => "sample_mass",
            Self::WaxEnthalpy => "wax_enthalpy",
            Self::Fluid => "fluid",
            Self::MolarMass => "molar_mass_g_mol",
            Self::ParaffinMassPct => "paraffin_mass_pct",
            Self::AromaticMassPct => "aromatic_mass_pct",
            Self::HeaviestMassPct => "heaviest_mass_pct",
            Self::ExtendTo => "extend_to",
            Self::ParaffinShare => "paraffin_share",
            Self::ParaffinDecay => "paraffin_decay",
            Self::ParaffinEnd => "paraffin_end",
            Self::ParaffinContent => "paraffin_content_pct",
            Self::WaxContent => "wax_mass_pct",
            Self::Split => "split",
            Self::GammaShape => "gamma_shape",
            Self::Gas => "gas",
            Self::GasMolePct => "gas_mole_pct",
            Self::GasOilRatio => "gor_sm3_sm3",
            Self::Density => "density_g_cm3",
            Self::StockTank => "stock_tank",
            Self::Weight => "weight",
            Self::Uncertainty => "uncertainty",
            Self::Filter => "filter",
            Self::Model => "model",
            Self::Fixed => "fixed",
            Self::Prior => "prior",
            Self::Scale => "scale",
            Self::Starts => "starts",
            Self::Folds => "folds",
            Self::Points => "points",
            Self::Bootstrap => "bootstrap",
            Self::Posterior => "posterior",
            Self::Cluster => "cluster",
            Self::EqualWeight => "equal_weight",
            Self::ScatterBy => "scatter_by",
            Self::CrossValidation => "cross_validation",
            Self::ParameterFile => "model",
        }
    }

    pub fn set_to(self, value: &str) -> Piece {
        Piece::Value(self, value.into())
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

/// Which of a run's tables a message is about, since each may have flags of its own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Role {
    #[default]
    Any,
    Fluids,
    Measured,
    /// A gas, or a table of components, which is read as it is.
    Accessory,
}

/// The words in which a user states a choice.
pub trait Front {
    /// Nothing if it cannot be stated here.
    fn word(&self, piece: &Piece, table: Role) -> Option<String>;

    /// Whether routine notices may be left to `waxfit check`.
    fn is_brief(&self) -> bool {
        false
    }
}

/// Campaigns and the libraries, which have the same keys.
pub struct Keys;

impl Front for Keys {
    fn word(&self, piece: &Piece, _: Role) -> Option<String> {
        Some(piece.to_string())
    }
}

/// The cause or the fix of an error, or a notice.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Message {
    pieces: Vec<Piece>,
    pub(super) table: Role,
}

impl Message {
    pub(crate) fn of(pieces: Vec<Piece>) -> Self {
        Self {
            pieces,
            table: Role::Any,
        }
    }

    /// Says which table it is about, unless that is known.
    pub(crate) fn set_role(&mut self, table: Role) {
        if self.table == Role::Any {
            self.table = table;
        }
    }

    /// Without the clauses, between semicolons, that point to a choice which the front lacks.
    pub(crate) fn worded(&self, front: &dyn Front) -> String {
        let mut clauses = vec![Some(String::new())];
        for piece in &self.pieces {
            let words: Vec<Option<String>> = match piece {
                Piece::Text(text) => text.split("; ").map(|part| Some(part.into())).collect(),
                choice => vec![front.word(choice, self.table)],
            };
            let mut words = words.into_iter();
            if let (Some(open), Some(first)) = (clauses.last_mut(), words.next()) {
                *open = open
                    .take()
                    .zip(first)
                    .map(|(before, after)| before + &after);
            }
            clauses.extend(words);
        }
        let kept: Vec<String> = clauses.into_iter().flatten().collect();
        kept.join("; ")
    }

    pub(crate) fn after(mut self, opening: String) -> Self {
        self.pieces.insert(0, Piece::Text(opening));
        self
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces.iter().try_for_each(|piece| piece.fmt(f))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self::of(vec![Piece::Text(text)])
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
        $crate::error::Message::of(vec![$($crate::error::Piece::from($piece)),+])
    };
}
pub(crate) use message;
