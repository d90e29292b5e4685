//! What a tab's header says of its columns.

use std::borrow::Cow;
use std::sync::OnceLock;

use foldhash::HashMap;
use psets_core::measure::DataType;
use psets_core::text::{DecimalMark, NamePattern, same_name};
use psets_core::{Cell, suggest};
use psets_formats::sheet::{Row, Tab};
use psets_ifc::{Model, PropertyLookup, PropertyTarget};

use super::Merge;
use super::header::{self, Heading};
use super::remarks::Findings;
use super::restore::ModelNames;
use crate::query::{Field, FieldReader, Target};
use crate::sheet::baseline::{Hash, Names};
use crate::sheet::title::{self, Note, Subject, Title, is_title};
use crate::sheet::{cell, names};
use crate::text::KeyColumn;
use crate::text::keys::numbers;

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
    /// Whether it is a bare name in a file that is laid out as our tables are, where that may title a formula.
    pub(super) may_be_computed: bool,
    /// If the subject is a property.
    lookup: OnceLock<Option<PropertyLookup<'m>>>,
    /// The property that the subject nearly names.
    near: OnceLock<Option<(&'m str, &'m str)>>,
    /// Whether some element has the property with a unit.
    has_measures: OnceLock<bool>,
}

/// A tab, with what its header says.
pub(super) struct Columns<'t, 'm> {
    pub(super) tab: &'t Tab,
    pub(super) header: &'t Row,
    /// The column that finds a row's elements, the unit in its title, and what its cells tell.
    pub(super) key: usize,
    pub(super) key_unit: Option<String>,
    pub(super) keys: KeyColumn,
    pub(super) guid: Option<usize>,
    pub(super) id: Option<usize>,
    /// For each of [`title::FACTS`].
    pub(super) facts: [Option<usize>; 4],
    pub(super) baselines: Vec<usize>,
    /// From left to right.
    pub(super) values: Vec<Column<'m>>,
    by_hash: HashMap<Hash, Vec<usize>>,
    /// Whether the tab is laid out as we write sheets, and is not someone's list.
    pub(super) is_ours: bool,
    /// Whether the file may have been saved in a code page, which has `?` for the letters that it lacks.
    pub(super) is_in_code_page: bool,
    pub(super) decimal: DecimalMark,
}

impl<'t, 'm> Columns<'t, 'm> {
    pub(super) fn new(
        tab: &'t Tab,
        header: &'t Row,
        merge: &Merge<'_>,
        names: &ModelNames<'m>,
        findings: &mut Findings<'_>,
    ) -> Self {
        let (key, headings) = (merge.key.as_ref(), header::headings(header, merge));
        let key_heading = header::key_heading(&headings, key).unwrap_or(&headings[0]);
        let (position, key_title) = (key_heading.position, &*key_heading.title);
        let mut columns = Self {
            tab,
            header,
            key: position,
            key_unit: Title::parse_field(key_title).and_then(|title| Note::parse(&title.note?).ok()?.unit),
            keys: KeyColumn::of(tab.rows().iter().filter_map(|row| row.get(position)), tab.delimiter()),
            guid: key.is_none().then_some(position),
            id: None,
            facts: [None; 4],
            baselines: Vec::new(),
            values: Vec::new(),
            by_hash: HashMap::default(),
            is_ours: key.is_none() && is_title(key_title, title::GUID) && !key_heading.is_given,
            is_in_code_page: tab.delimiter().is_some() && !merge.sheet.is_unicode(),
            decimal: DecimalMark::LikelyPoint,
        };
        let mut titles = columns.sort_titles(&headings, key_title, names, findings);
        for position in names.restore(&mut titles, tab) {
            let cause = "the title could be that of several properties; keep its letter case, and save as UTF-8";
            findings.fault(tab.address(header, position), cause);
        }
        let positions: Vec<_> = titles.iter().map(|(position, _)| *position).collect();
        for (address, cause) in super::layout::misread_rows(tab, header, position, &positions) {
            findings.fault(address, cause);
        }
        let is_table = merge.sheet.is_file() && !key_heading.is_given && key_title.starts_with('.');
        let mut seen = HashMap::default();
        for (position, title) in titles {
            let heading = &headings[headings.partition_point(|heading| heading.position < position)];
            let column = match seen.insert(title.subject.clone(), position) {
                Some(earlier) => Err(format!("{} is this property's column", tab.address(header, earlier))),
                None if columns.has_lost_letters(&title, names) => Err(format!("the title {LOST_LETTERS}")),
                None => Column::new(heading, title, is_table, names),
            };
            columns.values.extend(column.map_err(|cause| findings.fault(tab.address(header, position), cause)));
        }
        for (index, column) in columns.values.iter().enumerate() {
            columns.by_hash.entry(column.hash).or_default().push(index);
        }
        let kinds: Vec<_> = columns.values.iter().map(|_| OnceLock::new()).collect();
        let is_number = |row: &Row, position| {
            // In our own sheet, a range or a number with its unit is text to a spreadsheet, and keeps our decimal point.
            let is_saved = columns.baselines.is_empty() || numbers(&columns.text(row, position)).next().is_some();
            let index = columns.value_index(position).filter(|_| is_saved);
            index.is_some_and(|index| *kinds[index].get_or_init(|| columns.values[index].holds_numbers(names)))
        };
        let decimal = match tab.decimal_mark(is_number) {
            DecimalMark::LikelyPoint if merge.has_decimal_comma => DecimalMark::Either,
            known => known,
        };
        Self { decimal, ..columns }
    }

