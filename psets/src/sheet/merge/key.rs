//! Finding elements by a key.

use foldhash::HashMap;
use psets_core::entity::{Entity, IfcOpeningElement};
use psets_core::{Cell, Scalar, Value};
use psets_formats::sheet::Row;
use psets_ifc::{Element, Model, Source, Units, parallel};

use super::columns::{Columns, LOST_LETTERS};
use super::find::Targets;
use super::remarks::{Case, Remark};
use crate::Error;
use crate::query::{Field, FieldReader, FieldValue, Target};
use crate::sheet::cell;
use crate::sheet::title::{Subject, Title};
use crate::text::{self, Keys, describe};

/// The elements that have each value of a field.
pub(super) struct KeyIndex<'a, 'm> {
    field: &'a Field,
    reader: FieldReader<'m>,
    /// By the value without its outer spaces.
    elements: HashMap<String, Vec<Element<'m>>>,
    keys: Keys,
    /// Why some element's key is not known.
    unread: Option<String>,
}

impl<'a, 'm> KeyIndex<'a, 'm> {
    pub(super) fn new(
        model: &'m Model,
        field: &'a Field,
        all: Vec<Element<'m>>,
        units: Units,
        unit: Option<&str>,
    ) -> Self {
        let reader = field.reader(model);
        let found = parallel::map(&all, |element| keys_of(&reader, *element, units, unit));
        let (mut elements, mut unread) = (HashMap::<_, Vec<_>>::default(), None);
        for (element, keys) in all.into_iter().zip(found) {
            match keys {
                Ok(keys) => keys.into_iter().for_each(|key| elements.entry(key).or_default().push(element)),
                Err(error) => _ = unread.get_or_insert_with(|| error.to_string()),
            }
        }
        let values = elements.keys().cloned();
        let keys = if *field.target() == Target::GlobalId { Keys::exact(values) } else { Keys::new(values) };
        Self { field, reader, elements, keys, unread }
    }

    pub(super) fn find(&self, columns: &Columns<'_, 'm>, row: &Row) -> Targets<'m> {
        let mut remarks = Vec::new();
        let elements = self.key(columns, row).and_then(|key| self.elements_of(key, &mut remarks));
        let elements = elements.map_err(|remark| remarks.push(remark)).unwrap_or_default();
        let remarks = remarks.into_iter().map(|remark| (columns.key, remark)).collect();
        Targets { elements, remarks, is_unknown: false }
    }

    /// The model's value that the row has for its key.
    fn key(&self, columns: &Columns<'_, 'm>, row: &Row) -> Result<&str, Remark> {
        let content = columns.content(row, columns.key).map_err(Remark::Fault)?.filter(|it| !it.is_blank());
        let content = content.ok_or(Remark::Counted(Case::NoKey))?;
        // A number that its format shows as `1.10` is that code.
        let shown = row.shown(columns.key).filter(|shown| *shown != content.text() && self.keys.has(shown));
        let content = shown.map_or(content.into_owned(), Cell::from);
        if let Some(key) = self.keys.find(&content, columns.keys).map_err(Remark::Fault)? {
            return Ok(key);
        }
        let (field, key) = (self.field, content.text());
        Err(match &self.unread {
            _ if columns.is_in_code_page && cell::may_have_lost_letters(&key) => {
                Remark::Fault(format!("{key:?} {LOST_LETTERS}"))
            }
            _ if has_title(columns, row) || super::layout::is_other_header(columns.tab, row, columns.key) => {
                Remark::Fault(format!("a second table starts here, which has no column {field}; title its keys so"))
            }
            Some(cause) => {
                Remark::Fault(format!("{field} {key:?} may be that of an element whose own is in doubt: {cause}"))
            }
            None => Remark::Warning(format!("no element has {field} {key:?}, so the row is passed over")),
        })
    }

    fn elements_of(&self, key: &str, remarks: &mut Vec<Remark>) -> Result<Vec<Element<'m>>, Remark> {
        let (field, all) = (self.field, &self.elements[key]);
        let likeliest = all.iter().map(|element| Sort::of(*element)).min();
        let elements: Vec<_> = all.iter().copied().filter(|element| Some(Sort::of(*element)) == likeliest).collect();
        remarks.extend((elements.len() < all.len()).then_some(Remark::Counted(Case::KeyOfOthersToo)));
        let [first, second, ..] = elements[..] else { return Ok(elements) };
        if !self.identifies(first) {
            return Ok(elements);
        }
        let is_a = |one: Element<'m>, another: Element<'m>| another.entity().is_none_or(|entity| one.is_a(entity));
        if let Some(other) = elements.iter().find(|other| !is_a(**other, first) && !is_a(first, **other)) {
            let (first, other) = (describe(first), describe(*other));
            let cause = format!("{field} {key:?} is that of {first} and of {other}; select the entity that is meant");
            return Err(Remark::Fault(cause));
        }
        let (count, first, second) = (elements.len(), describe(first), describe(second));
        let text = format!("{count} elements have {field} {key:?}, and the row is applied to all: {first}; {second}");
        remarks.push(Remark::Warning(if count > 2 { format!("{text}; and more") } else { text }));
        Ok(elements)
    }

    /// Whether the key is the element's own, as a tag is, and not one that many are meant to share, as a type's name is.
    fn identifies(&self, element: Element<'m>) -> bool {
        let is_own = |value: FieldValue<'_>| value.property().is_some_and(|it| it.source() == Source::Own);
        self.field.links().is_empty()
            && match self.field.target() {
                Target::Attribute(name) => *name != "ObjectType",
                Target::Property { .. } => self.reader.read(element).is_ok_and(is_own),
                other => *other == Target::GlobalId,
            }
    }
}

