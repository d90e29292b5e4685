//! Definitions to a document: a specification for each set, and more where predefined types or releases differ.
//!
//! A checker runs every specification on a model of any release. So an entity is named once, with the releases that
//! have it, and two specifications never contradict each other.

use std::collections::BTreeSet;

use psets_core::entity::{Entity, EntityType, IfcTypeObject};
use psets_core::measure::DataType;
use psets_core::text::has_quantity_prefix;
use psets_core::{Applicability, Definition, Diagnostics, Kind, PropertyDefinition, Release};

use super::{
    BaseType, Cardinality, Condition, Document, EntityFilter, Facet, Parameter, PropertyFilter, Specification,
};
use crate::Exporter;
use crate::draft::Named;
use crate::field::named_limits;
use crate::loss::{Aspect, Losses};
use crate::xml::check_characters;

const LOST: &[Aspect] = {
    use Aspect::*;
    &[
        Template,
        Rule,
        Labels,
        DescriptionTranslations,
        Deprecation,
        OtherReleases,
        Difference,
        Unit,
        OneItem,
        EnumerationName,
        ItemLabels,
        ItemDescriptions,
        Aliases,
        OwnType,
        PropertyAliases,
        RevitParameter,
    ]
};

/// The facets of `xs:restriction` that make a range.
const LIMITS: [&str; 4] = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"];

/// The objects that one specification applies to.
struct Scope<'a> {
    releases: Vec<Release>,
    entities: Vec<EntityType>,
    predefined_type: Option<&'a str>,
}

pub(crate) fn write(sets: &[&Definition], options: &Exporter, report: &mut Diagnostics) -> String {
    document(sets, options, true, report).to_xml()
}

/// A document that `is_for_file` has only what other checkers read rightly, and what buildingSMART's audit allows.
pub(super) fn document(
    sets: &[&Definition],
    options: &Exporter,
    is_for_file: bool,
    report: &mut Diagnostics,
) -> Document {
    let mut document = Document::empty("");
    document.info.push(("title".to_owned(), options.title.clone()));
    for (index, set) in sets.iter().enumerate() {
        let is_repeated =
            index > 0 && (sets[index - 1].name(), sets[index - 1].release()) == (set.name(), set.release());
        document.specifications.extend(specifications(set, is_repeated, options, is_for_file, report));
    }
    if document.specifications.is_empty() {
        report.fault_at(None, "there is no set to write, and an IDS cannot be empty");
    }
    document
}

/// `is_repeated` says that the set is a further block of the one before it.
fn specifications(
    set: &Definition,
    is_repeated: bool,
    options: &Exporter,
    is_for_file: bool,
    report: &mut Diagnostics,
) -> Vec<Specification> {
    let mut losses = Losses::new(set, "IDS", &options.language);
    check_characters(set, &mut losses);
    let properties: Vec<_> = set.properties().iter().filter(|it| is_checkable(set, it, &mut losses)).collect();
    let is_strict = properties.iter().any(|property| property.is_required());
    let only = set.release().or(options.release);
    let mut scopes = scopes(set, only, is_strict, &mut losses);
    if properties.is_empty() || scopes.is_empty() {
        losses.leave_out(None, "a set without a property or an entity to check");
        scopes.clear();
    }
    let mut specifications = Vec::new();
    for scope in &scopes {
        let data_types = |release| properties.iter().map(move |property| data_type(property, release, only.is_some()));
        for releases in scope.releases.chunk_by(|a, b| data_types(*a).eq(data_types(*b))) {
            let requirements = properties.iter().zip(data_types(releases[0])).filter_map(|(property, written)| {
                if is_for_file && written.is_none() && !property.is_required() {
                    let cause = format!(
                        "an optional property needs a data type, and IDS has none for it in the release {}",
                        releases[0]
                    );
                    losses.add(Some(property), format_args!("left out there, since {cause}"));
                    return None;
                }
                warn_of_data_type(property, written, releases[0], &mut losses);
                let has_limits = !(is_for_file && losses.lacks_limits_of_difference(property));
                Some(requirement(set, property, written, has_limits, &options.language))
            });
            let requirements: Vec<_> = requirements.collect();
            if requirements.is_empty() {
                continue;
            }
            specifications.push(Specification {
                name: if specifications.is_empty() && !is_repeated {
                    set.name().to_owned()
                } else {
                    further_name(set, scope, releases)
                },
                releases: releases.to_vec(),
                description: set.descriptions().get(&options.language).map(str::to_owned),
                cardinality: Cardinality::Optional,
                applicability: vec![applicability(scope)],
                requirements,
                ..Specification::default()
            });
        }
    }
    losses.finish(LOST, report);
    specifications
}

