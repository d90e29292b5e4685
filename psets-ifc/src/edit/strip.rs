//! Removing sets and properties by a test on their names, from one element or from the whole file.

use psets_core::entity::{Entity, IfcPropertyEnumeration, IfcPropertySetTemplate, IfcTable, IfcTimeSeries};

use super::draft::{Drafts, Outcome};
use super::fork::holder_counts;
use super::journal::Journal;
use super::log::{Action, Entry, Key, Target};
use super::plan::Planner;
use super::request::check_overrides;
use super::sweep::{mentions_of, used_by};
use super::{Change, ChangeKind, ChangeValue, Edit, Subject};
use crate::record::Record;
use crate::schema::{Link, Role};
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Element, Error, Model, Property};

/// What an edit removes that belongs to no element.
#[derive(Default)]
pub(super) struct Stripped<'m> {
    /// The log of each set that nothing holds.
    pub(super) unheld: Journal<Slot, Entry<'m>>,
    /// Templates, and the properties and their like that are in no set.
    pub(super) unattached: Journal<Slot, ()>,
    /// For each call that strips the whole file, whether it goes by the names of properties.
    pub(super) strips: Vec<bool>,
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
    /// sets of types and materials, sets that nothing holds, and the `IfcPropertySetTemplate`s of those names. Whatever
    /// only they used goes too. A property that is in no set counts as being in one without a name.
    ///
    /// [Saving](Self::check_rules) is refused if a record that may be such a set cannot be read.
    ///
    /// Returns how many times the model has such a set or template. A shared set counts once for each holder.
    pub fn remove_sets_everywhere(&mut self, test: impl Fn(&str) -> bool) -> usize {
        let model = self.model;
        let mut count: usize = model.all_elements().map(|element| self.drop_sets(element, &test)).sum();
        for set in unheld_sets(model).filter(|set| test(set.name())) {
            self.stripped.drop(set, Key::All);
            count += 1;
        }
        let templates = model.records.iter().filter(|record| is_template(*record));
        for template in templates.filter(|template| template.name().is_ok_and(|name| test(&name.unwrap_or_default()))) {
            self.stripped.unattached.push(template.slot, ());
            count += 1;
        }
        self.stripped.strips.push(false);
        count + if test("") { self.drop_unattached(&|_| true) } else { 0 }
    }

    /// Removes the properties whose set's name and own name pass a test from the whole file, also from the sets that
    /// nothing holds. A set goes with its last property. Sets that keep their values in attributes are left alone.
    ///
    /// Returns how many times the model has such a property. A shared one counts once for each holder.
    pub fn remove_properties_everywhere(&mut self, test: impl Fn(&str, &str) -> bool) -> usize {
        let (model, mut count) = (self.model, 0);
        model.all_elements().for_each(|element| count += self.drop_passing(element, &test));
        for set in unheld_sets(model) {
            for property in passing(set, &test) {
                self.stripped.drop(set, Key::Member(property.slot));
                count += 1;
            }
        }
        self.stripped.strips.push(true);
        let is_property = |record: Record<'_>| matches!(record.class().role, Role::Property(_));
        count
            + self.drop_unattached(&|it| {
                is_property(it) && test("", &model.graph.names[model.graph.name(it.slot) as usize])
            })
    }

    fn drop_passing(&mut self, element: Element<'m>, test: &impl Fn(&str, &str) -> bool) -> usize {
        let properties = element.own_sets().flat_map(|set| passing(set, test));
        let count = properties.map(|property| self.drop_property(element, property, Action::Drop)).count();
        self.drop_added(element, test);
        count
    }

    /// Drops the properties, enumerations, tables and time series that pass a test and that nothing uses.
    fn drop_unattached(&mut self, test: &dyn Fn(Record<'m>) -> bool) -> usize {
        let model = self.model;
        let holds_values = |record: Record<'_>| match record.class().role {
            Role::Property(_) => true,
            Role::Support | Role::Other => {
                [IfcPropertyEnumeration::TYPE, IfcTable::TYPE, IfcTimeSeries::TYPE].iter().any(|it| record.is_a(*it))
            }
            _ => false,
        };
        let mut is_open = vec![true; model.records.index.entries.len()];
        model.graph.all_members().for_each(|slot| is_open[slot as usize] = false);
        model
            .records
            .iter()
            .for_each(|it| is_open[it.slot as usize] = is_open[it.slot as usize] && holds_values(it) && test(it));
        if is_open.contains(&true) {
            used_by(model, |_| true, |slot| is_open[slot as usize])
                .into_iter()
                .for_each(|slot| is_open[slot as usize] = false);
        }
        let unused = (0..).zip(is_open).filter(|(_, is_open)| *is_open);
        unused.map(|(slot, _)| self.stripped.unattached.push(slot, ())).count()
    }

    /// Refuses to strip a file that may hold more of what is stripped than could be read.
    pub(super) fn check_stripping(&self) -> Result<(), Error> {
        if self.stripped.strips.is_empty() {
            return Ok(());
        }
        let (model, by_property) = (self.model, self.stripped.strips.contains(&true));
        let is_data = |role| matches!(role, Role::Set { .. } | Role::Property(_));
        let has_replaced_data = |record: Record<'_>| {
            let mut replaced = model.records.index.replaced.iter().filter(|entry| entry.id == record.id());
            replaced.any(|entry| is_data(model.records.classes[usize::from(entry.class())].role))
        };
        let may_hide = |record: Record<'_>| {
            let is_nameless = || record.name().ok().flatten().is_none();
            has_replaced_data(record)
                || match record.class().role {
                    Role::Set { .. } => by_property && record.check_syntax().is_err() || is_nameless(),
                    Role::Property(_) => by_property && is_nameless(),
                    _ => false,
                }
        };
        let mut unread = model.unread_records();
        if let Some((_, cause)) = unread.find(|(slot, _)| slot.is_some_and(|slot| may_hide(model.records.at(slot)))) {
            return Err(cause.about("what cannot be read cannot be stripped, so mend this record first"));
        }
        self.log.by_key.iter().try_for_each(|(object, entries)| check_overrides(Element::new(model, *object), entries))
    }
}

