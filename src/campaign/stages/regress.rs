//! The `regress` stage, which is also the `regress` command.

use crate::campaign::context::{Context, Output};
use crate::campaign::method::{Parameter, with_method};
use crate::campaign::predictor::{Answer, Estimate};
use crate::campaign::study::{Group, Study, Unknown};
use crate::campaign::values::{Expression, Many};
use crate::campaign::{plots, score};
use crate::data::evaluate::Constants;
use crate::data::{Column, Table};
use crate::error::{Error, Failure, Result};
use crate::fit::Progress;
use crate::fit::formula::{Correlation, Formula, Operand};
use crate::math::linspace;
use indexmap::IndexMap;

with_method! {
    /// Fits a formula to a table. Tables: the parameters, `summary`, `points`, `curve`, `correlations`, `groups` and `folds`.
    pub struct Regress {
        /// A dataset, or an earlier stage's table.
        pub from: String,
        /// Use only the rows in which this holds.
        #[serde(rename = "where")]
        pub condition: Option<Expression>,
        /// Such as `y = a*ln(x) + b`.
        pub formula: String,
        pub parameters: IndexMap<String, Parameter>,
        /// The standard uncertainty of the left side in each row.
        pub uncertainty: Option<Expression>,
        /// The columns that group the summary. Default: none.
        #[serde(default)]
        pub by: Many<String>,
        /// Draw the fit and its residuals.
        #[serde(default)]
        pub plot: bool,
    }
}

fn numbers(table: &Table, column: &Column, what: &str, accept: fn(f64) -> bool) -> Result<Vec<f64>> {
    let refuse = |row: usize| {
        let place = table.get("line").map_or(format!("row {}", row + 1), |line| format!("line {}", line.get(row)));
        let found =
            column.get(row).text().map_or("has no usable value".into(), |text| format!("is `{}`", crate::error::shorten(text)));
        Error::input(
            format!("`{what}` {found} in {place} of the table"),
            format!("correct it, or leave such rows out with the condition `known({what})`"),
        )
    };
    let text_first = (0..table.len()).find(|&row| column.get(row).text().is_some_and(|text| text.parse::<f64>().is_err()));
    text_first.map_or(Ok(()), |row| Err(refuse(row)))?;
    (0..table.len()).map(|row| column.get(row).number().filter(|&value| accept(value)).ok_or_else(|| refuse(row))).collect()
}

fn estimate(correlation: &Correlation, row: usize, group: &Group) -> Answer {
    let mut gradient = vec![0.0; group.values.len()];
    let value = correlation.calculate(row, &group.values, &mut gradient).ok_or(Failure::Undefined)?;
    Ok(Estimate {
        value,
        half_width: group.uncertainty.as_ref().map(|uncertainty| uncertainty.half_width(&gradient)),
        form: None,
    })
}

