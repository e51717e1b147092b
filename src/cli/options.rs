//! The flags that several commands share.

use super::wording::one_of;
use crate::data::{Decimal, File, Reading};
use crate::error::Result;
use crate::fluid::recipe::{Distribution, Recipe};
use crate::fluid::units::{self, Unit};
use crate::load::{FluidsOf, Loader, Options};
use std::path::PathBuf;

pub fn assignment(text: &str) -> Result<(String, String), String> {
    text.rsplit_once('=')
        .map(|(name, value)| (name.trim().into(), value.trim().into()))
        .ok_or("write it as NAME=VALUE".into())
}

pub fn number(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or(format!("`{text}` is not a number"))
}

pub fn numeric_assignment(text: &str) -> Result<(String, f64), String> {
    assignment(text).and_then(|(name, value)| Ok((name, number(&value)?)))
}

fn gas_oil_ratio(text: &str) -> Result<f64, String> {
    let in_sm3 = |(value, unit): (f64, String)| match unit.to_lowercase().replace('³', "3").as_str()
    {
        "" | "sm3/sm3" | "m3/m3" => Some(value),
        "scf/bbl" | "scf/stb" => Some(value * units::SCF_PER_BARREL),
        "mscf/bbl" | "mscf/stb" => Some(1e3 * value * units::SCF_PER_BARREL),
        _ => None,
    };
    units::number_and_unit(text)
        .and_then(in_sm3)
        .ok_or("write it like 90, 90Sm3/Sm3 or 500scf/bbl".into())
}

fn density(text: &str) -> Result<f64, String> {
    let in_g_cm3 =
        |(value, unit): (f64, String)| match unit.to_lowercase().trim_start_matches(['°', ' ']) {
            "" => Some(value),
            "api" => Some(units::density_of_api(value)),
            unit => Unit::density(unit).map(|unit| unit.convert(value)),
        };
    units::number_and_unit(text)
        .and_then(in_g_cm3)
        .ok_or("write it like 0.85, 850kg/m3 or 35API".into())
}

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub struct Global {
    /// A preset; `waxfit models` lists them [default: polymorph]
    #[arg(long, global = true, value_name = "PRESET")]
    pub model: Option<String>,
    /// Set a model parameter; may be repeated
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = numeric_assignment)]
    pub set: Vec<(String, f64)>,
    /// A parameter file that a fit wrote; predictions then carry 95 % intervals
    #[arg(long, global = true, value_name = "FILE")]
    pub params: Option<PathBuf>,
    /// The group to use, if that fit had several
    #[arg(long, global = true, value_name = "LABEL", requires = "params")]
    pub group: Option<String>,
    /// A table of components to add to the library; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    pub components: Vec<PathBuf>,
    /// Threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The units of figures and printed tables: `metric` (°C, bar), `field` (°F, psia), or a pair such as C,psia [default: K,MPa]
    #[arg(long, global = true)]
    pub units: Option<crate::present::units::Units>,
    /// Print results as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Print each iteration of the solvers and the fits on standard error; add --threads 1 to keep them in order
    #[arg(long, global = true)]
    pub trace: bool,
    /// Show no progress and no warnings
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading tables")]
pub struct TableOptions {
    /// A workbook's sheet, by name or number
    #[arg(long)]
    sheet: Option<String>,
    /// The cells that hold the table, such as B10:I63 or B:I
    #[arg(long, value_name = "CELLS")]
    range: Option<String>,
    /// Give a column another header, or `ignore` it; may be repeated
    #[arg(long = "column", value_name = "OLD=NEW", value_parser = assignment)]
    columns: Vec<(String, String)>,
    /// The decimal mark, where a number like 1,234 leaves it open
    #[arg(long, value_parser = one_of::<Decimal>())]
    decimal: Option<Decimal>,
    /// The text's encoding, such as windows-1251 [default: detected]
    #[arg(long)]
    encoding: Option<String>,
    /// The headers of the two axes of a digitiser's export, such as x,T_K
    #[arg(long, value_name = "X,Y")]
    axes: Option<String>,
    /// The header of the column that the names of its series fill, such as solute
    #[arg(long, value_name = "HEADER")]
    series: Option<String>,
}

