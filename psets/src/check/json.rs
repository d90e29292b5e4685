//! An object for each finding.

use std::io::{self, Write};

use psets_ifc::Finding;
use serde::{Serialize, Serializer};

use super::{Clash, Clashes, Findings};
use crate::json::{Batch, JsonList, address};
use crate::{Diagnostics, ElementRef};

/// One thread renders this many findings at a time.
const BATCH: usize = 512;

/// What the findings of one element have in common.
#[derive(Serialize)]
struct Holder<'a> {
    #[serde(flatten)]
    element: ElementRef<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

#[derive(Serialize)]
struct FindingJson<'a> {
    #[serde(flatten)]
    element: ElementRef<'a>,
    #[serde(flatten)]
    subject: Subject<'a>,
    #[serde(flatten)]
    particulars: Particulars<'a>,
    #[serde(flatten)]
    remedy: Remedy,
}

#[derive(Serialize)]
struct Subject<'a> {
    code: &'static str,
    severity: &'static str,
    set: &'a str,
    property: Option<&'a str>,
}

#[derive(Serialize)]
struct Particulars<'a> {
    line: usize,
    message: &'a str,
}

#[derive(Serialize)]
struct Remedy {
    fixable: bool,
}

fn particulars<'a>(finding: &'a Finding<'_>) -> Particulars<'a> {
    Particulars { line: finding.line(), message: finding.message() }
}

fn element<'m>(finding: &Finding<'m>) -> ElementRef<'m> {
    finding.element().map_or(ElementRef::of_record(finding.record_id()), ElementRef::from)
}

impl Findings<'_> {
    fn around<'a>(&self, finding: &'a Finding<'_>) -> (Subject<'a>, Remedy) {
        let (code, severity) = (finding.code().name(), self.severity(finding.code()).name());
        (
            Subject { code, severity, set: finding.set(), property: finding.property() },
            Remedy { fixable: finding.is_fixable() },
        )
    }

    /// Adds an object for each finding to the list.
    pub(crate) fn write_json(&self, file: Option<&str>, list: &mut JsonList, out: &mut dyn Write) -> io::Result<()> {
        let render = |some: &&[Finding<'_>], batch: &mut Batch| {
            some.chunk_by(|a, b| a.element().is_some() && a.element() == b.element()).try_for_each(|own| {
                batch.share(&Holder { element: element(&own[0]), file })?;
                own.iter().try_for_each(|finding| {
                    let facts = (finding.code() as usize, finding.is_fixable().into());
                    let likeness = [address(Some(finding.set())), address(finding.property()), facts, (0, 0)];
                    batch.push_between(Some(likeness), || self.around(finding), &particulars(finding))
                })
            })
        };
        list.extend(&self.list.chunks(BATCH).collect::<Vec<_>>(), 1, render, out, &mut Diagnostics::new())
    }
}

impl Clashes {
    /// Adds an object for each finding to the list.
    pub(crate) fn write_json(&self, list: &mut JsonList, out: &mut dyn Write) -> io::Result<()> {
        let render = |clash: &Clash, batch: &mut Batch| {
            batch.share(&Holder { element: clash.element.clone(), file: Some(&self.file) })?;
            let subject = Subject { code: clash.code.name(), severity: clash.severity.name(), set: "", property: None };
            let particulars = Particulars { line: clash.line, message: &clash.message };
            batch.push_between(None, || (subject, Remedy { fixable: false }), &particulars)
        };
        list.extend(&self.findings, BATCH, render, out, &mut Diagnostics::new())
    }
}

/// A list with an object for each finding.
impl Serialize for Findings<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.list.iter().map(|finding| {
            let (subject, remedy) = self.around(finding);
            FindingJson { element: element(finding), subject, particulars: particulars(finding), remedy }
        }))
    }
}