/// Tells a set's later specifications from its first in a report.
fn further_name(set: &Definition, scope: &Scope<'_>, releases: &[Release]) -> String {
    let first = Applicability::new(scope.entities[0], scope.predefined_type);
    let others = if scope.entities.len() > 1 { " and others" } else { "" };
    let releases: Vec<_> = releases.iter().map(|release| release.name()).collect();
    format!("{} ({first}{others} in {})", set.name(), releases.join(", "))
}

fn is_checkable(set: &Definition, property: &PropertyDefinition, losses: &mut Losses<'_>) -> bool {
    let subject = Some(property);
    match property.kind() {
        Kind::Reference | Kind::Complex => losses.leave_out(subject, "a reference or a complex property"),
        Kind::Table if property.columns().len() > 0 => losses.leave_out(subject, "a two-input table"),
        kind => {
            let is_implied = matches!(kind, Kind::Single | Kind::Enumerated)
                || kind == Kind::Quantity && has_quantity_prefix(set.name());
            if !is_implied {
                losses
                    .lacks(subject, format_args!("the kind {kind}, so only the data type and the values are checked"));
            }
            return true;
        }
    }
    false
}

/// `is_strict` says that some property is required.
fn scopes<'a>(set: &'a Definition, only: Option<Release>, is_strict: bool, losses: &mut Losses<'_>) -> Vec<Scope<'a>> {
    let mut named = Named::<(EntityType, Option<&str>, BTreeSet<Release>)>::default();
    for listed in set.applies_to() {
        let mut is_named = false;
        for &release in Release::ALL.iter().filter(|release| only.is_none_or(|only| only == **release)) {
            let mut entities = family(listed.entity(), release);
            entities.retain(|entity| !set.is_partial() || *entity == listed.entity());
            is_named |= !entities.is_empty();
            if is_strict && !set.is_partial() && has_occurrences_listed(set, listed, release) {
                losses
                    .add(None, format_args!("{listed} is checked through its occurrences, since a value is required"));
                continue;
            }
            for entity in entities {
                let key = Applicability::new(entity, listed.predefined_type()).to_string();
                let (.., releases) = named.entry(&key, || (entity, listed.predefined_type(), BTreeSet::new()));
                releases.insert(release);
            }
        }
        if !is_named {
            losses.lacks(None, format_args!("{listed}, which the release lacks"));
        }
    }
    let mut scopes = Vec::<Scope<'_>>::new();
    for (entity, predefined_type, releases) in named.into_items() {
        let releases = Vec::from_iter(releases);
        match scopes.iter_mut().find(|scope| (&scope.releases, scope.predefined_type) == (&releases, predefined_type)) {
            Some(scope) => scope.entities.push(entity),
            None => scopes.push(Scope { releases, entities: vec![entity], predefined_type }),
        }
    }
    let covered: BTreeSet<_> = scopes.iter().flat_map(|scope| &scope.releases).collect();
    if covered.len() == 1 && only.is_none() {
        losses.add(None, "only one release has its entities, so it is written for that one");
    }
    scopes
}

/// A checker gives an occurrence its type's values, but would ask each type for those of its occurrences.
fn has_occurrences_listed(set: &Definition, listed: &Applicability, release: Release) -> bool {
    let is_listed = |entity| set.applies_to().contains(&Applicability::new(entity, listed.predefined_type()));
    listed.entity().is_a(IfcTypeObject::TYPE, release) && listed.entity().counterparts().any(is_listed)
}

