//! A point's fluid: named in a fluid table, or written in the row.

use super::solubility::{Conversion, Names};
use crate::data::fluids::{self, Fluids, Reader};
use crate::data::headers::vocabulary::DERIVED;
use crate::data::headers::{Amount, Header};
use crate::data::labels::Label;
use crate::data::{Cell, Sheet, thermoml};
use crate::error::{Choice, Error, Message, Notice, Piece, Result, message, shorten};
use crate::fluid::{Component, Family, Fluid, main_solute};
use std::collections::HashMap;
use std::sync::Arc;

/// A column of one component's amounts.
struct Amounts<'a> {
    column: usize,
    amount: Amount<'a>,
    /// Nothing if the column `solute` names it.
    component: Option<Arc<Component>>,
    conversion: Conversion,
}

pub struct Compositions<'a> {
    sheet: &'a Sheet,
    reader: Reader<'a>,
    fluids: Option<&'a Fluids>,
    columns: Vec<Amounts<'a>>,
    /// The solvent that a header names.
    solvent_of_header: Option<&'a str>,
    /// The first of them that has each name, in lower case.
    by_lower_case: HashMap<String, &'a Arc<Fluid>>,

    name: Option<usize>,
    solute: Option<usize>,
    solvent: Option<usize>,
    /// The main solute, if the columns make up a binary.
    heavier: Option<Arc<Component>>,
    /// The last row's fluid name, and its components with the name of their system.
    last_name: Cell,
    last_system: (Vec<Arc<Component>>, Cell),
    /// Those of the last fluid, which the next shares if it can.
    last_components: Arc<[Arc<Component>]>,
    /// Whether some row was filled up with the solvent that the user named.
    pub has_used_solvent: bool,
}

fn system_name(components: &[Arc<Component>]) -> Cell {
    match components {
        [first, .., last] if components.len() > 4 => {
            format!("{} to {} ({})", first.name, last.name, components.len()).into()
        }
        _ => components
            .iter()
            .map(|component| &*component.name)
            .collect::<Vec<_>>()
            .join(" + ")
            .into(),
    }
}

/// A compound that the library lacks, from the formula that an imported table gives it.
fn stand_in(sheet: &Sheet, name: &str) -> Option<Result<Arc<Component>>> {
    let column = sheet.find(&["formulas"])?;
    let mut listed = (0..sheet.len())
        .flat_map(|row| sheet.text(row, column).split("; "))
        .filter_map(|entry| entry.rsplit_once(": "));
    let formula = listed
        .find(|entry| Header::new(entry.0).key() == Header::new(name).key())?
        .1;
    let (molar_mass, aromatic) = thermoml::weigh(formula)?;
    let family = if aromatic {
        Family::Aromatic
    } else {
        Family::Isoparaffin
    };
    let notice = format!(
        "`{}` ({formula}) is not in the library, and stands in as a hydrocarbon ({}) that never freezes; define it with ",
        shorten(name),
        family.name()
    );
    sheet.notify(message![notice, Choice::Components]);
    Some(Component::pseudo(name, family, molar_mass))
}

/// A hydrocarbon that the library lacks, from its systematic name.
fn by_name(sheet: &Sheet, name: &str, reader: Reader) -> Result<Arc<Component>> {
    match Label::parse(name, reader.library) {
        Label::Compound(component) if reader.library.find(&component.name).is_none() => {
            let (family, carbons) = (component.family.name(), component.carbons.round());
            let notice = format!(
                "`{}` is not in the library, and stands in as a C{carbons} {family} that never freezes; define it with ",
                shorten(name)
            );
            sheet.notify(message![notice, Choice::Components]);
            Ok(component)
        }
        Label::Compound(component) => Ok(component),
        _ => reader.library.get(name),
    }
}

