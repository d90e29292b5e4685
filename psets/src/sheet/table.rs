//! A table, such as a data frame, as a sheet.

use foldhash::HashMap;
use psets_core::measure::DataType;
use psets_ifc::{Model, Units};

use super::{Cell, Sheet, cell};
use crate::query::{Field, FieldValue, Target};
use crate::table::{Column, ColumnType, Table, fits_double};
use crate::text::syntax;

impl Sheet {
    /// The rows of a table under its columns' titles. A null is a blank.
    ///
    /// Unlike in `from_rows`, a text is never a marker: `(null)` is those six letters. A column
    /// of numbers or booleans gives its type to a property that is new to the model and that nothing defines. A
    /// compound value may be the JSON of one that the model has, as Arrow's batches hold it.
    pub(super) fn from_table(name: impl Into<String>, table: &Table, model: &Model) -> Self {
        let titles = table.columns().iter().map(|column| title(column, model));
        let spellings: Vec<_> = (0..table.columns().len()).map(|column| spellings(table, column, model)).collect();
        let cell = |((given, spellings), column): ((&Cell, &Spellings), &Column)| match given {
            Cell::Measure { number, .. } if has_unit_in_title(column) => Some(Cell::Number(*number)),
            _ => sheet_cell(given.as_str().and_then(|json| spellings.get(json)).unwrap_or(given)),
        };
        let rows = table.rows().iter().map(|row| row.iter().zip(&spellings).zip(table.columns()).map(cell));
        let mut sheet = Self::from_rows(name, titles, rows);
        sheet.is_frame = true;
        sheet
    }
}

fn has_unit_in_title(column: &Column) -> bool {
    column.unit().is_some() && !column.title().ends_with(']')
}

/// The text that a sheet has for a value, by the JSON that a data frame has for it.
type Spellings = HashMap<Box<str>, Cell>;

/// Those of the bounds, tables and other compound values that the model has for a column's field.
fn spellings(table: &Table, column: usize, model: &Model) -> Spellings {
    let has_json = table.rows().iter().any(|row| row[column].as_str().is_some_and(|text| text.starts_with(['{', '['])));
    let Some(field) = table.columns()[column].title().parse::<Field>().ok().filter(|_| has_json) else {
        return Spellings::default();
    };
    let reader = field.reader(model);
    let values =
        model.all_elements().flat_map(|element| [Units::Si, Units::File].map(|units| reader.read_in(element, units)));
    let spelling = |value: FieldValue<'_>| match Cell::from(&value) {
        Cell::Compound { json, .. } => Some((json, value.to_string().into())),
        _ => None,
    };
    values.flatten().filter_map(spelling).collect()
}

fn title(column: &Column, model: &Model) -> String {
    if let Some(unit) = column.unit().filter(|_| has_unit_in_title(column)) {
        return format!("{} [{unit}]", column.title());
    }
    let is_new = |field: Field| match field.target() {
        Target::Property { set: Some(set), property } => {
            let lookup = model.lookup(Some(set), property);
            !lookup.occurs() && !lookup.is_pattern() && lookup.definition().is_none() && lookup.near().is_none()
        }
        _ => false,
    };
    let data_type = match column.column_type() {
        _ if column.title().ends_with(']') || !column.title().parse().is_ok_and(is_new) => None,
        ColumnType::Boolean => Some(DataType::Boolean),
        ColumnType::Integer => Some(DataType::Integer),
        ColumnType::Number => Some(DataType::Real),
        _ => None,
    };
    data_type.map_or_else(|| column.title().to_owned(), |data_type| format!("{} [{data_type}]", column.title()))
}

fn sheet_cell(given: &Cell) -> Option<Cell> {
    let text = |text: &str| Cell::Text(cell::text(text, false).into());
    Some(match given {
        Cell::Null | Cell::Error(_) => return None,
        Cell::Boolean(truth) => Cell::Boolean(*truth),
        Cell::Integer(number) if fits_double(*number) => Cell::Number(*number as f64),
        Cell::Number(number) => Cell::Number(*number),
        Cell::Texts(items) => {
            text(&items.iter().map(|item| syntax::quote(item, &[";"])).collect::<Vec<_>>().join("; "))
        }
        other => text(&other.to_string()),
    })
}
