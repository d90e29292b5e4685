//! Finds the string whose closing quote is missing.
//!
//! Such a string runs on to the next quote. From there text and syntax have changed places, and the first error may be
//! thousands of lines further down. What gives the string away is that it holds the end of a record.

use super::{Cause, Parser, Syntax, lex};

/// The first unclosed string in the records from `at` on, as far as they can be stepped over.
#[cold]
pub(super) fn first(bytes: &[u8], mut at: usize) -> Option<Syntax> {
    loop {
        at = lex::skip_space(bytes, at).ok().filter(|start| bytes.get(*start) == Some(&b'#'))?;
        let found = in_record(bytes, at).filter(|_| Parser::record(bytes, at, |_| Ok(())).is_err());
        if found.is_some() {
            return found;
        }
        at = lex::record_end(bytes, lex::head(bytes, at).ok()?.body).ok()?;
    }
}

/// The first string of the record at `start` that has swallowed the record's end.
#[cold]
pub(crate) fn in_record(bytes: &[u8], start: usize) -> Option<Syntax> {
    let mut at = lex::head(bytes, start).ok()?.body;
    loop {
        let quote = lex::find(bytes, at, *b";'").filter(|found| bytes[*found] == b'\'')?;
        at = lex::string_end(bytes, quote).unwrap_or(bytes.len());
        if holds_a_records_end(&bytes[quote..at]) {
            return Some(Syntax::new(quote, Cause::UnclosedString));
        }
    }
}

/// Whether the text has `);` and then the `#12=` of another record.
fn holds_a_records_end(text: &[u8]) -> bool {
    memchr::memchr_iter(b';', text).any(|end| {
        let next = text[end + 1..].trim_ascii_start();
        let is_id = |(_, after)| next[after..].trim_ascii_start().starts_with(b"=");
        text[..end].trim_ascii_end().ends_with(b")") && next.starts_with(b"#") && lex::id(next, 0).is_ok_and(is_id)
    })
}
