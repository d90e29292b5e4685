//! Where a property that is missing probably is: under a similar name, or in another set.

use std::sync::{Arc, PoisonError, RwLock};

use foldhash::HashMap;
use psets_core::Value;
use psets_core::text::fold_letters;
use psets_formats::ids::{Parameter, PropertyFilter};
use psets_ifc::{Element, Property};

use super::Judge;
use super::property::subject;
use super::value::{is_empty, is_respelt, shown};
use crate::ids::{NearMiss, NearMissKind, Offer};

/// An element with more properties than this is not searched from end to end for each one that it lacks.
const WIDE: usize = 256;

type ByLetters<'m> = HashMap<String, Vec<Property<'m>>>;

/// The properties of each such element, by the letters of their names.
#[derive(Clone, Default)]
pub(in crate::ids) struct WideElements<'m>(Arc<RwLock<HashMap<u64, ByLetters<'m>>>>);

impl<'m> WideElements<'m> {
    /// The element's properties, or at least those that may be meant by this name.
    fn like(&self, name: &Parameter, element: Element<'m>) -> Vec<Property<'m>> {
        let Some(name) = name.single() else { return element.properties().collect() };
        let similar = |index: &ByLetters<'m>| index.get(&fold_letters(name)).cloned().unwrap_or_default();
        if let Some(index) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&element.id()) {
            return similar(index);
        }
        let all = element.properties();
        if all.len() <= WIDE {
            return all.collect();
        }
        let mut index = ByLetters::default();
        all.for_each(|property| index.entry(fold_letters(property.name())).or_default().push(property));
        similar(self.0.write().unwrap_or_else(PoisonError::into_inner).entry(element.id()).or_insert(index))
    }
}

impl<'m> Judge<'m> {
    pub(in crate::ids) fn like(&self, name: &Parameter, element: Element<'m>) -> Vec<Property<'m>> {
        self.wide.like(name, element)
    }

    /// A property with a value that is probably the one meant: under a similar name, or in another set.
    pub(super) fn elsewhere(&mut self, filter: &PropertyFilter, element: Element<'m>) -> Option<NearMiss> {
        let mut best = None::<(NearMissKind, Property<'m>, Value<'m>)>;
        let only_name = filter.name().single();
        for property in self.like(filter.name(), element) {
            let (set, name) = (property.set(), property.name());
            let has_name = match only_name {
                Some(wanted) => is_respelt(name, wanted),
                None => self.admits_text(filter.name(), name) || filter.name().respelt(name).is_some(),
            };
            let kind = if !has_name {
                let is_near = |wanted| filter.set().single() == Some(set) && fold_letters(name) == fold_letters(wanted);
                if only_name.is_some_and(is_near) { NearMissKind::OtherSpelling } else { continue }
            } else if self.admits_text(filter.set(), set) {
                if self.admits_text(filter.name(), name) { continue } else { NearMissKind::OtherCase }
            } else if filter.set().respelt(set).is_some() {
                NearMissKind::OtherCase
            } else {
                NearMissKind::OtherSet
            };
            let Some(value) = property.value().ok().filter(|value| !value.scalars().all(is_empty)) else { continue };
            if best.as_ref().is_none_or(|(known, ..)| *known == NearMissKind::OtherSet && kind != *known) {
                best = Some((kind, property, value));
            }
        }
        let (kind, property, value) = best?;
        let how = match kind {
            NearMissKind::OtherCase => "in another letter case",
            NearMissKind::OtherSpelling => "under a similar name",
            _ => "in another set",
        };
        let set = filter.set().single().or(Some(property.set()).filter(|set| self.admits_text(filter.set(), set)));
        let offer = set.zip(only_name).map(|(set, name)| Offer::Move {
            from: [property.set(), property.name()].map(str::to_owned),
            to: [set, name].map(str::to_owned),
        });
        Some(NearMiss::new(kind, format_args!("{how}, {} {}", subject(property), shown(value))).offering(offer))
    }
}
