//! What refers to sets and properties, and what they refer to.
//!
//! A classification, a template or a constraint of an original holds for its copies too, and forgets a deleted one. An
//! enumeration, a table, a date or a classification reference that nothing uses any more is deleted.

use foldhash::{HashMap, HashSet};
use psets_core::entity::{self as ifc, Entity, EntityType};

use super::rewrite::{Original, Rewrite};
use super::syntax::{mentions, references};
use crate::load::Node;
use crate::record::Record;
use crate::schema::{Form, Link, Role};
use crate::step::Token;
use crate::step::index::Slot;
use crate::{Error, Model};

/// The relationships that may name a set or a property, beside those that attach sets to elements.
const ANNOTATIONS: &[EntityType] = &[
    ifc::IfcApprovalPropertyRelationship::TYPE,
    ifc::IfcExternalReferenceRelationship::TYPE,
    ifc::IfcPropertyConstraintRelationship::TYPE,
    ifc::IfcPropertyDependencyRelationship::TYPE,
    ifc::IfcRelAssociates::TYPE,
    ifc::IfcRelAssociatesAppliedValue::TYPE,
    ifc::IfcRelAssociatesApproval::TYPE,
    ifc::IfcRelAssociatesClassification::TYPE,
    ifc::IfcRelAssociatesConstraint::TYPE,
    ifc::IfcRelAssociatesDocument::TYPE,
    ifc::IfcRelAssociatesLibrary::TYPE,
    ifc::IfcRelAssociatesProfileProperties::TYPE,
    ifc::IfcRelDeclares::TYPE,
    ifc::IfcRelDefinesByTemplate::TYPE,
    ifc::IfcResourceApprovalRelationship::TYPE,
    ifc::IfcResourceConstraintRelationship::TYPE,
];

/// The records that exist only for the sake of what refers to them.
const DEPENDANTS: &[EntityType] = &[
    ifc::IfcCalendarDate::TYPE,
    ifc::IfcClassification::TYPE,
    ifc::IfcClassificationReference::TYPE,
    ifc::IfcComplexPropertyTemplate::TYPE,
    ifc::IfcCoordinatedUniversalTimeOffset::TYPE,
    ifc::IfcDateAndTime::TYPE,
    ifc::IfcLocalTime::TYPE,
    ifc::IfcMetric::TYPE,
    ifc::IfcPropertyEnumeration::TYPE,
    ifc::IfcSimplePropertyTemplate::TYPE,
    ifc::IfcTable::TYPE,
    ifc::IfcTableColumn::TYPE,
    ifc::IfcTableRow::TYPE,
];

pub(super) struct Sweep<'m> {
    model: &'m Model,
    /// By an original's id: each copy, with whether the original's attached table holds for it.
    copies: HashMap<u64, Vec<(u64, bool)>>,
    /// The properties that stay, and lose their attached table.
    detached: HashSet<u64>,
    /// By a relationship: the elements that leave it.
    leaving: HashMap<Slot, HashSet<u64>>,
    /// The [`DEPENDANTS`] that have lost a use.
    released: Vec<Slot>,
}

fn is_one_of(record: Record<'_>, entities: &[EntityType]) -> bool {
    record.class().entity.is_some_and(|entity| entities.contains(&entity))
}

/// Whether it is a relationship that says something of a set or a property.
pub(crate) fn is_annotation(record: Record<'_>) -> bool {
    matches!(record.class().role, Role::Other | Role::Relation { .. }) && is_one_of(record, ANNOTATIONS)
}

/// The ids that a record seems to refer to.
pub(crate) fn mentions_of(record: Record<'_>) -> impl Iterator<Item = u64> {
    let span = record.span();
    mentions(&record.records.bytes[span.start + 1..span.end])
}

