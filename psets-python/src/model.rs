//! A model, and what is done with it as a whole.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use psets::query::Listing;
use psets::sheet::Writer;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::element::Element;
use crate::error::Result;
use crate::job;
use crate::query::{self, Query};
use crate::registry::Registry;
use crate::report::Checker;

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Model {
    pub(crate) inner: Arc<psets::Model>,
    /// One Python string for each name of a set or a property. Making and hashing them is most of what `psets()` costs.
    names: Mutex<HashMap<Box<str>, Py<PyString>>>,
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
    /// Without `data`, reads the file that `name` names.
    #[new]
    fn new(py: Python<'_>, name: PathBuf, data: Option<&[u8]>, registry: &Registry) -> Result<Self> {
        job::run(py, |diagnostics| {
            let model = match data {
                Some(data) => psets::Model::from_named_bytes(name, data)?,
                None => psets::Model::open(name)?,
            };
            diagnostics.extend(model.warnings().iter().cloned());
            Ok(Self { inner: Arc::new(model.with_shared_registry(registry.inner.clone())), names: Mutex::default() })
        })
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

    fn elements(this: &Bound<'_, Self>, query: Query, to_edit: bool) -> Result<Vec<Element>> {
        let (model, selection) = (&this.get().inner, query.selection()?);
        let elements = job::run(this.py(), |diagnostics| match to_edit {
            true => Ok(selection.elements_to_edit(model, diagnostics)?),
            false => Ok(selection.elements(model, diagnostics)?),
        })?;
        Ok(elements.into_iter().map(|element| Element::new(this, element)).collect())
    }

    fn by_guid(this: &Bound<'_, Self>, guid: &str) -> Option<Element> {
        this.get().inner.element(guid).map(|element| Element::new(this, element))
    }

    fn by_id(this: &Bound<'_, Self>, id: u64) -> Option<Element> {
        this.get().inner.element_by_id(id).map(|element| Element::new(this, element))
    }

    fn sheet(&self, py: Python<'_>, query: Query, options: SheetOptions) -> Result<Vec<u8>> {
        job::run(py, |diagnostics| {
            let (filter, mut out) = (query.filter(), Vec::new());
            let listing = Listing::new(&self.inner, &query.selection()?, &filter, diagnostics)?;
            let writer = Writer::new(&self.inner)
                .with_elements(listing.elements().iter().copied())
                .with_filter(filter)
                .with_columns(query::parse_all(&options.columns)?)
                .with_units(query::units(&options.units)?)
                .with_byte_order_mark(true);
            let mut writer = options.language.iter().fold(writer, Writer::with_language);
            if let Some(checker) = &options.checker {
                let report = checker.get().inner.check_elements(&self.inner, listing.elements(), diagnostics);
                writer = writer.with_failures(&report, diagnostics);
            }
            match options.format.as_str() {
                "csv" => writer.write_csv(&mut out, diagnostics)?,
                "xlsx" => writer.write_xlsx(&mut out, diagnostics)?,
                other => return Err(query::unknown_format(other, "csv, xlsx")),
            }
            Ok(out)
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct SheetOptions {
    format: String,
    columns: Vec<String>,
    units: String,
    language: Option<String>,
    checker: Option<Py<Checker>>,
}
