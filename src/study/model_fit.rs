//! Fits a model's parameters to measurements.

use super::binding::BoundPoints;
use super::estimation::{Fitted, Regression, Unknown};
use super::far_off;
use super::method::{Method, ParameterSpec};
use super::parameter_file::{Group, ParameterFile};
use super::predictors::Predictors;
use super::scores::Scores;
use super::training::Training;
use super::validate::{Residual, cautions_at, restate, validate};
use crate::data::Points;

use crate::error::{Choice, Error, Failure, Kind, Notice, Result, message};
use crate::fit::{Problem, Progress};
use crate::fluid::Library;
use crate::fluid::record::Record;
use crate::measurement::{KeptLiquid, Memo, Observable, Point, Probe, Sample, recipe};
use crate::models::parameters::Key;
use crate::models::{Model, sample, solute};
use indexmap::IndexMap;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Gives every value that is not fitted.
    pub base: &'a Predictors,
    pub parameters: &'a IndexMap<String, ParameterSpec>,
    pub residual: Residual,
    pub method: &'a Method,
}

pub struct ModelFit {
    pub fitted: Fitted,
    /// At the fitted values.
    pub scores: Scores,
    /// As they were fitted, each on its own oil.
    pub points: Vec<Point>,
    pub file: ParameterFile,
    /// What the values that were not fitted here had been fitted to.
    pub inherited: Training,
}

/// A measurement that tells a fit what one of its points does.
pub struct StandIn {
    pub row: usize,
    pub point: Point,
}

impl StandIn {
    fn among(&self, points: &Points) -> Points {
        let mut replaced = points.clone();
        replaced.points[self.row] = self.point.clone();
        replaced
    }
}

