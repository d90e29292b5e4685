//! Where a value goes when its set is given by a pattern, or not at all.

use psets_core::text::{NamePattern, equal_ignoring_case};
use psets_core::{Definition, NameMatch, Release};
use psets_ifc::{Element, Model, PropertyLookup};

/// A property to write, whose names may differ from element to element.
pub(crate) struct PropertyTarget<'m> {
    /// `None` for any set.
    set: Option<NamePattern>,
    property: String,
    lookup: PropertyLookup<'m>,
    /// The registered sets that fit the pattern, and those of them that define the property.
    #[cfg(feature = "sheets")]
    fitting: Vec<&'m Definition>,
    definitions: Vec<&'m Definition>,
}

impl<'m> PropertyTarget<'m> {
    pub(crate) fn new(model: &'m Model, set: Option<&str>, property: &str) -> Self {
        let pattern = set.map(NamePattern::new);
        let fitting: Vec<_> = registered(model, pattern.as_ref()).collect();
        Self {
            set: pattern,
            property: property.to_owned(),
            lookup: model.lookup(set, property),
            definitions: fitting.iter().copied().filter(|set| set.find_property(property).is_some()).collect(),
            #[cfg(feature = "sheets")]
            fitting,
        }
    }

    /// Whether a registered set fits the pattern and is for this element.
    #[cfg(feature = "sheets")]
    pub(crate) fn has_set_for(&self, element: Element<'_>) -> bool {
        self.fitting.iter().any(|definition| element.takes(definition))
    }

    /// Whether such a set also defines the property.
    #[cfg(feature = "sheets")]
    pub(crate) fn is_defined_for(&self, element: Element<'_>) -> bool {
        self.set_defined_for(element).is_some()
    }

    /// The name of the first such set that is for this element.
    #[cfg(feature = "sheets")]
    pub(crate) fn set_defined_for(&self, element: Element<'_>) -> Option<&'m str> {
        self.definitions.iter().copied().find(|definition| element.takes(definition)).map(Definition::name)
    }

    /// Whether no set that fits has the property, in the registry or in the model.
    #[cfg(feature = "sheets")]
    pub(crate) fn is_unknown(&self) -> bool {
        self.definitions.is_empty() && !self.lookup.occurs()
    }

    /// Whether no element of the model could take the property.
    pub(crate) fn is_hopeless(&self, model: &Model) -> bool {
        let set = self.set.as_ref().map(NamePattern::as_str);
        self.definitions.is_empty() && !model.lookup(set, if set.is_some() { "*" } else { &self.property }).occurs()
    }

    /// The sets and names to write on this element; none if it has no place for the property.
    ///
    /// They are those of the properties that match. Failing that, the value goes into the one registered set that fits
    /// and is for the element, and failing that into the element's one set that fits the pattern.
    pub(crate) fn names(&self, element: Element<'m>) -> Result<Vec<(&'m str, String)>, String> {
        let present = self.lookup.matches(element);
        if self.set.is_none() && present.len() > 1 {
            return Err(self.ambiguous(present.iter().map(|property| property.set())));
        }
        if !present.is_empty() || NamePattern::has_wildcard(&self.property) {
            return Ok(present.iter().map(|property| (property.set(), property.name().to_owned())).collect());
        }
        let owned = element.set_names();
        let valid = self.definitions.iter().filter(|definition| element.takes(definition));
        let mut sets: Vec<_> = valid.map(|definition| definition.name()).collect();
        let is_owned = |set: &&str| owned.iter().any(|name| equal_ignoring_case(name, set));
        if sets.iter().any(is_owned) {
            sets.retain(is_owned);
        }
        if let Some(pattern) = self.set.as_ref().filter(|_| sets.is_empty()) {
            sets.extend(owned.iter().filter(|set| pattern.matches(set) && element.model().definition(set).is_none()));
        }
        match sets[..] {
            [_, _, ..] => Err(self.ambiguous(sets.into_iter())),
            _ => Ok(sets.into_iter().map(|set| (set, self.property.clone())).collect()),
        }
    }

    fn ambiguous<'a>(&self, sets: impl Iterator<Item = &'a str>) -> String {
        format!("{} could go into {}; name the set", self.property, sets.collect::<Vec<_>>().join(" or "))
    }
}

/// The sets of the model's release whose names fit. IFC2X3 defines no quantity sets, so there those of IFC4 count.
fn registered<'m>(model: &'m Model, pattern: Option<&NamePattern>) -> impl Iterator<Item = &'m Definition> {
    let (registry, release) = (model.registry(), model.release());
    let is_borrowed = move |set: &&Definition| {
        release == Release::Ifc2x3 && set.match_name("BaseQuantities") == Some(NameMatch::BaseQuantities)
    };
    let is_current =
        move |set: &&Definition| registry.get_in(release, set.name()).is_some_and(|it| std::ptr::eq(it, *set));
    let sets = registry.iter().filter(is_current).chain(registry.in_release(Release::Ifc4).filter(is_borrowed));
    sets.filter(move |set| pattern.is_none_or(|pattern| pattern.matches(set.name())))
}
