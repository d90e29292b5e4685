//! Properties that differ by entity: joined from the blocks or rows of a file, and split into such again.

use std::borrow::Cow;

use psets_core::entity::EntityType;
use psets_core::{
    Applicability, Definition, DefinitionBuilder, Diagnostics, Kind, OnEntity, PropertyDefinition, Release, Template,
};

use crate::field::{Field, common_type};

/// What a file says of one property for each entity. `None` stands for the entities that are not named.
#[derive(Default)]
pub(crate) struct Uses(Vec<(Option<Applicability>, Field)>);

/// Why a further description of a property adds nothing. Each has the line of the earlier one.
pub(crate) enum Clash {
    Repeats(usize),
    Contradicts(usize),
    /// It is for other entities, and differs in more than an [`OnEntity`] can say.
    DiffersTooMuch(usize),
}

impl Uses {
    /// Without entities, the field is for all that no other names.
    pub(crate) fn add(&mut self, entities: &[Applicability], field: &Field) -> Result<(), Clash> {
        let mut new: Vec<_> = entities.iter().cloned().map(Some).chain(entities.is_empty().then_some(None)).collect();
        let (property, mut repeated) = (field.clone().into_property(), None);
        for (entity, earlier) in &self.0 {
            if !new.contains(entity) {
                can_join(earlier, field).then_some(()).ok_or(Clash::DiffersTooMuch(earlier.line))?;
            } else if earlier.clone().into_property() == property {
                new.retain(|other| other != entity);
                repeated.get_or_insert(earlier.line);
            } else {
                return Err(Clash::Contradicts(earlier.line));
            }
        }
        if let Some(line) = repeated.filter(|_| new.is_empty()) {
            return Err(Clash::Repeats(line));
        }
        for entity in new {
            if self.0.iter().all(|(known, _)| *known != entity) {
                self.0.push((entity, field.clone()));
            }
        }
        Ok(())
    }

    pub(crate) fn on_mut(&mut self, entity: &Applicability) -> Option<&mut Field> {
        self.0.iter_mut().find(|(listed, _)| listed.as_ref() == Some(entity)).map(|(_, field)| field)
    }

    /// The one property of a set with these entities. It names entities only if they differ.
    pub(crate) fn join(&self, all: &[Applicability]) -> Option<PropertyDefinition> {
        let is_named = |entity: &Applicability| self.0.iter().any(|(listed, _)| listed.as_ref() == Some(entity));
        let mut fields = Vec::<(&Applicability, &Field)>::new();
        for (listed, field) in &self.0 {
            let meant = |entity: &&Applicability| listed.as_ref().map_or(!is_named(entity), |own| own == *entity);
            for entity in all.iter().filter(meant) {
                fields.extend(fields.iter().all(|(known, _)| *known != entity).then_some((entity, field)));
            }
        }
        let &(_, first) = fields.first()?;
        let each = || fields.iter().map(|(_, field)| field);
        let is_for_all = all.iter().all(|entity| fields.iter().any(|(listed, _)| *listed == entity));
        let has_one_parameter = each().all(|field| field.revit_parameter == first.revit_parameter);
        let general = Field {
            measure: each().fold(first.measure, |measure, field| common_type(measure, field.measure)),
            required: is_for_all && each().all(|field| field.required),
            revit_parameter: first.revit_parameter.clone().filter(|_| has_one_parameter),
            ..first.clone()
        };
        let on_entity = |&(entity, field): &(&Applicability, &Field)| {
            let on = OnEntity::from(entity.clone()).with_required(field.required && !general.required);
            let on = if field.measure == general.measure { on } else { on.with_measure(field.measure) };
            field.revit_parameter.iter().filter(|_| !has_one_parameter).fold(on, OnEntity::with_revit_parameter)
        };
        let entities: Vec<_> = fields.iter().map(on_entity).collect();
        let is_uniform = is_for_all && entities.iter().all(|on| *on == OnEntity::from(on.entity().clone()));
        Some(general.into_property().with_entities(if is_uniform { Vec::new() } else { entities }))
    }
}

