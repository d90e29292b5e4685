//! Which cells of a data frame someone changed. A frame has no baselines, but it was taken from the model as it was before
//! the edit's earlier steps, and must not undo those.

use foldhash::{HashMap, HashSet};
use psets_formats::sheet::{Row, Tab};
use psets_ifc::Model;

use super::Merge;
use super::columns::Columns;
use super::compare::Comparer;
use super::find::Finder;
use super::remarks::Findings;
use super::restore::ModelNames;
use crate::Diagnostics;

/// By the number of each row that has an element, the positions of its cells that differ from the model.
#[derive(Default)]
pub(super) struct Touched(HashMap<usize, Vec<usize>>);

impl Touched {
    pub(super) fn of(merge: &Merge<'_>, tab: &Tab, model: &Model) -> Self {
        let (Some(header), unheard, none) = (tab.header(), &mut Diagnostics::new(), &HashSet::default()) else {
            return Self::default();
        };
        let columns = Columns::new(tab, header, merge, &ModelNames::new(model), &mut Findings::new("", unheard));
        let finder = Finder::new(model, merge, columns.key_unit.as_deref());
        let comparer = Comparer { merge, columns: &columns, repeated: none, types: none };
        // A title may name a property that only an earlier step has added.
        let unknown: Vec<_> = header.cells().map(|it| it.0).filter(|it| columns.value_index(*it).is_none()).collect();
        let differing = |row| {
            let targets = Some(finder.find(&columns, row)).filter(|targets| !targets.elements.is_empty())?;
            let compared = comparer.compare(row, targets);
            let changed = compared.changes.iter().map(|cell| cell.column.position);
            let refused = compared.remarks.iter().map(|remark| remark.0);
            Some((row.number(), changed.chain(refused).chain(unknown.iter().copied()).collect()))
        };
        Self(tab.rows().iter().filter_map(differing).collect())
    }

    pub(super) fn is_untouched(&self, row: &Row, position: usize) -> bool {
        self.0.get(&row.number()).is_some_and(|positions| !positions.contains(&position))
    }
}