/// The entity and its subtypes. In IFC2X3 an IDS names an `IfcFlowTerminal` of an `IfcAirTerminalType` as IFC4 does.
fn family(entity: EntityType, release: Release) -> Vec<EntityType> {
    let mut family: Vec<_> = EntityType::all().filter(|it| it.exists_in(release) && it.is_a(entity, release)).collect();
    family.sort_by_key(|it| *it != entity);
    let has_type = |it: EntityType| it.exists_in(release) && it.is_a(IfcTypeObject::TYPE, release);
    if family.is_empty() && release == Release::Ifc2x3 && entity.counterparts().any(has_type) {
        family.extend((!entity.is_a(IfcTypeObject::TYPE, Release::Ifc4)).then_some(entity));
    }
    family
}

fn applicability(scope: &Scope<'_>) -> Facet {
    let names: Vec<_> = scope.entities.iter().map(|entity| entity.name().to_uppercase()).collect();
    let list = || Parameter::restricted(BaseType::String, names.iter().map(|name| ("enumeration", name.clone())));
    let name = (names.len() > 1).then(list).flatten().unwrap_or_else(|| Parameter::simple(&names[0]));
    Facet::new(Condition::Entity(EntityFilter::new(name, scope.predefined_type.map(Parameter::simple))))
}

/// The data type that an IDS can demand in a release. A stand-in is named only where no other release is written,
/// since it would fail that release's models.
fn data_type(property: &PropertyDefinition, release: Release, is_only_release: bool) -> Option<DataType> {
    let is_listed = |measure: &DataType| match measure {
        DataType::AnyValue | DataType::ComplexNumber | DataType::CompoundPlaneAngle => false,
        DataType::URIReference => release >= Release::Ifc4,
        _ => measure.exists_in(release),
    };
    let measure = *property.measures().last()?;
    [measure].into_iter().chain(is_only_release.then(|| measure.base())).find(is_listed)
}

fn warn_of_data_type(
    property: &PropertyDefinition,
    written: Option<DataType>,
    release: Release,
    losses: &mut Losses<'_>,
) {
    let own = property.measures().last().filter(|own| **own != DataType::AnyValue && Some(**own) != written);
    let Some(own) = own else { return };
    let written = written.map_or("any data type", DataType::name);
    losses.add(Some(property), format_args!("an IDS for the release {release} has no {own}, so it is {written} there"));
}

fn requirement(
    set: &Definition,
    property: &PropertyDefinition,
    data_type: Option<DataType>,
    has_limits: bool,
    language: &str,
) -> Facet {
    let filter = PropertyFilter {
        set: Parameter::simple(set.name()),
        name: Parameter::simple(property.name()),
        data_type: data_type.map(Into::into),
        value: value(property, data_type).filter(|_| has_limits),
        is_difference: property.is_difference(),
    };
    Facet {
        cardinality: if property.is_required() { Cardinality::Required } else { Cardinality::Optional },
        instructions: property.descriptions().get(language).map(str::to_owned),
        ..Facet::new(Condition::Property(filter))
    }
}

fn value(property: &PropertyDefinition, written: Option<DataType>) -> Option<Parameter> {
    let measure = *property.measures().last()?;
    // A stand-in lacks the range that the property's own type has.
    let range = property.range().or(measure.range().filter(|_| written != Some(measure)));
    let base = match measure {
        DataType::AnyValue if range.is_some() => BaseType::Double,
        DataType::AnyValue => BaseType::String,
        _ => BaseType::of(measure)?,
    };
    let items = property.enumeration().into_iter().flat_map(|items| items.items()).map(|item| item.value().to_owned());
    let mut facets: Vec<_> =
        items.chain(property.allowed_values().iter().cloned()).map(|text| ("enumeration", text)).collect();
    facets.extend(property.pattern().map(|pattern| ("pattern", unanchored(pattern))));
    facets.extend(range.into_iter().flat_map(|range| named_limits(range, LIMITS)).map(|(facet, limit)| {
        match base == BaseType::Integer && limit.fract() != 0.0 {
            true if facet.starts_with("min") => ("minInclusive", (limit.ceil() + 0.0).to_string()),
            true => ("maxInclusive", limit.floor().to_string()),
            false => (facet, limit.to_string()),
        }
    }));
    Parameter::restricted(base, facets.clone()).filter(|_| !facets.is_empty())
}

/// Checkers, ours too, take `^` and `$` at the ends for anchors. In a definition they are characters.
fn unanchored(source: &str) -> String {
    psets_pattern::Pattern::new(source).map_or_else(|_| source.to_owned(), |pattern| pattern.to_strict())
}
