//! A model, and what is done with it as a whole.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use psets::job::{Input, Task};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyString;

use crate::element::Element;
use crate::error::Result;
use crate::job::PyJob;
use crate::threads;

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Model {
    pub(crate) inner: Arc<psets::Model>,
    /// One Python string for each name of a set or a property. Making and hashing them is most of what `psets()` costs.
    names: Mutex<HashMap<Box<str>, Py<PyString>>>,
    /// The ids of the elements, by GlobalId.
    guids: PyOnceLock<HashMap<Box<str>, Vec<u64>>>,
}

impl Model {
    pub(crate) fn intern<'py>(&self, py: Python<'py>, name: &str) -> Bound<'py, PyString> {
        let mut names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = names.get(name) {
            return known.bind(py).clone();
        }
        let string = PyString::new(py, name);
        names.insert(name.into(), string.clone().unbind());
        string
    }
}

#[pymethods]
impl Model {
    /// Opens a model with the settings of this job. Without `data`, it reads the file that `name` names.
    #[new]
    fn new(py: Python<'_>, name: PathBuf, data: Option<&[u8]>, job: &PyJob) -> Result<Self> {
        let input = data.map_or_else(|| Input::path(&name), |data| Input::bytes(&name, data));
        let inner = threads::run(py, |said| job.with_runner(said, |runner, job| runner.open(&input, &job.settings)))?;
        Ok(Self { inner, names: Mutex::default(), guids: PyOnceLock::new() })
    }

    #[getter]
    fn name(&self) -> String {
        self.inner.name().map(Path::to_string_lossy).unwrap_or_default().into_owned()
    }

    #[getter]
    fn release(&self) -> &'static str {
        self.inner.release().name()
    }

    #[getter]
    fn schema(&self) -> &str {
        self.inner.schema()
    }

    /// The elements that this job of reading selects.
    fn elements(this: &Bound<'_, Self>, job: &PyJob, to_edit: bool) -> Result<Vec<Element>> {
        let Task::Read(read) = &job.job.task else { return Ok(Vec::new()) };
        let (model, selection) = (&this.get().inner, &read.selection);
        let elements = threads::run(this.py(), |diagnostics| match to_edit {
            true => Ok(selection.elements_to_edit(model, diagnostics)?),
            false => Ok(selection.elements(model, diagnostics)?),
        })?;
        Ok(elements.into_iter().map(|element| Element::new(this, element)).collect())
    }

    /// Every element with this GlobalId.
    fn by_guid(this: &Bound<'_, Self>, guid: &str) -> Vec<Element> {
        let (model, py) = (&this.get().inner, this.py());
        let guids = this.get().guids.get_or_init(py, || {
            let mut guids: HashMap<_, Vec<_>> = HashMap::default();
            model.all_elements().for_each(|element| guids.entry(element.guid().into()).or_default().push(element.id()));
            guids
        });
        let ids = guids.get(guid).filter(|_| !guid.is_empty()).into_iter().flatten();
        ids.filter_map(|id| Self::by_id(this, *id)).collect()
    }

    fn by_id(this: &Bound<'_, Self>, id: u64) -> Option<Element> {
        this.get().inner.element_by_id(id).map(|element| Element::new(this, element))
    }
}
