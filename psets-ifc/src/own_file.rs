//! The file that a model was read from, and what it held then.

use std::hash::BuildHasher;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

/// Bytes that one hash stands for.
pub(crate) const BLOCK: usize = 1 << 18;

pub(crate) fn hash(block: &[u8]) -> u64 {
    foldhash::quality::FixedState::default().hash_one(block)
}

pub(crate) struct OwnFile {
    /// Where the model's name led when it was opened, since the program may change its folder later.
    pub(crate) path: PathBuf,
    hashes: Vec<u64>,
}

impl OwnFile {
    pub(crate) fn new(path: &Path, content: &[u8]) -> Option<Self> {
        Some(Self { path: std::path::absolute(path).ok()?, hashes: content.par_chunks(BLOCK).map(hash).collect() })
    }

    /// Compares the content, since a time of modification can be coarse, or be set back.
    pub(crate) fn had(&self, mut content: impl Read) -> io::Result<bool> {
        let (mut block, mut hashes) = (Vec::with_capacity(BLOCK), self.hashes.iter());
        loop {
            block.clear();
            if content.by_ref().take(BLOCK as u64).read_to_end(&mut block)? == 0 {
                return Ok(hashes.next().is_none());
            }
            if hashes.next() != Some(&hash(&block)) {
                return Ok(false);
            }
        }
    }
}
