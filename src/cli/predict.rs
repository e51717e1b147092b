//! `wat`, `curve`, `envelope` and `characterise`.

use super::Ending;
use super::console::{Console, plain, without_status};
use super::options::{FluidOptions, Global};
use super::session::Out;
use crate::data::{File, fluids};
use crate::error::{Error, Result};
use crate::fluid::units::{P0, Pressure, Temperature};
use crate::load::{Loader, Options};
use crate::math::linspace;
use crate::present::output::{Output, Part};
use crate::present::{plots, tabulate};
use crate::report::tables::Records;
use crate::study::method::check_count;
use crate::study::predict::{self, Subjects};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Input {
    /// A fluid table, a PVT report, a simulator's fluid or a tuned oil's file; `-` reads standard input
    fluids: PathBuf,
    /// Use only this fluid of the table; may be repeated
    #[arg(long = "fluid", value_name = "NAME")]
    chosen: Vec<String>,
    #[command(flatten)]
    options: FluidOptions,
}

impl Input {
    /// With the loader, which knows what was read and assumed.
    pub fn subjects(&self, pressures: Vec<f64>, global: &Global) -> Result<(Subjects, Loader)> {
        let session = global.session()?;
        let loader = &session.loader;
        let options = Options {
            chosen: self.chosen.clone(),
            ..self.options.options(loader)?
        };
        let fluids = loader.fluids(Default::default(), &[File::open(&self.fluids)?], &options)?;
        let subjects = Subjects::new(&session.model, fluids, pressures, &loader.library)?;
        global.check_values(&session, subjects.fluids.values().map(|fluid| &**fluid))?;
        Ok((subjects, session.loader))
    }

    /// Prints the main table. A model that covers nothing of what was asked is bad input.
    fn report(&self, output: &Output, loader: &Loader, console: &Console) -> Result<Ending> {
        let table = &output[Part::Main];
        if let Some(refused) = output.refused.as_ref().filter(|refused| refused.all) {
            return Err(Error::input(
                refused.first.clone(),
                "choose a model that covers it with --model",
            )
            .in_file(&self.fluids.display().to_string()));
        }
        console.notices(&[loader.notices(), output.all_warnings()].concat());
        console.failures(&output.failures);
        let incomplete = !output.failures.is_empty() || output.refused.is_some();
        let all_ok = table
            .get("reason")
            .is_none_or(crate::data::Column::is_blank);
        console.result(&Records(table), || {
            plain(&console.units.table(&if all_ok {
                without_status(table)
            } else {
                table.clone()
            }))
        })?;
        Ok(Ending::unless(incomplete))
    }
}

/// With the fluids as the model saw them.
fn with_fluids(output: Output, subjects: &Subjects) -> Result<Output> {
    Ok(output.with(Part::Fluid, fluids::compositions(&subjects.modelled()?)))
}

fn in_mpa(pressures: &[Pressure]) -> Vec<f64> {
    if pressures.is_empty() {
        vec![P0]
    } else {
        pressures.iter().map(|pressure| pressure.mpa()).collect()
    }
}

/// Prints the wax appearance temperature of each fluid
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit wat datasets/dasilva2017_fluids.csv --pressure 0.1MPa,50MPa
  waxfit wat datasets/kurniawan2013_nparaffins.csv --molar-mass 162.9 --threshold 0.1")]
pub struct Wat {
    /// Pressures with their unit, such as 10MPa or 50barg [default: 1 atm]
    #[arg(long, value_delimiter = ',')]
    pressure: Vec<Pressure>,
    #[command(flatten)]
    detection: super::options::Detection,
    #[command(flatten)]
    input: Input,
}

impl Wat {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let (subjects, loader) = self.input.subjects(in_mpa(&self.pressure), global)?;
        let wat = self.detection.wat()?;
        self.input.report(
            &tabulate::wats(&subjects, &subjects.wats(wat)?),
            &loader,
            console,
        )
    }
}

/// Prints and draws the amount of wax against temperature or pressure
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit curve datasets/dasilva2017_fluids.csv --fluid Bim0 --from 40C --to -10C
  waxfit curve datasets/dasilva2017_fluids.csv --temperature 300K --from 0.1MPa --to 100MPa")]
pub struct Curve {
    /// The first temperature or pressure, with its unit [default: just above the WAT]
    #[arg(long, allow_hyphen_values = true, requires = "to")]
    from: Option<String>,
    /// The last one [default: 60 K below the WAT]
    #[arg(long, allow_hyphen_values = true)]
    to: Option<String>,
    /// How many points lie along the curve
    #[arg(long, default_value_t = 61)]
    points: usize,
    /// Pressures at which to calculate [default: 1 atm]
    #[arg(long, value_delimiter = ',')]
    pressure: Vec<Pressure>,
    /// Temperatures at which to calculate, in place of a range of them
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    temperature: Vec<Temperature>,
    /// The folder for the tables, with the phases' compositions, and the figures
    #[arg(long, default_value = "out")]
    out: PathBuf,
    #[command(flatten)]
    input: Input,
}

