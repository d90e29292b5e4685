//! Where the bytes in memory stand in their file. Line numbers are worked out only when one is asked for.

use std::sync::OnceLock;

const BLOCK: usize = 1024;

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
    before_block: Vec<usize>,
}

impl Lines {
    pub(super) fn of(mut excerpts: Vec<Excerpt>) -> Self {
        excerpts.retain(|excerpt| !excerpt.stretches.is_empty());
        excerpts.sort_unstable_by_key(|excerpt| excerpt.kept);
        Self { counts: OnceLock::new(), excerpts }
    }

    /// The line, from 1, of the byte at `offset`. `bytes` must be the same in every call.
    pub(crate) fn at(&self, bytes: &[u8], offset: usize) -> usize {
        let (kept, _, breaks) = self.stretch(offset);
        1 + breaks + self.breaks_before(bytes, offset) - self.breaks_before(bytes, kept)
    }

    /// Where the byte at `offset` stands in the file.
    pub(crate) fn in_file(&self, offset: usize) -> u64 {
        let (kept, source, _) = self.stretch(offset);
        source + (offset - kept) as u64
    }

    /// The start of the stretch that has the offset: in memory, in the file, and in line breaks.
    fn stretch(&self, offset: usize) -> (usize, u64, usize) {
        let Some(excerpt) = self.excerpts[..self.excerpts.partition_point(|it| it.kept <= offset)].last() else {
            return (0, 0, 0);
        };
        let after = excerpt.stretches.partition_point(|it| excerpt.kept + it.kept as usize <= offset);
        let Stretch { kept, source, breaks } = excerpt.stretches[after - 1];
        (excerpt.kept + kept as usize, excerpt.source + u64::from(source), excerpt.breaks + breaks as usize)
    }

    fn breaks_before(&self, bytes: &[u8], offset: usize) -> usize {
        let counts = self.counts.get_or_init(|| {
            let line_break = if memchr::memchr(b'\n', bytes).is_some() { b'\n' } else { b'\r' };
            let mut before_block = vec![0];
            let mut total = 0;
            before_block.extend(bytes.chunks(BLOCK).map(|block| {
                total += memchr::memchr_iter(line_break, block).count();
                total
            }));
            Counts { line_break, before_block }
        });
        let offset = offset.min(bytes.len().saturating_sub(1));
        let block = offset / BLOCK;
        counts.before_block[block] + memchr::memchr_iter(counts.line_break, &bytes[block * BLOCK..offset]).count()
    }
}
