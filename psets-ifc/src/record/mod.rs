//! A file's records: the STEP layer's index, with the schema's classes, and errors that know their line.

mod partial;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use psets_core::Release;
use psets_core::entity::EntityType;

use crate::memory::Bytes;
use crate::own_file::OwnFile;
use crate::schema::{self, Class, Role};
use crate::step::index::{Entry, Index, Slot};
use crate::step::pieces::Kept;
use crate::step::{self, Lines, Parser, Syntax, Token, header};
use crate::{Error, ErrorKind};

/// A file's records, in the order of their ids.
///
/// Geometry is most of a file and is seldom asked for. It is read on first use, and has the slots after all others.
pub(crate) struct Records {
    /// The whole text, unless there is a `rest`. Then it has the records that are not geometry, in no order.
    pub(crate) bytes: Bytes,
    pub(crate) index: Index,
    pub(crate) release: Release,
    pub(crate) schema: String,
    pub(crate) path: Option<Arc<Path>>,
    pub(crate) classes: &'static [Class],
    pub(crate) lines: Lines,
    /// The file that has what `bytes` lack, and the offset at which its records start.
    rest: Option<(Arc<OwnFile>, u64)>,
    geometry: OnceLock<Result<Geometry, Error>>,
    is_wrapped: OnceLock<Result<bool, Error>>,
}

struct Geometry {
    entries: Vec<Entry>,
    /// Unless it stands among the other records.
    apart: Option<Kept>,
}

impl Records {
    /// Indexes `bytes`, in tasks of about `piece` bytes.
    pub(crate) fn new(bytes: Bytes, path: Option<Arc<Path>>, piece: usize) -> Result<Self, Error> {
        let (index, schema, geometry, lines, is_wrapped, rest) = Default::default();
        let mut records = Self {
            bytes,
            index,
            release: Release::Ifc4,
            schema,
            path,
            classes: &[],
            geometry,
            lines,
            is_wrapped,
            rest,
        };
        let bytes = &*records.bytes;
        let start = header::after_magic(bytes).ok_or_else(|| records.not_ifc())?;
        let header = header::read(bytes, start).map_err(|syntax| records.syntax(syntax))?;
        let Some((schema, at)) = header.schema else {
            return Err(records.error(ErrorKind::Format, header.end - 1, "the header names no schema in FILE_SCHEMA"));
        };
        let release = Release::of_schema(&schema)
            .ok_or_else(|| records.error(ErrorKind::Format, at, schema::unknown(&schema)))?;
        let classes = schema::classes(release);
        let index = Index::build(bytes, header.end, piece, &classifier(classes, false));
        records.index = index.map_err(|syntax| records.syntax(syntax))?;
        if let Some(at) = header::second_model(&records.bytes, records.index.file_end) {
            let message = "a second model follows the first; save each in a file of its own";
            return Err(records.error(ErrorKind::Syntax, at, message));
        }
        Ok(Self { release, schema, classes, ..records })
    }

    fn not_ifc(&self) -> Error {
        let start = self.bytes.trim_ascii();
        let cause = match start {
            [] => "the file is empty".to_owned(),
            _ if header::MAGIC.starts_with(start) => "the file is truncated".to_owned(),
            [0x1F, 0x8B, ..] => "it is compressed with gzip; unpack it first".to_owned(),
            [b'I', 0, b'S', ..] | [0, b'I', 0, ..] => "it looks like UTF-16, and has no byte-order mark".to_owned(),
            _ if start.starts_with(b"version https://git-lfs") => {
                "it is a Git LFS pointer; run `git lfs pull`".to_owned()
            }
            _ => format!("it starts with `{}`, not with `ISO-10303-21;`", step::excerpt(start, 24)),
        };
        self.error(ErrorKind::Format, 0, format_args!("not an IFC file: {cause}"))
    }

