//! The `tune` stage.

use crate::campaign::context::{Context, ModelSpec};
use crate::campaign::method::{Parameter, specs};
use crate::campaign::values::Many;
use crate::data::{Dimension, Points, Table};
use crate::error::{Choice, Error, Kind, Notice, Result, message};
use crate::fluid::Fluid;
use crate::fluid::units::{P0, Pressure, Temperature};
use crate::math::linspace;
use crate::measurement::{Observable, Point};
use crate::present::output::{Output, Part};
use crate::present::units::Units;
use crate::present::{plots, tabulate};
use crate::study::predict::{self, Subjects};
use crate::study::predictor::Predictor;
use crate::study::predictors::Predictors;
use crate::study::stock_tank;
use crate::study::tune::{Advice, Target, tune};
use indexmap::IndexMap;
use std::sync::Arc;

/// The pressure of a flowline, in MPa, at which a live oil is judged unless the user names one.
const USUAL_PRESSURE: f64 = 10.0;
/// The envelope reaches at least this pressure, MPa.
const ENVELOPE_PRESSURE: f64 = 30.0;
/// The wax curve reaches at least this far below the WAT, K.
const CURVE_RANGE: f64 = 50.0;
const POINTS: usize = 25;

/// Tunes a model to one oil, with parameters and priors of its own choosing. Tables: the parameters, `summary`, `points`,
/// `next`, `curve`, `envelope` and `correlations`.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Tune {
    /// Datasets of points.
    data: Many<String>,
    /// The dataset with the whole fluid.
    fluids: String,
    /// Which fluid of it. Default: the only one, or the only one that the points name.
    #[serde(skip_serializing_if = "Option::is_none")]
    fluid: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<ModelSpec>,
    /// These replace or join the chosen ones.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    parameters: IndexMap<String, Parameter>,
    /// The pressure for which the next measurement is chosen. Default: 10 for a live oil, and else 1 atm.
    #[serde(rename = "P_MPa", skip_serializing_if = "Option::is_none")]
    pressure: Option<f64>,
    /// With a temperature, it is chosen for the amount of wax there, and else for the WAT.
    #[serde(rename = "T_K", skip_serializing_if = "Option::is_none")]
    temperature: Option<f64>,
}

impl Tune {
    pub fn new(
        data: Vec<String>,
        fluids: &str,
        fluid: Option<String>,
        pressure: Option<f64>,
        temperature: Option<f64>,
    ) -> Self {
        Self {
            data: Many(data),
            fluids: fluids.into(),
            fluid,
            model: None,
            parameters: IndexMap::new(),
            pressure,
            temperature,
        }
    }

