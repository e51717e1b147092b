//! Fits a formula to the columns of a table.

use super::estimation::{Fitted, Group, Regression, Unknown};
use super::method::{Method, ParameterSpec};
use super::predictor::{Answer, BandOf, Estimate};
use super::scores::Scores;
use crate::data::evaluate::Constants;
use crate::data::{Column, Dimension, Table};
use crate::error::Notice;
use crate::error::{Choice, Error, Failure, Kind, Result, message};
use crate::fit::Progress;
use crate::fit::correlation::{Correlation, Operand};
use crate::math::formula::Formula;
use crate::math::linspace;
use indexmap::IndexMap;

const CURVE_POINTS: usize = 101;
const CURVES: usize = 100;

pub struct Request<'a> {
    /// Such as `y = a*ln(x) + b`.
    pub formula: &'a str,
    pub parameters: &'a IndexMap<String, ParameterSpec>,
    /// A formula for the standard uncertainty of the left side.
    pub uncertainty: Option<&'a str>,
    pub constants: &'a Constants,
    pub method: &'a Method,
}

pub struct FormulaFit {
    /// The formula's left side.
    pub observed: String,
    pub fitted: Fitted,
    pub scores: Scores,
    /// The residual sum of squares.
    pub rss: Option<f64>,
    /// If the formula has one variable.
    pub curve: Option<Curve>,
}

/// The fitted line over the range of the data.
pub struct Curve {
    pub variable: String,
    pub grid: Vec<f64>,
    /// Each group's label, and its value at each point of the grid.
    pub lines: Vec<(String, Vec<Answer>)>,
}

fn numbers(
    table: &Table,
    column: &Column,
    what: &str,
    accept: fn(f64) -> bool,
) -> Result<Vec<f64>> {
    let refuse = |row: usize| {
        let place = table
            .get("line")
            .map_or(format!("row {}", row + 1), |line| {
                format!("line {}", line.get(row))
            });
        let found = column
            .get(row)
            .text()
            .map_or("has no usable value".into(), |text| {
                format!("is `{}`", crate::error::shorten(text))
            });
        Error::input(
            format!("`{what}` {found} in {place} of the table"),
            format!("correct it, or leave such rows out with the condition `known({what})`"),
        )
    };
    let text_first = (0..table.len()).find(|&row| {
        column
            .get(row)
            .text()
            .is_some_and(|text| text.parse::<f64>().is_err())
    });
    text_first.map_or(Ok(()), |row| Err(refuse(row)))?;
    (0..table.len())
        .map(|row| {
            column
                .get(row)
                .number()
                .filter(|&value| accept(value))
                .ok_or_else(|| refuse(row))
        })
        .collect()
}

fn estimate(correlation: &Correlation, row: usize, group: &Group) -> Answer {
    let mut gradient = vec![0.0; group.values.len()];
    let value = correlation
        .calculate(row, &group.values, &mut gradient)
        .ok_or(Failure::Undefined)?;
    let at = |values: &[f64]| correlation.calculate(row, values, &mut []);
    Ok(Estimate {
        value,
        band: group
            .uncertainty
            .as_ref()
            .and_then(|uncertainty| uncertainty.band(value, &gradient, at)),
        band_is_of: BandOf::ModelValue,
        form: None,
        no_band: None,
    })
}

/// The column that says in which rows a fitted parameter ended on a bound.
pub fn at_bound(parameter: &str) -> String {
    format!("{parameter}.at_bound")
}

