//! A document to definitions: the property requirements of all specifications, gathered into sets by release.
//!
//! A model that meets the IDS must meet the definitions. So they are partial, take any kind, list just the entities
//! that the IDS does, and leave out a limit that does not hold for all of those.

use std::borrow::Cow;
use std::collections::BTreeSet;

use psets_core::entity::{Entity, EntityType, IfcObject};
use psets_core::measure::DataType;
use psets_core::{
    Applicability, Definition, DefinitionBuilder, Diagnostics, Enumeration, Item, PropertyDefinition, Release,
};

use super::demand::Demand;
use super::{Cardinality, Condition, Document, Facet, PropertyFilter, Specification};
use crate::by_entity::is_above;
use crate::draft::{Draft, Found, Named};
use crate::loss::drop_demand;

const USE_CHECK: &str = "a check against the IDS itself covers all of it";

/// By a set's name, what each release demands of it.
type Sets = Named<[Option<Set>; Release::ALL.len()]>;

struct Set {
    draft: Draft,
    properties: Named<Property>,
    warnings: Vec<(usize, String)>,
}

#[derive(Clone)]
struct Property {
    line: usize,
    name: String,
    instructions: Option<String>,
    demand: Demand,
    /// The entities for all of whose objects the demand holds.
    limited_in: Vec<Applicability>,
    required_in: Vec<Applicability>,
}

/// The entities of a specification.
struct Scope {
    entities: Vec<Applicability>,
    /// Whether only some of their objects are meant.
    is_conditional: bool,
}

pub(crate) fn definitions(document: &Document, report: &mut Diagnostics) -> Vec<Found> {
    let mut sets = Sets::default();
    for specification in document.specifications() {
        gather(specification, &mut sets, report);
    }
    sets.into_items().into_iter().flat_map(|releases| define(releases, report)).collect()
}

fn gather(specification: &Specification, sets: &mut Sets, report: &mut Diagnostics) {
    let (line, title) = (specification.line, specification.name());
    let is_property = |facet: &&Facet| matches!(facet.condition, Condition::Property(_) | Condition::Unclear(_));
    if let Some(other) = specification.requirements.iter().find(|facet| !is_property(facet)) {
        let cause = "its requirements that are no properties are left out";
        drop_demand(report, other.line, format_args!("{title}: {cause}; {USE_CHECK}"));
    }
    match specification.cardinality {
        Cardinality::Prohibited => {
            return drop_demand(
                report,
                line,
                format_args!("{title}: it prohibits objects, and is left out; {USE_CHECK}"),
            );
        }
        Cardinality::Required if specification.requirements.is_empty() => {
            return drop_demand(
                report,
                line,
                format_args!("{title}: it requires objects, and is left out; {USE_CHECK}"),
            );
        }
        _ if !specification.requirements.iter().any(|facet| is_property(&facet)) => return,
        _ => {}
    }
    for fault in specification.faults() {
        drop_demand(report, fault.line(), format_args!("{title}: {}, so that is left out", fault.message()));
    }
    let scope = scope(specification);
    if scope.entities.is_empty() {
        return report.fault_at(line, format_args!("{title}: it names no entity of IFC"));
    }
    if scope.is_conditional {
        let cause = "a set cannot depend on more than an entity and its predefined type, so these properties are taken \
            as optional, and only their data types are kept";
        drop_demand(report, line, format_args!("{title}: {cause}; {USE_CHECK}"));
    }
    for facet in &specification.requirements {
        let Condition::Property(filter) = &facet.condition else { continue };
        let Some(property) = property(facet, filter, &scope, report) else { continue };
        let in_each_release = |set| specification.releases.iter().map(move |release| (set, *release));
        for (set, release) in filter.set.values().flat_map(in_each_release) {
            let new = || Set { draft: Draft::new(line, set), properties: Named::default(), warnings: Vec::new() };
            let gathered = sets.entry(set, Default::default)[release as usize].get_or_insert_with(new);
            let is_about_set = title.strip_prefix(set).is_some_and(|rest| rest.is_empty() || rest.starts_with(" ("));
            if let Some(text) = specification.description().filter(|text| is_about_set && !text.is_empty()) {
                gathered.draft.descriptions = vec![("en".to_owned(), text.to_owned())];
            }
            extend(&mut gathered.draft.entities, &scope.entities);
            filter.name.values().for_each(|name| gathered.add(Property { name: name.to_owned(), ..property.clone() }));
        }
    }
}

