//! Reads a file a piece at a time, on all cores, and keeps only the records that are wanted.
//!
//! A piece is a block of the file. It has the records that follow each `;` in the block, so the last one runs on into
//! the next. A worker guesses which `;` is the first to end a record, and its piece is used only if the piece before
//! ended exactly there. Otherwise it is scanned again, so the result is always what one pass from the top would give.
//!
//! This is only the quick way. For a file that is broken or unusual, such as one with two data sections, it gives
//! `None`, and [`Index::build`](super::index::Index::build) goes through the whole and has the last word.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::header::{self, Section};
use super::index::{Classify, Entry, LeftOut, likely_record_end};
use super::scan::{Run, Scanner};
use super::{Excerpt, Lines, Stretch};
use crate::memory::{Arena, Bytes};
use crate::own_file::{ReadAt, hash};
use crate::parallel;

/// How many blocks a worker reads on, to find the end of a record that may only seem to have started.
const GUESSED_BLOCKS: usize = 16;

/// The most bytes of one piece, and of what follows the last record.
const LONGEST_PIECE: usize = 1 << 30;
const LONGEST_TAIL: u64 = 1 << 20;

/// A file, and what is wanted of it.
pub(crate) struct Reading<'a> {
    pub(crate) file: &'a dyn ReadAt,
    pub(crate) length: u64,
    pub(crate) block: usize,
    /// The offset after `DATA;`.
    pub(crate) data_start: u64,
    pub(crate) classify: Classify<'a>,
    pub(crate) threads: usize,
}

/// The wanted records, each with the white space around it, and the end of the file.
pub(crate) struct Kept {
    pub(crate) bytes: Bytes,
    pub(crate) lines: Lines,
    /// In the order of the file.
    pub(crate) entries: Vec<Vec<Entry>>,
    pub(crate) left_out: Vec<LeftOut>,
    /// The offset of `ENDSEC` in `bytes`.
    pub(crate) data_end: usize,
    /// One for each block.
    pub(crate) hashes: Vec<u64>,
}

struct Block {
    hash: u64,
    breaks: usize,
    piece: Option<Piece>,
}

struct Piece {
    /// In the file, from the end of the record before its first to the end of its last.
    span: Range<u64>,
    /// Whether something that is no record follows.
    is_last: bool,
    entries: Vec<Entry>,
    left_out: LeftOut,
    excerpt: Excerpt,
    /// The line breaks from the start of its block to its end, if it is the last.
    breaks: usize,
}

struct Worker<'a, 'b> {
    reading: &'a Reading<'a>,
    arena: &'a Arena<'b>,
    scanner: Scanner<'a>,
    /// Its first `filled` bytes are the file's from the start of a block.
    window: Vec<u8>,
    filled: usize,
}

fn breaks_in(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

impl Reading<'_> {
    pub(crate) fn keep(&self) -> io::Result<Option<Kept>> {
        // A piece that was guessed wrongly has taken room too.
        let room = self.length + self.length / 8 + (1 << 20);
        let (bytes, kept) = Arena::scoped(room, |arena| self.join(self.guess(arena)?, arena));
        Ok(kept?.map(|kept| Kept { bytes, ..kept }))
    }

    fn worker<'a, 'b>(&'a self, arena: &'a Arena<'b>) -> Worker<'a, 'b> {
        Worker { reading: self, arena, scanner: Scanner::new(self.classify), window: Vec::new(), filled: 0 }
    }

    /// Every block, with its piece if one could be guessed.
    fn guess(&self, arena: &Arena<'_>) -> io::Result<Vec<Block>> {
        let (count, next) = (self.length.div_ceil(self.block as u64) as usize, AtomicUsize::new(0));
        let work = |_| {
            let mut worker = self.worker(arena);
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|it| *it < count);
            numbers.map(|number| Ok((number, worker.block(number, None)?))).collect::<io::Result<Vec<_>>>()
        };
        let shares: io::Result<Vec<_>> = parallel::each(0..self.threads.min(count), work).into_iter().collect();
        let mut blocks: Vec<_> = shares?.into_iter().flatten().collect();
        blocks.sort_unstable_by_key(|(number, _)| *number);
        Ok(blocks.into_iter().map(|(_, block)| block).collect())
    }

    /// Goes from piece to piece, from the first record to the last. The result lacks its bytes.
    fn join(&self, mut blocks: Vec<Block>, arena: &Arena<'_>) -> io::Result<Option<Kept>> {
        let (mut worker, mut at) = (self.worker(arena), self.data_start);
        let (mut entries, mut excerpts, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        let (mut counted, mut breaks) = (0, 0);
        let last_breaks = loop {
            let number = ((at - 1) / self.block as u64) as usize;
            let guessed = blocks[number].piece.take().filter(|piece| piece.span.start == at);
            let known = guessed.map_or_else(|| worker.block(number, Some(at)).map(|it| it.piece), |it| Ok(Some(it)))?;
            let Some(piece) = known else { return Ok(None) };
            breaks += blocks[counted..number].iter().map(|block| block.breaks).sum::<usize>();
            (counted, at) = (number, piece.span.end);
            left_out.push(piece.left_out);
            entries.push(piece.entries);
            excerpts.push(Excerpt { breaks, ..piece.excerpt });
            if piece.is_last {
                break breaks + piece.breaks;
            }
        };
        let Some((kept, data_end)) = self.keep_tail(at - 1, arena)? else { return Ok(None) };
        excerpts.push(Excerpt { kept, source: at - 1, breaks: last_breaks, stretches: vec![Stretch::default()] });
        let (lines, hashes) = (Lines::of(excerpts), blocks.iter().map(|block| block.hash).collect());
        Ok(Some(Kept { bytes: Bytes::Heap(Vec::new()), lines, entries, left_out, data_end, hashes }))
    }

    /// Keeps the file from the last record's `;` on, if it ends as usual. Returns where that and its `ENDSEC` are kept.
    fn keep_tail(&self, start: u64, arena: &Arena<'_>) -> io::Result<Option<(usize, usize)>> {
        if self.length - start > LONGEST_TAIL {
            return Ok(None);
        }
        let mut tail = vec![0; (self.length - start) as usize];
        self.file.fill(&mut tail, start)?;
        let ends = super::skip_space(&tail, 1)
            .and_then(|data_end| Ok((data_end, header::next_section(&tail, header::section_end(&tail, data_end)?)?)));
        let Ok((data_end, Section::End(end))) = ends else { return Ok(None) };
        let kept = header::second_model(&tail, end).is_none().then(|| arena.keep([&tail[..]].into_iter())).flatten();
        Ok(kept.map(|kept| (kept, kept + data_end)))
    }
}

