//! Which cells of a row someone changed, by the model and the row's baseline.

use std::borrow::Cow;
use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};
use psets_core::{Cell, Data};
use psets_formats::sheet::Row;
use psets_ifc::{Element, Property, Source, Units};

use super::Merge;
use super::columns::{Column, Columns};
use super::find::Targets;
use super::inherited::may_be_inherited;
use super::remarks::{Case, Remark, Remarks};
use crate::query::{FieldValue, Target};
use crate::sheet::baseline::{self, Baseline, Entry, State};
use crate::sheet::cell;
use crate::sheet::title::{self, Subject};
use crate::text;

/// What the model has for a cell.
pub(super) enum Held<'m> {
    Nothing,
    Property(Property<'m>),
    Field(FieldValue<'m>),
}

/// A cell that is to be applied to an element.
pub(super) struct Changed<'a, 'm> {
    pub(super) element: Element<'m>,
    pub(super) column: &'a Column<'m>,
    /// `None` for a blank.
    pub(super) content: Option<Cow<'a, Cell>>,
    pub(super) held: Held<'m>,
    pub(super) standing: Standing,
    /// Whether it has no baseline, and may show the value of a type that has a row too.
    pub(super) follows_type_in_sheet: bool,
}

/// How a cell stands to the model's value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// The cell says what the model has. That matters only if another row says otherwise.
    Agrees,
    /// It says what the model has too. That matters only if the type's row says otherwise.
    Inherits,
    Differs,
    /// It differs, and there is no baseline to tell which is newer.
    MayBeOlder,
    /// Both have changed since the sheet was written.
    Conflicts,
}

/// What comes of comparing a row with the model.
pub(super) struct Compared<'a, 'm> {
    pub(super) changes: Vec<Changed<'a, 'm>>,
    pub(super) remarks: Remarks,
}

pub(super) struct Comparer<'a, 'm> {
    pub(super) merge: &'a Merge<'a>,
    pub(super) columns: &'a Columns<'a, 'm>,
    /// The ids of the elements that several rows are about.
    pub(super) repeated: &'a HashSet<u64>,
    /// The ids of the types that have a row.
    pub(super) types: &'a HashSet<u64>,
}

impl<'a, 'm> Comparer<'a, 'm> {
    pub(super) fn compare(&self, row: &'a Row, targets: Targets<'m>) -> Compared<'a, 'm> {
        let mut compared = Compared { changes: Vec::new(), remarks: targets.remarks };
        if targets.elements.is_empty() && !targets.is_unknown {
            return compared;
        }
        let baseline = self.baseline(row).and_then(|baseline| self.verified(row, baseline, &targets.elements));
        match baseline {
            Ok(baseline) => {
                let cells = self.cells(row, baseline.as_ref());
                for element in &targets.elements {
                    self.compare_facts(row, *element, &mut compared.remarks);
                    self.compare_cells(row, *element, &cells, baseline.as_ref(), &mut compared);
                }
            }
            Err(remark) => compared.remarks.push(remark),
        }
        // Removals come first, so that a value can move to a column that spells its property another way.
        compared.changes.sort_by_key(|changed| changed.content.is_some());
        compared
    }

    /// A wide row has several, which are joined.
    fn baseline(&self, row: &'a Row) -> Result<Option<Baseline>, (usize, Remark)> {
        let mut joined: Option<Baseline> = None;
        let texts = self.columns.baselines.iter().map(|position| (*position, self.columns.text(row, *position)));
        for (position, text) in texts.filter(|(_, text)| !text.is_empty()) {
            let cause = "the baseline is damaged, or is of a later version of psets";
            let part = Baseline::parse(&text).ok_or_else(|| (position, Remark::Fault(cause.to_owned())))?;
            match &mut joined {
                Some(joined) => joined.entries.extend(part.entries),
                None => joined = Some(part),
            }
        }
        Ok(joined)
    }

