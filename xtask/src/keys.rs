//! Generates the typed keys of attributes, such as `IfcDoor::OVERALL_WIDTH`.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::Result;
use psets_core::measure::DataType;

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
    output.add("psets-core/src/entity/keys/generated.rs", text + "}\n");
    Ok(())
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
