//! Joins objects to their sets, types, containers and wholes, and properties to their tables.

use std::ops::Range;

use psets_core::entity::{Entity, IfcMetric, IfcTable};

use super::parse::Parsed;
use super::{Attachment, Graph, Loss, Node, Object, ObjectId};
use crate::record::{Record, Records};
use crate::schema::{Form, Link, Role};
use crate::step::Token;
use crate::step::index::Slot;
use crate::{Error, ErrorKind, limits, parallel};

/// A [`Relation`](super::parse::Relation) with the records at its ends.
struct Joining<'a> {
    link: Link,
    overrides: bool,
    record: Slot,
    relating: &'a [Slot],
    related: &'a [Slot],
}

fn relations<'a>(parsed: &'a [Parsed<'_>]) -> impl Iterator<Item = Joining<'a>> {
    parsed.iter().flat_map(|parsed| {
        let ends = |range: &Range<u32>| &parsed.ends[range.start as usize..range.end as usize];
        parsed.relations.iter().map(move |relation| Joining {
            link: relation.link,
            overrides: relation.overrides,
            record: relation.record,
            relating: ends(&relation.relating),
            related: ends(&relation.related),
        })
    })
}

pub(super) fn link(graph: &mut Graph, records: &Records, parsed: &[Parsed<'_>]) -> Result<(), Error> {
    find_objects(graph, records, parsed);
    attach_sets(graph, records, parsed)?;
    for Joining { link, overrides, record, relating, related } in relations(parsed) {
        let record = records.at(record);
        match (link, relating) {
            (Link::Set, _) if overrides => note_overrides(graph, record, related),
            (Link::Set, _) => {}
            (Link::Constraint, [constraint, ..]) => attach_table(graph, records.at(*constraint), related),
            (_, [relating, ..]) => related.iter().for_each(|related| join(graph, link, record, *relating, *related)),
            (_, []) => {}
        }
    }
    graph.further_ties.sort_unstable();
    graph.further_ties.dedup();
    merge_types(graph, records)
}

fn merge_types(graph: &mut Graph, records: &Records) -> Result<(), Error> {
    let mut typed: Vec<_> = graph.further_ties.iter().filter(|it| it.1 == Link::Type).map(|it| it.0).collect();
    typed.dedup();
    let mut pairs = 0;
    for id in typed {
        let record = records.at(graph.objects[id as usize].slot);
        let mut merged: Vec<_> = graph.ties(id, Link::Type).flat_map(|it| graph.attachments(it)).copied().collect();
        pairs += merged.len();
        if pairs > limits::SET_PAIRS {
            return Err(too_many_pairs(record));
        }
        merged.sort_unstable();
        graph.of_several_types.insert(id, merged);
        graph.warn(|_| record.unreadable(format_args!("{record} has several types, and inherits from each")));
    }
    Ok(())
}

fn too_many_pairs(record: Record<'_>) -> Error {
    let limit = limits::SET_PAIRS;
    record.error(
        ErrorKind::Limit,
        format_args!("lists of sets make more than the limit of {limit} pairs of object and set"),
    )
}

fn find_objects(graph: &mut Graph, records: &Records, parsed: &[Parsed<'_>]) {
    let mut slots: Vec<Slot> = parsed.iter().flat_map(|parsed| &parsed.objects).copied().collect();
    // Profiles and unknown entities have not been parsed. Those that hold a set are needed after all.
    let mut late = Vec::new();
    parsed.iter().for_each(|parsed| late.extend_from_slice(&parsed.unparsed_holders));
    if !late.is_empty() {
        late.sort_unstable();
        late.dedup();
        for error in late.iter().filter_map(|slot| records.at(*slot).check_syntax().err()) {
            graph.warn(|_| error);
        }
        slots.extend(late);
        slots.sort();
        slots.dedup();
    }
    graph.objects.reserve_exact(slots.len());
    for slot in slots {
        *graph.node_mut(slot) = Node::Object(graph.objects.len() as ObjectId);
        graph.objects.push(Object { slot, sets_end: 0, ties: [None; 4], has_further_ties: false });
    }
}

fn object(graph: &Graph, slot: Slot) -> Option<usize> {
    if let Node::Object(id) = graph.node(slot) { Some(id as usize) } else { None }
}

/// Gives each object its attachments. Each thread goes through all relations for its share of the objects.
fn attach_sets(graph: &mut Graph, records: &Records, parsed: &[Parsed<'_>]) -> Result<(), Error> {
    let mut pairs = 0usize;
    for Joining { link, record, relating: sets, related: holders, .. } in relations(parsed) {
        if link == Link::Set && sets.len() > 1 && holders.len() > 1 {
            pairs = pairs.saturating_add(sets.len().saturating_mul(holders.len()));
            if pairs > limits::SET_PAIRS {
                return Err(too_many_pairs(records.at(record)));
            }
        }
    }
    let mut objects = std::mem::take(&mut graph.objects);
    let size = objects.len().div_ceil(parallel::threads()).max(1);
    parallel::each(objects.chunks_mut(size), |share| {
        each_holder(share, graph, parsed, |object, relation| object.sets_end += relation.relating.len() as u32);
    });
    // Each object's `sets_end` starts where its range does.
    let mut total = 0;
    for object in &mut objects {
        total += std::mem::replace(&mut object.sets_end, total);
    }
    let mut attachments = vec![Attachment::default(); total as usize];
    let (mut shares, mut rest) = (Vec::new(), &mut attachments[..]);
    for share in objects.chunks_mut(size).rev() {
        let own;
        (rest, own) = rest.split_at_mut(share[0].sets_end as usize);
        shares.push((share, own));
    }
    parallel::each(shares, |(share, own)| fill(share, own, graph, parsed));
    (graph.objects, graph.attachments) = (objects, attachments);
    Ok(())
}

/// Visits each of these objects, which follow one another, with each relation that gives it sets.
fn each_holder(
    objects: &mut [Object],
    graph: &Graph,
    parsed: &[Parsed<'_>],
    mut visit: impl FnMut(&mut Object, &Joining<'_>),
) {
    let slots = objects[0].slot..=objects[objects.len() - 1].slot;
    let first = object(graph, objects[0].slot).unwrap_or_default();
    relations(parsed).filter(|relation| relation.link == Link::Set).for_each(|relation| {
        for holder in relation.related.iter().filter(|holder| slots.contains(holder)) {
            object(graph, *holder).into_iter().for_each(|id| visit(&mut objects[id - first], &relation));
        }
    });
}

/// Fills the part of the attachments that belongs to these objects.
fn fill(objects: &mut [Object], attachments: &mut [Attachment], graph: &Graph, parsed: &[Parsed<'_>]) {
    let first = objects[0].sets_end;
    each_holder(objects, graph, parsed, |object, relation| {
        for &set in relation.relating {
            attachments[(object.sets_end - first) as usize] =
                Attachment { name: graph.name(set), set, through: relation.record };
            object.sets_end += 1;
        }
    });
    let mut start = 0;
    for end in objects.iter().map(|object| (object.sets_end - first) as usize) {
        attachments[start..end].sort_unstable();
        start = end;
    }
}

fn note_overrides(graph: &mut Graph, through: Record<'_>, holders: &[Slot]) {
    let mut overrides = Vec::new();
    for token in through.named("OverridingProperties").into_iter().flat_map(Token::items) {
        match through.follow(token, "a property", |it| matches!(it.class().role, Role::Property(_))) {
            Ok(property) => overrides.push(property.slot),
            Err(error) => {
                // Without its override, a property of the set would pass for the element's value.
                graph.unread.records.entry(through.slot).or_insert(Loss::WrongSort(token.reference(), "a property"));
                graph.unread.relationships.extend(holders.iter().map(|holder| (*holder, through.slot)));
                graph.warn(|_| error);
            }
        }
    }
    graph.overrides.insert(through.slot, overrides);
}

fn join(graph: &mut Graph, link: Link, through: Record<'_>, relating: Slot, related: Slot) {
    let (Some(relating_id), Some(related_id)) = (object(graph, relating), object(graph, related)) else { return };
    let (id, object) = (relating_id as ObjectId, &mut graph.objects[related_id]);
    if relating == related {
        let related = through.records.at(related);
        graph.warn(|_| through.unreadable(format_args!("{through} is cyclic: it relates {related} to itself")));
    } else if *object.ties[link as usize].get_or_insert(id) != id {
        object.has_further_ties = true;
        graph.further_ties.push((related_id as ObjectId, link, id));
    }
}

fn attach_table(graph: &mut Graph, constraint: Record<'_>, constrained: &[Slot]) {
    let records = constraint.records;
    let data_value = constraint.is_a(IfcMetric::TYPE).then(|| constraint.named("DataValue").ok()?.reference());
    let Some(id) = data_value.flatten() else { return };
    let table = match records.get(id) {
        Some(table) if table.is_a(IfcTable::TYPE) => Ok(table.slot),
        Some(_) => return,
        None => Err(constraint.bad_reference(Some(id), "a table")),
    };
    let tables = constrained.iter().filter(|slot| records.at(**slot).class().role == Role::Property(Form::Table));
    graph.tables.extend(tables.map(|slot| (*slot, table.clone())));
}
