//! GlobalIds that repeat or are malformed.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::FixedState;

use super::finding::{Code, Flaw};
use crate::record::Record;
use crate::step::Token;
use crate::step::index::Slot;
use crate::{Model, guid, parallel};

/// The bits of a record's GlobalId, if it has a valid one.
#[inline]
pub(crate) fn guid_bits(record: Record<'_>) -> Option<u128> {
    record.class().global_id?;
    // Nearly always it follows the first parenthesis at once, and then nothing needs parsing.
    let bytes = record.text();
    let after_keyword = bytes.iter().position(|byte| matches!(byte, b'(' | b'/')).map(|at| &bytes[at..]);
    if let Some([b'(', b'\'', rest @ ..]) = after_keyword
        && let Some((digits, [b'\'', b',', ..])) = rest.split_at_checked(22)
        && let Some(bits) = guid::decode_bytes(digits)
    {
        return Some(bits);
    }
    guid::decode(&token(record)?.text()?)
}

fn token(record: Record<'_>) -> Option<Token<'_>> {
    record.attribute(record.class().global_id?).ok()
}

/// What has been seen of the GlobalIds in some of the file's records.
#[derive(Default)]
pub(super) struct Guids {
    /// For each valid one, half a hash and then the record's slot. That sorts faster than the whole.
    keys: Vec<u64>,
    malformed: Vec<Slot>,
}

impl Guids {
    #[inline]
    pub(super) fn see(&mut self, record: Record<'_>) {
        // An unknown entity need not have a GlobalId at all.
        let class = record.class();
        if class.global_id.is_some() && class.entity.is_some() {
            match guid_bits(record) {
                Some(bits) => {
                    self.keys.push(FixedState::default().hash_one(bits) << Slot::BITS | u64::from(record.slot))
                }
                None => self.malformed.push(record.slot),
            }
        }
    }
}

/// The flaws in the order of their records. Of the records that share a GlobalId, all but the first have one.
pub(super) fn flaws<'a, 'm>(model: &'m Model, seen: impl Iterator<Item = &'a Guids> + Clone) -> Vec<Arc<Flaw<'m>>> {
    let records = &model.records;
    let mut flaws: Vec<_> =
        seen.clone().flat_map(|seen| &seen.malformed).filter_map(|slot| malformed(records.at(*slot))).collect();
    let mut keys = seen.map(|seen| &seen.keys[..]).collect::<Vec<_>>().concat();
    parallel::sort(&mut keys);
    for alike in keys.chunk_by(|a, b| a >> Slot::BITS == b >> Slot::BITS).filter(|alike| alike.len() > 1) {
        let mut first_with = foldhash::HashMap::default();
        for record in alike.iter().map(|key| records.at(*key as Slot)) {
            let Some(bits) = guid_bits(record) else { continue };
            let first = *first_with.entry(bits).or_insert(record);
            if first.slot != record.slot {
                let message = format!("{first} has the GlobalId {} too", guid::encode(bits));
                flaws.push(Arc::new(Flaw::of_record(Code::DuplicateGuid, record, message)));
            }
        }
    }
    flaws.sort_unstable_by_key(|flaw| flaw.at);
    flaws
}

/// A record that cannot be parsed has had its warning when the model was read.
fn malformed(record: Record<'_>) -> Option<Arc<Flaw<'_>>> {
    let message = match token(record)?.text() {
        Some(text) => format!(
            "{:?} is no GlobalId: that has 22 of the characters 0-9, A-Z, a-z, _ and $, and starts with 0 to 3",
            crate::step::shown(&text)
        ),
        None => "the record has no GlobalId".to_owned(),
    };
    Some(Arc::new(Flaw::of_record(Code::MalformedGuid, record, message)))
}
