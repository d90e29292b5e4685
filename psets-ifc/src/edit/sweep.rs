//! Mends what refers to the records that change, and deletes what only they used.
//!
//! A *dependant* exists only for the sake of what refers to it: a property, a table, a unit, a supplier. A *remark* is a
//! dependant that exists for its subjects, to which it refers itself: the link from a set to a document. A remark on an
//! original holds for its copies too, and forgets a subject that is gone.
//!
//! Whatever a lost reference leads to is doubted, and so on from there. What any other record leads to is then kept.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use psets_core::Release;
use psets_core::entity::{self as ifc, Entity, EntityType};

use super::rewrite::{Original, Rewrite};
use super::syntax::{NULL, references};
use crate::load::Node;
use crate::record::Record;
use crate::schema::{self, Link, Role};
use crate::step::index::Slot;
use crate::step::{self, Token};
use crate::{Error, Model, parallel};

/// The remarks, with their subtypes, and the attributes in which they name their subjects.
const REMARKS: &[(EntityType, &[&str])] = &[
    (ifc::IfcAppliedValueRelationship::TYPE, &["ComponentOfTotal"]),
    (ifc::IfcApprovalActorRelationship::TYPE, &["Approval"]),
    (ifc::IfcApprovalPropertyRelationship::TYPE, &["ApprovedProperties"]),
    (ifc::IfcApprovalRelationship::TYPE, &["RelatedApproval", "RelatedApprovals"]),
    (ifc::IfcConstraintAggregationRelationship::TYPE, &["RelatingConstraint"]),
    (ifc::IfcConstraintClassificationRelationship::TYPE, &["ClassifiedConstraint"]),
    (ifc::IfcConstraintRelationship::TYPE, &["RelatedConstraints"]),
    (ifc::IfcDocumentInformation::TYPE, &["DocumentReferences"]),
    (ifc::IfcDocumentInformationRelationship::TYPE, &["RelatingDocument", "RelatedDocuments"]),
    (ifc::IfcExternalReferenceRelationship::TYPE, &["RelatedResourceObjects"]),
    (ifc::IfcLibraryInformation::TYPE, &["LibraryReference"]),
    (ifc::IfcOrganizationRelationship::TYPE, &["RelatedOrganizations"]),
    (ifc::IfcPropertyConstraintRelationship::TYPE, &["RelatedProperties"]),
    (ifc::IfcPropertyDependencyRelationship::TYPE, &["DependingProperty", "DependantProperty"]),
    (ifc::IfcReferencesValueDocument::TYPE, &["ReferencingValues"]),
    (ifc::IfcRelAggregates::TYPE, &["RelatedObjects"]),
    (ifc::IfcRelAssociates::TYPE, &["RelatedObjects"]),
    (ifc::IfcRelContainedInSpatialStructure::TYPE, &["RelatedElements"]),
    (ifc::IfcRelDeclares::TYPE, &["RelatedDefinitions"]),
    (ifc::IfcRelDefinesByTemplate::TYPE, &["RelatedPropertySets"]),
    (ifc::IfcResourceApprovalRelationship::TYPE, &["RelatedResourceObjects"]),
    (ifc::IfcResourceConstraintRelationship::TYPE, &["RelatedResourceObjects"]),
    (ifc::IfcTimeSeriesReferenceRelationship::TYPE, &["ReferencedTimeSeries"]),
];

/// All the geometry that the schemas let refer to a dependant, each with the supertype of what it refers to.
const GEOMETRIC_USERS: [(EntityType, EntityType); 2] = [
    (ifc::IfcLightSourceGoniometric::TYPE, ifc::IfcExternalReference::TYPE),
    (ifc::IfcMaterialDefinitionRepresentation::TYPE, ifc::IfcMaterial::TYPE),
];

