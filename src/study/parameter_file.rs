//! A fitted model as a file.

use super::band::Uncertainty;
use super::training::Training;
use crate::data::File;
use crate::data::yaml::Document;
use crate::error::{Error, Result};
use crate::fluid::characterise::Edition;

use crate::fluid::Library;
use crate::models::{Model, Parts, presets};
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
    /// What it was fitted to. Files of version 1 do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fitted_to: Option<Training>,
    /// 1 if it was tuned with the first release's rules for cuts, as every file of version 1 was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    characterisation: Option<u32>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Group {
    pub parameters: IndexMap<String, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<Uncertainty>,
}

impl ParameterFile {
    pub fn of(model: Parts) -> Self {
        Self {
            version: VERSION,
            model,
            uncertainty: None,
            group_by: Vec::new(),
            groups: IndexMap::new(),
            fitted_to: None,
            characterisation: None,
        }
    }

    /// A file that gives this model's numbers.
    pub fn of_model(model: &Model) -> Self {
        Self {
            characterisation: (model.edition == Edition::First).then_some(1),
            ..Self::of(model.to_parts())
        }
    }

    /// A fit of the first release left no record, but shows in its uncertainty, its groups or its values.
    pub fn training(&self) -> Option<std::sync::Arc<Training>> {
        let unrecorded = || {
            let uncertain = self
                .uncertainty
                .iter()
                .flat_map(|uncertainty| &uncertainty.parameters);
            let of_groups = self
                .groups
                .values()
                .flat_map(|group| group.parameters.keys());
            let mut names: Vec<String> = uncertain.chain(of_groups).cloned().collect();
            if names.is_empty() {
                names.extend(self.model.parameters.keys().cloned());
            }
            (self.version == 1 && !names.is_empty()).then(|| Training::unrecorded(names))
        };
        self.fitted_to.clone().or_else(unrecorded).map(Into::into)
    }

    /// The model that all its groups share. `polymorph` means the default of the file's own version.
    pub fn build(&self, library: &Library) -> Result<Model> {
        let (default, edition) = match self.version {
            1 => (presets::FIRST_DEFAULT, Edition::First),
            _ => (presets::SECOND_DEFAULT, Edition::Second),
        };
        let mut parts = self.model.clone();
        if parts.preset.as_deref().is_none_or(|name| name == presets::DEFAULT) {
            parts.preset = Some(default.into());
        }
        let edition = self.characterisation.map_or(Ok(edition), Edition::numbered)?;
        Model::in_edition(&parts, Some(edition), library)
    }

    /// `check` refuses a file whose content makes no model.
    pub fn read(file: &File, check: impl Fn(&Self) -> Result<()>) -> Result<Self> {
        let document = Document::read(file)?;
        let parsed: Self = document.parse_up_to(VERSION)?;
        check(&parsed).map_err(|error| document.locate(error, 1))?;
        Ok(parsed)
    }

    pub fn to_yaml(&self) -> Result<String> {
        serde_saphyr::to_string(self).map_err(|error| {
            Error::input(
                format!("the parameters cannot be written: {error}"),
                "rename the groups",
            )
        })
    }
}
