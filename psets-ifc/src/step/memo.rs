//! A map from short runs of a file's bytes to what they were found to mean.
//!
//! Keywords and names repeat millions of times, in lengths that no branch predictor can guess. A key of up to 32 bytes
//! is therefore loaded as 32 with the rest masked off, and is hashed and compared as four words, without a call or a
//! loop. The first key to hash to a place in the table keeps it, and all others go to an ordinary map.

use std::borrow::Borrow;
use std::hash::Hash;

use foldhash::HashMap;

const PLACES: usize = 1024;

type Words = [u64; 4];

/// `K` borrows or owns a key. Each call is given the bytes that its key lies in.
pub(crate) struct Memo<K, T> {
    table: Box<[Option<(Words, u8, T)>; PLACES]>,
    others: HashMap<K, T>,
}

/// 32 bytes from `32 - n` on are a mask of `n` bytes.
static MASKS: [[u8; 32]; 2] = [[0xFF; 32], [0; 32]];

impl<K: Borrow<[u8]> + Eq + Hash, T: Copy> Memo<K, T> {
    pub(crate) fn new() -> Self {
        Self { table: Box::new([None; PLACES]), others: HashMap::default() }
    }

    /// The key's words and place; `None` if it is long, is at the very end of the file, or is not in the file.
    #[inline(always)]
    fn locate(file: &[u8], key: &[u8]) -> Option<(Words, usize)> {
        let mask = MASKS.as_flattened()[32usize.checked_sub(key.len())?..].first_chunk::<32>()?;
        let loaded = file.get(key.as_ptr().addr().wrapping_sub(file.as_ptr().addr())..)?.first_chunk::<32>()?;
        let word = |bytes: &[u8; 32], i: usize| u64::from_le_bytes(bytes.as_chunks().0[i]);
        let words: Words = std::array::from_fn(|i| word(loaded, i) & word(mask, i));
        let mixed = (words[0] ^ words[2]).wrapping_add((words[1] ^ words[3]).rotate_left(29));
        Some((words, (mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - PLACES.ilog2())) as usize))
    }

    #[inline(always)]
    pub(crate) fn get(&self, file: &[u8], key: &[u8]) -> Option<T> {
        if let Some((words, place)) = Self::locate(file, key)
            && let Some((known, length, value)) = &self.table[place]
            && (0..4).fold(u64::from(*length) ^ key.len() as u64, |all, i| all | known[i] ^ words[i]) == 0
        {
            return Some(*value);
        }
        self.other(key)
    }

    #[inline(never)]
    fn other(&self, key: &[u8]) -> Option<T> {
        self.others.get(key).copied()
    }

    #[cold]
    pub(crate) fn insert<'a>(&mut self, file: &[u8], key: &'a [u8], value: T) -> T
    where
        K: From<&'a [u8]>,
    {
        if let Some((words, place)) = Self::locate(file, key) {
            self.table[place].get_or_insert((words, key.len() as u8, value));
        }
        self.others.insert(key.into(), value);
        value
    }
}
