//! Errors and diagnostics as the exceptions and warnings of `psets._errors`.

use std::fmt::Display;
use std::io;

use psets::{Diagnostic, Diagnostics, ErrorKind, Level};
use pyo3::prelude::*;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// What a job, which runs without the GIL, can fail with.
pub(crate) enum Error {
    Job(psets::Error),
    /// A fault in what the caller gave.
    Refusal(ErrorKind, String),
    Python(PyErr),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self::Refusal(kind, message.to_string())
    }

    pub(crate) fn query(message: impl Display) -> Self {
        Self::new(ErrorKind::Query, message)
    }

    pub(crate) fn value(message: impl Display) -> Self {
        Self::new(ErrorKind::Mismatch, message)
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }
}

macro_rules! from_job_errors {
    ($($source:ty),*) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::Job(error.into())
            }
        }
    )*};
}

from_job_errors!(psets::Error, io::Error);

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let raise = |kind, text: String, faults: &[Diagnostic]| {
            Python::attach(|py| exception(py, kind, &text, faults).map_or_else(|failure| failure, PyErr::from_value))
        };
        match error {
            Error::Job(error) => raise(error.kind(), error.to_string(), error.faults()),
            Error::Refusal(kind, message) => raise(kind, message, &[]),
            Error::Python(error) => error,
        }
    }
}

fn module(py: Python<'_>) -> PyResult<Bound<'_, PyModule>> {
    py.import("psets._errors")
}

fn exception<'py>(py: Python<'py>, kind: ErrorKind, text: &str, faults: &[Diagnostic]) -> PyResult<Bound<'py, PyAny>> {
    let class = match kind {
        ErrorKind::Io(io::ErrorKind::NotFound) => "MissingFileError",
        ErrorKind::Io(_) => "FileError",
        _ if kind.is_of_model() => "ModelError",
        ErrorKind::InvalidDefinition => "DefinitionError",
        ErrorKind::Query | ErrorKind::UnknownName => "QueryError",
        ErrorKind::Unwritable | ErrorKind::Conflict => "EditError",
        ErrorKind::Input => "InputError",
        _ => "InvalidValueError",
    };
    let error = module(py)?.call_method1(class, (text,))?;
    error.setattr("faults", faults.iter().map(|fault| diagnostic(py, fault)).collect::<PyResult<Vec<_>>>()?)?;
    Ok(error)
}

pub(crate) fn diagnostic<'py>(py: Python<'py>, diagnostic: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let level = match diagnostic.level() {
        Level::Note => "note",
        Level::Error => "error",
        _ => "warning",
    };
    let (file, line, place) = (diagnostic.file(), diagnostic.line(), diagnostic.place());
    module(py)?.call_method1("Diagnostic", (level, diagnostic.message(), file, line, place, diagnostic.to_string()))
}

/// Fails if the caller has made errors of warnings.
pub(crate) fn warn(py: Python<'_>, diagnostics: &mut Diagnostics) -> PyResult<()> {
    if !diagnostics.is_empty() {
        let told = diagnostics
            .take()
            .iter()
            .filter(|told| !told.is_routine())
            .map(|told| diagnostic(py, told))
            .collect::<PyResult<Vec<_>>>()?;
        module(py)?.call_method1("warn", (told,))?;
    }
    Ok(())
}