    /// The baseline, if the row has elements and the baseline is the row's own.
    fn verified(
        &self,
        row: &'a Row,
        baseline: Option<Baseline>,
        elements: &[Element<'m>],
    ) -> Result<Option<Baseline>, (usize, Remark)> {
        let guid = self.columns.guid.map(|position| self.columns.text(row, position)).unwrap_or_default();
        // With a key, the row may well have been written for an export with other GlobalIds.
        let identity = match elements {
            [element] if self.merge.key.is_none() => Some(baseline::identity(*element)),
            _ => (!guid.is_empty()).then(|| baseline::identity_of_guid(&guid)),
        };
        let is_foreign = baseline.as_ref().zip(identity).is_some_and(|(baseline, own)| baseline.identity != own);
        if elements.is_empty() || is_foreign && guid.is_empty() {
            return Err((self.columns.key, self.without_element(row, baseline.as_ref(), &guid)));
        }
        if is_foreign {
            let cause = "the baseline is another row's; was the row copied, or the sheet sorted without this column?";
            return Err((self.columns.baselines[0], Remark::Fault(cause.to_owned())));
        }
        Ok(baseline)
    }

    fn without_element(&self, row: &'a Row, baseline: Option<&Baseline>, guid: &str) -> Remark {
        let is_row_untouched = |baseline: &Baseline| {
            self.cells(row, Some(baseline)).iter().all(|column| {
                let content = self.columns.content(row, column.position);
                content.is_ok_and(|content| is_untouched(content.as_deref(), baseline.entry(column.hash)))
            })
        };
        match baseline {
            None if guid.is_empty() => Remark::Counted(Case::NoGuid),
            Some(baseline) if is_row_untouched(baseline) => Remark::Counted(Case::ElementIsGone),
            _ => Remark::Fault(format!("the model has no such element: {guid:?}")),
        }
    }

    /// The columns of the row's values that are not blank, and of those that were not when the sheet was written.
    fn cells(&self, row: &'a Row, baseline: Option<&Baseline>) -> Vec<&'a Column<'m>> {
        let filled = row.cells().filter_map(|(position, _)| self.columns.value_index(position));
        let hashes = baseline.into_iter().flat_map(|baseline| baseline.entries.keys());
        let written = hashes.filter_map(|hash| self.columns.by_hash.get(hash)).flatten();
        let mut indexes: Vec<_> = filled.chain(written.copied()).collect();
        indexes.retain(|index| !row.get(self.columns.values[*index].position).is_some_and(cell::is_kept));
        indexes.sort_unstable();
        indexes.dedup();
        indexes.into_iter().map(|index| &self.columns.values[index]).collect()
    }

    fn compare_facts(&self, row: &'a Row, element: Element<'m>, remarks: &mut Remarks) {
        let facts = self.columns.facts.into_iter().zip(title::facts(element)).zip(title::FACTS);
        for ((position, fact), title) in facts {
            let Some((position, text)) = position.map(|at| (at, self.columns.text(row, at))) else { continue };
            let is_same =
                text.is_empty() || text == fact.trim() || cell::is_saved_form(&text, fact.trim(), self.columns.tab);
            if !is_same && !self.is_edited_attribute(title) {
                remarks.push((position, Remark::Counted(Case::ChangedFact)));
            }
        }
    }

    fn is_edited_attribute(&self, name: &'static str) -> bool {
        let mut fields = self.columns.values.iter().filter_map(|column| Some(column.reader.as_ref()?.field()));
        fields.any(|field| field.links().is_empty() && *field.target() == Target::Attribute(name))
    }

    fn compare_cells(
        &self,
        row: &'a Row,
        element: Element<'m>,
        cells: &[&'a Column<'m>],
        baseline: Option<&Baseline>,
        compared: &mut Compared<'a, 'm>,
    ) {
        let properties: HashMap<_, _> = element.properties().map(|it| ((it.set(), it.name()), it)).collect();
        let is_as_written = LazyCell::new(|| baseline.is_some_and(|it| it.state == State::of(element).hash()));
        let may_follow_type =
            baseline.is_none() && element.type_object().is_some_and(|its| self.types.contains(&its.id()));
        for &column in cells {
            let content = match self.columns.content(row, column.position) {
                Ok(content) => content.map(|content| in_column_unit(content, column)),
                Err(cause) => {
                    compared.remarks.push((column.position, Remark::Fault(cause)));
                    continue;
                }
            };
            let held = match (&column.subject, &column.reader) {
                (Subject::Property { set, name }, _) => properties.get(&(set, name)).copied().map(Held::Property),
                (_, reader) => {
                    reader.as_ref().and_then(|it| it.read_in(element, self.merge.units).ok()).and_then(Held::of)
                }
            };
            let (held, standing) = (held.unwrap_or(Held::Nothing), Standing::Differs);
            let mut cell = Changed { element, column, content, held, standing, follows_type_in_sheet: false };
            cell.follows_type_in_sheet = may_follow_type && cell.content.is_some() && may_be_inherited(&cell);
            // The state covers the properties only. Of another field in a column that was added, nothing is known.
            let is_unmoved = || match column.reader {
                None => *is_as_written,
                Some(_) => baseline.is_some_and(|baseline| !baseline.entries.contains_key(&column.hash)),
            };
            match self.standing(&cell, baseline, &is_unmoved) {
                Ok(standing) => compared.changes.extend(standing.map(|standing| Changed { standing, ..cell })),
                Err(case) => compared.remarks.push((column.position, Remark::Counted(case))),
            }
        }
    }

    /// `None` if the cell asks for nothing, and an error if it is passed over for a reason that the person should know.
    fn standing(
        &self,
        cell: &Changed<'a, 'm>,
        baseline: Option<&Baseline>,
        is_unmoved: &dyn Fn() -> bool,
    ) -> Result<Option<Standing>, Case> {
        let entry = baseline.and_then(|baseline| baseline.entry(cell.column.hash));
        match &cell.content {
            Some(content) if self.spellings(cell).any(|value| cell::is_same(content, &value, self.columns.tab)) => {
                let may_clash = baseline.is_none() && self.repeated.contains(&cell.element.id());
                return Ok(may_clash
                    .then_some(Standing::Agrees)
                    .or(cell.follows_type_in_sheet.then_some(Standing::Inherits)));
            }
            None if entry.is_none_or(|entry| cell.held.is_blanked(entry)) => return Ok(None),
            _ => {}
        }
        let is_new = matches!(cell.held, Held::Nothing);
        let is_untouched = is_untouched(cell.content.as_deref(), entry);
        let model_is_as_written = || match entry {
            Some(entry) => !is_untouched && self.spellings(cell).any(|value| baseline::value(&value) == entry.value),
            None => is_new,
        };
        Ok(Some(match baseline {
            None if self.columns.is_ours && !is_new => Standing::MayBeOlder,
            None => Standing::Differs,
            Some(_) if is_unmoved() || model_is_as_written() => Standing::Differs,
            Some(_) if is_untouched => return Err(Case::NewerInModel),
            Some(_) if self.merge.overwrites => Standing::Differs,
            // The first baselines do not say which values were own. This is what blanking an own one has left.
            Some(_)
                if cell.content.is_none() && entry.is_some_and(|it| it.source.is_none()) && may_be_inherited(cell) =>
            {
                return Err(Case::InheritedField);
            }
            Some(_) => Standing::Conflicts,
        }))
    }

    /// The ways in which a sheet could have the model's value.
    fn spellings(&self, cell: &Changed<'a, 'm>) -> impl Iterator<Item = Data<'m>> {
        let (note, bare) = (&cell.column.note, self.merge.units);
        [Units::File, Units::Si].into_iter().filter_map(move |units| match &cell.held {
            Held::Nothing => None,
            Held::Property(property) => {
                let demanded = note.data_type.filter(|_| note.is_forced);
                let mistyped = demanded.and_then(|demanded| cell::of_mistyped(*property, demanded));
                let implied = note.unit.as_deref().or(property.unit(bare));
                mistyped.or_else(|| Some(text::cell_data(*property, &property.value_in(units).ok()?, units, implied)))
            }
            Held::Field(in_bare_units) => {
                let value = cell.column.reader.as_ref()?.read_in(cell.element, units).ok()?;
                cell::of_field(&value, note.unit.as_deref().or(in_bare_units.unit()))
            }
        })
    }
}

