//! Sheets as people save them: CSV in any locale, and workbooks (xlsx, xls, xlsb and ods).
//!
//! A [`Reader`] finds the header of each tab, and gives the rows below it. Text stays exactly as the file has it. Every
//! cell of a CSV file is text or a failed formula, so only a caller that knows a column's type turns it into a
//! [number](Tab::decimal_mark) or a [truth value](Cell::truth). A workbook's number has 15 digits, and comes with the
//! unit or the currency that its format shows.
//!
//! ```
//! use psets_formats::sheet::{Reader, Row};
//!
//! let is_header = |row: &Row| row.cells().any(|(_, cell)| cell.text() == "Width");
//! let sheet = Reader::new(&is_header).read("doors.csv", b"Doors, north wing\nMark;Width\nD1;0,9\n")?;
//! let tab = &sheet.tabs()[0];
//! let row = &tab.rows()[0];
//! assert_eq!(tab.address(row, 1), "B3");
//! assert_eq!(tab.decimal_mark(|_, column| column == 1).parse(&row.shown(1).unwrap())?, 0.9);
//! # Ok::<(), psets_formats::Error>(())
//! ```

mod csv;
mod guard;
mod remark;
mod tab;
#[cfg(feature = "xlsx")]
mod workbook;

use std::fmt;

pub use psets_core::text::Encoding;
use psets_core::{Diagnostics, ErrorKind};

pub use psets_core::Cell;

pub use self::csv::{BYTE_ORDER_MARK, CsvRow, read_pasted};
pub use self::guard::{Guard, unguarded};
pub(crate) use self::remark::{is_remark, unknown_column};
use self::tab::SavedAs;
pub use self::tab::{Row, Tab};
use crate::{Diagnostic, Error};

/// How many rows that are not empty may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

/// Reads sheets. The content tells the format, and not the file's name.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    is_header: &'a dyn Fn(&Row) -> bool,
    encoding: Option<Encoding>,
}

impl<'a> Reader<'a> {
    /// `is_header` finds each tab's header among its first rows, and with that the delimiter of a CSV file.
    pub fn new(is_header: &'a dyn Fn(&Row) -> bool) -> Self {
        Self { is_header, encoding: None }
    }

    /// Names the encoding of a CSV file. A byte-order mark still comes first, and `None` stands for UTF-8.
    pub fn with_encoding(self, encoding: Option<Encoding>) -> Self {
        Self { encoding, ..self }
    }

    /// Reads a sheet. `file` names it in messages.
    ///
    /// # Errors
    ///
    /// If the text is not valid in its encoding, a quotation mark is never closed, or the workbook is damaged, protected
    /// by a password or past a limit.
    pub fn read(&self, file: &str, bytes: &[u8]) -> Result<Sheet, Error> {
        let mut report = Diagnostics::default();
        report.enter_file(file);
        let tabs = self.tabs(bytes, &mut report);
        report.finish(ErrorKind::InvalidDefinition).map(|warnings| Sheet { tabs, warnings })
    }

    pub(crate) fn tabs(&self, bytes: &[u8], report: &mut Diagnostics) -> Vec<Tab> {
        if !is_workbook(bytes) {
            let Some(text) = crate::import::decode(bytes, self.encoding, report) else { return Vec::new() };
            let saved_as = SavedAs::of(bytes, self.encoding);
            return csv::read(&text, self.is_header, report).into_iter().map(|tab| Tab { saved_as, ..tab }).collect();
        }
        #[cfg(feature = "xlsx")]
        let tabs = workbook::read(bytes, self.is_header);
        #[cfg(not(feature = "xlsx"))]
        let tabs = Err("reading a workbook needs the feature `xlsx` of psets-formats; or save the sheet as CSV");
        tabs.map_err(|cause| report.fault_at(None, cause)).unwrap_or_default()
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("encoding", &self.encoding).finish_non_exhaustive()
    }
}

/// The tabs of a workbook, or the one tab of a CSV file.
#[derive(Clone, Debug)]
pub struct Sheet {
    tabs: Vec<Tab>,
    warnings: Vec<Diagnostic>,
}

impl Sheet {
    /// The tables in the file's order, also those of empty and hidden tabs. A tab may have several.
    pub fn tabs(&self) -> &[Tab] {
        &self.tabs
    }

    /// The same, without the sheet.
    pub fn into_tabs(self) -> Vec<Tab> {
        self.tabs
    }

    /// What was passed over.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Whether it is a zip archive or a compound file, as all workbooks are.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

#[cfg(test)]
mod tests;
