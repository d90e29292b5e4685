//! A report on a screen, which shows its outline and asks only for the items in view.

use std::ops::Range;

use serde::Serialize;
use serde_json::{Value, json};

use super::part::{Group, Part, Section};
use super::{Report, Subject};
use crate::table::Cell;

/// A [`Report`] for a screen. It serializes as all that the report's page has, with a count in place of each group's
/// items. It comes from [`Outcome::outline`](crate::output::Outcome::outline).
#[derive(Clone, Debug)]
pub struct Outline(pub(crate) Report);

/// Where a group stands in an [`Outline`]: the positions of its part, of its section in that, and its own.
pub type GroupPath = [usize; 3];

impl Outline {
    fn group(&self, [part, section, group]: GroupPath) -> Option<(&Part, &Group)> {
        let part = self.0.parts.get(part)?;
        Some((part, part.sections.get(section)?.groups.get(group)?))
    }

    /// Those of a group's items that are in the range. Each has its element's GlobalId, id, entity, name and storey, and
    /// then the `details` that the outline names for its part.
    pub fn items(&self, path: GroupPath, range: Range<usize>) -> Vec<Vec<String>> {
        let Some((part, group)) = self.group(path) else { return Vec::new() };
        let row = |item| {
            let cells = <[u32; 5]>::from(part.element(item)).into_iter().chain(item.details);
            cells.take(5 + part.subject.detail_columns().len()).map(|id| part.cell(id).to_string()).collect()
        };
        group.items.iter().skip(range.start).take(range.len()).map(row).collect()
    }

    /// The GlobalIds that a viewer can select for a group, each once. A type stands for its occurrences.
    pub fn guids(&self, path: GroupPath) -> Vec<&str> {
        let Some((part, group)) = self.group(path) else { return Vec::new() };
        let (mut seen, mut guids) = (foldhash::HashSet::default(), Vec::new());
        for item in &group.items {
            match (part.occurrences.get(&item.element), part.cell(part.element(item).guid)) {
                (Some(occurrences), _) => guids.extend(occurrences.iter().map(String::as_str)),
                (_, Cell::Text(guid)) => guids.push(guid),
                _ => {}
            }
        }
        guids.retain(|guid| seen.insert(*guid));
        guids
    }

    fn section(&self, part: &Part, section: &Section) -> Value {
        let Section { heading, status, note, faults, applicable, affected, met, progress, groups } = section;
        let group = |it: &Group| json!({"title": it.title, "resolved": it.resolved, "facts": it.facts, "count": it.items.len()});
        let specification = (part.subject == Subject::Failures).then(|| self.0.headings[*heading].position);
        json!({
            "heading": heading, "specification": specification, "status": status, "note": note, "faults": faults,
            "applicable": applicable, "affected": affected, "met": met, "progress": progress,
            "groups": groups.iter().map(group).collect::<Vec<_>>(),
        })
    }
}

impl Serialize for Outline {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = &self.0;
        let part = |part: &Part| {
            let sections: Vec<_> = part.sections.iter().map(|section| self.section(part, section)).collect();
            let details = part.subject.detail_columns();
            json!({"model": part.model, "subject": part.subject, "details": details, "sections": sections, "totals": part.totals})
        };
        json!({
            "title": report.title(), "facts": report.facts(), "notes": report.caveats.notes, "figures": report.figures(),
            "models": &*report.models, "total": report.models.total(), "matrix": report.matrix(),
            "headings": report.headings, "parts": report.parts.iter().map(part).collect::<Vec<_>>(),
        })
        .serialize(serializer)
    }
}
