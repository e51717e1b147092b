//! The `fit` stage.

use super::validate::{self, Residual, prepare, summary_columns};
use crate::campaign::context::{Context, Output};
use crate::campaign::method::{Method, Parameter, with_method};
use crate::campaign::parameter_file::{Group, ParameterFile};
use crate::campaign::plots;
use crate::campaign::predictor::{Predictors, status};
use crate::campaign::spec::ModelSpec;
use crate::campaign::study::{Fitted, Study, Unknown};
use crate::campaign::values::{Expression, Many};
use crate::data::points::{Point, Points};
use crate::equilibrium::Solver;
use crate::equilibrium::activities::Activities;
use crate::equilibrium::observe::{Memo, Observable, Probe};
use crate::error::{Error, Failure, Result};
use crate::fit::Problem;
use crate::fluid::{Basis, Fluid, Library};
use crate::models::{FLUID, Model};
use indexmap::IndexMap;

with_method! {
    /// Fits a model to measurements. Tables: the parameters, `summary`, `points`, `correlations`, `groups` and `folds`.
    pub struct FitStage {
        /// Datasets of points.
        data: Many<String>,
        /// Use only the points in which this holds.
        #[serde(rename = "where")]
        condition: Option<Expression>,
        model: Option<ModelSpec>,
        /// By name; `waxfit models` lists the names.
        parameters: IndexMap<String, Parameter>,
        #[serde(default)]
        residual: Residual,
        /// The columns that group the summary. Default `dataset`.
        by: Option<Many<String>>,
        /// Draw parity and residual plots.
        #[serde(default)]
        plot: bool,
    }
}

struct Measurements<'a> {
    model: &'a Model,
    slots: Vec<usize>,
    points: &'a [Point],
}

impl Problem for Measurements<'_> {
    type Memo = Memo;
    type Scratch = (Vec<f64>, Activities);
    const TOLERANCE: f64 = 1e-9;
    const BATCH: usize = 16;

    fn residual(
        &self,
        row: usize,
        fitted: &[f64],
        memo: &mut Memo,
        (values, activities): &mut Self::Scratch,
        gradient: &mut [f64],
    ) -> Option<f64> {
        let point = &self.points[row];
        values.clone_from(&self.model.values);
        self.slots.iter().zip(fitted).for_each(|(&slot, &value)| values[slot] = value);
        let probe = Probe { model: self.model, values, slots: &self.slots };
        if let Observable::Activity { temperature, component } = point.observable {
            return Some(
                activities.of(probe, &point.fluid, (temperature, point.pressure), component, gradient)? - point.measured,
            );
        }
        let probe = Probe { slots: &self.slots[..gradient.len()], ..probe };
        Some(probe.observe(&point.fluid, point.pressure, point.observable, memo, gradient).ok()?.value - point.measured)
    }
}

/// Sets every listed parameter to its start, and returns those that are free.
fn start(model: &mut Model, parameters: &IndexMap<String, Parameter>, library: &Library) -> Result<Vec<Unknown>> {
    model.check_distinct(parameters.keys().map(String::as_str), library)?;
let (mut starts, mut unknowns) = (IndexMap::new(), Vec::new());
    for (name, parameter) in parameters {
        let ((key, declared), spec) = (model.key(name, library)?, parameter.spec());
        let own = model
            .slot(&key)
            .map(|slot| model.values[slot])
            .or(declared.default)
            .or(Some(0.0).filter(|zero| declared.bounds.0 <= *zero));
        let variable = spec.variable(name, own, declared.bounds)?;
        starts.insert(key.to_string(), variable.start);
        unknowns.extend((!spec.fixed).then_some(Unknown { variable, per_group: spec.per_group }));
    }
    model.set_all(starts.iter().map(|(name, &value)| (name.as_str(), value)), library)?;
    Ok(unknowns)
}

fn study<'a>(model: &Model, unknowns: &'a [Unknown], method: &'a Method, points: &'a Points) -> Study<'a> {
    let covered = |point: &Point| {
        let needs_solid = matches!(point.observable, Observable::Wat { .. });
        let system = model.system(&point.fluid, point.pressure);
        status(
            &system.and_then(|system| if needs_solid && system.solids().is_empty() { Err(Failure::NoFormers) } else { Ok(()) }),
        ) == "ok" && point.check().is_ok()
    };
    Study {
        unknowns,
        method,
        table: &points.table,
        uncertainties: points.points.iter().map(|point| point.uncertainty).collect(),
        usable: (0..points.points.len()).filter(|&row| covered(&points.points[row])).collect(),
    }
}

fn parameter_file(model: &Model, study: &Study, fitted: &Fitted, slots: &[usize]) -> ParameterFile {
    let mut shared = model.clone();
    for (k, &slot) in slots.iter().enumerate().filter(|(k, _)| !study.unknowns[*k].per_group) {
        shared.values[slot] = fitted.groups.first().map_or(shared.values[slot], |group| group.values[k]);
    }
    let mut file = ParameterFile::of_model(&shared);
    if study.method.group_by.is_empty() {
        file.uncertainty = fitted.groups.first().and_then(|group| group.uncertainty.clone());
        return file;
    }
    file.group_by = study.method.group_by.to_vec();
    for group in &fitted.groups {
        // All are set together, so that a general value does not erase a specific one.
        let mut own = shared.clone();
        slots.iter().zip(&group.values).for_each(|(&slot, &value)| own.values[slot] = value);
        let fitted_name = |name: &str| slots.iter().any(|&slot| name.split('/').next() == Some(model.keys[slot].name));
        let parameters = own.to_parts().parameters.into_iter().filter(|(name, _)| fitted_name(name)).collect();
        file.groups.insert(group.label.clone(), Group { parameters, uncertainty: group.uncertainty.clone() });
    }
    file
}

