//! A sheet that comes in, and the code page that it was saved in.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::fmt;

use foldhash::HashSet;
use psets_core::Scalar;
use psets_core::measure::DataType;
use psets_formats::sheet::{Cell, Encoding, Reader, Row, Tab};
use psets_ifc::Model;

use super::baseline::{self, Baseline};
use super::cell::{self, Content};
use super::title::{Subject, Title};
use crate::text::CellValue;
use crate::{Diagnostics, Error, ErrorKind};

/// The attributes that a sheet is likely to quote.
const QUOTED_ATTRIBUTES: [&str; 5] = ["Name", "LongName", "Description", "ObjectType", "Tag"];

/// A table that a job takes: the bytes of a CSV file or a workbook, or rows that are in no file.
///
/// The bytes are read by the job that uses them, so that is where errors arise.
#[derive(Clone)]
pub struct Sheet {
    name: String,
    content: SheetContent,
    encoding: Option<Encoding>,
}

#[derive(Clone)]
enum SheetContent {
    File(Vec<u8>),
    Rows(Tab),
}

impl Sheet {
    /// A file in any format that people save: CSV, xlsx, xls, xlsb or ods. `name` is for messages.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), content: SheetContent::File(bytes.into()), encoding: None }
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
        Self { name: name.into(), content: SheetContent::Rows(Tab::from_rows(titles, rows)), encoding: None }
    }

    /// Names the encoding of a CSV file.
    ///
    /// Without it, a code page is recognised by the sheet's baselines and by the model's own texts. Where those do not
    /// tell, it is guessed from the letters. A warning says which it was.
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The tabs, each with the header that `is_header` finds. The model's texts help to recognise a code page.
    pub(crate) fn tabs(
        &self,
        model: Option<&Model>,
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
        let texts = LazyCell::new(|| model.map(texts_outside_ascii).unwrap_or_default());
        let evidence = |row: &Row| known_cells(row, |text| texts.contains(text));
        let reader = Reader::new(is_header).with_encoding(self.encoding).with_evidence(&evidence);
        let sheet = reader.read(&self.name, bytes).map_err(|error| {
            diagnostics.extend(error.warnings().iter().cloned());
            Error::of(ErrorKind::Input, error.faults().iter().cloned())
        })?;
        diagnostics.extend(sheet.warnings().iter().cloned());
        if model.is_some() && sheet.tabs().iter().any(Tab::is_encoding_guessed) {
            diagnostics.note("if letters come out wrong, name the code page with --encoding, or save as UTF-8");
        }
        Ok(sheet.into_tabs().into())
    }
}

impl fmt::Debug for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sheet").field("name", &self.name).field("encoding", &self.encoding).finish_non_exhaustive()
    }
}

/// How many of the row's texts outside ASCII are in its baseline or in the model. A title's parts count one by one.
fn known_cells(row: &Row, is_in_model: impl Fn(&str) -> bool) -> usize {
    let baselines = row.cells().filter_map(|(_, cell)| Baseline::parse(&cell.text()));
    let written: HashSet<_> = baselines.flat_map(|it| it.entries.into_values()).map(|entry| entry.value).collect();
    let count = |text: &str| {
        if written.contains(&baseline::value(&CellValue::Text(text.into()))) || is_in_model(text.trim()) {
            return 1;
        }
        let Some(Title { subject: Subject::Property { set, name }, note }) = Title::parse(text) else { return 0 };
        [set, name].into_iter().chain(note).filter(|part| is_in_model(part)).count()
    };
    let contents = row.cells().filter_map(|(_, cell)| cell::content(cell, true).ok()?);
    contents
        .map(|content| {
            if let Content::Text(text) = content
                && !text.is_ascii()
            {
                count(&text)
            } else {
                0
            }
        })
        .sum()
}

fn texts_outside_ascii(model: &Model) -> HashSet<String> {
    let mut texts = HashSet::<String>::default();
    let mut add = |text: &str| {
        if !text.is_ascii() && !texts.contains(text.trim()) {
            texts.insert(text.trim().to_owned());
        }
    };
    model.declared_units().into_iter().for_each(|unit| add(unit.symbol()));
    DataType::ALL.iter().filter_map(|measure| measure.si_unit()).for_each(&mut add);
    for element in model.all_elements() {
        let attributes = QUOTED_ATTRIBUTES.map(|name| element.attribute_named(name).ok().flatten());
        attributes.iter().flatten().filter_map(Scalar::as_str).for_each(&mut add);
        for property in element.properties() {
            add(property.set());
            add(property.name());
            property.value().iter().flat_map(|value| value.scalars()).filter_map(Scalar::as_str).for_each(&mut add);
        }
    }
    texts
}
