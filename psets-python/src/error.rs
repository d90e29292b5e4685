//! Errors and diagnostics as the exceptions and warnings of `psets._errors`.

use std::fmt::Display;
use std::io;

use psets::{Diagnostic, Diagnostics, ErrorKind};
use pyo3::prelude::*;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// What a call can fail with. Our own errors become exceptions only once the GIL is held again.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Job(#[from] psets::Error),
    #[error(transparent)]
    Python(#[from] PyErr),
}

/// A fault in what the caller gave.
pub(crate) fn refusal(kind: ErrorKind, message: impl Display) -> Failure {
    psets::Error::new(kind, message).into()
}

/// An option as Python's calls name it.
pub(crate) fn spell(option: &str) -> String {
    match option {
        "output" => "the output's path".to_owned(),
        "lang" => "language=".to_owned(),
        "elements" => "diff_elements".to_owned(),
        _ => format!("{}=", option.replace('-', "_")),
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Job(error) => Python::attach(|py| exception(py, &error).map_or_else(|it| it, PyErr::from_value)),
            Failure::Python(error) => error,
        }
    }
}

fn module(py: Python<'_>) -> PyResult<Bound<'_, PyModule>> {
    py.import("psets._errors")
}

fn exception<'py>(py: Python<'py>, error: &psets::Error) -> PyResult<Bound<'py, PyAny>> {
    let class = match error.kind() {
        ErrorKind::Io(io::ErrorKind::NotFound) => "MissingFileError",
        ErrorKind::Io(_) => "FileError",
        kind if kind.is_of_model() => "ModelError",
        ErrorKind::InvalidDefinition => "DefinitionError",
        ErrorKind::Query | ErrorKind::UnknownName => "QueryError",
        ErrorKind::Unwritable | ErrorKind::Conflict => "EditError",
        ErrorKind::Input => "InputError",
        _ => "InvalidValueError",
    };
    let lines: Vec<_> = error.faults().iter().map(|fault| fault.clone().spelled(spell).to_string()).collect();
    let exception = module(py)?.call_method1(class, (lines.join("\n"),))?;
    exception.setattr("faults", error.faults().iter().map(|it| diagnostic(py, it)).collect::<PyResult<Vec<_>>>()?)?;
    Ok(exception)
}

pub(crate) fn diagnostic<'py>(py: Python<'py>, told: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let told = told.clone().spelled(spell);
    let parts = (told.level().name(), told.cause(), told.file(), told.line(), told.place(), told.to_string());
    module(py)?.call_method1("Diagnostic", parts)
}

/// Fails if the caller has made errors of warnings.
pub(crate) fn warn(py: Python<'_>, diagnostics: &mut Diagnostics) -> PyResult<()> {
    if !diagnostics.is_empty() {
        let told = diagnostics.take().into_iter().filter(|told| !told.is_routine()).map(|told| diagnostic(py, &told));
        module(py)?.call_method1("warn", (told.collect::<PyResult<Vec<_>>>()?,))?;
    }
    Ok(())
}
