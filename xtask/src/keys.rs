//! Generates the typed keys of attributes, such as `IfcDoor::OVERALL_WIDTH`, the predefined types, and the entities of
//! type objects.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use anyhow::Result;
use psets_core::measure::DataType;

use crate::entities::{occurrence_and_type_pairs, predefined_types};
use crate::express::{Attribute, Schema};
use crate::output::{HEADER, Output};

/// The entities that get keys, with their subtypes.
const KEYED: [&str; 8] = [
    "IfcObjectDefinition",
    "IfcMaterial",
    "IfcMaterialDefinition",
    "IfcMaterialLayer",
    "IfcMaterialLayerSet",
    "IfcMaterialLayerSetUsage",
    "IfcClassification",
    "IfcClassificationReference",
];

/// Their attributes are not repeated on their hundreds of subtypes, which would make four times as many keys to compile.
const GENERAL: [&str; 6] = ["IfcRoot", "IfcObject", "IfcElement", "IfcTypeObject", "IfcTypeProduct", "IfcElementType"];

pub(crate) fn generate(schemas: &[Schema], output: &mut Output) -> Result<()> {
    // The releases come oldest first, so an attribute ends up with the type that it has in the newest.
    let mut keys: BTreeMap<&str, BTreeMap<&str, String>> = BTreeMap::new();
    for schema in schemas {
        for name in schema.entities.keys().map(String::as_str) {
            let ancestors = schema.ancestors(name);
            if !GENERAL.contains(&name) && !ancestors.iter().any(|ancestor| KEYED.contains(ancestor)) {
                continue;
            }
            let declaring = ancestors.into_iter().filter(|ancestor| *ancestor == name || !GENERAL.contains(ancestor));
            for attribute in declaring.flat_map(|ancestor| &schema.entities[ancestor].attributes) {
                if let Some(rust_type) = rust_type(schema, attribute) {
                    keys.entry(name).or_default().insert(&attribute.name, rust_type);
                }
            }
        }
    }
    let mut text = format!("{HEADER}\nkeys! {{\n");
    for (entity, attributes) in keys {
        let key = |(name, rust_type): (&str, String)| format!("{} {name:?} {rust_type}", constant_name(name));
        writeln!(text, "    {entity}: {};", attributes.into_iter().map(key).collect::<Vec<_>>().join(", "))?;
    }
    output.add("psets-core/src/entity/keys/generated.rs", text + "}\n" + &types(schemas)?);
    Ok(())
}

/// The predefined types of each occurrence, with those of its type objects, and the entity of its type object.
fn types(schemas: &[Schema]) -> Result<String> {
    let names: BTreeSet<_> = schemas.iter().flat_map(|schema| schema.entities.keys().map(String::as_str)).collect();
    let pairs = occurrence_and_type_pairs(schemas, &Vec::from_iter(names.iter().copied()));
    let (mut items, mut type_objects) = (String::new(), String::new());
    for &name in &names {
        let Some(newest) = schemas.iter().rfind(|schema| schema.entities.contains_key(name)) else { continue };
        let ancestors = newest.ancestors(name);
        if !ancestors.contains(&"IfcObjectDefinition") || pairs.iter().any(|pair| pair.1 == name) {
            continue;
        }
        let types_of = |occurrence| pairs.iter().filter(move |pair| pair.0 == occurrence).map(|pair| pair.1);
        let holders = || types_of(name).chain([name]);
        let lists = schemas.iter().flat_map(|schema| holders().map(|holder| predefined_types(schema, holder)));
        let lists: Vec<_> = lists.collect();
        let own: BTreeSet<_> = lists.iter().flat_map(|list| list.split_whitespace()).collect();
        if !own.is_empty() {
            writeln!(items, "    {name}: {};", Vec::from_iter(own).join(" "))?;
        }
        // `IfcDoorType` sorts after `IfcDoorStyle`, which it replaced.
        if let Some(type_object) = ancestors.iter().find_map(|&ancestor| types_of(ancestor).max()) {
            writeln!(type_objects, "    {name}: {type_object};")?;
        }
    }
    Ok(format!("\npredefined_types! {{\n{items}}}\n\ntype_objects! {{\n{type_objects}}}\n"))
}

/// The measure that an attribute is read as; `None` unless it holds one simple value.
fn rust_type(schema: &Schema, attribute: &Attribute) -> Option<String> {
    let type_name = attribute.type_name();
    Some(match (type_name, DataType::from_name(type_name)) {
        _ if attribute.is_list() => return None,
        ("BOOLEAN", _) | (_, Some(DataType::Boolean)) => "bool".to_owned(),
        ("INTEGER", _) => "Integer".to_owned(),
        ("IfcGloballyUniqueId", _) => "Identifier".to_owned(),
        (_, Some(data_type)) => format!("{data_type:?}"),
        _ if !schema.items(type_name).is_empty() => "Label".to_owned(),
        _ => return None,
    })
}

/// `OVERALL_WIDTH` for `OverallWidth`, and `ASSET_ID` for `AssetID`.
fn constant_name(name: &str) -> String {
    let mut constant = String::new();
    let mut after_small = false;
    for letter in name.chars() {
        constant.extend((after_small && letter.is_ascii_uppercase()).then_some('_'));
        constant.push(letter.to_ascii_uppercase());
        after_small = !letter.is_ascii_uppercase();
    }
    constant
}
