//! The campaign that tunes a model to one oil, from the files and choices that a user gives.

use super::dataset::Dataset;
use super::home::Home;
use super::plan::Campaign;
use super::spec::Spec;
use super::stages::{Stage, Tune};
use super::values::{Either, Many};
use crate::data::trace::Scan;
use crate::data::understanding::{self, Kind};
use crate::data::yaml::{self, Document};
use crate::data::{File, Purpose, Sheet, Table, fluids};
use crate::error::{self, Choice, Error, Notice, Result, Role, message};
use crate::load::Options;
use crate::measurement::Instrument;
use crate::present::calorimetry;
use crate::present::figure::Figure;
use crate::present::units::Units;
use crate::study::parameter_file::ParameterFile;
use indexmap::IndexMap;
use serde::Serialize;
use std::sync::Arc;

/// The campaign's name.
pub const CAMPAIGN: &str = "tune";
/// The name of its one stage.
pub const STAGE: &str = "tuned";
/// The folder, beside the campaign's record, with a copy of each file that it reads.
const INPUTS: &str = "inputs";
const FLUIDS: &str = "fluids";
const CAPTIONS: [(&str, &str); 4] = [
    ("tuned.summary", "Mean deviations, before tuning and after"),
    (
        "tuned.points",
        "Each measurement, before tuning and after, with the tuned model's 95 % band",
    ),
    ("tuned", "The parameters, with 95 % intervals"),
    ("tuned.next", "What to measure next"),
];

pub struct Order {
    pub fluids: File,
    /// How to read and complete them, and which of them to tune.
    pub of_fluids: Options,
    pub measured: Vec<File>,
    pub of_measured: Options,
    pub components: Vec<File>,
    pub scan: Scan,
    /// Nothing for the default model.
    pub model: Option<ParameterFile>,
    pub pressure: Option<f64>,
    pub temperature: Option<f64>,
    /// Nothing for those of the measurements.
    pub units: Option<Units>,
}

/// A tuning's campaign, with what its DSC traces gave.
pub struct Tuning {
    pub campaign: Campaign,
    pub figures: IndexMap<String, Figure>,
    pub notices: Vec<Notice>,
}

/// The keys of the campaign, as they are written for the user to read and to run again.
#[derive(Serialize)]
struct Record {
    version: u32,
    title: String,
    units: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    components: Vec<String>,
    datasets: IndexMap<String, Dataset>,
    stages: IndexMap<&'static str, IndexMap<&'static str, Tune>>,
    tables: IndexMap<String, String>,
}

/// The last word of each header that names a pour point, which is where its unit stands.
fn units_of_pour_points(sheet: &Sheet) -> impl Iterator<Item = &str> {
    sheet
        .names()
        .filter(|name| Instrument::named_in(name) == Some(Instrument::PourPoint))
        .filter_map(|name| {
            let mut words = name.rsplit(|letter: char| !letter.is_alphabetic());
            words.find(|word| !word.is_empty())
        })
}

/// The files that the campaign reads, by the paths that its record gives them.
#[derive(Default)]
struct Inputs(IndexMap<String, File>);

impl Inputs {
    /// A file keeps its name, since that may be its fluid's. A namesake goes into a folder of its own, with the files
    /// that it includes.
    fn add(&mut self, file: File) -> String {
        let name = file.file_name().replace(['*', '\\'], "_");
        let included = file.included();
        let path_of = |copy: usize, name: &str| {
            if copy == 1 {
                format!("{INPUTS}/{name}")
            } else {
                format!("{INPUTS}/{copy}/{name}")
            }
        };
        let is_free = |path: String| self.0.keys().all(|own| !own.eq_ignore_ascii_case(&path));
        let has_room = |copy: &usize| {
            let mut names = included.keys().chain([&name]);
            names.all(|name| is_free(path_of(*copy, name)))
        };
        let copy = (1..).find(has_room).unwrap_or_default();
        self.0.insert(path_of(copy, &name), file);
        self.0.extend(
            included
                .into_iter()
                .map(|(name, own)| (path_of(copy, &name), own)),
        );
        path_of(copy, &name)
    }