impl Regress {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let (left, right) = Formula::equation(&self.formula)?;
        context.depends_on(&[left.names, right.names].concat());
        let table = context.table(&self.from, self.condition.as_ref())?;
        let output = self.fit(&table, &context.constants, context.seed(), context.progress)?;
        if table.len() == 0 && !context.dry && context.is_complete() {
            return Err(Error::input(format!("`{}` has no row to fit", self.from), "check `where`"));
        }
        Ok(output)
    }

    fn correlation(&self, table: &Table, constants: &Constants, unknowns: &[Unknown], observed: Vec<f64>) -> Result<Correlation> {
        let right = Formula::equation(&self.formula)?.1;
        let operand =
            |name: &String| match (unknowns.iter().position(|unknown| unknown.variable.name == *name), self.parameters.get(name))
            {
                (Some(k), _) => Ok(Operand::Parameter(k)),
                (None, Some(fixed)) => Ok(Operand::Constant(fixed.spec().start.unwrap_or(f64::NAN))),
                (None, None) => match (table.column(name).ok(), constants.get(name)) {
                    (Some(column), _) => numbers(table, column, name, f64::is_finite).map(Operand::Column),
                    (None, Some(constant)) => Ok(Operand::Constant(constant.number().unwrap_or(f64::NAN))),
                    (None, None) => Err(Error::unknown(
                        "column or parameter",
                        name,
                        table.columns.keys().chain(self.parameters.keys()).chain(constants.keys()),
                    )),
                },
            };
        let operands = right.names.iter().map(operand).collect::<Result<_>>()?;
        Correlation::new(right, operands, observed)
    }

    pub fn fit(&self, table: &Table, constants: &Constants, seed: u64, progress: &dyn Progress) -> Result<Output> {
        let ((left, right), method, mut unknowns) = (Formula::equation(&self.formula)?, self.method(seed)?, Vec::new());
        for (name, parameter) in &self.parameters {
            if !right.names.contains(name) || left.names.contains(name) {
                return Err(Error::input(
                    format!("the parameter `{name}` must appear on the formula's right side, and only there"),
                    "check the spelling, or remove it",
                ));
            }
            let spec = parameter.spec();
            let variable = spec.variable(name, None, (f64::NEG_INFINITY, f64::INFINITY))?;
            unknowns.extend((!spec.fixed).then_some(Unknown { variable, per_group: spec.per_group }));
        }
        let y = self.formula.split('=').next().unwrap_or_default().trim();
        let observed = numbers(table, &table.evaluate(&left, constants)?.column, y, f64::is_finite)?;
        let correlation = self.correlation(table, constants, &unknowns, observed)?;
        let stated = |u: &Expression| numbers(table, &table.evaluate(&u.parse()?, constants)?.column, &u.0, |u| u > 1e-100);
        let uncertainties = self
            .uncertainty
            .as_ref()
            .map(stated)
            .transpose()?
            .map_or(vec![None; table.len()], |all| all.into_iter().map(Some).collect());

        // `unit` and `weight` mean something to a study, but here they would be any column of the user's.
        let mut described = table.clone();
        described.columns.retain(|name, _| !["unit", "weight"].contains(&name.as_str()));
        if table.get("line").is_none() {
            described.fill("row", 1..=table.len());
        }
        let study =
            Study { unknowns: &unknowns, method: &method, table: &described, uncertainties, usable: (0..table.len()).collect() };
        study.check()?;
        let fitted = study.run(&correlation, progress)?;
        let answers: Vec<Answer> =
            (0..table.len()).map(|row| estimate(&correlation, row, &fitted.groups[fitted.group_of[row].unwrap_or(0)])).collect();
        let mut points = score::deviations(described.clone(), &correlation.observed, &answers);
        points.columns.shift_remove("form");
        let deviations = score::numbers(&points, "deviation", &study.usable);
        if deviations.is_empty() && table.len() > 0 {
            return Err(Error::input(
                "the formula has no value in any row, from any start",
                "check for logarithms and roots of negative numbers, and the starts",
            ));
        }
        let mut output = fitted.output(&study, points, &self.by)?;
        output.constants.insert("rss".into(), (table.len() > 0).then(|| deviations.iter().map(|d| d * d).sum::<f64>()).into());

        let columns: Vec<&String> =
            right.names.iter().filter(|name| !self.parameters.contains_key(*name) && !constants.contains_key(*name)).collect();
        let x = if let [x] = columns[..] { Some(x.as_str()) } else { None };
        if let Some(x) = x {
            let known = score::numbers(table, x, &study.usable);
            let grid = linspace(
                known.iter().copied().fold(f64::MAX, f64::min),
                known.iter().copied().fold(f64::MIN, f64::max),
                if known.is_empty() { 0 } else { 101 },
            );
            let mut curve = Table::new(grid.len());
            curve.fill(x, grid);
            let along = self.correlation(&curve, constants, &unknowns, Vec::new())?;
            let of_group = |group: Option<&Group>| {
                let answers: Vec<Answer> = (0..curve.len()).filter_map(|row| Some(estimate(&along, row, group?))).collect();
                let mut curve = curve.clone().labelled("group", group.map(|group| group.label.as_str()));
                curve.fill("calculated", answers.iter().map(|answer| answer.as_ref().ok().map(|estimate| estimate.value)));
                score::add_details(&mut curve, &answers, ["low", "high"]);
                curve.select(&["group", x, "calculated", "low", "high"])
            };
            let groups = fitted.groups.iter().take(100).map(Some).chain(fitted.groups.is_empty().then_some(None));
            output = output.with("curve", Table::stack(&groups.map(of_group).collect::<Result<Vec<_>>>()?));
        }
        if self.plot {
            output.figures = plots::regression(&output.tables["points"], output.tables.get("curve").zip(x), y, &self.group_by)?;
        }
        Ok(output)
    }
}
