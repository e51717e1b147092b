//! The rows of a fluid table as they were written, sorted into fluids.

use super::columns::{Columns, Content, Stream};
use crate::data::Sheet;
use crate::data::headers::{BoilingEnd, Header};
use crate::data::labels::{Label, distilled_at};
use crate::data::layout::Aside;
use crate::error::{Error, Result, shorten};
use crate::fluid::units::Unit;
use crate::fluid::{Basis, Family, Library};
use indexmap::IndexMap;
use std::collections::HashMap;

/// An analysis may report this much below zero, as a fraction, where a peak is lost in the baseline.
pub const NOISE: f64 = 5e-4;
/// What a liquid cut can weigh, g/cm³.
pub const DENSITIES: std::ops::RangeInclusive<f64> = 0.6..=1.25;

/// One amount in the table.
#[derive(Clone)]
pub struct Entry<'a> {
    pub row: usize,
    pub text: &'a str,
    pub label: Label,
    pub content: Content,
    /// From a column of carbon numbers.
    pub carbons: Option<u32>,
    /// A fraction of the whole.
    pub amount: f64,
    pub other_basis: Option<f64>,
    pub molar_mass: Option<f64>,
    pub density: Option<f64>,
    /// The mean boiling point, K.
    pub boiling: Option<f64>,
}

/// The entries of one fluid.
pub struct Listed<'a> {
    /// Empty unless the table has a column for each sample.
    pub sample: String,
    pub column: usize,
    pub basis: Basis,
    pub first_row: usize,
    /// The first row that has no amount.
    pub blank: Option<usize>,
    pub entries: Vec<Entry<'a>>,
}

pub struct Contents<'a> {
    pub fluids: IndexMap<String, Listed<'a>>,
    /// Rows that state a property of the oil, such as its molar mass.
    pub asides: Vec<Aside>,
}

/// What is the same for a row in every column of amounts.
struct Row<'a> {
    fluid: &'a str,
    text: &'a str,
    label: Label,
    carbons: Option<u32>,
    family: Option<Family>,
    boiling: Option<f64>,
}

struct Rows<'a> {
    sheet: &'a Sheet,
    columns: &'a Columns<'a>,
    library: &'a Library,
    labels: HashMap<&'a str, Label>,
    /// A merged cell leaves its value in its first row alone.
    fluid: &'a str,
    family: Option<Family>,
    /// Whether the table writes `n-paraffin` out, so that an empty family cannot stand for it.
    fills_families: bool,
}

impl<'a> Rows<'a> {
    fn text(&self, row: usize, column: Option<usize>) -> &'a str {
        column.map_or("", |column| self.sheet.text(row, column))
    }

    fn label(&mut self, text: &'a str) -> Label {
        self.labels
            .entry(text)
            .or_insert_with(|| Label::parse(text, self.library))
            .clone()
    }

    fn read(&mut self, row: usize) -> Result<Row<'a>> {
        let (sheet, columns) = (self.sheet, self.columns);
        let [name, code, carbons] =
            [columns.name, columns.code, columns.carbons].map(|column| self.text(row, column));
        let first_boiling = self.text(row, columns.boiling.first().map(|column| column.0));
        let text = [name, code, carbons, first_boiling]
            .into_iter()
            .find(|text| !text.is_empty())
            .unwrap_or_default();
        let by_number = self.label(carbons);
        let mut label = self.label(name).or(self.label(code));
        let is_other = matches!(&label, Label::Compound(own) if own.family == Family::Other);
        let has_family = !self.text(row, columns.family).is_empty() && !is_other;
        if name.is_empty() && code.is_empty()
            || matches!(label, Label::Unknown) && matches!(by_number, Label::Plus { .. })
        {
            label = by_number.clone();
        }
        let (range, boiling) = self.boiling(row)?;
        if matches!(label, Label::Unknown)
            || columns.name.is_some_and(|name| sheet.is_numeric(name)) && range.is_some()
        {
            label = range.unwrap_or(label);
        }
        if let Some(fluid) = Some(self.text(row, columns.fluid))
            .filter(|fluid| !fluid.is_empty() && *fluid != self.fluid)
        {
            (self.fluid, self.family) = (fluid, None);
        }
        let stated = has_family
            .then(|| Family::parse(self.text(row, columns.family)))
            .transpose()
            .map_err(|error| sheet.at_row(row, error))?;
        let above = std::mem::replace(&mut self.family, stated)
            .filter(|_| stated.is_none() && matches!(label, Label::Carbon(_)));
        if above.is_some() && self.fills_families {
            self.family = above;
            sheet.notify("an empty `family` beside a carbon number is that of the row above");
        } else if above.is_some_and(|family| family != Family::Paraffin) {
            sheet.note(row, || {
                format!(
                    "`{}` has no `family`, and does not take that of the row above",
                    shorten(text)
                )
            });
        }
        let carbons = match by_number {
            Label::Carbon(carbons) => Some(carbons),
            Label::Compound(component) => component.chain(),
            _ => carbons.parse().ok(),
        };
        Ok(Row {
            fluid: self.fluid,
            text,
            label,
            carbons,
            family: self.family,
            boiling,
        })
    }

    /// The boiling range and the mean boiling point, as far as the row has them.
    fn boiling(&self, row: usize) -> Result<(Option<Label>, Option<f64>)> {
        let (mut from, mut to, mut mean, mut range) = (None, None, None, None);
        for &(column, end, unit) in &self.columns.boiling {
            let text = self.sheet.text(row, column);
            let as_range = Label::boiling(text, unit);
            if as_range.is_some() || !text.contains(|c: char| c.is_ascii_digit()) || text == "C5" {
                range = range.or(as_range);
                continue;
            }
            let kelvin = self
                .sheet
                .measure(row, column, unit, Unit::temperature)?
                .map(|measure| measure.value);
            *match end {
                BoilingEnd::From => &mut from,
                BoilingEnd::To => &mut to,
                BoilingEnd::Whole => &mut mean,
            } = kelvin;
        }
        Ok((
            range.or(from.or(to).map(|_| Label::Boiling(from, to))),
            mean,
        ))
    }
}

