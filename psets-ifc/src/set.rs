//! An object's sets as the file has them, and their merging into the properties that it has in effect.

use std::cell::RefCell;

use psets_core::entity::{Entity, IfcElementQuantity};

use crate::load::{Attachment, NameId, Node};
use crate::record::Record;
use crate::schema::{Attribute, Role};
use crate::{Element, Model, Property, Source};

/// One set record as one object holds it.
#[derive(Clone, Copy)]
pub(crate) struct Set<'m> {
    pub(crate) model: &'m Model,
    pub(crate) attachment: Attachment,
    pub(crate) source: Source,
}

impl<'m> Set<'m> {
    pub(crate) fn name(self) -> &'m str {
        &self.model.graph.names[self.attachment.name as usize]
    }

    pub(crate) fn record(self) -> Record<'m> {
        self.model.records.at(self.attachment.set)
    }

    /// Whether it lists quantities or properties; `None` if it keeps its values in attributes.
    pub(crate) fn holds_quantities(self) -> Option<bool> {
        holds_quantities(self.record())
    }

    /// The position and the type of the attribute that is read as the property of this name.
    pub(crate) fn attribute(self, name: &str) -> Option<(u8, &'static Attribute)> {
        let attribute = self.record().class().values.iter().find(|it| it.name() == name)?;
        Some((attribute.position, attribute))
    }

    /// The properties in the order listed, duplicates included. Attributes that are null are none.
    #[inline]
    pub(crate) fn members(self) -> impl Iterator<Item = Property<'m>> {
        let (graph, set) = (&self.model.graph, self.attachment.set);
        let listed = graph.members(set).iter().map(move |slot| self.property(*slot, graph.name(*slot), None));
        let present = if let Node::Attributes { present, .. } = graph.node(set) { present } else { 0 };
        let kept = (0..(u64::BITS - present.leading_zeros()) as u8).filter(move |bit| present >> bit & 1 == 1);
        listed.chain(kept.map(move |bit| {
            let name = self.record().class().values[usize::from(bit)].name();
            self.property(set, graph.name_id(name).unwrap_or_default(), Some(bit))
        }))
    }

    #[inline]
    pub(crate) fn property(self, slot: u32, name: NameId, attribute: Option<u8>) -> Property<'m> {
        Property { model: self.model, set: self.attachment.set, slot, name, attribute, source: self.source }
    }
}

pub(crate) fn holds_quantities(set: Record<'_>) -> Option<bool> {
    let lists_members = matches!(set.class().role, Role::Set { members: Some(_), .. });
    lists_members.then(|| set.class().entity == Some(IfcElementQuantity::TYPE))
}

thread_local! {
    /// For each name, where it may stand among the properties merged so far. An entry counts only if the property there
    /// has that name, so the table is never cleared, and merging is linear without hashing.
    static POSITIONS: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

impl<'m, E> Element<'m, E> {
    /// The sets that the element holds itself, by name and then by id. One that it holds twice comes twice.
    pub(crate) fn own_sets(self) -> impl DoubleEndedIterator<Item = Set<'m>> + Clone + use<'m, E> {
        let model = self.model;
        model.graph.attachments(self.index).iter().map(move |it| Set { model, attachment: *it, source: Source::Own })
    }

    /// Those of them that have exactly this name.
    pub(crate) fn own_sets_named(self, name: &str) -> impl DoubleEndedIterator<Item = Set<'m>> + use<'m, E> {
        let (model, name) = (self.model, self.model.graph.name_id(name));
        let all = model.graph.attachments(self.index);
        let named =
            &all[all.partition_point(|it| Some(it.name) < name)..all.partition_point(|it| Some(it.name) <= name)];
        named.iter().map(move |it| Set { model, attachment: *it, source: Source::Own })
    }

    /// The type object's sets, likewise.
    pub(crate) fn inherited_sets(self) -> impl DoubleEndedIterator<Item = Set<'m>> + Clone + use<'m, E> {
        let model = self.model;
        let attachments = self.type_object().map_or(&[][..], |type_object| model.graph.attachments(type_object.index));
        attachments.iter().map(move |it| Set { model, attachment: *it, source: Source::Type })
    }

    /// The names of the element's sets and of its type's, sorted and each once. Sets without a property are among them.
    pub fn set_names(self) -> Vec<&'m str> {
        let mut names: Vec<_> = self.own_sets().chain(self.inherited_sets()).map(Set::name).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Every property, the type object's included, with the sets in the order of their names.
    ///
    /// Each pair of a set's and a property's name comes once. The element's own property wins over its type's, the set
    /// with the higher id over another of the same name, and within a set the later property.
    pub fn properties(self) -> impl ExactSizeIterator<Item = Property<'m>> + use<'m, E> {
        let graph = &self.model.graph;
        let (mut inherited, mut own) = (self.inherited_sets().peekable(), self.own_sets().peekable());
        let listed: usize =
            inherited.clone().chain(own.clone()).map(|set| graph.members(set.attachment.set).len()).sum();
        let mut merged: Vec<Property<'m>> = Vec::with_capacity(listed.min(graph.names.len() * 4));
        POSITIONS.with_borrow_mut(|positions| {
            positions.resize(positions.len().max(graph.names.len()), 0);
            let (mut last, mut start) = (None::<Set<'m>>, 0);
            loop {
                let before_own =
                    |set: &Set<'m>| own.peek().is_none_or(|own| set.attachment.name <= own.attachment.name);
                let Some(set) = inherited.next_if(before_own).or_else(|| own.next()) else { break };
                match last.replace(set) {
                    Some(last) if (last.attachment.set, last.source) == (set.attachment.set, set.source) => continue,
                    Some(last) if last.attachment.name == set.attachment.name => {}
                    _ => start = merged.len(),
                }
                set.members().for_each(|property| {
                    let position = &mut positions[property.name as usize];
                    match merged.get_mut(*position) {
                        Some(earlier) if *position >= start && earlier.name == property.name => *earlier = property,
                        _ => {
                            *position = merged.len();
                            merged.push(property);
                        }
                    }
                });
            }
        });
        merged.into_iter()
    }

    /// The one of [`properties`](Self::properties) that has exactly these names.
    pub fn property(self, set: &str, property: &str) -> Option<Property<'m>> {
        let (set, name) = (self.model.graph.name_id(set)?, self.model.graph.name_id(property)?);
        let mut sets = self.inherited_sets().chain(self.own_sets()).rev().filter(|it| it.attachment.name == set);
        sets.find_map(|set| set.members().filter(|member| member.name == name).last())
    }
}
