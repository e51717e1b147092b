//! Fluid tables: a row for each component, and a `fluid` column or a column for each sample.

mod bulk;
mod by_sample;
mod columns;
mod distillation;
mod entries;
mod interpret;
mod molar_masses;
mod summaries;
mod yields;

use crate::error::{Choice, Error, Kind, Message, Notice, Result, message, shorten};
pub use entries::NOISE;

use super::facts::{self, Fact, Property};
use super::headers::Header;
use super::{Column, Reading, Sheet, Table};
use crate::fluid::analysis::Part;
use crate::fluid::characterise::Origin;
use crate::fluid::recipe::Recipe;
use crate::fluid::{Fluid, Library};
use crate::math::significant;
use bulk::Bulk;
use by_sample::BySample;
use columns::Columns;
use distillation::Curve;
use entries::Listed;
use indexmap::IndexMap;
use interpret::Interpreter;
use std::sync::Arc;

pub type Fluids = IndexMap<String, Arc<Fluid>>;

/// All that reading a composition needs besides the table.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub library: &'a Arc<Library>,
    pub reading: &'a Reading,
    pub recipe: &'a Recipe,
    pub gas: Option<&'a Fluid>,
    /// Whether wax at 1 atm was measured on the stock-tank oil, if the user says.
    pub stock_tank: Option<bool>,
}

/// A row for each fluid.
pub fn describe(fluids: &Fluids) -> Table {
    let mut table = Table::new(fluids.len());
    table.fill("fluid", fluids.keys().map(String::as_str));
    table.fill(
        "molar_mass_g_mol",
        fluids.values().map(|fluid| fluid.molar_mass()),
    );
    table
}

/// A row for each component. It can be read again as a fluid table.
pub fn compositions(fluids: &Fluids) -> Table {
    let rows = || {
        fluids.iter().flat_map(|(name, fluid)| {
            let parts = fluid.components.iter().zip(&fluid.fractions);
            parts.map(move |(component, &x)| (name, component, x))
        })
    };
    let mut table = Table::new(rows().count());
    table.set(
        "fluid",
        Column::of_texts(rows().map(|(name, ..)| name.as_str())),
    );
    table.set(
        "component",
        Column::of_texts(rows().map(|(_, component, _)| &*component.name)),
    );
    table.set(
        "family",
        Column::of_texts(rows().map(|(_, component, _)| component.family.name())),
    );
    table.fill(
        "molar_mass_g_mol",
        rows().map(|(_, component, _)| component.molar_mass),
    );
    table.fill("mole_fraction", rows().map(|(.., x)| x));
    let masses = fluids.values().flat_map(|fluid| fluid.mass_fractions());
    table.fill("mass_pct", masses.map(|w| 100.0 * w));
    table
}

pub fn take(fluids: &Fluids, rows: &[usize]) -> Fluids {
    rows.iter()
        .filter_map(|&row| fluids.get_index(row))
        .map(|(name, fluid)| (name.clone(), fluid.clone()))
        .collect()
}

/// The fluid of a table that is meant to hold one gas.
pub fn only(gases: &Fluids) -> Result<&Fluid> {
    let several = || {
        Error::input(
            format!("the gas table holds {} fluids", gases.len()),
            "give exactly one",
        )
    };
    gases
        .first()
        .filter(|_| gases.len() == 1)
        .map(|(_, gas)| &**gas)
        .ok_or_else(several)
}

/// A sum this close to 1 is taken as rounding.
const ROUNDING: f64 = 0.005;
/// A smaller sum is not a whole composition.
const LEAST_SUM: f64 = 0.5;

/// Warns of a sum that is off by more than rounding, and refuses one that is not a composition.
pub(super) fn check_sum(
    sheet: &Sheet,
    row: usize,
    total: f64,
    what: impl Fn() -> String,
) -> Result<()> {
    let percent = || significant(100.0 * total, 5);
    if !(LEAST_SUM..=1.0 + LEAST_SUM).contains(&total) {
        let fix: Message = match total {
            50.0..=150.0 => "these look like per cent: name the column `mass_pct` or `mole_pct`".into(),
            0.009..=0.011 => message![
                "these look like fractions: name the column `mass_fraction` or `mole_fraction`; for a part of an oil, give ",
                Choice::MolarMass
            ],
            ..LEAST_SUM => message![
                "if this is only a part of the oil, give the oil's mean molar mass with ",
                Choice::MolarMass,
                "; for a solute alone, name the rest with ",
                Choice::Solvent
            ],
            _ => "check for repeated rows, and give a `fluid` column if the table holds several fluids".into(),
        };
        return Err(sheet.at_row(
            row,
            Error::input(format!("{} sums to {} %", what(), percent()), fix),
        ));
    }
    if (total - 1.0).abs() > ROUNDING + 1e-12 {
        sheet.note(row, || {
            format!("{} sums to {} %, and was normalised", what(), percent())
        });
    }
    Ok(())
}

