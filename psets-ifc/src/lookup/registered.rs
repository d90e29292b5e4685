//! Which registered definition a set's name stands for.
//!
//! A name that the registry lacks has to be compared with all of its sets, so a model remembers each answer. It keeps
//! the definition's key and no reference, since it may own the registry.

use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::HashMap;
use psets_core::text::equal_ignoring_case;
use psets_core::{Definition, NameMatch, PropertyDefinition, Release};

use crate::load::NameId;
use crate::{Element, Model, Property};

/// What exporters call an element's `Qto_…BaseQuantities`, since IFC2X3 defines no quantity sets.
pub(crate) const BASE_QUANTITIES: &str = "BaseQuantities";

#[derive(Default)]
pub(crate) struct RegisteredSets {
    /// By the [`NameId`] of a name in the file.
    in_file: OnceLock<Vec<OnceLock<Option<Box<Registered>>>>>,
    others: Mutex<HashMap<Box<str>, Option<Key>>>,
    base_quantities: OnceLock<Vec<Key>>,
    /// It has the properties under their other names too, so it depends on the registry.
    pub(super) wide: super::WideHolders,
}

#[derive(Clone)]
struct Key {
    release: Release,
    name: Box<str>,
}

#[derive(Clone)]
struct Registered {
    key: Key,
    /// Every name of those of its properties that have more than one. Most sets have none.
    synonyms: Vec<Box<str>>,
}

pub(super) fn names_of(property: &PropertyDefinition) -> impl Iterator<Item = &str> {
    Release::ALL
        .iter()
        .filter_map(|release| property.name_in(*release))
        .chain([property.name()])
        .chain(property.aliases())
}

impl Model {
    /// The registered set that a name stands for, in any letter case and under its name in any release. It is the
    /// definition of the model's release, or else the newest.
    pub fn definition(&self, set: &str) -> Option<&Definition> {
        if let Some(exact) = self.registry().get_in(self.release(), set) {
            return Some(exact);
        }
        if let Some(name) = self.graph.name_id(set) {
            return self.definition_of(name);
        }
        let mut others = self.registered.others.lock().unwrap_or_else(PoisonError::into_inner);
        self.by_key(others.entry(set.into()).or_insert_with(|| self.search(set)).as_ref()?)
    }

    /// [`definition`](Self::definition), for a name in the file.
    pub(crate) fn definition_of(&self, set: NameId) -> Option<&Definition> {
        self.by_key(&self.registered(set)?.key)
    }

    /// The property that `name` stands for in the file's set, if that property has several names.
    pub(super) fn renamed_property(&self, set: NameId, name: &str) -> Option<(&Definition, &PropertyDefinition)> {
        let registered =
            self.registered(set).filter(|it| it.synonyms.iter().any(|it| equal_ignoring_case(it, name)))?;
        let definition = self.by_key(&registered.key)?;
        Some((definition, definition.find_property(name)?.0))
    }

    /// The registered `Qto_…BaseQuantities` that are for an element.
    pub(crate) fn base_quantities<'m>(&'m self, element: Element<'m>) -> impl Iterator<Item = &'m Definition> {
        self.all_base_quantities().filter(move |set| element.is_meant_by(set))
    }

    /// The registered sets of the model's release whose names pass a test. Only these are built.
    pub(super) fn registered_sets(&self, test: impl Fn(&str) -> bool + Copy) -> impl Iterator<Item = &Definition> {
        let own = move |name: &str| self.registry().get_in(self.release(), name);
        let borrowed = self.all_base_quantities().filter(move |set| test(set.name()) && own(set.name()).is_none());
        self.registry().names_in(self.release()).filter(move |name| test(name)).filter_map(own).chain(borrowed)
    }

    /// IFC2X3 defines no quantity sets, so there those of IFC4 count.
    pub(super) fn all_base_quantities(&self) -> impl Iterator<Item = &Definition> {
        let keys = self.registered.base_quantities.get_or_init(|| {
            let release = self.release().max(Release::Ifc4);
            let names = self.registry().names_in(release).filter(|name| name.ends_with(BASE_QUANTITIES));
            let sets =
                names.filter_map(|name| self.registry().get_in(release, name)).filter(|set| is_base_quantities(set));
            sets.map(|set| Key { release, name: set.name().into() }).collect()
        });
        keys.iter().filter_map(|key| self.by_key(key))
    }

    fn registered(&self, set: NameId) -> Option<&Registered> {
        let in_file = self.registered.in_file.get_or_init(|| vec![OnceLock::new(); self.graph.names.len()]);
        let registered = in_file[set as usize].get_or_init(|| {
            let key = self.search(&self.graph.names[set as usize])?;
            let renamed =
                self.by_key(&key)?.properties().iter().filter(|it| names_of(it).any(|name| name != it.name()));
            Some(Box::new(Registered { synonyms: renamed.flat_map(names_of).map(Box::from).collect(), key }))
        });
        registered.as_deref()
    }

    fn search(&self, set: &str) -> Option<Key> {
        let mut releases = std::iter::once(self.release()).chain(Release::ALL.iter().rev().copied());
        releases.find_map(|release| Some(Key { release, name: self.registry().find(release, set)?.0.name().into() }))
    }

    fn by_key(&self, key: &Key) -> Option<&Definition> {
        self.registry().get_in(key.release, &key.name)
    }
}

pub(super) fn is_base_quantities(set: &Definition) -> bool {
    set.match_name(BASE_QUANTITIES) == Some(NameMatch::BaseQuantities)
}

impl<'m> Property<'m> {
    /// The registered definition of the property, found by its set's name and its own.
    pub fn definition(self) -> Option<&'m PropertyDefinition> {
        let set = self.model.definition_of(self.model.graph.name(self.set))?;
        set.find_property(self.name()).map(|(property, _)| property)
    }
}

impl Element<'_> {
    /// Whether the set is for elements like this one. Unlike [`takes`](Self::takes), it makes no difference between
    /// an occurrence and a type, and an unknown entity has no set.
    pub(super) fn is_meant_by(self, set: &Definition) -> bool {
        let mut listed = set.applies_to().iter().filter(|on| on.predefined_type().is_none()).map(|on| on.entity());
        listed.any(|entity| self.is_a(entity) || entity.counterparts().any(|other| self.is_a(other)))
            || self.entity().is_some() && self.takes(set)
    }
}
