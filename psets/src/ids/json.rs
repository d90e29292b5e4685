//! Reports as JSON.

use serde::{Serialize, Serializer};

use super::since::Resolved;
use super::{Failure, NearMiss, Offer, Progress, Report, Requirement, Verdict};
use crate::ElementRef;

#[derive(Serialize)]
pub(crate) struct VerdictJson<'r> {
    name: &'r str,
    status: &'static str,
    applicable: usize,
    failed: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<&'r str>,
    ids: &'r str,
    line: usize,
    applicability: &'r str,
    requirements: Vec<RequirementJson<'r>>,
    #[serde(flatten)]
    progress: Option<Progress>,
    #[serde(skip_serializing_if = "Option::is_none")]
    identifier: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instructions: Option<&'r str>,
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    faults: &'r [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'r str>,
    failures: Vec<FailureJson<'r>>,
    #[serde(skip_serializing_if = "<[Resolved]>::is_empty")]
    resolved: &'r [Resolved],
}

#[derive(Serialize)]
struct RequirementJson<'r> {
    text: &'r str,
    passed: usize,
}

#[derive(Serialize)]
struct FailureJson<'r> {
    #[serde(flatten)]
    element: &'r ElementRef<'r>,
    storey: Option<&'r str>,
    requirement: &'r str,
    message: &'r str,
    cause: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    found: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    near_miss: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repair: Option<&'r Offer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    since: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instructions: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'r str>,
}

impl Report {
    /// `name` is the model's in a delivery.
    pub(crate) fn json<'r>(
        &'r self,
        name: Option<&'r str>,
        is_one_of_several: bool,
    ) -> impl Iterator<Item = VerdictJson<'r>> {
        self.verdicts().iter().map(move |verdict| verdict_json(verdict, [self.model(), name], is_one_of_several))
    }
}

/// A list with an object for each specification.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.json(None, false))
    }
}

fn verdict_json<'r>(
    verdict: &'r Verdict,
    [file, model]: [Option<&'r str>; 2],
    is_one_of_several: bool,
) -> VerdictJson<'r> {
    let requirement = |(words, passed): (&'r Requirement, _)| RequirementJson { text: words.text(), passed };
    let specification = verdict.specification();
    VerdictJson {
        name: specification.name(),
        status: verdict.status().name(),
        applicable: verdict.applicable(),
        failed: verdict.failed(),
        file,
        model,
        requirements: verdict.requirements().iter().zip(verdict.met()).map(requirement).collect(),
        progress: verdict.progress(),
        resolved: &verdict.resolved,
        ids: verdict.document().name(),
        line: specification.line(),
        applicability: verdict.applicability(),
        identifier: specification.identifier(),
        description: specification.description(),
        instructions: specification.instructions(),
        faults: verdict.faults(),
        note: verdict.note(),
        failures: verdict.failures().map(|it| failure_json(it, file.filter(|_| is_one_of_several))).collect(),
    }
}

fn failure_json<'r>(failure: Failure<'r>, file: Option<&'r str>) -> FailureJson<'r> {
    FailureJson {
        element: failure.element(),
        storey: failure.storey(),
        requirement: failure.requirement().text(),
        message: failure.message(),
        cause: failure.cause().name(),
        found: failure.found(),
        near_miss: failure.near_miss().map(|near_miss| near_miss.kind().name()),
        repair: failure.near_miss().and_then(NearMiss::offer),
        since: failure.is_new().map(|is_new| if is_new { "new" } else { "open" }),
        instructions: failure.requirement().instructions(),
        file,
    }
}
