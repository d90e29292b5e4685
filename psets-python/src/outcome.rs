//! What a job gave, as Python's own data.

use std::collections::BTreeMap;
use std::path::PathBuf;

use psets::compare::{FieldChange, Status};
use psets::output::Found;
use psets::query::FieldValue;
use psets::{Element, ElementRef};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::error::{self, Result};
use crate::frame::Frame;
use crate::registry::{Definition, PropertyDefinition};
use crate::{threads, value};

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Outcome(pub(crate) psets::output::Outcome);

#[pymethods]
impl Outcome {
    /// One outcome of the reports of several models.
    #[staticmethod]
    fn join(first: &Self, others: Vec<Py<Self>>, language: String) -> Result<Self> {
        let mut all = first.0.clone().with_language(language);
        others.iter().try_for_each(|other| all.append(other.get().0.clone()))?;
        Ok(Self(all))
    }

    fn passed(&self) -> bool {
        self.0.passed()
    }

    fn summary(&self) -> String {
        self.0.to_string()
    }

    /// The names of the models that could not be read.
    fn unread(&self) -> Vec<&str> {
        self.0.unread().iter().map(|unread| &*unread.name).collect()
    }

    fn table(&self, py: Python<'_>) -> Result<Frame> {
        threads::run(py, |_| Ok(self.0.table()?.into()))
    }

    fn overview(&self, py: Python<'_>) -> Result<Frame> {
        threads::run(py, |_| Ok(self.0.overview()?.into()))
    }

    fn to_bytes(&self, py: Python<'_>, format: &str) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        threads::run(py, |said| Ok(self.0.write(format.parse()?, &mut out, said)?)).map(|()| out)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> Result<()> {
        threads::run(py, |said| Ok(self.0.save(&path, format.map(str::parse).transpose()?, said)?))
    }

    /// The findings, specifications, changes, sets or files of all its results.
    fn records<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let all = PyList::empty(py);
        for records in self.0.map(|found| records(py, found)) {
            all.call_method1("extend", (records?,))?;
        }
        Ok(all)
    }
}

fn records<'py>(py: Python<'py>, found: &Found<'_>) -> PyResult<Bound<'py, PyAny>> {
    let each = |records: &mut dyn Iterator<Item = PyResult<Bound<'py, PyAny>>>| {
        records.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
    };
    match found {
        Found::Findings(findings) => value::of_data(py, findings),
        Found::Verdicts(verdicts) => value::of_data(py, verdicts),
        Found::Audit(audit) => each(&mut audit.findings().iter().map(|finding| error::diagnostic(py, finding))),
        Found::Set(set) => [Definition(set.clone())].into_bound_py_any(py),
        Found::Sets(sets) => sets.iter().cloned().map(Definition).collect::<Vec<_>>().into_bound_py_any(py),
        Found::Matches(matches) => each(&mut matches.iter().map(|found| {
            (Definition(found.set.clone()), found.property.clone().map(PropertyDefinition)).into_bound_py_any(py)
        })),
        Found::Export(export) => [export.files().collect::<BTreeMap<_, _>>()].into_bound_py_any(py),
        // Unlike JSON, these have typed values.
        Found::Differences(differences) => each(&mut differences.as_slice().iter().map(|&difference| {
            let record = identity(py, Status::of(difference), difference.element())?;
            record.set_item("set", difference.set())?;
            record.set_item("property", difference.property())?;
            add_sides(record, &difference.into())
        })),
        Found::Revision(revision) => each(&mut revision.changes().iter().map(|change| {
            let field =
                |it: &FieldChange<'_>| add_sides(BTreeMap::from([("field", it.field())]).into_bound_py_any(py)?, it);
            let record = identity(py, change.status(), change.element())?;
            record.set_item("fields", each(&mut change.fields().iter().map(field))?).map(|()| record)
        })),
        _ => Ok(PyList::empty(py).into_any()),
    }
}

fn identity<'py>(py: Python<'py>, status: Status, element: Element<'_>) -> PyResult<Bound<'py, PyAny>> {
    let record = value::of_data(py, &ElementRef::from(element))?;
    record.set_item("change", status.name()).map(|()| record)
}

fn add_sides<'py>(record: Bound<'py, PyAny>, change: &FieldChange<'_>) -> PyResult<Bound<'py, PyAny>> {
    let side = |side: Option<&FieldValue<'_>>| side.map(|found| value::of_field(record.py(), found)).transpose();
    record.set_item("before", side(change.before())?)?;
    record.set_item("after", side(change.after())?)?;
    Ok(record)
}
