//! From records to a graph of objects, sets and properties.
//!
//! `parse` reads the records in parallel, some blocks of slots to a task. `link` then joins objects to their sets, types
//! and containers, and `complex` finds the complex properties that cannot be expanded. Names are kept once, in sorted
//! order, so that merging sets compares integers.

mod complex;
mod hierarchy;
mod link;
mod parse;
mod unread;

use std::sync::OnceLock;

use foldhash::HashMap;
use psets_core::measure::DataType;

pub(crate) use self::complex::Unexpandable;
use self::parse::Parsed;
pub(crate) use self::parse::guess_role;
pub(crate) use self::unread::{Loss, Unread};
use crate::record::Records;
use crate::schema::Link;
use crate::step::index::Slot;
use crate::step::{Number, Token, text};
use crate::{Error, ErrorKind, limits, parallel};

/// Slots in a [`Block`]. A small one fits into the memory that reading the pieces has freed.
const BLOCK: usize = 1 << 10;

/// Each task learns the names anew. But with more blocks, its lists no longer fit into memory that has been freed.
const BLOCKS_IN_TASK: usize = 16;

/// A position in [`Graph::names`].
pub(crate) type NameId = u32;

/// A position in [`Graph::objects`].
pub(crate) type ObjectId = u32;

/// What is kept of a record.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Other,
    Object(ObjectId),
    /// A set or a complex property, with its range of [`Block::members`].
    Group {
        name: NameId,
        start: u32,
        end: u32,
    },
    /// A set that keeps its values in attributes, with a bit for each that is not null.
    Attributes {
        name: NameId,
        present: u64,
    },
    /// A single value or a quantity without a unit of its own, which nearly all properties are.
    Simple {
        name: NameId,
        quantity: bool,
        data_type: Option<DataType>,
        packed: Packed,
        bits: u64,
    },
    /// Any other property. Its record is parsed again for its value.
    Property {
        name: NameId,
    },
}

const _: () = assert!(size_of::<Node>() == 16);

/// How to take the bits of a [`Node::Simple`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Packed {
    Null,
    Real,
    Integer,
    /// The offset of the string's content in the file, then its length in the low [`Packed::LENGTH_BITS`].
    Text,
    Boolean,
    Unknown,
}

impl Packed {
    const LENGTH_BITS: u32 = limits::RECORD_BYTES.ilog2();

    #[inline]
    pub(crate) fn text(bits: u64) -> std::ops::Range<usize> {
        let start = (bits >> Self::LENGTH_BITS) as usize;
        start..start + (bits % (1 << Self::LENGTH_BITS)) as usize
    }

    #[inline(always)]
    fn new(file: &[u8], token: Token<'_>) -> Option<(Self, u64)> {
        Some(match token {
            Token::Null => (Self::Null, 0),
            // Whether such a break is text depends on the whole file: see `Records::closing_break`.
            Token::Text([.., b'\n' | b'\r']) => return None,
            Token::Text(raw) => {
                let offset = raw.as_ptr().addr() - file.as_ptr().addr();
                (Self::Text, (offset as u64) << Self::LENGTH_BITS | raw.len() as u64)
            }
            Token::Enumeration([item @ (b'T' | b'F')]) => (Self::Boolean, u64::from(*item == b'T')),
            Token::Enumeration(b"U") => (Self::Unknown, 0),
            _ => match token.number()? {
                Number::Real(real) => (Self::Real, real.to_bits()),
                Number::Integer(integer) => (Self::Integer, integer.cast_unsigned()),
            },
        })
    }
}

impl Node {
    fn name_mut(&mut self) -> Option<&mut NameId> {
        match self {
            Self::Other | Self::Object(_) => None,
            Self::Group { name, .. } | Self::Attributes { name, .. } => Some(name),
            Self::Simple { name, .. } | Self::Property { name } => Some(name),
        }
    }
}

#[derive(Default)]
struct Block {
    nodes: Vec<Node>,
    members: Vec<Slot>,
}

/// An occurrence, a type, a context, a material or a profile.
pub(crate) struct Object {
    pub(crate) slot: Slot,
    /// Where its range of [`Graph::attachments`] ends. It starts where that of the object before it ends.
    sets_end: u32,
    /// By [`Link`]: its first type, container, whole and seat.
    ties: [Option<ObjectId>; 4],
    /// Whether it has more of one sort, in [`Graph::further_ties`].
    has_further_ties: bool,
}

