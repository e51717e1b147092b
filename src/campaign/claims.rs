//! Published values against ours.

use super::context::Context;
use super::evidence::{Demand, Evidence};
use super::values::Expression;
use crate::data::{Cell, Column, Table};
use crate::error::{Error, Result};
use crate::present::figure::Figure;
use crate::present::output::Lineage;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// How the note of a claim on other data begins.
pub const HOLDS: &str = "It holds.";
pub const DOES_NOT_HOLD: &str = "It does not hold.";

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
    /// Whether the paper's statement held. Only a row that is `reproduced`, `differs` or `other data` says.
    #[serde(default)]
    pub holds: Option<bool>,
    /// The files that would fill or complete the row. An external one starts with `$WAXFIT_EXTERNAL_DATA/`.
    #[serde(default)]
    pub needs: Vec<String>,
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
    /// The largest difference that counts as agreement. A value of the wrong sign never agrees.
    tolerance: Option<Expression>,
    /// The number of points behind the paper's value. The claim is judged only on that many, to within a tenth.
    points: Option<Expression>,
    /// The fewest points on which it is judged, where the paper does not say how many it has.
    at_least: Option<usize>,
    /// It is judged only if its rows hold each of these values, as in `{fluid: [A, B]}`.
    #[serde(default)]
    covers: IndexMap<String, Vec<String>>,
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
    /// Which of the optional files would fill this row. Default: all of them.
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

/// Units whose zero is arbitrary, so that a sign means nothing.
const OFFSET_UNITS: [&str; 4] = ["°C", "°F", "C", "F"];

/// One row's values of a claim's formulas.
struct Values<'a> {
    published: &'a Cell,
    calculated: &'a Cell,
    tolerance: &'a Cell,
    points: Option<f64>,
}

/// The optional files on which a row depends.
struct Files {
    absent: Vec<String>,
    supplied: Vec<String>,
}

impl Files {
    fn of(lineage: &Lineage, chosen: Option<&str>) -> Self {
        let is_chosen = |file: &&String| chosen.is_none_or(|chosen| file.ends_with(chosen));
        Self {
            absent: lineage.missing.iter().filter(is_chosen).cloned().collect(),
            supplied: lineage.supplied.iter().filter(is_chosen).cloned().collect(),
        }
    }

    fn is_empty(&self) -> bool {
        self.absent.is_empty() && self.supplied.is_empty()
    }

    /// The files that would fill or complete a row of this status, and a sentence that says so.
    fn wanted(self, status: Status) -> (Vec<String>, Option<String>) {
        let absent = self.absent.join(" and ");
        let supplied = self.supplied.join(" and ");
        match status {
            Status::NoData if !absent.is_empty() => (
                self.absent,
                Some(format!("Supply {absent} to fill this row.")),
            ),
            Status::NoData if !supplied.is_empty() => (
                self.supplied,
                Some(format!("Complete or correct {supplied} to fill this row.")),
            ),
            _ if !absent.is_empty() => (self.absent, Some(format!("It lacks {absent}."))),
            _ => (Vec::new(), None),
        }
    }
}

impl ClaimSpec {
    /// A sum or mean of printed columns that the paper itself does not print.
    fn is_plain_sum(&self) -> bool {
        self.arithmetic && self.published.is_none() && self.tolerance.is_none()
    }

    fn has_wrong_sign(&self, values: &Values) -> bool {
        let both = values.published.number().zip(values.calculated.number());
        both.is_some_and(|(published, calculated)| published * calculated < 0.0)
            && !OFFSET_UNITS.contains(&self.unit.as_str())
    }

    fn agrees(&self, values: &Values) -> bool {
        let published = values.published.number().unwrap_or(0.0);
        let both = values.calculated.number().zip(values.tolerance.number());
        both.is_some_and(|(value, tolerance)| (value - published).abs() <= tolerance * (1.0 + 1e-9))
            && !self.has_wrong_sign(values)
    }

    /// The status of a row whose data are there.
    fn status(&self, values: &Values, lineage: &Lineage) -> Status {
        match values.calculated.number() {
            None if self.calculated.is_some() => Status::Differs,
            _ if lineage.reconstructed => Status::Reconstructed,
            None => Status::NoData,
            Some(_) if self.is_plain_sum() => Status::Arithmetic,
            Some(_) if !self.agrees(values) => Status::Differs,
            Some(_) if self.arithmetic => Status::Arithmetic,
            Some(_) => Status::Reproduced,
        }
    }

