//! Fluid tables: a row for each component, and a `fluid` column or a column for each sample.

use super::headers::{self, Amount, Header};
use super::{Cell, Reading, Sheet, Table};
use crate::error::{Error, Result, shorten};
use crate::fluid::characterise::{Part, Recipe};
use crate::fluid::library::{chain_length, key};
use crate::fluid::{Basis, Component, Family, Fluid, Library};
use crate::math::significant;
use indexmap::IndexMap;
use std::collections::HashMap;
use std::sync::Arc;

pub type Fluids = IndexMap<String, Arc<Fluid>>;

/// All that reading a composition needs besides the table.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub library: &'a Library,
    pub reading: &'a Reading,
    pub recipe: &'a Recipe,
    pub gas: Option<&'a Fluid>,
}

/// A row for each fluid.
pub fn describe(fluids: &Fluids) -> Table {
    let mut table = Table::new(fluids.len());
    table.fill("fluid", fluids.keys().map(String::as_str));
    table.fill("molar_mass_g_mol", fluids.values().map(|fluid| fluid.molar_mass()));
    table
}

/// A row for each component. It can be read again as a fluid table.
pub fn compositions(fluids: &Fluids) -> Table {
    let mut rows = Vec::new();
    for (name, fluid) in fluids {
        for ((component, &x), w) in fluid.components.iter().zip(&fluid.fractions).zip(fluid.mass_fractions()) {
            let texts = [name, &*component.name, component.family.name()].map(Cell::from);
            rows.push(texts.into_iter().chain([component.molar_mass, x, 100.0 * w].map(Cell::from)).collect());
        }
    }
    Table::of_rows(&["fluid", "component", "family", "molar_mass_g_mol", "mole_fraction", "mass_pct"], &rows)
}

pub fn take(fluids: &Fluids, rows: &[usize]) -> Fluids {
    rows.iter().filter_map(|&row| fluids.get_index(row)).map(|(name, fluid)| (name.clone(), fluid.clone())).collect()
}

/// The fluid of a table that is meant to hold one gas.
pub fn only(gases: &Fluids) -> Result<&Fluid> {
    let several = || Error::input(format!("the gas table holds {} fluids", gases.len()), "give exactly one");
    gases.first().filter(|_| gases.len() == 1).map(|(_, gas)| &**gas).ok_or_else(several)
}

/// A sum this close to 1 is taken as rounding.
const ROUNDING: f64 = 0.005;

/// Warns of a sum that is off by more than rounding, and refuses one that is not a composition.
pub(super) fn check_sum(sheet: &Sheet, row: usize, total: f64, what: impl Fn() -> String) -> Result<()> {
    let percent = || significant(100.0 * total, 5);
    if !(0.5..=1.5).contains(&total) {
        let fix = match total {
            50.0..=150.0 => "these look like per cent: name the column `mass_pct` or `mole_pct`",
            0.009..=0.011 => "these look like fractions: name the column `mass_fraction` or `mole_fraction`",
            ..0.5 => {
                "if this is only a part of the oil, give the oil's mean molar mass with --molar-mass; for a solute alone, name the rest with --solvent"
            }
            _ => "check for repeated rows, and give a `fluid` column if the table holds several fluids",
        };
        return Err(sheet.at_row(row, Error::input(format!("{} sums to {} %", what(), percent()), fix)));
    }
    if (total - 1.0).abs() > ROUNDING + 1e-12 {
        sheet.note(|| format!("line {}: {} sums to {} %, and was normalised", sheet.line(row), what(), percent()));
    }
    Ok(())
}

/// An amount as a fraction. An empty cell is zero.
pub(super) fn fraction(sheet: &Sheet, row: usize, column: usize, amount: &Amount) -> Result<Option<f64>> {
    match sheet.measure(row, column, Some(amount.unit), headers::percent)? {
        Some(measure) if measure.value < 0.0 => Err(sheet.bad_cell(row, column, "is negative", "amounts are zero or positive")),
        measure => Ok(measure.map(|measure| measure.value)),
    }
}

/// The columns that say what a row is.
struct Identity {
    name: Option<usize>,
    carbons: Option<usize>,
    family: Option<usize>,
    molar_mass: Option<usize>,
}

