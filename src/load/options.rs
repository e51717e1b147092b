//! All that a user may say about a table, in any front.

use crate::data::evaluate::Constants;
use crate::data::values::Expression;
use crate::data::{Column, Reading, Table};
use crate::error::{Choice, Error, Result, message};
use crate::fluid::Fluid;
use crate::fluid::recipe::Recipe;
use crate::measurement::{Instrument, Point};

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub reading: Reading,
    pub recipe: Recipe,
    pub gas: Option<Fluid>,
    /// The only fluids to keep. Empty for all.
    pub chosen: Vec<String>,
    /// Keeps the rows in which it holds.
    pub filter: Option<Expression>,
    pub threshold: Option<f64>,
    pub instrument: Option<Instrument>,
    pub stock_tank: Option<bool>,
    pub weight: Option<Expression>,
    /// Of the points that state none.
    pub uncertainty: Option<f64>,
    pub source: Option<String>,
    pub group: Option<String>,
}

impl Options {
    /// Whether it says nothing of how to read a table or to complete it.
    pub fn is_plain(&self) -> bool {
        self.reading == Reading::default() && self.completing().is_empty()
    }

    /// The choices that it makes of how to complete an analysis.
    pub fn completing(&self) -> Vec<Choice> {
        let gas = self.gas.is_some().then_some(Choice::Gas);
        self.recipe.choices().into_iter().chain(gas).collect()
    }

    /// What it says of an oil, and what it says of that oil's measurements. They share only the decimal mark.
    /// The axes and the series of a digitiser's export are the measurements'.
    pub fn for_tuning(self, measured: Reading) -> (Self, Self) {
        let Self {
            mut reading,
            recipe,
            gas,
            chosen,
            ..
        } = self.clone();
        let of_measured = Self {
            reading: Reading {
                decimal: measured.decimal.or(reading.decimal),
                axes: if measured.axes.is_empty() {
                    std::mem::take(&mut reading.axes)
                } else {
                    measured.axes
                },
                series: measured.series.or_else(|| reading.series.take()),
                ..measured
            },
            recipe: Recipe::default(),
            gas: None,
            chosen: Vec::new(),
            ..self
        };
        (
            Self {
                reading,
                recipe,
                gas,
                chosen,
                ..Self::default()
            },
            of_measured,
        )
    }

    /// The rows that the filter keeps, if there is one.
    pub(super) fn kept(&self, table: &Table) -> Result<Option<Vec<usize>>> {
        let rows = |filter: &Expression| table.rows_where(&filter.parse()?, &Constants::new());
        self.filter.as_ref().map(rows).transpose()
    }

    /// The value of the weight's formula in each row, if there is one.
    pub(super) fn weights(&self, table: &Table) -> Result<Option<Column>> {
        let Some(formula) = &self.weight else {
            return Ok(None);
        };
        let weights = table.evaluate(&formula.parse()?, &Constants::new())?.column;
        let is_positive = |row: usize| {
            weights
                .get(row)
                .number()
                .is_some_and(|weight| Point::WEIGHTS.contains(&weight))
        };
        if !(0..table.len()).all(is_positive) {
            return Err(Error::input(
                message![Choice::Weight, " is not a positive number in every row"],
                message!["correct it; leave rows out with ", Choice::Filter],
            ));
        }
        Ok(Some(weights))
    }
}
