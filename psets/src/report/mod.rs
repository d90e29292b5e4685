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

mod bcf;
mod changes;
mod findings;
mod html;
mod tables;
mod verdicts;

use std::borrow::Cow;

use foldhash::HashMap;
use psets_core::entity::IfcProject;
use psets_ifc::{Element, Model};
use serde::Serialize;

use crate::table::Cell;
use crate::{Error, ErrorKind};

/// The results of a check or a comparison, in sections of groups of like items.
#[derive(Clone, Debug)]
pub struct Report {
    subject: &'static Subject,
    parts: Vec<Part>,
}

/// What a report is of, which decides its words and its columns.
#[derive(Debug, PartialEq, Serialize)]
struct Subject {
    title: &'static str,
    /// What one item is called.
    item: &'static str,
    /// The titles of the columns for a section's status and, if it says more, its name.
    section_columns: &'static [&'static str],
    /// The titles of an item's [`details`](Item::details).
    detail_columns: &'static [&'static str],
    /// The positions of those that the page shows for each item. The others are said by its group.
    shown_details: &'static [usize],
}

/// The results for one model.
#[derive(Clone, Debug, Default, Serialize)]
struct Part {
    /// The model's path, and its last component.
    #[serde(skip)]
    file: String,
    name: String,
    schema: String,
    #[serde(skip)]
    project: Option<String>,
    /// What else the heading says, such as the title of the IDS.
    against: Vec<String>,
    /// The counts that the report opens on.
    figures: Vec<Figure>,
    sections: Vec<Section>,
    completeness: Vec<findings::SetRow>,
    /// Each value once. Items and elements hold positions in it.
    #[serde(serialize_with = "html::cells")]
    cells: Vec<Cell>,
    elements: Vec<ElementCells>,
}

#[derive(Clone, Debug, Serialize)]
struct Figure {
    count: usize,
    label: &'static str,
    status: Status,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
enum Status {
    Error,
    Warning,
    Fail,
    Pass,
    /// A specification passes, and applies to nothing.
    Empty,
    Added,
    Removed,
    Changed,
    /// Of a figure that is neither good nor bad.
    Plain,
}

/// A code, a specification, or the elements of one entity that were added, removed or changed.
#[derive(Clone, Debug, Serialize)]
struct Section {
    status: Status,
    name: String,
    /// Labelled paragraphs, such as the instructions.
    facts: Vec<(&'static str, String)>,
    /// Why it fails, apart from its elements.
    faults: Vec<String>,
    /// How many elements it applies to, if that is known.
    applicable: Option<usize>,
    /// How many elements have an item in it.
    affected: usize,
    groups: Vec<Group>,
}

#[derive(Clone, Debug, Serialize)]
struct Group {
    title: String,
    /// What stays the same from one run to the next, where the title need not.
    #[serde(skip)]
    identity: String,
    facts: Vec<(&'static str, String)>,
    items: Vec<Item>,
}

/// A position in [`Part::cells`].
type CellId = u32;

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(into = "[u32; 6]")]
struct Item {
    /// A position in [`Part::elements`].
    element: u32,
    /// By the subject's `detail_columns`.
    details: [CellId; 5],
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(into = "[u32; 5]")]
struct ElementCells {
    guid: CellId,
    id: CellId,
    entity: CellId,
    name: CellId,
    storey: CellId,
}

impl From<Item> for [u32; 6] {
    fn from(Item { element, details: [a, b, c, d, e] }: Item) -> Self {
        [element, a, b, c, d, e]
    }
}

impl From<ElementCells> for [u32; 5] {
    fn from(ElementCells { guid, id, entity, name, storey }: ElementCells) -> Self {
        [guid, id, entity, name, storey]
    }
}

impl From<Status> for &'static str {
    fn from(status: Status) -> Self {
        match status {
            Status::Error => "error",
            Status::Warning => "warning",
            Status::Fail => "fail",
            Status::Pass => "pass",
            Status::Empty => "applies to nothing",
            Status::Added => "added",
            Status::Removed => "removed",
            Status::Changed => "changed",
            Status::Plain => "",
        }
    }
}

impl Report {
    /// Adds the report of another model.
    ///
    /// # Errors
    ///
    /// If that is of another sort, such as a comparison where this is a check.
    pub fn append(&mut self, other: Self) -> Result<(), Error> {
        if self.subject != other.subject {
            let (own, other) = (self.subject.title, other.subject.title);
            return Err(Error::new(ErrorKind::Mismatch, format_args!("{own:?} and {other:?} cannot be one report")));
        }
        self.parts.extend(other.parts);
        Ok(())
    }
}

impl Part {
    fn cell(&self, id: CellId) -> &Cell {
        &self.cells[id as usize]
    }

