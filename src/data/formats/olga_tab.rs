//! OLGA's keyword `.tab` files. A `PVTTABLE LABEL` statement holds a fluid; the property table after it is not needed.

use super::format::{Cells, Format};
use super::simulator::{self, Listing, Token, numbers, words};
use crate::data::reading::Reading;
use crate::error::{Error, Result};
use crate::fluid::Basis;
use crate::fluid::units::Unit;

pub const FORMAT: Format<str> = Format {
    name: "OLGA table",
    recognises,
    read,
};

const COMMENT: &str = "!";
const MARKS: [char; 4] = ['=', '(', ')', '\\'];
const USED: [&str; 5] = ["LABEL", "COMPONENTS", "MOLES", "MOLWEIGHT", "DENSITY"];

fn opens_fluid(line: &str) -> bool {
    let mut opening = words(line, 0, COMMENT, &MARKS);
    ["PVTTABLE", "LABEL"].iter().all(|word| {
        opening
            .next()
            .is_some_and(|own| own.text.eq_ignore_ascii_case(word))
    })
}

fn recognises(text: &str) -> bool {
    text.lines().take(200).any(opens_fluid) || is_fixed_format(text)
}

/// The older layout: a title, the numbers of pressures and temperatures, their values, and a block of numbers for each
/// property, of which the gas's density is the first.
fn is_fixed_format(text: &str) -> bool {
    let gives_sizes = |line: &str| {
        let sizes = line.split_whitespace().take(2);
        sizes.filter(|size| size.parse::<u32>().is_ok()).count() == 2
    };
    // Fortran may leave no space between numbers.
    let is_numbers = |line: &str| {
        line.chars()
            .all(|c| c.is_ascii_digit() || c.is_whitespace() || ".+-EeDd".contains(c))
    };
    let Some(sizes) = text.lines().take(4).position(gives_sizes) else {
        return false;
    };
    let below = text.lines().skip(sizes + 1).take(2000);
    let mut block = below.skip_while(|line| is_numbers(line));
    let names_density = |line: &str| {
        let line = line.trim().to_ascii_uppercase();
        line.starts_with("GAS DENSITY") && !line.ends_with(|c: char| c.is_ascii_digit())
    };
    block.next().is_some_and(names_density) && block.next().is_some_and(is_numbers)
}

/// `KEY = (values) unit`, or `KEY = value`.
struct Entry<'a> {
    key: &'a str,
    values: Vec<Token<'a>>,
    unit: Option<Token<'a>>,
}

/// A line that ends in `\` is continued, past any comments.
fn statements(text: &str) -> Vec<Vec<Token<'_>>> {
    let mut statements: Vec<Vec<Token>> = Vec::new();
    let mut continued = false;
    for (line, content) in (1..).zip(text.lines()) {
        if opens_fluid(content) {
            statements.push(Vec::new());
        } else if !continued {
            continue;
        }
        let tokens: Vec<Token> = words(content, line, COMMENT, &MARKS).collect();
        continued = tokens.last().is_none_or(|last| last.text == "\\");
        statements.last_mut().into_iter().for_each(|statement| {
            statement.extend(tokens.iter().filter(|token| token.text != "\\"))
        });
    }
    statements
}

fn entries<'a>(statement: &[Token<'a>]) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut closed = false;
    for (k, &token) in statement.iter().enumerate() {
        let is_key = statement.get(k + 1).is_some_and(|next| next.text == "=");
        match (token.text, entries.last_mut()) {
            (key, _) if is_key => {
                entries.push(Entry {
                    key,
                    values: Vec::new(),
                    unit: None,
                });
                closed = false;
            }
            (")", _) => closed = true,
            ("=" | "(", _) | (_, None) => {}
            (_, Some(entry)) if closed => entry.unit = Some(token),
            (_, Some(entry)) => entry.values.push(token),
        }
    }
    entries
}

fn converted(entry: Option<&Entry>, parse: fn(&str) -> Option<Unit>) -> Result<Vec<f64>> {
    let Some(entry) = entry else {
        return Ok(Vec::new());
    };
    let unknown = |unit: Token| {
        Error::input(
            format!(
                "`{}` is in `{}`, a unit that waxfit does not know",
                entry.key, unit.text
            ),
            "export the table in SI units",
        )
        .at_line(unit.line)
    };
    let unit = entry.unit.map_or(Ok(Unit::ONE), |unit| {
        parse(unit.text).ok_or_else(|| unknown(unit))
    })?;
    Ok(numbers(&entry.values)?
        .into_iter()
        .map(|value| unit.convert(value))
        .collect())
}

fn read(text: &str, _: &Reading) -> Result<Cells> {
    let statements = statements(text);
    if statements.is_empty() {
        return Err(Error::input(
            "this OLGA table is in the fixed format, which holds properties and no composition",
            "export it in the keyword format, or give the fluid that it was made from",
        ));
    }
    let mut listings = Vec::new();
    let mut unused = Vec::new();
    for statement in &statements {
        let entries = entries(statement);
        let entry = |key: &str| {
            entries
                .iter()
                .find(|entry| entry.key.eq_ignore_ascii_case(key))
        };
        let values = |key: &str| entry(key).map_or(&[][..], |entry| &entry.values);
        if values("COMPONENTS").is_empty() {
            let fix = "export it with `COMPONENTS`, `MOLES` and `MOLWEIGHT`";
            return Err(
                Error::input("the table does not list its fluid's components", fix)
                    .at_line(statement[0].line),
            );
        }
        let label = values("LABEL").first().filter(|_| statements.len() > 1);
        listings.push(Listing {
            name: label.map_or("", |label| label.text).into(),
            components: values("COMPONENTS").to_vec(),
            amounts: numbers(values("MOLES"))?,
            molar_masses: converted(entry("MOLWEIGHT"), Unit::molar_mass)?,
            densities: converted(entry("DENSITY"), Unit::density)?,
        });
        unused.extend(
            entries
                .iter()
                .map(|entry| entry.key)
                .filter(|key| USED.iter().all(|used| !used.eq_ignore_ascii_case(key))),
        );
    }
    unused.push("the property table");
    simulator::cells(&listings, Basis::Mole, &unused)
}
