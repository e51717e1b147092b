//! `run` and `init`.

use super::Ending;
use super::console::Console;
use super::options::Global;
use crate::campaign::claims::Status;
use crate::campaign::plan::{Campaign, Plan};
use crate::campaign::setting::Setting;
use crate::campaign::spec::{Format, Spec};
use crate::data::{Cell, Table};
use crate::error::{Error, Result};
use crate::report::bundle;
use crate::report::folder::{self, Folder};
use rayon::prelude::*;
use std::path::PathBuf;

/// Warnings of one campaign beyond this many are only in the report, if several campaigns run.
const WARNINGS: usize = 3;

pub fn schema() -> String {
    serde_json::to_string_pretty(&schemars::schema_for!(Spec)).unwrap_or_default() + "\n"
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

/// Runs campaigns, and writes a report with their tables and figures
#[derive(clap::Args)]
#[command(
    after_help = "An interrupted run resumes from its finished stages. --model, --set and --params replace a campaign's own `model`.

Examples:
  waxfit run configs/papers
  waxfit run my.yaml --out results-today --format parquet,latex"
)]
pub struct Run {
    /// Campaign files, or folders of them
    #[arg(required = true, value_name = "CAMPAIGN")]
    campaigns: Vec<PathBuf>,
    /// The folder for index.html, claims.csv and a folder per campaign
    #[arg(long, default_value = "out")]
    out: PathBuf,
    /// Formats to write besides CSV and Markdown
    #[arg(long, value_delimiter = ',', value_parser = super::wording::one_of::<Format>())]
    format: Vec<Format>,
}

impl Run {
    /// Returns the campaign's row of the overview, its warnings and its failures.
    fn one(
        &self,
        plan: &Plan,
        folder: &Folder,
        console: &Console,
    ) -> Result<(Vec<Cell>, Vec<String>, Vec<String>)> {
        let mut outcome = plan.run(Some(&folder.checkpoints(plan.name())), console)?;
        if !outcome.resumed.is_empty() {
            console.note(&format!(
                "{}: resumed with these stages finished: {}",
                outcome.name,
                outcome.resumed.join(", ")
            ));
        }
        outcome.formats.extend(&self.format);
        folder.stage(plan.name(), &bundle::campaign_files(&outcome)?)?;
        let claims = Status::ALL.map(|status| {
            outcome
                .claims
                .iter()
                .filter(|claim| claim.status == status)
                .count()
        });
        let counts = claims
            .into_iter()
            .chain([outcome.failures.len(), outcome.warnings.len()])
            .map(Cell::from);
        let own = |lines: &[String]| {
            lines
                .iter()
                .map(|line| format!("{}: {line}", plan.name()))
                .collect()
        };
        Ok((
            [plan.name().into()].into_iter().chain(counts).collect(),
            own(&outcome.folded_warnings()),
            own(&outcome.failures),
        ))
    }

    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let (campaigns, setting) = (Campaign::find(&self.campaigns)?, global.setting()?);
        let plans = plans(&campaigns, |_| &setting)
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let folder = Folder::lock(&self.out, || {
            console.note(&format!(
                "waiting for another run to finish with {}",
                self.out.display()
            ))
        })?;
        let names: Vec<&str> = plans.iter().map(Plan::name).collect();
        names.iter().try_for_each(|name| folder.claim(name))?;
        let results: Vec<_> = plans
            .par_iter()
            .with_max_len(1)
            .map(|plan| self.one(plan, &folder, console))
            .collect();
        let results = results.into_iter().collect::<Result<Vec<_>>>()?;
        folder.commit(&names)?;

        for (name, (_, warnings, failures)) in names.iter().zip(&results) {
            let brief = results.len() > 1 && warnings.len() > WARNINGS;
            console.warnings(&if brief {
                vec![format!(
                    "{name}: {} kinds of warning, which the report lists",
                    warnings.len()
                )]
            } else {
                warnings.clone()
            });
            console.failures(failures);
        }
        let columns = [
            "campaign",
            "reproduced",
            "differs",
            "reconstructed",
            "arithmetic",
            "no_data",
            "other_data",
            "failed_points",
            "warnings",
        ];
        console.table(&Table::of_rows(
            &columns,
            &results
                .iter()
                .map(|result| result.0.clone())
                .collect::<Vec<_>>(),
        ))?;
        console.note(&format!(
            "the report is {}",
            self.out.join("index.html").display()
        ));
        Ok(Ending::unless(
            results.iter().any(|result| !result.2.is_empty()),
        ))
    }
}

/// Writes a commented campaign to start from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  waxfit init my.yaml && waxfit run my.yaml")]
pub struct Init {
    /// The file to write, or a folder for it; the schema for editors goes beside it
    #[arg(default_value = "campaign.yaml")]
    path: PathBuf,
}

impl Init {
    pub(super) fn run(&self, console: &Console) -> Result<Ending> {
        let is_file = !self.path.is_dir() && self.path.extension().is_some();
        let path = if is_file {
            self.path.clone()
        } else {
            self.path.join("campaign.yaml")
        };
        if path.symlink_metadata().is_ok() {
            return Err(
                Error::input("the file exists already", "name another, or remove it")
                    .in_file(&path.display().to_string()),
            );
        }
        folder::write_file(&path, include_str!("starter.yaml").into())?;
        folder::write_file(
            &path.with_file_name("campaign.schema.json"),
            schema().into(),
        )?;
        let path = path.display();
        console
            .result(&serde_json::json!({ "campaign": path.to_string() }), || {
                format!("wrote {path}; run it with: waxfit run {path}\n")
            })
            .map(|()| Ending::Done)
    }
}
