//! Which elements a row is about.

use foldhash::HashSet;
use psets_formats::sheet::Row;
use psets_ifc::{Element, Model, Units};

use super::Merge;
use super::columns::Columns;
use super::key::KeyIndex;
use super::remarks::{Remark, Remarks};
use crate::change::GuidIndex;
use crate::sheet::title;

/// A row's elements, and what was noticed in looking for them.
#[derive(Default)]
pub(super) struct Targets<'m> {
    pub(super) elements: Vec<Element<'m>>,
    pub(super) remarks: Remarks,
    /// Whether the row goes by a GlobalId that the model lacks. Its baseline decides how bad that is.
    pub(super) is_unknown: bool,
}

pub(super) enum Finder<'a, 'm> {
    ByGuid { index: GuidIndex<'m>, selected: Option<&'a HashSet<u64>> },
    ByKey(Box<KeyIndex<'a, 'm>>),
}

impl<'a, 'm> Finder<'a, 'm> {
    pub(super) fn new(model: &'m Model, merge: &'a Merge<'_>, key_unit: Option<&str>) -> Self {
        let selected = merge.selected.as_ref();
        if let Some(key) = &merge.key {
            let elements =
                model.all_elements().filter(|element| selected.is_none_or(|ids| ids.contains(&element.id())));
            return Self::ByKey(Box::new(KeyIndex::new(
                model,
                key,
                elements.collect(),
                merge.units.unwrap_or(Units::File),
                key_unit,
            )));
        }
        Self::ByGuid { index: GuidIndex::new(model), selected }
    }

    pub(super) fn find(&self, columns: &Columns<'_, 'm>, row: &Row) -> Targets<'m> {
        let (index, selected) = match self {
            Self::ByKey(index) => return index.find(columns, row),
            Self::ByGuid { index, selected } => (index, selected),
        };
        let key = columns.text(row, columns.key);
        let id = columns.id.and_then(|position| columns.text(row, position).trim_start_matches('#').parse().ok());
        let found = match index.find(&key, id, title::ID) {
            Ok(found) => found,
            Err(cause) => return Targets { remarks: vec![(columns.key, Remark::Fault(cause))], ..Targets::default() },
        };
        let elements = found.into_iter().filter(|element| selected.is_none_or(|ids| ids.contains(&element.id())));
        Targets { elements: elements.collect(), remarks: Vec::new(), is_unknown: found.is_none() }
    }
}
