//! The `rank` stage.

use super::fit::Request;
use super::validate::{self, Residual, prepare, summary_columns};
use crate::campaign::context::{Context, Output};
use crate::campaign::method::{Method, Parameter, with_method};
use crate::campaign::plots;
use crate::campaign::score::{self, numbers, statistics};
use crate::campaign::spec::ModelSpec;
use crate::campaign::values::{Either, Expression, Many};
use crate::data::{Cell, Table, files};
use crate::error::Result;
use crate::fit::resample::aicc;
use crate::models::{Model, presets};
use indexmap::IndexMap;

/// A model to rank, and what to fit in it first.
#[derive(Debug, Clone, Default, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Entrant {
    model: Option<ModelSpec>,
    parameters: IndexMap<String, Parameter>,
}

with_method! {
    /// Ranks models on the points that all of them solve. Tables: the ranking, `summary`, `matrix`, `points` and `parameters`.
    pub struct Rank {
        /// Datasets of points.
        data: Many<String>,
        /// Use only the points in which this holds.
        #[serde(rename = "where")]
        condition: Option<Expression>,
        /// `all` for every preset, a list of models, or `{label: {model, parameters}}`.
        models: Option<Either<Many<String>, IndexMap<String, Entrant>>>,
        /// The columns that group the summary and the matrix. Default `dataset`.
        by: Option<Many<String>>,
    }
}

struct Scored {
    label: String,
    points: Table,
    parameters: usize,
    /// The column of deviations on points that the model has not seen, if there is one.
    unseen: Option<&'static str>,
    note: &'static str,
}

/// A model's AAD in each group, or why it has none.
fn matrix(summaries: &[(String, Table)], by: &[String]) -> Result<Table> {
    let Some((_, first)) = summaries.first() else { return Ok(Table::default()) };
    let mut table = first.select(&[by, &["unit".into(), "n".into()]].concat())?;
    for (label, summary) in summaries {
        let cell = |row: usize| {
            let count = |column: &str| summary.cell(column, row).number().unwrap_or(0.0);
            match (summary.cell("aad", row).number(), count("failed") + count("out_of_range")) {
                (Some(aad), 0.0) => format!("{aad:.2}"),
                (Some(aad), unsolved) => format!("{aad:.2} ({} of {})", count("n") - unsolved, count("n")),
                (None, _) => if count("failed") > 0.0 { "failed" } else { "out of range" }.into(),
            }
        };
        table.fill(label, (0..summary.len()).map(cell));
    }
    Ok(table)
}

fn ranking(scored: &[Scored]) -> Result<Table> {
    let mut rows = Vec::new();
    for in_unit in scored.first().map_or(Ok(Vec::new()), |first| first.points.groups(&["unit"]))? {
        let solves = |model: &Scored, row: usize| model.points.cell("deviation", row).number().is_some();
        // A model that covers few points would leave the others too few to be ranked on.
        let coverage = |model: &Scored| in_unit.iter().filter(|&&row| solves(model, row)).count();
        let widest = scored.iter().map(coverage).max().unwrap_or(0);
        let enters = |model: &Scored| 2 * coverage(model) >= widest;
        let entered: Vec<&Scored> = scored.iter().filter(|model| enters(model)).collect();
        let common: Vec<usize> = in_unit.iter().copied().filter(|&row| entered.iter().all(|model| solves(model, row))).collect();
        let row = |model: &Scored| {
            let common = if enters(model) { &common[..] } else { &[] };
            let deviations = numbers(&model.points, "deviation", common);
            let [aad, bias, rms, _] = statistics(&deviations);
            let held_out = model.unseen.and_then(|column| statistics(&numbers(&model.points, column, common))[0]);
            let information = aicc(deviations.len(), deviations.iter().map(|d| d * d).sum(), model.parameters);
            let note = if enters(model) { model.note } else { "out of range on most points" };
            let counts = [model.parameters, deviations.len(), in_unit.len() - deviations.len()].map(Cell::from);
            let labels = [Cell::Empty, model.label.as_str().into(), model.points.cell("unit", in_unit[0]).clone()];
            let cells: Vec<Cell> = labels
                .into_iter()
                .chain(counts)
                .chain([aad, bias, rms, held_out, information].map(Cell::from))
                .chain([note.into()])
                .collect();
            (aad, held_out, cells)
        };
        let mut block: Vec<_> = scored.iter().map(row).collect();
        let by_held_out = block.iter().all(|(aad, held_out, _)| aad.is_some() == held_out.is_some());
        let merit = |(aad, held_out, _): &(Option<f64>, Option<f64>, _)| {
            if by_held_out { *held_out } else { *aad }.unwrap_or(f64::INFINITY)
        };
        block.sort_by(|a, b| merit(a).total_cmp(&merit(b)));
        for (place, (aad, _, mut cells)) in (1usize..).zip(block) {
            cells[0] = aad.map(|_| place).into();
            rows.push(cells);
        }
    }
    Ok(Table::of_rows(
        &["rank", "model", "unit", "parameters", "n", "left_out", "aad", "bias", "rms", "held_out_aad", "aicc", "note"],
        &rows,
    ))
}

