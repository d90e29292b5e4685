//! Generates the table of every entity's attributes and of their types, by which `psets-ifc` reads and writes.

use std::fmt::Write;

use anyhow::{Context, Result, bail};

use crate::express::{Attribute, RELEASES, Schema};
use crate::output::{HEADER, Output};

/// The types of EXPRESS itself, which some attributes have directly.
const BUILT_IN: [&str; 7] = ["BINARY", "BOOLEAN", "INTEGER", "LOGICAL", "NUMBER", "REAL", "STRING"];

pub(crate) fn generate(schemas: &[Schema], output: &mut Output) -> Result<()> {
    let mut text = format!("{HEADER}\nuse super::Content::*;\nuse super::declarations::*;\n");
    for (release, schema) in RELEASES.iter().zip(schemas) {
        let release = release.to_uppercase();
        writeln!(text, "\n#[rustfmt::skip]\npub(super) static {release}_TYPES: &[Type] = &[")?;
        for name in BUILT_IN.into_iter().chain(schema.types.keys().map(String::as_str)) {
            writeln!(text, "    {},", named_type(schema, name)?)?;
        }
        writeln!(text, "];\n\n#[rustfmt::skip]\npub(super) static {release}_ENTITIES: &[(&str, &[Declared])] = &[")?;
        for (name, entity) in &schema.entities {
            let mut declared: Vec<_> = entity.attributes.iter().map(explicit).collect();
            declared.extend(entity.derived.iter().map(|name| format!("derived({name:?})")));
            for attribute in &entity.inverses {
                declared.push(inverse(attribute)?);
            }
            if !declared.is_empty() {
                writeln!(text, "    ({name:?}, &[{}]),", declared.join(", "))?;
            }
        }
        text.push_str("];\n");
    }
    output.add("psets-ifc/src/schema/generated.rs", text);
    Ok(())
}

fn named_type(schema: &Schema, name: &str) -> Result<String> {
    let (mut declaration, mut is_list) = (schema.types.get(name).map_or(name, String::as_str), false);
    let content = loop {
        match declaration.split([' ', '(']).next() {
            Some("ENUMERATION") => return Ok(format!("enumeration({name:?}, &{:?})", schema.items(name))),
            Some("SELECT") => return Ok(format!("select({name:?}, {})", schema.selects_a_value(name))),
            _ => is_list |= declaration.contains('['),
        }
        // A string may have a width: `STRING(22) FIXED`.
        let (bare, width) = declaration.split_once('(').unwrap_or((declaration, ""));
        declaration = match (bare.split_whitespace().last().unwrap_or_default(), width.split_once(')')) {
            ("STRING", Some((width, _))) => return Ok(format!("narrow_text({name:?}, {width})")),
            ("STRING", None) => break "Text",
            ("REAL" | "INTEGER" | "NUMBER", _) => break "Number",
            ("BOOLEAN" | "LOGICAL", _) => break "Logical",
            ("BINARY", _) => break "Binary",
            (base, _) if schema.entities.contains_key(base) => break "Entity",
            (base, _) => schema.types.get(base).with_context(|| format!("{name} has the unknown type {base}"))?,
        };
    };
    Ok(format!("{}({name:?}, {content})", if is_list { "list_type" } else { "plain_type" }))
}

fn explicit(attribute: &Attribute) -> String {
    let presence = if attribute.declaration.starts_with("OPTIONAL ") { "optional" } else { "required" };
    let list = if attribute.is_list() { "_list" } else { "" };
    format!("{presence}{list}({:?}, {:?})", attribute.name, attribute.type_name())
}

fn inverse(attribute: &Attribute) -> Result<String> {
    let [.., entity, "FOR", forward] = attribute.declaration.split(' ').collect::<Vec<_>>()[..] else {
        bail!("the inverse attribute {} is malformed", attribute.name);
    };
    Ok(format!("inverse({:?}, {entity:?}, {forward:?})", attribute.name))
}
