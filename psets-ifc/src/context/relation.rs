//! How objects are related to each other: parts and wholes, places, openings, groups and types.

use foldhash::{HashMap, HashSet};
use psets_core::entity::{Entity, IfcSystem, IfcZone};

use super::Association;
use crate::element::{agreed, by_name};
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

    /// The object that this one is a part of, by aggregation or else by nesting; `None` also if there are
    /// [several](Self::wholes).
    pub fn whole(self) -> Option<Element<'m>> {
        agreed(self.each_whole())
    }

    /// Every object that the file makes this one a part of, by name.
    pub fn wholes(self) -> Vec<Element<'m>> {
        by_name(self.each_whole().collect())
    }

    fn each_whole(self) -> impl Iterator<Item = Element<'m>> {
        let others = move |relation| self.parents(relation).filter(move |parent| *parent != self);
        others(if others(Relation::Aggregation).next().is_some() { Relation::Aggregation } else { Relation::Nesting })
    }

    /// The object's direct parts: first those that it aggregates, then those that it nests.
    pub fn parts(self) -> impl Iterator<Item = Element<'m>> + Clone + use<'m, E> {
        self.children(Relation::Aggregation).chain(self.children(Relation::Nesting))
    }

    /// The element that this one is set into: the wall of a door that fills one of its openings, or of an opening itself.
    /// It is `None` also if there are [several](Self::hosts).
    pub fn host(self) -> Option<Element<'m>> {
        agreed(self.each_host())
    }

    /// Every element that the file sets this one into, by name.
    pub fn hosts(self) -> Vec<Element<'m>> {
        by_name(self.each_host().collect())
    }

    fn each_host(self) -> impl Iterator<Item = Element<'m>> {
        let openings = self.parents(Relation::Filling).chain([self.into_any()]);
        openings.flat_map(|opening| opening.parents(Relation::Voiding)).filter(move |host| *host != self)
    }

    /// The occurrences that have this as their [type object](Self::type_object).
    pub fn occurrences(self) -> impl Iterator<Item = Element<'m>> + Clone + use<'m, E> {
        self.children(Relation::Typing).filter(move |it| it.can_have_properties() && *it != self)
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
