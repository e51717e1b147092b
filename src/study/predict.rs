//! Predictions for fluids: WATs, wax curves and envelopes.

use super::predictor::{Answer, Estimate, Predictor, value};
use super::predictors::{Assigned, Predictors};
use super::validate::{RUN, cautions};
use super::{binding, earlier_rules};
use crate::data::fluids::{self, Fluids};
use crate::data::understanding::Understanding;
use crate::equilibrium::Solver;
use crate::equilibrium::envelope::{Boundary, boundaries};
use crate::equilibrium::phases::{Matter, gather, matters, solid_mass_pct_of_oil};
use crate::error::{Error, Failure, Kind, Notice, Result};
use crate::fluid::characterise::Edition;
use crate::fluid::units::{TEMPERATURES, ZERO_CELSIUS};
use crate::fluid::{Basis, Component, Fluid, Library, paraffins};
use crate::limits::ROWS;
use crate::math::{linspace, significant};
use crate::measurement::{Instrument, Memo, Observable, Probe, Solid, Wat, recipe};
use crate::models::crystal::Form;
use rayon::prelude::*;
use std::sync::Arc;

/// The number of temperatures in a wax curve that names none.
pub const CURVE_POINTS: usize = 61;
/// An amount of wax that any instrument sees, in mass % of the oil.
pub const DETECTABLE: f64 = 0.1;
/// Stands in for the WAT of a fluid that has none, K.
const AMBIENT: f64 = 298.15;
/// A fluid with a smaller mole fraction of gases than this has a liquid at its WAT.
const MOSTLY_GAS: f64 = 0.6;

/// Fluids, each with its predictor, and the pressures at which they are wanted.
pub struct Subjects {
    pub fluids: Fluids,
    pub predictors: Assigned,
    pub pressures: Vec<f64>,
    /// From binding the model to the fluids.
    notices: Vec<Notice>,
}

/// One fluid of the subjects at one pressure.
#[derive(Debug, Clone, Copy)]
pub struct Case {
    pub fluid: usize,
    pub pressure: f64,
}

/// Chooses a fluid's temperatures. It may ask for the fluid's highest WAT.
pub type Temperatures<'a> = &'a (dyn Fn(&dyn Fn() -> f64) -> Vec<f64> + Sync);

/// From just above a WAT to 60 K below, through whole degrees Celsius.
pub fn below(wat: f64, points: usize) -> Vec<f64> {
    let top = (wat - ZERO_CELSIUS).ceil() + ZERO_CELSIUS;
    linspace(top, (top - 60.0).max(*TEMPERATURES.start()), points)
}

/// From 20 K below a WAT to 150 K above.
pub fn around(wat: f64) -> Vec<f64> {
    linspace(
        (wat.round() - 20.0).max(*TEMPERATURES.start()),
        wat.round() + 150.0,
        35,
    )
}

pub struct WatResult {
    pub case: Case,
    pub wat: Wat,
    pub answer: Answer,
    /// Whether the solid forms in a gas with no liquid.
    pub is_in_dry_gas: bool,
    /// At [`DETECTABLE`], if the first crystal was asked for and some fluid's tail is invented.
    pub detectable: Option<Answer>,
}

pub struct CurvePoint {
    pub case: Case,
    pub temperature: f64,
    pub flashed: Result<Flashed, Failure>,
}

/// One equilibrium. Amounts are in mass %.
pub struct Flashed {
    pub solid: Estimate,
    /// The solid over the liquids and solids.
    pub solid_of_oil: f64,
    pub vapour: f64,
    pub liquids: usize,
    pub solids: usize,
    /// Those of the solids, in the order of their names.
    pub forms: Vec<Form>,
    pub components: Vec<Partition>,
}

/// Where a component is, as its mass % of the feed and of each kind of phase that is present.
pub struct Partition {
    pub component: Arc<Component>,
    pub feed: f64,
    pub liquid: Option<f64>,
    pub solid: Option<f64>,
    pub vapour: Option<f64>,
    /// How much of it is solid.
    pub crystallised: f64,
}

pub struct Isotherm {
    pub fluid: usize,
    pub temperature: f64,
    /// Each with its pressure, from the highest down.
    pub boundaries: Result<Vec<(Boundary, f64)>, Failure>,
}

pub struct Envelope {
    pub wats: Vec<WatResult>,
    pub isotherms: Vec<Isotherm>,
}