    fn has_lost_letters(&self, title: &Title, names: &ModelNames<'m>) -> bool {
        let Subject::Property { set, name } = &title.subject else { return false };
        self.is_in_code_page
            && [set, name].iter().any(|name| cell::may_have_lost_letters(name))
            && !names.has(set, name)
    }

    /// Notes where the columns stand that hold no values, and returns the titles of the others.
    fn sort_titles(
        &mut self,
        headings: &[Heading<'_>],
        key_title: &str,
        names: &ModelNames<'m>,
        findings: &mut Findings<'_>,
    ) -> Vec<(usize, Title)> {
        let (tab, header, key) = (self.tab, self.header, self.key);
        let (mut titles, mut passed_over) = (Vec::new(), Vec::new());
        for &Heading { position, title: ref text, is_given } in headings.iter().filter(|it| it.position != key) {
            let address = tab.address(header, position);
            if same_name(text, key_title) {
                findings.fault(address, "this is a second column of keys; put each table on a tab of its own");
            } else if is_title(text, title::ID) || !self.is_ours && is_title(text, ".Id") {
                self.id = self.id.or(Some(position));
            } else if let Some(title) = Title::parse(text) {
                titles.push((position, title));
            } else if is_title(text, title::GUID) && self.guid.is_none() {
                self.guid = Some(position);
            } else if is_given {
                titles.extend(Title::parse_field(text).map(|title| (position, title)));
            } else if let Some(fact) = title::FACTS.iter().position(|fact| is_title(text, fact)) {
                self.facts[fact] = Some(position);
            } else if is_title(text, title::BASELINE) {
                self.baselines.push(position);
            } else if let Some(title) = self.bare_property(text, names.model) {
                findings.diagnostics.note(format_args!("{address} is taken for the property {}", title.subject));
                titles.push((position, title));
            } else if let Some(cause) = self.slip(text, names) {
                findings.fault(address, cause);
            } else if let Some(cause) = super::layout::misread_column(tab, header, key, position) {
                findings.fault(address, cause);
            } else if !text.trim().is_empty() {
                passed_over.push(format!("{address} {text:?}"));
            }
        }
        if titles.is_empty() && !passed_over.is_empty() && self.baselines.is_empty() {
            let cause =
                format!("no column is titled SET.PROPERTY, so there is nothing to apply: {}", passed_over.join(", "));
            findings.advise(tab.address(header, key), cause, "say what each heading stands for with {}", "heading");
            return titles;
        }
        let mut cells =
            tab.rows().iter().flat_map(|row| row.cells().map(move |(position, cell)| (row, position, cell)));
        let untitled = cells.find(|(_, position, cell)| header.get(*position).is_none() && !cell.is_blank());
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

    /// Why a title that is none cannot be passed over: it is nearly one.
    fn slip(&self, text: &str, names: &ModelNames<'m>) -> Option<String> {
        let field = match Field::parse_start(text, &['[']) {
            Ok((field, _)) => field,
            Err(error) => return text.trim_start().starts_with('.').then(|| error.cause()),
        };
        let in_list = || names::near(names.model, &field).filter(|_| !self.is_ours);
        let near = names.of_letters(field.as_str()).or_else(in_list).map(|(set, name)| Field::property(set, name));
        let near = near.map(|near| near.to_string()).or_else(|| suggest(text, [title::BASELINE]).map(str::to_owned))?;
        Some(format!("{text:?} is no title; did you mean {near}? Write that, or delete the column"))
    }

    /// Where among the [`values`](Self::values) the column at this position is.
    pub(super) fn value_index(&self, position: usize) -> Option<usize> {
        self.values.binary_search_by_key(&position, |column| column.position).ok()
    }

    /// Where among the values the columns of this hash are.
    pub(super) fn indexes_of(&self, hash: &Hash) -> &[usize] {
        self.by_hash.get(hash).map_or(&[], Vec::as_slice)
    }

    /// Whether the property of exactly these names has a column.
    pub(super) fn has(&self, set: &str, name: &str) -> bool {
        self.by_hash.contains_key(&Names::of_property(set, name).hash())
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
    fn new(heading: &Heading<'_>, title: Title, is_table: bool, names: &ModelNames<'m>) -> Result<Self, String> {
        let Title { subject, note } = title;
        let (model, note) = (names.model, note.as_deref().map(Note::parse).transpose()?.unwrap_or_default());
        let hash = match &subject {
            Subject::Property { set, name } => Names::of_property(set, name),
            Subject::Field(field) => Names::of_field(field),
        }
        .hash();
        // A `*` stands for itself in quotation marks, in a name that the model has, and where it could match nothing.
        let pattern = match &subject {
            Subject::Property { set, name } if [set, name].iter().any(|name| NamePattern::has_wildcard(name)) => {
                let can_match = model.lookup(Some(set), name).occurs()
                    || NamePattern::has_wildcard(set) && model.property_target(Some(set), name).is_possible();
                let field = Field::parse_start(&heading.title, &['[']).ok().map(|(field, _)| field);
                field.filter(|field| can_match && !field.is_literal() && !names.has(set, name))
            }
            _ => None,
        };
        let subject = pattern.map_or(subject, Subject::Field);
        let field = if let Subject::Field(field) = &subject { Some(field) } else { None };
        let named = field.filter(|field| field.is_property()).and_then(|field| match field.target() {
            Target::Property { set, property } => Some((set.as_deref(), property)),
            _ => None,
        });
        Ok(Self {
            position: heading.position,
            reader: field.map(|field| field.reader(model)),
            target: named.map(|(set, property)| model.property_target(set, property)),
            may_be_computed: is_table && !heading.is_given && named.is_some_and(|(set, _)| set.is_none()),
            subject,
            note,
            hash,
            lookup: OnceLock::new(),
            near: OnceLock::new(),
            has_measures: OnceLock::new(),
        })
    }

    /// Finds the property also in another letter case, and under another release's name.
    pub(super) fn lookup(&self, model: &'m Model) -> Option<&PropertyLookup<'m>> {
        let lookup = self.lookup.get_or_init(|| match &self.subject {
            Subject::Property { set, name } => Some(model.lookup(Some(set), name).literal()),
            Subject::Field(_) => None,
        });
        lookup.as_ref()
    }

    pub(super) fn near(&self, model: &'m Model) -> Option<(&'m str, &'m str)> {
        *self.near.get_or_init(|| match &self.subject {
            Subject::Property { .. } => self.lookup(model)?.near(),
            Subject::Field(field) => names::near(model, field),
        })
    }

    pub(super) fn has_measures(&self, model: &'m Model) -> bool {
        *self.has_measures.get_or_init(|| {
            let mut all =
                model.all_elements().flat_map(|it| self.lookup(model).map(|lookup| lookup.matches(it))).flatten();
            all.any(|property| property.unit(psets_ifc::Units::File).is_some())
        })
    }

    /// Whether its cells are known to be numbers, so that they tell the sheet's decimal mark.
    fn holds_numbers(&self, names: &ModelNames<'m>) -> bool {
        let (set, name) = match &self.subject {
            Subject::Property { set, name } => (Some(&**set), &**name),
            Subject::Field(field) => match field.target() {
                Target::Property { set, property } => (set.as_deref(), &**property),
                _ => return self.note.unit.is_some(),
            },
        };
        let measure = self.note.data_type.or_else(|| names.measure(set, name));
        measure.map_or(self.note.unit.is_some(), DataType::is_number)
    }
}
