//! Values to and from Python's own types, and the small classes of `psets._values`.

use psets::measure::DataType;
use psets::query::FieldValue;
use psets::{BoundedValue, Column, Data, ReferenceValue, Scalar, TableValue, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use serde::Serialize;

use crate::error::{Result, refusal};
use psets::ErrorKind;

fn classes(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(MODULE.get_or_try_init(py, || py.import("psets._values").map(Bound::unbind))?.bind(py))
}

/// The dictionaries and lists that something's JSON would have.
pub(crate) fn of_data<'py>(py: Python<'py>, data: &impl Serialize) -> PyResult<Bound<'py, PyAny>> {
    Ok(pythonize::pythonize(py, data)?)
}

pub(crate) fn of_field<'py>(py: Python<'py>, field: &FieldValue<'_>) -> PyResult<Bound<'py, PyAny>> {
    match field.value() {
        Some(value) => to_python(py, value),
        None if field.is_missing() => py.None().into_bound_py_any(py),
        None => of_data(py, field),
    }
}

pub(crate) fn to_python<'py>(py: Python<'py>, value: &Value<'_>) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Single(scalar) | Value::Quantity(scalar) => of_scalar(py, scalar),
        Value::Enumerated(None) | Value::List(None) | Value::Reference(None) => py.None().into_bound_py_any(py),
        Value::Enumerated(Some(items)) | Value::List(Some(items)) => of_scalars(py, items)?.into_bound_py_any(py),
        Value::Bounded(bounds) => {
            let [lower, upper, set_point] =
                [bounds.lower(), bounds.upper(), bounds.set_point()].map(|bound| of_scalar(py, bound));
            classes(py)?.call_method1("Bounded", (lower?, upper?, set_point?))
        }
        Value::Table(table) => {
            let rows = table.rows().map(|row| of_scalars(py, row)).collect::<PyResult<Vec<_>>>()?;
            classes(py)?.call_method1("Table", (rows, of_data(py, &table.interpolation())?))
        }
        Value::Reference(Some(target)) => {
            classes(py)?.call_method1("Reference", (target.entity(), target.id(), target.name()))
        }
        Value::Complex(parts) => {
            let dictionary = PyDict::new(py);
            parts.iter().try_for_each(|(name, part)| dictionary.set_item(name, to_python(py, part)?))?;
            Ok(dictionary.into_any())
        }
        other => of_data(py, &other.plain()),
    }
}

fn of_scalars<'py, 'a>(
    py: Python<'py>,
    scalars: impl IntoIterator<Item = &'a Scalar<'a>>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    scalars.into_iter().map(|scalar| of_scalar(py, scalar)).collect()
}

fn of_scalar<'py>(py: Python<'py>, scalar: &Scalar<'_>) -> PyResult<Bound<'py, PyAny>> {
    match (scalar.data(), scalar.data_type()) {
        (Data::Real(number), _) => number.into_bound_py_any(py),
        (Data::Integer(number), _) => number.into_bound_py_any(py),
        (Data::Boolean(truth), _) => truth.into_bound_py_any(py),
        (Data::Text(text), Some(moment @ (DataType::Date | DataType::DateTime | DataType::TimeOfDay))) => {
            classes(py)?.call_method1("parse_moment", (moment.name(), text.as_ref()))
        }
        (Data::Text(text), _) => text.as_ref().into_bound_py_any(py),
        (Data::Unknown, _) => "UNKNOWN".into_bound_py_any(py),
        (Data::Numbers(parts), Some(DataType::CompoundPlaneAngle)) => {
            parts.iter().map(|part| *part as i64).collect::<Vec<_>>().into_bound_py_any(py)
        }
        (Data::Numbers(parts), _) => parts.into_bound_py_any(py),
        _ => py.None().into_bound_py_any(py),
    }
}

/// A value as `Editor::put_value` takes it. Only dates and times have a data type.
pub(crate) fn from_python(object: &Bound<'_, PyAny>) -> Result<Value<'static>> {
    let classes = classes(object.py())?;
    let is_a = |class: &str| object.is_instance(&classes.getattr(class)?);
    let part = |name: &str| to_scalar(&object.getattr(name)?);
    Ok(if is_a("Bounded")? {
        Value::Bounded(Box::new(BoundedValue::new(part("lower")?, part("upper")?, part("set_point")?)))
    } else if is_a("Table")? {
        Value::Table(Box::new(to_table(object)?))
    } else if is_a("Reference")? {
        let (entity, id, name): (String, u64, Option<String>) = object.extract()?;
        Value::Reference(Some(Box::new(ReferenceValue::new(entity, id, name.map(Into::into)))))
    } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        Value::List(Some(to_scalars(object)?))
    } else {
        Value::Single(to_scalar(object)?)
    })
}

fn to_table(table: &Bound<'_, PyAny>) -> Result<TableValue<'static>> {
    let rows = table.getattr("rows")?.try_iter()?.map(|row| to_scalars(&row?)).collect::<Result<Vec<_>>>()?;
    let width = rows.first().map_or(2, Vec::len);
    if rows.iter().any(|row| row.len() != width) {
        return Err(refusal(ErrorKind::Mismatch, "the rows of the table differ in length"));
    }
    let column = |index: usize| Column::new(None, rows.iter().map(|row| row[index].clone()).collect());
    let interpolation: Option<String> = table.getattr("interpolation")?.extract()?;
    let interpolation =
        serde_json::from_value(interpolation.into()).map_err(|cause| refusal(ErrorKind::Mismatch, cause))?;
    Ok(TableValue::attached((0..width).map(column).collect()).with_interpolation(interpolation))
}

fn to_scalars(items: &Bound<'_, PyAny>) -> Result<Vec<Scalar<'static>>> {
    items.try_iter()?.map(|item| to_scalar(&item?)).collect()
}

fn to_scalar(object: &Bound<'_, PyAny>) -> Result<Scalar<'static>> {
    let classes = classes(object.py())?;
    if let Some(data_type) = classes.call_method1("moment_type", (object,))?.extract::<Option<String>>()? {
        let text: String = object.call_method0("isoformat")?.extract()?;
        return Ok(Scalar::new(data_type.parse()?, Data::Text(text.into())));
    }
    let plain = classes.call_method1("plain_number", (object,))?;
    Ok(Scalar::untyped(if plain.is_none() {
        Data::Null
    } else if plain.is_instance_of::<PyBool>() {
        Data::Boolean(plain.extract()?)
    } else if plain.is_instance_of::<PyInt>() {
        Data::Integer(plain.extract().map_err(|_| refusal(ErrorKind::Mismatch, "a whole number must fit in 64 bits"))?)
    } else if plain.is_instance_of::<PyFloat>() {
        Data::Real(plain.extract()?)
    } else if plain.is_instance_of::<PyString>() {
        Data::Text(plain.extract::<String>()?.into())
    } else {
        return Err(refusal(
            ErrorKind::Mismatch,
            format_args!("a {} is no value of a property", plain.get_type().name()?),
        ));
    }))
}
