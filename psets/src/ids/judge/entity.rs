//! The entity facet.

use std::borrow::Cow;

use psets_formats::ids::{Cardinality, EntityFilter};
use psets_ifc::Element;

use super::{Judge, Outcome, cause_among};
use crate::ids::reason::Reason;

impl<'m> Judge<'m> {
    pub(super) fn entity(&mut self, filter: &EntityFilter, cardinality: Cardinality, element: Element<'m>) -> Outcome {
        let is_listed = is_listed(filter, element);
        if is_listed && filter.predefined_type().is_some() && has_rival_types(element) {
            return Err(Reason::unchecked("it has several types, whose predefined types differ"));
        }
        let has_any = is_listed || cardinality == Cardinality::Required;
        let Some(cause) = cause_among(cardinality, has_any, self.is_of(filter, element)) else { return Ok(()) };
        self.fail(|judge| {
            let items = filter.predefined_type().zip(predefined_types(element).next());
            let near_miss = items.and_then(|(wanted, found)| {
                (!judge.admits_text(wanted, &found)).then(|| judge.near_text(wanted, &found)).flatten()
            });
            Reason::finding(cause, "it is an", described(filter, element)).with_near_miss(near_miss)
        })
    }

    pub(super) fn is_of(&mut self, filter: &EntityFilter, element: Element<'m>) -> bool {
        is_listed(filter, element)
            && filter
                .predefined_type()
                .is_none_or(|wanted| predefined_types(element).any(|it| self.admits_text(wanted, &it)))
    }
}

fn is_listed(filter: &EntityFilter, element: Element<'_>) -> bool {
    let is_listed = |entity: Option<_>| entity.is_some_and(|entity| filter.entities().contains(&entity));
    is_listed(element.entity()) || is_listed(element.entity_by_type())
}

fn has_rival_types(element: Element<'_>) -> bool {
    element.type_objects().windows(2).any(|pair| stated(pair[0]) != stated(pair[1]))
}

/// The entity, with the predefined type if the filter asks for one.
pub(super) fn described(filter: &EntityFilter, element: Element<'_>) -> String {
    let entity = element.entity_name();
    match filter.predefined_type().map(|_| predefined_types(element).next()) {
        None => entity.into_owned(),
        Some(None) => format!("{entity} without a predefined type"),
        Some(Some(item)) => format!("{entity} of the predefined type {item}"),
    }
}

/// What the element's predefined type goes by: the user's name for it, and the item. A type object's comes before the
/// occurrence's own, as the manual says. The name also counts without an item, since IFC2X3 mostly has none.
fn predefined_types(element: Element<'_>) -> impl Iterator<Item = Cow<'_, str>> {
    let inherited = element.type_objects().into_iter().next().map(stated).unwrap_or_default();
    let says_something = inherited.iter().flatten().any(|name| name != "NOTDEFINED");
    let own = (!says_something).then(|| stated(element)).filter(|own| own.iter().any(Option::is_some));
    own.unwrap_or(inherited).into_iter().flatten()
}

fn stated(holder: Element<'_>) -> [Option<Cow<'_, str>>; 2] {
    let item = holder.own_predefined_type();
    let is_users = item.as_deref().is_none_or(|item| item == "USERDEFINED");
    [is_users.then(|| holder.user_defined_type()).flatten().filter(|name| !name.is_empty()), item]
}
