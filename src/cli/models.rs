//! `models`.

use super::Ending;
use super::console::{Console, plain};
use super::options::Global;
use crate::data::{Cell, Table};
use crate::error::Result;
use crate::models::formulas::{Target, Variable};
use crate::models::{Model, presets, sample};
use crate::report::tables::Records;
use serde_json::json;

/// Lists the presets, with their parameters and citations
#[derive(clap::Args)]
#[command(after_help = "Example:\n  waxfit models sansot2005")]
pub struct Models {
    /// Show only this preset, with the meaning of each parameter
    preset: Option<String>,
}

/// The model's own parameters, or with `of_sample` those of the recipe and the instruments, which every model has.
fn parameters(model: &Model, of_sample: bool) -> Table {
    let mut rows = Vec::new();
    let is_shared = |name: &str| {
        sample::is_of_recipe(name)
            || sample::is_of_instrument(name)
            || name == sample::GAS_SHIFT.name
    };
    for declared in model
        .declared()
        .into_iter()
        .filter(|own| is_shared(own.name) == of_sample)
    {
        let given = model
            .keys
            .iter()
            .zip(&model.values)
            .filter(|(key, _)| key.name == declared.name)
            .map(|(key, &value)| (key.to_string(), Some(value)));
        let values: Vec<_> = given.collect();
        for (name, value) in if values.is_empty() {
            vec![(declared.name.into(), declared.default)]
        } else {
            values
        } {
            rows.push(vec![
                name.into(),
                Cell::from(value),
                declared.unit.into(),
                declared.bounds.0.into(),
                declared.bounds.1.into(),
                declared.meaning.into(),
            ]);
        }
    }
    Table::of_rows(
        &["name", "value", "unit", "lowest", "highest", "meaning"],
        &rows,
    )
}

/// What the model's formulas may set.
fn targets(model: &Model) -> Table {
    let row = |target: Target| {
        let sees: Vec<&str> = target.sees.iter().map(|variable| variable.name()).collect();
        let own = target.declared;
        vec![
            own.name.into(),
            own.unit.into(),
            own.bounds.0.into(),
            own.bounds.1.into(),
            sees.join(", ").into(),
            Cell::from(own.meaning),
        ]
    };
    let rows: Vec<_> = Target::all(&model.declared())
        .into_iter()
        .map(row)
        .collect();
    Table::of_rows(
        &["name", "unit", "lowest", "highest", "sees", "meaning"],
        &rows,
    )
}

fn variables() -> Table {
    let rows = Variable::ALL
        .map(|(_, name, unit, meaning)| vec![name.into(), unit.into(), Cell::from(meaning)]);
    Table::of_rows(&["name", "unit", "meaning"], &rows)
}

impl Models {
    pub(super) fn run(&self, global: &Global, console: &Console) -> Result<Ending> {
        let chosen = self.preset.as_deref().or(global.model.as_deref());
        let names: Vec<&str> = chosen.map_or_else(|| presets::names().collect(), |name| vec![name]);
        let (mut list, mut text) = (Vec::new(), String::new());
        for name in names {
            let preset = presets::named(name)?;
            let model = Model::preset(name)?;
            let [table, of_sample] = [false, true].map(|of_sample| parameters(&model, of_sample));
            let solids: Vec<_> = preset.solids.iter().map(|solid| solid.name()).collect();
            let citation = if name == preset.name {
                preset.citation.to_owned()
            } else {
                format!("{}; today it is {}", preset.citation, preset.name)
            };
            let fluid = preset.fluid.name();
            let properties = preset.properties.name();
            let pressure = preset.pressure.name();
            list.push(json!({
                "name": name, "citation": citation, "fluid": fluid, "solids": solids, "properties": properties,
                "lightest_former": preset.lightest_former, "pressure": pressure, "parameters": Records(&table),
                "sample_parameters": Records(&of_sample), "formulas": Records(&targets(&model)),
                "formula_variables": Records(&variables()),
            }));
            text += &format!(
                "{name}\n  {citation}\n  fluid: {fluid}; solids: {}; properties: {properties}; pressure: {pressure}\n",
                solids.join(", ")
            );
            let brief = |row: usize| {
                format!(
                    "{}={}",
                    table.cell("name", row),
                    table.cell("value", row).rounded(4)
                )
                .trim_end_matches('=')
                .to_owned()
            };
            text += &match chosen {
                Some(_) => format!(
                    "\n{}\nOf the sample and the instrument:\n{}\n`formulas` may set:\n{}\nThey see:\n{}",
                    plain(&table),
                    plain(&of_sample),
                    plain(&targets(&model)),
                    plain(&variables())
                ),
                None => format!(
                    "  parameters: {}\n\n",
                    (0..table.len()).map(brief).collect::<Vec<_>>().join(", ")
                ),
            };
        }
        if chosen.is_none() {
            text += &format!(
                "`formulas` may set, in {}:\n{}\nand the binary coefficients of any other liquid, in J/mol; `waxfit models PRESET` lists a preset's own. They see:\n{}",
                presets::DEFAULT,
                plain(&targets(&Model::preset(presets::DEFAULT)?)),
                plain(&variables())
            );
        }
        console.result(&list, || text).map(|()| Ending::Done)
    }
}
