//! What a regression is asked to do.

use crate::data::Table;
use crate::error::Result;
use crate::fit::scatter::ScatterGroups;
use crate::fit::{Errors, Row, Variable};
use crate::math::statistics::mean;
use crate::study::method::Method;

pub struct Unknown {
    pub variable: Variable,
    pub per_group: bool,
}

pub struct Regression<'a> {
    pub unknowns: &'a [Unknown],
    pub method: &'a Method,
    /// Describes each row of the problem.
    pub table: &'a Table,
    pub uncertainties: Vec<Option<f64>>,
    /// What each row is taken to have if it states none. Empty for a formula.
    pub usual_uncertainties: Vec<f64>,
    /// The rows that are only lower bounds. Empty for a formula.
    pub lower_bounds: Vec<bool>,
    pub weights: Vec<f64>,
    /// What counts as one unit of each row's residual. Empty if that is 1 for all.
    pub scales: Vec<f64>,
    /// The rows that the model covers.
    pub usable: Vec<usize>,
}

impl Regression<'_> {
    /// What the intervals of these rows may assume. A `weight` may or may not be a precision, and two units need not
    /// scatter alike.
    pub(super) fn errors(&self, rows: &[usize]) -> Result<Errors> {
        if !self.method.cluster.is_empty() {
            let numbers = self
                .table
                .select(&self.method.cluster)?
                .take(rows)
                .group_numbers(&self.method.cluster)?;
            return Ok(Errors::Clustered(numbers.into()));
        }
        let varies = |name: &str| {
            self.table.get(name).is_some_and(|column| {
                rows.iter()
                    .any(|&row| column.get(row) != column.get(rows[0]))
            })
        };
        let is_stated = rows.iter().all(|&row| self.uncertainties[row].is_some());
        let is_weighted = rows
            .iter()
            .any(|&row| self.weights[row] != self.weights[rows[0]]);
        Ok(if !is_stated && (is_weighted || varies("unit")) {
            Errors::Unequal
        } else {
            Errors::Alike
        })
    }

    /// The group of each of these rows under `scatter_by`. Two units never share a scatter.
    pub(super) fn scatter_groups(&self, rows: &[Row]) -> Result<Option<ScatterGroups>> {
        if self.method.scatter_by.is_empty() {
            return Ok(None);
        }
        let mut columns = self.method.scatter_by.clone();
        if self.table.get("unit").is_some() && !columns.iter().any(|name| name == "unit") {
            columns.push("unit".into());
        }
        let places: Vec<usize> = rows.iter().map(|row| row.index).collect();
        let table = self.table.select(&columns)?.take(&places);
        let of_row = table.group_numbers(&columns)?;
        let mut units = vec![0; of_row.iter().max().map_or(0, |last| last + 1)];
        if table.get("unit").is_some() {
            for (&group, unit) in of_row.iter().zip(table.group_numbers(&["unit"])?) {
                units[group] = unit;
            }
        }
        let usual_of_row = |row: &Row| {
            let usual = *self.usual_uncertainties.get(row.index)?;
            Some(self.uncertainties[row.index].unwrap_or(usual) / row.sigma)
        };
        let usual_of_unit = |unit: usize| {
            let own = rows
                .iter()
                .zip(&of_row)
                .filter(|(_, group)| units[**group] == unit);
            let each: Option<Vec<f64>> = own.map(|(row, _)| usual_of_row(row)).collect();
            Some(mean(&each?))
        };
        let count = units.iter().max().map_or(0, |last| last + 1);
        let usual = (0..count).map(usual_of_unit).collect();
        Ok(Some(ScatterGroups {
            of_row,
            units,
            usual,
        }))
    }

    /// For a posterior: the unit of each scatter that is a parameter, and which of them each row has.
    pub(super) fn scatters(&self, rows: &[usize]) -> (Vec<String>, Vec<Option<usize>>) {
        let unit = |row: usize| self.table.cell("unit", row).to_string();
        let unstated: indexmap::IndexSet<String> = rows
            .iter()
            .filter(|&&row| self.uncertainties[row].is_none())
            .map(|&row| unit(row))
            .collect();
        let of_row = rows
            .iter()
            .map(|&row| unstated.get_index_of(&unit(row)))
            .collect();
        (unstated.into_iter().collect(), of_row)
    }

    /// What counts as one unit of a row's residual.
    pub(super) fn scale(&self, row: usize) -> f64 {
        self.scales.get(row).copied().unwrap_or(1.0)
    }

    /// Rows without a stated uncertainty take the median of those in their unit, or else one unit.
    pub(super) fn rows(&self) -> Result<Vec<Row>> {
        let table = self.table.take(&self.usable);

        let mut rows: Vec<Row> = (0..table.len())
            .map(|at| Row {
                weight: self.weights[self.usable[at]],
                is_bound: self.lower_bounds.get(self.usable[at]) == Some(&true),
                ..Row::plain(self.usable[at])
            })
            .collect();
        if !self.method.equal_weight.is_empty() {
            for group in table.groups(&self.method.equal_weight)? {
                group
                    .iter()
                    .for_each(|&at| rows[at].weight /= group.len() as f64);
            }
        }
        for group in table.groups(if table.get("unit").is_some() {
            &["unit"][..]
        } else {
            &[]
        })? {
            let scale = |row: usize| self.scale(row);
            let mut stated: Vec<f64> = group
                .iter()
                .filter_map(|&at| Some(self.uncertainties[rows[at].index]? / scale(rows[at].index)))
                .collect();
            stated.sort_by(f64::total_cmp);
            group.iter().for_each(|&at| {
                rows[at].sigma = self.uncertainties[rows[at].index]
                    .unwrap_or(stated.get(stated.len() / 2).unwrap_or(&1.0) * scale(rows[at].index))
            });
        }
        let mean = rows.iter().map(|row| row.weight).sum::<f64>() / rows.len() as f64;
        rows.iter_mut().for_each(|row| row.weight /= mean);
        Ok(rows)
    }
}
