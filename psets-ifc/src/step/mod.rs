//! ISO 10303-21 ("STEP") files, with no knowledge of IFC.
//!
//! - [`header`] reads up to the first record.
//! - [`index`] finds where each record starts, in parallel, stepping over bodies with vector instructions.
//! - [`pieces`] does the same for a file that is not in memory, and keeps only the records that are wanted.
//! - [`Parser`] reads one record's attributes when they are wanted, without allocating.
//! - [`text`] decodes and encodes strings.
//! - [`Lines`] turns a byte offset into a line number.
//!
//! The standard ignores line breaks wherever they stand, and exporters that wrap at a fixed column put them inside
//! numbers, keywords and escapes. So every token may hold them.

pub(crate) mod header;
mod heads;
pub(crate) mod index;
mod lex;
mod lines;
mod memo;
mod parser;
pub(crate) mod pieces;
#[cfg(test)]
mod plain;
mod references;
mod scan;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod unclosed;
mod vector;

use std::fmt;

pub(crate) use lex::{head, id, record_end, skip_space, string_end, unbroken};
pub(crate) use lines::{Excerpt, Lines, Stretch};
pub(crate) use memo::Memo;
pub(crate) use parser::{Number, Parser, Token};
pub(crate) use references::{mentions, mentions_above, references, references_of};

use crate::limits;

/// Broken syntax at a byte offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Syntax {
    pub(crate) at: usize,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// What should stand at the offset.
    Expected(&'static &'static str),
    OpenString,
    /// A string that has swallowed the end of its record.
    UnclosedString,
    OpenComment,
    OpenRecord,
    RunOn,
    LargeId,
    TooDeep,
    TooLong,
}

impl Syntax {
    #[cold]
    fn new(at: usize, cause: Cause) -> Self {
        Self { at, cause }
    }

    #[cold]
    fn expected(at: usize, what: &'static &'static str) -> Self {
        Self::new(at, Cause::Expected(what))
    }

    pub(crate) fn is_limit(self) -> bool {
        matches!(self.cause, Cause::TooDeep | Cause::TooLong)
    }

    /// The cause in words, quoting what `bytes` hold at the place.
    pub(crate) fn describe(self, bytes: &[u8]) -> impl fmt::Display {
        fmt::from_fn(move |f| match self.cause {
            Cause::Expected(what) if self.at >= bytes.len() => {
                write!(f, "the file is truncated: it ends before {what}")
            }
            Cause::Expected(what) => write!(f, "expected {what}, found `{}`", excerpt(&bytes[self.at..], 24)),
            Cause::OpenString => f.write_str("a string is never closed: the file is truncated, or a `'` is missing"),
            Cause::UnclosedString => f.write_str(
                "a string is not closed before its record ends: a `'` is missing, or one in the text is not doubled",
            ),
            Cause::OpenComment => f.write_str("a comment is never closed: the file is truncated, or `*/` is missing"),
            Cause::OpenRecord => f.write_str("the file is truncated: it ends inside a record"),
            Cause::RunOn => f.write_str("a record runs into the next: a `;` is missing, or a `'` is missing or stray"),
            Cause::LargeId => f.write_str("an id does not fit in 64 bits"),
            Cause::TooDeep => write!(f, "lists are nested deeper than the limit of {} levels", limits::NESTING),
            Cause::TooLong => write!(f, "a record is longer than the limit of {} MiB", limits::RECORD_BYTES >> 20),
        })
    }
}

/// A name from a file as a message has it: on one line, and not without end.
pub(crate) fn shown(name: &str) -> String {
    name.chars()
        .take(200)
        .map(|letter| if letter.is_control() { char::REPLACEMENT_CHARACTER } else { letter })
        .collect()
}

/// The start of `bytes`, up to a line break, fit to print in a message.
pub(crate) fn excerpt(bytes: &[u8], most: usize) -> String {
    let end = bytes.iter().take(most).take_while(|byte| !lex::is_break(**byte)).count();
    String::from_utf8_lossy(&bytes[..end]).replace(char::is_control, "\u{FFFD}")
}
