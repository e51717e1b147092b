//! Writes the campaign that tunes a model to one oil, from the files and choices that a user gives.

use super::calorimetry;
use super::figure::Figure;
use super::units::Units;
use crate::data::trace::Scan;
use crate::data::understanding::{self, Kind};
use crate::data::{File, Purpose, Reading, Sheet, Table};
use crate::error::{Error, Result};
use crate::fluid::Fluid;
use crate::fluid::recipe::Recipe;
use crate::measurement::Instrument;
use crate::study::parameter_file::ParameterFile;
use indexmap::IndexMap;
use serde_json::{Value, json};

/// The campaign's name, and its one stage's.
pub const CAMPAIGN: &str = "tune";
pub const STAGE: &str = "tuned";
/// The folder, beside the campaign, with a copy of each file that it reads.
pub const INPUTS: &str = "inputs";

pub struct Order {
    pub fluids: File,
    pub fluid: Option<String>,
    pub reading: Reading,
    pub recipe: Recipe,
    pub gas: Option<Fluid>,
    pub components: Vec<File>,
    pub measured: Vec<File>,
    pub reading_of_measured: Reading,
    pub threshold: Option<f64>,
    pub instrument: Option<Instrument>,
    pub scan: Scan,
    /// Nothing for the default model.
    pub model: Option<ParameterFile>,
    pub pressure: Option<f64>,
    pub temperature: Option<f64>,
    /// Nothing for those of the measurements.
    pub units: Option<Units>,
}

/// A campaign with all that it reads.
#[derive(Default)]
pub struct Written {
    pub campaign: String,
    pub inputs: Vec<(String, Vec<u8>)>,
    pub tables: Vec<(String, Table)>,
    pub figures: IndexMap<String, Figure>,
    pub notices: Vec<String>,
}

impl Written {
    /// A path among the inputs that no other has.
    fn path_for(&self, name: &str) -> String {
        let plain: String = name
            .chars()
            .map(|c| {
                if c.is_alphanumeric() || "-_.".contains(c) {
                    c
                } else {
                    '_'
                }
            })
            .collect();
        let is_free = |name: &String| {
            self.inputs.iter().all(|own| own.0 != *name)
                && self.tables.iter().all(|own| own.0 != *name)
        };
        (1..)
            .map(|copy| {
                if copy == 1 {
                    plain.clone()
                } else {
                    format!("{copy}_{plain}")
                }
            })
            .find(is_free)
            .unwrap_or(plain)
    }

    fn copy(&mut self, name: &str, bytes: &[u8]) -> String {
        self.inputs.push((self.path_for(name), bytes.to_vec()));
        format!("{INPUTS}/{}", self.inputs[self.inputs.len() - 1].0)
    }

    fn table(&mut self, name: &str, table: Table) -> String {
        self.tables.push((self.path_for(name), table));
        format!("{INPUTS}/{}", self.tables[self.tables.len() - 1].0)
    }
}

/// The keys of both, without those that say nothing.
fn merged(first: Value, second: Value) -> Value {
    let keys = [first, second]
        .into_iter()
        .filter_map(|value| value.as_object().cloned())
        .flatten();
    let is_empty = |value: &Value| value.is_null() || *value == json!({}) || *value == json!([]);
    keys.filter(|(_, value)| !is_empty(value)).collect()
}

