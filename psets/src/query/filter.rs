//! Which of an element's properties are wanted.

use psets_core::text::NamePattern;
use psets_ifc::{Element, Model, Property, PropertyLookup, SetLookup};

use super::field::{Field, Target};
use super::presence::Presence;
use super::reader::FieldReader;
use crate::{Diagnostics, Error, ErrorKind};

/// Chooses properties by their set and by their name, as `psets read --set --property` does.
///
/// Names are matched in any letter case, and may be patterns with `*`. A new filter lets every property through.
#[derive(Clone, Debug, Default)]
pub struct PropertyFilter {
    sets: Vec<String>,
    /// Each is tried both as a property's whole name, which may hold a dot, and as a field.
    properties: Vec<String>,
}

impl PropertyFilter {
    /// Every property.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the properties of this set, under its name in any release. Several sets add up.
    pub fn set(mut self, name: impl Into<String>) -> Self {
        self.sets.push(name.into());
        self
    }

    /// Keeps the properties of this name, or those that this [`Field`] stands for. Several add up.
    ///
    /// A field that starts with a dot, such as `.Tag`, is listed as if it were a property without a set.
    pub fn property(mut self, name: impl Into<String>) -> Self {
        self.properties.push(name.into());
        self
    }

    /// Whether nothing has narrowed the filter.
    pub fn is_everything(&self) -> bool {
        self.sets.is_empty() && self.properties.is_empty()
    }

    /// Looks the names up in a model.
    pub fn on<'m>(&self, model: &'m Model) -> Filtered<'m> {
        let fields = self.properties.iter().filter_map(|name| name.parse::<Field>().ok());
        let (plain, dotted): (Vec<_>, Vec<_>) = fields.partition(Field::is_property);
        let mut lookups: Vec<_> = plain.iter().filter_map(|field| field.reader(model).lookup).collect();
        for name in &self.properties {
            // With its set, a property is also found under the names that other releases have for it.
            lookups.extend(self.sets.iter().map(|set| model.lookup(Some(set), name)));
            if !plain.iter().any(|field| *field.target() == Target::Property { set: None, property: name.clone() }) {
                lookups.push(model.lookup(None, name));
            }
        }
        let property_names = plain.iter().filter_map(|field| match field.target() {
            Target::Property { property, .. } => Some(property),
            _ => None,
        });
        Filtered {
            sets: self.sets.iter().map(|name| model.set_lookup(name)).collect(),
            names: self.properties.iter().chain(property_names).map(|name| NamePattern::new(name)).collect(),
            lookups,
            readers: dotted.iter().map(|field| field.reader(model)).collect(),
        }
    }
}

/// A [`PropertyFilter`] with its names looked up in one model.
pub struct Filtered<'m> {
    sets: Vec<SetLookup<'m>>,
    lookups: Vec<PropertyLookup<'m>>,
    /// The names of the properties that were asked for, without their sets.
    #[cfg_attr(not(feature = "sheets"), allow(dead_code, reason = "only sheets have gaps to fill"))]
    names: Vec<NamePattern>,
    /// For the fields that start with a dot.
    pub(super) readers: Vec<FieldReader<'m>>,
}

impl<'m> Filtered<'m> {
    /// The element's properties that the filter lets through, inherited ones included.
    #[inline]
    pub fn properties(&self, element: Element<'m>) -> impl Iterator<Item = Property<'m>> {
        // A set's properties come together, so its name is judged once.
        let mut last: Option<(&str, bool)> = None;
        element.properties().filter(move |property| {
            let set = property.set();
            let has_set = match last {
                _ if self.sets.is_empty() => true,
                Some((name, has_set)) if std::ptr::eq(name, set) => has_set,
                _ => last.insert((set, self.sets.iter().any(|lookup| lookup.covers(element, set)))).1,
            };
            has_set
                && (self.lookups.is_empty() || self.lookups.iter().any(|it| it.covers(element, set, property.name())))
        })
    }

    /// The fields that were asked for and start with a dot.
    #[cfg(feature = "sheets")]
    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.readers.iter().map(FieldReader::field)
    }

    /// Whether a property of this name is wanted in one of the [`definitions`](Self::definitions).
    #[cfg(feature = "sheets")]
    pub(crate) fn has_property(&self, name: &str) -> bool {
        let mut defined = self.lookups.iter().filter_map(PropertyLookup::definition);
        self.names.is_empty()
            || self.names.iter().any(|pattern| pattern.matches(name))
            || defined.any(|(_, property)| property.match_name(name).is_some())
    }

    /// The registered sets that were asked for, as the model's release has them.
    #[cfg(feature = "sheets")]
    pub(crate) fn definitions(&self) -> impl Iterator<Item = &'m psets_core::Definition> {
        let of_fields = self.lookups.iter().filter(|_| self.sets.is_empty()).filter_map(|it| Some(it.definition()?.0));
        let mut seen = foldhash::HashSet::default();
        self.sets.iter().filter_map(SetLookup::definition).chain(of_fields).filter(move |set| seen.insert(set.name()))
    }

    /// Whether a sheet has a row for the element: it has something to show, or is one whose gaps could be filled.
    #[cfg(feature = "sheets")]
    pub(crate) fn deserves_row(&self, element: Element<'m>) -> bool {
        let takes_any_column = !self.readers.is_empty() || self.sets.is_empty() && self.names.is_empty();
        takes_any_column && !element.guid().is_empty()
            || self.definitions().any(|set| element.takes(set))
            || self.properties(element).next().is_some()
    }
}

/// The names of a filter that no model has had so far.
pub(super) struct Misses<'f> {
    /// Each with a near name.
    sets: Vec<(&'f str, Option<String>)>,
    properties: Vec<(&'f str, Presence)>,
}

impl<'f> Misses<'f> {
    pub(super) fn new(filter: &'f PropertyFilter) -> Self {
        let sets = filter.sets.iter().map(|name| (name.as_str(), None)).collect();
        Self { sets, properties: filter.properties.iter().map(|name| (name.as_str(), Presence::default())).collect() }
    }

    pub(super) fn survey<'m>(&mut self, filter: &PropertyFilter, model: &'m Model, elements: &[Element<'m>]) {
        self.sets.retain(|(name, _)| model.definition(name).is_none() && !model.set_lookup(name).occurs());
        for (name, near) in self.sets.iter_mut().filter(|(_, near)| near.is_none()) {
            *near = model.set_lookup(name).near().map(str::to_owned);
        }
        let is_defined = |name| filter.sets.iter().any(|set| model.lookup(Some(set), name).definition().is_some());
        // A name with a dot may be a property's whole name, and then it is no field.
        let is_whole_name = |name: &str| name.contains('.') && model.lookup(None, name).occurs();
        self.properties.retain(|(name, _)| !is_defined(name) && !is_whole_name(name));
        for (name, presence) in &mut self.properties {
            if let Ok(field) = name.parse::<Field>() {
                presence.survey(&field.reader(model), elements);
            }
        }
    }

    /// A name that nearly fits is an error. Any other set or property may just be absent.
    pub(super) fn report(self, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        for (name, near) in self.sets {
            let absence = format!("no element has a set {name:?}");
            if let Some(near) = near {
                return Err(Error::new(ErrorKind::Query, format_args!("{absence}; did you mean {near}?")));
            }
            diagnostics.warn(absence);
        }
        for (name, presence) in self.properties {
            let field = name.parse::<Field>()?;
            presence.refuse_slip(&field)?;
            presence.absence().into_iter().for_each(|absence| diagnostics.warn(absence.message(&field)));
        }
        Ok(())
    }
}
