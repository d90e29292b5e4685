//! The report of an IDS check: a section for each specification.

use psets_ifc::Model;

use super::{Builder, Figure, Group, Item, Report, Section, Status, Subject};
use crate::ids::{self, Verdict};

static IDS: Subject = Subject {
    title: "IDS check",
    item: "failure",
    section_columns: &["status", "specification"],
    detail_columns: &["requirement", "found", "near miss", "message", "instructions"],
    shown_details: &[1, 2],
};

impl Report {
    /// The report of a check against one IDS or several. `model` is the one that was checked.
    pub fn of_verdicts(model: &Model, verdicts: &ids::Report) -> Self {
        let mut builder = Builder::new(model);
        for verdict in verdicts.verdicts() {
            let document = verdict.document();
            let title = document.title().filter(|title| !title.is_empty()).unwrap_or(document.name()).to_owned();
            if !builder.part.against.contains(&title) {
                builder.part.against.push(title);
            }
            let section = builder.specification(model, verdict);
            builder.part.sections.push(section);
        }
        let count = |status| builder.part.sections.iter().filter(|section| section.status == status).count();
        builder.part.figures = vec![
            Figure { count: count(Status::Fail), label: "Specifications fail", status: Status::Fail },
            Figure { count: count(Status::Pass), label: "Specifications pass", status: Status::Pass },
            Figure { count: count(Status::Empty), label: "Apply to nothing", status: Status::Empty },
            Figure { count: builder.part.elements.len(), label: "Elements fail", status: Status::Fail },
        ];
        builder.finish(&IDS)
    }
}

fn facts<const N: usize>(all: [(&'static str, Option<&str>); N]) -> Vec<(&'static str, String)> {
    let given = all.into_iter().filter_map(|(label, text)| Some((label, text?.trim().to_owned())));
    given.filter(|(_, text)| !text.is_empty()).collect()
}

impl Builder {
    fn specification(&mut self, model: &Model, verdict: &Verdict) -> Section {
        let specification = verdict.specification();
        let groups = verdict.groups().iter().map(|group| self.failure_group(model, verdict, group)).collect();
        let required: Vec<_> = verdict.requirements().iter().map(|requirement| requirement.text()).collect();
        Section {
            status: match verdict.status() {
                ids::Status::Pass if verdict.applicable() == 0 => Status::Empty,
                ids::Status::Pass => Status::Pass,
                _ => Status::Fail,
            },
            name: specification.name().to_owned(),
            facts: facts([
                ("Description", specification.description()),
                ("Instructions", specification.instructions()),
                ("Applies to", Some(verdict.applicability())),
                ("Requires", Some(&required.join("\n"))),
                ("Note", verdict.note()),
            ]),
            faults: verdict.faults().to_vec(),
            applicable: Some(verdict.applicable()),
            affected: verdict.failed(),
            groups,
        }
    }

    fn failure_group(&mut self, model: &Model, verdict: &Verdict, group: &ids::Group<'_>) -> Group {
        let requirement = group.requirement();
        let instructions = requirement.instructions().or(verdict.specification().instructions());
        let [required, instructions] = [Some(requirement.text()), instructions].map(|text| self.text(text));
        let items = group.failures().iter().map(|failure| {
            let near_miss = failure.near_miss().map(ToString::to_string);
            let [found, near_miss, message] =
                [failure.found(), near_miss.as_deref(), Some(failure.message())].map(|text| self.text(text));
            let element = self.element(model.instance(failure.id()), failure.id(), false);
            Item { element, details: [required, found, near_miss, message, instructions] }
        });
        // The section says what all of its groups have in common.
        let own_instructions =
            requirement.instructions().filter(|it| Some(*it) != verdict.specification().instructions());
        let title = match verdict.requirements() {
            [_] => group.summary(),
            _ => format!("{}: {}", requirement.text(), group.summary()),
        };
        Group {
            items: items.collect(),
            identity: title.clone(),
            title,
            facts: facts([("Instructions", own_instructions)]),
        }
    }
}
