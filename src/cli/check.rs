//! `check`.

use super::Ending;
use super::console::{Console, plain};
use super::options::{FluidOptions, Global, NamedFluids};
use crate::api::jobs::plans;
use crate::campaign::plan::Campaign;
use crate::data::understanding::Understanding;
use crate::data::{File, Table, files};
use crate::error::{Error, Keys, Result, notice};
use crate::report::tables::Records;
use crate::study::parameter_file::ParameterFile;
use serde_json::json;
use std::path::{Path, PathBuf};

/// Shows how a data file is understood, or finds the mistakes in a campaign, without computing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit check report.xlsx   its format, each column's role and unit, each row's component, and all that is assumed
  waxfit check my.yaml")]
pub struct Check {
    /// Data files, campaigns, or folders of campaigns
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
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
        show(&file.name, &understood, console)?;
        understood.refusal.map_or(Ok(()), Err)
    }
}

fn show(file: &str, understood: &Understanding, console: &Console) -> Result<()> {
    let Understanding {
        format,
        block,
        kind,
        columns,
        rows,
        fluids,
        notices,
        ..
    } = understood;
    let mut roles = Table::new(columns.len());
    roles.fill("column", columns.iter().map(|(header, _)| header.as_str()));
    roles.fill(
        "role",
        columns
            .iter()
            .map(|(_, role)| role.as_ref().map_or("not used", |role| &role.meaning)),
    );
    roles.fill(
        "unit",
        columns
            .iter()
            .map(|(_, role)| role.as_ref().map(|role| role.unit.as_str())),
    );
    let mut meanings = Table::new(rows.len());
    meanings.fill("line", rows.iter().map(|row| row.line));
    meanings.fill("fluid", rows.iter().map(|row| row.fluid.as_str()));
    meanings.fill("written", rows.iter().map(|row| row.written.as_str()));
    meanings.fill("read_as", rows.iter().map(|row| row.meaning.as_str()));
    let mut completed = crate::data::fluids::describe(fluids);
    completed.fill(
        "components",
        fluids.values().map(|fluid| fluid.components.len()),
    );
    let notices = notice::listed(notices, &console.flags);
    let report = json!({
        "file": file, "format": format, "block": block, "holds": kind.name(), "columns": Records(&roles), "rows": Records(&meanings),
        "fluids": Records(&completed), "notices": notices,
    });
    console.result(&report, || {
        let printable = crate::report::printable;
        let tables = [&roles, &meanings, &completed]
            .into_iter()
            .filter(|table| table.len() > 0)
            .map(|table| plain(table) + "\n");
        let said: String = notices
            .iter()
            .map(|notice| format!("- {}\n", printable(notice)))
            .collect();
        let said = if said.is_empty() {
            "Nothing was assumed or left out.\n".into()
        } else {
            format!("Assumed or left out:\n{said}")
        };
        format!(
            "file:   {}\nformat: {format}\nblock:  {}\nholds:  {}\n\n{}{said}",
            printable(file),
            printable(block),
            kind.name(),
            tables.collect::<String>()
        )
    })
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
