//! Which table is wanted.

use psets_ifc::{Model, Units};

use super::list::Join;
use super::{Formula, Order, Table, Tabulator};
use crate::query::Selection;
use crate::{Diagnostics, Error};

/// The columns, groups, sums and order of a table.
///
/// | it has | the table has |
/// |---|---|
/// | columns | a row for each element; sums are further columns, with their totals |
/// | groups or sums, and no columns | a row for each group, with its `count` and its sums |
/// | nothing | a row for each property: its `set`, `property`, `kind`, `measure`, `unit`, `count` and `filled` |
///
/// The title of any of its [formulas](Formula) can be used like a field in the others, and in the selection's tests.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(super) columns: Vec<Formula>,
    pub(super) groups: Vec<Formula>,
    pub(super) sums: Vec<Formula>,
    pub(super) orders: Vec<Order>,
    pub(super) lists: Vec<Join>,
    pub(super) units: Units,
    pub(super) language: Option<String>,
}

impl Layout {
    /// The inventory of sets and properties, until a field is added.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column.
    pub fn column(mut self, column: Formula) -> Self {
        self.columns.push(column);
        self
    }

    /// Makes a group of the elements that agree in this, and in the others that are grouped by.
    ///
    /// Grouping by `.Material`, or by something of the materials, splits volumes and masses by the layers' thickness or
    /// the constituents' fraction, and a test of the materials then chooses layers. Where no share is known, or a field
    /// has several values, the element goes into one group, which is named by its values joined with `; `.
    pub fn group_by(mut self, key: Formula) -> Self {
        self.groups.push(key);
        self
    }

    /// Adds this up.
    ///
    /// Nothing is counted twice: types and openings are left out beside other elements, a part's value is left out if its
    /// whole's is counted, and an element that is in two models counts once. If elements lack the value, a note and a
    /// column `missing TITLE` say how many.
    pub fn sum(mut self, sum: Formula) -> Self {
        self.sums.push(sum);
        self
    }

    /// Sorts the rows by this, where earlier orders leave them equal. Without any, elements are in the order of their
    /// records, and groups in that of their names.
    pub fn sort(mut self, order: Order) -> Self {
        self.orders.push(order);
        self
    }

    /// Joins a list, which is the content of a CSV file or a workbook. `.List.Title` is then its column of that title, in
    /// the row whose first cell is the element's `key`. `name` is for messages, and `encoding` is that of a CSV file
    /// that is not UTF-8.
    ///
    /// Joined on `.Material`, a formula is worked out for each layer, with that layer's share of a volume or a mass.
    #[cfg(feature = "sheets")]
    pub fn join(
        mut self,
        name: impl Into<String>,
        bytes: impl Into<std::sync::Arc<[u8]>>,
        encoding: Option<psets_core::text::Encoding>,
        key: crate::query::Field,
    ) -> Self {
        self.lists.push(Join { name: name.into(), bytes: bytes.into(), encoding, key });
        self
    }

    /// Gives the numbers of fields in these units, and not in SI.
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// Heads a column that has no title with its property's label in this language, such as `de`.
    pub fn with_language(self, language: impl Into<String>) -> Self {
        Self { language: Some(language.into()), ..self }
    }

    /// The table of one model's selected elements.
    ///
    /// # Errors
    ///
    /// As [`Tabulator`]'s functions.
    pub fn table(&self, model: &Model, selection: &Selection, diagnostics: &mut Diagnostics) -> Result<Table, Error> {
        let mut tabulator = Tabulator::new(self, selection)?;
        tabulator.add(model, diagnostics)?;
        tabulator.finish(diagnostics)
    }
}
