//! Rows in typed columns, which data frames take through Arrow's C stream interface.

use std::borrow::Cow;
use std::path::PathBuf;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use psets::arrow::{property_batches, property_schema};
use psets::output::Found;
use psets::table::{Column, Table};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::error::Result;
use crate::job::PyJob;
use crate::{arrow, threads, value};

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Frame(Rows);

enum Rows {
    Table(Table),
    /// Millions of rows, which are in Arrow's form from the start.
    Properties(Vec<RecordBatch>),
}

impl From<Table> for Frame {
    fn from(table: Table) -> Self {
        Self(Rows::Table(table))
    }
}

impl Frame {
    /// A table with at least the first `count` rows.
    fn first_rows(&self, count: usize) -> Result<Cow<'_, Table>> {
        let batches = match &self.0 {
            Rows::Table(table) => return Ok(Cow::Borrowed(table)),
            Rows::Properties(batches) => batches,
        };
        let first = batches.iter().scan(count, |left, batch| {
            let taken = batch.num_rows().min(*left);
            *left -= taken;
            Some(batch.slice(0, taken))
        });
        arrow::table(&property_schema(), &first.collect::<Vec<_>>()).map(Cow::Owned)
    }
}

#[pymethods]
impl Frame {
    fn __len__(&self) -> usize {
        match &self.0 {
            Rows::Table(table) => table.rows().len(),
            Rows::Properties(batches) => batches.iter().map(RecordBatch::num_rows).sum(),
        }
    }

    /// Each column's title and unit.
    fn columns(&self) -> Result<Vec<(String, Option<String>)>> {
        let describe = |column: &Column| (column.title().to_owned(), column.unit().map(str::to_owned));
        Ok(self.first_rows(0)?.columns().iter().map(describe).collect())
    }

    /// The headings and the first rows, as people read them.
    fn preview(&self, count: usize) -> Result<Vec<Vec<String>>> {
        let table = self.first_rows(count)?;
        let rows = table.rows().iter().take(count).map(|row| row.iter().map(ToString::to_string).collect());
        Ok(std::iter::once(table.columns().iter().map(Column::heading).collect()).chain(rows).collect())
    }

    fn stream<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyCapsule>> {
        let (schema, batches) = match &self.0 {
            Rows::Table(table) => {
                threads::run(py, |_| Ok(table.to_record_batch()?)).map(|batch| (batch.schema(), vec![batch]))?
            }
            Rows::Properties(batches) => (property_schema(), batches.clone()),
        };
        let reader = RecordBatchIterator::new(batches.into_iter().map(Ok), schema);
        Ok(PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), c"arrow_array_stream")?)
    }

    fn to_dicts<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Ok(value::of_data(py, &*self.first_rows(usize::MAX)?)?)
    }

    fn to_bytes(&self, py: Python<'_>, format: &str) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        threads::run(py, |_| Ok(self.first_rows(usize::MAX)?.write(format.parse()?, &mut out)?)).map(|()| out)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> Result<()> {
        threads::run(py, |_| Ok(self.first_rows(usize::MAX)?.save(&path, format.map(str::parse).transpose()?)?))
    }
}

/// The rows of a job of reading. It takes the models one at a time.
#[pyfunction]
pub(crate) fn properties(py: Python<'_>, job: &PyJob) -> Result<Frame> {
    let mut batches = Vec::new();
    let take = |found: &Found<'_>, said: &mut _| match found {
        Found::Listing(listing) => property_batches(listing, said).map(|more| batches.extend(more)),
        _ => Ok(()),
    };
    threads::run(py, |said| job.with_runner(said, |runner, job| runner.each(job, take)))?;
    Ok(Frame(Rows::Properties(batches)))
}