impl Flashed {
    /// Whether it has a solid in a gas with no liquid.
    pub fn is_in_dry_gas(&self) -> bool {
        self.solids > 0 && self.liquids == 0 && self.vapour > 0.0
    }
}

/// Completes the fluids of a checked file by the model's rules, if those are an earlier release's.
pub fn in_edition_of(
    model: &Predictors,
    mut understood: Understanding,
    library: &Library,
) -> Result<Understanding> {
    if model.shared.model.edition != Edition::CURRENT {
        let subjects = Subjects::new(model, understood.fluids, Vec::new(), library)?;
        understood.fluids = subjects.fluids;
        understood
            .notices
            .retain(|notice| notice.kind != Kind::AssumedShare);
        understood.notices.extend(subjects.notices);
    }
    Ok(understood)
}

impl Subjects {
    /// Binds the model to each fluid.
    pub fn new(
        predictors: &Predictors,
        mut fluids: Fluids,
        pressures: Vec<f64>,
        library: &Library,
    ) -> Result<Self> {
        let described = fluids::describe(&fluids);
        if !fluids.is_empty() {
            predictors
                .shared
                .model
                .check_names(library, fluids.values().map(|fluid| &**fluid))?;
        }
        let mut assigned = Vec::new();
        let mut assumed = Vec::new();
        let mut notices = indexmap::IndexMap::<Notice, Vec<String>>::new();
        for (row, (name, fluid)) in fluids.iter_mut().enumerate() {
            let bound = predictors.bind(fluid, library)?;
            assigned.push(bound.predictors.of_row(&described, row));
            assumed.extend(bound.assumed_paraffins());
            for notice in bound.notices {
                notices.entry(notice).or_default().push(name.clone());
            }
            *fluid = binding::shared(bound.fluid, fluid);
        }
        let placed = |(notice, names): (Notice, Vec<String>)| {
            if names.len() == fluids.len() {
                notice
            } else {
                notice.within(&crate::error::shorten(&names.join(", ")))
            }
        };
        Ok(Self {
            notices: notices
                .into_iter()
                .map(placed)
                .chain(paraffins::notice(&assumed))
                .collect(),
            predictors: assigned.into_iter().collect(),
            fluids,
            pressures,
        })
    }

    /// One fluid, to which the predictor is bound already.
    pub fn of_bound(
        name: &str,
        fluid: &Arc<Fluid>,
        predictor: Predictor,
        pressures: Vec<f64>,
    ) -> Self {
        Self {
            fluids: [(name.to_owned(), fluid.clone())].into(),
            predictors: Assigned::to_all(Arc::new(predictor)),
            pressures,
            notices: Vec::new(),
        }
    }

    /// The fluids with the recipes that their models hold.
    pub fn modelled(&self) -> Result<Fluids> {
        let one = |row: usize| {
            let fluid = if self.predictor(row).is_ok() {
                self.as_modelled(row)?
            } else {
                self.fluids[row].clone()
            };
            Ok((self.name(row).to_owned(), fluid))
        };
        (0..self.fluids.len()).map(one).collect()
    }

    pub fn name(&self, fluid: usize) -> &str {
        self.fluids.get_index(fluid).map_or("", |(name, _)| name)
    }

    pub fn predictor(&self, fluid: usize) -> Result<&Predictor, Failure> {
        self.predictors.of(fluid)
    }

    /// How the model applies to the fluids, and where it is extrapolated.
    pub fn notices(&self) -> Vec<Notice> {
        let highest = self.pressures.iter().copied().fold(0.0, f64::max);
        let states = self.fluids.values().map(|fluid| (&**fluid, highest));
        let extrapolated = self
            .predictors
            .first()
            .map_or_else(Vec::new, |predictor| cautions(&predictor.model, states));
        self.notices.iter().cloned().chain(extrapolated).collect()
    }

    fn observe(&self, case: Case, observable: Observable, memo: &mut Memo) -> Answer {
        self.predictor(case.fluid)?.observe(
            &self.fluids[case.fluid],
            case.pressure,
            observable,
            memo,
        )
    }

    /// The fluid with the recipe that its model holds.
    fn as_modelled(&self, fluid: usize) -> Result<Arc<Fluid>, Failure> {
        let remade = recipe::applied(
            Probe::plain(&self.predictor(fluid)?.model).named(),
            &self.fluids[fluid],
        );
        Ok(remade
            .map_err(|error| Failure::OutOfRange(error.to_string()))?
            .map_or_else(|| self.fluids[fluid].clone(), Arc::new))
    }