impl Identity {
    /// `family` is that of the amount's column, if it has one. `cuts` says that the table has a plus fraction.
    fn part(&self, sheet: &Sheet, row: usize, family: Option<Family>, cuts: bool, library: &Library) -> Result<Part> {
        let text = |column: Option<usize>| column.map_or("", |column| sheet.text(row, column));
        let name = if text(self.name).is_empty() { text(self.carbons) } else { text(self.name) };
        let bare = key(name);
        let molar_mass = self.molar_mass.map_or(Ok(None), |column| sheet.number(row, column))?;
        let family = if text(self.family).is_empty() { family } else { Some(Family::parse(text(self.family))?) };
        let chain = |key: &str| chain_length(key.strip_suffix(".0").unwrap_or(key));
        if let Some((from, to)) = bare.split_once("..").and_then(|(from, to)| chain(from).zip(chain(to))) {
            return if from < to {
                Ok(Part::Range(from, to))
            } else {
                Err(Error::input(format!("the range `{name}` runs backwards"), "write it like n-C10..n-C32"))
            };
        }
        if let Some(carbons) = bare.strip_suffix('+').and_then(chain) {
            let lacking = || {
                Error::input(
                    format!("the plus fraction `{name}` has no molar mass"),
                    "give it one in a `molar_mass_g_mol` column",
                )
            };
            library.alkane(carbons)?;
            return Ok(Part::Plus { carbons, molar_mass: molar_mass.ok_or_else(lacking)? });
        }
        let carbons = if text(self.carbons).is_empty() { chain(&bare) } else { chain(&key(text(self.carbons))) };
        let by_number = chain(&bare).is_some() && !bare.contains('h');
        match (library.find(name), family, carbons) {
            // `C12` is a whole cut if it weighs what no n-alkane does, or stands beside a plus fraction.
            (Some(alkane), None, Some(carbons @ 6..)) if by_number && !bare.starts_with('n') => Ok(match molar_mass {
                Some(molar_mass) if (molar_mass - alkane.molar_mass).abs() > 0.7 => Part::Cut { carbons, molar_mass },
                None if cuts => Part::Cut { carbons, molar_mass: f64::from(14 * carbons - 4) },
                _ => Part::Known(alkane),
            }),
            (Some(known), family, _) if !by_number || family.is_none_or(|family| family == Family::Paraffin) => {
                Ok(Part::Known(known))
            }
            (_, Some(Family::Paraffin), Some(carbons)) => library.alkane(carbons).map(Part::Known),
            (_, None, Some(carbons)) if molar_mass.is_none() && by_number => library.alkane(carbons).map(Part::Known),
            (_, family, carbons) => {
                let size = molar_mass.or(family.zip(carbons).map(|(family, carbons)| family.molar_mass(carbons.into())));
                let family = family.unwrap_or(Family::Isoparaffin);
                let label = if by_number { format!("C{} {}", carbons.unwrap_or(0), family.name()) } else { name.into() };
                size.map_or_else(|| library.get(name), |size| Component::pseudo(&label, family, size)).map(Part::Known)
            }
        }
    }
}

/// The columns of amounts. Each is the table's only one, or a sample, or a family.
fn amount_columns<'a>(sheet: &'a Sheet, taken: &[Option<usize>], stated: Option<Amount<'a>>) -> Result<Vec<(usize, Amount<'a>)>> {
    let free =
        || (0..sheet.headers.len()).filter(|column| !taken.contains(&Some(*column)) && !sheet.headers[*column].is_uncertainty());
    let mut columns: Vec<_> = free().filter_map(|column| Some((column, sheet.headers[column].amount()?))).collect();
    // A laboratory often prints one analysis both by mass and by moles.
    if let Some(&(column, amount)) = columns.iter().find(|(_, amount)| amount.of.is_empty()) {
        return Ok(vec![(column, amount)]);
    }
    if let Some(&(_, first)) = columns.first() {
        let all = columns.clone();
        columns.retain(|(_, amount)| {
            amount.basis == first.basis || !all.iter().any(|(_, other)| other.of == amount.of && other.basis == first.basis)
        });
        return Ok(columns);
    }
    let numeric: Vec<usize> = free().filter(|&column| !sheet.column(column).has_text()).collect();
    match stated.filter(|_| !numeric.is_empty()) {
        Some(amount) => {
            Ok(numeric.into_iter().map(|column| (column, Amount { of: &sheet.headers[column].text, ..amount })).collect())
        }
        None => Err(sheet.at_header(Error::input(
            format!(
                "no column says whether its amounts are by mass or by moles; the columns are: {}",
                shorten(&sheet.names().collect::<Vec<_>>().join(", "))
            ),
            "name the column `mass_pct`, `mass_fraction`, `mole_pct` or `mole_fraction`, or give one of these with --basis",
        ))),
    }
}

struct Analysis {
    /// The first row that has no amount.
    blank: Option<usize>,
    first_row: usize,
    column: usize,
    basis: Basis,
    parts: Vec<(Part, f64)>,
}

