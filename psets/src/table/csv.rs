//! A table as CSV for programs.

use std::io::{self, Write};

use super::{Cell, Table};
use crate::Error;
use crate::sheet::office;

impl Table {
    /// Writes plain CSV in UTF-8: the titles, and then the rows, with bare numbers and no totals.
    ///
    /// Text that a spreadsheet would run as a formula gets an apostrophe before it. In a column whose numbers differ in
    /// their units, each number has its unit after it.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        let mut writer = office::csv_writer(&mut out);
        let titles = self.columns.iter().map(|column| office::without_formula(column.title()).into_owned());
        writer.write_record(titles).map_err(as_io)?;
        for row in &self.rows {
            let texts = self.columns.iter().zip(row).map(|(column, cell)| match cell {
                Cell::Measure { number, .. } if column.unit().is_some() => Cell::Number(*number).to_string(),
                Cell::Integer(_) | Cell::Number(_) => cell.to_string(),
                Cell::Text(text) if is_signed_number(text) => text.to_string(),
                _ => office::without_formula(&cell.to_string()).into_owned(),
            });
            writer.write_record(texts).map_err(as_io)?;
        }
        Ok(writer.flush()?)
    }
}

/// Text such as a storey's `-1` or `+2.80`, or a lone dash. It starts like a formula, and is none.
fn is_signed_number(text: &str) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.strip_prefix(['+', '-']).is_some_and(|rest| rest.splitn(2, ['.', ',']).all(is_digits))
}

/// Keeps the kind of the error, by which a closed pipe is told from a full disk.
fn as_io(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}
