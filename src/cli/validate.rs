//! `validate`.

use super::Ending;
use super::console::{Console, without_status};
use super::options::{FluidOptions, Global};

use crate::campaign::spec::Format;
use crate::campaign::{plots, tabulate};
use crate::data::{Cell, File, Purpose, Reading, Sheet};
use crate::data::{Points, points};
use crate::error::{Error, Result};
use crate::study::validate::{cautions_at, validate};

use crate::report::aligned::Aligned;
use crate::report::tables::Records;
use crate::report::{bundle, folder};
use std::path::PathBuf;

/// Scores a model on measured WATs, wax amounts or phase compositions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit validate datasets/milhet2005_C14_C16.csv --model ghafourian2026
  waxfit validate datasets/dasilva2017_curve.csv --fluids datasets/dasilva2017_fluids.csv")]
pub struct Validate {
    /// A point table: CSV, TSV, aligned text, Excel, Parquet or ThermoML; `-` reads standard input
    points: PathBuf,
    /// The table of the fluids that the points name
    #[arg(long, value_name = "FILE")]
    fluids: Option<PathBuf>,
    /// That table's sheet, if it is a workbook with several
    #[arg(long, value_name = "SHEET", requires = "fluids")]
    fluids_sheet: Option<String>,
    /// That table's cells, such as B10:I63
    #[arg(long, value_name = "CELLS", requires = "fluids")]
    fluids_range: Option<String>,
    #[command(flatten)]
    detection: super::options::Detection,
    /// Also write the deviation tables and figures into this folder
    #[arg(long)]
    out: Option<PathBuf>,
    /// Formats to write there besides CSV and Markdown
    #[arg(long, value_delimiter = ',', requires = "out", value_parser = super::wording::one_of::<Format>())]
    format: Vec<Format>,
    #[command(flatten)]
    options: FluidOptions,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    n: usize,
    /// Counts the points that are out of range too.
    failed: usize,
    out_of_range: usize,
    /// Null if the points are in several units; `summary` then has each.
    aad: &'a Cell,
    bias: &'a Cell,
    rms: &'a Cell,
    max: &'a Cell,
    unit: &'a Cell,
    summary: Records<'a>,
    points: Records<'a>,
}

impl Validate {
    fn read(&self, global: &Global, console: &Console) -> Result<Points> {
        if self.fluids.is_none() && self.options.completes() {
            return Err(Error::input(
                "the flags that complete an analysis need a fluid table",
                "give it with --fluids",
            ));
        }
        let (reading, file) = (self.options.reading(), File::open(&self.points)?);
        let source = self.options.source(global, console)?;
        let of_fluids = Reading {
            range: self.fluids_range.clone(),
            ..self.options.reading_of_fluids(self.fluids_sheet.clone())
        };
        let fluids = self
            .fluids
            .as_ref()
            .map(|path| source.fluids(path, &of_fluids, console))
            .transpose()?;
        let (sheet, file_name) = (
            Sheet::read(&file, &reading, Purpose::Points, &[])?,
            file.file_name(),
        );
        drop(file);
        Sheet::check_renamed(
            &reading,
            fluids.iter().map(|fluids| &fluids.1).chain([&sheet]),
        )?;
        let reader = source.reader(&reading);
        let points = points::read(
            &sheet,
            &file_name,
            fluids.as_ref().map(|fluids| &fluids.0),
            self.detection.wat()?,
            reader,
        )?;
        console.notices(&sheet.take_notices());
        Ok(points)
    }

    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let library = global.library()?;
        let (predictors, points) = (global.predictors(&library)?, self.read(global, console)?);
        let model = &predictors.shared.model;
        let fluids = points.points.iter().map(|point| &*point.fluid);
        model.check_names(&library, fluids.clone())?;
        console.warnings(&global.idle_values(model, &library, fluids));
        let cautions = cautions_at(model, &points);
        let scores = validate(&points, &predictors.assign(&points.table), console);
        drop(points);
        let output = tabulate::validation(&scores, &[])?;
        let units = { scores }.units;
        let (summary, table) = (&output.tables[""], &output.tables["points"]);
        if let Some(refused) = output.refused.as_ref().filter(|refused| refused.all) {
            let cause = format!("no point is in the model's range: {}", refused.first);
            return Err(Error::input(
                cause,
                "choose a model that covers them with --model",
            ));
        }
        console.warnings(&cautions);
        console.warnings(&output.warnings);
        let refusals = output.refused.iter().flat_map(|refused| &refused.reasons);
        let unsolved: Vec<_> = output.failures.iter().chain(refusals).cloned().collect();
        console.failures(&unsolved);

        let overall = |column: &str| {
            if summary.len() == 1 {
                summary.cell(column, 0)
            } else {
                &Cell::Empty
            }
        };
        let [aad, bias, rms, max, unit] = ["aad", "bias", "rms", "max", "unit"].map(overall);
        let out_of_range = output.refused.as_ref().map_or(0, |refused| refused.rows);
        let failed = output.failures.len() + out_of_range;
        let report = Report {
            n: table.len(),
            failed,
            out_of_range,
            aad,
            bias,
            rms,
            max,
            unit,
            summary: Records(summary),
            points: Records(table),
        };
        let columns = [
            "line",
            "system",
            "solute_fraction",
            "T_K",
            "P_MPa",
            "measured",
            "calculated",
            "deviation",
            "low",
            "high",
            "unit",
            "form",
            "status",
        ];
        let shown = table.select(&columns)?;
        let shown = if failed == 0 {
            without_status(&shown)
        } else {
            shown
        };
        console.result(&report, || {
            let [points, summary] =
                [&shown, summary].map(|table| Aligned::of(&console.units.table(table)));
            std::fmt::from_fn(move |f| write!(f, "{points}\n{summary}"))
        })?;
        if let Some(out) = &self.out {
            let tables = [("", summary), ("points", table)];
            let figures = plots::deviations(table, &units, &["system".into()])?;
            let figures: Vec<_> = figures
                .into_iter()
                .map(|(name, figure)| (name, console.units.figure(figure)))
                .collect();
            let figures = figures.iter().map(|(name, figure)| (name, figure));
            folder::write_files(
                out,
                &bundle::command_files("validate", tables, figures, &self.format)?,
            )?;
        }
        Ok(Ending::unless(failed > 0))
    }
}