    /// The claim of one row, without its paper and its figure.
    fn claim(&self, values: &Values, evidence: &Evidence, lineage: &Lineage) -> Result<Claim> {
        let text = |template: &String| fill(template, evidence.table, evidence.rows.start);
        let chosen = self.needs.as_ref().map(text).transpose()?;
        let if_differs = self.if_differs.as_ref().map(text).transpose()?;
        let note = text(&self.note)?;
        let files = Files::of(lineage, chosen.as_deref());
        let shortfall = evidence.shortfall(&Demand {
            points: values.points,
            at_least: self.at_least,
            covers: &self.covers,
            lacks_files: !files.absent.is_empty(),
        })?;
        let has_value = values.calculated.number().is_some();
        let is_unsupplied = self.calculated.is_some()
            && !has_value
            && !files.is_empty()
            && !evidence.has_unsolved();
        let status = if is_unsupplied || shortfall.is_some() {
            Status::NoData
        } else {
            self.status(values, lineage)
        };
        let holds = match status {
            Status::Reproduced => Some(true),
            Status::Differs => Some(false),
            _ => None,
        };
        let is_other = self.other_data && holds.is_some() && has_value;

        let mut notes: Vec<String> = Vec::new();
        match holds {
            Some(true) if is_other => notes.push(HOLDS.into()),
            Some(false) if is_other => notes.push(DOES_NOT_HOLD.into()),
            _ => {}
        }
        notes.push(match if_differs {
            Some(other) if status == Status::Differs => other,
            _ => note,
        });
        if status == Status::Differs && !has_value {
            notes.push("It could not be calculated.".into());
        }
        if status == Status::Differs && self.has_wrong_sign(values) {
            notes.push("The sign is wrong.".into());
        }
        if let Some(shortfall) = shortfall {
            notes.push(shortfall);
            if has_value {
                let value = format!("{} {}", values.calculated.rounded(4), self.unit);
                notes.push(format!("So far the value is {}.", value.trim()));
            }
        }
        let (needs, request) = files.wanted(status);
        notes.extend(request);
        let left_out = evidence.left_out();
        if left_out > 0.0 {
            notes.push(format!(
                "{left_out} points failed or are out of range, and are not in this value."
            ));
        }
        notes.retain(|note| !note.is_empty());
        Ok(Claim {
            paper: String::new(),
            item: text(&self.item)?,
            published: values.published.clone(),
            calculated: if status == Status::NoData {
                Cell::Empty
            } else {
                values.calculated.clone()
            },
            unit: self.unit.clone(),
            status: if is_other { Status::OtherData } else { status },
            note: notes.join(" ").trim().into(),
            tolerance: values.tolerance.clone(),
            figure: None,
            holds,
            needs,
        })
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
        let counts = self.points.is_some() || self.at_least.is_some() || !self.covers.is_empty();
        if counts && self.from.is_none() {
            return Err(Error::input(
                "`points`, `at_least` and `covers` look at the rows of a table, and the claim has none",
                "name the table in `from`",
            ));
        }
        let table = self.from.as_ref().map_or(Ok(Table::new(1)), |from| {
            context.table(from, self.condition.as_ref())
        })?;
        let mut by_row = [&self.item, &self.note]
            .iter()
            .any(|template| template.contains('{'));
        let mut evaluate = |expression: &Option<Expression>| -> Result<Column> {
            let Some(formula) = expression.as_ref().map(Expression::parse).transpose()? else {
                return Ok(Column::default());
            };
            context.depends_on(&formula.names);
            let evaluated = table.evaluate(&formula, &context.constants)?;
            by_row |= evaluated.by_row;
            Ok(evaluated.column)
        };
        let published = evaluate(&self.published)?;
        let calculated = evaluate(&self.calculated)?;
        let tolerance = evaluate(&self.tolerance)?;
        let points = evaluate(&self.points)?;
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
        let figure = self
            .figure
            .clone()
            .filter(|name| figures.get(name).is_some_and(|figure| !figure.is_empty()));
        let claim = |row: usize| {
            let values = Values {
                published: published.get(row),
                calculated: calculated.get(row),
                tolerance: tolerance.get(row),
                points: points.get(row).number(),
            };
            let end = if by_row { row + 1 } else { table.len() };
            let evidence = Evidence {
                table: &table,
                rows: row..end.min(table.len()),
            };
            Ok(Claim {
                paper: paper.into(),
                figure: figure.clone(),
                ..self.claim(&values, &evidence, &lineage)?
            })
        };
        let rows = if by_row { table.len().max(1) } else { 1 };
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
