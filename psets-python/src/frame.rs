//! Rows in typed columns, which data frames take through Arrow's C stream interface.

use std::borrow::Cow;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use psets::arrow::{property_batches, property_schema};
use psets::query::Lister;
use psets::table::{Column, Layout, Table, Tabulator};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::error::Result;
use crate::model::Model;
use crate::query::{self, Query};
use crate::{arrow, job};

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
                job::run(py, |_| Ok(table.to_record_batch()?)).map(|batch| (batch.schema(), vec![batch]))?
            }
            Rows::Properties(batches) => (property_schema(), batches.clone()),
        };
        let reader = RecordBatchIterator::new(batches.into_iter().map(Ok), schema);
        Ok(PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), c"arrow_array_stream")?)
    }

    fn to_bytes(&self, py: Python<'_>, format: &str) -> Result<Vec<u8>> {
        job::run(py, |_| {
            let (table, mut out) = (self.first_rows(usize::MAX)?, Vec::new());
            match format {
                "csv" => table.write_csv(&mut out)?,
                "json" => table.write_json(&mut out)?,
                "jsonl" => table.write_json_lines(&mut out)?,
                "parquet" => table.write_parquet(&mut out)?,
                "xlsx" => table.write_xlsx(&mut out)?,
                _ => return Err(query::unknown_format(format, "csv, json, jsonl, parquet, xlsx")),
            }
            Ok(out)
        })
    }
}

/// Takes the models one at a time, so that a generator need hold only one.
fn each_model(models: &Bound<'_, PyAny>, mut take: impl FnMut(&psets::Model) -> Result<()>) -> Result<()> {
    models.try_iter()?.try_for_each(|model| take(&model?.cast_into::<Model>().map_err(PyErr::from)?.get().inner))
}

#[pyfunction]
pub(crate) fn properties(models: &Bound<'_, PyAny>, query: Query, units: &str) -> Result<Frame> {
    let (py, selection, filter, units) = (models.py(), query.selection()?, query.filter(), query::units(units)?);
    let (mut lister, mut batches) = (Lister::new(&selection, &filter), Vec::new());
    each_model(models, |model| {
        job::run(py, |diagnostics| {
            batches.extend(property_batches(&lister.list(model, diagnostics)?.with_units(units), diagnostics)?);
            Ok(())
        })
    })?;
    job::run(py, |diagnostics| Ok(lister.finish(diagnostics)?))?;
    Ok(Frame(Rows::Properties(batches)))
}

#[pyfunction]
pub(crate) fn table(
    models: &Bound<'_, PyAny>,
    query: Query,
    columns: Vec<String>,
    group_by: Vec<String>,
    sum: Vec<String>,
    units: &str,
) -> Result<Frame> {
    let (py, selection) = (models.py(), query.selection()?);
    let layout = query::parse_all(&columns)?.into_iter().fold(Layout::new(), Layout::column);
    let layout = query::parse_all(&group_by)?.into_iter().fold(layout, Layout::group_by);
    let layout = query::parse_all(&sum)?.into_iter().fold(layout, Layout::sum).with_units(query::units(units)?);
    let mut tabulator = Tabulator::new(&layout, &selection)?;
    each_model(models, |model| job::run(py, |diagnostics| Ok(tabulator.add(model, diagnostics)?)))?;
    job::run(py, |diagnostics| Ok(tabulator.finish(diagnostics)?.into()))
}
