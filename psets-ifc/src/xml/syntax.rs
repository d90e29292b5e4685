//! XML as tags and text, with their lines.
//!
//! Prefixes are dropped. Only character references and XML's five own entities are expanded, so nothing is ever
//! fetched and no text grows.

use std::borrow::Cow;
use std::fmt;

use psets_core::text::Encoding;
use quick_xml::events::{BytesRef, BytesStart, Event as Raw};
use quick_xml::{Reader, XmlVersion};

use crate::step::excerpt;
use crate::step::header::without_marks;
use crate::{Error, ErrorKind, limits};

/// Stands for bytes that are not UTF-8. XML allows no such letter.
pub(super) const UNDECODED: &str = "\u{FFFF}";

pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = without_marks(bytes);
    let pieces = bytes.utf8_chunks().flat_map(|it| [it.valid(), if it.invalid().is_empty() { "" } else { UNDECODED }]);
    str::from_utf8(bytes).map_or_else(|_| pieces.collect::<String>().into(), Cow::Borrowed)
}

/// The encoding that XML's declaration names. What can be read as ASCII is not in UTF-16, whatever it says.
pub(crate) fn declared_encoding(bytes: &[u8]) -> Option<Encoding> {
    let start = bytes[..bytes.len().min(1024)].trim_ascii_start().utf8_chunks().next()?.valid();
    let Raw::Decl(declaration) = Reader::from_str(start).read_event().ok()? else { return None };
    declaration.encoding()?.ok()?.parse().ok().filter(|it: &Encoding| !it.to_string().starts_with("UTF-16"))
}

/// A name or a value from the file, fit to print in a message.
pub(super) fn shown(text: &str) -> String {
    excerpt(text.as_bytes(), 80)
}

pub(super) struct Tag<'a> {
    pub(super) name: &'a str,
    pub(super) line: usize,
    /// Each attribute's name with its prefix, and its value.
    pub(super) attributes: Vec<(&'a str, Cow<'a, str>)>,
}

impl Tag<'_> {
    /// The trimmed value of the attribute of this name, under any prefix.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| local(key) == name && !key.starts_with("xmlns:"));
        found.map(|(_, value)| value.trim())
    }

    /// The name in `xsi:type`.
    pub(super) fn stated_type(&self) -> Option<&str> {
        self.get("type").map(local)
    }

    /// The `id` of the entity that the element stands for, if that is written elsewhere.
    pub(super) fn reference(&self) -> Option<&str> {
        self.get("ref").or_else(|| self.get("href")).map(|id| id.strip_prefix('#').unwrap_or(id))
    }

    /// The XML attributes that hold an entity's attributes, and not facts about the element.
    pub(super) fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        const RESERVED: [&str; 12] = [
            "id",
            "ref",
            "href",
            "pos",
            "path",
            "proxy",
            "edo",
            "cType",
            "itemType",
            "arraySize",
            "extraBits",
            "xmlns",
        ];
        let values = self.attributes.iter().filter(|(key, _)| !key.contains(':') && !RESERVED.contains(key));
        values.map(|(key, value)| (*key, &**value))
    }
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

pub(super) enum Event<'a> {
    Start(&'a Tag<'a>),
    Text(&'a str),
    End,
}

pub(super) struct Events<'a> {
    text: &'a str,
    line_break: u8,
    /// How many bytes `line` accounts for.
    counted: usize,
    line: usize,
}

impl<'a> Events<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, line_break: if text.contains('\n') { b'\n' } else { b'\r' }, counted: 0, line: 1 }
    }

    /// Gives `take` the events of the root element, until it returns `false`.
    pub(super) fn each(mut self, mut take: impl FnMut(Event<'_>) -> Result<bool, Error>) -> Result<(), Error> {
        let mut reader = Reader::from_str(self.text);
        reader.config_mut().expand_empty_elements = true;
        let (mut depth, mut ended) = (0, false);
        loop {
            self.advance(reader.buffer_position());
            let goes_on = match reader.read_event().map_err(|error| self.unparsed(&error))? {
                Raw::Start(_) if ended => return Err(self.broken("an element follows the root element")),
                Raw::Start(_) if depth == limits::XML_NESTING => {
                    let message = format_args!("elements are nested deeper than the limit of {depth} levels");
                    return Err(Error::new(ErrorKind::Limit, message).at_line(self.line));
                }
                Raw::Start(start) => {
                    depth += 1;
                    take(Event::Start(&self.tag(&start)?))?
                }
                Raw::End(_) => {
                    depth -= 1;
                    ended = depth == 0;
                    take(Event::End)?
                }
                Raw::Text(text) => take(Event::Text(&text.xml10_content()))?,
                Raw::CData(text) => take(Event::Text(&text.xml10_content()))?,
                Raw::GeneralRef(reference) => take(Event::Text(&self.resolve(&reference)?))?,
                Raw::Eof if ended => false,
                Raw::Eof => return Err(self.error("the file is truncated: it ends before its root element does")),
                Raw::Empty(_) | Raw::Comment(_) | Raw::Decl(_) | Raw::PI(_) | Raw::DocType(_) => true,
            };
            if !goes_on {
                return Ok(());
            }
        }
    }

    fn advance(&mut self, position: u64) {
        let position = usize::try_from(position).unwrap_or(usize::MAX).clamp(self.counted, self.text.len());
        self.line += self.text.as_bytes()[self.counted..position].iter().filter(|it| **it == self.line_break).count();
        self.counted = position;
    }

    fn tag<'t>(&self, start: &'t BytesStart<'_>) -> Result<Tag<'t>, Error> {
        let name = start.local_name().into_inner();
        let broken = |error: &dyn fmt::Display| self.broken(format_args!("in <{}>: {error}", shown(name)));
        let attributes = start.attributes().map(|attribute| {
            let attribute = attribute.map_err(|error| broken(&error))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| broken(&cause(&error)))?;
            Ok((attribute.key.into_inner(), value))
        });
        Ok(Tag { name, line: self.line, attributes: attributes.collect::<Result<_, Error>>()? })
    }

    fn resolve(&self, reference: &BytesRef<'_>) -> Result<Cow<'static, str>, Error> {
        match reference.resolve_char_ref().map_err(|error| self.broken(cause(&error)))? {
            Some(character) => Ok(character.to_string().into()),
            None => quick_xml::escape::resolve_xml_entity(reference).map(Cow::Borrowed).ok_or_else(|| {
                self.error(format_args!(
                    "the entity &{}; is not expanded; write its text in its place",
                    shown(reference)
                ))
            }),
        }
    }

    fn unparsed(&self, error: &quick_xml::Error) -> Error {
        let cause = cause(error);
        if matches!(error, quick_xml::Error::Syntax(_)) || !self.text.as_bytes()[self.counted..].contains(&b'>') {
            let cause = excerpt(cause.to_string().as_bytes(), 240);
            return self.error(format_args!("the file is truncated, or its XML is broken: {cause}"));
        }
        self.broken(cause)
    }

    fn broken(&self, cause: impl fmt::Display) -> Error {
        self.error(format_args!("broken XML: {}", excerpt(cause.to_string().as_bytes(), 240)))
    }

    fn error(&self, message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Syntax, message).at_line(self.line)
    }
}

/// The parser's own message says only "ill-formed XML" or the like, and keeps the cause in its source.
fn cause(error: &quick_xml::Error) -> &(dyn std::error::Error + 'static) {
    std::error::Error::source(error).unwrap_or(error)
}