    fn element(&self, item: &Item) -> ElementCells {
        self.elements[item.element as usize]
    }
}

/// Fills a [`Part`], keeping each text and each element once.
struct Builder {
    part: Part,
    texts: HashMap<String, CellId>,
    elements: HashMap<(bool, u64), u32>,
}

/// The id of [`Cell::Null`].
const NULL: CellId = 0;

impl Builder {
    fn new(model: &Model) -> Self {
        let part = Part {
            file: model.name().map(|path| path.to_string_lossy().into_owned()).unwrap_or_default(),
            name: file_name(model),
            schema: model.schema().to_owned(),
            project: model.elements::<IfcProject>().next().map(|project| project.guid().into_owned()),
            cells: vec![Cell::Null],
            ..Part::default()
        };
        Self { part, texts: HashMap::default(), elements: HashMap::default() }
    }

    fn cell(&mut self, cell: impl Into<Cell>) -> CellId {
        self.part.cells.push(cell.into());
        (self.part.cells.len() - 1) as CellId
    }

    /// Empty text is no value.
    fn text(&mut self, text: Option<&str>) -> CellId {
        let Some(text) = text.filter(|text| !text.is_empty()) else { return NULL };
        self.texts.get(text).copied().unwrap_or_else(|| {
            let id = self.cell(text);
            *self.texts.entry(text.to_owned()).or_insert(id)
        })
    }

    /// `is_older` tells the elements of a comparison's two models apart.
    fn element(&mut self, element: Option<Element<'_>>, id: u64, is_older: bool) -> u32 {
        self.elements.get(&(is_older, id)).copied().unwrap_or_else(|| {
            let mut text = |of: fn(Element<'_>) -> Option<Cow<'_, str>>| self.text(element.and_then(of).as_deref());
            let (guid, entity) = (text(|it| Some(it.guid())), text(|it| Some(it.entity_name())));
            let (name, storey) = (text(|it| it.name()), text(|it| it.storey()?.name()));
            let cells = ElementCells { guid, id: self.cell(id), entity, name, storey };
            self.part.elements.push(cells);
            *self.elements.entry((is_older, id)).or_insert(self.part.elements.len() as u32 - 1)
        })
    }

    fn finish(self, subject: &'static Subject) -> Report {
        Report { subject, parts: vec![self.part] }
    }
}

/// Without its folder, which the reader of a report need not see.
fn file_name(model: &Model) -> String {
    let name = model.name().and_then(|path| path.file_name());
    name.map_or("The model".to_owned(), |name| name.to_string_lossy().into_owned())
}

fn distinct_elements(groups: &[Group]) -> usize {
    let elements: foldhash::HashSet<_> =
        groups.iter().flat_map(|group| &group.items).map(|item| item.element).collect();
    elements.len()
}

/// The time in UTC, as `2027-01-15T08:00:00Z`.
fn timestamp(unix_seconds: i64) -> Result<String, Error> {
    let time = jiff::Timestamp::from_second(unix_seconds).ok().filter(|_| unix_seconds >= 0);
    let unknown =
        || Error::new(ErrorKind::Mismatch, format_args!("{unix_seconds} seconds since 1970 is no date for a report"));
    time.map(|time| time.to_string()).ok_or_else(unknown)
}
