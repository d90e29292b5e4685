//! Where each record starts, by id.
//!
//! The file is cut where a record seems to end, and the pieces are scanned in parallel. A cut may fall in a string or
//! a comment, so a piece's result is used only if the scan before it ended exactly at its start. Otherwise that stretch
//! is scanned again, and the index is always what one pass from the top would give.

use super::header::{self, Section};
use super::scan::{Run, Scanner};
use super::{Syntax, lex, unclosed};
use crate::parallel;

/// Gives a keyword its class, or `None` to leave its records out of the index.
pub(crate) type Classify<'a> = &'a (dyn Fn(&[u8]) -> Option<u16> + Sync);

/// Bytes scanned by one task.
pub(crate) const PIECE: usize = 1 << 20;

/// The fewest entries that are worth a thread.
const LEAST_PART: usize = if cfg!(test) { 4 } else { 1 << 14 };

/// A record's position in the index, which is in the order of ids.
pub(crate) type Slot = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub(crate) id: u64,
    start_and_class: u64,
}

impl Entry {
    pub(super) fn new(id: u64, start: usize, class: u16) -> Self {
        Self { id, start_and_class: (start as u64) << 16 | u64::from(class) }
    }

    fn pack(self) -> [u64; 2] {
        [self.id, self.start_and_class]
    }

    #[inline]
    fn unpack(&[id, start_and_class]: &[u64; 2]) -> Self {
        Self { id, start_and_class }
    }

    /// The offset of the record's `#`.
    pub(crate) fn start(self) -> usize {
        (self.start_and_class >> 16) as usize
    }

    pub(crate) fn class(self) -> u16 {
        self.start_and_class as u16
    }
}

/// The ids of the records that have no entry: for 64 ids at a time, their number and a bit for each.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct LeftOut(Vec<(u64, u64)>);

impl LeftOut {
    #[inline(always)]
    pub(super) fn add(&mut self, id: u64) {
        match self.0.last_mut() {
            Some((number, bits)) if *number == id / 64 => *bits |= 1 << (id % 64),
            _ => self.0.push((id / 64, 1 << (id % 64))),
        }
    }

    pub(super) fn shrunk(mut self) -> Self {
        self.0.shrink_to_fit();
        self
    }
}

/// Entries as plain numbers, since zeroed ones cost nothing until a thread writes to their page.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Entries(Vec<[u64; 2]>);

