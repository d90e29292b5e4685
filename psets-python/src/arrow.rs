//! Arrow's record batches as the cells of a table.

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::types::{
    Date32Type, Date64Type, Decimal128Type, Float32Type, Float64Type, Time32MillisecondType, Time32SecondType,
    Time64MicrosecondType, Time64NanosecondType, TimestampMicrosecondType, TimestampMillisecondType,
    TimestampNanosecondType, TimestampSecondType,
};
use arrow_array::{Array, ArrayRef, RecordBatch, RecordBatchReader, downcast_integer_array};
use arrow_pyarrow::FromPyArrow;
use arrow_schema::{ArrowError, DataType, Schema, TimeUnit};
use psets::table::{Cell, Column, ColumnType, Table};
use pyo3::prelude::*;

use crate::error::{Result, refusal};
use psets::ErrorKind;

/// The rows of anything that has `__arrow_c_stream__`.
pub(crate) fn import(frame: &Bound<'_, PyAny>) -> Result<Table> {
    let reader = RecordBatchStreamReader::from_pyarrow_bound(frame)?;
    // The producer may need the GIL on a thread of its own.
    frame.py().detach(|| {
        let (all, unreadable) =
            (reader.schema(), |cause| refusal(ErrorKind::Input, format_args!("cannot read the frame: {cause}")));
        // pandas adds its index as a column, which is no field.
        let is_data = |index: &usize| !all.field(*index).name().starts_with("__index_level_");
        let kept: Vec<_> = (0..all.fields().len()).filter(is_data).collect();
        let checked = |batch: std::result::Result<RecordBatch, ArrowError>| {
            let batch = batch?.project(&kept)?;
            batch.columns().iter().try_for_each(|column| column.to_data().validate_full()).map(|()| batch)
        };
        let batches = reader.map(checked).collect::<std::result::Result<Vec<_>, _>>().map_err(unreadable)?;
        table(&all.project(&kept).map_err(unreadable)?, &batches)
    })
}

pub(crate) fn table(schema: &Schema, batches: &[RecordBatch]) -> Result<Table> {
    let column_type = |data_type: &DataType| match data_type {
        DataType::Boolean => ColumnType::Boolean,
        _ if data_type.is_integer() => ColumnType::Integer,
        _ if data_type.is_numeric() => ColumnType::Number,
        _ => ColumnType::Text,
    };
    let fields = schema.fields();
    let mut table = Table::new(fields.iter().map(|field| Column::new(field.name(), column_type(field.data_type()))));
    for batch in batches {
        let mut columns = Vec::new();
        for (field, array) in fields.iter().zip(batch.columns()) {
            let refusal = || {
                refusal(
                    ErrorKind::Input,
                    format_args!("the column {:?} of {} cannot be read", field.name(), field.data_type()),
                )
            };
            // Our own tables name their units, and pyarrow keeps that.
            let unit = field.metadata().get("unit").map(String::as_str);
            let with_unit = move |cell: Cell| unit.and(cell.as_f64()).map_or(cell, |it| Cell::of_number(it, unit));
            columns.push(cells(array).ok_or_else(refusal)?.into_iter().map(with_unit));
        }
        (0..batch.num_rows())
            .for_each(|_| table.push(columns.iter_mut().map(|cells| cells.next().unwrap_or_default())));
    }
    Ok(table)
}

/// `None` if no cell can hold one of the values. Dates and times become ISO 8601, and NaN is null as in pandas.
fn cells(array: &dyn Array) -> Option<Vec<Cell>> {
    if let Some(dictionary) = array.as_any_dictionary_opt().filter(|dictionary| !dictionary.values().is_empty()) {
        let (values, keys) = (cells(dictionary.values())?, dictionary.normalized_keys());
        let cell =
            |(row, key): (usize, usize)| if array.is_null(row) { Some(Cell::Null) } else { values.get(key).cloned() };
        return keys.into_iter().enumerate().map(cell).collect();
    }
    (0..array.len()).map(|row| if array.is_null(row) { Some(Cell::Null) } else { cell(array, row) }).collect()
}

fn cell(array: &dyn Array, row: usize) -> Option<Cell> {
    let number = |number: f64| if number.is_nan() { Cell::Null } else { Cell::Number(number) };
    Some(downcast_integer_array!(
        array => Cell::Integer(i128::from(array.value(row)).try_into().ok()?),
        DataType::Null => Cell::Null,
        DataType::Boolean => array.as_boolean().value(row).into(),
        DataType::Float64 => number(array.as_primitive::<Float64Type>().value(row)),
        // By way of its digits, so that 0.1 stays 0.1.
        DataType::Float32 => number(array.as_primitive::<Float32Type>().value(row).to_string().parse().ok()?),
        DataType::Decimal128(..) => number(array.as_primitive::<Decimal128Type>().value_as_string(row).parse().ok()?),
        DataType::Utf8 => array.as_string::<i32>().value(row).into(),
        DataType::LargeUtf8 => array.as_string::<i64>().value(row).into(),
        DataType::Utf8View => array.as_string_view().value(row).into(),
        DataType::List(_) => texts(&array.as_list::<i32>().value(row))?,
        DataType::LargeList(_) => texts(&array.as_list::<i64>().value(row))?,
        _ => moment(array, row)?.into(),
    ))
}

fn texts(items: &ArrayRef) -> Option<Cell> {
    let text = |item: Cell| item.as_str().map(str::to_owned).or(item.as_f64().map(|number| number.to_string()));
    cells(items)?.into_iter().map(text).collect::<Option<_>>().map(Cell::Texts)
}

fn moment(array: &dyn Array, row: usize) -> Option<String> {
    // The `Debug` of chrono's types is ISO 8601.
    macro_rules! iso {
        ($type:ty, $method:ident) => {
            format!("{:?}", array.as_primitive::<$type>().$method(row)?)
        };
    }
    Some(match array.data_type() {
        DataType::Date32 => iso!(Date32Type, value_as_date),
        DataType::Date64 => iso!(Date64Type, value_as_date),
        DataType::Time32(TimeUnit::Second) => iso!(Time32SecondType, value_as_time),
        DataType::Time32(TimeUnit::Millisecond) => iso!(Time32MillisecondType, value_as_time),
        DataType::Time64(TimeUnit::Microsecond) => iso!(Time64MicrosecondType, value_as_time),
        DataType::Time64(TimeUnit::Nanosecond) => iso!(Time64NanosecondType, value_as_time),
        DataType::Timestamp(unit, zone) => {
            let time = match unit {
                TimeUnit::Second => iso!(TimestampSecondType, value_as_datetime),
                TimeUnit::Millisecond => iso!(TimestampMillisecondType, value_as_datetime),
                TimeUnit::Microsecond => iso!(TimestampMicrosecondType, value_as_datetime),
                TimeUnit::Nanosecond => iso!(TimestampNanosecondType, value_as_datetime),
            };
            time + if zone.is_some() { "Z" } else { "" }
        }
        _ => return None,
    })
}
