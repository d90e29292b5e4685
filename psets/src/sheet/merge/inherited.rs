//! Cells without a baseline that show a type's value, in a sheet that also changes that type.
//!
//! Such a row says what its element is to have. If the element followed its type, it would not have that, and applying
//! the sheet again would change it back. So it keeps the value, as its own.

use foldhash::HashSet;
use psets_formats::sheet::{Row, Tab};
use psets_ifc::Source;

use super::compare::Changed;
use super::held::Held;
use super::remarks::{Case, Findings, Remark};
use crate::change::Stage;
use crate::query::{FieldReader, Target};
use crate::sheet::baseline::{Hash, Names};

#[derive(Default)]
pub(super) struct Inherited<'a, 'm> {
    cells: Vec<(&'a Tab, &'a Row, Changed<'a, 'm>)>,
    /// What the sheet has changed on types, and on occurrences that inherited it, by their ids.
    changed: HashSet<(u64, Hash)>,
}

/// Whether the cell's value may be that of the element's type.
pub(super) fn may_be_inherited(cell: &Changed<'_, '_>) -> bool {
    let field = cell.column.reader.as_ref().map(FieldReader::field);
    match &cell.held {
        Held::Nothing | Held::InDoubt(_) => false,
        Held::Property(property) => property.source() == Source::Type && field.is_none_or(|it| it.links().is_empty()),
        Held::Field(_) => {
            field.is_some_and(|it| it.links().is_empty() && matches!(it.target(), Target::Classification(_)))
        }
    }
}

fn names(cell: &Changed<'_, '_>) -> Hash {
    cell.held.property().map_or(cell.column.hash, |held| Names::of_property(held.set(), held.name()).hash())
}

impl<'a, 'm> Inherited<'a, 'm> {
    pub(super) fn add(&mut self, tab: &'a Tab, row: &'a Row, cell: Changed<'a, 'm>) {
        self.cells.push((tab, row, cell));
    }

    pub(super) fn note_change(&mut self, cell: &Changed<'_, '_>) {
        if cell.element.is_type() || may_be_inherited(cell) {
            self.changed.insert((cell.element.id(), names(cell)));
        }
    }

    /// Call this when all other cells have been applied.
    pub(super) fn keep(self, editor: &mut Stage<'m>, findings: &mut Findings<'_>) {
        for (tab, row, cell) in self.cells {
            let is_changed = |id| self.changed.contains(&(id, names(&cell)));
            if is_changed(cell.element.id()) || !cell.element.type_object().is_some_and(|its| is_changed(its.id())) {
                continue;
            }
            let remark = match make_own(&cell, editor) {
                Ok(true) => Remark::Counted(Case::KeptAgainstType),
                Ok(false) => continue,
                Err(error) => Remark::Fault(error.cause().to_owned()),
            };
            findings.add_all(tab, row, vec![(cell.column.position, remark)]);
        }
    }
}

fn make_own<'m>(cell: &Changed<'_, 'm>, editor: &mut Stage<'m>) -> Result<bool, crate::Error> {
    match (cell.held.property(), &cell.column.reader, &cell.content) {
        (Some(held), ..) => Ok(editor.set_value(cell.element, held.set(), held.name(), &held.value()?)?),
        (None, Some(reader), Some(_)) => editor.put_dotted(cell.element, reader.field(), Some(&cell.shown)),
        _ => Ok(false),
    }
}
