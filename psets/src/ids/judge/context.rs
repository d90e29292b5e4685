//! The facets about what surrounds an element: its classifications, its materials and its wholes.

use std::borrow::Cow;

use psets_core::text::fold_letters;
use psets_formats::ids::{self, Cardinality, EntityFilter, Parameter};
use psets_ifc::{Classification, Element, Relation};

use super::value::shown;
use super::{Judge, Outcome, cause_among, entity};
use crate::ids::reason::{Cause, Reason};
use crate::ids::{NearMiss, NearMissKind, Offer};

/// The relationships by which one element is physically carried by another.
const CARRYING: &[Relation] = &[Relation::Aggregation, Relation::Nesting, Relation::Filling, Relation::Voiding];

impl<'m> Judge<'m> {
    pub(super) fn classification(
        &mut self,
        system: Option<&Parameter>,
        code: Option<&Parameter>,
        cardinality: Cardinality,
        element: Element<'m>,
    ) -> Outcome {
        let all = element.try_classifications()?;
        let has_match = all.iter().any(|it| self.allows(system, it.system().as_deref()) && self.has_code(code, it));
        // An optional code is asked for only in its own system, which one without a name may be.
        let counts = |it: &Classification<'m>| {
            cardinality != Cardinality::Optional
                || it.system().is_none_or(|it| it.is_empty() || self.allows(system, Some(&it)))
        };
        let Some(cause) = cause_among(cardinality, all.iter().any(counts), has_match) else { return Ok(()) };
        self.fail(|judge| {
            if cause == Cause::Missing {
                return Reason::new(cause, "it has no classification");
            }
            let described = |it: &Classification<'_>| {
                format!("{:?} in {:?}", it.code().unwrap_or_default(), it.system().unwrap_or_default())
            };
            let mut wrong = all.iter().filter(|_| !has_match);
            let near_miss = wrong.find_map(|found| judge.near_classification(system, code, found));
            Reason::finding(cause, "it is classified as", listed(all.iter().map(described))).with_near_miss(near_miss)
        })
    }

    /// A code also stands for those above it.
    pub(in crate::ids) fn has_code(&mut self, code: Option<&Parameter>, classification: &Classification<'m>) -> bool {
        self.allows(code, classification.code().as_deref())
            || classification.parents().iter().any(|parent| self.allows(code, parent.code().as_deref()))
    }

    fn near_classification(
        &mut self,
        system: Option<&Parameter>,
        code: Option<&Parameter>,
        found: &Classification<'m>,
    ) -> Option<NearMiss> {
        if self.allows(system, found.system().as_deref()) {
            return self.near_text(code?, &found.code()?);
        }
        if !self.has_code(code, found) {
            return None;
        }
        // Such as `Uniclass` for `Uniclass 2015`.
        let names =
            found.system().zip(system.and_then(Parameter::single)).map(|(own, asked)| [&*own, asked].map(fold_letters));
        let is_edition =
            names.is_some_and(|[own, asked]| !own.is_empty() && (own.starts_with(&asked) || asked.starts_with(&own)));
        let in_other_system = || {
            (code.is_some() || is_edition)
                .then(|| NearMiss::new(NearMissKind::OtherSet, "the code is in another system"))
        };
        let near_miss = found.system().and_then(|name| self.near_text(system?, &name)).or_else(in_other_system)?;
        let rename = |(from, to): (Cow<'_, str>, &str)| Offer::Rename { from: from.into_owned(), to: to.to_owned() };
        Some(near_miss.offering(found.system().zip(system.and_then(Parameter::single)).map(rename)))
    }

    pub(super) fn material(
        &mut self,
        wanted: Option<&Parameter>,
        cardinality: Cardinality,
        element: Element<'m>,
    ) -> Outcome {
        let definitions = element.material_definitions()?;
        let names = || definitions.iter().flat_map(|definition| material_names(*definition));
        let has_match = match wanted {
            Some(wanted) => names().any(|name| self.admits_text(wanted, &name)),
            None => !definitions.is_empty(),
        };
        let Some(cause) = cause_among(cardinality, !definitions.is_empty(), has_match) else { return Ok(()) };
        self.fail(|judge| {
            if names().next().is_none() {
                let message = if cause == Cause::Missing { "it has no material" } else { "its material has no name" };
                return Reason::new(cause, message);
            }
            let near_miss =
                wanted.filter(|_| !has_match).and_then(|it| names().find_map(|name| judge.near_text(it, &name)));
            let found = listed(names().map(|name| format!("{name:?}")));
            Reason::finding(cause, "its materials are", found).with_near_miss(near_miss)
        })
    }

    pub(super) fn part_of(
        &mut self,
        whole: Option<&EntityFilter>,
        relation: Option<ids::Relation>,
        cardinality: Cardinality,
        element: Element<'m>,
    ) -> Outcome {
        let found = wholes(element, relation);
        let has_match = found.iter().any(|found| whole.is_none_or(|filter| self.is_of(filter, *found)));
        let Some(cause) = cause_among(cardinality, !found.is_empty(), has_match) else { return Ok(()) };
        self.fail(|judge| {
            let described = |found: &Element<'_>| {
                let entity = whole.map_or_else(|| found.entity_name().into_owned(), |it| entity::described(it, *found));
                found.name().map_or_else(|| entity.clone(), |name| format!("{entity} {name:?}"))
            };
            let reason = match cause {
                Cause::Missing => Reason::new(cause, "it has no such relationship"),
                _ => Reason::finding(cause, "it belongs to", listed(found.iter().map(described))),
            };
            let otherwise = whole.filter(|_| !has_match && relation.is_some()).and_then(|filter| {
                let other = wholes(element, None).into_iter().find(|other| judge.is_of(filter, *other))?;
                let remark = format!("it belongs to {} through another relationship", described(&other));
                Some(NearMiss::new(NearMissKind::OtherRelation, remark))
            });
            reason.with_near_miss(otherwise)
        })
    }
}

fn material_names(definition: Element<'_>) -> impl Iterator<Item = Cow<'_, str>> {
    let category = definition.attribute_named("Category").ok().flatten();
    let category = category.and_then(|scalar| Some(Cow::Owned(scalar.as_str()?.to_owned())));
    definition.name().into_iter().chain(category).filter(|name| !name.is_empty())
}

/// The element's wholes, nearest first.
fn wholes(element: Element<'_>, relation: Option<ids::Relation>) -> Vec<Element<'_>> {
    match relation {
        Some(ids::Relation::Aggregation) => element.ancestors(&[Relation::Aggregation]),
        Some(ids::Relation::Grouping) => element.ancestors(&[Relation::Grouping]),
        Some(ids::Relation::Nesting) => element.ancestors(&[Relation::Nesting]),
        Some(ids::Relation::Opening) => element.ancestors(&[Relation::Filling, Relation::Voiding]),
        Some(ids::Relation::Containment) => {
            // IFC forbids a part to state a container of its own: it is where its whole is.
            let is_placed = |part: &Element<'_>| part.parents(Relation::Containment).next().is_some();
            let placed =
                Some(element).filter(is_placed).or_else(|| element.ancestors(CARRYING).into_iter().find(is_placed));
            placed.map(|placed| placed.ancestors(&[Relation::Containment])).unwrap_or_default()
        }
        _ => element.ancestors(&[&[Relation::Containment, Relation::Grouping], CARRYING].concat()),
    }
}

/// Each text once, in order.
fn listed(texts: impl Iterator<Item = String>) -> String {
    let mut seen = foldhash::HashSet::default();
    shown(texts.filter(|text| seen.insert(text.clone())).collect::<Vec<_>>().join(", "))
}
