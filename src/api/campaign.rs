//! Campaigns, from a program.

use super::components::Components;
use super::inputs::Source;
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
pub struct CampaignResults {
    outcome: Outcome,
    components: Components,
}

impl CampaignResults {
    /// The name of its folder in the report.
    pub fn name(&self) -> &str {
        &self.outcome.name
    }

    /// Its tables and figures, by `stage` or `stage.table`, and its warnings.
    pub fn results(&self) -> Results {
        Results::of_outcome(self.outcome.clone(), "")
    }

    /// The results of a campaign of one stage, as if that stage were a command.
    #[doc(hidden)]
    pub fn results_of(&self, stage: &str) -> Results {
        let mut outcome = self.outcome.clone();
        let warnings = outcome.warnings.into_iter();
        outcome.warnings = warnings.map(|notice| notice.outside(stage)).collect();
        Results::of_outcome(outcome, stage)
    }

    /// Its rows of `claims.csv`.
    pub fn claims(&self) -> Table {
        Table(claims::table(&self.outcome.claims))
    }

    /// The model that a `fit` stage made.
    pub fn model(&self, stage: &str) -> Result<Model> {
        let file =
            self.outcome.parameters.get(stage).ok_or_else(|| {
                Error::unknown("fit stage", stage, self.outcome.parameters.keys())
            })?;
        Model::of(file, &self.components)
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
    run(&Campaign::find(&[path.as_ref().into()])?, out, interrupt)
}

/// Runs the campaign in `text`. `files` stand for some of its paths, and the others start from the working folder.
#[doc(hidden)]
pub fn run_campaign_in_memory(
    text: String,
    files: Vec<(String, Source)>,
    out: Option<&Path>,
    interrupt: &Interrupt,
) -> Result<Vec<CampaignResults>> {
    let open = |(path, source): (String, Source)| Ok((path, source.open()?));
    let files = files.into_iter().map(open).collect::<Result<_>>()?;
    run(&[Campaign::in_memory(text, files)?], out, interrupt)
}

fn components_of(campaign: &Campaign) -> Result<Components> {
    let mut tables = Vec::new();
    for pattern in campaign.spec.components.iter() {
        tables.extend(campaign.home.find(pattern)?);
    }
    Components::of(tables)
}

fn run(
    campaigns: &[Campaign],
    out: Option<&Path>,
    interrupt: &Interrupt,
) -> Result<Vec<CampaignResults>> {
    let setting = Setting {
        external: external_folder()?,
        ..Setting::default()
    };
    let (mut outcomes, notices) =
        jobs::run(campaigns, &setting, out.map(Destination::plain), interrupt)?;
    outcomes
        .iter_mut()
        .take(1)
        .for_each(|first| first.warnings.extend(notices.iter().cloned()));
    let results = |(outcome, campaign)| {
        Ok(CampaignResults {
            outcome,
            components: components_of(campaign)?,
        })
    };
    outcomes.into_iter().zip(campaigns).map(results).collect()
}
