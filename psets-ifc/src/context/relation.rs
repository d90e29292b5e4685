//! How objects are related to each other: parts and wholes, places, openings, groups and types.

use std::iter::successors;

use foldhash::{HashMap, HashSet};
use psets_core::entity::{
    Entity, IfcBuilding, IfcBuildingStorey, IfcSpace, IfcSpatialElement, IfcSpatialStructureElement, IfcSystem, IfcZone,
};

use super::Association;
use crate::step::index::Slot;
use crate::{Element, Error, Model, limits};

/// A relationship between two objects, of which one is the parent and the other the child.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// `IfcRelAggregates`: the child is a part of the parent, as a flight is of a stair.
    Aggregation,
    /// `IfcRelNests`: the child is attached to the parent, as a port is to a pipe. The children are in order.
    Nesting,
    /// `IfcRelContainedInSpatialStructure`: the child is in the parent, which is a site, building, storey or space.
    Containment,
    /// `IfcRelVoidsElement`: the child is an opening in the parent.
    Voiding,
    /// `IfcRelFillsElement`: the child, such as a door, fills the opening that is its parent.
    Filling,
    /// `IfcRelAssignsToGroup`: the child is a member of the parent, which is a group, a system or a zone.
    Grouping,
    /// `IfcRelDefinesByType`: the child is an occurrence of the parent, which is a type object.
    Typing,
}

impl From<Relation> for Association {
    fn from(relation: Relation) -> Self {
        match relation {
            Relation::Aggregation => Self::Aggregation,
            Relation::Nesting => Self::Nesting,
            Relation::Containment => Self::Containment,
            Relation::Voiding => Self::Voiding,
            Relation::Filling => Self::Filling,
            Relation::Grouping => Self::Grouping,
            Relation::Typing => Self::Typing,
        }
    }
}

impl<'m, E> Element<'m, E> {
    /// The element's direct parents in one relation, exactly as the file states them.
    pub fn parents(self, relation: Relation) -> impl ExactSizeIterator<Item = Element<'m>> + Clone + use<'m, E> {
        let model = self.model;
        self.associations(relation.into()).iter().map(move |edge| model.element_at(edge.to))
    }

    /// The element's direct children in one relation, in the order in which the file lists them.
    pub fn children(self, relation: Relation) -> impl ExactSizeIterator<Item = Element<'m>> + Clone + use<'m, E> {
        let model = self.model;
        model.edges(relation.into()).to(self.record().slot).iter().map(move |edge| model.element_at(edge.from))
    }

