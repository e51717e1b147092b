//! `export`.

use super::Ending;
use super::console::Console;
use super::options::Global;
use super::predict::Input;
use crate::data::Dimension;
use crate::error::{Choice, Error, Result, message};
use crate::fluid::units::{Pressure, Temperature};
use crate::report::writer::{Entry, Writer};
use crate::report::{olga, tables};
use crate::study::wax_table::Extent;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// OLGA's wax table, with the same grid beside it as CSV
    OlgaWax,
    /// The grid alone
    Csv,
}

/// Writes a wax table for a pipeline simulator
#[derive(clap::Args)]
#[command(after_help = "Examples:
  waxfit export datasets/dasilva2017_fluids.csv --fluid Bim0 --format olga-wax --out bim0.wax
  waxfit export tuned/tuned.parameters.yaml --percentile 90 --out p90.wax
  waxfit export tuned/tuned.parameters.yaml --lumps 10 --adaptive-pressures --out oil.wax")]
pub struct Export {
    #[arg(long, default_value = "olga-wax")]
    format: Format,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Write this percentile of the cloud point and the wax in place of the best estimate, which is 50; 90 is waxier
    #[arg(long)]
    percentile: Option<f64>,
    /// The lowest pressure [default: 1 atm]
    #[arg(long)]
    min_pressure: Option<Pressure>,
    /// The highest pressure [default: 30MPa]
    #[arg(long)]
    max_pressure: Option<Pressure>,
    /// The lowest temperature [default: -20C]
    #[arg(long, allow_hyphen_values = true)]
    min_temperature: Option<Temperature>,
    /// The highest temperature [default: 80C, or 5 K above the highest cloud point]
    #[arg(long, allow_hyphen_values = true)]
    max_temperature: Option<Temperature>,
    /// How many pressures, and how many temperatures [default: 30]
    #[arg(long)]
    points: Option<usize>,
    /// Put a pressure at the bubble point, and more of them where the cloud point moves
    #[arg(long)]
    adaptive_pressures: bool,
    /// Lump the chains into this many wax components
    #[arg(long, value_name = "COUNT")]
    lumps: Option<usize>,
    #[command(flatten)]
    input: Input,
}

/// How the grid's CSV begins.
const GRID_HEADER: &[u8] = b"P_MPa,T_K,T_C,cloud_point_C,";

impl Export {
    /// The grid's place beside OLGA's table. A CSV of that name may be the fluid itself, or anything else of the user's.
    fn beside(&self, writer: &Writer) -> PathBuf {
        let usual = self.out.with_extension("csv");
        let is_free =
            std::fs::read(&usual).map_or(true, |earlier| earlier.starts_with(GRID_HEADER));
        if is_free && usual != self.out && !writer.reads(&usual) {
            usual
        } else {
            self.out.with_extension("grid.csv")
        }
    }

    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let Self {
            percentile,
            min_pressure,
            max_pressure,
            min_temperature,
            max_temperature,
            points,
            adaptive_pressures,
            lumps,
            ..
        } = *self;
        let extent = Extent {
            percentile,
            min_pressure,
            max_pressure,
            min_temperature,
            max_temperature,
            points,
            adaptive_pressures,
            lumps,
        };
        let (subjects, loader) = self.input.subjects(extent.pressures()?, global)?;
        if subjects.fluids.len() != 1 {
            return Err(Error::input(
                "a wax table is of one fluid, and the file has several",
                message!["choose one with ", Choice::Fluid],
            ));
        }
        let writer = Writer::reading(loader.paths());
        let of_grid = if self.format == Format::Csv {
            self.out.clone()
        } else {
            self.beside(&writer)
        };
        writer.check(&self.out)?;
        writer.check(&of_grid)?;
        let (table, cautions) = extent.calculate(
            subjects.name(0),
            subjects.predictor(0)?,
            &subjects.fluids[0],
            &loader.library,
            console,
        )?;
        let grid = table.grid();
        let mut entries = vec![Entry::new(&of_grid, tables::csv(&grid)?)];
        if self.format == Format::OlgaWax {
            entries.push(Entry::new(&self.out, olga::wax_table(&table)));
        }
        console.notices(
            &[
                loader.notices(),
                subjects.notices(),
                cautions,
                writer.write(entries)?,
            ]
            .concat(),
        );
        if self.format == Format::OlgaWax {
            console.note(&format!(
                "wrote {}, and the same grid to {}",
                self.out.display(),
                of_grid.display()
            ));
        }
        let isobars = grid.take(
            &(0..grid.len())
                .step_by(table.temperatures.len())
                .collect::<Vec<_>>(),
        );
        let mut cloud_points = isobars.select(&["P_MPa"])?;
        cloud_points.fill("wat_K", table.cloud_points.iter().copied());
        cloud_points.mark(&["P_MPa"], Dimension::Pressure);
        cloud_points.mark(&["wat_K"], Dimension::Temperature);
        console
            .result(&tables::Records(&cloud_points), || {
                super::console::plain(&console.units.table(&cloud_points))
            })
            .map(|()| Ending::Done)
    }
}
