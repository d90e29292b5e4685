//! What an edit has been asked so far, kept so that it can be taken back.

use std::collections::BTreeMap;

use super::Edit;

/// Entries by key, each key's in the order in which they were made. They are only ever appended, so cutting the journal
/// back undoes the latest.
pub(super) struct Journal<K, V> {
    pub(super) by_key: BTreeMap<K, Vec<V>>,
    order: Vec<K>,
}

impl<K, V> Default for Journal<K, V> {
    fn default() -> Self {
        Self { by_key: BTreeMap::new(), order: Vec::new() }
    }
}

impl<K: Ord + Copy, V> Journal<K, V> {
    pub(super) fn push(&mut self, key: K, entry: V) {
        // Most keys get only one entry.
        self.by_key.entry(key).or_insert_with(|| Vec::with_capacity(1)).push(entry);
        self.order.push(key);
    }

    pub(super) fn get(&self, key: K) -> &[V] {
        self.by_key.get(&key).map_or(&[], Vec::as_slice)
    }

    /// Each key's latest entry.
    pub(super) fn latest(&self) -> impl Iterator<Item = (K, &V)> {
        self.by_key.iter().filter_map(|(key, entries)| Some((*key, entries.last()?)))
    }

    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    fn truncate(&mut self, length: usize) {
        for key in self.order.drain(length.min(self.order.len())..) {
            let entries = self.by_key.entry(key).or_default();
            entries.pop();
            if entries.is_empty() {
                self.by_key.remove(&key);
            }
        }
    }
}

/// A state of an [`Edit`], to which it can be [rolled back](Edit::roll_back). Taking one copies nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    log: usize,
    unheld: usize,
    unattached: usize,
    strips: usize,
    attributes: usize,
    classifications: usize,
    materials: usize,
    storeys: usize,
    assigned: usize,
    watched: usize,
    admitted: usize,
    last_id: u64,
}

/// Several calls as one.
impl Edit<'_> {
    /// Makes all the changes of `steps`, or none if it fails. Transactions may be nested.
    ///
    /// ```
    /// use psets_core::PropertyType;
    /// use psets_core::measure::Label;
    ///
    /// let model = psets_ifc::Model::from_bytes(
    ///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
    ///      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North wall',$,$,$,$,$,$);
    ///      ENDSEC; END-ISO-10303-21;",
    /// )?;
    /// let (mut edit, wall) = (model.edit(), model.element_by_id(1).unwrap());
    /// let outcome = edit.transaction(|edit| {
    ///     edit.set_value(wall, "Notes", "Finish", &Label::from("Paint").to_value())?;
    ///     edit.set_value(wall, "Notes", "", &Label::from("Red").to_value())
    /// });
    /// assert!(outcome.is_err() && edit.changes().is_empty());
    /// # Ok::<(), psets_ifc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `steps`.
    pub fn transaction<T, E>(&mut self, steps: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let checkpoint = self.checkpoint();
        steps(self).inspect_err(|_| self.roll_back(checkpoint))
    }

    /// The edit's state as it is now.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            log: self.log.len(),
            unheld: self.stripped.unheld.len(),
            unattached: self.stripped.unattached.len(),
            strips: self.stripped.strips.len(),
            attributes: self.attributes.len(),
            classifications: self.classifications.len(),
            materials: self.materials.len(),
            storeys: self.storeys.len(),
            assigned: self.assigned.len(),
            watched: self.watched.len(),
            admitted: self.finder.admitted_count(),
            last_id: self.encoder.ids.last,
        }
    }

    /// Takes back every call since this edit gave the checkpoint. Checkpoints that it gave after that one are void.
    pub fn roll_back(&mut self, to: Checkpoint) {
        self.log.truncate(to.log);
        self.stripped.unheld.truncate(to.unheld);
        self.stripped.unattached.truncate(to.unattached);
        self.stripped.strips.truncate(to.strips);
        self.attributes.truncate(to.attributes);
        self.classifications.truncate(to.classifications);
        self.materials.truncate(to.materials);
        self.storeys.truncate(to.storeys);
        self.assigned.truncate(to.assigned);
        self.watched.truncate(to.watched);
        self.finder.forget_admitted_after(to.admitted);
        self.encoder.forget_ids_after(to.last_id);
    }
}
