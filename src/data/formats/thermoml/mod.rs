//! NIST ThermoML (Frenkel et al., Pure Appl. Chem. 78 (2006) 541) to point tables and pure-component data.

mod block;
mod rows;

use super::format::{Cells, Format};
use crate::data::grid::Grid;
use crate::data::reading::Reading;
use crate::data::{Cell, File, Table, encoding, xml};
use crate::error::{Error, Kind, Result};
use crate::fluid::Library;
use block::{Block, Quantity, method, registry, uncertainty};
use indexmap::IndexMap;
use rows::{Report, Skip};

pub const FORMAT: Format<str> = Format {
    name: "ThermoML",
    recognises,
    read,
};

#[derive(Default)]
pub struct Import {
    /// A point table for each system.
    pub systems: IndexMap<String, Table>,
    pub pure: Table,
    /// `line`, `what`, `values` and `why`.
    pub skipped: Table,
}

fn recognises(text: &str) -> bool {
    ["<?xml", "<DataReport", "<!DOCTYPE"]
        .iter()
        .any(|opening| text.trim_start().starts_with(opening))
}

/// The molar mass of a formula such as `C8H7N`, and whether it has as little hydrogen as an aromatic.
pub fn weigh(formula: &str) -> Option<(f64, bool)> {
    const ATOMS: [(&str, f64); 10] = [
        ("C", 12.011),
        ("H", 1.008),
        ("N", 14.007),
        ("O", 15.999),
        ("S", 32.06),
        ("F", 18.998),
        ("Cl", 35.45),
        ("Br", 79.904),
        ("P", 30.974),
        ("B", 10.81),
    ];
    let (mut counts, mut rest) = ([0.0; ATOMS.len()], formula);
    while !rest.is_empty() {
        let atom = (0..ATOMS.len()).rfind(|&atom| {
            rest.starts_with(ATOMS[atom].0)
                && !rest[ATOMS[atom].0.len()..].starts_with(char::is_lowercase)
        })?;
        let digits = &rest[ATOMS[atom].0.len()..];
        rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        counts[atom] += digits[..digits.len() - rest.len()].parse().unwrap_or(1.0);
    }
    Some((
        counts
            .iter()
            .zip(ATOMS)
            .map(|(count, atom)| count * atom.1)
            .sum(),
        counts[1] < 1.5 * counts[0],
    ))
}

pub fn import(file: &File) -> Result<Import> {
    encoding::decode(&file.bytes, None, &mut Vec::new())
        .and_then(|text| convert(&text))
        .map_err(|error| error.in_file(&file.name))
}

