//! `revalidate`.

use super::Ending;
use super::console::{Console, plain};
use super::options::Global;
use crate::api::jobs::plans;
use crate::campaign::baseline::{Baseline, Comparison};
use crate::campaign::outcome::Outcome;
use crate::campaign::plan::Campaign;
use crate::campaign::setting::Setting;
use crate::data::{File, Reading, Sheet, Table, files};
use crate::error::{Error, Result};
use crate::report::writer::{Entry, Writer};
use crate::report::{chart, drift, printable, tables};
use indexmap::IndexMap;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// Reruns campaigns, and compares their results with a baseline
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit revalidate                                      every shipped campaign
  waxfit revalidate my.yaml --baseline kept --update     record a baseline
  waxfit revalidate my.yaml --baseline kept --history history.csv")]
pub struct Revalidate {
    /// Campaign files, or folders of them
    #[arg(value_name = "CAMPAIGN", default_value = "configs")]
    campaigns: Vec<PathBuf>,
    /// The folder that holds `baseline/`
    #[arg(long, value_name = "DIR", default_value = "results")]
    baseline: PathBuf,
    /// Write the results as the new baseline; nothing else changes one
    #[arg(long)]
    update: bool,
    /// The folder for revalidation.xml (JUnit) and revalidation.md
    #[arg(long, default_value = "out")]
    out: PathBuf,
    /// Append to this CSV file, and draw the trend beside it
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
}

impl Revalidate {
    fn folder(&self) -> PathBuf {
        if self.baseline.ends_with("baseline") {
            self.baseline.clone()
        } else {
            self.baseline.join("baseline")
        }
    }

    fn file_of(&self, campaign: &str) -> PathBuf {
        self.folder().join(format!("{campaign}.json"))
    }

    fn baselines(&self) -> Result<IndexMap<String, Baseline>> {
        let folder = self.folder();
        let shipped = self
            .campaigns
            .iter()
            .all(|path| path.starts_with("configs") && !path.exists());
        let files = match folder.is_dir() {
            true => files::listing(&folder, false)?
                .iter()
                .filter(|path| files::has_extension(path, &["json"]))
                .map(|path| File::on_disk(path))
                .collect::<Result<_>>()?,
            false if shipped && !self.update => files::shipped(&folder)
                .into_iter()
                .filter(|file| files::has_extension(&file.name, &["json"]))
                .collect(),
            false => Vec::new(),
        };
        if files.is_empty() && !self.update {
            return Err(Error::input(
                "there is no baseline here",
                "name its folder with --baseline, or record one with --update",
            )
            .in_file(&folder.display().to_string()));
        }
        // A damaged baseline must not stand in the way of its replacement.
        files
            .iter()
            .map(|file| Ok((file.stem(), Baseline::read(file)?)))
            .filter(|read| read.is_ok() || !self.update)
            .collect()
    }

