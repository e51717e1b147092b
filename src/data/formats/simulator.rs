//! What the simulators' formats share: lists of names and numbers, which become a fluid table.

use super::format::{Cells, listed, stored_number};
use crate::data::grid::Grid;
use crate::error::{Error, Kind, Result, shorten};
use crate::fluid::Basis;
use crate::limits::COMPONENTS;

/// A word of a file, with its line.
#[derive(Clone, Copy, PartialEq)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

impl Token<'_> {
    /// Fortran may write `1.0D-3`.
    pub fn number(self) -> Result<f64> {
        let value = self
            .text
            .replace(['D', 'd'], "e")
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| {
            Error::input(
                format!("`{}` is not a number", shorten(self.text)),
                "correct it",
            )
            .at_line(self.line)
        })
    }
}

/// The words of a line up to a `comment`. Spaces and commas part them, quotes hold one together, and each of the
/// `marks` is a word of its own.
pub fn words<'a>(
    text: &'a str,
    line: usize,
    comment: &'a str,
    marks: &'a [char],
) -> impl Iterator<Item = Token<'a>> {
    let is_gap = |c: char| c.is_whitespace() || c == ',';
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_gap);
        let first = rest.chars().next().filter(|_| !rest.starts_with(comment))?;
        let (word, after) = if first == '\'' || first == '"' {
            rest[1..].split_once(first).unwrap_or((&rest[1..], ""))
        } else if marks.contains(&first) {
            rest.split_at(first.len_utf8())
        } else {
            let ends = |&(at, c): &(usize, char)| {
                is_gap(c) || marks.contains(&c) || rest[at..].starts_with(comment)
            };
            rest.split_at(
                rest.char_indices()
                    .find(ends)
                    .map_or(rest.len(), |(at, _)| at),
            )
        };
        rest = after;
        Some(Token {
            text: word.trim(),
            line,
        })
    })
}

pub fn too_many(line: usize) -> Error {
    Error::input(
        format!("a list is longer than the limit of {COMPONENTS} components"),
        "lump the components",
    )
    .at_line(line)
}

/// The numbers of a list, in which `3*0.0` stands for three zeros. A value left to its default, as in `3*`, is zero.
pub fn numbers(tokens: &[Token]) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for &token in tokens {
        let repeated = token
            .text
            .split_once('*')
            .and_then(|(count, text)| Some((count.parse::<usize>().ok()?, text)));
        let (count, text) = repeated.unwrap_or((1, token.text));
        if count > COMPONENTS * COMPONENTS - values.len() {
            return Err(too_many(token.line));
        }
        let value = if text.is_empty() {
            0.0
        } else {
            Token { text, ..token }.number()?
        };
        values.extend(std::iter::repeat_n(value, count));
    }
    Ok(values)
}

/// One fluid. A list that the file lacks is empty, and a zero molar mass or density is one that is not given.
#[derive(Clone)]
pub struct Listing<'a> {
    pub name: String,
    pub components: Vec<Token<'a>>,
    /// Fractions, or per cent.
    pub amounts: Vec<f64>,
    pub molar_masses: Vec<f64>,
    /// g/cm³.
    pub densities: Vec<f64>,
}

impl Listing<'_> {
    pub fn check(&self) -> Result<()> {
        let count = self.components.len();
        let line = self.components.first().map_or(0, |first| first.line);
        if count > COMPONENTS {
            return Err(too_many(line));
        }
        let lists = [
            ("amounts", &self.amounts, true),
            ("molar masses", &self.molar_masses, false),
            ("densities", &self.densities, false),
        ];
        for (what, values, required) in lists {
            if (values.len() != count || count == 0) && (required || !values.is_empty()) {
                let cause = format!(
                    "the fluid has {count} component names and {} {what}",
                    values.len()
                );
                return Err(Error::input(
                    cause,
                    "export the whole fluid again, with its composition",
                )
                .at_line(line));
            }
        }
        Ok(())
    }
}

/// `unused` names what else the file holds.
pub fn cells(listings: &[Listing], basis: Basis, unused: &[&str]) -> Result<Cells> {
    let amount = if basis == Basis::Mole {
        "mole_fraction"
    } else {
        "mass_fraction"
    };
    let mut grid = Grid::default();
    grid.push(
        0,
        ["fluid", "component", amount, "molar_mass", "density_g_cm3"],
    )?;
    for listing in listings {
        listing.check()?;
        let whole = if listing.amounts.iter().sum::<f64>() > 10.0 {
            100.0
        } else {
            1.0
        };
        for (k, component) in listing.components.iter().enumerate() {
            let given = |values: &[f64]| {
                values
                    .get(k)
                    .filter(|value| **value != 0.0)
                    .map(|&value| stored_number(value))
            };
            let numbers = [
                Some(stored_number(listing.amounts[k] / whole)),
                given(&listing.molar_masses),
                given(&listing.densities),
            ];
            let names = [listing.name.clone(), component.text.to_owned()];
            grid.push(
                component.line,
                names
                    .into_iter()
                    .chain(numbers.map(Option::unwrap_or_default)),
            )?;
        }
    }
    let notice = (!unused.is_empty()).then(|| {
        let names = listed(unused);
        Kind::Format.says(format!(
            "waxfit has its own equation of state, critical constants and kij; not used: {names}"
        ))
    });
    Ok(Cells {
        grid,
        from_simulator: true,
        notices: notice.into_iter().collect(),
        ..Cells::default()
    })
}
