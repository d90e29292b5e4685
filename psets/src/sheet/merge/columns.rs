//! What a tab's header says of its columns.

use std::borrow::Cow;

use foldhash::HashMap;
use psets_core::Cell;
use psets_core::text::{DecimalMark, NamePattern, fold_letters};
use psets_formats::sheet::{Row, Tab};
use psets_ifc::{Model, PropertyTarget};
use rayon::prelude::*;

use super::Merge;
use super::remarks::Findings;
use super::restore::ModelNames;
use crate::query::{Field, FieldReader, Target};
use crate::sheet::baseline::{Hash, Names};
use crate::sheet::cell;
use crate::sheet::title::{self, Note, Subject, Title, is_title};

pub(super) const LOST_LETTERS: &str =
    "has lost letters that the file's code page lacks; save the sheet as CSV UTF-8, or as a workbook";

/// A column of values.
pub(super) struct Column<'m> {
    pub(super) position: usize,
    pub(super) subject: Subject,
    pub(super) note: Note,
    pub(super) hash: Hash,
    /// If the subject is a field.
    pub(super) reader: Option<FieldReader<'m>>,
    /// If that field is a pattern, or a property without its set.
    pub(super) target: Option<PropertyTarget<'m>>,
}

/// A tab, with what its header says.
pub(super) struct Columns<'t, 'm> {
    pub(super) tab: &'t Tab,
    pub(super) header: &'t Row,
    /// The column that finds a row's elements, and the unit in its title.
    pub(super) key: usize,
    pub(super) key_unit: Option<String>,
    pub(super) guid: Option<usize>,
    pub(super) id: Option<usize>,
    /// For each of [`title::FACTS`].
    pub(super) facts: [Option<usize>; 4],
    pub(super) baselines: Vec<usize>,
    /// From left to right.
    pub(super) values: Vec<Column<'m>>,
    pub(super) by_hash: HashMap<Hash, Vec<usize>>,
    /// Whether the tab is laid out as we write sheets, and is not someone's list.
    pub(super) is_ours: bool,
    /// Whether the file may have been saved in a code page, which has `?` for the letters that it lacks.
    pub(super) is_in_code_page: bool,
    pub(super) decimal: DecimalMark,
}

pub(super) fn is_header(row: &Row, key: Option<&Field>) -> bool {
    let Some(position) = key_position(row, key) else { return false };
    let mut others = row.cells().filter(|(other, _)| *other != position).peekable();
    // A row of labels may have the key's word too, but not first. A heading above a list may be that word alone.
    let is_first = others.peek().map_or(key.is_none(), |(other, _)| *other > position);
    is_first || others.any(|(_, cell)| Title::parse(&cell.text()).is_some())
}

/// The column whose title is the key's field, or else its last word: `Tag` for `.Tag`, and `Mark` for `Identity.Mark`.
fn key_position(row: &Row, key: Option<&Field>) -> Option<usize> {
    let find = |is_key: &dyn Fn(&str) -> bool| row.cells().find(|(_, cell)| is_key(&cell.text())).map(|found| found.0);
    let Some(key) = key else {
        return find(&|text| is_title(text, title::GUID)).or_else(|| find(&|text| is_title(text, ".GlobalId")));
    };
    let field_in = |text: &str| Field::parse_start(text, &['[']).ok().map(|(field, _)| field);
    let is_same = |field: &Field| fold_letters(field.as_str()) == fold_letters(key.as_str());
    let is_short_form = |long: &Field, short: &Field| match long.target() {
        Target::Property { property, .. } => long.is_property() && is_title(short.as_str(), property),
        _ => false,
    };
    find(&|text| field_in(text).is_some_and(|field| is_same(&field) && field.is_property() == key.is_property()))
        .or_else(|| find(&|text| field_in(text).is_some_and(|field| is_same(&field))))
        .or_else(|| find(&|text| field_in(text).is_some_and(|it| is_short_form(key, &it) || is_short_form(&it, key))))
}

