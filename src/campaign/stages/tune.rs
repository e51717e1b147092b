//! The `tune` stage.

use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::method::{Parameter, specs};
use crate::campaign::output::Output;
use crate::campaign::values::Many;
use crate::campaign::{plots, tabulate};
use crate::data::{Points, Table};
use crate::error::{Choice, Error, Result, message};
use crate::fluid::Fluid;
use crate::fluid::units::{P0, Pressure, Temperature};
use crate::math::linspace;
use crate::measurement::{Observable, Point};
use crate::study::predict::{self, Subjects};
use crate::study::predictor::{Assigned, Predictor, Predictors};
use crate::study::stock_tank;
use crate::study::tune::{Advice, Target, tune};
use indexmap::IndexMap;
use std::sync::Arc;

/// The pressure of a flowline, in MPa, at which a live oil is judged unless the user names one.
const USUAL_PRESSURE: f64 = 10.0;
/// The envelope reaches at least this pressure, in MPa, and the wax curve this far below the WAT, in K.
const ENVELOPE_PRESSURE: f64 = 30.0;
const CURVE_RANGE: f64 = 50.0;
const POINTS: usize = 25;

/// Tunes a model to one oil, with parameters and priors of its own choosing. Tables: the parameters, `summary`, `points`,
/// `next`, `curve`, `envelope` and `correlations`.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Tune {
    /// Datasets of points.
    data: Many<String>,
    /// The dataset with the whole fluid.
    fluids: String,
    /// Which fluid of it. Default: the only one, or the only one that the points name.
    fluid: Option<String>,
    model: Option<ModelSpec>,
    /// These replace or join the chosen ones.
    #[serde(default)]
    parameters: IndexMap<String, Parameter>,
    /// The pressure for which the next measurement is chosen. Default: 10 for a live oil, and else 1 atm.
    #[serde(rename = "P_MPa")]
    pressure: Option<f64>,
    /// With a temperature, it is chosen for the amount of wax there, and else for the WAT.
    #[serde(rename = "T_K")]
    temperature: Option<f64>,
}

fn subjects(name: &str, fluid: &Arc<Fluid>, predictor: Predictor, pressures: Vec<f64>) -> Subjects {
    Subjects {
        fluids: [(name.to_owned(), fluid.clone())].into(),
        predictors: Assigned::to_all(Arc::new(predictor)),
        pressures,
    }
}

impl Tune {
    /// The fluid with its name, and the points on it.
    fn oil(
        &self,
        context: &Context,
        warnings: &mut Vec<String>,
    ) -> Result<(String, Arc<Fluid>, Points)> {
        let fluids = context.all_fluids(&self.fluids)?;
        let all = context.all_points(&self.data)?;
        let name_of = |row: usize| {
            Some(all.table.cell("fluid", row).to_string()).filter(|name| fluids.contains_key(name))
        };
        let named: indexmap::IndexSet<String> = (0..all.table.len()).filter_map(name_of).collect();
        let several = || {
            Error::input(
                "there are several fluids, and one is tuned at a time",
                message!["choose one with ", Choice::Fluid],
            )
        };
        let only = (named.first().filter(|_| named.len() == 1))
            .or(fluids.keys().next().filter(|_| fluids.len() == 1));
        let name = self.fluid.as_ref().or(only).ok_or_else(several)?;
        let fluid = fluids
            .get(name)
            .ok_or_else(|| Error::unknown("fluid", name, fluids.keys()))?;
        let rows: Vec<usize> = (0..all.table.len())
            .filter(|&row| name_of(row).is_none_or(|own| own == *name))
            .collect();
        if rows.is_empty() {
            return Err(Error::input(
                format!("no measurement is of `{name}`"),
                "check the names in the column `fluid`",
            ));
        }
        if rows.len() < all.table.len() {
            warnings.push(format!(
                "{} measurements are of other fluids, and are not used",
                all.table.len() - rows.len()
            ));
        }
        Ok((name.clone(), fluid.clone(), all.take(&rows)))
    }

    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let base = context.model(self.model.as_ref())?;
        let mut warnings = Vec::new();
        let (name, fluid, points) = self.oil(context, &mut warnings)?;
        let fluid = fluid
            .in_edition(base.shared.model.edition)?
            .map_or(fluid, Arc::new);
        let dead = stock_tank::oil_of(&fluid)?.map(Arc::new);
        let target = Target {
            pressure: Pressure::from_mpa(self.pressure.unwrap_or(if dead.is_some() {
                USUAL_PRESSURE
            } else {
                P0
            }))?
            .mpa(),
            temperature: self
                .temperature
                .map(Temperature::from_kelvin)
                .transpose()?
                .map(Temperature::kelvin),
        };
        if context.dry {
            let mut output = Output {
                parameters: Some(base.shared_file()),
                ..Output::default()
            };
            let mut any_columns = Table::new(0);
            any_columns.open = true;
            output.tables.extend(
                ["", "summary", "points", "next", "curve", "envelope"]
                    .map(|part| (part.to_owned(), any_columns.clone())),
            );
            return Ok(output);
        }
        let tuned = tune(
            &base,
            &fluid,
            points.clone(),
            &specs(&self.parameters),
            context.seed(),
            context.library(),
            context.progress,
        )?;
        let advice = Advice::of(&tuned.predictors.shared, &fluid, target);
        warnings.extend(
            advice
                .as_ref()
                .err()
                .map(|error| format!("no next measurement is proposed: {}", error.on_one_line())),
        );
        let mut output = tabulate::tuning(&tuned, advice.as_ref().ok(), context.units)?;
        output.warnings.extend(warnings);

