//! A model ready to predict, with intervals if it was fitted.

use super::band::Uncertainty;
use super::model_error::Prediction;
use super::parameter_file::ParameterFile;
use super::training::Training;
use crate::data::{Cell, File, Table};
use crate::error::{Error, Failure, Result};
use crate::fluid::{Fluid, Library};
use crate::measurement::{Memo, Observable, Observed, Probe, recipe};
use crate::models::Model;
use crate::models::accuracy::{Accuracy, Unsupported};
use crate::models::crystal::Form;
use indexmap::IndexMap;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Predictor {
    pub model: Model,
    /// With the place of each of its parameters in the model.
    uncertainty: Option<(Uncertainty, Vec<usize>)>,
    /// Of a preset that knows its own errors, as long as it is unchanged.
    accuracy: Option<Accuracy>,
}

#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    /// The ends of its 95 % interval.
    pub band: Option<[f64; 2]>,
    /// Why it has none, where the model usually gives one.
    pub no_band: Option<Unsupported>,
    pub form: Option<Form>,
}

pub type Answer = Result<Estimate, Failure>;

/// A predictor for each row, or why it has none. The last one also serves all later rows.
pub struct Assigned(Vec<Result<Arc<Predictor>, Failure>>);

impl Assigned {
    pub fn to_all(predictor: Arc<Predictor>) -> Self {
        Self(vec![Ok(predictor)])
    }

    pub fn of(&self, row: usize) -> Result<&Predictor, Failure> {
        let entry = self.0.get(row).or(self.0.last());
        entry
            .ok_or(Failure::Undefined)?
            .as_deref()
            .map_err(Failure::clone)
    }

    pub fn first(&self) -> Option<&Predictor> {
        self.0.iter().flatten().next().map(Arc::as_ref)
    }
}

impl FromIterator<Result<Arc<Predictor>, Failure>> for Assigned {
    fn from_iter<I: IntoIterator<Item = Result<Arc<Predictor>, Failure>>>(rows: I) -> Self {
        Self(rows.into_iter().collect())
    }
}

/// How a calculation ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has a value.
    Ok,
    /// The fluid forms too little wax to have a WAT. For a prediction, that is an answer.
    NoWax,
    /// The model does not cover it.
    OutOfRange,
    /// The model covers it, and no value was found.
    Failed,
}

impl Status {
    pub(crate) fn of<T>(answer: &Result<T, Failure>) -> Self {
        match answer {
            Ok(_) => Self::Ok,
            Err(failure) if failure.is_out_of_range() || *failure == Failure::NoFormers => {
                Self::OutOfRange
            }
            Err(_) => Self::Failed,
        }
    }

    pub(crate) fn of_predicted_wat<T>(answer: &Result<T, Failure>) -> Self {
        if matches!(answer, Err(Failure::NoFormers | Failure::NoSolid(_))) {
            Self::NoWax
        } else {
            Self::of(answer)
        }
    }

    /// As the column `status` shows it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::NoWax => "no wax",
            Self::OutOfRange => "out of range",
            Self::Failed => "failed",
        }
    }
}

/// The value of an answer that has one.
pub fn value(answer: &Answer) -> Option<f64> {
    answer.as_ref().ok().map(|estimate| estimate.value)
}

impl Predictor {
    pub fn new(model: Model, uncertainty: Option<&Uncertainty>, library: &Library) -> Result<Self> {
        let Some(uncertainty) = uncertainty else {
            let accuracy = Accuracy::of_preset(model.preset).filter(|_| model.is_preset());
            return Ok(Self {
                model,
                uncertainty: None,
                accuracy,
            });
        };
        let slot = |name: &String| {
            model.slot(&model.key(name, library)?.0).ok_or_else(|| {
                Error::input(
                    format!("`{name}` has an uncertainty but no value"),
                    "give it a value",
                )
            })
        };
        let slots = uncertainty
            .parameters
            .iter()
            .map(slot)
            .collect::<Result<Vec<_>>>()?;
        if !uncertainty.is_sound() {
            return Err(Error::input(
                "`covariance` does not match its parameters",
                "use the file as waxfit wrote it, or remove `uncertainty`",
            ));
        }
        Ok(Self {
            model,
            uncertainty: Some((uncertainty.clone(), slots)),
            accuracy: None,
        })
    }