    /// The fluid with its name, and the points on it.
    fn oil(
        &self,
        context: &Context,
        warnings: &mut Vec<Notice>,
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
            let others = all.table.len() - rows.len();
            warnings.push(Kind::SkippedRows.says(format!(
                "{others} measurements are of other fluids, and are not used"
            )));
        }
        Ok((name.clone(), fluid.clone(), all.take(&rows)))
    }

    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let model = context.model(self.model.as_ref())?;
        let mut warnings = Vec::new();
        let (name, fluid, points) = self.oil(context, &mut warnings)?;
        let bound = model.bind(&fluid, context.library())?;
        warnings.extend(bound.notices);
        let mut base = bound.predictors.into_owned();
        if base.oil.is_some() {
            base = base.untuned(context.library())?;
            warnings.retain(|notice| notice.kind != Kind::Tuned);
            warnings.push(Kind::Mismatch.says(
                "the oil was tuned before. This tuning starts again from the priors and knows only the measurements that are given now, so give the earlier ones too",
            ));
        }
        let fluid = Arc::new(bound.fluid.into_owned());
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
                parameters: Some(base.to_file()),
                ..Output::default()
            };
            let mut any_columns = Table::new(0);
            any_columns.open = true;
            output.tables.extend(
                [
                    Part::Main,
                    Part::Summary,
                    Part::Points,
                    Part::Next,
                    Part::Curve,
                    Part::Envelope,
                ]
                .map(|part| (part, any_columns.clone())),
            );
            return Ok(output);
        }
        let tuned = tune(
            &base,
            (&name, &fluid),
            points.clone(),
            &specs(&self.parameters),
            context.seed(),
            context.library(),
            context.progress,
        )?;
        let advice = Advice::of(&tuned.predictors.shared, &fluid, target);
        warnings.extend(advice.as_ref().err().map(|error| {
            Kind::Run.says(format!(
                "no next measurement is proposed: {}",
                error.on_one_line()
            ))
        }));
        let mut output = tabulate::tuning(&tuned, advice.as_ref().ok(), context.units)?;
        output.warnings.extend(warnings);

        let is_by_rule = tuned.predictors.stock_tank;
        let dead = dead.filter(|_| is_by_rule);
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
            context.units,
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
            let subjects = Subjects::of_bound(
                &name,
                &fluid,
                (*tuned.predictors.shared).clone(),
                linspace(P0, highest, POINTS),
            );
            let envelope = tabulate::envelope(
                &subjects,
                &subjects.envelope(Advice::wat_of(&fluid), &|wat| predict::around(wat()))?,
            );
            let figures = plots::envelope(&envelope, context.units)?;
            output
                .figures
                .extend(figures.into_iter().map(|(part, figure)| {
                    (crate::present::output::qualified("envelope", &part), figure)
                }));
            output = output.with(Part::Envelope, envelope[Part::Main].clone());
            output.failures.extend(envelope.failures);
        }
        output.parameters = Some(tuned.fit.file);
        Ok(output)
    }
}

/// Pairs of a temperature and an amount of wax, in the columns of a wax curve.
fn on_curve(pairs: &[(f64, f64)]) -> Table {
    let mut table = Table::new(pairs.len());
    table.fill("T_K", pairs.iter().map(|pair| pair.0));
    table.mark(&["T_K"], Dimension::Temperature);
    table.fill("solid_mass_pct", pairs.iter().map(|pair| pair.1));
    table
}

fn add_curve(
    output: &mut Output,
    title: &str,
    (name, oil): (&str, &Arc<Fluid>),
    [before, after]: [&Predictors; 2],
    measured: &[&Point],
    units: Units,
) -> Result<()> {
    let measured: Vec<&&Point> = measured
        .iter()
        .filter(|point| point.observable.wat().is_some() || point.observable.is_amount())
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
        let subjects = Subjects::of_bound(name, oil, predictor, vec![P0]);
        Ok::<_, Error>(tabulate::curve(
            &subjects,
            &subjects.curve(&|_| grid.clone())?,
        ))
    };
    let (before, after) = (
        curve(before.shared.without_bands())?,
        curve((*after.shared).clone())?,
    );
    let seen = measured.iter().filter(|point| !point.is_lower_bound());
    let mark = |point: &&&Point| {
        let is_amount = point.observable.is_amount();
        (
            point.temperature(),
            if is_amount { point.measured } else { 0.0 },
        )
    };
    let marks = on_curve(&seen.map(mark).collect::<Vec<_>>());
    let amounts = &after[Part::Main];
    let most_wax = (0..amounts.len())
        .filter_map(|row| amounts.cell("solid_mass_pct", row).number())
        .fold(0.0, f64::max);
    let bounds = measured.iter().filter(|point| point.is_lower_bound());
    let pour_point = match bounds.map(|point| point.measured).reduce(f64::max) {
        Some(highest) => on_curve(&[(highest, 0.0), (highest, most_wax)]),
        None => on_curve(&[]),
    };
    output.figures.insert(
        "curve".into(),
        plots::tuning(
            title,
            [&before[Part::Main], &after[Part::Main], &marks, &pour_point],
            units,
        )?,
    );
    output.tables.insert(Part::Curve, after[Part::Main].clone());
    output.failures.extend(after.failures);
    Ok(())
}
