//! A table as a workbook that is fit to send.

use std::io::Write;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::view::{Line, Role};
use super::{Cell, Column, Table};
use crate::office;
use crate::text::exact_number;
use crate::{Error, ErrorKind};

/// In letters. The narrowest leaves room for a filter's arrow, and longer text is wrapped.
const WIDTHS: (usize, usize) = (10, 48);
/// A table that is wider than this many letters is printed across the page.
const PORTRAIT: usize = 90;
/// The height of a line of text, in points.
const LINE: f64 = 15.0;
/// The titles, a blank row that keeps the totals out of filters and sorting, the totals and what they lack.
const OTHER_ROWS: usize = 4;

impl Table {
    /// Writes a workbook to send: headings with units, number formats, yes and no in words, subtotals and totals, the
    /// [notes](Self::notes), and a print setup that repeats the headings. A job's table also has a title block.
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
        let around = self.caption.facts.len() + self.caption.notes.len() + 3;
        if rows + self.subtotals.len() + around + OTHER_ROWS > office::MOST_ROWS || columns > office::MOST_COLUMNS {
            let size = format!("the table has {rows} rows and {columns} columns");
            return Err(Error::new(
                ErrorKind::Mismatch,
                size + ", more than a workbook holds; narrow it, or write CSV",
            ));
        }
        let tab = workbook.add_worksheet().set_name(name).map_err(office::failure)?;
        self.write_tab(tab).map_err(office::failure)
    }

    fn write_tab(&self, tab: &mut Worksheet) -> Result<(), XlsxError> {
        let lines = self.lines();
        let widths: Vec<_> = self.columns.iter().enumerate().map(|(at, column)| width(column, at, &lines)).collect();
        let mut page = Page { tab, row: 0, widths };
        if let Some(title) = &self.caption.title {
            page.paragraph(title, Format::new().set_bold().set_font_size(16), 1.5)?;
        }
        for (label, text) in &self.caption.facts {
            page.paragraph(&format!("{label}: {text}"), Format::new(), 1.0)?;
        }
        page.row += u32::from(page.row > 0);

        let head = page.row;
        for (index, column) in (0..).zip(&self.columns) {
            let align = if column.is_numeric() { FormatAlign::Right } else { FormatAlign::Left };
            let format = office::title_format().set_align(align).set_indent(u8::from(!column.is_numeric()));
            page.tab.write_string_with_format(head, index, office::fitted(&column.heading()), &format)?;
            page.tab.set_column_width(index, page.widths[usize::from(index)] as f64)?;
        }
        // A filter's arrow then stands below the heading.
        page.tab.set_row_height(head, 2.0 * LINE)?;
        self.write_lines(&mut page, &lines)?;
        page.row += 1;
        for note in &self.caption.notes {
            page.row += 1;
            page.paragraph(&super::view::sentence(note), Format::new().set_italic(), 1.0)?;
            page.row -= 1;
        }

        let Page { tab, widths, .. } = page;
        // Filtering or sorting would take subtotals for rows.
        if self.subtotals.is_empty() {
            tab.autofilter(head, 0, head + self.rows.len() as u32, self.columns.len().saturating_sub(1) as u16)?;
        }
        if widths.iter().sum::<usize>() > PORTRAIT {
            tab.set_landscape();
        }
        tab.set_freeze_panes(head + 1, 0)?.set_repeat_rows(head, head)?.set_print_fit_to_pages(1, 0).set_paper_size(9);
        tab.set_footer("&C&P / &N");
        Ok(())
    }

    /// Leaves the page at the last row that it wrote.
    fn write_lines(&self, page: &mut Page<'_>, lines: &[Line<'_>]) -> Result<(), XlsxError> {
        let of_rows: Vec<_> = self.columns.iter().map(cell_format).collect();
        for line in lines {
            page.row += if line.role == Role::Total && self.subtotals.is_empty() { 2 } else { 1 };
            // Not every spreadsheet fits a row's height to text that wraps. A word that does not fit starts a new line.
            let texts = line.cells.iter().filter(|cell| cell.as_f64().is_none());
            if let Some(length) =
                texts.map(|cell| cell.text().chars().count()).max().filter(|length| length + 4 > WIDTHS.1)
            {
                page.tab.set_row_height(page.row, ((length.div_ceil(WIDTHS.1 * 2 / 3)) as f64 * LINE).min(409.0))?;
            }
            for (index, cell) in line.cells.iter().enumerate() {
                let (format, special) = (&of_rows[index], |style: fn(Format) -> Format| style(of_rows[index].clone()));
                let format = match line.role {
                    Role::Row => format,
                    Role::Subtotal => &special(|it| it.set_bold().set_background_color(0xF0F3F8)),
                    Role::Total => &special(|it| it.set_bold().set_border_top(FormatBorder::Thin)),
                    Role::Missing => &special(|it| it.set_italic().set_border_bottom(FormatBorder::None)),
                };
                let (tab, row, at) = (&mut *page.tab, page.row, index as u16);
                match *cell {
                    Cell::Null => tab.write_blank(row, at, format),
                    Cell::Integer(number) if let Some(number) = exact_number(number) => {
                        tab.write_number_with_format(row, at, number, format)
                    }
                    Cell::Number(number) => tab.write_number_with_format(row, at, number, format),
                    Cell::Measure { number, .. } if self.columns[index].unit().is_some() => {
                        tab.write_number_with_format(row, at, number, format)
                    }
                    _ => tab.write_string_with_format(row, at, office::fitted(&self.words(cell)), format),
                }?;
            }
        }
        Ok(())
    }
}

