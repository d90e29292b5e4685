//! A sheet that comes in.

use std::borrow::Cow;
use std::fmt;

use psets_formats::sheet::{Cell, Encoding, Reader, Row, Tab};

use crate::{Diagnostics, Error, ErrorKind};

/// A table that a job takes: the bytes of a CSV file or a workbook, or rows that are in no file.
///
/// The bytes are read by the job that uses them, so that is where errors arise.
#[derive(Clone)]
pub struct Sheet {
    name: String,
    content: SheetContent,
    encoding: Option<Encoding>,
    /// Whether the rows are a data frame's, which may have lost its units on its way.
    pub(super) is_frame: bool,
}

#[derive(Clone)]
enum SheetContent {
    File(Vec<u8>),
    Rows(Tab),
}

impl Sheet {
    /// A file in any format that people save: CSV, xlsx, xls, xlsb or ods. `name` is for messages.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), content: SheetContent::File(bytes.into()), encoding: None, is_frame: false }
    }

    /// Rows of typed cells under titles, such as those of a data frame. `None` and NaN are blanks.
    ///
    /// They mean what they would in a workbook. Messages give addresses as if the titles were its row 1.
    ///
    /// ```
    /// use psets::sheet::{Cell, Sheet};
    ///
    /// let row = [Some(Cell::Text("D1".into())), Some(Cell::Number(900.0))];
    /// let sheet = Sheet::from_rows("doors", [".Tag", "Acme.Width [mm]"], [row]);
    /// assert_eq!(sheet.name(), "doors");
    /// ```
    pub fn from_rows(
        name: impl Into<String>,
        titles: impl IntoIterator<Item = impl AsRef<str>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Option<Cell>>>,
    ) -> Self {
        Self {
            name: name.into(),
            content: SheetContent::Rows(Tab::from_rows(titles, rows)),
            encoding: None,
            is_frame: false,
        }
    }

    /// Names the encoding of a CSV file.
    ///
    /// Without it, a file that has no byte-order mark must be UTF-8.
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn is_file(&self) -> bool {
        matches!(self.content, SheetContent::File(_))
    }

    /// Whether the bytes show that they are Unicode, which keeps every letter.
    pub(super) fn is_unicode(&self) -> bool {
        let SheetContent::File(bytes) = &self.content else { return true };
        Encoding::of_mark(bytes).is_some() || self.encoding.map_or(!bytes.is_ascii(), |named| named == Encoding::UTF_8)
    }

    /// The tabs, each with the header that `is_header` finds.
    pub(crate) fn tabs(
        &self,
        is_header: &dyn Fn(&Row) -> bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<Cow<'_, [Tab]>, Error> {
        let bytes = match &self.content {
            SheetContent::Rows(tab) => {
                let has_header = tab.header().is_some_and(is_header);
                return Ok(Cow::Borrowed(if has_header { std::slice::from_ref(tab) } else { &[] }));
            }
            SheetContent::File(bytes) => bytes,
        };
        let reader = Reader::new(is_header).with_encoding(self.encoding);
        let sheet = reader.read(&self.name, bytes).map_err(|error| {
            diagnostics.extend(error.warnings().iter().cloned());
            Error::of(ErrorKind::Input, error.faults().iter().cloned())
        })?;
        diagnostics.extend(sheet.warnings().iter().cloned());
        Ok(sheet.into_tabs().into())
    }
}

impl fmt::Debug for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sheet").field("name", &self.name).field("encoding", &self.encoding).finish_non_exhaustive()
    }
}
