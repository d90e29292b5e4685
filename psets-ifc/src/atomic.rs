//! Writing a file so that it is replaced whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

/// The temporary files of this process. It is `None` once they have been [abandoned](AtomicFile::abandon_all).
static STAGED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn staged_paths() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    STAGED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn abandoned() -> io::Error {
    io::Error::other("the program is being stopped")
}

/// A file that takes its place on [`commit`](Self::commit). Until then, and if it is dropped, the old file is untouched.
///
/// A symbolic link is followed. The old file's permissions are kept, on Linux and macOS with its access list, and so are
/// its owner and group, as far as the system lets this process give a file away. A device or a pipe cannot be replaced, and is written directly.
///
/// ```
/// use std::io::Write;
///
/// let path = std::env::temp_dir().join(format!("psets-report-{}.txt", std::process::id()));
/// let mut file = psets_ifc::AtomicFile::create(&path)?;
/// file.write_all(b"all or nothing")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"all or nothing");
/// # std::fs::remove_file(path)?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicFile(Destination);

#[derive(Debug)]
enum Destination {
    /// The temporary file is declared first, so that it is removed before it leaves the list.
    Staged {
        temporary: NamedTempFile,
        _listing: Listing,
        path: PathBuf,
    },
    Direct(File),
}

/// Keeps a temporary file's path in [`STAGED`] for as long as it lives.
#[derive(Debug)]
struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        if let Some(paths) = staged_paths().as_mut() {
            paths.retain(|path| *path != self.0);
        }
    }
}

impl AtomicFile {
    /// Starts a temporary file beside `path`. Its name begins with `.psets-`.
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or the old file is read-only or is held open by a program such as Excel.
    pub fn create(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self(Destination::Direct(File::options().write(true).open(path)?)));
        }
        old.as_ref().map_or(Ok(()), |old| check_writable(path, old))?;
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let temporary = stage(path.parent().unwrap_or(&path))?;
        let _listing = Listing(temporary.path().to_owned());
        if let Some(old) = old {
            copy_access(&old, temporary.as_file());
            copy_access_list(&path, &temporary)?;
        }
        Ok(Self(Destination::Staged { temporary, _listing, path }))
    }

    /// Puts the file on the disk and then in its place.
    ///
    /// # Errors
    ///
    /// If either fails, as on a full disk. The old file is then as it was.
    pub fn commit(self) -> io::Result<()> {
        self.sync()?;
        if let Destination::Staged { temporary, _listing, path } = self.0 {
            // Not `persist`: on Windows it knows no long paths, and renames a file that is still open.
            let mut temporary = temporary.into_temp_path();
            fs::rename(&temporary, &path).map_err(|error| match error.kind() {
                // The old file could be written a moment ago, so this is how Windows says that it is open.
                io::ErrorKind::PermissionDenied if cfg!(windows) && path.exists() => held_open(),
                _ if is_sharing_violation(&error) => held_open(),
                _ => error,
            })?;
            temporary.disable_cleanup(true);
        }
        Ok(())
    }

    /// Removes the temporary file of every `AtomicFile` of this process that has not been committed. From then on,
    /// none can be created or committed.
    ///
    /// This is for a program that is about to exit on Ctrl-C, where nothing is dropped. It takes a lock, so call it
    /// from a thread that waits for the signal, and not from within the signal's own handler.
    pub fn abandon_all() {
        let mut staged = staged_paths();
        for path in staged.take().unwrap_or_default() {
            // It may have been committed just now.
            let _ = fs::remove_file(path);
        }
    }

    /// Waits until the content is on the disk, which makes the commit itself quick.
    pub(crate) fn sync(&self) -> io::Result<()> {
        if let Destination::Staged { temporary, .. } = &self.0 { sync(temporary.as_file()) } else { Ok(()) }
    }

    pub(crate) fn metadata(&self) -> io::Result<Metadata> {
        self.file().metadata()
    }

    fn file(&self) -> &File {
        match &self.0 {
            Destination::Staged { temporary, .. } => temporary.as_file(),
            Destination::Direct(file) => file,
        }
    }
}

/// A rename needs only the folder's permission, so it would also replace a file that this user may not write.
fn check_writable(path: &Path, metadata: &Metadata) -> io::Result<()> {
    let refusal = File::options().write(true).open(path).err();
    if metadata.permissions().readonly()
        || refusal.as_ref().is_some_and(|it| it.kind() == io::ErrorKind::PermissionDenied)
    {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    if refusal.is_some_and(|it| is_sharing_violation(&it)) { Err(held_open()) } else { Ok(()) }
}

/// Windows' `ERROR_SHARING_VIOLATION` and `ERROR_LOCK_VIOLATION`.
fn is_sharing_violation(error: &io::Error) -> bool {
    cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33))
}