impl Order {
    pub fn write(mut self) -> Result<Written> {
        let mut written = Written::default();
        let mut datasets = serde_json::Map::new();
        let mut units = Units::default();
        for file in &self.measured {
            let sheet = Sheet::read(file, &self.reading_of_measured, Purpose::Any, &[])?;
            units = understanding::units_of(&sheet)
                .fold(units, |units, name| units.with(name).unwrap_or(units));
            let mut reading = self.reading_of_measured.clone();
            if let Some((header, mass_pct)) = understanding::wax_content(&sheet)? {
                if self
                    .recipe
                    .wax_mass_pct
                    .replace(mass_pct)
                    .is_some_and(|other| other != mass_pct)
                {
                    return Err(
                        Error::input("two different wax contents are given", "keep one")
                            .in_file(&file.name),
                    );
                }
                reading.columns.insert(header, "ignore".into());
                if Kind::of(&sheet, false) != Kind::Points {
                    continue;
                }
            }
            let source = if Kind::of(&sheet, false) == Kind::HeatFlow {
                let converted = calorimetry::convert(file, &sheet, &self.scan)?;
                written.notices.push(converted.notice);
                written.figures.insert(
                    format!("baseline{}", written.figures.len() + 1),
                    converted.figure,
                );
                json!({ "file": written.table(&format!("{}_dsc.csv", file.stem()), converted.table) })
            } else {
                let seen = json!({ "file": written.copy(&file.file_name(), &file.bytes), "threshold_mass_pct": self.threshold, "instrument": self.instrument });
                merged(seen, json!(reading))
            };
            let fluids = if self.fluid.is_some() && !understanding::names_fluids(&sheet) {
                "chosen"
            } else {
                "fluids"
            };
            datasets.insert(
                format!("measured{}", datasets.len() + 1),
                merged(source, json!({ "fluids": fluids, "stock_tank": true })),
            );
        }
        if datasets.is_empty() {
            return Err(Error::input(
                "there is no WAT, wax curve or saturation pressure to tune to",
                "add one; a wax content alone is used by every command, without tuning",
            ));
        }
        let data: Vec<String> = datasets.keys().cloned().collect();
        let gas = self.gas.as_ref().map(|gas| {
            gas.mole_fractions()
                .map(|(name, x)| (name.to_owned(), json!(x)))
                .collect::<Value>()
        });
        let file = written.copy(&self.fluids.file_name(), &self.fluids.bytes);
        let fluids = merged(
            json!({ "file": file, "recipe": merged(json!(self.recipe), json!({})), "gas": gas.as_ref().map(|_| "gas") }),
            json!(self.reading),
        );
        if let Some(name) = self.fluid.as_ref().filter(|_| {
            datasets
                .values()
                .any(|dataset| dataset["fluids"] == "chosen")
        }) {
            datasets.insert(
                "chosen".into(),
                merged(
                    fluids.clone(),
                    json!({ "filter": format!("fluid == \"{name}\"") }),
                ),
            );
        }
        datasets.insert("fluids".into(), fluids);
        datasets.extend(gas.map(|moles| ("gas".into(), json!({ "moles": { "gas": moles } }))));
        let model = self
            .model
            .as_ref()
            .map(ParameterFile::to_yaml)
            .transpose()?
            .map(|text| written.copy("start.parameters.yaml", text.as_bytes()));
        let components: Vec<String> = self
            .components
            .iter()
            .map(|file| written.copy(&file.file_name(), &file.bytes))
            .collect();
        let stage = merged(
            json!({ "data": data, "fluids": "fluids", "fluid": self.fluid, "P_MPa": self.pressure, "T_K": self.temperature }),
            json!({}),
        );
        let head = json!({
            "version": 1,
            "title": format!("A model tuned to {}", self.fluid.clone().unwrap_or(self.fluids.stem())),
            "units": self.units.unwrap_or(units).to_string(),
            "model": model,
            "components": components,
        });
        let tables = json!({
            "tuned.summary": "Mean deviations, before tuning and after",
            "tuned.points": "Each measurement, before tuning and after, with the tuned model's 95 % band",
            "tuned": "The parameters, with 95 % intervals",
            "tuned.next": "What to measure next",
        });
        let campaign = merged(
            head,
            json!({ "datasets": datasets, "stages": { STAGE: { "tune": stage } }, "tables": tables }),
        );
        written.campaign = serde_saphyr::to_string(&campaign).map_err(|error| {
            Error::input(
                format!("the campaign cannot be written: {error}"),
                "rename the files",
            )
        })?;
        Ok(written)
    }
}
