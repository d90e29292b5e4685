//! Reading inputs and writing results.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use psets::ErrorKind;
use psets::ifc::AtomicFile;
use psets::sheet::Sheet;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::{Error, Result};
use crate::job;

/// A file that Python has read.
#[derive(FromPyObject)]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) data: PyBackedBytes,
}

impl Input {
    pub(crate) fn sheet(&self, encoding: Option<&str>) -> Result<Sheet> {
        let encoding = encoding.map(str::parse).transpose().map_err(Error::input)?;
        Ok(encoding.into_iter().fold(Sheet::new(&self.name, &*self.data), Sheet::with_encoding))
    }
}

pub(crate) fn failure(verb: &str, path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io(error.kind()), format_args!("cannot {verb} {}: {error}", path.display()))
}

pub(crate) fn spare_model(path: &Path) -> Result<()> {
    if psets::file::is_model(path) {
        let cause = io::Error::new(io::ErrorKind::AlreadyExists, "it is a model, and would be lost");
        return Err(failure("replace", path, &cause));
    }
    Ok(())
}

pub(crate) fn write_whole(path: &Path, data: &[u8]) -> Result<()> {
    let written = AtomicFile::create(path).and_then(|mut file| file.write_all(data).and_then(|()| file.commit()));
    written.map_err(|error| failure("write", path, &error))
}

#[pyfunction]
pub(crate) fn read_file(py: Python<'_>, path: PathBuf) -> Result<Vec<u8>> {
    py.detach(|| std::fs::read(&path).map_err(|error| failure("read", &path, &error)))
}

/// Writes a result whole or not at all, and never over a model.
#[pyfunction]
pub(crate) fn write_file(py: Python<'_>, path: PathBuf, data: &[u8]) -> Result<()> {
    job::run(py, |_| spare_model(&path).and_then(|()| write_whole(&path, data)))
}

#[pyfunction]
pub(crate) fn find_models(py: Python<'_>, folder: PathBuf) -> Result<Vec<PathBuf>> {
    Ok(py.detach(|| psets::file::models_in(folder))?)
}
