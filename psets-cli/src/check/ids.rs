//! `psets check --ids`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::styling::AnsiColor;
use psets::Level;
use psets::ids::{Audit, Checker, Failure, Group, Report, Status, Verdict};
use psets::query::Selection;
use psets::text::counted;

use super::{Check, Format};
use crate::options::Options;
use crate::output::{self, Output};
use crate::progress::Progress;
use crate::report::Reports;
use crate::table::{cut, printable};
use crate::{Outcome, files, models};

/// Lines for one model's specifications and their details, and letters in one of them.
const LINES: usize = 42;
const WIDTH: usize = 200;

/// Reads the files of `--ids`.
pub(crate) fn checker(paths: &[PathBuf]) -> Result<Checker> {
    let mut checker = Checker::new();
    for path in paths {
        let (name, bytes) = (files::name(path), files::read(path)?);
        output::with_diagnostics(|diagnostics| checker.add_file(&name, &bytes, diagnostics))?;
    }
    Ok(checker)
}

pub(super) fn run(check: &Check, selection: &Selection, options: &Options) -> Result<Outcome> {
    let checker = checker(&check.ids)?;
    if check.models.files.is_empty() {
        if check.format.of_report().is_some() {
            bail!("the audit of an IDS is a table or JSON; name a model to get this report");
        }
        return audit(&checker.audit(), check.format, options);
    }
    let (registry, mut reports, mut to_send) = (options.registry()?, Vec::new(), Reports::default());
    options.write(|out| {
        // What is wrong with an IDS is the same for each model, and is told once.
        let checked = output::with_diagnostics(|diagnostics| {
            let mut search = selection.search();
            check.models.each(&registry, |model, path| {
                let _progress = Progress::spinner("Checking", models::size(path));
                let report = match selection.is_everything() {
                    true => checker.check(model, diagnostics),
                    false => checker.check_elements(model, &search.elements(model, diagnostics)?, diagnostics),
                };
                if check.format.of_report().is_some() {
                    to_send.add(psets::report::Report::of_verdicts(model, &report))?;
                }
                reports.push(report);
                Ok(())
            })?;
            Ok(search.finish(diagnostics)?)
        });
        match check.format.of_report() {
            _ if check.format == Format::Table => reports.iter().try_for_each(|it| write_report(it, check.all, out))?,
            _ if !models::has_result(&checked) => {}
            Some(format) => to_send.write(format, out)?,
            None => psets::ids::write_json(&reports, out)?,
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

/// One model's verdicts. Without `--all` they fit on a screen: a line for each, and as many details as there is room for.
fn write_report(report: &Report, lists_all: bool, out: &mut Output) -> Result<()> {
    let verdicts = report.verdicts();
    let (room, width) = if lists_all { (usize::MAX, usize::MAX) } else { (LINES, WIDTH) };
    let has_line = |verdict: &&Verdict| verdict.status() == Status::Fail || verdicts.len() <= room / 3;
    let (listed, others): (Vec<_>, Vec<_>) = verdicts.iter().partition(has_line);
    let (listed, unlisted) = listed.split_at(listed.len().min(room / 2));
    let mut details: Vec<_> = listed.iter().map(|verdict| details(verdict, lists_all)).collect();
    let is_cut = keep_what_fits(&mut details, room - listed.len());

    let (failed, passed) = (AnsiColor::Red.on_default().bold(), AnsiColor::Green.on_default().bold());
    for (verdict, details) in listed.iter().zip(details) {
        let style = out.style(if verdict.status() == Status::Pass { passed } else { failed });
        writeln!(out, "{style}{}{style:#}  {}", verdict.status().name(), cut(&headline(verdict), width))?;
        details.iter().flatten().try_for_each(|line| writeln!(out, "{}", cut(line, width)))?;
    }
    let idle: Vec<_> = others.into_iter().filter(|verdict| verdict.applicable() == 0).collect();
    for (status, style, rest, what) in
        [("fail", failed, unlisted, "more"), ("pass", passed, &idle, "applying to nothing")]
    {
        if !rest.is_empty() {
            let names: Vec<_> = rest.iter().map(|verdict| verdict.specification().name()).collect();
            let (style, text) = (out.style(style), format!("{} {what}: {}", rest.len(), names.join("; ")));
            writeln!(out, "{style}{status}{style:#}  {}", cut(&text, width))?;
        }
    }
    let met = report.passed_count();
    let is_partial = is_cut || !unlisted.is_empty() || listed.iter().any(|verdict| verdict.failed() > 1);
    let advice = if is_partial && !lists_all { "; --all lists every failure" } else { "" };
    let (model, total) = (report.model().unwrap_or("the model"), counted(verdicts.len(), "specification"));
    Ok(writeln!(out, "{}: meets {met} of {total}{advice}", printable(model))?)
}

fn headline(verdict: &Verdict) -> String {
    let count = match (verdict.note(), verdict.failed()) {
        (Some(note), _) => note.to_owned(),
        (None, 0) => counted(verdict.applicable(), "element"),
        (None, failed) => format!("{failed} of {}", counted(verdict.applicable(), "element")),
    };
    format!("{}: {count}", verdict.specification().name())
}

/// The lines of each fault, and then of each group of failures.
fn details(verdict: &Verdict, lists_all: bool) -> Vec<Vec<String>> {
    let faults = verdict.faults().iter().map(|fault| vec![format!("      {fault}")]);
    let lines = |group: Group<'_>| {
        let (requirement, failures) = (group.requirement(), group.failures());
        let shown = failures.iter().take(if lists_all { failures.len() } else { 1 });
        let mut lines = vec![format!("{:>7} × {}", failures.len(), requirement.text())];
        lines.extend(requirement.instructions().map(|instructions| format!("          Instructions: {instructions}")));
        lines.extend(shown.map(|failure| format!("          {} ({})", failure.message(), element(*failure))));
        lines
    };
    faults.chain(verdict.groups().into_iter().map(lines)).collect()
}

/// Keeps each specification's first detail, then each one's second, and so on. Says whether any was dropped.
fn keep_what_fits(details: &mut [Vec<Vec<String>>], mut room: usize) -> bool {
    let ranks = details.iter().map(Vec::len).max().unwrap_or(0);
    let mut is_cut = false;
    for rank in 0..ranks {
        for own in details.iter_mut().filter(|own| rank < own.len()) {
            match room.checked_sub(own[rank].len()) {
                Some(left) => room = left,
                None => {
                    own.truncate(rank);
                    is_cut = true;
                }
            }
        }
    }
    is_cut
}

fn element(failure: Failure<'_>) -> String {
    let id = format!("#{}", failure.id());
    let parts = [Some(failure.entity()), Some(&id), failure.guid(), failure.storey(), failure.name()];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
}
