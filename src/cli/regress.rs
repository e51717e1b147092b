//! `regress`.

use super::Ending;
use super::console::{Console, plain};
use super::options::{TableOptions, assignment, number, numeric_assignment};
use super::session::Out;
use super::wording::one_of;
use crate::data::File;
use crate::data::values::Expression;
use crate::error::{Error, Result, notice};
use crate::fit::{Loss, Objective, Optimiser, Search};
use crate::load::{Loader, Options};
use crate::math::formula::Formula;
use crate::present::output::Part;
use crate::present::tabulate;
use crate::report::tables::Records;
use crate::study::formula_fit::Request;
use crate::study::method::{Folding, Method, ParameterSpec, Resampling, Split};
use indexmap::IndexMap;
use serde_json::json;
use std::path::PathBuf;

fn bounds(text: &str) -> Result<(String, [Option<f64>; 2]), String> {
    let (name, range) = assignment(text)?;
    let (low, high) = range.split_once(':').ok_or("write it as NAME=LOW:HIGH")?;
    let side = |text: &str| {
        (!matches!(text, "" | "inf" | "-inf"))
            .then(|| number(text))
            .transpose()
    };
    Ok((name, [side(low)?, side(high)?]))
}

/// Fits a formula to the columns of a table
#[derive(clap::Args)]
#[command(
    after_help = "Formulas know + - * / ^, exp ln log10 sqrt sin cos tan atan tanh abs, and pi. Put a header that is not one word in backticks.

Example:
  waxfit regress datasets/finke1954_pure.csv --formula \"T_triple_K = a*ln(carbon_number) + b\" --start a=1,b=0"
)]
pub struct Regress {
    /// CSV, TSV, aligned text, Excel or Parquet; `-` reads standard input
    table: PathBuf,
    /// An equation in the table's columns and the parameters
    #[arg(long, allow_hyphen_values = true)]
    formula: String,
    /// Each parameter with its starting value
    #[arg(long, value_name = "a=1,b=0", value_delimiter = ',', value_parser = numeric_assignment, required = true)]
    start: Vec<(String, f64)>,
    /// Bounds; a side may be left empty
    #[arg(long, value_name = "a=0:10", value_delimiter = ',', value_parser = bounds)]
    bounds: Vec<(String, [Option<f64>; 2])>,
    /// Parameters to hold at their start
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    fix: Vec<String>,
    /// Use only the rows in which this holds
    #[arg(long = "where", value_name = "CONDITION")]
    condition: Option<String>,
    /// A column or formula with each row's standard uncertainty
    #[arg(long, value_name = "FORMULA")]
    uncertainty: Option<String>,
    /// A column or formula that multiplies each row's cost
    #[arg(long, value_name = "FORMULA")]
    weight: Option<String>,
    /// What to minimise
    #[arg(long, default_value = "least-squares", value_parser = one_of::<Objective>())]
    objective: Objective,
    /// Where a robust objective departs from squares [default: 1]
    #[arg(long)]
    scale: Option<f64>,
    /// Where further starts come from
    #[arg(long, default_value = "multi-start", value_parser = one_of::<Optimiser>())]
    optimiser: Optimiser,
    /// How many starts, counting the given one [default: 8]
    #[arg(long, value_name = "N")]
    starts: Option<usize>,
    /// Add profile-likelihood intervals
    #[arg(long)]
    profile: bool,
    /// Add bootstrap intervals from this many resamples
    #[arg(long, value_name = "N")]
    bootstrap: Option<usize>,
    /// Sample the posterior with four chains, and keep this many draws from each
    #[arg(long, value_name = "N")]
    posterior: Option<usize>,
    /// A column, such as the laboratory, in whose groups the rows may share an error
    #[arg(long, value_name = "COLUMN")]
    cluster: Option<String>,
    /// A column, such as the laboratory, whose groups each get a scatter that is estimated with the parameters
    #[arg(long, value_name = "COLUMN")]
    scatter_by: Option<String>,
    /// Cross-validate with this many folds
    #[arg(long, value_name = "K")]
    folds: Option<usize>,
    /// Seeds the starts, resamples and folds
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Also write the tables and figures into this folder
    #[arg(long)]
    out: Option<PathBuf>,
    #[command(flatten)]
    options: TableOptions,
}

