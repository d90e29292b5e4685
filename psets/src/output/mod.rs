//! What a [job](crate::job) gives, and every format that it is written in.

mod card;
mod checks;
mod found;
mod save;
mod text;
mod writer;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

pub use psets_formats::Format;

pub use self::card::{Card, CardProperty, Label};
pub(crate) use self::checks::Checks;
pub(crate) use self::found::Part;
pub use self::found::{Edited, Found, Match};
pub(crate) use self::save::keep_apart;
pub use self::save::write_file;
pub use self::text::printable;
pub(crate) use self::writer::Writer;
use crate::report::{Outline, Report, Standing, Standings, Topics};
use crate::table::Table;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind, Model, Release};

/// What a job gave: its results, whether they pass, and the caveats that their reader must know.
///
/// It keeps the models that its results are about, unless it comes from
/// [`Runner::deliver`](crate::job::Runner::deliver) or [`each`](crate::job::Runner::each), which pass the results on.
#[derive(Clone)]
pub struct Outcome {
    pub(crate) parts: Vec<Arc<Part>>,
    pub(crate) context: Context,
    pub(crate) passed: bool,
}

/// All that a format needs beside the results.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// Those that the job has.
    pub(crate) formats: &'static [Format],
    pub(crate) manner: Manner,
    pub(crate) release: Option<Release>,
    pub(crate) language: Option<String>,
    /// In seconds since 1970.
    pub(crate) time: i64,
    /// Whether the result has to say which model each row is from.
    pub(crate) is_of_several: bool,
    /// Whether text lists everything, where it would fit a screen.
    pub(crate) lists_all: bool,
    /// The files that were read, which no result may replace.
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) selection: Option<String>,
    pub(crate) unread: Vec<Unread>,
    pub(crate) notes: Vec<Diagnostic>,
    /// What each model's file is called in a report.
    pub(crate) names: BTreeMap<PathBuf, String>,
    /// The two folders of a comparison.
    pub(crate) older: Option<String>,
    /// The name of the earlier result, and its models that this delivery lacks.
    pub(crate) since: Option<String>,
    pub(crate) missing: Vec<String>,
    pub(crate) topics: Topics,
}

/// How a front end wants its text.
#[derive(Clone, Copy, Debug)]
pub struct Manner {
    /// Whether a person reads the stream as it comes, so that it takes only text.
    pub is_terminal: bool,
    /// Whether text has a terminal's colours.
    pub is_coloured: bool,
    /// Writes the name of an option, such as `dry-run`, as the front end's users give it.
    pub spell: fn(&str) -> String,
}

/// A model of several that could not be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unread {
    /// The shortest path that tells it from the others.
    pub name: String,
    /// Why.
    pub error: Error,
}

impl Default for Manner {
    fn default() -> Self {
        Self { is_terminal: false, is_coloured: false, spell: |option| format!("the option `{option}`") }
    }
}

impl Context {
    pub(crate) fn language(&self) -> &str {
        self.language.as_deref().unwrap_or("en")
    }

    /// The model's file, if the result has to name it.
    fn file_of(&self, model: &Model) -> Option<String> {
        Some(model.name().filter(|_| self.is_of_several)?.display().to_string())
    }
}

impl Outcome {
    /// Whether a check found no error, or a comparison no difference, and no model is unreadable or missing.
    pub fn passed(&self) -> bool {
        self.passed && self.context.unread.is_empty() && self.context.missing.is_empty()
    }

    /// The models that could not be read, if the job was to keep going without them.
    pub fn unread(&self) -> &[Unread] {
        &self.context.unread
    }

