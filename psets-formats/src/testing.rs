//! What the readers' tests share: a file's sets and messages as short lines.

use psets_core::{Definition, PropertyDefinition};

use crate::{Import, Importer};

pub(crate) fn import(bytes: impl AsRef<[u8]>) -> Import {
    Importer::new().with_bytes("f", bytes.as_ref()).finish().unwrap_or_else(|error| panic!("{error}"))
}

pub(crate) fn faults(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let error = Importer::new().with_bytes("f", bytes.as_ref()).finish().unwrap_err();
    error.faults().iter().map(ToString::to_string).collect()
}

pub(crate) fn warnings(import: &Import) -> Vec<String> {
    import.warnings().iter().map(ToString::to_string).collect()
}

/// A line for each set, and one for each of its properties.
pub(crate) fn outline(import: &Import) -> Vec<String> {
    let lines = |set: &Definition| {
        let facts = set.applies_to().iter().map(ToString::to_string);
        let facts = facts.chain(set.release().map(|it| it.to_string())).chain(set.template().map(|it| it.to_string()));
        let head = format!("{}: {}", set.name(), facts.collect::<Vec<_>>().join(" "));
        std::iter::once(head).chain(set.properties().iter().map(property)).collect::<Vec<_>>()
    };
    import.definitions().iter().flat_map(lines).collect()
}

fn property(property: &PropertyDefinition) -> String {
    let mut facts = vec![property.kind().to_string()];
    match property.enumeration() {
        Some(items) => facts.push(items.items().iter().map(|item| item.value()).collect::<Vec<_>>().join("|")),
        None => facts.extend(property.measures().iter().map(ToString::to_string)),
    }
    facts.extend(property.target().map(|target| target.to_string()));
    facts.extend(property.parts().into_iter().flat_map(Definition::properties).map(|part| part.name().to_owned()));
    facts.extend(property.range().map(|range| range.to_string()));
    facts.extend(property.is_required().then(|| "required".to_owned()));
    facts.extend(property.applies_to().iter().map(|on| format!("for {on}")));
    format!("- {}: {}", property.name(), facts.join(" "))
}