/// The columns of amounts, and the solvent that their headers name.
fn find_amounts<'a>(
    sheet: &'a Sheet,
    has_solutes: bool,
    reader: Reader,
) -> Result<(Vec<Amounts<'a>>, Option<&'a str>)> {
    let mut columns: Vec<Amounts> = Vec::new();
    let mut solvent = None;
    for (column, header) in sheet.headers.iter().enumerate() {
        let Some(amount) = header.amount() else {
            continue;
        };
        if header.has(DERIVED) {
            continue;
        }
        let names = Names::of(header, &amount, has_solutes);
        // A small number after a symbol is a carbon number only if no other reading fits.
        let is_index = amount.of.starts_with(|c: char| c.is_ascii_digit()) && amount.of.len() <= 3;
        let known = reader
            .library
            .find(amount.of)
            .or_else(|| reader.library.find(names.solute));
        let component = match known {
            _ if has_solutes && names.solute.is_empty() => None,
            Some(component) if !is_index => Some(component),
            _ if amount.prefixed && !Header::new(amount.of).is_wax() => {
                let component =
                    stand_in(sheet, amount.of).unwrap_or_else(|| by_name(sheet, amount.of, reader));
                Some(component.map_err(|error| sheet.at_header(error))?)
            }
            _ => continue,
        };
        let conversion = Conversion::of(sheet, column, &amount, &names)?;
        if let Some(name) = names.solvent {
            let is_compound = matches!(Label::parse(name, reader.library), Label::Compound(_))
                || reader.library.find(name).is_some();
            if !is_compound || solvent.replace(name).is_some_and(|other| other != name) {
                return Err(sheet.doubt(column, name));
            }
        }
        columns.push(Amounts {
            column,
            amount,
            component,
            conversion,
        });
    }
    // A solubility may be printed in several ways, and the first is taken.
    if let Some(first) = columns
        .first()
        .map(|first| (first.component.clone(), first.conversion))
    {
        let name =
            |component: &Option<Arc<Component>>| component.as_ref().map(|own| own.name.clone());
        columns.retain(|other| {
            other.conversion == first.1 || name(&other.component) != name(&first.0)
        });
        if let Some(other) = columns
            .iter()
            .find(|other| other.conversion.is_per_solvent() != first.1.is_per_solvent())
        {
            return Err(sheet.doubt(other.column, &other.conversion.unit_name(&other.amount)));
        }
    }
    Ok((columns, solvent))
}

impl<'a> Compositions<'a> {
    pub fn find(sheet: &'a Sheet, fluids: Option<&'a Fluids>, reader: Reader<'a>) -> Result<Self> {
        let solute = sheet.find(&["solute"]);
        let (columns, solvent_of_header) = find_amounts(sheet, solute.is_some(), reader)?;
        let name = super::oil::name_column(sheet, fluids);
        if columns.is_empty() && fluids.is_none_or(|fluids| name.is_none() && fluids.len() > 1) {
            crate::data::lists::refuse(sheet)?;
            let (cause, fix): (&str, Message) = match (name, fluids) {
                (Some(_), _) => (
                    "the rows name fluids, but no fluid table is given",
                    message!["give it with ", Choice::Fluids],
                ),
                (None, Some(_)) => (
                    "the fluid table has several fluids, and the rows do not say which",
                    message!["add a `fluid` column; or choose one with ", Choice::Fluid],
                ),
                (None, None) => (
                    "no column gives a composition with its basis, by mass or by moles",
                    message![
                        "add columns like `x_n-C28` (mole fraction) or `w_n-C28` (mass fraction), map one with ",
                        Piece::rename("OLD", "x_n-C28"),
                        " (keep any factor, as in `100 x_n-C28`), or give ",
                        Choice::Fluids
                    ],
                ),
            };
            return Err(sheet.at_header(Error::input(cause, fix)));
        }
        for own in &columns {
            let of = own
                .component
                .as_ref()
                .map_or("the solute", |component| &component.name);
            sheet.assign(
                own.column,
                format!("amount of {of}"),
                &own.conversion.unit_name(&own.amount),
            );
        }
        let is_written = |row: usize| {
            columns
                .iter()
                .any(|own| !sheet.text(row, own.column).is_empty())
        };
        if fluids.is_some() && (0..sheet.len()).all(is_written) {
            sheet.report(Notice::idle(
                Choice::Fluids,
                "every row has its own composition",
            ));
        }
        let listed: Vec<_> = columns
            .iter()
            .filter_map(|own| own.component.clone())
            .collect();
        let heavier = match main_solute(&listed) {
            Some(at) if columns.len() == 2 => Some(listed[at].clone()),
            _ => None,
        };
        let solvent = sheet.find(&["solvent"]);
        for (column, meaning) in [
            (name, "the fluid's name"),
            (solute, "solute"),
            (solvent, "solvent"),
        ] {
            column.inspect(|&column| sheet.assign(column, meaning, ""));
        }
        Ok(Self {
            sheet,
            reader,
            fluids,
            by_lower_case: (fluids.into_iter().flatten().rev())
                .map(|(name, fluid)| (name.to_lowercase(), fluid))
                .collect(),
            columns,
            solvent_of_header,
            name,
            solute,
            solvent,
            heavier,
            last_name: Cell::Empty,
            last_system: Default::default(),
            last_components: Default::default(),
            has_used_solvent: false,
        })
    }