/// The other dependants, with their subtypes.
const DEPENDANTS: &[EntityType] = &[
    ifc::IfcActorRole::TYPE,
    ifc::IfcAddress::TYPE,
    ifc::IfcApplication::TYPE,
    ifc::IfcAppliedValue::TYPE,
    ifc::IfcApproval::TYPE,
    ifc::IfcCalendarDate::TYPE,
    ifc::IfcClassification::TYPE,
    ifc::IfcClassificationNotation::TYPE,
    ifc::IfcClassificationNotationFacet::TYPE,
    ifc::IfcClassificationReference::TYPE,
    ifc::IfcConstraint::TYPE,
    ifc::IfcCoordinatedUniversalTimeOffset::TYPE,
    ifc::IfcDateAndTime::TYPE,
    ifc::IfcDerivedUnit::TYPE,
    ifc::IfcDerivedUnitElement::TYPE,
    ifc::IfcDimensionalExponents::TYPE,
    ifc::IfcDocumentElectronicFormat::TYPE,
    ifc::IfcDocumentReference::TYPE,
    ifc::IfcIrregularTimeSeriesValue::TYPE,
    ifc::IfcLibraryReference::TYPE,
    ifc::IfcLocalTime::TYPE,
    ifc::IfcMaterial::TYPE,
    ifc::IfcMaterialDefinition::TYPE,
    ifc::IfcMaterialLayer::TYPE,
    ifc::IfcMaterialLayerSet::TYPE,
    ifc::IfcMaterialLayerSetUsage::TYPE,
    ifc::IfcMaterialList::TYPE,
    ifc::IfcMaterialUsageDefinition::TYPE,
    ifc::IfcMeasureWithUnit::TYPE,
    ifc::IfcMonetaryUnit::TYPE,
    ifc::IfcNamedUnit::TYPE,
    ifc::IfcOrganization::TYPE,
    ifc::IfcOwnerHistory::TYPE,
    ifc::IfcPerson::TYPE,
    ifc::IfcPersonAndOrganization::TYPE,
    ifc::IfcPhysicalQuantity::TYPE,
    ifc::IfcProperty::TYPE,
    ifc::IfcPropertyEnumeration::TYPE,
    ifc::IfcPropertyTemplateDefinition::TYPE,
    ifc::IfcReference::TYPE,
    ifc::IfcTable::TYPE,
    ifc::IfcTableColumn::TYPE,
    ifc::IfcTableRow::TYPE,
    ifc::IfcTimeSeries::TYPE,
    ifc::IfcTimeSeriesValue::TYPE,
];

/// The positions of a dependant's subjects, of which only a remark has any; `None` for a record that is no dependant.
fn subjects(record: Record<'_>) -> Option<&'static [u8]> {
    static BY_ENTITY: [OnceLock<Vec<Option<Vec<u8>>>>; Release::ALL.len()] = [const { OnceLock::new() }; _];
    let release = record.records.release;
    let of = |class: &schema::Class| {
        let remark = REMARKS.iter().find(|(entity, _)| class.is_a(*entity));
        let positions = |names: &[&str]| names.iter().filter_map(|it| Some(class.attribute(it)?.position)).collect();
        let other = || DEPENDANTS.iter().any(|entity| class.is_a(*entity)).then(Vec::new);
        remark.map(|(_, names)| positions(names)).or_else(other)
    };
    let all = BY_ENTITY[release as usize].get_or_init(|| schema::classes(release).iter().map(of).collect());
    all[record.class().entity?.index()].as_deref()
}

/// Whether it says something of other records, as the link from a set to its classification does.
pub(crate) fn is_remark(record: Record<'_>) -> bool {
    subjects(record).is_some_and(|positions| !positions.is_empty())
}

/// The ids that a record refers to.
pub(crate) fn mentions_of(record: Record<'_>) -> impl Iterator<Item = u64> {
    step::references_of(record.home().0, record.start())
}

/// Visits the records that this one keeps in use. A remark does not keep its subjects, but a project keeps the
/// templates that it declares, and related documents stay or go together.
fn each_use(record: Record<'_>, mut visit: impl FnMut(Slot)) {
    let visit = |id| record.records.index.slot(id).into_iter().for_each(&mut visit);
    let keeps = || [ifc::IfcRelDeclares::TYPE, ifc::IfcDocumentInformationRelationship::TYPE].map(|it| record.is_a(it));
    let positions = subjects(record).filter(|it| !it.is_empty() && !keeps().contains(&true));
    match positions.and_then(|positions| Some((positions, Original::new(record).ok()?))) {
        Some((subjects, original)) => {
            let others = (0..original.len().min(u8::MAX.into()) as u8).filter(|at| !subjects.contains(at));
            others.flat_map(|position| original.ids(position)).for_each(visit);
        }
        None => mentions_of(record).for_each(visit),
    }
}

/// Those `wanted` records that one of the `users` keeps in use. They may repeat.
pub(super) fn used_by(
    model: &Model,
    users: impl Fn(Slot) -> bool + Sync,
    wanted: impl Fn(Slot) -> bool + Sync,
) -> Vec<Slot> {
    parallel::gather(model.records.index.entries.len(), &|slots, found| {
        for slot in slots.start as Slot..slots.end as Slot {
            if !matches!(model.graph.node(slot), Node::Simple { .. }) && users(slot) {
                each_use(model.records.at(slot), |used| found.extend(wanted(used).then_some(used)));
            }
        }
    })
}

pub(super) struct Sweep<'m> {
    model: &'m Model,
    /// By an original's id: each copy, with whether the original's attached table holds for it.
    copies: HashMap<u64, Vec<(u64, bool)>>,
    /// The properties that stay, and lose their attached table.
    detached: HashSet<u64>,
    /// By a relationship: the elements that leave it.
    leaving: HashMap<Slot, HashSet<u64>>,
    /// The records that go unless something still uses them.
    released: Vec<Slot>,
}

