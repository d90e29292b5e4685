//! Reports as JSON.

use std::io::{self, Write};

use rayon::prelude::*;
use serde::Serialize;

use super::{Failure, Report, Verdict};

/// Failures that one thread renders at a time, and that all threads render before any is written.
const BATCH: usize = 512;
const ROUND: usize = 16 * BATCH;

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
}

#[derive(Serialize)]
struct FailureJson<'r> {
    guid: Option<&'r str>,
    id: u64,
    entity: &'r str,
    name: Option<&'r str>,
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

/// Writes `{"specifications": […]}`, with each model's verdicts in turn, and a line for each failure.
///
/// # Errors
///
/// If `out` fails.
pub fn write_json(reports: &[Report], out: &mut dyn Write) -> io::Result<()> {
    let mut separator = "";
    out.write_all(b"{\"specifications\":[")?;
    for report in reports {
        for verdict in report.verdicts() {
            let head = serde_json::to_string(&verdict_json(verdict, report.model()))?;
            let head = head.strip_suffix('}').unwrap_or(&head);
            write!(out, "{}\n{head},\"failures\":[", std::mem::replace(&mut separator, ","))?;
            write_failures(verdict, report.model().filter(|_| reports.len() > 1), out)?;
            out.write_all(b"]}")?;
        }
    }
    out.write_all(b"\n]}\n")
}

fn write_failures(verdict: &Verdict, file: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
    let render = |batch: &[(usize, Failure<'_>)]| {
        let mut text = Vec::new();
        for (position, failure) in batch {
            text.extend_from_slice(if *position == 0 { b"\n" } else { b",\n" });
            serde_json::to_writer(&mut text, &failure_json(*failure, file))?;
        }
        Ok(text)
    };
    for round in verdict.failures().enumerate().collect::<Vec<_>>().chunks(ROUND) {
        let texts: io::Result<Vec<_>> = round.par_chunks(BATCH).map(render).collect();
        texts?.iter().try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}

fn verdict_json<'r>(verdict: &'r Verdict, file: Option<&'r str>) -> VerdictJson<'r> {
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
    }
}

fn failure_json<'r>(failure: Failure<'r>, file: Option<&'r str>) -> FailureJson<'r> {
    FailureJson {
        guid: failure.guid(),
        id: failure.id(),
        entity: failure.entity(),
        name: failure.name(),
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
