//! `psets._native`: the calls into the crate `psets` that the Python package is made of.
//!
//! The package's own modules, in `../python/psets`, give these their keywords, defaults and documentation.

mod arrow;
mod edit;
mod element;
mod error;
mod files;
mod frame;
mod job;
mod model;
mod query;
mod registry;
mod report;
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
        files::{find_models, read_file, write_file},
        frame::{Frame, properties, table},
        model::Model,
        query::property_field,
        registry::{Definition, Export, PropertyDefinition, Registry},
        report::{Checker, Outcome, render},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::job::is_forked();
        Ok(())
    }

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| psets_cli::run_with(arguments))
    }
}
