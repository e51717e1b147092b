//! Published values against ours.

use super::context::Context;
use super::values::Expression;
use crate::data::{Cell, Table};
use crate::error::{Error, Result};
use crate::present::figure::Figure;
use crate::present::output::Lineage;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// One row of claims.csv.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Claim {
    pub paper: String,
    pub item: String,
    pub published: Cell,
    pub calculated: Cell,
    pub unit: String,
    pub status: Status,
    pub note: String,
    pub tolerance: Cell,
    pub figure: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Reproduced,
    Differs,
    Reconstructed,
    Arithmetic,
    NoData,
    OtherData,
}

impl Status {
    pub const ALL: [Self; 6] = [
        Self::Reproduced,
        Self::Differs,
        Self::Reconstructed,
        Self::Arithmetic,
        Self::NoData,
        Self::OtherData,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Differs => "differs",
            Self::Reconstructed => "reconstructed",
            Self::Arithmetic => "arithmetic",
            Self::NoData => "no data",
            Self::OtherData => "other data",
        }
    }
}

/// A published number, table or figure. With `from`, it gives a claim for each row unless its formulas reduce them to one.
#[derive(Debug, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ClaimSpec {
    /// What the paper calls it. Here and in `note` and `needs`, `{column}` is replaced by the row's value.
    item: String,
    /// A dataset, or a stage's table.
    from: Option<String>,
    /// Use only the rows in which this holds.
    #[serde(rename = "where")]
    condition: Option<Expression>,
    /// The paper's value. Without one, `calculated` is a deviation and is compared with zero.
    published: Option<Expression>,
    calculated: Option<Expression>,
    /// The largest difference that counts as agreement.
    tolerance: Option<Expression>,
    #[serde(default)]
    unit: String,
    /// Only the paper's own printed columns are re-added or re-averaged.
    #[serde(default)]
    arithmetic: bool,
    /// The paper's statement is tested on measurements that are not its own. The note then says whether it held.
    #[serde(default)]
    other_data: bool,
    #[serde(default)]
    note: String,
    /// Replaces `note` if the values differ.
    if_differs: Option<String>,
    /// Which of the absent files would fill this row. Default: all of them.
    needs: Option<String>,
    /// The figure that shows it.
    figure: Option<String>,
}

/// Replaces each `{column}`. In a dry run the row need not exist.
fn fill(template: &str, table: &Table, row: usize) -> Result<String> {
    let mut pieces = template.split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece
            .split_once('}')
            .ok_or_else(|| Error::input(format!("`{{{piece}` has no closing brace"), "close it"))?;
        text += &(table.column(name)?.get(row).rounded(4) + rest);
    }
    Ok(text)
}

impl ClaimSpec {
    /// A sum or mean of printed columns that the paper itself does not print.
    fn is_plain_sum(&self) -> bool {
        self.arithmetic && self.published.is_none() && self.tolerance.is_none()
    }

    fn status(
        &self,
        [published, calculated, tolerance]: [&Cell; 3],
        lineage: &Lineage,
        lacking: bool,
    ) -> Status {
        match calculated.number() {
            None if self.calculated.is_none() && lineage.reconstructed => Status::Reconstructed,
            None if self.calculated.is_none() || lacking => Status::NoData,
            Some(_) if lineage.reconstructed => Status::Reconstructed,
            Some(_) if self.is_plain_sum() => Status::Arithmetic,
            Some(value)
                if tolerance.number().is_some_and(|tolerance| {
                    (value - published.number().unwrap_or(0.0)).abs() <= tolerance * (1.0 + 1e-9)
                }) =>
            {
                if self.arithmetic {
                    Status::Arithmetic
                } else {
                    Status::Reproduced
                }
            }
            _ => Status::Differs,
        }
    }

