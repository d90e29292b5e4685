//! What differs between two models: in their properties, or element by element.
//!
//! ```
//! use psets::compare::Comparison;
//! use psets::{Diagnostics, Model};
//!
//! let text = std::fs::read_to_string("../examples/plant.ifc")?;
//! let (older, newer) = (Model::from_bytes(text.clone())?, Model::from_bytes(text.replace("'Partition'", "'Screen'"))?);
//! let revision = Comparison::new().elements(&older, &newer, &mut Diagnostics::new())?;
//! assert_eq!(revision.to_string(), "0 added, 0 removed, 1 changed");
//! assert_eq!(revision.changes()[0].fields()[0].field(), ".Name");
//! # Ok::<(), psets::Error>(())
//! ```

mod fields;
#[cfg(feature = "jobs")]
pub(crate) mod json;
mod pairs;
mod properties;
mod surroundings;
mod totals;

use std::fmt;

use psets_ifc::{Difference, Element, Model, parallel};

pub use self::fields::FieldChange;
use self::pairs::Pair;
pub use self::properties::Differences;
pub use self::totals::{Quantity, Total};
use crate::query::{Field, Search, Selection};
use crate::text::counted;
use crate::{Diagnostics, Error};

/// The choices for a comparison.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    pub(crate) selection: Selection,
    key: Option<Field>,
}

/// What became of an element or a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Only the newer model has it.
    Added,
    /// Only the older model has it.
    Removed,
    /// Both have it, and it differs.
    Changed,
}

/// The elements that were added, removed or changed. It displays as `2 added, 1 removed, 14 changed`.
#[derive(Debug)]
pub struct Revision<'m> {
    models: [&'m Model; 2],
    changes: Vec<ElementChange<'m>>,
    /// All that were compared.
    pairs: Vec<Pair<'m>>,
    /// Whether a whole model has come or gone.
    whole: Option<Status>,
}

/// One element of a [`Revision`].
#[derive(Debug)]
pub struct ElementChange<'m> {
    pair: Pair<'m>,
    fields: Vec<FieldChange<'m>>,
}

impl Comparison {
    /// A comparison of all elements, paired by GlobalId.
    pub fn new() -> Self {
        Self::default()
    }

    /// Compares only the elements that are selected in either model.
    pub fn with_selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// Pairs elements by this field first, for models whose export has changed the GlobalIds.
    ///
    /// Elements that lack the field, or share its value with another of their entity, are paired by GlobalId, then by
    /// entity and name where that is clear, and then with an element that is alike in every field. A note says how many.
    pub fn with_key(self, key: Field) -> Self {
        Self { key: Some(key), ..self }
    }

