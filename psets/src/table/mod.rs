//! Schedules, totals and inventories of models, and the typed table that holds them.
//!
//! A [`Layout`] says which fields become columns, groups and sums. It gives a [`Table`], which can be written as JSON,
//! and with the features `sheets`, `arrow` and `parquet` as CSV, a workbook, a record batch or Parquet.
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

mod cell;
mod column;
#[cfg(feature = "sheets")]
mod csv;
mod groups;
mod inventory;
mod json;
mod layout;
mod overlap;
mod schedule;
mod sum;
#[cfg(feature = "sheets")]
mod xlsx;

pub use psets_core::Cell;

#[cfg(any(feature = "arrow", feature = "sheets"))]
pub(crate) use self::cell::fits_double;
pub use self::column::{Column, ColumnType};
pub use self::layout::{Layout, Tabulator};

/// Rows of [`Cell`]s under titled columns, with an optional row of totals.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
    totals: Option<Vec<Cell>>,
}

impl Table {
    /// A table without rows.
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self { columns: columns.into_iter().collect(), rows: Vec::new(), totals: None }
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

    /// The totals, with a null for each column that has none. Only a workbook shows them; the other formats are plain
    /// data, in which such a row would be summed again.
    pub fn totals(&self) -> Option<&[Cell]> {
        self.totals.as_deref()
    }
}