        if dead.is_some() {
            output.findings.insert(0, "Wax that was measured at 1 atm is taken to be that of the stock-tank oil, from one flash to 15 °C, unless a column `oil` says otherwise.".into());
        }

        let title = if dead.is_some() {
            "Wax curve of the stock-tank oil"
        } else {
            "Wax curve"
        };
        let measured: Vec<&Point> = points
            .points
            .iter()
            .filter(|point| point.pressure < 2.0 * P0)
            .collect();
        add_curve(
            &mut output,
            title,
            (&name, dead.as_ref().unwrap_or(&fluid)),
            [&base, &tuned.predictors],
            &measured,
        )?;
        let highest = points
            .points
            .iter()
            .map(|point| 1.2 * point.pressure)
            .fold(ENVELOPE_PRESSURE.max(target.pressure), f64::max);
        if tuned
            .predictors
            .shared
            .model
            .formers_of(&fluid, highest)
            .is_ok()
        {
            let subjects = subjects(
                &name,
                &fluid,
                (*tuned.predictors.shared).clone(),
                linspace(P0, highest, POINTS),
            );
            let envelope = tabulate::envelope(
                &subjects,
                &subjects.envelope(Advice::wat_of(&fluid), &|wat| predict::around(wat()))?,
            );
            let figures = plots::envelope(&envelope.tables[""])?;
            output
                .figures
                .extend(figures.into_iter().map(|(part, figure)| {
                    (
                        crate::campaign::output::qualified("envelope", &part),
                        figure,
                    )
                }));
            output.failures.extend(envelope.failures);
            output = output.with("envelope", envelope.tables[""].clone());
        }
        output.parameters = Some(tuned.fit.file);
        Ok(output)
    }
}

fn add_curve(
    output: &mut Output,
    title: &str,
    (name, oil): (&str, &Arc<Fluid>),
    [before, after]: [&Predictors; 2],
    measured: &[&Point],
) -> Result<()> {
    let measured: Vec<&&Point> = measured
        .iter()
        .filter(|point| matches!(point.observable, Observable::Wat(_) | Observable::Solid(_)))
        .collect();
    let temperatures = || measured.iter().map(|point| point.temperature());
    let wat = after
        .shared
        .without_bands()
        .linearised(oil, P0, Observable::Wat(Advice::wat_of(oil)))
        .map_or(300.0, |(wat, _)| wat);
    let grid = linspace(
        temperatures().fold(wat, f64::max) + 5.0,
        temperatures().fold(wat - CURVE_RANGE, f64::min),
        2 * POINTS,
    );
    let curve = |predictor: Predictor| {
        let subjects = subjects(name, oil, predictor, vec![P0]);
        Ok::<_, Error>(tabulate::curve(
            &subjects,
            &subjects.curve(&|_| grid.clone())?,
        ))
    };
    let (before, after) = (
        curve(before.shared.without_bands())?,
        curve((*after.shared).clone())?,
    );
    let mut marks = Table::new(measured.len());
    marks.fill("T_K", temperatures());
    marks.fill(
        "solid_mass_pct",
        measured.iter().map(|point| {
            if matches!(point.observable, Observable::Solid(_)) {
                point.measured
            } else {
                0.0
            }
        }),
    );
    output.figures.insert(
        "curve".into(),
        plots::tuning(title, &before.tables[""], &after.tables[""], &marks)?,
    );
    output.failures.extend(after.failures);
    output
        .tables
        .insert("curve".into(), after.tables[""].clone());
    Ok(())
}
