//! The report of an ordinary check: a section for each code, and how completely the sets are filled.

use psets_ifc::{Code, Completeness, Severity};
use serde::Serialize;

use super::part::{Builder, Group, Item, NULL, Section};
use super::{Report, Standing, Status, Subject};
use crate::check::{self, Clash, Clashes, Findings};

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
    /// The report of a check, in this language. That of a whole model also shows how completely each set is filled.
    pub fn of_findings(findings: &Findings<'_>, language: &str) -> Self {
        Self::of_findings_with(findings, language, true)
    }

    pub(crate) fn of_findings_with(findings: &Findings<'_>, language: &str, has_cameras: bool) -> Self {
        let mut builder = Builder::new(Subject::Findings, Some(findings.model()), language);
        builder.has_cameras = has_cameras;
        let flags = [false, true].map(|flag| builder.cell(flag));
        for same_code in findings.groups().chunk_by(|a, b| a.code() == b.code()) {
            let groups = same_code.iter().map(|group| builder.finding_group(group, flags)).collect();
            builder.code_section(same_code[0].code(), same_code[0].severity(), groups);
        }
        if findings.is_of_whole_model() {
            builder.part.completeness =
                findings.model().completeness().iter().map(|it| set_row(it, language)).collect();
        }
        let standing = Standing::of_findings(builder.file_name(findings.model()), findings);
        builder.finding_figures(&standing);
        builder.figure("fixable", findings.as_slice().iter().filter(|it| it.is_fixable()).count(), None);
        if let lacking @ 1.. = builder.part.completeness.iter().map(|row| row.lacking).sum::<usize>() {
            builder.figure("sets-missing", lacking, Some(Status::Warning));
        }
        builder.finish(standing)
    }

    /// The report of what one model has wrong against the others of its delivery, in this language.
    pub fn of_clashes(clashes: &Clashes, language: &str) -> Self {
        let (mut builder, standing) = (Builder::new(Subject::Findings, None, language), Standing::of_clashes(clashes));
        for same_code in clashes.findings.chunk_by(|a, b| a.code == b.code) {
            let groups =
                same_code.chunk_by(|a, b| a.message == b.message).map(|like| builder.clash_group(like)).collect();
            builder.code_section(same_code[0].code, same_code[0].severity, groups);
        }
        builder.finding_figures(&standing);
        builder.finish(standing)
    }
}

impl Builder {
    fn finding_figures(&mut self, standing: &Standing) {
        for ((key, count), status) in standing.counts().into_iter().zip([Status::Error, Status::Warning]) {
            self.figure(key, count, Some(status));
        }
    }

    fn code_section(&mut self, code: Code, severity: Severity, groups: Vec<Group>) {
        let meaning = if self.words.is_english() { code.meaning() } else { self.words.of("code", code.name()) };
        let status = if severity == Severity::Error { Status::Error } else { Status::Warning };
        let facts = self.facts([("meaning", Some(&meaning.replace('`', "")))]);
        self.section(code.name(), facts, Vec::new(), Section::new(status, groups));
    }

    fn finding_group(&mut self, group: &check::Group<'_, '_>, flags: [u32; 2]) -> Group {
        let first = group.findings()[0];
        let [set, property] = [Some(first.set()), first.property()].map(|name| self.text(name));
        let items = group.findings().iter().map(|finding| {
            let id = finding.element().map_or(finding.record_id(), |element| element.id());
            let (message, line) = (self.text(Some(finding.message())), self.cell(finding.line()));
            let details = [set, property, message, line, flags[usize::from(finding.is_fixable())]];
            Item::new(self.element(finding.element(), id), details)
        });
        let items = items.collect();
        let fixable = Some(group.findings().iter().filter(|finding| finding.is_fixable()).count()).filter(|it| *it > 0);
        let repair = fixable.map(|count| self.words.format("can-be-fixed", &[("count", &count)]));
        let identity = format!("{}.{}", first.set(), first.property().unwrap_or_default());
        let title = match (self.words.is_english(), identity.trim_matches('.')) {
            (true, _) => group.to_string(),
            (_, "") => self.words.of("code", group.code().name()).to_owned(),
            (_, names) => format!("{names}: {}", self.words.of("code", group.code().name())),
        };
        let extent = self.extent(group.findings().iter().map(|finding| finding.element()));
        Group { title, identity, facts: self.facts([("repair", repair.as_deref())]), items, extent, resolved: None }
    }

    fn clash_group(&mut self, like: &[Clash]) -> Group {
        let (title, unfixable) = (like[0].message.clone(), self.cell(false));
        let message = self.text(Some(&title));
        let item =
            |it: &Clash| Item::new(self.named(&it.element, None), [NULL, NULL, message, self.cell(it.line), unfixable]);
        let (items, extent) = (like.iter().map(item).collect(), like.iter().filter_map(|it| it.origin).collect());
        Group { identity: title.clone(), title, items, extent, ..Group::default() }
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
