//! Binds a model to a fluid: the rules for its cuts, the recipe and the tuning that belong to it, and its stock-tank oil.

use super::predictors::{Assigned, Chosen, Predictors, TunedOil};
use super::{earlier_rules, method_of_wat, stock_tank};
use crate::data::{Points, Table};
use crate::error::{Choice, Error, Kind, Message, Notice, Piece, Result, message, shorten};
use crate::fluid::characterise::{Edition, Tuning};
use crate::fluid::paraffins::{self, Paraffins};
use crate::fluid::record::Record;
use crate::fluid::{Fluid, Library};
use crate::math::significant;
use crate::measurement::{Probe, Sample, recipe};
use crate::models::{Model, presets, sample};
use indexmap::IndexSet;
use std::any::Any;
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

impl Tuning for Predictors {}

/// The model that came with a fluid from a tuned oil's file.
pub fn tuning_of(fluid: &Fluid) -> Option<&Predictors> {
    let tuning: &dyn Any = fluid.origin.as_ref()?.tuning.as_deref()?;
    tuning.downcast_ref()
}

/// A fluid, and the model as it applies to that fluid.
pub struct Binding<'a> {
    pub predictors: Cow<'a, Predictors>,
    pub fluid: Cow<'a, Fluid>,
    pub notices: Vec<Notice>,
}

/// The parameter that a choice of the recipe states.
fn parameter_stated_by(choice: Choice) -> Option<&'static str> {
    match choice {
        Choice::ParaffinShare => Some(sample::SHARE.name),
        Choice::ParaffinDecay => Some(sample::DECAY.name),
        Choice::ParaffinEnd => Some(sample::END.name),
        Choice::GasOilRatio | Choice::GasMolePct => Some(sample::GAS_OIL_RATIO.name),
        _ => None,
    }
}

impl Predictors {
    pub fn bind<'a>(&'a self, fluid: &'a Fluid, library: &Library) -> Result<Binding<'a>> {
        let mut binding = Binding {
            predictors: Cow::Borrowed(self),
            fluid: Cow::Borrowed(fluid),
            notices: Vec::new(),
        };
        if let Some(tuned) = tuning_of(fluid) {
            binding.adopt(tuned, library)?;
        }
        let edition = binding.predictors.shared.model.edition;
        match binding.predictors.oil.clone() {
            Some(oil) if oil.origin.is_analysis_of(fluid, edition) => {
                binding.take_recipe(&oil, library)?
            }
            Some(oil) => binding.leave_oil(&oil.record.name, library)?,
            None => binding.note_stored_recipe(),
        }
        if binding.predictors.lost_band {
            let said =
                "there is no 95 % band, since a value that the fit left uncertain is replaced";
            binding.notices.push(Kind::NoBand.says(said));
        }
        if let Some(remade) = binding.fluid.in_edition(edition)? {
            binding.fluid = Cow::Owned(remade);
        }
        binding
            .notices
            .extend(earlier_rules::of_tail(&binding.fluid));
        Ok(binding)
    }

    /// The values that the user set in a preset, if it is no more than that, and gives way to `tuned`.
    fn values_set_on(&self, tuned: &Self, library: &Library) -> Result<Option<Vec<(String, f64)>>> {
        let model = &self.shared.model;
        let gives_way = match self.chosen {
            Chosen::ByDefault => true,
            Chosen::ByName => model.preset == tuned.shared.model.preset,
            Chosen::AsItIs => false,
        };
        if self.is_fitted() || !gives_way {
            return Ok(None);
        }
        let mut own = model.to_parts();
        let mut plain = Model::preset(model.preset)?.to_parts();
        let mut values = std::mem::take(&mut own.parameters);
        let usual = std::mem::take(&mut plain.parameters);
        values.retain(|name, value| usual.get(name) != Some(value));
        for (name, value) in &self.set {
            values.insert(model.key(name, library)?.0.to_string(), *value);
        }
        Ok((own == plain).then(|| values.into_iter().collect()))
    }
}

