//! JSON: a tree that knows the line of each value, the definitions' own form, and a schema for their values.

mod definitions;
mod schema;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use self::definitions::{is_definitions, read};
pub(crate) use self::schema::schema;
pub(crate) use self::tree::{Node, Value, read_tree};

/// Indented JSON with a final line end.
pub(crate) fn pretty(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("every key is text") + "\n"
}
