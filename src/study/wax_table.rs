//! The grid of states that a pipeline simulator interpolates. docs/tuning.md says where each column comes from.

use super::percentile;
use super::predictor::Predictor;
use crate::data::wax_table::{Record, WaxComponent, WaxTable};
use crate::equilibrium::phases::{Matter, gather, matters};
use crate::equilibrium::{Solver, State};
use crate::error::{Error, Failure, Result};
use crate::fit::Progress;
use crate::fluid::units::{P0, Pressure, R, STANDARD_TEMPERATURE, Temperature, ZERO_CELSIUS};
use crate::fluid::{Basis, Component, Fluid, Library};
use crate::math::{dot, linspace, significant};
use crate::measurement::{Observable, Probe, Wat, recipe};
use crate::models::Model;
use rayon::prelude::*;
use std::ops::Range;

const MOST_POINTS: usize = 200;
/// Of paraffin wax, W/(m K): Incropera and DeWitt, Fundamentals of Heat and Mass Transfer, Table A.3.
const CONDUCTIVITY: f64 = 0.24;
/// The wax's enthalpy is counted from the same n-alkanes as liquids at this temperature, K.
const ENTHALPY_ZERO: f64 = 298.15;

/// The heat capacity of a solid hydrocarbon in J/(kg K), and its integral over temperature. `atoms` is moles of atoms in a
/// gram. Lastovka, Fulem, Becerra and Shaw, Fluid Phase Equilib. 268 (2008) 134.
fn solid_heat(atoms: f64, temperature: f64) -> (f64, f64) {
    const EINSTEIN_TEMPERATURE: f64 = 151.8675;
    let oscillators = 3.0 * R * (0.013183 + 0.249381 * atoms);
    let linear = 0.026526 - 0.024942 * atoms;
    let quadratic = 0.000025 - 0.000123 * atoms;
    let u = EINSTEIN_TEMPERATURE / temperature;
    let capacity = oscillators * u * u * u.exp() / u.exp_m1().powi(2)
        + temperature * (linear + quadratic * temperature);
    let enthalpy = oscillators * EINSTEIN_TEMPERATURE / u.exp_m1()
        + temperature.powi(2) * (linear / 2.0 + quadratic * temperature / 3.0);
    (1e3 * atoms * capacity, 1e3 * atoms * enthalpy)
}

fn describe(model: &Model, component: &Component) -> WaxComponent {
    let melting = component
        .chain()
        .and_then(|chain| model.properties.of_alkane(chain));
    let enthalpy = melting.map_or(0.0, |pure| pure.melting.enthalpy + pure.transition.enthalpy);
    let scale = model
        .keys
        .iter()
        .position(|key| key.name == "enthalpy_scale")
        .map_or(1.0, |slot| model.values[slot]);
    WaxComponent {
        name: component.name.to_string(),
        molar_mass: component.molar_mass,
        density: 1e3 * component.molar_mass / component.liquid_volume(STANDARD_TEMPERATURE),
        heat_of_melting: 1e3 * scale * enthalpy / component.molar_mass,
        feed: 0.0,
    }
}

struct Grid<'a> {
    model: &'a Model,
    fluid: &'a Fluid,
    formers: Range<usize>,
    components: &'a [WaxComponent],
    temperatures: &'a [f64],
}

impl Grid<'_> {
    /// The cloud point, and a record for each temperature.
    fn isobar(&self, pressure: f64) -> Result<(f64, Vec<Record>)> {
        let at = |place: String| {
            move |failure: Failure| {
                Error::input(
                    format!("at {place}{} MPa, {failure}", significant(pressure, 5)),
                    "a table may have no gaps; choose another range or another model",
                )
            }
        };
        let mut solver =
            Solver::new(self.model, self.fluid, pressure).map_err(at(String::new()))?;
        let cloud_point = solver
            .onset(None)
            .map_err(at(String::new()))?
            .fluid
            .temperature;
        let mut state = None;
        let mut records = Vec::new();
        for &temperature in self.temperatures.iter().rev() {
            let flashed = solver
                .flash(temperature, state.take())
                .map_err(at(format!("{temperature:.2} K and ")))?;
            records.push(self.record(&mut solver, &flashed));
            state = Some(flashed);
        }
        records.reverse();
        Ok((cloud_point, records))
    }

    fn record(&self, solver: &mut Solver, state: &State) -> Record {
        let matters = matters(&mut solver.system, state);
        let moles_in = |matter: Matter| {
            gather(
                &solver.system,
                state,
                Basis::Mole,
                |phase| matters[phase] == matter,
                state.moles(),
            )
        };
        let [vapour, liquid, solid] = [Matter::Vapour, Matter::Liquid, Matter::Solid].map(moles_in);
        let components = &self.fluid.components;
        let masses: Vec<f64> = components
            .iter()
            .map(|component| component.molar_mass)
            .collect();
        let molar_mass = |moles: &[f64]| {
            Some(dot(moles, &masses) / moles.iter().sum::<f64>()).filter(|mean| mean.is_finite())
        };
        let volumes: Vec<f64> = components
            .iter()
            .map(|component| component.liquid_volume(state.temperature))
            .collect();
        let oil = if molar_mass(&liquid).is_some() {
            &liquid
        } else {
            &self.fluid.fractions
        };

        // Without wax, the thermal columns are those of all that could become wax.
        let own = self.formers.clone();
        let wax = if solid[own.clone()].iter().any(|moles| *moles > 0.0) {
            &solid[own.clone()]
        } else {
            &self.fluid.fractions[own.clone()]
        };
        let wax_mass = dot(wax, &masses[own.clone()]);
        let atoms = wax
            .iter()
            .zip(&components[own.clone()])
            .map(|(moles, own)| moles * (3.0 * own.carbons + 2.0))
            .sum::<f64>()
            / wax_mass;
        let melting = wax
            .iter()
            .zip(self.components)
            .map(|(moles, own)| moles * own.molar_mass * own.heat_of_melting)
            .sum::<f64>()
            / wax_mass;
        let (heat_capacity, heat) = solid_heat(atoms, state.temperature);
        let liquid_molar_mass = molar_mass(oil).unwrap_or(0.0);
        Record {
            dissolved: own
                .map(|i| (liquid[i] + vapour[i]).min(self.fluid.fractions[i]))
                .collect(),
            density: 1e3 * dot(oil, &masses) / dot(oil, &volumes),
            gas_molar_mass: molar_mass(&vapour).unwrap_or(0.0),
            liquid_molar_mass,
            wax_molar_mass: molar_mass(&solid).unwrap_or(liquid_molar_mass),
            enthalpy: heat - solid_heat(atoms, ENTHALPY_ZERO).1 - melting,
            heat_capacity,
            conductivity: CONDUCTIVITY,
        }
    }
}

