//! All that a parameter file holds, ready to predict: a model, one for each of its groups, and its oil.

use super::parameter_file::{Group, ParameterFile};
use super::predictor::Predictor;
use super::training::Training;
use crate::data::{Cell, File, Table};
use crate::error::{Error, Failure, Result};
use crate::fluid::Library;
use crate::fluid::characterise::Origin;
use crate::fluid::record::Record;
use crate::models::{Model, presets, sample};
use indexmap::IndexMap;
use std::sync::Arc;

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

    /// Each of so many rows with a predictor that is made from its own.
    pub fn changed(
        &self,
        rows: usize,
        change: impl Fn(usize, &Predictor) -> Result<Predictor, Failure>,
    ) -> Self {
        (0..rows)
            .map(|row| change(row, self.of(row)?).map(Arc::new))
            .collect()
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

/// The oil that a model was tuned on.
#[derive(Debug)]
pub struct TunedOil {
    pub record: Record,
    pub origin: Origin,
}

/// How firmly the user chose a model, which decides whether a tuned oil's own takes its place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Chosen {
    /// Any tuning does.
    ByDefault,
    /// A tuning of the same preset does.
    ByName,
    /// None does, as when models are compared.
    AsItIs,
}

/// One predictor, or one for each group of a fit.
#[derive(Debug, Clone)]
pub struct Predictors {
    /// Nothing if the values are those of the preset, or the user's own.
    training: Option<Arc<Training>>,
    pub shared: Arc<Predictor>,
    pub oil: Option<Arc<TunedOil>>,
    /// Whether wax at 1 atm belongs to the stock-tank oil, where the user does not say.
    pub stock_tank: bool,
    pub chosen: Chosen,
    /// Whether the user asked for the default model by its name.
    pub(super) names_default: bool,
    /// The values that were replaced since it was read.
    pub(super) set: IndexMap<String, f64>,
    /// Whether one of those was uncertain, so that its fit's band no longer holds.
    pub(super) lost_band: bool,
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
        let group = |(label, group): (&String, &Group)| {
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
        let oil = |record: &Record| {
            let origin = Origin {
                edition: shared.model.edition,
                ..record.origin()?
            };
            Ok::<_, Error>(Arc::new(TunedOil {
                record: record.clone(),
                origin,
            }))
        };
        Ok(Self {
            oil: file.oil.as_ref().map(oil).transpose()?,
            stock_tank: file.has_stock_tank_rule(),
            chosen: match file.model.preset.as_deref() {
                None | Some(presets::DEFAULT) => Chosen::ByDefault,
                Some(_) => Chosen::ByName,
            },
            names_default: file.model.preset.as_deref() == Some(presets::DEFAULT),
            set: IndexMap::new(),
            lost_band: false,
            groups: file.groups.iter().map(group).collect::<Result<_>>()?,
            group_by: file.group_by.clone(),
            shared: Arc::new(shared),
            training: file.training(),
        })
    }

    fn changed(&self, change: impl Fn(&Predictor) -> Result<Predictor>) -> Result<Self> {
        let mut changed = self.clone();
        for predictor in changed.groups.values_mut().chain([&mut changed.shared]) {
            *predictor = Arc::new(change(predictor)?);
        }
        Ok(changed)
    }

    /// With some values replaced in every group.
    pub fn with(&self, values: &[(&str, f64)], library: &Library) -> Result<Self> {
        if values.is_empty() {
            return Ok(self.clone());
        }
        self.shared
            .model
            .check_distinct(values.iter().map(|(name, _)| *name), library)?;
        let mut changed =
            self.changed(|predictor| predictor.with(values.iter().copied(), library))?;
        changed.lost_band |=
            self.shared.uncertainty().is_some() && changed.shared.uncertainty().is_none();
        changed
            .set
            .extend(values.iter().map(|&(name, value)| (name.into(), value)));
        Ok(changed)
    }

    pub fn without(&self, names: &[&str], library: &Library) -> Result<Self> {
        self.changed(|predictor| predictor.without(names, library))
    }

    /// With nothing of the tuned oil. The tuning's band says nothing of a fluid with unknowns of its own.
    pub fn for_another_oil(&self, has_unknowns: bool, library: &Library) -> Result<Self> {
        let of_recipe: Vec<&str> = sample::RECIPE
            .iter()
            .map(|parameter| parameter.name)
            .filter(|name| !self.set.contains_key(*name))
            .collect();
        let mut general = self.without(&of_recipe, library)?;
        if has_unknowns || general.shared.model.keys != self.shared.model.keys {
            general = general.changed(|predictor| Ok(predictor.clone().with_band_of_preset()))?;
        }
        Ok(Self {
            oil: None,
            ..general
        })
    }

    /// With its preset's values in place of those that its last fit gave.
    pub fn untuned(&self, library: &Library) -> Result<Self> {
        let (mut model, preset) = (
            self.shared.model.clone(),
            Model::preset(self.shared.model.preset)?,
        );
        let fitted = self
            .shared
            .uncertainty()
            .map_or(&[][..], |(_, slots)| slots);
        for key in fitted.iter().map(|&slot| &self.shared.model.keys[slot]) {
            match (model.slot(key), preset.slot(key)) {
                (Some(own), Some(usual)) => model.values[own] = preset.values[usual],
                (Some(_), None)
                    if model
                        .formulas
                        .coefficients()
                        .iter()
                        .any(|own| own.name == key.name) => {}
                (Some(own), None) => {
                    model.keys.remove(own);
                    model.values.remove(own);
                }
                (None, _) => {}
            }
        }
        Ok(Self {
            shared: Arc::new(Predictor::new(model, None, library)?),
            ..self.clone()
        })
    }

    /// Whether both give the same values and the same kind of band.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|all| {
            let model = &all.shared.model;
            (
                model.preset,
                &model.keys,
                &model.values,
                model.formulas.texts(),
                all.shared.uncertainty().is_some(),
                all.stock_tank,
                all.oil.as_ref().map(|oil| &oil.origin.recipe),
            )
        });
        own == others
    }

    /// Whether some of its values come from a fit of the user's.
    pub fn is_fitted(&self) -> bool {
        self.training.is_some()
            || self.oil.is_some()
            || self.has_groups()
            || self.shared.uncertainty().is_some()
    }

    /// All that its values were fitted to, by any fit or by its preset's authors.
    pub fn training(&self) -> Result<Training> {
        self.training
            .as_deref()
            .cloned()
            .map_or_else(|| Training::of_preset(&self.shared.model), Ok)
    }

    /// A file that gives its numbers.
    pub fn to_file(&self) -> ParameterFile {
        let uncertainty =
            |predictor: &Predictor| predictor.uncertainty().map(|(own, _)| own.clone());
        let group = |(label, predictor): (&String, &Arc<Predictor>)| {
            let parameters = predictor.model.to_parts().parameters;
            (
                label.clone(),
                Group {
                    parameters,
                    uncertainty: uncertainty(predictor),
                },
            )
        };
        let mut file = ParameterFile::of_model(&self.shared.model);
        file.oil = self.oil.as_ref().map(|oil| oil.record.clone());
        file.stock_tank = Some(self.stock_tank);
        file.uncertainty = uncertainty(&self.shared);
        file.group_by = self.group_by.clone();
        file.groups = self.groups.iter().map(group).collect();
        file.fitted_to = self.training.as_deref().cloned();
        file
    }

    pub fn has_groups(&self) -> bool {
        !self.groups.is_empty()
    }

    pub fn group_labels(&self) -> impl Iterator<Item = &str> {
        self.groups.keys().map(String::as_str)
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
            ..self.clone()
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
