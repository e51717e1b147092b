//! `tune`.

use super::Ending;
use super::console::{Console, plain};
use super::options::{FluidOptions, Global, Measured};
use super::wording::one_of;
use crate::api::jobs::{self, Destination, TUNED_OIL};
use crate::campaign::tuning::{Order, STAGE};
use crate::data::trace::{Exotherm, Scan};
use crate::data::values::Expression;
use crate::data::{File, Reading};
use crate::error::{Result, notice};
use crate::fluid::units::{Pressure, Temperature};
use crate::load::Options;
use crate::present::output::Part;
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
    /// A fluid table, a PVT report, a simulator's fluid or a tuned oil's file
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
    /// The cells that hold the measurements, such as B10:I63
    #[arg(long, value_name = "CELLS")]
    measured_range: Option<String>,
    /// The encoding of the measurements [default: detected]
    #[arg(long, value_name = "ENCODING")]
    measured_encoding: Option<String>,
    /// Give a column of the measurements another header, or `ignore` it; may be repeated
    #[arg(long, value_name = "OLD=NEW", value_parser = super::options::assignment)]
    measured_column: Vec<(String, String)>,
    /// A formula of the measurements' columns that multiplies each one's cost
    #[arg(long, value_name = "FORMULA")]
    weight: Option<String>,
    /// The standard uncertainty of the measurements that state none, in K, MPa or mass %, whatever their file's units
    #[arg(long)]
    uncertainty: Option<f64>,
    #[command(flatten)]
    how: Measured,
    #[command(flatten)]
    options: FluidOptions,
    #[command(flatten)]
    scan: ScanOptions,
}

impl Tune {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let session = global.session()?;
        let options = Options {
            chosen: self.fluid.iter().cloned().collect(),
            weight: self.weight.clone().map(Expression),
            uncertainty: self.uncertainty,
            ..self.how.added_to(self.options.options(&session.loader)?)
        };
        let (of_fluids, of_measured) = options.for_tuning(Reading {
            sheet: self.measured_sheet.clone(),
            range: self.measured_range.clone(),
            encoding: self.measured_encoding.clone(),
            columns: self.measured_column.iter().cloned().collect(),
            ..Reading::default()
        });
        let setting = global.setting(&session)?;
        let order = Order {
            fluids: File::open(&self.fluids)?,
            of_fluids,
            measured: self
                .measured
                .iter()
                .map(|path| File::open(path))
                .collect::<Result<_>>()?,
            of_measured,
            components: setting.components,
            scan: self.scan.scan(),
            model: setting.model,
            pressure: self.pressure.map(Pressure::mpa),
            temperature: self.temperature.map(Temperature::kelvin),
            units: global.units,
        };
        let outcome = jobs::tune(
            order,
            setting.read,
            Some(Destination::plain(&self.out)),
            console,
        )?;
        let notices = [session.loader.notices(), outcome.warnings.clone()].concat();
        console.notices(&notices);
        console.failures(&outcome.failures);
        let [parameters, summary, points, next] =
            [Part::Main, Part::Summary, Part::Points, Part::Next]
                .map(|part| outcome.table(STAGE, part));
        let report = serde_json::json!({
            "parameters": Records(&parameters), "summary": Records(&summary), "points": Records(&points), "next": Records(&next),
            "findings": outcome.findings, "warnings": notice::listed(&notices, &console.flags),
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
            "the tuned oil is {}; give it wherever a fluid goes",
            self.out.join(TUNED_OIL).display()
        ));
        Ok(Ending::unless(!outcome.failures.is_empty()))
    }
}