/// A row such as `Molecular weight` or `GOR`, or anything unknown below the totals.
fn states_a_property(sheet: &Sheet, row: usize, read: &Row) -> bool {
    matches!(read.label, Label::Unknown) && read.family.is_none() && {
        let header = Header::new(read.text);
        let is_below_totals = sheet
            .totals_line
            .is_some_and(|totals| sheet.line(row) > totals)
            && sheet.find(crate::data::headers::FLUID).is_none();
        header.molar_mass().is_some()
            || header.density().is_some()
            || header.mentions(&["gor", "ratio"])
            || is_below_totals
    }
}

/// Molar masses without a unit are in kg/mol if none is above 2.
fn molar_mass_unit(sheet: &Sheet, column: usize, stated: Option<Unit>) -> Result<Unit> {
    let value = |row: usize| sheet.number(row, column).ok().flatten();
    let largest = (0..sheet.len()).filter_map(value).fold(0.0, f64::max);
    let by_size = if largest > 0.0 && largest < 2.0 {
        Unit {
            scale: 1e3,
            offset: 0.0,
        }
    } else {
        Unit::ONE
    };
    if stated.is_some_and(|unit| unit != by_size) && largest > 0.0 {
        let cause = format!(
            "the molar masses in column {} reach {largest}, which does not fit its unit",
            sheet.listed(&[column])
        );
        return Err(sheet.at_header(Error::input(cause, "correct the header to g/mol or kg/mol")));
    }
    if stated.is_none() && by_size != Unit::ONE {
        sheet.assign(column, "molar mass", "kg/mol");
        sheet.notify("the molar masses are all below 2, and are taken as kg/mol");
    }
    Ok(by_size)
}

/// NeqSim's `MolarComposition[-]` holds fractions or per cent alike.
fn rescaled<'a>(sheet: &Sheet, stream: &Stream<'a>) -> Stream<'a> {
    let mut stream = stream.clone();
    let exceeds_one = || {
        (0..sheet.len()).any(|row| {
            sheet
                .number(row, stream.column)
                .is_ok_and(|value| value > Some(1.5))
        })
    };
    if sheet.headers[stream.column].is(&["molarcomposition"]) && exceeds_one() {
        stream.amount.unit.scale = 0.01;
        sheet.assign(stream.column, "amount", &stream.amount.unit_name());
    }
    stream
}

