//! Findings: by code, and within a code the commonest sets and properties, so that any number fit.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::Screen;
use super::columns::{cut, printable};
use crate::Severity;
use crate::check::{Clashes, Findings, Group};
use crate::text::describe;

/// Groups that are shown, of two lines each, shared among the codes.
const GROUPS: usize = 14;

/// Letters of a message that are shown in a group.
const WIDTH: usize = 200;

pub(crate) fn write(model: &str, findings: &Findings<'_>, out: &mut Screen<'_>) -> io::Result<()> {
    if out.context.lists_all {
        for finding in findings.as_slice() {
            let (severity, guid) = (findings.severity(finding.code()).name(), finding.element().map(|it| it.guid()));
            writeln!(out, "{severity}: {} {}", printable(&finding.to_string()), printable(&guid.unwrap_or_default()))?;
        }
    } else {
        write_groups(findings, out)?;
    }
    writeln!(out, "{}: {findings}", printable(model))
}

pub(crate) fn write_clashes(clashes: &Clashes, out: &mut Screen<'_>) -> io::Result<()> {
    let like = clashes.findings.chunk_by(|a, b| !out.context.lists_all && a.message == b.message).collect::<Vec<_>>();
    for (count, first) in
        like.iter().map(|like| (like.len(), &like[0])).take(if out.context.lists_all { usize::MAX } else { GROUPS })
    {
        let text = format!("{count} × {}; line {}: {}", first.message, first.line, first.element);
        writeln!(out, "{} {}: {}", first.severity.name(), first.code, printable(&text))?;
    }
    writeln!(out, "{}: {clashes}", printable(&clashes.file))
}

pub(super) fn write_groups(findings: &Findings<'_>, out: &mut Screen<'_>) -> io::Result<()> {
    let groups = findings.groups();
    let codes: Vec<_> = groups.chunk_by(|a, b| a.code() == b.code()).collect();
    let (shown, dim) = ((GROUPS / codes.len().max(1)).max(1), out.style(Style::new().dimmed()));
    let total = |groups: &[Group<'_, '_>]| groups.iter().map(|group| group.findings().len()).sum::<usize>();
    for groups in codes {
        let (severity, code) = (groups[0].severity(), groups[0].code());
        let tint = if severity == Severity::Error { AnsiColor::Red } else { AnsiColor::Yellow };
        let style = out.style(tint.on_default().bold());
        write!(out, "{style}{} {code}{style:#}: {}", severity.name(), total(groups))?;
        match groups.get(shown..).map_or(0, total) {
            0 => writeln!(out)?,
            rest => {
                writeln!(out, " {dim}({rest} in other sets or properties; {} lists them){dim:#}", out.spell("all"))?
            }
        }
        for group in groups.iter().take(shown) {
            let (count, first) = (group.findings().len(), group.findings()[0]);
            writeln!(out, "{count:>7} × {}", cut(&group.to_string(), WIDTH))?;
            let holder = match first.element() {
                Some(element) => describe(element),
                None if first.set().is_empty() => format!("the record #{}", first.record_id()),
                None => "a set that nothing holds".to_owned(),
            };
            let first_of = if count > 1 { "first at " } else { "" };
            writeln!(out, "          {dim}{first_of}line {}: {}{dim:#}", first.line(), printable(&holder))?;
        }
    }
    Ok(())
}