impl Request<'_> {
    /// Finds what would stop the fit, without solving anything.
    pub fn check(&self, points: Points, library: &Library) -> Result<()> {
        let bound = BoundPoints::new(points, self.base, library)?;
        let base = &bound.only_model()?.clone();
        let mut points = bound.points;
        let mut model = base.shared.model.clone();
        let unknowns = start(
            &mut model,
            &Request { base, ..*self }.with_beliefs(&points)?,
            library,
        )?;
        restate(&mut points, &model, Residual::Temperature, library);
        regression(&model, &unknowns, self.method, &points).check()
    }

    /// The model at the start of the fit.
    pub fn starting_model(&self, library: &Library) -> Result<Model> {
        let mut model = self.base.shared.model.clone();
        let of_model = self
            .parameters
            .iter()
            .filter(|(name, _)| !sample::is_of_recipe(name));
        start(
            &mut model,
            &of_model
                .map(|(name, spec)| (name.clone(), spec.clone()))
                .collect(),
            library,
        )
        .map(|_| model)
    }

    /// A recipe's parameter starts from the first fluid that has it, with the prior of what is known of that fluid.
    fn with_beliefs(&self, points: &Points) -> Result<IndexMap<String, ParameterSpec>> {
        let mut parameters = self.parameters.clone();
        let values = Probe::plain(&self.base.shared.model).named();
        for parameter in sample::RECIPE {
            let Some(spec) = parameters.get_mut(parameter.name) else {
                continue;
            };
            let belief = points
                .points
                .iter()
                .find_map(|point| recipe::belief(parameter, &point.fluid));
            // A parameter that only later predictions feel is still worth its prior.
            let stated = spec
                .start
                .zip(spec.log_prior)
                .map(|(value, spread)| recipe::Belief { value, spread });
            let Some(belief) = belief.or(stated) else {
                // A dry run has no fluid to ask, and any start will do.
                if points.points.is_empty() {
                    spec.start = spec.start.or(Some(parameter.bounds.1));
                    continue;
                }
                let fix = "leave it out: a share and a decay need cuts, a molar mass a plus fraction, and a gas-oil ratio a recombination by ratio";
                return Err(Error::input(
                    format!("`{}` has no effect on these fluids", parameter.name),
                    fix,
                ));
            };
            if spec.prior.or(spec.log_prior).is_none() && belief.spread > 0.0 && !spec.fixed {
                spec.log_prior = Some(belief.spread);
            }
            spec.start = spec
                .start
                .or(values.given(parameter))
                .or(Some(belief.value));
        }
        Ok(parameters)
    }

    pub fn fit(
        &self,
        points: Points,
        library: &Library,
        progress: &dyn Progress,
    ) -> Result<ModelFit> {
        self.fit_with(points, None, library, progress)
    }

    /// The stand-in is fitted in the place of its row. The scores are those of the points themselves.
    pub fn fit_with(
        &self,
        points: Points,
        stand_in: Option<&StandIn>,
        library: &Library,
        progress: &dyn Progress,
    ) -> Result<ModelFit> {
        let bound = BoundPoints::new(points, self.base, library)?;
        let base = &bound.only_model()?.clone();
        let mut fit =
            Request { base, ..*self }.fit_bound(bound.points, stand_in, library, progress)?;
        let fits_share = self.parameters.contains_key(sample::SHARE.name);
        let notices = bound
            .notices
            .into_iter()
            .filter(|notice| !(fits_share && notice.kind == Kind::AssumedShare));
        fit.fitted.warnings.extend(notices);
        Ok(fit)
    }

    fn fit_bound(
        &self,
        mut points: Points,
        stand_in: Option<&StandIn>,
        library: &Library,
        progress: &dyn Progress,
    ) -> Result<ModelFit> {
        let mut model = self.base.shared.model.clone();
        let unknowns = start(&mut model, &self.with_beliefs(&points)?, library)?;
        restate(&mut points, &model, self.residual, library);
        let replaced = stand_in.map(|own| own.among(&points));
        let targets = replaced.as_ref().unwrap_or(&points);
        let regression = regression(&model, &unknowns, self.method, targets);
        if regression.usable.is_empty()
            && let Some(Err(reason)) = points.points.first().map(|point| covers(&model, point))
        {
            return Err(Error::input(
                format!("the model covers none of the points: {reason}"),
                message!["choose another ", Choice::Model],
            ));
        }
        let slots: Vec<usize> = unknowns
            .iter()
            .filter_map(|unknown| model.slot(&model.key(&unknown.variable.name, library).ok()?.0))
            .collect();
        let mut fitted = regression.run(
            &Measurements {
                model: &model,
                slots: slots.clone(),
                points: &targets.points,
            },
            progress,
        )?;

        for estimate in &mut fitted.parameters {
            estimate.unit = model.key(&estimate.name, library)?.1.unit;
        }
        let inherited = self.inherited(&model, library)?;
        let names = slots
            .iter()
            .map(|&slot| model.keys[slot].to_string())
            .collect();
        let own = Training::new(
            names,
            fitted.parameters.len(),
            regression.usable.iter().map(|&row| &points.points[row]),
        );
        let mut file = parameter_file(&model, &regression, &fitted, &slots);
        file.fitted_to = Some(inherited.clone().followed_by(own));
        let of_base = self.base.oil.as_ref().map(|oil| oil.record.clone());
        file.oil = of_base.or_else(|| self.only_oil(&points));
        file.stock_tank = Some(stated_rule(&points).unwrap_or(self.base.stock_tank));

        let predictors = Predictors::new(&file, library)?;
        let assigned = predictors.assign(&points.table);
        let mut scores = fitted.complete(validate(&points, &assigned, progress));
        progress.check()?;
        let far_off = far_off::around_fit(&points, self.base, &assigned, &scores);
        fitted.warnings.extend(far_off);
        fitted
            .warnings
            .extend(forget_seen(&mut scores, &points, &inherited));
        let is_of_liquid = |key: &Key| {
            model
                .fluid
                .parameters()
                .iter()
                .any(|liquid| liquid.name == key.name)
        };
        let has_fitted_liquid = slots
            .iter()
            .map(|&slot| &model.keys[slot])
            .chain(model.formulas.keys())
            .any(is_of_liquid);
        if has_fitted_liquid {
            fitted
                .warnings
                .extend(false_splits(&predictors, &points, &self.method.group_by)?);
        }
        // `model` has the starting values, whose splits say nothing of the fit's.
        let mut cautions = cautions_at(&model, &points);
        if has_fitted_liquid {
            cautions.retain(|caution| caution.kind != Kind::FalseSplit);
        }
        fitted.warnings.extend(cautions);
        fitted
            .warnings
            .extend(self.residual.ignoring(&model, self.parameters.keys()));
        Ok(ModelFit {
            fitted,
            scores,
            points: points.points,
            file,
            inherited,
        })
    }

    /// The oil to which the fitted values of a recipe belong, if all the points are of one.
    fn only_oil(&self, points: &Points) -> Option<Record> {
        let origin = points.points.first()?.fluid.origin.as_deref()?;
        let fits_recipe = self
            .parameters
            .keys()
            .any(|name| sample::is_of_recipe(name));
        let is_of_it = |point: &Point| {
            origin.is_analysis_of(&point.fluid, origin.edition)
                && point.fluid.origin().recipe == origin.recipe
        };
        let name = points.table.cell("system", 0).to_string();
        (fits_recipe && points.points.iter().all(is_of_it)).then(|| Record::of(&name, origin))
    }

    /// A value that is fitted freely forgets where it started. One that is held, or has a prior, forgets only if
    /// the user gave that start.
    fn inherited(&self, model: &Model, library: &Library) -> Result<Training> {
        let key = |name: &str| model.key(name, library).ok().map(|(key, _)| key);
        let forgets = |spec: &ParameterSpec| {
            spec.start.is_some() || spec.prior.or(spec.log_prior).is_none() && !spec.fixed
        };
        let replaced: Vec<_> = self
            .parameters
            .iter()
            .filter(|(_, spec)| forgets(spec))
            .filter_map(|(name, _)| key(name))
            .collect();
        let is_replaced = |name: &str| {
            key(name).is_none_or(|own| {
                replaced
                    .iter()
                    .any(|new| new.name == own.name && own.components.starts_with(&new.components))
            })
        };
        Ok(self.base.training()?.without(is_replaced))
    }
}

