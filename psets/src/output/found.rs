//! One result of a job, with the models that it borrows from.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use psets_formats::Export;

use super::Context;
use crate::check::{Clashes, Findings};
use crate::compare::{Differences, Revision};
use crate::query::Listing;
use crate::report::Report;
use crate::table::Table;
use crate::text::counted;
use crate::{Definition, Editor, Error, Model, PropertyDefinition, Summary, ids, sheet};

/// One result of a job. It displays as one line, such as `3 errors, 1 warning`.
#[non_exhaustive]
pub enum Found<'m> {
    /// The sets that were listed.
    Sets(Vec<Definition>),
    /// The set that was asked for.
    Set(Definition),
    /// What a search found.
    Matches(Vec<Match>),
    /// Definitions in another format.
    Export(Export),
    /// The properties of one model.
    Listing(Listing<'m>),
    /// The same as a sheet to fill in.
    Sheet(sheet::Writer<'m>),
    /// A schedule or totals of all models.
    Table(Table),
    /// What is wrong in one model.
    Findings(Findings<'m>),
    /// What one model has wrong against the others. These come after the results of all models.
    Clashes(Clashes),
    /// What an IDS makes of one model.
    Verdicts(ids::Report),
    /// What is wrong in an IDS.
    Audit(ids::Audit),
    /// The properties that differ between two models.
    Differences(Differences<'m>),
    /// The elements that differ between two models.
    Revision(Revision<'m>),
    /// An edit of one model.
    Edited(Box<Edited<'m>>),
}

/// A set, or a property of it, that a search found.
#[non_exhaustive]
pub struct Match {
    /// The set.
    pub set: Definition,
    /// The property, unless it is the set that matches.
    pub property: Option<PropertyDefinition>,
}

/// An edit that is ready to be saved.
#[non_exhaustive]
pub struct Edited<'m> {
    /// The edit.
    pub editor: Editor<'m>,
    /// What it changes.
    pub summary: Summary<'m>,
    /// The model's path within the folder that was given, or as much of it as tells it from the others.
    pub name: String,
}

self_cell::self_cell! {
    struct FoundInModels {
        owner: Models,
        #[not_covariant]
        dependent: Found,
    }
}

type Models = Vec<Arc<Model>>;

/// A result that keeps its models alive.
pub(crate) struct Part(FoundInModels);

impl Part {
    pub(crate) fn new(
        models: Models,
        find: impl for<'m> FnOnce(&'m [Arc<Model>]) -> Result<Found<'m>, Error>,
    ) -> Result<Self, Error> {
        FoundInModels::try_new(models, |models| find(models)).map(Self)
    }

    pub(crate) fn with<T>(&self, look: impl FnOnce(&Found<'_>) -> T) -> T {
        self.0.with_dependent(|_, found| look(found))
    }

    /// The result as a report to send, if it is of a kind that has one. Only BCF needs cameras.
    pub(super) fn report(&self, context: &Context, has_cameras: bool) -> Option<Report> {
        let (language, name) = (context.language(), context.name_of(self.file().as_deref()));
        self.0.with_dependent(|models, found| match found {
            Found::Findings(findings) => {
                Some(Report::of_findings_with(findings, language, has_cameras).named(name, None))
            }
            Found::Clashes(clashes) => Some(Report::of_clashes(clashes, language)),
            Found::Verdicts(verdicts) => {
                Some(Report::of_verdicts_with(&models[0], verdicts, language, has_cameras).named(name, None))
            }
            Found::Revision(revision) => {
                let older = context.older.clone().unwrap_or_else(|| context.name_of(models[0].name()));
                Some(Report::of_revision_with(revision, language, has_cameras).named(name, Some(older)))
            }
            _ => None,
        })
    }

    /// That of the model that it is about, or of the newer one.
    pub(crate) fn file(&self) -> Option<PathBuf> {
        self.0.with_dependent(|models, found| match found {
            Found::Clashes(clashes) => Some(clashes.file.clone().into()),
            _ => models.last()?.name().map(PathBuf::from),
        })
    }
}

impl Found<'_> {
    /// Whether a check found no error, or a comparison no difference. Other results always pass.
    pub fn passed(&self) -> bool {
        match self {
            Self::Findings(findings) => findings.passed(),
            Self::Clashes(clashes) => clashes.errors() == 0,
            Self::Verdicts(report) => report.passed(),
            Self::Audit(audit) => !audit.has_errors(),
            Self::Differences(differences) => differences.as_slice().is_empty(),
            Self::Revision(revision) => revision.changes().is_empty(),
            _ => true,
        }
    }

    /// Tells apart the kinds of which several can be one report.
    pub(super) fn kind_in_lists(&self) -> Option<u8> {
        match self {
            Self::Findings(_) => Some(0),
            Self::Verdicts(_) => Some(1),
            Self::Revision(_) => Some(2),
            _ => None,
        }
    }

    /// The rows of a result that has no report.
    pub(super) fn table(&self) -> Option<Table> {
        match self {
            Self::Table(table) => Some(table.clone()),
            Self::Differences(differences) => Some(differences.table()),
            Self::Edited(edited) => Some(Table::from(&edited.summary)),
            _ => None,
        }
    }
}

impl From<&Summary<'_>> for Table {
    /// A row for each change.
    fn from(summary: &Summary<'_>) -> Self {
        use crate::table::{Cell, Column, ColumnType};
        let titles = ["change", "field", "before", "after", "element"];
        let mut table = Self::new(titles.map(|title| Column::new(title, ColumnType::Text)));
        for row in summary.rows() {
            table.push([row.change().into(), row.field(), row.before(), row.after(), row.element()].map(Cell::from));
        }
        table
    }
}

impl Match {
    /// The label of what matches.
    pub fn label(&self, language: &str) -> &str {
        self.property.as_ref().map_or_else(|| self.set.label(language), |property| property.label(language))
    }
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut count = |count, noun| f.write_str(&counted(count, noun));
        match self {
            Self::Sets(sets) => count(sets.len(), "set"),
            Self::Matches(matches) => count(matches.len(), "result"),
            Self::Export(export) => count(export.contents().len(), "file"),
            Self::Listing(listing) => count(listing.elements().len(), "element"),
            Self::Sheet(_) => count(1, "sheet"),
            Self::Table(table) => count(table.rows().len(), "row"),
            Self::Audit(audit) => count(audit.findings().len(), "finding"),
            Self::Set(set) => f.write_str(set.name()),
            Self::Findings(findings) => findings.fmt(f),
            Self::Clashes(clashes) => clashes.fmt(f),
            Self::Verdicts(verdicts) => verdicts.fmt(f),
            Self::Differences(differences) => differences.fmt(f),
            Self::Revision(revision) => revision.fmt(f),
            Self::Edited(edited) => edited.summary.fmt(f),
        }
    }
}
