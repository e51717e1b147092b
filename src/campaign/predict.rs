//! Predictions for fluids, as tables: WATs, wax curves and envelopes.

use super::Output;
use super::predictor::{Answer, Estimate, Predictor};
use super::score::{self, Assigned};
use crate::data::fluids::Fluids;
use crate::data::{Cell, Table};
use crate::equilibrium::envelope::boundaries;
use crate::equilibrium::observe::{Matter, Memo, Observable, gather, matters};
use crate::error::{Error, Failure, Result};
use crate::fluid::Basis;
use crate::fluid::units::TEMPERATURES;
use crate::limits::ROWS;
use crate::math::linspace;
use indexmap::IndexSet;
use rayon::prelude::*;

/// Fluids, each with its predictor, and the pressures at which they are wanted.
pub struct Subjects {
    pub fluids: Fluids,
    pub predictors: Assigned,
    pub pressures: Vec<f64>,
}

/// Chooses a fluid's temperatures. It may ask for the fluid's highest WAT.
pub type Temperatures<'a> = &'a (dyn Fn(&dyn Fn() -> f64) -> Vec<f64> + Sync);

/// Each flash starts from the one before within runs of this length, which do not depend on the threads.
const RUN: usize = 25;
/// The least wax that a careful instrument sees, in mass %.
const DETECTABLE: f64 = 0.1;
/// Stands in for the WAT of a fluid that has none, K.
const AMBIENT: f64 = 298.15;

/// From just above a WAT to 60 K below, through whole degrees Celsius.
pub fn below(wat: f64, points: usize) -> Vec<f64> {
    let top = (wat - 273.15).ceil() + 273.15;
    linspace(top, (top - 60.0).max(*TEMPERATURES.start()), points)
}

pub fn around(wat: f64) -> Vec<f64> {
    linspace((wat.round() - 20.0).max(*TEMPERATURES.start()), wat.round() + 150.0, 35)
}

impl Subjects {
    pub fn name(&self, k: usize) -> Cell {
        self.fluids.get_index(k).map(|(name, _)| name.as_str()).into()
    }

    pub fn predictor(&self, k: usize) -> Result<&Predictor, Failure> {
        self.predictors[k].as_deref().map_err(Failure::clone)
    }

    fn wat(&self, k: usize, pressure: f64, threshold: f64) -> Answer {
        self.predictor(k)?.observe(&self.fluids[k], pressure, Observable::Wat { threshold }, &mut Memo::default())
    }

    fn highest_wat(&self, k: usize) -> f64 {
        let ends = [self.pressures.first(), self.pressures.last()].into_iter().flatten();
        ends.filter_map(|&pressure| Some(self.wat(k, pressure, 0.0).ok()?.value)).reduce(f64::max).unwrap_or(AMBIENT)
    }

    /// Every fluid at every pressure with each of its `values`.
    pub fn states(&self, values: &(dyn Fn(usize) -> Vec<f64> + Sync)) -> Result<Vec<(usize, f64, f64)>> {
        let too_many = || {
            Error::input(
                format!("more states are asked for than the limit of {ROWS}"),
                "use fewer fluids, pressures or temperatures",
            )
        };
        if !self.fluids.is_empty() && self.fluids.len() * self.pressures.len() * values(0).len() > ROWS {
            return Err(too_many());
        }
        let of_fluid = |k: usize| {
            let values = values(k);
            self.pressures.iter().flat_map(|&pressure| values.iter().map(move |&value| (k, pressure, value))).collect::<Vec<_>>()
        };
        Ok((0..self.fluids.len()).into_par_iter().flat_map_iter(of_fluid).collect())
    }

    /// An output with `table` as its main one, and with all that should be said about it.
    pub fn output(&self, table: Table) -> Result<Output> {
        let highest = self.pressures.iter().copied().fold(0.0, f64::max);
        let model = self.predictors.iter().flatten().next().map(|predictor| &predictor.model);
        let cautions = model.map(|model| score::cautions(model, self.fluids.values().map(|fluid| (&**fluid, highest))));
        let warnings = [cautions.unwrap_or_default(), score::refusals(&table)?].concat();
        Ok(Output { warnings, failures: score::named(&table, "failed"), ..Output::default() }.with("", table))
    }