impl Entries {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn get(&self, slot: Slot) -> Option<Entry> {
        self.0.get(slot as usize).map(Entry::unpack)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Entry> {
        self.0.iter().map(Entry::unpack)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Index {
    pub(crate) entries: Entries,
    /// Records that a later one with the same id replaces.
    pub(crate) replaced: Vec<Entry>,
    /// Those whose id a record that was left out has too.
    pub(crate) shared: Vec<Slot>,
    /// Among all records, those left out included.
    pub(crate) highest_id: u64,
    /// The offset after the first `DATA;`.
    data_start: usize,
    /// The offset of the last data section's `ENDSEC`.
    pub(crate) data_end: usize,
    /// The offset after `END-ISO-10303-21`.
    pub(crate) file_end: usize,
    /// For each 32 ids, a bit for those in use and the slot of the first. Empty if the ids are too sparse for it.
    ranks: Vec<(u32, Slot)>,
}

impl Index {
    /// Indexes the sections that follow the header, which ends at `at`, in pieces of about `piece` bytes.
    pub(crate) fn build(bytes: &[u8], at: usize, piece: usize, classify: Classify<'_>) -> Result<Self, Syntax> {
        let Section::Data(first) = header::next_section(bytes, at)? else {
            return Err(Syntax::expected(lex::skip_space(bytes, at)?, &"`DATA;`"));
        };
        let mut index = Self { data_start: first, ..Self::default() };
        let runs = index.scan(bytes, speculate(bytes, first, piece, classify), classify);
        let (runs, left_out) = runs.map_err(|syntax| unclosed::first(bytes, first).unwrap_or(syntax))?;
        index.take(runs, left_out);
        Ok(index)
    }

    /// The records of the same file that another `classify` keeps, in the order of their ids. It uses no other thread.
    pub(crate) fn rescan(&self, bytes: &[u8], classify: Classify<'_>) -> Vec<Entry> {
        let mut again = Self { data_start: self.data_start, ..Self::default() };
        // The file has been stepped over in the same way before, so this does not fail.
        by_id(&again.scan(bytes, Vec::new(), classify).unwrap_or_default().0).0
    }

    /// The index of records that were found in another way. They come in the order of the file.
    pub(crate) fn of(runs: Vec<Vec<Entry>>, left_out: Vec<LeftOut>, data_end: usize) -> Self {
        let mut index = Self { data_end, ..Self::default() };
        index.take(runs, left_out);
        index
    }

    /// Goes through the sections, with the help of the pieces that have been scanned beforehand, and notes their ends.
    fn scan(
        &mut self,
        bytes: &[u8],
        pieces: Vec<Piece>,
        classify: Classify<'_>,
    ) -> Result<(Vec<Vec<Entry>>, Vec<LeftOut>), Syntax> {
        let mut pieces = pieces.into_iter().peekable();
        let mut scanner = Scanner::new(classify);
        let mut section = Section::Data(self.data_start);
        let (mut runs, mut left_out) = (Vec::new(), Vec::new());
        self.file_end = loop {
            let mut at = match section {
                Section::Data(at) => at,
                Section::End(at) => break at,
            };
            self.data_end = loop {
                while pieces.next_if(|(start, _)| *start < at).is_some() {}
                let run = match pieces.next_if(|(start, _)| *start == at) {
                    Some((_, Some(run))) => run,
                    _ => scanner.run(bytes, at, pieces.peek().map_or(usize::MAX, |(start, _)| *start))?,
                };
                left_out.push(run.left_out);
                at = run.end;
                runs.push(run.entries);
                if let Some(stop) = run.stop {
                    break stop;
                }
            };
            section = header::next_section(bytes, header::section_end(bytes, self.data_end)?)?;
        };
        Ok((runs, left_out))
    }

    fn take(&mut self, runs: Vec<Vec<Entry>>, left_out: Vec<LeftOut>) {
        self.order(runs);
        self.highest_id = self.entries.0.last().map_or(0, |[id, _]| *id);
        for (number, bits) in left_out.into_iter().flat_map(|ids| ids.0) {
            self.highest_id = self.highest_id.max(number * 64 + u64::from(bits.ilog2()));
            let used =
                |half| usize::try_from(number * 2 + half).ok().and_then(|at| self.ranks.get(at)).map_or(0, |it| it.0);
            let mut open =
                if self.ranks.is_empty() { bits } else { bits & (u64::from(used(1)) << 32 | u64::from(used(0))) };
            while open != 0 {
                self.shared.extend(self.slot(number * 64 + u64::from(open.trailing_zeros())));
                open &= open - 1;
            }
        }
    }

    /// Puts the entries, which come in the order of the file, in that of their ids.
    fn order(&mut self, runs: Vec<Vec<Entry>>) {
        let count: usize = runs.iter().map(Vec::len).sum();
        let span =
            |run: &Vec<Entry>| run.iter().fold([u64::MAX, 0], |[low, high], it| [low.min(it.id), high.max(it.id)]);
        let spans = parallel::map(&runs, span);
        let words = spans.iter().map(|[_, highest]| *highest).max().unwrap_or(0) / 32 + 1;
        if words > 4 * count as u64 {
            let (entries, replaced) = by_id(&runs);
            (self.entries, self.replaced) = (Entries(entries.into_iter().map(Entry::pack).collect()), replaced);
            return;
        }
        // The ranks say where each entry goes, so there is nothing to sort.
        self.ranks = vec![(0, 0); words as usize];
        for run in &runs {
            run.iter().for_each(|Entry { id, .. }| self.ranks[(id / 32) as usize].0 |= 1 << (id % 32));
        }
        let mut distinct = 0;
        for (used, first) in &mut self.ranks {
            *first = distinct;
            distinct += used.count_ones();
        }
        // Each thread fills a part, from the runs that reach into it.
        let mut entries = vec![[0; 2]; distinct as usize];
        let size = entries.len().div_ceil(parallel::threads()).max(LEAST_PART);
        let slot = |id| self.slot(id).unwrap_or_default() as usize;
        let replaced = parallel::each(entries.chunks_mut(size).enumerate(), |(number, part)| {
            let (first, mut replaced) = (number * size, Vec::new());
            for (run, [lowest, highest]) in runs.iter().zip(&spans) {
                if slot(*lowest) >= first + size || slot(*highest) < first {
                    continue;
                }
                for entry in run {
                    let Some(place) = part.get_mut(slot(entry.id).wrapping_sub(first)) else { continue };
                    // Only a repeated id is worth a look, since a page that is read before it is written faults twice.
                    if count > distinct as usize && *place != [0; 2] {
                        replaced.push(Entry::unpack(place));
                    }
                    *place = entry.pack();
                }
            }
            replaced
        });
        (self.entries, self.replaced) = (Entries(entries), replaced.concat());
        self.replaced.sort_by_key(|entry| entry.id);
    }

    #[inline]
    pub(crate) fn slot(&self, id: u64) -> Option<Slot> {
        if self.ranks.is_empty() {
            return self.entries.0.binary_search_by_key(&id, |[id, _]| *id).ok().map(|slot| slot as Slot);
        }
        let (used, first) = *self.ranks.get(usize::try_from(id / 32).ok()?)?;
        let bit = 1 << (id % 32);
        (used & bit != 0).then(|| first + (used & (bit - 1)).count_ones())
    }
}

/// The last entry of each id, in the order of the ids, and the others. It uses no other thread.
pub(crate) fn by_id(runs: &[Vec<Entry>]) -> (Vec<Entry>, Vec<Entry>) {
    let (mut entries, mut replaced) = (runs.concat(), Vec::new());
    entries.sort_by_key(|entry| entry.id);
    entries.dedup_by(|later, kept| {
        let same = later.id == kept.id;
        replaced.extend(same.then(|| std::mem::replace(kept, *later)));
        same
    });
    (entries, replaced)
}

/// A piece's start, with its records if it could be scanned to its end.
type Piece = (usize, Option<Run>);

fn speculate(bytes: &[u8], first: usize, piece: usize, classify: Classify<'_>) -> Vec<Piece> {
    let marks = (first + piece..bytes.len()).step_by(piece);
    let mut cuts = vec![first];
    cuts.extend(marks.filter_map(|mark| likely_record_end(&bytes[..bytes.len().min(mark + piece)], mark)));
    if cuts.len() == 1 {
        return Vec::new();
    }
    cuts.push(bytes.len());
    let scan = |scanner: &mut _, cut: &[usize]| {
        // Ending the input at the cut keeps a false start from reading on through the whole file.
        let run = Scanner::run(scanner, &bytes[..cut[1]], cut[0], cut[1]).ok();
        let whole = |run: &Run| run.stop.is_none() || cut[1] == bytes.len();

        (cut[0], run.filter(whole))
    };
    parallel::gather(cuts.len() - 1, &|numbers, pieces| {
        let mut scanner = Scanner::new(classify);
        pieces.extend(numbers.map(|number| scan(&mut scanner, &cuts[number..])));
    })
}

/// The offset after the first `;` from `from` on that seems to stand before a record.
pub(super) fn likely_record_end(bytes: &[u8], from: usize) -> Option<usize> {
    let mut ends = memchr::memchr_iter(b';', &bytes[from..]).map(|at| from + at + 1);
    ends.find(|end| matches!(bytes[*end..].trim_ascii_start().first(), Some(b'#' | b'/')))
}
