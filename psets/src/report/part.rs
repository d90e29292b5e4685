//! One result for one model, which keeps each text and each element once.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use psets_core::entity::IfcProject;
use psets_ifc::{Element, Model};
use serde::{Serialize, Serializer};

use super::findings::SetRow;
use super::viewpoint::Extent;
use super::{Heading, Report, Standing, Status, Subject, html};
use crate::ElementRef;
use crate::compare::Total;
use crate::ids::{Progress, Words, storey_name};
use crate::table::Cell;

/// Elements of a group whose placements aim its camera.
const PLACED: usize = 64;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Part {
    /// A position among the report's models.
    pub(super) model: usize,
    pub(super) subject: Subject,
    #[serde(skip)]
    pub(super) schema: String,
    #[serde(skip)]
    pub(super) project: Option<String>,
    #[serde(skip)]
    pub(super) figures: Vec<Figure>,
    pub(super) sections: Vec<Section>,
    pub(super) completeness: Vec<SetRow>,
    pub(super) totals: Vec<Total>,
    /// Each value once. Items and elements hold positions in it.
    #[serde(serialize_with = "html::cells")]
    cells: Vec<Cell>,
    pub(super) elements: Vec<ElementCells>,
    /// For each type among the elements, the GlobalIds of what a viewer can select for it.
    #[serde(skip)]
    pub(super) occurrences: HashMap<u32, Vec<String>>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Figure {
    pub(super) count: usize,
    pub(super) is_percent: bool,
    pub(super) label: &'static str,
    /// `None` if it is neither good nor bad.
    pub(super) status: Option<Status>,
}

/// What one [`Heading`] comes to in one model.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Section {
    pub(super) heading: usize,
    pub(super) status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) note: Option<String>,
    /// Why it fails, apart from its elements.
    pub(super) faults: Vec<String>,
    /// How many elements it applies to, if that is known.
    pub(super) applicable: Option<usize>,
    /// How many elements have an item in it.
    pub(super) affected: usize,
    /// How many meet each of the heading's requirements.
    pub(super) met: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) progress: Option<Progress>,
    pub(super) groups: Vec<Group>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Group {
    pub(super) title: String,
    /// What stays the same from one run to the next, and in every language.
    #[serde(skip)]
    pub(super) identity: String,
    /// For failures of an earlier result: whether they are fixed or gone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) resolved: Option<Status>,
    pub(super) facts: Vec<(&'static str, String)>,
    pub(super) items: Vec<Item>,
    #[serde(skip)]
    pub(super) extent: Extent,
}

/// A position in [`Part::cells`].
pub(super) type CellId = u32;

/// The id of [`Cell::Null`].
pub(super) const NULL: CellId = 0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// A position in [`Part::elements`].
    pub(super) element: u32,
    /// By the subject's `detail_columns`.
    pub(super) details: [CellId; 7],
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(into = "[u32; 5]")]
pub(super) struct ElementCells {
    pub(super) guid: CellId,
    pub(super) id: CellId,
    pub(super) entity: CellId,
    pub(super) name: CellId,
    pub(super) storey: CellId,
}

impl Item {
    pub(super) fn new<const N: usize>(element: u32, given: [CellId; N]) -> Self {
        Self { element, details: std::array::from_fn(|at| given.get(at).copied().unwrap_or(NULL)) }
    }
}

/// The element and then the details, without the empty ones at the end.
impl Serialize for Item {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let used = self.details.iter().rposition(|id| *id != NULL).map_or(0, |last| last + 1);
        serializer.collect_seq([&self.element].into_iter().chain(&self.details[..used]))
    }
}

impl From<ElementCells> for [u32; 5] {
    fn from(ElementCells { guid, id, entity, name, storey }: ElementCells) -> Self {
        [guid, id, entity, name, storey]
    }
}

impl Figure {
    pub(super) fn new(words: Words, key: &'static str, count: usize, status: Option<Status>) -> Self {
        Self { count, is_percent: false, label: words.of("figure", key), status }
    }
}

impl Section {
    /// [`Builder::section`] gives it its heading.
    pub(super) fn new(status: Status, groups: Vec<Group>) -> Self {
        let current = groups.iter().filter(|group| group.resolved.is_none()).flat_map(|group| &group.items);
        let affected = current.map(|item| item.element).collect::<HashSet<_>>().len();
        let (note, faults, applicable, met, progress) = Default::default();
        Self { heading: 0, status, note, faults, applicable, affected, met, progress, groups }
    }
}

impl Part {
    pub(super) fn cell(&self, id: CellId) -> &Cell {
        &self.cells[id as usize]
    }

    pub(super) fn element(&self, item: &Item) -> ElementCells {
        self.elements[item.element as usize]
    }
}

/// Fills a [`Part`].
pub(super) struct Builder {
    pub(super) part: Part,
    pub(super) words: Words,
    pub(super) against: Vec<String>,
    /// Whether groups get the [extent](Self::extent) for a camera, which has the geometry read.
    pub(super) has_cameras: bool,
    headings: Vec<Heading>,
    texts: HashMap<String, CellId>,
    /// By the address of the model, since a comparison has two, and the id.
    elements: HashMap<(usize, u64), u32>,
    extents: HashMap<(usize, u64), Extent>,
}

