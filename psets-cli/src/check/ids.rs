//! `psets check --ids`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::styling::{AnsiColor, Style};
use psets::Level;
use psets::ids::{Audit, Checker, Failure, Report, Status, Verdict};

use super::{Check, Format};
use crate::options::Options;
use crate::output::{self, Output};
use crate::progress::Progress;
use crate::table::{counted, printable};
use crate::{Outcome, files, models};

/// Groups of failures that are shown for one specification.
const GROUPS: usize = 3;

/// Reads the files of `--ids`.
pub(crate) fn checker(paths: &[PathBuf]) -> Result<Checker> {
    let mut checker = Checker::new();
    for path in paths {
        let (name, bytes) = (files::name(path), files::read(path)?);
        output::with_diagnostics(|diagnostics| checker.add_file(&name, &bytes, diagnostics))?;
    }
    Ok(checker)
}

pub(super) fn run(check: &Check, options: &Options) -> Result<Outcome> {
    if check.format == Format::Html {
        bail!("--ids is reported as a table or as JSON");
    }
    let checker = checker(&check.ids)?;
    if check.models.files.is_empty() {
        return audit(&checker.audit(), check.format, options);
    }
    let (registry, mut reports) = (options.registry()?, Vec::new());
    options.write(|out| {
        // What is wrong with an IDS is the same for each model, and is told once.
        let checked = output::with_diagnostics(|diagnostics| {
            check.models.each(&registry, |model, path| {
                let _progress = Progress::spinner("Checking", models::size(path));
                reports.push(checker.check(model, diagnostics));
                Ok(())
            })
        });
        match check.format {
            Format::Json if models::has_result(&checked) => psets::ids::write_json(&reports, out)?,
            Format::Json => {}
            _ => reports.iter().try_for_each(|report| write_report(report, check.all, out))?,
        }
        checked
    })?;
    Ok(if reports.iter().all(Report::passed) { Outcome::Fine } else { Outcome::Found })
}

fn audit(audit: &Audit, format: Format, options: &Options) -> Result<Outcome> {
    options.write(|out| {
        if format == Format::Json {
            return Ok(audit.write_json(out)?);
        }
        for finding in audit.findings() {
            let word = match finding.level() {
                Level::Error => "error",
                Level::Note => "note",
                _ => "warning",
            };
            writeln!(out, "{word}: {}", printable(&finding.to_string()))?;
        }
        let count = |level, noun| counted(audit.findings().iter().filter(|it| it.level() == level).count(), noun);
        let specifications = counted(audit.specification_count(), "specification");
        Ok(writeln!(out, "{specifications}: {}, {}", count(Level::Error, "error"), count(Level::Warning, "warning"))?)
    })?;
    Ok(if audit.has_errors() { Outcome::Found } else { Outcome::Fine })
}

fn write_report(report: &Report, lists_all: bool, out: &mut Output) -> Result<()> {
    report.verdicts().iter().try_for_each(|verdict| write_verdict(verdict, lists_all, out))?;
    let passed = report.verdicts().iter().filter(|verdict| verdict.status() == Status::Pass).count();
    let (model, total) = (report.model().unwrap_or("the model"), counted(report.verdicts().len(), "specification"));
    Ok(writeln!(out, "{}: meets {passed} of {total}", printable(model))?)
}

fn write_verdict(verdict: &Verdict, lists_all: bool, out: &mut Output) -> Result<()> {
    let tint = if verdict.status() == Status::Pass { AnsiColor::Green } else { AnsiColor::Red };
    let (style, dim) = (out.style(tint.on_default().bold()), out.style(Style::new().dimmed()));
    let count = match (verdict.note(), verdict.failed()) {
        (Some(note), _) => note.to_owned(),
        (None, 0) => counted(verdict.applicable(), "element"),
        (None, failed) => format!("{failed} of {}", counted(verdict.applicable(), "element")),
    };
    let name = printable(verdict.specification().name());
    writeln!(out, "{style}{}{style:#}  {name}: {}", verdict.status().name(), printable(&count))?;
    verdict.faults().iter().try_for_each(|fault| writeln!(out, "      {}", printable(fault)))?;
    let groups = verdict.groups();
    let shown = if lists_all { groups.len() } else { GROUPS };
    for group in groups.iter().take(shown) {
        let (requirement, failures) = (group.requirement(), group.failures());
        writeln!(out, "{:>7} × {}", failures.len(), printable(requirement.text()))?;
        if let Some(instructions) = requirement.instructions() {
            writeln!(out, "          {}", printable(instructions))?;
        }
        for failure in failures.iter().take(if lists_all { failures.len() } else { 1 }) {
            writeln!(
                out,
                "          {} {dim}({}){dim:#}",
                printable(failure.message()),
                printable(&element(*failure))
            )?;
        }
    }
    if let Some(rest) = groups.get(shown..).filter(|rest| !rest.is_empty()) {
        writeln!(out, "          {dim}and {}; --all lists them{dim:#}", counted(rest.len(), "more group"))?;
    }
    Ok(())
}

fn element(failure: Failure<'_>) -> String {
    let id = format!("#{}", failure.id());
    let parts = [Some(failure.entity()), failure.name(), failure.guid(), Some(&id), failure.storey()];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
}
