//! Runs a tuning's campaign in a folder, and leaves its report and its parameter file there.

use super::folder::{self, Folder};
use super::{bundle, tables};
use crate::campaign::outcome::Outcome;
use crate::campaign::plan::Campaign;
use crate::campaign::setting::Setting;
use crate::campaign::tuning::{CAMPAIGN, INPUTS, Order, STAGE};
use crate::error::Result;
use crate::fit::Progress;
use std::path::Path;

/// The campaign first runs in a scratch folder, so a tuning that fails leaves an earlier one as it was.
pub fn run(order: Order, out: Option<&Path>, progress: &dyn Progress) -> Result<Outcome> {
    let mut written = order.write()?;
    for (name, table) in &written.tables {
        written.inputs.push((name.clone(), tables::csv(table)?));
    }
    let campaign_file = format!("{CAMPAIGN}.yaml");
    let write_campaign = |root: &Path| {
        folder::write_files(&root.join(INPUTS), &written.inputs)?;
        folder::write_file(&root.join(&campaign_file), written.campaign.clone().into())
    };
    let scratch =
        tempfile::tempdir().map_err(|error| crate::Error::io("a temporary folder", error))?;
    write_campaign(scratch.path())?;
    let of_inputs = format!(
        "{}{}",
        scratch.path().join(INPUTS).display(),
        std::path::MAIN_SEPARATOR
    );
    let setting = Setting::default();
    let outcome = Campaign::find(&[scratch.path().join(&campaign_file)])
        .and_then(|found| found[0].plan(&setting)?.run(None, progress));
    let mut outcome = outcome.map_err(|error| error.relative_to(&of_inputs))?;
    outcome.manifest.campaign.clone_from(&campaign_file);
    outcome.warnings = written
        .notices
        .iter()
        .cloned()
        .chain(
            outcome
                .warnings
                .iter()
                .map(|line| line.replace(&of_inputs, "")),
        )
        .collect::<indexmap::IndexSet<_>>()
        .into_iter()
        .collect();
    let units = outcome.units;
    outcome.figures.extend(
        written
            .figures
            .iter()
            .map(|(name, figure)| (name.clone(), units.figure(figure.clone()))),
    );
    let Some(out) = out else { return Ok(outcome) };

    let report = Folder::lock(out, || {})?;
    report.claim(CAMPAIGN)?;
    let earlier = out.join(&campaign_file);
    if earlier.exists() && !out.join(CAMPAIGN).exists() {
        return Err(crate::Error::input(
            "this exists, and no tuning wrote it",
            "move it, or choose another folder",
        )
        .in_file(&earlier.display().to_string()));
    }
    report.stage(CAMPAIGN, &bundle::campaign_files(&outcome)?)?;
    write_campaign(out)?;
    folder::write_file(
        &out.join(format!("{STAGE}.parameters.yaml")),
        outcome.parameters[STAGE].to_yaml()?.into(),
    )?;
    report.commit(&[CAMPAIGN]).map(|()| outcome)
}