fn convert(text: &str) -> Result<Import> {
    let document = xml::parse(text)?;
    let root = document.all("DataReport").next().ok_or_else(|| {
        Error::input(
            "this is not ThermoML: it has no `DataReport`",
            "give a file from the ThermoML archive",
        )
    })?;
    let library = Library::built_in();
    let compounds = root.all("Compound").filter_map(|compound| {
        let mut names = compound
            .all("sCommonName")
            .chain(compound.all("sIUPACName"))
            .map(|name| name.text.trim());
        let first = names
            .clone()
            .next()
            .unwrap_or(compound.text_of("sFormulaMolec"));
        let name = names
            .find_map(|name| library.find(name))
            .map_or(first.into(), |known| known.name.to_string());
        Some((
            registry(compound)?,
            (name, compound.text_of("sFormulaMolec")),
        ))
    });
    let report = Report {
        doi: root.text_of("sDOI"),
        compounds: compounds.collect(),
    };

    let (mut systems, mut pure) = (
        IndexMap::<(String, Vec<String>), Vec<Vec<Cell>>>::new(),
        Vec::new(),
    );
    let mut skipped = IndexMap::<(usize, String, String), usize>::new();
    for element in root.all("PureOrMixtureData") {
        let block = Block::new(element);
        let mut members: Vec<&str> = block
            .members
            .iter()
            .map(|&member| report.name(member))
            .collect();
        members.sort();
        for property in element.all("Property") {
            let name = property.text_of("ePropName");
            let mut skip = |line: usize, why: String, count: usize| {
                *skipped
                    .entry((line, format!("{}: {name}", members.join(" + ")), why))
                    .or_default() += count
            };
            if !block.has_rows {
                skip(element.line, "the block has no values".into(), 0);
            }
            for &(row, holder) in block.values_of(property) {
                let direct = matches!(property.text_of("ePresentation"), "" | "Direct value, X");
                let Some(value) = holder.number("nPropValue").filter(|_| direct) else {
                    skip(
                        element.line,
                        "the value is a limit, a difference or not a number".into(),
                        1,
                    );
                    continue;
                };
                let measured = Quantity {
                    name,
                    compound: property.find("Property-MethodID").and_then(registry),
                    phase: property.text_of("ePropPhase"),
                    value,
                    uncertainty: uncertainty(holder, property),
                };
                if members.len() == 1
                    && let Some(cells) = report.transition(&block, property, &measured)
                {
                    pure.push(cells);
                    continue;
                }
                let quantities: Vec<Quantity> =
                    [measured].into_iter().chain(block.state(row)).collect();
                match report.point(&block, &quantities, method(property)) {
                    Ok(cells) => {
                        let (names, cells) = cells.into_iter().unzip();
                        systems
                            .entry((members.join(" + "), names))
                            .or_default()
                            .push(cells);
                    }
                    Err(Skip::Block(why)) => skip(element.line, why.into(), 1),
                    Err(Skip::Row(error)) => skip(row.line, error.on_one_line(), 1),
                }
            }
        }
    }
    let reactions = root.all("ReactionData");
    skipped.extend(reactions.map(|block| {
        (
            (
                block.line,
                "a reaction".into(),
                "not a phase equilibrium".into(),
            ),
            block.all("NumValues").count(),
        )
    }));

    let mut import = Import::default();
    for ((system, names), rows) in systems {
        let table = import.systems.entry(system).or_default();
        *table = Table::stack(&[std::mem::take(table), Table::of_rows(&names, &rows)]);
    }
    let pure_columns = [
        "component",
        "carbon_number",
        "property",
        "value",
        "unit",
        "uncertainty",
        "from_phase",
        "to_phase",
        "method",
        "doi",
    ];
    import.pure = Table::of_rows(&pure_columns, &pure);
    let skipped: Vec<_> = skipped
        .into_iter()
        .map(|((line, what, why), count)| vec![line.into(), what.into(), count.into(), why.into()])
        .collect();
    import.skipped = Table::of_rows(&["line", "what", "values", "why"], &skipped);
    Ok(import)
}

/// All of a file's mixture points as one table, or its pure data if it has no others.
fn read(text: &str, _: &Reading) -> Result<Cells> {
    let Import {
        systems,
        pure,
        skipped,
    } = convert(text)?;
    let table = if systems.is_empty() {
        pure
    } else {
        Table::stack(&systems.into_values().collect::<Vec<_>>())
    };
    let reasons: indexmap::IndexSet<String> = (0..skipped.len())
        .map(|row| skipped.cell("why", row).to_string())
        .collect();
    if table.len() == 0 {
        let why = reasons
            .first()
            .map(|why| format!(" that can be used: {why}"));
        return Err(Error::input(
            format!(
                "the file has no solid-liquid data{}",
                why.unwrap_or_default()
            ),
            "`waxfit import` lists what it holds",
        ));
    }
    let notices = reasons
        .iter()
        .take(5)
        .map(|why| {
            Kind::Interpreted.says(format!(
                "skipped some values: {why}; `waxfit import` lists them"
            ))
        })
        .collect();
    let mut grid = Grid::default();
    grid.push(1, table.columns.keys())?;
    (0..table.len()).try_for_each(|row| {
        grid.push(
            row + 2,
            table
                .columns
                .values()
                .map(|column| column.get(row).to_string()),
        )
    })?;
    Ok(Cells {
        grid,
        separator: Some(','),
        notices,
        ..Cells::default()
    })
}
