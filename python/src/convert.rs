//! Errors to exceptions, and keyword arguments to options.

use pyo3::prelude::*;
use waxfit::{Error, Pressure, Temperature};

/// The exception of `waxfit.errors` that has this name.
pub fn exception(class: &str, message: String) -> PyErr {
    let made = Python::attach(|py| {
        Ok(PyErr::from_value(
            py.import("waxfit.errors")?
                .getattr(class)?
                .call1((message,))?,
        ))
    });
    made.unwrap_or_else(|error: PyErr| error)
}

pub trait Raise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for waxfit::Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| {
            let class = match error {
                Error::Failed(_) => "SolveError",
                Error::Io { .. } => "FileError",
                _ => "InputError",
            };
            exception(class, error.to_string())
        })
    }
}

/// Keyword arguments arrive as JSON, so that the library's own definitions check them.
pub fn parse<T: serde::de::DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|error| {
        let text = error.to_string();
        let cause = text
            .split(" at line ")
            .next()
            .unwrap_or_default()
            .replace("unknown field", "unknown keyword");
        exception(
            "InputError",
            format!("{cause}\n  fix: check the keyword arguments"),
        )
    })
}

pub fn pressures(mpa: Vec<f64>) -> PyResult<Vec<Pressure>> {
    mpa.into_iter()
        .map(|own| Pressure::from_mpa(own).or_raise())
        .collect()
}

pub fn temperatures(kelvin: Vec<f64>) -> PyResult<Vec<Temperature>> {
    kelvin
        .into_iter()
        .map(|own| Temperature::from_kelvin(own).or_raise())
        .collect()
}

pub fn pressure(mpa: Option<f64>) -> PyResult<Option<Pressure>> {
    mpa.map(Pressure::from_mpa).transpose().or_raise()
}

pub fn temperature(kelvin: Option<f64>) -> PyResult<Option<Temperature>> {
    kelvin.map(Temperature::from_kelvin).transpose().or_raise()
}

pub fn instrument(name: Option<&str>) -> PyResult<Option<waxfit::Instrument>> {
    name.map(|name| parse(&serde_json::Value::from(name).to_string()))
        .transpose()
}
