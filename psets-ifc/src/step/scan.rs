//! The fast scanner: one pass over a run of records. `plain.rs` has the one that it is tested against.

use std::ops::Range;

use super::index::{Classify, Entry};
use super::lex::{self, unbroken};
use super::{Memo, Syntax};

/// The records found in a run.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Run {
    pub(super) entries: Vec<Entry>,
    /// Where entries follow one another: from the end of the record before the first to the end of the last.
    pub(super) stretches: Vec<Range<usize>>,
    pub(super) highest_id: u64,
    /// The offset after the last whole record.
    pub(super) end: usize,
    /// The offset of the first token that starts no record, if the run came to one.
    pub(super) stop: Option<usize>,
}

pub(super) struct Scanner<'a> {
    classify: Classify<'a>,
    /// The class for each spelling of what stands between an id and its `(`. A hit also vouches for the syntax.
    heads: Memo<Box<[u8]>, Option<u16>>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(classify: Classify<'a>) -> Self {
        Self { classify, heads: Memo::new() }
    }

    /// Scans from `at`, which is between two records, until one ends at or after `limit`.
    pub(super) fn run(&mut self, bytes: &[u8], at: usize, limit: usize) -> Result<Run, Syntax> {
        let mut run = Run { end: at, ..Run::default() };
        self.extend(&mut run, bytes, limit).map(|()| run)
    }

    /// Goes on from the end of a run. After an error the run has the records before that, and can go on in more bytes.
    pub(super) fn extend(&mut self, run: &mut Run, bytes: &[u8], limit: usize) -> Result<(), Syntax> {
        run.stop = None;
        let mut at = run.end;
        while at < limit {
            let start = lex::skip_space(bytes, at)?;
            if bytes.get(start) != Some(&b'#') {
                run.stop = Some(start);
                break;
            }
            let (id, after_id) = lex::id(bytes, start)?;
            let open = lex::find(bytes, after_id, *b"(;").unwrap_or(after_id);
            let spelling = bytes.get(after_id..=open).unwrap_or_default();
            let (class, body) = match self.heads.get(bytes, spelling) {
                Some(class) => (class, open + 1),
                None => self.learn(bytes, start, spelling, open + 1)?,
            };
            let end = lex::record_end(bytes, body)?;
            if let Some(class) = class {
                run.entries.push(Entry::new(id, start, class));
                match run.stretches.last_mut() {
                    Some(last) if last.end == at => last.end = end,
                    _ => run.stretches.push(at..end),
                }
            }
            (run.highest_id, run.end, at) = (run.highest_id.max(id), end, end);
        }
        Ok(())
    }

    #[cold]
    fn learn(&mut self, bytes: &[u8], at: usize, spelling: &[u8], end: usize) -> Result<(Option<u16>, usize), Syntax> {
        let head = lex::head(bytes, at)?;
        let class = (self.classify)(&unbroken(&bytes[head.keyword]));
        // Otherwise the spelling stops inside a comment, and says nothing of the keyword.
        if head.body == end && self.heads.len() < 4096 {
            self.heads.insert(bytes, spelling, class);
        }
        Ok((class, head.body))
    }
}