impl Rank {
    fn entrants(&self) -> IndexMap<String, Entrant> {
        let named = |name: &str| (name.to_owned(), Entrant { model: Some(Either::Short(name.into())), ..Entrant::default() });
        match &self.models {
            Some(Either::Long(entrants)) => entrants.clone(),
            Some(Either::Short(names)) if names[..] != ["all"] => names.iter().map(|name| named(name)).collect(),
            _ => Model::presets().map(named).collect(),
        }
    }

    fn score(&self, context: &Context, label: &str, entrant: &Entrant, method: &Method, output: &mut Output) -> Result<Scored> {
        let (data, condition, model, label) = (&self.data[..], self.condition.as_ref(), entrant.model.as_ref(), label.to_owned());
        if !entrant.parameters.is_empty() {
            let (mut fitted, parameters) = Request {
                data,
                condition,
                model,
                parameters: &entrant.parameters,
                residual: Residual::Temperature,
                method,
                by: &[],
            }
            .run(context)?;
            output.warnings.extend(fitted.warnings.iter().map(|warning| format!("{label}: {warning}")));
            output.failures.extend(fitted.failures.iter().map(|failure| format!("{label}: {failure}")));
            let all = output.tables.entry("parameters".into()).or_default();
            *all = Table::stack(&[std::mem::take(all), fitted.tables[""].clone().labelled("model", label.as_str())]);
            let points = fitted.tables.swap_remove("points").unwrap_or_default();
            return Ok(Scored { label, points, parameters, unseen: Some("held_out_deviation"), note: "" });
        }
        let predictors = context.model(model)?;
        let points =
            prepare(context.points(data, condition)?, &predictors.shared.model, Residual::Temperature, context.library())?;
        let points = validate::deviations(context, &predictors, &Default::default(), &points)?;
        output.failures.extend(score::named(&points, "failed").iter().map(|failure| format!("{label}: {failure}")));
        let shipped = |rows: &Vec<usize>| {
            !files::shipped(format!("datasets/{}.source.yaml", points.cell("source", rows[0])).as_ref()).is_empty()
        };
        let (parameters, unseen, note) = match predictors.fitted() {
            0 if predictors.shared.model.preset == presets::DEFAULT && points.groups(&["source"])?.iter().any(shipped) => (
                presets::fitted_polymorph().count(),
                None,
                "fitted to the shipped datasets; configs/polymorph.yaml gives its held-out error",
            ),
            0 => (0, Some("deviation"), ""),
            fitted => (fitted, None, "fitted earlier, perhaps to these points"),
        };
        Ok(Scored { label, points, parameters, unseen, note })
    }

    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        let (method, by, mut output) = (self.method(context.seed())?, summary_columns(&self.by), Output::default());
        let scored = self
            .entrants()
            .iter()
            .map(|(label, entrant)| self.score(context, label, entrant, &method, &mut output))
            .collect::<Result<Vec<_>>>()?;
        let summaries = scored
            .iter()
            .map(|model| Ok((model.label.clone(), score::summary(&model.points, &by)?)))
            .collect::<Result<Vec<_>>>()?;
        let stacked = |tables: Vec<(&String, &Table)>| {
            Table::stack(
                &tables.into_iter().map(|(label, table)| table.clone().labelled("model", label.as_str())).collect::<Vec<_>>(),
            )
        };
        let points = stacked(scored.iter().map(|model| (&model.label, &model.points)).collect());
        if !scored.is_empty() {
            output.figures = plots::deviations(&points, &["model".into()])?;
        }
        output.tables.shift_insert(0, String::new(), ranking(&scored)?);
        let summary = stacked(summaries.iter().map(|(label, summary)| (label, summary)).collect());
        Ok(output.with("matrix", matrix(&summaries, &by)?).with("summary", summary).with("points", points))
    }
}