struct Page<'t> {
    tab: &'t mut Worksheet,
    row: u32,
    /// Of the columns, in letters.
    widths: Vec<usize>,
}

impl Page<'_> {
    /// Writes text across the table, and moves below it. `size` is that of its letters beside the usual.
    fn paragraph(&mut self, text: &str, format: Format, size: f64) -> Result<(), XlsxError> {
        // Beside a narrow table it takes in empty columns, which are nine letters wide.
        let spare = 60_usize.saturating_sub(self.widths.iter().sum()).div_ceil(9);
        let (width, last) = (self.widths.iter().sum::<usize>() + 9 * spare, self.widths.len() + spare - 1);
        let (text, format) = (office::fitted(text), format.set_text_wrap().set_align(FormatAlign::Top));
        // No spreadsheet fits the height of merged cells to their text.
        let lines = (text.chars().count() as f64 * size / width as f64).ceil().max(1.0);
        self.tab.merge_range(self.row, 0, self.row, last as u16, &text, &format)?;
        self.tab.set_row_height(self.row, (lines * size * LINE).min(409.0))?;
        self.row += 1;
        Ok(())
    }
}

fn cell_format(column: &Column) -> Format {
    let format = Format::new().set_align(FormatAlign::Top).set_border_bottom(FormatBorder::Hair);
    let code = match (column.decimals(), column.unit()) {
        // Ids, years and codes have no thousands.
        (0, None) => "0".to_owned(),
        (0, Some(_)) => "#,##0".to_owned(),
        (decimals, _) => format!("#,##0.{}", "0".repeat(decimals)),
    };
    match column.is_numeric() {
        true => format.set_num_format(code).set_align(FormatAlign::Right),
        false => format.set_text_wrap().set_align(FormatAlign::Left).set_indent(1),
    }
}

fn width(column: &Column, at: usize, lines: &[Line<'_>]) -> usize {
    let decimals = column.decimals();
    let of_cell = |cell: &Cell| match cell.as_f64() {
        // A third more for the marks between thousands.
        Some(number) if column.is_numeric() => (number.abs().max(1.0).log10() as usize + 2) * 4 / 3 + decimals + 1,
        _ => cell.text().chars().count(),
    };
    let widest = lines.iter().map(|line| of_cell(&line.cells[at])).fold(column.heading().chars().count(), usize::max);
    (widest + 4).clamp(WIDTHS.0, WIDTHS.1)
}