/// A set that an object holds itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Attachment {
    pub(crate) name: NameId,
    pub(crate) set: Slot,
    /// The record that joins them: an `IfcRelDefinesByProperties`, the type object, or a material's or profile's set.
    pub(crate) through: Slot,
}

#[derive(Default)]
pub(crate) struct Graph {
    blocks: Vec<Block>,
    /// Every name of a set or a property, sorted.
    pub(crate) names: Vec<Box<str>>,
    set_names: OnceLock<Vec<NameId>>,
    /// In the order of their ids.
    pub(crate) objects: Vec<Object>,
    attachments: Vec<Attachment>,
    /// Sorted.
    further_ties: Vec<(ObjectId, Link, ObjectId)>,
    /// For an object with several types: the attachments of them all.
    of_several_types: HashMap<ObjectId, Vec<Attachment>>,
    /// The properties that an `IfcRelOverridesProperties` puts in place of those of its set.
    pub(crate) overrides: HashMap<Slot, Vec<Slot>>,
    pub(crate) unread: Unread,
    pub(crate) units: Vec<Slot>,
    /// The `IfcTable` that a constraint attaches to a property.
    pub(crate) tables: HashMap<Slot, Result<Slot, Error>>,
    pub(crate) unexpandable: HashMap<Slot, Unexpandable>,
    pub(crate) warnings: Vec<Error>,
    warnings_dropped: usize,
}

impl Graph {
    pub(crate) fn new(records: &Records) -> Result<Self, Error> {
        let count = records.index.entries.len().div_ceil(BLOCK);
        let parse = |task: usize| parse::parse(records, task * BLOCKS_IN_TASK..count.min((task + 1) * BLOCKS_IN_TASK));
        // Collected whole, so that the error is the first one and not the one that a thread met first.
        let mut parsed =
            parallel::each(0..count.div_ceil(BLOCKS_IN_TASK), parse).into_iter().collect::<Result<Vec<_>, _>>()?;

        let mut graph = Self { names: merge_names(records, &mut parsed), ..Self::default() };
        parsed.iter_mut().for_each(|parsed| graph.blocks.append(&mut parsed.blocks));
        graph.units = parsed.iter().flat_map(|parsed| &parsed.units).copied().collect();
        graph.note_losses(records, &parsed);
        link::link(&mut graph, records, &parsed)?;
        hierarchy::warn_of_endless_chains(&mut graph, records);
        graph.unexpandable = complex::unexpandable(&graph, parsed.iter().flat_map(|parsed| &parsed.complex));
        if graph.warnings_dropped > 0 {
            let more = Error::new(ErrorKind::Limit, format_args!("{} more warnings", graph.warnings_dropped));
            graph.warnings.push(records.placed(more));
        }
        Ok(graph)
    }

    fn warn(&mut self, warning: impl FnOnce(&Self) -> Error) {
        if self.warnings.len() < limits::WARNINGS {
            self.warnings.push(warning(self));
        } else {
            self.warnings_dropped += 1;
        }
    }

    /// An object's types, containers, wholes or seats. A sound file has at most one of each.
    #[inline]
    pub(crate) fn ties(&self, id: ObjectId, link: Link) -> impl Iterator<Item = ObjectId> + Clone {
        let object = self.objects.get(id as usize);
        let all = if object.is_some_and(|it| it.has_further_ties) { &self.further_ties[..] } else { &[] };
        let further = all[all.partition_point(|it| (it.0, it.1) < (id, link))..].iter();
        let further = further.take_while(move |it| (it.0, it.1) == (id, link)).map(|it| it.2);
        object.and_then(|it| it.ties[link as usize]).into_iter().chain(further)
    }

    /// What an object takes its place from if it has no container: its wholes, or else its seats.
    pub(crate) fn carriers(&self, id: ObjectId) -> impl Iterator<Item = ObjectId> + Clone {
        self.ties(id, if self.ties(id, Link::Whole).next().is_some() { Link::Whole } else { Link::Seat })
    }

