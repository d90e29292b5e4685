//! What is wrong with an IDS itself.

mod allowed;
mod rules;
mod standard;

use std::sync::Arc;

use psets_core::Release;
use serde::{Serialize, Serializer};
use serde_json::json;

pub(super) use self::rules::problems;
use super::judge::Role;
use super::plan::Plan;
use super::{Checker, Status};
use crate::{Diagnostic, Diagnostics, Level};

/// Something that is wrong with a specification.
#[derive(Debug, PartialEq)]
pub(super) struct Problem {
    pub(super) line: usize,
    pub(super) message: String,
    weight: Weight,
    /// The facet's use, and its position among those of that use.
    facet: Option<(Role, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    /// Probably not what the author meant.
    Doubt,
    /// The standard does not allow it, though its meaning is clear. It is told only by the audit.
    Breach,
    /// Wrong, but it can be checked as it stands.
    Mistake,
    /// A mistake by which the facet finds nothing. Where that would make a pass, the specification fails.
    Slip,
    /// It has no clear meaning, so the specification fails on every model.
    Fault,
}

impl Problem {
    pub(super) fn is_fault(&self) -> bool {
        self.weight == Weight::Fault
    }

    pub(super) fn slip(&self) -> Option<(Role, usize)> {
        self.facet.filter(|_| self.weight == Weight::Slip)
    }

    fn diagnostic(&self, plan: &Plan) -> Diagnostic {
        let level = match self.weight {
            Weight::Doubt => Level::Warning,
            Weight::Breach | Weight::Mistake | Weight::Slip | Weight::Fault => Level::Error,
        };
        plan.diagnostic(self.line, &self.message).with_level(level)
    }
}

/// What [`Checker::audit`] finds in IDS files.
#[derive(Clone, Debug)]
pub struct Audit {
    checker: Checker,
    findings: Vec<Diagnostic>,
}

impl Audit {
    pub(super) fn new(checker: &Checker) -> Self {
        let mut findings = Vec::new();
        for document in &checker.documents {
            let start = findings.len();
            findings.extend(document.warnings().iter().cloned());
            for plan in checker.plans.iter().filter(|plan| Arc::ptr_eq(&plan.document, document)) {
                findings.extend(plan.problems.iter().map(|problem| problem.diagnostic(plan)));
            }
            findings[start..].sort_by_key(Diagnostic::line);
        }
        Self { checker: checker.clone(), findings }
    }

    /// Each finding, by file and line.
    ///
    /// An error has no clear meaning, can never be met or contradicts the standard. A warning was assumed, or is
    /// probably not what the author meant.
    pub fn findings(&self) -> &[Diagnostic] {
        &self.findings
    }

    /// Whether one of them is an error.
    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|finding| finding.level() == Level::Error)
    }

    /// How many specifications were looked at.
    pub fn specification_count(&self) -> usize {
        self.checker.plans.len()
    }
}

/// `{"findings": […], "specifications": […]}`. A specification fails if it has an error.
impl Serialize for Audit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let findings = self.findings.iter().map(|finding| {
            let severity = finding.level().name();
            json!({"severity": severity, "ids": finding.file(), "line": finding.line(), "message": finding.message()})
        });
        let specifications = self.checker.plans.iter().map(|plan| {
            let has_error = plan.problems.iter().any(|problem| problem.weight >= Weight::Breach);
            let (status, specification) = (if has_error { Status::Fail } else { Status::Pass }, plan.specification());
            let (name, line) = (specification.name(), specification.line());
            json!({"name": name, "status": status.name(), "ids": plan.document.name(), "line": line})
        });
        let audit = json!({"findings": Vec::from_iter(findings), "specifications": Vec::from_iter(specifications)});
        audit.serialize(serializer)
    }
}

/// Tells whoever checks a model of this release what bears on its verdicts.
pub(super) fn warn(checker: &Checker, release: Release, diagnostics: &mut Diagnostics) {
    diagnostics.extend(checker.documents.iter().flat_map(|document| document.warnings()).cloned());
    for plan in &checker.plans {
        let lacking = rules::lacking_attributes(plan.specification(), release);
        let is_told =
            |problem: &&Problem| plan.problems.iter().any(|it| it.line == problem.line && it.weight >= Weight::Mistake);
        let problems = plan.problems.iter().chain(lacking.iter().filter(|problem| !is_told(problem)));
        let problems = problems.filter(|problem| problem.weight != Weight::Breach);
        diagnostics.extend(problems.map(|problem| problem.diagnostic(plan).with_level(Level::Warning)));
    }
    for document in &checker.documents {
        if document.specifications().iter().all(|specification| !specification.releases().contains(&release)) {
            let note = format!("it was not written for {release}, and is checked all the same");
            diagnostics.push(Diagnostic::note(note).in_file(document.name()));
        }
    }
}
