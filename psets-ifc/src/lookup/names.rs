//! The names that a file has at all, and the one that a name which fits nothing nearly fits.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use psets_core::{PropertyDefinition, suggest};

use super::{PropertyLookup, SetLookup, key};
use crate::load::{Attachment, NameId};
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Model, Source};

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
            let (graph, mut by_set) = (&self.graph, HashMap::<NameId, Vec<NameId>>::default());
            // By a property's name, the set that had it last. Most repeats end here.
            let mut last = vec![None; graph.names.len()];
            let mut add = |set: NameId, name: NameId| {
                if last[name as usize].replace(set) != Some(set) {
                    by_set.entry(set).or_default().push(name);
                }
            };
            // The ordinary sets are gone through in the order in which they lie in memory.
            let mut is_held = vec![false; self.records.index.entries.len()];
            for set in self.all_elements().flat_map(|element| element.own_sets()) {
                match set.overrides() {
                    [] => is_held[set.attachment.set as usize] = true,
                    _ => set.each_member(|member| add(set.attachment.name, member.name)),
                }
            }
            for slot in (0..is_held.len() as Slot).filter(|slot| is_held[*slot as usize]) {
                let attachment = Attachment { name: graph.name(slot), set: slot, through: slot };
                let set = Set { model: self, attachment, source: Source::Own };
                set.each_member(|member| add(attachment.name, member.name));
            }
            for names in by_set.values_mut() {
                names.sort_unstable();
                names.dedup();
            }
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
