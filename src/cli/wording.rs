//! The flags by which a command takes each choice.

use crate::error::{Choice, Front, Piece, Role};

/// The flags that one command has.
#[derive(Default)]
pub struct Flags(pub Vec<String>);

fn name(choice: Choice) -> String {
    let name = match choice {
        Choice::Column => "column",
        Choice::Threshold => "threshold",
        Choice::MolarMass => "molar-mass",
        Choice::ParaffinContent => "paraffin-content",
        Choice::WaxContent => "wax-content",
        Choice::GasOilRatio => "gor",
        Choice::Density => "density",
        Choice::Filter => "where",
        Choice::Fixed => "fix",
        Choice::CrossValidation => "folds",
        Choice::ParameterFile => "params",
        same => same.key(),
    };
    name.replace('_', "-")
}

impl Flags {
    /// A table's own flag, such as `--measured-sheet`, comes before the general one.
    fn of(&self, choice: Choice, table: Role) -> Option<String> {
        let general = name(choice);
        let own = match table {
            Role::Fluids => Some(format!("fluids-{general}")),
            Role::Measured => Some(format!("measured-{general}")),
            Role::Accessory if choice != Choice::Components => return None,
            Role::Accessory | Role::Any => None,
        };
        let found = own
            .into_iter()
            .chain([general])
            .find(|flag| self.0.contains(flag))?;
        Some(format!("--{found}"))
    }
}

impl Front for Flags {
    fn word(&self, piece: &Piece, table: Role) -> Option<String> {
        Some(match piece {
            Piece::Text(text) => text.clone(),
            Piece::Choice(choice) => self.of(*choice, table)?,
            Piece::Value(choice, value) => format!("{} {value}", self.of(*choice, table)?),
            Piece::Rename(old, new) => format!("{} '{old}={new}'", self.of(Choice::Column, table)?),
        })
    }

    fn is_brief(&self) -> bool {
        true
    }
}

/// Parses a flag by the names that a campaign uses for the same thing, and lists them in the help.
pub fn one_of<T>() -> impl clap::builder::TypedValueParser<Value = T>
where
    T: serde::de::DeserializeOwned + schemars::JsonSchema + Clone + Send + Sync + 'static,
{
    use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
    let schema = schemars::schema_for!(T).to_value();
    let list = |value: &serde_json::Value| value.as_array().cloned().unwrap_or_default();
    let described = list(&schema["oneOf"]).into_iter().filter_map(|variant| {
        Some(
            PossibleValue::new(variant["const"].as_str()?.to_owned())
                .help(variant["description"].as_str()?.to_owned()),
        )
    });
    let plain = list(&schema["enum"])
        .into_iter()
        .filter_map(|name| Some(PossibleValue::new(name.as_str()?.to_owned())));
    PossibleValuesParser::new(described.chain(plain))
        .try_map(|name| serde_json::from_value(name.into()))
}
