//! Writing a sheet. `layout` plans the tabs and `row` fills them, and `csv` and `xlsx` spell the result.

mod column;
mod csv;
mod entry;
#[cfg(feature = "ids")]
mod failures;
mod grid;
mod layout;
mod row;
mod stream;
mod xlsx;

use std::fmt;
use std::io::Write;
use std::sync::Arc;

use foldhash::HashMap;
use psets_ifc::{Element, Model, Units};

use self::column::Demand;
pub use self::entry::{Entry, Refusal, Typed};
pub use self::grid::{Grid, GridCell, GridColumn, GridRow};
use super::names;
use crate::query::{Field, PropertyFilter};
use crate::{Diagnostics, Error};

/// Writes a model's values as a sheet: a row for each element and a column for each property.
///
/// Each row ends in a baseline, by which a [`Merge`](super::Merge) later tells the cells that were changed.
///
/// ```
/// use psets::query::PropertyFilter;
/// use psets::sheet::Writer;
/// use psets::{Diagnostics, Model};
///
/// let model = Model::from_bytes(
///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
///      #1=IFCDOOR('2O2Fr$t4X7Zf8NOew3FLOH',$,'Front door',$,$,$,$,'D1',$,$,$,$,$);
///      ENDSEC; END-ISO-10303-21;",
/// )?;
/// let filter = PropertyFilter::new().set("Pset_DoorCommon").property("FireRating");
/// let writer = Writer::new(&model).with_filter(filter).with_columns([".Tag".parse()?]);
/// let mut csv = Vec::new();
/// writer.write_csv(&mut csv, &mut Diagnostics::new())?;
/// assert!(String::from_utf8(csv)?.contains("Storey,.Tag,Pset_DoorCommon.FireRating,Id,Baseline"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Writer<'m> {
    model: &'m Model,
    elements: Option<Vec<Element<'m>>>,
    filter: PropertyFilter,
    columns: Vec<Field>,
    /// In a sheet of what fails, by the element's id.
    demands: Option<HashMap<u64, Vec<Arc<Demand>>>>,
    units: Units,
    language: Option<String>,
    has_byte_order_mark: bool,
    /// Whether an element gets a row even if it has none of the properties.
    has_every_row: bool,
}

impl<'m> Writer<'m> {
    /// A sheet of all elements and all their properties, in the file's units.
    pub fn new(model: &'m Model) -> Self {
        Self {
            model,
            elements: None,
            filter: PropertyFilter::new(),
            columns: Vec::new(),
            demands: None,
            units: Units::File,
            language: None,
            has_byte_order_mark: true,
            has_every_row: false,
        }
    }

    /// Has rows for these elements only, in this order.
    pub fn with_elements(self, elements: impl IntoIterator<Item = Element<'m>>) -> Self {
        Self { elements: Some(elements.into_iter().collect()), ..self }
    }

    /// Has columns for these properties only. A registered set that the filter names also gets columns and rows for the
    /// values that are missing.
    pub fn with_filter(self, filter: PropertyFilter) -> Self {
        Self { filter, ..self }
    }

    /// Adds a column for each field, such as `.Description`, `.Classification[Uniclass]` or a property that no element
    /// has yet. A pattern adds a column for each property that it matches.
    pub fn with_columns(mut self, fields: impl IntoIterator<Item = Field>) -> Self {
        self.columns.extend(fields);
        self
    }

    /// Writes numbers in these units. Each column's title names its unit either way. The unit that a property's
    /// definition has for people goes before the file's.
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// Adds a row above the titles, with the properties' labels in this language.
    pub fn with_language(self, language: impl Into<String>) -> Self {
        Self { language: Some(language.into()), ..self }
    }

    /// Whether CSV starts with a byte-order mark, which Excel needs to see that it is UTF-8. By default it does.
    pub fn with_byte_order_mark(self, has_byte_order_mark: bool) -> Self {
        Self { has_byte_order_mark, ..self }
    }

    /// Writes one table in UTF-8, with commas and decimal points. A value that cannot be read, or of which the
    /// file has two, is `(not shown)`, with a warning.
    ///
    /// # Errors
    ///
    /// If a column is misspelt, `out` fails, or a record that holds a value has broken syntax.
    pub fn write_csv(&self, mut out: impl Write, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        self.check_columns(diagnostics)?;
        csv::write(self, &mut out, diagnostics)
    }

    /// Writes a workbook with a tab for each entity, and drop-downs for enumerations. Rows go to `out` as they are made,
    /// and there is no temporary file.
    ///
    /// # Errors
    ///
    /// As [`write_csv`](Self::write_csv), and if a tab needs more rows or columns than a workbook holds.
    pub fn write_xlsx(&self, mut out: impl Write, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        self.check_columns(diagnostics)?;
        xlsx::write(self, &mut out, diagnostics)
    }

    /// A pattern or a bare name that matches nothing gives no column, which would otherwise go unnoticed.
    fn check_columns(&self, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        for field in &self.columns {
            names::refuse_misspelt(self.model, field)?;
            if !field.is_property() {
                field.reader(self.model).warn_of_relations(diagnostics);
            } else if layout::exact_names(field).is_none() {
                names::warn_if_absent(self.model, field, diagnostics);
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("filter", &self.filter).field("columns", &self.columns).finish_non_exhaustive()
    }
}
