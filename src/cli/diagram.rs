//! `diagram`.

use super::Ending;
use super::console::{Console, plain};
use super::options::{Global, TableOptions};
use super::session::Out;
use crate::data::File;
use crate::error::Result;
use crate::fluid::units::{Pressure, Temperature};
use crate::load::{FluidsOf, Options};
use crate::present::diagram::figures;
use crate::present::output::Part;
use crate::present::tabulate;
use crate::report::tables::Records;
use crate::study::diagram::Request;
use std::path::PathBuf;

/// Draws the phase diagram of two or three components, and prints its eutectics and other invariants
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit diagram n-C14 n-C16 --pressure 20MPa --data datasets/milhet2005_C14_C16.csv
  waxfit diagram heptane n-C26 n-C28 --temperature 30C --model provost1998-nrtl")]
pub struct Diagram {
    /// Two components for a T-x diagram, where x is the mole fraction of the second, or three for an isotherm
    #[arg(value_name = "COMPONENT", required = true)]
    names: Vec<String>,
    /// The pressure with its unit, such as 10MPa [default: 1 atm]
    #[arg(long)]
    pressure: Option<Pressure>,
    /// A ternary's temperature, or the ends of a binary's range, such as -10C,25C [default: where the binary melts]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    temperature: Vec<Temperature>,
    /// A table of measurements to draw on it; may be repeated
    #[arg(long, value_name = "FILE")]
    data: Vec<PathBuf>,
    /// The folder for the tables and the figure
    #[arg(long, default_value = "out")]
    out: PathBuf,
    #[command(flatten)]
    table: TableOptions,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    components: &'a [String],
    failed: usize,
    invariants: Records<'a>,
    boundaries: Records<'a>,
    points: Records<'a>,
}

impl Diagram {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let session = global.session()?;
        let loader = &session.loader;
        let pressure = self.pressure.unwrap_or(Pressure::ATMOSPHERIC).mpa();
        let temperatures: Vec<f64> = self.temperature.iter().map(|own| own.kelvin()).collect();
        let request = Request::new(
            &self.names,
            pressure,
            &temperatures,
            &session.model,
            &loader.library,
        )?;
        global.check_values(&session, request.subjects.fluids.values().map(|own| &**own))?;
        let options = Options {
            reading: self.table.reading(),
            ..Options::default()
        };
        let mut points = Vec::new();
        for path in &self.data {
            points.extend(
                loader
                    .points(&[File::open(path)?], FluidsOf::Rows, &options, None)?
                    .points,
            );
        }
        let out = Out::claim(&self.out, "diagram", loader)?;
        let diagram = request.solve(&points)?;
        let mut output = tabulate::diagram(&diagram);
        output.figures = figures(&diagram, console.units);
        console.notices(&[loader.notices(), output.all_warnings()].concat());
        console.failures(&output.failures);
        let report = Report {
            components: &diagram.components,
            failed: output.failures.len(),
            invariants: Records(&output[Part::Invariants]),
            boundaries: Records(&output[Part::Main]),
            points: Records(&output[Part::Points]),
        };
        console.result(&report, || {
            plain(&output.shown(Part::Invariants, console.units))
        })?;
        out.write(&output, &[], console)?;
        Ok(Ending::unless(!output.failures.is_empty()))
    }
}
