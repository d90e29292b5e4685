//! The own properties that an element has once an edit is done, worked out without writing the file.

use super::ChangeValue;
use super::draft::{Draft, Drafts, Member, Outcome};
use super::log::NewProperty;
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Element, Property};

/// One own property of an element, under the names that it has after the edit.
#[derive(Clone, Copy)]
pub(super) struct Held<'a, 'm> {
    pub(super) set: &'a str,
    pub(super) name: &'a str,
    pub(super) content: Content<'a, 'm>,
}

#[derive(Clone, Copy)]
pub(super) enum Content<'a, 'm> {
    /// As the model has it, though its set may have been renamed or merged.
    Unchanged(Property<'m>),
    New(&'a NewProperty<'m>),
}

impl<'a, 'm> Held<'a, 'm> {
    pub(super) fn names(&self) -> (&'a str, &'a str) {
        (self.set, self.name)
    }

    pub(super) fn value(&self) -> ChangeValue<'m> {
        match self.content {
            Content::Unchanged(property) => ChangeValue::of(property),
            Content::New(property) => property.value.clone(),
        }
    }

    /// The model's property that it comes from.
    pub(super) fn origin(&self) -> Option<Property<'m>> {
        match self.content {
            Content::Unchanged(property) => Some(property),
            Content::New(property) => property.origin,
        }
    }
}

impl<'a, 'm> Drafts<'a, 'm> {
    /// The element's own properties in the sets whose names `wanted` accepts, sorted by their names. Of several
    /// under one pair of names, the one that an edit would replace comes first.
    pub(super) fn own_properties(&self, element: Element<'m>, wanted: impl Fn(&str) -> bool) -> Vec<Held<'a, 'm>> {
        let untouched = Draft::default();
        let mut held = Vec::new();
        for set in element.own_sets() {
            let draft = self.existing.get(&set.attachment.set).unwrap_or(&untouched);
            let set_name = draft.new_name().unwrap_or(set.name());
            if wanted(set_name) {
                let listed = draft.listed(element.model, set.attachment.set);
                held.extend(listed.filter_map(|member| member_held(element, set_name, member)));
                held.extend(attributes_held(set, set_name, draft));
            }
        }
        for set in self.new.iter().filter(|set| wanted(set.name)) {
            held.extend(set.members.iter().filter_map(|member| member_held(element, set.name, *member)));
        }
        held.reverse();
        held.sort_by_key(Held::names);
        held
    }
}

/// The element's own set of this record.
pub(super) fn own_set(element: Element<'_>, slot: Slot) -> Option<Set<'_>> {
    let attachment = element.model.graph.attachments_from(element.index, slot).first().filter(|it| it.set == slot)?;
    Some(Set { model: element.model, attachment: *attachment, source: crate::Source::Own })
}

fn member_held<'a, 'm>(element: Element<'m>, set_name: &'a str, member: Member<'a, 'm>) -> Option<Held<'a, 'm>> {
    let content = match member {
        Member::Existing { slot, set } => {
            Content::Unchanged(own_set(element, set)?.property(slot, element.model.graph.name(slot), None))
        }
        Member::New(property) => Content::New(property),
    };
    Some(Held { set: set_name, name: member.name(element.model), content })
}

/// The properties of a set that keeps its values in attributes.
fn attributes_held<'a, 'm>(set: Set<'m>, set_name: &'a str, draft: &Draft<'a, 'm>) -> Vec<Held<'a, 'm>> {
    if set.holds_quantities().is_some() {
        return Vec::new();
    }
    let is_kept = |property: &Property<'m>| property.position().is_some_and(|at| draft.attribute(at) == Outcome::Kept);
    let kept = set.members().filter(is_kept).map(|property| (property.name(), Content::Unchanged(property)));
    let new = draft.attributes.iter().filter_map(|(_, outcome)| match *outcome {
        Outcome::Replaced(property) => Some((&*property.name, Content::New(property))),
        _ => None,
    });
    kept.chain(new).map(|(name, content)| Held { set: set_name, name, content }).collect()
}

impl Property<'_> {
    /// Where the value stands in its set's record, if it is an attribute of that.
    pub(super) fn position(self) -> Option<u8> {
        self.set_attribute().map(|attribute| attribute.position)
    }
}