impl Binding<'_> {
    /// The n-paraffin content of the fluid's cuts, if neither the user nor the model sets it.
    pub fn assumed_paraffins(&self) -> Option<Paraffins> {
        let assumed = self.fluid.origin.as_ref()?.assumed_paraffins()?;
        let values = Probe::plain(&self.predictors.shared.model).named();
        values.given(&sample::SHARE).is_none().then_some(assumed)
    }

    /// A fluid's own tuning takes the place of a preset, but not of a model that the user fitted or chose instead.
    fn adopt(&mut self, tuned: &Predictors, library: &Library) -> Result<()> {
        if let Some(values) = self.predictors.values_set_on(tuned, library)? {
            let values: Vec<(&str, f64)> = values
                .iter()
                .map(|(name, value)| (name.as_str(), *value))
                .collect();
            let [asked, own] = [&*self.predictors, tuned].map(|all| all.shared.model.preset);
            if self.predictors.names_default && asked != own {
                self.notices.push(Kind::Mismatch.says(message![
                    format!("the oil's tuning of {own} takes the place of the default model; to set that tuning aside, give "),
                    Choice::Model.set_to(presets::THIRD_DEFAULT)
                ]));
            }
            self.predictors = Cow::Owned(tuned.with(&values, library)?);
        } else if self.predictors.oil.is_none() {
            self.notices.push(Kind::Mismatch.says(format!(
                "the oil's tuning of {} is not used, since another model is given; only its analysis and its recipe are",
                tuned.shared.model.preset
            )));
        }
        Ok(())
    }

    /// The tuned oil keeps its recipe. What the user states otherwise wins, over a tuned value too.
    fn take_recipe(&mut self, oil: &TunedOil, library: &Library) -> Result<()> {
        let tuned = &oil.origin;
        let own = self.fluid.origin().into_owned();
        let mut changed = own.recipe.differences(&tuned.recipe);
        let is_same_gas = |gas: &Fluid| {
            tuned.gas.as_ref().is_some_and(|earlier| {
                earlier
                    .origin()
                    .is_analysis_of(gas, earlier.origin().edition)
            })
        };
        if own.gas.as_ref().is_some_and(|gas| !is_same_gas(gas)) {
            changed.push(Choice::Gas);
        }
        if !tuned.recipe.differences(&own.recipe).is_empty() {
            let origin = match self.fluid.origin {
                Some(_) => own.with_recipe_of(tuned),
                None => tuned.clone(),
            };
            self.fluid = Cow::Owned(origin.into_fluid()?);
        }
        if changed.is_empty() {
            self.notices.push(
                Kind::Tuned.says("the oil has the recipe and the values that it was tuned with"),
            );
            return Ok(());
        }
        self.check_heeded(&changed)?;
        let stated: Vec<&str> = changed
            .iter()
            .copied()
            .filter_map(parameter_stated_by)
            .collect();
        let origin = self.fluid.origin().into_owned();
        let record = Record::of(&oil.record.name, &origin);
        let mut predictors = self.predictors.without(&stated, library)?;
        predictors.oil = Some(Arc::new(TunedOil { record, origin }));
        self.predictors = Cow::Owned(predictors);
        let mut pieces: Vec<Piece> =
            vec!["the oil was tuned with another recipe, and now takes the given ".into()];
        for (k, choice) in changed.into_iter().enumerate() {
            pieces.extend([
                Piece::from(if k == 0 { "" } else { " and " }),
                choice.into(),
            ]);
        }
        self.notices.push(Kind::Mismatch.says(Message::of(pieces)));
        Ok(())
    }

    /// Evidence of the share of n-paraffin does nothing once that is tuned.
    fn check_heeded(&self, changed: &[Choice]) -> Result<()> {
        let values = Probe::plain(&self.predictors.shared.model).named();
        if values.given(&sample::SHARE).is_none() {
            return Ok(());
        }
        let mut origin = self.fluid.origin().into_owned();
        origin.recipe.paraffin_share = values.given(&sample::SHARE);
        let idle = origin.unused().find(|(choice, _)| changed.contains(choice));
        idle.map_or(Ok(()), |(choice, _)| {
            let cause = message![
                choice,
                " has no effect, since the oil's share of n-paraffin is tuned"
            ];
            Err(Error::input(
                cause,
                "leave it out; or give it with the analysis, and tune that again",
            ))
        })
    }

    /// One oil's share and plus fraction say nothing of another's.
    fn leave_oil(&mut self, tuned: &str, library: &Library) -> Result<()> {
        let has_unknowns = self
            .fluid
            .origin
            .as_ref()
            .is_some_and(|origin| origin.analysis.cuts().next().is_some());
        self.predictors = Cow::Owned(self.predictors.for_another_oil(has_unknowns, library)?);
        self.notices.push(Kind::Mismatch.says(format!(
            "the parameters were tuned on another oil, `{}`, so only the model's own carry over, and not that oil's \
             recipe, share of n-paraffin or plus fraction",
            shorten(tuned)
        )));
        Ok(())
    }

    /// A model that holds a recipe's values without an oil gives them to every fluid.
    fn note_stored_recipe(&mut self) {
        let values = Probe::plain(&self.predictors.shared.model).named();
        for parameter in sample::RECIPE
            .iter()
            .filter(|_| self.fluid.origin.is_some())
        {
            if let Some(value) = values.given(parameter)
                && recipe::belief(parameter, &self.fluid).is_some()
            {
                self.notices.push(Kind::Mismatch.says(format!(
                    "the model's {} of {} replaces that of the fluid, whichever oil it was meant for",
                    parameter.name,
                    significant(value, 4)
                )));
            }
        }
    }
}