/// The table without the rows in which one of the columns `names` is a fitted value that ended on a bound, and a notice of them.
/// Nothing if it has no such row.
fn without_bounds(table: &Table, names: &[String]) -> Option<(Table, Notice)> {
    const NAMED: usize = 12;
    let flags: Vec<(&String, &Column)> = names
        .iter()
        .filter_map(|name| Some((name, table.get(&at_bound(name))?)))
        .collect();
    let bounded = |row: usize| {
        flags
            .iter()
            .find(|(_, flag)| flag.get(row).number() == Some(1.0))
            .map(|(name, _)| *name)
    };
    let (left_out, kept): (Vec<usize>, Vec<usize>) =
        (0..table.len()).partition(|&row| bounded(row).is_some());
    let name = bounded(*left_out.first()?)?;
    let label = |&row: &usize| {
        table
            .columns
            .values()
            .next()
            .map(|first| first.get(row).to_string())
    };
    let labels: Vec<String> = left_out.iter().take(NAMED).filter_map(label).collect();
    let notice = Kind::Interpreted.says(format!(
        "{} of {} rows are left out, since `{name}` ended on a bound there and is no estimate: {}",
        left_out.len(),
        table.len(),
        labels.join(", ")
    ));
    Some((table.take(&kept), notice))
}

