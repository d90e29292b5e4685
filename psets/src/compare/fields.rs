//! The fields in which one element differs from what it was.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use psets_ifc::{Difference, Element, Model, Pairing, Property, RecordDifference, Units};

use super::pairs::Pair;
use super::surroundings::Surroundings;
use crate::query::{Field, FieldReader, FieldValue};
use crate::text;

/// The fields that every element has, and that lead to no other element.
const OWN: [&str; 4] = [".Entity", ".PredefinedType", ".Material", ".Layers"];

/// A field whose value differs between the two models.
#[derive(Clone, Debug)]
pub struct FieldChange<'m> {
    field: String,
    sides: [Side<'m>; 2],
    /// What tells two values apart that read alike.
    detail: Option<[String; 2]>,
}

#[derive(Clone, Debug)]
enum Side<'m> {
    Read { si: FieldValue<'m>, shown: String },
    Unreadable(String),
}

impl<'m> FieldChange<'m> {
    /// The field, as in `.Name` or `Pset_WallCommon.FireRating`.
    pub fn field(&self) -> &str {
        &self.field
    }

    /// The value in the older model, in SI; `None` if it could not be read.
    pub fn before(&self) -> Option<&FieldValue<'m>> {
        self.sides[0].value()
    }

    /// The value in the newer model, in SI; `None` if it could not be read.
    pub fn after(&self) -> Option<&FieldValue<'m>> {
        self.sides[1].value()
    }

    /// Both values for people, in the files' units, with their kinds and data types if only those differ.
    pub fn texts(&self) -> [String; 2] {
        let texts = self.sides.each_ref().map(Side::text);
        if let Some(detail) = &self.detail {
            return [0, 1].map(|side| format!("{} ({})", texts[side], detail[side]).trim_start().to_owned());
        }
        let is_alike = texts[0] == texts[1];
        let typed = |index: usize| {
            let value = self.sides[index].value().and_then(FieldValue::value).filter(|_| is_alike);
            value.map_or(texts[index].to_owned(), |value| format!("{} ({})", texts[index], text::type_of(value)))
        };
        [typed(0), typed(1)]
    }

    /// Where the values do not show the change, what does: the attribute of a record that they refer to, or the
    /// GlobalIds of two places of one name.
    pub fn detail(&self) -> Option<&[String; 2]> {
        self.detail.as_ref()
    }

    pub(super) fn with_detail(self, detail: [String; 2]) -> Self {
        Self { detail: Some(detail), ..self }
    }

    /// Why a side could not be read.
    pub fn error(&self) -> Option<&str> {
        self.sides.iter().find_map(|side| if let Side::Unreadable(cause) = side { Some(cause.as_str()) } else { None })
    }
}

impl<'m> From<Difference<'m>> for FieldChange<'m> {
    fn from(difference: Difference<'m>) -> Self {
        let side =
            |property: Option<Property<'m>>| match property.map(|it| (it, FieldValue::of_property(it, Units::Si))) {
                None => Side::Read { si: FieldValue::default(), shown: String::new() },
                Some((property, Ok(si))) => Side::Read { si, shown: text::display(property, Units::File) },
                Some((_, Err(error))) => Side::Unreadable(error.to_string()),
            };
        let field = Field::property(difference.set(), difference.property()).to_string();
        let detail = difference.in_referred_record().map(|inner| detail(&inner));
        Self { field, sides: [difference.before(), difference.after()].map(side), detail }
    }
}

pub(super) fn detail(difference: &RecordDifference) -> [String; 2] {
    difference.values().each_ref().map(|value| format!("{} {value}", difference.path()).trim().to_owned())
}

impl<'m> Side<'m> {
    fn value(&self) -> Option<&FieldValue<'m>> {
        if let Self::Read { si, .. } = self { Some(si) } else { None }
    }

    fn text(&self) -> &str {
        if let Self::Read { shown, .. } = self { shown } else { "(unreadable)" }
    }
}

/// One field, with a reader for each model.
pub(super) struct Readers<'m> {
    field: Field,
    readers: [FieldReader<'m>; 2],
}