/// Points, each on the oil that was measured, with the model as it applies there.
pub struct BoundPoints {
    pub points: Points,
    /// The one that was given, and then those that it became.
    models: Vec<Predictors>,
    /// Each point's place among them.
    model_of: Vec<usize>,
    pub notices: Vec<Notice>,
}

/// One fluid that points share.
struct BoundFluid {
    /// Keeps its address from being used again.
    _given: Arc<Fluid>,
    whole: Arc<Fluid>,
    stock_tank: Option<Arc<Fluid>>,
    model: usize,
}

impl BoundPoints {
    pub fn new(points: Points, predictors: &Predictors, library: &Library) -> Result<Self> {
        let Points {
            mut points,
            mut table,
        } = points;
        let mut models = vec![predictors.clone()];
        let mut model_of = vec![0; points.len()];
        let mut notices = IndexSet::new();
        let mut assumed = Vec::new();
        let mut remade = HashMap::new();
        let mut fluids: HashMap<*const Fluid, BoundFluid> = HashMap::new();
        for (row, (point, model)) in points.iter_mut().zip(&mut model_of).enumerate() {
            if predictors.oil.is_none()
                && point.fluid.origin.is_none()
                && point.sample == Sample::Whole
            {
                continue;
            }
            let address = Arc::as_ptr(&point.fluid);
            let mut bound = match fluids.remove(&address) {
                Some(bound) => bound,
                None => {
                    let binding = predictors.bind(&point.fluid, library)?;
                    assumed.extend(binding.assumed_paraffins());
                    notices.extend(binding.notices);
                    let known = models
                        .iter()
                        .position(|known| known.is_same_as(&binding.predictors));
                    let place = known.unwrap_or(models.len());
                    models.extend(known.is_none().then(|| binding.predictors.into_owned()));
                    BoundFluid {
                        whole: shared(binding.fluid, &point.fluid),
                        _given: point.fluid.clone(),
                        stock_tank: None,
                        model: place,
                    }
                }
            };
            let by_rule = models[bound.model].stock_tank;
            if point.sample
                == (Sample::OpenToAir {
                    is_stock_tank: None,
                })
            {
                notices.insert(rule_notice(by_rule));
            }
            let is_stock_tank = point.sample.is_stock_tank(by_rule);
            if is_stock_tank && bound.stock_tank.is_none() {
                bound.stock_tank = dead_oil(&bound.whole)?;
            }
            let measured = bound
                .stock_tank
                .as_ref()
                .filter(|_| is_stock_tank)
                .unwrap_or(&bound.whole);
            if bound.whole.components.last() != point.fluid.components.last() {
                remade.insert(row, bound.whole.clone());
            }
            point.observable = point.observable.moved(&point.fluid, measured);
            point.fluid = measured.clone();
            *model = bound.model;
            fluids.insert(address, bound);
        }
        for (point, &model) in points.iter_mut().zip(&model_of) {
            let edition = models[model].shared.model.edition;
            notices.extend(method_of_wat::settle(point, edition));
            notices.extend(earlier_rules::of_point(point, edition));
        }
        method_of_wat::describe(&mut table, &points);
        describe_heaviest(&mut table, &remade);
        let by_rule = |row: usize| models[model_of[row]].stock_tank;
        stock_tank::describe(&mut table, &points, by_rule);
        Ok(Self {
            points: Points { points, table },
            models,
            model_of,
            notices: notices
                .into_iter()
                .chain(paraffins::notice(&assumed))
                .collect(),
        })
    }