/// What a wax table covers. Start from the default, and set what is needed.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Extent {
    /// Of the WAT's band, in place of the best estimate. 90 is waxier.
    pub percentile: Option<f64>,
    /// Default 1 atm.
    pub min_pressure: Option<Pressure>,
    /// Default 30 MPa.
    pub max_pressure: Option<Pressure>,
    /// Default −20 °C.
    pub min_temperature: Option<Temperature>,
    /// Default 80 °C, or 5 K above the highest cloud point.
    pub max_temperature: Option<Temperature>,
    /// How many pressures, and how many temperatures. Default 30.
    pub points: Option<usize>,
}

impl Extent {
    fn spread(&self, what: &str, low: f64, high: f64) -> Result<Vec<f64>> {
        let points = self.points.unwrap_or(30);
        if low >= high || !(2..=MOST_POINTS).contains(&points) {
            return Err(Error::input(
                format!("the table's {what} make no grid"),
                format!(
                    "give a lowest value below the highest, and from 2 to {MOST_POINTS} points"
                ),
            ));
        }
        Ok(linspace(low, high, points))
    }

    pub(crate) fn pressures(&self) -> Result<Vec<f64>> {
        self.spread(
            "pressures",
            self.min_pressure.map_or(P0, Pressure::mpa),
            self.max_pressure.map_or(30.0, Pressure::mpa),
        )
    }

    pub(crate) fn calculate(
        &self,
        name: &str,
        predictor: &Predictor,
        fluid: &Fluid,
        library: &Library,
        progress: &dyn Progress,
    ) -> Result<WaxTable> {
        let pressures = self.pressures()?;
        let shifted = self.percentile.map(|percentile| {
            percentile::model_at(
                percentile,
                predictor,
                fluid,
                pressures[pressures.len() / 2],
                library,
            )
        });
        let model = shifted
            .transpose()?
            .unwrap_or_else(|| predictor.model.clone());
        let cloud_point = |pressure: f64| {
            Probe::plain(&model)
                .observe(
                    fluid,
                    pressure,
                    Observable::Wat(Wat::FIRST_CRYSTAL),
                    &mut Default::default(),
                    &mut [],
                )
                .ok()
        };
        let ends = [pressures[0], pressures[pressures.len() - 1]]
            .into_iter()
            .filter_map(cloud_point);
        let usual = ends
            .map(|wat| (wat.value - ZERO_CELSIUS).ceil() + 5.0)
            .fold(80.0, f64::max)
            + ZERO_CELSIUS;
        let lowest = self
            .min_temperature
            .map_or(ZERO_CELSIUS - 20.0, Temperature::kelvin);
        let temperatures = self.spread(
            "temperatures",
            lowest,
            self.max_temperature.map_or(usual, Temperature::kelvin),
        )?;
        tabulate(name, &model, fluid, pressures, temperatures, progress)
    }
}

/// Both lists rise.
fn tabulate(
    name: &str,
    model: &Model,
    fluid: &Fluid,
    pressures: Vec<f64>,
    temperatures: Vec<f64>,
    progress: &dyn Progress,
) -> Result<WaxTable> {
    let remade = recipe::applied(Probe::plain(model).named(), fluid)?;
    let fluid = remade.as_ref().unwrap_or(fluid);
    let formers = model.formers_of(fluid, pressures.last().copied().unwrap_or(0.0))?;
    if formers.is_empty() {
        return Err(Error::input(
            "the fluid has no component that forms wax",
            "give a fluid with n-paraffins or cuts",
        ));
    }
    let components: Vec<WaxComponent> = formers
        .clone()
        .map(|i| WaxComponent {
            feed: fluid.fractions[i],
            ..describe(model, &fluid.components[i])
        })
        .collect();
    let grid = Grid {
        model,
        fluid,
        formers,
        components: &components,
        temperatures: &temperatures,
    };
    let tick = progress.task("wax table", pressures.len());
    let isobar = |&pressure: &f64| {
        progress.check()?;
        grid.isobar(pressure).inspect(|_| tick())
    };
    let (cloud_points, records) = pressures
        .par_iter()
        .with_max_len(1)
        .map(isobar)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .unzip();
    Ok(WaxTable {
        name: name.into(),
        components,
        pressures,
        cloud_points,
        temperatures,
        records,
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_wax_enthalpy_is_the_integral_of_its_heat_capacity() {
        let [low, middle, high] =
            [289.9, 290.0, 290.1].map(|temperature| super::solid_heat(0.218, temperature));
        assert!(
            ((high.1 - low.1) / 0.2 / middle.0 - 1.0).abs() < 1e-6
                && (1600.0..1800.0).contains(&middle.0),
            "{middle:?}"
        );
    }
}