fn held_open() -> io::Error {
    let message = "another program, such as Excel, has the file open; close it there, or write under another name";
    io::Error::new(io::ErrorKind::ResourceBusy, message)
}

/// On macOS `sync_all` also asks the drive to empty its cache, which a shared drive refuses. Some cannot sync at all.
fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_all();
    #[cfg(unix)]
    if let Some(code) = synced.as_ref().err().and_then(rustix::io::Errno::from_io_error) {
        use rustix::io::Errno;
        let is_unsupported = |code| [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL].contains(&code);
        if is_unsupported(code) {
            return rustix::fs::fsync(file)
                .or_else(|code| if is_unsupported(code) { Ok(()) } else { Err(code.into()) });
        }
    }
    synced
}

/// Makes and lists a temporary file under one lock, so that [`AtomicFile::abandon_all`] cannot miss it.
fn stage(folder: &Path) -> io::Result<NamedTempFile> {
    let mut staged = staged_paths();
    let paths = staged.as_mut().ok_or_else(abandoned)?;
    // Not `tempfile_in`, whose files only their owner can read.
    let temporary = tempfile::Builder::new().prefix(".psets-").make_in(folder, |path| File::create_new(path))?;
    paths.push(temporary.path().to_owned());
    Ok(temporary)
}

/// Some shared drives have no owners or permissions to set, and that must not stop a save.
fn copy_access(old: &Metadata, new: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can change the owner, but any member of the group can keep the group.
        let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    let _ = new.set_permissions(old.permissions());
}

/// With an access list, the group's bits of the mode are the list's mask, so the mode alone would let others in.
#[cfg(target_os = "linux")]
fn copy_access_list(old: &Path, new: &NamedTempFile) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
    let mut list = vec![0; 1 << 16];
    for name in ["system.posix_acl_access", "system.nfs4_acl"] {
        match getxattr(old, name, &mut list[..]) {
            Ok(length) => fsetxattr(new, name, &list[..length], XattrFlags::empty())?,
            // The new file may have one from its folder.
            Err(_) => _ = fremovexattr(new, name),
        }
    }
    Ok(())
}

/// On macOS a copy gets the access list, which the standard library has no other way to set.
#[cfg(not(target_os = "linux"))]
fn copy_access_list(old: &Path, new: &NamedTempFile) -> io::Result<()> {
    if cfg!(target_os = "macos") {
        // As in `copy_access`, a shared drive may refuse.
        let _ = fs::copy(old, new.path());
        new.as_file().set_len(0)?;
    }
    Ok(())
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_file_stays_until_the_commit() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.ifc");
        fs::write(&path, "old").unwrap();

        let mut abandoned = AtomicFile::create(&path).unwrap();
        abandoned.write_all(b"half").unwrap();
        drop(abandoned);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(b"new").unwrap();
        file.commit().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    }

    #[test]
    fn a_path_may_be_longer_than_260_characters() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a".repeat(150)).join("b".repeat(150)).join("model.ifc");
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        for content in ["new", "replaced"] {
            let mut file = AtomicFile::create(&path).unwrap();
            file.write_all(content.as_bytes()).unwrap();
            file.commit().unwrap();
            assert_eq!(fs::read_to_string(&path).unwrap(), content);
        }
    }

    #[cfg(windows)]
    #[test]
    fn a_file_that_excel_holds_open_is_called_so() {
        use std::os::windows::fs::OpenOptionsExt;
        const FILE_SHARE_READ: u32 = 1;
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("doors.xlsx");
        let _held = File::options().write(true).create_new(true).share_mode(FILE_SHARE_READ).open(&path).unwrap();
        assert_eq!(AtomicFile::create(&path).unwrap_err().to_string(), held_open().to_string());
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_and_the_owner_and_permissions_are_kept() {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (path, link) = (folder.path().join("model.ifc"), folder.path().join("link.ifc"));
        fs::write(&path, "old").unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&path, &link).unwrap();
        // Only root can do this. For anyone else the owner to keep is themselves.
        let _ = std::os::unix::fs::chown(&path, Some(4321), Some(4322));
        let owner = || fs::metadata(&path).map(|file| (file.uid(), file.gid())).unwrap();
        let first_owner = owner();

        AtomicFile::create(&link).unwrap().commit().unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&path).unwrap(), "");
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(owner(), first_owner);
    }
}
