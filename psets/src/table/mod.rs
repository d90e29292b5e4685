//! Schedules, totals and inventories of models, and the typed table that holds them.
//!
//! A [`Layout`] says which fields become columns, groups and sums. It gives a [`Table`], which can be written as JSON,
//! and with the features `sheets`, `arrow` and `parquet` as CSV, a workbook, a page, a record batch or Parquet.
//!
//! ```
//! use psets::query::Selection;
//! use psets::table::{Cell, Layout};
//!
//! # let model = psets::Model::from_bytes(include_str!("../../../examples/plant.ifc"))?;
//! let (walls, layout) = (Selection::new().entity("IfcWall"), Layout::new().group_by(".Storey".parse()?));
//! let table = layout.table(&model, &walls, &mut psets::Diagnostics::new())?;
//! assert_eq!(table.rows()[0], [Cell::from("Ground floor"), Cell::Integer(2)]);
//! # Ok::<(), psets::Error>(())
//! ```

// `formula` is the syntax, `plan` resolves its titles, and `eval` works it out on a model. `schedule` and `groups` make rows
// of the values, and `ledger` their totals. `view` is what people see of a table, in every format.
mod amount;
mod cell;
mod column;
#[cfg(feature = "sheets")]
mod csv;
mod eval;
mod formula;
mod groups;
#[cfg(feature = "sheets")]
mod html;
mod inventory;
mod json;
mod layout;
mod ledger;
mod list;
mod order;
mod overlap;
mod plan;
mod schedule;
#[cfg(feature = "sheets")]
mod screen;
mod split;
mod sum;
mod tabulator;
pub(crate) mod typed;
mod unit;
#[cfg(feature = "sheets")]
mod view;
#[cfg(feature = "sheets")]
mod xlsx;

pub use psets_core::Cell;

#[cfg(any(feature = "arrow", feature = "sheets"))]
pub(crate) use self::cell::fits_double;
pub use self::column::{Column, ColumnType};
pub use self::formula::{Formula, Order};
pub use self::layout::Layout;
#[cfg(feature = "sheets")]
pub use self::screen::{Bar, Chart, Window};
pub use self::tabulator::Tabulator;
#[cfg(feature = "jobs")]
pub(crate) use self::view::Role;

/// Rows of [`Cell`]s under titled columns, with an optional row of totals.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
    totals: Option<Vec<Cell>>,
    /// How many of the first columns are the keys of groups.
    keys: usize,
    /// Each with the number of rows above it, and of the keys that its groups agree in.
    subtotals: Vec<(usize, usize, Vec<Cell>)>,
    /// For each column of a schedule, the elements that its total lacks.
    missing: Vec<usize>,
    pub(crate) caption: Caption,
}

/// What the reader of a workbook or a page must know beside the rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Caption {
    pub(crate) title: Option<String>,
    /// Such as the models and the date, each with its label.
    pub(crate) facts: Vec<(&'static str, String)>,
    /// What the table lacks or leaves out.
    pub(crate) notes: Vec<String>,
    /// That of yes and no.
    pub(crate) language: Option<String>,
}

impl Table {
    /// A table without rows.
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        let (rows, subtotals, missing, caption) = Default::default();
        Self { columns: columns.into_iter().collect(), rows, totals: None, keys: 0, subtotals, missing, caption }
    }

    /// Adds a row. The columns take their types and units from their cells.
    ///
    /// # Panics
    ///
    /// If the row does not have one cell for each column.
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        let row: Vec<_> = row.into_iter().collect();
        assert_eq!(row.len(), self.columns.len(), "a row needs one cell for each column");
        self.columns.iter_mut().zip(&row).for_each(|(column, cell)| column.admit(cell));
        self.rows.push(row);
    }

    /// The columns.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The rows, each with one cell for each column.
    pub fn rows(&self) -> &[Vec<Cell>] {
        &self.rows
    }

    /// The totals, with a null for each column that has none. Only the formats for people show them; the others are
    /// plain data, in which such a row would be summed again.
    pub fn totals(&self) -> Option<&[Cell]> {
        self.totals.as_deref()
    }

    /// What the totals lack or leave out, and what a joined list lacks.
    pub fn notes(&self) -> &[String] {
        &self.caption.notes
    }
}
