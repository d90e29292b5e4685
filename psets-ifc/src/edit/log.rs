//! The log of what an edit was asked to do to the sets of each element.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::ChangeValue;
use crate::step::index::Slot;
use crate::{Model, Property};

/// One request. A later one for the same set and key replaces it.
pub(super) struct Entry<'m> {
    pub(super) set: Target,
    pub(super) key: Key,
    pub(super) action: Action<'m>,
}

/// One of an element's own sets.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    Existing(Slot),
    New { name: Arc<str>, quantities: bool },
}

impl Target {
    pub(super) fn name<'a>(&'a self, model: &'a Model) -> &'a str {
        match self {
            Self::Existing(slot) => &model.graph.names[model.graph.name(*slot) as usize],
            Self::New { name, .. } => name,
        }
    }
}

/// The part of a set that an entry is about.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    /// All that the set has so far.
    All,
    /// A property that the set lists.
    Member(Slot),
    /// A property that is an attribute of the set's own record, by its position.
    Attribute(u8),
    /// A property that the set does not have yet, by its name.
    New(Arc<str>),
    /// A text of the set's own record, such as its name, by the attribute's name.
    Text(&'static str),
    /// What the set has to do with another of the element's sets.
    Lineage,
}

pub(super) enum Action<'m> {
    /// Takes back what was asked before.
    Keep,
    Drop,
    /// Drops the source of a move, unless any other entry, earlier or later, says what is to stand in its place.
    Vacate,
    Put(Box<NewProperty<'m>>),
    /// The value of a [`Key::Text`].
    Text(Arc<str>),
    /// A new set is this existing one under another name, provided that nothing is left in that.
    Succeed(Slot),
    /// What is left in an existing set goes to this other set of the same name.
    MergeInto(Slot),
}

/// A property that is to be written. Two are equal if they make the same record.
pub(super) struct NewProperty<'m> {
    pub(super) record: Encoded,
    pub(super) name: Arc<str>,
    pub(super) value: ChangeValue<'m>,
    /// The property that it is a copy, a new name or a repair of. It gets that one's links.
    pub(super) origin: Option<Property<'m>>,
    /// The type's property that it hides.
    pub(super) overrides: Option<Property<'m>>,
    pub(super) is_repair: bool,
}

impl NewProperty<'_> {
    /// The record of the [origin](Self::origin), unless that is an attribute of its set.
    pub(super) fn origin_slot(&self) -> Option<Slot> {
        self.origin.filter(|origin| origin.attribute.is_none()).map(|origin| origin.slot)
    }
}

impl PartialEq for NewProperty<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.record == other.record && self.origin_slot() == other.origin_slot()
    }
}

impl Eq for NewProperty<'_> {}

impl Hash for NewProperty<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.record, self.origin_slot()).hash(state);
    }
}

/// A property's record without its id, or the text of an attribute.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Encoded {
    /// It is empty if the origin's own record will do, as it stands.
    pub(super) body: Vec<u8>,
    pub(super) needs: Option<Box<Needs>>,
}

/// What a property stands on, beside its own record.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Needs {
    /// New records with their ids. Other properties may need the same ones.
    pub(super) records: Vec<(u64, Arc<[u8]>)>,
    /// Parts that the file has already.
    pub(super) parts: Vec<Slot>,
    /// The `IfcMetric` of a new table, to be attached once the property has its id.
    pub(super) metric: Option<u64>,
    /// Whether the table that is attached to the replaced property holds for this one too.
    pub(super) keeps_table: bool,
}