    /// The columns whose headers are accounted for here.
    pub fn converted(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|own| own.column)
    }

    /// The solvent that the row, the user or a header names.
    fn solvent(&self, row: usize) -> Result<Option<&'a str>> {
        let in_row = self
            .solvent
            .map(|column| self.sheet.text(row, column))
            .filter(|text| !text.is_empty());
        let stated = in_row.or(self.reader.reading.solvent.as_deref());
        let compound = |name: &str| {
            self.reader
                .library
                .find(name)
                .map_or_else(|| name.to_lowercase(), |known| known.name.to_string())
        };
        match stated.zip(self.solvent_of_header) {
            Some((stated, of_header)) if compound(stated) != compound(of_header) => {
                let cause = format!(
                    "a header says that the solvent is {}, and not {}",
                    shorten(of_header),
                    shorten(stated)
                );
                Err(self
                    .sheet
                    .at_row(row, Error::input(cause, "correct one of them")))
            }
            _ => Ok(stated.or(self.solvent_of_header)),
        }
    }

    /// The mole fraction of the longest n-alkane, or of a user's solute that is heavier.
    pub fn solute_fraction(&self, fluid: &Fluid) -> Option<f64> {
        match &self.heavier {
            Some(solute) => Some(
                fluid
                    .position(&solute.name)
                    .map_or(0.0, |at| fluid.fractions[at]),
            ),
            None if fluid.components.iter().any(|own| own.solute.is_some()) => {
                Some(fluid.fractions[fluid.main_solute()?])
            }
            None => fluid
                .components
                .last()?
                .chain()
                .and(fluid.fractions.last().copied()),
        }
    }

    /// The fluid, its name if it has one, and the name of its system.
    pub fn read(&mut self, row: usize) -> Result<(Arc<Fluid>, Cell, Cell)> {
        let (sheet, library) = (self.sheet, self.reader.library);
        let located = |error: Error| sheet.at_row(row, error);
        let text = |column: Option<usize>| {
            column
                .map(|column| sheet.text(row, column))
                .filter(|text| !text.is_empty())
        };
        let (mut parts, mut bases) = (Vec::with_capacity(self.columns.len() + 1), None);
        for Amounts {
            column,
            amount,
            component,
            conversion,
        } in &self.columns
        {
            if let Some(value) = sheet
                .amount(row, *column, amount, fluids::NOISE)?
                .map(|measure| measure.value)
            {
                let component = component.clone().map_or_else(
                    || {
                        library
                            .get(text(self.solute).unwrap_or_default())
                            .map_err(located)
                    },
                    Ok,
                )?;
                let (fraction, basis) = conversion.ratio(value, amount.basis, &component);
                // A composition may be printed both by moles and by mass: the first basis is taken.
                if *bases.get_or_insert(basis) == basis {
                    parts.push((component, fraction));
                } else if parts.iter().all(|part| part.0.name != component.name) {
                    return Err(located(Error::input(
                        "the row mixes mole and mass fractions",
                        "use `x_` columns or `w_` columns",
                    )));
                }
            }
        }
        // Merged cells leave a name in its first row alone.
        if let Some(name) = text(self.name).filter(|&name| Some(name) != self.last_name.text()) {
            self.last_name = name.into();
        }
        let Some(basis) = bases else {
            return self.named(row);
        };

        let is_per_solvent = self
            .columns
            .iter()
            .any(|own| own.conversion.is_per_solvent());
        let mut total: f64 = parts.iter().map(|part| part.1).sum();
        if is_per_solvent {
            parts.iter_mut().for_each(|part| part.1 /= 1.0 + total);
            total /= 1.0 + total;
        }
        match self.solvent(row)? {
            Some(solvent)
                if total <= 1.0 && (parts.len() == 1 || total < 0.995 || is_per_solvent) =>
            {
                self.has_used_solvent |= text(self.solvent).is_none();
                let solvent = library
                    .find(solvent)
                    .map_or_else(|| by_name(sheet, solvent, self.reader), Ok);
                parts.push((solvent.map_err(located)?, 1.0 - total));
            }
            None if parts.len() == 1 && total < 0.995 || is_per_solvent => {
                let cause = format!(
                    "the row gives {} alone, and not what it is dissolved in",
                    parts[0].0.name
                );
                return Err(located(Error::input(
                    cause,
                    message!["add a `solvent` column, or give ", Choice::Solvent],
                )));
            }
            _ => fluids::check_sum(sheet, row, total, || {
                let names: Vec<&str> = self
                    .columns
                    .iter()
                    .map(|own| sheet.headers[own.column].text.as_str())
                    .collect();
                format!("the composition in `{}`", shorten(&names.join("`, `")))
            })?,
        }
        let known = &self.last_system.0;
        if known.len() != parts.len()
            || known
                .iter()
                .zip(&parts)
                .any(|(known, part)| !Arc::ptr_eq(known, &part.0))
        {
            let components: Vec<_> = parts.iter().map(|part| part.0.clone()).collect();
            let ordered = Fluid::new(
                components
                    .iter()
                    .map(|component| (component.clone(), 1.0))
                    .collect(),
                basis,
            )
            .map_err(located)?;
            self.last_system = (components, system_name(&ordered.components));
        }
        let name = if text(self.name).is_some() {
            self.last_name.clone()
        } else {
            Cell::Empty
        };
        let mut fluid = Fluid::new(parts, basis).map_err(located)?;
        if fluid
            .components
            .iter()
            .map(Arc::as_ptr)
            .eq(self.last_components.iter().map(Arc::as_ptr))
        {
            fluid.components = self.last_components.clone();
        } else {
            self.last_components = fluid.components.clone();
        }
        Ok((Arc::new(fluid), name, self.last_system.1.clone()))
    }

    fn named(&mut self, row: usize) -> Result<(Arc<Fluid>, Cell, Cell)> {
        let lacking = || {
            self.sheet.at_row(
                row,
                Error::input(
                    "the row has no composition and no known fluid",
                    "fill it in, or remove the row",
                ),
            )
        };
        let fluids = self.fluids.ok_or_else(lacking)?;
        let fluid = match (
            self.last_name.text(),
            fluids.first().filter(|_| fluids.len() == 1),
        ) {
            (None, only) => {
                let (name, fluid) = only.ok_or_else(lacking)?;
                self.last_name = name.as_str().into();
                fluid
            }
            (Some(name), _) => {
                let similar = || self.by_lower_case.get(&name.to_lowercase()).copied();
                fluids.get(name).or_else(similar).ok_or_else(|| {
                    self.sheet
                        .at_row(row, Error::unknown("fluid", name, fluids.keys()))
                })?
            }
        };
        Ok((
            fluid.clone(),
            self.last_name.clone(),
            self.last_name.clone(),
        ))
    }
}
