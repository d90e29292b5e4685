//! Writes the edited text, in the wrapping that the model came in.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::PoisonError;

use super::Edit;
use super::conflict::{FileVersion, lock_if_own};
use super::encode::unwritable;
use super::rewrite::Rewrite;
use crate::source::{self, Wrapping};
use crate::{AtomicFile, Error, archive};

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
    /// to change cannot be read. Also if the file that the model was [opened](crate::Model::open) from is gone, or
    /// another program has changed it, since the geometry is copied from there.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes).map(|()| bytes)
    }

    /// Writes those bytes to a stream, without holding them all.
    ///
    /// # Errors
    ///
    /// As [`to_bytes`](Self::to_bytes), and if the stream fails. It may have a part of the model by then.
    pub fn write_to(&self, out: &mut dyn Write) -> Result<(), Error> {
        Ok(write(&self.checked_plan()?, &self.model.wrapping, out)?)
    }

    fn checked_plan(&self) -> Result<Rewrite<'_>, Error> {
        if !self.model.can_be_saved() {
            let refusal = unwritable("ifcXML can be read but not written; export the model as .ifc");
            return Err(self.model.records.placed(refusal));
        }
        self.check_rules()?;
        self.plan()
    }

    fn replace_file(&self, path: &Path, rewrite: &Rewrite<'_>) -> Result<(), Error> {
        let failed = |error: io::Error| error.downcast().unwrap_or_else(|error| Error::io("write the file", &error));
        let mut file = AtomicFile::create(path).map_err(failed)?;
        write_for(path, rewrite, &self.model.wrapping, &mut file).map_err(failed)?;
        // The comparison comes after the slow steps, to leave a program that takes no lock the least time.
        file.sync().map_err(failed)?;
        let mut saved = self.saved.lock().unwrap_or_else(PoisonError::into_inner);
        let lock = lock_if_own(self.model, path, *saved)?;
        let version = file.metadata().map_err(failed)?;
        let is_own = lock.is_some()
            || self.model.own_file.as_ref().and_then(|own| own.path.as_ref())
                == std::path::absolute(path).ok().as_ref();
        if let (Some(own), Some(locked)) = (&self.model.own_file, &lock) {
            own.outlive(locked).map_err(failed)?;
        }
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
            let name = path.with_extension("ifc");
            let name = name.file_name().unwrap_or_default().to_string_lossy();
            out.write_all(&archive::zip(&name, rewrite.length(), &|out| write(rewrite, wrapping, out))?)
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
        Wrapping::Zip { archive, entry, inner, .. } => {
            out.write_all(&archive::rezip(archive, *entry, rewrite.length(), &|out| write(rewrite, inner, out))?)
        }
        _ => {
            let mut out = BufWriter::with_capacity(1 << 18, out);
            rewrite.write(&mut out).and_then(|()| out.flush())
        }
    }
}
