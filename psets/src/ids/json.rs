//! Reports as JSON.

use serde::{Serialize, Serializer};

use super::{Failure, Report, Verdict};
use crate::ElementRef;

#[derive(Serialize)]
struct VerdictJson<'r> {
    name: &'r str,
    status: &'static str,
    applicable: usize,
    failed: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'r str>,
    ids: &'r str,
    line: usize,
    applicability: &'r str,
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
    instructions: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'r str>,
}

/// Each model's verdicts in turn.
#[derive(Serialize)]
pub(crate) struct ReportsJson<'r> {
    specifications: Vec<VerdictJson<'r>>,
}

impl<'r> ReportsJson<'r> {
    pub(crate) fn new(reports: &'r [Report]) -> Self {
        let of_model = |report: &'r Report| {
            report.verdicts().iter().map(|verdict| verdict_json(verdict, report.model(), reports.len() > 1))
        };
        Self { specifications: reports.iter().flat_map(of_model).collect() }
    }
}

/// A list with an object for each specification.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ReportsJson::new(std::slice::from_ref(self)).specifications.serialize(serializer)
    }
}

fn verdict_json<'r>(verdict: &'r Verdict, file: Option<&'r str>, is_one_of_several: bool) -> VerdictJson<'r> {
    let specification = verdict.specification();
    VerdictJson {
        name: specification.name(),
        status: verdict.status().name(),
        applicable: verdict.applicable(),
        failed: verdict.failed(),
        file,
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
        instructions: failure.requirement().instructions(),
        file,
    }
}