    fn highest_wat(&self, fluid: usize) -> f64 {
        let first_crystal = Observable::Wat(Wat::FIRST_CRYSTAL);
        let wat = |&pressure: &f64| {
            value(&self.predictor(fluid).ok()?.without_bands().observe(
                &self.fluids[fluid],
                pressure,
                first_crystal,
                &mut Memo::default(),
            ))
        };
        [self.pressures.first(), self.pressures.last()]
            .into_iter()
            .flatten()
            .filter_map(wat)
            .reduce(f64::max)
            .unwrap_or(AMBIENT)
    }

    /// Every fluid at every pressure with each of its `values`.
    pub fn cases(&self, values: &(dyn Fn(usize) -> Vec<f64> + Sync)) -> Result<Vec<(Case, f64)>> {
        if !self.fluids.is_empty()
            && self.fluids.len() * self.pressures.len() * values(0).len() > ROWS
        {
            let cause = format!("more states are asked for than the limit of {ROWS}");
            return Err(Error::input(
                cause,
                "use fewer fluids, pressures or temperatures",
            ));
        }
        let of_fluid = |fluid: usize| {
            let values = values(fluid);
            let at = |&pressure: &f64| {
                values
                    .iter()
                    .map(move |&value| (Case { fluid, pressure }, value))
            };
            self.pressures.iter().flat_map(at).collect::<Vec<_>>()
        };
        Ok((0..self.fluids.len())
            .into_par_iter()
            .flat_map_iter(of_fluid)
            .collect())
    }

    /// Whether the fluid has a vapour and no liquid. Nothing if that cannot be solved.
    fn is_dry_gas(&self, case: Case, temperature: f64) -> Option<bool> {
        let given = &self.fluids[case.fluid];
        let parts = given.components.iter().zip(&given.fractions);
        let gas: f64 = parts.filter(|(own, _)| own.is_gas()).map(|(_, x)| x).sum();
        if gas < MOSTLY_GAS {
            return Some(false);
        }
        let fluid = self.as_modelled(case.fluid).ok()?;
        let model = &self.predictor(case.fluid).ok()?.model;
        let mut solver = Solver::new(model, &fluid, case.pressure).ok()?;
        let state = solver.flash(temperature, None).ok()?;
        let matters = matters(&mut solver.system, &state);
        Some(matters.contains(&Matter::Vapour) && !matters.contains(&Matter::Liquid))
    }

    /// What these WATs are not, though they could be taken for it.
    pub fn notices_of_wats(&self, results: &[WatResult]) -> Vec<Notice> {
        let mut notices = Vec::new();
        let instrument = results.first().map(|result| result.wat.instrument());
        if instrument == Some(Instrument::PourPoint) {
            notices.push(Kind::Interpreted.says(
                "the answer is no pour point, which waxfit cannot predict: it is the WAT, and the pour point may lie anywhere below it",
            ));
        }
        notices.extend((0..self.fluids.len()).find_map(|row| {
            let edition = self.predictor(row).ok()?.model.edition;
            earlier_rules::of_instrument(instrument?, &self.fluids[row], edition)
        }));
        let dry = results.iter().filter(|result| result.is_in_dry_gas);
        notices.extend(self.notice_of_dry_gas(dry.map(|result| result.case)));
        notices
    }

    /// For the cases whose solid lies in a gas with no liquid.
    pub fn notice_of_dry_gas(&self, mut cases: impl Iterator<Item = Case>) -> Option<Notice> {
        let first = cases.next()?;
        Some(Kind::Extrapolated.says(format!(
            "in {} of the rows, from {} at {} MPa, the solid is in a gas with no liquid. Any trace of it is then 100 % of the oil \
             and meets every threshold, so the WAT is the first crystal and may jump from its neighbours'",
            1 + cases.count(),
            self.name(first.fluid),
            significant(first.pressure, 4)
        )))
    }

    fn wats_with(&self, wat: Wat, with_detectable: bool) -> Result<Vec<WatResult>> {
        let solve = |&(case, _): &(Case, f64)| {
            let mut memo = Memo::default();
            let answer = self.observe(case, Observable::Wat(wat), &mut memo);
            let detectable = with_detectable.then(|| {
                self.observe(case, Observable::Wat(Wat::Threshold(DETECTABLE)), &mut memo)
            });
            WatResult {
                case,
                wat,
                is_in_dry_gas: value(&answer).and_then(|kelvin| self.is_dry_gas(case, kelvin))
                    == Some(true),
                answer,
                detectable,
            }
        };
        Ok(self.cases(&|_| vec![0.0])?.par_iter().map(solve).collect())
    }

