//! A fitted model as a file.

use super::band::Uncertainty;
use super::training::Training;
use crate::data::File;
use crate::data::yaml::{self, Document};
use crate::error::Result;
use crate::fluid::Library;
use crate::fluid::characterise::Edition;
use crate::fluid::record::Record;
use crate::models::{Model, Parts, presets};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// Version 1 completes cuts as the first release did. Version 2 takes their n-paraffin content from measured crudes.
/// Version 3 holds the oil that was tuned, and takes wax at 1 atm for that of the stock-tank oil.
pub const VERSION: u32 = 3;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ParameterFile {
    version: u32,
    /// The oil that it was tuned on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub oil: Option<Record>,
    /// Whether wax that was measured at 1 atm belongs to the stock-tank oil.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stock_tank: Option<bool>,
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
    /// The edition of the rules for cuts, and of the instruments. Default: that of the file's version.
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
            oil: None,
            stock_tank: None,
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
            characterisation: Some(model.edition as u32),
            ..Self::of(model.to_parts())
        }
    }

    /// A file that gives a preset's numbers. Nothing stands for the default.
    pub fn of_preset(name: Option<&str>) -> Self {
        Self::of(Parts {
            preset: name.map(String::from),
            ..Parts::default()
        })
    }

    /// Whether a file is one of these, and not a table or a campaign.
    pub fn is_in(file: &File) -> bool {
        const LINES: usize = 5000;
        let text = file
            .bytes
            .strip_prefix("\u{FEFF}".as_bytes())
            .unwrap_or(&file.bytes);
        let has = |key: &str| {
            text.split(|&byte| byte == b'\n')
                .take(LINES)
                .any(|line| line.starts_with(key.as_bytes()))
        };
        has("version:") && has("model:") && !has("stages:")
    }

    pub fn has_stock_tank_rule(&self) -> bool {
        self.stock_tank.unwrap_or(self.version >= 3)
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
            2 => (presets::SECOND_DEFAULT, Edition::Second),
            _ => (presets::THIRD_DEFAULT, Edition::Third),
        };
        let mut parts = self.model.clone();
        if parts
            .preset
            .as_deref()
            .is_none_or(|name| name == presets::DEFAULT)
        {
            parts.preset = Some(default.into());
        }
        let edition = self
            .characterisation
            .map_or(Ok(edition), Edition::numbered)?;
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
        yaml::write(self)
    }
}
