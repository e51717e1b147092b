//! Formulas over the columns of a table. An empty cell makes every result that needs it empty,
//! so that no sum or mean can leave a failed point out in silence.

use super::{Cell, Column, Table};
use crate::error::{Error, Result, shorten};
use crate::math::formula::{Aggregate, Binary, Formula, Op, Unary};
use indexmap::IndexMap;

/// Values that are known by name besides the columns, such as fitted parameters.
pub type Constants = IndexMap<String, Cell>;

pub struct Evaluated {
    pub column: Column,
    /// False if the result is one value for the whole table.
    pub by_row: bool,
}

fn numeric(cell: &Cell) -> Result<Option<f64>> {
    match cell.text() {
        Some(text) => Err(Error::input(
            format!(
                "`{}` is text, where a formula needs a number",
                shorten(text)
            ),
            "correct the cell, or compare text with == and !=",
        )),
        None => Ok(cell.number()),
    }
}

fn binary(op: Binary, a: &Cell, b: &Cell) -> Result<Cell> {
    Ok(match (op, a.number(), b.number()) {
        (Binary::Equal | Binary::Unequal, None, _) | (Binary::Equal | Binary::Unequal, _, None) => {
            f64::from((a.to_string() == b.to_string()) == (op == Binary::Equal)).into()
        }
        (Binary::And, Some(0.0), _) | (Binary::And, _, Some(0.0)) => 0.0.into(),
        (Binary::Or, Some(1.0), _) | (Binary::Or, _, Some(1.0)) => 1.0.into(),
        _ => numeric(a)?
            .zip(numeric(b)?)
            .map(|(a, b)| op.apply(a, b))
            .into(),
    })
}

fn aggregate(op: Aggregate, column: &Column, rows: usize) -> Result<Cell> {
    if op == Aggregate::Count {
        return Ok((0..rows)
            .filter(|&row| *column.get(row) != Cell::Empty)
            .count()
            .into());
    }
    let values = (0..rows)
        .map(|row| numeric(column.get(row)))
        .collect::<Result<Option<Vec<f64>>>>()?;
    let combine = match op {
        Aggregate::Min => f64::min,
        Aggregate::Max => f64::max,
        _ => |a, b| a + b,
    };
    let total = values.and_then(|values| values.into_iter().reduce(combine));
    Ok(total
        .map(|total| {
            if op == Aggregate::Mean {
                total / rows as f64
            } else {
                total
            }
        })
        .into())
}

pub fn unknown_name(name: &str, table: &Table, constants: &Constants) -> Error {
    Error::unknown("name", name, table.columns.keys().chain(constants.keys()))
}

impl Table {
    pub fn evaluate(&self, formula: &Formula, constants: &Constants) -> Result<Evaluated> {
        let whole = |cell: Cell| Evaluated {
            column: Column::constant(cell),
            by_row: false,
        };
        let mut stack: Vec<Evaluated> = Vec::new();
        for op in &formula.program {
            let arity = match op {
                Op::Unary(_) | Op::Aggregate(_) => 1,
                Op::Binary(_) => 2,
                Op::Choose => 3,
                _ => 0,
            };
            let operands = stack.split_off(stack.len() - arity);
            let by_row = operands.iter().any(|operand| operand.by_row);
            let each = |cell: &dyn Fn([&Cell; 3]) -> Result<Cell>| {
                let at = |row: usize| {
                    cell(std::array::from_fn(|k| {
                        operands
                            .get(k)
                            .map_or(&Cell::Empty, |operand| operand.column.get(row))
                    }))
                };
                (0..if by_row { self.len() } else { 1 })
                    .map(at)
                    .collect::<Result<Column>>()
                    .map(|column| Evaluated { column, by_row })
            };
            stack.push(match op {
                Op::Number(value) => whole((*value).into()),
                Op::Text(text) => whole(text.as_str().into()),
                Op::Name(index) => match (
                    self.get(&formula.names[*index]),
                    constants.get(&formula.names[*index]),
                ) {
                    (Some(column), _) => Evaluated {
                        column: column.clone(),
                        by_row: true,
                    },
                    (None, Some(constant)) => whole(constant.clone()),
                    (None, None) if self.open => Evaluated {
                        column: Column::default(),
                        by_row: true,
                    },
                    (None, None) => {
                        return Err(unknown_name(&formula.names[*index], self, constants));
                    }
                },
                Op::Unary(Unary::Known) => {
                    each(&|[x, ..]| Ok(f64::from(*x != Cell::Empty).into()))?
                }
                Op::Unary(op) => each(&|[x, ..]| Ok(numeric(x)?.map(|x| op.apply(x)).into()))?,
                Op::Binary(op) => each(&|[a, b, _]| binary(*op, a, b))?,
                Op::Choose => each(&|[condition, then, otherwise]| {
                    Ok(numeric(condition)?
                        .map(|c| if c != 0.0 { then } else { otherwise }.clone())
                        .into())
                })?,
                Op::Aggregate(op) => whole(aggregate(*op, &operands[0].column, self.len())?),
            });
        }
        Ok(stack.pop().unwrap_or_else(|| whole(Cell::Empty)))
    }

    /// The rows in which the condition holds.
    pub fn rows_where(&self, condition: &Formula, constants: &Constants) -> Result<Vec<usize>> {
        let holds = self.evaluate(condition, constants)?.column;
        (0..self.len())
            .filter_map(|row| {
                numeric(holds.get(row))
                    .map(|value| value.filter(|&value| value != 0.0).map(|_| row))
                    .transpose()
            })
            .collect()
    }
}
