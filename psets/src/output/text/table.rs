//! A table, with units and totals.

use super::Screen;
use super::columns::Columns;
use crate::table::{Cell, Column, ColumnType, Table};

pub(crate) fn write(data: &Table, out: &mut Screen<'_>) -> std::io::Result<()> {
    let headings: Vec<_> = data.columns().iter().map(Column::heading).collect();
    let shown = |row: &[Cell]| data.columns().iter().zip(row).map(|(column, cell)| shown(column, cell)).collect();
    let mut rows: Vec<Vec<String>> = data.rows().iter().map(|row| shown(row)).collect();
    if let Some(totals) = data.totals() {
        let mut label = Some("Total".to_owned());
        let texts = std::iter::zip(totals, shown(totals));
        rows.push(
            texts
                .map(|(cell, text)| if *cell == Cell::Null { label.take().unwrap_or_default() } else { text })
                .collect(),
        );
    }
    for (index, _) in data
        .columns()
        .iter()
        .enumerate()
        .filter(|(_, column)| matches!(column.column_type(), ColumnType::Integer | ColumnType::Number))
    {
        let width = rows.iter().map(|row| row[index].len()).fold(headings[index].chars().count(), usize::max);
        rows.iter_mut().for_each(|row| row[index] = format!("{:>width$}", row[index]));
    }
    let mut lines = Columns::new(&headings.iter().map(String::as_str).collect::<Vec<_>>());
    rows.into_iter().for_each(|row| lines.push(row));
    lines.write(out)
}

fn shown(column: &Column, cell: &Cell) -> String {
    let decimals = column.decimals();
    match cell {
        Cell::Null => "-".to_owned(),
        Cell::Measure { number, unit } if column.unit().is_none() => format!("{number:.decimals$} {unit}"),
        Cell::Number(number) | Cell::Measure { number, .. } => format!("{number:.decimals$}"),
        cell => cell.to_string(),
    }
}
