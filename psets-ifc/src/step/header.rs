//! What stands around the records: the header, and the starts and ends of sections.

use super::lex::{self, eat, skip_space};
use super::{Parser, Syntax};

pub(crate) const MAGIC: &[u8] = b"ISO-10303-21";

pub(crate) struct Header {
    /// The first name in `FILE_SCHEMA`, and that entry's offset.
    pub(crate) schema: Option<(String, usize)>,
    /// The offset after the header's `ENDSEC;`.
    pub(crate) end: usize,
}

/// The offset after the `ISO-10303-21` that a STEP file starts with.
pub(crate) fn after_magic(bytes: &[u8]) -> Option<usize> {
    eat(bytes, skip_space(bytes, bytes.len() - without_marks(bytes).len()).ok()?, MAGIC)
}

/// The text after its byte-order marks.
pub(crate) fn without_marks(mut bytes: &[u8]) -> &[u8] {
    while let Some(rest) = bytes.strip_prefix("\u{FEFF}".as_bytes()) {
        bytes = rest;
    }
    bytes
}

/// Reads the header, from the offset that [`after_magic`] gave.
pub(crate) fn read(bytes: &[u8], at: usize) -> Result<Header, Syntax> {
    let at = skip_space(bytes, semicolon(bytes, at)?)?;
    let mut at = semicolon(bytes, eat(bytes, at, b"HEADER").ok_or_else(|| missing(bytes, at, &"`HEADER;`"))?)?;
    let mut schema = None;
    loop {
        at = skip_space(bytes, at)?;
        if let Some(end) = eat(bytes, at, b"ENDSEC") {
            return Ok(Header { schema, end: semicolon(bytes, end)? });
        }
        if bytes.get(at).is_none_or(|byte| *byte == b'#') {
            return Err(missing(bytes, at, &"the header's `ENDSEC;`"));
        }
        if let Some(end) = eat(bytes, at, b"FILE_SCHEMA") {
            let names = Parser::inside(bytes, lex::expect(bytes, end, b'(', &"`(`")?, 0).next()?;
            let name = names.and_then(|names| names.items().next().unwrap_or(names).text());
            schema = name.map(|name| (name.into_owned(), at));
        }
        at = statement_end(bytes, at)?;
    }
}

/// The end of a statement that is not needed. Exporters put file and user names in the header without doubling their
/// quotes, so a line that ends in `);` before a known entry ends the statement whatever the quotes say.
fn statement_end(bytes: &[u8], start: usize) -> Result<usize, Syntax> {
    let by_syntax = lex::record_end(bytes, start);
    let searched = &bytes[start..by_syntax.unwrap_or(bytes.len())];
    let by_line = memchr::memmem::find_iter(searched, b");").map(|at| start + at + 2).find(|at| {
        let next = &bytes[*at..];
        let known = ["FILE_NAME", "FILE_SCHEMA", "ENDSEC"].map(str::as_bytes);
        next.first().copied().is_some_and(lex::is_break) && known.iter().any(|w| next.trim_ascii_start().starts_with(w))
    });
    by_line.map_or(by_syntax, Ok)
}

fn semicolon(bytes: &[u8], at: usize) -> Result<usize, Syntax> {
    lex::expect(bytes, at, b';', &"`;`")
}

/// `what` is not at `at`. If the file ends within the word that is there, it was cut off.
pub(super) fn missing(bytes: &[u8], at: usize, what: &'static &'static str) -> Syntax {
    let cut = bytes[lex::keyword_end(bytes, at)..].trim_ascii().len() <= usize::from(bytes.get(at) == Some(&b'/'));
    Syntax::expected(if cut { bytes.len() } else { at }, what)
}

pub(crate) enum Section {
    /// The offset after `DATA;`.
    Data(usize),
    /// The offset after `END-ISO-10303-21`.
    End(usize),
}

/// What follows the section that ends at `at`. The third edition's anchors and references are passed over.
pub(crate) fn next_section(bytes: &[u8], mut at: usize) -> Result<Section, Syntax> {
    loop {
        at = skip_space(bytes, at)?;
        if let Some(end) = eat(bytes, at, b"DATA") {
            let end = skip_space(bytes, end)?;
            let named = bytes.get(end) == Some(&b'(');
            return if named { lex::record_end(bytes, end) } else { semicolon(bytes, end) }.map(Section::Data);
        }
        if let Some(end) = eat(bytes, at, b"END-ISO-10303-21") {
            return Ok(Section::End(end));
        }
        let other = eat(bytes, at, b"ANCHOR").or_else(|| eat(bytes, at, b"REFERENCE"));
        at = other.ok_or_else(|| missing(bytes, at, &"`DATA;` or `END-ISO-10303-21;`"))?;
        at = loop {
            at = lex::find(bytes, at, *b";'<").ok_or_else(|| Syntax::expected(bytes.len(), &"`ENDSEC;`"))?;
            at = match bytes[at] {
                b'\'' => lex::string_end(bytes, at)?,
                b'<' => lex::find(bytes, at, *b">").unwrap_or(bytes.len()),
                _ => skip_space(bytes, at + 1)?,
            };
            if let Some(end) = eat(bytes, at, b"ENDSEC") {
                break semicolon(bytes, end)?;
            }
        };
    }
}

/// The offset at which another file's header names its schema, after the end of the first.
pub(crate) fn second_model(bytes: &[u8], end: usize) -> Option<usize> {
    memchr::memmem::find(&bytes[end..], b"FILE_SCHEMA").map(|at| end + at)
}

/// The offset after the `ENDSEC;` that must stand at `at`, where the records stop.
pub(super) fn section_end(bytes: &[u8], at: usize) -> Result<usize, Syntax> {
    semicolon(bytes, eat(bytes, at, b"ENDSEC").ok_or_else(|| missing(bytes, at, &"a record or `ENDSEC;`"))?)
}
