//! A campaign's description of one dataset.

use super::values::{Expression, Many};
use crate::data::evaluate::Constants;
use crate::data::{Column, Decimal, Points, Reading, Table};
use crate::error::{Error, Result};
use crate::fluid::recipe::Recipe;
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

/// Measured points, fluids, or any table.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Dataset {
    /// Paths from the campaign's folder. The file's name may hold one `*`.
    pub file: Many<String>,
    /// Files in the folder that WAXFIT_EXTERNAL_DATA names. One that is absent gives `no data`.
    pub external: Many<String>,
    /// A `file` that is absent gives `no data`, and not an error.
    pub optional: bool,
    /// Fluids written here, in moles: `{name: {n-C28: 1, heptane: 9}}`.
    pub moles: IndexMap<String, IndexMap<String, f64>>,
    /// The same in masses.
    pub masses: IndexMap<String, IndexMap<String, f64>>,
    /// The dataset or file that holds the fluids which the rows name.
    pub fluids: Option<String>,
    /// Keep the rows in which this holds.
    pub filter: Option<Expression>,
    /// Multiplies each point's cost in a fit. Default 1.
    pub weight: Option<Expression>,
    /// The standard uncertainty of the points that state none, in their own unit.
    pub uncertainty: Option<f64>,
    /// Fills the column `source`. Default: the provenance file's name, else the dataset's.
    pub source: Option<String>,
    /// Fills the column `group`.
    pub group: Option<String>,
    /// The solid, in mass %, at which a WAT was seen. It takes the place of any instrument.
    pub threshold_mass_pct: Option<f64>,
    /// How the WATs were seen, in rows that do not say. Default `equilibrium`.
    pub instrument: Option<crate::measurement::Instrument>,
    /// Wax that was measured at 1 atm belongs to the stock-tank oil of its fluid. A column `oil` may say `stock-tank` or `live` instead.
    pub stock_tank: bool,
    /// Rebuilt from a description. Every figure and claim that depends on it says so.
    pub reconstructed: bool,
    /// How to complete an analysis.
    pub recipe: Recipe,
    /// The dataset or file that holds the gas to recombine with.
    pub gas: Option<String>,
    /// New headers by old; `ignore` drops a column.
    pub columns: IndexMap<String, String>,
    /// The unit of amounts whose headers give none, such as `mass_pct`.
    pub basis: Option<String>,
    /// What makes up the rest of a composition.
    pub solvent: Option<String>,
    /// A workbook's sheet, by name or number.
    pub sheet: Option<String>,
    /// The cells that hold the table, such as `B10:I63`.
    pub range: Option<String>,
    pub encoding: Option<String>,
    pub decimal: Option<Decimal>,
}

impl Dataset {
    pub fn reading(&self) -> Reading {
        let Self {
            sheet,
            range,
            encoding,
            decimal,
            columns,
            basis,
            solvent,
            ..
        } = self.clone();
        Reading {
            sheet,
            range,
            encoding,
            decimal,
            columns,
            basis,
            solvent,
        }
    }

    /// The rows that its filter keeps, if it has one.
    pub fn kept(&self, table: &Table) -> Result<Option<Vec<usize>>> {
        self.filter
            .as_ref()
            .map(|filter| table.rows_where(&filter.parse()?, &Constants::new()))
            .transpose()
    }
}

/// Gives the points their weights and default uncertainty.
pub fn weigh(mut points: Points, dataset: &Dataset) -> Result<Points> {
    if points.points.is_empty() {
        return Err(Error::input(
            "the `filter` leaves no row",
            "check its values and units",
        ));
    }
    let weights = dataset
        .weight
        .as_ref()
        .map_or(Ok(Column::constant(1.0)), |weight| {
            points
                .table
                .evaluate(&weight.parse()?, &Constants::new())
                .map(|result| result.column)
        })?;
    if (0..points.table.len()).any(|row| {
        weights
            .get(row)
            .number()
            .is_none_or(|weight| !(1e-12..1e12).contains(&weight))
    }) {
        return Err(Error::input(
            "`weight` is not a positive number in every row",
            "correct it; leave rows out with `filter`",
        ));
    }
    if dataset
        .uncertainty
        .is_some_and(|uncertainty| !(1e-9..1e9).contains(&uncertainty))
    {
        return Err(Error::input(
            "`uncertainty` is not a positive number",
            "correct it, or leave it out",
        ));
    }
    points.table.set("weight", weights);
    points
        .points
        .iter_mut()
        .for_each(|point| point.uncertainty = point.uncertainty.or(dataset.uncertainty));
    Ok(points)
}
