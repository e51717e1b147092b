//! Which measurements a model was fitted to, so that no error on them is ever called held out.

use crate::data::fluids::Reader;
use crate::data::{File, Purpose, Reading, Sheet, fluids, points};
use crate::error::Result;
use crate::fluid::Library;
use crate::measurement::Point;
use crate::models::Model;
use crate::models::presets::{self, Fitted};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

/// More fingerprints than this would pass the limit of a YAML file.
const MOST_POINTS: usize = 200_000;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Training {
    /// The parameters whose values came from these points.
    #[serde(serialize_with = "super::band::on_one_line")]
    pub parameters: Vec<String>,
    /// How many values that makes, since a parameter may have one for each group.
    pub values: usize,
    /// Whether it may have seen any point at all, because nothing records which.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unrecorded: bool,
    /// Mixtures whose measurements we do not have. Any point of one may be among them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub systems: Vec<Vec<String>>,
    /// The preset whose own measurements it has seen too. They are shipped, and so are not listed.
    #[serde(skip_serializing_if = "Option::is_none")]
    preset: Option<String>,
    #[serde(with = "hexadecimal")]
    points: BTreeSet<u64>,
    /// Those of the preset, once they are needed. Nothing if they cannot be read.
    #[serde(skip)]
    of_preset: OnceLock<Option<BTreeSet<u64>>>,
}

/// Fingerprints as one string, which is one node of YAML however many there are.
mod hexadecimal {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};
    use std::collections::BTreeSet;

    pub fn serialize<S: Serializer>(
        points: &BTreeSet<u64>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(
            &points
                .iter()
                .map(|point| format!("p{point:x}"))
                .collect::<String>(),
        )
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<BTreeSet<u64>, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.split('p')
            .skip(1)
            .map(|digits| u64::from_str_radix(digits.trim(), 16).map_err(D::Error::custom))
            .collect()
    }
}

impl Training {
    pub fn new<'a>(
        parameters: Vec<String>,
        values: usize,
        points: impl Iterator<Item = &'a Point>,
    ) -> Self {
        let mut training = Self {
            parameters,
            values,
            points: points.map(Point::fingerprint).collect(),
            ..Self::default()
        };
        if training.points.len() > MOST_POINTS {
            training.points.clear();
            training.unrecorded = true;
        }
        training
    }

    /// Of a file that holds values, and does not say where they came from.
    pub fn unrecorded(parameters: Vec<String>) -> Self {
        Self {
            values: parameters.len(),
            parameters,
            unrecorded: true,
            ..Self::default()
        }
    }

    /// What the model's preset was fitted to.
    pub fn of_preset(model: &Model) -> Result<Self> {
        let Fitted {
            parameters,
            systems,
            ..
        } = presets::named(model.preset)?.fitted;
        let declared = model.declared();
        let is_kept = |name: &&str| {
            declared
                .iter()
                .any(|parameter| name.split('/').next() == Some(parameter.name))
        };
        let parameters: Vec<String> = parameters()
            .into_iter()
            .filter(is_kept)
            .map(String::from)
            .collect();
        if parameters.is_empty() {
            return Ok(Self::default());
        }
        let systems = systems
            .iter()
            .map(|system| system.iter().map(|&name| name.into()).collect())
            .collect();
        Ok(Self {
            systems,
            preset: Some(model.preset.into()),
            values: parameters.len(),
            parameters,
            ..Self::default()
        })
    }

    pub fn saw(&self, point: &Point) -> bool {
        let is_system = |system: &Vec<String>| {
            point
                .fluid
                .components
                .iter()
                .all(|component| system.iter().any(|name| **name == *component.name))
        };
        let is_of_preset = |preset: &String| {
            let points = self.of_preset.get_or_init(|| fingerprints_of(preset).ok());
            points
                .as_ref()
                .is_none_or(|points| points.contains(&point.fingerprint()))
        };
        self.unrecorded
            || self.points.contains(&point.fingerprint())
            || self.preset.as_ref().is_some_and(is_of_preset)
            || self.systems.iter().any(is_system)
    }

    /// What is left of it once some parameters are set anew. Nothing is, if they all are.
    pub fn without(mut self, is_replaced: impl Fn(&str) -> bool) -> Self {
        let before = self.parameters.len();
        self.parameters.retain(|name| !is_replaced(name));
        self.values = self
            .values
            .saturating_sub(before - self.parameters.len())
            .max(self.parameters.len());
        if self.parameters.is_empty() {
            Self::default()
        } else {
            self
        }
    }

    /// A fit on top of an earlier one has seen the points of both.
    pub fn followed_by(self, later: Self) -> Self {
        let mut all = self
            .clone()
            .without(|name| later.parameters.iter().any(|own| own == name));
        all.parameters.extend(later.parameters);
        all.values += later.values;
        all.unrecorded = self.unrecorded || later.unrecorded;
        all.systems = self.systems;
        all.preset = self.preset;
        all.points = &self.points | &later.points;
        all
    }
}

fn fingerprints_of(preset: &str) -> Result<BTreeSet<u64>> {
    let mut all = BTreeSet::new();
    for (pattern, fluids) in presets::named(preset)?.fitted.datasets {
        all.extend(
            shipped_points(pattern, *fluids)?
                .iter()
                .map(Point::fingerprint),
        );
    }
    Ok(all)
}

fn shipped_points(pattern: &str, fluids_file: Option<&str>) -> Result<Vec<Point>> {
    let reading = Reading::default();
    let library: Arc<Library> = Library::built_in();
    let reader = Reader {
        library: &library,
        reading: &reading,
        recipe: &Default::default(),
        gas: None,
        stock_tank: None,
    };
    let mut named = None;
    for file in fluids_file.map(File::built_in).unwrap_or_default() {
        named = Some(fluids::read(
            &Sheet::read(&file, &reading, Purpose::Fluids, &[])?,
            &file.stem(),
            reader,
        )?);
    }
    let mut all = Vec::new();
    for file in File::built_in(pattern) {
        let sheet = Sheet::read(&file, &reading, Purpose::Points, &[])?;
        all.extend(
            points::read(
                &sheet,
                &file.name,
                named.as_ref(),
                Default::default(),
                reader,
            )?
            .points,
        );
    }
    Ok(all)
}
