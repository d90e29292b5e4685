//! Gives elements their new sets and their copies, and takes sets from them, each in the way that the file has it.

use std::collections::BTreeMap;

use foldhash::HashMap;
use psets_core::Release;
use psets_core::entity::{self as ifc, Entity};

use super::draft::NewSet;
use super::history::OwnerHistory;
use super::rewrite::{Original, Rewrite, position};
use super::syntax::{NULL, record, reference, references, string};
use crate::load::ObjectId;
use crate::record::Record;
use crate::schema::Role;
use crate::step::Token;
use crate::step::index::Slot;
use crate::{Element, Error, Model};

pub(super) struct Attacher<'m> {
    model: &'m Model,
    /// By the relationship, or the type object, that has to change.
    pending: BTreeMap<Slot, Pending>,
}

#[derive(Default)]
struct Pending {
    /// By the ids of an element and its set: what it gets instead.
    exchanges: HashMap<(u64, u64), Option<u64>>,
    /// A type object's new sets.
    added: Vec<u64>,
}

impl Pending {
    fn sets_of(&self, rewrite: &Rewrite<'_>, element: u64, sets: &[u64]) -> Vec<u64> {
        let exchanged = |set: &u64| self.exchanges.get(&(element, *set)).copied().unwrap_or(Some(*set));
        // A relationship may also list what is missing or is no element, and that must not keep a deleted set.
        let kept = sets.iter().filter_map(exchanged).filter(|set| !rewrite.is_id_deleted(*set));
        kept.chain(self.added.iter().copied()).collect()
    }
}

impl<'m> Attacher<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Self { model, pending: BTreeMap::new() }
    }

    /// Has an element hold another set in the place of `set`, or none.
    pub(super) fn exchange(&mut self, object: ObjectId, set: Record<'m>, instead: Option<u64>) {
        let (attachments, element) =
            (self.model.graph.attachments_from(object, set.slot), Element::<()>::new(self.model, object).id());
        // A material's or a profile's set names its holder itself, and goes with it.
        for held in attachments.iter().take_while(|it| it.set == set.slot).filter(|it| it.through != it.set) {
            self.pending.entry(held.through).or_default().exchanges.insert((element, set.id()), instead);
        }
    }

    /// Has a relationship forget the sets that are deleted, though it gives them to no element.
    pub(super) fn revisit(&mut self, relationship: Slot) {
        self.pending.entry(relationship).or_default();
    }

    pub(super) fn new_set(
        &mut self,
        rewrite: &mut Rewrite<'m>,
        history: &mut OwnerHistory,
        element: Element<'m>,
        set: &NewSet<'_, '_>,
        members: &[u64],
    ) -> Result<(), Error> {
        let (name, members, holder) = (string(set.name), references(members), reference(element.id()));
        let resource = match (element.record().class().role, self.model.release()) {
            (Role::Material, Release::Ifc2x3) => Some(ifc::IfcExtendedMaterialProperties::TYPE),
            (Role::Material, _) => Some(ifc::IfcMaterialProperties::TYPE),
            (Role::Profile, _) => Some(ifc::IfcProfileProperties::TYPE),
            _ => None,
        };
        if let Some(entity) = resource {
            let given = [
                ("Name", &*name),
                ("Properties", &members),
                ("ExtendedProperties", &members),
                ("Material", &holder),
                ("ProfileDefinition", &holder),
            ];
            return rewrite.compose(entity, &given).map(drop);
        }

        let (guid, history) = (rewrite.guid()?, history.of(rewrite, element)?);
        let entity = if set.quantities { ifc::IfcElementQuantity::TYPE } else { ifc::IfcPropertySet::TYPE };
        let given = [
            ("GlobalId", &*guid),
            ("OwnerHistory", &history),
            ("Name", &name),
            ("MethodOfMeasurement", &crate::check::method_of_measurement(set.name).map_or(NULL.to_vec(), string)),
            ("Quantities", &members),
            ("HasProperties", &members),
        ];
        let id = rewrite.compose(entity, &given)?;
        if element.is_type() {
            self.pending.entry(element.record().slot).or_default().added.push(id);
            return Ok(());
        }
        let given = [
            ("GlobalId", &*rewrite.guid()?),
            ("OwnerHistory", &history),
            ("RelatedObjects", &references(&[element.id()])),
            ("RelatingPropertyDefinition", &reference(id)),
        ];
        rewrite.compose(ifc::IfcRelDefinesByProperties::TYPE, &given).map(drop)
    }

    pub(super) fn finish(self, rewrite: &mut Rewrite<'m>) -> Result<(), Error> {
        for (slot, pending) in &self.pending {
            let through = self.model.records.at(*slot);
            let original = Original::new(through)?;
            if matches!(through.class().role, Role::Relation { .. }) {
                split(rewrite, &original, pending)?;
            } else {
                // A type of an entity that no release has is laid out like any other type.
                let any_type =
                    crate::schema::attribute(ifc::IfcTypeObject::TYPE, self.model.release(), "HasPropertySets");
                let list =
                    any_type.map_or_else(|| position(through, "HasPropertySets"), |list| Ok(list.position() as u8))?;
                let sets = pending.sets_of(rewrite, through.id(), &original.ids(list));
                rewrite.patch(*slot, list, if sets.is_empty() { NULL.to_vec() } else { references(&sets) });
            }
        }
        Ok(())
    }
}

/// Makes a relationship into one for each list of sets that its elements now have. Those whose list is as it was keep
/// the record.
fn split(rewrite: &mut Rewrite<'_>, original: &Original<'_>, pending: &Pending) -> Result<(), Error> {
    let relationship = original.record;
    let elements_at = position(relationship, "RelatedObjects")?;
    let sets_at = position(relationship, "RelatingPropertyDefinition")?;
    let (elements, sets) = (original.ids(elements_at), original.ids(sets_at));
    let mut groups: BTreeMap<(bool, Vec<u64>), Vec<u64>> = BTreeMap::new();
    for element in &elements {
        let own = pending.sets_of(rewrite, *element, &sets);
        if !own.is_empty() {
            groups.entry((own != sets, own)).or_default().push(*element);
        }
    }
    rewrite.delete(relationship.slot);
    for (index, ((differs, own), group)) in groups.into_iter().enumerate() {
        let mut patches = Vec::new();
        patches.extend((group != elements).then(|| (elements_at, references(&group))));
        patches.extend(differs.then(|| match original.token(sets_at) {
            Token::Reference(_) => (sets_at, reference(own[0])),
            _ => (sets_at, record("IfcPropertySetDefinitionSet", [references(&own)])),
        }));
        if index == 0 {
            rewrite.replace(relationship.slot, original.with(&mut patches));
        } else {
            rewrite.add_copy(original, patches)?;
        }
    }
    Ok(())
}
