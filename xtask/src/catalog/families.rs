//! The families of the module `any`: what the sets of one pattern have in common.

use std::collections::BTreeMap;

use anyhow::Result;
use psets_core::text::NamePattern;
use psets_core::{Definition, Kind, PropertyDefinition};

/// Each family's struct and pattern.
pub(super) const FAMILIES: [(&str, &str); 2] = [("Common", "Pset_*Common"), ("BaseQuantities", "Qto_*BaseQuantities")];

/// The properties, by name, that at least two of the pattern's sets have, and that all of those give one type.
pub(super) fn define(pattern: &str, sets: &[Definition]) -> Result<Definition> {
    let members = NamePattern::new(pattern);
    let mut by_name = BTreeMap::<&str, Vec<&PropertyDefinition>>::new();
    for property in sets.iter().filter(|set| members.matches(set.name())).flat_map(Definition::properties) {
        by_name.entry(property.name()).or_default().push(property);
    }
    let shared = by_name.values().filter(|namesakes| namesakes.len() > 1).filter_map(|namesakes| shared(namesakes));
    Ok(Definition::builder(pattern).with_family(true).with_properties(shared).build()?)
}

/// The one type of these properties, with the label that most of them have in each language.
fn shared(namesakes: &[&PropertyDefinition]) -> Option<PropertyDefinition> {
    let mut property = type_alone(namesakes[0])?;
    if namesakes.iter().any(|other| type_alone(other).as_ref() != Some(&property)) {
        return None;
    }
    let mut counts = BTreeMap::<(&str, &str), usize>::new();
    for label in namesakes.iter().flat_map(|namesake| namesake.labels().iter()) {
        *counts.entry(label).or_default() += 1;
    }
    let mut labels: Vec<_> = counts.into_iter().collect();
    labels.sort_by_key(|&(_, count)| count);
    for ((language, label), _) in labels {
        property = property.with_label(language, label);
    }
    Some(property)
}

/// The property without what belongs to one set, such as its labels and its names in other releases.
fn type_alone(property: &PropertyDefinition) -> Option<PropertyDefinition> {
    let name = property.name();
    let plain = match (property.kind(), property.measures()) {
        (Kind::Single, &[measure]) => PropertyDefinition::single(name, measure),
        (Kind::Quantity, &[measure]) => PropertyDefinition::quantity(name, measure),
        (Kind::Bounded, &[measure]) => PropertyDefinition::bounded(name, measure),
        (Kind::List, &[measure]) => PropertyDefinition::list(name, measure),
        (Kind::Enumerated, _) => PropertyDefinition::enumerated(name, property.enumeration()?.clone()),
        (Kind::Table, &[defining, defined]) if property.columns().len() == 0 => {
            PropertyDefinition::table(name, defining, defined)
        }
        (Kind::Reference, _) => PropertyDefinition::reference(name, property.target()),
        _ => return None,
    };
    Some(plain.with_difference(property.is_difference()))
}
