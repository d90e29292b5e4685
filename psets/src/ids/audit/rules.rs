//! A specification against the IFC schema and the rules of IDS.

use std::fmt::Display;

use psets_core::Release;
use psets_core::entity::EntityType;
use psets_formats::ids::{
    BaseType, Cardinality, Condition, EntityFilter, Facet, Parameter, PropertyFilter, Specification,
};
use psets_ifc::schema::{self, Attribute, Content};

use super::{Problem, Weight};
use crate::ids::judge::{Role, is_named};
use crate::ids::plan::entity_filter;

pub(in crate::ids) fn problems(specification: &Specification) -> Vec<Problem> {
    let mut auditor = Auditor::new(specification);
    for fault in specification.faults() {
        auditor.line = fault.line().unwrap_or(specification.line());
        auditor.add(Weight::Fault, fault.message());
    }
    auditor.facets(specification.applicability(), Role::Applicability);
    match specification.requirements().first() {
        Some(first) if specification.cardinality() == Cardinality::Prohibited => {
            auditor.line = first.line();
            auditor.add(Weight::Mistake, "it prohibits its elements, so its requirements are ignored");
        }
        None if specification.cardinality() == Cardinality::Optional && specification.faults().is_empty() => {
            auditor.line = specification.line();
            auditor.add(Weight::Breach, "it is optional and has no requirement, so it asks for nothing");
        }
        _ => auditor.facets(specification.requirements(), Role::Requirement),
    }
    auditor.problems
}

/// The attributes that a specification names, and that its entities lack in a model's release.
pub(super) fn lacking_attributes(specification: &Specification, release: Release) -> Vec<Problem> {
    let mut auditor = Auditor::new(specification);
    for facet in specification.applicability().iter().chain(specification.requirements()) {
        if let Condition::Attribute { name, .. } = facet.condition()
            && auditor.attributes(&[release]).next().is_some()
            && !auditor.attributes(&[release]).any(|attribute| is_named(attribute, name))
        {
            auditor.line = facet.line();
            auditor.add(Weight::Doubt, format_args!("in {release} its entities lack {name}, so it counts as absent"));
        }
    }
    auditor.problems
}

pub(super) struct Auditor<'s> {
    pub(super) specification: &'s Specification,
    /// That of the facet at hand.
    line: usize,
    facet: Option<(Role, usize)>,
    problems: Vec<Problem>,
}

impl<'s> Auditor<'s> {
    fn new(specification: &'s Specification) -> Self {
        Self { specification, line: specification.line(), facet: None, problems: Vec::new() }
    }

    pub(super) fn add(&mut self, weight: Weight, message: impl Display) {
        self.problems.push(Problem { line: self.line, message: message.to_string(), weight, facet: self.facet });
    }

    pub(super) fn is_choosing(&self) -> bool {
        matches!(self.facet, Some((Role::Applicability, _)))
    }

    pub(super) fn release_names(&self) -> String {
        self.specification.releases().iter().map(|release| release.name()).collect::<Vec<_>>().join(" or ")
    }

    fn facets(&mut self, facets: &[Facet], role: Role) {
        for (position, facet) in facets.iter().enumerate() {
            (self.line, self.facet) = (facet.line(), Some((role, position)));
            self.facet(facet, role);
            self.allowed(facet, role);
        }
        self.facet = None;
    }

    fn facet(&mut self, facet: &Facet, role: Role) {
        match facet.condition() {
            Condition::Entity(filter) => {
                self.entity(filter);
                if role == Role::Requirement && facet.cardinality() == Cardinality::Required {
                    self.required_entity(filter);
                }
            }
            Condition::PartOf { whole: Some(whole), .. } => self.entity(whole),
            Condition::Attribute { name, value, .. } => {
                self.attribute(name, value.as_ref(), role);
                self.limits(value.as_ref());
            }
            Condition::Property(filter) => {
                self.property(filter, role);
                self.limits(filter.value());
            }
            Condition::Classification { system, value, .. } => {
                system.iter().chain(value).for_each(|parameter| self.spaces(parameter));
            }
            Condition::Material { value, .. } => value.iter().for_each(|parameter| self.spaces(parameter)),
            _ => {}
        }
    }

    fn limits(&mut self, value: Option<&Parameter>) {
        if let Some(value) = value.filter(|value| value.has_crossed_limits()) {
            self.add(Weight::Slip, format_args!("no value can be {value}"));
        }
    }

    fn spaces(&mut self, parameter: &Parameter) {
        if let Some(text) = parameter.values().find(|text| text.trim() != *text) {
            self.add(Weight::Doubt, format_args!("{text:?} has spaces around it, which a model must have too"));
        }
    }

    fn entity(&mut self, filter: &EntityFilter) {
        let releases = self.specification.releases();
        // In IFC2X3 an occurrence goes by the name that IFC4 gives to those of its type object.
        let exists = |entity: EntityType, release| {
            entity.exists_in(release)
                || release == Release::Ifc2x3 && entity.counterparts().any(|it| it.exists_in(release))
        };
        for &entity in filter.entities().iter().filter(|_| filter.name().is_list()) {
            if !releases.iter().any(|release| exists(entity, *release)) {
                self.add(Weight::Mistake, format_args!("there is no {entity} in {}", self.release_names()));
            }
        }
        let of_release = |release| filter.entities().iter().flat_map(move |entity| entity.predefined_types(release));
        let items = || Release::ALL.iter().copied().flat_map(of_release);
        for listed in filter.predefined_type().into_iter().flat_map(Parameter::values) {
            if let Some(near) = psets_core::suggest(listed, items()).filter(|_| !items().any(|item| item == listed)) {
                let message = format!("{listed:?} is taken as a user-defined type; did you mean {near}?");
                self.add(Weight::Doubt, message);
            }
        }
    }

