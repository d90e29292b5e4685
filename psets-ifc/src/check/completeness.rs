//! How completely the registered sets are filled.

use std::collections::BTreeMap;

use foldhash::HashMap;
use psets_core::Definition;
use psets_core::entity::EntityType;

use super::set::SetNames;
use super::value::placeholder;
use crate::{Element, Model};

/// How completely one set is filled on the occurrences of one entity: a row of [`Model::completeness`].
#[derive(Debug)]
pub struct Completeness<'m> {
    entity: EntityType,
    set: &'m Definition,
    elements: usize,
    holders: usize,
    filled: Vec<usize>,
}

impl<'m> Completeness<'m> {
    /// The entity.
    pub fn entity(&self) -> EntityType {
        self.entity
    }

    /// The set.
    pub fn set(&self) -> &'m Definition {
        self.set
    }

    /// How many of the entity's occurrences the set is valid on, whether they have it or not.
    pub fn elements(&self) -> usize {
        self.elements
    }

    /// How many of those have the set, own or inherited.
    pub fn holders(&self) -> usize {
        self.holders
    }

    /// For each property of the set, how many of those have a value, own or inherited, that is no placeholder.
    pub fn filled(&self) -> &[usize] {
        &self.filled
    }
}

impl Model {
    /// How completely the registered sets are filled, in the order of entities and names. An entity has a row for each
    /// set that one of its occurrences has, for its own `…Common` sets, and for each set with a required property.
    pub fn completeness(&self) -> Vec<Completeness<'_>> {
        completeness(self)
    }
}

fn completeness(model: &Model) -> Vec<Completeness<'_>> {
    let mut by_entity: BTreeMap<EntityType, Vec<Element<'_>>> = BTreeMap::new();
    for element in model.all_elements().filter(|element| !element.is_type()) {
        element.entity().into_iter().for_each(|entity| by_entity.entry(entity).or_default().push(element));
    }
    let (names, mut table) = (SetNames::new(model, model.release()), Vec::new());
    for (entity, elements) in by_entity {
        let sets = elements.iter().flat_map(|it| it.own_sets().chain(it.inherited_sets()));
        let held: HashMap<_, _> = sets.map(|set| (set.attachment.name, set.name())).collect();
        let is_wanted = |set: &&Definition| {
            let stem = set.name().strip_prefix("Pset_").and_then(|name| name.strip_suffix("Common"));
            let is_own = stem.is_some_and(|stem| {
                let mut listed = set.applies_to().iter().map(|it| it.entity());
                listed.any(|it| it.name()[3..] == *stem.trim_end_matches("Type") && entity.is_a(it, model.release()))
            });
            let is_held = |(id, name): (&_, &&str)| match names.get(*id).definition {
                Some(found) => std::ptr::eq(found, *set),
                None => set.match_name(name).is_some(),
            };
            is_own || set.properties().iter().any(|property| property.is_required()) || held.iter().any(is_held)
        };
        for set in model.registry().in_release(model.release()).filter(is_wanted) {
            let mut row =
                Completeness { entity, set, elements: 0, holders: 0, filled: vec![0; set.properties().len()] };
            let lookup = model.set_lookup(set.name());
            for element in
                elements.iter().filter(|it| it.takes(set) || it.type_object().is_some_and(|it| it.takes(set)))
            {
                row.elements += 1;
                let mut sets = element.own_sets().chain(element.inherited_sets());
                row.holders += usize::from(sets.any(|held| lookup.covers(*element, held.name())));
                for (property, count) in set.properties().iter().zip(&mut row.filled) {
                    let value =
                        element.find(set, property).and_then(|it| Some((it.name(), it.value_for(property).ok()?)));
                    *count +=
                        usize::from(value.is_some_and(|(name, it)| !it.is_null() && placeholder(name, &it).is_none()));
                }
            }
            table.extend(Some(row).filter(|row| row.elements > 0));
        }
    }
    table
}
