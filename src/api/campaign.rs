//! Campaigns, from a program.

use super::jobs::{self, Destination};
use super::model::Model;
use super::results::{Interrupt, Results, Table};
use crate::campaign::claims;
use crate::campaign::outcome::Outcome;
use crate::campaign::plan::Campaign;
use crate::campaign::setting::{Setting, external_folder};
use crate::error::{Error, Result};
use std::path::Path;

/// What one campaign produced.
pub struct CampaignResults(Outcome);

impl CampaignResults {
    /// The name of its folder in the report.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its tables and figures, by `stage` or `stage.table`, and its warnings.
    pub fn results(&self) -> Results {
        Results::of_outcome(self.0.clone(), "")
    }

    /// Its rows of `claims.csv`.
    pub fn claims(&self) -> Table {
        Table(claims::table(&self.0.claims))
    }

    /// The model that a `fit` stage made.
    pub fn model(&self, stage: &str) -> Result<Model> {
        let file = self
            .0
            .parameters
            .get(stage)
            .ok_or_else(|| Error::unknown("fit stage", stage, self.0.parameters.keys()))?;
        Model::of(file)?.without_groups()
    }
}

/// Runs the campaign at `path`, or every one in that folder. With `out`, it also writes the report there, as
/// `waxfit run` does.
///
/// ```
/// let results = waxfit::run_campaign("configs/papers/ghafourian2026.yaml", None, &Default::default())?;
/// assert!(results[0].results().failures().is_empty() && results[0].claims().column("status").is_some());
/// # Ok::<(), waxfit::Error>(())
/// ```
pub fn run_campaign(
    path: impl AsRef<Path>,
    out: Option<&Path>,
    interrupt: &Interrupt,
) -> Result<Vec<CampaignResults>> {
    let campaigns = Campaign::find(&[path.as_ref().into()])?;
    let setting = Setting {
        external: external_folder()?,
        ..Setting::default()
    };
    let (mut outcomes, notices) =
        jobs::run(&campaigns, &setting, out.map(Destination::plain), interrupt)?;
    outcomes
        .iter_mut()
        .take(1)
        .for_each(|first| first.warnings.extend(notices.iter().cloned()));
    Ok(outcomes.into_iter().map(CampaignResults).collect())
}