impl Request<'_> {
    /// A value that ended on a bound in an earlier fit is no estimate, so its row is left out.
    pub fn fit(&self, table: &Table, progress: &dyn Progress) -> Result<FormulaFit> {
        let (left, right) = Formula::equation(self.formula)?;
        let mut names = [left.names, right.names].concat();
        names.retain(|name| !self.parameters.contains_key(name));
        let Some((kept, notice)) = without_bounds(table, &names) else {
            return self.fit_all(table, progress);
        };
        if kept.len() == 0 {
            return Err(Error::input(
                notice.message,
                "widen the bounds of that fit, or regress a formula on the measurements themselves",
            ));
        }
        let mut fit = self.fit_all(&kept, progress)?;
        fit.fitted.warnings.push(notice);
        Ok(fit)
    }

    fn fit_all(&self, table: &Table, progress: &dyn Progress) -> Result<FormulaFit> {
        let (left, right) = Formula::equation(self.formula)?;
        let unknowns = self.unknowns(&left, &right)?;
        let observed = self.formula.split('=').next().unwrap_or_default().trim();
        let measured = numbers(
            table,
            &table.evaluate(&left, self.constants)?.column,
            observed,
            f64::is_finite,
        )?;
        let correlation = self.correlation(&right, table, &unknowns, measured.clone())?;
        // `unit` means something to a regression, but here it would be any column of the user's.
        let mut described = table.clone().without_units();
        described.columns.shift_remove("unit");
        let weights = table.marked(Dimension::Weight);
        let weight = |row: usize| {
            weights
                .and_then(|weights| weights.get(row).number())
                .unwrap_or(1.0)
        };
        if table.get("line").is_none() {
            described.fill("row", 1..=table.len());
        }
        let regression = Regression {
            unknowns: &unknowns,
            method: self.method,
            table: &described,
            uncertainties: self.uncertainties(table)?,
            weights: (0..table.len()).map(weight).collect(),
            usual_uncertainties: Vec::new(),
            lower_bounds: Vec::new(),
            scales: Vec::new(),
            usable: (0..table.len()).collect(),
        };
        regression.check()?;
        let mut fitted = regression.run(&correlation, progress)?;
        let is_variable = left
            .names
            .iter()
            .chain(&right.names)
            .any(|name| name == "weight");
        if weights.is_none()
            && !is_variable
            && table
                .get("weight")
                .is_some_and(|column| column.stored() > 1)
        {
            let said = "the column `weight` could be any quantity, so the rows weigh alike; to weigh them by it, give ";
            fitted
                .warnings
                .push(Kind::Interpreted.says(message![said, Choice::Weight.set_to("weight")]));
        }
        let answers = (0..table.len())
            .map(|row| {
                estimate(
                    &correlation,
                    row,
                    &fitted.groups[fitted.group_of[row].unwrap_or(0)],
                )
            })
            .collect();
        let scores = fitted.complete(Scores {
            described,
            measured,
            answers,
            ..Scores::default()
        });
        let rss = (0..scores.len())
            .filter_map(|row| scores.deviation(row))
            .map(|deviation| deviation * deviation)
            .reduce(|a, b| a + b);
        if rss.is_none() && table.len() > 0 {
            let fix = "check for logarithms and roots of negative numbers, and the starts";
            return Err(Error::input(
                "the formula has no value in any row, from any start",
                fix,
            ));
        }
        let curve = self.curve(&right, table, &unknowns, &fitted)?;
        Ok(FormulaFit {
            observed: observed.into(),
            fitted,
            scores,
            rss,
            curve,
        })
    }

    fn unknowns(&self, left: &Formula, right: &Formula) -> Result<Vec<Unknown>> {
        let mut unknowns = Vec::new();
        for (name, spec) in self.parameters {
            if !right.names.contains(name) || left.names.contains(name) {
                let cause = format!(
                    "the parameter `{name}` must appear on the formula's right side, and only there"
                );
                return Err(Error::input(cause, "check the spelling, or remove it"));
            }
            let variable = spec.variable(name, None, (f64::NEG_INFINITY, f64::INFINITY))?;
            unknowns.extend((!spec.fixed).then_some(Unknown {
                variable,
                per_group: spec.per_group,
            }));
        }
        Ok(unknowns)
    }

    fn uncertainties(&self, table: &Table) -> Result<Vec<Option<f64>>> {
        let Some(formula) = self.uncertainty else {
            return Ok(vec![None; table.len()]);
        };
        let column = table
            .evaluate(&Formula::parse(formula)?, self.constants)?
            .column;
        Ok(
            numbers(table, &column, formula, |uncertainty| uncertainty > 1e-100)?
                .into_iter()
                .map(Some)
                .collect(),
        )
    }

    fn correlation(
        &self,
        right: &Formula,
        table: &Table,
        unknowns: &[Unknown],
        measured: Vec<f64>,
    ) -> Result<Correlation> {
        let operand = |name: &String| {
            if let Some(k) = unknowns
                .iter()
                .position(|unknown| unknown.variable.name == *name)
            {
                return Ok(Operand::Parameter(k));
            }
            match (
                self.parameters.get(name),
                table.column(name).ok(),
                self.constants.get(name),
            ) {
                (Some(fixed), ..) => Ok(Operand::Constant(fixed.start.unwrap_or(f64::NAN))),
                (_, Some(column), _) => {
                    numbers(table, column, name, f64::is_finite).map(Operand::Column)
                }
                (.., Some(constant)) => {
                    Ok(Operand::Constant(constant.number().unwrap_or(f64::NAN)))
                }
                _ => Err(Error::unknown(
                    "column or parameter",
                    name,
                    table
                        .columns
                        .keys()
                        .chain(self.parameters.keys())
                        .chain(self.constants.keys()),
                )),
            }
        };
        Correlation::new(
            right.clone(),
            right.names.iter().map(operand).collect::<Result<_>>()?,
            measured,
        )
    }

    fn curve(
        &self,
        right: &Formula,
        table: &Table,
        unknowns: &[Unknown],
        fitted: &Fitted,
    ) -> Result<Option<Curve>> {
        let is_column = |name: &&String| {
            !self.parameters.contains_key(*name) && !self.constants.contains_key(*name)
        };
        let [variable] = right.names.iter().filter(is_column).collect::<Vec<_>>()[..] else {
            return Ok(None);
        };
        let known = || (0..table.len()).filter_map(|row| table.cell(variable, row).number());
        let ends = known().reduce(f64::min).zip(known().reduce(f64::max));
        let grid = ends.map_or(Vec::new(), |(low, high)| linspace(low, high, CURVE_POINTS));
        let mut columns = Table::new(grid.len());
        columns.fill(variable, grid.iter().copied());
        let along = self.correlation(right, &columns, unknowns, Vec::new())?;
        let line = |group: &Group| {
            (
                group.label.clone(),
                (0..grid.len())
                    .map(|row| estimate(&along, row, group))
                    .collect(),
            )
        };
        let lines = fitted.groups.iter().take(CURVES).map(line).collect();
        Ok(Some(Curve {
            variable: variable.clone(),
            grid,
            lines,
        }))
    }
}
