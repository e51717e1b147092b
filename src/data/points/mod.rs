//! Point tables: each row is one measurement on a fluid.

mod composition;
mod conditions;

pub use conditions::impossible;

use super::fluids::{self, Fluids, Reader};
use super::headers::{self, Amount, Header};
use super::{Column, Sheet, Table};
use crate::equilibrium::observe::{Matter, Observable};
use crate::error::{Error, Result, shorten};
use crate::fluid::{Basis, Fluid};
use composition::Compositions;
use conditions::Conditions;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Point {
    pub fluid: Arc<Fluid>,
    pub pressure: f64,
    pub observable: Observable,
    pub measured: f64,
    /// The standard uncertainty, in the unit of `measured`.
    pub uncertainty: Option<f64>,
}

/// Measurements, and a table that describes them row by row.
#[derive(Clone, Default)]
pub struct Points {
    pub points: Vec<Point>,
    pub table: Table,
}

/// The columns that every description has, before those carried over from the file.
const DESCRIPTORS: [&str; 9] = ["file", "line", "system", "fluid", "quantity", "T_K", "P_MPa", "heaviest", "solute_fraction"];

impl Points {
    /// Those of a file that is absent.
    pub fn none() -> Self {
        let mut table = Table::of_rows(&DESCRIPTORS, &[]);
        table.open = true;
        Self { points: Vec::new(), table }
    }

    pub fn take(&self, rows: &[usize]) -> Self {
        Self { points: rows.iter().map(|&row| self.points[row].clone()).collect(), table: self.table.take(rows) }
    }

    pub fn stack(parts: Vec<Self>) -> Self {
        let (points, tables): (Vec<_>, Vec<_>) = parts.into_iter().map(|part| (part.points, part.table)).unzip();
        Self { points: points.into_iter().flatten().collect(), table: Table::stack(&tables) }
    }
}

/// What is measured, and in which unit.
pub fn describe(observable: Observable) -> (&'static str, &'static str) {
    match observable {
        Observable::Wat { .. } => ("wat", "K"),
        Observable::Solid { .. } => ("solid", "mass %"),
        Observable::Share { basis, .. } => ("composition", if basis == Basis::Mass { "mass %" } else { "mol %" }),
        Observable::Activity { .. } => ("activity", "γ"),
    }
}

