//! The report of a comparison: a section for the elements of each entity that were added, removed or changed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use psets_ifc::Element;

use super::part::{Builder, Group, Item, Section};
use super::{Report, Standing, Status, Subject};
use crate::compare::{ElementChange, Revision};
use crate::ids::storey_name;

impl Report {
    /// The report of a comparison of elements, in this language.
    pub fn of_revision(revision: &Revision<'_>, language: &str) -> Self {
        Self::of_revision_with(revision, language, true)
    }

    pub(crate) fn of_revision_with(revision: &Revision<'_>, language: &str, has_cameras: bool) -> Self {
        let [older, newer] = revision.models();
        let mut builder = Builder::new(Subject::Changes, Some(newer), language);
        builder.has_cameras = has_cameras;
        builder.against.push(builder.file_name(older));
        let mut by_entity: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for change in revision.changes() {
            by_entity.entry((change.status(), change.element().entity_name())).or_default().push(change);
        }
        for ((status, entity), changes) in by_entity {
            let section = Section::new(status.into(), builder.change_groups(&changes));
            builder.section(&entity, Vec::new(), Vec::new(), section);
        }
        builder.part.sections.sort_by_key(|section| (section.status, Reverse(section.affected)));
        builder.part.totals = revision.totals();

        let standing = Standing::of_revision(builder.file_name(newer), revision);
        for ((key, count), status) in
            standing.counts().into_iter().zip([Status::Added, Status::Removed, Status::Changed])
        {
            builder.figure(key, count, Some(status));
        }
        builder.figure("unchanged", revision.unchanged(), None);
        builder.finish(standing)
    }
}

impl Builder {
    /// A group for each field that has changed, or for each storey where elements came or went.
    fn change_groups(&mut self, changes: &[&ElementChange<'_>]) -> Vec<Group> {
        let mut groups: BTreeMap<(bool, String), Vec<(Item, Element<'_>)>> = BTreeMap::new();
        for change in changes {
            let found = change.element();
            let element = self.element(Some(found), found.id());
            if change.fields().is_empty() {
                let storey = storey_name(found).unwrap_or_default();
                groups.entry((true, storey)).or_default().push((Item::new(element, []), found));
            }
            for field in change.fields() {
                let [before, after] = field.texts().map(|text| self.text(Some(&text)));
                let item = Item::new(element, [self.text(Some(field.field())), before, after]);
                groups.entry((false, field.field().to_owned())).or_default().push((item, found));
            }
        }
        let group = |((is_storey, identity), items): ((bool, String), Vec<(Item, Element<'_>)>)| {
            let title = match (is_storey, &*identity) {
                (true, "") => self.words.get("on-no-storey").to_owned(),
                (true, storey) => self.words.format("on-storey", &[("storey", &storey)]),
                (false, field) => field.to_owned(),
            };
            let extent = self.extent(items.iter().map(|(_, element)| Some(*element)));
            Group {
                title,
                identity,
                extent,
                items: items.into_iter().map(|(item, _)| item).collect(),
                ..Group::default()
            }
        };
        let mut groups: Vec<_> = groups.into_iter().map(group).collect();
        groups.sort_by_key(|group| Reverse(group.items.len()));
        groups
    }
}
