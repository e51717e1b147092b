//! The usual slips in a table of measurements, and what a point would be without each.

use crate::data::{DESCRIPTORS, Table};
use crate::fluid::units::{P0, Pressure, TEMPERATURES, Unit};
use crate::fluid::{Basis, Fluid};
use crate::measurement::{Observable, Point};
use std::sync::Arc;

const TEMPERATURE_UNITS: [&str; 4] = ["K", "°C", "°F", "°R"];
const PRESSURE_UNITS: [&str; 4] = ["MPa", "bar", "kPa", "psi"];
/// Between a fraction and a per cent, in both directions.
const HUNDREDFOLD: [f64; 2] = [100.0, 0.01];

/// A number as its file has it.
#[derive(Clone, Copy)]
struct Written {
    number: f64,
    unit: Unit,
}

impl Written {
    /// The file's own columns are carried along, so the one that converts to `value` shows the unit.
    fn find(table: &Table, row: usize, value: f64, units: &[Unit]) -> Self {
        const ROUNDING: f64 = 1e-9;
        let columns = table.columns.iter();
        let own = columns.filter(|(name, _)| !DESCRIPTORS.contains(&name.as_str()));
        let numbers = own.filter_map(|(_, column)| column.get(row).number());
        let mut readings =
            numbers.flat_map(|number| units.iter().map(move |&unit| Self { number, unit }));
        readings
            .find(|own| (own.unit.convert(own.number) / value - 1.0).abs() < ROUNDING)
            .unwrap_or(Self {
                number: value,
                unit: Unit::ONE,
            })
    }
}

/// A point, with the numbers that its row gave.
pub struct Row {
    pub point: Point,
    temperature: Written,
    pressure: Written,
}

#[derive(Debug, Clone, Copy)]
pub enum Slip {
    /// The temperature is truly in this unit.
    TemperatureUnit(&'static str),
    /// The pressure is truly in this unit.
    PressureUnit(&'static str),
    MinusSign,
    /// The true amount is this many times as large.
    AmountFactor(f64),
    /// On this basis, all but the solvent is truly this many times as much.
    SoluteFactor(Basis, f64),
    /// The composition is truly on this basis.
    Basis(Basis),
    /// The two fractions on this basis are each other's.
    SwappedComponents(Basis),
    SwappedWithAmount,
    SwappedWithPressure,
    LiquidForSolid,
}

impl Slip {
    pub fn all() -> impl Iterator<Item = Self> {
        let bases = [Basis::Mole, Basis::Mass];
        let of_solute = bases
            .into_iter()
            .flat_map(|basis| HUNDREDFOLD.map(|factor| Self::SoluteFactor(basis, factor)));
        (TEMPERATURE_UNITS.map(Self::TemperatureUnit).into_iter())
            .chain(PRESSURE_UNITS.map(Self::PressureUnit))
            .chain(HUNDREDFOLD.map(Self::AmountFactor))
            .chain(of_solute)
            .chain(bases.map(Self::Basis))
            .chain(bases.map(Self::SwappedComponents))
            .chain([
                Self::MinusSign,
                Self::SwappedWithAmount,
                Self::SwappedWithPressure,
                Self::LiquidForSolid,
            ])
    }

    /// It completes "it would fit if".
    pub fn in_words(self) -> String {
        match self {
            Self::TemperatureUnit(unit) => format!("the temperature's unit is {unit}"),
            Self::PressureUnit(unit) => format!("the pressure's unit is {unit}"),
            Self::MinusSign => "the temperature has the wrong sign".into(),
            Self::AmountFactor(factor) => format!("the amount is {}", off_by(factor)),
            Self::SoluteFactor(_, factor) => format!("the solute's share is {}", off_by(factor)),
            Self::Basis(Basis::Mass) => "the composition is by mass and not by moles".into(),
            Self::Basis(Basis::Mole) => "the composition is by moles and not by mass".into(),
            Self::SwappedComponents(_) => "the two components' columns are swapped".into(),
            Self::SwappedWithAmount => "the columns of temperature and amount are swapped".into(),
            Self::SwappedWithPressure => {
                "the columns of temperature and pressure are swapped".into()
            }
            Self::LiquidForSolid => "the amount is the liquid's and not the solid's".into(),
        }
    }
}

fn off_by(factor: f64) -> &'static str {
    if factor > 1.0 {
        "too small by a factor of 100, as a fraction that is read as a per cent"
    } else {
        "too large by a factor of 100, as a per cent that is read as a fraction"
    }
}

impl Row {
    /// An activity coefficient goes back to the WAT that implied it.
    pub fn new(point: &Point, table: &Table, row: usize) -> Self {
        let mut point = point.clone();
        if let Observable::Activity(activity) = point.observable {
            point.observable = Observable::Wat(Default::default());
            point.measured = activity.temperature;
        }
        let units = |names: &[&str], parse: fn(&str) -> Option<Unit>| -> Vec<Unit> {
            names.iter().copied().filter_map(parse).collect()
        };
        let of_temperature = units(&TEMPERATURE_UNITS, Unit::temperature);
        let of_pressure = units(&PRESSURE_UNITS, Unit::pressure);
        Self {
            temperature: Written::find(table, row, point.temperature(), &of_temperature),
            pressure: Written::find(table, row, point.pressure, &of_pressure),
            point,
        }
    }

