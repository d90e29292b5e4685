//! The fast scanner: one pass over a run of records. `plain.rs` has the one that it is tested against.

use std::ops::Range;

use super::heads::Heads;
use super::index::{Classify, Entry, LeftOut};
use super::{Syntax, lex};

/// The records found in a run.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Run {
    pub(super) entries: Vec<Entry>,
    /// Where entries follow one another: from the end of the record before the first to the end of the last.
    pub(super) stretches: Vec<Range<usize>>,
    pub(super) left_out: LeftOut,
    /// The offset after the last whole record.
    pub(super) end: usize,
    /// The offset of the first token that starts no record, if the run came to one.
    pub(super) stop: Option<usize>,
}

pub(super) struct Scanner<'a> {
    heads: Heads<'a>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(classify: Classify<'a>) -> Self {
        Self { heads: Heads::new(classify) }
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
            let (class, body) = self.heads.read(bytes, start, after_id)?;
            let end = lex::record_end(bytes, body)?;
            if let Some(class) = class {
                run.entries.push(Entry::new(id, start, class));
                match run.stretches.last_mut() {
                    Some(last) if last.end == at => last.end = end,
                    _ => run.stretches.push(at..end),
                }
            } else {
                run.left_out.add(id);
            }
            (run.end, at) = (end, end);
        }
        Ok(())
    }
}
