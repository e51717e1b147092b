//! `tune`.

use super::Ending;
use super::console::{Console, plain};
use super::options::{Detection, FluidOptions, Global};
use super::wording::one_of;
use crate::campaign::tuning::{Order, STAGE};
use crate::data::trace::{Exotherm, Scan};
use crate::data::{File, Reading, Table};
use crate::error::Result;
use crate::fluid::units::{Pressure, Temperature};
use crate::report::tables::Records;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "DSC traces")]
pub struct ScanOptions {
    /// Which way crystallisation moves the signal, if the file does not say
    #[arg(long, value_parser = one_of::<Exotherm>())]
    exotherm: Option<Exotherm>,
    /// The rate of cooling, if the file does not say
    #[arg(long, value_name = "K_PER_MIN")]
    scan_rate: Option<f64>,
    /// The sample's mass, for a signal in mW
    #[arg(long, value_name = "MG")]
    sample_mass: Option<f64>,
    /// The heat that a gram of wax gives off [default: 200]
    #[arg(long, value_name = "J_PER_G")]
    wax_enthalpy: Option<f64>,
}

impl ScanOptions {
    pub fn scan(&self) -> Scan {
        let Self {
            exotherm,
            scan_rate,
            sample_mass,
            wax_enthalpy,
        } = *self;
        Scan {
            exotherm,
            scan_rate,
            sample_mass,
            wax_enthalpy,
        }
    }
}

/// Tunes a model to one oil's measurements, and says how far to trust it
#[derive(clap::Args)]
#[command(
    after_help = "Wax that was measured at 1 atm is taken to be the stock-tank oil's. A column `oil` may say `stock-tank` or `live` instead.

Examples:
  waxfit tune datasets/dasilva2017_fluids.csv --fluid Bim0 --measured datasets/dasilva2017_curve.csv
  waxfit tune report.xlsx --measured wat.csv dsc.txt --pressure 100bar --temperature 4C --out tuned"
)]
pub struct Tune {
    /// A fluid table, a PVT report or a simulator's fluid
    #[arg(value_name = "FLUID")]
    fluids: PathBuf,
    /// Tables of WATs, wax amounts, a wax content or saturation pressures, and DSC traces
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    measured: Vec<PathBuf>,
    /// Which fluid, if the file has several
    #[arg(long, value_name = "NAME")]
    fluid: Option<String>,
    /// The pressure that you care about; the next measurement is chosen for it [default: 10MPa for a live oil]
    #[arg(long)]
    pressure: Option<Pressure>,
    /// With a temperature, it is chosen for the amount of wax there, and else for the WAT
    #[arg(long, allow_hyphen_values = true)]
    temperature: Option<Temperature>,
    /// The folder for tuned.parameters.yaml, index.html and the campaign
    #[arg(long, default_value = "out")]
    out: PathBuf,
    /// The measurements' sheet, if they are in a workbook with several
    #[arg(long, value_name = "SHEET")]
    measured_sheet: Option<String>,
    /// Give a column of the measurements another header, or `ignore` it; may be repeated
    #[arg(long, value_name = "OLD=NEW", value_parser = super::options::assignment)]
    measured_column: Vec<(String, String)>,
    #[command(flatten)]
    detection: Detection,
    #[command(flatten)]
    options: FluidOptions,
    #[command(flatten)]
    scan: ScanOptions,
}

impl Tune {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let open = |paths: &[PathBuf]| {
            paths
                .iter()
                .map(|path| File::open(path))
                .collect::<Result<Vec<_>>>()
        };
        let setting = global.setting()?;
        let (recipe, gas) = self.options.source(global, console)?.into_recipe();
        let reading = self.options.reading();
        let columns = self.measured_column.iter().cloned().collect();
        let order = Order {
            fluids: File::open(&self.fluids)?,
            fluid: self.fluid.clone(),
            reading_of_measured: Reading {
                sheet: self.measured_sheet.clone(),
                columns,
                decimal: reading.decimal,
                ..Reading::default()
            },
            reading,
            recipe,
            gas,
            components: open(&setting.components)?,
            measured: open(&self.measured)?,
            threshold: self.detection.threshold,
            instrument: self.detection.instrument,
            scan: self.scan.scan(),
            model: setting.model,
            pressure: self.pressure.map(Pressure::mpa),
            temperature: self.temperature.map(Temperature::kelvin),
            units: global.units,
        };
        let outcome = crate::report::tuning::run(order, Some(&self.out), console)?;
        console.warnings(&outcome.folded_warnings());
        console.failures(&outcome.failures);
        let table = |part: &str| {
            outcome
                .tables
                .get(&crate::campaign::output::qualified(STAGE, part))
                .cloned()
                .unwrap_or_else(|| Table::new(0))
        };
        let [parameters, summary, points, next] = ["", "summary", "points", "next"].map(table);
        let report = serde_json::json!({
            "parameters": Records(&parameters), "summary": Records(&summary), "points": Records(&points), "next": Records(&next),
            "findings": outcome.findings, "warnings": outcome.warnings,
        });
        let findings: String = outcome
            .findings
            .iter()
            .map(|line| crate::report::printable(line) + "\n")
            .collect();
        console.result(&report, || {
            format!(
                "{}\n{}\n{findings}",
                plain(&parameters),
                plain(&outcome.units.table(&summary))
            )
        })?;
        console.note(&format!(
            "the report is {}",
            self.out.join("index.html").display()
        ));
        console.note(&format!(
            "predict with --params {}",
            self.out.join("tuned.parameters.yaml").display()
        ));
        Ok(Ending::unless(!outcome.failures.is_empty()))
    }
}
