//! The flags by which the command takes each choice.

use crate::error::{Choice, Piece};

fn flag(choice: Choice) -> String {
    let name = match choice {
        Choice::Column => "column",
        Choice::Threshold => "threshold",
        Choice::MolarMass => "molar-mass",
        Choice::WaxContent => "wax-content",
        Choice::GasOilRatio => "gor",
        Choice::Density => "density",
        same => same.key(),
    };
    format!("--{}", name.replace('_', "-"))
}

pub fn in_flags(piece: &Piece) -> String {
    match piece {
        Piece::Text(text) => text.clone(),
        Piece::Choice(choice) => flag(*choice),
        Piece::Value(choice, value) => format!("{} {value}", flag(*choice)),
        Piece::Rename(old, new) => format!("{} '{old}={new}'", flag(Choice::Column)),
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