impl Curve {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let (points, listed): (_, Vec<f64>) = (
            check_count(crate::error::Choice::Points, self.points, 2)?,
            self.temperature.iter().map(|t| t.kelvin()).collect(),
        );
        let (mut pressures, mut ends) = (in_mpa(&self.pressure), [None; 2]);
        match (&self.to, listed.is_empty()) {
            (Some(to), false) if self.pressure.is_empty() => {
                pressures = linspace(
                    self.from
                        .as_ref()
                        .map_or(Ok(Pressure::ATMOSPHERIC), |from| from.parse())?
                        .mpa(),
                    to.parse::<Pressure>()?.mpa(),
                    points,
                )
            }
            (Some(to), true) if to.parse::<Pressure>().is_err() => {
                ends = [
                    self.from
                        .as_ref()
                        .map(|from| from.parse::<Temperature>())
                        .transpose()?,
                    Some(to.parse()?),
                ]
            }
            (Some(_), _) => {
                return Err(Error::input(
                    "the range does not fit the other flags",
                    "give a range of temperatures with --pressure, or a range of pressures with --temperature",
                ));
            }
            (None, _) => {}
        }
        let temperatures = |wat: &dyn Fn() -> f64| match ends {
            _ if !listed.is_empty() => listed.clone(),
            [from, Some(to)] => linspace(
                from.map_or_else(|| predict::below(wat(), 2)[0], Temperature::kelvin),
                to.kelvin(),
                points,
            ),
            _ => predict::below(wat(), points),
        };
        let (subjects, loader) = self.input.subjects(pressures, global)?;
        let out = Out::claim(&self.out, "curve", &loader)?;
        let mut output = tabulate::curve(&subjects, &subjects.curve(&temperatures)?);
        let ending = self.input.report(&output, &loader, console)?;
        output.figures = plots::curve(&output, console.units)?;
        out.write(&with_fluids(output, &subjects)?, &[], console)
            .map(|()| ending)
    }
}

/// Prints and draws the WAT line, with the bubble and dew lines
#[derive(clap::Args)]
#[command(after_help = "Example:
  waxfit envelope datasets/dasilva2017_fluids.csv --fluid Bim0 --gas methane --gas-mole-pct 40")]
pub struct Envelope {
    /// The highest pressure
    #[arg(long, default_value = "50MPa")]
    max_pressure: Pressure,
    /// The highest temperature at which bubble and dew points are sought [default: 150 K above the WAT]
    #[arg(long)]
    max_temperature: Option<Temperature>,
    /// How many points lie along the WAT line
    #[arg(long, default_value_t = 51)]
    points: usize,
    #[command(flatten)]
    detection: super::options::Detection,
    /// The folder for the table and the figure
    #[arg(long, default_value = "out")]
    out: PathBuf,
    #[command(flatten)]
    input: Input,
}

impl Envelope {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let pressures = linspace(
            P0,
            self.max_pressure.mpa(),
            check_count(crate::error::Choice::Points, self.points, 2)?,
        );
        let (subjects, loader) = self.input.subjects(pressures, global)?;
        let out = Out::claim(&self.out, "envelope", &loader)?;
        let temperatures = |wat: &dyn Fn() -> f64| {
            let usual = predict::around(wat());
            self.max_temperature.map_or(usual.clone(), |highest| {
                linspace(usual[0], highest.kelvin(), 2 * usual.len())
            })
        };
        let wat = self.detection.wat()?;
        let mut output = tabulate::envelope(&subjects, &subjects.envelope(wat, &temperatures)?);
        let ending = self.input.report(&output, &loader, console)?;
        output.figures = plots::envelope(&output, console.units)?;
        out.write(&with_fluids(output, &subjects)?, &[], console)
            .map(|()| ending)
    }
}

/// Prints each fluid as the models see it, after its analysis is completed
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  waxfit characterise datasets/kurniawan2013_nparaffins.csv --molar-mass 162.9"
)]
pub struct Characterise {
    /// Print CSV, which waxfit reads back as a fluid table
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    input: Input,
}

impl Characterise {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let (subjects, loader) = self.input.subjects(vec![P0], global)?;
        let mut notices = [loader.notices(), subjects.notices()].concat();
        notices.retain(|notice| notice.kind != crate::error::Kind::Extrapolated);
        console.notices(&notices);
        let table = fluids::compositions(&subjects.modelled()?);
        if self.csv {
            console.text(&String::from_utf8_lossy(&crate::report::tables::csv(
                &table,
            )?))
        } else {
            console.table(&table)
        }
        .map(|()| Ending::Done)
    }
}
