//! Where the bytes in memory stand in their file. Line numbers are worked out only when one is asked for.

use std::sync::OnceLock;

const BLOCK: usize = 512;

#[derive(Default)]
pub(crate) struct Lines {
    counts: OnceLock<Counts>,
    /// In the order of their bytes in memory. There are none if those are the whole file.
    excerpts: Vec<Excerpt>,
}

/// What was kept of one piece of a file.
pub(crate) struct Excerpt {
    /// Where its bytes start in memory.
    pub(super) kept: usize,
    /// The offset at which the piece starts in the file, and the line breaks before that.
    pub(super) source: u64,
    pub(super) breaks: usize,
    pub(super) stretches: Vec<Stretch>,
}

/// Bytes that follow one another in the file too. Each number counts from that of its [`Excerpt`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Stretch {
    pub(super) kept: u32,
    pub(super) source: u32,
    pub(super) breaks: u32,
}

struct Counts {
    /// `\n`, or `\r` in a file that has no other line break.
    line_break: u8,
    /// Where each stretch starts in memory, and the line breaks of the file before it.
    starts: Vec<(usize, usize)>,
    /// For each block of the memory: the line breaks of the file before it, and the first of `starts` that is past its own.
    blocks: Vec<(usize, usize)>,
}

impl Lines {
    pub(super) fn of(mut excerpts: Vec<Excerpt>) -> Self {
        excerpts.retain(|excerpt| !excerpt.stretches.is_empty());
        excerpts.sort_unstable_by_key(|excerpt| excerpt.kept);
        Self { counts: OnceLock::new(), excerpts }
    }

    /// The line, from 1, of the byte at `offset`. `bytes` must be the same in every call.
    pub(crate) fn at(&self, bytes: &[u8], offset: usize) -> usize {
        let counts = self.counts.get_or_init(|| self.count(bytes));
        let offset = offset.min(bytes.len().saturating_sub(1));
        1 + counts.advance(bytes, offset / BLOCK, offset).0
    }

    /// Where the byte at `offset` stands in the file.
    pub(crate) fn in_file(&self, offset: usize) -> u64 {
        let Some(excerpt) = self.excerpts[..self.excerpts.partition_point(|it| it.kept <= offset)].last() else {
            return offset as u64;
        };
        let inside = offset - excerpt.kept;
        let stretch = excerpt.stretches[excerpt.stretches.partition_point(|it| it.kept as usize <= inside) - 1];
        excerpt.source + u64::from(stretch.source) + (inside - stretch.kept as usize) as u64
    }

    fn count(&self, bytes: &[u8]) -> Counts {
        let line_break = if memchr::memchr(b'\n', bytes).is_some() { b'\n' } else { b'\r' };
        let mut counts = Counts { line_break, starts: Vec::new(), blocks: vec![(0, 0)] };
        for Excerpt { kept, breaks, stretches, .. } in &self.excerpts {
            counts.starts.extend(stretches.iter().map(|it| (kept + it.kept as usize, breaks + it.breaks as usize)));
        }
        for block in 0..bytes.len() / BLOCK {
            counts.blocks.push(counts.advance(bytes, block, (block + 1) * BLOCK));
        }
        counts
    }
}

impl Counts {
    /// What `blocks` has for the start of a block, for an offset in it.
    fn advance(&self, bytes: &[u8], block: usize, offset: usize) -> (usize, usize) {
        let ((mut breaks, mut next), mut from) = (self.blocks[block], block * BLOCK);
        while let Some(start) = self.starts.get(next).filter(|(kept, _)| *kept <= offset) {
            ((from, breaks), next) = (*start, next + 1);
        }
        (breaks + memchr::memchr_iter(self.line_break, &bytes[from..offset]).count(), next)
    }
}