    /// The properties that were added, removed or changed, inherited ones included.
    ///
    /// A note says how many elements also differ in ways that only [`elements`](Self::elements) lists.
    ///
    /// # Errors
    ///
    /// If the selection makes no sense, or no element has the key.
    pub fn properties<'m>(
        &self,
        older: &'m Model,
        newer: &'m Model,
        diagnostics: &mut Diagnostics,
    ) -> Result<Differences<'m>, Error> {
        let mut search = self.selection.search();
        let (pairs, fields) = self.pairs(older, newer, &mut search, diagnostics)?;
        search.finish(diagnostics)?;
        let others = parallel::map(&pairs, |pair| pair.both().is_none_or(|both| !fields.changes(both).is_empty()));
        match others.into_iter().filter(|differs| *differs).count() {
            0 => {}
            count => {
                let others =
                    format!("{} added, removed, or changed in more than properties", counted(count, "element"));
                diagnostics.push(crate::Diagnostic::note(others).advise("{} lists them", "elements"));
            }
        }
        let list = parallel::flat_map(&pairs, |pair| Difference::between(pair.older(), pair.newer()));
        Ok(Differences { list })
    }

    /// The elements that were added or removed, or that changed in their entity, attributes, type, place, materials,
    /// classifications, groups or properties.
    ///
    /// The order is that of the newer model, and then that of the elements that are gone.
    ///
    /// # Errors
    ///
    /// As [`properties`](Self::properties).
    pub fn elements<'m>(
        &self,
        older: &'m Model,
        newer: &'m Model,
        diagnostics: &mut Diagnostics,
    ) -> Result<Revision<'m>, Error> {
        let mut search = self.selection.search();
        let revision = self.revision([older, newer], &mut search, diagnostics)?;
        search.finish(diagnostics).map(|()| revision)
    }

    fn revision<'m>(
        &self,
        [older, newer]: [&'m Model; 2],
        search: &mut Search<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Revision<'m>, Error> {
        let (pairs, fields) = self.pairs(older, newer, search, diagnostics)?;
        let compare = |pair: &Pair<'m>| {
            let Some(both @ [old, new]) = pair.both() else {
                return Some(ElementChange { pair: *pair, fields: Vec::new() });
            };
            let mut fields = fields.changes(both);
            fields.extend(Difference::between(Some(old), Some(new)).into_iter().map(FieldChange::from));
            (!fields.is_empty()).then_some(ElementChange { pair: *pair, fields })
        };
        let changes = parallel::flat_map(&pairs, compare);
        diagnostics.extend([older, newer].into_iter().flat_map(Model::relation_warnings));
        Ok(Revision { models: [older, newer], changes, pairs, whole: None })
    }

    /// Of two revisions of a model in a delivery, or of the one model that has this status.
    #[cfg(feature = "jobs")]
    pub(crate) fn in_delivery<'m>(
        &self,
        models: &'m [std::sync::Arc<Model>],
        status: Status,
        search: &mut Search<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Revision<'m>, Error> {
        let model = &*models[0];
        if let Some(newer) = models.get(1) {
            return self.revision([model, newer], search, diagnostics);
        }
        let elements = search.elements(model, diagnostics)?.into_iter().filter(|it| pairs::stands_alone(*it));
        let pairs: Vec<_> = elements.map(if status == Status::Added { Pair::Added } else { Pair::Removed }).collect();
        let changes = pairs.iter().map(|pair| ElementChange { pair: *pair, fields: Vec::new() }).collect();
        Ok(Revision { models: [model; 2], changes, pairs, whole: Some(status) })
    }
}

impl Status {
    /// `added`, `removed` or `changed`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
        }
    }

    /// What became of the property.
    pub fn of(difference: Difference<'_>) -> Self {
        match (difference.before(), difference.after()) {
            (None, _) => Self::Added,
            (_, None) => Self::Removed,
            _ => Self::Changed,
        }
    }
}

fn write_counts(statuses: impl Iterator<Item = Status>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut counts = [0_usize; 3];
    statuses.for_each(|status| counts[status as usize] += 1);
    let [added, removed, changed] = counts;
    write!(f, "{added} added, {removed} removed, {changed} changed")
}

impl<'m> Revision<'m> {
    /// The older model and the newer one.
    pub fn models(&self) -> [&'m Model; 2] {
        self.models
    }

    /// The elements that differ.
    pub fn changes(&self) -> &[ElementChange<'m>] {
        &self.changes
    }

    /// How many of the compared elements are the same in both models.
    pub fn unchanged(&self) -> usize {
        self.pairs.len() - self.changes.len()
    }

    /// In a comparison of two deliveries: whether the whole model was added or removed. Both [models](Self::models) are
    /// then that one.
    pub fn whole(&self) -> Option<Status> {
        self.whole
    }
}

impl fmt::Display for Revision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_counts(self.changes.iter().map(ElementChange::status), f)
    }
}

impl<'m> ElementChange<'m> {
    /// Whether it was added, removed or changed.
    pub fn status(&self) -> Status {
        match self.pair {
            Pair::Added(_) => Status::Added,
            Pair::Removed(_) => Status::Removed,
            Pair::Both(_) => Status::Changed,
        }
    }

    /// The element in the newer model, or in the older one if it is gone.
    pub fn element(&self) -> Element<'m> {
        match self.pair {
            Pair::Added(element) | Pair::Removed(element) | Pair::Both([_, element]) => element,
        }
    }

    /// The element in the older model; `None` if it was added.
    pub fn older(&self) -> Option<Element<'m>> {
        self.pair.older()
    }

    /// What has changed. It is empty for an element that was added or removed.
    pub fn fields(&self) -> &[FieldChange<'m>] {
        &self.fields
    }
}
