//! A table as CSV for programs.

use std::io::{self, BufWriter, Write};

use psets_formats::sheet::csv_field;

use super::{Cell, Table};
use crate::Error;
use crate::office;

impl Table {
    /// Writes plain CSV in UTF-8: the titles, and then the rows, with bare numbers and no totals.
    ///
    /// Text that a spreadsheet would run as a formula gets an apostrophe before it. In a column whose numbers differ in
    /// their units, each number has its unit after it.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_csv(&self, out: impl Write) -> Result<(), Error> {
        let mut out = BufWriter::new(out);
        let titles = self.columns.iter().map(|column| office::without_formula(column.title()).into_owned());
        write_line(titles, &mut out)?;
        for row in &self.rows {
            let texts = self.columns.iter().zip(row).map(|(column, cell)| match cell {
                Cell::Measure { number, .. } if column.unit().is_some() => Cell::Number(*number).to_string(),
                Cell::Integer(_) | Cell::Number(_) => cell.to_string(),
                Cell::Text(text) if is_signed_number(text) => text.to_string(),
                _ => office::without_formula(&cell.to_string()).into_owned(),
            });
            write_line(texts, &mut out)?;
        }
        Ok(out.flush()?)
    }
}

/// Text such as a storey's `-1` or `+2.80`, or a lone dash. It starts like a formula, and is none.
fn is_signed_number(text: &str) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.strip_prefix(['+', '-']).is_some_and(|rest| rest.splitn(2, ['.', ',']).all(is_digits))
}

fn write_line(texts: impl Iterator<Item = String>, out: &mut impl Write) -> io::Result<()> {
    let line = texts.map(|text| csv_field(&text).into_owned()).collect::<Vec<_>>().join(",");
    // Readers skip an empty line.
    write!(out, "{}\r\n", if line.is_empty() { "\"\"" } else { &line })
}
