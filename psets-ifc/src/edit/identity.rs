//! The ids and the GlobalIds of new records.

use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::Arc;

use foldhash::HashSet;

use super::encode::unwritable;
use crate::record::Records;
use crate::{Error, ErrorKind, guid};

/// Hands out the ids of new records.
#[derive(Clone)]
pub(super) struct Ids<'m> {
    records: &'m Records,
    pub(super) last: u64,
    /// The ids above the highest record's that the file mentions, found when the first id is needed. A new record with
    /// one of them would be taken for what a dangling reference misses.
    mentioned: Option<Arc<HashSet<u64>>>,
}

impl<'m> Ids<'m> {
    pub(super) fn new(records: &'m Records) -> Self {
        Self { records, last: records.index.highest_id, mentioned: None }
    }

    pub(super) fn next(&mut self) -> Result<u64, Error> {
        let (records, last) = (self.records, self.last);
        let mentioned = match &self.mentioned {
            Some(mentioned) => mentioned,
            None => self.mentioned.insert(Arc::new(records.mentions_above(last)?)),
        };
        let exhausted = || Error::new(ErrorKind::Limit, "the file's highest id leaves no room for new records");
        self.last = (last..=u64::MAX).skip(1).find(|id| !mentioned.contains(id)).ok_or_else(exhausted)?;
        Ok(self.last)
    }
}

/// Gives the bits of a save's first GlobalId for 0, of its second for 1, and so on.
pub(super) type GuidSupply = dyn Fn(u64) -> u128 + Send + Sync;

/// Hands out the GlobalIds of one save.
pub(super) struct Guids<'a> {
    count: u64,
    bits: Bits<'a>,
}

enum Bits<'a> {
    Random {
        keys: RandomState,
        salt: u64,
    },
    /// `taken` has the file's GlobalIds and those given so far, once the first is needed.
    Supplied {
        supply: &'a GuidSupply,
        records: &'a Records,
        taken: Option<HashSet<u128>>,
    },
}

impl<'a> Guids<'a> {
    /// `edit` is anything that tells this edit from others of the same file.
    pub(super) fn new(records: &'a Records, supply: Option<&'a GuidSupply>, edit: &impl Hash) -> Self {
        let random = || {
            // The standard library takes these keys from the system. WebAssembly may have nothing to give, and there
            // the file and the edit keep one save's GlobalIds apart from another's.
            let keys = RandomState::new();
            let salt = if cfg!(target_family = "wasm") { keys.hash_one((records.salt(), edit)) } else { 0 };
            Bits::Random { keys, salt }
        };
        Self { count: 0, bits: supply.map_or_else(random, |supply| Bits::Supplied { supply, records, taken: None }) }
    }

    pub(super) fn next(&mut self) -> Result<String, Error> {
        let mut count = || {
            self.count += 1;
            self.count - 1
        };
        let bits = match &mut self.bits {
            Bits::Random { keys, salt } => {
                let count = count();
                let [high, low] = [true, false].map(|half| u128::from(keys.hash_one((*salt, count, half))));
                as_version_4(high << 64 | low)
            }
            Bits::Supplied { supply, records, taken } => {
                let taken = taken.get_or_insert_with(|| records.iter().filter_map(crate::check::guid_bits).collect());
                // A supply that has no repeats comes to a free one within so many tries.
                let free = (0..=taken.len()).map(|_| supply(count())).find(|bits| taken.insert(*bits));
                free.ok_or_else(|| unwritable("the supplied GlobalIds repeat themselves"))?
            }
        };
        Ok(guid::encode(bits))
    }
}

/// Marks random bits as a UUID of version 4 and of the usual variant.
fn as_version_4(bits: u128) -> u128 {
    bits & !(0xF << 76 | 0b11 << 62) | 4 << 76 | 0b10 << 62
}
