//! The registry's questions that look inside definitions. Each builds those that it passes.

use std::collections::HashMap;

use super::{Entry, Registry};
use crate::entity::EntityType;
use crate::measure::DataType;
use crate::text::fold;
use crate::{Definition, NameMatch, PropertyDefinition, Release, Translations};

/// A set, or one property of it, that a query found.
#[derive(Clone, Copy, Debug)]
pub struct Hit<'a> {
    set: &'a Definition,
    property: Option<&'a PropertyDefinition>,
}

impl<'a> Hit<'a> {
    /// The set.
    pub fn set(self) -> &'a Definition {
        self.set
    }

    /// The property; `None` if the set itself was found.
    pub fn property(self) -> Option<&'a PropertyDefinition> {
        self.property
    }
}

impl Registry {
    /// The release's set that a name in a file best stands for, and how well.
    ///
    /// `BaseQuantities` depends on the element, and is not resolved here.
    pub fn find(&self, release: Release, name: &str) -> Option<(&Definition, NameMatch)> {
        if self.by_name.get(name).is_some_and(|slots| slots[release as usize] != super::Slot::Empty) {
            return Some((self.get_in(release, name)?, NameMatch::Exact));
        }
        let named = self.by_folded_name.get_or_init(|| self.folded_names()).get(&fold(name))?;
        let candidates = named.iter().map(|&index| &self.entries[index]).filter(|entry| entry.holds_in(release));
        let ranked = candidates.map(Entry::definition).filter_map(|set| Some((set, set.match_name(name)?)));
        let (set, rank) = ranked.filter(|found| found.1 != NameMatch::BaseQuantities).min_by_key(|found| found.1)?;
        Some((self.get_in(release, set.name())?, rank))
    }

    fn folded_names(&self) -> HashMap<String, Vec<usize>> {
        let mut indexes = HashMap::<_, Vec<_>>::new();
        for (index, entry) in self.entries.iter().enumerate() {
            entry.names().into_iter().for_each(|name| indexes.entry(fold(name)).or_default().push(index));
        }
        indexes
    }

    /// The sets of a release that are [applicable](Definition::is_applicable) to an entity with a predefined type.
    pub fn for_entity(
        &self,
        release: Release,
        entity: EntityType,
        predefined_type: Option<&str>,
    ) -> impl Iterator<Item = &Definition> {
        self.in_release(release).filter(move |set| set.is_applicable(release, entity, predefined_type))
    }

    fn hits(&self) -> impl Iterator<Item = Hit<'_>> {
        self.iter().flat_map(|set| {
            let properties = std::iter::once(None).chain(set.properties().iter().map(Some));
            properties.map(move |property| Hit { set, property })
        })
    }

    /// The properties of exactly this name, in every set and release.
    pub fn with_property(&self, name: &str) -> impl Iterator<Item = Hit<'_>> {
        self.hits().filter(move |hit| hit.property.is_some_and(|property| property.name() == name))
    }

    /// The properties that hold this measure, in every set and release.
    pub fn with_measure(&self, measure: DataType) -> impl Iterator<Item = Hit<'_>> {
        self.hits().filter(move |hit| hit.property.is_some_and(|property| property.measures().contains(&measure)))
    }

    /// The sets and properties that have every word of the text in their names, labels or descriptions, in any language,
    /// letter case and release. Those that match by name come first, then by label, then by description.
    pub fn search(&self, text: &str) -> impl Iterator<Item = Hit<'_>> + use<'_> {
        let words: Vec<_> = text.split_whitespace().map(fold).collect();
        let rank = |hit: Hit<'_>| {
            let mut haystack = String::new();
            searched_texts(hit).iter().position(|texts| {
                texts.iter().for_each(|text| haystack.extend([fold(text).as_str(), "\n"]));
                words.iter().all(|word| haystack.contains(word))
            })
        };
        let mut found: Vec<_> = self.hits().filter_map(|hit| Some((rank(hit)?, hit))).collect();
        found.sort_by_key(|&(rank, _)| rank);
        found.into_iter().map(|(_, hit)| hit)
    }
}

fn searched_texts(hit: Hit<'_>) -> [Vec<&str>; 3] {
    fn texts(translations: &Translations) -> Vec<&str> {
        translations.iter().map(|(_, text)| text).collect()
    }
    let (name, releases, labels, descriptions) = match hit.property {
        Some(property) => (property.name(), &property.releases, property.labels(), property.descriptions()),
        None => (hit.set.name(), &hit.set.releases, hit.set.labels(), hit.set.descriptions()),
    };
    let names = releases.iter().filter_map(|there| there.name.as_deref()).chain([name]).collect();
    [names, texts(labels), texts(descriptions)]
}
