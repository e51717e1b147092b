//! NIST ThermoML (Frenkel et al., Pure Appl. Chem. 78 (2006) 541) to point tables and pure-component data.

use super::format::{Cells, Format};
use crate::data::grid::Grid;
use crate::data::plausible::impossible;
use crate::data::reading::Reading;
use crate::data::xml::{self, Element};
use crate::data::{Cell, File, Table, encoding};
use crate::error::{Error, Kind, Result};
use crate::fluid::Library;
use crate::fluid::units::P0;
use indexmap::IndexMap;

pub const FORMAT: Format<str> = Format {
    name: "ThermoML",
    recognises,
    read,
};

/// The properties that a liquidus point may be reported as.
const LIQUIDUS: [&str; 6] = [
    "Solid-liquid equilibrium temperature, K",
    "Mole fraction",
    "Mass fraction",
    "Phase boundary pressure, kPa",
    "Vapor or sublimation pressure, kPa",
    "Pressure, kPa",
];

#[derive(Default)]
pub struct Import {
    /// A point table for each system.
    pub systems: IndexMap<String, Table>,
    pub pure: Table,
    /// `line`, `what`, `values` and `why`.
    pub skipped: Table,
}

/// A property, variable or constraint with its value in one row.
struct Quantity<'a> {
    name: &'a str,
    compound: Option<&'a str>,
    /// The phase that it describes, if it says.
    phase: &'a str,
    value: f64,
    uncertainty: Option<f64>,
}

struct Report<'a> {
    doi: &'a str,
    /// Name and formula by registry number.
    compounds: IndexMap<&'a str, (String, &'a str)>,
}

/// Why a value is left out.
enum Skip {
    /// It holds for the whole block.
    Block(&'static str),
    Row(Error),
}

impl From<&'static str> for Skip {
    fn from(why: &'static str) -> Self {
        Self::Block(why)
    }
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

fn registry(element: &Element) -> Option<&str> {
    ["nOrgNum", "nCASRNum", "nCompIndex"]
        .into_iter()
        .map(|name| element.text_of(name))
        .find(|number| !number.is_empty())
}

/// A standard uncertainty: the combined one, which covers the variables too, or else the property's own. An expanded
/// one is divided by its coverage factor, which is 2 at 95 %.
fn uncertainty(value: &Element, definition: &Element) -> Option<f64> {
    let of_kind = |prefix: &str| {
        let by_level = definition
            .number(&format!("{prefix}UncertLevOfConfid"))
            .map(|level| match level {
                ..70.0 => 1.0,
                ..97.0 => 2.0,
                _ => 3.0,
            });
        let factor = definition
            .number(&format!("{prefix}CoverageFactor"))
            .or(by_level)
            .unwrap_or(2.0);
        let expanded = value
            .number(&format!("{prefix}ExpandUncertValue"))
            .map(|expanded| expanded / factor);
        value
            .number(&format!("{prefix}StdUncertValue"))
            .or(expanded)
            .filter(|u| *u > 0.0 && u.is_finite())
    };
    of_kind("nComb").or_else(|| of_kind("n"))
}

/// Each member's fraction of the liquid, and whether these are by mass. A solvent's own composition divides what
/// the solutes leave.
fn composition(
    members: &[Option<&str>],
    quantities: &[Quantity],
) -> Result<(Vec<f64>, bool), Skip> {
    const ROUNDING: f64 = 1e-6;
    let fractions: Vec<&Quantity> = quantities
        .iter()
        .filter(|quantity| quantity.name.ends_with("fraction"))
        .collect();
    if fractions
        .iter()
        .any(|fraction| fraction.phase.to_lowercase().contains("crystal"))
    {
        return Err(
            "the composition is the crystal's, so this is a solidus and not a liquidus".into(),
        );
    }
    let by_mass = fractions
        .first()
        .is_some_and(|fraction| fraction.name.ends_with("Mass fraction"));
    let basis = if by_mass {
        "Mass fraction"
    } else {
        "Mole fraction"
    };
    let given = |member: &Option<&str>, scope: &str| {
        let own = |fraction: &&&Quantity| {
            fraction.compound == *member && fraction.name.strip_suffix(basis) == Some(scope)
        };
        fractions.iter().find(own).map(|fraction| fraction.value)
    };
    let unstated = members
        .iter()
        .filter(|member| given(member, "").or(given(member, "Solvent: ")).is_none())
        .count();
    if unstated > 1
        || fractions
            .iter()
            .any(|fraction| !fraction.name.ends_with(basis))
    {
        return Err("the composition is not wholly in mole fractions or in mass fractions".into());
    }
    let rest_of = |scope: &str| {
        1.0 - members
            .iter()
            .filter_map(|member| given(member, scope))
            .sum::<f64>()
    };
    let (solvent, last_solvent) = (rest_of(""), rest_of("Solvent: "));
    if solvent.min(last_solvent) < -ROUNDING
        || fractions.iter().any(|fraction| fraction.value < 0.0)
    {
        return Err("a fraction lies outside 0 to 1".into());
    }
    let in_solvent =
        |member| (solvent * given(member, "Solvent: ").unwrap_or(last_solvent)).max(0.0);
    let amount =
        |member| given(member, "").unwrap_or_else(|| (in_solvent(member) * 1e12).round() / 1e12);
    Ok((members.iter().map(amount).collect(), by_mass))
}

/// The variables and constraints of one row.
fn state<'a>(block: &'a Element, row: &'a Element) -> Vec<Quantity<'a>> {
    let quantity = |definition: &'a Element, kind: &str, holder: &Element, value: &str| {
        let name = definition.find(kind)?.children().first()?.text.trim();
        Some(Quantity {
            name,
            compound: registry(definition),
            phase: ["eVarPhase", "eConstraintPhase"]
                .map(|name| definition.text_of(name))
                .into_iter()
                .max()?,
            value: holder.number(value)?,
            uncertainty: uncertainty(holder, definition),
        })
    };
    let variables = row.all("VariableValue").filter_map(|value| {
        let definition = block
            .all("Variable")
            .find(|variable| variable.text_of("nVarNumber") == value.text_of("nVarNumber"))?;
        quantity(definition, "VariableType", value, "nVarValue")
    });
    variables
        .chain(block.all("Constraint").filter_map(|constraint| {
            quantity(constraint, "ConstraintType", constraint, "nConstraintValue")
        }))
        .collect()
}