/// The columns that say what is measured at a row's conditions, if it is not the WAT.
struct Quantities<'a> {
    solid: Option<(usize, Amount<'a>)>,
    share: Option<(usize, Amount<'a>)>,
    threshold: Option<(usize, Amount<'a>)>,
    uncertainty: Option<(usize, Amount<'a>)>,
    phase: Option<usize>,
    component: Option<usize>,
}

impl<'a> Quantities<'a> {
    fn find(sheet: &'a Sheet) -> Result<Self> {
        let amounts = || sheet.headers.iter().enumerate().filter_map(|(column, header)| Some((column, header.amount()?)));
        let named = |names: &[&str]| amounts().find(|(_, amount)| Header::new(amount.of).is(names));
        let solid = named(headers::SOLID);
        // A column of numbers that speaks of wax must not be passed over: its rows would be read as WATs.
        let doubtful = |&column: &usize| {
            let (header, cells) = (&sheet.headers[column], || sheet.column(column));
            let about_wax =
                ["solid", "wax", "precip"].iter().any(|word| header.key().starts_with(word)) && header.temperature().is_none();
            about_wax && !cells().has_text() && !cells().is_blank()
        };
        let unclear = solid.map_or_else(
            || (0..sheet.headers.len()).find(doubtful),
            |(column, amount)| (amount.basis == Basis::Mole).then_some(column),
        );
        if let Some(name) = unclear.map(|column| shorten(&sheet.headers[column].text)) {
            let fix = format!(
                "map it with --column '{name}=solid_mass_pct' or '{name}=solid_mass_fraction', or leave it out with '{name}=ignore'"
            );
            return Err(
                sheet.at_header(Error::input(format!("column `{name}` is not clearly the solid by mass of the feed"), fix))
            );
        }
        Ok(Self {
            solid,
            share: named(&["phase"]),
            threshold: named(&["threshold"]),
            uncertainty: named(&["usolid", "uwax", "uphase"]),
            phase: sheet.find(&["phase"]),
            component: sheet.find(&["component"]),
        })
    }

    /// The observable with its value and uncertainty, in per cent. Nothing if the row is a WAT.
    fn amount(
        &self,
        sheet: &Sheet,
        row: usize,
        temperature: f64,
        fluid: &Fluid,
        reader: Reader,
    ) -> Result<Option<(Observable, f64, Option<f64>)>> {
        let Some((column, amount)) =
            [self.share, self.solid].into_iter().flatten().find(|(column, _)| !sheet.text(row, *column).is_empty())
        else {
            return Ok(None);
        };
        let measure = sheet
            .measure(row, column, Some(amount.unit), headers::percent)?
            .filter(|measure| (0.0..=1.0).contains(&measure.value));
        let measure = measure.ok_or_else(|| {
            sheet.bad_cell(
                row,
                column,
                "is not an amount from 0 to 100 %",
                "check the value and the column's unit; leave the cell empty for a WAT",
            )
        })?;
        let stated = self.uncertainty.map_or(Ok(None), |(column, amount)| fluids::fraction(sheet, row, column, &amount))?;
        let observable = match (self.share.filter(|share| share.0 == column), self.phase.zip(self.component)) {
            (None, _) => Observable::Solid { temperature },
            (Some(_), None) => {
                return Err(
                    sheet.at_header(Error::input("a phase's composition needs the columns `phase` and `component`", "add them"))
                );
            }
            (Some(_), Some((phase, component))) => {
                let (phase, name) =
                    (sheet.text(row, phase).to_lowercase().replace("vapor", "vapour"), sheet.text(row, component));
                let matters = [Matter::Liquid, Matter::Solid, Matter::Vapour];
                let matter = matters
                    .into_iter()
                    .find(|matter| matter.name() == phase)
                    .ok_or_else(|| Error::unknown("phase", &phase, matters.map(Matter::name)));
                let component = fluid
                    .position(name)
                    .map_or_else(|| reader.library.get(name).map(|known| fluid.position(&known.name)), |at| Ok(Some(at)));
                let share = matter
                    .and_then(|matter| Ok(Observable::Share { temperature, matter, component: component?, basis: amount.basis }));
                share.map_err(|error| sheet.at_row(row, error))?
            }
        };
        let percent = |fraction: f64| fraction / amount.unit.scale * (100.0 * amount.unit.scale);
        let value = if amount.unit.convert(measure.raw) == measure.value {
            measure.raw * (100.0 * amount.unit.scale)
        } else {
            measure.raw
        };
        Ok(Some((observable, value, measure.uncertainty.or(stated).map(percent))))
    }
}

/// `threshold` is the detection limit, in mass %, of rows that state none.
pub fn read(sheet: &Sheet, file_name: &str, fluids: Option<&Fluids>, threshold: f64, reader: Reader) -> Result<Points> {
    let (conditions, quantities) = (Conditions::find(sheet)?, Quantities::find(sheet)?);
    let mut compositions = Compositions::find(sheet, fluids, reader)?;
    let (mut points, mut temperatures, mut names, mut systems) =
        (Vec::with_capacity(sheet.len()), Vec::new(), Vec::new(), Vec::new());
    for row in 0..sheet.len() {
        let (fluid, name, system) = compositions.read(row)?;
        let (temperature, pressure) = conditions.read(sheet, row)?;
        let stated = quantities.threshold.map_or(Ok(None), |(column, amount)| fluids::fraction(sheet, row, column, &amount))?;
        let wat = (
            Observable::Wat { threshold: stated.map_or(threshold, |fraction| 100.0 * fraction) },
            temperature.value,
            temperature.uncertainty,
        );
        let (observable, measured, uncertainty) =
            quantities.amount(sheet, row, temperature.value, &fluid, reader)?.unwrap_or(wat);
        if uncertainty.is_some_and(|uncertainty| uncertainty < 1e-9) {
            return Err(sheet
                .at_row(row, Error::input("the uncertainty is not positive", "give a positive one, or leave the cell empty")));
        }
        points.push(Point { fluid, pressure, observable, measured, uncertainty });
        temperatures.push(temperature.value);
        names.push(name);
        systems.push(system);
    }
    let heaviest = |point: &Point| point.fluid.components.last().and_then(|component| component.chain());
    let mut table = Table::new(sheet.len());
    let columns = [
        Column::constant(file_name),
        (0..sheet.len()).map(|row| sheet.line(row)).collect(),
        systems.into_iter().collect(),
        names.into_iter().collect(),
        Column::of_texts(points.iter().map(|point| describe(point.observable).0)),
        temperatures.into_iter().collect(),
        points.iter().map(|point| point.pressure).collect(),
        points.iter().map(|point| heaviest(point).map(f64::from)).collect(),
        points.iter().map(|point| compositions.solute_fraction(&point.fluid)).collect(),
    ];
    DESCRIPTORS.into_iter().zip(columns).for_each(|(name, column)| table.set(name, column));
    for (column, name) in sheet.names().enumerate() {
        if table.get(name).is_none() && Some(column) != sheet.find(&["fluid"]) || name == "system" {
            table.set(name, sheet.column(column));
        }
    }
    Ok(Points { points, table })
}
