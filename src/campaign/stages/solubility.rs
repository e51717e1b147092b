//! The `solubility` stage.

use super::Settings;
use super::predict::subjects;
use crate::campaign::context::{Context, Output};
use crate::campaign::predictor::{Answer, Predictor};
use crate::campaign::spec::ModelSpec;
use crate::campaign::values::{Expression, Many, Values};
use crate::campaign::{plots, score};
use crate::data::{Cell, Table};
use crate::equilibrium::Solver;
use crate::equilibrium::observe::{Memo, Observable};
use crate::error::{Error, Failure, Result};
use crate::fluid::units::{P0, Pressure, Temperature};
use crate::fluid::{Basis, Fluid};
use crate::math::bracketed_root;
use rayon::prelude::*;

/// The liquidus of solutes in a solvent: the temperature at each `fraction`, or the fraction at each `T_K`.
/// Tables: the liquidus, and `composition`.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Solubility {
    /// Datasets of fluids, each of which is a solute.
    solutes: Many<String>,
    /// Use only the solutes for which this holds.
    #[serde(rename = "where")]
    condition: Option<Expression>,
    /// A component.
    solvent: String,
    model: Option<ModelSpec>,
    /// Parameter values, each a formula of earlier stages' values.
    #[serde(default)]
    set: Settings,
    /// Mole fractions of solute.
    fraction: Option<Values>,
    #[serde(rename = "T_K")]
    temperatures: Option<Values>,
    #[serde(rename = "P_MPa")]
    pressures: Option<Values>,
    /// Draw the result.
    #[serde(default)]
    plot: bool,
}

struct Solution<'a> {
    predictor: &'a Predictor,
    solvent: &'a Fluid,
    solute: &'a Fluid,
    pressure: f64,
}

impl Solution<'_> {
    fn blend(&self, fraction: f64) -> Result<Fluid, Failure> {
        self.solvent.blend(self.solute, fraction).map_err(|error| Failure::OutOfRange(error.to_string()))
    }

    fn liquidus(&self, fraction: f64) -> Answer {
        self.predictor.observe(&self.blend(fraction)?, self.pressure, Observable::Wat { threshold: 0.0 }, &mut Memo::default())
    }

    /// Dilutes the solute until its liquidus falls to `temperature`. 
fn saturation(&self, temperature: f64) -> Result<f64, Failure> {
/// ln of the least mole fraction that is tried.
const LEANEST: f64 = -40.0;
let excess = |ln_x: f64| Ok::<_, Failure>(self.liquidus(ln_x.exp())?.value - temperature);
let mut richer = 0.0;
if excess(richer)? <= 0.0 {
return Err(Failure::OutOfRange("the pure solute is molten at this temperature, so it dissolves in any amount".into()));
}
while richer > LEANEST {
let leaner = 1.3 * richer - 0.05;
if excess(leaner)? <= 0.0 {
return bracketed_root(excess, leaner, richer, 1e-10)?.map(f64::exp).ok_or(Failure::NotConverged("solubility"));
}
richer = leaner;
}
Err(Failure::OutOfRange("no solution is liquid at this temperature: the solvent freezes, or next to nothing dissolves".into()))
}

    /// Each component with its mole fraction in the liquid and in the first solid.
    fn tie_line(&self, fraction: f64) -> Result<Vec<[Cell; 3]>, Failure> {
        let fluid = self.blend(fraction)?;
        let mut solver = Solver::new(&self.predictor.model, &fluid, self.pressure)?;
        let solid = solver.onset(None)?.incipient_solid;
        let members = solver.system.members(solid.kind);
        let in_solid = |i: usize| if members.contains(&i) { solid.x[i - members.start] } else { 0.0 };
        Ok(fluid.mole_fractions().enumerate().map(|(i, (name, x))| [name.into(), x.into(), in_solid(i).into()]).collect())
    }
}

impl Solubility {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let pressures = self.pressures.as_ref().map_or(Ok(vec![P0]), |pressures| pressures.list(Pressure::from_mpa))?;
        let solutes = subjects(context, &self.solutes, self.condition.as_ref(), self.model.as_ref(), &self.set, pressures)?;
        let solvent = Fluid::new(vec![(context.library().get(&self.solvent)?, 1.0)], Basis::Mole)?;
        let share = |x: f64| {
            (0.0..=1.0)
                .contains(&x)
                .then_some(())
                .ok_or_else(|| Error::input(format!("`fraction` holds {x}"), "give values from 0 to 1"))
        };
        let (values, isothermal) = match (&self.fraction, &self.temperatures) {
            (Some(fractions), None) => (fractions.list(share)?, false),
            (None, Some(temperatures)) => (temperatures.list(Temperature::from_kelvin)?, true),
            _ => return Err(Error::input("the stage needs either `fraction` or `T_K`", "give exactly one")),
        };
        let states = solutes.states(&|_| values.clone())?;
        let solve = |&(k, pressure, value): &(usize, f64, f64)| {
            let solution = solutes.predictor(k).map(|predictor| Solution {
                predictor,
                solvent: &solvent,
                solute: &solutes.fluids[k],
                pressure,
            });
            let fraction = solution
                .as_ref()
                .map_err(Failure::clone)
                .and_then(|solution| if isothermal { solution.saturation(value) } else { Ok(value) });
            let solved = fraction.clone().and_then(|fraction| {
                solution.and_then(|solution| Ok((solution.liquidus(fraction)?, solution.tie_line(fraction)?)))
            });
            let temperature = if isothermal { Some(value) } else { solved.as_ref().ok().map(|solved| solved.0.value) };
            let state: Vec<Cell> = vec![solutes.name(k), pressure.into(), temperature.into(), fraction.ok().into()];
            let ties: Vec<Vec<Cell>> = solved.iter().flat_map(|solved| &solved.1).map(|tie| [&state[..], tie].concat()).collect();
            (state, (solved.map(|solved| solved.0), ties))
        };
        let (rows, (answers, ties)): (Vec<_>, (Vec<Answer>, Vec<_>)) = states.par_iter().map(solve).unzip();
        let columns = ["fluid", "P_MPa", "T_K", "solute_fraction", "component", "liquid_mole_fraction", "solid_mole_fraction"];
        let mut table = Table::of_rows(&columns[..4], &rows);
        score::add_details(&mut table, &answers, ["low_K", "high_K"]);
        let figure = self.plot.then(|| plots::solubility(&table)).transpose()?;
        let mut output = solutes.output(table)?.with("composition", Table::of_rows(&columns, &ties.concat()));
        output.figures.extend(figure.map(|figure| (String::new(), figure)));
        Ok(output)
    }
}
