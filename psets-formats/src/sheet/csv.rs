//! Delimited text, to read and to write.
//!
//! `csv_core` is driven field by field, since a cell's address needs the empty rows that it skips, a stray quotation
//! mark must not swallow the rows after it, and most cells of a wide sheet are blank.

use csv_core::{ReadFieldResult, ReaderBuilder};
use psets_core::{Diagnostics, Error, ErrorKind};

use super::guard::is_failed_formula;
use super::{Cell, Guard, MAX_TITLE_ROWS, Row, Tab};

/// What a CSV file for people starts with. Without it, Excel takes the file for the system's code page.
pub const BYTE_ORDER_MARK: &str = "\u{FEFF}";

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

pub(super) fn read(text: &str, is_header: &dyn Fn(&Row) -> bool, report: &mut Diagnostics) -> Vec<Tab> {
    let delimiter = delimiter(text, is_header).unwrap_or(',');
    let rows = Rows::new(text, delimiter).collect::<Result<_, _>>();
    let rows =
        rows.map_err(|row| report.fault_at(row, "a quotation mark in this row is never closed")).unwrap_or_default();
    Tab::tables(rows, is_header).into_iter().map(|tab| Tab { delimiter: Some(delimiter), ..tab }).collect()
}

/// The cells that a spreadsheet has put on the clipboard, as rows of equal length. Blank rows and cells keep their places.
///
/// ```
/// let rows = psets_formats::sheet::read_pasted("1,5\t\"two\nlines\"\r\n\t\r\n5\" pipe\t\r\n")?;
/// assert_eq!(rows, [["1,5", "two\nlines"], ["", ""], ["5\" pipe", ""]]);
/// # Ok::<(), psets_core::Error>(())
/// ```
///
/// # Errors
///
/// If a quotation mark is never closed.
pub fn read_pasted(text: &str) -> Result<Vec<Vec<String>>, Error> {
    let (mut rows, mut all) = (Rows { rest: text, buffer: vec![0; text.len()], ..Rows::new("", '\t') }, Vec::new());
    while !rows.rest.is_empty() {
        let unclosed = format!("a quotation mark in row {} of the pasted cells is never closed", all.len() + 1);
        let mut row = Vec::new();
        let width = rows.each_field(|column, text| {
            row.resize(column, String::new());
            row.push(text.to_owned());
        });
        row.resize(width.ok_or_else(|| Error::new(ErrorKind::Input, unclosed))?, String::new());
        all.push(row);
    }
    let width = all.iter().map(Vec::len).max().unwrap_or_default();
    all.iter_mut().for_each(|row| row.resize(width, String::new()));
    Ok(all)
}

/// The delimiter that gives the first header, and of those the widest.
fn delimiter(text: &str, is_header: &dyn Fn(&Row) -> bool) -> Option<char> {
    let header = |delimiter| {
        let header = Rows::new(text, delimiter).map_while(Result::ok).take(MAX_TITLE_ROWS + 1).find(is_header)?;
        Some(((header.number, std::cmp::Reverse(header.cells.len())), delimiter))
    };
    DELIMITERS.into_iter().filter_map(header).min_by_key(|found| found.0).map(|found| found.1)
}

