//! Gets a model's whole STEP text into memory, in whatever it is wrapped.

use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use psets_core::text::{self, Encoding};

use crate::memory::Bytes;
use crate::own_file::ReadAt;
use crate::step::header;
use crate::{Error, ErrorKind, archive, limits, parallel, xml};

/// What the STEP text came in, which saving has to restore.
#[derive(Clone)]
pub(crate) enum Wrapping {
    Plain,
    /// The text has been turned into UTF-8, byte-order mark included.
    Encoded(Encoding),
    /// The text has been translated from ifcXML, zipped or not, less its geometry, so it cannot be saved.
    Xml,
    /// The whole archive, the model's position among its entries, and how that entry is wrapped in turn.
    Zip {
        archive: Arc<Bytes>,
        /// Whether the archive still holds this very model.
        is_current: bool,
        entry: usize,
        inner: Box<Wrapping>,
    },
}

impl Wrapping {
    /// Whether it is an archive that holds more than the model.
    pub(crate) fn has_other_files(&self) -> bool {
        matches!(self, Self::Zip { archive, .. } if archive::has_several_files(archive))
    }

    /// The same, for a model that an edit has made.
    pub(crate) fn of_successor(&self) -> Self {
        let mut wrapping = self.clone();
        if let Self::Zip { is_current, .. } = &mut wrapping {
            *is_current = false;
        }
        wrapping
    }
}

pub(crate) fn not_read(error: io::Error) -> Error {
    Error::io("read the file", &error)
}

/// All of a file, read on all cores.
pub(crate) fn read_whole(file: &dyn ReadAt, length: u64) -> Result<Bytes, Error> {
    const PIECE: usize = 4 << 20;
    let read_piece = |(number, piece): (usize, &mut [u8])| file.fill(piece, (number * PIECE) as u64);
    let read_all =
        |bytes: &mut [u8]| parallel::each(bytes.chunks_mut(PIECE).enumerate(), read_piece).into_iter().collect();
    Bytes::filled(checked_length(length)?, read_all).map_err(not_read)
}

/// All that comes from a pipe or a device.
pub(crate) fn read_stream(stream: impl Read) -> Result<Bytes, Error> {
    let mut bytes = Vec::new();
    stream.take(limits::MODEL_BYTES + 1).read_to_end(&mut bytes).map_err(not_read)?;
    Ok(Bytes::Heap(bytes))
}

pub(crate) fn check_limit(length: u64) -> Result<(), Error> {
    let limit = limits::MODEL_BYTES >> 30;
    let message = format_args!("the model has {length} bytes, and the limit is {limit} GiB");
    if length <= limits::MODEL_BYTES { Ok(()) } else { Err(Error::new(ErrorKind::Limit, message)) }
}

/// The length of a text that is to be in memory whole.
pub(crate) fn checked_length(length: u64) -> Result<usize, Error> {
    check_limit(length)?;
    let message = format_args!("the model has {length} bytes, which is more than this program can hold");
    isize::try_from(length).map(isize::unsigned_abs).map_err(|_| Error::new(ErrorKind::Limit, message))
}

/// Whether a file is a model, even a damaged one: by the extension of its name, or else by its first bytes, its root
/// element, or the names in its archive. Nothing is parsed on trial.
///
/// To ask by the name alone, give [`io::empty`] as the content. Content that cannot be read is no model.
///
/// ```
/// use std::io::{Cursor, empty};
///
/// assert!(psets_ifc::is_model("plant.IFCZIP", empty()));
/// assert!(psets_ifc::is_model("upload", Cursor::new("ISO-10303-21; HEADER;")));
/// assert!(!psets_ifc::is_model("client.xml", Cursor::new("<ids/>")));
/// ```
pub fn is_model(name: impl AsRef<Path>, mut content: impl Read + Seek) -> bool {
    let is_named = |known: &str| name.as_ref().extension().is_some_and(|it| it.eq_ignore_ascii_case(known));
    if ["ifc", "ifczip", "ifcxml"].into_iter().any(is_named) {
        return true;
    }
    let mut start = Vec::new();
    if content.by_ref().take(1 << 16).read_to_end(&mut start).is_err() {
        return false;
    }
    if is_archive(&start) {
        return archive::has_model(content);
    }
    // The start may end within a letter.
    let start = encoding_rs::UTF_8.decode(&start).0;
    header::after_magic(start.as_bytes()).is_some() || xml::has_ifc_root(&start)
}

fn is_archive(start: &[u8]) -> bool {
    matches!(start, [b'P', b'K', 3 | 5, ..])
}

/// The text in `bytes`, which is STEP or ifcXML.
pub(crate) fn unwrap(bytes: Bytes, named: Option<Encoding>) -> Result<(Bytes, Wrapping), Error> {
    checked_length(bytes.len() as u64)?;
    if !is_archive(&bytes) {
        return decode(bytes, named);
    }
    let (entry, model) = archive::unzip(&bytes)?;
    let (text, inner) = decode(model, named)?;
    Ok((text, Wrapping::Zip { archive: Arc::new(bytes), is_current: true, entry, inner: Box::new(inner) }))
}

/// The STEP text that what [`unwrap`] gave stands for, and the warnings of the translation if that was ifcXML.
pub(crate) fn translate(text: Bytes, wrapping: Wrapping) -> Result<(Bytes, Wrapping, Vec<Error>), Error> {
    if !header::without_marks(&text).trim_ascii_start().starts_with(b"<") {
        return Ok((text, wrapping, Vec::new()));
    }
    let (step, warnings) = xml::to_step(&text)?;
    checked_length(step.len() as u64)?;
    Ok((Bytes::Heap(step), Wrapping::Xml, warnings))
}

/// Bytes that are not UTF-8 are what their mark, XML's declaration or the caller says. If none does, they stay.
fn decode(bytes: Bytes, named: Option<Encoding>) -> Result<(Bytes, Wrapping), Error> {
    let mark = Encoding::of_mark(&bytes);
    // The ASCII letters of UTF-16 would pass for UTF-8 with zeros between.
    let is_utf8 = || !bytes.iter().take(2).any(|byte| *byte == 0) && str::from_utf8(&bytes).is_ok();
    let declared = xml::declared_encoding(&bytes).filter(|declared| *declared != Encoding::UTF_8);
    let Some(encoding) = mark.or(declared).or(named).filter(|it| *it != Encoding::UTF_8 && !is_utf8()) else {
        return Ok((bytes, Wrapping::Plain));
    };
    let text = text::decode(&bytes, Some(encoding)).map_err(|error| error.with_kind(ErrorKind::Format))?;
    let text = [if mark.is_some() { "\u{FEFF}" } else { "" }, &text].concat();
    Ok((Bytes::Heap(text.into_bytes()), Wrapping::Encoded(encoding)))
}

/// Text that [`decode`] gave, with nothing but ASCII added, in the encoding that it came in.
pub(crate) fn encode(text: &[u8], encoding: Encoding) -> Vec<u8> {
    let text = String::from_utf8_lossy(text);
    match encoding_rs::Encoding::for_label(encoding.to_string().as_bytes()).unwrap_or(encoding_rs::UTF_8) {
        wide if wide == encoding_rs::UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        wide if wide == encoding_rs::UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        other => other.encode(&text).0.into_owned(),
    }
}
