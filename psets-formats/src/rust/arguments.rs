//! The arguments of `#[pset]` that say what a definition says, less what the macro takes by default.

use std::ops::Bound;

use psets_core::measure::{DataType, Range};
use psets_core::{Applicability, Definition, Item, OnEntity, PropertyDefinition, Release, Template, Translations};

use super::source::{Argument, literal};
use crate::by_entity;

/// The name of a measure's type: `bool`, or one in `psets_core::measure`.
pub(super) fn measure_name(measure: DataType) -> String {
    if measure == DataType::Boolean { "bool".to_owned() } else { format!("{measure:?}") }
}

/// `described` says that a doc comment has the English description.
pub(super) fn of_set(set: &Definition, is_view: bool, described: bool) -> Vec<Argument> {
    let mut arguments = vec![Argument::text(if set.is_family() { "family" } else { "name" }, set.name())];
    arguments.extend(flag("complex", set.is_complex()));
    arguments.extend(flag("view", is_view));
    arguments.extend(flag("standard", set.is_standard() && !is_view));
    arguments.extend(flag("partial", set.is_partial() && !is_view));
    arguments.extend(flag("quantities", set.is_quantity_set()));
    arguments.extend(set.release().map(|release| Argument::value("release", key(release))));
    arguments.extend(set.template().map(|template| Argument::value("template", template_name(template))));
    arguments.extend(Argument::list("applies_to", set.applies_to().iter().map(applicability)));
    arguments.extend(texts(set.labels(), set.descriptions(), described));
    arguments.extend(flag("deprecated", set.is_deprecated()));
    for &release in Release::ALL {
        let name = set.name_in(release).filter(|name| *name != set.name());
        arguments.extend(Argument::list(key(release), name.map(|name| Argument::text("name", name))));
    }
    arguments.extend(absences(|release| set.name_in(release)));
    arguments
}

pub(super) fn of_property(property: &PropertyDefinition, field: &str, described: bool) -> Vec<Argument> {
    let mut arguments = Vec::new();
    if default_name(field) != property.name() {
        arguments.push(Argument::text("name", property.name()));
    }
    arguments.extend(texts(property.labels(), property.descriptions(), described));
    arguments.extend(flag("deprecated", property.is_deprecated()));
    arguments.extend(property.unit().map(|unit| Argument::text("unit", unit)));
    arguments.extend(property.range().and_then(range));
    arguments.extend(property.pattern().map(|pattern| Argument::text("pattern", pattern)));
    arguments.extend(property.aliases().map(|alias| Argument::text("alias", alias)));
    arguments.extend(property.revit_parameter().map(|parameter| Argument::text("revit_parameter", parameter)));
    arguments.extend(by_entity::groups(property).filter_map(on_entities));
    arguments.extend(columns(property));
    arguments.extend(Release::ALL.iter().filter_map(|release| in_release(property, *release)));
    arguments.extend(absences(|release| property.name_in(release)));
    arguments
}

pub(super) fn of_item(item: &Item, variant: &str, described: bool) -> Vec<Argument> {
    let mut arguments = Vec::new();
    if variant.to_uppercase() != item.value() {
        arguments.push(Argument::text("value", item.value()));
    }
    arguments.extend(texts(item.labels(), item.descriptions(), described));
    arguments.extend(item.aliases().map(|alias| Argument::text("alias", alias)));
    arguments
}

/// The name that the macro gives the property of a field.
fn default_name(field: &str) -> String {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    field.split('_').map(capitalised).collect()
}

fn flag(name: &str, is_set: bool) -> Option<Argument> {
    is_set.then(|| Argument::word(name))
}

fn key(release: Release) -> String {
    release.name().to_lowercase()
}

fn template_name(template: Template) -> String {
    super::ident::snake(format!("{template:?}").trim_start_matches("Quantity"))
}

fn applicability(listed: &Applicability) -> Argument {
    let entity = listed.entity();
    let Some(item) = listed.predefined_type() else { return Argument::word(entity) };
    let is_standard = Release::ALL.iter().any(|&release| entity.predefined_types(release).any(|known| known == item));
    let item = if is_standard && item.starts_with(char::is_alphabetic) { item.to_owned() } else { literal(item) };
    Argument::word(format_args!("{entity}({item})"))
}

