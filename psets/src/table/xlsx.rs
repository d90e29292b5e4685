//! A table as a workbook that is fit to send.

use std::io::Write;

use psets_core::measure::unit::is_currency;
use rust_xlsxwriter::{Format, FormatBorder, Workbook, Worksheet, XlsxError};

use super::{Cell, Column, Table};
use crate::office;
use crate::text::exact_number;
use crate::{Error, ErrorKind};

/// In letters. The narrowest leaves room for a filter's arrow.
const WIDTHS: (usize, usize) = (10, 60);
/// The titles, a blank row that keeps the totals out of filters and sorting, and the totals.
const OTHER_ROWS: usize = 3;

impl Table {
    /// Writes a workbook with units in the titles, number formats, filters, and the totals below the rows.
    ///
    /// # Errors
    ///
    /// If the table has more rows or columns than a workbook holds, or the output cannot be written.
    pub fn write_xlsx(&self, mut out: impl Write) -> Result<(), Error> {
        let mut workbook = office::workbook();
        self.add_tab(&mut workbook, "Table")?;
        office::save(workbook, &mut out)
    }

    /// Puts the table on a new tab, whose name must be valid and unique.
    pub(crate) fn add_tab(&self, workbook: &mut Workbook, name: &str) -> Result<(), Error> {
        let (rows, columns) = (self.rows.len(), self.columns.len());
        if rows + OTHER_ROWS > office::MOST_ROWS || columns > office::MOST_COLUMNS {
            let size = format!("the table has {rows} rows and {columns} columns");
            return Err(Error::new(
                ErrorKind::Mismatch,
                size + ", more than a workbook holds; narrow it, or write CSV",
            ));
        }
        let tab = workbook.add_worksheet().set_name(name).map_err(office::failure)?;
        self.write_head(tab).and_then(|()| self.write_body(tab)).map_err(office::failure)
    }

    fn write_head(&self, tab: &mut Worksheet) -> Result<(), XlsxError> {
        for (index, column) in self.columns.iter().enumerate() {
            let heading = column.heading();
            let cells = self.rows.iter().chain(&self.totals).map(|row| width(column, &row[index]));
            let widest = cells.fold(heading.chars().count() + 2, usize::max) + 2;
            tab.write_string_with_format(0, index as u16, office::fitted(&heading), &office::title_format())?;
            tab.set_column_width(index as u16, widest.clamp(WIDTHS.0, WIDTHS.1) as f64)?;
        }
        tab.autofilter(0, 0, self.rows.len() as u32, self.columns.len().saturating_sub(1) as u16)?;
        tab.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
        Ok(())
    }

    fn write_body(&self, tab: &mut Worksheet) -> Result<(), XlsxError> {
        let formats: Vec<_> = self.columns.iter().map(number_format).collect();
        for (row, cells) in (1..).zip(&self.rows) {
            for (index, cell) in cells.iter().enumerate().filter(|(_, cell)| **cell != Cell::Null) {
                write_cell(tab, (row, index as u16), &self.columns[index], cell, &formats[index])?;
            }
        }
        let (row, label) = (self.rows.len() as u32 + 2, Cell::from("Total"));
        let label_index = self.totals.iter().flatten().position(|cell| *cell == Cell::Null);
        for (index, cell) in self.totals.iter().flatten().enumerate() {
            let format = formats[index].clone().set_bold().set_border_top(FormatBorder::Thin);
            let cell = if Some(index) == label_index { &label } else { cell };
            write_cell(tab, (row, index as u16), &self.columns[index], cell, &format)?;
        }
        Ok(())
    }
}

fn number_format(column: &Column) -> Format {
    let decimals = if column.unit().is_some_and(is_currency) { 2 } else { column.decimals() };
    match (decimals, column.unit()) {
        // Ids, years and codes have no thousands.
        (0, None) => Format::new().set_num_format("0"),
        (0, Some(_)) => Format::new().set_num_format("#,##0"),
        _ => Format::new().set_num_format(format!("#,##0.{}", "0".repeat(decimals))),
    }
}

fn width(column: &Column, cell: &Cell) -> usize {
    match cell {
        // A third more for the marks between thousands.
        Cell::Measure { number, .. } if column.unit().is_some() => {
            format!("{number:.0}").len() * 4 / 3 + column.decimals().max(2)
        }
        cell => cell.to_string().chars().count(),
    }
}

fn write_cell(
    tab: &mut Worksheet,
    (row, index): (u32, u16),
    column: &Column,
    cell: &Cell,
    format: &Format,
) -> Result<(), XlsxError> {
    match *cell {
        Cell::Null => tab.write_blank(row, index, format),
        Cell::Boolean(truth) => tab.write_boolean_with_format(row, index, truth, format),
        Cell::Integer(number) if let Some(number) = exact_number(number) => {
            tab.write_number_with_format(row, index, number, format)
        }
        Cell::Number(number) => tab.write_number_with_format(row, index, number, format),
        Cell::Measure { number, .. } if column.unit().is_some() => {
            tab.write_number_with_format(row, index, number, format)
        }
        _ => tab.write_string_with_format(row, index, office::fitted(&cell.to_string()), format),
    }
    .map(|_| ())
}