impl TableOptions {
    pub fn reading(&self) -> Reading {
        let Self {
            sheet,
            range,
            columns,
            decimal,
            encoding,
            axes,
            series,
        } = self;
        Reading {
            range: range.clone(),
            sheet: sheet.clone(),
            encoding: encoding.clone(),
            decimal: *decimal,
            axes: axes.iter().cloned().collect(),
            series: series.clone(),
            columns: columns.iter().cloned().collect(),
            ..Reading::default()
        }
    }
}

#[derive(clap::Args)]
pub struct FluidOptions {
    #[command(flatten)]
    table: TableOptions,
    /// The unit of amounts whose headers give none
    #[arg(long, value_parser = ["mass_pct", "mass_fraction", "mole_pct", "mole_fraction"])]
    basis: Option<String>,
    /// The component that makes up the rest of each composition
    #[arg(long, value_name = "COMPONENT")]
    solvent: Option<String>,
    /// Mean molar mass of the whole oil, g/mol; what the analysis leaves out becomes a solvent that matches it
    #[arg(long, value_name = "G_MOL", help_heading = "Completing an analysis")]
    molar_mass: Option<f64>,
    /// The analysis covers only the n-paraffins, which are this mass % of the oil
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    paraffin_mass_pct: Option<f64>,
    /// Mass % of the oil that is aromatic solvent [default: 0]
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    aromatic_mass_pct: Option<f64>,
    /// Mass % of the oil in the heaviest member of a range such as n-C10..n-C32 [default: 0.05]
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    heaviest_mass_pct: Option<f64>,
    /// Extend the n-paraffins exponentially to this carbon number, with no smooth end
    #[arg(long, value_name = "CARBONS", help_heading = "Completing an analysis")]
    extend_to: Option<u32>,
    /// Share of n-paraffin in each carbon-number cut up to C20 [default: that of measured crudes like this one]
    #[arg(long, value_name = "SHARE", help_heading = "Completing an analysis")]
    paraffin_share: Option<f64>,
    /// Factor by which that share falls with each carbon above C20 [default: 0.925]
    #[arg(long, value_name = "FACTOR", help_heading = "Completing an analysis")]
    paraffin_decay: Option<f64>,
    /// The carbon number about which the cuts' n-paraffins end [default: 50]
    #[arg(long, value_name = "CARBONS", help_heading = "Completing an analysis")]
    paraffin_end: Option<f64>,
    /// The assay's paraffins, straight and branched together, in % of the oil, which narrows the share of n-paraffin
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    paraffin_content: Option<f64>,
    /// The dead oil's measured wax content in mass %, which narrows the share of n-paraffin
    #[arg(
        long,
        alias = "wax-mass-pct",
        value_name = "PCT",
        help_heading = "Completing an analysis"
    )]
    wax_content: Option<f64>,
    /// How a plus fraction is spread over carbon numbers [default: exponential]
    #[arg(long, value_parser = one_of::<Distribution>(), help_heading = "Completing an analysis")]
    split: Option<Distribution>,
    /// The shape α of the gamma split [default: 1]
    #[arg(long, value_name = "ALPHA", help_heading = "Completing an analysis")]
    gamma_shape: Option<f64>,
    /// The gas to recombine with: a fluid table, or one component such as methane
    #[arg(long, value_name = "FILE", help_heading = "Completing an analysis")]
    gas: Option<PathBuf>,
    /// Mole % of gas in the live oil
    #[arg(long, value_name = "PCT", help_heading = "Completing an analysis")]
    gas_mole_pct: Option<f64>,
    /// Gas-oil ratio in Sm³/Sm³, or with its unit, such as 500scf/bbl
    #[arg(long, value_parser = gas_oil_ratio, value_name = "RATIO", help_heading = "Completing an analysis")]
    gor: Option<f64>,
    /// Density of the dead oil at 15 °C in g/cm³, or with its unit, such as 35API [default: from the cuts]
    #[arg(long, value_parser = density, value_name = "G_CM3", help_heading = "Completing an analysis")]
    density: Option<f64>,
}

