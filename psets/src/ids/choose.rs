//! The records to which a specification may apply, found without a look at every element for every specification.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use psets_core::entity::{Entity, EntityType, IfcObjectDefinition};
use psets_core::{Release, Scalar};
use psets_formats::ids::{Cardinality, Condition, Parameter, Specification};
use psets_ifc::{Element, Model, parallel, schema};

use super::judge::{Judge, Role, is_named};
use super::plan::{Plan, entity_filter};
use crate::text::counted;

/// For fewer specifications that choose by a property, their scans cost less than one pass over all properties.
const WORTH_AN_INDEX: usize = 8;

/// The elements that have one property, by its values.
#[derive(Default)]
struct Holders<'m> {
    texts: HashMap<String, Vec<Element<'m>>>,
    /// By the value as it is written.
    others: HashMap<String, (Scalar<'m>, Vec<Element<'m>>)>,
    unreadable: Vec<Element<'m>>,
}

type Names<'a> = (&'a str, &'a str);

/// The first property that a specification's elements must have, with the values that it may have.
fn choosing_property(specification: &Specification) -> Option<(Names<'_>, Option<&Parameter>)> {
    let properties = specification.applicability().iter().filter_map(|facet| match facet.condition() {
        Condition::Property(it) if facet.cardinality() == Cardinality::Required && !it.is_difference() => {
            Some((it.set().single().zip(it.name().single())?, it.value()))
        }
        _ => None,
    });
    // One with a value leaves fewer.
    properties.min_by_key(|(_, value)| value.is_none())
}

/// `None` where scanning is cheaper, or where a damaged record may hide a property.
fn by_property<'m>(model: &'m Model, plans: &[Arc<Plan>]) -> Option<HashMap<Names<'m>, Holders<'m>>> {
    let wanted: Vec<_> = plans.iter().filter_map(|plan| Some(choosing_property(plan.specification())?.0)).collect();
    if wanted.len() < WORTH_AN_INDEX || model.unread().next().is_some() {
        return None;
    }
    let (wanted, elements): (HashSet<_>, Vec<_>) = (wanted.into_iter().collect(), model.all_elements().collect());
    let found = parallel::flat_map(&elements, |&element| {
        element.properties().filter(|it| wanted.contains(&(it.set(), it.name()))).map(move |it| (element, it))
    });
    let mut index = HashMap::<_, Holders<'m>>::default();
    for (element, property) in found {
        let holders = index.entry((property.set(), property.name())).or_default();
        let Ok(value) = property.value() else {
            holders.unreadable.push(element);
            continue;
        };
        for scalar in value.scalars() {
            match scalar.as_str() {
                Some(text) => holders.texts.entry(text.to_owned()).or_default().push(element),
                None => {
                    let alike = holders.others.entry(format!("{scalar:?}"));
                    alike.or_insert_with(|| (scalar.clone(), Vec::new())).1.push(element);
                }
            }
        }
    }
    Some(index)
}

