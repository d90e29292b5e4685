//! A table, with units, subtotals and totals.

use unicode_width::UnicodeWidthStr;

use super::Screen;
use super::columns::Columns;
use crate::table::{Cell, Column, Role, Table};

pub(crate) fn write(table: &Table, out: &mut Screen<'_>) -> std::io::Result<()> {
    let headings: Vec<_> = table.columns().iter().map(Column::heading).collect();
    let decimals: Vec<_> = table.columns().iter().map(Column::decimals).collect();
    let shown = |role, (at, cell): (usize, &Cell)| match cell {
        Cell::Null if role == Role::Row => "-".to_owned(),
        _ => table.columns()[at].rounded(cell, decimals[at]).unwrap_or_else(|| cell.to_string()),
    };
    let lines = table.lines().into_iter();
    let mut rows: Vec<Vec<_>> =
        lines.map(|line| line.cells.iter().enumerate().map(|it| shown(line.role, it)).collect()).collect();
    for (at, _) in table.columns().iter().enumerate().filter(|(_, column)| column.is_numeric()) {
        let width = rows.iter().map(|row| row[at].len()).fold(headings[at].width(), usize::max);
        rows.iter_mut().for_each(|row| row[at] = format!("{:>width$}", row[at]));
    }
    let mut lines = Columns::new(&headings.iter().map(String::as_str).collect::<Vec<_>>());
    rows.into_iter().for_each(|row| lines.push(row));
    lines.write(out)
}
