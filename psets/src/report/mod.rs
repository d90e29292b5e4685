//! Reports that are fit to send: of a check, of an IDS, or of a comparison.
//!
//! A [`Report`] gathers the results of one model or of several. It is written as a page, a workbook, BCF topics, or a
//! plain [table](Report::table). It owns what it holds, so each model can be dropped once it is added.
//!
//! ```
//! use psets::check::Check;
//! use psets::report::Report;
//!
//! let text = std::fs::read_to_string("../examples/plant.ifc")?.replace("'FireRating'", "'FireRatng'");
//! let model = psets::Model::from_named_bytes("plant.ifc", text)?;
//! let report = Report::of_findings(&Check::new().run(&model)?, "en");
//! assert_eq!(report.table().rows().len(), 1);
//!
//! let mut page = Vec::new();
//! report.write_html(1_800_000_000, &mut page)?;
//! assert!(String::from_utf8_lossy(&page).contains("2027-01-15"));
//! # Ok::<(), psets::Error>(())
//! ```
#![cfg_attr(not(feature = "jobs"), allow(dead_code, reason = "only a job knows the caveats"))]

mod bcf;
mod changes;
mod facets;
mod findings;
mod html;
mod matrix;
#[cfg(feature = "jobs")]
mod outline;
mod part;
mod standing;
mod tables;
mod verdicts;
mod viewpoint;
mod workbook;

use foldhash::HashMap;
use serde::Serialize;

pub use self::bcf::Topics;
#[cfg(feature = "jobs")]
pub use self::outline::{GroupPath, Outline};
use self::part::{Figure, Part, Section};
pub(crate) use self::standing::Standings;
pub use self::standing::{ChangeCounts, FindingCounts, Score, Standing, Status};
use crate::ids::Words;
use crate::{Error, ErrorKind};

/// The results of a check or a comparison, in sections of groups of like items.
#[derive(Clone, Debug)]
pub struct Report {
    words: Words,
    models: Standings,
    /// What the sections of all models have in common.
    headings: Vec<Heading>,
    parts: Vec<Part>,
    /// What the models were held against, such as the title of the IDS.
    against: Vec<String>,
    caveats: Caveats,
    topics: Topics,
}

/// What a report's reader must know, and would only have seen in our terminal.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Caveats {
    pub(crate) selection: Option<String>,
    /// The name of the earlier result.
    pub(crate) since: Option<String>,
    pub(crate) notes: Vec<String>,
}

/// What a part of a report is of, which decides its words and its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
enum Subject {
    Failures,
    Findings,
    Changes,
}

/// A code, a specification, or an entity whose elements were added, removed or changed.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
struct Heading {
    subject: Subject,
    name: String,
    /// Labelled paragraphs, such as the instructions.
    facts: Vec<(&'static str, String)>,
    requirements: Vec<String>,
    /// Tells apart two specifications that are alike.
    #[serde(skip)]
    position: usize,
}

impl Subject {
    const ALL: [Self; 3] = [Self::Failures, Self::Findings, Self::Changes];

    fn name(self) -> &'static str {
        ["failures", "findings", "changes"][self as usize]
    }

    /// The titles of the columns for a section's status and, if it says more, its name.
    fn section_columns(self) -> &'static [&'static str] {
        [&["status", "specification"][..], &["severity", "code"], &["change"]][self as usize]
    }

    /// The titles of an item's details.
    fn detail_columns(self) -> &'static [&'static str] {
        match self {
            Self::Failures => &["requirement", "found", "near miss", "message", "instructions", "repair", "since"],
            Self::Findings => &["set", "property", "message", "line", "fixable"],
            Self::Changes => &["field", "before", "after"],
        }
    }
}

impl Report {
    /// Adds the report of another model, or of another check of the same model.
    ///
    /// # Errors
    ///
    /// If one is of a comparison and the other of a check.
    pub fn append(&mut self, other: Self) -> Result<(), Error> {
        if !self.parts.is_empty()
            && !other.parts.is_empty()
            && self.has(Subject::Changes) != other.has(Subject::Changes)
        {
            return Err(Error::new(ErrorKind::Mismatch, "a check and a comparison cannot be one report"));
        }
        let known: HashMap<_, _> = self.headings.iter().zip(0..).collect();
        let mut headings: Vec<_> = other.headings.iter().map(|heading| known.get(heading).copied()).collect();
        for (position, heading) in headings.iter_mut().zip(other.headings).filter(|(position, _)| position.is_none()) {
            *position = Some(self.headings.len());
            self.headings.push(heading);
        }
        let models: Vec<_> = other.models.into_iter().map(|standing| self.models.add(standing)).collect();
        for mut part in other.parts {
            part.model = models[part.model];
            part.sections
                .iter_mut()
                .for_each(|section| section.heading = headings[section.heading].unwrap_or_default());
            self.parts.push(part);
        }
        for title in other.against {
            self.against.extend((!self.against.contains(&title)).then_some(title));
        }
        Ok(())
    }

