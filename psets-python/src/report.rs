//! Checks and comparisons, whose results keep their models alive.

use std::sync::Arc;

use psets::check::{Check, Findings, JsonWriter};
use psets::compare::{Comparison, Differences, FieldChange, Revision, Status};
use psets::query::{FieldValue, Selection};
use psets::report::Report;
use psets::table::{Cell, Column, ColumnType, Table};
use psets::{Diagnostics, ids};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{self, Error, Result};
use crate::files::Input;
use crate::frame::Frame;
use crate::model::Model;
use crate::query::{self, Query};
use crate::{job, value};

enum Found<'m> {
    Findings(Findings<'m>),
    Verdicts(ids::Report),
    Differences(Differences<'m>),
    Revision(Revision<'m>),
}

type Models = Vec<Arc<psets::Model>>;

self_cell::self_cell! {
    struct FoundInModels {
        owner: Models,
        #[covariant]
        dependent: Found,
    }
}

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Outcome(FoundInModels);

/// `None` for the whole model, where a check also covers what no element holds.
fn chosen<'m>(
    selection: &Selection,
    model: &'m psets::Model,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Vec<psets::Element<'m>>>> {
    Ok((!selection.is_everything()).then(|| selection.elements(model, diagnostics)).transpose()?)
}

impl Outcome {
    fn of(
        py: Python<'_>,
        models: &[&Model],
        find: impl for<'m> FnOnce(&'m Models, &mut Diagnostics) -> Result<Found<'m>> + Send,
    ) -> Result<Self> {
        let models = models.iter().map(|model| model.inner.clone()).collect();
        job::run(py, |diagnostics| FoundInModels::try_new(models, |models| find(models, diagnostics)).map(Self))
    }

    fn report(&self, language: &str) -> Result<Report> {
        match self.0.borrow_dependent() {
            Found::Findings(findings) => Ok(Report::of_findings(findings, language)),
            Found::Verdicts(verdicts) => Ok(Report::of_verdicts(&self.0.borrow_owner()[0], verdicts)),
            Found::Revision(revision) => Ok(Report::of_revision(revision)),
            Found::Differences(_) => Err(Error::query("this report compares whole elements; use diff_elements")),
        }
    }

    fn rows(&self) -> Result<Table> {
        match self.0.borrow_dependent() {
            Found::Differences(differences) => Ok(table_of(differences)),
            _ => Ok(self.report("en")?.table()),
        }
    }

    fn write_json(&self, out: &mut Vec<u8>) -> Result<()> {
        match self.0.borrow_dependent() {
            Found::Findings(findings) => {
                let mut writer = JsonWriter::new(false);
                writer.write(findings, &mut *out)?;
                writer.finish(out)?;
            }
            Found::Verdicts(verdicts) => ids::write_json(std::slice::from_ref(verdicts), out)?,
            Found::Differences(differences) => differences.write_json(out)?,
            Found::Revision(revision) => revision.write_json(out)?,
        }
        Ok(())
    }
}

#[pymethods]
impl Outcome {
    #[staticmethod]
    fn check(
        py: Python<'_>,
        model: &Model,
        query: Query,
        allow: Vec<String>,
        deny: Vec<String>,
        release: Option<&str>,
    ) -> Result<Self> {
        let check = release.map(query::release).transpose()?.into_iter().fold(Check::new(), Check::with_release);
        let check = query::parse_all(&allow)?.into_iter().fold(check, Check::allow);
        let check = query::parse_all(&deny)?.into_iter().fold(check, Check::deny);
        Self::of(py, &[model], |models, diagnostics| {
            Ok(Found::Findings(match chosen(&query.selection()?, &models[0], diagnostics)? {
                Some(elements) => check.run_on(&models[0], &elements)?,
                None => check.run(&models[0])?,
            }))
        })
    }

    #[staticmethod]
    fn check_ids(py: Python<'_>, model: &Model, query: Query, checker: &Checker) -> Result<Self> {
        Self::of(py, &[model], |models, diagnostics| {
            Ok(Found::Verdicts(match chosen(&query.selection()?, &models[0], diagnostics)? {
                Some(elements) => checker.inner.check_elements(&models[0], &elements, diagnostics),
                None => checker.inner.check(&models[0], diagnostics),
            }))
        })
    }

    #[staticmethod]
    fn diff(
        py: Python<'_>,
        older: &Model,
        newer: &Model,
        query: Query,
        key: Option<&str>,
        whole: bool,
    ) -> Result<Self> {
        let comparison = Comparison::new().with_selection(query.selection()?);
        let comparison = key.map(str::parse).transpose()?.into_iter().fold(comparison, Comparison::with_key);
        Self::of(py, &[older, newer], |models, diagnostics| match whole {
            true => Ok(Found::Revision(comparison.elements(&models[0], &models[1], diagnostics)?)),
            false => Ok(Found::Differences(comparison.properties(&models[0], &models[1], diagnostics)?)),
        })
    }

    fn __len__(&self) -> usize {
        match self.0.borrow_dependent() {
            Found::Findings(findings) => findings.as_slice().len(),
            Found::Verdicts(verdicts) => verdicts.verdicts().len(),
            Found::Differences(differences) => differences.as_slice().len(),
            Found::Revision(revision) => revision.changes().len(),
        }
    }

    fn passed(&self) -> bool {
        match self.0.borrow_dependent() {
            Found::Findings(findings) => findings.passed(),
            Found::Verdicts(verdicts) => verdicts.passed(),
            _ => self.__len__() == 0,
        }
    }

    fn summary(&self) -> String {
        match self.0.borrow_dependent() {
            Found::Findings(findings) => findings.to_string(),
            Found::Verdicts(report) => {
                format!("{} of {} specifications met", report.passed_count(), report.verdicts().len())
            }
            Found::Differences(differences) => differences.to_string(),
            Found::Revision(revision) => revision.to_string(),
        }
    }

    fn table(&self, py: Python<'_>) -> Result<Frame> {
        job::run(py, |_| self.rows().map(Frame::from))
    }

    fn overview(&self, py: Python<'_>) -> Result<Frame> {
        job::run(py, |_| Ok(self.report("en")?.overview().into()))
    }

    /// What a comparison found, as the keywords of `Difference` or `ElementChange`. Unlike JSON, it has typed values.
    fn changes<'py>(&self, py: Python<'py>) -> Result<Vec<Bound<'py, PyDict>>> {
        let mut records = Vec::new();
        match self.0.borrow_dependent() {
            Found::Differences(differences) => {
                for &difference in differences.as_slice() {
                    let record = identity(py, Status::of(difference), difference.element())?;
                    record.set_item("set", difference.set())?;
                    record.set_item("property", difference.property())?;
                    add_sides(&record, &difference.into())?;
                    records.push(record);
                }
            }
            Found::Revision(revision) => {
                for change in revision.changes() {
                    let field = |change: &FieldChange<'_>| {
                        let record = PyDict::new(py);
                        record.set_item("field", change.field())?;
                        add_sides(&record, change).map(|()| record)
                    };
                    let record = identity(py, change.status(), change.element())?;
                    record.set_item("fields", change.fields().iter().map(field).collect::<PyResult<Vec<_>>>()?)?;
                    records.push(record);
                }
            }
            Found::Findings(_) | Found::Verdicts(_) => {}
        }
        Ok(records)
    }
}