    /// The sets that an object has from its types, by name and then by id.
    #[inline]
    pub(crate) fn inherited(&self, id: ObjectId) -> &[Attachment] {
        let Some(object) = self.objects.get(id as usize) else { return &[] };
        match object.has_further_ties.then(|| self.of_several_types.get(&id)).flatten() {
            Some(merged) => merged,
            None => object.ties[Link::Type as usize].map_or(&[], |only| self.attachments(only)),
        }
    }

    /// How many ties are not an object's first of their sort.
    pub(crate) fn further_tie_count(&self) -> usize {
        self.further_ties.len()
    }

    #[inline]
    pub(crate) fn node(&self, slot: Slot) -> Node {
        self.blocks[slot as usize / BLOCK].nodes[slot as usize % BLOCK]
    }

    fn node_mut(&mut self, slot: Slot) -> &mut Node {
        &mut self.blocks[slot as usize / BLOCK].nodes[slot as usize % BLOCK]
    }

    /// The name of a set or a property.
    #[inline]
    pub(crate) fn name(&self, slot: Slot) -> NameId {
        self.node(slot).name_mut().map_or(0, |name| *name)
    }

    pub(crate) fn name_id(&self, name: &str) -> Option<NameId> {
        self.names.binary_search_by(|known| (**known).cmp(name)).ok().map(|id| id as NameId)
    }

    /// The names of the sets that objects hold, each once.
    pub(crate) fn set_names(&self) -> impl Iterator<Item = NameId> {
        let names = self.set_names.get_or_init(|| {
            let mut is_set = vec![false; self.names.len()];
            self.attachments.iter().for_each(|attachment| is_set[attachment.name as usize] = true);
            (0..self.names.len() as NameId).filter(|name| is_set[*name as usize]).collect()
        });
        names.iter().copied()
    }

    /// The properties of a set or the parts of a complex property, as listed, less the dangling ones.
    #[inline]
    pub(crate) fn members(&self, slot: Slot) -> &[Slot] {
        match self.node(slot) {
            Node::Group { start, end, .. } => &self.blocks[slot as usize / BLOCK].members[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The members of all sets and complex properties, with repeats.
    pub(crate) fn all_members(&self) -> impl Iterator<Item = Slot> {
        self.blocks.iter().flat_map(|block| &block.members).copied()
    }

    /// Those of an object's [`attachments`](Self::attachments) that do not come before this set's.
    pub(crate) fn attachments_from(&self, object: ObjectId, set: Slot) -> &[Attachment] {
        let all = self.attachments(object);
        &all[all.partition_point(|it| (it.name, it.set) < (self.name(set), set))..]
    }

    /// The sets that an object holds itself, by name and then by id.
    #[inline]
    pub(crate) fn attachments(&self, object: ObjectId) -> &[Attachment] {
        let Some(Object { sets_end, .. }) = self.objects.get(object as usize) else { return &[] };
        let start = object.checked_sub(1).map_or(0, |before| self.objects[before as usize].sets_end);
        &self.attachments[start as usize..*sets_end as usize]
    }
}

/// The sorted names of all tasks, and those of the attributes that are read as properties. Renumbers the nodes to suit.
fn merge_names(records: &Records, parsed: &mut [Parsed<'_>]) -> Vec<Box<str>> {
    let attributes = crate::schema::classes(records.release).iter().flat_map(|class| class.values);
    let mut ids: HashMap<&[u8], NameId> = attributes.map(|attribute| (attribute.name().as_bytes(), 0)).collect();
    ids.extend(parsed.iter().flat_map(|parsed| &parsed.names).map(|raw| (*raw, 0)));
    let mut sorted: Vec<_> = ids.iter_mut().map(|(raw, id)| (text::decode(raw), id)).collect();
    parallel::sort(&mut sorted);

    let mut names: Vec<Box<str>> = Vec::with_capacity(sorted.len());
    for (name, id) in sorted {
        // One name can have several spellings.
        if names.last().is_none_or(|last| **last != *name) {
            names.push(name.into());
        }
        *id = names.len() as NameId - 1;
    }
    parallel::each(parsed, |parsed| {
        let merged: Vec<_> = std::mem::take(&mut parsed.names).iter().map(|raw| ids[raw]).collect();
        for block in &mut parsed.blocks {
            block.nodes.iter_mut().filter_map(Node::name_mut).for_each(|name| *name = merged[*name as usize]);
        }
    });
    names
}
