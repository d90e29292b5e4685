//! A whole IDS, and its specifications.

use psets_core::text::Encoding;
use psets_core::{Diagnostics, ErrorKind, Release};

use super::Facet;
use crate::xml::Element;
use crate::{Diagnostic, Error, import, xml};

/// An IDS: what it says of itself, and its specifications.
#[derive(Clone, Debug)]
pub struct Document {
    pub(super) name: String,
    pub(super) info: Vec<(String, String)>,
    pub(super) specifications: Vec<Specification>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) phases: Vec<String>,
}

impl Document {
    /// Reads an IDS of version 1.0 or of one of the drafts before it. `name` stands for the file in messages.
    ///
    /// What breaks the schema but has a clear meaning is a [warning](Self::warnings). What has none is a
    /// [fault](Specification::faults) of its specification, and the others are not affected.
    ///
    /// # Errors
    ///
    /// If the file is no well-formed XML, nests more than 128 deep, is no IDS, or has no specification.
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Self::read_with_encoding(name, bytes, None)
    }

    /// Like [`read`](Self::read), for a file that is not UTF-8 and does not declare what it is.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn read_with_encoding(name: &str, bytes: &[u8], encoding: Option<Encoding>) -> Result<Self, Error> {
        let mut report = Diagnostics::default();
        report.enter_file(name);
        let root = xml::read(bytes, encoding, &mut report);
        let mut document = Self::empty(name);
        if let Some(root) = root {
            document = super::read::document(&root, &mut report);
            if document.specifications.is_empty() && report.fault_count() == 0 {
                report.fault_at(root.line, "the IDS has no <specification>");
            }
        }
        report.finish(ErrorKind::InvalidDefinition).map(|warnings| Self { warnings, ..document })
    }

    /// Whether the bytes are XML whose first element is `<ids>`. The rest is not looked at.
    pub fn is_ids(bytes: &[u8]) -> bool {
        xml::root_name(&import::preview(bytes)).is_some_and(|name| name.eq_ignore_ascii_case("ids"))
    }

    pub(super) fn empty(name: &str) -> Self {
        let (info, specifications, warnings, phases) = Default::default();
        Self { name: name.to_owned(), info, specifications, warnings, phases }
    }

    /// The document as XML, in the syntax of version 1.0.
    ///
    /// Values, patterns and annotations are written as they were read, and so is a whole specification that has a
    /// fault. XML's comments are not kept.
    pub fn to_xml(&self) -> String {
        super::write::document(self)
    }

    /// The name of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The title, if it has one.
    pub fn title(&self) -> Option<&str> {
        self.info().find(|(key, _)| *key == "title").map(|(_, title)| title.trim()).filter(|title| !title.is_empty())
    }

    /// The entries of `<info>`, such as `title`, `author` and `date`, each with its text.
    pub fn info(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.info.iter().map(|(key, text)| (key.as_str(), text.as_str()))
    }

    /// The specifications, in the file's order.
    pub fn specifications(&self) -> &[Specification] {
        &self.specifications
    }

    /// The phases of the rows that it was read from. An IDS has none.
    pub fn phases(&self) -> impl ExactSizeIterator<Item = &str> {
        self.phases.iter().map(String::as_str)
    }

    /// Appends the specifications of another. The title and the like stay its own.
    pub fn append(&mut self, other: Self) {
        self.specifications.extend(other.specifications);
        self.warnings.extend(other.warnings);
        let new: Vec<_> = other.phases.into_iter().filter(|phase| !self.phases.contains(phase)).collect();
        self.phases.extend(new);
    }

    /// Only those of its specifications that are for this release, and for it alone.
    pub fn with_release(mut self, release: Release) -> Self {
        self.specifications.retain(|specification| specification.releases.contains(&release));
        self.specifications.iter_mut().for_each(|specification| specification.releases = vec![release]);
        self
    }

    /// The same under another title.
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.info.retain(|(key, _)| key != "title");
        self.info.insert(0, ("title".to_owned(), title.into()));
        self
    }

    /// What was assumed in reading it, by line.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Whether something must, may or must not be there. An IDS knows no others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Cardinality {
    /// It must be there.
    #[default]
    Required,
    /// It may be absent, and must be right if it is there.
    Optional,
    /// It must not be there.
    Prohibited,
}

impl Cardinality {
    pub(super) const ALL: [Self; 3] = [Self::Required, Self::Optional, Self::Prohibited];

    /// `required`, `optional` or `prohibited`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Required => "required",
            Self::Optional => "optional",
            Self::Prohibited => "prohibited",
        }
    }
}

/// Which elements are meant, and what is required of them.
#[derive(Clone, Debug, Default)]
pub struct Specification {
    pub(super) line: usize,
    pub(super) name: String,
    pub(super) releases: Vec<Release>,
    pub(super) identifier: Option<String>,
    pub(super) description: Option<String>,
    pub(super) instructions: Option<String>,
    pub(super) cardinality: Cardinality,
    pub(super) applicability: Vec<Facet>,
    pub(super) requirements: Vec<Facet>,
    pub(super) requirements_description: Option<String>,
    pub(super) faults: Vec<Diagnostic>,
    /// The XML of a specification that has a fault, which the fields above cannot stand for.
    pub(super) original: Option<Element>,
}

impl Specification {
    /// The line on which it starts.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its name, which need not be unique.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The releases that it was written for: all, if it does not say. They have no bearing on a verdict.
    pub fn releases(&self) -> &[Release] {
        &self.releases
    }

    /// The author's code for it.
    pub fn identifier(&self) -> Option<&str> {
        self.identifier.as_deref()
    }

    /// Why it is there.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// How to meet it.
    pub fn instructions(&self) -> Option<&str> {
        self.instructions.as_deref()
    }

    /// Whether a model must, may or must not have elements that it applies to.
    pub fn cardinality(&self) -> Cardinality {
        self.cardinality
    }

    /// It applies to the elements that meet all of these.
    pub fn applicability(&self) -> &[Facet] {
        &self.applicability
    }

    /// What each of those elements must meet.
    pub fn requirements(&self) -> &[Facet] {
        &self.requirements
    }

    /// What the author says of the requirements as a whole.
    pub fn requirements_description(&self) -> Option<&str> {
        self.requirements_description.as_deref()
    }

    /// The parts of it that have no clear meaning. With one of these, no model can be said to meet it.
    pub fn faults(&self) -> &[Diagnostic] {
        &self.faults
    }
}