/// The systems in which the fitted liquid is unstable somewhere between its lightest and heaviest component.
fn false_splits(predictors: &Predictors, points: &Points, group_by: &[String]) -> Result<Vec<String>> {
    let split = |row: usize| {
        let (point, predictor) = (&points.points[row], predictors.of_row(&points.table, row).ok()?);
        let (temperature, components) = (points.table.cell("T_K", row).number()?, &point.fluid.components);
        let unstable = |x: &f64| {
            let pair =
                Fluid::new(vec![(components[0].clone(), 1.0 - x), (components[components.len() - 1].clone(), *x)], Basis::Mole)
                    .ok()?;
            let mut solver = Solver::new(&predictor.model, &pair, point.pressure)
                .ok()
                .filter(|solver| !solver.system.can_split(FLUID, temperature))?;
            solver.liquid_is_unstable(temperature).ok()
        };
        let x = crate::math::linspace(-5.0, 5.0, 61)
            .into_iter()
            .map(|logit| 1.0 / (1.0 + logit.exp()))
            .find(|x| unstable(x) == Some(true))?;
        Some(format!(
            "the fitted liquid parameters imply a liquid-liquid split in {} near x = {x:.2} at {temperature:.0} K, which the data do not show",
            points.table.cell("system", row)
        ))
    };
    let systems = points.table.groups(&[group_by, &["system".into()]].concat())?;
    let mixtures =
        |rows: &Vec<usize>| rows.iter().copied().filter(|&row| points.points[row].fluid.components.len() > 1).collect::<Vec<_>>();
    Ok(systems
        .iter()
        .take(1000)
        .map(mixtures)
        .filter_map(|rows| split(*rows.first()?).or_else(|| split(*rows.last()?)))
        .collect())
}

/// What `fit` and `rank` both ask for.
pub struct Request<'a> {
    pub data: &'a [String],
    pub condition: Option<&'a Expression>,
    pub model: Option<&'a ModelSpec>,
    pub parameters: &'a IndexMap<String, Parameter>,
    pub residual: Residual,
    pub method: &'a Method,
    pub by: &'a [String],
}

impl Request<'_> {
    /// The output, and the number of values that were fitted.
    pub fn run(&self, context: &Context) -> Result<(Output, usize)> {
        let (library, mut model) = (context.library(), context.model(self.model)?.shared.model.clone());
        let unknowns = start(&mut model, self.parameters, library)?;
        if context.dry {
            let all = prepare(context.all_points(self.data)?, &model, Residual::Temperature, library)?;
            model.check_names(library, all.points.iter().map(|point| &*point.fluid))?;
            // A condition on an earlier stage's values cannot be applied yet.
            let rows =
                self.condition.map(|condition| all.table.rows_where(&condition.parse()?, &context.constants)).transpose()?;
            study(&model, &unknowns, self.method, &rows.map(|rows| all.take(&rows)).unwrap_or(all)).check()?;
        }
        let points = prepare(context.points(self.data, self.condition)?, &model, self.residual, library)?;
        let study = study(&model, &unknowns, self.method, &points);
        if let Some(point) = points.points.first().filter(|_| study.usable.is_empty()) {
            let reason = point.check().and(model.system(&point.fluid, point.pressure)).err().unwrap_or(Failure::NoFormers);
            return Err(Error::input(format!("the model covers none of the points: {reason}"), "choose another model"));
        }
        let slots: Vec<usize> =
            unknowns.iter().filter_map(|unknown| model.slot(&model.key(&unknown.variable.name, library).ok()?.0)).collect();
        let fitted =
            study.run(&Measurements { model: &model, slots: slots.clone(), points: &points.points }, context.progress)?;
        let file = parameter_file(&model, &study, &fitted, &slots);
        let predictors = Predictors::new(&file, library)?;
        let mut output =
            fitted.output(&study, validate::deviations(context, &predictors, &Default::default(), &points)?, self.by)?;
        if slots.iter().any(|&slot| model.fluid.parameters().iter().any(|liquid| liquid.name == model.keys[slot].name)) {
            output.warnings.extend(false_splits(&predictors, &points, &self.method.group_by)?);
        }
        output.warnings.extend(validate::cautions(&model, &points));
        output.parameters = Some(file);
        Ok((output, fitted.variables))
    }
}

impl FitStage {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let (method, by) = (self.method(context.seed())?, summary_columns(&self.by));
        let Self { data, condition, model, parameters, residual, .. } = self;
        let request = Request {
            data,
            condition: condition.as_ref(),
            model: model.as_ref(),
            parameters,
            residual: *residual,
            method: &method,
            by: &by,
        };
        let mut output = request.run(context)?.0;
        if self.plot {
            output.figures = plots::deviations(&output.tables["points"], &by)?;
        }
        Ok(output)
    }
}