/// The rows that are not empty. An error is the number of the row in which a quotation mark stays open.
struct Rows<'a> {
    rest: &'a str,
    delimiter: char,
    number: usize,
    reader: csv_core::Reader,
    buffer: Vec<u8>,
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, delimiter: char) -> Self {
        // Excel hides a first line such as `sep=;`, and old tools end a file with NUL or Ctrl-Z.
        let hint = text.strip_prefix("sep=").and_then(|rest| rest.strip_prefix(delimiter)).and_then(after_line_end);
        let rest = hint.unwrap_or(text).trim_end_matches(['\0', '\x1A']);
        let reader = ReaderBuilder::new().delimiter(delimiter as u8).build();
        Self { rest, delimiter, number: 0, reader, buffer: vec![0; rest.len()] }
    }

    fn row(&mut self) -> Option<Row> {
        let mut row = Row { number: self.number, ..Row::default() };
        self.each_field(|column, text| {
            row.push(column, if is_failed_formula(text) { Cell::Error(text.trim().into()) } else { text.into() });
        })?;
        Some(row)
    }

    /// Goes through one row's fields that are not blank, and counts all. It is `None` if a quotation mark stays open.
    fn each_field(&mut self, mut take: impl FnMut(usize, &str)) -> Option<usize> {
        let mut column = 0;
        loop {
            if !self.rest.starts_with([self.delimiter, '\n', '\r']) {
                take(column, self.field()?);
            }
            column += 1;
            match self.rest.strip_prefix(self.delimiter) {
                Some(rest) => self.rest = rest,
                None => break,
            }
        }
        self.rest = after_line_end(self.rest).unwrap_or_default();
        Some(column)
    }

    /// Leaves the delimiter or the line end that follows it.
    fn field(&mut self) -> Option<&str> {
        // People type a space after the delimiter.
        let start = Some(self.rest.trim_start_matches(' ')).filter(|it| it.starts_with('"')).unwrap_or(self.rest);
        self.reader.reset();
        let (result, read, written) = self.reader.read_field(start.as_bytes(), &mut self.buffer);
        let raw;
        (raw, self.rest) = start.split_at(read - usize::from(matches!(result, ReadFieldResult::Field { .. })));
        let text = str::from_utf8(&self.buffer[..written]).ok()?;
        let quoted = raw.trim_end_matches([' ', '\t']);
        if !raw.starts_with('"') {
            Some(text)
        } else if quoted.matches('"').count() % 2 != 0 {
            None
        } else if quoted.ends_with('"') && quoted[1..quoted.len() - 1].split("\"\"").all(|part| !part.contains('"')) {
            Some(&text[..text.len() - (raw.len() - quoted.len())])
        } else {
            // On one line, as in `"Acme" sets`, the marks are part of text that someone typed.
            (!raw.contains(['\n', '\r'])).then_some(raw)
        }
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Row, usize>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            self.number += 1;
            let Some(row) = self.row() else {
                self.rest = "";
                return Some(Err(self.number));
            };
            if !row.is_blank() {
                return Some(Ok(row));
            }
        }
        None
    }
}

fn after_line_end(text: &str) -> Option<&str> {
    text.strip_prefix("\r\n").or_else(|| text.strip_prefix(['\n', '\r']))
}

/// Appends one row of a CSV file with commas, cell by cell.
///
/// ```
/// use psets_formats::sheet::{CsvRow, Guard};
///
/// let mut bytes = Vec::new();
/// let mut row = CsvRow::new(&mut bytes);
/// row.text("=A1, B2", Guard::Formulas).skip_to(2).exact("-1.5");
/// row.end();
/// assert_eq!(bytes, b"\"'=A1, B2\",,-1.5\r\n");
/// ```
#[derive(Debug)]
pub struct CsvRow<'a> {
    out: &'a mut Vec<u8>,
    start: usize,
    /// How many cells it has.
    width: usize,
}

impl<'a> CsvRow<'a> {
    /// Starts a row at the end of `out`.
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        Self { start: out.len(), out, width: 0 }
    }

    /// Adds a text, with an apostrophe before it where `guard` wants one.
    pub fn text(&mut self, text: &str, guard: Guard) -> &mut Self {
        self.exact(&guard.apply(text))
    }

    /// Adds a number, or a text that is guarded already.
    pub fn exact(&mut self, text: &str) -> &mut Self {
        self.skip_to(self.width + 1);
        // A spreadsheet may split at a semicolon or a tab too, and could then take what follows for a formula.
        if !text.bytes().any(|byte| matches!(byte, b',' | b';' | b'\t' | b'"' | b'\r' | b'\n')) {
            self.out.extend_from_slice(text.as_bytes());
            return self;
        }
        let start = self.out.len() + 1;
        self.out.resize(start + 2 * text.len() + 1, b'"');
        let (_, _, written) = csv_core::quote(text.as_bytes(), &mut self.out[start..], b'"', b'"', true);
        self.out.truncate(start + written + 1);
        self
    }

    /// Adds blanks until the next cell is in this column, counted from 0.
    pub fn skip_to(&mut self, column: usize) -> &mut Self {
        self.out.resize(self.out.len() + column.saturating_sub(self.width.max(1)), b',');
        self.width = self.width.max(column);
        self
    }

    /// Ends the row.
    pub fn end(&mut self) {
        // Readers skip an empty line.
        self.out.extend_from_slice(if self.out.len() == self.start { b"\"\"\r\n" } else { b"\r\n" });
    }
}