/// The stock-tank rule that the user stated for some point.
fn stated_rule(points: &Points) -> Option<bool> {
    points.points.iter().find_map(|point| match point.sample {
        Sample::OpenToAir { is_stock_tank } => is_stock_tank,
        _ => None,
    })
}

/// A point that the model's other values were fitted to is not held out, whichever fold it is in.
fn forget_seen(scores: &mut Scores, points: &Points, inherited: &Training) -> Option<Notice> {
    let held_out = scores.held_out.as_mut()?.iter_mut().zip(&points.points);
    let seen = held_out
        .filter_map(|(deviation, point)| deviation.take_if(|_| inherited.saw(point)))
        .count();
    (seen > 0).then(|| {
        Kind::Intervals.says(format!("{seen} points have no held-out deviation, since the model's other parameters were fitted to them, or may have been"))
    })
}

/// Why the model does not cover the point, if it does not.
fn covers(model: &Model, point: &Point) -> Result<(), Failure> {
    point.check()?;
    let system = match model.system(&point.fluid, point.pressure) {
        // Other coefficients may mend it, so the fit counts it as a point that fails.
        Err(Failure::Impossible(_)) => return Ok(()),
        system => system?,
    };
    if point.observable.wat().is_some() && system.solids().is_empty() {
        let unfrozen = model.unfrozen(&point.fluid).next();
        Err(unfrozen.map_or(Failure::NoFormers, Failure::OutOfRange))
    } else {
        Ok(())
    }
}

fn regression<'a>(
    model: &Model,
    unknowns: &'a [Unknown],
    method: &'a Method,
    points: &'a Points,
) -> Regression<'a> {
    Regression {
        unknowns,
        method,
        table: &points.table,
        uncertainties: points
            .points
            .iter()
            .map(|point| point.uncertainty)
            .collect(),
        usual_uncertainties: Point::usual_uncertainties(&points.points),
        lower_bounds: points.points.iter().map(Point::is_lower_bound).collect(),
        weights: points.points.iter().map(|point| point.weight).collect(),
        scales: points.points.iter().map(Point::scale).collect(),
        usable: (0..points.points.len())
            .filter(|&row| covers(model, &points.points[row]).is_ok())
            .collect(),
    }
}

struct Measurements<'a> {
    model: &'a Model,
    slots: Vec<usize>,
    points: &'a [Point],
}

impl Problem for Measurements<'_> {
    type Memo = Memo;
    type Scratch = (Vec<f64>, KeptLiquid);
    const TOLERANCE: f64 = 1e-9;
    const BATCH: usize = 16;

    fn residual(
        &self,
        row: usize,
        fitted: &[f64],
        memo: &mut Memo,
        (values, liquid): &mut Self::Scratch,
        gradient: &mut [f64],
    ) -> Option<f64> {
        let point = &self.points[row];
        values.clone_from(&self.model.values);
        self.slots
            .iter()
            .zip(fitted)
            .for_each(|(&slot, &value)| values[slot] = value);
        let probe = Probe {
            model: self.model,
            values,
            slots: &self.slots,
        };
        if let Observable::Activity(activity) = point.observable
            && self.model.has_fixed_liquid()
        {
            return Some(
                liquid.activity(probe, &point.fluid, point.pressure, activity, gradient)?
                    - point.measured,
            );
        }
        let probe = Probe {
            slots: &self.slots[..gradient.len()],
            ..probe
        };
        let observed = probe.observe(
            &point.fluid,
            point.pressure,
            point.observable,
            memo,
            gradient,
        );
        let residual = observed.ok()?.value - point.measured;
        if point.is_lower_bound() && residual > 0.0 {
            gradient.fill(0.0);
            return Some(0.0);
        }
        Some(residual)
    }
}

