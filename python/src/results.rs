//! Tables as columns of Python values, and figures as SVG.

use crate::convert::Raise;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use waxfit::{Table, Value};

pub type Columns = Vec<(String, Vec<Py<PyAny>>)>;

pub fn columns(py: Python, table: &Table) -> PyResult<Columns> {
    let cell = |value: Value| match value {
        Value::Empty => Ok(py.None()),
        Value::Number(number) => number.into_py_any(py),
        Value::Text(text) => text.into_py_any(py),
    };
    table
        .names()
        .map(|name| {
            Ok((
                name.to_owned(),
                table
                    .column(name)
                    .into_iter()
                    .flatten()
                    .map(cell)
                    .collect::<PyResult<_>>()?,
            ))
        })
        .collect()
}

#[pyclass(frozen, module = "waxfit._native")]
pub struct Results {
    results: waxfit::Results,
    /// From reading the inputs.
    notices: Vec<String>,
}

impl Results {
    pub fn new(results: waxfit::Results, notices: &[String]) -> Self {
        Self {
            results,
            notices: notices.to_vec(),
        }
    }
}

#[pymethods]
impl Results {
    /// The notices from reading are not among the bytes. Python keeps those, with the other warnings.
    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        let results = waxfit::Results::from_bytes(bytes).or_raise()?;
        Ok(Self::new(results, &[]))
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        self.results.to_bytes().or_raise()
    }

    fn table_names(&self) -> Vec<&str> {
        self.results.tables().map(|(name, _)| name).collect()
    }

    fn columns(&self, py: Python, name: &str) -> PyResult<Columns> {
        self.results
            .tables()
            .find(|(own, _)| *own == name)
            .map_or(Ok(Vec::new()), |(_, table)| columns(py, &table))
    }

    fn text(&self, name: &str) -> String {
        self.results
            .tables()
            .find(|(own, _)| *own == name)
            .map(|(_, table)| table.to_string())
            .unwrap_or_default()
    }

    fn figure_names(&self) -> Vec<&str> {
        self.results.figures().collect()
    }

    fn svg(&self, py: Python, name: &str) -> PyResult<String> {
        py.detach(|| self.results.svg(name)).or_raise()
    }

    fn findings(&self) -> Vec<String> {
        self.results.findings().to_vec()
    }

    fn warnings(&self) -> Vec<String> {
        [&self.notices, self.results.warnings()].concat()
    }

    fn failures(&self) -> Vec<String> {
        self.results.failures().to_vec()
    }
}
