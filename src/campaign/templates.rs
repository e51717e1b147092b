//! Blank tables for the files that a campaign lacks.

use crate::data::File;
use serde::{Deserialize, Serialize};

/// What an optional or external file should hold.
#[derive(Debug, Clone, Default, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Template {
    /// The headers, each with its unit.
    pub columns: Vec<String>,
    /// The figure or table to take it from.
    pub from: Option<String>,
    /// How many rows are expected.
    pub points: Option<usize>,
    /// How to fill it in.
    pub note: Option<String>,
}

impl Template {
    pub fn with_columns(columns: &[&str]) -> Self {
        Self {
            columns: columns.iter().map(|&column| column.into()).collect(),
            ..Self::default()
        }
    }

    /// What the names of its columns mean.
    pub fn units(&self) -> String {
        const ENDINGS: [(&str, &str); 7] = [
            ("_K", "kelvin"),
            ("_MPa", "megapascal, absolute"),
            ("_kJ_mol", "kilojoule in a mole"),
            ("_g_mol", "gram in a mole"),
            ("_min", "minute"),
            ("mass_pct", "per cent by mass"),
            ("mole_pct", "per cent by moles"),
        ];
        let described = |column: &String| {
            let ending = ENDINGS
                .iter()
                .find(|(ending, _)| column.ends_with(ending))
                .map(|(_, unit)| *unit);
            let unit = if column.starts_with("x_") {
                Some("mole fraction")
            } else {
                ending
            };
            Some(format!("{column} ({})", unit?))
        };
        self.columns
            .iter()
            .filter_map(described)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// A table without rows, under comments that say how to fill it.
    pub fn blank(&self) -> String {
        let count = self
            .points
            .map_or("all that it shows".into(), |points| points.to_string());
        let comments = [
            self.from
                .as_ref()
                .map(|from| format!("Take it from: {from}")),
            Some(format!("Points expected: {count}")),
            Some(self.units())
                .filter(|units| !units.is_empty())
                .map(|units| format!("Units: {units}")),
            self.note.clone(),
        ];
        let lines = comments
            .into_iter()
            .flatten()
            .map(|comment| format!("# {}\n", comment.replace('\n', " ")));
        let quoted = |column: &String| {
            if column.contains([',', '"']) {
                format!("\"{}\"", column.replace('"', "\"\""))
            } else {
                column.clone()
            }
        };
        lines.collect::<String>()
            + &self
                .columns
                .iter()
                .map(quoted)
                .collect::<Vec<_>>()
                .join(",")
            + "\n"
    }
}

/// Whether a file has nothing but comments and a header, as a spreadsheet may have saved them.
pub fn is_blank(file: &File) -> bool {
    const LARGEST: usize = 1 << 16;
    if file.bytes.len() > LARGEST || file.bytes.contains(&0) {
        return false;
    }
    let text = String::from_utf8_lossy(&file.bytes);
    let has_content = |line: &&str| {
        line.contains(char::is_alphanumeric)
            && !line.trim_start_matches(['\u{FEFF}', '"']).starts_with("# ")
    };
    let mut lines = text.split(['\n', '\r']).filter(has_content);
    let is_in_word = |c: char| c.is_alphabetic() && !c.eq_ignore_ascii_case(&'e');
    let is_header = |line: &str| line.contains(is_in_word) && !line.contains(['{', '<']);
    lines.next().is_none_or(is_header) && lines.next().is_none()
}

/// How a missing file's name begins if it belongs in the external folder.
pub const EXTERNAL: &str = "$WAXFIT_EXTERNAL_DATA/";

/// A missing file as its dataset names it.
pub fn file_of(missing: &str) -> &str {
    missing.strip_prefix(EXTERNAL).unwrap_or(missing)
}