    fn required_entity(&mut self, filter: &EntityFilter) {
        // buildingSMART's test cases demand that this fails.
        if !filter.is_in_capitals() {
            self.add(
                Weight::Fault,
                format_args!("a required entity must be in capitals, and {} is not", filter.name()),
            );
        }
        let may_be = |own: &EntityType| {
            let is_mapped =
                |wanted: &EntityType| !wanted.exists_in(Release::Ifc2x3) && wanted.is_a(*own, Release::Ifc4);
            filter.entities().iter().any(|wanted| wanted == own || is_mapped(wanted))
        };
        if let Some(own) = entity_filter(self.specification).filter(|own| !own.entities().iter().any(may_be)) {
            self.add(Weight::Mistake, format_args!("an {own} can never be an {filter}"));
        }
    }

    /// Those of the specification's entities, or of all if it names none.
    fn attributes<'r>(&self, releases: &'r [Release]) -> impl Iterator<Item = &'static Attribute> + use<'r> {
        let named = entity_filter(self.specification).map(|filter| filter.entities().to_vec());
        attributes_of(
            named.filter(|entities| !entities.is_empty()).unwrap_or_else(|| EntityType::all().collect()),
            releases,
        )
    }

    fn attribute(&mut self, name: &Parameter, value: Option<&Parameter>, role: Role) {
        let releases = self.specification.releases();
        let mut named: Vec<_> = self.attributes(Release::ALL).filter(|attribute| is_named(attribute, name)).collect();
        if named.is_empty() {
            let is_known = attributes_of(EntityType::all().collect(), Release::ALL).any(|it| is_named(it, name));
            let own: Vec<_> = self.attributes(Release::ALL).map(Attribute::name).collect();
            let near = name.single().and_then(|name| psets_core::suggest(name, own.iter().copied()));
            let advice = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
            let (weight, whose) = if is_known { (Weight::Slip, "its entities") } else { (Weight::Fault, "IFC") };
            return self.add(weight, format_args!("no attribute of {whose} is {name}{advice}"));
        }
        if self.attributes(releases).next().is_some() && !self.attributes(releases).any(|it| is_named(it, name)) {
            self.add(Weight::Mistake, format_args!("in {} its entities lack {name}", self.release_names()));
        }
        if !named.iter().any(|attribute| name.admits_text(attribute.name())) {
            self.add(Weight::Doubt, format_args!("the attribute {name} is taken as {}", named[0].name()));
        }
        let Some(value) = value else { return };
        named.retain(|attribute| !attribute.is_list() && attribute.content() != Content::Entity);
        let bases: Vec<_> = named.iter().map(|attribute| attribute.data_type().and_then(BaseType::of)).collect();
        match bases.first() {
            None => {
                self.add(Weight::Fault, format_args!("{name} is a list or a reference, and has no value to compare"))
            }
            Some(&Some(base)) if bases.iter().all(|other| *other == Some(base)) => self.value(value, base, role),
            Some(_) => {}
        }
    }

    fn property(&mut self, filter: &PropertyFilter, role: Role) {
        [filter.set(), filter.name()].into_iter().for_each(|name| self.spaces(name));
        if let Some(data_type) = filter.data_type().and_then(|data_type| data_type.data_type()) {
            // IFC4 has the type of a link, though no property of it can hold one.
            let exists = |release: &Release| data_type.exists_in(*release) || *release == Release::Ifc4;
            if !self.specification.releases().iter().any(exists) {
                self.add(Weight::Mistake, format_args!("there is no {data_type} in {}", self.release_names()));
            }
        }
        match (filter.value(), filter.data_type().and_then(|data_type| data_type.base())) {
            (Some(value), Some(base)) => self.value(value, base, role),
            (Some(value), None) => self.spaces(value),
            (None, _) => {}
        }
        self.standard_property(filter);
    }

    fn value(&mut self, value: &Parameter, base: BaseType, role: Role) {
        let base_name = base.name();
        if base.is_text() {
            self.spaces(value);
        } else if value.is_for_text() {
            self.add(Weight::Fault, format_args!("a pattern or a length is for text, and never fits an {base_name}"));
        }
        if let Some(own) = value.base().filter(|own| base_name.strip_prefix("xs:") != Some(own)) {
            self.add(Weight::Breach, format_args!("the restriction's base is xs:{own}; write {base_name}"));
        }
        let misspelt: Vec<_> = value.values().filter(|text| !base.is_spelt_by(text)).collect();
        let Some(first) = misspelt.first() else { return };
        let is_truth = |text: &&str| base == BaseType::Boolean && base.is_spelt_by(&text.to_lowercase());
        if role == Role::Applicability && misspelt.iter().all(is_truth) {
            return self.add(Weight::Doubt, format_args!("{first:?} is taken as {}", first.to_lowercase()));
        }
        let advice = match base {
            BaseType::Boolean => "; write true or false, in lower case",
            BaseType::Integer => "; write digits without a decimal point",
            BaseType::Double => "; write a number in SI with a decimal point, and no unit",
            _ => "",
        };
        let can_be_met = base.is_text() || misspelt.len() < value.values().len();
        let weight = if can_be_met { Weight::Mistake } else { Weight::Fault };
        self.add(weight, format_args!("{first:?} is no {base_name}{advice}"));
    }
}

fn attributes_of(entities: Vec<EntityType>, releases: &[Release]) -> impl Iterator<Item = &'static Attribute> {
    entities.into_iter().flat_map(move |entity| releases.iter().flat_map(move |it| schema::attributes(entity, *it)))
}
