//! Zipped models.

use std::io::{self, Cursor, Read, Seek, Write};

use crate::memory::Bytes;
use crate::source::checked_length;
use crate::{Error, ErrorKind, limits};

type Writer = zip::ZipWriter<Cursor<Vec<u8>>>;

/// Writes a model's text.
type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

pub(crate) fn has_model(archive: impl Read + Seek) -> bool {
    zip::ZipArchive::new(archive).is_ok_and(|zip| !models_in(&zip).is_empty())
}

pub(crate) fn has_several_files(archive: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(archive)).map_or(true, |zip| {
        let is_folder = |index| zip.name_for_index(index).is_some_and(|name| name.is_ok_and(|it| it.ends_with('/')));
        (0..zip.len()).filter(|index| !is_folder(*index)).count() > 1
    })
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

/// The model's position among the entries, and its content.
pub(crate) fn unzip(archive: &[u8]) -> Result<(usize, Bytes), Error> {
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

/// An archive of one model, which has about `length` bytes.
pub(crate) fn zip(name: &str, length: u64, content: Content<'_>) -> io::Result<Vec<u8>> {
    let mut archive = Writer::new(Cursor::new(Vec::new()));
    add_model(&mut archive, name, length, content)?;
    Ok(archive.finish()?.into_inner())
}

/// The archive with the model replaced. Its other entries are copied without being unpacked.
pub(crate) fn rezip(archive: &[u8], model: usize, length: u64, content: Content<'_>) -> io::Result<Vec<u8>> {
    let mut old = zip::ZipArchive::new(Cursor::new(archive))?;
    let mut new = Writer::new(Cursor::new(Vec::new()));
    new.set_raw_comment(old.comment().into())?;
    for index in 0..old.len() {
        let entry = old.by_index_raw(index)?;
        if index == model {
            add_model(&mut new, &entry.name()?, length, content)?;
        } else {
            new.raw_copy_file(entry)?;
        }
    }
    Ok(new.finish()?.into_inner())
}

fn add_model(archive: &mut Writer, name: &str, length: u64, content: Content<'_>) -> io::Result<()> {
    archive.start_file(name, zip::write::SimpleFileOptions::default().large_file(length > 1 << 30))?;
    content(archive)
}