    /// The element's parents in any of these relations, their parents and so on. Each comes once, the nearest first,
    /// and the element itself is left out even if the file has a cycle.
    pub fn ancestors(self, relations: &[Relation]) -> Vec<Element<'m>> {
        let mut found = vec![self.into_any()];
        let mut seen: HashSet<_> = found.iter().copied().collect();
        let mut done = 0;
        while let Some(&child) = found.get(done) {
            let parents = relations.iter().flat_map(|relation| child.parents(*relation));
            found.extend(parents.filter(|parent| seen.insert(*parent)));
            done += 1;
        }
        found.split_off(1)
    }

    /// The object that this one is a part of, by aggregation or else by nesting.
    pub fn whole(self) -> Option<Element<'m>> {
        self.parent(Relation::Aggregation).or_else(|| self.parent(Relation::Nesting))
    }

    /// The object's direct parts: first those that it aggregates, then those that it nests.
    pub fn parts(self) -> impl Iterator<Item = Element<'m>> + Clone + use<'m, E> {
        self.children(Relation::Aggregation).chain(self.children(Relation::Nesting))
    }

    /// The element that this one is set into: the wall of a door that fills one of its openings, or of an opening itself.
    pub fn host(self) -> Option<Element<'m>> {
        self.parent(Relation::Filling).unwrap_or(self.into_any()).parent(Relation::Voiding)
    }

    /// The occurrences that have this as their [type object](Self::type_object).
    pub fn occurrences(self) -> impl Iterator<Item = Element<'m>> + Clone + use<'m, E> {
        let this = self.into_any();
        self.children(Relation::Typing).filter(move |occurrence| occurrence.type_object() == Some(this))
    }

    /// The groups that the element is directly assigned to, systems and zones included.
    pub fn groups(self) -> impl Iterator<Item = Element<'m>> + Clone + use<'m, E> {
        self.parents(Relation::Grouping)
    }

    /// Those of its [groups](Self::groups) that are systems. Zones are left out, although IFC4 made them systems too.
    pub fn systems(self) -> impl Iterator<Item = Element<'m>> + Clone + use<'m, E> {
        self.groups().filter(|group| group.is_a(IfcSystem::TYPE) && !group.is_a(IfcZone::TYPE))
    }

    /// Those of its [groups](Self::groups) that are zones.
    pub fn zones(self) -> impl Iterator<Item = Element<'m>> + Clone + use<'m, E> {
        self.groups().filter(|group| group.is_a(IfcZone::TYPE))
    }

    /// The site, building, storey or space that the element is directly in. A part without one has its whole's.
    pub fn container(self) -> Option<Element<'m>> {
        let is_spatial =
            |it: &Element<'_>| it.is_a(IfcSpatialStructureElement::TYPE) || it.is_a(IfcSpatialElement::TYPE);
        self.carriers().find_map(|part| part.own_container().or(part.carrier().filter(is_spatial)))
    }

    /// The space that the element is in, directly or through the wholes that it is a part of. A space's is itself.
    pub fn space(self) -> Option<Element<'m, IfcSpace>> {
        self.enclosing()
    }

    /// The storey that the element is in, directly or through spaces and wholes. A storey's is itself.
    pub fn storey(self) -> Option<Element<'m, IfcBuildingStorey>> {
        self.enclosing()
    }

    /// The building that the element is in, directly or through storeys, spaces and wholes. A building's is itself.
    pub fn building(self) -> Option<Element<'m, IfcBuilding>> {
        self.enclosing()
    }

    fn enclosing<F: Entity>(self) -> Option<Element<'m, F>> {
        let outer = |inner: &Element<'m>| inner.own_container().or(inner.carrier());
        self.carriers().find_map(|part| successors(Some(part), outer).take(limits::LEVELS).find_map(Element::cast))
    }

    /// The element, what carries it, and so on.
    fn carriers(self) -> impl Iterator<Item = Element<'m>> {
        successors(Some(self.into_any()), |part| part.carrier()).take(limits::LEVELS)
    }

    /// Of several in a faulty file it is the last, as for a container and a type object.
    fn parent(self, relation: Relation) -> Option<Element<'m>> {
        self.parents(relation).filter(|parent| *parent != self).last()
    }
}

/// A warning for each group that is a member of itself, directly or through others.
pub(super) fn group_cycles(model: &Model) -> Vec<Error> {
    let edges = model.edges(Association::Grouping);
    // Whether a group is still on the path that is being walked.
    let mut is_open: HashMap<Slot, bool> = HashMap::default();
    let mut warnings = Vec::new();
    for start in edges.targets() {
        if is_open.contains_key(&start) {
            continue;
        }
        is_open.insert(start, true);
        let mut path = vec![(start, edges.from(start).iter())];
        while let Some((group, parents)) = path.last_mut() {
            let Some(edge) = parents.next() else {
                is_open.insert(*group, false);
                path.pop();
                continue;
            };
            match is_open.get(&edge.to) {
                Some(true) if warnings.len() < limits::WARNINGS => {
                    let group = model.records.at(edge.to);
                    let message = format_args!("the groups are cyclic: {group} is a member of itself");
                    warnings.push(model.records.at(edge.through).unreadable(message));
                }
                Some(_) => {}
                None => {
                    is_open.insert(edge.to, true);
                    path.push((edge.to, edges.from(edge.to).iter()));
                }
            }
        }
    }
    warnings
}
