//! Merged cells. A file keeps their value in the first of them, and a person sees it in all.

use std::ops::{Range, RangeInclusive};

use calamine::Dimensions;

use crate::sheet::{Row, Tab};

/// How many cells of one tab may be filled, since a few bytes can merge billions. Long text counts as several.
const MOST_CELLS: usize = 20_000_000;

/// Gives each merged cell below the header, and under a title, the value of the first.
pub(super) fn fill(tab: &mut Tab, areas: &[Dimensions]) -> Result<(), String> {
    let Some(header) = &tab.header else { return Ok(()) };
    let mut filled = 0;
    for area in areas {
        let (top, bottom) = (area.start.0 as usize + 1, area.end.0 as usize + 1);
        let columns = area.start.1 as usize..=area.end.1 as usize;
        let first = tab.rows.partition_point(|row| row.number < top);
        let count = tab.rows[first..].partition_point(|row| row.number <= bottom);
        let rows = &mut tab.rows[first..first + count];
        // What stands alone in its row is a subheading, however wide it is.
        let is_subheading = matches!(&*rows, [row] if row.cells.len() == 1);
        if top <= header.number || is_subheading {
            continue;
        }
        let value = rows.first().filter(|row| row.number == top).and_then(|row| row.get(*columns.start())).cloned();
        let shown = rows.first().and_then(|row| row.shown.iter().find(|it| it.0 == *columns.start())).cloned();
        let titled = &header.cells[within(header, &columns)];
        filled += rows.len() * titled.len().max(1) * (1 + value.as_ref().map_or(0, |cell| cell.text().len() / 64));
        if filled > MOST_CELLS {
            return Err(format!("its merged cells are past the limit of {MOST_CELLS}"));
        }
        for row in rows {
            // LibreOffice keeps what the cells held before they were merged, and hides it.
            let copies = titled.iter().filter_map(|(column, _)| Some((*column, value.clone()?)));
            row.cells.splice(within(row, &columns), copies);
            row.shown.retain(|(column, _)| !columns.contains(column));
            let shown = shown.iter().filter(|_| value.is_some());
            row.shown.extend(shown.flat_map(|(_, text)| titled.iter().map(|(column, _)| (*column, text.clone()))));
        }
    }
    Ok(())
}

/// Where the row keeps its cells of these columns.
fn within(row: &Row, columns: &RangeInclusive<usize>) -> Range<usize> {
    let start = row.cells.partition_point(|(column, _)| column < columns.start());
    start..row.cells.partition_point(|(column, _)| column <= columns.end()).max(start)
}
