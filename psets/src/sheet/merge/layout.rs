//! The layouts of a list in which a cell does not mean what its column's title says.

use psets_core::Cell;
use psets_formats::sheet::{Row, Tab};

use super::header::is_unit;
use crate::sheet::title::Title;
use crate::text::keys::numbers;

const IN_TITLE: &str = "put each unit into its column's title, as in [mm], or into its cell";

/// Why a column that holds no property cannot be passed over.
pub(super) fn misread_column(tab: &Tab, header: &Row, key: usize, position: usize) -> Option<String> {
    let mut cells = tab.rows().iter().filter_map(|row| row.get(position)).peekable();
    let is_title = |(at, cell): (usize, &Cell)| at > position && Title::parse(&cell.text()).is_some();
    if position > key && header.get(position - 1).is_none() && header.cells().any(is_title) {
        Some("a second table starts here; put each table on a tab of its own".to_owned())
    } else {
        let holds_units = cells.peek().is_some() && cells.all(|cell| cell.as_str().is_some_and(is_unit));
        holds_units.then(|| format!("this column holds units; {IN_TITLE}, and delete it"))
    }
}

/// The cells that tell of such a layout, each with the cause. `values` are the positions of the columns of values.
pub(super) fn misread_rows(tab: &Tab, header: &Row, key: usize, values: &[usize]) -> Vec<(String, String)> {
    let below_titles = tab.rows().first().filter(|row| row.get(key).is_none());
    let unit = below_titles.and_then(|row| {
        let position = values.iter().find(|at| row.get(**at).and_then(Cell::as_str).is_some_and(is_unit))?;
        Some((tab.address(row, *position), format!("this row holds units; {IN_TITLE}, and delete it")))
    });
    let width = header.cells().next_back().map_or(0, |(position, _)| position + 1);
    let split = tab.rows().iter().filter(|_| tab.delimiter() == Some(',')).find_map(|row| {
        let (position, _) = row.cells().next_back().filter(|(position, _)| *position >= width)?;
        let starts_with_digit =
            |at| row.get(at).is_some_and(|it| it.text().starts_with(|it: char| it.is_ascii_digit()));
        let cause = "the row has more cells than titles; put a number with a comma in double quotes";
        (1..=position)
            .any(|at| starts_with_digit(at - 1) && starts_with_digit(at))
            .then(|| (tab.address(row, position), cause.to_owned()))
    });
    unit.into_iter().chain(split).collect()
}

/// Whether a row whose key finds nothing is set off from those above, and has words where they have codes or numbers.
pub(super) fn is_other_header(tab: &Tab, row: &Row, key: usize) -> bool {
    let at = tab.rows().partition_point(|other| other.number() < row.number());
    let (Some(above), Some(first)) = (at.checked_sub(1).map(|at| &tab.rows()[at]), tab.rows().first()) else {
        return false;
    };
    let is_number = |cell: &Cell| cell.as_f64().is_some() || numbers(&cell.text()).next().is_some();
    let has_code = |row: &Row| row.get(key).is_some_and(|cell| cell.text().contains(|it: char| it.is_ascii_digit()));
    let has_number = |row: &Row| row.cells().any(|(_, cell)| is_number(cell));
    let is_set_off = above.number() + 1 < row.number() || above.cells().count() == 1;
    is_set_off
        && row.cells().count() > 1
        && !has_code(row)
        && !has_number(row)
        && (has_code(first) || has_number(first))
}
