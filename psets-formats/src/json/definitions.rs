//! The serde form of definitions, read piece by piece so that each fault has its line.

use psets_core::text::has_reserved_prefix;
use psets_core::{Applicability, Definition, Diagnostics, PropertyDefinition};
use serde_json::from_value;

use super::{Node, Value};
use crate::draft::{Draft, Found};

fn sets(root: &Node) -> &[Node] {
    if let Value::Array(sets) = &root.value { sets } else { std::slice::from_ref(root) }
}

/// Whether it is a definition, or an array of them.
pub(crate) fn is_definitions(root: &Node) -> bool {
    let is_set = |set: &Node| set.get("applies_to").or(set.get("name").and(set.get("properties"))).is_some();
    sets(root).is_empty() || sets(root).iter().any(is_set)
}

pub(crate) fn read(root: &Node, report: &mut Diagnostics) -> Vec<Found> {
    sets(root).iter().filter_map(|node| Some((node.line, set(node, report)?))).collect()
}

fn set(node: &Node, report: &mut Diagnostics) -> Option<Definition> {
    let list = |key| node.get(key).map_or(&[][..], Node::items);
    let name = node.get("name").and_then(Node::text).unwrap_or_else(|| "a set".to_owned());
    let faults = report.fault_count();
    for entity in list("applies_to") {
        report.accept(entity.line, &name, from_value::<Applicability>(entity.to_serde()));
    }
    let mut draft = Draft::new(node.line, &name);
    let mut properties = Vec::new();
    for property in list("properties") {
        if let Some(read) = report.accept(property.line, &name, from_value::<PropertyDefinition>(property.to_serde())) {
            properties.extend((!properties.contains(&read)).then(|| read.clone()));
            draft.add(property.line, read, report);
        }
    }
    if report.fault_count() > faults {
        return None;
    }
    let mut json = node.to_serde();
    if let Some(members) = json.as_object_mut() {
        members.entry("standard").or_insert(has_reserved_prefix(&name).into());
        if let Some(listed) = members.get_mut("properties").and_then(|listed| listed.as_array_mut()) {
            listed.clear();
        }
    }
    let template = json.as_object_mut().and_then(|members| members.remove("template"));
    let template = report.accept(node.line, &name, from_value(template.unwrap_or_default()))?;
    let bare = from_value::<Definition>(json).map_err(|error| report.fault_at(node.line, error)).ok()?;
    if bare.is_complex() {
        report.fault_at(node.line, format_args!("{name} is the parts of a complex property, not a set"));
    }
    let whole = bare.into_builder().with_template(template).with_properties(properties).build();
    whole.map_err(|error| report.fault_at(node.line, error)).ok()
}