impl<'m> Sweep<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let (copies, detached, leaving, released) = Default::default();
        Self { model, copies, detached, leaving, released }
    }

    /// By slot, how many records of the file hold each property.
    pub(super) fn uses(&self) -> Result<Vec<u32>, Error> {
        let records = &self.model.records;
        let mut uses = vec![0; records.index.entries.len()];
        self.model.graph.all_members().for_each(|slot| uses[slot as usize] += 1);
        for overrides in records.iter().filter(|it| is_one_of(*it, &[ifc::IfcRelOverridesProperties::TYPE])) {
            let listed =
                overrides.named("OverridingProperties")?.items().filter_map(|item| records.get(item.reference()?));
            listed.for_each(|property| uses[property.slot as usize] += 1);
        }
        Ok(uses)
    }

    pub(super) fn copied(&mut self, original: u64, copy: u64, with_table: bool) {
        self.copies.entry(original).or_default().push((copy, with_table));
    }

    pub(super) fn detach_table(&mut self, property: Record<'m>) {
        if self.model.graph.tables.contains_key(&property.slot) {
            self.detached.insert(property.id());
        }
    }

    /// Takes an element out of a relationship, which is deleted if that leaves it without any.
    pub(super) fn leave(&mut self, relationship: Slot, element: u64) {
        self.leaving.entry(relationship).or_default().insert(element);
    }

    /// Has a record deleted, with its own dependants, if nothing refers to it in the end.
    pub(super) fn release(&mut self, record: Record<'_>) {
        self.released.extend(is_one_of(record, DEPENDANTS).then_some(record.slot));
    }

    pub(super) fn finish(mut self, rewrite: &mut Rewrite<'m>) -> Result<(), Error> {
        let has_work = !self.copies.is_empty() || !self.detached.is_empty() || !self.leaving.is_empty();
        if has_work || rewrite.changed.values().any(Option::is_none) {
            let mut annotations = self.model.records.iter().filter(|record| is_annotation(*record));
            annotations.try_for_each(|record| self.annotation(rewrite, record))?;
        }
        self.release_from_changed(rewrite);
        self.delete_dependants(rewrite);
        Ok(())
    }

    fn annotation(&self, rewrite: &mut Rewrite<'m>, record: Record<'m>) -> Result<(), Error> {
        let leaving = self.leaving.get(&record.slot);
        let is_gone = |id: u64| rewrite.is_id_deleted(id) || leaving.is_some_and(|leaving| leaving.contains(&id));
        if !mentions_of(record).any(|id| self.copies.contains_key(&id) || self.detached.contains(&id) || is_gone(id)) {
            return Ok(());
        }
        let original = Original::new(record)?;
        let is_table = attaches_table(record);
        let (mut patches, mut void) = (Vec::new(), false);
        for position in 0..original.len().min(u8::MAX.into()) as u8 {
            let before = original.ids(position);
            let lost = |id: &u64| is_gone(*id) || is_table && self.detached.contains(id);
            let mut after: Vec<_> = before.iter().copied().filter(|id| !lost(id)).collect();
            if matches!(original.token(position), Token::List(_)) {
                let copies = before.iter().filter_map(|id| self.copies.get(id)).flatten();
                after.extend(copies.filter(|(_, with_table)| *with_table || !is_table).map(|(copy, _)| copy));
            }
            if after != before {
                void |= after.is_empty();
                patches.push((position, references(&after)));
            }
        }
        if void {
            rewrite.delete(record.slot);
        } else if !patches.is_empty() {
            rewrite.replace(record.slot, original.with(&mut patches));
        }
        Ok(())
    }

    /// Releases the enumerations, tables, dates and templates of the records that are replaced or deleted.
    fn release_from_changed(&mut self, rewrite: &Rewrite<'m>) {
        let records = &self.model.records;
        for owner in rewrite.changed.keys().map(|slot| records.at(*slot)) {
            let role = owner.class().role;
            let owns_all = role == Role::Property(Form::Enumerated)
                || attaches_table(owner)
                || is_one_of(owner, &[ifc::IfcPropertySetTemplate::TYPE]);
            if owns_all || role == Role::Property(Form::Reference) {
                // Any other target of a reference is a value in its own right, like a material.
                let owned = mentions_of(owner).filter_map(|id| records.get(id));
                owned
                    .filter(|owned| owns_all || super::date::is_date_record(*owned))
                    .for_each(|owned| self.release(owned));
            }
        }
    }

    fn delete_dependants(self, rewrite: &mut Rewrite<'m>) {
        let (model, mut pending) = (self.model, self.released);
        if pending.is_empty() {
            return;
        }
        let dependant = |id: u64| Some(model.records.get(id).filter(|record| is_one_of(*record, DEPENDANTS))?.slot);
        let may_refer = |record: &Record<'_>| {
            !matches!(model.graph.node(record.slot), Node::Simple { .. } | Node::Group { .. })
                && !matches!(record.class().role, Role::Relation { link: Link::Set, .. })
        };
        let unchanged =
            model.records.iter().filter(may_refer).filter(|record| !rewrite.changed.contains_key(&record.slot));
        // A new record's own id is mentioned too, and is no record of the model.
        let new = rewrite.changed.values().flatten().chain([&rewrite.added]).flat_map(|text| mentions(text));
        let mut uses: HashMap<Slot, usize> = HashMap::default();
        unchanged
            .flat_map(mentions_of)
            .chain(new)
            .filter_map(dependant)
            .for_each(|slot| *uses.entry(slot).or_default() += 1);

        while let Some(slot) = pending.pop() {
            // A record that the edit itself has changed was meant to stay.
            if uses.get(&slot).is_none_or(|count| *count == 0) && !rewrite.changed.contains_key(&slot) {
                rewrite.delete(slot);
                for used in mentions_of(model.records.at(slot)).filter_map(dependant) {
                    uses.entry(used).and_modify(|count| *count -= 1);
                    pending.push(used);
                }
            }
        }
    }
}

/// Whether it is a relationship whose constraint is an `IfcMetric` that holds an `IfcTable`.
fn attaches_table(record: Record<'_>) -> bool {
    fn follow<'m>(from: Record<'m>, attribute: &str, entity: EntityType) -> Option<Record<'m>> {
        from.records.get(from.named(attribute).ok()?.reference()?).filter(|target| target.is_a(entity))
    }
    matches!(record.class().role, Role::Relation { link: Link::Constraint, .. })
        && follow(record, "RelatingConstraint", ifc::IfcMetric::TYPE)
            .and_then(|metric| follow(metric, "DataValue", ifc::IfcTable::TYPE))
            .is_some()
}