    /// Gives the topics of a BCF file an author, an assignee and a due date.
    pub fn with_topics(self, topics: Topics) -> Self {
        Self { topics, ..self }
    }

    fn has(&self, subject: Subject) -> bool {
        self.parts.iter().any(|part| part.subject == subject)
    }

    fn title(&self) -> &'static str {
        self.words.get(match Subject::ALL.map(|subject| self.has(subject)) {
            [.., true] => "title-comparison",
            [true, true, _] => "title-both",
            [true, ..] => "title-ids",
            _ => "title-findings",
        })
    }

    fn sections(&self) -> impl Iterator<Item = (&Part, &Section)> {
        self.parts.iter().flat_map(|part| part.sections.iter().map(move |section| (part, section)))
    }

    fn name_of(&self, part: &Part) -> &str {
        &self.models[part.model].name
    }

    /// The counts that the report opens on.
    fn figures(&self) -> Vec<Figure> {
        let (words, whole) = (self.words, self.models.total());
        let mut figures = Vec::from_iter(whole.score.and_then(Score::percent).map(|percent| {
            let status = if percent == 100 { Status::Pass } else { Status::Fail };
            Figure { is_percent: true, ..Figure::new(words, "share", percent, Some(status)) }
        }));
        let models = |status| self.models.iter().filter(|model| model.status == status).count();
        if self.models.len() > 1 && !self.has(Subject::Changes) {
            figures.push(Figure::new(words, "models-fail", models(Status::Fail), Some(Status::Fail)));
            figures.push(Figure::new(words, "models-pass", models(Status::Pass), Some(Status::Pass)));
        }
        for (key, status) in [("models-unreadable", Status::Unreadable), ("models-missing", Status::Missing)] {
            figures.extend(Some(Figure::new(words, key, models(status), Some(status))).filter(|it| it.count > 0));
        }
        // Specifications are not counted once for each model.
        for part in self.parts.iter().filter(|part| self.models.len() == 1 || part.subject != Subject::Failures) {
            for figure in &part.figures {
                match figures.iter_mut().find(|known| known.label == figure.label) {
                    Some(known) => known.count += figure.count,
                    None => figures.push(figure.clone()),
                }
            }
        }
        if let Some(progress) = whole.progress {
            figures.push(Figure::new(words, "fixed", progress.fixed, Some(Status::Pass)));
            figures.push(Figure::new(words, "new", progress.new, Some(Status::Fail)));
            figures.push(Figure::new(words, "open", progress.open, Some(Status::Warning)));
            figures.extend(Some(Figure::new(words, "gone", progress.gone, None)).filter(|it| it.count > 0));
        }
        figures
    }

    /// Labelled lines: what the report is of, and how it was narrowed.
    fn facts(&self) -> Vec<(&'static str, String)> {
        let only = self.parts.iter().find(|part| self.models.len() == 1 && !part.schema.is_empty());
        let model =
            only.into_iter().flat_map(|part| [("fact-model", self.name_of(part)), ("fact-schema", &part.schema)]);
        let Caveats { selection, since, .. } = &self.caveats;
        let others = self.against.iter().map(|it| ("against", it)).chain(since.iter().map(|it| ("since", it)));
        let others = others.chain(selection.iter().map(|it| ("selection", it))).map(|(key, text)| (key, &**text));
        model.chain(others).map(|(key, text)| (self.words.get(key), text.to_owned())).collect()
    }
}

#[cfg(feature = "jobs")]
impl Report {
    pub(crate) fn empty(language: &str) -> Self {
        Self::new(Words::new(language))
    }

    /// Calls its one model by this name, and for a comparison the older one by that.
    pub(crate) fn named(mut self, name: String, older: Option<String>) -> Self {
        self.models.rename(name);
        Self { against: older.map_or(self.against, |older| vec![older]), ..self }
    }

    /// Adds the caveats, and the models that have no result.
    pub(crate) fn closed(mut self, caveats: Caveats, absent: impl IntoIterator<Item = Standing>) -> Self {
        self.models.close(absent);
        Self { caveats, ..self }
    }
}

impl Report {
    fn new(words: Words) -> Self {
        let (models, caveats, topics) = Default::default();
        Self { words, models, headings: Vec::new(), parts: Vec::new(), against: Vec::new(), caveats, topics }
    }
}

/// The time in UTC, as `2027-01-15T08:00:00Z`.
fn timestamp(unix_seconds: i64) -> Result<String, Error> {
    let time = jiff::Timestamp::from_second(unix_seconds).ok().filter(|_| unix_seconds >= 0);
    let unknown =
        || Error::new(ErrorKind::Mismatch, format_args!("{unix_seconds} seconds since 1970 is no date for a report"));
    time.map(|time| time.to_string()).ok_or_else(unknown)
}
