//! The results of checks and of comparisons of elements, which become one report with the job's caveats.

use std::io::Write;
use std::path::Path;

use serde::Serialize;

use super::text::{self, Screen};
use super::{Context, Format, Found, Part};
use crate::compare::Total;
use crate::compare::json::ElementChangeJson;
use crate::ids::json::VerdictJson;
use crate::json::{Batch, Frame, JsonList, write_value};
use crate::report::{Caveats, Report, Standing, Standings, Status};
use crate::{Diagnostic, Diagnostics, Error, Level, ids};

/// Takes one result after another, and keeps no model. Text and long lists are written as they come.
#[derive(Default)]
pub(crate) struct Checks {
    models: Standings,
    report: Option<Report>,
    list: Option<JsonList>,
    verdicts: Vec<(String, ids::Report)>,
    totals: Vec<TotalJson>,
}

#[derive(Serialize)]
struct TotalJson {
    #[serde(flatten)]
    total: Total,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<String>,
}

/// What follows the list of findings or elements, if there is one.
#[derive(Serialize)]
struct Rest<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    specifications: Option<Vec<VerdictJson<'a>>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    totals: &'a [TotalJson],
    #[serde(skip_serializing_if = "Option::is_none")]
    models: Option<&'a [Standing]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    selection: Option<&'a str>,
}

impl Checks {
    /// Says whether the result is of a kind that it takes.
    pub(crate) fn add(
        &mut self,
        part: &Part,
        format: Format,
        context: &Context,
        out: &mut dyn Write,
    ) -> Result<bool, Error> {
        let name = context.name_of(part.file().as_deref());
        let Some(standing) = part.with(|found| found.standing(name.clone())) else { return Ok(false) };
        self.models.add(standing);
        match format {
            Format::Table => part.with(|found| write_text(found, &mut Screen { out, context }))?,
            Format::Json | Format::Jsonl => part.with(|found| self.add_json(found, name, format, context, out))?,
            _ => {
                let report = self.report.get_or_insert_with(|| Report::empty(context.language()));
                part.report(context, format == Format::Bcf).into_iter().try_for_each(|own| report.append(own))?;
            }
        }
        Ok(true)
    }

    fn add_json(
        &mut self,
        found: &Found<'_>,
        name: String,
        format: Format,
        context: &Context,
        out: &mut dyn Write,
    ) -> std::io::Result<()> {
        let new_list =
            |key| move || JsonList::new(if format == Format::Jsonl { Frame::Lines } else { Frame::Member(key) });
        match found {
            Found::Verdicts(verdicts) => {
                self.verdicts.push((name, verdicts.clone()));
                Ok(())
            }
            Found::Clashes(clashes) => clashes.write_json(self.list.get_or_insert_with(new_list("findings")), out),
            Found::Findings(findings) => {
                let list = self.list.get_or_insert_with(new_list("findings"));
                findings.write_json(context.file_of(findings.model()).as_deref(), list, out)
            }
            Found::Revision(revision) => {
                let model = context.is_of_several.then_some(name);
                if format == Format::Json {
                    self.totals
                        .extend(revision.totals().into_iter().map(|total| TotalJson { total, model: model.clone() }));
                }
                let render = |change, batch: &mut Batch| batch.push(&ElementChangeJson::new(change, model.as_deref()));
                self.list.get_or_insert_with(new_list("elements")).extend(
                    revision.changes(),
                    512,
                    render,
                    out,
                    &mut Diagnostics::new(),
                )
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.models.is_empty()
    }

    /// Writes the end.
    pub(crate) fn finish(mut self, format: Format, context: &Context, out: &mut dyn Write) -> Result<(), Error> {
        self.models.close(context.absent());
        match format {
            Format::Table if self.models.len() > 1 => {
                Ok(text::verdicts::write_delivery(&self.models, &mut Screen { out, context })?)
            }
            Format::Table => Ok(()),
            Format::Json | Format::Jsonl => {
                let has_models = context.is_of_several || self.list.is_none() || !self.verdicts.is_empty();
                let verdicts = self.verdicts.iter().flat_map(|(name, it)| it.json(Some(name), self.verdicts.len() > 1));
                let rest = Rest {
                    specifications: (self.list.is_none() || !self.verdicts.is_empty()).then(|| verdicts.collect()),
                    totals: &self.totals,
                    models: has_models.then_some(&self.models),
                    selection: context.selection.as_deref(),
                };
                match self.list {
                    Some(list) => Ok(list.finish_before(&rest, out)?),
                    None => Ok(write_value(&rest, out)?),
                }
            }
            _ => {
                let report = context.close(self.report.unwrap_or_else(|| Report::empty(context.language())));
                match format {
                    Format::Html => report.write_html(context.time, out),
                    Format::Xlsx => report.write_xlsx(context.time, out),
                    Format::Bcf => report.write_bcf(context.time, out),
                    _ => report.table().write_csv(out),
                }
            }
        }
    }

    /// After a failure, the list that is open.
    pub(crate) fn into_list(self) -> Option<JsonList> {
        self.list
    }
}

fn write_text(found: &Found<'_>, out: &mut Screen<'_>) -> std::io::Result<()> {
    match found {
        Found::Findings(findings) => {
            let name = findings.model().name().map_or("the model".into(), |path| path.to_string_lossy());
            text::findings::write(&name, findings, out)
        }
        Found::Clashes(clashes) => text::findings::write_clashes(clashes, out),
        Found::Verdicts(verdicts) => text::verdicts::write(verdicts, out),
        Found::Revision(revision) => text::changes::write_revision(revision, out),
        _ => Ok(()),
    }
}

impl Found<'_> {
    pub(super) fn standing(&self, name: String) -> Option<Standing> {
        match self {
            Self::Findings(findings) => Some(Standing::of_findings(name, findings)),
            Self::Clashes(clashes) => Some(Standing::of_clashes(clashes)),
            Self::Verdicts(verdicts) => Some(Standing::of_verdicts(name, verdicts)),
            Self::Revision(revision) => Some(Standing::of_revision(name, revision)),
            _ => None,
        }
    }
}

impl Context {
    /// What a file is called for people who do not see our disk.
    pub(crate) fn name_of(&self, file: Option<&Path>) -> String {
        let Some(file) = file else { return "the model".to_owned() };
        let own = || file.file_name().unwrap_or(file.as_os_str()).to_string_lossy().into_owned();
        self.names.get(file).cloned().unwrap_or_else(own)
    }

