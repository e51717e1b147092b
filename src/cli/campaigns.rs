//! `run` and `init`.

use super::Ending;
use super::console::Console;
use super::options::Global;
use crate::api::jobs::{self, Destination};
use crate::campaign::claims::Status;
use crate::campaign::outcome::Outcome;
use crate::campaign::plan::Campaign;
use crate::campaign::spec::{Format, Spec};
use crate::data::{Cell, Table};
use crate::error::{Error, Keys, Result, notice};
use crate::report::writer::{Entry, Writer};
use std::path::PathBuf;

/// Warnings of one campaign beyond this many are only in the report, if several campaigns run.
const WARNINGS: usize = 3;

pub fn schema() -> String {
    serde_json::to_string_pretty(&schemars::schema_for!(Spec)).unwrap_or_default() + "\n"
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

/// Prints what went wrong in a campaign, and returns its row of the overview.
fn report(outcome: &Outcome, is_alone: bool, console: &Console) -> Vec<Cell> {
    let name = &outcome.name;
    if !outcome.resumed.is_empty() {
        console.note(&format!(
            "{name}: resumed with these stages finished: {}",
            outcome.resumed.join(", ")
        ));
    }
    let own = |lines: &[String]| {
        lines
            .iter()
            .map(|line| format!("{name}: {line}"))
            .collect::<Vec<_>>()
    };
    let mut warnings = notice::folded(&outcome.warnings, &Keys);
    if !is_alone && warnings.len() > WARNINGS {
        warnings = vec![format!(
            "{} kinds of warning, which the report lists",
            warnings.len()
        )];
    }
    console.warnings(&own(&warnings));
    console.failures(&own(&outcome.failures));
    let claims = Status::ALL.map(|status| {
        outcome
            .claims
            .iter()
            .filter(|claim| claim.status == status)
            .count()
    });
    let counts = claims.into_iter().chain([
        outcome.failures.len(),
        notice::listed(&outcome.warnings, &Keys).len(),
    ]);
    std::iter::once(name.as_str().into())
        .chain(counts.map(Cell::from))
        .collect()
}

impl Run {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let campaigns = Campaign::find(&self.campaigns)?;
        let setting = global.setting(&global.session()?)?;
        let out = Destination {
            folder: &self.out,
            formats: &self.format,
            waiting: &|| {
                console.note(&format!(
                    "waiting for another run to finish with {}",
                    self.out.display()
                ))
            },
        };
        let (outcomes, notices) = jobs::run(&campaigns, &setting, Some(out), console)?;
        console.notices(&notices);
        let rows: Vec<_> = outcomes
            .iter()
            .map(|outcome| report(outcome, outcomes.len() == 1, console))
            .collect();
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
        console.table(&Table::of_rows(&columns, &rows))?;
        console.note(&format!(
            "the report is {}",
            self.out.join("index.html").display()
        ));
        Ok(Ending::unless(
            outcomes.iter().any(|outcome| !outcome.failures.is_empty()),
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
        let entries = vec![
            Entry::new(&path, include_str!("starter.yaml")),
            Entry::new(path.with_file_name("campaign.schema.json"), schema()),
        ];
        console.notices(&Writer::default().write(entries)?);
        let path = path.display();
        console
            .result(&serde_json::json!({ "campaign": path.to_string() }), || {
                format!("wrote {path}; run it with: waxfit run {path}\n")
            })
            .map(|()| Ending::Done)
    }
}
