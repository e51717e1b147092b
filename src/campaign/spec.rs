//! The campaign file's top level. The comments here become the JSON Schema's descriptions.

use super::claims::ClaimSpec;
use super::context::ModelSpec;
use super::dataset::Dataset;
use super::figure_spec::FigureSpec;
use super::stages::Stage;
use super::templates::Template;
use super::values::Many;
use crate::data::yaml::At;
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

/// A waxfit campaign.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "waxfit campaign")]
pub struct Spec {
    /// The format version: 1.
    #[serde(rename = "version")]
    #[schemars(range(min = 1, max = 1))]
    pub(super) _version: u32,
    /// Names the output folder. Default: the file's name.
    pub name: Option<String>,
    /// The heading in the report.
    pub title: Option<String>,
    /// A paragraph under the heading.
    pub description: Option<String>,
    /// A few sentences of your own. They stand in the report above what holds and what does not.
    pub summary: Option<String>,
    /// The `paper` column of claims.csv. Default: the campaign's name.
    pub paper: Option<String>,
    /// Seeds every random start, fold and resample.
    #[serde(default = "first_seed")]
    pub seed: u64,
    /// Tables of components to add to the library.
    #[serde(default)]
    pub components: Many<String>,
    /// The model of the stages that name none. Default `polymorph`.
    pub model: Option<At<ModelSpec>>,
    /// Points, fluids and plain tables, by name.
    #[serde(default)]
    pub datasets: IndexMap<String, At<Dataset>>,
    /// The work, by name and in order. A stage may use the tables and parameters of earlier ones.
    pub stages: IndexMap<String, At<Stage>>,
    /// The tables that the report shows, with captions. Default: each stage's main tables. All are written as files.
    pub tables: Option<At<IndexMap<String, String>>>,
    /// The units of the stages' figures, and of their tables in the report: `metric`, `field`, or a pair such as `C,psia`.
    #[serde(default)]
    pub units: crate::present::units::Units,
    /// Formats to write besides CSV and Markdown.
    #[serde(default)]
    pub formats: Vec<Format>,
    /// The printed size of the figures that state none, those of stages too.
    pub figure_size: Option<crate::present::size::Size>,
    /// Figures by name.
    #[serde(default)]
    pub figures: IndexMap<String, At<FigureSpec>>,
    /// Published values to compare with.
    #[serde(default)]
    pub claims: Vec<At<ClaimSpec>>,
    /// What each optional or external file should hold, by its name in `datasets`.
    #[serde(default)]
    pub templates: IndexMap<String, At<Template>>,
}

impl Spec {
    /// A campaign of one stage.
    pub fn of(name: &str, stage: Stage) -> Self {
        Self {
            _version: crate::data::yaml::VERSION,
            name: None,
            title: None,
            description: None,
            summary: None,
            paper: None,
            seed: first_seed(),
            components: Many::default(),
            model: None,
            datasets: IndexMap::new(),
            stages: [(name.to_owned(), stage.into())].into(),
            tables: None,
            units: Default::default(),
            formats: Vec::new(),
            figure_size: None,
            figures: IndexMap::new(),
            claims: Vec::new(),
            templates: IndexMap::new(),
        }
    }
}

fn first_seed() -> u64 {
    1
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    Parquet,
    Latex,
}
