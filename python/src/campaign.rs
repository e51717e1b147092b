//! Campaigns, from files and from memory.

use crate::inputs::Source;
use crate::model::{Model, plain};
use crate::results::{Columns, Results, columns};
use crate::work::interruptible;
use pyo3::prelude::*;
use std::path::PathBuf;
use waxfit::CampaignResults;

/// A campaign's name, results, claims and fitted models.
type Ran = (String, Results, Columns, Vec<(String, Model)>);

/// A campaign as JSON with the files that stand for some of its paths, or the path of a campaign or a folder.
#[derive(FromPyObject)]
pub enum Campaign {
    Memory(String, Vec<(String, Source)>),
    Path(PathBuf),
}

impl Campaign {
    fn run(self, py: Python, out: Option<PathBuf>) -> PyResult<Vec<CampaignResults>> {
        interruptible(py, move |interrupt| match self {
            Self::Path(path) => waxfit::run_campaign(path, out.as_deref(), &interrupt),
            Self::Memory(text, files) => {
                let files = files.into_iter().map(|(path, file)| (path, file.into()));
                waxfit::run_campaign_in_memory(text, files.collect(), out.as_deref(), &interrupt)
            }
        })
    }
}

#[pyfunction]
pub fn run(py: Python, campaign: Campaign, out: Option<PathBuf>) -> PyResult<Vec<Ran>> {
    let one = |campaign: &CampaignResults| {
        let results = campaign.results();
        let models = results
            .tables()
            .filter_map(|(name, _)| Some((name.to_owned(), Model(campaign.model(name).ok()?))))
            .collect();
        Ok((
            campaign.name().to_owned(),
            plain(results),
            columns(py, &campaign.claims())?,
            models,
        ))
    };
    campaign.run(py, out)?.iter().map(one).collect()
}

/// Runs a campaign whose only stage has this name.
#[pyfunction]
pub fn run_stage(py: Python, campaign: Campaign, stage: &str) -> PyResult<Results> {
    let ran = campaign.run(py, None)?;
    let results = ran.first().map(|campaign| campaign.results_of(stage));
    Ok(plain(results.unwrap_or_default()))
}
