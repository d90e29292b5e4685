//! A table as JSON: an object for each row, whose keys are the columns' titles.

use std::io::Write;

use serde_json::Value as Json;

use super::{Cell, Table};
use crate::query::json_list::{Batch, Frame, JsonList, field};
use crate::{Diagnostics, Error};

const ROWS_IN_BATCH: usize = 512;

impl Table {
    /// Writes one JSON array, with an object for each row.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        self.write_objects(Frame::Array, &mut out)
    }

    /// Writes a line of JSON for each row.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_json_lines(&self, mut out: impl Write) -> Result<(), Error> {
        self.write_objects(Frame::Lines, &mut out)
    }

    fn write_objects(&self, frame: Frame, out: &mut dyn Write) -> Result<(), Error> {
        let key = |(index, column): (usize, &super::Column)| {
            format!("{}{}:", if index == 0 { "" } else { "," }, Json::from(column.title()))
        };
        let keys: Vec<_> = self.columns.iter().enumerate().map(key).collect();
        let render = |row: &Vec<Cell>, batch: &mut Batch| {
            let (open, close) = batch.braces();
            batch.text.extend_from_slice(open);
            keys.iter().zip(row).try_for_each(|(key, cell)| write_cell(&mut batch.text, key, cell))?;
            batch.text.extend_from_slice(close);
            Ok(())
        };
        let mut list = JsonList::new(frame);
        list.extend(&self.rows, ROWS_IN_BATCH, render, out, &mut Diagnostics::new())?;
        Ok(list.finish(out)?)
    }
}

fn write_cell(text: &mut Vec<u8>, key: &str, cell: &Cell) -> serde_json::Result<()> {
    match cell {
        Cell::Null => field(text, key, ()),
        Cell::Boolean(truth) => field(text, key, truth),
        Cell::Integer(number) => field(text, key, number),
        Cell::Number(number) | Cell::Measure { number, .. } => field(text, key, number),
        Cell::Texts(strings) => field(text, key, strings),
        Cell::Compound { json, .. } => {
            text.extend(key.bytes().chain(json.bytes()));
            Ok(())
        }
        _ => field(text, key, cell.text()),
    }
}
