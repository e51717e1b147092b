//! The grid of states that a pipeline simulator interpolates. docs/wax-tables.md says where each column comes from.

mod cloud_line;
mod lumps;

use super::percentile::Percentile;
use super::predictor::Predictor;
use crate::data::wax_table::{Amounts, Record, WaxComponent, WaxTable};
use crate::equilibrium::phases::{Matter, gather, matters};
use crate::equilibrium::{Solver, State};
use crate::error::{Error, Kind, Notice, Result};
use crate::fit::Progress;
use crate::fluid::units::{P0, Pressure, R, STANDARD_TEMPERATURE, Temperature, ZERO_CELSIUS};
use crate::fluid::{Basis, Component, Fluid, Library};
use crate::math::{dot, linspace};
use crate::measurement::{Probe, recipe};
use crate::models::{Model, sample};
use cloud_line::{CloudLine, gap};
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::Range;

const MOST_POINTS: usize = 200;
/// The wax's enthalpy is counted from the same n-alkanes as liquids at this temperature, K.
const ENTHALPY_ZERO: f64 = 298.15;
/// The wax's volume over that of the same n-alkanes as liquids: the β of the Poynting term in `sansot2005`.
const SOLID_VOLUME: f64 = 0.9;
/// Two tables differ by rounding alone within this, in K of cloud point and as a share of the wax.
const ROUNDING: f64 = 1e-7;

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

fn describe(model: &Model, component: &Component, fluid: &Fluid) -> WaxComponent {
    let melting = model.melting_of(component, fluid, STANDARD_TEMPERATURE);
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
        let refusal = |failure| gap(None, pressure, &failure);
        let mut solver = Solver::new(self.model, self.fluid, pressure).map_err(refusal)?;
        let cloud_point = solver.onset(None).map_err(refusal)?.fluid.temperature;
        let mut state = None;
        let mut records = Vec::new();
        for &temperature in self.temperatures.iter().rev() {
            let flashed = solver
                .flash(temperature, state.take())
                .map_err(|failure| gap(Some(temperature), pressure, &failure))?;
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

        // Where there is no liquid, the gas is what holds the wax components.
        let solvent = if molar_mass(&liquid).is_some() {
            &liquid
        } else {
            &vapour
        };
        let solvent_moles: f64 = solvent.iter().sum();
        let density = |moles: &[f64]| 1e3 * dot(moles, &masses) / dot(moles, &volumes);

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
            dissolved: solvent[own.clone()]
                .iter()
                .map(|moles| moles / solvent_moles.max(f64::MIN_POSITIVE))
                .collect(),
            amounts: Some(Amounts {
                liquid: Some(solvent_moles),
                solids: solid[own].to_vec(),
            }),
            density: if molar_mass(&solid).is_some() {
                density(&solid) / SOLID_VOLUME
            } else {
                density(oil)
            },
            gas_molar_mass: molar_mass(&vapour).unwrap_or(0.0),
            liquid_molar_mass,
            wax_molar_mass: molar_mass(&solid).unwrap_or(liquid_molar_mass),
            enthalpy: heat - solid_heat(atoms, ENTHALPY_ZERO).1 - melting,
            heat_capacity,
            conductivity: Record::CONDUCTIVITY,
        }
    }
}

