//! A campaign's description of one dataset.

use super::values::{Expression, Many};
use crate::data::{Decimal, Reading};
use crate::error::{Error, Result};
use crate::fluid::recipe::Recipe;
use crate::load::Options;
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Measured points, fluids, or any table.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Dataset {
    /// Paths from the campaign's folder. The file's name may hold one `*`.
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    pub file: Many<String>,
    /// Files in the folder that WAXFIT_EXTERNAL_DATA names. One that is absent gives `no data`.
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    pub external: Many<String>,
    /// A `file` that is absent gives `no data`, and not an error.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub optional: bool,
    /// Fluids written here, in moles: `{name: {n-C28: 1, heptane: 9}}`.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub moles: IndexMap<String, IndexMap<String, f64>>,
    /// The same in masses.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub masses: IndexMap<String, IndexMap<String, f64>>,
    /// The dataset or file that holds the fluids which the rows name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fluids: Option<String>,
    /// The only fluid to keep, which is also that of the rows that name none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fluid: Option<String>,
    /// Keep the rows in which this holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filter: Option<Expression>,
    /// Multiplies each point's cost in a fit, as a column `weight` of measurements does. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Expression>,
    /// The standard uncertainty of the points that state none, in K, MPa or mass %, whatever their file's units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<f64>,
    /// Fills the column `source`. Default: the provenance file's name, else the dataset's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// Fills the column `group`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// The solid, in mass %, at which a WAT was seen. It takes the place of any instrument.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold_mass_pct: Option<f64>,
    /// How the WATs were seen, in rows that do not say. Default `equilibrium`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instrument: Option<crate::measurement::Instrument>,
    /// Whether wax at 1 atm was measured on the stock-tank oil of its fluid. A column `oil` may say `stock-tank` or `live` instead. Default true, unless the model is a parameter file that says otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock_tank: Option<bool>,
    /// Rebuilt from a description. Every figure and claim that depends on it says so.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub reconstructed: bool,
    /// How to complete an analysis.
    #[serde(skip_serializing_if = "is_plain")]
    pub recipe: Recipe,
    /// The dataset, the file or the component that is the gas to recombine with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gas: Option<String>,
    /// New headers by old; `ignore` drops a column.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub columns: IndexMap<String, String>,
    /// The unit of amounts whose headers give none, such as `mass_pct`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basis: Option<String>,
    /// What makes up the rest of a composition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solvent: Option<String>,
    /// A workbook's sheet, by name or number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The cells that hold the table, such as `B10:I63`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<Decimal>,
    /// The headers of the two axes of a digitiser's export, such as `[x, T_K]`.
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    pub axes: Many<String>,
    /// The header of the column that the names of that export's series fill, such as `solute`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub series: Option<String>,
}

fn is_plain(recipe: &Recipe) -> bool {
    *recipe == Recipe::default()
}

/// What a stage takes a dataset for.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Points,
    Fluids,
    Table,
}

impl Dataset {
    /// Without the gas and the choice of fluid.
    pub fn of(files: Vec<String>, options: &Options) -> Self {
        let Options {
            reading,
            recipe,
            filter,
            threshold,
            instrument,
            stock_tank,
            weight,
            uncertainty,
            source,
            group,
            ..
        } = options.clone();
        let Reading {
            sheet,
            range,
            encoding,
            decimal,
            columns,
            basis,
            solvent,
            axes,
            series,
        } = reading;
        Self {
            file: Many(files),
            threshold_mass_pct: threshold,
            recipe,
            filter,
            instrument,
            stock_tank,
            weight,
            uncertainty,
            source,
            group,
            sheet,
            range,
            encoding,
            decimal,
            columns,
            basis,
            solvent,
            axes: Many(axes),
            series,
            ..Self::default()
        }
    }

    /// Without the gas, which is another input.
    pub fn options(&self) -> Options {
        let own = self.clone();
        Options {
            reading: Reading {
                sheet: own.sheet,
                range: own.range,
                encoding: own.encoding,
                decimal: own.decimal,
                columns: own.columns,
                basis: own.basis,
                solvent: own.solvent,
                axes: own.axes.0,
                series: own.series,
            },
            recipe: own.recipe,
            gas: None,
            chosen: own.fluid.into_iter().collect(),
            filter: own.filter,
            threshold: own.threshold_mass_pct,
            instrument: own.instrument,
            stock_tank: own.stock_tank,
            weight: own.weight,
            uncertainty: own.uncertainty,
            source: own.source,
            group: own.group,
        }
    }

    pub fn check_content(&self, name: &str) -> Result<()> {
        if self.file.len() + self.external.len() + self.moles.len() + self.masses.len() > 0 {
            return Ok(());
        }
        Err(Error::input(
            format!("dataset {name} has no content"),
            "give it a `file`, `external`, `moles` or `masses`",
        ))
    }

    /// Refuses a key that none of its uses heeds.
    pub fn check_keys(&self, uses: &[Use]) -> Result<()> {
        use Use::{Fluids, Points, Table};
        let keys: [(&str, bool, &[Use]); 15] = [
            ("moles", !self.moles.is_empty(), &[Fluids]),
            ("masses", !self.masses.is_empty(), &[Fluids]),
            ("fluids", self.fluids.is_some(), &[Points]),
            (
                "threshold_mass_pct",
                self.threshold_mass_pct.is_some(),
                &[Points],
            ),
            ("instrument", self.instrument.is_some(), &[Points]),
            ("stock_tank", self.stock_tank.is_some(), &[Points]),
            ("uncertainty", self.uncertainty.is_some(), &[Points]),
            ("weight", self.weight.is_some(), &[Points, Table]),
            ("source", self.source.is_some(), &[Points, Table]),
            ("group", self.group.is_some(), &[Points, Table]),
            ("fluid", self.fluid.is_some(), &[Points, Fluids]),
            ("recipe", !is_plain(&self.recipe), &[Points, Fluids]),
            ("gas", self.gas.is_some(), &[Points, Fluids]),
            ("basis", self.basis.is_some(), &[Points, Fluids]),
            ("solvent", self.solvent.is_some(), &[Points, Fluids]),
        ];
        let idle = keys.iter().find(|(_, is_given, heeded)| {
            *is_given && !heeded.iter().any(|own| uses.contains(own))
        });
        let Some((key, _, heeded)) = idle else {
            return Ok(());
        };
        let needed = if heeded[0] == Fluids {
            "fluids"
        } else {
            "measurements"
        };
        Err(Error::input(
            format!("`{key}` has no effect, since no stage takes this dataset for {needed}"),
            "leave it out, or give it in the dataset or the stage that it is meant for",
        ))
    }
}
