//! Joins objects to their sets, types, containers and wholes, and properties to their tables.

use std::ops::Range;

use psets_core::entity::{Entity, IfcMetric, IfcRelOverridesProperties, IfcTable};

use super::parse::Parsed;
use super::{Attachment, Graph, Node, Object, ObjectId};
use crate::record::{Record, Records};
use crate::schema::{Form, Link, Role};
use crate::step::index::Slot;
use crate::{Error, ErrorKind, limits};

/// A [`Relation`](super::parse::Relation) with the records at its ends.
struct Joining<'a> {
    link: Link,
    record: Slot,
    relating: &'a [Slot],
    related: &'a [Slot],
}

fn relations<'a>(parsed: &'a [Parsed<'_>]) -> impl Iterator<Item = Joining<'a>> {
    parsed.iter().flat_map(|parsed| {
        let ends = |range: &Range<u32>| &parsed.ends[range.start as usize..range.end as usize];
        parsed.relations.iter().map(move |relation| Joining {
            link: relation.link,
            record: relation.record,
            relating: ends(&relation.relating),
            related: ends(&relation.related),
        })
    })
}

pub(super) fn link(graph: &mut Graph, records: &Records, parsed: &[Parsed<'_>]) -> Result<(), Error> {
    find_objects(graph, records, parsed);
    count_sets(graph, records, parsed)?;
    for Joining { link, record, relating, related } in relations(parsed) {
        let record = records.at(record);
        match (link, relating) {
            (Link::Set, _) => attach(graph, record, relating, related),
            (Link::Constraint, [constraint, ..]) => attach_table(graph, records.at(*constraint), related),
            (_, [relating, ..]) => related.iter().for_each(|related| join(graph, link, record, *relating, *related)),
            (_, []) => {}
        }
    }
    let mut start = 0;
    for object in &graph.objects {
        graph.attachments[start..object.sets_end as usize].sort_unstable();
        start = object.sets_end as usize;
    }
    Ok(())
}

fn find_objects(graph: &mut Graph, records: &Records, parsed: &[Parsed<'_>]) {
    let mut slots: Vec<Slot> = parsed.iter().flat_map(|parsed| &parsed.objects).copied().collect();
    // Profiles and unknown entities have not been parsed. Those that hold a set are needed after all.
    let holders = relations(parsed).filter(|relation| relation.link == Link::Set).flat_map(|relation| relation.related);
    let unparsed = |slot: &&Slot| matches!(records.at(**slot).class().role, Role::Profile | Role::Unknown);
    let mut late: Vec<Slot> = holders.filter(unparsed).copied().collect();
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
        graph.objects.push(Object { slot, sets_end: 0, type_object: None, container: None, carrier: None });
    }
}

fn object(graph: &Graph, slot: Slot) -> Option<usize> {
    if let Node::Object(id) = graph.node(slot) { Some(id as usize) } else { None }
}

/// Makes room for the attachments, and leaves each object's `sets_end` at the start of its range.
fn count_sets(graph: &mut Graph, records: &Records, parsed: &[Parsed<'_>]) -> Result<(), Error> {
    let mut pairs = 0usize;
    for relation in relations(parsed).filter(|relation| relation.link == Link::Set) {
        let Joining { record, relating: sets, related: holders, .. } = relation;
        if sets.len() > 1 && holders.len() > 1 {
            pairs = pairs.saturating_add(sets.len().saturating_mul(holders.len()));
            if pairs > limits::SET_PAIRS {
                let limit = limits::SET_PAIRS;
                let message = format_args!("lists of sets make more than the limit of {limit} pairs of object and set");
                return Err(records.at(record).error(ErrorKind::Limit, message));
            }
        }
        for holder in holders {
            if let Some(holder) = object(graph, *holder) {
                graph.objects[holder].sets_end += sets.len() as u32;
            }
        }
    }
    let mut total = 0;
    for object in &mut graph.objects {
        total += std::mem::replace(&mut object.sets_end, total);
    }
    graph.attachments = vec![Attachment::default(); total as usize];
    Ok(())
}

fn attach(graph: &mut Graph, through: Record<'_>, sets: &[Slot], holders: &[Slot]) {
    if through.class().entity == Some(IfcRelOverridesProperties::TYPE) {
        graph.warn(|_| through.unreadable(format_args!("{through} gives its set, but its overrides are not applied")));
    }
    for &set in sets {
        let attachment = Attachment { name: graph.name(set), set, through: through.slot };
        for holder in holders {
            if let Some(holder) = object(graph, *holder) {
                let end = &mut graph.objects[holder].sets_end;
                graph.attachments[*end as usize] = attachment;
                *end += 1;
            }
        }
    }
}

fn join(graph: &mut Graph, link: Link, through: Record<'_>, relating: Slot, related: Slot) {
    let (Some(relating_id), Some(related_id)) = (object(graph, relating), object(graph, related)) else { return };
    let (id, object) = (relating_id as ObjectId, &mut graph.objects[related_id]);
    match link {
        _ if relating == related => {
            let related = through.records.at(related);
            graph.warn(|_| through.unreadable(format_args!("{through} is cyclic: it relates {related} to itself")));
        }
        Link::Type => {
            if object.type_object.replace(id).is_some_and(|earlier| earlier != id) {
                let (related, relating) = (through.records.at(related), through.records.at(relating));
                graph.warn(|_| {
                    through.unreadable(format_args!(
                        "{related} has several types; it inherits only from the last, {relating}"
                    ))
                });
            }
        }
        Link::Container => object.container = Some(id),
        Link::Whole => object.carrier = Some(id),
        _ => object.carrier = object.carrier.or(Some(id)),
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