/// What a wax table covers. Start from the default, and set what is needed.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Extent {
    /// Of the model's uncertainty, in place of the best estimate, which is 50. 90 is waxier.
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
    /// Puts a pressure at the bubble point, and more of them where the cloud point moves. By default they are even.
    pub adaptive_pressures: bool,
    /// How many wax components to lump the chains into. By default each chain is one.
    pub lumps: Option<usize>,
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

    fn temperatures(&self, cloud_points: impl Iterator<Item = f64>) -> Result<Vec<f64>> {
        let usual = cloud_points
            .map(|kelvin| (kelvin - ZERO_CELSIUS).ceil() + 5.0)
            .fold(80.0, f64::max);
        self.spread(
            "temperatures",
            self.min_temperature
                .map_or(ZERO_CELSIUS - 20.0, Temperature::kelvin),
            self.max_temperature
                .map_or(ZERO_CELSIUS + usual, Temperature::kelvin),
        )
    }

    /// The table of one model, with a component for each chain.
    fn table_of(
        &self,
        model: &Model,
        fluid: &Fluid,
        pressures: &[f64],
        progress: &dyn Progress,
    ) -> Result<(WaxTable, Vec<Notice>)> {
        let fluid = &*completed(model, fluid)?;
        let line = CloudLine { model, fluid };
        let nodes = line.nodes(pressures)?;
        let temperatures = self.temperatures(nodes.iter().map(|node| node.cloud_point))?;
        let table = tabulate(model, fluid, pressures, &temperatures, progress)?;
        Ok((table, line.cautions(&nodes)))
    }

    /// The table of the first of the percentile's models that lies on its own side of the best estimate in every state.
    fn table_at(
        &self,
        percentile: &Percentile,
        pressures: &[f64],
        progress: &dyn Progress,
    ) -> Result<(WaxTable, Vec<Notice>)> {
        let Percentile {
            predictor, fluid, ..
        } = *percentile;
        let usual = completed(&predictor.model, fluid)?;
        let mut refusal = Error::input(
            "no parameters at this percentile keep the table on one side of the best estimate",
            "choose a narrower range, or a percentile nearer 50",
        );
        for (rule, model) in percentile.models(pressures[pressures.len() / 2])? {
            let (table, mut cautions) = match self.table_of(&model, fluid, pressures, progress) {
                Ok(found) => found,
                Err(error) => {
                    progress.check()?;
                    refusal = error;
                    continue;
                }
            };
            let best = tabulate(
                &predictor.model,
                &usual,
                pressures,
                &table.temperatures,
                progress,
            )?;
            let is_in_order = if percentile.value < 50.0 {
                is_no_waxier(&table, &best)
            } else {
                is_no_waxier(&best, &table)
            };
            if is_in_order {
                cautions.extend(rule.notice());
                return Ok((table, cautions));
            }
        }
        Err(refusal)
    }

    /// The table, and what its user should know.
    pub(crate) fn calculate(
        &self,
        name: &str,
        predictor: &Predictor,
        fluid: &Fluid,
        library: &Library,
        progress: &dyn Progress,
    ) -> Result<(WaxTable, Vec<Notice>)> {
        if self.lumps == Some(0) {
            return Err(Error::input(
                "a table cannot have 0 lumps",
                "give 1 or more",
            ));
        }
        let model = &predictor.model;
        let usual = completed(model, fluid)?;
        let mut pressures = self.pressures()?;
        formers(model, &usual, &pressures)?;
        if self.adaptive_pressures {
            let line = CloudLine {
                model,
                fluid: &usual,
            };
            pressures = line.adapted(&pressures)?;
        }
        let (mut table, mut notices) = match self.percentile {
            None => self.table_of(model, fluid, &pressures, progress)?,
            Some(value) => {
                let percentile = Percentile {
                    value,
                    predictor,
                    fluid,
                    library,
                };
                self.table_at(&percentile, &pressures, progress)?
            }
        };
        // A tail without an end keeps a column for each chain, which programs on the earlier models rely on.
        let has_end = recipe::belief(&sample::END, &usual).is_some();
        if has_end {
            let groups = lumps::without_solvent(&table, self.lumps.unwrap_or(1));
            lumps::merge(&mut table, &groups);
        }
        let chains = table.components.len();
        if let Some(count) = self.lumps {
            if count > chains {
                notices.push(Kind::Interpreted.says(format!(
                    "the fluid has {chains} wax components, so the table has that many and not {count}"
                )));
            }
            let groups = lumps::best(&table, count);
            lumps::merge(&mut table, &groups);
        } else if has_end {
            let groups = lumps::with_short_tail(&table);
            lumps::merge(&mut table, &groups);
        }
        table.name = name.into();
        table.remarks = vec![
            format!("Fluid: {name}"),
            format!("Model: {}", model_in_words(predictor)),
            match self.percentile {
                Some(value) => format!("Percentile: P{value}"),
                None => "Percentile: P50, the best estimate".into(),
            },
        ];
        Ok((table, notices))
    }
}

fn model_in_words(predictor: &Predictor) -> String {
    let preset = predictor.model.preset;
    if predictor.uncertainty().is_some() {
        format!("{preset}, tuned")
    } else if predictor.model.is_preset() {
        preset.into()
    } else {
        format!("{preset}, with parameters of its own")
    }
}

/// The fluid as the model's recipe makes it.
fn completed<'a>(model: &Model, fluid: &'a Fluid) -> Result<Cow<'a, Fluid>> {
    let remade = recipe::applied(Probe::plain(model).named(), fluid)?;
    Ok(remade.map_or(Cow::Borrowed(fluid), Cow::Owned))
}

/// Whether no cloud point, and no wax by moles or by mass, is above that of another table of the same states.
fn is_no_waxier(table: &WaxTable, other: &WaxTable) -> bool {
    let wax = |table: &WaxTable| -> Vec<f64> {
        let records = table.records.iter().flatten();
        records
            .filter_map(|record| record.amounts.as_ref())
            .flat_map(|own| [own.solid(), own.solid_mass(&table.components)])
            .collect()
    };
    let mut cloud_points = table.cloud_points.iter().zip(&other.cloud_points);
    let mut amounts = wax(table).into_iter().zip(wax(other));
    cloud_points.all(|(own, others)| *own <= others + ROUNDING)
        && amounts.all(|(own, others)| own <= others * (1.0 + ROUNDING))
}

fn formers(model: &Model, fluid: &Fluid, pressures: &[f64]) -> Result<Range<usize>> {
    let formers = model.formers_of(fluid, pressures.last().copied().unwrap_or(0.0))?;
    if let Some(solute) = fluid
        .components
        .iter()
        .find(|own| own.solute.is_some() && model.has_pure_solids())
    {
        return Err(Error::input(
            format!(
                "`{}` can freeze, and a wax table holds only n-alkanes",
                solute.name
            ),
            "leave its `Tm_K` and `dHm_J_mol` out of the components table",
        ));
    }
    fluid.known_liquid_volume(STANDARD_TEMPERATURE, "a wax table")?;
    if formers.is_empty() {
        return Err(Error::input(
            "the fluid has no component that forms wax",
            "give a fluid with n-paraffins or cuts",
        ));
    }
    Ok(formers)
}

/// Both lists rise. The fluid is already `completed`.
fn tabulate(
    model: &Model,
    fluid: &Fluid,
    pressures: &[f64],
    temperatures: &[f64],
    progress: &dyn Progress,
) -> Result<WaxTable> {
    let formers = formers(model, fluid, pressures)?;
    let components: Vec<WaxComponent> = formers
        .clone()
        .map(|i| WaxComponent {
            feed: fluid.fractions[i],
            ..describe(model, &fluid.components[i], fluid)
        })
        .collect();
    let grid = Grid {
        model,
        fluid,
        formers,
        components: &components,
        temperatures,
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
        name: String::new(),
        remarks: Vec::new(),
        components,
        pressures: pressures.to_vec(),
        cloud_points,
        temperatures: temperatures.to_vec(),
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