impl<'m> Holders<'m> {
    fn with_value(&self, wanted: Option<&Parameter>, model: &'m Model) -> Vec<Element<'m>> {
        let (mut judge, mut found) = (Judge::new(model, Role::Applicability), self.unreadable.clone());
        match wanted.filter(|wanted| wanted.is_list()) {
            Some(list) => found.extend(list.values().filter_map(|text| self.texts.get(text)).flatten()),
            None => {
                let fitting = self.texts.iter().filter(|(text, _)| wanted.is_none_or(|it| it.admits_text(text)));
                found.extend(fitting.flat_map(|(_, elements)| elements));
            }
        }
        let fitting = self.others.values().filter(|(scalar, _)| wanted.is_none_or(|it| judge.admits(it, scalar)));
        found.extend(fitting.flat_map(|(_, elements)| elements));
        by_id(found)
    }
}

fn by_id(mut elements: Vec<Element<'_>>) -> Vec<Element<'_>> {
    elements.sort_by_key(|element| element.id());
    elements.dedup();
    elements
}

/// A model's records by entity and by property, so that a specification looks only at those that it names.
pub(super) struct Index<'m> {
    pub(super) model: &'m Model,
    by_property: Option<HashMap<Names<'m>, Holders<'m>>>,
    /// Each by id. In IFC2X3 an occurrence is also under the entity that its type object makes it.
    by_entity: Vec<Vec<Element<'m>>>,
}

impl<'m> Index<'m> {
    pub(super) fn new(model: &'m Model, plans: &[Arc<Plan>]) -> Self {
        let mut by_entity = vec![Vec::new(); EntityType::all().len()];
        for element in model.all_elements() {
            for entity in element.entity().into_iter().chain(element.entity_by_type()) {
                by_entity[entity.index()].push(element);
            }
        }
        // Other records cost a pass over the file, so they are fetched only if they are named.
        let is_object = |entity: EntityType| Release::ALL.iter().any(|it| entity.is_a(IfcObjectDefinition::TYPE, *it));
        let named = plans.iter().filter_map(|plan| entity_filter(plan.specification())).flat_map(|it| it.entities());
        let others: HashSet<_> = named.filter(|it| by_entity[it.index()].is_empty() && !is_object(**it)).collect();
        if !others.is_empty() {
            for record in model.instances(|entity| others.contains(&entity)) {
                record.entity().into_iter().for_each(|entity| by_entity[entity.index()].push(record));
            }
        }
        Self { model, by_entity, by_property: by_property(model, plans) }
    }

    /// By id, every record to which the specification may apply.
    pub(super) fn candidates(&self, specification: &Specification) -> Cow<'_, [Element<'m>]> {
        if let Some((index, (names, value))) = self.by_property.as_ref().zip(choosing_property(specification)) {
            let index: &HashMap<Names<'_>, Holders<'m>> = index;
            let holders = index.get(&names).map(|it| it.with_value(value, self.model)).unwrap_or_default();
            if self.of_its_entities(specification).is_none_or(|count| holders.len() < count) {
                return Cow::Owned(holders);
            }
        }
        if let Some(filter) = entity_filter(specification) {
            let lists = filter.entities().iter().map(|entity| self.by_entity[entity.index()].as_slice());
            return match lists.filter(|list| !list.is_empty()).collect::<Vec<_>>().as_slice() {
                [only] => Cow::Borrowed(only),
                several => Cow::Owned(by_id(several.concat())),
            };
        }
        let names = specification.applicability().iter().map(|facet| match facet.condition() {
            Condition::Attribute { name, .. } if facet.cardinality() == Cardinality::Required => Some(name),
            _ => None,
        });
        // Any record has attributes, but only elements have what the other facets ask for.
        Cow::Owned(match names.collect::<Option<Vec<_>>>() {
            Some(names) => self.model.instances(|entity| {
                let attributes = schema::attributes(entity, self.model.release());
                names.iter().all(|name| attributes.iter().any(|attribute| is_named(attribute, name)))
            }),
            None => self.model.all_elements().collect(),
        })
    }

    /// How many records are of the entities that a specification names, if it names any.
    pub(super) fn of_its_entities(&self, specification: &Specification) -> Option<usize> {
        Some(entity_filter(specification)?.entities().iter().map(|entity| self.by_entity[entity.index()].len()).sum())
    }

    /// What the model has that comes close to a specification that applies to nothing, as the end of a sentence.
    pub(super) fn nearest(&self, specification: &Specification) -> String {
        let Some(filter) = entity_filter(specification) else { return String::new() };
        if let Some(candidates @ 1..) = self.of_its_entities(specification) {
            return format!(
                ": the model has {} of that entity, and none meets the rest",
                counted(candidates, "element")
            );
        }
        let is_below = |entity: &EntityType| filter.entities().iter().any(|it| entity.is_a(*it, self.model.release()));
        let count = |entity: &EntityType| self.by_entity[entity.index()].len();
        let commonest = EntityType::all().filter(|entity| count(entity) > 0 && is_below(entity)).max_by_key(count);
        let remark =
            |entity| format!(": the model has {} {entity}, but an IDS does not include subtypes", count(&entity));
        commonest.map(remark).unwrap_or_default()
    }
}
