//! The liquidus of a solute in a solvent.

use super::predict::{Case, Subjects};
use super::predictor::{Answer, Predictor, value};
use crate::equilibrium::Solver;
use crate::error::{Error, Failure, Result};
use crate::fluid::Fluid;
use crate::math::bracketed_root;
use crate::measurement::{Memo, Observable, Wat};
use rayon::prelude::*;

#[derive(Clone, Copy)]
pub enum Given<'a> {
    /// Mole fractions of solute.
    Fractions(&'a [f64]),
    Temperatures(&'a [f64]),
}

impl<'a> Given<'a> {
    /// Whichever of the two the user gave.
    pub fn either(fractions: Option<&'a [f64]>, temperatures: Option<&'a [f64]>) -> Result<Self> {
        match (fractions, temperatures) {
            (Some(fractions), None) => match fractions.iter().find(|x| !(0.0..=1.0).contains(*x)) {
                Some(x) => Err(Error::input(
                    format!("`fraction` holds {x}"),
                    "give values from 0 to 1",
                )),
                None => Ok(Self::Fractions(fractions)),
            },
            (None, Some(temperatures)) => Ok(Self::Temperatures(temperatures)),
            _ => Err(Error::input(
                "a liquidus needs either `fraction` or `T_K`",
                "give exactly one",
            )),
        }
    }
}

pub struct Saturated {
    pub case: Case,
    pub temperature: Option<f64>,
    pub fraction: Option<f64>,
    pub liquidus: Answer,
    pub tie_line: Vec<Tie>,
}

/// A component's mole fraction in the liquid and in the first solid.
pub struct Tie {
    pub component: String,
    pub liquid: f64,
    pub solid: f64,
}

/// Each of the subjects is a solute.
pub fn liquidus(solutes: &Subjects, solvent: &Fluid, given: Given) -> Result<Vec<Saturated>> {
    let (Given::Fractions(values) | Given::Temperatures(values)) = given;
    let modelled = solutes.modelled()?;
    let solve = |&(case, wanted): &(Case, f64)| {
        let solution = || {
            Ok::<_, Failure>(Solution {
                predictor: solutes.predictor(case.fluid)?,
                solvent,
                solute: &modelled[case.fluid],
                pressure: case.pressure,
            })
        };
        let isothermal = matches!(given, Given::Temperatures(_));
        let fraction = solution().and_then(|solution| {
            if isothermal {
                solution.saturation(wanted)
            } else {
                Ok(wanted)
            }
        });
        let solved = fraction.clone().and_then(|fraction| {
            Ok((
                solution()?.liquidus(fraction)?,
                solution()?.tie_line(fraction)?,
            ))
        });
        let (liquidus, tie_line) = solved.map_or_else(
            |failure| (Err(failure), Vec::new()),
            |(estimate, ties)| (Ok(estimate), ties),
        );
        let temperature = if isothermal {
            Some(wanted)
        } else {
            value(&liquidus)
        };
        Saturated {
            case,
            temperature,
            fraction: fraction.ok(),
            liquidus,
            tie_line,
        }
    };
    Ok(solutes
        .cases(&|_| values.to_vec())?
        .par_iter()
        .map(solve)
        .collect())
}

struct Solution<'a> {
    predictor: &'a Predictor,
    solvent: &'a Fluid,
    solute: &'a Fluid,
    pressure: f64,
}

impl Solution<'_> {
    fn blend(&self, fraction: f64) -> Result<Fluid, Failure> {
        self.solvent
            .blend(self.solute, fraction)
            .map_err(|error| Failure::OutOfRange(error.to_string()))
    }

    fn liquidus(&self, fraction: f64) -> Answer {
        self.predictor.observe(
            &self.blend(fraction)?,
            self.pressure,
            Observable::Wat(Wat::FIRST_CRYSTAL),
            &mut Memo::default(),
        )
    }

    /// Dilutes the solute until its liquidus falls to `temperature`.
    fn saturation(&self, temperature: f64) -> Result<f64, Failure> {
        /// ln of the least mole fraction that is tried.
        const LEANEST: f64 = -40.0;
        let excess = |ln_x: f64| Ok::<_, Failure>(self.liquidus(ln_x.exp())?.value - temperature);
        let mut richer = 0.0;
        if excess(richer)? <= 0.0 {
            return Err(Failure::OutOfRange(
                "the pure solute is molten at this temperature, so it dissolves in any amount"
                    .into(),
            ));
        }
        while richer > LEANEST {
            let leaner = 1.3 * richer - 0.05;
            if excess(leaner)? <= 0.0 {
                return bracketed_root(excess, leaner, richer, 1e-10)?
                    .map(f64::exp)
                    .ok_or(Failure::NotConverged("solubility"));
            }
            richer = leaner;
        }
        Err(Failure::OutOfRange(
            "no solution is liquid at this temperature: the solvent freezes, or next to nothing dissolves".into(),
        ))
    }

    fn tie_line(&self, fraction: f64) -> Result<Vec<Tie>, Failure> {
        let fluid = self.blend(fraction)?;
        let mut solver = Solver::new(&self.predictor.model, &fluid, self.pressure)?;
        let solid = solver.onset(None)?.incipient_solid;
        let members = solver.system.members(solid.kind);
        let in_solid = |i: usize| {
            if members.contains(&i) {
                solid.x[i - members.start]
            } else {
                0.0
            }
        };
        Ok(fluid
            .mole_fractions()
            .enumerate()
            .map(|(i, (name, x))| Tie {
                component: name.into(),
                liquid: x,
                solid: in_solid(i),
            })
            .collect())
    }
}

/// What the model ignores or assumes of the solvent.
pub fn solvent_notices(solutes: &Subjects, solvent: &Fluid) -> Vec<crate::error::Notice> {
    let highest = solutes.pressures.iter().copied().fold(0.0, f64::max);
    let Ok(predictor) = solutes.predictor(0) else {
        return Vec::new();
    };
    let solution = solutes
        .fluids
        .first()
        .and_then(|(_, solute)| solvent.blend(solute, 0.5).ok());
    let split = solution
        .and_then(|solution| super::liquid_split::notice(&predictor.model, &solution, highest));
    predictor
        .model
        .solute_notices(solvent, highest)
        .into_iter()
        .chain(split)
        .collect()
}