fn extend(entities: &mut Vec<Applicability>, more: &[Applicability]) {
    let new: Vec<_> = more.iter().filter(|entity| !entities.contains(entity)).cloned().collect();
    entities.extend(new);
}

fn scope(specification: &Specification) -> Scope {
    let facets = specification.applicability();
    let filter = facets.iter().find_map(|facet| match &facet.condition {
        Condition::Entity(filter) if facet.cardinality == Cardinality::Required => Some(filter),
        _ => None,
    });
    let Some(filter) = filter else { return Scope { entities: vec![IfcObject::TYPE.into()], is_conditional: true } };
    let (items, is_pattern) = match filter.predefined_type() {
        Some(items) if items.is_list() => (items.values().map(Some).collect(), false),
        other => (vec![None], other.is_some()),
    };
    let narrowed =
        |entity: &EntityType| items.iter().map(|item| Applicability::new(*entity, *item)).collect::<Vec<_>>();
    Scope {
        entities: filter.entities().iter().flat_map(narrowed).collect(),
        is_conditional: is_pattern || facets.len() > 1,
    }
}

/// What a facet demands of each property that it names.
fn property(facet: &Facet, filter: &PropertyFilter, scope: &Scope, report: &mut Diagnostics) -> Option<Property> {
    let line = facet.line;
    let (Some(set), Some(name)) = (filter.set.values().next(), filter.name.values().next()) else {
        drop_demand(report, line, format_args!("a property whose set or name is a pattern is left out; {USE_CHECK}"));
        return None;
    };
    if facet.cardinality == Cardinality::Prohibited {
        drop_demand(
            report,
            line,
            format_args!("{set}.{name}: a set cannot prohibit a property, so this is left out; {USE_CHECK}"),
        );
        return None;
    }
    let mut left_out = Vec::new();
    let demand = Demand::new(filter, &mut left_out);
    left_out.dedup();
    for what in left_out {
        let cause = format!("an {} can have no {what} here, so that is left out", demand.measure);
        drop_demand(report, line, format_args!("{set}.{name}: {cause}; {USE_CHECK}"));
    }
    let is_required =
        facet.cardinality == Cardinality::Required && filter.set.single().and(filter.name.single()).is_some();
    let entities = |holds: bool| if holds && !scope.is_conditional { scope.entities.clone() } else { Vec::new() };
    Some(Property {
        line,
        name: name.to_owned(),
        instructions: facet.instructions.clone().filter(|text| !text.is_empty()),
        demand: if scope.is_conditional { Demand::any(demand.measure) } else { demand },
        limited_in: entities(true),
        required_in: entities(is_required),
    })
}

impl Set {
    fn add(&mut self, new: Property) {
        let known = self.properties.entry(&new.name, || new.clone());
        // A demand on some objects adds nothing to one that holds for all of them, and is replaced by such a one.
        match (known.limited_in.is_empty(), new.limited_in.is_empty()) {
            (false, true) if known.demand.measure == new.demand.measure => {}
            (true, false) if known.demand.measure == new.demand.measure => known.demand = new.demand,
            _ if known.demand == new.demand => {}
            _ => {
                known.demand.widen(&new.demand);
                let cause = format!("it differs from line {}, so the values of both are allowed", known.line);
                self.warnings.push((new.line, format!("{}.{}: {cause}", self.draft.name, known.name)));
            }
        }
        extend(&mut known.limited_in, &new.limited_in);
        extend(&mut known.required_in, &new.required_in);
    }

