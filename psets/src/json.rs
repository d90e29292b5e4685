//! JSON, by serde. The items of a long list are rendered on all cores, and written a line each, in order.

#![cfg_attr(not(feature = "jobs"), allow(dead_code, reason = "without jobs there are only plain lists"))]

use std::io::{self, Write};

use foldhash::HashMap;
use psets_ifc::parallel;
use serde::Serialize;

use crate::{Diagnostic, Diagnostics};

const ITEMS_IN_BATCH: usize = 512;
const BATCHES_IN_ROUND: usize = 32;
const MOST_AROUND: usize = 1024;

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

/// Equal for items only if the members that stand around their own are, within one call of [`JsonList::extend`].
pub(crate) type Likeness = [(usize, usize); 4];

/// Stands for a text in a [`Likeness`], and is quicker than its letters. The text must outlive the call of `extend`.
pub(crate) fn address(text: Option<&str>) -> (usize, usize) {
    text.map_or((0, 0), |text| (text.as_ptr().addr(), text.len()))
}

/// The items that one thread renders.
#[derive(Clone)]
pub(crate) struct Batch {
    frame: Frame,
    text: Vec<u8>,
    /// An object that is not closed yet.
    shared: Vec<u8>,
    /// Members that have been rendered, each after a comma, and where the item's own go between them.
    around: HashMap<Likeness, (Vec<u8>, usize)>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Batch {
    /// Gives the members of this object to each item of `push_between`. A million rows share a few thousand elements, and
    /// so each of those is rendered once.
    pub(crate) fn share(&mut self, members: &impl Serialize) -> serde_json::Result<()> {
        self.shared.clear();
        serde_json::to_writer(&mut self.shared, members).map(|()| _ = self.shared.pop())
    }

    /// Appends an item with the [shared](Self::share) members, and with some before and after the object's own. Many
    /// items have the same of those, so they are rendered once for each likeness, if there is one.
    #[inline]
    pub(crate) fn push_between<B: Serialize, A: Serialize>(
        &mut self,
        likeness: Option<Likeness>,
        around: impl FnOnce() -> (B, A),
        object: &impl Serialize,
    ) -> serde_json::Result<()> {
        let Self { frame, text, shared, around: known, .. } = self;
        let mut write = |(members, middle): &(Vec<u8>, usize)| {
            text.extend_from_slice(if *frame == Frame::Lines { b"" } else { b",\n" });
            text.extend_from_slice(shared);
            text.extend_from_slice(&members[..*middle]);
            append_members(text, object).map(|()| text.extend_from_slice(&members[*middle..]))
        };
        if let Some(members) = likeness.and_then(|likeness| known.get(&likeness)) {
            return write(members);
        }
        let ((before, after), mut members) = (around(), Vec::new());
        append_members(&mut members, &before)?;
        let middle = members.len();
        append_members(&mut members, &after)?;
        members.extend_from_slice(if *frame == Frame::Lines { b"}\n" } else { b"}" });
        let members = (members, middle);
        write(&members)?;
        known.extend(likeness.filter(|_| known.len() < MOST_AROUND).map(|likeness| (likeness, members)));
        Ok(())
    }

    /// Appends an item.
    #[inline]
    pub(crate) fn push(&mut self, object: &impl Serialize) -> serde_json::Result<()> {
        let is_line = self.frame == Frame::Lines;
        self.text.extend_from_slice(if is_line { b"" } else { b",\n" });
        serde_json::to_writer(&mut self.text, object)?;
        self.text.extend(is_line.then_some(b'\n'));
        Ok(())
    }
}

/// Appends those of an object that has some, after a comma.
#[inline]
fn append_members(text: &mut Vec<u8>, object: &impl Serialize) -> serde_json::Result<()> {
    let brace = text.len();
    serde_json::to_writer(&mut *text, object)?;
    text[brace] = b',';
    text.pop();
    Ok(())
}

impl JsonList {
    pub(crate) fn new(frame: Frame) -> Self {
        let (text, shared, around, warnings) = Default::default();
        let batch = Batch { frame, text, shared, around, warnings };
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
        self.batches.iter_mut().for_each(|batch| batch.around.clear());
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