    /// The message, with no folder that the names do not have.
    fn told(&self, told: &Diagnostic) -> String {
        let mut text = told.clone().spelled(self.manner.spell).to_string();
        let named = told.file().map(Path::new).into_iter();
        // A message without a file of its own may name any in its text.
        let others = self.names.keys().map(AsRef::as_ref).filter(|_| told.file().is_none());
        let mut paths: Vec<_> = named.chain(others).map(|path| (path.to_string_lossy(), path)).collect();
        paths.sort_by_key(|(written, _)| std::cmp::Reverse(written.len()));
        for (written, path) in paths {
            if text.contains(&*written) {
                text = text.replace(&*written, &self.name_of(Some(path)));
            }
        }
        text
    }

    /// The models that have no result.
    pub(super) fn absent(&self) -> impl Iterator<Item = Standing> {
        let unread = self.unread.iter().map(|unread| {
            let cause = self.told(&unread.error.faults()[0]);
            let cause = cause.strip_prefix(&format!("{}: ", unread.name)).unwrap_or(&cause).to_owned();
            Standing::new(unread.name.clone(), Status::Unreadable, Some(cause))
        });
        unread.chain(self.missing.iter().map(|name| Standing::new(name.clone(), Status::Missing, None)))
    }

    pub(super) fn close(&self, report: Report) -> Report {
        // The errors are those of the models that could not be read.
        let notes = self.notes.iter().filter(|note| note.level() != Level::Error && !note.is_routine());
        let notes = notes.map(|note| self.told(note)).collect();
        let caveats = Caveats { selection: self.selection.clone(), since: self.since.clone(), notes };
        report.closed(caveats, self.absent()).with_topics(self.topics.clone())
    }

    /// The same for one party, who is to hear nothing that is only about other models.
    pub(crate) fn of_model(&self, name: &str) -> Self {
        let is_of_other = |file: &str| self.names.get(Path::new(file)).is_some_and(|other| other != name);
        let notes = self.notes.iter().filter(|note| !note.file().is_some_and(is_of_other)).cloned().collect();
        let unread = self.unread.iter().filter(|unread| unread.name == name).cloned().collect();
        let missing = self.missing.iter().filter(|missing| *missing == name).cloned().collect();
        Self { notes, unread, missing, ..self.clone() }
    }
}
