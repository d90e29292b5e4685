//! Facets in the languages other than English: a short sentence, with signs for the limits.

use psets_core::measure::DataType;
use psets_formats::ids::{Cardinality, Condition, EntityFilter, Facet, Parameter};

use crate::ids::Words;

/// A list is cut short after this many values.
const SHOWN: usize = 12;

pub(super) fn requirement(facet: &Facet, words: Words) -> String {
    let (subject, value) = clause(facet.condition(), words);
    let key = format!("facet-{}{}", facet.cardinality().name(), if value.is_some() { "-value" } else { "" });
    words.format(&key, &[("subject", &subject), ("value", &value.unwrap_or_default())])
}

pub(super) fn applicability(facets: &[Facet], words: Words) -> String {
    let shown = |facet: &Facet| match clause(facet.condition(), words) {
        _ if facet.cardinality() != Cardinality::Required => requirement(facet, words),
        (subject, Some(value)) => format!("{subject}: {value}"),
        (subject, None) => subject,
    };
    facets.iter().map(shown).collect::<Vec<_>>().join("\n")
}

fn clause(condition: &Condition, words: Words) -> (String, Option<String>) {
    let shown = |parameter: &Parameter| parameter_in(parameter, None, words);
    let name =
        |parameter: &Parameter| parameter.single().map_or_else(|| format!("({})", shown(parameter)), str::to_owned);
    let noun = |key| words.of("facet", key).to_owned();
    let entity = |filter: &EntityFilter| {
        let names = if filter.name().is_list() {
            listed(filter.entities().iter().map(ToString::to_string))
        } else {
            shown(filter.name())
        };
        filter.predefined_type().map_or(names.clone(), |item| format!("{names} ({})", shown(item)))
    };
    match condition {
        Condition::Entity(filter) => (noun("entity"), Some(entity(filter))),
        Condition::Attribute { name: attribute, value, .. } => (name(attribute), value.as_ref().map(shown)),
        Condition::Property(filter) => {
            let data_type = filter.data_type().map(|data_type| format!(" ({data_type})")).unwrap_or_default();
            let measure = filter.data_type().and_then(|data_type| data_type.data_type());
            let value = filter.value().map(|value| parameter_in(value, measure, words));
            (format!("{}.{}{data_type}", name(filter.set()), name(filter.name())), value)
        }
        Condition::Classification { system, value, .. } => {
            let system = system.as_ref().map(|system| format!(" {}", name(system))).unwrap_or_default();
            (noun("classification") + &system, value.as_ref().map(shown))
        }
        Condition::Material { value, .. } => (noun("material"), value.as_ref().map(shown)),
        Condition::PartOf { whole, relation, .. } => {
            let relation = relation.map(|relation| format!(" ({})", relation.name())).unwrap_or_default();
            (noun("whole") + &relation, whole.as_ref().map(entity))
        }
        other => (other.to_string(), None),
    }
}

fn parameter_in(parameter: &Parameter, data_type: Option<DataType>, words: Words) -> String {
    let unit = data_type.and_then(DataType::si_unit).map(|unit| format!(" {unit}")).unwrap_or_default();
    let value =
        |text| if data_type.is_some_and(DataType::is_number) { format!("{text}{unit}") } else { format!("\"{text}\"") };
    let limit = |(facet, text): (&str, &str)| match facet {
        "minInclusive" => format!("≥ {text}{unit}"),
        "minExclusive" => format!("> {text}{unit}"),
        "maxInclusive" => format!("≤ {text}{unit}"),
        "maxExclusive" => format!("< {text}{unit}"),
        "minLength" => format!("{} ≥ {text}", words.get("facet-length")),
        "maxLength" => format!("{} ≤ {text}", words.get("facet-length")),
        "length" => format!("{} = {text}", words.get("facet-length")),
        "totalDigits" => format!("{} ≤ {text}", words.get("facet-digits")),
        _ => format!("{} ≤ {text}", words.get("facet-decimals")),
    };
    let lists =
        [listed(parameter.values().map(value)), listed(parameter.patterns().map(|pattern| format!("/{pattern}/")))];
    lists
        .into_iter()
        .filter(|list| !list.is_empty())
        .chain(parameter.limits().map(limit))
        .collect::<Vec<_>>()
        .join(", ")
}

fn listed(texts: impl ExactSizeIterator<Item = String>) -> String {
    let more = (texts.len() > SHOWN).then(|| "…".to_owned());
    texts.take(SHOWN).chain(more).collect::<Vec<_>>().join(" | ")
}
