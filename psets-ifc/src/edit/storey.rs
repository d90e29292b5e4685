//! Putting an element on another storey. Only the relationship changes, so the element does not move.

use std::collections::BTreeMap;

use psets_core::entity::{self as ifc, Entity, IfcBuildingStorey};

use super::attribute::blame;
use super::encode::unwritable;
use super::plan::Planner;
use super::syntax::{reference, references};
use super::{Change, ChangeValue, Edit, Subject};
use crate::context::Association;
use crate::load::ObjectId;
use crate::{Element, Error, Relation, limits};

/// Storeys.
impl<'m> Edit<'m> {
    /// Puts an element or a space on a storey. Returns whether that differs from the model.
    ///
    /// Its placement stays as it is, so it does not move. Its parts and its openings go with it. An element in a space
    /// stays there if that is on the storey, and otherwise leaves it.
    ///
    /// # Errors
    ///
    /// If the element is a part or an opening of one that is on another storey, or is not something that a storey can
    /// hold, such as a type.
    pub fn set_storey<E>(
        &mut self,
        element: Element<'m, E>,
        storey: Element<'m, IfcBuildingStorey>,
    ) -> Result<bool, Error> {
        let (element, storey) = (self.holder(element)?, self.holder(storey)?);
        let places = element.parents(Relation::Containment).len();
        let around =
            element.parents(Relation::Containment).next().or_else(|| element.whole()).or_else(|| element.host());
        let is_there = places <= 1 && around.and_then(|it| self.storey_after(it)) == Some(storey);
        let is_part = places == 0 && element.whole().is_some_and(|whole| whole.is_a(ifc::IfcElement::TYPE))
            || element.is_a(ifc::IfcFeatureElement::TYPE);
        let can_be_held = [ifc::IfcElement::TYPE, ifc::IfcSpace::TYPE, ifc::IfcGrid::TYPE, ifc::IfcAnnotation::TYPE];
        let refusal = match around {
            _ if is_there => None,
            Some(whole) if is_part => Some(format!("it is where {} is; set that one's storey", whole.record())),
            _ if is_part || !can_be_held.iter().any(|entity| element.is_a(*entity)) => {
                Some(format!("a storey cannot hold an {}", element.entity_name()))
            }
            _ => None,
        };
        if let Some(cause) = refusal {
            return Err(blame(unwritable(cause), element, "Storey"));
        }
        // A door that has no place of its own is where its wall is.
        self.storeys.push(element.index, (!is_there).then_some(storey.index));
        Ok(!is_there)
    }

    /// The storey that an element is on once the edit is done.
    fn storey_after(&self, element: Element<'m>) -> Option<Element<'m>> {
        let outer = |inner: &Element<'m>| match self.storeys.get(inner.index).last() {
            Some(Some(storey)) => Some(Element::new(self.model, *storey)),
            _ => inner.parents(Relation::Containment).next().or_else(|| inner.whole()).or_else(|| inner.host()),
        };
        std::iter::successors(Some(element), outer).take(limits::LEVELS).find(|it| it.is_a(IfcBuildingStorey::TYPE))
    }

    fn moves(&self) -> impl Iterator<Item = (Element<'m>, Element<'m>)> {
        let element = |object: ObjectId| Element::new(self.model, object);
        self.storeys.latest().filter_map(move |(object, storey)| Some((element(object), element((*storey)?))))
    }

    pub(super) fn storey_changes(&self) -> impl Iterator<Item = Change<'m>> {
        let name =
            |storey: Element<'m>| ChangeValue::label(storey.name().unwrap_or_else(|| storey.guid()).into_owned());
        self.moves().map(move |(element, storey)| {
            let places = element.storey().map(Element::into_any).into_iter();
            // It leaves its space too.
            let places = places.chain(element.space().map(Element::into_any).filter(|space| *space != element));
            let names: Vec<_> = places.map(|place| place.name().unwrap_or_else(|| place.guid())).collect();
            let before = (!names.is_empty()).then(|| ChangeValue::label(names.join(", ")));
            Change::between(element, Subject::Storey, before, Some(name(storey)))
        })
    }
}

impl<'a> Planner<'a> {
    pub(super) fn write_storeys(&mut self, edit: &Edit<'a>) -> Result<(), Error> {
        let is_space = |element: &Element<'_>| element.is_a(ifc::IfcSpace::TYPE);
        let mut joining: BTreeMap<(u64, bool), Vec<Element<'a>>> = BTreeMap::new();
        edit.moves().for_each(|(it, storey)| joining.entry((storey.id(), is_space(&it))).or_default().push(it));
        if joining.is_empty() {
            return Ok(());
        }
        self.leave(Association::Containment, joining.values().flatten().copied());
        self.leave(Association::Aggregation, joining.values().flatten().copied().filter(is_space));
        for ((storey, are_spaces), elements) in joining {
            let (storey, related) = (reference(storey), references(&Vec::from_iter(elements.iter().map(|it| it.id()))));
            let (entity, given) = match are_spaces {
                true => (ifc::IfcRelAggregates::TYPE, [("RelatingObject", &*storey), ("RelatedObjects", &related)]),
                false => (
                    ifc::IfcRelContainedInSpatialStructure::TYPE,
                    [("RelatingStructure", &*storey), ("RelatedElements", &related)],
                ),
            };
            self.relate(entity, elements[0], &given)?;
        }
        Ok(())
    }
}