/// The same holds on each of the entities.
fn on_entities(entities: &[OnEntity]) -> Option<Argument> {
    let first = entities.first()?;
    let differences = [
        first.measure().map(|measure| Argument::value("measure", measure_name(measure))),
        flag("required", first.is_required()),
        first.revit_parameter().map(|parameter| Argument::text("revit_parameter", parameter)),
    ];
    let entities = entities.iter().map(|on| applicability(on.entity()));
    Argument::list("applies_to", entities.chain(differences.into_iter().flatten()))
}

fn texts(labels: &Translations, descriptions: &Translations, described: bool) -> impl Iterator<Item = Argument> {
    let list = |name, texts: &Translations, without_english: bool| {
        let mut texts: Vec<_> = texts.iter().filter(|(tag, _)| !(without_english && *tag == "en")).collect();
        texts.sort_by_key(|(tag, _)| *tag != "en");
        Argument::list(name, texts.into_iter().map(|(tag, text)| Argument::text(language(tag), text)))
    };
    list("label", labels, false).into_iter().chain(list("description", descriptions, described))
}

/// A tag is written bare where it is an identifier.
fn language(tag: &str) -> String {
    let is_bare = tag.bytes().all(|byte| byte.is_ascii_lowercase()) && super::ident::escaped(tag) == tag;
    if is_bare { tag.to_owned() } else { literal(tag) }
}

fn range(range: Range) -> Option<Argument> {
    let limit = |bound, included, excluded| match bound {
        Bound::Included(number) => Some(Argument::value(included, format_args!("{number:?}"))),
        Bound::Excluded(number) => Some(Argument::value(excluded, format_args!("{number:?}"))),
        Bound::Unbounded => None,
    };
    Argument::list(
        "range",
        limit(range.lower(), "min", "above").into_iter().chain(limit(range.upper(), "max", "below")),
    )
}

fn columns(property: &PropertyDefinition) -> Option<Argument> {
    let columns = property.columns().enumerate().map(|(index, (name, measure))| {
        if is_own(property, index, measure) {
            Argument::word(literal(name))
        } else {
            Argument::value(literal(name), measure_name(measure))
        }
    });
    Argument::list("columns", columns)
}

/// The types of the property's own measures.
pub(super) fn own_measures(property: &PropertyDefinition) -> impl Iterator<Item = String> {
    property.measures().iter().map(|measure| match measure {
        DataType::ThermodynamicTemperature if property.is_difference() => "TemperatureDifference".to_owned(),
        _ => measure_name(*measure),
    })
}

/// Every type of a measure that the field's arguments name.
pub(super) fn other_named_measures(property: &PropertyDefinition) -> impl Iterator<Item = String> {
    let columns = property.columns().enumerate().filter(|(index, (_, measure))| !is_own(property, *index, *measure));
    let others = (columns.map(|(_, (_, measure))| measure))
        .chain(Release::ALL.iter().flat_map(|release| other_measures(property, *release)).copied())
        .chain(property.applies_to().iter().filter_map(OnEntity::measure));
    others.map(measure_name).filter(|name| name != "bool")
}

/// Whether a column has the measure that the field's type gives it.
fn is_own(property: &PropertyDefinition, column: usize, measure: DataType) -> bool {
    property.measures().get(usize::from(column == 0)) == Some(&measure)
}

fn other_measures(property: &PropertyDefinition, release: Release) -> &[DataType] {
    let measures = property.measures_in(release);
    if measures == property.measures() || property.name_in(release).is_none() { &[] } else { measures }
}

fn in_release(property: &PropertyDefinition, release: Release) -> Option<Argument> {
    let name = Some(property.name_in(release)?).filter(|name| *name != property.name());
    let kind = Some(property.kind_in(release)).filter(|kind| *kind != property.kind());
    let measures = other_measures(property, release).iter().map(|measure| Argument::word(measure_name(*measure)));
    let parts = [
        name.map(|name| Argument::text("name", name)),
        property.set_in(release).map(|set| Argument::text("set", set)),
        kind.map(|kind| Argument::value("kind", kind)),
        Argument::list("measures", measures),
    ];
    Argument::list(key(release), parts.into_iter().flatten())
}

fn absences<'a>(name_in: impl Fn(Release) -> Option<&'a str>) -> Option<Argument> {
    let absent = Release::ALL.iter().filter(|release| name_in(**release).is_none());
    Argument::list("absent", absent.map(|release| Argument::word(key(*release))))
}