    /// The job's notes and warnings.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.context.notes
    }

    /// How the elements were chosen, in words; `None` for whole models.
    pub fn selection(&self) -> Option<&str> {
        self.context.selection.as_deref()
    }

    /// What `look` makes of each result. Most jobs have one for each model.
    pub fn map<T>(&self, mut look: impl FnMut(&Found<'_>) -> T) -> Vec<T> {
        self.parts.iter().map(|part| part.with(&mut look)).collect()
    }

    /// The same with labels in another language.
    pub fn with_language(mut self, language: impl Into<String>) -> Self {
        self.context.language = Some(language.into());
        self
    }

    /// Adds the results of the same kind of job on other models.
    ///
    /// # Errors
    ///
    /// If they are of another kind, or of a kind that is about no one model, such as a table.
    pub fn append(&mut self, other: Self) -> Result<(), Error> {
        let kinds = [&*self, &other].map(|it| it.map(|found| found.kind_in_lists()).into_iter().next().flatten());
        if kinds[0].is_none() || kinds[0] != kinds[1] {
            return Err(Error::new(ErrorKind::Query, "only checks of one kind, or revisions, can be one report"));
        }
        let Context { inputs, unread, notes, names, missing, .. } = other.context;
        self.context.names.extend(names);
        let paths = self.context.names.iter().map(|(path, name)| (&**path, name.split('/').count())).collect();
        let names = crate::job::distinct_names(paths);
        self.context.names.values_mut().zip(names).for_each(|(name, distinct)| *name = distinct);
        self.context.missing.extend(missing);
        self.parts.extend(other.parts);
        self.passed &= other.passed;
        self.context.is_of_several = true;
        self.context.inputs.extend(inputs);
        self.context.unread.extend(unread);
        self.context.notes.extend(notes);
        Ok(())
    }

    /// The results of a check, or of a comparison of elements, as one report with the job's caveats.
    ///
    /// # Errors
    ///
    /// If some are of a check and others of a comparison.
    pub fn report(&self) -> Result<Option<Report>, Error> {
        self.report_with(true)
    }

    /// The same for a screen. It reads no geometry.
    ///
    /// # Errors
    ///
    /// As [`report`](Self::report).
    pub fn outline(&self) -> Result<Option<Outline>, Error> {
        Ok(self.report_with(false)?.map(Outline))
    }

    fn report_with(&self, has_cameras: bool) -> Result<Option<Report>, Error> {
        let mut reports = self.parts.iter().filter_map(|part| part.report(&self.context, has_cameras));
        let all = reports.next().map(|first| reports.try_fold(first, |mut all, next| all.append(next).map(|()| all)));
        Ok(all.transpose()?.map(|all| self.context.close(all)))
    }

    /// How each model of a check or of a comparison of elements stands, with those that are unreadable or missing.
    pub fn models(&self) -> Vec<Standing> {
        let mut models = Standings::default();
        for part in &self.parts {
            let name = self.context.name_of(part.file().as_deref());
            part.with(|found| found.standing(name)).into_iter().for_each(|standing| _ = models.add(standing));
        }
        models.close(self.context.absent());
        models.into_iter().collect()
    }

    /// A row for each element or group of a table, and for each finding, failure, difference or change.
    ///
    /// # Errors
    ///
    /// If the result is a listing or definitions, which have no such rows.
    pub fn table(&self) -> Result<Table, Error> {
        let table =
            self.report_with(false)?.map(|report| report.table()).or_else(|| self.parts.first()?.with(|it| it.table()));
        table.ok_or_else(|| Error::new(ErrorKind::Query, "this result is no table"))
    }

    /// A row for each code, specification or kind of change. Other results give their [table](Self::table).
    ///
    /// # Errors
    ///
    /// As `table`.
    pub fn overview(&self) -> Result<Table, Error> {
        self.report_with(false)?.map_or_else(|| self.table(), |report| Ok(report.overview()))
    }

    /// Writes the results. A value that turns out to be unreadable is told in `diagnostics`.
    ///
    /// # Errors
    ///
    /// If the job lacks this format, the format cannot hold the results, or `out` fails.
    pub fn write(&self, format: Format, out: &mut dyn Write, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let mut writer = Writer::new(format.among(self.context.formats)?, out);
        self.parts.iter().try_for_each(|part| writer.add(part, &self.context, diagnostics))?;
        writer.finish(&self.context)
    }
}

/// A line for each result, such as `3 errors, 1 warning`.
impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.map(|found| found.to_string()).join("\n"))
    }
}

impl std::fmt::Debug for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Outcome").field(&self.to_string()).finish()
    }
}
