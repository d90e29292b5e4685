//! An index of the properties of an element that has very many, so that asking for each of them is not quadratic.

use std::sync::OnceLock;

use foldhash::HashMap;

use super::key;
use super::registered::names_of;
use crate::load::{Attachment, NameId, ObjectId};
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Element, Model, Property, Source};

/// With fewer sets and properties than this, going through them is as quick.
const WIDE: usize = 512;

#[derive(Default)]
pub(crate) struct WideHolders(OnceLock<HashMap<ObjectId, OnceLock<ByName>>>);

/// By the keys of a set's and a property's name, and by that of the property's alone.
type ByName = HashMap<(Option<String>, String), Vec<(Attachment, Slot, NameId, Option<u8>)>>;

#[derive(Clone, Copy)]
pub(crate) struct WideIndex<'m> {
    model: &'m Model,
    source: Source,
    by_name: &'m ByName,
}

impl<'m> WideIndex<'m> {
    /// The properties that these names may mean, in the order of their sets.
    pub(crate) fn get(
        self,
        set: Option<&str>,
        property: &str,
    ) -> impl Iterator<Item = (Set<'m>, Property<'m>)> + use<'m> {
        let found = self.by_name.get(&(set.map(key), key(property))).into_iter().flatten();
        found.map(move |&(attachment, slot, name, attribute)| {
            let set = Set { model: self.model, attachment, source: self.source };
            (set, set.property(slot, name, attribute))
        })
    }
}

impl<'m> Element<'m> {
    /// The index of the element's own or inherited properties, if it has so many.
    pub(crate) fn wide_index(self, source: Source) -> Option<WideIndex<'m>> {
        let (model, graph) = (self.model, &self.model.graph);
        let holders = model.registered.wide.0.get_or_init(|| {
            let size = |id| graph.attachments(id).iter().map(|it| 1 + graph.members(it.set).len()).sum::<usize>();
            (0..graph.objects.len() as ObjectId)
                .filter(|id| size(*id) >= WIDE)
                .map(|id| (id, OnceLock::new()))
                .collect()
        });
        if holders.is_empty() {
            return None;
        }
        let holder = if source == Source::Own { self } else { self.type_object()? };
        Some(WideIndex { model, source, by_name: holders.get(&holder.index)?.get_or_init(|| by_name(holder)) })
    }
}

fn by_name(holder: Element<'_>) -> ByName {
    let mut index = ByName::default();
    for set in holder.own_sets() {
        for property in set.members() {
            let renamed = holder.model.renamed_property(set.attachment.name, property.name());
            let mut keys: Vec<_> =
                renamed.into_iter().flat_map(|it| names_of(it.1)).chain([property.name()]).map(key).collect();
            keys.sort_unstable();
            keys.dedup();
            for key in keys.into_iter().flat_map(|name| [(Some(key(set.name())), name.clone()), (None, name)]) {
                index.entry(key).or_default().push((set.attachment, property.slot, property.name, property.attribute));
            }
        }
    }
    index
}
