//! A fitted model as a file, which `--params` and `model:` read back.

use super::predictor::Predictors;
use crate::data::File;
use crate::data::yaml::Document;
use crate::fluid::characterise::Edition;
use crate::error::{Error, Result};
use crate::fluid::Library;
use crate::models::{Model, Parts};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// Version 1 completes cuts as the first release did. Version 2 takes their n-paraffin content from measured crudes.
const VERSION: u32 = 2;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ParameterFile {
    version: u32,
    pub model: Parts,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<Uncertainty>,
    /// The columns whose values, joined by commas, name a group.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub group_by: Vec<String>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub groups: IndexMap<String, Group>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Group {
    pub parameters: IndexMap<String, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<Uncertainty>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Uncertainty {
    pub parameters: Vec<String>,
    pub covariance: Vec<Vec<f64>>,
    /// Turns a standard error into the half-width of a 95 % interval.
    pub coverage_factor: f64,
}

impl Uncertainty {
    /// The half-width of the interval of a quantity with this gradient.
    pub fn half_width(&self, gradient: &[f64]) -> f64 {
        let variance: f64 =
            self.covariance.iter().zip(gradient).map(|(row, slope)| slope * crate::math::dot(row, gradient)).sum();
        self.coverage_factor * variance.max(0.0).sqrt()
    }
}

impl ParameterFile {
    pub fn of(model: Parts) -> Self {
        Self { version: VERSION, model, uncertainty: None, group_by: Vec::new(), groups: IndexMap::new() }
    }

    /// A file that gives this model's numbers.
pub fn of_model(model: &Model) -> Self {
let version = if model.edition == Edition::First { 1 } else { VERSION };
Self { version, ..Self::of(model.to_parts()) }
}

pub fn edition(&self) -> Edition {
if self.version == 1 { Edition::First } else { Edition::Current }
}

pub fn read(file: &File, library: &Library) -> Result<Self> {
        let document = Document::read(file)?;
        let parsed: Self = document.parse_up_to(VERSION)?;
        Predictors::new(&parsed, library).map_err(|error| document.locate(error, 1))?;
        Ok(parsed)
    }

    pub fn to_yaml(&self) -> Result<String> {
        serde_saphyr::to_string(self)
            .map_err(|error| Error::input(format!("the parameters cannot be written: {error}"), "rename the groups"))
    }
}
