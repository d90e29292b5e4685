//! Gets a model's STEP text into memory, from a file or from bytes, in whatever it is wrapped.
//!
//! Files are read, never mapped: a model stays valid when its file is replaced, truncated or saved in place.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use psets_core::text::{self, Encoding};

use crate::step::header;
use crate::{Error, ErrorKind, limits, xml};

/// Bytes read by one task, and the least that gets pages of its own.
#[cfg(not(target_family = "wasm"))]
const PIECE: usize = 4 << 20;

pub(crate) enum Bytes {
    Heap(Vec<u8>),
    /// Anonymous memory, which can be had in huge pages. With small ones, faults take longer than the reading.
    #[cfg(not(target_family = "wasm"))]
    Pages(memmap2::MmapMut, usize),
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            #[cfg(not(target_family = "wasm"))]
            Self::Pages(pages, length) => &pages[..*length],
        }
    }
}

impl Bytes {
    fn filled(length: usize, fill: impl FnOnce(&mut [u8]) -> io::Result<()>) -> io::Result<Self> {
        #[cfg(not(target_family = "wasm"))]
        if length >= PIECE {
            // The kernel aligns a mapping to huge pages only if its length is a multiple of them.
            let mut pages = memmap2::MmapMut::map_anon(length.next_multiple_of(2 << 20))?;
            #[cfg(target_os = "linux")]
            let _ = pages.advise(memmap2::Advice::HugePage);
            return fill(&mut pages[..length]).map(|()| Self::Pages(pages, length));
        }
        let mut bytes = vec![0; length];
        fill(&mut bytes).map(|()| Self::Heap(bytes))
    }
}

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
    #[allow(dead_code)]
    pub(crate) fn has_other_files(&self) -> bool {
        let Self::Zip { archive, .. } = self else { return false };
        zip::ZipArchive::new(Cursor::new(&archive[..])).map_or(true, |zip| {
            let is_folder =
                |index| zip.name_for_index(index).is_some_and(|name| name.is_ok_and(|it| it.ends_with('/')));
            (0..zip.len()).filter(|index| !is_folder(*index)).count() > 1
        })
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

pub(crate) fn read(path: &Path) -> Result<Bytes, Error> {
    let failed = |error| Error::io("read the file", &error);
    let file = File::open(path).map_err(failed)?;
    let metadata = file.metadata().map_err(failed)?;
    let length = checked_length(metadata.len())?;
    #[cfg(unix)]
    if metadata.is_file() && length >= PIECE {
        use rayon::prelude::*;
        use std::os::unix::fs::FileExt;
        let read_piece = |(i, piece): (usize, &mut [u8])| file.read_exact_at(piece, (i * PIECE) as u64);
        let read_all = |bytes: &mut [u8]| bytes.par_chunks_mut(PIECE).enumerate().try_for_each(read_piece);
        return Bytes::filled(length, read_all).map_err(failed);
    }
    let mut bytes = Vec::with_capacity(length);
    file.take(limits::MODEL_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    Ok(Bytes::Heap(bytes))
}

fn checked_length(length: u64) -> Result<usize, Error> {
    usize::try_from(length).ok().filter(|_| length <= limits::MODEL_BYTES).ok_or_else(|| {
        let limit = limits::MODEL_BYTES >> 30;
        Error::new(ErrorKind::Limit, format_args!("the model has {length} bytes, and the limit is {limit} GiB"))
    })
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
        return zip::ZipArchive::new(content).is_ok_and(|zip| !models_in(&zip).is_empty());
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
    let (entry, model) = unzip(&bytes)?;
    let (text, inner) = decode(model, named)?;
    Ok((text, Wrapping::Zip { archive: Arc::new(bytes), is_current: true, entry, inner: Box::new(inner) }))
}

/// The STEP text that what [`unwrap`] gave stands for, and the warnings of the translation if that was ifcXML.
pub(crate) fn translate(text: Bytes, wrapping: Wrapping) -> Result<(Bytes, Wrapping, Vec<Error>), Error> {
    if !xml::is_xml(&text) {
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

/// The position and the name of each model in an archive.
fn models_in(zip: &zip::ZipArchive<impl Read + Seek>) -> Vec<(usize, String)> {
    let names = (0..zip.len()).filter_map(|index| Some((index, zip.name_for_index(index)?.ok()?.into_owned())));
    let (mut models, others): (Vec<_>, Vec<_>) = names.partition(|(_, name)| has_ending(name, &[".ifc", ".ifcxml"]));
    if models.is_empty() {
        // ifcXML is also saved under these names. With more than one, this is some other format that is zipped XML.
        models.extend(others.into_iter().filter(|(_, name)| has_ending(name, &[".xml", ".ifx"])));
        models.truncate(if models.len() == 1 { 1 } else { 0 });
    }
    models
}

fn unzip(archive: &[u8]) -> Result<(usize, Bytes), Error> {
    fn damaged(cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Format, format_args!("the zip archive is truncated, damaged or unsupported: {cause}"))
    }
    let mut zip = zip::ZipArchive::new(Cursor::new(archive)).map_err(damaged)?;
    let index = match &models_in(&zip)[..] {
        [(index, _)] => *index,
        [] => return Err(Error::new(ErrorKind::Format, "not an IFC file: the zip archive holds no .ifc or .ifcxml")),
        [(_, first), (_, second), ..] => {
            let message = format_args!("the zip archive holds several models ({first:?}, {second:?}); unzip it first");
            return Err(Error::new(ErrorKind::Format, message));
        }
    };
    let mut entry = zip.by_index(index).map_err(damaged)?;
    let length = checked_length(entry.size())?;
    if entry.size() > limits::UNZIPPED_FREELY.max(archive.len() as u64 * limits::UNZIPPED_RATIO) {
        let ratio = limits::UNZIPPED_RATIO;
        let message = format_args!("the model unzips to {length} bytes, past the limit of {ratio} times the archive");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    // Reading on to the end checks the stated size, and the checksum.
    let fill = |bytes: &mut [u8]| match entry.read_exact(bytes).and_then(|()| entry.read(&mut [0]))? {
        0 => Ok(()),
        _ => Err(io::Error::other("the model is longer than the archive says")),
    };
    Ok((index, Bytes::filled(length, fill).map_err(damaged)?))
}

fn has_ending(name: &str, endings: &[&str]) -> bool {
    let file = name.rsplit(['/', '\\']).next().unwrap_or(name).to_ascii_lowercase();
    // macOS adds a `._` twin of each file.
    endings.iter().any(|ending| file.ends_with(ending)) && !file.starts_with("._")
}
