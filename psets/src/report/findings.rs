//! The report of an ordinary check: a section for each code, and how completely the sets are filled.

use psets_ifc::{Completeness, Severity};
use serde::Serialize;

use super::{Builder, Figure, Group, Item, Report, Section, Status, Subject, distinct_elements};
use crate::check::{self, Findings};

static CHECK: Subject = Subject {
    title: "Property check",
    item: "finding",
    section_columns: &["severity", "code"],
    detail_columns: &["set", "property", "message", "line", "fixable"],
    shown_details: &[2, 3],
};

/// How completely one set is filled on the occurrences of one entity.
#[derive(Clone, Debug, Serialize)]
pub(super) struct SetRow {
    pub(super) entity: &'static str,
    pub(super) set: String,
    pub(super) elements: usize,
    /// How many of them lack the whole set, if it has a required property.
    pub(super) lacking: usize,
    pub(super) properties: Vec<PropertyRow>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct PropertyRow {
    pub(super) name: String,
    pub(super) label: Option<String>,
    pub(super) required: bool,
    pub(super) filled: usize,
}

impl Report {
    /// The report of a check. That of a whole model also shows how completely each set is filled, with the labels of
    /// properties in this language.
    pub fn of_findings(findings: &Findings<'_>, language: &str) -> Self {
        let mut builder = Builder::new(findings.model());
        let flags = [false, true].map(|flag| builder.cell(flag));
        for same_code in findings.groups().chunk_by(|a, b| a.code() == b.code()) {
            let groups: Vec<_> = same_code.iter().map(|group| builder.finding_group(group, flags)).collect();
            builder.part.sections.push(Section {
                status: if same_code[0].severity() == Severity::Error { Status::Error } else { Status::Warning },
                name: same_code[0].code().name().to_owned(),
                facts: vec![("Meaning", same_code[0].code().meaning().replace('`', ""))],
                faults: Vec::new(),
                applicable: None,
                affected: distinct_elements(&groups),
                groups,
            });
        }
        if findings.is_of_whole_model() {
            builder.part.completeness =
                findings.model().completeness().iter().map(|it| set_row(it, language)).collect();
        }
        let (all, errors) = (findings.as_slice(), findings.errors());
        let lacking = builder.part.completeness.iter().map(|row| row.lacking).sum();
        builder.part.figures = vec![
            Figure { count: errors, label: "Errors", status: Status::Error },
            Figure { count: all.len() - errors, label: "Warnings", status: Status::Warning },
            Figure { count: all.iter().filter(|it| it.is_fixable()).count(), label: "Fixable", status: Status::Plain },
        ];
        let missing = Figure { count: lacking, label: "Required sets missing", status: Status::Warning };
        builder.part.figures.extend(Some(missing).filter(|figure| figure.count > 0));
        builder.finish(&CHECK)
    }
}

impl Builder {
    fn finding_group(&mut self, group: &check::Group<'_, '_>, flags: [u32; 2]) -> Group {
        let first = group.findings()[0];
        let [set, property] = [Some(first.set()), first.property()].map(|name| self.text(name));
        let items = group.findings().iter().map(|finding| {
            let id = finding.element().map_or(finding.record_id(), |element| element.id());
            let (message, line) = (self.text(Some(finding.message())), self.cell(finding.line()));
            let details = [set, property, message, line, flags[usize::from(finding.is_fixable())]];
            Item { element: self.element(finding.element(), id, false), details }
        });
        let items = items.collect();
        let repair = match group.findings().iter().filter(|finding| finding.is_fixable()).count() {
            0 => None,
            count => Some(("Repair", format!("{count} of these can be fixed automatically."))),
        };
        let identity = format!("{}.{}", first.set(), first.property().unwrap_or_default());
        Group { title: group.to_string(), identity, facts: repair.into_iter().collect(), items }
    }
}

fn set_row(row: &Completeness<'_>, language: &str) -> SetRow {
    let properties = row.properties().filter(|(property, filled)| !property.is_deprecated() || *filled > 0);
    let properties: Vec<_> = properties
        .map(|(property, filled)| PropertyRow {
            name: property.name().to_owned(),
            label: property.labels().exact(language).map(str::to_owned),
            required: property.is_required(),
            filled,
        })
        .collect();
    let lacking = if properties.iter().any(|property| property.required) { row.elements() - row.holders() } else { 0 };
    SetRow {
        entity: row.entity().name(),
        set: row.set().name().to_owned(),
        elements: row.elements(),
        lacking,
        properties,
    }
}