impl<'t, 'm> Columns<'t, 'm> {
    pub(super) fn new(
        tab: &'t Tab,
        header: &'t Row,
        merge: &Merge<'_>,
        names: &ModelNames<'m>,
        findings: &mut Findings<'_>,
    ) -> Self {
        let key = merge.key.as_ref();
        let position = key_position(header, key).unwrap_or_default();
        let key_title = header.get(position).map(|cell| cell.text()).unwrap_or_default();
        let mut columns = Self {
            tab,
            header,
            key: position,
            key_unit: Title::parse_field(&key_title).and_then(|title| Note::parse(&title.note?).ok()?.unit),
            guid: key.is_none().then_some(position),
            id: None,
            facts: [None; 4],
            baselines: Vec::new(),
            values: Vec::new(),
            by_hash: HashMap::default(),
            is_ours: key.is_none() && is_title(&key_title, title::GUID),
            is_in_code_page: tab.delimiter().is_some() && !merge.sheet.is_unicode(),
            decimal: DecimalMark::LikelyPoint,
        };
        let mut titles = columns.sort_titles(names.model, findings);
        for position in names.restore(&mut titles, tab) {
            let cause = "the title could be that of several properties; keep its letter case, and save as UTF-8";
            findings.fault(tab.address(header, position), cause);
        }
        let mut seen = HashMap::default();
        for (position, title) in titles {
            let column = match seen.insert(title.subject.clone(), position) {
                Some(earlier) => Err(format!("{} is this property's column", tab.address(header, earlier))),
                None if let Subject::Property { set, name } = &title.subject
                    && columns.is_in_code_page
                    && [set, name].iter().any(|name| cell::may_have_lost_letters(name))
                    && !names.has(set, name) =>
                {
                    Err(format!("the title {} {LOST_LETTERS}", title.subject))
                }
                None => Column::new(position, title, names),
            };
            columns.values.extend(column.map_err(|cause| findings.fault(tab.address(header, position), cause)));
        }
        for (index, column) in columns.values.iter().enumerate() {
            columns.by_hash.entry(column.hash).or_default().push(index);
        }
        Self { decimal: columns.decimal_mark(), ..columns }
    }

    /// Notes where the columns stand that hold no values, and returns the titles of the others.
    fn sort_titles(&mut self, model: &Model, findings: &mut Findings<'_>) -> Vec<(usize, Title)> {
        let (tab, header, key) = (self.tab, self.header, self.key);
        let (mut titles, mut passed_over) = (Vec::new(), Vec::new());
        for (position, cell) in header.cells().filter(|(position, _)| *position != key) {
            let (text, address) = (cell.text(), tab.address(header, position));
            if is_title(&text, title::ID) || !self.is_ours && is_title(&text, ".Id") {
                self.id = self.id.or(Some(position));
            } else if let Some(title) = Title::parse(&text) {
                titles.push((position, title));
            } else if let Some(fact) = title::FACTS.iter().position(|fact| is_title(&text, fact)) {
                self.facts[fact] = Some(position);
            } else if is_title(&text, title::BASELINE) {
                self.baselines.push(position);
            } else if is_title(&text, title::GUID) && self.guid.is_none() {
                self.guid = Some(position);
            } else if let Some(title) = self.bare_property(&text, model) {
                findings.diagnostics.note(format_args!("{address} is taken for the property {}", title.subject));
                titles.push((position, title));
            } else if let Some(error) = text.parse::<Field>().err().filter(|_| text.trim_start().starts_with('.')) {
                findings.diagnostics.warn(format_args!("passed over the column {address}: {}", error.cause()));
            } else if !text.trim().is_empty() {
                passed_over.push(format!("{address} {text:?}"));
            }
        }
        let mut cells =
            tab.rows().iter().flat_map(|row| row.cells().map(move |(position, cell)| (row, position, cell)));
        let untitled =
            cells.find(|(_, position, cell)| header.get(*position).is_none() && !cell.text().trim().is_empty());
        passed_over
            .extend(untitled.map(|(row, position, _)| format!("{} without a title", tab.address(row, position))));
        if !passed_over.is_empty() {
            let list = passed_over.join(", ");
            findings.diagnostics.warn(format_args!("passed over the columns that are not titled SET.PROPERTY: {list}"));
        }
        titles
    }

