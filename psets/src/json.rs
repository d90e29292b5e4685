//! JSON, by serde. The items of a long list are rendered on all cores, and written a line each, in order.

#![cfg_attr(not(feature = "jobs"), allow(dead_code, reason = "without jobs there are only plain lists"))]

use std::io::{self, Write};

use foldhash::HashMap;
use psets_ifc::parallel;
use serde::{Serialize, Serializer};

use crate::{Diagnostic, Diagnostics};

const ITEMS_IN_BATCH: usize = 512;
const BATCHES_IN_ROUND: usize = 32;
const MOST_HEADS: usize = 1024;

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
    text: Vec<u8>,
    /// An object that is not closed yet.
    shared: Vec<u8>,
    /// The members of each head, each after a comma, by its texts.
    heads: HashMap<Vec<u8>, Vec<u8>>,
    key: Vec<u8>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Batch {
    /// Gives the members of this object to each item that follows. A million rows share a few thousand elements, and
    /// so each of those is rendered once.
    pub(crate) fn share(&mut self, members: &impl Serialize) -> serde_json::Result<()> {
        self.shared.clear();
        serde_json::to_writer(&mut self.shared, members).map(|()| _ = self.shared.pop())
    }

    /// Like [`push`](Self::push) after [`share`](Self::share), with further members that many items have, and that are
    /// rendered once. All heads of a list have the same names.
    #[inline]
    pub(crate) fn push_after(
        &mut self,
        head: &[(&str, Option<&str>)],
        object: &impl Serialize,
    ) -> serde_json::Result<()> {
        self.key.clear();
        for (_, text) in head {
            self.key.extend_from_slice(text.unwrap_or_default().as_bytes());
            // No text has either byte.
            self.key.push(0xFE + u8::from(text.is_some()));
        }
        let length = self.shared.len();
        match self.heads.get(&self.key) {
            Some(members) => self.shared.extend_from_slice(members),
            None => {
                serde_json::Serializer::new(&mut self.shared).collect_map(head.iter().copied())?;
                self.shared.pop();
                self.shared[length] = b',';
                if self.heads.len() < MOST_HEADS {
                    self.heads.insert(self.key.clone(), self.shared[length..].to_vec());
                }
            }
        }
        let pushed = self.push(object);
        self.shared.truncate(length);
        pushed
    }

    /// Appends an item, which is an object with at least one member.
    #[inline]
    pub(crate) fn push(&mut self, object: &impl Serialize) -> serde_json::Result<()> {
        let is_line = self.frame == Frame::Lines;
        self.text.extend_from_slice(if is_line { b"" } else { b",\n" });
        self.text.extend_from_slice(&self.shared);
        let brace = self.text.len();
        serde_json::to_writer(&mut self.text, object)?;
        if !self.shared.is_empty() {
            self.text[brace] = b',';
        }
        self.text.extend(is_line.then_some(b'\n'));
        Ok(())
    }
}

impl JsonList {
    pub(crate) fn new(frame: Frame) -> Self {
        let (text, shared, heads, key, warnings) = Default::default();
        let batch = Batch { frame, text, shared, heads, key, warnings };
        Self { frame, is_started: false, batches: vec![batch; BATCHES_IN_ROUND] }
    }

    pub(crate) fn is_started(&self) -> bool {
        self.is_started
    }

    /// Writes the items that `render` makes of each source. One thread takes `batch_size` sources at a time.
    pub(crate) fn extend<'a, T: Sync>(
        &mut self,
        sources: &'a [T],
        batch_size: usize,
        render: impl Fn(&'a T, &mut Batch) -> serde_json::Result<()> + Sync,
        out: &mut dyn Write,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<()> {
        for round in sources.chunks(batch_size * BATCHES_IN_ROUND) {
            let fill =
                |(batch, sources): (&mut Batch, &'a [T])| sources.iter().try_for_each(|source| render(source, batch));
            parallel::each(self.batches.iter_mut().zip(round.chunks(batch_size)), fill)
                .into_iter()
                .collect::<Result<(), _>>()?;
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

    /// Ends a list that is an object's member, and gives that object the members of `rest` too.
    #[cfg(feature = "jobs")]
    pub(crate) fn finish_before(self, rest: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
        let mut members = Vec::new();
        write_value(rest, &mut members)?;
        match self.frame {
            Frame::Member(_) if members == b"{}\n" => return self.finish(out),
            Frame::Member(_) if self.is_started => out.write_all(b"\n],")?,
            Frame::Member(key) => write!(out, "{{\"{key}\": [],")?,
            _ => return self.finish(out),
        }
        out.write_all(&members[1..])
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

/// Writes a whole list, with an object for each item.
pub(crate) fn write_list<'a, T: Sync, J: Serialize>(
    frame: Frame,
    items: &'a [T],
    object: impl Fn(&'a T) -> J + Sync,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut list = JsonList::new(frame);
    list.extend(items, ITEMS_IN_BATCH, |item, batch| batch.push(&object(item)), out, &mut Diagnostics::new())?;
    list.finish(out)
}

/// Writes one value, with a line for each object of a list in it.
#[cfg(feature = "jobs")]
pub(crate) fn write_value(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    /// Remembers that an item of a list comes next.
    struct Lines(bool);

    impl serde_json::ser::Formatter for Lines {
        fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
            self.0 = true;
            out.write_all(if is_first { b"" } else { b"," })
        }

        fn end_array_value<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
            self.0 = false;
            Ok(())
        }

        fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
            out.write_all(if std::mem::take(&mut self.0) { b"\n{" } else { b"{" })
        }
    }

    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut out, Lines(false)))?;
    writeln!(out).and_then(|()| out.flush())
}
