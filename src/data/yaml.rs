//! YAML documents: limits, format versions, and errors that name their line.

use super::{File, encoding};
use crate::error::{Error, Result, shorten};
use crate::limits::{NESTING, YAML_ALIASES, YAML_BYTES, YAML_NODES};
use serde::Deserialize;
use serde::de::{DeserializeOwned, Deserializer};

/// The format version of campaigns, baselines and provenance files.
pub const VERSION: u32 = 1;

const PAST_LIMIT: &str = "the YAML is past a limit";

pub fn check_version(version: Option<u32>, latest: u32) -> Result<()> {
    match version {
        Some(version) if (1..=latest).contains(&version) => Ok(()),
        Some(other) => Err(Error::input(
            format!("the format `version` is {other}, and this waxfit reads up to {latest}"),
            "upgrade waxfit, or correct the version",
        )),
        None => Err(Error::input(
            "the file has no format `version`",
            format!("begin it with `version: {latest}`"),
        )),
    }
}

/// A value with the line on which it starts.
#[derive(Debug, Clone)]
pub struct At<T> {
    pub value: T,
    pub line: usize,
}

/// A value that was not read from a file.
impl<T> From<T> for At<T> {
    fn from(value: T) -> Self {
        Self { value, line: 0 }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde_saphyr::Spanned::<T>::deserialize(deserializer).map(|spanned| Self {
            value: spanned.value,
            line: spanned.defined.line() as usize,
        })
    }
}

impl<T: schemars::JsonSchema> schemars::JsonSchema for At<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        T::schema_name()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        generator.subschema_for::<T>()
    }
}

#[derive(Clone)]
pub struct Document {
    pub name: String,
    pub text: String,
}

impl Document {
    pub fn read(file: &File) -> Result<Self> {
        if file.bytes.len() > YAML_BYTES {
            let cause = format!(
                "the file is larger than the limit of {} MB for YAML",
                YAML_BYTES >> 20
            );
            return Err(Error::input(cause, "keep measurements in tables").in_file(&file.name));
        }
        let text = encoding::decode(&file.bytes, None, &mut Vec::new())
            .map_err(|error| error.in_file(&file.name))?;
        Ok(Self {
            name: file.name.clone(),
            text: text.into(),
        })
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        self.parse_up_to(VERSION)
    }

    /// The version is checked first, since a later one explains every other fault.
    pub fn parse_up_to<T: DeserializeOwned>(&self, latest: u32) -> Result<T> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<u32>,
        }
        let version = match self.deserialize::<Versioned>() {
            Err(error) if error.to_string().contains(PAST_LIMIT) => return Err(error),
            read => read.ok().map(|document| document.version),
        };
        version
            .flatten()
            .map_or(Ok(()), |version| check_version(Some(version), latest))
            .map_err(|error| self.locate(error, 1))?;
        if version == Some(None) && !self.text.contains("ver") {
            check_version(None, latest).map_err(|error| self.locate(error, 1))?;
        }
        self.deserialize()
    }

    fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        let budget = serde_saphyr::budget! { max_depth: NESTING, max_aliases: YAML_ALIASES, max_nodes: YAML_NODES, enforce_alias_anchor_ratio: false };
        let options =
            serde_saphyr::options! { budget: budget, strict_booleans: true, with_snippet: false };
        serde_saphyr::from_str_with_options(&self.text, options).map_err(|error| {
            let line = error
                .location()
                .map_or(0, |location| location.line() as usize);
            explain(error.original_error())
                .at_line(line)
                .in_file(&self.name)
        })
    }

    /// For a text that a program wrote: an error of `parse` quotes its line, unless it names a word already.
    pub fn without_place(&self, error: Error) -> Error {
        let is_named = error.quoted().is_some();
        let Error::Input {
            place, cause, fix, ..
        } = error
        else {
            return error;
        };
        let index = place.line.and_then(|line| line.checked_sub(1));
        match index.and_then(|index| self.text.lines().nth(index)) {
            Some(line) if !is_named => Error::input(
                format!("{cause} at {}", shorten(line.trim().trim_end_matches(','))),
                "check the value's type; docs/campaigns.md lists the keys",
            ),
            _ => Error::input(cause, fix),
        }
    }

    /// Points an error at the item that starts on `line`, or at the line within it that has the word which the error quotes.
    pub fn locate(&self, error: Error, line: usize) -> Error {
        let indent = |text: &str| text.len() - text.trim_start_matches([' ', '-']).len();
        let lines = (1..)
            .zip(self.text.lines())
            .skip(line.saturating_sub(1))
            .filter(|(_, text)| !text.trim_start().starts_with('#') && !text.trim().is_empty());
        let depth = lines.clone().next().map_or(0, |(_, text)| indent(text));
        let item = lines.take_while(|(_, text)| indent(text) >= depth);
        let mentions = |text: &str, word: &str| {
            let in_word = |c: char| c.is_alphanumeric() || c == '_';
            text.match_indices(word).any(|(at, _)| {
                !text[..at].ends_with(in_word) && !text[at + word.len()..].starts_with(in_word)
            })
        };
        let quoted = error
            .quoted()
            .map(|word| word.trim_end_matches('…'))
            .filter(|word| !word.is_empty());
        let found = quoted.and_then(|word| item.clone().find(|(_, text)| mentions(text, word)));
        error
            .at_line(found.map_or(line, |found| found.0))
            .in_file(&self.name)
            .in_keys()
    }
}

fn explain(error: &serde_saphyr::Error) -> Error {
    match error {
        serde_saphyr::Error::SerdeUnknownField {
            field, expected, ..
        } => Error::unknown("key", field, expected),
        serde_saphyr::Error::SerdeUnknownVariant {
            variant, expected, ..
        } => Error::unknown("name", variant, expected),
        serde_saphyr::Error::SerdeMissingField { field, .. } => Error::input(
            format!("the key `{field}` is missing"),
            "add it; docs/campaigns.md lists the keys",
        ),
        _ => {
            let message = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
            let cause = crate::error::shorten_to(
                message.split(" at line ").next().unwrap_or_default(),
                240,
            );
            if error.budget_breach().is_some()
                || ["limit", "budget"]
                    .iter()
                    .any(|word| message.contains(word))
            {
                let fix = format!(
                    "stay within {NESTING} levels of nesting, {YAML_ALIASES} aliases and {YAML_NODES} nodes"
                );
                return Error::input(format!("{PAST_LIMIT}: {cause}"), fix);
            }
            Error::input(
                cause,
                "check the indentation (spaces, not tabs) and the value's type; quote a value that holds `: `, `,`, `#` or `{`",
            )
        }
    }
}

pub fn write(value: &impl serde::Serialize) -> Result<String> {
    serde_saphyr::to_string(value).map_err(|error| {
        Error::input(
            format!("the YAML cannot be written: {error}"),
            "use plainer names",
        )
    })
}
