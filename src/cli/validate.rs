//! `validate`.

use super::Ending;
use super::console::{Console, without_status};
use super::options::{FluidOptions, Global, Measured, NamedFluids};
use super::session::Out;
use crate::campaign::spec::Format;
use crate::data::{Cell, File};
use crate::error::{Error, Result};
use crate::load::Options;
use crate::present::output::Part;
use crate::present::tabulate;
use crate::report::aligned::Aligned;
use crate::report::tables::Records;
use crate::study::validate::score;
use std::path::PathBuf;

/// Scores a model on measured WATs, wax amounts or phase compositions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit validate datasets/milhet2005_C14_C16.csv --model ghafourian2026
  waxfit validate datasets/dasilva2017_curve.csv --fluids datasets/dasilva2017_fluids.csv")]
pub struct Validate {
    /// A point table: CSV, TSV, aligned text, Excel, Parquet or ThermoML; `-` reads standard input
    points: PathBuf,
    #[command(flatten)]
    fluids: NamedFluids,
    /// Use only this fluid, which is also that of the rows that name none
    #[arg(long, value_name = "NAME", requires = "fluids")]
    fluid: Option<String>,
    #[command(flatten)]
    measured: Measured,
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
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let session = global.session()?;
        let loader = &session.loader;
        let options = Options {
            chosen: self.fluid.iter().cloned().collect(),
            ..self.measured.added_to(self.options.options(loader)?)
        };
        let points = self.fluids.with(&options, |fluids| {
            loader.points(&[File::open(&self.points)?], fluids, &options, None)
        })?;
        session
            .model
            .shared
            .model
            .check_names(&loader.library, points.fluids())?;
        global.check_values(&session, points.fluids())?;
        let out = self
            .out
            .as_ref()
            .map(|out| Out::claim(out, "validate", loader))
            .transpose()?;
        let (scores, notices) = score(points, &session.model, &loader.library, console)?;
        let output = tabulate::validation(&scores, &[])?;
        let (summary, table) = (&output[Part::Main], &output[Part::Points]);
        if let Some(refused) = output.refused.as_ref().filter(|refused| refused.all) {
            let cause = format!("no point is in the model's range: {}", refused.first);
            return Err(Error::input(
                cause,
                "choose a model that covers them with --model",
            ));
        }
        console.notices(&[loader.notices(), notices, output.warnings.clone()].concat());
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
            "band",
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
        if let Some(out) = out {
            let output = tabulate::with_plots(output, &scores, &["system".into()], console.units)?;
            out.write(&output, &self.format, console)?;
        }
        Ok(Ending::unless(failed > 0))
    }
}
