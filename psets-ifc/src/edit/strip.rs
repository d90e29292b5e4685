//! Removing sets and properties by a test on their names, from one element or from the whole file.

use std::collections::{BTreeMap, BTreeSet};

use psets_core::entity::{Entity, IfcPropertySetTemplate};

use super::draft::{Drafts, Outcome};
use super::fork::holder_counts;
use super::log::{Action, Entry, Key, Target};
use super::plan::Planner;
use super::sweep::mentions_of;
use super::{Change, ChangeKind, ChangeValue, Edit, Subject};
use crate::record::Record;
use crate::schema::{Link, Role};
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Element, Error, Model};

/// What an edit removes that belongs to no element.
#[derive(Default)]
pub(super) struct Stripped<'m> {
    /// The log of each set that nothing holds.
    pub(super) unheld: BTreeMap<Slot, Vec<Entry<'m>>>,
    templates: BTreeSet<Slot>,
}

/// By a test on names.
impl<'m> Edit<'m> {
    /// Removes those of an element's own sets whose names pass a test. Returns how many of them the model has.
    ///
    /// # Errors
    ///
    /// If the element is of another model.
    pub fn remove_sets<E>(&mut self, element: Element<'m, E>, test: impl Fn(&str) -> bool) -> Result<usize, Error> {
        Ok(self.drop_sets(self.holder(element)?, &test))
    }

    /// Removes the sets whose names pass a test from the whole file, so that nothing of them remains. That includes the
    /// sets of types and materials, sets that nothing holds, and the `IfcPropertySetTemplate`s of those names.
    ///
    /// Returns how many times the model has such a set or template. A shared set counts once for each holder.
    pub fn remove_sets_everywhere(&mut self, test: impl Fn(&str) -> bool) -> usize {
        let model = self.model;
        let mut count = model.all_elements().map(|element| self.drop_sets(element, &test)).sum();
        for set in unheld_sets(model).filter(|set| test(set.name())) {
            self.stripped.drop(set, Key::All);
            count += 1;
        }
        let templates =
            model.records.iter().filter(|record| record.class().entity == Some(IfcPropertySetTemplate::TYPE));
        for template in templates.filter(|template| template.name().is_ok_and(|name| test(&name.unwrap_or_default()))) {
            self.stripped.templates.insert(template.slot);
            count += 1;
        }
        count
    }

    /// Removes the properties whose set's name and own name pass a test from the whole file, also from the sets that
    /// nothing holds. A set goes with its last property. Sets that keep their values in attributes are left alone.
    ///
    /// Returns how many times the model has such a property. A shared one counts once for each holder.
    pub fn remove_properties_everywhere(&mut self, test: impl Fn(&str, &str) -> bool) -> usize {
        let (model, mut count) = (self.model, 0);
        let passing = |set: Set<'m>| {
            let test = &test;
            set.members().filter(move |property| property.attribute.is_none() && test(set.name(), property.name()))
        };
        for element in model.all_elements() {
            for property in element.own_sets().flat_map(passing) {
                self.drop_property(element, property, Action::Drop);
                count += 1;
            }
            self.drop_added(element, &test);
        }
        for set in unheld_sets(model) {
            for property in passing(set) {
                self.stripped.drop(set, Key::Member(property.slot));
                count += 1;
            }
        }
        count
    }
}

fn unheld_sets(model: &Model) -> impl Iterator<Item = Set<'_>> {
    let holders = holder_counts(model);
    let is_unheld = move |record: &Record<'_>| {
        matches!(record.class().role, Role::Set { .. }) && holders[record.slot as usize] == 0
    };
    model.records.iter().filter(is_unheld).map(|record| crate::check::unattached(model, record.slot))
}

impl<'m> Stripped<'m> {
    fn drop(&mut self, set: Set<'m>, key: Key) {
        let slot = set.attachment.set;
        self.unheld.entry(slot).or_default().push(Entry { set: Target::Existing(slot), key, action: Action::Drop });
    }

    pub(super) fn changes(&self, model: &'m Model) -> Vec<Change<'m>> {
        let removed = |subject| Change::without_element(ChangeKind::Removed, subject);
        let mut changes = Vec::new();
        for (slot, draft) in self.unheld.values().flat_map(|entries| Drafts::new(model, entries).existing) {
            let set = crate::check::unattached(model, slot);
            if draft.emptied {
                changes.push(removed(Subject::Set { name: set.name().into() }));
                continue;
            }
            for property in set.members().filter(|property| draft.member(property.slot) == Outcome::Dropped) {
                let subject = Subject::Property { set: set.name().into(), name: property.name().into() };
                changes.push(Change { before: Some(ChangeValue::of(property)), ..removed(subject) });
            }
        }
        let names = self.templates.iter().map(|slot| model.records.at(*slot).name().ok().flatten().unwrap_or_default());
        changes.extend(names.map(|name| removed(Subject::Template { name })));
        changes
    }
}

impl Planner<'_> {
    /// Deletes the templates, and the relationships that gave a deleted set to no element.
    pub(super) fn strip(&mut self, stripped: &Stripped<'_>) {
        stripped.templates.iter().for_each(|template| self.rewrite.delete(*template));
        if stripped.unheld.is_empty() {
            return;
        }
        let records = &self.model.records;
        let is_unheld = |id: u64| records.index.slot(id).is_some_and(|slot| stripped.unheld.contains_key(&slot));
        for record in
            records.iter().filter(|record| matches!(record.class().role, Role::Relation { link: Link::Set, .. }))
        {
            if mentions_of(record).any(|id| is_unheld(id) && self.rewrite.is_id_deleted(id)) {
                self.attacher.revisit(record.slot);
            }
        }
    }
}