fn can_join(one: &Field, other: &Field) -> bool {
    let general = |field: &Field| {
        Field { measure: one.measure, required: false, revit_parameter: None, ..field.clone() }.into_property()
    };
    let property = general(one);
    let is_plain = matches!(property.kind(), Kind::Single | Kind::Bounded | Kind::List);
    (is_plain || one.measure == other.measure) && property == general(other)
}

/// A property's entities, with neighbours together where the same holds on them.
pub(crate) fn groups(property: &PropertyDefinition) -> impl Iterator<Item = &[OnEntity]> {
    property.applies_to().chunk_by(|a, b| {
        (a.measure(), a.is_required(), a.revit_parameter()) == (b.measure(), b.is_required(), b.revit_parameter())
    })
}

/// Whether `wide` stands for more than `narrow`, and for all of that.
pub(crate) fn is_above(wide: &Applicability, narrow: &Applicability, only: Option<Release>) -> bool {
    let releases = Release::ALL.iter().filter(|release| only.is_none_or(|own| own == **release));
    let includes = |wide: &Applicability, narrow: &Applicability| {
        wide.predefined_type().is_none_or(|item| Some(item) == narrow.predefined_type())
            && releases.clone().any(|release| narrow.entity().is_a(wide.entity(), *release))
    };
    includes(wide, narrow) && !includes(narrow, wide)
}

/// The set as several of its name, each with the entities that have the same properties. This is for the formats that
/// can name a set twice.
pub(crate) fn split<'a>(set: &'a Definition, report: &mut Diagnostics) -> Vec<Cow<'a, Definition>> {
    if set.properties().iter().all(|property| property.applies_to().is_empty()) {
        return vec![Cow::Borrowed(set)];
    }
    let of_entity = |entity| -> Vec<_> { set.properties().iter().filter_map(|property| property.on(entity)).collect() };
    let listed: Vec<_> = set.applies_to().iter().map(|entity| (entity, of_entity(entity))).collect();
    let mut blocks = Vec::<(Vec<&Applicability>, Vec<_>)>::new();
    for (entity, all) in &listed {
        // The block of an ancestor reaches this entity too, so what it gives would come twice.
        let above = listed.iter().filter(|(other, theirs)| theirs != all && is_above(other, entity, set.release()));
        let is_new = |property: &&Cow<'_, _>| !above.clone().any(|(_, theirs)| theirs.contains(property));
        let own: Vec<_> = all.iter().filter(is_new).collect();
        for (other, theirs) in above.clone() {
            for property in own.iter().filter(|own| theirs.iter().any(|wide| contradicts(wide, own))) {
                let cause =
                    format!("it differs between {other} and {entity}, and in this format an {entity} gets both");
                report.warn_at(None, format_args!("{}.{}: {cause}", set.name(), property.name()));
            }
        }
        match blocks.iter_mut().find(|(_, properties)| *properties == own) {
            Some((entities, _)) => entities.push(entity),
            None if own.is_empty() && above.count() > 0 => {}
            None => blocks.push((vec![entity], own)),
        }
    }
    let define = |(entities, properties): (Vec<&Applicability>, Vec<&Cow<'_, PropertyDefinition>>)| {
        // A template type could give the block to types that have a block of their own.
        let is_elsewhere =
            |entity: EntityType| set.applies_to().contains(&entity.into()) && !entities.contains(&&entity.into());
        let has_own_types = entities.iter().any(|listed| listed.entity().counterparts().any(is_elsewhere));
        let template = set.template().filter(|template| *template != Template::TypeDrivenOverride || !has_own_types);
        let builder = set
            .clone()
            .into_builder()
            .with_template(template)
            .with_properties(properties.into_iter().map(|it| it.as_ref().clone()));
        let builder = entities.into_iter().cloned().fold(builder.without_entities(), DefinitionBuilder::with_entity);
        Cow::Owned(builder.build().expect("a set is valid on each of its entities"))
    };
    blocks.into_iter().map(define).collect()
}

/// Whether an entity's own property says something else than that of its ancestor, beyond being required.
fn contradicts(wide: &PropertyDefinition, own: &PropertyDefinition) -> bool {
    wide.name() == own.name() && wide.clone().with_required(wide.is_required() || own.is_required()) != *own
}
