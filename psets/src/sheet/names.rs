//! The pairs of a set's and a property's name that a model has.

use foldhash::HashMap;
use psets_ifc::{Element, Model, Property, parallel};

use crate::query::{Field, Presence, Target};
use crate::{Diagnostics, Error, ErrorKind};

/// A property's two names, by where the model keeps them. It keeps each name once, so this spares comparing text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NamesKey([usize; 2]);

impl NamesKey {
    #[inline]
    pub(super) fn of(property: Property<'_>) -> Self {
        Self([property.set(), property.name()].map(|name| if name.is_empty() { 0 } else { name.as_ptr().addr() }))
    }
}

/// The property that the field nearly names, if it names none.
pub(super) fn near<'m>(model: &'m Model, field: &Field) -> Option<(&'m str, &'m str)> {
    let Target::Property { set, property } = field.target() else { return None };
    let lookup = model.lookup(set.as_deref(), property);
    if field.is_literal() { lookup.literal() } else { lookup }.near()
}

pub(super) fn refuse_misspelt(model: &Model, field: &Field) -> Result<(), Error> {
    near(model, field).map_or(Ok(()), |(set, name)| {
        let meant = Field::property(set, name);
        Err(Error::new(ErrorKind::Query, format_args!("no element has a property {field}; did you mean {meant}?")))
    })
}

/// Warns if the model has nothing of the field's name, and says what may have been meant.
pub(super) fn warn_if_absent(model: &Model, field: &Field, diagnostics: &mut Diagnostics) {
    let mut presence = Presence::default();
    presence.survey(&field.reader(model), &model.all_elements().collect::<Vec<_>>());
    presence.absence().into_iter().for_each(|absence| diagnostics.warn(absence.message(field)));
}

pub(super) fn has_value(property: Property<'_>) -> bool {
    property.value().is_ok_and(|value| !value.is_null())
}

/// For each pair of names, the model's first property that has a value, or else its first. Sorted by the names.
pub(super) struct Samples<'m>(Vec<Property<'m>>);

impl<'m> Samples<'m> {
    pub(super) fn of(model: &'m Model) -> Self {
        let elements: Vec<_> = model.all_elements().collect();
        let parts =
            parallel::each(elements.chunks(4096), |part| best(part.iter().copied().flat_map(Element::properties)));
        let mut samples = best(parts.into_iter().flatten());
        samples.sort_unstable_by_key(|sample| (sample.set(), sample.name()));
        Self(samples)
    }

    pub(super) fn get(&self, set: &str, name: &str) -> Option<Property<'m>> {
        self.0
            .binary_search_by(|sample| (sample.set(), sample.name()).cmp(&(set, name)))
            .ok()
            .map(|index| self.0[index])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Property<'m>> {
        self.0.iter().copied()
    }
}

fn best<'m>(properties: impl Iterator<Item = Property<'m>>) -> Vec<Property<'m>> {
    let mut found = HashMap::<NamesKey, (Property<'m>, bool)>::default();
    for property in properties {
        let (sample, is_final) = found.entry(NamesKey::of(property)).or_insert((property, false));
        if !*is_final && has_value(property) {
            (*sample, *is_final) = (property, true);
        }
    }
    found.into_values().map(|(sample, _)| sample).collect()
}
