//! A table, such as a data frame, as a sheet.

use super::{Cell, Sheet, cell};
use crate::table::{self, Table, fits_double};
use crate::text::syntax;

impl Sheet {
    /// The rows of a table under its columns' titles. A null is a blank.
    ///
    /// Unlike in [`from_rows`](Self::from_rows), a text is never a marker: `(null)` is those six letters.
    pub fn from_table(name: impl Into<String>, table: &Table) -> Self {
        let titles = table.columns().iter().map(table::Column::title);
        Self::from_rows(name, titles, table.rows().iter().map(|row| row.iter().map(sheet_cell)))
    }
}

fn sheet_cell(given: &table::Cell) -> Option<Cell> {
    let text = |text: &str| Cell::Text(cell::text(text, false).into());
    Some(match given {
        table::Cell::Null => return None,
        table::Cell::Boolean(truth) => Cell::Boolean(*truth),
        table::Cell::Integer(number) if fits_double(*number) => Cell::Number(*number as f64),
        table::Cell::Number(number) => Cell::Number(*number),
        table::Cell::Measure { number, unit } => text(&format!("{number} {unit}")),
        table::Cell::Texts(items) => {
            text(&items.iter().map(|item| syntax::quote(item, &[";"])).collect::<Vec<_>>().join("; "))
        }
        other => text(&other.to_string()),
    })
}
