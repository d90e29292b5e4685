//! An object's sets as the file has them, and their merging into the properties that it has in effect.

use std::cell::RefCell;

use psets_core::entity::{Entity, IfcElementQuantity};

use crate::load::{Attachment, NameId, Node};
use crate::record::Record;
use crate::schema::{Attribute, Role};
use crate::step::index::Slot;
use crate::{Element, Model, Property, Source, rivals};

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

    /// The properties that stand in place of the set's own of their names, for the object that holds it in this way.
    #[inline]
    pub(crate) fn overrides(self) -> &'m [Slot] {
        let all = &self.model.graph.overrides;
        if all.is_empty() { &[] } else { all.get(&self.attachment.through).map_or(&[], Vec::as_slice) }
    }

    /// The properties in the order listed, duplicates included, and then the [overrides](Self::overrides). Attributes
    /// that are null are none.
    #[inline]
    pub(crate) fn members(self) -> impl Iterator<Item = Property<'m>> {
        let (graph, set) = (&self.model.graph, self.attachment.set);
        let overrides = self.overrides();
        let stands = move |slot: &&Slot| !overrides.iter().any(|it| graph.name(*it) == graph.name(**slot));
        let listed = graph
            .members(set)
            .iter()
            .filter(stands)
            .chain(overrides)
            .map(move |slot| self.property(*slot, graph.name(*slot), None));
        let present = if let Node::Attributes { present, .. } = graph.node(set) { present } else { 0 };
        let kept = (0..(u64::BITS - present.leading_zeros()) as u8).filter(move |bit| present >> bit & 1 == 1);
        listed.chain(kept.map(move |bit| {
            let name = self.record().class().values[usize::from(bit)].name();
            self.property(set, graph.name_id(name).unwrap_or_default(), Some(bit))
        }))
    }

    /// Goes through the [`members`](Self::members), and is quicker with an ordinary set.
    #[inline(always)]
    pub(crate) fn each_member(self, mut visit: impl FnMut(Property<'m>)) {
        let graph = &self.model.graph;
        let listed = graph.members(self.attachment.set);
        if listed.is_empty() || !self.overrides().is_empty() {
            return self.members().for_each(&mut visit as &mut dyn FnMut(_));
        }
        for slot in listed {
            visit(self.property(*slot, graph.name(*slot), None));
        }
    }

    #[inline]
    pub(crate) fn property(self, slot: u32, name: NameId, attribute: Option<u8>) -> Property<'m> {
        Property {
            model: self.model,
            set: self.attachment.set,
            slot,
            name,
            attribute,
            source: self.source,
            is_disputed: false,
        }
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
        model.graph.inherited(self.index).iter().map(move |it| Set { model, attachment: *it, source: Source::Type })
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
    /// The element's own property hides its type's of the same names. Where the file gives several values under one
    /// pair of names, as for a door with two panels, each different value is listed.
    pub fn properties(self) -> impl ExactSizeIterator<Item = Property<'m>> + use<'m, E> {
        self.into_any().merged(|namesakes, merged| merged.extend(rivals::distinct(namesakes))).into_iter()
    }

    /// Like [`properties`](Self::properties), with each pair of names once, as [`property`](Self::property) gives it.
    pub fn properties_by_name(self) -> impl ExactSizeIterator<Item = Property<'m>> + use<'m, E> {
        self.into_any().merged(|namesakes, merged| merged.extend(rivals::as_one(namesakes))).into_iter()
    }

    /// The property that has exactly these names. If the element has [several](Self::properties_named) whose values
    /// differ, the result [is disputed](Property::is_disputed), and its value is an error.
    pub fn property(self, set: &str, property: &str) -> Option<Property<'m>> {
        rivals::as_one(self.into_any().namesakes(set, property))
    }

    /// Those of [`properties`](Self::properties) that have exactly these names.
    pub fn properties_named(self, set: &str, property: &str) -> Vec<Property<'m>> {
        rivals::distinct(self.into_any().namesakes(set, property))
    }
}

impl<'m> Element<'m> {
    /// The element's own or inherited sets, by name and then by id.
    #[inline]
    pub(crate) fn attachments(self, source: Source) -> &'m [Attachment] {
        match source {
            Source::Own => self.model.graph.attachments(self.index),
            Source::Type => self.model.graph.inherited(self.index),
        }
    }

    fn namesakes(self, set: &str, property: &str) -> Vec<Property<'m>> {
        let (model, mut found) = (self.model, Vec::new());
        let (Some(set_id), Some(name)) = (model.graph.name_id(set), model.graph.name_id(property)) else {
            return found;
        };
        for source in [Source::Own, Source::Type] {
            if let Some(index) = self.wide_index(source) {
                let exact =
                    index.get(Some(set), property).filter(|it| (it.0.attachment.name, it.1.name) == (set_id, name));
                found.extend(exact.map(|(_, property)| property));
            } else {
                let named = self.attachments(source).iter().filter(|it| it.name == set_id);
                let members = named.flat_map(|it| Set { model, attachment: *it, source }.members());
                found.extend(members.filter(|member| member.name == name));
            }
            if !found.is_empty() {
                break;
            }
        }
        found
    }

    /// The properties in effect. `settle` appends what becomes of those that share their names.
    fn merged(self, settle: fn(Vec<Property<'m>>, &mut Vec<Property<'m>>)) -> Vec<Property<'m>> {
        let graph = &self.model.graph;
        let (mut inherited, mut own) = (self.inherited_sets().peekable(), self.own_sets().peekable());
        let listed: usize =
            inherited.clone().chain(own.clone()).map(|set| graph.members(set.attachment.set).len()).sum();
        let mut merged: Vec<Property<'m>> = Vec::with_capacity(listed.min(graph.names.len() * 4));
        // Each with the position of the first that has its names.
        let mut repeats: Vec<(usize, Property<'m>)> = Vec::new();
        POSITIONS.with_borrow_mut(|positions| {
            positions.resize(positions.len().max(graph.names.len()), 0);
            let (mut last, mut start) = (None::<Set<'m>>, 0);
            let identity = |set: Set<'m>| (set.attachment.set, set.source, set.overrides());
            loop {
                let before_own =
                    |set: &Set<'m>| own.peek().is_none_or(|own| set.attachment.name <= own.attachment.name);
                let Some(set) = inherited.next_if(before_own).or_else(|| own.next()) else { break };
                match last.replace(set) {
                    Some(last) if last.attachment.name != set.attachment.name => start = merged.len(),
                    Some(last) if identity(last) == identity(set) => continue,
                    _ => {}
                }
                set.each_member(|property| {
                    let position = &mut positions[property.name as usize];
                    match merged.get_mut(*position).filter(|it| *position >= start && it.name == property.name) {
                        Some(earlier) if earlier.source != property.source => *earlier = property,
                        Some(_) => repeats.push((*position, property)),
                        None => {
                            *position = merged.len();
                            merged.push(property);
                        }
                    }
                });
            }
        });
        repeats.retain(|(position, repeat)| merged[*position].source == repeat.source);
        if repeats.is_empty() {
            return merged;
        }
        repeats.sort_by_key(|(position, _)| *position);
        let (mut settled, mut done) = (Vec::with_capacity(merged.len()), 0);
        for group in repeats.chunk_by(|a, b| a.0 == b.0) {
            let first = group[0].0;
            settled.extend(&merged[done..first]);
            settle(std::iter::once(merged[first]).chain(group.iter().map(|it| it.1)).collect(), &mut settled);
            done = first + 1;
        }
        settled.extend(&merged[done..]);
        settled
    }
}
