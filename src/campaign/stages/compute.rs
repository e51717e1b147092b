//! The `compute` stage.

use crate::campaign::components;
use crate::campaign::context::Context;
use crate::campaign::values::{Expression, Many, Values};
use crate::data::{Cell, Table};
use crate::error::{Error, Result};
use crate::math::formula::Op;
use crate::present::output::{Output, Part};
use indexmap::IndexMap;

#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
struct Join {
    /// A dataset, or an earlier stage's table.
    table: String,
    /// The columns that must agree. In `component`, all the names of a compound agree.
    on: Many<String>,
}

/// Makes a table from others. Its keys act in the order given here.
#[derive(Debug, Default, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Compute {
    /// Datasets or earlier stages' tables, stacked. If there are several, the column `from` names each row's.
    from: Many<String>,
    /// Or one column of values.
    grid: IndexMap<String, Values>,
    /// Adds the columns of the matching row of another table.
    join: Option<Join>,
    /// Keeps the rows in which this holds.
    #[serde(rename = "where")]
    condition: Option<Expression>,
    /// `sum`, `mean`, `min`, `max` and `count` then act within each group.
    group_by: Many<String>,
    /// New columns, each a formula of those before it.
    columns: IndexMap<String, Expression>,
    /// Reduces each group to one row, with these columns.
    summarise: IndexMap<String, Expression>,
    /// The columns to keep, in order.
    keep: Many<String>,
}

impl Compute {
    fn input(&self, context: &Context) -> Result<Table> {
        let mut parts = Vec::new();
        for name in self.from.iter() {
            let table = context.table(name, None)?;
            parts.push(if self.from.len() > 1 {
                table.labelled("from", name.as_str())
            } else {
                table
            });
        }
        match (self.from.len(), self.grid.first()) {
            (0, Some((name, values))) if self.grid.len() == 1 => parts.push(Table::of_rows(
                &[name],
                &values
                    .list(Ok)?
                    .into_iter()
                    .map(|value| vec![value.into()])
                    .collect::<Vec<_>>(),
            )),
            (1.., None) => {}
            _ => {
                return Err(Error::input(
                    "the stage needs either `from` or a `grid` of one column",
                    "give exactly one",
                ));
            }
        }
        let table = Table::stack(&parts);
        let Some(Join { table: other, on }) = &self.join else {
            return Ok(table);
        };
        let mut other = context.table(other, None)?;
        if on.iter().any(|column| column == components::COLUMN) {
            components::respell(&mut other, &table, context.library());
        }
        table.join(&other, on)
    }

    /// A formula's value in each group: in every row, or with `once` as one value.
    fn by_group(
        &self,
        context: &Context,
        table: &Table,
        expression: &Expression,
        once: bool,
    ) -> Result<Vec<Cell>> {
        let formula = expression.parse()?;
        context.depends_on(&formula.names);
        if table
            .take(&[])
            .evaluate(&formula, &context.constants)?
            .by_row
            && once
        {
            return Err(Error::input(
                format!("`{}` has a value in every row", expression.0),
                "in `summarise`, wrap columns in sum, mean, min, max or count",
            ));
        }
        let mut cells = vec![Cell::Empty; if once { 0 } else { table.len() }];
        // A column without an aggregate needs no groups, and so can be one of `group_by` itself.
        let grouped = once
            || formula
                .program
                .iter()
                .any(|op| matches!(op, Op::Aggregate(_)));
        for rows in table.groups(if grouped { &self.group_by[..] } else { &[] })? {
            let column = table
                .take(&rows)
                .evaluate(&formula, &context.constants)?
                .column;
            if once {
                cells.push(column.get(0).clone())
            } else {
                rows.iter()
                    .enumerate()
                    .for_each(|(at, &row)| cells[row] = column.get(at).clone())
            }
        }
        Ok(cells)
    }

    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let table = self.input(context)?.without_units();
        let mut table = table.take(&context.chosen(&table, self.condition.as_ref())?);
        for (name, expression) in &self.columns {
            table.fill(name, self.by_group(context, &table, expression, false)?);
        }
        if !self.summarise.is_empty() {
            let mut summary = table.select(&self.group_by)?.take(
                &table
                    .groups(&self.group_by)?
                    .iter()
                    .map(|rows| rows[0])
                    .collect::<Vec<_>>(),
            );
            for (name, expression) in &self.summarise {
                summary.fill(name, self.by_group(context, &table, expression, true)?);
            }
            table = summary;
        }
        Ok(Output::default().with(
            Part::Main,
            if self.keep.is_empty() {
                table
            } else {
                table.select(&self.keep)?
            },
        ))
    }
}