    #[inline]
    pub(crate) fn at(&self, slot: Slot) -> Record<'_> {
        Record { records: self, slot }
    }

    /// The record of this id, unless it is missing or is geometry.
    #[inline]
    pub(crate) fn get(&self, id: u64) -> Option<Record<'_>> {
        self.index.slot(id).map(|slot| self.at(slot))
    }

    /// The record of this id, be it geometry. That is found only if the file is as it was.
    pub(crate) fn get_any(&self, id: u64) -> Option<Record<'_>> {
        self.try_get_any(id).ok()?
    }

    /// Likewise, with an error if the file is not.
    pub(crate) fn try_get_any(&self, id: u64) -> Result<Option<Record<'_>>, Error> {
        if self.index.slot(id).is_some() || id > self.index.highest_id {
            return Ok(self.get(id));
        }
        let position = self.geometry().map_err(Error::clone)?.entries.binary_search_by_key(&id, |entry| entry.id);
        Ok(position.ok().map(|position| self.at((self.index.entries.len() + position) as Slot)))
    }

    fn geometry(&self) -> Result<&Geometry, &Error> {
        let read = || match &self.rest {
            Some((file, data_start)) => self.read_geometry(file, *data_start).map_err(|error| self.placed(error)),
            None => {
                Ok(Geometry { entries: self.index.rescan(&self.bytes, &classifier(self.classes, true)), apart: None })
            }
        };
        self.geometry.get_or_init(read).as_ref()
    }

    fn geometry_entries(&self) -> &[Entry] {
        self.geometry().map_or(&[], |geometry| &geometry.entries)
    }

    /// Why the geometry could not be read when it was asked for.
    pub(crate) fn geometry_error(&self) -> Option<&Error> {
        self.geometry.get()?.as_ref().err()
    }

    /// The slots of the records whose class `sort` has an answer for, with that answer. Geometry comes last.
    pub(crate) fn classified<T: Copy>(&self, sort: impl Fn(&Class) -> Option<T>) -> std::vec::IntoIter<(Slot, T)> {
        let answers: Vec<_> = self.classes.iter().map(sort).collect();
        let answered = || self.classes.iter().zip(&answers).filter(|(_, answer)| answer.is_some());
        let mut found = Vec::new();
        let mut add =
            |(slot, entry): (Slot, Entry)| found.extend(answers[usize::from(entry.class())].map(|it| (slot, it)));
        if answered().next().is_some() {
            (0..).zip(self.index.entries.iter()).for_each(&mut add);
        }
        if answered().any(|(class, _)| class.role == Role::Geometry) {
            (self.index.entries.len() as Slot..).zip(self.geometry_entries().iter().copied()).for_each(add);
        }
        found.into_iter()
    }

    /// Every record but those of geometry.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Record<'_>> {
        (0..self.index.entries.len() as Slot).map(|slot| self.at(slot))
    }

    /// The record that starts at an offset, from its `#` to its `;`.
    pub(crate) fn text_at(&self, start: usize) -> &[u8] {
        text_at(&self.bytes, start)
    }

    pub(crate) fn line(&self, offset: usize) -> usize {
        self.lines.at(&self.bytes, offset)
    }

    /// The line breaks that a text value ends with.
    ///
    /// ISO 10303-21 ignores line breaks in strings, and writers that wrap their lines rely on that. But some exporters
    /// copy whole lines of other formats into values, breaks included. A break just before the closing quote is taken for
    /// such text, if the file has a line that no wrapping writer would have left so long.
    pub(crate) fn closing_break<'a>(&self, value: Token<'a>) -> Result<Option<&'a str>, Error> {
        const WIDEST_WRAP: usize = 1024;
        let Token::Text(raw @ [.., b'\n' | b'\r']) = value else { return Ok(None) };
        let is_wrapped = self.is_wrapped.get_or_init(|| Ok(self.longest_line()? <= WIDEST_WRAP)).clone()?;
        let text_end = raw.iter().rposition(|byte| !matches!(byte, b'\n' | b'\r')).map_or(0, |last| last + 1);
        Ok(str::from_utf8(&raw[text_end..]).ok().filter(|_| !is_wrapped))
    }

    #[cold]
    pub(crate) fn error(&self, kind: ErrorKind, offset: usize, message: impl fmt::Display) -> Error {
        self.placed(Error::new(kind, message).at_line(self.line(offset)))
    }

    /// Names the model's file in the error.
    pub(crate) fn placed(&self, error: Error) -> Error {
        match &self.path {
            Some(path) => error.in_file(path.display()),
            None => error,
        }
    }

    #[cold]
    pub(crate) fn syntax(&self, syntax: Syntax) -> Error {
        let kind = if syntax.is_limit() { ErrorKind::Limit } else { ErrorKind::Syntax };
        self.error(kind, syntax.at, syntax.describe(&self.bytes))
    }
}

