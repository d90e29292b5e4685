//! Which set a value goes into when the set is given by a pattern, or not at all.

use psets_core::Definition;
use psets_core::text::NamePattern;

use super::{PropertyLookup, SetLookup};
use crate::{Element, Error, ErrorKind, Model, Property};

/// A property to write, whose set may differ from element to element. [`Model::property_target`] makes one.
///
/// A value replaces the properties that [match](PropertyLookup::matches). On an element that has none, it goes into:
///
/// 1. the registered set that fits, defines the property and is for the element, preferring one that the element has;
/// 2. failing that, the element's own or inherited set that fits and can hold the property.
#[derive(Clone, Debug)]
pub struct PropertyTarget<'m> {
    /// `None` for any set.
    set: Option<(NamePattern, SetLookup<'m>)>,
    property: String,
    lookup: PropertyLookup<'m>,
    /// The registered sets that fit the pattern, and those of them that define the property.
    fitting: Vec<&'m Definition>,
    defining: Vec<&'m Definition>,
    model: &'m Model,
}

impl Model {
    /// Prepares the names of a property that is to be written on many elements. `set` is a pattern, or `None` for any.
    pub fn property_target(&self, set: Option<&str>, property: &str) -> PropertyTarget<'_> {
        let fits = set.map(|set| (NamePattern::new(set), self.set_lookup(set)));
        let is_wanted = |name: &str| fits.as_ref().is_none_or(|(pattern, _)| pattern.matches(name));
        let fitting: Vec<_> = self.registered_sets(is_wanted).collect();
        let defining = fitting.iter().copied().filter(|set| set.find_property(property).is_some()).collect();
        let lookup = self.lookup(set, property);
        PropertyTarget { set: fits, property: property.to_owned(), lookup, fitting, defining, model: self }
    }
}

impl<'m> PropertyTarget<'m> {
    /// The sets and names to write on an element; none if it has no place for the property.
    ///
    /// # Errors
    ///
    /// If several sets have an equal claim to a new property, or no set was given and several have the property.
    pub fn names(&self, element: Element<'m>) -> Result<Vec<(&'m str, String)>, Error> {
        let mut present = self.lookup.matches(element);
        present.dedup_by_key(|it| (it.set(), it.name()));
        if self.set.is_none() && present.len() > 1 {
            return Err(self.ambiguous(present.into_iter().map(Property::set).collect()));
        }
        if !present.is_empty() || NamePattern::has_wildcard(&self.property) {
            return Ok(present.iter().map(|property| (property.set(), property.name().to_owned())).collect());
        }
        let sets = self.sets_for_new(element);
        match sets[..] {
            [_, _, ..] => Err(self.ambiguous(sets)),
            _ => Ok(sets.into_iter().map(|set| (set, self.property.clone())).collect()),
        }
    }

    /// The one set to write on an element, for a typed key.
    pub(crate) fn only_set(&self, element: Element<'m>) -> Result<Option<&'m str>, Error> {
        let mut sets: Vec<_> = self.names(element)?.into_iter().map(|(set, _)| set).collect();
        sets.dedup();
        if sets.len() > 1 { Err(self.ambiguous(sets)) } else { Ok(sets.pop()) }
    }

    fn sets_for_new(&self, element: Element<'m>) -> Vec<&'m str> {
        let mut held = element.set_names();
        let mut registered: Vec<_> = self.defining_for(element).collect();
        let is_held = |set: &&Definition| held.iter().any(|name| set.match_name(name).is_some());
        if registered.iter().any(is_held) {
            registered.retain(is_held);
        }
        let Some((pattern, lookup)) = self.set.as_ref().filter(|_| registered.is_empty()) else {
            return registered.into_iter().map(Definition::name).collect();
        };
        held.retain(|name| match self.model.definition(name) {
            Some(set) => lookup.covers(element, name) && (set.is_partial() || self.defining.contains(&set)),
            // `BaseQuantities` stands for the element's registered set if it has one, and that lacks the property.
            None => pattern.matches(name) || lookup.covers(element, name) && !self.has_set_for(element),
        });
        held
    }

    /// The registered sets that fit, are for the element, and define the property for it.
    pub fn defining_for(&self, element: Element<'_>) -> impl Iterator<Item = &'m Definition> {
        self.defining.iter().copied().filter(move |set| {
            let is_for_element = |(property, _)| element.takes_property(property);
            element.takes(set) && set.find_property(&self.property).is_some_and(is_for_element)
        })
    }

    /// Whether a registered set fits and is for the element, with the property or without.
    pub fn has_set_for(&self, element: Element<'_>) -> bool {
        self.fitting.iter().any(|set| element.takes(set))
    }

    /// Whether a set that fits has the property already, in the registry or in the model.
    pub fn is_known(&self) -> bool {
        !self.defining.is_empty() || self.lookup.occurs()
    }

    /// Whether the property [is known](Self::is_known), or the model has a set that fits and could take it.
    pub fn is_possible(&self) -> bool {
        self.is_known() || self.set.as_ref().is_some_and(|(_, lookup)| lookup.occurs())
    }

    fn ambiguous(&self, sets: Vec<&str>) -> Error {
        let message = format!("{} could go into {}; name the set", self.property, sets.join(" or "));
        Error::new(ErrorKind::Mismatch, message)
    }
}
