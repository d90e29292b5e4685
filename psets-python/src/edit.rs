//! An edit, which keeps its model alive.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use psets::query::Field;
use psets::sheet::{Merge, Sheet};
use psets::table::{Cell, Column, ColumnType, Table};
use psets::{Diagnostics, Editor, Reach, Units};
use pyo3::prelude::*;

use crate::element::Element;
use crate::error::Result;
use crate::files::Input;
use crate::frame::Frame;
use crate::model::Model;
use crate::report::Checker;
use crate::{arrow, job, query, value};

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
        job::run_locked(py, &self.0, |cell, diagnostics| {
            cell.with_dependent_mut(|model, editor| {
                let Some(elements) = elements else { return job(editor, Reach::Everywhere, diagnostics) };
                let elements = elements.iter().map(|element| element.get().within(model));
                job(editor, Reach::Elements(&elements.collect::<Result<Vec<_>>>()?), diagnostics)
            })
        })
    }
}

fn chosen<'a, 'm>(reach: Reach<'a, 'm>) -> Option<&'a [psets::Element<'m>]> {
    if let Reach::Elements(elements) = reach { Some(elements) } else { None }
}

fn listed<'m>(reach: Reach<'_, 'm>, editor: &Editor<'m>, said: &mut Diagnostics) -> Result<Vec<psets::Element<'m>>> {
    match chosen(reach) {
        Some(elements) => Ok(elements.to_vec()),
        None => Ok(psets::query::Selection::new().elements_to_edit(editor.model(), said)?),
    }
}

fn merge<'a>(sheet: &'a Sheet, reach: Reach<'_, '_>, key: Option<&str>, units: Units) -> Result<Merge<'a>> {
    let merge = key.map(str::parse).transpose()?.into_iter().fold(Merge::new(sheet).with_units(units), Merge::with_key);
    Ok(chosen(reach).into_iter().fold(merge, |merge, elements| merge.with_elements(elements.iter().copied())))
}

#[pymethods]
impl Edit {
    #[new]
    fn new(model: &Model) -> Result<Self> {
        let time = psets::file::now()?;
        Ok(Self(Mutex::new(EditorOfModel::new(model.inner.clone(), |model| Editor::new(model).with_time(time)))))
    }

    fn put(&self, elements: Elements, field: &str, value: &Bound<'_, PyAny>, data_type: Option<&str>) -> Result<()> {
        let (py, field, value): (_, Field, _) = (value.py(), field.parse()?, value::from_python(value)?);
        let data_type = data_type.map(query::parse).transpose()?;
        self.run(py, elements, |editor, reach, diagnostics| {
            Ok(editor.put_value(&listed(reach, editor, diagnostics)?, &field, &value, data_type, diagnostics)?)
        })
    }

    fn remove(&self, py: Python<'_>, elements: Elements, field: &str) -> Result<()> {
        self.run(py, elements, |editor, reach, said| Ok(editor.remove_field(reach, &field.parse()?, said)?))
    }

    fn remove_set(&self, py: Python<'_>, elements: Elements, name: &str) -> Result<()> {
        self.run(py, elements, |editor, reach, said| Ok(editor.remove_named(reach, name, None, said)?))
    }

    fn keep_sets(&self, py: Python<'_>, elements: Elements, names: Vec<String>) -> Result<()> {
        self.run(py, elements, |editor, reach, said| Ok(editor.keep_only(reach, &names, said)?))
    }

    /// Returns the JSON of the findings that are left.
    fn fix(&self, py: Python<'_>, elements: Elements) -> Result<Vec<u8>> {
        self.run(py, elements, |editor, reach, diagnostics| {
            let (mut writer, mut out) = (psets::check::JsonWriter::new(false), Vec::new());
            writer.write(&editor.repair(reach, diagnostics)?, &mut out)?;
            writer.finish(&mut out)?;
            Ok(out)
        })
    }

    fn fix_ids(&self, py: Python<'_>, elements: Elements, checker: &Checker) -> Result<usize> {
        self.run(py, elements, |editor, reach, said| Ok(checker.inner.fix(editor, chosen(reach), said)?))
    }

    fn apply_sheet(
        &self,
        py: Python<'_>,
        elements: Elements,
        file: Input,
        encoding: Option<&str>,
        key: Option<&str>,
        overwrite: bool,
    ) -> Result<()> {
        self.run(py, elements, |editor, reach, diagnostics| {
            let sheet = file.sheet(encoding)?;
            Ok(merge(&sheet, reach, key, Units::File)?.with_overwrite(overwrite).apply(editor, diagnostics)?)
        })
    }

    fn apply_frame(&self, elements: Elements, frame: &Bound<'_, PyAny>, key: Option<&str>, units: &str) -> Result<()> {
        let (table, units) = (arrow::import(frame)?, query::units(units)?);
        self.run(frame.py(), elements, |editor, reach, diagnostics| {
            if key.is_none() && table.has_row_for_each_property() {
                return Ok(editor.apply_properties(reach, &table, units, diagnostics)?);
            }
            let sheet = Sheet::from_table("the frame", &table, editor.model());
            Ok(merge(&sheet, reach, key, units)?.apply(editor, diagnostics)?)
        })
    }

    fn apply_map(
        &self,
        py: Python<'_>,
        elements: Elements,
        file: Input,
        encoding: Option<&str>,
        overwrite: bool,
    ) -> Result<()> {
        self.run(py, elements, |editor, reach, diagnostics| {
            let elements = listed(reach, editor, diagnostics)?;
            Ok(editor.apply_map(&file.sheet(encoding)?, &elements, overwrite, diagnostics)?)
        })
    }

    /// The net effect, in a sentence and as rows.
    fn summary(&self, py: Python<'_>) -> Result<(String, Frame)> {
        self.run(py, None, |editor, _, _| {
            let (summary, titles) = (editor.summary()?, ["change", "field", "before", "after", "element"]);
            let mut table = Table::new(titles.map(|title| Column::new(title, ColumnType::Text)));
            for row in summary.rows() {
                table
                    .push([row.change().into(), row.field(), row.before(), row.after(), row.element()].map(Cell::from));
            }
            Ok((summary.to_string(), table.into()))
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        self.run(py, None, |editor, _, _| Ok(editor.save(path)?))
    }

    fn to_bytes(&self, py: Python<'_>) -> Result<Vec<u8>> {
        self.run(py, None, |editor, _, _| Ok(editor.to_bytes()?))
    }
}