impl Report<'_> {
    fn name(&self, number: Option<&str>) -> &str {
        number
            .and_then(|number| self.compounds.get(number))
            .map_or("", |compound| &compound.0)
    }

    /// The columns of one mixture point, or why it is not one.
    fn point(
        &self,
        block: &Element,
        quantities: &[Quantity],
        method: &str,
    ) -> Result<Vec<(String, Cell)>, Skip> {
        let phases = || {
            block
                .all("PhaseID")
                .map(|phase| (phase.text_of("ePhase"), registry(phase)))
        };
        let crystals: Vec<_> = phases()
            .filter(|phase| phase.0.to_lowercase().contains("crystal"))
            .collect();
        let liquid = phases().any(|phase| {
            phase.0 == "Liquid" || phase.0.starts_with("Solution") || phase.0.starts_with("Fluid")
        });
        let (Some(&(crystal, solid)), true) = (crystals.first(), liquid) else {
            return Err("not an equilibrium of a crystal with one liquid".into());
        };
        if !LIQUIDUS.contains(&quantities[0].name) {
            return Err(
                "not a liquidus temperature, a solubility or an equilibrium pressure".into(),
            );
        }
        let ending = |end: &str| {
            quantities
                .iter()
                .find(|quantity| quantity.name.to_lowercase().ends_with(end))
        };
        let (temperature, pressure) = (
            ending("temperature, k").ok_or("no temperature")?,
            ending("pressure, kpa"),
        );
        let mpa = pressure.map_or(P0, |pressure| pressure.value / 1e3);
        if let Some(error) = impossible((temperature.value, temperature.value), (mpa, 1e3 * mpa)) {
            return Err(Skip::Row(error));
        }
        let members: Vec<_> = block.all("Component").map(registry).collect();
        let (amounts, by_mass) = composition(&members, quantities)?;
        let prefix = if by_mass { "w" } else { "x" };
        let column = |(member, amount): (&Option<&str>, f64)| {
            (format!("{prefix}_{}", self.name(*member)), amount.into())
        };
        let mut cells: Vec<(String, Cell)> = members.iter().zip(amounts).map(column).collect();
        let mut fractions = quantities
            .iter()
            .filter(|quantity| quantity.name.ends_with("fraction"));
        cells.sort_by(|a, b| a.0.cmp(&b.0));
        let foreign = members
            .iter()
            .filter_map(|member| self.compounds.get((*member)?))
            .filter(|compound| Library::built_in().find(&compound.0).is_none());
        let columns = [
            ("P_MPa", mpa.into()),
            ("T_K", temperature.value.into()),
            ("u_T_K", temperature.uncertainty.into()),
            (
                "u_P_MPa",
                pressure
                    .and_then(|pressure| pressure.uncertainty)
                    .map(|kpa| kpa / 1e3)
                    .into(),
            ),
            (
                "u_fraction",
                fractions.find_map(|fraction| fraction.uncertainty).into(),
            ),
            ("solid", self.name(solid).into()),
            ("crystal_phase", crystal.into()),
            ("property", quantities[0].name.into()),
            ("method", method.into()),
            ("doi", self.doi.into()),
            (
                "formulas",
                foreign
                    .map(|(name, formula)| format!("{name}: {formula}"))
                    .collect::<Vec<_>>()
                    .join("; ")
                    .into(),
            ),
        ];
        Ok(cells
            .into_iter()
            .chain(columns.map(|(name, cell)| (name.into(), cell)))
            .collect())
    }

    fn transition(
        &self,
        block: &Element,
        property: &Element,
        measured: &Quantity,
    ) -> Option<Vec<Cell>> {
        let (name, unit) = measured.name.rsplit_once(", ")?;
        let mut phases = block.all("PhaseID").map(|phase| phase.text_of("ePhase"));
        let (from, to) = (
            phases
                .next()
                .filter(|phase| phase.to_lowercase().contains("crystal"))?,
            phases.next(),
        );
        let component = self.name(block.all("Component").next().and_then(registry));
        let carbons = Library::built_in()
            .find(component)
            .and_then(|known| known.chain())
            .map(f64::from);
        let wanted = [
            "Normal melting temperature",
            "Triple point temperature",
            "Molar enthalpy of transition or fusion",
        ]
        .contains(&name);
        let (value, uncertainty) = (measured.value.into(), measured.uncertainty.into());
        wanted.then(|| {
            vec![
                component.into(),
                carbons.into(),
                name.to_lowercase().into(),
                value,
                unit.into(),
                uncertainty,
                from.into(),
                to.into(),
                method(property).into(),
                self.doi.into(),
            ]
        })
    }
}