    /// With some values replaced. The fit's uncertainty holds only if none of its own is.
    pub fn with<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        library: &Library,
    ) -> Result<Self> {
        let mut model = self.model.clone();
        model.set_all(values, library)?;
        let kept = |slot: &usize| {
            model
                .slot(&self.model.keys[*slot])
                .is_some_and(|now| model.values[now] == self.model.values[*slot])
        };
        let uncertainty = self
            .uncertainty
            .as_ref()
            .filter(|(_, slots)| slots.iter().all(kept));
        Self::new(
            model,
            uncertainty.map(|(uncertainty, _)| uncertainty),
            library,
        )
    }

    fn uncertain_slots(&self) -> &[usize] {
        self.uncertainty.as_ref().map_or(&[], |(_, slots)| slots)
    }

    /// The gradient is by the parameters that the fit left uncertain.
    fn with_gradient(
        &self,
        fluid: &Fluid,
        pressure: f64,
        observable: Observable,
        memo: &mut Memo,
    ) -> Result<(Observed, Vec<f64>), Failure> {
        let slots = self.uncertain_slots();
        let mut gradient = vec![0.0; slots.len()];
        let observed = Probe {
            slots,
            ..Probe::plain(&self.model)
        }
        .observe(fluid, pressure, observable, memo, &mut gradient)?;
        Ok((observed, gradient))
    }

    pub fn observe(
        &self,
        fluid: &Fluid,
        pressure: f64,
        observable: Observable,
        memo: &mut Memo,
    ) -> Answer {
        let (observed, gradient) = self.with_gradient(fluid, pressure, observable, memo)?;
        let Observed { value, form } = observed;
        if let Some(accuracy) = &self.accuracy {
            let applied = recipe::applied(Probe::plain(&self.model).named(), fluid)
                .ok()
                .flatten();
            let band = Prediction {
                model: &self.model,
                fluid: applied.as_ref().unwrap_or(fluid),
                pressure,
                observable,
                value,
                memo,
            }
            .band(accuracy);
            return Ok(Estimate {
                value,
                band: band.ok(),
                no_band: band.err(),
                form,
            });
        }
        let at = |draw: &[f64]| {
            let mut values = self.model.values.clone();
            self.uncertain_slots()
                .iter()
                .zip(draw)
                .for_each(|(&slot, &value)| values[slot] = value);
            let probe = Probe {
                values: &values,
                ..Probe::plain(&self.model)
            };
            Some(
                probe
                    .observe(fluid, pressure, observable, &mut memo.clone(), &mut [])
                    .ok()?
                    .value,
            )
        };
        let band = self.uncertainty.as_ref().map(|(uncertainty, _)| {
            uncertainty
                .band(value, &gradient, at)
                .ok_or(Unsupported::Unsolved)
        });
        let possible = if matches!(observable, Observable::Solid(_) | Observable::Share(_)) {
            (0.0, 100.0)
        } else {
            (0.0, f64::INFINITY)
        };
        Ok(Estimate {
            value,
            band: band
                .and_then(Result::ok)
                .map(|band| band.map(|end| end.clamp(possible.0, possible.1))),
            no_band: band.and_then(Result::err),
            form,
        })
    }

    /// A value, with its gradient by the parameters that the fit left uncertain.
    pub fn linearised(
        &self,
        fluid: &Fluid,
        pressure: f64,
        observable: Observable,
    ) -> Result<(f64, Vec<f64>), Failure> {
        let (observed, gradient) =
            self.with_gradient(fluid, pressure, observable, &mut Memo::default())?;
        Ok((observed.value, gradient))
    }

    /// Of two predictions with these gradients.
    pub fn covariance(&self, first: &[f64], second: &[f64]) -> f64 {
        let rows = self
            .uncertainty
            .iter()
            .flat_map(|(uncertainty, _)| &uncertainty.covariance);
        rows.zip(first)
            .map(|(row, slope)| slope * crate::math::dot(row, second))
            .sum()
    }

    pub fn is_uncertain_of(&self, name: &str) -> bool {
        self.uncertainty
            .as_ref()
            .is_some_and(|(uncertainty, _)| uncertainty.parameters.iter().any(|own| own == name))
    }

    /// The fit's uncertainty, with the place of each of its parameters in the model.
    pub fn uncertainty(&self) -> Option<(&Uncertainty, &[usize])> {
        self.uncertainty
            .as_ref()
            .map(|(uncertainty, slots)| (uncertainty, &slots[..]))
    }

    pub fn accuracy(&self) -> Option<&Accuracy> {
        self.accuracy.as_ref()
    }

    /// The same without bands, for searches that need only values.
    pub fn without_bands(&self) -> Self {
        Self {
            model: self.model.clone(),
            uncertainty: None,
            accuracy: None,
        }
    }
}

