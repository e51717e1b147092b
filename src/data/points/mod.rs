//! Point tables: each row is one measurement on a fluid.

mod composition;
mod conditions;
mod evidence;
mod labels;
mod oil;
mod seen;
mod solubility;
mod titles;
mod wax;

pub use labels::leave_out_others;
pub use oil::name_column;

use super::facts::{self, Fact, Property};
use super::fluids::{Fluids, NOISE, Reader};
use super::headers::{Amount, Header};
use super::measurements::{DESCRIPTORS, Points};
use super::{Column, Dimension, Sheet, Table};
use crate::equilibrium::phases::Matter;
use crate::error::{Choice, Error, Notice, Piece, Result, message};
use crate::fluid::{Component, Fluid};
use crate::measurement::{Instrument, Observable, Point, Sample, Share, Solid, Wat};
use composition::Compositions;
use conditions::Conditions;
use seen::Seen;
use std::sync::Arc;
use wax::Wax;

/// The columns that say what is measured at a row's conditions, if it is not the WAT.
struct Quantities<'a> {
    wax: Option<Wax<'a>>,
    share: Option<(usize, Amount<'a>)>,
    threshold: Option<(usize, Amount<'a>)>,
    uncertainty: Option<(usize, Amount<'a>)>,
    phase: Option<usize>,
    component: Option<usize>,
}

impl<'a> Quantities<'a> {
    fn find(sheet: &'a Sheet, beside_wats: bool, facts: &[Fact]) -> Result<Self> {
        let named = |names: &[&str], meaning: &str| {
            let mut amounts = sheet
                .headers
                .iter()
                .enumerate()
                .filter_map(|(column, header)| Some((column, header.amount()?)));
            let found = amounts.find(|(_, amount)| Header::new(amount.of).is(names));
            found.inspect(|(column, amount)| sheet.assign(*column, meaning, &amount.unit_name()))
        };
        let share = named(Share::COLUMNS, "share of a phase");
        let describing = |name: &str| {
            sheet
                .find(&[name])
                .filter(|_| share.is_some())
                .inspect(|&column| sheet.assign(column, name, ""))
        };
        Ok(Self {
            wax: Wax::find(sheet, beside_wats, facts)?,
            share,
            threshold: named(Wat::THRESHOLD_COLUMNS, "detection threshold"),
            uncertainty: named(
                &[Solid::UNCERTAINTY_COLUMNS, Share::UNCERTAINTY_COLUMNS].concat(),
                "uncertainty of the amount",
            ),
            phase: describing("phase"),
            component: describing("component"),
        })
    }

    fn solid(&self) -> Option<(usize, Amount<'a>)> {
        self.wax.as_ref().map(|wax| (wax.column, wax.amount))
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
        let Some((column, amount)) = [self.share, self.solid()]
            .into_iter()
            .flatten()
            .find(|(column, _)| !sheet.text(row, *column).is_empty())
        else {
            return Ok(None);
        };
        let measure = sheet
            .amount(row, column, &amount, Solid::NOISE)?
            .filter(|measure| measure.value <= 1.0);
        let measure = measure.ok_or_else(|| {
            sheet.bad_cell(
                row,
                column,
                "is not an amount from 0 to 100 %",
                "check the value and the column's unit; leave the cell empty for a WAT",
            )
        })?;
        let stated = fraction(sheet, row, self.uncertainty)?;
        let observable = match (
            self.share.filter(|share| share.0 == column),
            self.phase.zip(self.component),
        ) {
            (None, _) => Observable::Solid(Solid { temperature }),
            (Some(_), None) => {
                return Err(sheet.at_header(Error::input(
                    "a phase's composition needs the columns `phase` and `component`",
                    "add them",
                )));
            }
            (Some(_), Some((phase, component))) => {
                let (phase, name) = (
                    sheet
                        .text(row, phase)
                        .to_lowercase()
                        .replace("vapor", "vapour"),
                    sheet.text(row, component),
                );
                let matters = [Matter::Liquid, Matter::Solid, Matter::Vapour];
                let matter = matters
                    .into_iter()
                    .find(|matter| matter.name() == phase)
                    .ok_or_else(|| Error::unknown("phase", &phase, matters.map(Matter::name)));
                let component = fluid.position(name).map_or_else(
                    || {
                        reader
                            .library
                            .get(name)
                            .map(|known| fluid.position(&known.name))
                    },
                    |at| Ok(Some(at)),
                );
                let share = matter.and_then(|matter| {
                    Ok(Observable::Share(Share {
                        temperature,
                        matter,
                        component: component?,
                        basis: amount.basis,
                    }))
                });
                share.map_err(|error| sheet.at_row(row, error))?
            }
        };
        let wax = self.wax.as_ref().filter(|wax| wax.column == column);
        if let Some((solid, scale)) =
            wax.map_or(Ok(None), |wax| wax.converted(sheet, row, measure.value))?
        {
            let uncertainty = measure
                .uncertainty
                .or(stated)
                .map(|own| 100.0 * scale * own);
            return Ok(Some((observable, 100.0 * solid, uncertainty)));
        }
        let percent = |fraction: f64| fraction / amount.unit.scale * (100.0 * amount.unit.scale);
        let value = if amount.unit.convert(measure.raw) == measure.value {
            measure.raw * (100.0 * amount.unit.scale)
        } else {
            100.0 * measure.value
        };
        Ok(Some((
            observable,
            value,
            measure.uncertainty.or(stated).map(percent),
        )))
    }
}

fn fraction(sheet: &Sheet, row: usize, column: Option<(usize, Amount)>) -> Result<Option<f64>> {
    let measure = column.map_or(Ok(None), |(column, amount)| {
        sheet.amount(row, column, &amount, NOISE)
    })?;
    Ok(measure.map(|measure| measure.value))
}

/// An empty cell weighs 1.
fn weight(sheet: &Sheet, row: usize, column: Option<usize>) -> Result<f64> {
    let Some(column) = column else {
        return Ok(1.0);
    };
    let weight = sheet.number(row, column)?.unwrap_or(1.0);
    if !Point::WEIGHTS.contains(&weight) {
        let fix = message![
            "give a positive one, or remove the row; if the column is no weight in a fit, leave it out with ",
            Piece::rename(&sheet.headers[column].text, "ignore")
        ];
        return Err(sheet.bad_cell(row, column, "cannot be a point's weight", fix));
    }
    Ok(weight)
}

/// The compound that a row names as its crystal, if the fluid holds it and nothing says how it melts.
fn foreign_crystal(name: &str, fluid: &Fluid, reader: Reader) -> Option<Arc<Component>> {
    let known = reader.library.find(name);
    let named = |component: &&Arc<Component>| match &known {
        Some(known) => known.name == component.name,
        None => Header::new(&component.name).key() == Header::new(name).key(),
    };
    let cannot_freeze =
        |component: &&Arc<Component>| component.chain().is_none() && component.freezing.is_none();
    fluid
        .components
        .iter()
        .filter(cannot_freeze)
        .find(named)
        .cloned()
}

/// `usual` is how the WATs were seen in rows that do not say. A threshold wins over an instrument, wherever each is stated,
/// but a pour point stays one.
pub fn read(
    sheet: &Sheet,
    file_name: &str,
    fluids: Option<&Fluids>,
    usual: Option<Wat>,
    reader: Reader,
) -> Result<Points> {
    evidence::refuse_heat_flow(sheet)?;
    labels::leave_out_others(sheet, fluids)?;
    let facts = facts::read(&sheet.asides);
    let conditions = Conditions::find(sheet, &facts)?;
    let seen = Seen::find(sheet, &conditions, labels::naming_column(sheet, fluids))?;
    let names_wat = conditions.names_wat(sheet) || seen.has_labels();
    let quantities = Quantities::find(sheet, names_wat, &facts)?;
    let mut compositions = Compositions::find(sheet, fluids, reader)?;
    let crystal = sheet
        .find(&["solid"])
        .filter(|&column| !sheet.is_numeric(column));
    crystal.inspect(|&column| sheet.assign(column, "the compound that crystallises", ""));
    let samples = oil::sample_column(sheet, fluids);
    samples.inspect(|&column| sheet.assign(column, "stock-tank or live oil", ""));
    let weights = sheet
        .find(&["weight"])
        .filter(|&column| sheet.is_numeric(column));
    weights.inspect(|&column| sheet.assign(column, "weight in a fit", ""));
    let converted: Vec<usize> = compositions
        .converted()
        .chain(quantities.wax.as_ref().map(|wax| wax.column))
        .collect();
    sheet.check_headers(&converted)?;
    titles::check(sheet)?;
    let used = facts.iter().filter(|fact| {
        fact.property == Property::Pressure && !conditions.has_pressures()
            || fact.property == Property::TotalWax
    });
    sheet.remark_on_asides(&used.map(|fact| fact.line).collect::<Vec<_>>());
    if !names_wat
        && quantities
            .solid()
            .or(quantities.share)
            .is_none_or(|(column, _)| sheet.is_blank(column))
    {
        evidence::check_columns(sheet)?;
    }
    let (mut points, mut temperatures) = (Vec::with_capacity(sheet.len()), Vec::new());
    let (mut names, mut systems) = (Column::default(), Column::default());
    let given = fluids.into_iter().flat_map(Fluids::values);
    let given: std::collections::HashSet<_> = given.map(Arc::as_ptr).collect();
    for row in 0..sheet.len() {
        let (fluid, name, system) = compositions.read(row)?;
        let (temperature, pressure) = conditions.read(sheet, row)?;
        let stated = fraction(sheet, row, quantities.threshold)?;
        let wat = match (stated, usual, seen.instrument(sheet, row)?) {
            (.., Some(Instrument::PourPoint)) => Some(Wat::Seen(Instrument::PourPoint)),
            (Some(fraction), ..) => Some(Wat::Threshold(100.0 * fraction)),
            (None, None | Some(Wat::Seen(_)), Some(instrument)) => Some(Wat::Seen(instrument)),
            _ => usual,
        };
        let (observable, measured, uncertainty) =
            match seen.saturation(sheet, row, temperature.value)? {
                Some(saturation) => (
                    Observable::Saturation(saturation),
                    pressure,
                    conditions.pressure_uncertainty(sheet, row)?,
                ),
                None => quantities
                    .amount(sheet, row, temperature.value, &fluid, reader)?
                    .unwrap_or((
                        Observable::Wat(wat.unwrap_or_default()),
                        temperature.value,
                        temperature.uncertainty,
                    )),
            };
        if uncertainty.is_some_and(|uncertainty| uncertainty < 1e-9) {
            return Err(sheet.at_row(
                row,
                Error::input(
                    "the uncertainty is not positive",
                    "give a positive one, or leave the cell empty",
                ),
            ));
        }
        let foreign_crystal =
            crystal.and_then(|column| foreign_crystal(sheet.text(row, column), &fluid, reader));
        sheet.explain(row, system.text().unwrap_or_default(), "", || {
            let (quantity, unit) = (observable.name(), observable.unit().name());
            let [value, kelvin, mpa] = [measured, temperature.value, pressure]
                .map(|value| crate::math::significant(value, 6));
            let is_pour_point = observable == Observable::Wat(Wat::Seen(Instrument::PourPoint));
            let quantity = if is_pour_point {
                "pour point, a lower bound on the WAT"
            } else {
                quantity
            };
            format!("{quantity} = {value} {unit}, at {kelvin} K and {mpa} MPa")
        });
        let is_named = || name.text().is_some() && given.contains(&Arc::as_ptr(&fluid));
        let sample = match oil::stated(sheet, row, samples, &fluid)? {
            Some(stated) => stated,
            // A composition in the row is that of the sample itself, unless the user says otherwise.
            None if reader.stock_tank.is_none() && !is_named() => Sample::Whole,
            None if observable.is_open_to_air(pressure) && fluid.has_gas() => Sample::OpenToAir {
                is_stock_tank: reader.stock_tank,
            },
            None => Sample::Whole,
        };
        points.push(Point {
            weight: weight(sheet, row, weights)?,
            sample,
            fluid,
            pressure,
            observable,
            presumed_instrument: (wat.is_none() && observable.wat().is_some())
                .then(|| seen.presumed(sheet, row)),
            measured,
            uncertainty,
            foreign_crystal,
        });
        temperatures.push(temperature.value);
        names.push(row, name);
        systems.push(row, system);
    }
    if !names_wat {
        if points.iter().any(|point| point.observable.wat().is_some()) {
            evidence::check_name(sheet, conditions.header(sheet))?;
        }
        evidence::check_rows(sheet, &points, &temperatures)?;
    }
    evidence::note_carried(sheet);
    if let Some(usual) = usual.filter(|usual| !usual.is_first_crystal())
        && points
            .iter()
            .all(|point| point.observable != Observable::Wat(usual))
    {
        let (choice, own) = if matches!(usual, Wat::Seen(_)) {
            (Choice::Instrument, "an instrument or a threshold")
        } else {
            (Choice::Threshold, "a threshold")
        };
        sheet.report(Notice::idle(
            choice,
            &format!("no row is a WAT without {own} of its own"),
        ));
    }
    if reader.reading.solvent.is_some() && !compositions.has_used_solvent {
        sheet.report(Notice::idle(Choice::Solvent, "no row lacks its solvent"));
    }
    if reader.reading.basis.is_some() {
        sheet.report(Notice::idle(
            Choice::Basis,
            "measurements take their units from their headers",
        ));
    }
    let heaviest = |point: &Point| {
        point
            .fluid
            .components
            .last()
            .and_then(|component| component.chain())
    };
    let mut table = Table::new(sheet.len());
    let columns = [
        Column::constant(file_name),
        (0..sheet.len()).map(|row| sheet.line(row)).collect(),
        systems,
        names,
        Column::of_texts(points.iter().map(|point| point.observable.name())),
        temperatures.into_iter().collect(),
        points.iter().map(|point| point.pressure).collect(),
        points
            .iter()
            .map(|point| heaviest(point).map(f64::from))
            .collect(),
        points
            .iter()
            .map(|point| compositions.solute_fraction(&point.fluid))
            .collect(),
    ];
    DESCRIPTORS
        .into_iter()
        .zip(columns)
        .for_each(|(name, column)| table.set(name, column));
    if weights.is_some() {
        table.fill("weight", points.iter().map(|point| point.weight));
    }
    let of_fluid = sheet.find(&["fluid"]);
    for (column, name) in sheet.names().enumerate() {
        if table.get(name).is_none() && Some(column) != of_fluid || name == "system" {
            table.set(name, sheet.column(column));
        }
    }
    if seen.is_in_other_words && table.get("instrument").is_none() {
        let named = |point: &Point| {
            Some(point.observable.wat()?.instrument().name())
                .filter(|_| point.presumed_instrument.is_none())
        };
        table.fill("instrument", points.iter().map(named));
    }
    table.mark(&["T_K"], Dimension::Temperature);
    table.mark(&["P_MPa"], Dimension::Pressure);
    Ok(Points { points, table })
}
