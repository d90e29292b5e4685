//! Delimited text.
//!
//! The `csv` crate takes the rest of a file as one cell after a stray quotation mark, and does not count the empty rows
//! that a cell's address needs. Hence this reader.

use std::borrow::Cow;

use super::{Cell, MAX_TITLE_ROWS, Row, Tab};
use psets_core::Diagnostics;

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

pub(super) fn read(text: &str, is_header: &dyn Fn(&Row) -> bool, report: &mut Diagnostics) -> Tab {
    let delimiter = delimiter(text, is_header).unwrap_or(',');
    let rows = Rows::new(text, delimiter).collect::<Result<_, _>>();
    let rows =
        rows.map_err(|row| report.fault_at(row, "a quotation mark in this row is never closed")).unwrap_or_default();
    Tab { delimiter: Some(delimiter), ..Tab::new(rows, is_header) }
}

/// The delimiter that gives the first header, and of those the widest.
pub(super) fn delimiter(text: &str, is_header: &dyn Fn(&Row) -> bool) -> Option<char> {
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
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, delimiter: char) -> Self {
        // Excel hides a first line such as `sep=;`, and old tools end a file with NUL or Ctrl-Z.
        let hint = text.strip_prefix("sep=").and_then(|rest| rest.strip_prefix(delimiter)).and_then(after_line_end);
        Self { rest: hint.unwrap_or(text).trim_end_matches(['\0', '\x1A']), delimiter, number: 0 }
    }

    fn row(&mut self) -> Option<Row> {
        let mut row = Row { number: self.number, cells: Vec::new() };
        for column in 0.. {
            // Most cells of a wide sheet are blank.
            if !self.rest.starts_with(self.delimiter) {
                row.push(column, Cell::Text(self.field()?.into()));
            }
            match self.rest.strip_prefix(self.delimiter) {
                Some(rest) => self.rest = rest,
                None => break,
            }
        }
        self.rest = after_line_end(self.rest).unwrap_or_default();
        Some(row)
    }

    fn field(&mut self) -> Option<Cow<'a, str>> {
        let ends = [self.delimiter, '\n', '\r'];
        if let Some(inside) = self.rest.trim_start_matches(' ').strip_prefix('"') {
            let (quoted, after) = inside.split_at(closing_quote(inside)?);
            let after = after[1..].trim_start_matches(|c| matches!(c, ' ' | '\t') && c != self.delimiter);
            if after.is_empty() || after.starts_with(ends) {
                self.rest = after;
                return Some(if quoted.contains('"') { quoted.replace("\"\"", "\"").into() } else { quoted.into() });
            }
            // On one line, as in `"Acme" sets`, the marks are part of text that someone typed.
            if quoted.contains(['\n', '\r']) {
                return None;
            }
        }
        let field;
        (field, self.rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        Some(field.into())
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

fn closing_quote(inside: &str) -> Option<usize> {
    let mut at = inside.find('"')?;
    while inside[at + 1..].starts_with('"') {
        at += 2 + inside[at + 2..].find('"')?;
    }
    Some(at)
}

fn after_line_end(text: &str) -> Option<&str> {
    text.strip_prefix("\r\n").or_else(|| text.strip_prefix(['\n', '\r']))
}
