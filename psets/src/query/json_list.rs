//! A list of JSON objects that may be long. Its items are rendered on all cores, and written a line each, in order.

use std::io::{self, Write};

use rayon::prelude::*;
use serde::Serialize;

use crate::{Diagnostic, Diagnostics};

const BATCHES_IN_ROUND: usize = 32;

/// What surrounds the items.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Frame {
    /// Nothing: JSON Lines.
    Lines,
    Array,
    /// An object with this key, whose value is the array.
    Member(&'static str),
}

pub(crate) struct JsonList {
    frame: Frame,
    is_started: bool,
    /// Kept between rounds, so that their memory is.
    batches: Vec<Batch>,
}

/// The items that one thread renders.
#[derive(Clone)]
pub(crate) struct Batch {
    frame: Frame,
    pub(crate) text: Vec<u8>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Batch {
    /// Appends a whole item.
    pub(crate) fn push(&mut self, object: &impl Serialize) -> serde_json::Result<()> {
        let is_line = self.frame == Frame::Lines;
        self.text.extend_from_slice(if is_line { b"" } else { b",\n" });
        serde_json::to_writer(&mut self.text, object).map(|()| self.text.extend(is_line.then_some(b'\n')))
    }

    /// What to append before the first key of an item, and after its last value.
    #[inline]
    pub(crate) fn braces(&self) -> (&'static [u8], &'static [u8]) {
        if self.frame == Frame::Lines { (b"{", b"}\n") } else { (b",\n{", b"}") }
    }
}

impl JsonList {
    pub(crate) fn new(frame: Frame) -> Self {
        let batch = Batch { frame, text: Vec::new(), warnings: Vec::new() };
        Self { frame, is_started: false, batches: vec![batch; BATCHES_IN_ROUND] }
    }

    pub(crate) fn is_started(&self) -> bool {
        self.is_started
    }

    /// Writes the items that `render` makes of each source. One thread takes `batch_size` sources at a time.
    pub(crate) fn extend<T: Sync>(
        &mut self,
        sources: &[T],
        batch_size: usize,
        render: impl Fn(&T, &mut Batch) -> serde_json::Result<()> + Sync,
        out: &mut dyn Write,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<()> {
        for round in sources.chunks(batch_size * BATCHES_IN_ROUND) {
            let batches = self.batches.par_iter_mut().zip(round.par_chunks(batch_size));
            batches.try_for_each(|(batch, sources)| sources.iter().try_for_each(|source| render(source, batch)))?;
            for Batch { text, warnings, .. } in &mut self.batches {
                if !text.is_empty() && !std::mem::replace(&mut self.is_started, true) && self.frame != Frame::Lines {
                    if let Frame::Member(key) = self.frame {
                        write!(out, "{{\"{key}\": ")?;
                    }
                    text[0] = b'[';
                }
                diagnostics.extend(warnings.drain(..));
                out.write_all(text)?;
                text.clear();
            }
        }
        Ok(())
    }

    pub(crate) fn finish(self, out: &mut dyn Write) -> io::Result<()> {
        match self.frame {
            Frame::Lines => Ok(()),
            Frame::Member(_) if self.is_started => out.write_all(b"\n]}\n"),
            Frame::Member(key) => writeln!(out, "{{\"{key}\": []}}"),
            Frame::Array => out.write_all(if self.is_started { b"\n]\n" } else { b"[]\n" }),
        }
    }
}

/// Appends a key, spelt with its quotes and its colon, and a value.
#[inline]
pub(crate) fn field(text: &mut Vec<u8>, key: &str, value: impl Serialize) -> serde_json::Result<()> {
    text.extend_from_slice(key.as_bytes());
    serde_json::to_writer(text, &value)
}

/// A field whose value is one of our own names, which need no escapes.
#[inline]
pub(crate) fn word(text: &mut Vec<u8>, key: &str, word: &'static str) {
    for part in [key, "\"", word, "\""] {
        text.extend_from_slice(part.as_bytes());
    }
}
