//! A table as JSON: an object for each row, whose keys are the columns' titles.

use std::io::Write;

use serde::ser::Error as _;
use serde::{Serialize, Serializer};

use super::{Cell, Column, Table};
use crate::Error;
use crate::json::{Frame, write_list};

struct RowJson<'t>(&'t [Column], &'t [Cell]);

struct CellJson<'t>(&'t Column, &'t Cell);

impl Table {
    /// Writes one JSON array, with an object for each row.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        Ok(write_list(Frame::Array, &self.rows, |row| RowJson(&self.columns, row), &mut out)?)
    }

    /// Writes a line of JSON for each row.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json_lines(&self, mut out: impl Write) -> Result<(), Error> {
        Ok(write_list(Frame::Lines, &self.rows, |row| RowJson(&self.columns, row), &mut out)?)
    }
}

/// A list with an object for each row.
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows.iter().map(|row| RowJson(&self.columns, row)))
    }
}

impl Serialize for RowJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.0
                .iter()
                .map(Column::title)
                .zip(self.0.iter().zip(self.1).map(|(column, cell)| CellJson(column, cell))),
        )
    }
}

impl Serialize for CellJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.1 {
            Cell::Null | Cell::Error(_) => serializer.serialize_none(),
            cell @ Cell::Measure { .. } if self.0.has_mixed_units() => cell.text().serialize(serializer),
            Cell::Boolean(truth) => truth.serialize(serializer),
            Cell::Integer(number) => number.serialize(serializer),
            Cell::Number(number) | Cell::Measure { number, .. } => number.serialize(serializer),
            Cell::Texts(texts) => texts.serialize(serializer),
            Cell::Compound { json, .. } => {
                serde_json::from_str::<serde_json::Value>(json).map_err(S::Error::custom)?.serialize(serializer)
            }
            other => other.text().serialize(serializer),
        }
    }
}