    fn wat_table(&self, threshold: f64, name: &str) -> Result<Table> {
        let states = self.states(&|_| vec![threshold])?;
        let answers: Vec<Answer> = states.par_iter().map(|&(k, pressure, threshold)| self.wat(k, pressure, threshold)).collect();
        let mut table = Table::new(states.len());
        table.fill("fluid", states.iter().map(|state| self.name(state.0)));
        table.fill("P_MPa", states.iter().map(|state| state.1));
        table.fill(name, answers.iter().map(|answer| answer.as_ref().ok().map(|estimate| estimate.value)));
        table.fill(
            &name.replace("_K", "_C"),
            answers.iter().map(|answer| answer.as_ref().ok().map(|estimate| estimate.value - 273.15)),
        );
        score::add_details(&mut table, &answers, ["low_K", "high_K"]);
        // That a fluid forms too little wax is an answer, and not a failure to find one.
        let none = |answer: &Answer| matches!(answer, Err(Failure::NoFormers | Failure::NoSolid(_)));
        table.fill("status", answers.iter().map(|answer| if none(answer) { "no wax" } else { super::predictor::status(answer) }));
        Ok(table)
    }
}

pub fn wat(subjects: &Subjects, threshold: f64) -> Result<Output> {
    let mut table = subjects.wat_table(threshold, "wat_K")?;
let mut failures = Vec::new();
if threshold == 0.0 && subjects.fluids.values().any(|fluid| fluid.has_invented_tail()) {
let detectable = subjects.wat_table(DETECTABLE, "detectable_K")?;
table.columns.extend(detectable.select(&["detectable_K", "detectable_C"])?.columns);
table.set("detectable_mass_pct", crate::data::Column::constant(DETECTABLE));
failures = score::named(&detectable, "failed");
}
let mut output = subjects.output(table)?;
output.failures.extend(failures);
    output.warnings.extend(score::named(&output.tables[""], "no wax"));
    Ok(output)
}

/// One equilibrium of a curve: the phases, and a row for each component.
struct Flashed {
    phases: [Cell; 4],
    components: Vec<[Cell; 7]>,
}

fn flash(
    subjects: &Subjects,
    (k, pressure, temperature): (usize, f64, f64),
    memo: &mut Memo,
) -> Result<(Estimate, Flashed), Failure> {
    let (predictor, fluid) = (subjects.predictor(k)?, &subjects.fluids[k]);
    let estimate = predictor.observe(fluid, pressure, Observable::Solid { temperature }, memo)?;
    let (state, mut system) = (memo.state().ok_or(Failure::NotConverged("flash"))?, predictor.model.system(fluid, pressure)?);
    let matters = matters(&mut system, state);
    let [liquid, solid, vapour] = [Matter::Liquid, Matter::Solid, Matter::Vapour].map(|matter| {
        let masses = gather(&system, state, Basis::Mass, |phase| matters[phase] == matter, state.moles());
        (masses.iter().sum::<f64>(), masses, matters.iter().filter(|&&own| own == matter).count())
    });
    let mut forms: Vec<&str> = state
        .phases
        .iter()
        .filter_map(|phase| Some(system.form(phase.kind)?.name()))
        .collect::<IndexSet<_>>()
        .into_iter()
        .collect();
    forms.sort();
    let mass = fluid.molar_mass();
    let component = |(i, (component, feed)): (usize, (&std::sync::Arc<crate::fluid::Component>, f64))| {
        let [in_liquid, in_solid, in_vapour] =
            [&liquid, &solid, &vapour].map(|(total, masses, _)| Cell::from(100.0 * masses[i] / total));
        let crystallised = 100.0 * solid.1[i] / (feed * mass);
        [
            (*component.name).into(),
            component.chain().map(f64::from).into(),
            (100.0 * feed).into(),
            in_liquid,
            in_solid,
            in_vapour,
            crystallised.into(),
        ]
    };
    let phases = [(100.0 * vapour.0 / mass).into(), liquid.2.into(), solid.2.into(), forms.join(" + ").into()];
    Ok((
        estimate,
        Flashed { phases, components: fluid.components.iter().zip(fluid.mass_fractions()).enumerate().map(component).collect() },
    ))
}