/// One predictor, or one for each group of a fit.
#[derive(Debug, Clone)]
pub struct Predictors {
    /// Nothing if the values are those of the preset, or the user's own.
    training: Option<Arc<Training>>,
    pub shared: Arc<Predictor>,
    group_by: Vec<String>,
    groups: IndexMap<String, Arc<Predictor>>,
}

/// The name of a row's group.
pub fn group_label(table: &Table, group_by: &[String], row: usize) -> String {
    group_by
        .iter()
        .map(|column| table.cell(column, row).to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

impl Predictors {
    /// A parameter file that has been checked to make a model.
    pub fn read_file(file: &File, library: &Library) -> Result<ParameterFile> {
        ParameterFile::read(file, |parsed| Self::new(parsed, library).map(drop))
    }

    pub fn new(file: &ParameterFile, library: &Library) -> Result<Self> {
        let model = file.build(library)?;
        let shared = Predictor::new(model, file.uncertainty.as_ref(), library)?;
        let group = |(label, group): (&String, &super::parameter_file::Group)| {
            let mut model = shared.model.clone();
            model.set_all(
                group
                    .parameters
                    .iter()
                    .map(|(name, &value)| (name.as_str(), value)),
                library,
            )?;
            Ok((
                label.clone(),
                Arc::new(Predictor::new(model, group.uncertainty.as_ref(), library)?),
            ))
        };
        Ok(Self {
            groups: file.groups.iter().map(group).collect::<Result<_>>()?,
            group_by: file.group_by.clone(),
            shared: Arc::new(shared),
            training: file.training(),
        })
    }

    /// The same for every group.
    pub fn with(&self, values: &[(&str, f64)], library: &Library) -> Result<Self> {
        let with = |predictor: &Predictor| {
            predictor
                .with(values.iter().copied(), library)
                .map(Arc::new)
        };
        let groups = self
            .groups
            .iter()
            .map(|(label, predictor)| Ok((label.clone(), with(predictor)?)));
        Ok(Self {
            shared: with(&self.shared)?,
            group_by: self.group_by.clone(),
            groups: groups.collect::<Result<_>>()?,
            training: self.training.clone(),
        })
    }

    /// All that its values were fitted to, by any fit or by its preset's authors.
    pub fn training(&self) -> Result<Training> {
        self.training
            .as_deref()
            .cloned()
            .map_or_else(|| Training::of_preset(&self.shared.model), Ok)
    }

    /// The model that all groups share, as a file.
    pub fn shared_file(&self) -> ParameterFile {
        let mut file = ParameterFile::of_model(&self.shared.model);
        file.uncertainty = self
            .shared
            .uncertainty
            .as_ref()
            .map(|(uncertainty, _)| uncertainty.clone());
        file.fitted_to = self.training.as_deref().cloned();
        file
    }

    pub fn has_groups(&self) -> bool {
        !self.groups.is_empty()
    }

    /// The predictor of each row of a table that describes points or fluids.
    pub fn assign(&self, table: &Table) -> Assigned {
        if self.group_by.is_empty() {
            return Assigned::to_all(self.shared.clone());
        }
        (0..table.len())
            .map(|row| self.of_row(table, row))
            .collect()
    }

    /// One group's predictor, for everything.
    pub fn only(&self, label: &str) -> Result<Self> {
        let shared = self
            .groups
            .get(label)
            .ok_or_else(|| Error::unknown("group", label, self.groups.keys()))?
            .clone();
        Ok(Self {
            shared,
            group_by: Vec::new(),
            groups: IndexMap::new(),
            training: self.training.clone(),
        })
    }

    /// The predictor of a row that describes a point or a fluid.
    pub fn of_row(&self, table: &Table, row: usize) -> Result<Arc<Predictor>, Failure> {
        if self.group_by.is_empty() {
            return Ok(self.shared.clone());
        }
        let by_name = || {
            ["fluid", "system"]
                .iter()
                .find_map(|column| self.groups.get(Cell::text(table.cell(column, row))?))
        };
        self.groups.get(&group_label(table, &self.group_by, row)).or_else(by_name).cloned().ok_or_else(|| {
            let groups = crate::error::shorten(&self.groups.keys().cloned().collect::<Vec<_>>().join("; "));
            Failure::OutOfRange(format!(
                "the parameters were fitted per group, and none is this one's; choose one of the groups: {groups}"
            ))
        })
    }
}
