//! The changes in what an element is tied to: its type, its places, its groups and what it is made of.

use std::sync::{PoisonError, RwLock};

use foldhash::{HashMap, HashSet};
use psets_core::entity::{self as ifc, Entity};
use psets_ifc::{Element, Model, Pairing};

use super::fields::{FieldChange, Readers, detail};
use super::pairs::Pair;

type Related = for<'m> fn(Element<'m>) -> Vec<Element<'m>>;

const TIES: [(&str, Related); 4] = [
    (".Type", |it| it.type_objects()),
    (".Group", |it| it.groups().collect()),
    (".Adjacent", |it| it.adjacent_spaces()),
    (".Connected", |it| it.connected().collect()),
];
/// One move often changes several of these in the same way, and is then listed under the first.
const PLACES: [(&str, Related); 4] = [
    (".Storey", |it| it.storeys()),
    (".Container", |it| it.containers()),
    (".Whole", |it| it.wholes()),
    (".Host", |it| it.hosts()),
];
/// These follow from the places, and are listed only where none of those tells of the change.
const FURTHER_PLACES: [(&str, Related); 4] = [
    (".Space", |it| it.spaces()),
    (".Building", |it| it.buildings()),
    (".Facility", |it| it.facilities()),
    (".Site", |it| it.sites()),
];

type Ties<'m> = Vec<(Readers<'m>, Related)>;

pub(super) struct Surroundings<'m> {
    pairing: Pairing<'m>,
    /// The ids of the older elements that the newer model still has.
    kept: HashSet<u64>,
    ties: Ties<'m>,
    places: Ties<'m>,
    /// Empty if no place has itself changed its name or its whole.
    further_places: Ties<'m>,
    material: Option<Readers<'m>>,
    /// By the ids of two sets of layers, profiles or constituents, which many elements share.
    make_ups: RwLock<HashMap<[u64; 2], Option<[String; 2]>>>,
}

impl<'m> Surroundings<'m> {
    pub(super) fn new(models: [&'m Model; 2], pairing: Pairing<'m>, pairs: &[Pair<'m>]) -> Self {
        let ties = |ties: [(&str, Related); 4]| -> Ties<'m> {
            ties.into_iter().filter_map(|(field, related)| Some((Readers::new(field, models)?, related))).collect()
        };
        let mut all = Self {
            pairing,
            kept: pairs.iter().filter_map(|pair| Some(pair.both()?[0].id())).collect(),
            ties: ties(TIES),
            places: ties(PLACES),
            further_places: ties(FURTHER_PLACES),
            material: Readers::new(".Material", models),
            make_ups: RwLock::default(),
        };
        let is_place =
            |it: &Element<'_>| it.is_a(ifc::IfcSpatialElement::TYPE) || it.is_a(ifc::IfcSpatialStructureElement::TYPE);
        let is_settled = |pair: &Pair<'m>| {
            pair.both().is_some_and(|both| both[0].name() == both[1].name() && all.changes(both).is_empty())
        };
        if pairs.iter().filter(|pair| pair.older().iter().chain(&pair.newer()).any(is_place)).all(is_settled) {
            all.further_places.clear();
        }
        all
    }

    pub(super) fn changes(&self, elements: [Element<'m>; 2]) -> Vec<FieldChange<'m>> {
        let mut changes: Vec<_> = self.ties.iter().filter_map(|tie| self.change(tie, elements)).collect();
        let first_place = changes.len();
        for change in self.places.iter().filter_map(|tie| self.change(tie, elements)) {
            if changes[first_place..].iter().all(|listed| listed.texts() != change.texts()) {
                changes.push(change);
            }
        }
        if changes.len() == first_place {
            changes.extend(self.further_places.iter().find_map(|tie| self.change(tie, elements)));
        }
        changes
    }

    /// Another name is a change, and so is another element of the same name. One that an export has merely given a new
    /// GlobalId is not: neither model then has both.
    fn change(
        &self,
        (readers, related): &(Readers<'m>, Related),
        elements: [Element<'m>; 2],
    ) -> Option<FieldChange<'m>> {
        let [before, after] = elements.map(related);
        let is_same = |(old, new): (&Element<'m>, &Element<'m>)| {
            self.pairing.older_of(*new) == Some(*old) && old.name() == new.name()
        };
        if before.len() == after.len() && before.iter().zip(&after).all(is_same) {
            return None;
        }
        readers.change(elements).or_else(|| {
            let were: HashSet<_> = after.iter().filter_map(|new| Some(self.pairing.older_of(*new)?.id())).collect();
            let stayed: HashSet<_> = before.iter().map(|old| old.id()).filter(|id| self.kept.contains(id)).collect();
            let guids = |all: &Vec<Element<'m>>| all.iter().map(|it| it.guid()).collect::<Vec<_>>().join("; ");
            let has_moved = were != stayed || before.len() != after.len();
            has_moved.then(|| readers.both(elements).with_detail([&before, &after].map(guids)))
        })
    }

    /// A change of a profile, a fraction or the like, which leaves the materials' names as they are.
    pub(super) fn make_up(&self, elements: [Element<'m>; 2]) -> Option<FieldChange<'m>> {
        // A usage only says where the layers or the profile lie, which is geometry.
        let set = |it: Element<'m>| {
            it.material_definitions().ok()?.into_iter().find(|it| !it.entity_name().contains("Usage"))
        };
        let (old, new) = (set(elements[0])?, set(elements[1])?);
        let known = self.make_ups.read().unwrap_or_else(PoisonError::into_inner).get(&[old.id(), new.id()]).cloned();
        let found = known.unwrap_or_else(|| {
            let found = new.difference_from(old).map(|difference| detail(&difference));
            self.make_ups.write().unwrap_or_else(PoisonError::into_inner).insert([old.id(), new.id()], found.clone());
            found
        })?;
        Some(self.material.as_ref()?.both(elements).with_detail(found))
    }
}
