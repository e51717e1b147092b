//! One fit from start to finish, for any problem: groups, weights, errors, resampling and folds.

mod block;
mod tables;

use super::method::Method;
use super::parameter_file::Uncertainty;
use super::predictor::group_label;
use crate::data::{Cell, Table};
use crate::error::{Error, Result};
use crate::fit::{Problem, Progress, Row, Variable};
use crate::limits::PARAMETERS;
use block::{Block, Solved};
use rayon::prelude::*;

pub struct Unknown {
    pub variable: Variable,
    pub per_group: bool,
}

pub struct Study<'a> {
    pub unknowns: &'a [Unknown],
    pub method: &'a Method,
    /// Describes each row of the problem. A `weight` column is used.
    pub table: &'a Table,
    pub uncertainties: Vec<Option<f64>>,
    /// The rows that the model covers.
    pub usable: Vec<usize>,
}

/// The values that hold for some rows.
pub struct Group {
    pub label: String,
    pub first_row: usize,
    /// In the order of the unknowns.
    pub values: Vec<f64>,
    pub std_errors: Vec<Option<f64>>,
    pub uncertainty: Option<Uncertainty>,
}

pub struct Fitted {
    pub groups: Vec<Group>,
    /// Nothing for a row whose group has no usable row.
    pub group_of: Vec<Option<usize>>,
    pub variables: usize,
    pub warnings: Vec<String>,
    pub failures: Vec<String>,
    parameters: Vec<Vec<Cell>>,
    correlations: Vec<Vec<Cell>>,
    folds: Vec<Vec<Cell>>,
    outliers: Vec<usize>,
    held_out: Vec<Option<f64>>,
}

impl Study<'_> {
    /// Rows without a stated uncertainty take the median of those in their unit, or else 1.
    fn rows(&self) -> Result<Vec<Row>> {
        let table = self.table.take(&self.usable);
        let weight = |at: usize| table.cell("weight", at).number().unwrap_or(1.0);
        let mut rows: Vec<Row> =
            (0..table.len()).map(|at| Row { index: self.usable[at], weight: weight(at), sigma: 1.0 }).collect();
        for group in table.groups(&self.method.equal_weight)?.iter().filter(|_| !self.method.equal_weight.is_empty()) {
            group.iter().for_each(|&at| rows[at].weight /= group.len() as f64);
        }
        for group in table.groups(if table.get("unit").is_some() { &["unit"][..] } else { &[] })? {
            let mut stated: Vec<f64> = group.iter().filter_map(|&at| self.uncertainties[rows[at].index]).collect();
            stated.sort_by(f64::total_cmp);
            group.iter().for_each(|&at| {
                rows[at].sigma = self.uncertainties[rows[at].index].or(stated.get(stated.len() / 2).copied()).unwrap_or(1.0)
            });
        }
        let mean = rows.iter().map(|row| row.weight).sum::<f64>() / rows.len() as f64;
        rows.iter_mut().for_each(|row| row.weight /= mean);
        Ok(rows)
    }

    /// Groups that share no parameter are fitted apart; otherwise there is one block.
    fn blocks(&self) -> Result<Vec<Block>> {
        let per_group = self.unknowns.iter().filter(|unknown| unknown.per_group).count();
        if self.unknowns.is_empty() {
            return Err(Error::input(
                "`parameters` leaves nothing to fit",
                "list one that is not fixed, or use a `validate` stage",
            ));
        }
        if (per_group == 0) != self.method.group_by.is_empty() {
            let key = if per_group == 0 { "group_by" } else { "per_group" };
            return Err(Error::input(
                format!("`{key}` stands alone"),
                "name the groups' columns in `group_by`, and mark parameters with `per_group: true`",
            ));
        }
        let (rows, table) = (self.rows()?, self.table.take(&self.usable));
        let labelled = |members: Vec<usize>| {
            (group_label(&table, &self.method.group_by, members[0]), members.iter().map(|&at| rows[at]).collect())
        };
        let groups: Vec<(String, Vec<Row>)> = table.groups(&self.method.group_by)?.into_iter().map(labelled).collect();
        let size = if per_group == self.unknowns.len() { 1 } else { groups.len().max(1) };
        if self.unknowns.len() + per_group * (size - 1) > PARAMETERS {
            return Err(Error::input(format!("the fit has more parameters than the limit of {PARAMETERS}"), "use fewer groups"));
        }
        groups.chunks(size).map(|groups| Block::new(self, groups)).collect()
    }

    /// Finds what would stop the fit, without solving anything.
    pub fn check(&self) -> Result<()> {
        if let Some(column) = self.method.bootstrap.as_ref().and_then(|bootstrap| bootstrap.by.as_ref()) {
            self.table.column(column)?;
        }
        self.method.cross_validation.iter().try_for_each(|validation| validation.folds(&self.table.take(&[]), 0).map(drop))?;
        self.blocks().map(drop)
    }

    pub fn run<P: Problem>(&self, problem: &P, progress: &dyn Progress) -> Result<Fitted> {
        let blocks = self.blocks()?;
        let solved: Vec<Solved> =
            blocks.par_iter().with_max_len(1).map(|block| block.solve(problem, self.method, progress)).collect();
        let mut fitted = Fitted {
            groups: Vec::new(),
            group_of: vec![None; self.table.len()],
            variables: 0,
            warnings: Vec::new(),
            failures: Vec::new(),
            parameters: Vec::new(),
            correlations: Vec::new(),
            folds: Vec::new(),
            outliers: Vec::new(),
            held_out: vec![None; self.table.len()],
        };
        blocks.iter().zip(solved).for_each(|(block, solved)| fitted.add(self, block, solved));
        Ok(fitted)
    }
}