pub fn read<'a>(
    sheet: &'a Sheet,
    columns: &'a Columns<'a>,
    default_name: &'a str,
    library: &'a Library,
) -> Result<Contents<'a>> {
    let is_paraffin = |column: usize| {
        (0..sheet.len())
            .any(|row| Family::parse_known(sheet.text(row, column)) == Some(Family::Paraffin))
    };
    let fills_families = columns.family.is_some_and(is_paraffin);
    let mut rows = Rows {
        sheet,
        columns,
        library,
        labels: HashMap::new(),
        fluid: default_name,
        family: None,
        fills_families,
    };
    let streams: Vec<Stream> = columns
        .streams
        .iter()
        .map(|stream| rescaled(sheet, stream))
        .collect();
    let unit_of = |stream: &Stream| {
        stream.molar_mass.map_or(Ok(Unit::ONE), |(column, unit)| {
            molar_mass_unit(sheet, column, unit)
        })
    };
    let mass_units = streams.iter().map(unit_of).collect::<Result<Vec<Unit>>>()?;
    let mut contents = Contents {
        fluids: IndexMap::new(),
        asides: Vec::new(),
    };
    for row in 0..sheet.len() {
        let read = rows.read(row)?;
        if states_a_property(sheet, row, &read) {
            let cells = sheet
                .names()
                .enumerate()
                .map(|(column, name)| (name.to_owned(), sheet.text(row, column).to_owned()));
            contents.asides.push(Aside {
                line: sheet.line(row),
                cells: cells.filter(|(_, text)| !text.is_empty()).collect(),
            });
            sheet.note(row, || {
                format!(
                    "`{}` is not a component, and is no part of the composition",
                    shorten(read.text)
                )
            });
            sheet.explain(row, read.fluid, read.text, || "not a component".into());
            continue;
        }
        for (stream, &mass_unit) in streams.iter().zip(&mass_units) {
            let name = match (stream.sample.as_str(), columns.fluid) {
                ("", _) => read.fluid.to_owned(),
                (sample, None) => sample.to_owned(),
                (sample, Some(_)) => format!("{} {sample}", read.fluid),
            };
            let listed = contents.fluids.entry(name).or_insert_with(|| Listed {
                sample: stream.sample.clone(),
                column: stream.column,
                basis: stream.amount.basis,
                first_row: row,
                blank: None,
                entries: Vec::new(),
            });
            if listed.basis != stream.amount.basis {
                return Err(sheet.at_header(Error::input(
                    "one fluid has columns by mass and by moles",
                    "give all its families on one basis",
                )));
            }
            match entry(sheet, row, &read, stream, mass_unit)? {
                Some(entry) => listed.entries.push(entry),
                None => {
                    listed.blank.get_or_insert(row);
                    if streams.len() == 1 {
                        sheet.note(row, || {
                            format!("`{}` has no amount, and counts as zero", shorten(read.text))
                        });
                    }
                }
            }
        }
    }
    if let [stream] = &streams[..]
        && sheet.headers[stream.column].is_volume_yield()
        && stream.amount.basis == Basis::Mass
    {
        for listed in contents.fluids.values_mut() {
            super::yields::to_masses(sheet, stream, listed)?;
        }
    }
    if streams.iter().any(|stream| stream.cumulative) {
        contents
            .fluids
            .values_mut()
            .try_for_each(|listed| between_temperatures(sheet, listed))?;
    }
    Ok(contents)
}

fn entry<'a>(
    sheet: &Sheet,
    row: usize,
    read: &Row<'a>,
    stream: &Stream,
    mass_unit: Unit,
) -> Result<Option<Entry<'a>>> {
    let amount = match distilled_at(sheet.text(row, stream.column)) {
        Some(end) if stream.cumulative => end,
        _ => match sheet.amount(row, stream.column, &stream.amount, NOISE)? {
            Some(measure) => measure.value,
            None => return Ok(None),
        },
    };
    let other_basis = stream
        .other_basis
        .and_then(|(column, amount)| sheet.amount(row, column, &amount, NOISE).ok().flatten());
    let positive =
        |column: usize| Ok::<_, Error>(sheet.number(row, column)?.filter(|&value| value != 0.0));
    let molar_mass = stream
        .molar_mass
        .map_or(Ok(None), |(column, _)| positive(column))?
        .map(|value| mass_unit.convert(value));
    if let (Some((column, _)), Some(..1.0 | 5000.0..)) = (stream.molar_mass, molar_mass) {
        return Err(sheet.bad_cell(
            row,
            column,
            "is not a molar mass",
            "give a value from 1 to 5000 g/mol",
        ));
    }
    let is_compound = matches!(
        read.label,
        Label::Compound(_) | Label::Foreign | Label::LightLump { .. }
    );
    let mut density = match stream.density.filter(|_| !is_compound) {
        Some((column, unit)) => positive(column)?.map(|value| unit.in_g_cm3(value)),
        None => None,
    };
    if density
        .take_if(|density| !DENSITIES.contains(density))
        .is_some()
    {
        sheet.notify(format!(
            "some densities lie outside {}-{} g/cm³, and are not used",
            DENSITIES.start(),
            DENSITIES.end()
        ));
    }
    Ok(Some(Entry {
        row,
        text: read.text,
        label: read.label.clone(),
        content: read.family.map_or(stream.content, Content::Family),
        carbons: read.carbons,
        amount,
        other_basis: other_basis.map(|measure| measure.value),
        molar_mass,
        density,
        boiling: read.boiling,
    }))
}

/// Turns a distillation curve into the cuts between its temperatures, and the residue beyond the last.
fn between_temperatures(sheet: &Sheet, listed: &mut Listed) -> Result<()> {
    let (mut from, mut distilled) = (None, 0.0);
    for entry in &mut listed.entries {
        let to = match entry.label {
            Label::Boiling(_, to) => to,
            _ => entry.boiling.take(),
        };
        if entry.amount < distilled || to.is_some() && to < from {
            return Err(sheet.at_row(
                entry.row,
                Error::input(
                    "the distillation curve falls here",
                    "list it in rising order",
                ),
            ));
        }
        entry.label = Label::Boiling(std::mem::replace(&mut from, to), to);
        entry.amount -= std::mem::replace(&mut distilled, entry.amount);
    }
    let residue = listed
        .entries
        .last()
        .filter(|_| distilled < 1.0 - NOISE && from.is_some());
    let residue = residue.map(|last| Entry {
        text: "the residue",
        label: Label::Boiling(from, None),
        amount: 1.0 - distilled,
        molar_mass: None,
        density: None,
        ..last.clone()
    });
    listed.entries.extend(residue);
    Ok(())
}