/// A table with no `fluid` column and no named sample holds one fluid, called `default_name`.
pub fn read(sheet: &Sheet, default_name: &str, reader: Reader) -> Result<Fluids> {
    // The corner cell may hold the unit of all the samples: `Component (wt%)`.
    let corner = sheet
        .headers
        .iter()
        .position(|header| header.amount().is_some_and(|amount| Header::new(amount.of).is(headers::COMPONENT)));
    let identity = Identity {
        name: sheet.find(headers::COMPONENT).or(corner),
        carbons: sheet.find(headers::CARBON_NUMBER),
        family: sheet.find(&["family"]),
        molar_mass: sheet.find(headers::MOLAR_MASS),
    };
    let Some(label) = identity.name.or(identity.carbons) else {
        let fix = "name it `component` or `carbon_number`, or map it with --column 'OLD=component'";
        return Err(sheet.at_header(Error::input("no column names the components", fix)));
    };
    let option = reader.reading.basis.as_deref().map(Header::new);
    let unknown_basis =
        |option: &Header| Error::unknown("basis", &option.text, ["mass_pct", "mass_fraction", "mole_pct", "mole_fraction"]);
    let stated = option.as_ref().map(|option| option.amount().ok_or_else(|| unknown_basis(option))).transpose()?;
    let fluid_column = sheet.find(headers::FLUID);
    let taken = [identity.name, identity.carbons, identity.family, identity.molar_mass, fluid_column];
    let columns = amount_columns(sheet, &taken, stated.or(corner.and_then(|corner| sheet.headers[corner].amount())))?;
    let families: Option<Vec<Family>> = columns.iter().map(|(_, amount)| Family::parse(amount.of).ok()).collect();
    let generic = |name: &str| {
        Header::new(name).is(&["", "amount", "composition", "concentration", "content", "value", "nalkanes", "nparaffins"])
    };
    let samples = families.is_none() && (columns.len() > 1 || fluid_column.is_none() && !generic(columns[0].1.of));
    let cuts = (0..sheet.len()).any(|row| sheet.text(row, label).ends_with('+'));

    let (mut analyses, mut parts) = (IndexMap::<String, Analysis>::new(), HashMap::new());
    for (k, (column, amount)) in columns.iter().enumerate() {
        let (family, mut fluid, mut current) = (families.as_ref().map(|families| families[k]), default_name, None);
        for row in 0..sheet.len() {
            // Merged cells leave the name in a fluid's first row alone.
            let named = fluid_column.map(|column| sheet.text(row, column)).filter(|name| !name.is_empty()).unwrap_or(fluid);
            if current.is_none() || named != fluid {
                fluid = named;
                let name = if !samples {
                    fluid.into()
                } else if fluid_column.is_some() {
                    format!("{fluid} {}", amount.of)
                } else {
                    amount.of.to_owned()
                };
                let entry = analyses.entry(name);
                current = Some(entry.index());
                entry.or_insert(Analysis {
                    blank: None,
                    first_row: row,
                    column: *column,
                    basis: amount.basis,
                    parts: Vec::new(),
                });
            }
            let Some(value) = fraction(sheet, row, *column, amount)? else {
                analyses[current.unwrap_or(0)].blank.get_or_insert(row);
                if columns.len() == 1 {
                    sheet.note(|| {
                        format!(
                            "line {}: `{}` has no amount, and counts as zero",
                            sheet.line(row),
                            shorten(sheet.text(row, label))
                        )
                    });
                }
                continue;
            };
            let what = [identity.name, identity.carbons, identity.family, identity.molar_mass]
                .map(|column| column.map_or("", |column| sheet.text(row, column)));
            let part = match parts.entry((what, family.map(Family::name))) {
                std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                std::collections::hash_map::Entry::Vacant(new) => {
                    new.insert(identity.part(sheet, row, family, cuts, reader.library).map_err(|error| sheet.at_row(row, error))?)
                }
            };
            let listed = &mut analyses[current.unwrap_or(0)].parts;
            if let Part::Known(new) = part
                && listed
                    .iter()
                    .take(crate::limits::COMPONENTS)
                    .any(|(old, _)| matches!(old, Part::Known(old) if Arc::ptr_eq(old, new)))
            {
                sheet.note(|| format!("line {}: {} is listed again, and its amounts were added", sheet.line(row), new.name));
            }
            listed.push((part.clone(), value));
        }
    }
    analyses
        .into_iter()
        .map(|(name, analysis)| complete(sheet, &name, analysis, reader).map(|fluid| (name, Arc::new(fluid))))
        .collect()
}

fn complete(sheet: &Sheet, name: &str, analysis: Analysis, reader: Reader) -> Result<Fluid> {
    let Analysis { blank, first_row, column, basis, mut parts } = analysis;
    let total: f64 = parts.iter().map(|part| part.1).sum();
    if let Some(solvent) = reader.reading.solvent.as_ref().filter(|_| total <= 1.0) {
        parts.push((Part::Known(reader.library.get(solvent)?), 1.0 - total));
    } else if !reader.recipe.adds_solvent() {
        check_sum(sheet, first_row, total, || {
            let gap = blank.map(|row| format!(", which has no amount on line {},", sheet.line(row))).unwrap_or_default();
            format!("fluid `{}` in column `{}`{gap}", shorten(name), shorten(&sheet.headers[column].text))
        })?;
    }
    let mut notes = Vec::new();
    let fluid = reader
        .recipe
        .characterise(parts, basis, reader.library, &mut notes)
        .and_then(|oil| reader.recipe.recombine(oil, reader.gas));
    notes.into_iter().for_each(|note| sheet.note(|| note));
    fluid.map_err(|error| sheet.at_row(first_row, error))
}