impl<'m> Readers<'m> {
    pub(super) fn new(text: &str, models: [&'m Model; 2]) -> Option<Self> {
        let field: Field = text.parse().ok()?;
        Some(Self { readers: models.map(|model| field.reader(model)), field })
    }

    pub(super) fn change(&self, elements: [Element<'m>; 2]) -> Option<FieldChange<'m>> {
        match [0, 1].map(|side| self.readers[side].read(elements[side])) {
            [Ok(before), Ok(after)] if before.is_close(&after) => None,
            [Err(_), Err(_)] => None,
            _ => Some(self.both(elements)),
        }
    }

    /// The two values, whether they differ or not.
    pub(super) fn both(&self, elements: [Element<'m>; 2]) -> FieldChange<'m> {
        let side = |side: usize| {
            let [si, file] = [Units::Si, Units::File].map(|units| self.readers[side].read_in(elements[side], units));
            let read = si.and_then(|si| Ok(Side::Read { si, shown: file?.to_string() }));
            read.unwrap_or_else(|error| Side::Unreadable(error.to_string()))
        };
        FieldChange { field: self.field.to_string(), sides: [side(0), side(1)], detail: None }
    }
}

/// The readers of all fields but properties.
pub(super) struct Fields<'m> {
    attributes: HashMap<&'static str, Readers<'m>>,
    own: Vec<Readers<'m>>,
    surroundings: Surroundings<'m>,
}

impl<'m> Fields<'m> {
    pub(super) fn new(models: [&'m Model; 2], pairing: Pairing<'m>, pairs: &[Pair<'m>]) -> Self {
        let samples = models.iter().flat_map(|model| model.all_elements());
        let samples: HashMap<_, _> = samples.map(|it| ((it.entity(), it.model().release()), it)).collect();
        let names: BTreeSet<_> = samples.into_values().flat_map(attributes).collect();
        let attribute = |name| Some((name, Readers::new(&format!(".{name}"), models)?));
        Self {
            attributes: names.into_iter().filter_map(attribute).collect(),
            own: OWN.iter().filter_map(|field| Readers::new(field, models)).collect(),
            surroundings: Surroundings::new(models, pairing, pairs),
        }
    }

    /// How the older element and the newer differ, apart from their properties.
    pub(super) fn changes(&self, elements: [Element<'m>; 2]) -> Vec<FieldChange<'m>> {
        let [older, newer] = elements;
        let is_alike = std::ptr::eq(older.attributes(), newer.attributes());
        let gone = attributes(older).filter(|name| !is_alike && !attributes(newer).any(|kept| kept == *name));
        let own = attributes(newer).chain(gone).filter_map(|name| self.attributes.get(name));
        let mut changes: Vec<_> = own.chain(&self.own).filter_map(|readers| readers.change(elements)).collect();
        if changes.iter().all(|change| ![".Material", ".Layers"].contains(&change.field())) {
            changes.extend(self.surroundings.make_up(elements));
        }
        changes.extend(self.surroundings.changes(elements));
        changes.extend(classifications(elements));
        changes
    }
}

/// The field of an element's codes in a system.
fn classification_field(system: &str) -> String {
    format!(".Classification[{}]", text::syntax::quote(system, &["[", "]", "*"]))
}

/// Each system whose codes differ, or else their titles.
fn classifications<'m>(elements: [Element<'m>; 2]) -> impl Iterator<Item = FieldChange<'m>> {
    let mut systems = BTreeMap::<_, [BTreeSet<_>; 2]>::new();
    for (side, element) in elements.into_iter().enumerate() {
        for it in element.classifications() {
            systems.entry(it.system()).or_default()[side].insert([it.code(), it.name()]);
        }
    }
    systems.into_iter().filter(|(_, [before, after])| before != after).map(|(system, sides)| {
        let codes = sides.each_ref().map(|side| side.iter().map(|[code, _]| code).collect::<BTreeSet<_>>());
        let (part, suffix) = if codes[0] == codes[1] { (1, ".Name") } else { (0, "") };
        let side = |codes: BTreeSet<[Option<Cow<'m, str>>; 2]>| {
            let si = FieldValue::of_names(codes.into_iter().map(|code| code[part].clone()));
            Side::Read { shown: si.to_string(), si }
        };
        let field = system.map_or_else(|| ".Classification".to_owned(), |system| classification_field(&system));
        FieldChange { field: field + suffix, sides: sides.map(side), detail: None }
    })
}

/// The attributes that are compared as such. The GlobalId says which element it is.
fn attributes(element: Element<'_>) -> impl Iterator<Item = &'static str> + use<> {
    let simple =
        element.attributes().iter().filter(|attribute| attribute.is_simple()).map(|attribute| attribute.name());
    simple.filter(|name| !matches!(*name, "GlobalId" | "PredefinedType"))
}