    pub fn wats(&self, wat: Wat) -> Result<Vec<WatResult>> {
        self.wats_with(
            wat,
            wat.is_first_crystal() && self.fluids.values().any(|fluid| fluid.has_invented_tail()),
        )
    }

    fn flash(&self, case: Case, temperature: f64, memo: &mut Memo) -> Result<Flashed, Failure> {
        let fluid = &*self.as_modelled(case.fluid)?;
        let solid = self.observe(case, Observable::Solid(Solid { temperature }), memo)?;
        let state = memo.state().ok_or(Failure::NotConverged("flash"))?;
        let mut system = self
            .predictor(case.fluid)?
            .model
            .system(fluid, case.pressure)?;
        let matters = matters(&mut system, state);
        let masses_in = |matter: Matter| {
            gather(
                &system,
                state,
                Basis::Mass,
                |phase| matters[phase] == matter,
                state.moles(),
            )
        };
        let masses = [Matter::Liquid, Matter::Solid, Matter::Vapour].map(masses_in);
        let totals = masses.each_ref().map(|masses| masses.iter().sum::<f64>());
        let feed_mass = fluid.molar_mass();
        let partition = |(i, (component, feed)): (usize, (&Arc<Component>, f64))| {
            let [liquid, solid, vapour] =
                [0, 1, 2].map(|k| (totals[k] > 0.0).then(|| 100.0 * masses[k][i] / totals[k]));
            let crystallised = 100.0 * masses[1][i] / (feed * feed_mass);
            Partition {
                component: component.clone(),
                feed: 100.0 * feed,
                liquid,
                solid,
                vapour,
                crystallised,
            }
        };
        let mut forms: Vec<Form> = state
            .phases
            .iter()
            .filter_map(|phase| system.form(phase.kind))
            .collect();
        forms.sort_by_key(|form| form.name());
        forms.dedup();
        let count = |matter: Matter| matters.iter().filter(|&&own| own == matter).count();
        Ok(Flashed {
            solid,
            solid_of_oil: solid_mass_pct_of_oil(&mut system, state),
            vapour: 100.0 * totals[2] / feed_mass,
            liquids: count(Matter::Liquid),
            solids: count(Matter::Solid),
            forms,
            components: fluid
                .components
                .iter()
                .zip(fluid.mass_fractions())
                .enumerate()
                .map(partition)
                .collect(),
        })
    }

    pub fn curve(&self, temperatures: Temperatures) -> Result<Vec<CurvePoint>> {
        let cases = self.cases(&|fluid| temperatures(&|| self.highest_wat(fluid)))?;
        let runs: Vec<&[(Case, f64)]> = cases
            .chunk_by(|a, b| a.0.fluid == b.0.fluid)
            .flat_map(|fluid| fluid.chunks(RUN))
            .collect();
        let along = |run: &&[(Case, f64)]| {
            let mut memo = Memo::default();
            let point = |&(case, temperature): &(Case, f64)| CurvePoint {
                case,
                temperature,
                flashed: self.flash(case, temperature, &mut memo),
            };
            run.iter().map(point).collect::<Vec<_>>()
        };
        Ok(runs
            .par_iter()
            .with_max_len(1)
            .flat_map_iter(along)
            .collect())
    }

    pub fn envelope(&self, wat: Wat, temperatures: Temperatures) -> Result<Envelope> {
        let lowest = self.pressures.iter().copied().fold(f64::MAX, f64::min);
        let highest = self.pressures.iter().copied().fold(0.0, f64::max);
        let of_fluid = |fluid: usize| {
            temperatures(&|| self.highest_wat(fluid))
                .into_iter()
                .map(move |temperature| (fluid, temperature))
        };
        let scan = |(fluid, temperature): (usize, f64)| {
            let found = self.predictor(fluid).and_then(|predictor| {
                boundaries(
                    &predictor.model,
                    &*self.as_modelled(fluid)?,
                    temperature,
                    lowest,
                    highest,
                )
            });
            Isotherm {
                fluid,
                temperature,
                boundaries: found.map(|found| found.into_iter().rev().collect()),
            }
        };
        let isotherms: Vec<(usize, f64)> = (0..self.fluids.len()).flat_map(of_fluid).collect();
        Ok(Envelope {
            wats: self.wats_with(wat, false)?,
            isotherms: isotherms
                .into_par_iter()
                .with_max_len(1)
                .map(scan)
                .collect(),
        })
    }
}
