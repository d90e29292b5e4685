//! The fields in which one element differs from what it was.

use std::collections::BTreeSet;

use foldhash::HashMap;
use psets_ifc::{Difference, Element, Model, Property, Units};

use crate::query::{Field, FieldReader, FieldValue};
use crate::text;

/// The fields that every element has. Attributes and classifications are found for each one.
const RELATIONS: [&str; 6] = [".Entity", ".PredefinedType", ".Type", ".Material", ".Layers", ".Group"];
/// One move often changes several of these in the same way, and is then listed under the first.
const PLACES: [&str; 4] = [".Storey", ".Container", ".Whole", ".Host"];

/// A field whose value differs between the two models.
#[derive(Clone, Debug)]
pub struct FieldChange<'m> {
    field: String,
    sides: [Side<'m>; 2],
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
        let is_alike = texts[0] == texts[1];
        let typed = |index: usize| {
            let value = self.sides[index].value().and_then(FieldValue::value).filter(|_| is_alike);
            value.map_or(texts[index].to_owned(), |value| format!("{} ({})", texts[index], text::type_of(value)))
        };
        [typed(0), typed(1)]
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
        Self { field, sides: [difference.before(), difference.after()].map(side) }
    }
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
struct Readers<'m> {
    field: Field,
    readers: [FieldReader<'m>; 2],
}

impl<'m> Readers<'m> {
    fn new(text: &str, models: [&'m Model; 2]) -> Option<Self> {
        let field: Field = text.parse().ok()?;
        Some(Self { readers: models.map(|model| field.reader(model)), field })
    }

    fn change(&self, elements: [Element<'m>; 2]) -> Option<FieldChange<'m>> {
        let read = |side: usize| self.readers[side].read(elements[side]);
        let values = [read(0), read(1)];
        match &values {
            [Ok(before), Ok(after)] if before.is_close(after) => return None,
            [Err(_), Err(_)] => return None,
            _ => {}
        }
        let mut sides = (0..).zip(values).map(|(side, value): (usize, _)| {
            let both = value.and_then(|si| Ok((si, self.readers[side].read_in(elements[side], Units::File)?)));
            both.map_or_else(
                |it| Side::Unreadable(it.to_string()),
                |(si, file)| Side::Read { si, shown: file.to_string() },
            )
        });
        Some(FieldChange { field: self.field.to_string(), sides: [sides.next()?, sides.next()?] })
    }
}

/// The readers of all fields but properties.
pub(super) struct Fields<'m> {
    models: [&'m Model; 2],
    attributes: HashMap<&'static str, Readers<'m>>,
    relations: Vec<Readers<'m>>,
    places: Vec<Readers<'m>>,
}

impl<'m> Fields<'m> {
    pub(super) fn new(older: &'m Model, newer: &'m Model) -> Self {
        let models = [older, newer];
        let samples = models.iter().flat_map(|model| model.all_elements());
        let samples: HashMap<_, _> = samples.map(|it| ((it.entity(), it.model().release()), it)).collect();
        let names: BTreeSet<_> = samples.into_values().flat_map(attributes).collect();
        let attribute = |name| Some((name, Readers::new(&format!(".{name}"), models)?));
        let all = |fields: &[&str]| fields.iter().filter_map(|field| Readers::new(field, models)).collect();
        Self {
            models,
            attributes: names.into_iter().filter_map(attribute).collect(),
            relations: all(&RELATIONS),
            places: all(&PLACES),
        }
    }

    /// How the older element and the newer differ, apart from their properties.
    pub(super) fn changes(&self, elements: [Element<'m>; 2]) -> Vec<FieldChange<'m>> {
        let [older, newer] = elements;
        let is_alike = std::ptr::eq(older.attributes(), newer.attributes());
        let gone = attributes(older).filter(|name| !is_alike && !attributes(newer).any(|kept| kept == *name));
        let own = attributes(newer).chain(gone).filter_map(|name| self.attributes.get(name));
        let mut changes: Vec<_> = own.chain(&self.relations).filter_map(|readers| readers.change(elements)).collect();

        let first_place = changes.len();
        for change in self.places.iter().filter_map(|readers| readers.change(elements)) {
            if changes[first_place..].iter().all(|listed| listed.texts() != change.texts()) {
                changes.push(change);
            }
        }

        let codes = |element: Element<'m>| element.classifications().map(|it| (it.system(), it.code()));
        let [before, after] = elements.map(|element| codes(element).collect::<BTreeSet<_>>());
        let systems: BTreeSet<_> = before.symmetric_difference(&after).map(|(system, _)| system.as_deref()).collect();
        for system in systems {
            let quoted = system.map(|system| format!("[{}]", text::syntax::quote(system, &["[", "]"])));
            let readers = Readers::new(&format!(".Classification{}", quoted.unwrap_or_default()), self.models);
            changes.extend(readers.and_then(|readers| readers.change(elements)));
        }
        changes
    }
}

/// The attributes that are compared as such. The GlobalId says which element it is.
fn attributes(element: Element<'_>) -> impl Iterator<Item = &'static str> + use<> {
    let simple =
        element.attributes().iter().filter(|attribute| attribute.is_simple()).map(|attribute| attribute.name());
    simple.filter(|name| !matches!(*name, "GlobalId" | "PredefinedType"))
}
