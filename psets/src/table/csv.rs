//! A table as CSV for programs.

use std::io::Write;

use psets_core::measure::unit::readings;
use psets_formats::sheet::{CsvRow, Guard};

use super::{Cell, Column, Table};
use crate::Error;

impl Table {
    /// Writes plain CSV in UTF-8: the titles, and then the rows, with bare numbers and no totals.
    ///
    /// A title has its unit after it, unless that is the SI one and was not asked for. In a column whose numbers differ in
    /// their units, each number has its own. Text that a spreadsheet would run as a formula gets an apostrophe before it.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        let mut text = Vec::new();
        let mut titles = CsvRow::new(&mut text);
        self.columns.iter().for_each(|column| _ = titles.text(&title(column), Guard::Formulas));
        titles.end();
        for cells in &self.rows {
            let mut row = CsvRow::new(&mut text);
            for (column, cell) in self.columns.iter().zip(cells) {
                match cell {
                    Cell::Measure { number, .. } if column.unit().is_some() => {
                        row.exact(&Cell::Number(*number).to_string())
                    }
                    Cell::Integer(_) | Cell::Number(_) => row.exact(&cell.to_string()),
                    _ => row.text(&cell.to_string(), Guard::Formulas),
                };
            }
            row.end();
            if text.len() >= 1 << 16 {
                out.write_all(&std::mem::take(&mut text))?;
            }
        }
        Ok(out.write_all(&text).and_then(|()| out.flush())?)
    }
}

fn title(column: &Column) -> String {
    let is_si = |unit| readings(unit).first().is_some_and(|reading| reading.conversion().is_si());
    match column.unit() {
        Some(unit) if column.asked.0.is_some() || !is_si(unit) => column.heading(),
        _ => column.label.as_deref().unwrap_or(column.title()).to_owned(),
    }
}
