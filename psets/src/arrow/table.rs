//! A table as a record batch.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::builder::{LargeStringBuilder, ListBuilder};
use arrow_array::{ArrayRef, BooleanArray, Float64Array, Int64Array, RecordBatch, RecordBatchOptions, StringViewArray};
use arrow_schema::{Field, Schema};

use super::failure;
use crate::Error;
use crate::table::{Cell, ColumnType, Table};

impl Table {
    /// The rows as one batch, without the totals. A column's unit is in its field's metadata, under `unit`.
    ///
    /// Each column has its [type](crate::table::Column::column_type). In a column of text, a compound value is JSON,
    /// and any other is as it displays.
    ///
    /// # Errors
    ///
    /// If the values are past one of Arrow's limits.
    pub fn to_record_batch(&self) -> Result<RecordBatch, Error> {
        let (mut fields, mut arrays) = (Vec::new(), Vec::new());
        for (index, column) in self.columns().iter().enumerate() {
            let array = array(column.column_type(), self.rows().iter().map(|row| &row[index]));
            let metadata: HashMap<_, _> =
                column.unit().map(|unit| ("unit".to_owned(), unit.to_owned())).into_iter().collect();
            fields.push(Field::new(column.title(), array.data_type().clone(), true).with_metadata(metadata));
            arrays.push(array);
        }
        let options = RecordBatchOptions::new().with_row_count(Some(self.rows().len()));
        RecordBatch::try_new_with_options(Arc::new(Schema::new(fields)), arrays, &options).map_err(failure)
    }
}

fn array<'t>(column_type: ColumnType, cells: impl Iterator<Item = &'t Cell>) -> ArrayRef {
    match column_type {
        ColumnType::Boolean => Arc::new(BooleanArray::from_iter(
            cells.map(|cell| if let Cell::Boolean(it) = cell { Some(*it) } else { None }),
        )),
        ColumnType::Integer => Arc::new(Int64Array::from_iter(
            cells.map(|cell| if let Cell::Integer(it) = cell { Some(*it) } else { None }),
        )),
        ColumnType::Number => Arc::new(Float64Array::from_iter(cells.map(Cell::as_f64))),
        ColumnType::Text => Arc::new(StringViewArray::from_iter(cells.map(|cell| match cell {
            Cell::Null | Cell::Error(_) => None,
            Cell::Compound { json, .. } => Some(json.to_string()),
            cell => Some(cell.to_string()),
        }))),
        ColumnType::Texts => {
            // pandas cannot take a list of string views.
            let mut lists = ListBuilder::new(LargeStringBuilder::new());
            lists.extend(cells.map(|cell| if let Cell::Texts(it) = cell { Some(it.iter().map(Some)) } else { None }));
            Arc::new(lists.finish())
        }
    }
}
