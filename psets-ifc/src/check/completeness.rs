//! How completely the registered sets are filled.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::HashMap;
use psets_core::entity::EntityType;
use psets_core::{Definition, PropertyDefinition, Release, Value};

use super::set::SetNames;
use super::value::is_placeholder;
use crate::{Element, Model};

/// How completely one set is filled on the occurrences of one entity: a row of [`Model::completeness`].
#[derive(Debug)]
pub struct Completeness<'m> {
    entity: EntityType,
    set: &'m Definition,
    elements: usize,
    holders: usize,
    filled: Vec<usize>,
    /// Each property as the entity has it, if it does.
    narrowed: Vec<Option<Cow<'m, PropertyDefinition>>>,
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

    /// Those of the set's properties that are for this entity, as it has them, each with its count in [`filled`](Self::filled).
    pub fn properties(&self) -> impl Iterator<Item = (&PropertyDefinition, usize)> {
        self.narrowed.iter().zip(&self.filled).filter_map(|(property, filled)| Some((property.as_deref()?, *filled)))
    }
}

impl Model {
    /// How completely the registered sets are filled, in the order of entities and names. An entity has a row for each
    /// set that one of its occurrences has, for its own `…Common` sets, and for each set with a required property.
    pub fn completeness(&self) -> Vec<Completeness<'_>> {
        let mut by_entity: BTreeMap<EntityType, Vec<Element<'_>>> = BTreeMap::new();
        for element in self.all_elements().filter(|element| !element.is_type()) {
            element.entity().into_iter().for_each(|entity| by_entity.entry(entity).or_default().push(element));
        }
        let (names, mut table) = (SetNames::new(self, self.release()), Vec::new());
        for (entity, elements) in by_entity {
            let sets = elements.iter().flat_map(|element| element.own_sets().chain(element.inherited_sets()));
            let held: HashMap<_, _> = sets.map(|set| (set.attachment.name, set.name())).collect();
            let is_wanted = |set: &&Definition| {
                let is_held = |(id, name): (&_, &&str)| match names.get(*id).definition {
                    Some(found) => std::ptr::eq(found, *set),
                    None => set.match_name(name).is_some(),
                };
                is_common_set_of(set, entity, self.release())
                    || set.properties().iter().any(is_required_somewhere)
                    || held.iter().any(is_held)
            };
            let sets = self.registry().in_release(self.release()).filter(is_wanted);
            table.extend(sets.map(|set| count(self, entity, set, &elements)).filter(|row| row.elements > 0));
        }
        table
    }
}

fn is_required_somewhere(property: &PropertyDefinition) -> bool {
    property.is_required() || property.applies_to().iter().any(|on| on.is_required())
}

/// Whether the set is named after the entity or one above it, as `Pset_WallCommon` is after `IfcWall`.
fn is_common_set_of(set: &Definition, entity: EntityType, release: Release) -> bool {
    let Some(stem) = set.name().strip_prefix("Pset_").and_then(|name| name.strip_suffix("Common")) else {
        return false;
    };
    let is_namesake = |listed: EntityType| listed.name().strip_prefix("Ifc") == Some(stem.trim_end_matches("Type"));
    set.applies_to().iter().map(|on| on.entity()).any(|listed| is_namesake(listed) && entity.is_a(listed, release))
}

fn count<'m>(model: &'m Model, entity: EntityType, set: &'m Definition, elements: &[Element<'m>]) -> Completeness<'m> {
    let narrow = |property| elements.iter().find_map(|element| element.narrow(property));
    let (filled, narrowed) = (vec![0; set.properties().len()], set.properties().iter().map(narrow).collect());
    let mut row = Completeness { entity, set, elements: 0, holders: 0, filled, narrowed };
    let lookup = model.set_lookup(set.name());
    let takes = |element: &&Element<'m>| element.takes(set) || element.type_object().is_some_and(|its| its.takes(set));
    for element in elements.iter().filter(takes) {
        row.elements += 1;
        let mut sets = element.own_sets().chain(element.inherited_sets());
        row.holders += usize::from(sets.any(|held| lookup.covers(*element, held.name())));
        for (property, filled) in set.properties().iter().zip(&mut row.filled) {
            let Some(found) = element.find(set, property) else { continue };
            let is_real = |value: Value<'_>| !value.is_null() && !is_placeholder(found.name(), &value);
            *filled += usize::from(found.value_for(property).is_ok_and(is_real));
        }
    }
    row
}
