//! The native part of the Python package. It converts arguments and results, and leaves all else to the library.

mod campaign;
mod convert;
mod inputs;
mod model;
mod results;
mod work;

use pyo3::prelude::*;

/// Runs the `waxfit` command with the interpreter's arguments, and returns its exit code.
#[pyfunction]
fn main(py: Python) -> PyResult<u8> {
    let arguments: Vec<std::ffi::OsString> = py.import("sys")?.getattr("argv")?.extract()?;
    Ok(py.detach(|| waxfit::cli::run(arguments)))
}

/// Writes a file as the command does, and returns the warnings.
#[pyfunction]
fn write_file(py: Python, path: std::path::PathBuf, text: String) -> PyResult<Vec<String>> {
    work::interruptible(py, move |_| waxfit::write_file(&path, text.into_bytes()))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        campaign::{run, run_stage},
        inputs::{Fluid, read_fluids},
        main,
        model::{Model, tune},
        results::Results,
        write_file,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const PARAMETER_FILE_VERSION: u32 = waxfit::PARAMETER_FILE_VERSION;
}
