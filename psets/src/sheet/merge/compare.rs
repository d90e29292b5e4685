//! Which cells of a row someone changed, by the model and the row's baseline.

use std::borrow::Cow;
use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};
use psets_core::{Cell, Data};
use psets_formats::sheet::{Row, unguarded};
use psets_ifc::{Element, Units};

use super::Merge;
use super::altered::is_made_of;
use super::columns::{Column, Columns};
use super::find::Targets;
use super::held::{Held, is_free_text};
use super::inherited::may_be_inherited;
use super::remarks::{Case, Remark, Remarks};
use crate::query::Target;
use crate::sheet::baseline::{self, Baseline, Entry};
use crate::sheet::cell;
use crate::sheet::title::{self, Subject};

pub(in crate::sheet) const OTHER_UNITS: &str = "the number is the model's own in other units, so the frame may have lost \
    its units; say which they are, or name the unit beside the number";

/// A cell that is to be applied to an element.
pub(super) struct Changed<'a, 'm> {
    pub(super) element: Element<'m>,
    pub(super) column: &'a Column<'m>,
    /// `None` for a blank.
    pub(super) content: Option<Cow<'a, Cell>>,
    /// What a person sees, which is what a text gets.
    pub(super) shown: Cow<'a, str>,
    /// Whether it is text that no spreadsheet has taken for something else.
    pub(super) is_literal: bool,
    /// Whether the row's baseline has a value for it.
    pub(super) was_written: bool,
    pub(super) held: Held<'m>,
    pub(super) standing: Standing,
    /// Whether it has no baseline or was entered, and may show the value of a type that has a row too.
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
    /// Both have changed since the sheet was written, or the sheet could not show what it would replace.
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
        let written = hashes.flat_map(|hash| self.columns.indexes_of(hash));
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
        let properties: HashMap<_, _> = element.properties_by_name().map(|it| ((it.set(), it.name()), it)).collect();
        let is_as_written = LazyCell::new(|| baseline.is_some_and(|it| it.is_state_of(element)));
        let has_type_in_sheet = element.type_object().is_some_and(|its| self.types.contains(&its.id()));
        for &column in cells {
            let held = match (&column.subject, &column.reader) {
                (_, Some(reader)) => Held::of(reader.read_in(element, Units::File)),
                (Subject::Property { set, name }, _) if let Some(it) = properties.get(&(set, name)) => {
                    Held::Property(*it)
                }
                _ if baseline.is_none() => self.under_other_names(element, column),
                _ => Held::Nothing,
            };
            let outcome = self.cell(row, element, column, held).and_then(|mut cell| {
                cell.was_written = baseline.is_some_and(|it| it.entry(column.hash).is_some());
                cell.follows_type_in_sheet = has_type_in_sheet
                    && (baseline.is_none() || self.merge.entered.contains(&(element.id(), column.position)))
                    && cell.content.is_some()
                    && may_be_inherited(&cell);
                let is_unmoved = |baseline: &Baseline| {
                    let is_field = column.reader.is_some();
                    baseline.lacked(column.hash, is_field)
                        || !is_field && baseline.covers(column.hash) && !cell.held.is_outside_si() && *is_as_written
                };
                let standing = self.standing(row, &cell, baseline, &is_unmoved)?;
                Ok(standing.map(|standing| Changed { standing, ..cell }))
            });
            match outcome {
                Ok(changed) => compared.changes.extend(changed),
                Err(remark) => compared.remarks.push((column.position, remark)),
            }
        }
    }

    /// A table has under one title what the model has in any letter case, or under the names of another release.
    fn under_other_names(&self, element: Element<'m>, column: &Column<'m>) -> Held<'m> {
        match column.lookup(element.model()).map(|lookup| lookup.find(element).into_result()) {
            Some(Ok(Some(it))) if !self.columns.has(it.set(), it.name()) && !column.note.is_forced => {
                Held::Property(it)
            }
            Some(Err(conflict)) => Held::InDoubt(conflict.cause()),
            _ => Held::Nothing,
        }
    }

    fn cell(
        &self,
        row: &'a Row,
        element: Element<'m>,
        column: &'a Column<'m>,
        held: Held<'m>,
    ) -> Result<Changed<'a, 'm>, Remark> {
        let content = self.columns.content(row, column.position).map_err(Remark::Fault)?;
        let text = row.get(column.position).and_then(Cell::as_str);
        let shown = match &content {
            Some(Cow::Borrowed(Cell::Text(text))) => Cow::Borrowed(&**text),
            Some(content) if text.is_some() => content.text().into_owned().into(),
            _ => row.shown(column.position).unwrap_or_default(),
        };
        let is_guarded = |text: &str| unguarded(text.trim_start()).is_some();
        Ok(Changed {
            element,
            column,
            content: content.map(|content| in_column_unit(content, column)),
            shown,
            is_literal: text.is_some_and(|text| self.columns.tab.delimiter().is_none() || is_guarded(text)),
            was_written: false,
            held,
            standing: Standing::Differs,
            follows_type_in_sheet: false,
        })
    }

    /// Whether the cell says what the model has, if numbers without a unit are in `bare`.
    fn agrees(&self, cell: &Changed<'a, 'm>, bare: Option<Units>) -> bool {
        let Some(content) = cell.content.as_deref() else { return false };
        cell.held.spellings(cell.element, cell.column, bare).any(|value| match value {
            // To a text, a number or a date is what its format shows.
            Data::Text(text) if content.as_str().is_none() && cell.held.free_text().is_some() => {
                cell.shown == text && *content != Cell::Null
            }
            value => cell::is_same(content, &value, self.columns.tab),
        })
    }

    /// `None` if the cell asks for nothing, and an error if it is refused, or is passed over for a reason that the person
    /// should know.
    fn standing(
        &self,
        row: &'a Row,
        cell: &Changed<'a, 'm>,
        baseline: Option<&Baseline>,
        is_unmoved: &dyn Fn(&Baseline) -> bool,
    ) -> Result<Option<Standing>, Remark> {
        let (element, column, units) = (cell.element, cell.column, self.merge.units);
        let entry = baseline.and_then(|baseline| baseline.entry(column.hash));
        let is_from_table = || {
            let raw = row.get(column.position).and_then(Cell::as_str).filter(|_| baseline.is_none());
            raw.is_some_and(|raw| {
                !column.note.is_forced && cell.held.is_in_table_as(element, column, [raw, &cell.shown])
            })
        };
        match &cell.content {
            None if entry.is_none_or(|entry| cell.held.is_blanked(entry)) => return Ok(None),
            None => {}
            Some(_) if self.agrees(cell, units) || is_from_table() => {
                let may_clash = baseline.is_none() && self.repeated.contains(&element.id());
                return Ok(may_clash
                    .then_some(Standing::Agrees)
                    .or(cell.follows_type_in_sheet.then_some(Standing::Inherits)));
            }
            Some(_) if self.merge.sheet.is_frame && self.agrees(cell, None) => {
                return Err(Remark::Fault(OTHER_UNITS.to_owned()));
            }
            Some(_) if self.is_altered(cell) => return Err(Remark::Counted(Case::Altered)),
            Some(_) => {}
        }
        let is_new = matches!(cell.held, Held::Nothing);
        let is_untouched = is_untouched(cell.content.as_deref(), entry);
        let model_is_as_written = || match entry {
            Some(entry) => {
                !is_untouched
                    && cell.held.spellings(element, column, units).any(|it| baseline::value(&it) == entry.value)
            }
            None => is_new,
        };
        Ok(Some(match baseline {
            None if !self.merge.overwrites && cell.held.doubt().is_some() => Standing::Conflicts,
            None if self.columns.is_ours && !is_new => Standing::MayBeOlder,
            None => Standing::Differs,
            Some(baseline) if is_unmoved(baseline) || model_is_as_written() => Standing::Differs,
            Some(_) if is_untouched => return Err(Remark::Counted(Case::NewerInModel)),
            Some(_) if self.merge.overwrites => Standing::Differs,
            // The first baselines do not say which values were own. This is what blanking an own one has left.
            Some(_)
                if cell.content.is_none() && entry.is_some_and(|it| it.source.is_none()) && may_be_inherited(cell) =>
            {
                return Err(Remark::Counted(Case::InheritedField));
            }
            Some(_) => Standing::Conflicts,
        }))
    }

    /// Whether the cell is the model's own text, as a spreadsheet has made it.
    fn is_altered(&self, cell: &Changed<'a, 'm>) -> bool {
        let stays_text = cell.column.note.data_type.is_none_or(is_free_text);
        !cell.is_literal
            && stays_text
            && cell.held.free_text().is_some_and(|old| old != cell.shown && is_made_of(&cell.shown, &old))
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