fn method(property: &Element) -> &str {
    Some(property.text_of("eMethodName"))
        .filter(|name| !name.is_empty())
        .unwrap_or(property.text_of("sMethodName"))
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
    for block in root.all("PureOrMixtureData") {
        let mut members: Vec<&str> = block
            .all("Component")
            .map(|member| report.name(registry(member)))
            .collect();
        members.sort();
        for property in block.all("Property") {
            let name = property.text_of("ePropName");
            let mut skip = |line: usize, why: String, count: usize| {
                *skipped
                    .entry((line, format!("{}: {name}", members.join(" + ")), why))
                    .or_default() += count
            };
            if block.all("NumValues").next().is_none() {
                skip(block.line, "the block has no values".into(), 0);
            }
            let own =
                |value: &&Element| value.text_of("nPropNumber") == property.text_of("nPropNumber");
            for (row, holder) in block
                .all("NumValues")
                .filter_map(|row| Some((row, row.all("PropertyValue").find(own)?)))
            {
                let direct = matches!(property.text_of("ePresentation"), "" | "Direct value, X");
                let Some(value) = holder.number("nPropValue").filter(|_| direct) else {
                    skip(
                        block.line,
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
                if let Some(cells) = report
                    .transition(block, property, &measured)
                    .filter(|_| members.len() == 1)
                {
                    pure.push(cells);
                    continue;
                }
                let quantities: Vec<Quantity> =
                    [measured].into_iter().chain(state(block, row)).collect();
                match report.point(block, &quantities, method(property)) {
                    Ok(cells) => {
                        let (names, cells) = cells.into_iter().unzip();
                        systems
                            .entry((members.join(" + "), names))
                            .or_default()
                            .push(cells);
                    }
                    Err(Skip::Block(why)) => skip(block.line, why.into(), 1),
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
    if table.len() == 0 {
        return Err(Error::input(
            "the file has no solid-liquid data",
            "`waxfit import` lists what it holds",
        ));
    }
    let reasons: indexmap::IndexSet<String> = (0..skipped.len())
        .map(|row| skipped.cell("why", row).to_string())
        .collect();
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