    /// The model of a row, or of none if there are no rows.
    pub fn model(&self, row: usize) -> &Predictors {
        &self.models[self.model_of.get(row).copied().unwrap_or(0)]
    }

    /// The models that some point has.
    pub fn models(&self) -> impl Iterator<Item = &Predictors> {
        let used: IndexSet<usize> = self.model_of.iter().copied().collect();
        used.into_iter().map(|model| &self.models[model])
    }

    /// A fit has one model for all its points.
    pub fn only_model(&self) -> Result<&Predictors> {
        if self.models().nth(1).is_some() {
            return Err(Error::input(
                "the points are of oils that are tuned differently, and a fit has one model",
                "fit each tuned oil alone, or give the oils' analyses and start from a preset",
            ));
        }
        Ok(self.model(0))
    }

    pub fn assigned(&self) -> Assigned {
        let table = &self.points.table;
        match self.only_model() {
            Ok(model) => model.assign(table),
            Err(_) => (0..table.len())
                .map(|row| self.model(row).of_row(table, row))
                .collect(),
        }
    }
}

/// The columns that describe the heaviest chain, in the rows whose fluid now ends at another.
fn describe_heaviest(table: &mut Table, remade: &HashMap<usize, Arc<Fluid>>) {
    let mut renew = |name: &str, of: fn(&Fluid) -> Option<f64>| {
        let Some(earlier) = table.get(name).filter(|_| !remade.is_empty()).cloned() else {
            return;
        };
        let cell = |row| {
            remade
                .get(&row)
                .map_or_else(|| earlier.get(row).clone(), |fluid| of(fluid).into())
        };
        table.fill(name, (0..table.len()).map(cell));
    };
    renew("heaviest", |fluid| {
        fluid.components.last()?.chain().map(f64::from)
    });
    renew("solute_fraction", |fluid| fluid.fractions.last().copied());
}

/// `given` itself if the binding left it as it was.
pub(super) fn shared(bound: Cow<Fluid>, given: &Arc<Fluid>) -> Arc<Fluid> {
    match bound {
        Cow::Borrowed(_) => given.clone(),
        Cow::Owned(fluid) => Arc::new(fluid),
    }
}

/// The first edition had no stock-tank oil of its own, and boils off what the second does.
fn dead_oil(whole: &Fluid) -> Result<Option<Arc<Fluid>>> {
    let edition = whole
        .origin
        .as_ref()
        .map_or(Edition::CURRENT, |origin| origin.edition);
    let flashed = whole.in_edition(edition.max(Edition::Second))?;
    let Some(oil) = stock_tank::oil_of(flashed.as_ref().unwrap_or(whole))? else {
        return Ok(None);
    };
    Ok(Some(Arc::new(oil.in_edition(edition)?.unwrap_or(oil))))
}

fn rule_notice(is_stock_tank: bool) -> Notice {
    let (taken, otherwise) = if is_stock_tank {
        (
            "the stock-tank oil; if it was measured with its gas, give ",
            "false",
        )
    } else {
        (
            "the whole fluid with its gas, as the parameter file has it; for the stock-tank oil, give ",
            "true",
        )
    };
    Kind::StockTank.says(message![
        "wax at 1 atm is taken to be that of ",
        taken,
        Choice::StockTank.set_to(otherwise)
    ])
}