fn identity<'py>(py: Python<'py>, status: Status, element: psets::Element<'_>) -> PyResult<Bound<'py, PyDict>> {
    let record = PyDict::new(py);
    record.set_item("change", status.name())?;
    record.set_item("guid", Some(element.guid()).filter(|guid| !guid.is_empty()))?;
    record.set_item("id", element.id())?;
    record.set_item("entity", element.entity_name())?;
    record.set_item("name", element.name())?;
    Ok(record)
}

fn add_sides(record: &Bound<'_, PyDict>, change: &FieldChange<'_>) -> PyResult<()> {
    let side = |side: Option<&FieldValue<'_>>| side.map(|found| value::of_field(record.py(), found)).transpose();
    record.set_item("before", side(change.before())?)?;
    record.set_item("after", side(change.after())?)
}

fn table_of(differences: &Differences<'_>) -> Table {
    let titles = ["change", "guid", "id", "entity", "name", "set", "property", "before", "after"];
    let column = |title| Column::new(title, if title == "id" { ColumnType::Integer } else { ColumnType::Text });
    let mut table = Table::new(titles.map(column));
    for &difference in differences.as_slice() {
        let (element, texts) = (difference.element(), FieldChange::from(difference).texts());
        let names: [Cell; 7] = [
            Status::of(difference).name().into(),
            element.guid().into(),
            element.id().into(),
            element.entity_name().into(),
            element.name().into(),
            difference.set().into(),
            difference.property().into(),
        ];
        table.push(names.into_iter().chain(texts.map(|text| Some(text).filter(|text| !text.is_empty()).into())));
    }
    table
}

/// One report of several outcomes of a kind, as a file's bytes.
#[pyfunction]
pub(crate) fn render(py: Python<'_>, outcomes: Vec<Py<Outcome>>, format: &str, language: &str) -> Result<Vec<u8>> {
    job::run(py, |_| {
        let (first, others) = outcomes.split_first().ok_or_else(|| Error::query("there is no report to write"))?;
        let joined = || {
            let mut report = first.get().report(language)?;
            for other in others {
                report.append(other.get().report(language)?)?;
            }
            Ok::<_, Error>(report)
        };
        let mut out = Vec::new();
        match (format, others) {
            ("json", []) => first.get().write_json(&mut out)?,
            ("json", _) => return Err(Error::query("JSON holds the report of one model; write one for each")),
            ("csv", []) => first.get().rows()?.write_csv(&mut out)?,
            ("csv", _) => joined()?.table().write_csv(&mut out)?,
            ("html", _) => joined()?.write_html(psets::file::now()?, &mut out)?,
            ("xlsx", _) => joined()?.write_xlsx(psets::file::now()?, &mut out)?,
            ("bcf", _) => joined()?.write_bcf(psets::file::now()?, &mut out)?,
            _ => return Err(query::unknown_format(format, "bcf, csv, html, json, xlsx")),
        }
        Ok(out)
    })
}

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Checker {
    pub(crate) inner: ids::Checker,
}

#[pymethods]
impl Checker {
    #[new]
    fn new(py: Python<'_>, files: Vec<Input>) -> Result<Self> {
        job::run(py, |diagnostics| {
            let mut inner = ids::Checker::new();
            files.iter().try_for_each(|file| inner.add_file(&file.name, &file.data, diagnostics))?;
            Ok(Self { inner })
        })
    }

    fn audit<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let audit = job::run(py, |_| Ok(self.inner.audit()))?;
        audit.findings().iter().map(|finding| error::diagnostic(py, finding)).collect()
    }
}