/// A table with no `fluid` column and no named sample holds one fluid, called `default_name`.
pub fn read(sheet: &Sheet, default_name: &str, reader: Reader) -> Result<Fluids> {
    let curve = Curve::find(sheet, reader.reading)?;
    let bulk = Bulk::read(sheet, default_name, curve.is_some())?;
    let columns;
    let contents = if let Some(curve) = curve {
        let contents = curve.read(sheet, &bulk)?;
        account_for_columns(sheet)?;
        contents
    } else {
        columns = Columns::find(sheet, reader.reading, reader.library)?;
        account_for_columns(sheet)?;
        entries::read(sheet, &columns, default_name, reader.library)?
    };
    let facts = facts::read(sheet.asides.iter().chain(&contents.asides));
    let of_fluids = facts
        .iter()
        .filter(|fact| matches!(fact.property, Property::MolarMass | Property::Density));
    sheet.remark_on_asides(&of_fluids.map(|fact| fact.line).collect::<Vec<_>>());
    let facts = BySample::new(facts);
    let is_alone = contents.fluids.len() == 1;
    let is_whole = |listed: &Listed| {
        listed.entries.iter().map(|entry| entry.amount).sum::<f64>() >= 1.0 - ROUNDING
    };
    if reader.reading.solvent.is_some() && contents.fluids.values().all(is_whole) {
        sheet.report(Notice::idle(Choice::Solvent, "the composition is whole"));
    }
    let mut fluids = Fluids::new();
    for (name, listed) in contents.fluids {
        let sample = Header::new(if listed.sample.is_empty() {
            &name
        } else {
            &listed.sample
        })
        .key();
        let own_facts = facts.of(&sample, is_alone);
        match complete(sheet, &name, listed, own_facts, &bulk, reader)? {
            Some(fluid) => drop(fluids.insert(name, Arc::new(fluid))),
            None => sheet.notify(format!(
                "`{}` holds no hydrocarbon, and is left out",
                shorten(&name)
            )),
        }
    }
    let assumed: Vec<_> = fluids
        .values()
        .filter_map(|fluid| fluid.origin.as_ref()?.assumed_paraffins())
        .collect();
    crate::fluid::paraffins::notice(&assumed)
        .into_iter()
        .for_each(|notice| sheet.report(notice));
    if fluids.is_empty() {
        return Err(sheet.at_header(Error::input(
            "the fluid is empty",
            "give at least one hydrocarbon a positive amount",
        )));
    }
    Ok(fluids)
}

fn account_for_columns(sheet: &Sheet) -> Result<()> {
    let unused = sheet.unclaimed();
    if !unused.is_empty() {
        sheet.report(Kind::UnusedColumns.says(format!(
            "columns that are not used: {}",
            sheet.listed(&unused)
        )));
    }
    sheet.check_headers(&[])
}

/// Nothing for a stream that is empty, or all water.
fn complete(
    sheet: &Sheet,
    name: &str,
    listed: Listed,
    facts: Vec<&Fact>,
    bulk: &Bulk,
    reader: Reader,
) -> Result<Option<Fluid>> {
    let Listed {
        blank,
        first_row,
        column,
        ..
    } = listed;
    let mut recipe = reader.recipe.clone();
    let written: f64 = listed.entries.iter().map(|entry| entry.amount).sum();
    let mean = facts
        .iter()
        .find(|fact| fact.property == Property::MolarMass && fact.plus.is_none());
    if let Some(mean) = mean.filter(|_| {
        written < LEAST_SUM && !recipe.adds_solvent() && reader.reading.solvent.is_none()
    }) {
        recipe.molar_mass_g_mol = Some(mean.value);
        recipe
            .check()
            .map_err(|error| error.at_line(mean.line).in_file(&sheet.name))?;
        sheet.notify(format!(
            "line {}: the analysis is only a part of the oil, whose mean molar mass is taken from this line",
            mean.line
        ));
    }
    let interpreter = Interpreter {
        sheet,
        name,
        library: reader.library,
        recipe: &recipe,
        facts,
    };
    let (mut analysis, left_out) = interpreter.analysis(listed)?;
    if analysis.parts.is_empty() && reader.reading.solvent.is_none() {
        return Ok(None);
    }
    let total = left_out + analysis.parts.iter().map(|(_, amount)| amount).sum::<f64>();
    match &reader.reading.solvent {
        Some(solvent) if total < 1.0 => analysis
            .parts
            .push((Part::Known(reader.library.get(solvent)?), 1.0 - total)),
        _ if recipe.adds_solvent() => {}
        _ => {
            check_sum(sheet, first_row, total, || {
                let gap = blank
                    .map(|row| format!(", which has no amount on line {},", sheet.line(row)))
                    .unwrap_or_default();
                format!(
                    "fluid `{}` in column {}{gap}",
                    shorten(name),
                    sheet.listed(&[column])
                )
            })?;
        }
    }
    if analysis.has_unknown_paraffins() {
        recipe = bulk.added_to(recipe, sheet, first_row);
    }
    let origin = Origin {
        recipe,
        gas: reader.gas.cloned(),
        ..Origin::of(analysis, reader.library.clone())
    };
    origin
        .notices()
        .into_iter()
        .for_each(|notice| sheet.report(notice));
    origin
        .into_fluid()
        .map(Some)
        .map_err(|error| sheet.at_row(first_row, error))
}
