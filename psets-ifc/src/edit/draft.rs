//! What the entries of the log come to, for each set of one element.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashSet;

use super::log::{Action, Entry, Key, NewProperty, Target};
use crate::Model;
use crate::load::Node;
use crate::record::Record;
use crate::step::index::Slot;

/// The [`Key::Text`] of a set's name.
pub(super) const NAME: &str = "Name";

/// What is to become of one set for one element. Elements with equal drafts of a set go on sharing it.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Draft<'a, 'm> {
    /// Whether the members and attributes that are not named here are dropped, or kept.
    pub(super) emptied: bool,
    /// By slot.
    pub(super) members: Vec<(Slot, Outcome<'a, 'm>)>,
    /// By position.
    pub(super) attributes: Vec<(u8, Outcome<'a, 'm>)>,
    pub(super) added: Vec<Member<'a, 'm>>,
    /// The attributes of the set's own record that get a new text.
    pub(super) texts: Vec<(&'static str, &'a str)>,
    /// The existing set that this new one [succeeds](Action::Succeed).
    succeeds: Option<Slot>,
    /// The set that this one is [merged into](Action::MergeInto).
    pub(super) merged_into: Option<Slot>,
}

/// What becomes of one property of a set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Outcome<'a, 'm> {
    Kept,
    Dropped,
    Replaced(&'a NewProperty<'m>),
}

/// A property that a set lists once the edit is done.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Member<'a, 'm> {
    /// A record of the file, with the set that has it there.
    Existing {
        slot: Slot,
        set: Slot,
    },
    New(&'a NewProperty<'m>),
}

impl<'a, 'm: 'a> Member<'a, 'm> {
    pub(super) fn name(self, model: &'m Model) -> &'a str {
        match self {
            Self::Existing { slot, .. } => &model.graph.names[model.graph.name(slot) as usize],
            Self::New(property) => &property.name,
        }
    }

    /// Whether it was moved or copied here, and not repaired where it stood.
    pub(super) fn is_moved(self) -> bool {
        matches!(self, Self::New(property) if property.origin.is_some() && !property.is_repair)
    }
}

impl<'a, 'm> Draft<'a, 'm> {
    /// From the entries for one set, in the order in which they were made.
    fn new(entries: &[&'a Entry<'m>]) -> Self {
        let emptied = entries.iter().rposition(|entry| entry.key == Key::All);
        let mut latest: Vec<_> = entries[emptied.map_or(0, |at| at + 1)..].iter().copied().enumerate().collect();
        latest.sort_by_key(|&(order, entry)| (&entry.key, matches!(entry.action, Action::Vacate), Reverse(order)));
        latest.dedup_by(|a, b| a.1.key == b.1.key);

        let mut draft = Self { emptied: emptied.is_some(), ..Self::default() };
        let mut added = Vec::new();
        for (order, entry) in latest {
            let outcome = match &entry.action {
                Action::Put(property) => Outcome::Replaced(property),
                Action::Drop | Action::Vacate => Outcome::Dropped,
                _ => Outcome::Kept,
            };
            match (&entry.key, &entry.action) {
                (Key::Text(attribute), Action::Text(text)) => draft.texts.push((attribute, text)),
                (_, Action::Succeed(set)) => draft.succeeds = Some(*set),
                (_, Action::MergeInto(set)) => draft.merged_into = Some(*set),
                _ if outcome == draft.usual_outcome() => {}
                (Key::Member(slot), _) => draft.members.push((*slot, outcome)),
                (Key::Attribute(position), _) => draft.attributes.push((*position, outcome)),
                (Key::New(_), Action::Put(property)) => added.push((order, Member::New(property))),
                _ => {}
            }
        }
        added.sort_unstable_by_key(|(order, _)| *order);
        draft.added = added.into_iter().map(|(_, member)| member).collect();
        draft
    }

    fn usual_outcome(&self) -> Outcome<'a, 'm> {
        if self.emptied { Outcome::Dropped } else { Outcome::Kept }
    }

    fn outcome<K: Ord + Copy>(&self, listed: &[(K, Outcome<'a, 'm>)], key: K) -> Outcome<'a, 'm> {
        listed.binary_search_by_key(&key, |entry| entry.0).map_or(self.usual_outcome(), |index| listed[index].1)
    }

    pub(super) fn member(&self, slot: Slot) -> Outcome<'a, 'm> {
        self.outcome(&self.members, slot)
    }

    pub(super) fn attribute(&self, position: u8) -> Outcome<'a, 'm> {
        self.outcome(&self.attributes, position)
    }

