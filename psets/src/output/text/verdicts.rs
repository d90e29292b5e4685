//! The verdicts of an IDS on a model, and the audit of an IDS.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::Screen;
use super::columns::{Columns, cut, printable};
use crate::Level;
use crate::ids::{Audit, Failure, Group, NearMiss, Progress, Report, Status, Verdict, Words};
use crate::report::{Standing, Standings};
use crate::text::counted;

/// Lines for one model's specifications and their details, and letters in one of them.
const LINES: usize = 42;
const WIDTH: usize = 200;

pub(crate) fn write_audit(audit: &Audit, out: &mut Screen<'_>) -> io::Result<()> {
    for finding in audit.findings() {
        writeln!(out, "{}: {}", finding.level().name(), printable(&finding.to_string()))?;
    }
    let count = |level, noun| counted(audit.findings().iter().filter(|it| it.level() == level).count(), noun);
    let specifications = counted(audit.specification_count(), "specification");
    writeln!(out, "{specifications}: {}, {}", count(Level::Error, "error"), count(Level::Warning, "warning"))
}

/// One model's verdicts. Unless all are asked for, they fit on a screen: a line for each, and as many details as there is room for.
pub(crate) fn write(report: &Report, out: &mut Screen<'_>) -> io::Result<()> {
    let (verdicts, lists_all) = (report.verdicts(), out.context.lists_all);
    let (room, width) = if lists_all { (usize::MAX, usize::MAX) } else { (LINES, WIDTH) };
    let has_line = |verdict: &&Verdict| verdict.status() == Status::Fail || verdicts.len() <= room / 3;
    let (listed, others): (Vec<_>, Vec<_>) = verdicts.iter().partition(has_line);
    let (listed, unlisted) = listed.split_at(listed.len().min(room / 2));
    let mut details: Vec<_> = listed.iter().map(|verdict| details(verdict, lists_all)).collect();
    let is_cut = keep_what_fits(&mut details, room - listed.len());

    let (failed, passed) = (AnsiColor::Red.on_default().bold(), AnsiColor::Green.on_default().bold());
    for (verdict, details) in listed.iter().zip(details) {
        let style = out.style(if verdict.status() == Status::Pass { passed } else { failed });
        let (style, status) = if verdict.is_idle() { (Style::new(), "    ") } else { (style, verdict.status().name()) };
        writeln!(out, "{style}{status}{style:#}  {}", cut(&headline(verdict), width))?;
        details.iter().flatten().try_for_each(|line| writeln!(out, "{}", cut(line, width)))?;
    }
    let idle: Vec<_> = others.into_iter().filter(|verdict| verdict.is_idle()).collect();
    for (status, style, rest, what) in
        [("fail", failed, unlisted, "more"), ("    ", Style::new(), &idle, "applying to nothing")]
    {
        if !rest.is_empty() {
            let names: Vec<_> = rest.iter().map(|verdict| verdict.specification().name()).collect();
            let (style, text) = (out.style(style), format!("{} {what}: {}", rest.len(), names.join("; ")));
            writeln!(out, "{style}{status}{style:#}  {}", cut(&text, width))?;
        }
    }
    let style = out.style(failed);
    report
        .unread()
        .iter()
        .try_for_each(|cause| writeln!(out, "{style}fail{style:#}  not read: {}", cut(cause, width)))?;
    let progress = report.progress().map(|progress| format!("; {progress}")).unwrap_or_default();
    let is_partial = is_cut || !unlisted.is_empty() || listed.iter().any(|verdict| verdict.failed() > 1);
    let advice =
        if is_partial && !lists_all { format!("; {} lists every failure", out.spell("all")) } else { String::new() };
    writeln!(out, "{}: {report}{progress}{advice}", printable(report.model().unwrap_or("the model")))
}

/// A line for each model of a delivery, the worst first.
pub(crate) fn write_delivery(models: &Standings, out: &mut Screen<'_>) -> io::Result<()> {
    let whole = Standing { name: "All models".to_owned(), ..models.total() };
    let counts = whole.counts().into_iter().map(|(key, _)| Words::english().of("figure", key));
    let mut table = Columns::new(&["Model", "Status", "Passes"].into_iter().chain(counts).collect::<Vec<_>>());
    let ranked = models.ranked().into_iter().map(|position| &models[position]);
    for (model, status) in ranked.map(|model| (model, model.status.name())).chain([(&whole, "")]) {
        let share = model.score.and_then(|score| Some(format!("{}% of {}", score.percent()?, score.checked)));
        let status = if model.first { format!("{status}, new") } else { status.to_owned() };
        let counts = model.counts().into_iter().map(|(_, count)| count.to_string());
        table.push([model.name.clone(), status, share.unwrap_or_default()].into_iter().chain(counts));
    }
    writeln!(out)?;
    table.write(out)
}

fn headline(verdict: &Verdict) -> String {
    let count = match (verdict.note(), verdict.failed()) {
        (Some(note), _) => note.to_owned(),
        (None, 0) => counted(verdict.applicable(), "element"),
        (None, failed) => format!("{failed} of {}", counted(verdict.applicable(), "element")),
    };
    let progress =
        verdict.progress().filter(|it| *it != Progress::default()).map(|it| format!(" ({it})")).unwrap_or_default();
    format!("{}: {count}{progress}", verdict.specification().name())
}

/// The lines of each fault, and then of each group of failures.
fn details(verdict: &Verdict, lists_all: bool) -> Vec<Vec<String>> {
    let faults = verdict.faults().iter().map(|fault| vec![format!("      {fault}")]);
    let lines = |group: Group<'_>| {
        let (requirement, failures) = (group.requirement(), group.failures());
        let shown = failures.iter().take(if lists_all { failures.len() } else { 1 });
        let mut lines = vec![format!("{:>7} × {}", failures.len(), requirement.text())];
        lines.extend(requirement.instructions().map(|instructions| format!("          Instructions: {instructions}")));
        lines.extend(shown.map(|failure| {
            let mark = if failure.is_new() == Some(true) { "new: " } else { "" };
            format!("          {mark}{} ({})", failure.message(), element(*failure))
        }));
        let offer = failures[0].near_miss().and_then(NearMiss::offer);
        lines.extend(offer.map(|offer| format!("          {offer}")));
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
