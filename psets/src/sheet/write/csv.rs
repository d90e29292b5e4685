//! A sheet as CSV. Most cells are blank, so a run of blanks is written at once.

use std::io::Write;

use psets_formats::sheet::csv_field;

use super::layout::{self, LEADING};
use super::{Writer, row};
use crate::office;
use crate::sheet::cell;
use crate::text::CellValue;
use crate::{Diagnostics, Error};

pub(super) fn write(writer: &Writer<'_>, out: &mut dyn Write, diagnostics: &mut Diagnostics) -> Result<(), Error> {
    if writer.has_byte_order_mark {
        out.write_all(office::BYTE_ORDER_MARK.as_bytes())?;
    }
    for tab in layout::tabs(writer, false) {
        let (mut head, titles) = (Vec::new(), tab.titles());
        if let Some(language) = &writer.language {
            let mut line = Line::new(&mut head);
            tab.labels(language).iter().enumerate().for_each(|(column, label)| line.guarded(column, label));
            line.end(titles.len());
        }
        let mut line = Line::new(&mut head);
        titles.iter().enumerate().for_each(|(column, title)| line.text(column, title));
        line.end(titles.len());
        out.write_all(&head)?;

        let spell = |row: &row::Row<'_>, text: &mut Vec<u8>| {
            let mut line = Line::new(text);
            row.leading.iter().enumerate().for_each(|(column, text)| line.guarded(column, text));
            row.values.iter().for_each(|cell| line.value(LEADING + cell.column, &cell.value));
            (LEADING + tab.columns.len()..).zip(&row.trailing).for_each(|(column, text)| line.text(column, text));
            line.end(titles.len());
        };
        row::write_all(&tab, spell, out, diagnostics)?;
    }
    Ok(())
}

/// One row, whose cells are given from left to right.
struct Line<'a> {
    out: &'a mut Vec<u8>,
    column: usize,
}

impl<'a> Line<'a> {
    fn new(out: &'a mut Vec<u8>) -> Self {
        Self { out, column: 0 }
    }

    fn move_to(&mut self, column: usize) {
        self.out.resize(self.out.len() + column - self.column, b',');
        self.column = column;
    }

    fn text(&mut self, column: usize, text: &str) {
        self.move_to(column);
        self.out.extend_from_slice(csv_field(text).as_bytes());
    }

    /// Text that is blank if it is empty, and that a spreadsheet must not alter.
    fn guarded(&mut self, column: usize, text: &str) {
        if !text.is_empty() {
            self.text(column, &cell::text(text, true));
        }
    }

    fn value(&mut self, column: usize, value: &CellValue<'_>) {
        if let CellValue::Number(_) | CellValue::Truth(_) = value {
            self.move_to(column);
            _ = write!(self.out, "{value}");
        } else {
            self.text(column, &cell::value_text(value, true));
        }
    }

    fn end(mut self, width: usize) {
        self.move_to(width - 1);
        self.out.extend_from_slice(b"\r\n");
    }
}
