//! Fluids and results as bytes, so that Python can pass them between processes. The format is not kept between releases.

use super::results::Results;
use crate::error::{Error, Result};
use crate::fluid::characterise::{Origin, Tuning};
use crate::fluid::record::Record;
use crate::fluid::{Component, Fluid};
use crate::study::binding::tuning_of;
use crate::study::parameter_file::ParameterFile;
use crate::study::predictors::Predictors;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
struct StoredFluid {
    parts: Vec<(Arc<Component>, f64)>,
    origin: Option<Record>,
    tuning: Option<ParameterFile>,
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    Error::input(
        format!("this is not a pickle of this waxfit: {error}"),
        "make it again from its inputs",
    )
}

#[doc(hidden)]
impl Fluid {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let stored = StoredFluid {
            parts: self
                .components
                .iter()
                .cloned()
                .zip(self.fractions.iter().copied())
                .collect(),
            origin: self.origin.as_ref().map(|origin| Record::of("", origin)),
            tuning: tuning_of(self).map(Predictors::to_file),
        };
        serde_json::to_vec(&stored).map_err(unreadable)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let stored: StoredFluid = serde_json::from_slice(bytes).map_err(unreadable)?;
        let origin = |record: &Record| {
            let origin = record.origin()?;
            let tuned = |file| {
                Ok::<Arc<dyn Tuning>, Error>(Arc::new(Predictors::new(file, &origin.library)?))
            };
            let tuning = stored.tuning.as_ref().map(tuned).transpose()?;
            Ok::<_, Error>(Arc::new(Origin { tuning, ..origin }))
        };
        Ok(Self {
            origin: stored.origin.as_ref().map(origin).transpose()?,
            ..Self::exactly(stored.parts)?
        })
    }
}

#[doc(hidden)]
impl Results {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        serde_json::to_vec(&self.0).map_err(unreadable)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        serde_json::from_slice(bytes).map(Self).map_err(unreadable)
    }
}