    /// The baselines of campaigns that were under the given paths, and are there no more.
    fn vanished<'a>(
        &self,
        baselines: &'a IndexMap<String, Baseline>,
        campaigns: &[Campaign],
    ) -> Vec<&'a String> {
        let under = |baseline: &Baseline, path: &PathBuf| {
            Path::new(baseline.manifest.campaign.trim_start_matches("./"))
                .starts_with(path.strip_prefix(".").unwrap_or(path))
        };
        let sought = baselines
            .iter()
            .filter(|(_, baseline)| self.campaigns.iter().any(|path| under(baseline, path)));
        sought
            .map(|(name, _)| name)
            .filter(|name| campaigns.iter().all(|campaign| campaign.name != **name))
            .collect()
    }

    fn record(
        &self,
        outcomes: Vec<Result<Outcome>>,
        vanished: &[&String],
        writer: &Writer,
        console: &Console,
    ) -> Result<Ending> {
        let outcomes = outcomes.into_iter().collect::<Result<Vec<_>>>()?;
        let entry = |outcome: &Outcome| Entry {
            // A baseline is shared through version control, without the record of who wrote it.
            supersedes: |old| Baseline::read(&File::in_memory("", old.into())).is_ok(),
            ..Entry::new(self.file_of(&outcome.name), Baseline::of(outcome).to_json())
        };
        console.notices(&writer.write(outcomes.iter().map(entry).collect())?);
        for name in vanished {
            console.notices(&[writer.retire(&self.file_of(name), "its campaign is gone")?]);
        }
        outcomes
            .iter()
            .for_each(|outcome| console.failures(&outcome.failures));
        let names: Vec<&str> = outcomes
            .iter()
            .map(|outcome| outcome.name.as_str())
            .collect();
        console.result(&serde_json::json!({ "updated": names }), || {
            format!(
                "recorded the baseline of {} in {}\n",
                names.join(", "),
                self.folder().display()
            )
        })?;
        Ok(Ending::Done)
    }

    /// The history with this run, and its trend.
    fn history(path: &Path, comparisons: &[Comparison]) -> Result<[Entry; 3]> {
        let mut history = Table::default();
        if path.metadata().is_ok_and(|metadata| metadata.len() > 0) {
            let sheet = Sheet::read(
                &File::on_disk(path)?,
                &Reading::default(),
                crate::data::Purpose::Any,
                &["run".into(), "campaign".into()],
            )?;
            history = sheet.table();
            history
                .select(&["run", "campaign"])
                .map_err(|error| sheet.at_header(error))?;
        }
        let history = drift::extended(
            history,
            comparisons,
            &format!("{:.0}", jiff::Timestamp::now()),
        );
        let trend = drift::trend(&history)?;
        Ok([
            Entry {
                extends: true,
                ..Entry::new(path, tables::csv(&history)?)
            },
            Entry::new(path.with_extension("trend.svg"), chart::svg(&trend)?),
            Entry::new(path.with_extension("trend.png"), chart::png(&trend)?),
        ])
    }

    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let (campaigns, baselines, setting) = (
            Campaign::find(&self.campaigns)?,
            self.baselines()?,
            global.setting(&global.session()?)?,
        );
        // A baseline that was recorded without external data is compared without it.
        let alone = Setting {
            external: None,
            ..setting.clone()
        };
        let without = |campaign: &Campaign| {
            !self.update
                && baselines
                    .get(&campaign.name)
                    .is_some_and(|baseline| !baseline.manifest.external_data)
        };
        let plans = plans(&campaigns, |campaign| {
            if without(campaign) { &alone } else { &setting }
        });
        let writer = Writer::reading(plans.iter().flatten().flat_map(|plan| plan.paths()));
        self.history
            .iter()
            .try_for_each(|path| writer.check(path))?;
        let outcomes: Vec<Result<Outcome>> = plans
            .into_par_iter()
            .with_max_len(1)
            .map(|plan| plan?.run(None, console))
            .collect();
        let vanished = self.vanished(&baselines, &campaigns);
        if self.update {
            return self.record(outcomes, &vanished, &writer, console);
        }

        let compare = |(campaign, outcome): (&Campaign, Result<Outcome>)| match (
            baselines.get(&campaign.name),
            outcome,
        ) {
            (Some(baseline), Ok(outcome)) => Ok(baseline.compare(&outcome)),
            (Some(_), Err(error)) => {
                let drift = format!("its results vanished, since it no longer runs: {error}");
                Ok(Comparison {
                    changed: vec!["unknown".into()],
                    ..Comparison::new(&campaign.name, vec![drift])
                })
            }
            (None, outcome) => outcome.map(|_| {
                Comparison::new(
                    &campaign.name,
                    vec!["it has no baseline; record one with --update".into()],
                )
            }),
        };
        let mut comparisons = campaigns
            .iter()
            .zip(outcomes)
            .map(compare)
            .collect::<Result<Vec<_>>>()?;
        comparisons.extend(
            vanished
                .iter()
                .map(|name| Comparison::new(name, vec!["the campaign vanished".into()])),
        );
        let lines = |comparison: &Comparison| {
            drift::details(comparison)
                .iter()
                .map(|line| printable(&format!("{}: {line}", comparison.campaign)) + "\n")
                .collect::<String>()
        };
        console.result(&comparisons, || {
            comparisons.iter().map(lines).collect::<String>()
                + &plain(&drift::overview(&comparisons))
        })?;
        let mut entries = vec![
            Entry::new(
                self.out.join("revalidation.xml"),
                drift::junit(&comparisons),
            ),
            Entry::new(
                self.out.join("revalidation.md"),
                drift::summary(&comparisons),
            ),
        ];
        if let Some(path) = &self.history {
            entries.extend(Self::history(path, &comparisons)?);
        }
        console.notices(&writer.write(entries)?);
        Ok(Ending::unless(
            comparisons
                .iter()
                .any(|comparison| !comparison.drifts.is_empty()),
        ))
    }
}