    fn add_table(&mut self, name: &str, table: &Table) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let cells = |row: usize| {
            table
                .columns
                .values()
                .map(move |column| column.get(row).to_string())
        };
        // Rows of one length are written to memory, which cannot fail.
        let _ = writer.write_record(table.columns.keys());
        (0..table.len()).for_each(|row| drop(writer.write_record(cells(row))));
        self.add(File::in_memory(
            name,
            writer.into_inner().unwrap_or_default(),
        ))
    }
}

impl Order {
    /// Takes a wax content out of a table into the recipe. Returns whether anything else is left of the table.
    fn take_wax_content(&mut self, sheet: &Sheet, notices: &mut Vec<Notice>) -> Result<bool> {
        let Some((header, mass_pct)) = understanding::wax_content(sheet)? else {
            return Ok(true);
        };
        if self
            .of_fluids
            .recipe
            .wax_mass_pct
            .replace(mass_pct)
            .is_some_and(|other| other != mass_pct)
        {
            return Err(
                Error::input("two different wax contents are given", "keep one")
                    .in_file(&sheet.name),
            );
        }
        let has_points = Kind::of(sheet, false) == Kind::Points;
        if has_points {
            self.of_measured
                .reading
                .columns
                .insert(header, "ignore".into());
        } else if sheet.names().count() > 1 {
            let said = format!(
                "`{header}` is taken as the oil's wax content and not as a wax curve, since no column is a temperature"
            );
            notices.push(error::Kind::Interpreted.says(said).within(&sheet.name));
        }
        Ok(has_points)
    }

