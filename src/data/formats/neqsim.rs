//! NeqSim's fluids in JSON: `{fluid: [{name, amount, molar_mass, density}]}`, one such list alone, or what NeqSim
//! itself writes: `{components: [{name, moleFraction, molarMass, density}]}`.

use super::format::{Cells, Format};
use super::simulator::{self, Listing, Token};
use crate::data::reading::Reading;
use crate::error::{Error, Result};
use crate::fluid::Basis;
use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::IgnoredAny;

pub const FORMAT: Format<str> = Format {
    name: "NeqSim JSON",
    recognises,
    read,
};

#[derive(Deserialize)]
struct Entry {
    name: String,
    /// Moles, which need not sum to anything.
    #[serde(alias = "moleFraction")]
    amount: f64,
    #[serde(alias = "molarMass")]
    molar_mass: Option<f64>,
    density: Option<f64>,
    #[serde(flatten)]
    others: IndexMap<String, IgnoredAny>,
}

/// The one fluid of a file that NeqSim wrote.
#[derive(Deserialize)]
struct Written {
    components: Vec<Entry>,
    #[serde(flatten)]
    others: IndexMap<String, IgnoredAny>,
}

fn recognises(text: &str) -> bool {
    let mut opening = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (opening.next(), opening.next()),
        (Some('{'), Some('"')) | (Some('['), Some('{'))
    )
}

fn read(text: &str, _: &Reading) -> Result<Cells> {
    let is_written = text.contains("\"moleFraction\"");
    let mut others = IndexMap::new();
    let parsed = if text.trim_start().starts_with('[') {
        serde_json::from_str(text).map(|only| IndexMap::from([(String::new(), only)]))
    } else if is_written && text.contains("\"components\"") {
        serde_json::from_str(text).map(|written: Written| {
            others = written.others;
            IndexMap::from([(String::new(), written.components)])
        })
    } else {
        serde_json::from_str(text)
    };
    let fluids: IndexMap<String, Vec<Entry>> = parsed.map_err(|error| {
        let fix = r#"write it like {"oil": [{"name": "C7", "amount": 1, "molar_mass": 96, "density": 0.74}]}"#;
        Error::input(format!("the JSON is not a NeqSim fluid: {error}"), fix).at_line(error.line())
    })?;
    // The parser keeps no positions, but each component has one amount.
    let amount = if is_written {
        "\"moleFraction\""
    } else {
        "\"amount\""
    };
    let mut lines = (1..)
        .zip(text.lines())
        .flat_map(|(line, content)| content.matches(amount).map(move |_| line));
    let mut listings = Vec::new();
    for (name, entries) in &fluids {
        let total: f64 = entries.iter().map(|entry| entry.amount.abs()).sum();
        // A relative density is near 1, so a larger number is in kg/m³.
        let density = |entry: &Entry| {
            entry.density.map_or(0.0, |density| {
                if density > 10.0 {
                    density / 1e3
                } else {
                    density
                }
            })
        };
        listings.push(Listing {
            name: name.clone(),
            components: entries
                .iter()
                .map(|entry| Token {
                    text: &entry.name,
                    line: lines.next().unwrap_or(0),
                })
                .collect(),
            amounts: entries
                .iter()
                .map(|entry| entry.amount / total.max(f64::MIN_POSITIVE))
                .collect(),
            molar_masses: entries
                .iter()
                .map(|entry| entry.molar_mass.unwrap_or(0.0))
                .collect(),
            densities: entries.iter().map(density).collect(),
        });
    }
    let unused: indexmap::IndexSet<&str> = fluids
        .values()
        .flatten()
        .flat_map(|entry| entry.others.keys())
        .chain(others.keys())
        .map(String::as_str)
        .collect();
    simulator::cells(
        &listings,
        Basis::Mole,
        &unused.into_iter().collect::<Vec<_>>(),
    )
}
