//! A definition as `#[pset]` can declare it. A demand on a set of the standard takes that set's types.

use psets_core::entity::{Entity, EntityType, IfcMaterialDefinition, IfcObjectDefinition, IfcProfileDef, IfcRoot};
use psets_core::measure::{DataType, Representation};
use psets_core::{Definition, DefinitionBuilder, Enumeration, Error, Item, OnEntity, PropertyDefinition, Release};
use psets_pattern::Pattern;

use crate::field::pattern_of;
use crate::loss::Losses;

/// The standard's own definition of the set, in its release or else in the newest that has it.
pub(super) fn standard(set: &Definition) -> Option<&'static Definition> {
    let registry = psets_core::registry();
    let own = set.release().and_then(|release| registry.get_in(release, set.name()));
    own.or_else(|| registry.get(set.name())).filter(|standard| standard.is_standard())
}

pub(super) fn declarable(set: &Definition, losses: &mut Losses<'_>) -> Result<Definition, Error> {
    let standard = standard(set).filter(|standard| *standard != set);
    // A set is of quantities or of properties, so the standard's types serve only if all can be of its kind.
    let standard = standard.filter(|it| {
        it.is_quantity_set() == set.is_quantity_set()
            || set.properties().iter().all(|own| it.property(own.name()).is_some())
    });
    let (entities, others): (Vec<_>, Vec<_>) =
        set.applies_to().iter().partition(|it| can_hold(it.entity(), set.release()));
    for other in others {
        losses.lacks(None, format_args!("{other}, which its release lacks or which cannot have sets"));
    }
    let is_listed = |on: &&OnEntity| entities.contains(&on.entity());
    let property = |demand: &PropertyDefinition| {
        let on: Vec<_> = demand.applies_to().iter().filter(is_listed).cloned().collect();
        if on.is_empty() && !demand.applies_to().is_empty() {
            return None;
        }
        Some(match standard.and_then(|standard| standard.property(demand.name())) {
            Some(own) => viewed(own, demand, losses).with_entities(on.iter().map(without_measure)),
            None => closed(demand, losses).with_entities(on),
        })
    };
    let properties: Vec<_> = set.properties().iter().filter_map(property).collect();
    let mut builder = set.clone().into_builder().without_entities();
    if let Some(standard) = standard {
        builder = builder.with_template(None).with_quantities(standard.is_quantity_set());
    }
    entities.into_iter().cloned().fold(builder.with_properties(properties), DefinitionBuilder::with_entity).build()
}

fn can_hold(entity: EntityType, only: Option<Release>) -> bool {
    let holders = [IfcObjectDefinition::TYPE, IfcMaterialDefinition::TYPE, IfcProfileDef::TYPE];
    let is_holder = |release: &Release| holders.iter().any(|holder| entity.is_a(*holder, *release));
    let is_known = |release| EntityType::all().any(|it| it.exists_in(release) && it.is_a(entity, release));
    (entity == IfcRoot::TYPE || Release::ALL.iter().any(is_holder)) && only.is_none_or(is_known)
}

fn without_measure(on: &OnEntity) -> OnEntity {
    let bare = OnEntity::from(on.entity().clone()).with_required(on.is_required());
    on.revit_parameter().into_iter().fold(bare, OnEntity::with_revit_parameter)
}

/// The standard's property, with as much of the demand as its type can have.
fn viewed(own: &PropertyDefinition, demand: &PropertyDefinition, losses: &mut Losses<'_>) -> PropertyDefinition {
    let measure = own.measures().last().filter(|_| own.enumeration().is_none());
    let mut property = own.clone().with_required(demand.is_required());
    property = demand.revit_parameter().into_iter().fold(property, PropertyDefinition::with_revit_parameter);
    let items =
        demand.enumeration().filter(|items| Some(*items) != own.enumeration()).into_iter().flat_map(Enumeration::items);
    let allowed: Vec<_> = items.map(Item::value).chain(demand.allowed_values().iter().map(String::as_str)).collect();
    let pattern = if allowed.is_empty() { demand.pattern().map(strict) } else { Some(pattern_of(allowed)) };
    match pattern {
        Some(pattern) if measure.is_some_and(|it| it.representation() == Representation::Text) => {
            property = property.with_pattern(pattern)
        }
        Some(_) => losses.lacks(Some(demand), "a list of allowed values or a pattern on the standard's type"),
        None => {}
    }
    if measure.is_some_and(|measure| measure.is_number()) {
        property = demand.range().into_iter().fold(property, PropertyDefinition::with_range);
        let fits = demand.measures().last().map(|it| it.base()) == measure.map(|it| it.base());
        property = demand.unit().filter(|_| fits).into_iter().fold(property, PropertyDefinition::with_unit);
    }
    property
}

/// Allowed labels become an enumeration of one item. Other texts keep their data type, and get a pattern.
fn closed(property: &PropertyDefinition, losses: &mut Losses<'_>) -> PropertyDefinition {
    let allowed = || property.allowed_values().iter().map(String::as_str);
    let bare = property.clone().with_any_kind(false).with_allowed_values([""; 0]);
    match property.measures().last() {
        _ if allowed().len() == 0 => {
            property.pattern().map(strict).into_iter().fold(bare, PropertyDefinition::with_pattern)
        }
        Some(DataType::Label | DataType::AnyValue) if property.takes_any_kind() => {
            let items = Enumeration::new(property.name(), allowed().map(Item::new));
            let choice = PropertyDefinition::one_of(property.name(), items).with_required(property.is_required());
            property.descriptions().iter().fold(choice, |choice, (tag, text)| choice.with_description(tag, text))
        }
        Some(measure) if measure.representation() == Representation::Text => bare.with_pattern(pattern_of(allowed())),
        _ => {
            losses.lacks(Some(property), "a list of allowed values that are no texts");
            bare
        }
    }
}

/// The macro takes `^` and `$` at the ends for a slip.
fn strict(source: &str) -> String {
    let is_doubtful = source.starts_with('^') || source.ends_with('$');
    Pattern::new(source).ok().filter(|_| is_doubtful).map_or_else(|| source.to_owned(), |pattern| pattern.to_strict())
}