    fn finish(
        self,
        release: Release,
        warnings: &mut BTreeSet<(usize, String)>,
        report: &mut Diagnostics,
    ) -> Option<Found> {
        let Self { mut draft, properties, warnings: merging } = self;
        warnings.extend(merging);
        let entities = draft.entities.clone();
        let holds_for_all = |scopes: &[Applicability]| {
            entities.iter().all(|listed| scopes.contains(listed) || scopes.contains(&listed.entity().into()))
        };
        let are_quantities = psets_core::text::has_quantity_prefix(&draft.name)
            && properties.items().iter().all(|property| property.demand.measure.is_quantity());
        for Property { line, name, instructions, mut demand, limited_in, required_in } in properties.into_items() {
            let mut warn = |cause| warnings.insert((line, format!("{}.{name}: {cause}; {USE_CHECK}", draft.name)));
            let is_required = holds_for_all(&required_in);
            if !is_required && !required_in.is_empty() {
                warn("it is required of only some objects that have the set, and is taken as optional");
            }
            if demand.has_limits() && !holds_for_all(&limited_in) {
                warn("its values are restricted for only some objects that have the set, so that is left out");
                demand = Demand::any(demand.measure);
            }
            let new = if are_quantities { PropertyDefinition::quantity } else { PropertyDefinition::single };
            let property = new(name, demand.measure).with_required(is_required);
            let property = instructions.iter().fold(property, |property, text| property.with_description("en", text));
            draft.add(line, demand.apply(property), report);
        }
        draft.release = Some(release);
        let (line, set) = draft.finish(report)?;
        let partial = set.into_builder().with_partial(true).build();
        partial.map(|set| (line, set)).map_err(|error| report.fault_at(line, error)).ok()
    }
}

/// One definition for all releases if they demand the same of the set, else one for each.
fn define(releases: [Option<Set>; Release::ALL.len()], report: &mut Diagnostics) -> Vec<Found> {
    let (mut found, mut warnings, faults) = (Vec::<Found>::new(), BTreeSet::new(), report.fault_count());
    for (&release, set) in Release::ALL.iter().zip(releases) {
        // Another release would most likely repeat the fault.
        let Some(set) = set.filter(|_| report.fault_count() == faults) else { continue };
        found.extend(set.finish(release, &mut warnings, report));
    }
    warnings.into_iter().for_each(|(line, warning)| drop_demand(report, line, warning));

    let [(line, _), .., (_, newest)] = found.as_slice() else { return found };
    let is_alike =
        |set: &Definition| (set.properties(), set.descriptions()) == (newest.properties(), newest.descriptions());
    if !found.iter().all(|(_, set)| is_alike(set)) {
        return found;
    }
    let mut entities = newest.applies_to().to_vec();
    found.iter().rev().for_each(|(_, set)| extend(&mut entities, set.applies_to()));
    let merged =
        entities.into_iter().fold(newest.clone().into_builder().with_release(None), DefinitionBuilder::with_entity);
    merged.build().map(|set| vec![(*line, set)]).unwrap_or(found)
}

/// A definition from an IDS in the terms of the other formats: allowed texts are an enumeration, a property has one
/// kind, and an entity stands for its subtypes. Any other definition stays as it is.
pub(crate) fn closed(set: &Definition) -> Cow<'_, Definition> {
    if !set.is_partial() {
        return Cow::Borrowed(set);
    }
    let is_named = |listed: &Applicability| {
        set.properties().iter().flat_map(PropertyDefinition::applies_to).any(|on| on.entity() == listed)
    };
    let is_implied = |listed: &Applicability| {
        let mut alike = set.applies_to().iter().filter(|other| other.predefined_type() == listed.predefined_type());
        alike.any(|other| is_above(other, listed, set.release())) && !is_named(listed)
    };
    let builder = Definition::builder(set.name())
        .with_standard(set.is_standard())
        .with_release(set.release())
        .with_properties(set.properties().iter().map(closed_property));
    let entities = set.applies_to().iter().filter(|listed| !is_implied(listed)).cloned();
    let builder = entities.fold(builder, DefinitionBuilder::with_entity);
    let builder = set.labels().iter().fold(builder, |builder, (tag, text)| builder.with_label(tag, text));
    let builder = set.descriptions().iter().fold(builder, |builder, (tag, text)| builder.with_description(tag, text));
    builder.build().map_or(Cow::Borrowed(set), Cow::Owned)
}

fn closed_property(property: &PropertyDefinition) -> PropertyDefinition {
    let is_text = |measure: &DataType| measure.base() == DataType::Text || *measure == DataType::AnyValue;
    if property.allowed_values().is_empty() || !property.measures().iter().all(is_text) {
        return property.clone().with_any_kind(false);
    }
    let items = Enumeration::new(property.name(), property.allowed_values().iter().map(Item::new));
    let closed = PropertyDefinition::enumerated(property.name(), items).with_required(property.is_required());
    let closed = closed.with_entities(property.applies_to().iter().cloned());
    let closed = property.labels().iter().fold(closed, |closed, (tag, text)| closed.with_label(tag, text));
    property.descriptions().iter().fold(closed, |closed, (tag, text)| closed.with_description(tag, text))
}
