//! Finds the objects whose containers or wholes never come to an end.

use super::{Graph, ObjectId};
use crate::limits;
use crate::record::Records;
use crate::schema::Link;

/// Warns of each cycle, and of each chain at the object where it gets too deep.
pub(super) fn warn_of_endless_chains(graph: &mut Graph, records: &Records) {
    let mut faults =
        endless(graph.objects.len(), |id| graph.ties(id, Link::Container).chain(graph.carriers(id)).next());
    faults.extend(endless(graph.objects.len(), |id| graph.carriers(id).next()));
    faults.sort_unstable();
    faults.dedup();
    for (object, fault) in faults {
        let (record, limit) = (records.at(graph.objects[object as usize].slot), limits::LEVELS);
        graph.warn(|_| match fault {
            Fault::Cyclic => record.unreadable(format_args!(
                "the relationships are cyclic: {record} is a part of itself, or is contained in itself"
            )),
            Fault::Deep => record.unreadable(format_args!(
                "{record} is nested deeper than the limit of {limit} levels, so its place may not be found"
            )),
        });
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    Cyclic,
    Deep,
}

fn endless(count: usize, outer: impl Fn(ObjectId) -> Option<ObjectId>) -> Vec<(ObjectId, Fault)> {
    const UNSEEN: u32 = 0;
    const ON_PATH: u32 = u32::MAX;
    // For the others: how many objects the chain has, from this one outwards.
    let mut lengths = vec![UNSEEN; count];
    let (mut faults, mut path) = (Vec::new(), Vec::new());
    for start in 0..count as ObjectId {
        let mut next = Some(start);
        while let Some(object) = next.filter(|object| lengths[*object as usize] == UNSEEN) {
            lengths[object as usize] = ON_PATH;
            path.push(object);
            next = outer(object);
        }
        let mut length = next.map_or(0, |known| lengths[known as usize]);
        if length == ON_PATH {
            faults.extend(next.map(|object| (object, Fault::Cyclic)));
            length = 0;
        }
        for object in path.drain(..).rev() {
            length += 1;
            lengths[object as usize] = length;
            faults.extend((length as usize == limits::LEVELS + 1).then_some((object, Fault::Deep)));
        }
    }
    faults
}