/// Keeps the records of geometry, or all others.
fn classifier(classes: &'static [Class], wants_geometry: bool) -> impl Fn(&[u8]) -> Option<u16> + Sync {
    let is_wanted = move |class: &u16| (classes[usize::from(*class)].role == Role::Geometry) == wants_geometry;
    move |keyword| Some(Class::index_of(classes, keyword)).filter(is_wanted)
}

fn text_at(bytes: &[u8], start: usize) -> &[u8] {
    // The index has stepped over this record in the same way, so neither call fails.
    &bytes[start..step::head(bytes, start).and_then(|head| step::record_end(bytes, head.body)).unwrap_or(start)]
}

/// One record. It displays as `#12 (IfcWall)`.
#[derive(Clone, Copy)]
pub(crate) struct Record<'m> {
    pub(crate) records: &'m Records,
    pub(crate) slot: Slot,
}

impl<'m> Record<'m> {
    #[inline]
    fn entry(self) -> Entry {
        self.records.index.entries.get(self.slot).unwrap_or_else(|| self.geometry_entry())
    }

    #[cold]
    fn geometry_entry(self) -> Entry {
        self.records.geometry_entries()[self.slot as usize - self.records.index.entries.len()]
    }

    /// The bytes that the record's offsets are in, with their lines.
    #[inline]
    pub(crate) fn home(self) -> (&'m [u8], &'m Lines) {
        let is_geometry = self.slot as usize >= self.records.index.entries.len();
        match is_geometry.then(|| self.records.geometry().ok()?.apart.as_ref()).flatten() {
            Some(apart) => (&apart.bytes, &apart.lines),
            None => (&self.records.bytes, &self.records.lines),
        }
    }

    #[cold]
    fn error_at(self, kind: ErrorKind, offset: usize, message: impl fmt::Display) -> Error {
        let (bytes, lines) = self.home();
        self.records.placed(Error::new(kind, message).at_line(lines.at(bytes, offset)))
    }

    #[inline]
    pub(crate) fn id(self) -> u64 {
        self.entry().id
    }

    #[inline]
    pub(crate) fn start(self) -> usize {
        self.entry().start()
    }

