//! The facets that the IDS manual does not allow, and that buildingSMART's audit refuses.

use psets_core::Release;
use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_formats::ids::{Cardinality, Condition, EntityFilter, Facet, Parameter, PropertyFilter, Relation};

use super::Weight;
use super::rules::Auditor;
use super::standard::standard_sets;
use crate::ids::judge::Role;
use crate::ids::plan::entity_filter;

impl Auditor<'_> {
    pub(super) fn allowed(&mut self, facet: &Facet, role: Role) {
        let is_optional = role == Role::Requirement && facet.cardinality() == Cardinality::Optional;
        let (value, names) = match facet.condition() {
            Condition::Attribute { name, value, .. } => (value.as_ref(), vec![name]),
            Condition::Classification { system, value, .. } => (value.as_ref(), Vec::from_iter(system)),
            Condition::Material { value, .. } => (value.as_ref(), Vec::new()),
            Condition::Property(filter) => {
                self.allowed_property(filter, facet.cardinality(), role);
                return self.restrictions([filter.set(), filter.name()].into_iter().chain(filter.value()));
            }
            Condition::PartOf { whole, relation, .. } => {
                if is_optional {
                    self.add(Weight::Breach, "being part of a whole cannot be optional; require it, or leave it out");
                }
                return whole.iter().zip(*relation).for_each(|(whole, relation)| self.whole(whole, relation));
            }
            _ => return,
        };
        if is_optional && value.is_none() {
            self.add(Weight::Breach, "an optional facet without a value asks for nothing; give one, or require it");
        }
        self.restrictions(names.into_iter().chain(value));
    }

    fn restrictions<'p>(&mut self, mut parameters: impl Iterator<Item = &'p Parameter>) {
        if parameters.any(|it| it.values().len() + it.patterns().len() + it.limits().count() == 0) {
            self.add(Weight::Breach, "a restriction restricts nothing; give it values, a pattern or limits");
        }
    }

    fn allowed_property(&mut self, filter: &PropertyFilter, cardinality: Cardinality, role: Role) {
        let breach = match (cardinality, filter.data_type(), filter.value()) {
            (Cardinality::Prohibited, Some(_), _) | (Cardinality::Prohibited, _, Some(_))
                if role == Role::Requirement =>
            {
                "only a whole property can be prohibited; leave out the data type and the value, or list the allowed values"
            }
            (_, None, Some(_)) => "a property with a value needs a data type, such as IFCLABEL",
            (Cardinality::Optional, None, _) => "an optional property needs a data type, such as IFCLABEL",
            _ => "",
        };
        if !breach.is_empty() {
            self.add(Weight::Breach, breach);
        }
        let named = filter.set().single().filter(|_| cardinality == Cardinality::Required);
        let Some((name, own)) = named.zip(entity_filter(self.specification)) else { return };
        let sets = standard_sets(name, Release::ALL);
        // An occurrence inherits its type's sets, and a type may have those of its occurrences.
        let is_for = |entity: &EntityType| {
            let mut listed = sets.iter().flat_map(|set| set.applies_to()).map(|it| it.entity());
            listed.any(|listed| {
                let kin = || [*entity].into_iter().chain(entity.counterparts());
                kin().any(|it| is_a(it, listed) || is_a(listed, it))
            })
        };
        let is_limited = !sets.is_empty() && sets.iter().all(|set| !set.applies_to().is_empty());
        if is_limited && !own.entities().is_empty() && !own.entities().iter().any(is_for) {
            self.add(Weight::Breach, format_args!("the standard's {name} is not for an {own}"));
        }
    }

    fn whole(&mut self, whole: &EntityFilter, relation: Relation) {
        let (wanted, what): (&[_], _) = match relation {
            Relation::Containment => {
                (&[ifc::IfcSpatialElement::TYPE, ifc::IfcSpatialStructureElement::TYPE], "a place")
            }
            Relation::Grouping => (&[ifc::IfcGroup::TYPE], "a group"),
            _ => return,
        };
        let fits = |entity: &EntityType| wanted.iter().any(|wanted| is_a(*entity, *wanted));
        if !whole.entities().is_empty() && !whole.entities().iter().any(fits) {
            self.add(Weight::Slip, format_args!("{} leads to {what}, and never to an {whole}", relation.name()));
        }
    }
}

fn is_a(entity: EntityType, other: EntityType) -> bool {
    Release::ALL.iter().any(|release| entity.is_a(other, *release))
}