impl<'m> Sweep<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let (copies, detached, leaving, released) = Default::default();
        Self { model, copies, detached, leaving, released }
    }

    /// By slot, how many records of the file hold each property.
    pub(super) fn uses(&self) -> Vec<u32> {
        let (records, graph) = (&self.model.records, &self.model.graph);
        let mut uses = vec![0; records.index.entries.len()];
        graph.all_members().for_each(|slot| uses[slot as usize] += 1);
        // The graph lacks the members of a set that cannot be read.
        let holds_others = |record: &Record<'_>| match graph.node(record.slot) {
            Node::Group { start, end, .. } => start == end,
            _ => record.class().entity == Some(ifc::IfcRelOverridesProperties::TYPE),
        };
        let held = records.iter().filter(holds_others).flat_map(mentions_of);
        held.filter_map(|id| records.index.slot(id)).for_each(|slot| uses[slot as usize] += 1);
        uses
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

    /// Has a dependant deleted if nothing uses it in the end.
    pub(super) fn release(&mut self, record: Slot) {
        self.released.push(record);
    }

    pub(super) fn finish(mut self, rewrite: &mut Rewrite<'m>) -> Result<(), Error> {
        let records = &self.model.records;
        let mut has_deletion = false;
        for (slot, body) in &rewrite.changed {
            let kept: HashSet<u64> = body.iter().flat_map(|body| step::references(body)).collect();
            let lost = mentions_of(records.at(*slot)).filter(|id| !kept.contains(id)).filter_map(|id| records.get(id));
            // A set does not use the material that it describes.
            let is_set = matches!(records.at(*slot).class().role, Role::Set { .. });
            let is_holder = |lost: &Record<'_>| is_set && matches!(lost.class().role, Role::Material);
            self.released.extend(lost.filter(|it| subjects(*it).is_some() && !is_holder(it)).map(|lost| lost.slot));
            has_deletion |= body.is_none();
        }
        let is_idle = self.copies.is_empty() && self.detached.is_empty() && self.leaving.is_empty();
        if is_idle && self.released.is_empty() && !has_deletion {
            return Ok(());
        }
        let remarks: Vec<_> = records.iter().filter(|record| is_remark(*record)).collect();
        self.unused(rewrite, &remarks).into_iter().for_each(|slot| rewrite.delete(slot));
        remarks.into_iter().try_for_each(|remark| self.mend(rewrite, remark))
    }

    /// What a remark lists at one position once the edit is done.
    fn listed(&self, rewrite: &Rewrite<'m>, remark: &Original<'m>, position: u8) -> Vec<u64> {
        let (before, leaving) = (remark.ids(position), self.leaving.get(&remark.record.slot));
        let is_table = attaches_table(remark.record);
        let is_lost = |id: &u64| {
            rewrite.is_id_deleted(*id)
                || leaving.is_some_and(|leaving| leaving.contains(id))
                || is_table && self.detached.contains(id)
        };
        let mut after: Vec<_> = before.iter().copied().filter(|id| !is_lost(id)).collect();
        if matches!(remark.token(position), Token::List(_)) {
            let copies = before.iter().filter_map(|id| self.copies.get(id)).flatten();
            after.extend(copies.filter(|(_, with_table)| *with_table || !is_table).map(|(copy, _)| copy));
        }
        after
    }

    /// The dependants that have lost their last use.
    fn unused(&mut self, rewrite: &Rewrite<'m>, remarks: &[Record<'m>]) -> Vec<Slot> {
        let (model, records, mut pending) = (self.model, &self.model.records, std::mem::take(&mut self.released));
        // By a dependant, the remarks on it. A remark on anything else that stays is not in doubt.
        let mut remarks_on: HashMap<Slot, Vec<Slot>> = HashMap::default();
        for remark in remarks.iter().filter_map(|remark| Original::new(*remark).ok()) {
            let positions = subjects(remark.record).unwrap_or_default().iter();
            let left: Vec<_> = positions.clone().flat_map(|at| self.listed(rewrite, &remark, *at)).collect();
            let dependant = |id: &u64| records.get(*id).filter(|it| subjects(*it).is_some()).map(|it| it.slot);
            match left.iter().map(dependant).collect::<Option<Vec<_>>>() {
                Some(left) if left.is_empty() && positions.clone().any(|at| !remark.ids(*at).is_empty()) => {
                    pending.push(remark.record.slot);
                }
                Some(left) => {
                    left.into_iter().for_each(|it| remarks_on.entry(it).or_default().push(remark.record.slot))
                }
                None => {}
            }
        }
        let onward = |slot: Slot| {
            let mut next = Vec::new();
            if !matches!(model.graph.node(slot), Node::Simple { .. }) {
                each_use(records.at(slot), |used| next.push(used));
            }
            next.extend(remarks_on.get(&slot).map_or(&[][..], Vec::as_slice));
            next
        };

        let mut is_changed = vec![false; records.index.entries.len()];
        rewrite.changed.keys().for_each(|slot| is_changed[*slot as usize] = true);
        let (mut is_doubted, mut doubted) = (vec![false; is_changed.len()], Vec::new());
        while let Some(slot) = pending.pop() {
            // A record that the edit itself has changed was meant to stay.
            if !is_doubted[slot as usize] && !is_changed[slot as usize] && subjects(records.at(slot)).is_some() {
                is_doubted[slot as usize] = true;
                doubted.push(slot);
                pending.extend(onward(slot));
            }
        }
        if doubted.is_empty() {
            return doubted;
        }

        let is_user = |slot: Slot| !is_doubted[slot as usize] && !is_changed[slot as usize];
        pending = used_by(model, is_user, |slot| is_doubted[slot as usize]);
        pending.extend(remarks_on.iter().filter(|(it, _)| !is_doubted[**it as usize]).flat_map(|(_, on_it)| on_it));
        let mut ids: Vec<_> = rewrite.changed.values().flatten().flat_map(|body| step::references(body)).collect();
        ids.extend(step::references(&rewrite.added));
        for (user, used) in GEOMETRIC_USERS {
            if doubted.iter().any(|slot| records.at(*slot).is_a(used)) {
                let users = records.classified(|class| class.is_a(user).then_some(()));
                users.for_each(|(slot, ())| ids.extend(mentions_of(records.at(slot))));
            }
        }
        pending.extend(ids.into_iter().filter_map(|id| records.index.slot(id)));
        while let Some(slot) = pending.pop() {
            if std::mem::take(&mut is_doubted[slot as usize]) {
                pending.extend(onward(slot));
            }
        }
        doubted.retain(|slot| is_doubted[*slot as usize]);
        doubted
    }

    /// Has a remark list the copies of its subjects, and nothing that is gone.
    fn mend(&self, rewrite: &mut Rewrite<'m>, remark: Record<'m>) -> Result<(), Error> {
        let concerns =
            |id: u64| self.copies.contains_key(&id) || self.detached.contains(&id) || rewrite.is_id_deleted(id);
        if rewrite.is_deleted(remark.slot)
            || !self.leaving.contains_key(&remark.slot) && !mentions_of(remark).any(concerns)
        {
            return Ok(());
        }
        let (original, mut patches) = (Original::new(remark)?, Vec::new());
        for attribute in remark.class().all {
            match self.listed(rewrite, &original, attribute.position) {
                after if after == original.ids(attribute.position) => {}
                after if !after.is_empty() => patches.push((attribute.position, references(&after))),
                _ if attribute.is_optional() => patches.push((attribute.position, NULL.to_vec())),
                _ => {
                    rewrite.delete(remark.slot);
                    return Ok(());
                }
            }
        }
        if !patches.is_empty() {
            rewrite.replace(remark.slot, original.with(&mut patches));
        }
        Ok(())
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
