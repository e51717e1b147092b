//! Divides a regression into blocks, and solves them.

use super::block::Block;
use super::request::Regression;
use super::results::Fitted;
use crate::error::{Error, Result};
use crate::fit::{Problem, Progress, Row};
use crate::limits::PARAMETERS;
use crate::study::predictors::group_label;
use rayon::prelude::*;

impl Regression<'_> {
    /// Groups that share no parameter are fitted apart; otherwise there is one block.
    fn blocks(&self) -> Result<Vec<Block>> {
        let per_group = self
            .unknowns
            .iter()
            .filter(|unknown| unknown.per_group)
            .count();
        if self.unknowns.is_empty() {
            return Err(Error::input(
                "`parameters` leaves nothing to fit",
                "list one that is not fixed, or use a `validate` stage",
            ));
        }
        if (per_group == 0) != self.method.group_by.is_empty() {
            let key = if per_group == 0 {
                "group_by"
            } else {
                "per_group"
            };
            return Err(Error::input(
                format!("`{key}` stands alone"),
                "name the groups' columns in `group_by`, and mark parameters with `per_group: true`",
            ));
        }
        let (rows, table) = (self.rows()?, self.table.take(&self.usable));
        let labelled = |members: Vec<usize>| {
            (
                group_label(&table, &self.method.group_by, members[0]),
                members.iter().map(|&at| rows[at]).collect(),
            )
        };
        let groups: Vec<(String, Vec<Row>)> = table
            .groups(&self.method.group_by)?
            .into_iter()
            .map(labelled)
            .collect();
        let size = if per_group == self.unknowns.len() {
            1
        } else {
            groups.len().max(1)
        };
        if self.unknowns.len() + per_group * (size - 1) > PARAMETERS {
            return Err(Error::input(
                format!("the fit has more parameters than the limit of {PARAMETERS}"),
                "use fewer groups",
            ));
        }
        groups
            .chunks(size)
            .map(|groups| Block::new(self, groups))
            .collect()
    }

    /// Finds what would stop the fit, without solving anything.
    pub fn check(&self) -> Result<()> {
        if let Some(column) = self
            .method
            .bootstrap
            .as_ref()
            .and_then(|bootstrap| bootstrap.by.as_ref())
        {
            self.table.column(column)?;
        }
        self.table.select(&self.method.cluster)?;
        self.table.select(&self.method.scatter_by)?;
        self.method
            .cross_validation
            .iter()
            .try_for_each(|validation| validation.deal(&self.table.take(&[]), 0).map(drop))?;
        self.blocks().map(drop)
    }

    pub fn run<P: Problem>(&self, problem: &P, progress: &dyn Progress) -> Result<Fitted> {
        let blocks = self.blocks()?;
        let solved: Vec<_> = blocks
            .par_iter()
            .with_max_len(1)
            .map(|block| block.solve(problem, self.method, progress))
            .collect();
        progress.check()?;
        let mut fitted = Fitted::new(self);
        blocks
            .iter()
            .zip(solved)
            .for_each(|(block, solved)| fitted.add(self, block, &solved));
        Ok(fitted)
    }
}
