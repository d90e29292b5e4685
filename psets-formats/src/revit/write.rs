//! Writes Revit's file, with only those kinds and data types that the exporter turns into a property.

use psets_core::entity::{Entity, EntityType, IfcClassificationReference, IfcTypeObject};
use psets_core::measure::DataType;
use psets_core::{Definition, Diagnostics, Kind, PropertyDefinition, Release, Template};

use super::syntax::is_writable;
use super::{ATTRIBUTES, KEYWORD, types};
use crate::loss::{Aspect, Losses};

const LOST: &[Aspect] = {
    use Aspect::*;
    &[
        Release,
        PredefinedTypes,
        Rule,
        Labels,
        Descriptions,
        Deprecation,
        OtherReleases,
        Required,
        Range,
        Pattern,
        AllowedValues,
        OwnType,
        PropertyAliases,
        Difference,
        Unit,
        Columns,
        Items,
    ]
};

const NAME: &str = "a name with control characters or outer spaces, or one that reads as a comment or a keyword";

pub(crate) fn write(sets: &[&Definition], report: &mut Diagnostics) -> String {
    let mut lines =
        vec![format!("# {KEYWORD} name, I or T, entities. Below it: property, data type, Revit parameter.")];
    for set in sets {
        let mut losses = Losses::new(set, "Revit's file", "en");
        if is_writable(set.name()) && !set.name().eq_ignore_ascii_case(ATTRIBUTES) {
            let header = format!("{KEYWORD}\t{}\t{}\t{}", set.name(), usage(set, &mut losses), entities(set));
            lines.extend([String::new(), header]);
            lines.extend(set.properties().iter().filter_map(|property| line(property, &mut losses)));
        } else {
            losses.leave_out(None, NAME);
        }
        losses.finish(LOST, report);
    }
    lines.join("\r\n") + "\r\n"
}

fn usage(set: &Definition, losses: &mut Losses<'_>) -> &'static str {
    if set.is_quantity_set() {
        losses.add(None, "Revit's exporters before version 25 do not know QTO_, and write it as a property set");
    }
    match set.template() {
        // The exporter tells a quantity set by this field's prefix.
        Some(template) if set.is_quantity_set() => template.name(),
        None if set.is_quantity_set() => {
            losses.lacks(None, "a quantity set without a template type, so it has QTO_TYPEDRIVENOVERRIDE");
            Template::QuantityTypeDrivenOverride.name()
        }
        None => "I",
        Some(Template::TypeDrivenOverride) => "T",
        Some(other) => {
            losses.lacks(None, format_args!("the template type {other}"));
            if other == Template::TypeDrivenOnly { "T" } else { "I" }
        }
    }
}

/// The exporter goes by this list alone, so it says what the template type says: occurrences, types or both.
fn entities(set: &Definition) -> String {
    let is_type = |entity: EntityType| Release::ALL.iter().any(|&release| entity.is_a(IfcTypeObject::TYPE, release));
    let is_reached = |entity: &EntityType| match set.template() {
        Some(Template::TypeDrivenOnly | Template::QuantityTypeDrivenOnly) => is_type(*entity),
        Some(Template::OccurrenceDriven | Template::QuantityOccurrenceDriven) => !is_type(*entity),
        _ => true,
    };
    let adds_types =
        matches!(set.template(), Some(Template::TypeDrivenOverride | Template::QuantityTypeDrivenOverride));
    let mut names = Vec::new();
    for listed in set.applies_to().iter().map(|listed| listed.entity()) {
        let exists = |entity: &EntityType| set.release().is_none_or(|release| entity.exists_in(release));
        let mut entities: Vec<_> = listed.counterparts().filter(exists).collect();
        if is_reached(&listed) || entities.is_empty() {
            entities.retain(|entity| adds_types && is_type(*entity));
            entities.insert(0, listed);
        }
        for name in entities.into_iter().map(EntityType::name) {
            names.extend((!names.contains(&name)).then_some(name));
        }
    }
    names.join(",")
}

fn line(property: &PropertyDefinition, losses: &mut Losses<'_>) -> Option<String> {
    if let Some(obstacle) = obstacle(property) {
        losses.leave_out(Some(property), obstacle);
        return None;
    }
    let data_type = data_type(property, losses);
    let parameter = parameter(property, losses).map(|parameter| format!("\t{parameter}")).unwrap_or_default();
    Some(format!("\t{}\t{data_type}{parameter}", property.name()))
}

fn obstacle(property: &PropertyDefinition) -> Option<&'static str> {
    match (property.kind(), property.measures()) {
        _ if !is_writable(property.name()) => Some(NAME),
        (Kind::Complex, _) => Some("a complex property"),
        (Kind::Reference, _) if property.target() != Some(IfcClassificationReference::TYPE) => Some("a reference"),
        (Kind::Quantity, [DataType::Numeric]) => Some("a quantity that is a plain number, at which the exporter fails"),
        _ => None,
    }
}

fn data_type(property: &PropertyDefinition, losses: &mut Losses<'_>) -> String {
    let kind = property.kind();
    let exported = |&measure: &DataType| {
        let nearest = types::nearest_exported(measure, kind);
        if nearest != measure {
            losses.lacks(Some(property), format_args!("{measure}, so it is {}", types::name(nearest)));
        }
        types::name(nearest)
    };
    // A table's defined type comes first.
    let names = property.measures().iter().rev().map(exported).collect::<Vec<_>>().join("/");
    match (kind, property.measures()) {
        (Kind::Quantity, [DataType::Mass]) => "Weight".to_owned(),
        (Kind::Reference, _) => types::CLASSIFICATION.to_owned(),
        (Kind::Bounded, _) => format!("PropertyBoundedValue.{names}"),
        (Kind::List, _) => format!("PropertyListValue.{names}"),
        (Kind::Table, _) => {
            losses.add(Some(property), "Revit's exporter 25 writes a table's defining values as text");
            format!("PropertyTableValue.{names}")
        }
        // The exporter drops an enumerated value of a set that is not the standard's, so that is a plain one too.
        _ => names,
    }
}

/// The third column. Without it a property is filled from the parameter of its name, and a quantity is not filled.
fn parameter<'a>(property: &'a PropertyDefinition, losses: &mut Losses<'_>) -> Option<&'a str> {
    let stated = property.revit_parameter().filter(|parameter| *parameter != property.name());
    let written = stated.filter(|parameter| is_writable(parameter));
    if written != stated {
        losses.lacks(Some(property), format_args!("a Revit parameter that has {NAME}"));
    }
    if written.is_some() && matches!(property.kind(), Kind::Bounded | Kind::List | Kind::Table) {
        losses.add(Some(property), "since it names a parameter, Revit's exporter writes it as a single value");
    }
    written.or((property.kind() == Kind::Quantity).then_some(property.name()))
}