/// Whether a cell of the row titles a property in the set of one of the tab's own columns.
fn has_title(columns: &Columns<'_, '_>, row: &Row) -> bool {
    let set_of = |subject: &Subject| if let Subject::Property { set, .. } = subject { Some(set.clone()) } else { None };
    let mut sets = row.cells().filter_map(|(_, cell)| set_of(&Title::parse(cell.as_str()?)?.subject));
    sets.any(|set| columns.values.iter().any(|column| set_of(&column.subject).as_ref() == Some(&set)))
}

/// What a key may be on, with what a list is most likely about first. Exporters give a door's tag to its opening too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Occurrence,
    Type,
    MaterialOrProfile,
    Opening,
}

impl Sort {
    fn of(element: Element<'_>) -> Self {
        match element {
            _ if element.is_a(IfcOpeningElement::TYPE) => Self::Opening,
            _ if element.is_type() => Self::Type,
            _ if element.guid().is_empty() => Self::MaterialOrProfile,
            _ => Self::Occurrence,
        }
    }
}

/// The element's value as a cell would have it, and each of its items if it has several.
fn keys_of<'m>(
    reader: &FieldReader<'m>,
    element: Element<'m>,
    units: Units,
    unit: Option<&str>,
) -> Result<Vec<String>, Error> {
    let both = [Units::File, Units::Si].into_iter().filter(|_| unit.is_some());
    let in_title_unit = both.filter_map(|units| reader.read_in(element, units).ok()).find(|it| it.unit() == unit);
    let value = in_title_unit.map_or_else(|| reader.read_in(element, units), Ok)?;
    let whole = cell::of_field(&value, unit.or(value.unit())).map(|cell| text::spell(&cell).into_owned());
    let items = value.value().filter(|value| matches!(value, Value::List(_) | Value::Enumerated(_)));
    let items = items.into_iter().flat_map(Value::scalars).filter_map(Scalar::as_str);
    let mut keys: Vec<_> = items.chain(whole.as_deref()).map(|key| key.trim().to_owned()).collect();
    keys.sort_unstable();
    keys.dedup();
    Ok(keys)
}