impl FluidOptions {
    pub fn options(&self, loader: &Loader) -> Result<Options> {
        Ok(Options {
            reading: Reading {
                basis: self.basis.clone(),
                solvent: self.solvent.clone(),
                ..self.table.reading()
            },
            recipe: self.recipe(),
            gas: self.gas.as_ref().map(|gas| loader.gas(gas)).transpose()?,
            ..Options::default()
        })
    }

    fn recipe(&self) -> Recipe {
        Recipe {
            molar_mass_g_mol: self.molar_mass,
            paraffin_mass_pct: self.paraffin_mass_pct,
            aromatic_mass_pct: self.aromatic_mass_pct,
            heaviest_mass_pct: self.heaviest_mass_pct,
            extend_to: self.extend_to,
            paraffin_share: self.paraffin_share,
            paraffin_decay: self.paraffin_decay,
            paraffin_end: self.paraffin_end,
            paraffin_content_pct: self.paraffin_content,
            wax_mass_pct: self.wax_content,
            split: self.split,
            gamma_shape: self.gamma_shape,
            gas_mole_pct: self.gas_mole_pct,
            gor_sm3_sm3: self.gor,
            density_g_cm3: self.density,
            ..Recipe::default()
        }
    }
}

#[derive(clap::Args)]
pub struct Detection {
    /// The solid, in mass %, at which a WAT is seen; it takes the place of any instrument
    #[arg(long, value_name = "MASS_PCT")]
    pub threshold: Option<f64>,
    /// How a WAT is seen [default: `unknown` for one that was measured on a petroleum fluid, and else `equilibrium`]
    #[arg(long, value_parser = one_of::<crate::measurement::Instrument>())]
    pub instrument: Option<crate::measurement::Instrument>,
}

impl Detection {
    pub fn wat(&self) -> Result<crate::measurement::Wat> {
        crate::measurement::Wat::new(self.threshold, self.instrument)
    }
}

/// How measurements were made.
#[derive(clap::Args)]
pub struct Measured {
    #[command(flatten)]
    detection: Detection,
    /// Whether wax at 1 atm was measured on the stock-tank oil [default: true, unless --params says otherwise]
    #[arg(long, value_name = "true|false", num_args = 0..=1, default_missing_value = "true")]
    stock_tank: Option<bool>,
}

impl Measured {
    pub fn added_to(&self, options: Options) -> Options {
        Options {
            threshold: self.detection.threshold,
            instrument: self.detection.instrument,
            stock_tank: self.stock_tank,
            ..options
        }
    }
}

/// The fluids that a table of measurements names.
#[derive(clap::Args)]
pub struct NamedFluids {
    /// The table of the fluids that the measurements name, or a tuned oil's file
    #[arg(long, value_name = "FILE")]
    pub fluids: Option<PathBuf>,
    /// That table's sheet, if it is a workbook with several
    #[arg(long, value_name = "SHEET", requires = "fluids")]
    fluids_sheet: Option<String>,
    /// That table's cells, such as B10:I63
    #[arg(long, value_name = "CELLS", requires = "fluids")]
    fluids_range: Option<String>,
}

impl NamedFluids {
    /// Gives them to `load`. They share all of the measurements' reading but the sheet, the range, the axes and the series.
    pub fn with<T>(
        &self,
        options: &Options,
        load: impl FnOnce(FluidsOf) -> Result<T>,
    ) -> Result<T> {
        let Some(path) = &self.fluids else {
            return load(FluidsOf::Rows);
        };
        let reading = Reading {
            sheet: self.fluids_sheet.clone(),
            range: self.fluids_range.clone(),
            axes: Vec::new(),
            series: None,
            ..options.reading.clone()
        };
        load(FluidsOf::Files(&[File::open(path)?], &reading))
    }
}