impl Regress {
    fn parameters(&self) -> Result<IndexMap<String, ParameterSpec>> {
        let mut parameters: IndexMap<_, _> = self
            .start
            .iter()
            .map(|(name, start)| {
                (
                    name.clone(),
                    ParameterSpec {
                        start: Some(*start),
                        ..Default::default()
                    },
                )
            })
            .collect();
        let unknown =
            |name: &str| Error::unknown("parameter", name, self.start.iter().map(|start| &start.0));
        for (name, bounds) in &self.bounds {
            parameters
                .get_mut(name)
                .ok_or_else(|| unknown(name))?
                .bounds = Some(*bounds);
        }
        for name in &self.fix {
            parameters.get_mut(name).ok_or_else(|| unknown(name))?.fixed = true;
        }
        Ok(parameters)
    }

    fn method(&self) -> Result<Method> {
        let usual = Method::default();
        let method = Method {
            loss: Loss {
                objective: self.objective,
                scale: self.scale.unwrap_or(usual.loss.scale),
            },
            search: Search {
                optimiser: self.optimiser,
                starts: self.starts.unwrap_or(usual.search.starts),
                seed: self.seed,
            },
            profile: self.profile,
            scatter_by: self.scatter_by.iter().cloned().collect(),
            cluster: self.cluster.iter().cloned().collect(),
            posterior: self.posterior.map(|draws| crate::fit::posterior::Sampling {
                draws,
                ..Default::default()
            }),
            bootstrap: self.bootstrap.map(|resamples| Resampling {
                resamples,
                by: None,
            }),
            cross_validation: self.folds.map(|folds| Folding {
                folds: Some(folds),
                ..Folding::of(Split::KFold)
            }),
            ..usual
        };
        method.check().map(|()| method)
    }

    pub(super) fn run(&self, console: &Console) -> Result<Ending> {
        let parameters = self.parameters()?;
        let method = self.method()?;
        let (left, right) = Formula::equation(&self.formula)?;
        let mut wanted = [left.names, right.names, vec!["line".into()]].concat();
        wanted.retain(|name| !parameters.contains_key(name));
        let options = Options {
            reading: self.options.reading(),
            filter: self.condition.clone().map(Expression),
            weight: self.weight.clone().map(Expression),
            ..Options::default()
        };
        let loader = Loader::default();
        let file = File::open(&self.table)?;
        let table = loader.table(std::slice::from_ref(&file), &options, &wanted)?;
        if table.len() == 0 {
            return Err(
                Error::input("--where leaves no row", "check its values").in_file(&file.name)
            );
        }
        let out = self
            .out
            .as_ref()
            .map(|out| Out::claim(out, "regress", &loader))
            .transpose()?;
        let uncertainty = self.uncertainty.as_deref();
        let request = Request {
            formula: &self.formula,
            parameters: &parameters,
            uncertainty,
            constants: &Default::default(),
            method: &method,
        };
        let fit = request
            .fit(&table, console)
            .map_err(|error| error.in_file(&file.name))?;
        let output = tabulate::formula_fit(&fit, &method, &[], self.out.is_some())?;
        console.notices(&[loader.notices(), output.all_warnings()].concat());
        console.failures(&output.failures);

        let [fitted, summary, correlations] =
            [Part::Main, Part::Summary, Part::Correlations].map(|part| &output[part]);
        let estimate = |row: usize| {
            let numbers = fitted
                .columns
                .iter()
                .skip(2)
                .map(|(name, column)| (name, column.get(row)));
            (
                fitted.cell("parameter", row).to_string(),
                numbers.collect::<IndexMap<_, _>>(),
            )
        };
        let mut report = json!({
            "rss": output.constants["rss"],
            "parameters": (0..fitted.len()).map(estimate).collect::<IndexMap<_, _>>(),
            "n": table.len(),
            "failed": output.failures.len(),
            "summary": Records(summary),
            "correlations": Records(correlations),
            "warnings": notice::listed(&output.warnings, &console.flags),
        });
        let scatters = output.tables.get(&Part::Scatters);
        if let Some(scatters) = scatters {
            report["scatters"] = json!(Records(scatters));
        }
        let tables = [fitted, correlations, summary]
            .into_iter()
            .chain(scatters)
            .filter(|table| table.len() > 0);
        console.result(&report, || {
            format!(
                "{}rss = {}\n",
                tables.map(|table| plain(table) + "\n").collect::<String>(),
                output.constants["rss"].rounded(8)
            )
        })?;
        out.iter()
            .try_for_each(|out| out.write(&output, &[], console))?;
        Ok(Ending::unless(!output.failures.is_empty()))
    }
}
