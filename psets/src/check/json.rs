//! An object for each finding.

use std::io::{self, Write};

use psets_ifc::Finding;
use serde::{Serialize, Serializer};

use super::{Clash, Clashes, Findings};
use crate::json::{Batch, JsonList};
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
    element: Option<ElementRef<'a>>,
    code: &'static str,
    severity: &'static str,
    set: &'a str,
    property: Option<&'a str>,
    line: usize,
    message: &'a str,
    fixable: bool,
}

fn element<'m>(finding: &Finding<'m>) -> ElementRef<'m> {
    finding.element().map_or(ElementRef::of_record(finding.record_id()), ElementRef::from)
}

impl Findings<'_> {
    fn json<'a>(&self, finding: &'a Finding<'_>, element: Option<ElementRef<'a>>) -> FindingJson<'a> {
        FindingJson {
            element,
            code: finding.code().name(),
            severity: self.severity(finding.code()).name(),
            set: finding.set(),
            property: finding.property(),
            line: finding.line(),
            message: finding.message(),
            fixable: finding.is_fixable(),
        }
    }

    /// Adds an object for each finding to the list.
    pub(crate) fn write_json(&self, file: Option<&str>, list: &mut JsonList, out: &mut dyn Write) -> io::Result<()> {
        let render = |some: &&[Finding<'_>], batch: &mut Batch| {
            some.chunk_by(|a, b| a.element().is_some() && a.element() == b.element()).try_for_each(|own| {
                batch.share(&Holder { element: element(&own[0]), file })?;
                own.iter().try_for_each(|finding| batch.push(&self.json(finding, None)))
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
            let (code, severity, line, message) =
                (clash.code.name(), clash.severity.name(), clash.line, &*clash.message);
            batch.push(&FindingJson {
                element: None,
                code,
                severity,
                set: "",
                property: None,
                line,
                message,
                fixable: false,
            })
        };
        list.extend(&self.findings, BATCH, render, out, &mut Diagnostics::new())
    }
}

/// A list with an object for each finding.
impl Serialize for Findings<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.list.iter().map(|finding| self.json(finding, Some(element(finding)))))
    }
}