impl Worker<'_, '_> {
    /// Reads a block, and the piece that starts at `known`, or else where a record seems to end.
    fn block(&mut self, number: usize, known: Option<u64>) -> io::Result<Block> {
        let Reading { block, data_start, .. } = *self.reading;
        let source = number as u64 * block as u64;
        self.filled = 0;
        // The last record mostly ends within the first part of the next block.
        self.fill(source, block + block / 64 + 1)?;
        let own = self.filled.min(block);
        let first = (data_start > source).then_some(data_start);
        let start = match known.or(first) {
            Some(start) => usize::try_from(start - source).ok(),
            None => likely_record_end(&self.window[..self.filled], 0),
        };
        let most = if known.is_some() { LONGEST_PIECE } else { GUESSED_BLOCKS * block };
        let run =
            start.filter(|start| *start <= own).map(|start| self.scan(source, start, most)).transpose()?.flatten();

        let mut counted = (0, 0);
        let piece = start.zip(run).and_then(|(start, run)| self.keep(source, start, run, &mut counted));
        let (upto, breaks) = Some(counted).filter(|(upto, _)| *upto <= own).unwrap_or_default();
        Ok(Block { hash: hash(&self.window[..own]), breaks: breaks + breaks_in(&self.window[upto..own]), piece })
    }

    /// Has the window hold `wanted` bytes from `source` on, or as many as the file has.
    fn fill(&mut self, source: u64, wanted: usize) -> io::Result<()> {
        let end = (self.reading.length - source).min(wanted as u64) as usize;
        self.window.resize(self.window.len().max(end), 0);
        self.reading.file.fill(&mut self.window[self.filled..end], source + self.filled as u64)?;
        self.filled = end;
        Ok(())
    }

    /// The records from `start` to the first that ends past the block, in a window that grows to at most `most` bytes.
    fn scan(&mut self, source: u64, start: usize, most: usize) -> io::Result<Option<Run>> {
        let (mut run, block) = (Run { end: start, ..Run::default() }, self.reading.block);
        loop {
            let (window, has_all) = (&self.window[..self.filled], source + self.filled as u64 == self.reading.length);
            let is_sound = self.scanner.extend(&mut run, window, block + 1).is_ok();
            // What is at the very end of the window may be the start of anything.
            if is_sound && (has_all || with_line_end(window, run.stop.unwrap_or(run.end)) + 8 < window.len()) {
                return Ok(Some(run));
            }
            if has_all || self.filled >= most {
                return Ok(None);
            }
            self.fill(source, self.filled + (self.filled - block) * 3)?;
        }
    }

    /// Copies a run's stretches out of the window. `counted` is an offset there, with the line breaks before it.
    fn keep(&self, source: u64, start: usize, run: Run, counted: &mut (usize, usize)) -> Option<Piece> {
        let window = &self.window[..self.filled];
        let mut breaks_before = |offset| {
            *counted = (offset, counted.1 + breaks_in(&window[counted.0..offset]));
            counted.1
        };
        // With the `;` before it and the line break after it, a save can tell whether a record has a line to itself.
        let spans: Vec<_> = run.stretches.iter().map(|it| it.start - 1..with_line_end(window, it.end)).collect();
        let kept = self.arena.keep(spans.iter().map(|span| &window[span.clone()]))?;

        let (mut entries, mut stretches, mut length) = (run.entries, Vec::with_capacity(spans.len()), 0);
        let mut unmoved = entries.iter_mut().peekable();
        for (span, records) in spans.iter().zip(&run.stretches) {
            while let Some(entry) = unmoved.next_if(|entry| entry.start() < records.end) {
                *entry = Entry::new(entry.id, kept + length + entry.start() - span.start, entry.class());
            }
            let breaks = breaks_before(span.start) as u32;
            stretches.push(Stretch { kept: length as u32, source: span.start as u32, breaks });
            length += span.len();
        }
        entries.shrink_to_fit();
        Some(Piece {
            span: source + start as u64..source + run.end as u64,
            is_last: run.stop.is_some(),
            breaks: run.stop.map_or(0, |_| breaks_before(run.end - 1)),
            entries,
            left_out: run.left_out.shrunk(),
            excerpt: Excerpt { kept, source, breaks: 0, stretches },
        })
    }
}

/// The offset after the blanks at `at`, and after the two bytes that may then end the line.
fn with_line_end(bytes: &[u8], at: usize) -> usize {
    bytes.len().min(at + bytes[at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count() + 2)
}