/// Sets every listed parameter to its start, and returns those that are free.
fn start(
    model: &mut Model,
    parameters: &IndexMap<String, ParameterSpec>,
    library: &Library,
) -> Result<Vec<Unknown>> {
    model.check_distinct(parameters.keys().map(String::as_str), library)?;
    let (mut starts, mut unknowns) = (IndexMap::new(), Vec::new());
    for (name, spec) in parameters {
        let (key, declared) = model.key(name, library)?;
        let own = model
            .slot(&key)
            .map(|slot| model.values[slot])
            .or_else(|| solute::tabulated(&key, library))
            .or(declared.default)
            .or(Some(0.0).filter(|zero| declared.bounds.0 <= *zero));
        let variable = spec.variable(name, own, declared.bounds)?;
        starts.insert(key.to_string(), variable.start);
        unknowns.extend((!spec.fixed).then_some(Unknown {
            variable,
            per_group: spec.per_group,
        }));
    }
    model.set_all(
        starts.iter().map(|(name, &value)| (name.as_str(), value)),
        library,
    )?;
    Ok(unknowns)
}

fn parameter_file(
    model: &Model,
    study: &Regression,
    fitted: &Fitted,
    slots: &[usize],
) -> ParameterFile {
    let mut shared = model.clone();
    for (k, &slot) in slots
        .iter()
        .enumerate()
        .filter(|(k, _)| !study.unknowns[*k].per_group)
    {
        shared.values[slot] = fitted
            .groups
            .first()
            .map_or(shared.values[slot], |group| group.values[k]);
    }
    let mut file = ParameterFile::of_model(&shared);
    if study.method.group_by.is_empty() {
        file.uncertainty = fitted
            .groups
            .first()
            .and_then(|group| group.uncertainty.clone());
        return file;
    }
    file.group_by = study.method.group_by.to_vec();
    for group in &fitted.groups {
        // All are set together, so that a general value does not erase a specific one.
        let mut own = shared.clone();
        slots
            .iter()
            .zip(&group.values)
            .for_each(|(&slot, &value)| own.values[slot] = value);
        let fitted_name = |name: &str| {
            slots
                .iter()
                .any(|&slot| name.split('/').next() == Some(model.keys[slot].name))
        };
        let parameters = own
            .to_parts()
            .parameters
            .into_iter()
            .filter(|(name, _)| fitted_name(name))
            .collect();
        file.groups.insert(
            group.label.clone(),
            Group {
                parameters,
                uncertainty: group.uncertainty.clone(),
            },
        );
    }
    file
}

/// The systems in which the fitted liquid is unstable somewhere between its lightest and heaviest component.
fn false_splits(
    predictors: &Predictors,
    points: &Points,
    group_by: &[String],
) -> Result<Vec<Notice>> {
    /// A solvent with one or two solutes. The two extremes of an oil say nothing about the oil.
    const LIKE_A_PAIR: std::ops::RangeInclusive<usize> = 2..=3;
    let split = |row: usize| {
        let (point, predictor) = (
            &points.points[row],
            predictors.of_row(&points.table, row).ok()?,
        );
        let (temperature, components) = (
            points.table.cell("T_K", row).number()?,
            &point.fluid.components,
        );
        let pair = [&components[0], &components[components.len() - 1]];
        let x = super::liquid_split::unstable_fraction(
            &predictor.model,
            pair,
            temperature,
            point.pressure,
        )?;
        Some(Kind::FalseSplit.says(format!( "the fitted liquid parameters imply a liquid-liquid split in {} near x = {x:.2} at {temperature:.0} K, which the data do not show",
            points.table.cell("system", row))))
    };
    let systems = points
        .table
        .groups(&[group_by, &["system".into()]].concat())?;
    let mixtures = |rows: &Vec<usize>| {
        rows.iter()
            .copied()
            .filter(|&row| LIKE_A_PAIR.contains(&points.points[row].fluid.components.len()))
            .collect::<Vec<_>>()
    };
    Ok(systems
        .iter()
        .take(1000)
        .map(mixtures)
        .filter_map(|rows| split(*rows.first()?).or_else(|| split(*rows.last()?)))
        .collect())
}