fn is_untouched(content: Option<&Cell>, entry: Option<&Entry>) -> bool {
    match (content, entry) {
        (None, None) => true,
        (Some(content), Some(entry)) => {
            cell::readings(content).iter().any(|value| baseline::value(value) == entry.value)
        }
        _ => false,
    }
}

/// Under the title `[%]`, a cell that shows `35%` is the number 35.
fn in_column_unit<'a>(content: Cow<'a, Cell>, column: &Column<'_>) -> Cow<'a, Cell> {
    match *content {
        Cell::Percentage(_) if column.note.unit.as_deref() == Some("%") => Cow::Owned(content.text().into()),
        _ => content,
    }
}

impl<'m> Held<'m> {
    fn of(value: FieldValue<'m>) -> Option<Self> {
        value.property().map(Self::Property).or((!value.is_missing()).then_some(Self::Field(value)))
    }

    pub(super) fn property(&self) -> Option<Property<'m>> {
        if let Self::Property(property) = self { Some(*property) } else { None }
    }

    /// Whether this is what blanking the written cell leaves: an own value gives way to the type's, and an inherited one
    /// is hidden by a property without a value.
    fn is_blanked(&self, written: &Entry) -> bool {
        let Self::Property(property) = self else { return matches!(self, Self::Nothing) };
        let is_own_null = property.source() == Source::Own && property.value().is_ok_and(|value| value.is_null());
        match written.source {
            Some(Source::Own) => property.source() == Source::Type,
            Some(_) => is_own_null,
            None => is_own_null && written.value != baseline::value(&Data::Null),
        }
    }

    /// For a message.
    pub(super) fn text(&self) -> String {
        match self {
            Self::Nothing => "absent".to_owned(),
            Self::Property(property) => text::display(*property, Units::File),
            Self::Field(value) => value.to_string(),
        }
    }
}
