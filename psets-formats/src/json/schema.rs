//! A JSON Schema for what the serde form of a set's struct holds.

use psets_core::{Definition, Diagnostics};
use serde_json::{Value, json};

use crate::Exporter;
use crate::loss::{Aspect, Losses};

const LOST: &[Aspect] = {
    use Aspect::*;
    &[
        Release,
        Template,
        Entities,
        Rule,
        LabelTranslations,
        DescriptionTranslations,
        OtherReleases,
        Difference,
        EnumerationName,
        ItemLabels,
        ItemDescriptions,
        Aliases,
        AllowedValues,
        OwnType,
        PropertyAliases,
        RevitParameter,
        ByEntity,
    ]
};

/// One set is the schema's root. Several are in `$defs` by their names, and the root takes any of them.
pub(crate) fn schema(sets: &[&Definition], options: &Exporter, report: &mut Diagnostics) -> String {
    let language = options.language.as_str();
    sets.iter().for_each(|set| Losses::new(set, "JSON Schema", language).finish(LOST, report));
    if sets.is_empty() {
        report.fault_at(None, "there is no set to write");
    }
    let mut root = match sets {
        [set] => set.json_schema(language),
        _ => json!({
            "title": options.title,
            "anyOf": sets.iter().map(|set| json!({ "$ref": pointer(set.name()) })).collect::<Value>(),
            "$defs": sets.iter().map(|set| (set.name(), set.json_schema(language))).collect::<Value>(),
        }),
    };
    root["$schema"] = json!("https://json-schema.org/draft/2020-12/schema");
    super::pretty(&root)
}

fn pointer(name: &str) -> String {
    let escaped = |byte: u8| match byte {
        b'~' => "~0".to_owned(),
        b'/' => "~1".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"_-.".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("#/$defs/{}", name.bytes().map(escaped).collect::<String>())
}
