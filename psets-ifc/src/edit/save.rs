//! Writes the edited text, in the wrapping that the model came in.

use std::io::{self, BufWriter, Cursor, Write};
use std::path::Path;
use std::sync::PoisonError;

use super::Edit;
use super::conflict::{FileVersion, lock_if_own};
use super::encode::unwritable;
use super::rewrite::Rewrite;
use crate::source::{self, Wrapping};
use crate::{AtomicFile, Error};

type Archive = zip::ZipWriter<Cursor<Vec<u8>>>;

/// Saving.
impl Edit<'_> {
    /// Writes the edited model. The file is replaced whole or not at all, and may be the model's own.
    ///
    /// It is zipped if the model came zipped, unless the extension changes to `.ifc` or `.ifczip`, which then decides.
    ///
    /// # Errors
    ///
    /// As [`to_bytes`](Self::to_bytes), and if the file cannot be written. It is a
    /// [conflict](crate::ErrorKind::Conflict) if the file is the model's own, and anything but this edit has changed it
    /// since it was read or is saving it now.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, rewrite) = (path.as_ref(), self.checked_plan()?);
        self.replace_file(path, &rewrite).map_err(|error| error.in_file(path.display()))
    }

    /// The edited model, zipped if it came zipped.
    ///
    /// # Errors
    ///
    /// If the model was read from ifcXML, a [deferred](Self::with_rules_deferred) rule is broken, or a record that has
    /// to change cannot be read.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let (rewrite, mut bytes) = (self.checked_plan()?, Vec::new());
        write(&rewrite, &self.model.wrapping, &mut bytes).map_err(|error| Error::io("write", &error))?;
        Ok(bytes)
    }

    fn checked_plan(&self) -> Result<Rewrite<'_>, Error> {
        if matches!(self.model.wrapping, Wrapping::Xml) {
            let refusal = unwritable("ifcXML can be read but not written; export the model as .ifc");
            return Err(self.model.records.placed(refusal));
        }
        self.check_rules()?;
        self.plan()
    }

    fn replace_file(&self, path: &Path, rewrite: &Rewrite<'_>) -> Result<(), Error> {
        let failed = |error| Error::io("write the file", &error);
        let mut file = AtomicFile::create(path).map_err(failed)?;
        write_for(path, rewrite, &self.model.wrapping, &mut file).map_err(failed)?;
        // The comparison comes after the slow steps, to leave a program that takes no lock the least time.
        file.sync().map_err(failed)?;
        let mut saved = self.saved.lock().unwrap_or_else(PoisonError::into_inner);
        let lock = lock_if_own(self.model, path, *saved)?;
        let version = file.metadata().map_err(failed)?;
        let is_own = lock.is_some()
            || self.model.own_file.as_ref().map(|own| &own.path) == std::path::absolute(path).ok().as_ref();
        let _lock = lock.filter(|_| !cfg!(windows));
        file.commit().map_err(failed)?;
        if is_own {
            *saved = Some(FileVersion::of(&version));
        }
        Ok(())
    }
}

/// Like [`write()`], but zipped or unzipped where `path` ends in `.ifczip` or `.ifc` and the model's own file does not.
fn write_for(path: &Path, rewrite: &Rewrite<'_>, wrapping: &Wrapping, out: &mut dyn Write) -> io::Result<()> {
    let extension = |path: &Path| path.extension().map(|it| it.to_string_lossy().to_lowercase());
    let wanted = extension(path).filter(|it| rewrite.records.path.as_deref().and_then(extension).as_ref() != Some(it));
    match (wanted.as_deref(), wrapping) {
        (Some("ifcxml"), _) => Err(io::Error::new(io::ErrorKind::Unsupported, "ifcXML can be read but not written")),
        (Some("ifc"), Wrapping::Zip { inner, .. }) => write(rewrite, inner, out),
        (Some("ifczip"), Wrapping::Plain | Wrapping::Encoded(_)) => {
            let mut archive = Archive::new(Cursor::new(Vec::new()));
            let name = path.with_extension("ifc");
            add_model(&mut archive, &name.file_name().unwrap_or_default().to_string_lossy(), rewrite, wrapping)?;
            out.write_all(&archive.finish()?.into_inner())
        }
        _ => write(rewrite, wrapping, out),
    }
}

fn write(rewrite: &Rewrite<'_>, wrapping: &Wrapping, out: &mut dyn Write) -> io::Result<()> {
    match wrapping {
        Wrapping::Encoded(encoding) => {
            let mut text = Vec::new();
            rewrite.write(&mut text)?;
            out.write_all(&source::encode(&text, *encoding))
        }
        Wrapping::Zip { archive, is_current: true, .. } if rewrite.is_empty() => out.write_all(archive),
        Wrapping::Zip { archive, entry, inner, .. } => out.write_all(&rezip(rewrite, archive, *entry, inner)?),
        _ => {
            let mut out = BufWriter::with_capacity(1 << 18, out);
            rewrite.write(&mut out).and_then(|()| out.flush())
        }
    }
}

/// The archive with the model replaced. Its other entries are copied without being unpacked.
fn rezip(rewrite: &Rewrite<'_>, archive: &[u8], model: usize, inner: &Wrapping) -> io::Result<Vec<u8>> {
    let mut old = zip::ZipArchive::new(Cursor::new(archive))?;
    let mut new = Archive::new(Cursor::new(Vec::new()));
    new.set_raw_comment(old.comment().into())?;
    for index in 0..old.len() {
        let entry = old.by_index_raw(index)?;
        if index == model {
            add_model(&mut new, &entry.name()?, rewrite, inner)?;
        } else {
            new.raw_copy_file(entry)?;
        }
    }
    Ok(new.finish()?.into_inner())
}

fn add_model(archive: &mut Archive, name: &str, rewrite: &Rewrite<'_>, wrapping: &Wrapping) -> io::Result<()> {
    let large = rewrite.records.bytes.len() + rewrite.added.len() > 1 << 30;
    archive.start_file(name, zip::write::SimpleFileOptions::default().large_file(large))?;
    write(rewrite, wrapping, archive)
}
