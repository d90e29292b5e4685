//! The file with some records replaced, deleted or added, and every other byte as it was.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

use psets_core::entity::EntityType;

use super::identity::{Guids, Ids};
use super::syntax::{self, NULL};
use crate::record::{Record, Records};
use crate::step::index::Slot;
use crate::step::{self, Lines, Token};
use crate::{Error, parallel};

/// New texts for some of a record's attributes, by their positions.
pub(super) type Patches = Vec<(u8, Vec<u8>)>;

/// A body is a record from its keyword to its closing parenthesis.
pub(super) struct Rewrite<'m> {
    pub(super) records: &'m Records,
    pub(super) ids: Ids<'m>,
    guids: Guids<'m>,
    /// Patches that wait for [`apply_patches`](Self::apply_patches), since several steps may change one element.
    patches: BTreeMap<Slot, Patches>,
    /// The new body, or `None` for a deleted record.
    pub(super) changed: BTreeMap<Slot, Option<Vec<u8>>>,
    /// Whole records, a line each.
    pub(super) added: Vec<u8>,
    line_break: &'static [u8],
}

impl<'m> Rewrite<'m> {
    pub(super) fn new(records: &'m Records, ids: Ids<'m>, guids: Guids<'m>) -> Self {
        let line_break: &[u8] = match records.bytes[..records.index.data_end].iter().rposition(|byte| *byte > b' ') {
            Some(last) if records.bytes[last + 1..].starts_with(b"\r\n") => b"\r\n",
            Some(last) if records.bytes[last + 1..].starts_with(b"\r") => b"\r",
            _ => b"\n",
        };
        Self { records, ids, guids, patches: BTreeMap::new(), changed: BTreeMap::new(), added: Vec::new(), line_break }
    }

    /// About how many bytes it writes.
    pub(super) fn length(&self) -> u64 {
        self.records.length() + self.added.len() as u64
    }

    pub(super) fn is_empty(&self) -> bool {
        self.changed.is_empty() && self.added.is_empty()
    }

    pub(super) fn add(&mut self, body: &[u8]) -> Result<u64, Error> {
        let id = self.ids.next()?;
        self.add_as(id, body);
        Ok(id)
    }

    /// Adds a record of an entity, from its [attributes' names](syntax::compose).
    pub(super) fn compose(&mut self, entity: EntityType, given: &[(&str, &[u8])]) -> Result<u64, Error> {
        self.add(&syntax::compose(entity, self.records.release, given))
    }

    /// A new GlobalId, as a string.
    pub(super) fn guid(&mut self) -> Result<Vec<u8>, Error> {
        self.guids.next().map(|guid| syntax::string(&guid))
    }

    /// Adds a copy of a record with these patches, and with a GlobalId of its own if it has one.
    pub(super) fn add_copy(&mut self, original: &Original<'_>, mut patches: Patches) -> Result<u64, Error> {
        if let Some(position) = original.record.position("GlobalId") {
            patches.push((position, self.guid()?));
        }
        self.add(&original.with(&mut patches))
    }

    pub(super) fn patch(&mut self, slot: Slot, position: u8, text: Vec<u8>) {
        self.patches.entry(slot).or_default().push((position, text));
    }

    pub(super) fn apply_patches(&mut self) -> Result<(), Error> {
        for (slot, mut patches) in std::mem::take(&mut self.patches) {
            self.replace(slot, Original::new(self.records.at(slot))?.with(&mut patches));
        }
        Ok(())
    }

    pub(super) fn add_as(&mut self, id: u64, body: &[u8]) {
        _ = write!(self.added, "#{id}=");
        for part in [body, b";", self.line_break] {
            self.added.extend_from_slice(part);
        }
    }

    pub(super) fn replace(&mut self, slot: Slot, body: Vec<u8>) {
        self.changed.insert(slot, Some(body));
    }

    pub(super) fn delete(&mut self, slot: Slot) {
        self.changed.insert(slot, None);
    }

    pub(super) fn is_deleted(&self, slot: Slot) -> bool {
        matches!(self.changed.get(&slot), Some(None))
    }

