//! `psets._native`: the calls into the crate `psets` that the Python package is made of.
//!
//! The package's own modules, in `../python/psets`, give these their keywords, defaults and documentation.

mod arrow;
mod edit;
mod element;
mod error;
mod frame;
mod job;
mod model;
mod outcome;
mod registry;
mod threads;
mod value;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        edit::Edit,
        element::Element,
        frame::{Frame, properties},
        job::PyJob,
        model::Model,
        outcome::Outcome,
        registry::{Definition, PropertyDefinition, Registry},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::threads::is_forked();
        Ok(())
    }

    /// The field of two exact names, in the syntax that every call takes.
    #[pyfunction]
    fn property_field(set: &str, property: &str) -> String {
        psets::query::Field::property(set, property).to_string()
    }

    #[pyfunction]
    fn find_models(py: Python<'_>, folder: std::path::PathBuf) -> crate::error::Result<Vec<std::path::PathBuf>> {
        Ok(py.detach(|| psets::job::models_in(folder))?)
    }

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| psets_cli::run_with(arguments))
    }
}