    #[inline]
    pub(crate) fn class(self) -> &'static Class {
        &self.records.classes[usize::from(self.entry().class())]
    }

    pub(crate) fn is_a(self, entity: EntityType) -> bool {
        self.class().is_a(entity)
    }

    pub(crate) fn line(self) -> usize {
        let (bytes, lines) = self.home();
        lines.at(bytes, self.start())
    }

    /// The entity's name as the schema spells it, or, if it is unknown, as the file does.
    pub(crate) fn entity_name(self) -> Cow<'m, str> {
        let bytes = self.home().0;
        match self.class().entity {
            Some(entity) => entity.name().into(),
            None => step::text::decode(&bytes[step::head(bytes, self.start()).map_or(0..0, |head| head.keyword)]),
        }
    }

    /// The bytes from the `#` to the `;`, both included.
    pub(crate) fn span(self) -> Range<usize> {
        self.start()..self.start() + self.text().len()
    }

    /// Those bytes.
    pub(crate) fn text(self) -> &'m [u8] {
        text_at(self.home().0, self.start())
    }

    /// Has `read` take attributes in order, and checks the syntax of the rest.
    #[inline]
    pub(crate) fn parse<T>(self, read: impl FnOnce(&mut Parser<'m>) -> Result<T, Syntax>) -> Result<T, Error> {
        match Parser::record(self.home().0, self.start(), read) {
            Ok((result, _)) => Ok(result),
            Err(syntax) => Err(self.broken(syntax)),
        }
    }

    /// Broken syntax within a record costs only what needs that record.
    #[cold]
    fn broken(self, syntax: Syntax) -> Error {
        let kind = if syntax.is_limit() { ErrorKind::Limit } else { ErrorKind::Unreadable };
        // What follows a record in memory need not follow it in the file, so it is not quoted.
        let bytes = self.home().0;
        let upto = bytes.get(..self.span().end.max(syntax.at + 1)).unwrap_or(bytes);
        self.error_at(kind, syntax.at, syntax.describe(upto)).about(self)
    }

    pub(crate) fn check_syntax(self) -> Result<(), Error> {
        self.parse(|_| Ok(()))
    }

    /// Where the attribute of this name stands, if the entity has it.
    pub(crate) fn position(self, name: &str) -> Option<u8> {
        self.class().attribute(name).map(|attribute| attribute.position)
    }

    /// The attribute of this name, null if the entity or the record lacks it. What follows it is not looked at.
    pub(crate) fn named(self, name: &str) -> Result<Token<'m>, Error> {
        self.position(name).map_or(Ok(Token::Null), |position| self.attribute(position))
    }

    /// The attributes of these names, likewise. It checks the syntax of the whole record.
    pub(crate) fn all_named<const N: usize>(self, names: [&str; N]) -> Result<[Token<'m>; N], Error> {
        let positions = names.map(|name| self.position(name));
        self.parse(|parser| {
            let mut tokens = [Token::Null; N];
            for position in 0..positions.iter().flatten().max().map_or(0, |last| last + 1) {
                match positions.iter().position(|wanted| *wanted == Some(position)) {
                    Some(index) => tokens[index] = parser.next()?.unwrap_or(Token::Null),
                    None => parser.skip(1)?,
                }
            }
            Ok(tokens)
        })
    }

    /// The attribute at a position, null if the record lacks it. What follows it is not looked at.
    pub(crate) fn attribute(self, position: u8) -> Result<Token<'m>, Error> {
        let token = Parser::attribute(self.home().0, self.start(), position.into());
        token.map(|token| token.unwrap_or(Token::Null)).map_err(|syntax| self.broken(syntax))
    }

    /// Every attribute, with its bytes in the file.
    pub(crate) fn spans(self) -> Result<Vec<(Token<'m>, Range<usize>)>, Error> {
        self.parse(|parser| {
            std::iter::from_fn(|| Some(parser.next().transpose()?.map(|token| (token, parser.span())))).collect()
        })
    }

    /// The `Name`, or what the entity has in its place.
    pub(crate) fn name(self) -> Result<Option<Cow<'m, str>>, Error> {
        self.class().name.map_or(Ok(None), |position| Ok(self.attribute(position)?.text()))
    }

    /// The record that one of this record's attributes refers to. `accept` says whether it is `wanted`.
    pub(crate) fn follow(self, token: Token<'_>, wanted: &str, accept: impl Fn(Self) -> bool) -> Result<Self, Error> {
        let target = token.reference().and_then(|id| self.records.get(id)).filter(|target| accept(*target));
        target.ok_or_else(|| self.bad_reference(token.reference(), wanted))
    }

    #[cold]
    pub(crate) fn bad_reference(self, id: Option<u64>, wanted: &str) -> Error {
        self.unreadable(match id.map(|id| self.records.get(id).ok_or(id)) {
            None => format!("{self} has no reference where it needs {wanted}"),
            Some(Err(id)) => format!("{self} refers to #{id} for {wanted}, and the file has no such record"),
            Some(Ok(other)) => format!("{self} refers to {other}, which is not {wanted}"),
        })
    }

    #[cold]
    pub(crate) fn unreadable(self, message: impl fmt::Display) -> Error {
        self.error(ErrorKind::Unreadable, message)
    }

    #[cold]
    pub(crate) fn undecoded(self) -> Error {
        let error = self.unreadable(format_args!("{self} has a text that is not UTF-8"));
        error.advise("name the file's encoding, such as windows-1252, with {}", "encoding")
    }

    #[cold]
    pub(crate) fn error(self, kind: ErrorKind, message: impl fmt::Display) -> Error {
        self.error_at(kind, self.start(), message)
    }

    /// The record's text on one line, shortened for a message.
    pub(crate) fn excerpt(self) -> String {
        let text = self.text();
        let shown = step::excerpt(&step::unbroken(&text[..text.len().min(240)]), 240);
        if text.len() > 240 { shown + "…" } else { shown }
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} ({})", self.id(), self.entity_name().get(..80).unwrap_or(&self.entity_name()))
    }
}