    pub(super) fn is_id_deleted(&self, id: u64) -> bool {
        self.records.index.slot(id).is_some_and(|slot| self.is_deleted(slot))
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (bytes, lines, index) = (&*self.records.bytes, &self.records.lines, &self.records.index);
        let mut patches: Vec<(Range<u64>, &[u8])> = Vec::with_capacity(self.changed.len() + 1);
        // `inside` is an offset in the record that the span is of.
        let mut patch = |lines: &Lines, inside: usize, span: Range<usize>, text| {
            let in_file = |offset: usize| lines.in_file(inside) + offset as u64 - inside as u64;
            patches.push((in_file(span.start)..in_file(span.end), text));
        };
        for (slot, body) in &self.changed {
            let record = self.records.at(*slot);
            let (bytes, lines) = record.home();
            match body {
                Some(body) => patch(lines, record.start(), body_span(record), body),
                None => patch(lines, record.start(), with_its_line(bytes, record.span()), &[]),
            }
        }
        // A record that a deleted one had replaced, by having the same id, would come back to life.
        for start in index.replaced.iter().filter(|entry| self.is_id_deleted(entry.id)).map(|entry| entry.start()) {
            patch(lines, start, with_its_line(bytes, start..start + self.records.text_at(start).len()), &[]);
        }
        let end = line_start(bytes, index.data_end).unwrap_or(index.data_end);
        patch(lines, index.data_end, end..end, &self.added);
        patches.sort_by_key(|(span, _)| span.start);

        // `done` is how much of the file has been copied or replaced, which may be past the end of a block.
        let (mut patches, mut block_start, mut done) = (patches.into_iter().peekable(), 0, 0);
        self.records.each_block(parallel::threads(), &mut |block| {
            let block_end = block_start + block.len() as u64;
            let part = |from: u64, to: u64| &block[(from.min(to) - block_start) as usize..(to - block_start) as usize];
            while let Some((span, text)) = patches.next_if(|(span, _)| span.start < block_end) {
                out.write_all(part(done, span.start))?;
                out.write_all(text)?;
                done = span.end;
            }
            out.write_all(part(done, block_end))?;
            (block_start, done) = (block_end, done.max(block_end));
            Ok(())
        })
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// The start of the line, if only blanks stand between it and `at`.
fn line_start(bytes: &[u8], at: usize) -> Option<usize> {
    let before = bytes[..at].iter().rposition(|byte| !is_blank(byte))?;
    matches!(bytes[before], b'\n' | b'\r').then_some(before + 1)
}

/// A record's span, widened to the whole line if it stands alone.
fn with_its_line(bytes: &[u8], span: Range<usize>) -> Range<usize> {
    let after = span.end + bytes[span.end..].iter().take_while(|byte| is_blank(byte)).count();
    match (line_start(bytes, span.start), &bytes[after..]) {
        (Some(start), [b'\r', b'\n', ..]) => start..after + 2,
        (Some(start), [b'\r' | b'\n', ..]) => start..after + 1,
        _ => span,
    }
}

fn body_span(record: Record<'_>) -> Range<usize> {
    let span = record.span();
    step::head(record.home().0, span.start).map_or(span.start, |head| head.keyword.start)..span.end - 1
}

/// Where a record has an attribute that its entity is known to have.
pub(super) fn position(record: Record<'_>, name: &str) -> Result<u8, Error> {
    record.position(name).ok_or_else(|| record.unreadable(format_args!("{record} has no attribute {name}")))
}

/// A record taken apart, to be written again with some attributes changed.
pub(super) struct Original<'m> {
    pub(super) record: Record<'m>,
    bytes: &'m [u8],
    body: Range<usize>,
    attributes: Vec<(Token<'m>, Range<usize>)>,
}

impl<'m> Original<'m> {
    pub(super) fn new(record: Record<'m>) -> Result<Self, Error> {
        Ok(Self { record, bytes: record.home().0, body: body_span(record), attributes: record.spans()? })
    }

    pub(super) fn len(&self) -> usize {
        self.attributes.len()
    }

    pub(super) fn token(&self, position: u8) -> Token<'m> {
        self.attributes.get(usize::from(position)).map_or(Token::Null, |attribute| attribute.0)
    }

    /// An attribute as the file spells it; null if the entity or the record lacks it.
    pub(super) fn text(&self, name: &str) -> &'m [u8] {
        let attribute = self.record.position(name).and_then(|position| self.attributes.get(usize::from(position)));
        attribute.map_or(NULL, |attribute| &self.bytes[attribute.1.clone()])
    }

    /// A property's description, which IFC4X3 calls its specification.
    pub(super) fn description(&self) -> &'m [u8] {
        self.text(if self.record.position("Specification").is_some() { "Specification" } else { "Description" })
    }

    /// The ids in an attribute, be it one reference, a list, or a list that states its type.
    pub(super) fn ids(&self, position: u8) -> Vec<u64> {
        match self.token(position) {
            Token::List(group) | Token::Typed(group) => {
                let flat = group.items().flat_map(|item| std::iter::once(item).chain(item.items()));
                flat.filter_map(Token::reference).collect()
            }
            token => token.reference().into_iter().collect(),
        }
    }

    /// The body with these attributes in place of its own. One past the record's end is reached through nulls.
    pub(super) fn with(&self, patches: &mut [(u8, Vec<u8>)]) -> Vec<u8> {
        patches.sort_by_key(|patch| patch.0);
        let (mut body, mut done, mut count) = (Vec::new(), self.body.start, self.attributes.len());
        let end = self.attributes.last().map_or(self.body.end - 1, |last| last.1.end);
        for (position, text) in patches {
            let span = self.attributes.get(usize::from(*position)).map_or(end..end, |attribute| attribute.1.clone());
            body.extend_from_slice(&self.bytes[done..span.start]);
            while count <= usize::from(*position) {
                body.extend((count > 0).then_some(b','));
                body.extend((count < usize::from(*position)).then_some(b'$'));
                count += 1;
            }
            body.extend_from_slice(text);
            done = span.end;
        }
        body.extend_from_slice(&self.bytes[done..self.body.end]);
        body
    }
}
