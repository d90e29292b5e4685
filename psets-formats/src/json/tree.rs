//! A JSON tree with lines. Comments and trailing commas are taken, since people edit these files.

use std::collections::HashSet;

use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions, ast};
use psets_core::Diagnostics;

use psets_core::text::Encoding;

/// How deep values may nest. It bounds the recursion of every reader of the tree.
const MAX_DEPTH: usize = 128;

#[derive(Debug)]
pub(crate) struct Node {
    pub(crate) line: usize,
    pub(crate) value: Value,
}

#[derive(Debug)]
pub(crate) enum Value {
    /// Null, a truth value, a number or a string.
    Plain(serde_json::Value),
    Array(Vec<Node>),
    Object(Vec<(String, Node)>),
}

impl Node {
    /// An object's member by its key in any letter case. Null counts as absent.
    pub(crate) fn get(&self, key: &str) -> Option<&Node> {
        let Value::Object(members) = &self.value else { return None };
        let found = members.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, node)| node);
        found.filter(|node| !matches!(node.value, Value::Plain(serde_json::Value::Null)))
    }

    /// The items of an array, and nothing for anything else.
    pub(crate) fn items(&self) -> &[Node] {
        if let Value::Array(items) = &self.value { items } else { &[] }
    }

    /// A string, trimmed, or how a number or a truth value is written. A blank one counts as absent.
    pub(crate) fn text(&self) -> Option<String> {
        match &self.value {
            Value::Plain(serde_json::Value::String(text)) => Some(text.trim().to_owned()).filter(|it| !it.is_empty()),
            Value::Plain(other) if !other.is_null() => Some(other.to_string()),
            _ => None,
        }
    }

    pub(crate) fn to_serde(&self) -> serde_json::Value {
        match &self.value {
            Value::Plain(value) => value.clone(),
            Value::Array(items) => items.iter().map(Self::to_serde).collect(),
            Value::Object(members) => members.iter().map(|(key, node)| (key.clone(), node.to_serde())).collect(),
        }
    }
}

/// Broken JSON is a fault in the report, and `None`.
pub(crate) fn read_tree(bytes: &[u8], named: Option<Encoding>, report: &mut Diagnostics) -> Option<Node> {
    let text = crate::import::decode(bytes, named, report)?;
    // Old tools end a file with NUL or Ctrl-Z.
    let text = text.trim_end_matches(['\0', '\x1A']);
    let options = ParseOptions { allow_missing_commas: false, ..ParseOptions::default() };
    let parsed = jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &options)
        .map_err(|error| report.fault_at(error.line_display(), format_args!("broken JSON: {}", error.kind())))
        .ok()?;
    let Some(root) = parsed.value else {
        report.fault_at(None, "the file holds no JSON value");
        return None;
    };
    let line_ends: Vec<_> = text.match_indices('\n').map(|(at, _)| at).collect();
    node(root, &line_ends, 0, report)
}

fn node(value: ast::Value<'_>, line_ends: &[usize], depth: usize, report: &mut Diagnostics) -> Option<Node> {
    let line = line_ends.partition_point(|end| *end < value.start()) + 1;
    if depth == MAX_DEPTH {
        report.fault_at(line, format_args!("values nest more than {MAX_DEPTH} deep"));
        return None;
    }
    let value = match value {
        ast::Value::NullKeyword(_) => Value::Plain(serde_json::Value::Null),
        ast::Value::BooleanLit(truth) => Value::Plain(truth.value.into()),
        ast::Value::StringLit(text) => Value::Plain(text.value.into()),
        ast::Value::NumberLit(number) => {
            let parsed = number.value.parse::<serde_json::Number>().map_err(|_| "it is not a JSON number");
            Value::Plain(report.accept(line, number.value, parsed)?.into())
        }
        ast::Value::Array(array) => {
            let items = array.elements.into_iter().map(|item| node(item, line_ends, depth + 1, report));
            Value::Array(items.collect::<Option<_>>()?)
        }
        ast::Value::Object(object) => {
            let (mut members, mut keys) = (Vec::new(), HashSet::new());
            for member in object.properties {
                let (key, node) = (member.name.into_string(), node(member.value, line_ends, depth + 1, report)?);
                if !keys.insert(key.clone()) {
                    report.fault_at(node.line, format_args!("the key {key:?} comes twice in one object"));
                }
                members.push((key, node));
            }
            Value::Object(members)
        }
    };
    Some(Node { line, value })
}
