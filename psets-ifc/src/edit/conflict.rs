//! Keeps a save in place from replacing what someone else has written to the file.
//!
//! The file is locked from the comparison until it has been replaced, so of two saves at once only one can pass.
//! Windows does not replace a file that is open, so there the lock ends just before.

use std::fs::{self, File, Metadata, TryLockError};
use std::path::Path;
use std::time::SystemTime;

use crate::{Error, ErrorKind, Model};

/// Tells one version of a file from the next without a look at its content.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FileVersion {
    length: u64,
    modified: Option<SystemTime>,
    inode: u64,
}

impl FileVersion {
    pub(super) fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let inode = std::os::unix::fs::MetadataExt::ino(metadata);
        #[cfg(not(unix))]
        let inode = 0;
        Self { length: metadata.len(), modified: metadata.modified().ok(), inode }
    }
}

/// If `path` is the model's own file, locks that until the result is dropped.
///
/// # Errors
///
/// If the file is neither as the model read it nor as this edit `saved` it last, or someone else has it locked.
pub(super) fn lock_if_own(model: &Model, path: &Path, saved: Option<FileVersion>) -> Result<Option<File>, Error> {
    let resolved = |path: &Path| fs::canonicalize(path).ok().filter(|path| path.is_file());
    let Some(own) = &model.own_file else { return Ok(None) };
    let Some(path) = resolved(path).filter(|path| own.path.as_deref().and_then(resolved).as_ref() == Some(path)) else {
        return Ok(None);
    };

    let failed = |error| Error::io("read the file again", &error);
    let file = File::open(&path).map_err(failed)?;
    // A drive that cannot lock gives another error, and there the comparison has to do.
    if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
        return Err(conflict("another program is saving the file"));
    }
    let version = FileVersion::of(&file.metadata().map_err(failed)?);
    // Another save may have replaced the file between the opening and the lock.
    let is_current = version == FileVersion::of(&fs::metadata(&path).map_err(failed)?);
    if is_current && (saved == Some(version) || own.had(&file).map_err(failed)?) {
        return Ok(Some(file));
    }
    Err(conflict("the file has changed since it was read"))
}

fn conflict(cause: &str) -> Error {
    Error::new(
        ErrorKind::Conflict,
        format_args!("{cause}, so nothing was written; make the edit again, or save it under another name"),
    )
}
