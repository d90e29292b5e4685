//! The names that a file has at all, and the one that a name which fits nothing nearly fits.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use psets_core::{PropertyDefinition, suggest};

use super::{PropertyLookup, SetLookup, key};
use crate::Model;
use crate::load::NameId;
use crate::set::Set;

#[derive(Default)]
pub(crate) struct Names {
    keys: OnceLock<HashMap<String, Vec<NameId>>>,
    set_keys: OnceLock<HashSet<String>>,
    /// The sorted names of the properties in the sets of each name.
    by_set: OnceLock<HashMap<NameId, Vec<NameId>>>,
}

impl Model {
    /// Whether the file has a set or a property of this name, in any spelling.
    pub(super) fn has_name(&self, name: &str) -> bool {
        !self.spellings(name).is_empty()
    }

    /// The names of the file that have this one's [`key`].
    pub(super) fn spellings(&self, name: &str) -> &[NameId] {
        let by_key = self.names.keys.get_or_init(|| {
            let mut by_key: HashMap<_, Vec<_>> = HashMap::default();
            self.graph.names.iter().zip(0..).for_each(|(name, id)| by_key.entry(key(name)).or_default().push(id));
            by_key
        });
        by_key.get(&key(name)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn has_set_name(&self, name: &str) -> bool {
        self.names.set_keys.get_or_init(|| self.set_names_in_file().map(key).collect()).contains(&key(name))
    }

    fn property_names(&self, set: NameId) -> impl Iterator<Item = &str> {
        let by_set = self.names.by_set.get_or_init(|| {
            let (mut pairs, mut seen) = (HashSet::default(), vec![false; self.records.index.entries.len()]);
            let is_new = |set: &Set<'_>| !std::mem::replace(&mut seen[set.attachment.set as usize], true);
            for set in self.all_elements().flat_map(|element| element.own_sets()).filter(is_new) {
                pairs.extend(set.members().map(|member| (set.attachment.name, member.name)));
            }
            let mut by_set: HashMap<NameId, Vec<NameId>> = HashMap::default();
            pairs.into_iter().for_each(|(set, name)| by_set.entry(set).or_default().push(name));
            by_set.values_mut().for_each(|names| names.sort_unstable());
            by_set
        });
        by_set.get(&set).into_iter().flatten().map(|name| &*self.graph.names[*name as usize])
    }
}

impl<'m> SetLookup<'m> {
    /// The name that this one nearly fits, if it fits no set of the file or of the registry. It is for a refusal's
    /// suggestion, and no lookup ever takes it for the name that was asked for.
    pub fn near(&self) -> Option<&'m str> {
        if self.definition.is_some() || self.occurs() {
            return None;
        }
        let (model, name) = (self.model, &*self.asked.text);
        let registered = || suggest(name, model.registry().names_in(model.release())).filter(|_| !self.is_pattern());
        suggest(name, model.set_names_in_file()).or_else(registered)
    }
}

impl<'m> PropertyLookup<'m> {
    /// The names of a set and a property that these nearly fit, if they fit none in the file or in the registry. It is
    /// for a refusal's suggestion, as [`SetLookup::near`] is.
    pub fn near(&self) -> Option<(&'m str, &'m str)> {
        if self.definition.is_some() {
            return None;
        }
        let (model, asked) = (self.model, &*self.asked.text);
        let near_set = self.set.as_ref().and_then(SetLookup::near);
        let is_meant = |name: &str| match &self.set {
            Some(set) => near_set.map_or_else(|| set.rank_for(None, name, None).is_some(), |near| near == name),
            None => true,
        };
        let sets = model.graph.set_names().map(|id| (id, &*model.graph.names[id as usize])).filter(|it| is_meant(it.1));
        let mut pairs = Vec::new();
        for (id, set) in sets {
            pairs.extend(model.property_names(id).map(|name| (set, name)));
        }
        let registered = near_set.map_or_else(|| self.set.as_ref()?.definition, |near| model.definition(near));
        let in_file = pairs.iter().filter(|_| self.set.is_none() || self.is_pattern()).map(|it| it.0);
        let mut defining: Vec<_> = in_file.collect();
        defining.dedup();
        for set in defining.into_iter().filter_map(|name| model.definition(name)).chain(registered) {
            if near_set.is_none() && set.find_property(asked).is_some() {
                return None;
            }
            pairs.extend(set.properties().iter().map(PropertyDefinition::name).map(|name| (set.name(), name)));
        }
        match pairs.iter().find(|(_, name)| self.asked.rank(name).is_some()) {
            Some(fitting) => near_set.map(|_| *fitting),
            None => {
                let near = suggest(asked, pairs.iter().map(|(_, name)| *name))?;
                pairs.into_iter().find(|(_, name)| *name == near)
            }
        }
    }
}
