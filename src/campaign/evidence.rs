//! Whether the rows behind a claim are enough to judge it.

use crate::data::Table;
use crate::error::Result;
use indexmap::IndexMap;
use std::ops::Range;

/// The share by which a count may miss the paper's, since symbols overlap in a plot.
const COUNT_SLACK: f64 = 0.1;

/// The rows of a table from which one claim is calculated.
pub struct Evidence<'a> {
    pub table: &'a Table,
    pub rows: Range<usize>,
}

/// What a claim asks of its evidence.
pub struct Demand<'a> {
    /// The paper's number of points.
    pub points: Option<f64>,
    pub at_least: Option<usize>,
    /// The values that each column must hold.
    pub covers: &'a IndexMap<String, Vec<String>>,
    /// Whether a file that would give it points is absent.
    pub lacks_files: bool,
}

fn count_of_points(count: f64) -> String {
    let noun = if count == 1.0 { "point" } else { "points" };
    format!("{count} {noun}")
}

impl Evidence<'_> {
    fn total(&self, column: &str) -> f64 {
        let cells = self.rows.clone().map(|row| self.table.cell(column, row));
        cells.filter_map(|cell| cell.number()).sum()
    }

    /// The points in the claim's value. A summary has `n` in a row, less those left out, and any other table one.
    fn points(&self) -> f64 {
        let has = |column: &str| self.table.get(column).is_some();
        let is_summary = has("n") && (has("failed") || has("aad"));
        if is_summary {
            self.total("n") - self.left_out()
        } else {
            self.rows.len() as f64
        }
    }

    /// The points that a summary counts as failed or out of range, and leaves out of its statistics.
    pub fn left_out(&self) -> f64 {
        self.total("failed") + self.total("out_of_range")
    }

    /// Whether some point is there and has no result.
    pub fn has_unsolved(&self) -> bool {
        let has_reason = |row: usize| self.table.cell("reason", row).text().is_some();
        self.left_out() > 0.0 || self.rows.clone().any(has_reason)
    }

    /// A sentence on what the rows lack. Nothing if they are enough, or if an absent file or a failure explains why there is no point at all.
    pub fn shortfall(&self, demand: &Demand) -> Result<Option<String>> {
        let mut absent = Vec::new();
        for (name, values) in demand.covers {
            let column = self.table.column(name)?;
            for value in values {
                let mut rows = self.rows.clone();
                if !rows.any(|row| column.get(row).to_string() == *value) {
                    let is_number = value.parse::<f64>().is_ok();
                    absent.push(if is_number {
                        format!("{name} {value}")
                    } else {
                        value.clone()
                    });
                }
            }
        }
        let count = self.points();
        if count == 0.0 && (demand.lacks_files || self.has_unsolved()) {
            return Ok(None);
        }
        let has = count_of_points(count);
        if !absent.is_empty() {
            let absent = absent.join(", ");
            return Ok(Some(format!("It has {has}, and none of {absent}.")));
        }
        if let Some(wanted) = demand.points
            && (count - wanted).abs() > COUNT_SLACK * wanted
        {
            return Ok(Some(format!("It has {has}, and the paper {wanted}.")));
        }
        Ok(match demand.at_least {
            Some(fewest) if count < fewest as f64 => {
                Some(format!("It has {has}, and needs at least {fewest}."))
            }
            _ => None,
        })
    }
}
