//! An edit, which keeps its model alive.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use psets::job::Runner;
use psets::query::Field;
use psets::table::Table;
use psets::{Diagnostics, Editor, Reach};
use pyo3::prelude::*;

use crate::element::Element;
use crate::error::Result;
use crate::frame::Frame;
use crate::job::PyJob;
use crate::model::Model;
use crate::{arrow, threads, value};

/// `None` is the whole model.
type Elements = Option<Vec<Py<Element>>>;

self_cell::self_cell! {
    struct EditorOfModel {
        owner: Arc<psets::Model>,
        #[not_covariant]
        dependent: Editor,
    }
}

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Edit(Mutex<EditorOfModel>);

impl Edit {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        elements: Elements,
        job: impl for<'m> FnOnce(&mut Editor<'m>, Reach<'_, 'm>, &mut Diagnostics) -> Result<T> + Send,
    ) -> Result<T> {
        let elements = elements.as_deref();
        threads::run_locked(py, &self.0, |cell, diagnostics| {
            cell.with_dependent_mut(|model, editor| {
                let Some(elements) = elements else { return job(editor, Reach::Everywhere, diagnostics) };
                let elements = elements.iter().map(|element| element.get().within(model));
                job(editor, Reach::Elements(&elements.collect::<Result<Vec<_>>>()?), diagnostics)
            })
        })
    }
}

#[pymethods]
impl Edit {
    #[new]
    fn new(model: &Model) -> Result<Self> {
        Ok(Self(Mutex::new(EditorOfModel::try_new(model.inner.clone(), |model| Runner::new().editor(model))?)))
    }

    fn put(&self, elements: Elements, field: &str, value: &Bound<'_, PyAny>, data_type: Option<&str>) -> Result<()> {
        let (py, field, value): (_, Field, _) = (value.py(), field.parse()?, value::from_python(value)?);
        let data_type = data_type.map(str::parse).transpose()?;
        self.run(py, elements, |editor, reach, diagnostics| {
            Ok(editor.put_value(reach.elements().unwrap_or_default(), &field, &value, data_type, diagnostics)?)
        })
    }

    fn fill(
        &self,
        py: Python<'_>,
        elements: Elements,
        field: &str,
        template: &str,
        data_type: Option<&str>,
    ) -> Result<()> {
        let (field, data_type): (Field, _) = (field.parse()?, data_type.map(str::parse).transpose()?);
        self.run(py, elements, |editor, reach, diagnostics| {
            Ok(editor.fill(reach.elements().unwrap_or_default(), &field, template, data_type, diagnostics)?)
        })
    }

    fn remove(&self, py: Python<'_>, elements: Elements, field: &str) -> Result<()> {
        self.run(py, elements, |editor, reach, said| Ok(editor.remove(reach, &field.parse()?, said)?))
    }

    fn remove_set(&self, py: Python<'_>, elements: Elements, name: &str) -> Result<()> {
        self.run(py, elements, |editor, reach, said| Ok(editor.remove_sets(reach, name, said)?))
    }

    /// Does a job of editing. Gives the findings that a repair has left, and how many repairs an IDS asked for.
    fn apply<'py>(&self, py: Python<'py>, elements: Elements, job: &PyJob) -> Result<(Bound<'py, PyAny>, usize)> {
        let (unrepaired, repaired) = self.run(py, elements, |editor, reach, said| {
            let repaired = job.with_runner(said, |runner, job| runner.apply(job, editor, reach))?;
            // The findings borrow from the edit, which is locked only here.
            let left = editor.unrepaired(|left| Python::attach(|py| value::of_data(py, left).map(Bound::unbind)));
            Ok((left.transpose()?, repaired))
        })?;
        Ok((unrepaired.unwrap_or_else(|| py.None()).into_bound(py), repaired))
    }

    fn apply_frame(&self, elements: Elements, frame: &Bound<'_, PyAny>, key: Option<&str>, units: &str) -> Result<()> {
        let (table, key, units) = (arrow::import(frame)?, key.map(str::parse).transpose()?, units.parse()?);
        self.run(frame.py(), elements, |editor, reach, said| Ok(editor.apply_table(reach, &table, key, units, said)?))
    }

    /// The net effect, in a sentence and as rows.
    fn summary(&self, py: Python<'_>) -> Result<(String, Frame)> {
        self.run(py, None, |editor, _, _| Ok(editor.summary().map(|it| (it.to_string(), Table::from(&it).into()))?))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        self.run(py, None, |editor, _, _| Ok(editor.save(path)?))
    }

    fn to_bytes(&self, py: Python<'_>) -> Result<Vec<u8>> {
        self.run(py, None, |editor, _, _| Ok(editor.to_bytes()?))
    }
}