    pub(super) fn judge(
        &self,
        paper: &str,
        context: &Context,
        figures: &IndexMap<String, Figure>,
    ) -> Result<Vec<Claim>> {
        if let Some(name) = self
            .figure
            .as_ref()
            .filter(|name| !figures.contains_key(*name) && !name.contains('.'))
        {
            return Err(Error::unknown("figure", name, figures.keys()));
        }
        let table = self.from.as_ref().map_or(Ok(Table::new(1)), |from| {
            context.table(from, self.condition.as_ref())
        })?;
        let mut by_row = [&self.item, &self.note]
            .iter()
            .any(|template| template.contains('{'));
        let mut evaluate = |expression: &Option<Expression>| -> Result<_> {
            let Some(formula) = expression.as_ref().map(Expression::parse).transpose()? else {
                return Ok(Default::default());
            };
            context.depends_on(&formula.names);
            let evaluated = table.evaluate(&formula, &context.constants)?;
            by_row |= evaluated.by_row;
            Ok(evaluated.column)
        };
        let columns = [
            evaluate(&self.published)?,
            evaluate(&self.calculated)?,
            evaluate(&self.tolerance)?,
        ];
        let lineage = context.take_lineage();
        if self.calculated.is_some()
            && self.tolerance.is_none()
            && !lineage.reconstructed
            && !self.is_plain_sum()
        {
            return Err(Error::input(
                "the claim has no tolerance",
                "state the largest difference that counts as agreement, as `tolerance`",
            ));
        }
        let rows = if by_row { table.len().max(1) } else { 1 };
        let claim = |row: usize| {
            let [published, calculated, tolerance] =
                columns.each_ref().map(|column| column.get(row));
            let needs = self
                .needs
                .as_ref()
                .map(|needs| fill(needs, &table, row))
                .transpose()?;
            let absent: Vec<&str> = lineage
                .missing
                .iter()
                .map(String::as_str)
                .filter(|file| needs.as_ref().is_none_or(|needs| file.ends_with(needs)))
                .collect();
            let status = self.status(
                [published, calculated, tolerance],
                &lineage,
                !absent.is_empty(),
            );
            let differing = self
                .if_differs
                .as_ref()
                .map(|note| fill(note, &table, row))
                .transpose()?
                .filter(|_| status == Status::Differs);
            let mut notes = vec![differing.map_or_else(|| fill(&self.note, &table, row), Ok)?];
            let is_other = self.other_data
                && matches!(status, Status::Reproduced | Status::Differs)
                && *calculated != Cell::Empty;
            if is_other {
                notes.insert(
                    0,
                    if status == Status::Reproduced {
                        "It holds."
                    } else {
                        "It does not hold."
                    }
                    .into(),
                );
            }
            match status {
                Status::NoData if !absent.is_empty() => {
                    notes.push(format!("Supply {} to fill this row.", absent.join(" and ")))
                }
                Status::Differs if *calculated == Cell::Empty => {
                    notes.push("It could not be calculated.".into())
                }
                _ => {}
            }
            let scope = if by_row {
                row..(row + 1).min(table.len())
            } else {
                0..table.len()
            };
            let unsolved: f64 = scope
                .flat_map(|row| {
                    ["failed", "out_of_range"].map(|column| table.cell(column, row).number())
                })
                .flatten()
                .sum();
            notes.extend((unsolved > 0.0).then(|| {
                format!("{unsolved} points failed or are out of range, and are not in this value.")
            }));
            Ok(Claim {
                paper: paper.into(),
                item: fill(&self.item, &table, row)?,
                published: published.clone(),
                calculated: calculated.clone(),
                unit: self.unit.clone(),
                status: if is_other { Status::OtherData } else { status },
                note: notes.join(" ").trim().into(),
                tolerance: tolerance.clone(),
                figure: self
                    .figure
                    .clone()
                    .filter(|name| figures.get(name).is_some_and(|figure| !figure.is_empty())),
            })
        };
        (0..rows).map(claim).collect()
    }
}

pub fn table(claims: &[Claim]) -> Table {
    let row = |claim: &Claim| {
        let Claim {
            paper,
            item,
            published,
            calculated,
            unit,
            status,
            note,
            ..
        } = claim.clone();
        vec![
            paper.into(),
            item.into(),
            published,
            calculated,
            unit.into(),
            status.name().into(),
            note.into(),
        ]
    };
    Table::of_rows(
        &[
            "paper",
            "item",
            "published",
            "calculated",
            "unit",
            "status",
            "note",
        ],
        &claims.iter().map(row).collect::<Vec<_>>(),
    )
}
