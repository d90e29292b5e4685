//! Like findings, gathered so that any number of them can be taken in.

use std::cmp::Reverse;

use foldhash::HashMap;
use psets_ifc::{Code, Finding, Severity};

use super::Findings;

/// The findings that have one code, one set and one property.
#[derive(Debug)]
pub struct Group<'f, 'm> {
    severity: Severity,
    findings: Vec<&'f Finding<'m>>,
}

impl<'m> Findings<'m> {
    /// The findings in groups: errors first, then by code, and within a code the largest group first.
    pub fn groups(&self) -> Vec<Group<'_, 'm>> {
        let (mut groups, mut positions) = (Vec::<Group<'_, 'm>>::new(), HashMap::default());
        for finding in &self.list {
            // A model keeps each name once, so its address is enough.
            let key = (finding.code(), finding.set().as_ptr(), finding.property().map(str::as_ptr));
            let position = *positions.entry(key).or_insert_with(|| {
                groups.push(Group { severity: self.severity(finding.code()), findings: Vec::new() });
                groups.len() - 1
            });
            groups[position].findings.push(finding);
        }
        groups.sort_by_key(|group| (group.severity, group.code(), Reverse(group.findings.len())));
        groups
    }
}

impl<'f, 'm> Group<'f, 'm> {
    /// The code of its findings.
    pub fn code(&self) -> Code {
        self.findings[0].code()
    }

    /// Their severity in this check.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The findings; at least one.
    pub fn findings(&self) -> &[&'f Finding<'m>] {
        &self.findings
    }
}

/// The set and the property, and the message of the first finding.
impl std::fmt::Display for Group<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let first = self.findings[0];
        match (first.set(), first.property()) {
            ("", None) => f.write_str(first.message()),
            (set, None) => write!(f, "{set}: {}", first.message()),
            (set, Some(property)) => write!(f, "{set}.{property}: {}", first.message()),
        }
    }
}
