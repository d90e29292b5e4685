//! The result of comparing properties alone.

use std::fmt;

use psets_ifc::Difference;

use super::{FieldChange, Status, write_counts};
use crate::ElementRef;
use crate::table::{Cell, Column, ColumnType, Table};

/// The properties that differ between two models. It displays as `2 added, 1 removed, 14 changed`.
#[derive(Debug)]
pub struct Differences<'m> {
    pub(super) list: Vec<Difference<'m>>,
}

impl<'m> Differences<'m> {
    /// The differences, element by element. [`FieldChange`] turns one into text.
    pub fn as_slice(&self) -> &[Difference<'m>] {
        &self.list
    }

    /// A row for each difference, with its values as text.
    pub fn table(&self) -> Table {
        let titles = ["change", "guid", "id", "entity", "name", "set", "property", "before", "after"];
        let column = |title| Column::new(title, if title == "id" { ColumnType::Integer } else { ColumnType::Text });
        let mut table = Table::new(titles.map(column));
        for &difference in &self.list {
            let (ElementRef { guid, id, entity, name }, change) = (difference.element().into(), Status::of(difference));
            let element: [Cell; 5] = [change.name().into(), guid.into(), id.into(), entity.into(), name.into()];
            let texts = FieldChange::from(difference).texts().map(|text| Some(text).filter(|it| !it.is_empty()).into());
            table.push(
                element.into_iter().chain([difference.set(), difference.property()].map(Cell::from)).chain(texts),
            );
        }
        table
    }
}

impl fmt::Display for Differences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_counts(self.list.iter().copied().map(Status::of), f)
    }
}