    /// The set's name, if that changes.
    pub(super) fn new_name(&self) -> Option<&'a str> {
        self.texts.iter().find(|(attribute, _)| *attribute == NAME).map(|(_, name)| *name)
    }

    /// All that an existing set lists under this draft, in order.
    pub(super) fn listed(&self, model: &Model, set: Slot) -> impl Iterator<Item = Member<'a, 'm>> {
        let remaining = model.graph.members(set).iter().filter_map(move |&slot| match self.member(slot) {
            Outcome::Kept => Some(Member::Existing { slot, set }),
            Outcome::Replaced(property) => Some(Member::New(property)),
            Outcome::Dropped => None,
        });
        remaining.chain(self.added.iter().copied())
    }

    /// Whether anything is left of an existing set.
    pub(super) fn has_content(&self, model: &Model, set: Slot) -> bool {
        self.listed(model, set).next().is_some()
            || present_attributes(model, model.records.at(set)).any(|at| self.attribute(at) != Outcome::Dropped)
            || self.attributes.iter().any(|(_, outcome)| matches!(outcome, Outcome::Replaced(_)))
    }

    /// Has each property that only gets a new name, or comes back, stand where its origin stood in the set's list.
    fn keep_positions(&mut self, set: Slot) {
        for member in std::mem::take(&mut self.added) {
            let Member::New(property) = member else {
                self.added.push(member);
                continue;
            };
            let origin = property.origin_slot().filter(|_| property.origin.is_some_and(|origin| origin.set == set));
            match origin.and_then(|origin| self.members.binary_search_by_key(&origin, |entry| entry.0).ok()) {
                Some(index) if self.members[index].1 == Outcome::Dropped => {
                    self.members[index].1 = Outcome::Replaced(property);
                }
                _ => self.added.push(member),
            }
        }
    }
}

/// The positions of a set's attributes that are properties and have a value.
pub(super) fn present_attributes(model: &Model, set: Record<'_>) -> impl Iterator<Item = u8> + use<> {
    let present = if let Node::Attributes { present, .. } = model.graph.node(set.slot) { present } else { 0 };
    let values = set.class().values.iter().enumerate();
    values.filter(move |(bit, _)| present >> bit & 1 == 1).map(|(_, attribute)| attribute.position)
}

/// The drafts of those sets of one element that change.
#[derive(Default, Hash)]
pub(super) struct Drafts<'a, 'm> {
    pub(super) existing: BTreeMap<Slot, Draft<'a, 'm>>,
    pub(super) new: Vec<NewSet<'a, 'm>>,
}

#[derive(Hash)]
pub(super) struct NewSet<'a, 'm> {
    pub(super) name: &'a str,
    pub(super) quantities: bool,
    pub(super) members: Vec<Member<'a, 'm>>,
}

impl<'a, 'm> Drafts<'a, 'm> {
    pub(super) fn new(model: &'m Model, entries: &'a [Entry<'m>]) -> Self {
        let mut sorted: Vec<_> = entries.iter().collect();
        sorted.sort_by_key(|entry| &entry.set);
        let mut drafts = Self::default();
        // Existing sets are sorted first, so a new one finds the draft of the set that it succeeds.
        for entries in sorted.chunk_by(|a, b| a.set == b.set) {
            match &entries[0].set {
                Target::Existing(slot) => _ = drafts.existing.insert(*slot, Draft::new(entries)),
                Target::New { name, quantities } => drafts.add(model, name, *quantities, Draft::new(entries)),
            }
        }
        drafts.merge(model);
        drafts.existing.iter_mut().for_each(|(set, draft)| draft.keep_positions(*set));
        drafts.existing.retain(|_, draft| *draft != Draft::default());
        drafts
    }

    fn add(&mut self, model: &Model, name: &'a str, quantities: bool, draft: Draft<'a, 'm>) {
        if draft.added.is_empty() {
            return;
        }
        let former = draft.succeeds.and_then(|set| Some((set, self.existing.get_mut(&set)?)));
        match former.filter(|(set, former)| !former.has_content(model, *set)) {
            Some((_, former)) => {
                former.texts.retain(|(attribute, _)| *attribute != NAME);
                former.texts.push((NAME, name));
                former.added = draft.added;
            }
            None => self.new.push(NewSet { name, quantities, members: draft.added }),
        }
    }

    /// Hands what is left of each merged set to the set that it is merged into, unless that has the name already.
    fn merge(&mut self, model: &'m Model) {
        let merged = self.existing.iter().filter_map(|(set, draft)| Some((*set, draft.merged_into?)));
        let mut names: std::collections::BTreeMap<Slot, HashSet<&str>> = Default::default();
        for (set, survivor) in merged.rev().collect::<Vec<_>>() {
            let emptied = Draft { emptied: true, merged_into: Some(survivor), ..Draft::default() };
            let left = self.existing.insert(set, emptied).unwrap_or_default();
            let draft = self.existing.entry(survivor).or_default();
            let own = || draft.listed(model, survivor).map(|member| member.name(model)).collect();
            let taken = names.entry(survivor).or_insert_with(own);
            draft.added.extend(left.listed(model, set).filter(|member| taken.insert(member.name(model))));
        }
    }
}
