//! The index of one kind of relationship, which can be walked both ways.

use std::sync::OnceLock;

use foldhash::HashMap;
use psets_core::entity::{Entity, IfcClassificationReference, IfcExternalReferenceRelationship};

use super::{Association, Relationship};
use crate::record::Record;
use crate::step::index::Slot;
use crate::step::{self, Token};
use crate::{Error, ErrorKind, limits};

/// One related record and the one that relates it: a part and its whole, or an element and its material.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) from: Slot,
    pub(crate) to: Slot,
    /// The relationship's record.
    pub(crate) through: Slot,
}

#[derive(Default)]
pub(crate) struct Edges {
    /// In the order of the relationships' ids, and within each as listed. A pair that is stated twice comes twice.
    listed: Vec<Edge>,
    by_from: OnceLock<Vec<Edge>>,
    by_to: OnceLock<Vec<Edge>>,
    /// The records that are mentioned by a relationship that cannot be read.
    pub(super) broken: HashMap<Slot, Error>,
    pub(super) warnings: Vec<Error>,
}

impl Edges {
    pub(super) fn new<'m>(records: impl Iterator<Item = (Record<'m>, &'static Relationship)>) -> Self {
        let mut edges = Self::default();
        for (record, relationship) in records {
            if let Err(error) = edges.add(record, relationship) {
                // Where the syntax is broken, it is not known which of the records are the related ones.
                for slot in mentioned(record) {
                    edges.broken.entry(slot).or_insert_with(|| error.clone());
                }
                edges.warn(|| error);
            }
        }
        edges
    }

    fn add(&mut self, record: Record<'_>, relationship: &Relationship) -> Result<(), Error> {
        let [relating, related] = record.all_named([relationship.relating, relationship.related])?;
        for (index, relating) in one_or_many(relating).enumerate() {
            if index == limits::NESTING && matches!(related, Token::List(_)) {
                return Err(
                    record.error(ErrorKind::Limit, format_args!("{record} has a list where it needs one record"))
                );
            }
            let to = record.follow(relating, relationship.relating, |_| true)?;
            // Documents and libraries are attached to materials in the same way.
            if relationship.entity == IfcExternalReferenceRelationship::TYPE
                && !to.is_a(IfcClassificationReference::TYPE)
            {
                continue;
            }
            // A virtual space boundary of IFC2X3 has no element.
            for token in
                one_or_many(related).filter(|_| !related.is_null() || relationship.association != Association::Bounding)
            {
                match token.reference().and_then(|id| record.records.get(id)) {
                    Some(from) => self.listed.push(Edge { from: from.slot, to: to.slot, through: record.slot }),
                    None => self.warn(|| record.bad_reference(token.reference(), relationship.related)),
                }
            }
        }
        Ok(())
    }

    fn warn(&mut self, warning: impl FnOnce() -> Error) {
        if self.warnings.len() < limits::WARNINGS {
            self.warnings.push(warning());
        }
    }

    /// Whether every relationship could be read.
    pub(crate) fn is_sound(&self) -> bool {
        self.broken.is_empty()
    }

    pub(crate) fn all(&self) -> &[Edge] {
        &self.listed
    }

    /// The edges from a record, each target once.
    pub(crate) fn from(&self, slot: Slot) -> &[Edge] {
        with_key(self.by_from.get_or_init(|| self.sorted(|edge| edge.from, |edge| edge.to)), slot, |edge| edge.from)
    }

    /// The edges to a record, each source once.
    pub(crate) fn to(&self, slot: Slot) -> &[Edge] {
        with_key(self.by_to.get_or_init(|| self.sorted(|edge| edge.to, |edge| edge.from)), slot, |edge| edge.to)
    }

    /// The records that edges lead to, each once.
    pub(super) fn targets(&self) -> impl Iterator<Item = Slot> {
        let mut seen = foldhash::HashSet::default();
        self.listed.iter().map(|edge| edge.to).filter(move |slot| seen.insert(*slot))
    }

    /// The edges by one end, in their order otherwise, and without those that repeat a pair.
    fn sorted(&self, end: impl Fn(&Edge) -> Slot, other_end: impl Fn(&Edge) -> Slot) -> Vec<Edge> {
        let mut sorted = self.listed.clone();
        sorted.sort_by_key(&end);
        let mut unique = Vec::with_capacity(sorted.len());
        for group in sorted.chunk_by(|a, b| end(a) == end(b)) {
            let mut seen = foldhash::HashSet::default();
            unique.extend(group.iter().filter(|edge| group.len() == 1 || seen.insert(other_end(edge))));
        }
        unique
    }
}

fn with_key(sorted: &[Edge], slot: Slot, key: impl Fn(&Edge) -> Slot) -> &[Edge] {
    let rest = &sorted[sorted.partition_point(|edge| key(edge) < slot)..];
    &rest[..rest.iter().take_while(|edge| key(edge) == slot).count()]
}

pub(super) fn mentioned(record: Record<'_>) -> impl Iterator<Item = Slot> {
    step::mentions(record.text()).filter_map(move |id| record.records.index.slot(id))
}

/// The items of a list, or else the token itself.
pub(super) fn one_or_many(token: Token<'_>) -> impl Iterator<Item = Token<'_>> {
    token.items().chain((!matches!(token, Token::List(_))).then_some(token))
}
