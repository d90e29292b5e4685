//! The file that a model was read from: what it held then, and how to read it again.
//!
//! It is not kept open, since that would hinder other programs on Windows. Whatever is read from it again is held
//! against hashes of its blocks, since a time of modification can be coarse, or be set back.

use std::fs::File;
use std::hash::BuildHasher;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, ErrorKind, parallel};

/// Bytes that one hash stands for, and that one task reads. They stay in a core's cache while it works on them.
pub(crate) const BLOCK: usize = 1 << 18;

pub(crate) fn hash(block: &[u8]) -> u64 {
    foldhash::quality::FixedState::default().hash_one(block)
}

/// Content that threads can read at once.
pub(crate) trait ReadAt: Send + Sync {
    fn fill(&self, bytes: &mut [u8], offset: u64) -> io::Result<()>;
}

impl<R: Read + Seek + Send> ReadAt for Mutex<R> {
    fn fill(&self, bytes: &mut [u8], offset: u64) -> io::Result<()> {
        let mut reader = self.lock().unwrap_or_else(PoisonError::into_inner);
        reader.seek(SeekFrom::Start(offset)).and_then(|_| reader.read_exact(bytes))
    }
}

#[cfg(unix)]
impl ReadAt for File {
    fn fill(&self, bytes: &mut [u8], offset: u64) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(self, bytes, offset)
    }
}

pub(crate) fn shared(file: File) -> Arc<dyn ReadAt> {
    #[cfg(not(unix))]
    let file = Mutex::new(file);
    Arc::new(file)
}

pub(crate) struct OwnFile {
    /// Where the model's name led when it was opened, since the program may change its folder later.
    pub(crate) path: Option<PathBuf>,
    pub(crate) length: u64,
    pub(crate) hashes: Vec<u64>,
    again: Mutex<Again>,
}

/// Where the content is had from again.
pub(crate) enum Again {
    /// The model has all of it in memory.
    Never,
    ByPath,
    Held(Arc<dyn ReadAt>),
}

impl OwnFile {
    pub(crate) fn new(name: &Path, length: u64, hashes: Vec<u64>, again: Again) -> Arc<Self> {
        Arc::new(Self { path: std::path::absolute(name).ok(), length, hashes, again: Mutex::new(again) })
    }

    /// For a file that is read whole.
    pub(crate) fn with_content(name: &Path, content: &[u8]) -> Arc<Self> {
        Self::new(name, content.len() as u64, parallel::each(content.chunks(BLOCK), hash), Again::Never)
    }

    /// Whether this is what the file held.
    pub(crate) fn had(&self, mut content: impl Read) -> io::Result<bool> {
        let (mut block, mut hashes) = (Vec::with_capacity(BLOCK), self.hashes.iter());
        loop {
            block.clear();
            if content.by_ref().take(BLOCK as u64).read_to_end(&mut block)? == 0 {
                return Ok(hashes.next().is_none());
            }
            if hashes.next() != Some(&hash(&block)) {
                return Ok(false);
            }
        }
    }

    /// The content, which may have changed but for its length.
    pub(crate) fn reopen(&self) -> Result<Arc<dyn ReadAt>, Error> {
        if let Again::Held(held) = &*self.again.lock().unwrap_or_else(PoisonError::into_inner) {
            return Ok(Arc::clone(held));
        }
        let file = File::open(self.path.as_deref().unwrap_or(Path::new(""))).map_err(not_read_again)?;
        if file.metadata().map_err(not_read_again)?.len() == self.length { Ok(shared(file)) } else { Err(changed()) }
    }

    /// Reads a block into `buffer`, and then up to `more` bytes that are not compared. Returns the block's own length.
    pub(crate) fn block(
        &self,
        file: &dyn ReadAt,
        number: usize,
        more: usize,
        buffer: &mut Vec<u8>,
    ) -> Result<usize, Error> {
        let start = number as u64 * BLOCK as u64;
        buffer.resize((self.length - start).min((BLOCK + more) as u64) as usize, 0);
        file.fill(buffer, start).map_err(not_read_again)?;
        let own = buffer.len().min(BLOCK);
        if hash(&buffer[..own]) == self.hashes[number] { Ok(own) } else { Err(changed()) }
    }

    /// Holds on to the content of the file, which is `locked` and is about to be replaced.
    pub(crate) fn outlive(&self, mut locked: &File) -> io::Result<()> {
        let mut again = self.again.lock().unwrap_or_else(PoisonError::into_inner);
        if let (Again::ByPath, Some(path)) = (&*again, &self.path) {
            // Only Unix replaces a file that is open.
            let mut held = if cfg!(unix) { File::open(path)? } else { tempfile::tempfile()? };
            if !cfg!(unix) {
                locked.rewind()?;
                io::copy(&mut locked, &mut held)?;
            }
            *again = Again::Held(shared(held));
        }
        Ok(())
    }
}

pub(crate) fn not_read_again(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => changed(),
        _ => Error::io("read the model's geometry from its file again", &error),
    }
}

pub(crate) fn changed() -> Error {
    Error::new(ErrorKind::Conflict, "the file has changed since it was read; open it again")
}
