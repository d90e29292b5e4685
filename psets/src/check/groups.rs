//! Like findings, gathered so that any number of them can be taken in.

use std::cmp::Reverse;

use foldhash::HashMap;
use psets_ifc::{Code, Finding, Severity, parallel};

use super::Findings;

/// The findings that have one code, one set and one property.
#[derive(Debug)]
pub struct Group<'f, 'm> {
    severity: Severity,
    findings: Vec<&'f Finding<'m>>,
}

/// One thread gathers this many findings at a time.
const BATCH: usize = 1 << 16;

/// Groups in the order of their first findings.
#[derive(Default)]
struct Gathered<'f, 'm> {
    groups: Vec<Vec<&'f Finding<'m>>>,
    /// By the code and the addresses of the names, which are enough since a model keeps each name once.
    positions: HashMap<(Code, usize, Option<usize>), usize>,
}

impl<'f, 'm> Gathered<'f, 'm> {
    /// The group for findings like this one.
    fn group_for(&mut self, finding: &Finding<'m>) -> &mut Vec<&'f Finding<'m>> {
        let address = |name: &str| name.as_ptr().addr();
        let key = (finding.code(), address(finding.set()), finding.property().map(address));
        let position = *self.positions.entry(key).or_insert_with(|| {
            self.groups.push(Vec::new());
            self.groups.len() - 1
        });
        &mut self.groups[position]
    }
}

impl<'m> Findings<'m> {
    /// The findings in groups: errors first, then by code, and within a code the largest group first.
    pub fn groups<'f>(&'f self) -> Vec<Group<'f, 'm>> {
        let gather = |findings: &'f [Finding<'m>]| {
            let mut gathered = Gathered::default();
            findings.iter().for_each(|finding| gathered.group_for(finding).push(finding));
            gathered
        };
        let mut all = Gathered::default();
        for part in parallel::each(self.list.chunks(BATCH), gather) {
            part.groups.into_iter().for_each(|mut findings| all.group_for(findings[0]).append(&mut findings));
        }
        let group = |findings: Vec<&'f Finding<'m>>| Group { severity: self.severity(findings[0].code()), findings };
        let mut groups: Vec<_> = all.groups.into_iter().map(group).collect();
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
