//! `validate`.

use super::Ending;
use super::console::{Console, plain};
use super::options::{FluidOptions, Global};
use crate::campaign::inputs::check_threshold;
use crate::campaign::spec::Format;
use crate::campaign::{plots, score};

use crate::data::points::{self, Points};
use crate::data::{Cell, File, Purpose, Reading, Sheet};
use crate::error::{Error, Result};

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
/// The solid, in mass %, at which the instrument sees a WAT
    #[arg(long, value_name = "MASS_PCT", default_value_t = 0.0)]
    threshold: f64,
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
            return Err(Error::input("the flags that complete an analysis need a fluid table", "give it with --fluids"));
        }
        let (reading, file) = (self.options.reading(), File::open(&self.points)?);
        let source = self.options.source(global, console)?;
let of_fluids = Reading { range: self.fluids_range.clone(), ..self.options.reading_of_fluids(self.fluids_sheet.clone()) };
let fluids = self.fluids.as_ref().map(|path| source.fluids(path, &of_fluids, console)).transpose()?;
let sheet = Sheet::read(&file, &reading, Purpose::Points, &[])?;
Sheet::check_renamed(&reading, fluids.iter().map(|fluids| &fluids.1).chain([&sheet]))?;
let reader = source.reader(&reading);
        let points = points::read(
            &sheet,
            &file.file_name(),
            fluids.as_ref().map(|fluids| &fluids.0),
            check_threshold(self.threshold)?,
            reader,
        )?;
        console.notices(&sheet.take_notices());
        Ok(points)
    }

    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let library = global.library()?;
        let (predictors, points) = (global.predictors(&library)?, self.read(global, console)?);
        let (model, states) = (&predictors.shared.model, points.points.iter().map(|point| (&*point.fluid, point.pressure)));
        model.check_names(&library, states.clone().map(|state| state.0))?;
        console.warnings(&global.idle_values(model, &library, states.clone().map(|state| state.0)));
let assigned = (0..points.points.len()).map(|row| predictors.of_row(&points.table, row)).collect();
        let table = score::points_table(&points, &score::solve(&points, &assigned, console));
        let (summary, refused, failures) =
            (score::summary(&table, &[])?, score::named(&table, "out of range"), score::named(&table, "failed"));
        if let Some(first) = refused.first().filter(|_| refused.len() == table.len()) {
            return Err(Error::input(
                format!("no point is in the model's range: {first}"),
                "choose a model that covers them with --model",
            ));
        }
        console.warnings(&score::cautions(model, states));
        console.failures(&[failures.clone(), score::refusals(&table)?].concat());

        let overall = |column: &str| if summary.len() == 1 { summary.cell(column, 0) } else { &Cell::Empty };
        let [aad, bias, rms, max, unit] = ["aad", "bias", "rms", "max", "unit"].map(overall);
        let (failed, out_of_range) = (failures.len() + refused.len(), refused.len());
        let report = Report {
            n: table.len(),
            failed,
            out_of_range,
            aad,
            bias,
            rms,
            max,
            unit,
            summary: Records(&summary),
            points: Records(&table),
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
        console.result(&report, || format!("{}\n{}", plain(&shown), plain(&summary)))?;
        if let Some(out) = &self.out {
            let (tables, figures) = ([("", &summary), ("points", &table)], plots::deviations(&table, &["system".into()])?);
            folder::write_files(out, &bundle::command_files("validate", tables, &figures, &self.format)?)?;
        }
        Ok(Ending::unless(failed > 0))
    }
}
