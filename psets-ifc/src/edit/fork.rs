//! The versions that each changed set is split into: one for each different draft that its holders have of it.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::draft::Draft;
use crate::Model;
use crate::load::ObjectId;
use crate::record::Record;
use crate::step::index::Slot;

/// By set, and then by the element that holds it. A set that nothing holds has its draft under `None`.
pub(super) type DraftsBySet<'a, 'm> = BTreeMap<Slot, BTreeMap<Option<ObjectId>, Draft<'a, 'm>>>;

/// A set of the file, and what it becomes.
pub(super) struct Fork<'a, 'm> {
    pub(super) set: Record<'m>,
    pub(super) versions: Vec<Version<'a, 'm>>,
    /// The elements that are left with nothing of it.
    pub(super) emptied: Vec<ObjectId>,
    /// Whether every element that holds it has a draft of it, so that nothing uses the original any more.
    pub(super) retired: bool,
}

pub(super) struct Version<'a, 'm> {
    pub(super) draft: Draft<'a, 'm>,
    pub(super) holders: Vec<ObjectId>,
}

impl<'a, 'm> Fork<'a, 'm> {
    #[allow(clippy::mutable_key_type, reason = "a draft is hashed by its records, and not by the model's caches")]
    fn new(model: &'m Model, slot: Slot, drafts: BTreeMap<Option<ObjectId>, Draft<'a, 'm>>, holders: u32) -> Self {
        let retired = drafts.keys().flatten().count() == holders as usize;
        let mut alike: HashMap<Draft<'a, 'm>, Vec<ObjectId>> = HashMap::default();
        drafts.into_iter().for_each(|(holder, draft)| alike.entry(draft).or_default().extend(holder));
        let all = alike.into_iter().map(|(draft, holders)| Version { draft, holders });
        let (mut versions, emptied): (Vec<_>, Vec<_>) = all.partition(|version| version.draft.has_content(model, slot));
        versions.sort_unstable_by_key(|version| version.holders.first().copied());
        let emptied = emptied.into_iter().flat_map(|version| version.holders).collect();
        Self { set: model.records.at(slot), versions, emptied, retired }
    }

    /// Whether the first version is written over the set's own record.
    pub(super) fn is_taken_over(&self) -> bool {
        self.retired && !self.versions.is_empty()
    }
}

/// By slot, how many elements hold each set.
pub(super) fn holder_counts(model: &Model) -> Vec<u32> {
    let mut holders = vec![0; model.records.index.entries.len()];
    for object in 0..model.graph.objects.len() as ObjectId {
        let sets = model.graph.attachments(object).chunk_by(|a, b| a.set == b.set);
        sets.for_each(|same| holders[same[0].set as usize] += 1);
    }
    holders
}

pub(super) fn forks<'a, 'm>(model: &'m Model, drafts: DraftsBySet<'a, 'm>) -> Vec<Fork<'a, 'm>> {
    let holders = holder_counts(model);
    drafts.into_iter().map(|(slot, drafts)| Fork::new(model, slot, drafts, holders[slot as usize])).collect()
}
