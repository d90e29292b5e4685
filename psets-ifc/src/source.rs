//! Gets a model's STEP text into memory, from a file or from bytes, in whatever it is wrapped.
//!
//! Files are read, never mapped: a model stays valid when its file is replaced, truncated or saved in place.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Deref;
use std::path::Path;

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
pub(crate) enum Wrapping {
    Plain,
    /// The text has been turned into UTF-8, byte-order mark included.
    Utf16 {
        big_endian: bool,
    },
    /// The text has been translated from ifcXML, zipped or not, less its geometry, so it cannot be saved.
    Xml,
    /// The whole archive, the model's position among its entries, and how that entry is wrapped in turn.
    Zip {
        archive: Bytes,
        entry: usize,
        inner: Box<Wrapping>,
    },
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

/// The text in `bytes`, which is STEP or ifcXML.
pub(crate) fn unwrap(bytes: Bytes) -> Result<(Bytes, Wrapping), Error> {
    checked_length(bytes.len() as u64)?;
    if !matches!(*bytes, [b'P', b'K', 3 | 5, ..]) {
        return decode(bytes);
    }
    let (entry, model) = unzip(&bytes)?;
    let (text, inner) = decode(model)?;
    Ok((text, Wrapping::Zip { archive: bytes, entry, inner: Box::new(inner) }))
}

/// The STEP text that what [`unwrap`] gave stands for, and the warnings of the translation if that was ifcXML.
pub(crate) fn translate(text: Bytes, wrapping: Wrapping) -> Result<(Bytes, Wrapping, Vec<Error>), Error> {
    if !xml::is_xml(&text) {
        return Ok((text, wrapping, Vec::new()));
    }
    let (step, warnings) = xml::to_step(&text)?;
    checked_length(step.len() as u64)?;
    Ok((Bytes::Heap(step.into_bytes()), Wrapping::Xml, warnings))
}

fn decode(bytes: Bytes) -> Result<(Bytes, Wrapping), Error> {
    let (encoding, big_endian) = match *bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => (encoding_rs::UTF_16LE, false),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => (encoding_rs::UTF_16BE, true),
        _ => return Ok((bytes, Wrapping::Plain)),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes).ok_or_else(|| {
        Error::new(ErrorKind::Format, "the file starts as UTF-16 but is not: it is truncated, or is not an IFC file")
    })?;
    Ok((Bytes::Heap(text.into_owned().into_bytes()), Wrapping::Utf16 { big_endian }))
}

fn unzip(archive: &[u8]) -> Result<(usize, Bytes), Error> {
    fn damaged(cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Format, format_args!("the zip archive is truncated, damaged or unsupported: {cause}"))
    }
    let mut zip = zip::ZipArchive::new(Cursor::new(archive)).map_err(damaged)?;
    let names = (0..zip.len()).filter_map(|index| Some((index, zip.name_for_index(index)?.ok()?.into_owned())));
    let (mut models, others): (Vec<_>, Vec<_>) = names.partition(|(_, name)| has_ending(name, &[".ifc", ".ifcxml"]));
    if models.is_empty() {
        // ifcXML is also saved under these names. With more than one, this is some other format that is zipped XML.
        models.extend(others.into_iter().filter(|(_, name)| has_ending(name, &[".xml", ".ifx"])));
        models.truncate(if models.len() == 1 { 1 } else { 0 });
    }
    let index = match &models[..] {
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
