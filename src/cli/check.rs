//! `check`.

use super::Ending;
use super::account::{Detail, show};
use super::console::Console;
use super::options::{FluidOptions, Global, NamedFluids};
use crate::api::jobs::plans;
use crate::campaign::plan::Campaign;
use crate::data::{File, Table, files};
use crate::error::{Error, Keys, Result, notice};
use crate::study::parameter_file::ParameterFile;
use std::path::{Path, PathBuf};

/// Shows how a data file is understood, or finds the mistakes in a campaign, without computing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit check report.xlsx          what it holds, all that is assumed or left out, and each column's role and unit
  waxfit check report.xlsx --full   what each row was taken for, too
  waxfit check my.yaml")]
pub struct Check {
    /// Data files, campaigns, or folders of campaigns
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Show every fluid, column and row of a data file, and not only a summary
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    fluids: NamedFluids,
    #[command(flatten)]
    options: FluidOptions,
}

fn is_campaign(path: &Path) -> bool {
    let is_shipped_folder = !path.exists() && path.extension().is_none() && path != Path::new("-");
    path.is_dir()
        || is_shipped_folder
        || files::has_extension(path, &["yaml", "yml"])
            && !File::open(path).is_ok_and(|file| ParameterFile::is_in(&file))
}

impl Check {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let (campaigns, data): (Vec<PathBuf>, Vec<PathBuf>) = self
            .paths
            .iter()
            .cloned()
            .partition(|path| is_campaign(path));
        if data.is_empty()
            && (self.fluids.fluids.is_some()
                || !self.options.options(&global.session()?.loader)?.is_plain())
        {
            return Err(Error::input(
                "the flags that read or complete a table have no effect on a campaign",
                "give them as keys of its datasets",
            ));
        }
        let mut errors = Vec::new();
        for path in &data {
            errors.extend(self.data_file(path, global, console).err());
        }
        if !campaigns.is_empty() {
            errors.extend(check_campaigns(&campaigns, global, console).err());
        }
        let last = errors.pop();
        errors.iter().for_each(|earlier| console.error(earlier));
        last.map_or(Ok(Ending::Done), Err)
    }

    fn data_file(&self, path: &Path, global: &Global, console: &Console) -> Result<()> {
        let super::session::Session { loader, model, .. } = global.session()?;
        let options = self.options.options(&loader)?;
        let file = File::open(path)?;
        let understood = self.fluids.with(&options, |fluids| {
            loader.understand(&file, fluids, &options)
        })?;
        let understood = crate::study::predict::in_edition_of(&model, understood, &loader.library)?;
        let detail = if self.full {
            Detail::Full
        } else {
            Detail::Summary
        };
        show(&file.name, &understood, detail, console)?;
        understood.refusal.map_or(Ok(()), Err)
    }
}

fn check_campaigns(paths: &[PathBuf], global: &Global, console: &Console) -> Result<()> {
    let campaigns = Campaign::find(paths)?;
    let setting = global.setting(&global.session()?)?;
    let mut rows = Vec::new();
    let mut last_error = None;
    for (campaign, plan) in campaigns.iter().zip(plans(&campaigns, |_| &setting)) {
        match plan {
            Ok(plan) => {
                console.warnings(&notice::listed(&plan.notices(), &Keys));
                let spec = &campaign.spec;
                rows.push(vec![
                    campaign.file().into(),
                    "ok".into(),
                    spec.datasets.len().into(),
                    spec.stages.len().into(),
                    spec.figures.len().into(),
                ]);
            }
            Err(error) => last_error
                .replace(error)
                .iter()
                .for_each(|earlier| console.error(earlier)),
        }
    }
    last_error.map_or(Ok(()), Err)?;
    console.table(&Table::of_rows(
        &["campaign", "check", "datasets", "stages", "figures"],
        &rows,
    ))
}
