//! Which of an element's sets a name means.

use psets_core::text::{NamePattern, equal_ignoring_case};
use psets_core::{Definition, NameMatch, PropertyDefinition, Release};

use super::registered::{BASE_QUANTITIES, is_base_quantities};
use super::{Asked, Rank};
use crate::{Element, Model};

/// A set's name, ready to be compared with the sets of many elements. [`Model::set_lookup`] makes one.
///
/// The name itself fits in any letter case, and a `*` in it stands for any text. If the name is a registered set's, that
/// set's other names fit too: those of other releases, and `BaseQuantities` for a `Qto_…BaseQuantities`. They fit only
/// on an element that the set is for, so `Qto_WallBaseQuantities` never means the `BaseQuantities` of a slab.
#[derive(Clone, Debug)]
pub struct SetLookup<'m> {
    pub(super) model: &'m Model,
    pub(super) asked: Asked<'m>,
    pub(super) definition: Option<&'m Definition>,
}

impl Model {
    /// Prepares a set's name, or a pattern such as `Pset_*Common`, for use on this model's elements.
    pub fn set_lookup(&self, name: &str) -> SetLookup<'_> {
        SetLookup { model: self, asked: Asked::new(name), definition: self.definition(name.trim_ascii()) }
    }

    pub(super) fn set_names_in_file(&self) -> impl Iterator<Item = &str> {
        self.graph.set_names().map(|name| &*self.graph.names[name as usize])
    }
}

impl<'m> SetLookup<'m> {
    pub(crate) fn defined(model: &'m Model, set: &'m Definition) -> Self {
        if set.is_family() {
            return Self { model, asked: Asked::new(set.name()), definition: None };
        }
        Self { model, asked: Asked::literal(set.name()), definition: Some(set) }
    }

    /// The same lookup, in which a `*` stands only for itself.
    #[must_use]
    pub fn literal(mut self) -> Self {
        self.asked.pattern = None;
        self
    }

    /// The same lookup, made [literal](Self::literal) if the file has a set whose very name is the pattern. So an edit
    /// of a set that is really called `A*` leaves `AB` alone.
    #[must_use]
    pub fn exact_if_present(self) -> Self {
        if self.model.has_set_name(&self.asked.text) { self.literal() } else { self }
    }

    /// Whether the file has a set whose name fits.
    pub fn occurs(&self) -> bool {
        self.occurs_for(None)
    }

    /// Likewise, with the sets that hold `property` in other releases.
    pub(super) fn occurs_for(&self, property: Option<&PropertyDefinition>) -> bool {
        let fits = |name| self.rank_for(None, name, property).is_some();
        self.model.has_set_name(&self.asked.text)
            || self.only_name().is_none() && self.model.set_names_in_file().any(fits)
    }

    /// The name, if nothing fits but its own spellings.
    pub(super) fn only_name(&self) -> Option<&str> {
        let has_others =
            self.is_pattern() || self.definition.is_some() || equal_ignoring_case(&self.asked.text, BASE_QUANTITIES);
        (!has_others).then_some(&self.asked.text)
    }

    /// Whether the name itself fits, as it must for a set that no element holds.
    pub fn fits(&self, set: &str) -> bool {
        self.asked.rank(set).is_some()
    }

    /// Whether the name is a pattern.
    pub fn is_pattern(&self) -> bool {
        self.asked.pattern.is_some()
    }

    /// The registered set that the name stands for.
    pub fn definition(&self) -> Option<&'m Definition> {
        self.definition
    }

    /// Whether a set of this name, on this element, is one that the lookup means.
    pub fn covers<E>(&self, element: Element<'_, E>, set: &str) -> bool {
        self.rank(element.into_any(), set).is_some()
    }

    pub(crate) fn rank(&self, element: Element<'_>, found: &str) -> Option<Rank> {
        self.rank_for(Some(element), found, None)
    }

    /// How well a set's name fits on an element, or without one on any. `property` adds the sets that hold it in other
    /// releases.
    pub(super) fn rank_for(
        &self,
        element: Option<Element<'_>>,
        found: &str,
        property: Option<&PropertyDefinition>,
    ) -> Option<Rank> {
        let is_meant = |set: &Definition| element.is_none_or(|element| element.is_meant_by(set));
        let direct = self.asked.rank(found);
        match (&self.asked.pattern, self.definition) {
            (Some(pattern), _) => direct.or_else(|| {
                let is_base =
                    equal_ignoring_case(found, BASE_QUANTITIES) && self.fits_base_quantities(pattern, is_meant);
                is_base.then_some(Rank::Pattern)
            }),
            (None, Some(set)) => {
                let by_definition = set.match_name(found).into_iter().chain(match_former_set(found, property)).min();
                by_definition.filter(|_| direct.is_some() || is_meant(set)).map(Rank::Name).or(direct)
            }
            (None, None) => direct.or_else(|| {
                let asks_for_base = equal_ignoring_case(&self.asked.text, BASE_QUANTITIES);
                let set = asks_for_base.then(|| self.model.definition(found)).flatten()?;
                (is_base_quantities(set) && is_meant(set)).then_some(Rank::Name(NameMatch::BaseQuantities))
            }),
        }
    }

    /// Whether the pattern fits the `Qto_…` that an element's `BaseQuantities` stands for.
    fn fits_base_quantities(&self, pattern: &NamePattern, is_meant: impl Fn(&Definition) -> bool) -> bool {
        // A pattern that names no entity fits even where the standard has no such set for the element.
        pattern.matches("Qto_*BaseQuantities")
            || self.model.all_base_quantities().any(|set| pattern.matches(set.name()) && is_meant(set))
    }
}

/// How well a name fits a set that holds `property` in another release.
fn match_former_set(found: &str, property: Option<&PropertyDefinition>) -> Option<NameMatch> {
    let sets = Release::ALL.iter().filter_map(|release| property?.set_in(*release));
    let fitting = sets.filter(|set| equal_ignoring_case(set, found));
    fitting.map(|set| if set == found { NameMatch::OtherRelease } else { NameMatch::OtherCase }).min()
}

/// Whether two of an element's sets have names that mean the same, so that the own one overrides the type's.
pub(super) fn mean_the_same(model: &Model, one: &str, other: &str) -> bool {
    let stands_for = |set: &str, name: &str| model.definition(set).is_some_and(|set| set.match_name(name).is_some());
    equal_ignoring_case(one, other) || stands_for(one, other) || stands_for(other, one)
}