    pub fn into_tuning(mut self) -> Result<Tuning> {
        let mut inputs = Inputs::default();
        let fluids_path = inputs.add(self.fluids.clone());
        let measured = std::mem::take(&mut self.measured);
        let sheets = measured
            .iter()
            .map(|file| Sheet::read(file, &self.of_measured.reading, Purpose::Any, &[]));
        let sheets = sheets
            .collect::<Result<Vec<_>>>()
            .map_err(|error| error.about(Role::Measured))?;
        let of_measurements = sheets
            .iter()
            .flat_map(units_of_pour_points)
            .chain(sheets.iter().flat_map(understanding::units_of))
            .fold(Units::default(), |units, name| {
                units.with(name).unwrap_or(units)
            });
        let units = self.units.unwrap_or(of_measurements);

        let mut figures = IndexMap::new();
        let mut notices = Vec::new();
        // The paths of the traces' tables under true, and of the other tables under false.
        let mut paths = IndexMap::<bool, Vec<String>>::new();
        for (file, sheet) in measured.into_iter().zip(&sheets) {
            if !self.take_wax_content(sheet, &mut notices)? {
                continue;
            }
            let is_trace = Kind::of(sheet, false) == Kind::HeatFlow;
            let path = if is_trace {
                let converted = calorimetry::convert(
                    &file,
                    sheet,
                    &self.of_measured.reading,
                    &self.scan,
                    units,
                )
                .map_err(|error| error.about(Role::Measured))?;
                notices.extend(converted.notices);
                figures.insert(format!("baseline{}", figures.len() + 1), converted.figure);
                inputs.add_table(&format!("{}_dsc.csv", file.stem()), &converted.table)
            } else {
                inputs.add(file)
            };
            paths.entry(is_trace).or_default().push(path);
        }
        if paths.is_empty() {
            let fix = message![
                "add one, or name the column of temperatures with ",
                Choice::Column,
                "; a wax content alone is used by every command, without tuning"
            ];
            let error = Error::input(
                "there is no WAT, wax curve or saturation pressure to tune to",
                fix,
            );
            let located = sheets
                .iter()
                .fold(error, |error, sheet| error.in_file(&sheet.name));
            return Err(located.about(Role::Measured));
        }
        if figures.is_empty() {
            self.scan.check_unused()?;
        }

        let needs_fluids = !sheets.iter().all(understanding::has_compositions);
        let mut datasets = self.measurements(paths, needs_fluids, self.stock_tank_rule()?);
        let data = datasets.keys().cloned().collect();
        let gas = self
            .of_fluids
            .gas
            .clone()
            .map(|gas| fluids::compositions(&[("gas".into(), Arc::new(gas))].into()));
        let chosen = std::mem::take(&mut self.of_fluids.chosen).pop();
        let fluids = Dataset {
            gas: gas.map(|table| inputs.add_table("gas.csv", &table)),
            ..Dataset::of(vec![fluids_path], &self.of_fluids)
        };
        datasets.insert(FLUIDS.into(), fluids);
        let start = self
            .model
            .as_ref()
            .map(ParameterFile::to_yaml)
            .transpose()?;
        let stage = Tune::new(
            data,
            FLUIDS,
            chosen.clone(),
            self.pressure,
            self.temperature,
        );
        let record = Record {
            version: yaml::VERSION,
            title: format!("A model tuned to {}", chosen.unwrap_or(self.fluids.stem())),
            units: units.to_string(),
            model: start
                .map(|text| inputs.add(File::in_memory("start.parameters.yaml", text.into()))),
            components: self
                .components
                .into_iter()
                .map(|file| inputs.add(file))
                .collect(),
            datasets,
            stages: [(STAGE, [("tune", stage.clone())].into())].into(),
            tables: CAPTIONS
                .iter()
                .map(|&(table, caption)| (table.into(), caption.into()))
                .collect(),
        };
        let document = Document {
            name: format!("{CAMPAIGN}.yaml"),
            text: yaml::write(&record)?,
        };
        let spec = Spec {
            title: Some(record.title),
            units,
            model: record.model.map(|path| Either::Short(path).into()),
            components: Many(record.components),
            datasets: record
                .datasets
                .into_iter()
                .map(|(name, dataset)| (name, dataset.into()))
                .collect(),
            tables: Some(record.tables.into()),
            ..Spec::of(STAGE, Stage::Tune(stage))
        };
        let campaign = Campaign {
            name: CAMPAIGN.into(),
            spec,
            home: Home::in_memory(document, inputs.0),
        };
        Ok(Tuning {
            campaign,
            figures,
            notices,
        })
    }

    /// That of the oil's earlier tuning, if it has one.
    fn stock_tank_rule(&self) -> Result<bool> {
        let of_fluids = ParameterFile::is_in(&self.fluids)
            .then(|| ParameterFile::read(&self.fluids, |_| Ok(())))
            .transpose()?;
        let mut earlier = self.model.iter().chain(&of_fluids);
        Ok(earlier
            .find(|file| file.oil.is_some())
            .is_none_or(ParameterFile::has_stock_tank_rule))
    }

    /// A trace's table is waxfit's own, so what the user says of the measurements is for the others, if there are any.
    fn measurements(
        &self,
        paths: IndexMap<bool, Vec<String>>,
        needs_fluids: bool,
        stock_tank: bool,
    ) -> IndexMap<String, Dataset> {
        let has_tables = paths.contains_key(&false);
        let dataset = |(is_trace, paths): (bool, Vec<String>)| {
            let mut options = self.of_measured.clone();
            if is_trace {
                options.reading = Default::default();
                if has_tables {
                    options = Options {
                        stock_tank: options.stock_tank,
                        ..Options::default()
                    };
                }
            }
            let dataset = Dataset {
                fluids: needs_fluids.then(|| FLUIDS.into()),
                fluid: self
                    .of_fluids
                    .chosen
                    .first()
                    .filter(|_| needs_fluids)
                    .cloned(),
                stock_tank: Some(options.stock_tank.unwrap_or(stock_tank)),
                ..Dataset::of(paths, &options)
            };
            (
                if is_trace { "traces" } else { "measured" }.to_owned(),
                dataset,
            )
        };
        paths.into_iter().map(dataset).collect()
    }
}