fn passing<'m>(set: Set<'m>, test: &impl Fn(&str, &str) -> bool) -> impl Iterator<Item = Property<'m>> {
    set.members().filter(move |property| property.attribute.is_none() && test(set.name(), property.name()))
}

fn is_template(record: Record<'_>) -> bool {
    record.class().entity == Some(IfcPropertySetTemplate::TYPE)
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
        self.unheld.push(slot, Entry { set: Target::Existing(slot), key, action: Action::Drop });
    }

    pub(super) fn changes(&self, model: &'m Model) -> Vec<Change<'m>> {
        let removed = |subject| Change::without_element(ChangeKind::Removed, subject);
        let mut changes = Vec::new();
        for (slot, draft) in self.unheld.by_key.values().flat_map(|entries| Drafts::new(model, entries).existing) {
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
        for record in self.unattached.by_key.keys().map(|slot| model.records.at(*slot)) {
            let name = record.name().ok().flatten().unwrap_or_default();
            changes.push(removed(if is_template(record) {
                Subject::Template { name }
            } else {
                Subject::Unattached { name }
            }));
        }
        changes
    }
}

impl Planner<'_> {
    /// Deletes the templates, and the relationships that gave a deleted set to no element.
    pub(super) fn strip(&mut self, stripped: &Stripped<'_>) {
        for &slot in stripped.unattached.by_key.keys() {
            // A later call may have made a property refer to a table.
            if is_template(self.model.records.at(slot)) { self.rewrite.delete(slot) } else { self.sweep.release(slot) }
        }
        if stripped.unheld.is_empty() {
            return;
        }
        let records = &self.model.records;
        let is_unheld = |id: u64| records.index.slot(id).is_some_and(|slot| stripped.unheld.by_key.contains_key(&slot));
        for record in
            records.iter().filter(|record| matches!(record.class().role, Role::Relation { link: Link::Set, .. }))
        {
            if mentions_of(record).any(|id| is_unheld(id) && self.rewrite.is_id_deleted(id)) {
                self.attacher.revisit(record.slot);
            }
        }
    }
}
