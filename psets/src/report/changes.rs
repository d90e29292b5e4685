//! The report of a comparison: a section for the elements of each entity that were added, removed or changed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Builder, Figure, Group, Item, NULL, Report, Section, Status, Subject, file_name};
use crate::compare::{self, ElementChange, Revision};

static COMPARISON: Subject = Subject {
    title: "Model comparison",
    item: "change",
    section_columns: &["change"],
    detail_columns: &["field", "before", "after"],
    shown_details: &[1, 2],
};

impl Report {
    /// The report of a comparison of elements.
    pub fn of_revision(revision: &Revision<'_>) -> Self {
        let [older, newer] = revision.models();
        let mut builder = Builder::new(newer);
        builder.part.against.push(file_name(older));
        let mut by_entity: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for change in revision.changes() {
            by_entity.entry((change.status(), change.element().entity_name())).or_default().push(change);
        }
        for ((status, entity), changes) in by_entity {
            let status = match status {
                compare::Status::Added => Status::Added,
                compare::Status::Removed => Status::Removed,
                compare::Status::Changed => Status::Changed,
            };
            let (affected, groups) = (changes.len(), builder.change_groups(&changes));
            let (name, facts, faults) = (entity.into_owned(), Vec::new(), Vec::new());
            builder.part.sections.push(Section { status, name, facts, faults, applicable: None, affected, groups });
        }
        builder.part.sections.sort_by_key(|section| (section.status as u8, Reverse(section.affected)));

        let figure = |label, status| {
            let sections = builder.part.sections.iter().filter(|section| section.status == status);
            Figure { count: sections.map(|section| section.affected).sum(), label, status }
        };
        builder.part.figures = vec![
            figure("Added", Status::Added),
            figure("Removed", Status::Removed),
            figure("Changed", Status::Changed),
            Figure { count: revision.unchanged(), label: "Unchanged", status: Status::Plain },
        ];
        builder.finish(&COMPARISON)
    }
}

impl Builder {
    /// A group for each field that has changed, or for each storey where elements came or went.
    fn change_groups(&mut self, changes: &[&ElementChange<'_>]) -> Vec<Group> {
        let mut groups: BTreeMap<String, Vec<Item>> = BTreeMap::new();
        for change in changes {
            let found = change.element();
            let element = self.element(Some(found), found.id(), change.status() == compare::Status::Removed);
            if change.fields().is_empty() {
                let storey = found.storey().and_then(|storey| storey.name());
                let title = storey.map_or("On no storey".to_owned(), |name| format!("On {name}"));
                groups.entry(title).or_default().push(Item { element, details: [NULL; 5] });
            }
            for field in change.fields() {
                let [before, after] = field.texts().map(|text| self.text(Some(&text)));
                let details = [self.text(Some(field.field())), before, after, NULL, NULL];
                groups.entry(field.field().to_owned()).or_default().push(Item { element, details });
            }
        }
        let group = |(title, items): (String, _)| Group { identity: title.clone(), title, facts: Vec::new(), items };
        let mut groups: Vec<_> = groups.into_iter().map(group).collect();
        groups.sort_by_key(|group| Reverse(group.items.len()));
        groups
    }
}
