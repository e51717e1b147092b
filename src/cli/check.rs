//! `check`.

use super::Ending;
use super::account::{Detail, show};
use super::console::Console;
use super::options::{FluidOptions, Global, NamedFluids};
use crate::api::jobs::plans;
use crate::campaign::plan::Campaign;
use crate::campaign::templates::Template;
use crate::data::{File, Table, files};
use crate::error::{Error, Keys, Result, notice};
use crate::report::writer::{Entry, Writer};
use crate::study::parameter_file::ParameterFile;
use indexmap::IndexMap;
use std::path::{Path, PathBuf};

/// Shows how a data file is understood, or finds the mistakes in a campaign, without computing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit check report.xlsx          what it holds, all that is assumed or left out, and each column's role and unit
  waxfit check report.xlsx --full   what each row was taken for, too
  waxfit check my.yaml
  waxfit check configs/papers --templates data    a blank table for each file that is absent")]
pub struct Check {
    /// Data files, campaigns, or folders of campaigns
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Show every fluid, column and row of a data file, and not only a summary
    #[arg(long)]
    full: bool,
    /// Write a blank table for each file that the campaigns lack into this folder
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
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
        if campaigns.is_empty() && self.templates.is_some() {
            return Err(Error::input(
                "--templates has no effect on a data file",
                "name a campaign, or leave it out",
            ));
        }
        let mut errors = Vec::new();
        for path in &data {
            errors.extend(self.data_file(path, global, console).err());
        }
        if !campaigns.is_empty() {
            errors.extend(
                check_campaigns(&campaigns, self.templates.as_deref(), global, console).err(),
            );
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

/// A file that is there already stays as it is, since it may be half filled.
fn write_templates(
    absent: IndexMap<String, Template>,
    folder: &Path,
    console: &Console,
) -> Result<()> {
    let path_of = |pattern: &str| {
        folder.join(
            Path::new(&pattern.replace(['*', '?'], "1"))
                .file_name()
                .unwrap_or_default(),
        )
    };
    let mut names: IndexMap<PathBuf, &String> = IndexMap::new();
    for pattern in absent.keys() {
        if let Some(other) = names.insert(path_of(pattern), pattern) {
            return Err(Error::input(
                format!("the blank tables of `{other}` and `{pattern}` would have one name"),
                "rename one of the two files in its campaign",
            ));
        }
    }
    let blanks = absent
        .iter()
        .map(|(pattern, template)| Entry::new(path_of(pattern), template.blank()));
    let (existing, new): (Vec<Entry>, Vec<Entry>) = blanks.partition(|entry| entry.path.exists());
    let written = new.len();
    console.notices(&Writer::reading([]).write(new)?);
    let kept = if existing.is_empty() {
        String::new()
    } else {
        format!(", and left {} that are there already", existing.len())
    };
    console.note(&format!(
        "wrote {written} blank tables to {}{kept}; external files are read from the folder that WAXFIT_EXTERNAL_DATA names, and others from their paths in the campaign",
        folder.display()
    ));
    Ok(())
}

fn check_campaigns(
    paths: &[PathBuf],
    templates: Option<&Path>,
    global: &Global,
    console: &Console,
) -> Result<()> {
    let campaigns = Campaign::find(paths)?;
    let setting = global.setting(&global.session()?)?;
    let mut rows = Vec::new();
    let mut absent = IndexMap::new();
    let mut last_error = None;
    for (campaign, plan) in campaigns.iter().zip(plans(&campaigns, |_| &setting)) {
        match plan {
            Ok(plan) => {
                console.warnings(&notice::listed(&plan.notices(), &Keys));
                absent.extend(plan.absent()?);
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
    if let Some(folder) = templates {
        write_templates(absent, folder, console)?;
    }
    console.table(&Table::of_rows(
        &["campaign", "check", "datasets", "stages", "figures"],
        &rows,
    ))
}