    /// Nothing if the slip cannot have happened to this row.
    pub fn corrected(&self, slip: Slip) -> Option<Point> {
        let Self {
            point,
            temperature,
            pressure,
        } = self;
        let fluid = &point.fluid;
        let has_own_pressure = point.pressure != P0;
        let is_amount = point.observable.is_amount();
        match slip {
            Slip::TemperatureUnit(unit) => {
                at_temperature(point, Unit::temperature(unit)?.convert(temperature.number))
            }
            Slip::PressureUnit(unit) if has_own_pressure => {
                at_pressure(point, Unit::pressure(unit)?.convert(pressure.number))
            }
            Slip::MinusSign => at_temperature(point, temperature.unit.convert(-temperature.number)),
            Slip::AmountFactor(factor) if point.observable.is_flash() => {
                with_amount(point, factor * point.measured)
            }
            Slip::SoluteFactor(basis, factor) => {
                let mut amounts = fractions(fluid, basis);
                let (solvent, solutes) = amounts.split_first_mut()?;
                solutes.iter_mut().for_each(|solute| *solute *= factor);
                *solvent = 1.0 - solutes.iter().sum::<f64>();
                with_composition(point, amounts, basis)
            }
            Slip::Basis(Basis::Mass) => {
                with_composition(point, fractions(fluid, Basis::Mole), Basis::Mass)
            }
            Slip::Basis(Basis::Mole) => {
                with_composition(point, fractions(fluid, Basis::Mass), Basis::Mole)
            }
            Slip::SwappedComponents(basis) if fluid.components.len() == 2 => {
                let mut amounts = fractions(fluid, basis);
                amounts.reverse();
                with_composition(point, amounts, basis)
            }
            Slip::SwappedWithAmount if is_amount => {
                let moved = at_temperature(point, temperature.unit.convert(point.measured))?;
                with_amount(&moved, temperature.number)
            }
            Slip::SwappedWithPressure if has_own_pressure => {
                let moved = at_temperature(point, temperature.unit.convert(pressure.number))?;
                at_pressure(&moved, pressure.unit.convert(temperature.number))
            }
            Slip::LiquidForSolid if is_amount => with_amount(point, 100.0 - point.measured),
            _ => None,
        }
    }
}

fn fractions(fluid: &Fluid, basis: Basis) -> Vec<f64> {
    match basis {
        Basis::Mole => fluid.fractions.clone(),
        Basis::Mass => fluid.mass_fractions(),
    }
}

pub fn at_temperature(point: &Point, kelvin: f64) -> Option<Point> {
    let mut moved = point.clone();
    *match &mut moved.observable {
        Observable::Wat(_) => &mut moved.measured,
        Observable::Solid(own) => &mut own.temperature,
        Observable::Share(own) => &mut own.temperature,
        Observable::Activity(own) => &mut own.temperature,
        Observable::Saturation(own) => &mut own.temperature,
    } = kelvin;
    TEMPERATURES.contains(&kelvin).then_some(moved)
}

fn at_pressure(point: &Point, mpa: f64) -> Option<Point> {
    let mut moved = point.clone();
    moved.pressure = Pressure::from_mpa(mpa).ok()?.mpa();
    if matches!(point.observable, Observable::Saturation(_)) {
        moved.measured = mpa;
    }
    Some(moved)
}

fn with_amount(point: &Point, percent: f64) -> Option<Point> {
    (0.0..=100.0).contains(&percent).then(|| Point {
        measured: percent,
        ..point.clone()
    })
}

/// Nothing for a fluid that was completed from an analysis, since its fractions are not the file's.
fn with_composition(point: &Point, amounts: Vec<f64>, basis: Basis) -> Option<Point> {
    if point.fluid.origin.is_some() {
        return None;
    }
    let components = point.fluid.components.iter().cloned();
    let fluid = Fluid::new(components.zip(amounts).collect(), basis).ok()?;
    Some(Point {
        observable: point.observable.moved(&point.fluid, &fluid),
        fluid: Arc::new(fluid),
        ..point.clone()
    })
}