fn key(element: Element<'_>) -> (usize, u64) {
    (std::ptr::from_ref(element.model()).addr(), element.id())
}

impl Builder {
    pub(super) fn new(subject: Subject, model: Option<&Model>, language: &str) -> Self {
        let (figures, sections, completeness, totals, elements, occurrences) = Default::default();
        let schema = model.map(|model| model.schema().to_owned()).unwrap_or_default();
        let project = model.and_then(|model| Some(model.elements::<IfcProject>().next()?.guid().into_owned()));
        let cells = vec![Cell::Null];
        let part = Part {
            model: 0,
            subject,
            schema,
            project,
            figures,
            sections,
            completeness,
            totals,
            cells,
            elements,
            occurrences,
        };
        let (against, headings, texts, elements, extents) = Default::default();
        Self { part, words: Words::new(language), against, has_cameras: true, headings, texts, elements, extents }
    }

    pub(super) fn cell(&mut self, cell: impl Into<Cell>) -> CellId {
        self.part.cells.push(cell.into());
        (self.part.cells.len() - 1) as CellId
    }

    /// Empty text is no value.
    pub(super) fn text(&mut self, text: Option<&str>) -> CellId {
        let Some(text) = text.filter(|text| !text.is_empty()) else { return NULL };
        self.texts.get(text).copied().unwrap_or_else(|| {
            let id = self.cell(text);
            *self.texts.entry(text.to_owned()).or_insert(id)
        })
    }

    /// The position of an element, or of a record that is none.
    pub(super) fn element(&mut self, element: Option<Element<'_>>, id: u64) -> u32 {
        let key = element.map_or((0, id), key);
        self.elements.get(&key).copied().unwrap_or_else(|| {
            let named = element.map_or(ElementRef::of_record(id), ElementRef::from);
            let position = self.named(&named, element.and_then(storey_name).as_deref());
            if let Some(type_object) = element.filter(|it| it.is_type()) {
                self.part
                    .occurrences
                    .insert(position, type_object.occurrences().map(|it| it.guid().into_owned()).collect());
            }
            *self.elements.entry(key).or_insert(position)
        })
    }

    /// Adds an element whose model is not at hand.
    pub(super) fn named(&mut self, element: &ElementRef<'_>, storey: Option<&str>) -> u32 {
        let [guid, entity, name] =
            [&element.guid, &element.entity, &element.name].map(|text| self.text(text.as_deref()));
        let cells = ElementCells { guid, id: self.cell(element.id), entity, name, storey: self.text(storey) };
        self.part.elements.push(cells);
        self.part.elements.len() as u32 - 1
    }

    /// Where a group's elements are, by an even sample of them. One without a placement is where its storey is.
    pub(super) fn extent<'m>(&mut self, elements: impl ExactSizeIterator<Item = Option<Element<'m>>>) -> Extent {
        if !self.has_cameras {
            return Extent::default();
        }
        let origin = |it: Element<'m>| it.origin().ok().flatten().or_else(|| it.storey()?.origin().ok()?);
        let step = elements.len().div_ceil(PLACED).max(1);
        let of_element = |element: Element<'m>| {
            let placed =
                || [element].into_iter().chain(element.occurrences().take(PLACED)).filter_map(origin).collect();
            *self.extents.entry(key(element)).or_insert_with(placed)
        };
        elements.step_by(step).flatten().map(of_element).flat_map(Extent::corners).collect()
    }

    pub(super) fn section(
        &mut self,
        name: &str,
        facts: Vec<(&'static str, String)>,
        requirements: Vec<String>,
        section: Section,
    ) {
        let (subject, heading) = (self.part.subject, self.headings.len());
        let position = if subject == Subject::Failures { heading } else { 0 };
        self.headings.push(Heading { subject, name: name.to_owned(), facts, requirements, position });
        self.part.sections.push(Section { heading, ..section });
    }

    pub(super) fn figure(&mut self, key: &'static str, count: usize, status: Option<Status>) {
        self.part.figures.push(Figure::new(self.words, key, count, status));
    }

    /// Labelled paragraphs, without the empty ones.
    pub(super) fn facts<const N: usize>(&self, all: [(&'static str, Option<&str>); N]) -> Vec<(&'static str, String)> {
        let given =
            all.into_iter().filter_map(|(key, text)| Some((self.words.of("fact", key), text?.trim().to_owned())));
        given.filter(|(_, text)| !text.is_empty()).collect()
    }

    /// Without its folder, which the reader of a report need not see.
    pub(super) fn file_name(&self, model: &Model) -> String {
        let name = model.name().and_then(|path| path.file_name());
        name.map_or(Cow::Borrowed(self.words.get("the-model")), |name| name.to_string_lossy()).into_owned()
    }

    pub(super) fn finish(self, standing: Standing) -> Report {
        let Self { part, words, against, headings, .. } = self;
        let mut report = Report { headings, parts: vec![part], against, ..Report::new(words) };
        report.models.add(standing);
        report
    }
}