pub fn curve(subjects: &Subjects, temperatures: Temperatures) -> Result<Output> {
    let states = subjects.states(&|k| temperatures(&|| subjects.highest_wat(k)))?;
    let runs: Vec<&[_]> = states.chunk_by(|a, b| a.0 == b.0).flat_map(|fluid| fluid.chunks(RUN)).collect();
    let along = |run: &&[(usize, f64, f64)]| {
        let mut memo = Memo::default();
        run.iter().map(|&state| flash(subjects, state, &mut memo)).collect::<Vec<_>>()
    };
    let flashes: Vec<_> = runs.par_iter().with_max_len(1).flat_map_iter(along).collect();
    let answers: Vec<Answer> = flashes.iter().map(|flash| flash.as_ref().map(|flash| flash.0).map_err(Failure::clone)).collect();
    let conditions: Vec<Vec<Cell>> =
        states.iter().map(|&(k, pressure, t)| vec![subjects.name(k), pressure.into(), t.into(), (t - 273.15).into()]).collect();
    let conditions = Table::of_rows(&["fluid", "P_MPa", "T_K", "T_C"], &conditions);

    let mut table = conditions.clone();
    table.fill("solid_mass_pct", answers.iter().map(|answer| answer.as_ref().ok().map(|estimate| estimate.value)));
    for (k, name) in ["vapour_mass_pct", "liquids", "solids", "forms"].into_iter().enumerate() {
        table.fill(name, flashes.iter().map(|flash| flash.as_ref().ok().map(|flash| flash.1.phases[k].clone())));
    }
    score::add_details(&mut table, &answers, ["low_mass_pct", "high_mass_pct"]);
    table.columns.shift_remove("form");
    for name in ["low_mass_pct", "high_mass_pct"] {
        table.fill(
            name,
            (0..table.len()).map(|row| table.cell(name, row).number().map(|value| value.clamp(0.0, 100.0))).collect::<Vec<_>>(),
        );
    }

    let components = || {
        flashes
            .iter()
            .enumerate()
            .flat_map(|(row, flash)| flash.iter().flat_map(|flash| &flash.1.components).map(move |cells| (row, cells)))
    };
    let mut composition = conditions.take(&components().map(|(row, _)| row).collect::<Vec<_>>());
    let names = [
        "component",
        "carbon_number",
        "feed_mass_pct",
        "liquid_mass_pct",
        "solid_mass_pct",
        "vapour_mass_pct",
        "crystallised_pct",
    ];
    names.into_iter().enumerate().for_each(|(k, name)| composition.fill(name, components().map(|(_, cells)| cells[k].clone())));
    Ok(subjects.output(table)?.with("composition", composition))
}

pub fn envelope(subjects: &Subjects, threshold: f64, temperatures: Temperatures) -> Result<Output> {
    let mut wat_line = subjects.wat_table(threshold, "T_K")?;
    wat_line.columns.shift_insert(1, "boundary".into(), crate::data::Column::constant("wat").into());
    let (lowest, highest) =
        subjects.pressures.iter().fold((f64::MAX, 0.0), |(low, high): (f64, f64), &p| (low.min(p), high.max(p)));
    let isotherms = (0..subjects.fluids.len())
        .flat_map(|k| temperatures(&|| subjects.highest_wat(k)).into_iter().map(move |temperature| (k, temperature)));
    let scan = |(k, temperature): (usize, f64)| {
        let row = |boundary: &str, rest: [Cell; 4]| {
            [subjects.name(k), boundary.into(), temperature.into(), (temperature - 273.15).into()]
                .into_iter()
                .chain(rest)
                .collect()
        };
        match subjects
            .predictor(k)
            .and_then(|predictor| boundaries(&predictor.model, &subjects.fluids[k], temperature, lowest, highest))
        {
            // Branches are counted from the highest pressure, which keeps a retrograde dew line apart from the lower one.
            Ok(found) => (1usize..)
                .zip(found.iter().rev())
                .map(|(branch, (kind, pressure))| row(kind.name(), [(*pressure).into(), branch.into(), "ok".into(), Cell::Empty]))
                .collect(),
            // The WAT line has said so already.
            Err(failure) if failure.is_out_of_range() => Vec::new(),
            Err(failure) => vec![row("fluid", [Cell::Empty, Cell::Empty, "failed".into(), failure.to_string().into()])],
        }
    };
    let rows: Vec<Vec<Cell>> = isotherms.collect::<Vec<_>>().into_par_iter().with_max_len(1).flat_map_iter(scan).collect();
    let lines = Table::of_rows(&["fluid", "boundary", "T_K", "T_C", "P_MPa", "branch", "status", "reason"], &rows);
    let mut output = subjects.output(Table::stack(&[wat_line, lines]))?;
    output.warnings.extend(score::named(&output.tables[""], "no wax").into_iter().take(1));
    Ok(output)
}