    /// In our own sheets such a column is someone's remarks.
    fn bare_property(&self, text: &str, model: &Model) -> Option<Title> {
        Title::parse_field(text).filter(|title| match &title.subject {
            Subject::Field(field) if !self.is_ours && field.is_property() => match field.target() {
                Target::Property { set: None, property } => model.lookup(None, property).literal().occurs(),
                _ => false,
            },
            _ => false,
        })
    }

    /// The mark that the tab's unmistakable numbers have.
    fn decimal_mark(&self) -> DecimalMark {
        let Some(delimiter) = self.tab.delimiter() else { return DecimalMark::LikelyPoint };
        let has_only = |read: fn(&str) -> Option<f64>, other: fn(&str) -> Option<f64>, mark: char| {
            self.tab.rows().par_iter().any(|row| {
                let cells = row.cells().filter(|(position, _)| self.value_index(*position).is_some());
                let texts = cells.map(|(_, cell)| cell.text());
                texts
                    .filter(|text| text.len() < 32 && text.contains(mark))
                    .any(|text| read(&text).is_some() && other(&text).is_none())
            })
        };
        let (with_point, with_comma) = (DecimalMark::read_with_point, DecimalMark::read_with_comma);
        match (has_only(with_point, with_comma, '.'), has_only(with_comma, with_point, ',')) {
            (false, false) if delimiter == ';' => DecimalMark::Either,
            (_, false) => DecimalMark::LikelyPoint,
            (false, true) => DecimalMark::Comma,
            (true, true) => DecimalMark::Either,
        }
    }

    /// Where among the [`values`](Self::values) the column at this position is.
    pub(super) fn value_index(&self, position: usize) -> Option<usize> {
        self.values.binary_search_by_key(&position, |column| column.position).ok()
    }

    /// What a cell says; `None` if it is blank.
    pub(super) fn content(&self, row: &'t Row, position: usize) -> Result<Option<Cow<'t, Cell>>, String> {
        // Only our own workbooks keep outer spaces on purpose.
        let is_trimmed = self.tab.delimiter().is_some() || self.guid != Some(self.key) && self.baselines.is_empty();
        row.get(position).map_or(Ok(None), |cell| cell::content(cell, is_trimmed))
    }

    /// A cell's text without outer spaces, which is empty if it has none.
    pub(super) fn text(&self, row: &'t Row, position: usize) -> String {
        self.content(row, position).ok().flatten().map(|content| content.text().trim().to_owned()).unwrap_or_default()
    }
}

impl<'m> Column<'m> {
    fn new(position: usize, Title { subject, note }: Title, names: &ModelNames<'m>) -> Result<Self, String> {
        let (model, note) = (names.model, note.as_deref().map(Note::parse).transpose()?.unwrap_or_default());
        let hash = match &subject {
            Subject::Property { set, name } => Names::of_property(set, name),
            Subject::Field(field) => Names::of_field(field),
        }
        .hash();
        // A `*` stands for itself in a name that the model has, and where it could match nothing.
        let pattern = match &subject {
            Subject::Property { set, name } if [set, name].iter().any(|name| NamePattern::has_wildcard(name)) => {
                let can_match = model.lookup(Some(set), name).occurs()
                    || NamePattern::has_wildcard(set) && model.property_target(Some(set), name).is_possible();
                (can_match && !names.has(set, name))
                    .then(|| crate::text::syntax::path(set, name).parse().ok())
                    .flatten()
            }
            _ => None,
        };
        let subject = pattern.map_or(subject, Subject::Field);
        let field = if let Subject::Field(field) = &subject { Some(field) } else { None };
        let target = field.filter(|field| field.is_property()).and_then(|field| match field.target() {
            Target::Property { set, property } => Some(model.property_target(set.as_deref(), property)),
            _ => None,
        });
        Ok(Self { position, reader: field.map(|field| field.reader(model)), target, subject, note, hash })
    }
}
