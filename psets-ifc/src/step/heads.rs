//! The class of each record, by the spelling of what stands between its id and its attributes.
//!
//! Exporters write the same few entities in the same order over and over. So the spelling that followed the last one
//! before is tried first, which takes one comparison. A spelling that is known also vouches for its syntax.

use super::index::Classify;
use super::lex::{self, unbroken};
use super::{Memo, Syntax, vector};

/// The most spellings that are kept.
const MOST: usize = 4096;

pub(super) struct Heads<'a> {
    classify: Classify<'a>,
    /// The first is none, and fits nothing.
    spellings: Vec<Spelling>,
    positions: Memo<Box<[u8]>, u16>,
    last: u16,
}

#[derive(Clone, Copy, Default)]
struct Spelling {
    bytes: [u8; 32],
    /// A bit for each of those bytes that is past its end.
    beyond: u32,
    /// It is 0 if it is too long to be compared.
    length: u8,
    class: Option<u16>,
    next: u16,
}

impl Spelling {
    #[inline(always)]
    fn starts(&self, bytes: &[u8; 32]) -> bool {
        let same = |half: usize| vector::same(&self.bytes.as_chunks().0[half], &bytes.as_chunks().0[half]);
        self.length > 0 && same(0) | same(1) << 16 | self.beyond == u32::MAX
    }
}

impl<'a> Heads<'a> {
    pub(super) fn new(classify: Classify<'a>) -> Self {
        Self { classify, spellings: vec![Spelling::default()], positions: Memo::new(), last: 0 }
    }

    /// The class of the record whose `#` is at `start`, and the offset of its attributes.
    #[inline(always)]
    pub(super) fn read(&mut self, bytes: &[u8], start: usize, after_id: usize) -> Result<(Option<u16>, usize), Syntax> {
        let next = self.spellings[usize::from(self.last)].next;
        let expected = &self.spellings[usize::from(next)];
        if bytes[after_id..].first_chunk().is_some_and(|found| expected.starts(found)) {
            self.last = next;
            return Ok((expected.class, after_id + usize::from(expected.length)));
        }
        let open = lex::find(bytes, after_id, *b"(;").unwrap_or(after_id);
        let spelling = bytes.get(after_id..=open).unwrap_or_default();
        let Some(position) = self.positions.get(bytes, spelling) else {
            return self.learn(bytes, start, after_id, spelling);
        };
        self.spellings[usize::from(self.last)].next = position;
        self.last = position;
        Ok((self.spellings[usize::from(position)].class, open + 1))
    }

    #[cold]
    fn learn(
        &mut self,
        bytes: &[u8],
        start: usize,
        after_id: usize,
        spelling: &[u8],
    ) -> Result<(Option<u16>, usize), Syntax> {
        let head = lex::head(bytes, start)?;
        let class = (self.classify)(&unbroken(&bytes[head.keyword]));
        // Otherwise the spelling stops inside a comment, and says nothing of the keyword.
        if head.body == after_id + spelling.len() && self.spellings.len() < MOST {
            self.positions.insert(bytes, spelling, self.spellings.len() as u16);
            let mut known = Spelling { class, ..Spelling::default() };
            if let Some(room) = known.bytes.get_mut(..spelling.len()) {
                room.copy_from_slice(spelling);
                (known.length, known.beyond) = (spelling.len() as u8, (u64::MAX << spelling.len()) as u32);
            }
            self.spellings.push(known);
        }
        Ok((class, head.body))
    }
}
