//! The jobs that write a report, from their checks to their files. The command and the libraries both run these.

use crate::campaign::outcome::Outcome;
use crate::campaign::plan::{Campaign, Plan};
use crate::campaign::setting::Setting;
use crate::campaign::spec::Format;
use crate::campaign::tuning::{CAMPAIGN, Order, STAGE};
use crate::error::{Notice, Result};
use crate::fit::Progress;
use crate::report::bundle;
use crate::report::folder::Folder;
use crate::report::writer::{Entry, Writer};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// The file that holds a tuned oil.
pub const TUNED_OIL: &str = "tuned.parameters.yaml";

/// Where a report goes.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub folder: &'a Path,
    pub formats: &'a [Format],
    /// Is called if another run holds the folder.
    pub waiting: &'a (dyn Fn() + Sync),
}

impl<'a> Destination<'a> {
    pub fn plain(folder: &'a Path) -> Self {
        Self {
            folder,
            formats: &[],
            waiting: &|| {},
        }
    }
}

/// Every campaign is checked before any is run.
pub fn plans<'a>(
    campaigns: &'a [Campaign],
    setting: impl Fn(&Campaign) -> &'a Setting + Sync,
) -> Vec<Result<Plan<'a>>> {
    campaigns
        .par_iter()
        .with_max_len(1)
        .map(|campaign| campaign.plan(setting(campaign)))
        .collect()
}

/// Returns each campaign's outcome, and the notices of the writing.
pub fn run(
    campaigns: &[Campaign],
    setting: &Setting,
    out: Option<Destination>,
    progress: &dyn Progress,
) -> Result<(Vec<Outcome>, Vec<Notice>)> {
    let plans = plans(campaigns, |_| setting)
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    let each = || plans.par_iter().with_max_len(1);
    let Some(out) = out else {
        let outcomes: Vec<_> = each().map(|plan| plan.run(None, progress)).collect();
        return Ok((outcomes.into_iter().collect::<Result<_>>()?, Vec::new()));
    };
    let writer = Writer::reading(plans.iter().flat_map(Plan::paths));
    Folder::check(out.folder, &plans, &writer)?;
    let folder = Folder::lock(out.folder, out.waiting)?;
    let one = |plan: &Plan| {
        let mut outcome = plan.run(Some(&folder.checkpoints(plan.name())), progress)?;
        outcome.formats.extend(out.formats);
        let files = bundle::campaign_files(&outcome)?;
        Ok((outcome, files))
    };
    let done: Vec<Result<_>> = each().map(one).collect();
    let (outcomes, files): (Vec<Outcome>, Vec<_>) = done.into_iter().collect::<Result<_>>()?;
    let named = plans.iter().map(Plan::name).zip(files).collect();
    // A tuning's campaign that is run again in its folder renews the tuned oil there.
    let tuned_oil = out.folder.join(TUNED_OIL);
    let renewed = plans
        .iter()
        .zip(&outcomes)
        .filter(|(plan, _)| {
            plan.name() == CAMPAIGN && tuned_oil.exists() && writer.check(&tuned_oil).is_ok()
        })
        .filter_map(|(_, outcome)| outcome.parameters.get(STAGE))
        .map(|file| Ok(Entry::new(tuned_oil.clone(), file.to_yaml()?)))
        .collect::<Result<_>>()?;
    Ok((outcomes, folder.write(named, renewed, &writer)?))
}

/// `read` are the files that the caller has read for the order.
pub fn tune(
    order: Order,
    read: Vec<PathBuf>,
    out: Option<Destination>,
    progress: &dyn Progress,
) -> Result<Outcome> {
    let given = order.measured.iter().filter_map(|file| file.path.clone());
    let setting = Setting {
        read: given.chain(read).collect(),
        ..Setting::default()
    };
    let tuning = order.into_tuning()?;
    let plan = tuning.campaign.plan(&setting)?;
    let writer = Writer::reading(plan.paths());
    let home = &tuning.campaign.home;
    let mut entries = Vec::new();
    if let Some(Destination { folder, .. }) = out {
        entries.extend(
            home.held()
                .into_iter()
                .map(|(path, file)| Entry::new(folder.join(path), &*file.bytes)),
        );
        entries.push(Entry::new(
            folder.join(&home.document.name),
            home.document.text.as_str(),
        ));
        entries
            .iter()
            .try_for_each(|entry| writer.check_entry(entry))?;
        writer.check(&folder.join(TUNED_OIL))?;
        Folder::check(folder, std::slice::from_ref(&plan), &writer)?;
    }
    let mut outcome = plan.run(None, progress)?;
    outcome.warnings = outcome
        .warnings
        .into_iter()
        .map(|notice| notice.outside(STAGE))
        .collect();
    outcome.warnings.extend(tuning.notices.iter().cloned());
    outcome.figures.extend(tuning.figures.clone());
    if let Some(out) = out {
        entries.push(Entry::new(
            out.folder.join(TUNED_OIL),
            outcome.parameters[STAGE].to_yaml()?,
        ));
        let files = vec![(CAMPAIGN, bundle::campaign_files(&outcome)?)];
        outcome
            .warnings
            .extend(Folder::lock(out.folder, out.waiting)?.write(files, entries, &writer)?);
    }
    Ok(outcome)
}
